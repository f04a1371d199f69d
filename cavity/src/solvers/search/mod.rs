//! The best set that we can find, with nothing to tune. `docs/search.md` describes the methods.
//!
//! It is a portfolio. Each method says whether it applies to the question, a scheduler runs those that do in rounds,
//! and the best set of all is kept. Time is counted in work and not by the clock, so a seed gives one result.

mod checkpoint;
pub(crate) mod course;
mod incumbent;
mod method;
mod methods;
mod outline;
pub(crate) mod passing;
mod portfolio;
pub(crate) mod request;
mod round;
mod scheduler;
mod sets;
#[cfg(test)]
mod tests;

pub(crate) mod two_states;
pub(crate) mod uncertain;

pub(crate) use self::method::{Method, Plan, Role, Score, Space, Spread, Task};
pub(crate) use self::outline::Outline;
pub(crate) use self::portfolio::Portfolio;
pub use self::request::Settings;
use self::request::{Standing, Start};
pub(crate) use self::sets::Sets;
use crate::control::{Control, Cost, Error};
use crate::model::compiled::Model;
use crate::model::problem::{Problem, Solution};
use crate::model::rule::Rule;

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
    /// No set within the budget wins more. Under chance only the two submodular models have such a bound.
    pub upper_bound: Option<f64>,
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
            upper_bound: standing.upper_bound,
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
