//! For a feedback set: annealing an order of the other nodes. A hot run builds a new set, and a cool one refines the best.

use super::exchange::{endless_bytes, offer_in_time};
use crate::control::Error;
use crate::solvers::annealer::geometric;
use crate::solvers::feedback;
use crate::solvers::local::Warmth;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

pub(super) struct Insertion(pub Warmth);

impl Method<Sets<'_>> for Insertion {
    fn name(&self) -> &'static str {
        match self.0 {
            Warmth::Hot => "insertion",
            Warmth::Cool => "reinsertion",
        }
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let (role, share) = match self.0 {
            Warmth::Hot => (Role::Building, outline.tuning.insertion_share),
            Warmth::Cool => (Role::Improving, outline.tuning.reinsertion_share),
        };
        let seconds = outline.endless_seconds();
        let plan = Plan::new(role, share * effort * seconds, endless_bytes(outline));
        outline.is_feedback_set.then(|| plan.in_tasks_of(seconds))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (rules, allowance, tuning) = (task.space.rules, task.allowance, task.allowance.tuning);
        let Some(start) = task.start else {
            return Ok(());
        };
        // Where all arcs go both ways there is no order to find, and the set freezes later.
        let scale = if rules.model.influence.is_symmetric() {
            tuning.insertion_mutual
        } else {
            1.0
        };
        let first = match self.0 {
            Warmth::Hot => tuning.insertion_hot,
            Warmth::Cool => geometric(
                tuning.insertion_cool,
                tuning.insertion_hot,
                0.4 * task.place,
            ),
        };
        let (mut rng, mut best) = (task.rng.clone(), Vec::new());
        let temperatures = (scale * first, scale * tuning.insertion_frozen);
        feedback::anneal(
            rules,
            &start.states,
            temperatures,
            allowance,
            &mut rng,
            &mut |set| {
                best = set.to_vec();
                task.offer(set);
            },
        )?;
        offer_in_time(task, best)
    }
}
