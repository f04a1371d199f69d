//! The worlds on which a method compares sets, and what a set is worth in them.

use rand_chacha::ChaCha8Rng;

use crate::model::compiled::Model;
use crate::model::objective::Horizon;
use crate::worlds::block::Block;
use crate::worlds::follower::Follower;
use crate::worlds::mask::{Counts, LANES, Mask};
use crate::worlds::wiring::Wiring;

/// The work of an arc while the nodes fit into the caches, which so many do. Beyond them it grows with the root of
/// their number, up to a limit.
const ARC_WORK: f64 = 0.5;
const CACHED_NODES: f64 = 2500.0;
const MOST_ARC_WORK: f64 = 2.5;

/// The work of a trial beside its arcs.
const TRIAL_WORK: u64 = 40;

/// A race goes on with no fewer candidates.
const FINALISTS: usize = 4;

pub(crate) struct Worlds<'a> {
    pub wiring: &'a Wiring<'a>,
    pub model: &'a Model<'a>,
    pub is_sure: bool,
    horizon: Option<Horizon>,
    blocks: Vec<Follower<'a>>,
    /// If it is not empty, what a world is worth for each number of targets up to the goal. Otherwise it is worth its
    /// targets.
    worth: Vec<f32>,
    arc_work: f64,
    /// All but that of the present blocks.
    pub other_work: u64,
}

impl<'a> Worlds<'a> {
    /// It has no worlds until some are drawn.
    pub fn new(wiring: &'a Wiring<'a>, horizon: Option<Horizon>) -> Self {
        Self {
            wiring,
            model: wiring.rules.model,
            is_sure: wiring.rules.model.is_sure(),
            horizon,
            blocks: Vec::new(),
            worth: Vec::new(),
            arc_work: (ARC_WORK * (wiring.rules.nodes() as f64 / CACHED_NODES).sqrt())
                .clamp(ARC_WORK, MOST_ARC_WORK),
            other_work: 0,
        }
    }

    /// From now on a world that falls s targets short of the goal is worth −s^`exponent`. As that falls to 0, the mean
    /// worth becomes the chance of the goal, less 1.
    pub fn aim_at_goal(&mut self, exponent: f32) {
        let short = (0..=self.model.required()).rev();
        self.worth = short.map(|short| -(short as f32).powf(exponent)).collect();
    }

    /// Replaces the worlds by so many new `blocks`, in which no node has been chosen.
    pub fn draw(&mut self, blocks: usize, rng: &mut ChaCha8Rng) {
        self.replace(blocks, rng, Follower::growing);
    }

    /// The same with these `seeds`, which may then be [removed](Self::remove). None may be added.
    pub fn draw_with(&mut self, seeds: &[u32], blocks: usize, rng: &mut ChaCha8Rng) {
        self.replace(blocks, rng, |wiring, horizon, block| {
            Follower::shrinking(wiring, horizon, block, seeds)
        });
    }

    fn replace(
        &mut self,
        blocks: usize,
        rng: &mut ChaCha8Rng,
        follow: impl Fn(&'a Wiring<'a>, Option<Horizon>, Block) -> Follower<'a>,
    ) {
        self.other_work = self.work();
        self.blocks.clear();
        for _ in 0..if self.is_sure { 1 } else { blocks } {
            let block = Block::draw(self.wiring, rng);
            self.other_work += block.work;
            self.blocks.push(follow(self.wiring, self.horizon, block));
        }
    }

    pub fn work(&self) -> u64 {
        let arcs: u64 = self.blocks.iter().map(Follower::arcs).sum();
        self.other_work + (self.arc_work * arcs as f64) as u64
    }

    pub fn mark(&mut self) {
        self.blocks.iter_mut().for_each(Follower::mark);
    }

    pub fn rewind(&mut self) {
        self.blocks.iter_mut().for_each(Follower::rewind);
    }

    pub fn add(&mut self, seeds: &[u32]) {
        for block in &mut self.blocks {
            block.add(seeds.iter().map(|&node| (node as usize, Mask::ALL)));
            self.other_work += TRIAL_WORK + seeds.len() as u64;
        }
    }

    pub fn remove(&mut self, node: u32) {
        self.blocks
            .iter_mut()
            .for_each(|block| block.remove(node as usize));
        self.other_work += TRIAL_WORK * self.blocks.len() as u64;
    }

    fn mean(&self, of: impl Fn(&Counts) -> f64) -> f64 {
        let sum: f64 = self.blocks.iter().map(|block| of(&block.won())).sum();
        sum / (self.blocks.len() * LANES) as f64
    }

    /// The mean worth of a world.
    pub fn value(&self) -> f64 {
        self.mean(|won| sum(&self.worth, won))
    }

    /// The share of the worlds in which the goal is met.
    pub fn chance(&self) -> f64 {
        let required = self.model.required() as u32;
        self.mean(|won| won.iter().filter(|&&won| won >= required).count() as f64)
    }

    /// For each node, the share of the worlds in which it ends in the state that loses.
    pub fn losses(&mut self) -> Vec<f32> {
        let worlds = (self.blocks.len() * LANES) as f32;
        let lost = |node: usize| {
            self.blocks
                .iter()
                .map(|block| (!block.is_won(node)).count())
                .sum::<usize>()
        };
        let losses = Vec::from_iter((0..self.model.nodes()).map(|node| lost(node) as f32 / worlds));
        self.other_work += (self.blocks.len() * losses.len()) as u64;
        losses
    }

    /// Whether `node` does so in any world.
    pub fn is_open(&self, node: usize) -> bool {
        self.blocks
            .iter()
            .any(|block| block.is_won(node) != Mask::ALL)
    }

    /// The candidates that are tried at once.
    pub fn batch(&self) -> usize {
        if self.is_sure { LANES } else { 1 }
    }

    /// What each candidate would add to the value, as far as `work` goes, and at least for the first few.
    ///
    /// In the one world of a sure question, each lane tries another candidate. Otherwise they race from block to block,
    /// and the worse half of them gets −∞ each time that the blocks double. The first always stays in.
    pub fn gains(&mut self, candidates: &[u32], work: u64) -> Vec<f32> {
        let (mut sums, begun, blocks) = (Vec::new(), self.work(), self.blocks.len());
        // A race takes about as much work for each doubling.
        let first_work = work / u64::from(blocks.ilog2() + 1);
        let before = self.blocks[0].won();
        for batch in candidates.chunks(self.batch()) {
            if sums.len() >= FINALISTS && self.work() - begun > first_work {
                break;
            }
            if self.is_sure {
                let seeds = batch
                    .iter()
                    .enumerate()
                    .map(|(lane, &node)| (node as usize, Mask::only(lane)));
                let after = self.trial(0, seeds);
                let gain = |lane: usize| {
                    sum(&self.worth, &after[lane..=lane]) - sum(&self.worth, &before[..1])
                };
                sums.extend((0..batch.len()).map(|lane| gain(lane) * LANES as f64));
                self.other_work += batch.len() as u64;
            } else {
                sums.push(self.gain(0, batch[0], &before));
            }
        }
        let mut running = Vec::from_iter(0..sums.len());
        for block in 1..blocks {
            if block.is_power_of_two() && running.len() > FINALISTS {
                let rate = |place: usize| {
                    sums[place] / (self.model.units(candidates[place] as usize) as f64).max(1e-3)
                };
                running[1..].sort_by(|&a, &b| rate(b).total_cmp(&rate(a)));
                let last = rate(running[(running.len() / 2).max(FINALISTS - 1)]);
                let stay = 1 + running[1..].partition_point(|&place| rate(place) >= last);
                running
                    .drain(stay..)
                    .for_each(|place| sums[place] = f64::NEG_INFINITY);
            }
            let before = self.blocks[block].won();
            for &place in &running {
                sums[place] += self.gain(block, candidates[place], &before);
            }
        }
        sums.iter()
            .map(|sum| (sum / (blocks * LANES) as f64) as f32)
            .collect()
    }

    /// What `node` adds to the worth of a block that wins so much `before`.
    fn gain(&mut self, block: usize, node: u32, before: &Counts) -> f64 {
        self.other_work += 1;
        let mut worlds = !self.blocks[block].is_needless(node as usize);
        if let Some(goal) = self
            .worth
            .len()
            .checked_sub(1)
            .filter(|_| !worlds.is_empty())
        {
            worlds = worlds.filter(|lane| (before[lane] as usize) < goal);
        }
        if worlds.is_empty() {
            return 0.0;
        }
        let after = self.trial(block, [(node as usize, worlds)]);
        sum(&self.worth, &after) - sum(&self.worth, before)
    }

    /// The targets that a `block` would win with these `seeds` too, each in some of its lanes.
    pub fn trial(
        &mut self,
        block: usize,
        seeds: impl IntoIterator<Item = (usize, Mask)>,
    ) -> Counts {
        let block = &mut self.blocks[block];
        block.mark();
        block.add(seeds);
        let won = block.won();
        block.rewind();
        self.other_work += TRIAL_WORK;
        won
    }
}

/// The worth of worlds that win so many targets each.
fn sum(worth: &[f32], won: &[u32]) -> f64 {
    match worth.len().checked_sub(1) {
        None => won.iter().map(|&won| u64::from(won)).sum::<u64>() as f64,
        Some(goal) => won
            .iter()
            .map(|&won| f64::from(worth[goal.min(won as usize)]))
            .sum(),
    }
}
