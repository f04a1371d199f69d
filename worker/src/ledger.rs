//! What a worker has in hand: its leases, its free cores and memory, and the reports that it has yet to deliver.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use prost::Message;
use takeover_proto::{CHUNK, v1};
use takeover_shared::Switch;
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until};

use crate::resources::Resources;

/// With this many reports undelivered, the worker takes no more jobs.
const BACKLOG: usize = 8192;

/// A bundle with what it was given.
pub(crate) struct Task {
    pub bundle: v1::Bundle,
    pub threads: usize,
    /// One for each of the bundle's jobs.
    pub switches: Vec<Arc<Switch>>,
}

/// A lease in hand.
struct Held {
    switch: Arc<Switch>,
    threads: usize,
    /// How many of the switch's changes the coordinator has been sent.
    saved: u64,
}

struct State {
    free: Resources,
    suspects: usize,
    held: HashMap<v1::LeaseId, Held>,
    reports: VecDeque<v1::Report>,
    /// How many of those are errors.
    errors: usize,
    /// When the last lease ended, or the worker started.
    last_busy: Instant,
}

/// A watch channel is a lock whose changes can be waited for.
pub(crate) struct Ledger {
    state: watch::Sender<State>,
    whole: Resources,
}

impl Ledger {
    pub fn new(whole: Resources) -> Self {
        let state = State {
            free: whole,
            suspects: 0,
            held: HashMap::new(),
            reports: VecDeque::new(),
            errors: 0,
            last_busy: Instant::now(),
        };
        Self {
            state: watch::Sender::new(state),
            whole,
        }
    }

    async fn when<T>(&self, ready: impl Fn(&State) -> bool, read: impl FnOnce(&State) -> T) -> T {
        read(
            &self
                .state
                .subscribe()
                .wait_for(ready)
                .await
                .expect("the ledger holds the sender"),
        )
    }

    /// Waits for a free core, and says what may be leased. A worker that fails fast would run through the queue, so it
    /// asks for nothing before the coordinator knows of its errors.
    pub async fn room(&self) -> v1::LeaseRequest {
        let request = |state: &State| v1::LeaseRequest {
            worker: None,
            free_cores: state.free.cores as u32,
            free_bytes: state.free.bytes,
            takes_suspect: state.suspects == 0,
            // The request goes stale when a running job ends.
            wait_seconds: if state.free == self.whole { 15.0 } else { 0.5 },
        };
        self.when(
            |state| state.free.cores > 0 && state.errors == 0 && state.reports.len() < BACKLOG,
            request,
        )
        .await
    }

    /// Gives each bundle the cores that it must have, and shares the cores that are left among those that can use more.
    pub fn accept(&self, bundles: Vec<v1::Bundle>) -> Vec<Task> {
        let mut tasks = Vec::new();
        self.state.send_modify(|state| {
            let range = |bundle: &v1::Bundle| {
                (
                    bundle.least_threads.max(1) as usize,
                    bundle.threads as usize,
                )
            };
            let threads = share(state.free.cores, bundles.iter().map(range).collect());
            for (bundle, threads) in bundles.into_iter().zip(threads) {
                state.free.cores = state.free.cores.saturating_sub(threads);
                state.free.bytes = state.free.bytes.saturating_sub(bundle.bytes);
                state.suspects += usize::from(bundle.suspect);
                let hold = |job: &v1::LeasedJob| {
                    let entry = state.held.entry(job.lease.unwrap_or_default());
                    let new = Held {
                        switch: Arc::default(),
                        threads,
                        saved: 0,
                    };
                    entry.or_insert(new).switch.clone()
                };
                tasks.push(Task {
                    switches: bundle.jobs.iter().map(hold).collect(),
                    bundle,
                    threads,
                });
            }
        });
        tasks
    }

    pub fn file(&self, reports: Vec<v1::Report>) {
        self.state.send_modify(|state| {
            state.errors += reports.iter().filter(|report| is_error(report)).count();
            state.reports.extend(reports);
        });
    }

    pub fn free(&self, task: &Task) {
        self.state.send_modify(|state| {
            state.free.cores += task.threads;
            state.free.bytes += task.bundle.bytes;
            state.suspects -= usize::from(task.bundle.suspect);
        });
    }

    pub async fn has_reports(&self) {
        self.when(|state| !state.reports.is_empty(), |_| ()).await;
    }

    /// The oldest reports, up to about one chunk.
    pub fn next_reports(&self) -> Option<v1::ReportRequest> {
        let mut bytes = 0;
        let fits = |report: &&v1::Report| {
            let room = bytes < CHUNK;
            bytes += report.encoded_len();
            room
        };
        let reports: Vec<_> = self
            .state
            .borrow()
            .reports
            .iter()
            .take_while(fits)
            .cloned()
            .collect();
        (!reports.is_empty()).then_some(v1::ReportRequest { reports })
    }

    /// Forgets the oldest `count` reports, and their leases.
    pub fn acknowledged(&self, count: usize) {
        self.state.send_modify(|state| {
            for report in state.reports.drain(..count) {
                state.errors -= usize::from(is_error(&report));
                state.held.remove(&report.lease.unwrap_or_default());
            }
            state.last_busy = Instant::now();
        });
    }

    pub fn held(&self) -> Vec<v1::Held> {
        let state = self.state.borrow();
        state
            .held
            .iter()
            .map(|(&lease, held)| v1::Held {
                lease: Some(lease),
                done: held.switch.done(),
                threads: held.threads as u32,
            })
            .collect()
    }

    /// The leases whose checkpoints have changed since they were [`saved`](Self::saved).
    pub fn unsaved(&self) -> Vec<(v1::LeaseId, Arc<Switch>)> {
        let state = self.state.borrow();
        let changed = state
            .held
            .iter()
            .filter(|(_, held)| held.switch.changes() > held.saved);
        changed
            .map(|(&lease, held)| (lease, held.switch.clone()))
            .collect()
    }

    pub fn saved(&self, lease: v1::LeaseId, changes: u64) {
        self.state.send_modify(|state| {
            if let Some(held) = state.held.get_mut(&lease) {
                held.saved = held.saved.max(changes);
            }
        });
    }

    pub fn stop(&self, leases: &[v1::LeaseId]) {
        let state = self.state.borrow();
        leases
            .iter()
            .filter_map(|lease| state.held.get(lease))
            .for_each(|held| held.switch.stop());
    }

    /// Returns whether there was anything to stop.
    pub fn stop_all(&self) -> bool {
        let state = self.state.borrow();
        state.held.values().for_each(|held| held.switch.stop());
        !state.held.is_empty()
    }

    /// Resolves when the worker has held no lease for `patience`; without one, never.
    pub async fn idle_for(&self, patience: Option<Duration>) {
        let Some(patience) = patience else {
            return std::future::pending().await;
        };
        loop {
            let since = self
                .when(|state| state.held.is_empty(), |state| state.last_busy)
                .await;
            if since.elapsed() >= patience {
                return;
            }
            sleep_until(since + patience.min(since.elapsed() + Duration::from_secs(3600))).await;
        }
    }
}

fn is_error(report: &v1::Report) -> bool {
    matches!(report.end, Some(v1::report::End::Error(_)))
}

/// Threads for jobs that each need at least, and can use at most, so many: the least for all, then one more in turn
/// while `cores` last.
fn share(cores: usize, ranges: Vec<(usize, usize)>) -> Vec<usize> {
    let (mut threads, useful): (Vec<_>, Vec<_>) = ranges.into_iter().unzip();
    for _ in threads.iter().sum()..cores {
        let hungry = threads
            .iter_mut()
            .zip(&useful)
            .filter(|(has, useful)| **has < **useful)
            .min_by_key(|(has, _)| **has);
        let Some((has, _)) = hungry else { break };
        *has += 1;
    }
    threads
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn idle_cores_go_to_the_jobs_that_can_use_them() {
        assert_eq!(share(4, vec![(1, 64); 4]), [1, 1, 1, 1]);
        assert_eq!(share(8, vec![(1, 64)]), [8]);
        assert_eq!(
            share(8, vec![(1, 1), (1, 64), (1, 64), (1, 2)]),
            [1, 3, 2, 2]
        );
        assert_eq!(share(8, vec![(1, 1), (1, 2)]), [1, 2]);
        assert_eq!(share(8, vec![(1, 64), (6, 64)]), [2, 6]);
    }
}
