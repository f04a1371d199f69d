//! Annealing for a feedback set, where every node needs all of its inputs.
//!
//! The nodes outside the set stand in an order in which all arcs lead forward. A move puts a seed into that order: just
//! after its last input, or just before its first reader. The neighbours that then stand on its wrong side become seeds.
//! That is quick, but blames many a neighbour that closes no cycle, so some sweeps also make room by [`pushing`].

mod pushing;

use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;

use super::allowance::Allowance;
use super::annealer::{self, Chain, geometric};
use super::lasting::closure::Closure;
use super::local::deficit::typical_cost;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;

/// Times lie between 0, which is that of a seed, and this.
const END: u64 = 1 << 63;

/// A node is put within this share of the even spacing from its neighbour, so that few others come between them.
const NEAR: u64 = 64;

/// What a move costs beside its neighbours, in arcs touched.
const MOVE_WORK: u64 = 5;

struct Insertion<'a> {
    rules: &'a Inequalities<'a>,
    allowance: Allowance<'a>,
    temperatures: (f32, f32),
    times: Vec<u64>,
    seeds: Vec<u32>,
    /// For each seed and side, what its move would add to the cost, in typical costs. It is −∞ where a neighbour has
    /// moved since that was worked out. Most moves are refused by this alone.
    rises: Vec<[f32; 2]>,
    typical: f32,
    cost: i64,
    best: (i64, Vec<u32>),
    /// The moves since the times were spaced evenly.
    moves: usize,
    /// Whether this sweep pushes, and what such sweeps keep.
    pushes: bool,
    pushing: Pushing,
    work: u64,
}

struct Pushing {
    /// In the present move a node that is pushed along has the `stamp`, and one that closes a cycle the next number.
    marks: Vec<u64>,
    stamp: u64,
    pushed: Vec<u32>,
    work: u64,
}

impl Pushing {
    fn new(nodes: usize) -> Self {
        Self {
            marks: vec![0; nodes],
            stamp: 0,
            pushed: Vec::new(),
            work: 0,
        }
    }
}

/// The cheapest set on the way from `start`, while the temperature falls from the first to the second.
pub(crate) fn anneal(
    rules: &Inequalities,
    start: &[bool],
    temperatures: (f32, f32),
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
    offer: &mut dyn FnMut(&[bool]),
) -> Result<(), Cancelled> {
    let (model, mut closure) = (rules.model, Closure::new(rules));
    closure.add((0..start.len()).filter(|&node| start[node]));
    let mut times = vec![0; rules.nodes()];
    for (time, &node) in (1..).zip(closure.trail()) {
        times[node as usize] = if start[node as usize] { 0 } else { time };
    }
    let seeds = Vec::from_iter((0..rules.nodes() as u32).filter(|&node| times[node as usize] == 0));
    let cost = model.units_of(&model.set_with(&seeds));
    let mut chain = Insertion {
        rules,
        allowance,
        temperatures,
        times,
        best: (cost, seeds.clone()),
        seeds,
        rises: vec![[f32::NEG_INFINITY; 2]; rules.nodes()],
        typical: typical_cost(model, start),
        cost,
        moves: 0,
        pushes: false,
        pushing: Pushing::new(rules.nodes()),
        work: 0,
    };
    chain.respace();
    let mut glimpse = |chain: &Insertion| offer(&model.set_with(&chain.best.1));
    annealer::anneal(&mut chain, allowance, rng, &mut glimpse)?;
    chain.note_best();
    glimpse(&chain);
    Ok(())
}

impl Insertion<'_> {
    fn respace(&mut self) {
        let placed = (0..self.times.len()).filter(|&node| self.times[node] > 0);
        let mut order = Vec::from_iter(placed.map(|node| (self.times[node], node)));
        order.sort_unstable();
        let spacing = END / 2 / (order.len() as u64 + 1);
        (1..)
            .zip(&order)
            .for_each(|(rank, &(_, node))| self.times[node] = END / 4 + rank * spacing);
        (self.moves, self.work) = (0, self.work + 2 * self.times.len() as u64);
    }

    fn note_best(&mut self) {
        if self.cost <= self.best.0 {
            self.best.0 = self.cost;
            self.best.1.clone_from(&self.seeds);
            self.work += self.seeds.len() as u64 / 64;
        }
    }

    /// The time of the last input of `node`, and that of its first reader.
    #[inline(always)]
    fn window(&self, node: usize) -> (u64, u64) {
        let time = |&other: &u32| self.times[other as usize];
        let last = self.rules.inputs(node).nodes.iter().map(time).max();
        // A seed wraps round to the very end.
        let readers = self.rules.readers(node).nodes.iter();
        let first = readers
            .map(|other| time(other).wrapping_sub(1))
            .fold(END - 1, u64::min);
        (last.unwrap_or(0), first + 1)
    }

    /// The neighbours that must leave the order if `node` comes after its inputs (side 0) or before its readers (1).
    #[inline(always)]
    fn conflicts(
        &self,
        node: usize,
        side: usize,
        (last, first): (u64, u64),
    ) -> impl Iterator<Item = usize> {
        let (row, span) = match side {
            0 => (self.rules.readers(node), 1..=last),
            _ => (self.rules.inputs(node), first..=END),
        };
        let neighbours = row.nodes.iter().map(|&other| other as usize);
        neighbours.filter(move |&other| span.contains(&self.times[other]))
    }

    fn set_time(&mut self, node: usize, time: u64) {
        let model = self.rules.model;
        self.times[node] = time;
        self.cost += if time == 0 {
            model.units(node)
        } else {
            -model.units(node)
        };
        self.forget_rises_near(node);
    }

    fn forget_rises_near(&mut self, node: usize) {
        for row in [
            self.rules.inputs(node).nodes,
            self.rules.readers(node).nodes,
            &[node as u32],
        ] {
            row.iter()
                .for_each(|&other| self.rises[other as usize] = [f32::NEG_INFINITY; 2]);
        }
        self.work += MOVE_WORK + self.rules.inputs(node).len() as u64 / 3;
    }
}

impl Chain for Insertion<'_> {
    fn begin_sweep(&mut self, _done: f32) -> Option<usize> {
        if self.moves > 4 * self.times.len() {
            self.respace();
        }
        // Between mutual neighbours every conflict is a cycle.
        let share = self.allowance.tuning.pushing_share;
        self.pushes = !self.rules.model.influence.is_symmetric()
            && (self.pushing.work as f64) < share * self.work as f64;
        (self.cost.min(self.best.0) > self.allowance.bound).then_some(self.seeds.len())
    }

    fn temperature(&self, done: f32) -> f32 {
        geometric(self.temperatures.0, self.temperatures.1, done)
    }

    #[inline]
    fn step(&mut self, number: usize, temperature: f32, rng: &mut ChaCha8Rng) {
        self.work += 1;
        let Some(node) = self.seeds.get(number).map(|&node| node as usize) else {
            return;
        };
        if self.pushes {
            return self.push_in(number, temperature, rng);
        }
        let (model, luck) = (self.rules.model, rng.next_u32());
        let (side, rise) = (luck as usize & 1, self.rises[node][luck as usize & 1]);
        // The chance exp(−x) is below 1 / (1 + x + x³/6), which spares most logarithms.
        let (chance, x) = ((luck >> 8) as f32 / (1 << 24) as f32, rise / temperature);
        if x > 0.0 && chance * (1.0 + x + x * x * x / 6.0) > 1.0 {
            return;
        }
        let allowed = -temperature * chance.ln();
        if rise > allowed {
            return;
        }
        let window = self.window(node);
        self.rises[node] = [0, 1].map(|side| {
            let lost: i64 = self
                .conflicts(node, side, window)
                .map(|other| model.units(other))
                .sum();
            (lost - model.units(node)) as f32 / self.typical
        });
        self.work +=
            MOVE_WORK + (self.rules.inputs(node).len() + self.rules.readers(node).len()) as u64 / 4;
        let rise = self.rises[node][side];
        if rise > allowed {
            return;
        }
        if rise > 0.0 && self.cost < self.best.0 {
            self.note_best();
        }
        self.seeds.swap_remove(number);
        let stayed = self.seeds.len();
        let mut seeds = std::mem::take(&mut self.seeds);
        seeds.extend(self.conflicts(node, side, window).map(|other| other as u32));
        seeds[stayed..]
            .iter()
            .for_each(|&other| self.set_time(other as usize, 0));
        self.seeds = seeds;
        let (mut last, mut first) = self.window(node);
        if first - last < 2 {
            self.respace();
            (last, first) = self.window(node);
        }
        let offset =
            1 + rng.random_range(0..(first - last - 1).min(END / NEAR / self.times.len() as u64));
        self.set_time(
            node,
            if side == 0 {
                last + offset
            } else {
                first - offset
            },
        );
        self.moves += 1;
    }

    fn work(&self) -> u64 {
        self.work
    }
}
