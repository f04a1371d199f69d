//! Where +1 lasts: fewer seeds for the great avalanche. It wins where a few hubs decide all.

use super::exchange::{endless_bytes, improving_share, offer_in_time};
use crate::control::Error;
use crate::solvers::lasting::tipping;
use crate::solvers::local::SHORT;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

pub(super) struct Tipping;

impl Method<Sets<'_>> for Tipping {
    fn name(&self) -> &'static str {
        "tipping"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let share = outline.tuning.tipping_share * improving_share(outline);
        let plan = Plan::new(
            Role::Improving,
            share * effort * outline.endless_seconds(),
            endless_bytes(outline),
        );
        let applies = outline.is_lasting
            && outline.requires_all()
            && outline.has_hubs()
            && !outline.is_feedback_set
            && outline.bribed_nodes.is_none()
            && outline.deadline.is_none_or(|p| p > SHORT);
        applies.then(|| plan.in_tasks_of(outline.endless_seconds()))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let Some(start) = task.start.filter(|start| start.score.rank.is_answer()) else {
            return Ok(());
        };
        let set = tipping::improve(
            task.space.rules,
            start.states.clone(),
            task.allowance,
            &mut task.rng,
        )?;
        offer_in_time(task, set)
    }
}
