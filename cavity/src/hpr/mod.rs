//! History-passing reinforcement (HPR), the paper's Algorithm 1: belief propagation over trajectories, with biases
//! that follow the marginals until they spell a set that reaches consensus.

mod beliefs;
mod settings;
#[cfg(test)]
mod tests;
mod trials;

use beliefs::Beliefs;
pub use settings::Settings;
use trials::Trials;

use crate::{
    Control, Cost, Error, Problem, Rule, Solution,
    layout::Layout,
    passing,
    shape::{Ending, Shape},
    vector::Isa,
};

/// The most points in a trace.
const TRACE_POINTS: u32 = 200;

/// What a run found, and how it went.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The smallest trial set that reached consensus within `p` steps.
    pub best: Option<Solution>,
    /// The iterations that count: all of them, or those up to the first solution.
    pub iterations: u32,
    /// At most 200 evenly spaced iterations.
    pub trace: Vec<TracePoint>,
    /// For each time to consensus that a trial set had, up to 28 steps, the lowest magnetisation.
    pub times: Vec<(usize, f64)>,
}

/// One iteration of a run.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TracePoint {
    /// Counted from 1.
    pub iteration: u32,
    /// The magnetisation of the trial set.
    pub m: f64,
    /// The largest change of a weight in any message.
    pub change: f64,
}

/// What [`solve`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
pub fn cost(rule: Rule, p: usize, degree_counts: &[(usize, usize)], settings: &Settings) -> Result<Cost, Error> {
    settings.check()?;
    crate::require(p >= 1, || "p must be at least 1".into())?;
    degree_counts.iter().try_for_each(|&(degree, _)| rule.check_consensus(degree))?;
    let sweep = Shape::full(p, Ending::Consensus).and_then(|shape| passing::cost(rule, &shape, degree_counts, 3));
    let sweep = sweep.map_err(|error| Error::Refused(format!("hpr cannot afford this: {error}; `search` can")))?;
    Ok(Cost { work: sweep.work * f64::from(settings.iterations), ..sweep })
}

/// Runs HPR on the current rayon pool. The result does not depend on the number of threads.
pub fn solve(problem: &Problem, settings: &Settings, control: &dyn Control) -> Result<Run, Error> {
    cost(problem.rule, problem.p, &problem.graph.degree_counts(), settings)?;
    let layout = Layout::new(problem.graph);
    let mut beliefs = Beliefs::random(problem, &layout, settings, Isa::chosen())?;
    let mut trials = Trials::new(problem, beliefs.minus_nodes(), settings.stop_at_first);
    let (mut trace, spacing) = (Vec::new(), settings.iterations.div_ceil(TRACE_POINTS));
    for iteration in 1..=settings.iterations {
        control.step(f64::from(iteration - 1) / f64::from(settings.iterations))?;
        let change = beliefs.pass_messages((iteration - 1).is_multiple_of(spacing));
        beliefs.compute_marginals();
        beliefs.reinforce(iteration - 1, |node| trials.flip(node));
        trace.extend(change.map(|change| TracePoint { iteration, m: trials.m(), change }));
        trials.submit(iteration);
        if trials.are_enough() {
            break;
        }
    }
    trials.replay();

    let first = trials.best.as_ref().filter(|_| settings.stop_at_first);
    let iterations = first.map_or(settings.iterations, |first| first.iteration as u32);
    trace.retain(|point| point.iteration <= iterations);
    Ok(Run { times: trials.times(), best: trials.best, iterations, trace })
}
