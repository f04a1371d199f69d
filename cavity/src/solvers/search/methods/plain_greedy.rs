//! For a budget or a cover under monotone rules: the node that wins most for its cost, again and again.

use super::by_replay;
use crate::control::Error;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};
use crate::solvers::swaps::{greedy, worlds::Worlds};
use crate::worlds::wiring::Wiring;

pub(super) struct PlainGreedy;

impl Method<Sets<'_>> for PlainGreedy {
    fn name(&self) -> &'static str {
        "plain greedy"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let applies = match outline.is_sure {
            true => outline.is_monotone && !outline.requires_all(),
            false => outline.objective.budget().is_some() && !outline.is_submodular,
        };
        let seconds = outline.tuning.plain_greedy_share * effort * outline.worlds_seconds();
        applies.then(|| Plan::new(Role::Opening, seconds.max(0.02), outline.block_bytes()))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (sets, allowance) = (task.space, task.allowance);
        let wiring = Wiring::for_search(sets.rules)?;
        let mut worlds = Worlds::new(&wiring, task.outline.worlds_horizon());
        worlds.draw(1, &mut task.rng);
        let set = sets
            .rules
            .model
            .set_with(&greedy::grow(&mut worlds, allowance)?);
        by_replay::offer_tidied(task, by_replay::repair(sets, set, allowance))
    }
}
