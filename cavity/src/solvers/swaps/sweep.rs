//! One sweep over the seeds.
//!
//! To take out each seed in turn would spread all the others k times. Halving the seeds shares that work, as it does in
//! pruning, so that each is spread about log k times.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::candidates::{Candidates, DROPPED};
use super::worlds::Worlds;
use crate::control::Cancelled;
use crate::model::objective::Rank;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::heat;

pub(crate) struct Swaps<'a> {
    pub worlds: Worlds<'a>,
    candidates: Candidates<'a>,
    /// The members that are ours to choose.
    pub seeds: Vec<u32>,
    /// That of the set, with the nodes that must start at +1.
    pub(super) cost: i64,
    pub(super) aim: i64,
    /// What each seed gained when it was last chosen.
    gains: Vec<f32>,
    /// The value of the set at the start of the sweep, over that of no seeds.
    value: f32,
    /// For a sure question, the best seeds so far.
    best: Option<(Rank, Vec<u32>)>,
}

/// What stays the same through a sweep.
#[derive(Clone, Copy)]
struct Terms<'a> {
    /// The first temperature of the run.
    temperature: f32,
    /// A seed is dropped that gains no more than this for each unit of its cost, and has no better to take its place.
    price: f32,
    /// The work for the candidates of one seed.
    work: u64,
    /// What the median seed gained in the last sweep.
    median: f32,
    allowance: Allowance<'a>,
    /// The work of the worlds when the allowance was made.
    begun: u64,
}

impl<'a> Swaps<'a> {
    pub fn new(worlds: Worlds<'a>) -> Self {
        Self {
            candidates: Candidates::new(worlds.wiring.rules),
            seeds: Vec::new(),
            cost: 0,
            aim: 0,
            gains: vec![0.0; worlds.model.nodes()],
            value: 0.0,
            best: None,
            worlds,
        }
    }

    /// Goes on from these `seeds`. What it has learnt of the candidates is kept.
    pub fn restart(&mut self, seeds: Vec<u32>) {
        let model = self.worlds.model;
        self.candidates.is_taken.fill(false);
        self.gains.fill(f32::NAN);
        (self.cost, self.best) = (model.units_of(&model.uniform_set(false)), None);
        seeds.iter().for_each(|&node| self.enter(node));
        (self.aim, self.seeds) = (self.cost, seeds);
    }

    fn units(&self, node: u32) -> i64 {
        self.worlds.model.units(node as usize)
    }

    fn rate(&self, node: u32, gain: f32) -> f32 {
        gain / (self.units(node) as f32).max(1e-3)
    }

    fn enter(&mut self, node: u32) {
        self.candidates.is_taken[node as usize] = true;
        self.cost += self.units(node);
    }

    fn leave(&mut self, node: u32) {
        self.candidates.is_taken[node as usize] = false;
        self.cost -= self.units(node);
    }

    /// Whether the question is sure, and a set within the budget has won every target.
    pub(super) fn wins_all(&self) -> bool {
        self.best.as_ref().is_some_and(|(rank, _)| rank.meets(0))
    }

    /// Draws new worlds, and returns the share of them in which the set meets the goal.
    pub(super) fn begin_sweep(&mut self, blocks: usize, rng: &mut ChaCha8Rng) -> f64 {
        self.worlds.draw(blocks, rng);
        let without = self.worlds.value();
        self.worlds.mark();
        self.worlds.add(&self.seeds);
        self.value = (self.worlds.value() - without) as f32;
        self.candidates.refresh(&mut self.worlds);
        self.record(0.0);
        let chance = self.worlds.chance();
        self.worlds.rewind();
        chance
    }

    /// Keeps the seeds of a sure question if they are the best. They win `gain` more than the worlds show.
    fn record(&mut self, gain: f32) {
        if self.worlds.is_sure {
            let model = self.worlds.model;
            let lost = model.targets() - (self.worlds.value() as usize + gain as usize);
            let rank = model.objective.rank(self.cost, lost);
            if self.best.as_ref().is_none_or(|(best, _)| rank < *best) {
                let is_member = |&&node: &&u32| node != DROPPED;
                self.best = Some((rank, self.seeds.iter().filter(is_member).copied().collect()));
            }
        }
    }

    /// Gives each seed its turn, and then spends what is left of the aim.
    pub(super) fn sweep(
        &mut self,
        temperature: f32,
        (allowance, begun): (Allowance, u64),
        rng: &mut ChaCha8Rng,
    ) -> Result<(), Cancelled> {
        let (tuning, count) = (allowance.tuning, self.seeds.len().max(1));
        let mut seeds = std::mem::take(&mut self.seeds);
        let rate = |node: u32| self.rate(node, self.gains[node as usize]).max(0.0);
        seeds.shuffle(rng);
        seeds.sort_by(|&a, &b| rate(a).total_cmp(&rate(b)));
        // Over the aim, the seeds that were worth least have the first turns, and set the price.
        let mut over = self.cost - self.aim;
        let needless = seeds.iter().take_while(|&&node| {
            let is_over = over > 0;
            over -= self.units(node);
            is_over
        });
        let price = match needless.count() {
            // Seeds of unequal costs must sometimes be dropped, to make room for a dearer one.
            0 if !self.worlds.model.has_equal_costs() => {
                seeds.get(count / 10).map_or(0.0, |&node| rate(node))
            }
            0 => -1.0,
            needless => rate(seeds[(needless + needless / 2).min(count - 1)]),
        };
        let mut gains =
            Vec::from_iter(seeds.iter().map(|&node| self.gains[node as usize].max(0.0)));
        gains.sort_by(f32::total_cmp);
        let typical = gains
            .get(count / 2)
            .map_or(0.0, |median| median.min(self.value / count as f32));
        if self.cost <= self.aim {
            seeds.shuffle(rng);
        }
        self.seeds = seeds;
        let terms = Terms {
            temperature: temperature * typical,
            price,
            median: gains.get(count / 2).copied().unwrap_or(0.0),
            work: allowance.work / (count as u64 * tuning.swaps_sweeps),
            allowance,
            begun,
        };
        self.visit(0..self.seeds.len(), terms, rng)?;
        self.seeds.retain(|&node| node != DROPPED);
        self.fill(terms, rng)
    }

    /// The worlds hold all seeds but those at these `places`, and afterwards those that replace them too, unless the
    /// allowance ends.
    fn visit(
        &mut self,
        places: std::ops::Range<usize>,
        terms: Terms,
        rng: &mut ChaCha8Rng,
    ) -> Result<(), Cancelled> {
        let done = terms.allowance.spend(self.worlds.work() - terms.begun)? as f32;
        if done >= 1.0 {
            return Ok(());
        }
        if places.len() > 1 {
            let middle = places.start.midpoint(places.end);
            self.worlds.mark();
            self.add(middle..places.end);
            self.visit(places.start..middle, terms, rng)?;
            self.worlds.rewind();
            if terms.allowance.ends_at(self.worlds.work() - terms.begun)? {
                return Ok(());
            }
            self.add(places.start..middle);
            return self.visit(middle..places.end, terms, rng);
        }
        if places.len() == 1 {
            self.replace(
                places.start,
                terms.temperature * (1.0 - done).powi(2),
                terms,
                rng,
            );
        }
        // The last place of a first half is rewound at once.
        if places.end == self.seeds.len() {
            self.add(places);
        }
        Ok(())
    }

    fn add(&mut self, places: std::ops::Range<usize>) {
        let seeds = self.seeds[places]
            .iter()
            .copied()
            .filter(|&node| node != DROPPED);
        self.worlds.add(&Vec::from_iter(seeds));
    }

    /// Tries the `old` seed, the best candidates of the last trial and new ones, if they cost no more than `room`. Returns
    /// each with its gain.
    fn try_candidates(
        &mut self,
        old: Option<u32>,
        room: i64,
        terms: Terms,
        rng: &mut ChaCha8Rng,
    ) -> Vec<(u32, f32)> {
        let tuning = terms.allowance.tuning;
        let count = tuning.swaps_candidates.max(self.worlds.batch());
        let list = self
            .candidates
            .propose((count, room), (old, &self.seeds), rng);
        self.worlds.other_work += 4 * count as u64;
        // Most changes come where the old seed is weak.
        let weakness = old.map_or(1.0, |old| terms.median / self.gains[old as usize]);
        let share = if weakness > 0.0 {
            weakness.powf(tuning.swaps_focus).min(4.0)
        } else {
            1.0
        };
        let gains = self
            .worlds
            .gains(&list, (f64::from(share) * terms.work as f64) as u64);
        let tried = Vec::from_iter(list.into_iter().zip(gains));
        let rates = tried
            .iter()
            .map(|&(node, gain)| (node, self.rate(node, gain)));
        self.candidates.note(rates.collect(), tuning.swaps_carried);
        tried
    }

    /// Chooses by a heat bath what stands at this `place`: the old seed, a candidate, or nothing.
    fn replace(&mut self, place: usize, temperature: f32, terms: Terms, rng: &mut ChaCha8Rng) {
        let (old, is_over) = (self.seeds[place], self.cost > self.aim);
        self.leave(old);
        let may_drop = is_over || !self.worlds.model.has_equal_costs();
        let tried = match is_over && self.worlds.gains(&[old], 0)[0] <= 0.0 {
            true => Vec::new(),
            false => self.try_candidates(
                Some(old),
                (self.aim - self.cost).max(self.units(old)),
                terms,
                rng,
            ),
        };
        // The largest score with Gumbel noise is a draw from the heat bath. Of equals the earliest stays.
        let mut chosen = (if may_drop { 0.0 } else { f32::NEG_INFINITY }, DROPPED, 0.0);
        for (node, gain) in tried {
            let noise = -temperature * heat(1.0, rng).max(1e-9).ln();
            let score = gain - terms.price.max(0.0) * self.units(node) as f32 + noise;
            if score > chosen.0 {
                chosen = (score, node, gain);
            }
        }
        let (_, node, gain) = chosen;
        self.seeds[place] = node;
        if node != DROPPED {
            self.enter(node);
            self.gains[node as usize] = gain;
        }
        self.record(gain);
    }

    /// Adds the candidates that gain most for their cost, while the aim allows.
    fn fill(&mut self, terms: Terms, rng: &mut ChaCha8Rng) -> Result<(), Cancelled> {
        while self.cost < self.aim && !terms.allowance.ends_at(self.worlds.work() - terms.begun)? {
            let tried = self
                .try_candidates(None, self.aim - self.cost, terms, rng)
                .into_iter();
            let best = tried.max_by(|&(a, x), &(b, y)| self.rate(a, x).total_cmp(&self.rate(b, y)));
            let Some((node, gain)) = best.filter(|&(_, gain)| gain > 0.0) else {
                break;
            };
            self.enter(node);
            self.seeds.push(node);
            self.gains[node as usize] = gain;
            self.worlds.add(&[node]);
            self.record(0.0);
        }
        Ok(())
    }

    /// Leaves the best seeds of a sure question. Under doubt it spends all the `budget`, since a seed that gains nothing
    /// in a sample may still do so in other worlds.
    pub(super) fn finish(&mut self, budget: i64, rng: &mut ChaCha8Rng) {
        if let Some((_, best)) = self.best.take() {
            self.restart(best);
        }
        let mut seeds = std::mem::take(&mut self.seeds);
        let rate = |node: u32| self.rate(node, self.gains[node as usize]).max(0.0);
        seeds.shuffle(rng);
        seeds.sort_by(|&a, &b| rate(b).total_cmp(&rate(a)));
        while self.cost > budget {
            self.leave(seeds.pop().expect("the fixed nodes are within the budget"));
        }
        for place in 0..self.candidates.by_leverage.len() * usize::from(!self.worlds.is_sure) {
            let node = self.candidates.by_leverage[place];
            if !self.candidates.is_taken[node as usize] && self.cost + self.units(node) <= budget {
                self.enter(node);
                seeds.push(node);
            }
        }
        self.seeds = seeds;
    }
}
