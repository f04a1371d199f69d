//! Reverse sampling, for the independent cascade and the linear threshold model.
//!
//! In both, a world comes down to a set of live arcs, and a node is won if a path of them leads to it from a seed. So
//! the mean won is the number of targets times the chance that the seeds meet a *reverse-reachable set*: the nodes that
//! reach a random target in a random world. The best seeds then solve a maximum coverage problem.

mod coverage;
mod sampling;
#[cfg(test)]
mod tests;

use rand_chacha::ChaCha8Rng;

use self::coverage::Coverage;
pub(crate) use self::sampling::{MOST_ENTRIES, is_submodular};
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// The share of the work that goes to the sample. Most of the rest goes to the bound.
const SAMPLING_SHARE: f64 = 0.45;

/// Offers seeds within `budget`, and returns a mean of targets won that no set exceeds, with this `confidence`.
pub(crate) fn solve(
    rules: &Inequalities,
    (budget, confidence): (i64, f64),
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
    offer: &mut dyn FnMut(&[u32]),
) -> Result<f64, Cancelled> {
    let model = rules.model;
    let sample = sampling::sample(rules, allowance.share(SAMPLING_SHARE), rng)?;
    let coverage = Coverage::new(
        rules,
        &sample,
        budget - model.units_of(&model.uniform_set(false)),
    );
    let seeds = coverage.greedy();
    offer(&seeds);
    let most = coverage.bound(&seeds, allowance.rest())? + sample.met as f64;
    // By Chernoff's bound the best set meets no fewer than μ − √(2aμ) of the sample, with the chance 1 − exp(−a),
    // where μ is its expectation. It meets no more than `most`, and this solves for μ.
    let half = -(1.0 - confidence).ln() / 2.0;
    let expected = ((most + half).sqrt() + half.sqrt()).powi(2);
    Ok(model.targets() as f64 * (expected / sample.count() as f64).min(1.0))
}
