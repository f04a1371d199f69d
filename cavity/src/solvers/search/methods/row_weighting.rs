//! At one step the question is a covering program, whose open part is searched by row weighting.

use crate::control::Error;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

pub(super) fn is_covering(outline: &Outline) -> bool {
    outline.is_monotone && outline.requires_all() && outline.deadline == Some(1)
}

/// The memory of the program, or of a search on it.
pub(super) fn program_bytes(outline: &Outline) -> usize {
    40 * outline.size + 160 * outline.nodes
}

pub(super) struct RowWeighting;

impl Method<Sets<'_>> for RowWeighting {
    fn name(&self) -> &'static str {
        "row weighting"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let seconds = outline.tuning.weighting_share * effort * outline.local_seconds();
        let plan = Plan::new(Role::Building, seconds, program_bytes(outline));
        is_covering(outline).then(|| plan.in_tasks_of(outline.local_seconds() / 2.0))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (covering, mut rng) = (task.space.covering(task.allowance)?, task.rng.clone());
        Ok(covering.search(task.allowance.rest(), &mut rng, &mut |set| task.offer(set))?)
    }
}
