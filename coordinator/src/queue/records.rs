//! What the transitions take and give.

use std::collections::HashMap;
use std::sync::Arc;

use sqlx::Row;
use takeover_shared::{Bytes, KINDS, Key, Workload, speedup};

/// About how many seconds of short jobs a core takes in one lease, and the most jobs that this may be.
const BUNDLE_SECONDS: f64 = 0.1;
const LARGEST_BUNDLE: i64 = 512;

/// How finely lengths are rounded up. More fill allocations better, and give each lease more classes to look at.
const LENGTHS_PER_DOUBLING: f64 = 4.0;

/// A job with the fencing number of one lease on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LeaseId {
    pub job: i64,
    pub fence: i64,
}

impl LeaseId {
    /// From a row that starts with the job and the fence.
    pub(super) fn of(row: &sqlx::any::AnyRow) -> Self {
        Self {
            job: row.get(0),
            fence: row.get(1),
        }
    }
}

/// What a job needs of a worker, rounded so that a sweep has few different needs.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Needs {
    pub kind: Arc<str>,
    pub version: i64,
    pub bytes: i64,
    pub threads: i64,
    /// How many such jobs one core takes at a time.
    pub bundle: i64,
    /// The estimated time on one core that it needs in one piece, or 0 if that is under a second.
    pub core_seconds: i64,
    /// Whether it goes on from checkpoints. That piece is then its longest round, and else all of it.
    pub resumes: bool,
    /// Whether it runs for a given time, which more threads do not shorten.
    pub is_timed: bool,
}

impl Needs {
    pub fn new(kind: &str, version: u32, cost: impl Into<Workload>) -> Self {
        let cost = cost.into();
        let bundle = ((BUNDLE_SECONDS / cost.work) as i64).clamp(1, LARGEST_BUNDLE);
        Self {
            kind: kind.into(),
            version: version.into(),
            bytes: Bytes(cost.bytes).reserved().0 as i64,
            threads: cost.threads.clamp(1, 1024).next_power_of_two() as i64,
            bundle: 1 << bundle.ilog2(),
            core_seconds: match cost.longest_round.unwrap_or(cost.work) {
                ..1.0 => 0,
                work => ((work.log2() * LENGTHS_PER_DOUBLING).ceil() / LENGTHS_PER_DOUBLING)
                    .exp2()
                    .ceil() as i64,
            },
            resumes: cost.longest_round.is_some(),
            is_timed: cost.is_timed,
        }
    }
}

/// A job on its way into the queue.
#[derive(Debug, Clone)]
pub(crate) struct NewJob {
    pub key: Key,
    pub parameters: String,
    pub work: f64,
    pub needs: Needs,
}

/// A worker as it describes itself.
#[derive(Debug, Clone, Default)]
pub(crate) struct Worker {
    pub id: String,
    pub name: String,
    pub cores: i64,
    pub bytes: i64,
    pub methods: HashMap<String, u32>,
    /// The only sweep that it works for, if it is choosy.
    pub sweep: Option<i64>,
    /// Until its time limit, if it has one.
    pub seconds_left: Option<f64>,
}

impl Worker {
    /// The sweep of a run is served only by the worker that names it.
    pub fn serves(&self, sweep: i64, of_a_run: bool) -> bool {
        self.sweep.map_or(!of_a_run, |own| own == sweep)
    }

    /// The kinds of this build that the worker has in another version, or not at all.
    pub fn outdated(&self) -> Vec<String> {
        let differing = KINDS
            .iter()
            .filter(|kind| self.methods.get(kind.name) != Some(&kind.version));
        differing.map(|kind| kind.name.to_owned()).collect()
    }

    pub fn knows(&self, needs: &Needs) -> bool {
        self.methods
            .get(&*needs.kind)
            .is_some_and(|&version| i64::from(version) == needs.version)
    }
}

/// A heartbeat.
#[derive(Debug, Clone)]
pub(crate) struct Heartbeat {
    pub worker: Worker,
    pub held: Vec<LeaseId>,
    /// Of those that have started.
    pub progress: Vec<Progress>,
}

/// How far a running job has come.
#[derive(Debug, Clone)]
pub(crate) struct Progress {
    pub lease: LeaseId,
    pub done: f32,
    pub threads: u32,
}

/// A worker's request for jobs.
#[derive(Debug, Clone)]
pub(crate) struct Demand {
    pub worker: Arc<Worker>,
    pub cores: usize,
    pub bytes: i64,
    pub takes_suspect: bool,
    /// The time in which a job must end. It may be infinite.
    pub seconds_left: f64,
}

/// Jobs for one core, each with its parameters.
#[derive(Debug, Clone)]
pub(crate) struct Bundle {
    pub needs: Needs,
    pub suspect: bool,
    /// The fewest on which it ends in time.
    pub threads: usize,
    pub jobs: Vec<(LeaseId, String)>,
}

/// How a worker ends a lease.
#[derive(Debug, Clone)]
pub(crate) enum Ending {
    /// `key` is the hash of the parameters that the result was checked against.
    Done {
        job: i64,
        key: Key,
        summary: String,
        detail: Option<String>,
        seconds: f64,
    },
    Failed(LeaseId, String),
    Released(LeaseId),
}

/// The queued jobs of one class: either its suspects or its others.
#[derive(Debug, Clone)]
pub(crate) struct Subqueue {
    pub sweep: i64,
    pub priority: i64,
    /// Whether the sweep is that of a `takeover run`.
    pub of_a_run: bool,
    pub class: i64,
    pub suspect: bool,
    pub needs: Needs,
    /// Its `core_seconds`, as far as the jobs that were handed back have shown them.
    pub measured: f64,
}

impl Subqueue {
    /// How long one of its jobs, or the longest round of one that resumes, is expected to take on one core.
    pub fn core_seconds(&self) -> f64 {
        self.measured.max(self.needs.core_seconds as f64)
    }

    /// The most threads that shorten that time.
    pub fn shortening_threads(&self) -> usize {
        if self.needs.is_timed {
            1
        } else {
            self.needs.threads as usize
        }
    }

    /// The same time where so many `cores` are free.
    pub fn seconds_on(&self, cores: usize) -> f64 {
        self.core_seconds() / speedup(cores.min(self.shortening_threads()))
    }

    pub(super) fn bundle(&self) -> usize {
        if self.suspect {
            1
        } else {
            self.needs.bundle as usize
        }
    }
}
