//! Simulated annealing: sweeps of moves under a falling temperature, until an allowance is spent.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::allowance::{Allowance, STRIDE};
use crate::control::Cancelled;

/// A chain shows its best set so many times, but not more often than once in the second number's work.
const GLIMPSES: (u64, u64) = (10, 1 << 25);

/// A state with its moves, its energy and its schedule. `done` is the share of the run that has passed.
pub(crate) trait Chain {
    /// Prepares a sweep, and returns the number of its moves, or `None` if nothing is left to gain.
    fn begin_sweep(&mut self, done: f32) -> Option<usize>;

    fn temperature(&self, done: f32) -> f32;

    /// Tries the move with this number.
    fn step(&mut self, number: usize, temperature: f32, rng: &mut ChaCha8Rng);

    /// The work since the chain was made.
    fn work(&self) -> u64;
}

/// Runs `chain`, and lets the caller have a `glimpse` of it now and then.
pub(crate) fn anneal<C: Chain>(
    chain: &mut C,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
    mut glimpse: impl FnMut(&C),
) -> Result<(), Cancelled> {
    let stride = (allowance.work / 1000).min(STRIDE);
    let interval = (allowance.work / GLIMPSES.0).max(GLIMPSES.1);
    let (mut done, mut next_look, mut next_glimpse) = (0.0, 0, interval);
    while let Some(moves @ 1..) = chain.begin_sweep(done) {
        let mut temperature = chain.temperature(done);
        for number in 0..moves {
            chain.step(number, temperature, rng);
            if chain.work() >= next_look {
                done = allowance.spend(chain.work())? as f32;
                if done >= 1.0 {
                    return Ok(());
                }
                (temperature, next_look) = (chain.temperature(done), chain.work() + stride);
            }
        }
        if allowance.spent() >= next_glimpse {
            glimpse(chain);
            next_glimpse = allowance.spent() + interval;
        }
    }
    Ok(())
}

/// A draw of the energy that a Metropolis move may gain at this temperature.
#[inline(always)]
pub(crate) fn heat(temperature: f32, rng: &mut ChaCha8Rng) -> f32 {
    -temperature * (1.0 - rng.random::<f32>()).ln()
}

/// The value that has gone the share `done` of the way from `first` to `last`, in even steps.
pub(crate) fn linear(first: f32, last: f32, done: f32) -> f32 {
    first + (last - first) * done
}

/// The same in even ratios.
pub(crate) fn geometric(first: f32, last: f32, done: f32) -> f32 {
    first * (last / first).powf(done)
}
