//! With incentives, where +1 lasts and there is no deadline: annealing the order in which the nodes turn.

use rand::RngExt;

use super::exchange::endless_bytes;
use crate::control::Error;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::annealer::geometric;
use crate::solvers::lasting::{self, bribing};
use crate::solvers::local::Warmth;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

pub(super) struct Bribing(pub Warmth);

impl Method<Sets<'_>> for Bribing {
    fn name(&self) -> &'static str {
        match self.0 {
            Warmth::Hot => "bribing",
            Warmth::Cool => "rebribing",
        }
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let role = if self.0 == Warmth::Hot {
            Role::Building
        } else {
            Role::Improving
        };
        let seconds = outline.tuning.bribing_share * effort * outline.endless_seconds();
        let run = outline.tuning.bribing_passes * outline.size as f64 * WORK_SECONDS;
        (outline.has_bribes)
            .then(|| Plan::new(role, seconds, endless_bytes(outline)).in_tasks_of(run))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (sets, allowance, tuning) = (task.space, task.allowance, task.allowance.tuning);
        let Some(start) = task.start else {
            return Ok(());
        };
        let runs = (allowance.work as f64 / (tuning.bribing_passes * task.outline.size as f64))
            .max(1.0) as u64;
        for _ in 0..runs {
            let first = match self.0 {
                Warmth::Hot => tuning.bribing_hot,
                Warmth::Cool => geometric(
                    tuning.bribing_frozen,
                    tuning.bribing_hot,
                    task.rng.random_range(0.5..1.0),
                ),
            };
            let (models, part) = (
                (sets.asked, sets.rules),
                allowance.part(allowance.work / runs),
            );
            let set = bribing::anneal(
                models,
                &start.states,
                (first, tuning.bribing_frozen),
                part,
                &mut task.rng,
            )?;
            let tidying = allowance.part(task.outline.tidying_work(1));
            let set = lasting::complete(sets.rules, set, tidying, &mut task.rng)?;
            task.offer(&set);
        }
        Ok(())
    }
}
