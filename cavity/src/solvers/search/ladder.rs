//! A long deadline, or none, by continuation: the set for one deadline starts the search for the next.
//!
//! The climb starts from the very set that the longest short deadline gets. The rungs are the same for
//! every question on a graph, and the climb only ends earlier or later. So a longer deadline does no worse,
//! but for a few nodes that its last pruning may miss.

use super::pace::{MOST_CELLS, MOST_MARGINS, SHORT, Size};
use super::passing::Messages;
use super::task::{Found, Task};
use super::{by_replay, direct};
use crate::control::{Control, Error, Stage};
use crate::solvers::lasting;
use crate::solvers::local::cascade::Horizon;
use crate::solvers::local::{completed, improve};

/// The deadlines that are searched. Closer rungs fit more deadlines, and each gets less time.
const RUNGS: [usize; 7] = [8, 10, 14, 20, 30, 50, 100];

/// The work of all rungs, over that of the first search. They get less where messages have had their
/// time too. More would pass a minute.
const LOCAL_SHARE: f64 = 1.5;
const SHARE_WITH_MESSAGES: f64 = 0.7;

/// The same for a cover or a budget where +1 lasts, and the share of a search with no deadline that
/// follows the top rung there.
const LASTING_SHARE: f64 = 0.5;
const ENDLESS_SHARE: f64 = 0.7;

/// On more nodes than this a rung's margins leave the caches, and its work takes longer. So it gets less,
/// down to the second number's share.
const CACHED: (f64, f64) = (6000.0, 0.35);

/// The longest deadline whose margins are worth holding on this graph.
pub(super) fn top(task: &Task) -> usize {
    let fits = |&&steps: &&usize| {
        steps * task.rules.nodes() <= MOST_CELLS && steps * task.rules.size() <= MOST_MARGINS
    };
    RUNGS.iter().rfind(fits).copied().unwrap_or(SHORT)
}

/// Unless `goal_lasts`, each rung asks for the goal at its last two steps, and a replay has the last word.
pub(super) fn climb(task: &Task, goal_lasts: bool, control: &dyn Control) -> Result<Found, Error> {
    let (rules, model) = (task.rules, task.rules.model);
    let stage = |from, to| Stage {
        whole: control,
        from,
        to,
    };
    let horizon = |steps| Horizon {
        steps,
        twice: !goal_lasts,
    };
    let (deadline, top) = (model.deadline().unwrap_or(usize::MAX), top(task));
    let work = Size::of(rules).work(SHORT, task.effort);
    let is_local =
        !goal_lasts || Messages::plan(task, SHORT).is_none_or(|messages| messages.are_cheap());
    let rungs = match is_local {
        _ if rules.lasting => LASTING_SHARE,
        true => LOCAL_SHARE,
        false => SHARE_WITH_MESSAGES,
    };
    let pace = (CACHED.0 / rules.nodes() as f64)
        .sqrt()
        .clamp(CACHED.1, 1.0);
    let whole = task.allowance(work).share(rungs * pace, 0).keeping_shape();
    let each = 1.0 / (RUNGS.len() + 1) as f64;

    let mut found = direct::search(task, horizon(SHORT), &stage(0.0, 0.5))?;
    let mut set = found.set.clone();
    let settled = |set: &[bool]| {
        if rules.monotone {
            by_replay::repair(task, set.to_vec())
        } else {
            set.to_vec()
        }
    };
    found.set = settled(&set);
    for (index, steps) in RUNGS
        .into_iter()
        .enumerate()
        .filter(|&(_, steps)| steps <= deadline.min(top))
    {
        if task.is_optimal(&found.set) {
            return Ok(found);
        }
        let from = 0.5 + 0.5 * each * index as f64;
        let allowance = whole.share(each, steps as u64);
        let rung = improve(
            rules,
            horizon(steps),
            Some(set),
            allowance,
            &stage(from, from + 0.5 * each),
        )?;
        set = rung.set;
        found.set = task.better(found.set, settled(&set));
    }

    let (last, ending) = (whole.share(each, 0), stage(1.0 - 0.5 * each, 1.0));
    let set = found.set.clone();
    let set = if deadline <= top {
        completed(
            rules,
            Horizon::at(deadline),
            set,
            last.work,
            last.seed,
            &ending,
        )?
        .set
    } else if rules.lasting {
        let allowance = task
            .allowance(Size::of(rules).endless_work(task.effort))
            .share(ENDLESS_SHARE, 0);
        lasting::improve_quota(rules, set, allowance, &ending)?
    } else {
        by_replay::improve(task, set, last, &ending)?
    };
    found.set = task.better(found.set, set);
    Ok(found)
}
