//! The search for one deadline. Message passing wins on graphs that look like trees nearby, and local
//! search on those with hubs or short loops. A pilot saves the time of a method that is far behind.

use super::pace::{PILOT, Size};
use super::passing::Messages;
use super::task::{Found, Task};
use crate::control::{Cancelled, Control, Error, stages};
use crate::solvers::local::cascade::{Cascade, Horizon};
use crate::solvers::local::deficit::Dynamics;
use crate::solvers::local::{Allowance, improve};

/// A method is given up when its pilot's set costs more than the other's by this share of all nodes'
/// cost. A wider margin runs both in full more often.
const HOPELESS: f64 = 0.006;

/// At one step a pilot comes nearer to its method's best, and the share is this.
const HOPELESS_AT_ONE_STEP: f64 = 0.003;

/// The share of local search that goes to row weighting, at one step. Annealing, which gets the rest,
/// does better only on very large graphs.
const WEIGHTING: f64 = 0.85;

/// The share of its time that local search gets after messages: to go on from their set, if that was
/// for fewer steps, and to try on its own, if they are not far ahead. More would pass a minute.
const AFTER_MESSAGES: f64 = 0.4;

/// The share that polishes a set which is far ahead of local search. Fifty times as much gains nothing.
const BRIEF_POLISH: f64 = 0.005;

pub(super) fn search(task: &Task, horizon: Horizon, control: &dyn Control) -> Result<Found, Error> {
    let (rules, p) = (task.rules, horizon.steps);
    let model = &rules.model.with_deadline(Some(p));
    let full = task.allowance(Size::of(rules).work(p, task.effort));
    let [piloting, rest] = stages(control, [0.05, 0.95]);
    let mut by_search = locally(task, horizon, None, full.share(PILOT, 1), &piloting)?;
    if by_search.rank().is_optimal(model, task.bound) {
        return Ok(Found::locally(by_search.set));
    }
    let Some(messages) = Messages::plan(task, p).filter(|_| !horizon.twice) else {
        return Ok(Found::locally(
            locally(task, horizon, Some(by_search.set), full, &rest)?.set,
        ));
    };

    let [passing, polishing, searching] = stages(&rest, [0.8, 0.1, 0.1]);
    let hopeless = if p == 1 {
        HOPELESS_AT_ONE_STEP
    } else {
        HOPELESS
    };
    let margin = (hopeless * model.units_of(&vec![true; model.nodes()]) as f64).ceil() as i64;
    let (set, iterations) = messages.run(model, by_search.cost() + margin, task.seed, &passing)?;
    let is_far_ahead = |set: &Vec<bool>| model.units_of(set) + margin < by_search.cost();
    let share = match &set {
        _ if messages.steps() < p => AFTER_MESSAGES,
        Some(set) if is_far_ahead(set) => BRIEF_POLISH,
        _ => PILOT,
    };
    let polish = |set| {
        improve(
            rules,
            horizon,
            Some(set),
            full.share(share, 2).keeping_shape(),
            &polishing,
        )
    };
    let by_messages = set.map(polish).transpose()?;
    let lead = by_messages
        .as_ref()
        .map_or(i64::MIN, |other| by_search.cost() - other.cost());
    if lead <= margin {
        let share = if messages.are_cheap() {
            1.0
        } else {
            AFTER_MESSAGES
        };
        by_search = locally(
            task,
            horizon,
            Some(by_search.set),
            full.share(share, 3),
            &searching,
        )?;
    }
    Ok(
        match by_messages.filter(|other| other.rank() <= by_search.rank()) {
            Some(best) => Found {
                set: best.set,
                by_messages: true,
                iterations,
            },
            None => Found {
                set: by_search.set,
                by_messages: false,
                iterations,
            },
        },
    )
}

/// Local search that owes nothing to `known`, but does no worse.
fn locally<'a>(
    task: &Task<'a>,
    horizon: Horizon,
    known: Option<Vec<bool>>,
    allowance: Allowance,
    control: &dyn Control,
) -> Result<Cascade<'a>, Cancelled> {
    let Some(covering) = task.covering else {
        return improve(task.rules, horizon, known, allowance, control);
    };
    let [weighting, annealing] = stages(control, [WEIGHTING, 1.0 - WEIGHTING]);
    let cover = covering.search(allowance.share(WEIGHTING, 0), &weighting)?;
    let start = known
        .into_iter()
        .fold(cover, |cover, known| task.better(cover, known));
    improve(
        task.rules,
        horizon,
        Some(start),
        allowance.share(1.0 - WEIGHTING, 1),
        &annealing,
    )
}
