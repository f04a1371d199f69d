//! Where few nodes are free, every set is tried, and the best is proven to be so.

use crate::control::{Control, Error};
use crate::model::objective::Rank;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

/// The most free nodes. Each one more doubles the time.
const MOST_FREE: usize = 16;

/// The most arcs that all replays may touch: about half a second.
const MOST_WORK: u64 = 60_000_000;

pub(super) struct Enumeration;

impl Method<Sets<'_>> for Enumeration {
    fn name(&self) -> &'static str {
        "enumeration"
    }

    fn plan(&self, outline: &Outline, _: f64) -> Option<Plan> {
        let work = (outline.free <= MOST_FREE).then(|| (outline.size as u64) << outline.free)?;
        (work <= MOST_WORK).then(|| {
            Plan::new(
                Role::Opening,
                work as f64 * WORK_SECONDS,
                32 * outline.nodes,
            )
        })
    }

    /// It gives up if the replays are long, and refuses a question that has no answer.
    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (model, free) = (
            task.space.rules.model,
            Vec::from_iter(task.space.rules.free_nodes()),
        );
        let (mut set, mut work) = (model.uniform_set(false), 0);
        let mut best: Option<(Rank, Vec<bool>)> = None;
        for code in 0..1u32 << free.len() {
            free.iter()
                .enumerate()
                .for_each(|(bit, &node)| set[node] = code >> bit & 1 == 1);
            let cost = model.units_of(&set);
            let is_best =
                |rank: Rank| rank.is_answer() && best.as_ref().is_none_or(|(best, _)| rank < *best);
            if !is_best(model.objective.rank(cost, 0)) {
                continue;
            }
            task.allowance.step(0.0)?;
            let replay = model.replay_within(&set, MOST_WORK - work).ok();
            let Some(replay) = replay
                .filter(|replay| work + replay.work + replay.counts.len() as u64 <= MOST_WORK)
            else {
                return Ok(());
            };
            work += replay.work + replay.counts.len() as u64;
            let rank = model.objective.rank(cost, model.targets() - replay.won);
            if is_best(rank) {
                best = Some((rank, set.clone()));
            }
        }
        let sets = 1u32 << free.len();
        let (_, set) = best.ok_or_else(|| {
            Error::Refused(format!(
                "the question has no answer: all {sets} sets were tried"
            ))
        })?;
        task.offer(&set);
        task.prove_optimal();
        Ok(())
    }
}
