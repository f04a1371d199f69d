//! The whole search again, for one step less. Where rules are not monotone, each further step makes local search more
//! rugged, and it can end far above a set that it finds at once for fewer steps.

use std::time::Duration;

use crate::control::Error;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::local::SHORT;
use crate::solvers::search::request::{Request, Start};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Spread, Task, two_states};

/// A search takes about so many times the seconds of its local search.
const WHOLE: f64 = 4.0;

pub(super) struct ShorterDeadline;

fn steps(outline: &Outline) -> Option<usize> {
    let steps = outline.deadline?.saturating_sub(1).min(SHORT);
    (steps > 0 && outline.goal_lasts && !outline.is_monotone).then_some(steps)
}

impl Method<Sets<'_>> for ShorterDeadline {
    fn name(&self) -> &'static str {
        "shorter deadline"
    }

    fn plan(&self, outline: &Outline, _: f64) -> Option<Plan> {
        let steps = steps(outline)?;
        let seconds = WHOLE * steps as f64 * outline.effort * outline.local_seconds();
        Some(Plan {
            spread: Spread::Threads(2),
            ..Plan::new(Role::Opening, seconds, 2 * outline.local_bytes(steps))
        })
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (whole, seconds) = (
            task.space.request,
            task.allowance.work as f64 * WORK_SECONDS,
        );
        let request = Request {
            time_limit: whole.time_limit.map(|_| Duration::from_secs_f64(seconds)),
            tuning: whole.tuning.clone(),
            ..whole.settings.into()
        };
        let model = task.space.rules.model.with_deadline(steps(task.outline));
        if let Some(Start::Set(set)) = two_states::run(&model, &request, &task.allowance)?.best {
            task.offer(&set);
        }
        Ok(())
    }
}
