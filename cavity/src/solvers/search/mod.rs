//! The best set that we can find, with nothing to tune. `docs/search.md` has the methods' equations.
//!
//! | question | method |
//! |---|---|
//! | A few free nodes | Every set is tried |
//! | One step | A covering program, by its relaxation and row weighting. Then as for a short deadline |
//! | A short deadline | Reinforced messages where the graph looks like a tree, and local search |
//! | A long deadline or none, where +1 lasts | The best set with no deadline, then made ever faster |
//! | The same where +1 can be lost | The best set for a short deadline, then given ever more time |
//!
//! Time is counted in work and never by the clock, so a seed gives one result.

mod activation;
mod by_replay;
mod direct;
mod endless;
mod enumeration;
mod ladder;
pub(crate) mod pace;
mod passing;
mod plan;
pub(crate) mod reinforcement;
mod task;
#[cfg(test)]
mod tests;

use self::pace::{MOST_CELLS, SHORT, Size};
use self::passing::ACTIVATION_SECONDS;
use self::plan::Plan;
use self::task::{Found, Task};
use crate::control::{Control, Cost, Error, require, stages};
use crate::model::class::by_degree;
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::problem::{Problem, Solution};
use crate::model::question::check_deadline;
use crate::model::rule::Rule;
use crate::solvers::bounds;
use crate::solvers::covering::Covering;
use crate::solvers::local::cascade::{Horizon, most_steps};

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
    /// The sweeps of message passing, pilots included.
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
    /// Whether it came from message passing, or from local search alone.
    pub by_messages: bool,
    /// The sweeps of message passing, pilots included.
    pub iterations: u64,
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
    let effort = settings.effort;
    settings.check()?;
    require(deadline != Some(0), || "p must be at least 1".into())?;
    check_deadline(deadline)?;
    if !varied {
        degree_counts
            .iter()
            .try_for_each(|&(degree, _)| rule.check_consensus(degree))?;
    }
    let size = Size::of_degrees(degree_counts);
    let local = size.cost(deadline, effort);
    let steps = deadline.map_or(SHORT, |p| p.min(SHORT));
    let plan = Plan::new(&by_degree(rule, degree_counts), steps, effort);
    let mut cost = plan.map_or(local, |plan| plan.cost_beside(local));
    let may_last = varied
        || degree_counts
            .iter()
            .all(|&(degree, _)| rule.lasting_threshold(degree).is_some());
    let seconds = ACTIVATION_SECONDS * effort * size.stretch();
    if let Some(plan) =
        activation::plan(rule, deadline, degree_counts, seconds).filter(|_| may_last)
    {
        cost.bytes = cost.bytes.max(local.bytes + plan.cost.bytes);
        cost.work = cost.work.max(plan.cost.work);
    }
    if steps < deadline.unwrap_or(usize::MAX) {
        cost.work = cost.work.max(local.work);
    }
    Ok(cost)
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
    let (rule, degree_counts) = (
        model.common_rule().unwrap_or_default(),
        model.graph().degree_counts(),
    );
    estimate(
        rule,
        model.deadline(),
        &degree_counts,
        !model.is_plain(),
        settings,
    )?;
    match enumeration::best(model, control)? {
        Some(set) => Ok(Answer {
            lower_bound: model
                .budget
                .is_none()
                .then(|| model.currency.real(model.units_of(&set))),
            set: Some(set),
            optimal: true,
            by_messages: false,
            iterations: 0,
        }),
        None => search(model, settings, control),
    }
}

/// The search proper, however few nodes are free.
fn search(model: &Model, settings: &Settings, control: &dyn Control) -> Result<Answer, Error> {
    let rules = Inequalities::of(model);
    let [bounding, relaxing, finding] = stages(control, [0.04, 0.02, 0.94]);
    let bound = bounds::least_cost(&rules, settings.effort, &bounding)?;
    let covering = Covering::new(&rules, &relaxing)?;
    let bound = covering
        .as_ref()
        .map_or(bound, |covering| bound.max(covering.bound()));
    let task = Task {
        rules: &rules,
        covering: covering.as_ref(),
        effort: settings.effort,
        seed: settings.seed,
        bound,
    };
    let Found {
        set,
        by_messages,
        iterations,
    } = find(&task, &finding)?;
    let rank = task.rank(&set).filter(|rank| rank.is_answer());
    Ok(Answer {
        set: rank.map(|_| set),
        lower_bound: model.budget.is_none().then(|| model.currency.real(bound)),
        optimal: rank.is_some_and(|rank| rank.is_optimal(model, bound)),
        by_messages,
        iterations,
    })
}

/// Chooses the method.
fn find(task: &Task, control: &dyn Control) -> Result<Found, Error> {
    let (rules, model) = (task.rules, task.rules.model);
    let direct = |p: usize| direct::search(task, Horizon::at(p), control);
    // Once met, the goal stays met, so that a set for one deadline serves for all longer ones.
    let stays = |node: usize| {
        let total = rules.inputs(node).total();
        model.next(node, true, total, total)
    };
    let goal_lasts = rules.lasting || (model.requires_consensus() && (0..model.nodes()).all(stays));
    match model.deadline() {
        Some(p) if p <= SHORT => direct(p),
        _ if rules.lasting && model.requires_all() => endless::search(task, control),
        Some(p) if !goal_lasts && p <= ladder::top(task) => direct(p),
        Some(p) if !goal_lasts && !rules.monotone => {
            let most = most_steps(model.nodes())
                .min(MOST_CELLS / model.nodes())
                .max(SHORT);
            require(p <= most, || {
                format!(
                    "under rules that are not monotone, a search on this graph takes at most {most} steps; try a smaller `p`"
                )
            })?;
            direct(p)
        }
        _ => ladder::climb(task, goal_lasts, control),
    }
}
