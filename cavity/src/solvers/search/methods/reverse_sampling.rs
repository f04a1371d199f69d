//! For a budget in the two submodular models: greedy on reverse-reachable sets, and a bound on what any set wins.

use crate::control::Error;
use crate::solvers::reverse::{self, MOST_ENTRIES};
use crate::solvers::search::uncertain::BOUND_CONFIDENCE;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

pub(super) struct ReverseSampling;

impl Method<Sets<'_>> for ReverseSampling {
    fn name(&self) -> &'static str {
        "reverse sampling"
    }

    /// It runs once, so that its bound has the confidence that is stated. Its error falls with the root of its time.
    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let seconds = outline.tuning.reverse_share * effort.sqrt() * outline.worlds_seconds();
        let bytes = 16 * MOST_ENTRIES.min((seconds * 4e7) as usize) + 80 * outline.nodes;
        (outline.is_submodular && outline.objective.budget().is_some())
            .then(|| Plan::new(Role::Opening, seconds, bytes))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (sets, allowance, mut rng) = (task.space, task.allowance, task.rng.clone());
        let model = sets.rules.model;
        if let (Some(budget), Some(jury), 1..) =
            (model.objective.budget(), &sets.jury, model.targets())
        {
            let offer = &mut |seeds: &[u32]| task.offer(&model.set_with(seeds));
            let most = reverse::solve(
                sets.rules,
                (budget, BOUND_CONFIDENCE),
                allowance,
                &mut rng,
                offer,
            )?;
            task.prove(((model.targets() as f64 - most) * jury.worlds() as f64) as i64);
        }
        Ok(())
    }
}
