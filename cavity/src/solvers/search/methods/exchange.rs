//! Where +1 lasts: exchange of seeds and pruning, in turn. It wins on graphs of many small communities.

use super::by_replay;
use crate::control::Error;
use crate::solvers::lasting::hastening::hasten;
use crate::solvers::lasting::{self, pruning::prune};
use crate::solvers::local::{self, SHORT};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};
use crate::solvers::swaps::{trimming::trim, worlds::Worlds};
use crate::worlds::wiring::Wiring;

/// The share of a task's work that trimming may add to it. It mostly needs far less.
const TRIMMING_SHARE: f64 = 0.4;

/// The memory of a task that ignores the deadline.
pub(super) fn endless_bytes(outline: &Outline) -> usize {
    let trimming = if outline.requires_all() {
        0
    } else {
        500 * outline.nodes
    };
    160 * outline.nodes + 32 * outline.size + trimming
}

/// The share of the work for the methods that improve a set with no regard to the deadline.
pub(super) fn improving_share(outline: &Outline) -> f64 {
    let distance = outline
        .deadline
        .map_or(1.0, |p| p as f64 / outline.tuning.exchange_steps);
    outline.tuning.exchange_share * distance.min(1.0).powi(2)
}

/// Offers a set that wins every target in the end, as an answer: with fewer seeds for a cover or a budget, and with more if it is
/// too slow for the deadline.
pub(super) fn offer_in_time(task: &mut Task<Sets>, mut set: Vec<bool>) -> Result<(), Error> {
    let (rules, outline) = (task.space.rules, task.outline);
    if !outline.requires_all() {
        let wiring = Wiring::for_search(rules)?;
        let mut worlds = Worlds::new(&wiring, None);
        worlds.draw(1, &mut task.rng);
        let seeds = trim(
            &mut worlds,
            rules.model.seeds_of(&set),
            task.allowance
                .share(TRIMMING_SHARE)
                .at_least(outline.tidying_work(SHORT)),
        )?;
        set = rules.model.set_with(&seeds);
    }
    let tidying = task
        .allowance
        .share(0.15)
        .at_least(outline.tidying_work(SHORT));
    if !outline.requires_all() && outline.objective.budget().is_none() {
        set = prune(rules, &set, rules.model.required(), tidying, &mut task.rng)?;
    }
    if let Some(deadline) = outline.deadline.filter(|_| outline.requires_all()) {
        hasten(rules, &mut set, deadline, tidying)?;
    }
    if !outline.is_far() {
        set = local::complete(
            rules,
            outline.horizon(usize::MAX),
            set,
            tidying.share(1.0),
            &mut task.rng,
        )?
        .set;
    }
    by_replay::offer_tidied(task, by_replay::repair(task.space, set, tidying))
}

pub(super) struct Exchange;

impl Method<Sets<'_>> for Exchange {
    fn name(&self) -> &'static str {
        "exchange"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let seconds = improving_share(outline) * effort * outline.endless_seconds();
        let plan = Plan::new(Role::Improving, seconds, endless_bytes(outline));
        let applies = outline.is_lasting
            && outline.requires_all()
            && !outline.is_feedback_set
            && outline.deadline.is_none_or(|p| p > SHORT);
        let tasks = if outline.is_huge() { 1.0 } else { 16.0 };
        applies.then(|| plan.in_tasks_of(outline.endless_seconds() / tasks))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let Some(start) = task.start.filter(|start| start.score.rank.is_answer()) else {
            return Ok(());
        };
        let set = lasting::exchange_and_prune(
            task.space.rules,
            start.states.clone(),
            task.allowance,
            &mut task.rng,
        )?;
        offer_in_time(task, set)
    }
}
