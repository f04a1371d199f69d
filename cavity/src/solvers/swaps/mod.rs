//! Annealing by swaps: each seed in turn is taken out, some candidates are tried in its place, and a heat bath chooses
//! among them. It serves monotone rules, in one world or in many.
//!
//! The worlds are drawn afresh for each sweep, so that the set cannot be fitted to them. The set's cost follows an
//! *aim*. That is the budget, or else it moves down while the goal is met in enough of the fresh worlds, and up while
//! it is not.

pub(crate) mod candidates;
pub(crate) mod greedy;
pub(crate) mod oversupply;
pub(crate) mod starts;
mod sweep;
#[cfg(test)]
mod tests;
pub(crate) mod trimming;
pub(crate) mod worlds;

use rand_chacha::ChaCha8Rng;

pub(crate) use self::sweep::Swaps;
use crate::control::Cancelled;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::{geometric, linear};
use crate::worlds::mask::LANES;

/// How one run anneals.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    /// The first temperature, in a typical seed's worth. It falls quadratically to 0.
    pub temperature: f32,
    /// The most blocks of worlds.
    pub blocks: usize,
}

impl Swaps<'_> {
    /// Anneals the seeds within `budget`. If they cost more, they first lose those that are worth least.
    pub fn spend(
        &mut self,
        budget: i64,
        schedule: Schedule,
        allowance: Allowance,
        rng: &mut ChaCha8Rng,
    ) -> Result<(), Cancelled> {
        let (tuning, begun, first_cost) =
            (allowance.tuning, self.worlds.work(), self.cost.max(budget));
        let (mut done, mut blocks) = (0f32, 1);
        while done < 1.0 && !self.wins_all() {
            let shrunk = (done / tuning.swaps_shrinking).min(1.0);
            self.aim = budget + linear((first_cost - budget) as f32, 0.0, shrunk.sqrt()) as i64;
            self.begin_sweep(blocks, rng);
            self.sweep(schedule.temperature, (allowance, begun), rng)?;
            let before = std::mem::replace(
                &mut done,
                allowance.spend(self.worlds.work() - begun)? as f32,
            );
            // As it cools, smaller gains count. More worlds show them, if there is the time.
            if done > tuning.swaps_shrinking
                && (done - before) * (tuning.swaps_sweeps as f32) < tuning.swaps_growth
            {
                blocks = schedule.blocks.min(2 * blocks);
            }
        }
        self.finish(budget, rng);
        Ok(())
    }

    /// Looks for cheaper and cheaper seeds that meet the goal with this `chance`, on up to so many `blocks`. Those that
    /// seem to are put to the `judge`, which says whether they do. An answer that costs `cheapest` is known.
    pub fn economise(
        &mut self,
        (chance, mut cheapest): (f64, i64),
        schedule: Schedule,
        allowance: Allowance,
        rng: &mut ChaCha8Rng,
        judge: &mut dyn FnMut(&[u32]) -> (bool, u64),
    ) -> Result<(), Cancelled> {
        let (tuning, begun) = (allowance.tuning, self.worlds.work());
        self.worlds.aim_at_goal(tuning.shortfall_exponent);
        let (mut stride, mut was_met) = (tuning.aim_stride, None);
        loop {
            let done = allowance.spend(self.worlds.work() - begun)? as f32;
            // Each seed has its share of the misses to prevent, and a sample should show a few of those.
            let wanted = tuning.misses_for_a_seed * self.seeds.len() as f64
                / (1.0 - chance).max(1e-3)
                / LANES as f64;
            let most = (geometric(0.25, 1.0, done.min(1.0)) * schedule.blocks as f32).ceil();
            let seen = self.begin_sweep((wanted.ceil() as usize).clamp(1, most as usize), rng);
            let mut is_met = seen >= chance || self.cost >= cheapest;
            if is_met && self.cost < cheapest {
                let work;
                (is_met, work) = judge(&self.seeds);
                self.worlds.other_work += work;
                cheapest = if is_met { self.cost } else { cheapest };
            }
            if done >= 1.0 || cheapest <= allowance.bound {
                return Ok(());
            }
            stride *= if was_met.replace(is_met) == Some(!is_met) {
                0.4
            } else {
                1.5
            };
            stride = stride.clamp(1e-3, 0.5);
            let change = ((stride * self.cost as f64) as i64).max(1);
            let aim = if is_met {
                self.cost - change
            } else {
                self.aim.max(self.cost) + change
            };
            self.aim = aim.min(cheapest - 1);
            self.sweep(schedule.temperature, (allowance, begun), rng)?;
        }
    }
}
