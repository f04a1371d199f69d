//! The best set that we can find, with nothing to tune. `docs/search.md` describes the methods.
//!
//! It is a portfolio. Each method says whether it applies to the question, a scheduler runs those that do in rounds,
//! and the best set of all is kept. Time is counted in work and not by the clock, so a seed gives one result.

mod checkpoint;
mod incumbent;
pub(crate) mod method;
pub(crate) mod methods;
pub(crate) mod outline;
pub(crate) mod portfolio;
mod request;
mod round;
mod scheduler;
#[cfg(test)]
mod tests;
pub(crate) mod two_states;

use self::request::{Standing, Start};
use crate::control::{Control, Cost, Error, require};
use crate::model::compiled::Model;
use crate::model::problem::{Problem, Solution};
use crate::model::rule::Rule;

/// How long to search.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Time is proportional to it. 1 takes some seconds on 10⁴ nodes.
    pub effort: f64,
    /// Seeds every random choice.
    pub seed: u64,
}

impl Settings {
    /// This effort, with the seed 1.
    pub fn new(effort: f64) -> Self {
        Self { effort, seed: 1 }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let effort = self.effort;
        require((0.001..=1000.0).contains(&effort), || {
            format!("effort must lie in [0.001, 1000], not {effort}")
        })
    }
}

/// What a search found for a [`Problem`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// It reaches consensus.
    pub best: Solution,
    /// No set with fewer nodes reaches consensus.
    pub lower_bound: usize,
    /// Whether it came from message passing, or from local search alone.
    pub by_messages: bool,
    /// The sweeps of message passing, trials included.
    pub iterations: u64,
}

/// What a search found for a [`Model`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The best set, which has been replayed. Only under rules that are not monotone can there be none.
    pub set: Option<Vec<bool>>,
    /// No answer costs less. A budget has no such bound.
    pub lower_bound: Option<f64>,
    /// Whether the set is proven to be the best.
    pub optimal: bool,
    /// The method that found it.
    pub method: Option<String>,
    /// Whether it came from message passing, or from local search alone.
    pub by_messages: bool,
    /// The sweeps of message passing, trials included.
    pub iterations: u64,
}

impl Answer {
    fn of(standing: Standing) -> Self {
        Self {
            set: match standing.best {
                Some(Start::Set(set)) => Some(set),
                _ => None,
            },
            lower_bound: standing.lower_bound,
            optimal: standing.optimal,
            method: standing.method,
            by_messages: standing.by_messages,
            iterations: standing.iterations,
        }
    }
}

/// What [`solve`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
pub fn cost(
    rule: Rule,
    p: usize,
    degree_counts: &[(usize, usize)],
    settings: &Settings,
) -> Result<Cost, Error> {
    estimate(rule, Some(p), degree_counts, false, settings)
}

/// What [`answer`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
/// `varied` says that the question has more to it than this rule and deadline.
pub fn estimate(
    rule: Rule,
    deadline: Option<usize>,
    degree_counts: &[(usize, usize)],
    varied: bool,
    settings: &Settings,
) -> Result<Cost, Error> {
    two_states::estimate(rule, deadline, degree_counts, varied, &(*settings).into())
        .map(|needs| needs.cost)
}

/// Searches on the current rayon pool. The result does not depend on the number of threads.
pub fn solve(problem: &Problem, settings: &Settings, control: &dyn Control) -> Result<Run, Error> {
    let Answer {
        set,
        lower_bound,
        by_messages,
        iterations,
        ..
    } = answer(&Model::of(problem), settings, control)?;
    let set = set.ok_or_else(|| Error::Refused("no set reaches consensus".into()))?;
    let lower_bound = lower_bound.unwrap_or(0.0) as usize;
    Ok(Run {
        best: Solution {
            set,
            iteration: iterations,
        },
        lower_bound,
        by_messages,
        iterations,
    })
}

/// Searches on the current rayon pool. The result does not depend on the number of threads.
pub fn answer(model: &Model, settings: &Settings, control: &dyn Control) -> Result<Answer, Error> {
    two_states::run(model, &(*settings).into(), control).map(Answer::of)
}
