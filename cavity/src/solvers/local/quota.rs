//! Annealing under a budget, or towards a cover: the most targets for about one fixed cost.
//!
//! The energy is an augmented Lagrangian: the cost, a quadratic penalty on its distance from an aim,
//! and a price times the targets' deficit. Without the penalty the set would jump between winning
//! almost nothing and winning everything. The price moves until the cost is at its aim on average.
//! Under a budget the aim is the budget. For a cover it is just below the cheapest cover so far.

use rand_chacha::ChaCha8Rng;

use super::Warmth;
use super::deficit::{Dynamics, typical_cost};
use super::pricing::MOVE_WORK;
use crate::control::Cancelled;
use crate::model::objective::Rank;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::{self, Chain, geometric, heat};

/// The limits of the price of one target, in typical costs.
const PRICES: (f32, f32) = (1e-6, 1e3);

/// The best set so far. It is brought up to date from the flips since, so that a long run of small
/// gains costs no more than its flips.
struct Record {
    set: Vec<bool>,
    rank: Rank,
    flips: Vec<u32>,
}

impl Record {
    fn note(&mut self, node: usize, state: &impl Dynamics) {
        if self.flips.len() <= self.set.len() {
            self.flips.push(node as u32);
        }
        if state.rank() < self.rank {
            if self.flips.len() > self.set.len() {
                self.set.copy_from_slice(state.set());
            } else {
                self.flips
                    .iter()
                    .for_each(|&node| self.set[node as usize] ^= true);
            }
            self.flips.clear();
            self.rank = state.rank();
        }
    }
}

struct Quota<'a, D> {
    state: D,
    best: Record,
    free: &'a [u32],
    allowance: Allowance<'a>,
    first_temperature: f32,
    typical: f32,
    price: f32,
    stiffness: f32,
    /// The slope of the penalty, averaged over the sweep.
    pull: f32,
    /// The work of the state before the chain, and that of the chain's moves.
    work: (u64, u64),
}

/// Anneals from `state` by flips of the `free` nodes. The result is no worse.
pub(crate) fn anneal(
    state: impl Dynamics,
    free: &[u32],
    warmth: Warmth,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
    glimpse: &mut dyn FnMut(&[bool]),
) -> Result<Vec<bool>, Cancelled> {
    let typical = typical_cost(state.model(), state.set());
    let won = (state.model().targets() - state.missing()).max(1) as f32;
    let mut chain = Quota {
        best: Record {
            set: state.set().to_vec(),
            rank: state.rank(),
            flips: Vec::new(),
        },
        free,
        allowance,
        first_temperature: match warmth {
            Warmth::Hot => allowance.tuning.quota_hot,
            Warmth::Cool => allowance.tuning.quota_cool,
        },
        typical,
        price: (state.cost() as f32 / typical / won).clamp(1e-3, 1.0),
        stiffness: 0.0,
        pull: 0.0,
        work: (state.work(), 0),
        state,
    };
    annealer::anneal(&mut chain, allowance, rng, |chain| glimpse(&chain.best.set))?;
    Ok(chain.best.set)
}

impl<D: Dynamics> Quota<'_, D> {
    /// How far the cost is above its aim, in typical costs.
    fn stretch(&self) -> f32 {
        let (cost, best) = (self.state.cost(), self.best.rank);
        match self.state.model().objective.budget() {
            Some(budget) => (cost - budget) as f32 / self.typical,
            None if best.is_answer() => (cost - best.cost) as f32 / self.typical + 1.0,
            // Until there is a cover, targets get dearer and dearer.
            None => -1.0 / self.stiffness,
        }
    }
}

impl<D: Dynamics> Chain for Quota<'_, D> {
    fn begin_sweep(&mut self, done: f32) -> Option<usize> {
        let tuning = self.allowance.tuning;
        let change = -tuning.price_following * std::mem::take(&mut self.pull);
        self.price = (self.price * change.clamp(-0.5, 0.5).exp()).clamp(PRICES.0, PRICES.1);
        self.stiffness = geometric(tuning.stiffness_first, tuning.stiffness_last, done);
        self.state.deficit().curvature =
            geometric(tuning.curvature_first, tuning.curvature_last, done);
        (!self.best.rank.meets(self.allowance.bound)).then_some(self.free.len())
    }

    fn temperature(&self, done: f32) -> f32 {
        let tuning = self.allowance.tuning;
        let last = tuning
            .quota_frozen
            .min(tuning.quota_frozen_price * self.price);
        geometric(self.first_temperature, last, done)
    }

    #[inline]
    fn step(&mut self, number: usize, temperature: f32, rng: &mut ChaCha8Rng) {
        let (node, stretch) = (self.free[number] as usize, self.stretch());
        let sign = if self.state.set()[node] { -1.0 } else { 1.0 };
        let change = sign * self.state.model().units(node) as f32 / self.typical;
        let spending = change * (1.0 + self.stiffness * (stretch + change / 2.0));
        if self
            .state
            .flip_within(node, (heat(temperature, rng) - spending) / self.price)
        {
            self.best.note(node, &self.state);
        }
        self.pull += self.stiffness * stretch / self.free.len() as f32;
        self.work.1 += MOVE_WORK;
    }

    fn work(&self) -> u64 {
        self.state.work() - self.work.0 + self.work.1
    }
}
