//! Why a sweep's jobs wait, and what would run them.

use takeover_proto::v1::{JobClass, SweepStatus, WorkerStatus};
use takeover_shared::{Bytes, allocation_seconds, span};

use crate::queue::{Subqueue, Worker};

/// Any allocation is longer than this, so a shorter job is not worth a word while no worker is there.
const SHORT_SECONDS: f64 = 60.0;

/// While no worker is there, a length is also given for an allocation of this size.
const USUAL_CORES: usize = 16;

/// A worker that is alive.
pub(crate) struct Live {
    pub worker: Worker,
    pub status: WorkerStatus,
}

/// Fills in the reasons, and the classes of jobs that wait for a cluster's workers.
pub(crate) fn explain(
    sweep: &mut SweepStatus,
    of_a_run: bool,
    subqueues: &[Subqueue],
    workers: &[Live],
) {
    let serves = |live: &&Live| live.worker.serves(sweep.id, of_a_run);
    let workers: Vec<_> = workers.iter().filter(serves).collect();
    let mut own: Vec<_> = subqueues
        .iter()
        .filter(|one| one.sweep == sweep.id)
        .collect();
    own.sort_by(|one, other| other.core_seconds().total_cmp(&one.core_seconds()));
    if !of_a_run {
        sweep.backlog.extend(own.iter().map(|subqueue| JobClass {
            kind: subqueue.needs.kind.to_string(),
            bytes: subqueue.needs.bytes as u64,
            threads: subqueue.shortening_threads() as u32,
            core_seconds: subqueue.core_seconds(),
        }));
    }
    if workers.is_empty() {
        if sweep.queued + sweep.running > 0 && !of_a_run {
            let advice = "start one with `takeover worker` or `takeover launch`";
            sweep
                .waiting
                .push(format!("no worker is connected; {advice}"));
            let longest = own.first().filter(|one| one.core_seconds() > SHORT_SECONDS);
            let longest = longest.map(|subqueue| length(subqueue, USUAL_CORES));
            sweep.waiting.extend(longest);
        }
        return;
    }

    let is_outranked = subqueues
        .iter()
        .any(|other| other.priority > sweep.priority.into());
    let mut has_told_length = false;
    for subqueue in own {
        let reason = match obstacle(subqueue, &workers) {
            // The longest comes first, and an allocation for it does for the rest.
            Some(Obstacle::Time(_)) if has_told_length => continue,
            Some(Obstacle::Time(reason)) => {
                has_told_length = true;
                reason
            }
            Some(Obstacle::Other(reason)) => reason,
            None if sweep.running > 0 => continue,
            None if is_outranked => "sweeps of a higher priority go first".into(),
            None => "its turn comes when a worker has a free core and enough memory".into(),
        };
        if !sweep.waiting.contains(&reason) {
            sweep.waiting.push(reason);
        }
    }
}

enum Obstacle {
    Time(String),
    Other(String),
}

/// What keeps every one of the workers from these jobs, even when it is idle.
fn obstacle(subqueue: &Subqueue, workers: &[&Live]) -> Option<Obstacle> {
    let needs = &subqueue.needs;
    let kind = &needs.kind;
    let workers = workers.iter().map(|live| &live.worker);
    let able = workers.filter(|worker| worker.knows(needs));
    let Some(largest) = able.clone().map(|worker| worker.bytes).max() else {
        return Some(Obstacle::Other(format!(
            "no worker has version {} of {kind}; start one of the coordinator's version",
            needs.version
        )));
    };
    if largest < needs.bytes {
        return Some(Obstacle::Other(format!(
            "{kind} jobs need {} of memory, and the largest worker has {}; start a larger one",
            Bytes(needs.bytes as u64),
            Bytes(largest as u64)
        )));
    }
    let (mut most_cores, mut most_time) = (1, 0f64);
    for worker in able.filter(|worker| worker.bytes >= needs.bytes) {
        let (threads, left) = (
            worker.cores.min(needs.threads) as usize,
            worker.seconds_left?,
        );
        if subqueue.seconds_on(threads) <= left {
            return None;
        }
        (most_cores, most_time) = (most_cores.max(threads), most_time.max(left));
    }
    Some(Obstacle::Time(format!(
        "{}, and no worker has more than {} left; launch one with a longer --time-limit",
        length(subqueue, most_cores),
        span(most_time)
    )))
}

fn length(subqueue: &Subqueue, cores: usize) -> String {
    let on = |threads| span(allocation_seconds(subqueue.core_seconds(), threads));
    let kind = &subqueue.needs.kind;
    let on_more = match cores.min(subqueue.shortening_threads()) {
        ..=1 => String::new(),
        threads => format!(" on one core or {} on {threads}", on(threads)),
    };
    format!(
        "its longest {kind} jobs need an allocation of {}{on_more}",
        on(1)
    )
}
