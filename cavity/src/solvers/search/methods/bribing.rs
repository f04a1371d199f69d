//! With incentives, where +1 lasts and there is no deadline: many short runs, each of which anneals the order in which
//! the nodes turn and then exchanges seeds. A slow run would always find the commonest way to set off the cascade, which
//! is seldom the cheapest.

use rand::RngExt;

use super::exchange::endless_bytes;
use crate::control::Error;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::annealer::geometric;
use crate::solvers::lasting::{self, bribing};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

const MOST_SECONDS: f64 = 20.0;

pub(super) struct Bribing;

impl Method<Sets<'_>> for Bribing {
    fn name(&self) -> &'static str {
        "bribing"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        // A small question is cheap to get right, and a large one takes as long as without incentives.
        let usual = outline.endless_seconds();
        let seconds = effort * (outline.tuning.bribing_share * usual).min(usual.max(MOST_SECONDS));
        let run = outline.tuning.bribing_passes * outline.size as f64 * WORK_SECONDS;
        (outline.bribed_nodes.is_some())
            .then(|| Plan::new(Role::Building, seconds, endless_bytes(outline)).in_tasks_of(run))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (sets, allowance, tuning) = (task.space, task.allowance, task.allowance.tuning);
        let Some(start) = task.start else {
            return Ok(());
        };
        let runs =
            (allowance.work as f64 / (tuning.bribing_passes * task.outline.size as f64)).max(1.0);
        for _ in 0..runs as u64 {
            let (run, rng) = (allowance.share(1.0 / runs.floor()), &mut task.rng);
            let cooling =
                run.share(tuning.bribing_order * f64::from(geometric(0.1, 1.0, rng.random())));
            let temperatures = (tuning.bribing_hot, tuning.bribing_frozen);
            let set = bribing::anneal(
                (sets.asked, sets.rules),
                &start.states,
                temperatures,
                cooling,
                rng,
            )?;
            let set =
                lasting::complete(sets.rules, set, run.part(task.outline.tidying_work(1)), rng)?;
            let set = lasting::exchange_and_prune(sets.rules, set, run.rest(), rng)?;
            task.offer(&set);
        }
        Ok(())
    }
}
