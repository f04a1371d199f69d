//! The methods that give no set, but a cost that no set goes below.

use super::row_weighting::{is_covering, program_bytes};
use crate::control::Error;
use crate::solvers::bounds::{self, RELAXED_STEPS, packs_clusters, relaxation};
use crate::solvers::covering;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

/// The measured seconds for each term in a round of the relaxation, and for each arc where clusters are packed.
const TERM_SECONDS: f64 = 8e-9;
const ARC_SECONDS: f64 = 4e-6;

/// The same for each entry in an iteration on the covering program.
const ENTRY_SECONDS: f64 = 2e-9;

/// Counts of edges, a linear relaxation and a packing of clusters.
pub(super) struct Bounds;

impl Method<Sets<'_>> for Bounds {
    fn name(&self) -> &'static str {
        "bounds"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let (size, steps) = (outline.size as f64, outline.short_steps());
        let mut seconds = 10.0 * TERM_SECONDS * size;
        if outline.requires_all() && outline.deadline.is_some_and(|p| p <= RELAXED_STEPS) {
            let rounds = relaxation::rounds(outline.size * steps, effort, &outline.tuning);
            seconds += TERM_SECONDS * size * (steps * rounds) as f64;
        }
        if outline.requires_all() && packs_clusters(outline.deadline, outline.is_lasting) {
            seconds += ARC_SECONDS * size;
        }
        if !outline.requires_all() {
            seconds += 20.0 * TERM_SECONDS * size;
        }
        let plan = Plan::new(
            Role::Bound,
            seconds,
            outline.local_bytes(steps) + 16 * outline.size,
        );
        // Under chance a budget's value is a mean over worlds, which reverse sampling bounds.
        (outline.is_sure || outline.objective.budget().is_none()).then_some(plan)
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (rules, effort, allowance) = (task.space.rules, task.effort, task.allowance);
        Ok(bounds::least_cost(
            rules,
            effort,
            allowance,
            &mut |bound| task.prove(bound),
        )?)
    }
}

/// At one step, the relaxation of the covering program. Row weighting builds on it.
pub(super) struct Relaxation;

impl Method<Sets<'_>> for Relaxation {
    fn name(&self) -> &'static str {
        "relaxation"
    }

    fn plan(&self, outline: &Outline, _: f64) -> Option<Plan> {
        let seconds = ENTRY_SECONDS
            * (outline.size * covering::iterations(outline.size, &outline.tuning)) as f64;
        is_covering(outline).then(|| Plan::new(Role::Opening, seconds, program_bytes(outline)))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        task.prove(task.space.covering(task.allowance)?.bound());
        Ok(())
    }
}
