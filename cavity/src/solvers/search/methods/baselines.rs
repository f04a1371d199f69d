//! The baselines that a user may set beside the result. They close the first cycle, so that none of them beats it.

use crate::control::Error;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::baselines::{Answer, Baseline, greedy_work};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Space, Task};

/// With more nodes and arcs they would take longer than a search below the default effort, and are left out of it.
const SMALL: usize = 20_000;

/// The work of the rankings, for each node and arc.
const RANKING_WORK: u64 = 100;

pub(super) struct Baselines;

impl Method<Sets<'_>> for Baselines {
    fn name(&self) -> &'static str {
        "baselines"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let work =
            greedy_work(outline.size, outline.requires_all()) + RANKING_WORK * outline.size as u64;
        let seconds = work as f64 * WORK_SECONDS;
        let plan = Plan::new(
            Role::Closing,
            seconds,
            outline.block_bytes() + 64 * outline.nodes,
        );
        (effort >= 1.0 || outline.size <= SMALL).then_some(Plan {
            shortest: seconds,
            ..plan
        })
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (sets, best) = (task.space, task.start.map(|start| start.score.rank));
        let best = best.filter(|best| best.is_answer());
        let units = best.map_or(i64::MAX, |best| sets.chosen + best.cost);
        let baselines = Baseline::all(task.outline.protects);
        for (done, baseline) in (0..).zip(baselines.clone()) {
            // They count no work here, so each stands for an equal part.
            task.allowance
                .spend(done * task.allowance.work / baselines.len() as u64)?;
            let set = match baseline.answer_below(
                units,
                sets.asked,
                sets.request.settings.seed,
                &task.allowance,
            ) {
                Ok(Some(Answer { set, .. })) => sets
                    .reduction
                    .map(|reduction| reduction.project(&set))
                    .unwrap_or(set),
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Ok(None) | Err(_) => continue,
            };
            let score = sets.judge(&set);
            if score.is_some_and(|score| best.is_none_or(|best| score.rank < best)) {
                task.offer(&set);
            }
        }
        Ok(())
    }
}
