//! Where +1 lasts: annealing the order in which the nodes turn. It wins on dense graphs, where all depends on how the
//! cascade is set off. A hot run looks for a new way to do that, and a cool one refines the way of the best set.

use super::exchange::{endless_bytes, improving_share, offer_in_time};
use crate::control::Error;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::annealer::geometric;
use crate::solvers::lasting::ordering::sweep_work;
use crate::solvers::lasting::runs::Run;
use crate::solvers::local::{SHORT, Warmth};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

/// In fewer sweeps, a run hardly gets back to the set that it starts from.
const FEWEST_SWEEPS: f64 = 120.0;

pub(super) struct Ordering(pub Warmth);

impl Method<Sets<'_>> for Ordering {
    fn name(&self) -> &'static str {
        match self.0 {
            Warmth::Hot => "ordering",
            Warmth::Cool => "reordering",
        }
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let tuning = &outline.tuning;
        let density = (outline.connected().1 / tuning.dense_degree).min(1.0);
        let (role, share) = match self.0 {
            Warmth::Hot => (Role::Building, tuning.ordering_share * density.max(0.6)),
            Warmth::Cool if outline.requires_all() => (
                Role::Improving,
                improving_share(outline) * density * density,
            ),
            Warmth::Cool => return None,
        };
        let sweep = sweep_work(outline.nodes, outline.size - outline.nodes) as f64 * WORK_SECONDS;
        let plan = Plan {
            shortest: FEWEST_SWEEPS * sweep,
            ..Plan::new(
                role,
                share * effort * outline.endless_seconds(),
                endless_bytes(outline),
            )
        };
        let applies = outline.is_lasting
            && !outline.is_feedback_set
            && outline.bribed_nodes.is_none()
            && outline.deadline.is_none_or(|p| p > SHORT);
        // More effort gives a large graph the sweeps that it needs.
        (applies && (!outline.is_huge() || plan.seconds >= plan.shortest))
            .then(|| plan.in_tasks_of(tuning.ordering_sweeps * sweep))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (rules, tuning) = (task.space.rules, task.allowance.tuning);
        let run = match self.0 {
            Warmth::Hot => Run {
                temperature: geometric(tuning.ordering_cool, tuning.ordering_hot, task.place),
                alpha: (1.0, tuning.ordering_alpha),
                explores: true,
            },
            Warmth::Cool => Run {
                temperature: geometric(tuning.reordering_cool, tuning.reordering_hot, task.place),
                alpha: (tuning.reordering_alpha_first, tuning.reordering_alpha_last),
                explores: false,
            },
        };
        let known = task.start.map_or_else(
            || rules.model.uniform_set(false),
            |start| start.states.clone(),
        );
        if let Some(set) = run.from(rules, &known, task.allowance, &mut task.rng)? {
            offer_in_time(task, set)?;
        }
        Ok(())
    }
}
