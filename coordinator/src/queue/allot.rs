//! Which jobs a worker gets.

use super::records::{Demand, Subqueue};

impl Demand {
    /// The fewest of the free cores on which a job of `subqueue` ends in the worker's time, or ends a round.
    fn threads_for(&self, subqueue: &Subqueue) -> Option<usize> {
        let useful = self.cores.min(subqueue.needs.threads as usize);
        (1..=useful).find(|&threads| subqueue.seconds_on(threads) <= self.seconds_left)
    }

    fn fits(&self, subqueue: &Subqueue) -> bool {
        subqueue.needs.bytes <= self.bytes
            && (self.takes_suspect || !subqueue.suspect)
            && self.worker.serves(subqueue.sweep, subqueue.of_a_run)
            && self.threads_for(subqueue).is_some()
            && self.worker.knows(&subqueue.needs)
    }

    /// A worker with a time limit starts its longest jobs while it can, after suspects and very short jobs.
    fn rank(&self, subqueue: &Subqueue) -> i64 {
        if self.seconds_left.is_infinite() || subqueue.suspect || subqueue.bundle() > 1 {
            i64::MIN
        } else {
            -(subqueue.core_seconds() as i64)
        }
    }

    /// Counts one bundle from `subqueue` as granted, and returns the threads that it must have.
    pub(super) fn take(&mut self, subqueue: &Subqueue) -> usize {
        let threads = self.threads_for(subqueue).expect("it was allotted");
        self.cores -= threads;
        self.bytes -= subqueue.needs.bytes;
        self.takes_suspect &= !subqueue.suspect;
        threads
    }
}

/// For each subqueue, the demands that get a bundle from it, as if no subqueue could run out.
///
/// A sweep is served only when nothing of a higher priority fits. Those of one priority take turns, core by core, so
/// a small one never waits for a large one to end. `subqueues` is sorted by priority and sweep, and within a sweep the
/// first of the lowest rank that fits is taken.
pub(super) fn allot(
    demands: &[Demand],
    subqueues: &[Subqueue],
    turn: &mut usize,
) -> Vec<Vec<usize>> {
    let numbered: Vec<_> = subqueues.iter().enumerate().collect();
    let mut left = demands.to_vec();
    let mut claims = vec![Vec::new(); subqueues.len()];
    for peers in numbered.chunk_by(|(_, one), (_, next)| one.priority == next.priority) {
        let sweeps: Vec<_> = peers
            .chunk_by(|(_, one), (_, next)| one.sweep == next.sweep)
            .collect();
        for (claimant, demand) in left.iter_mut().enumerate() {
            loop {
                let first_fit = |sweep: usize| {
                    let fitting = sweeps[sweep].iter().filter(|(_, next)| demand.fits(next));
                    Some((sweep, *fitting.min_by_key(|(_, next)| demand.rank(next))?))
                };
                let mut in_turn = (0..sweeps.len()).map(|ahead| (*turn + ahead) % sweeps.len());
                let Some((sweep, (index, subqueue))) = in_turn.find_map(first_fit) else {
                    break;
                };
                demand.take(subqueue);
                claims[index].push(claimant);
                *turn = sweep + 1;
            }
        }
    }
    claims
}
