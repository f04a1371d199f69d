//! A first set, from nothing or from the user's: greedy additions until the goal is met, and then pruning.

use super::by_replay;
use super::exchange::offer_in_time;
use crate::control::Error;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::lasting::timetable::Timetable;
use crate::solvers::lasting::{self, pruning::prune};
use crate::solvers::local::cascade::Cascade;
use crate::solvers::local::deficit::Dynamics;
use crate::solvers::local::{self, SHORT, greedy};
use crate::solvers::search::course::GIVEN;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

/// The share of local search's work that a first set may take. It mostly needs far less.
const SHARE: f64 = 0.06;

fn plan(role: Role, outline: &Outline, effort: f64) -> Plan {
    let local = if outline.is_endless() {
        outline.endless_seconds()
    } else {
        outline.local_seconds()
    };
    let least = 2.0 * outline.tidying_work(outline.short_steps()) as f64 * WORK_SECONDS;
    let steps = if role == Role::Given {
        outline.most_steps()
    } else {
        outline.horizon(SHORT).steps
    };
    Plan::new(
        role,
        (SHARE * effort * local).max(least),
        outline.local_bytes(steps),
    )
}

/// Offers `set` as an answer that has no node to spare within about so many `steps`.
fn complete(task: &mut Task<Sets>, mut set: Vec<bool>, steps: usize) -> Result<(), Error> {
    let (rules, outline, allowance) = (task.space.rules, task.outline, task.allowance);
    let horizon = outline.horizon(steps);
    if outline.is_endless() && outline.requires_all() {
        set = match task.start {
            Some(_) => lasting::complete(rules, set, allowance, &mut task.rng)?,
            None => prune(
                rules,
                &set,
                outline.objective.required(rules.model.targets()),
                allowance,
                &mut task.rng,
            )?,
        };
        return offer_in_time(task, set);
    }
    if outline.is_endless() {
        let mut state = Timetable::new(rules, set);
        greedy::grow(&mut state, allowance)?;
        set = state.set().to_vec();
    } else {
        if !outline.requires_all() {
            let mut state = Cascade::new(rules, horizon, set);
            greedy::grow(&mut state, allowance.share(0.8))?;
            set = state.set;
        }
        set = local::complete(rules, horizon, set, allowance.rest(), &mut task.rng)?.set;
    }
    task.offer(&by_replay::repair(task.space, set, allowance));
    Ok(())
}

pub(super) struct Greedy;

impl Method<Sets<'_>> for Greedy {
    fn name(&self) -> &'static str {
        "greedy"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        Some(plan(Role::Opening, outline, effort))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        complete(task, task.space.rules.model.uniform_set(false), SHORT)
    }
}

pub(super) struct Given;

impl Method<Sets<'_>> for Given {
    fn name(&self) -> &'static str {
        GIVEN
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        outline
            .has_start
            .then(|| plan(Role::Given, outline, effort))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let Some(start) = task.start else {
            return Ok(());
        };
        if !task.outline.is_sure || !task.outline.is_basic {
            task.offer(&by_replay::repair(
                task.space,
                start.states.clone(),
                task.allowance,
            ));
            return Ok(());
        }
        let set = match task.outline.objective.budget() {
            Some(_) => by_replay::repair(task.space, start.states.clone(), task.allowance),
            None => start.states.clone(),
        };
        // A set that misses the goal may need all the steps that there are to come near it.
        let steps = if start.score.rank.is_answer() {
            start.score.steps.max(SHORT)
        } else {
            usize::MAX
        };
        complete(task, set, steps)
    }
}
