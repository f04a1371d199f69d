//! History-passing reinforcement (HPR): belief propagation over trajectories, with biases that follow the marginals
//! until they spell a set that reaches consensus.
//!
//! This is Algorithm 1 of Jankola, Behrens, Koller and Zdeborová, with their equations (23) to (29).

mod beliefs;
mod biases;
mod marginals;
mod over_times;
mod settings;
mod state;
#[cfg(test)]
mod tests;
mod trials;
mod update;

use beliefs::{Beliefs, SCHEDULE};
use over_times::OverTimes;
pub use settings::Settings;
use state::State;
use trials::Trials;

use crate::control::{Control, Cost, Error, require};
use crate::messages::activation::Gates;
use crate::messages::layout::Layout;
use crate::messages::passing;
use crate::messages::shape::{Ending, Shape};
use crate::messages::vector::Isa;
use crate::messages::vector::form::{Form, Packed, Plain, Split};
use crate::model::class::{Class, Classes, by_degree};
use crate::model::compiled::{Model, positives};
use crate::model::problem::{Problem, Solution};
use crate::model::rule::Rule;
use crate::solvers::local;

/// The most points in a trace. Each costs a slower iteration, and a row in the database.
const TRACE_POINTS: u32 = 200;

/// The last trial set is mended if it misses under this percentage of the nodes. More would be local search's work.
const MEND_PERCENT: usize = 1;

/// The same where it has no rival. On short loops some messages never settle, and a set that is further off is then
/// better than none, and than one from the first iterations.
const MEND_PERCENT_ALONE: usize = 20;

/// Where +1 lasts, one missing seed can stall half of the graph. Over activation times the last trial set is therefore
/// mended whatever it misses, if it lacks at most this percentage of its own size.
const MEND_PERCENT_ADDED: usize = 20;

/// A set is a rival if it costs less than the last trial set and one in so many of all nodes.
const RIVAL_MARGIN: i64 = 10;

/// Under a smaller ε, the steps of a message would be lost in the rounding of packed weights.
const LEAST_PACKED_DAMPING: f64 = 0.1;

/// The bytes for each node that its own field and class add.
const VARIED_NODE_BYTES: u64 = 24;

/// What a run found, and how it went.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The cheapest trial set that reached consensus within `p` steps.
    pub best: Option<Solution>,
    /// The nodes that [`Settings::mend`] added to make `best`. 0 if it is a trial set itself.
    pub mended: usize,
    /// The iterations up to the end, to the first solution if that was asked, or to a state that repeats bit for bit.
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
pub fn cost(
    rule: Rule,
    p: usize,
    degree_counts: &[(usize, usize)],
    settings: &Settings,
) -> Result<Cost, Error> {
    cost_of_classes(&by_degree(rule, degree_counts), p, settings)
}

/// About what [`answer`] needs, from the degrees alone. `varied` says that nodes are held, or may differ from `rule`.
/// [`check`] then has the last word.
pub fn estimate(
    rule: Rule,
    p: usize,
    degree_counts: &[(usize, usize)],
    varied: bool,
    settings: &Settings,
) -> Result<Cost, Error> {
    if !varied {
        return cost(rule, p, degree_counts, settings);
    }
    // No rule with one threshold has a larger kernel than the majority rule.
    let held = || cost(Rule::default().held(), p, degree_counts, settings);
    // Nodes that differ may rule out the split form, as one class of even degree does.
    let mut counts = by_degree(Rule::default(), degree_counts);
    counts.insert(0, (Class::new(Rule::default(), 2), 0));
    let mut cost = cost_of_classes(&counts, p, settings).or_else(|_| held())?;
    let nodes: usize = degree_counts.iter().map(|&(_, count)| count).sum();
    cost.bytes += VARIED_NODE_BYTES * nodes as u64;
    Ok(cost)
}

/// What [`answer`] needs, or why it refuses.
pub fn check(model: &Model, settings: &Settings) -> Result<Cost, Error> {
    let (classes, p) = classes_of(model)?;
    cost_of_classes(classes.counts(), p, settings)
}

/// The classes and the deadline of a model that asks nothing beyond HPR.
fn classes_of(model: &Model) -> Result<(Classes, usize), Error> {
    model.refuse_doubt("hpr")?;
    model.refuse_arcs("hpr")?;
    model.refuse_partial_goals("hpr")?;
    let no_deadline = || Error::Refused("hpr needs a deadline; try a finite `p`, or search".into());
    let p = model.deadline().ok_or_else(no_deadline)?;
    Ok((Classes::of(model), p))
}

pub(crate) fn cost_of_classes(
    counts: &[(Class, usize)],
    p: usize,
    settings: &Settings,
) -> Result<Cost, Error> {
    settings.check()?;
    require(p >= 1, || "p must be at least 1".into())?;
    for (class, _) in counts {
        class.rule.check_consensus(class.degree)?;
    }
    let sweep = cost_over_times(counts, p).unwrap_or_else(|| cost_over_trajectories(counts, p));
    let sweep = sweep.map_err(|error| {
        Error::Refused(format!("hpr cannot afford this, but search can: {error}"))
    })?;
    Ok(Cost {
        work: sweep.work * f64::from(settings.iterations),
        ..sweep
    })
}

fn cost_over_trajectories(counts: &[(Class, usize)], p: usize) -> Result<Cost, Error> {
    // Packed messages need less.
    passing::cost::<Plain>(counts, &shape_of(counts, p)?, SCHEDULE)
}

/// The split form where the classes allow it, and it saves much. Else one table.
fn shape_of(counts: &[(Class, usize)], p: usize) -> Result<Shape, Error> {
    let classes = counts.iter().map(|&(class, _)| class);
    let shape = Shape::of_classes(p, Ending::Consensus, classes)?;
    if Split::suits(&shape) {
        return Ok(shape);
    }
    Shape::full(p, Ending::Consensus)
}

/// The cost of an iteration over activation times, if +1 lasts and trajectories are refused.
fn cost_over_times(counts: &[(Class, usize)], p: usize) -> Option<Result<Cost, Error>> {
    over_times::sweep_cost(counts, p).filter(|_| cost_over_trajectories(counts, p).is_err())
}

/// Runs HPR on the current rayon pool. The result does not depend on the number of threads.
pub fn solve(problem: &Problem, settings: &Settings, control: &dyn Control) -> Result<Run, Error> {
    let degree_counts = problem.graph.degree_counts();
    cost(problem.rule, problem.p, &degree_counts, settings)?;
    answer(&Model::of(problem), settings, control)
}

/// As [`solve`], with a rule, a cost and a fixed start for each node, and with `hold`.
pub fn answer(model: &Model, settings: &Settings, control: &dyn Control) -> Result<Run, Error> {
    let (classes, p) = classes_of(model)?;
    cost_of_classes(classes.counts(), p, settings)?;
    let gates = cost_over_times(classes.counts(), p).and_then(|_| Gates::of(model));
    let (mut run, last) = if let Some(gates) = &gates {
        let mut state = OverTimes::random(model, gates, p, settings, Isa::chosen()?);
        reinforce(model, &classes, &mut state, settings, control)?
    } else {
        let shape = shape_of(classes.counts(), p)?;
        let layout = Layout::by_ends(model.graph(), &classes);
        let (graph, isa) = ((&layout, &shape), Isa::chosen()?);
        let mut state: Box<dyn State> = if shape.is_split() {
            Box::new(Beliefs::<Split>::random(model, graph, settings, isa)?)
        } else if Packed::suits(&shape) && settings.damping >= LEAST_PACKED_DAMPING {
            Box::new(Beliefs::<Packed>::random(model, graph, settings, isa)?)
        } else {
            Box::new(Beliefs::<Plain>::random(model, graph, settings, isa)?)
        };
        reinforce(model, &classes, &mut *state, settings, control)?
    };
    if settings.mend && !(settings.stop_at_first && run.best.is_some()) {
        let mend = if gates.is_some() { mend_stalled } else { mend };
        mend(model, &mut run, last, settings.seed, control)?;
    }
    Ok(run)
}

/// Algorithm 1. Returns the last trial set too.
fn reinforce(
    model: &Model,
    classes: &Classes,
    state: &mut dyn State,
    settings: &Settings,
    control: &dyn Control,
) -> Result<(Run, Vec<bool>), Error> {
    let first_set = state.trial(model);
    let mut trials = Trials::new(model, classes, &first_set, settings.stop_at_first);
    let (mut trace, spacing) = (Vec::new(), settings.iterations.div_ceil(TRACE_POINTS));
    let mut done = 0u32;
    for iteration in 1..=settings.iterations {
        control.step(f64::from(done) / f64::from(settings.iterations))?;
        let change = state.pass(done.is_multiple_of(spacing));
        // If no weight changed by a bit and no bias would, every later iteration repeats this one.
        let is_at_rest = change == Some(0.0) && state.are_agreed();
        state.reinforce(done, &mut |node| trials.flip(node));
        trials.submit(iteration);

        let m = trials.m();
        trace.extend(change.map(|change| TracePoint {
            iteration,
            m,
            change,
        }));
        done = iteration;
        if is_at_rest || trials.are_enough() {
            break;
        }
    }
    trials.replay();

    let first = trials.best.as_ref().filter(|_| settings.stop_at_first);
    let iterations = first.map_or(done, |first| first.iteration as u32);
    trace.retain(|point| point.iteration <= iterations);
    let (times, last) = (trials.times(), trials.last());
    let run = Run {
        best: trials.best,
        mended: 0,
        iterations,
        trace,
        times,
    };
    Ok((run, last))
}

/// As [`mend`], but judges the `last` trial set by the nodes that it lacks, and not by those that it misses.
fn mend_stalled(
    model: &Model,
    run: &mut Run,
    last: Vec<bool>,
    seed: u64,
    control: &dyn Control,
) -> Result<(), Error> {
    const ANY_PERCENT: usize = 101;
    let best = run.best.as_ref().map(|best| model.units_of(&best.set));
    let most_added = (MEND_PERCENT_ADDED * positives(&last)).div_ceil(100);
    let mended = local::mend(model, last, ANY_PERCENT, seed, control)?;
    if let Some((set, added)) = mended.filter(|&(_, added)| added <= most_added)
        && best.is_none_or(|best| model.units_of(&set) < best)
    {
        let iteration = run.iterations.into();
        (run.best, run.mended) = (Some(Solution { set, iteration }), added);
    }
    Ok(())
}

/// Adds the nodes that the `last` trial set lacks, and keeps the result if it is the cheapest.
fn mend(
    model: &Model,
    run: &mut Run,
    last: Vec<bool>,
    seed: u64,
    control: &dyn Control,
) -> Result<(), Error> {
    let best = run.best.as_ref().map(|best| model.units_of(&best.set));
    let all = model.units_of(&model.uniform_set(true));
    let percent = mend_percent(best, model.units_of(&last), all);
    if let Some((set, added)) = local::mend(model, last, percent, seed, control)?
        && best.is_none_or(|best| model.units_of(&set) < best)
    {
        let iteration = run.iterations.into();
        (run.best, run.mended) = (Some(Solution { set, iteration }), added);
    }
    Ok(())
}

/// The percentage of the nodes that the last trial set may miss, from the costs of the best set, of it and of all nodes.
pub(crate) fn mend_percent(best: Option<i64>, last: i64, all: i64) -> usize {
    let has_rival = best.is_some_and(|best| best < last + all / RIVAL_MARGIN);
    if has_rival {
        MEND_PERCENT
    } else {
        MEND_PERCENT_ALONE
    }
}
