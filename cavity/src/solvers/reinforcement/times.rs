//! Soft reinforcement of messages over activation times.
//!
//! As on trajectories, each node's field is a share g of its own log-odds of being a seed, and a
//! controller sets g so that the polarisation rises slowly. At long horizons the order in which the
//! nodes turn freezes before the seeds do. So each node is also pushed a little away from the times
//! that it favours, which keeps the order moving in the first part of a run.

use fearless_simd::prelude::*;
use rand::RngExt;

use super::controller::Controller;
use crate::control::{Cancelled, Control, stream};
use crate::messages::activation::{Gates, Network, Prior, Profile, SEED_FIELD, Times};
use crate::messages::vector::{Isa, Register, Task, Vector, geometric_mean};
use crate::model::compiled::Model;
use crate::solvers::allowance::Allowance;

/// The share of a run in which [`Drive::restlessness`] fades.
const RESTLESS: f32 = 0.7;

/// The size of the random fields that break the symmetry. They are too small to cost a seed.
const NOISE: f32 = 0.01;

/// A probability below this is pushed no further up.
const FAINTEST: f32 = 1e-9;

/// The nodes between two looks at the caller's control.
const STRIDE: usize = 4096;

/// What a node's start is worth.
#[derive(Debug, Clone, Copy)]
enum Start {
    /// It is ours to choose, at this cost over the mean cost.
    Free(f32),
    Fixed(bool),
}

/// What steers one sweep.
#[derive(Clone, Copy)]
struct Drive {
    /// The share g.
    reinforcement: f32,
    /// A time weighs its own probability to the power of minus this.
    restlessness: f32,
    price: f32,
    damping: f32,
}

pub(crate) struct TimeMessages<'a> {
    times: Times,
    network: Network<'a>,
    profile: Profile,
    starts: Vec<Start>,
    /// Each node's small random field, which breaks the symmetry.
    noise: Vec<f32>,
    /// Each node's log-odds of being a seed.
    odds: Vec<f32>,
    pub sweeps: u64,
}

impl<'a> TimeMessages<'a> {
    pub fn new(model: &Model, gates: &'a Gates<'a>, times: Times, seed: u64) -> Self {
        let (nodes, mut rng, relative_cost) =
            (model.nodes(), stream(seed, 0), model.relative_costs());
        let start = |node: usize| match model.start(node) {
            Some(state) => Start::Fixed(state),
            None => Start::Free(relative_cost(node) as f32),
        };
        Self {
            times,
            network: Network::new(gates, times),
            profile: Profile::new(times, nodes),
            starts: (0..nodes).map(start).collect(),
            noise: (0..nodes)
                .map(|_| rng.random_range(-NOISE..NOISE))
                .collect(),
            odds: vec![0.0; nodes],
            sweeps: 0,
        }
    }

    /// Passes messages at this work for each `sweep`. Returns the set that they spell at the end, unless they left
    /// `f32`. It wins nearly all targets by the last time.
    pub fn run(
        &mut self,
        sweep: u64,
        isa: Isa,
        allowance: Allowance,
    ) -> Result<Option<Vec<bool>>, Cancelled> {
        let tuning = allowance.tuning;
        let mut controller = Controller {
            ramp: (tuning.times_polarisation, 0.97),
            haste: 1.0,
            gain: 0.5,
            integral_gain: 0.02,
            // About what the first polarisation needs.
            integral: 0.45,
            least: (0.0, 0.01),
            closing: (0.04, 30.0),
        };
        let (mut done, mut polarisation) = (0.0, controller.ramp.0);
        while done < 1.0 {
            let drive = Drive {
                reinforcement: controller.steer(done, polarisation) as f32,
                restlessness: tuning.times_restlessness * (1.0 - done as f32 / RESTLESS).max(0.0),
                price: tuning.times_price,
                damping: tuning.times_damping,
            };
            for first in (0..self.odds.len()).step_by(STRIDE) {
                allowance.step(done)?;
                isa.run_plain(Stretch {
                    state: self,
                    first,
                    drive,
                });
            }
            if !self.odds.iter().all(|odds| odds.is_finite()) {
                return Ok(None);
            }
            self.sweeps += 1;
            (done, polarisation) = (allowance.spend(self.sweeps * sweep)?, self.polarisation());
        }
        let is_seed = |(start, odds): (&Start, &f32)| match start {
            Start::Free(_) => *odds > 0.0,
            Start::Fixed(state) => *state,
        };
        Ok(Some(
            self.starts.iter().zip(&self.odds).map(is_seed).collect(),
        ))
    }

    /// 0 if all free nodes are equally likely to be seeds, and 1 if each is certain.
    fn polarisation(&self) -> f64 {
        let (mut nodes, mut seeds, mut doubt) = (0.0, 0.0, 0.0);
        for (node, start) in self.starts.iter().enumerate() {
            if let Start::Free(_) = start {
                let chance = f64::from(self.profile.seed_chance(node));
                nodes += 1.0;
                seeds += chance;
                doubt += chance * (1.0 - chance);
            }
        }
        let most_doubt = seeds * (1.0 - seeds / nodes);
        if most_doubt > 0.0 {
            1.0 - doubt / most_doubt
        } else {
            1.0
        }
    }

    /// The logarithm of the weight of `node` as a seed.
    #[inline(always)]
    fn field(&self, node: usize, drive: Drive) -> f32 {
        match self.starts[node] {
            Start::Free(cost) => {
                let field = drive.reinforcement * self.odds[node] - drive.price * cost;
                (field + self.noise[node]).clamp(SEED_FIELD.0, SEED_FIELD.1)
            }
            Start::Fixed(false) => SEED_FIELD.0,
            Start::Fixed(true) => SEED_FIELD.1,
        }
    }

    /// Weighs down the times that `node` favours.
    #[inline(always)]
    fn unsettle<S: Simd>(&self, simd: S, node: usize, drive: Drive, turning: &mut [Register]) {
        let marginal = self.profile.marginal(node);
        // Scaled so that a node which turns at any time alike has 1 at each.
        let scale = self.times.last as f32 * (1.0 + self.odds[node].min(60.0).exp());
        let one = Vector::splat(simd, 1.0);
        for (row, turning) in turning.iter_mut().enumerate() {
            let favour = marginal[row].get(simd).mul_add(scale, FAINTEST);
            let push = geometric_mean(one, favour, -drive.restlessness);
            turning.set(push * turning.get(simd));
        }
    }
}

/// The part of a sweep that starts at the node `first`.
struct Stretch<'s, 'a> {
    state: &'s mut TimeMessages<'a>,
    first: usize,
    drive: Drive,
}

impl Task for Stretch<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) {
        let Self {
            state,
            first,
            drive,
        } = self;
        if first == 0 {
            state.profile.settle(simd);
        }
        let mut turning = vec![Register::default(); state.times.rows];
        let mut marginal = turning.clone();
        for node in first..state.odds.len().min(first + STRIDE) {
            let steadying = state.profile.weigh(simd, &mut turning);
            state.unsettle(simd, node, drive, &mut turning);
            let seed = state.field(node, drive).exp() * steadying;
            let prior = Prior {
                seed,
                turning: &turning,
            };
            state
                .network
                .visit(simd, node, &prior, drive.damping, &mut marginal);
            let others = state.profile.record(simd, node, seed, &mut marginal);
            state.odds[node] = seed.ln() - others.ln();
        }
    }
}
