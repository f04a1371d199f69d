//! Annealing an [`Order`], while α falls so that the lack gathers on ever fewer nodes.
//!
//! On the cost of the set alone, annealing jams at twice the best. Near α = 1 the order moves freely,
//! and the cascade finds its way through the graph's communities. A move is a heat bath for one node,
//! over the gaps between its neighbours' times. All gaps count alike, whatever their length.

use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;

use super::order::{NEVER, Order, Passing};
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::{self, Chain, linear};

/// The sweeps between two even spacings of the times. Moves crowd the times, and spacing them takes
/// about as long as a sweep of a sparse graph.
const SWEEPS_BETWEEN_SPACINGS: u64 = 8;

/// The most neighbours that a move sorts. A node with more gets a grid of times, which is coarser
/// and several times as quick.
const MOST_SORTED: usize = 8;

/// The times of a grid. More see finer gaps at once, and take longer to weigh.
const GRID: usize = 24;

/// A grid's step is 2^s for a random s in this range. The widest spans every time, and the narrower
/// ones see the gaps near the node.
const STEP_BITS: std::ops::Range<u32> = 22..28;

/// A gap whose energy is this many temperatures above the lowest is never drawn.
const HOPELESS: f32 = 12.0;

/// What a move costs beside its neighbours, in arcs touched.
const MOVE_WORK: u64 = 24;

/// How a run cools.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cooling {
    /// The first and the last temperature of a node whose threshold is one neighbour, in typical costs.
    pub temperature: (f32, f32),
    /// The first and the last α.
    pub alpha: (f32, f32),
}

/// The fewest sweeps of a run.
const FEWEST_SWEEPS: u64 = 16;

/// The work of moving every node once, on so many `nodes` and `arcs`.
pub(crate) fn sweep_work(nodes: usize, arcs: usize) -> u64 {
    2 * (nodes + arcs) as u64 / 5 + MOVE_WORK * nodes as u64
}

/// The same for these rules. With directions a move looks both ways.
pub(super) fn sweep_work_of(rules: &Inequalities) -> u64 {
    let ways = 2 - usize::from(rules.model.influence.is_symmetric());
    sweep_work(rules.nodes(), ways * rules.size() - rules.nodes())
}

struct HeatBath<'a, 'b> {
    order: &'b mut Order<'a>,
    /// The nodes that may move, each with its neighbours and with how much colder it is kept.
    movers: Vec<(u32, u32, f32)>,
    cooling: Cooling,
    sweeps: u64,
    /// The mean work of a move, and that so far.
    work: (u64, u64),
}

pub(super) fn anneal(
    order: &mut Order,
    cooling: Cooling,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<(), Cancelled> {
    let (rules, sweep) = (order.rules, sweep_work_of(order.rules));
    let mover = |node: usize| {
        // One neighbour is worth less to a node with a high threshold, so that node is kept colder.
        let chill = (rules.turn[node] as f32 / rules.mean_weight(node) as f32)
            .max(1.0)
            .sqrt();
        (
            node as u32,
            rules.model.influence.neighbours(node).count() as u32,
            chill,
        )
    };
    let movers = (0..rules.nodes()).filter(|&node| rules.model.start(node) != Some(true));
    let mut chain = HeatBath {
        order,
        movers: movers.map(mover).collect(),
        cooling,
        sweeps: 0,
        work: (sweep / rules.nodes() as u64, 0),
    };
    annealer::anneal(
        &mut chain,
        allowance.at_least(FEWEST_SWEEPS * sweep),
        rng,
        |_| (),
    )
}

impl Chain for HeatBath<'_, '_> {
    fn begin_sweep(&mut self, done: f32) -> Option<usize> {
        if self.sweeps.is_multiple_of(SWEEPS_BETWEEN_SPACINGS) {
            self.order.respace();
            self.order
                .set_alpha(linear(self.cooling.alpha.0, self.cooling.alpha.1, done));
        }
        self.sweeps += 1;
        Some(self.movers.len())
    }

    fn temperature(&self, done: f32) -> f32 {
        linear(self.cooling.temperature.0, self.cooling.temperature.1, done)
    }

    #[inline]
    fn step(&mut self, number: usize, temperature: f32, rng: &mut ChaCha8Rng) {
        let (node, neighbours, chill) = self.movers[number];
        let time = match neighbours as usize <= MOST_SORTED {
            true => among_gaps(self.order, node as usize, chill / temperature, rng),
            false => on_a_grid(self.order, node as usize, chill / temperature, rng),
        };
        time.into_iter()
            .for_each(|time| self.order.place(node as usize, time));
        self.work.1 += self.work.0;
    }

    fn work(&self) -> u64 {
        self.work.1
    }
}

/// A new time for a node with few neighbours, from all the gaps between them.
fn among_gaps(order: &mut Order, node: usize, coldness: f32, rng: &mut ChaCha8Rng) -> Option<u32> {
    let (mut neighbours, mut count) = ([(NEVER, Passing::default()); MOST_SORTED + 1], 0);
    order.visit_neighbours(node, (0, NEVER), |time, passing| {
        let mut place = count;
        while place > 0 && neighbours[place - 1].0 > time {
            neighbours[place] = neighbours[place - 1];
            place -= 1;
        }
        (neighbours[place], count) = ((time, passing), count + 1);
    });

    // Gap k ends at neighbour k. The place after the last gap stands for staying at −1.
    let (mut energies, mut sizes) = ([0.0; MOST_SORTED + 4], [0.0; MOST_SORTED + 4]);
    let (stake, mut lack, mut others, mut low) =
        (order.stake(node), order.rules.turn[node], 0.0, 0);
    for (gap, &(high, passing)) in neighbours[..=count].iter().enumerate() {
        energies[gap] = others + stake * order.power(node, lack);
        sizes[gap] = f32::from(high - low >= 2);
        (lack, others, low) = (lack - passing.support, others + passing.energy, high);
    }
    (energies[count + 1], sizes[count + 1]) =
        (others, f32::from(!order.rules.model.is_target(node)));
    Some(match draw(energies, sizes, coldness, rng)? {
        gap if gap > count => NEVER,
        0 => rng.random_range(1..neighbours[0].0),
        gap => rng.random_range(neighbours[gap - 1].0 + 1..neighbours[gap].0),
    })
}

/// A new time for a node with many neighbours, from a random grid through its present time.
fn on_a_grid(order: &mut Order, node: usize, coldness: f32, rng: &mut ChaCha8Rng) -> Option<u32> {
    // The last place stands for staying at −1.
    const TIMES: usize = GRID - 1;
    let (now, luck) = (order.time(node), rng.next_u64());
    let bits = STEP_BITS.start + u32::from(luck as u16) % (STEP_BITS.end - STEP_BITS.start);
    let centre = if now == NEVER {
        (luck >> 32) as u32
    } else {
        now
    };
    let first = i64::from(centre) - (i64::from((luck >> 16) as u16 % TIMES as u16) << bits);
    let time_at = |place: usize| first + ((place as i64) << bits);

    // Bin k holds the neighbours between the times k − 1 and k of the grid, and how many they are.
    let mut bins = [(Passing::default(), 0u32); GRID];
    let (mut is_taken, mut lack) = (0u32, order.lack(node));
    // Only a node that may stay at −1 can pass the neighbours beyond the grid.
    let span = match order.rules.model.is_target(node) && now != NEVER {
        true => [first, time_at(TIMES - 1)]
            .map(|time| time.clamp(0, NEVER.into()) as u32)
            .into(),
        false => (0, NEVER),
    };
    order.visit_neighbours(node, span, |time, passing| {
        lack += passing.support * i64::from(time < now);
        let offset = i64::from(time) - first;
        let place = ((offset >> bits) + 1).clamp(0, TIMES as i64) as usize;
        let (sum, count) = &mut bins[place];
        (sum.support, sum.energy, *count) = (
            sum.support + passing.support,
            sum.energy + passing.energy,
            *count + 1,
        );
        is_taken |= u32::from(offset & ((1 << bits) - 1) == 0);
    });
    if is_taken != 0 {
        return None;
    }

    // A time stands for the gaps that open in the bin before it.
    let (mut energies, mut sizes) = ([0.0; GRID], [0.0; GRID]);
    let (stake, mut others) = (order.stake(node), 0.0);
    let lowest = (0..TIMES).find(|&place| time_at(place) > 0)?;
    for (place, &(passing, count)) in bins[..TIMES].iter().enumerate() {
        (lack, others) = (lack - passing.support, others + passing.energy);
        energies[place] = others + stake * order.power(node, lack);
        sizes[place] = if place > lowest && time_at(place) < i64::from(NEVER) {
            count as f32
        } else {
            0.0
        };
    }
    sizes[lowest] = 1.0;
    (energies[TIMES], sizes[TIMES]) = (
        others + bins[TIMES].0.energy,
        f32::from(!order.rules.model.is_target(node)),
    );
    let place = draw(energies, sizes, coldness, rng)?;
    if place == TIMES {
        return Some(NEVER);
    }
    let is_in_gap = |&later: &usize| bins[later].1 == 0 && time_at(later) < i64::from(NEVER);
    let choices = 1 + (place + 1..TIMES).take_while(is_in_gap).count();
    Some(time_at(place + rng.next_u32() as usize % choices) as u32)
}

/// Draws a place with a weight of its size times its Boltzmann factor.
#[inline(always)]
fn draw<const N: usize>(
    energies: [f32; N],
    sizes: [f32; N],
    coldness: f32,
    rng: &mut ChaCha8Rng,
) -> Option<usize> {
    let open: [f32; N] = std::array::from_fn(|k| {
        if sizes[k] > 0.0 {
            energies[k]
        } else {
            f32::MAX
        }
    });
    let lower = |a: f32, b: f32| if a < b { a } else { b };
    let fours = open.as_chunks::<4>().0.iter();
    let least = fours.fold([f32::MAX; 4], |least, four| {
        std::array::from_fn(|k| lower(least[k], four[k]))
    });
    let least = least.into_iter().fold(f32::MAX, lower);
    let mut sums: [f32; N] = std::array::from_fn(|k| {
        let excess = (open[k] - least) * coldness;
        // (1 − x/32)^32 is near enough to exp(−x), and vectorises.
        let factor = (0..5).fold(1.0 - lower(excess, HOPELESS) / 32.0, |power, _| {
            power * power
        });
        if excess < HOPELESS {
            sizes[k] * factor
        } else {
            0.0
        }
    });
    (1..N).for_each(|k| sums[k] += sums[k - 1]);
    let mark = sums[N - 1] * rng.random::<f32>();
    Some(sums.iter().filter(|&&sum| sum <= mark).count()).filter(|&place| place < N)
}
