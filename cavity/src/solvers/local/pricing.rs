//! Annealing with prices, where every target must be won: simulated annealing on the set's cost plus
//! a price for each +1 neighbour that a target lacks.
//!
//! Each node's price follows its record, like a Lagrange multiplier, or a clause's weight in local
//! search for satisfiability: it rises while the node is missed and sinks while it is not. So no
//! barrier is higher than it must be, at a leaf or at a hub.

use rand_chacha::ChaCha8Rng;

use super::cascade::Cascade;
use super::deficit::{Dynamics, typical_cost};
use super::splice::splice;
use super::{SHORT, Warmth};
use crate::control::Cancelled;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::{self, Chain, geometric, heat, linear};

/// Beyond so many steps a flip is dear and the sweeps are few, so that each must do more.
const FEW_STEPS: usize = 3;

/// The highest price, in dearest nodes: more than any repair costs, and far from overflow.
const CAP: f32 = 1e3;

/// What drawing and judging a move costs, in margins touched.
pub(super) const MOVE_WORK: u64 = 6;

struct Pricing<'a, 'b> {
    state: Cascade<'a>,
    best: &'b mut Cascade<'a>,
    /// The nodes that may flip, each with its cost over the typical one.
    free: Vec<(u32, f32)>,
    allowance: Allowance<'b>,
    first_beta: f32,
    rise: f32,
    /// The least price and the highest.
    limits: (f32, f32),
    sweeps: u64,
}

/// Anneals from `best` by flips of the `free` nodes, and leaves every gain in it. Returns the last state.
pub(super) fn anneal<'a>(
    best: &mut Cascade<'a>,
    free: &[u32],
    warmth: Warmth,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
    glimpse: &mut dyn FnMut(&[bool]),
) -> Result<Cascade<'a>, Cancelled> {
    let (model, p, tuning) = (best.rules.model, best.horizon.steps, allowance.tuning);
    let typical = typical_cost(model, &best.set);
    let with_cost = |&node: &u32| (node, model.units(node as usize) as f32 / typical);
    let free: Vec<_> = free.iter().map(with_cost).collect();
    let floor = match p {
        _ if !model.has_equal_costs() || p > tuning.annealing_steps => tuning.price_floor_high,
        ..=SHORT => tuning.price_floor,
        _ => tuning.price_floor_long,
    };
    let dearest = free.iter().map(|&(_, cost)| cost).fold(1.0, f32::max);
    best.work = 0;
    let mut chain = Pricing {
        state: best.clone(),
        best,
        free,
        allowance,
        first_beta: match (warmth, p) {
            (Warmth::Hot, _) => tuning.beta_hot,
            (Warmth::Cool, ..=FEW_STEPS) => tuning.beta_cool,
            (Warmth::Cool, _) => tuning.beta_cool_long,
        },
        rise: (tuning.price_rise * p.max(FEW_STEPS) as f32 / FEW_STEPS as f32)
            .min(tuning.price_rise_long),
        limits: (floor / p as f32, CAP * dearest),
        sweeps: 0,
    };
    annealer::anneal(&mut chain, allowance, rng, |chain| glimpse(&chain.best.set))?;
    Ok(chain.state)
}

impl Chain for Pricing<'_, '_> {
    fn begin_sweep(&mut self, done: f32) -> Option<usize> {
        let (state, tuning) = (&mut self.state, self.allowance.tuning);
        let misses = geometric(tuning.misses_first, tuning.misses_last, done);
        for node in 0..state.set.len() {
            let change = if state.misses(node) { 1.0 } else { -misses };
            let price = state.prices[node] * (1.0 + self.rise * change);
            state.prices[node] = price.clamp(self.limits.0, self.limits.1);
        }
        state.work += (state.set.len() / 4) as u64;
        self.sweeps += 1;
        if self.sweeps.is_multiple_of(tuning.harvest_sweeps) {
            splice(self.best, state);
        }
        (!self.best.rank().meets(self.allowance.bound)).then_some(self.free.len())
    }

    fn temperature(&self, done: f32) -> f32 {
        1.0 / linear(self.first_beta, self.allowance.tuning.beta_frozen, done)
    }

    #[inline]
    fn step(&mut self, number: usize, temperature: f32, rng: &mut ChaCha8Rng) {
        let (state, (node, cost)) = (&mut self.state, self.free[number]);
        let node = node as usize;
        let most = heat(temperature, rng) + if state.set[node] { cost } else { -cost };
        // With nothing missing, an addition gains nothing.
        let is_hopeless = state.missing() == 0 && most < 0.0;
        if !is_hopeless
            && state.flip_within(node, most)
            && state.missing() == 0
            && state.rank() < self.best.rank()
        {
            splice(self.best, state);
        }
        state.work += MOVE_WORK;
    }

    fn work(&self) -> u64 {
        self.state.work + self.best.work
    }
}
