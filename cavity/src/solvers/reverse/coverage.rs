//! Maximum coverage: the seeds within a budget that meet the most sets of a sample, and a bound on how many that is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sampling::Sample;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// The most subgradient steps.
const STEPS: usize = 100;

/// The first step in a multiplier, and the factor by which it shrinks whenever the bound has not fallen.
const STEP: (f32, f32) = (0.1, 0.7);

pub(super) struct Coverage<'a> {
    rules: &'a Inequalities<'a>,
    sample: &'a Sample,
    /// What the free nodes may cost.
    room: i64,
    /// The sets that hold each node, in compressed rows.
    starts: Vec<usize>,
    sets: Vec<u32>,
}

impl<'a> Coverage<'a> {
    pub fn new(rules: &'a Inequalities<'a>, sample: &'a Sample, room: i64) -> Self {
        let mut starts = vec![0; rules.nodes() + 1];
        sample
            .nodes
            .iter()
            .for_each(|&node| starts[node as usize + 1] += 1);
        (0..rules.nodes()).for_each(|node| starts[node + 1] += starts[node]);
        let (mut places, mut sets) = (starts.clone(), vec![0; sample.nodes.len()]);
        for set in 0..sample.sets() {
            for &node in sample.set(set) {
                sets[places[node as usize]] = set as u32;
                places[node as usize] += 1;
            }
        }
        Self {
            rules,
            sample,
            room,
            starts,
            sets,
        }
    }

    fn sets_of(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        self.sets[self.starts[node]..self.starts[node + 1]]
            .iter()
            .map(|&set| set as usize)
    }

    /// A node with this `weight` in a queue by weight for cost, where the bits of floats sort as the floats do.
    fn entry(&self, node: usize, weight: f64) -> (u64, Reverse<usize>) {
        let rate = match self.rules.model.units(node) {
            0 => f64::INFINITY,
            cost => weight.max(0.0) / cost as f64,
        };
        (rate.to_bits(), Reverse(node))
    }

    /// The nodes that the budget affords, by their `weight` for their cost.
    fn queue(&self, weight: impl Fn(usize) -> f64) -> BinaryHeap<(u64, Reverse<usize>)> {
        let affordable = self
            .rules
            .free_nodes()
            .filter(|&node| self.rules.model.units(node) <= self.room);
        affordable
            .map(|node| self.entry(node, weight(node)))
            .collect()
    }

    /// Adds the node that meets the most new sets for its cost, until the budget is spent. Gains only ever fall, so a
    /// node is counted again only when it comes to the top.
    pub fn greedy(&self) -> Vec<u32> {
        let (mut is_met, mut seeds, mut room) =
            (vec![false; self.sample.sets()], Vec::new(), self.room);
        let mut queue = self.queue(|node| self.sets_of(node).count() as f64);
        while let Some((_, Reverse(node))) = queue.pop() {
            let cost = self.rules.model.units(node);
            if cost > room {
                continue;
            }
            let fresh = self.entry(
                node,
                self.sets_of(node).filter(|&set| !is_met[set]).count() as f64,
            );
            if queue.peek().is_some_and(|&next| fresh < next) {
                queue.push(fresh);
            } else {
                self.sets_of(node).for_each(|set| is_met[set] = true);
                seeds.push(node as u32);
                room -= cost;
            }
        }
        seeds
    }

    /// No seeds meet more sets than this. It is the Lagrangian bound: for any multipliers λ in [0, 1], one for each
    /// set, the sets that are met are at most Σ (1 − λ) plus the seeds' weights, where a node weighs the λ of its sets.
    /// The heaviest seeds are those of a fractional knapsack. Subgradient steps lower it, from λ that suit `seeds`.
    pub fn bound(&self, seeds: &[u32], allowance: Allowance) -> Result<f64, Cancelled> {
        let (sample, model) = (self.sample, self.rules.model);
        let mut taken = vec![0f32; sample.sets()];
        seeds
            .iter()
            .flat_map(|&node| self.sets_of(node as usize))
            .for_each(|set| taken[set] += 1.0);
        let mut lambdas = Vec::from_iter(taken.iter().map(|taken| (1.0 - 0.5 * taken).max(0.0)));
        let weigh = |node| self.sets_of(node).map(|set| f64::from(lambdas[set])).sum();
        let mut weights: Vec<f64> = (0..model.nodes()).map(weigh).collect();
        let (mut best, mut last, mut step) = (sample.sets() as f64, f64::INFINITY, STEP.0);
        let mut work = sample.nodes.len() as u64;
        for _ in 0..STEPS {
            taken.fill(0.0);
            let mut bound: f64 = lambdas.iter().map(|&lambda| 1.0 - f64::from(lambda)).sum();
            let (mut queue, mut room) = (self.queue(|node| weights[node]), self.room);
            while let Some((_, Reverse(node))) = queue.pop().filter(|_| room >= 0) {
                let cost = model.units(node);
                let share = if cost <= room {
                    1.0
                } else {
                    room as f64 / cost as f64
                };
                self.sets_of(node)
                    .for_each(|set| taken[set] += share as f32);
                (bound, room) = (bound + share * weights[node], room - cost);
            }
            step *= if bound < last { 1.0 } else { STEP.1 };
            (best, last) = (best.min(bound), bound);
            work += (sample.sets() / 2 + model.nodes()) as u64;
            if allowance.ends_at(work)? {
                break;
            }
            for (set, (lambda, taken)) in lambdas.iter_mut().zip(&taken).enumerate() {
                let new = (*lambda + step * (1.0 - taken)).clamp(0.0, 1.0);
                if new != *lambda {
                    let change = f64::from(new) - f64::from(std::mem::replace(lambda, new));
                    sample
                        .set(set)
                        .iter()
                        .for_each(|&node| weights[node as usize] += change);
                    work += 1 + sample.set(set).len() as u64 / 8;
                }
            }
        }
        Ok(best)
    }
}
