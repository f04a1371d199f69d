//! What a job asks of a worker.

use takeover_cavity::Cost;

/// A job's [`Cost`], and what else decides whether a worker has time for it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Workload {
    /// Peak memory.
    pub bytes: u64,
    /// Seconds on one core, roughly.
    pub work: f64,
    /// The most threads that it can use well.
    pub threads: usize,
    /// If it goes on from a checkpoint after a stop: the most seconds on one core from one checkpoint to the next.
    pub longest_round: Option<f64>,
    /// Whether it runs for a given time, which more threads do not shorten.
    pub is_timed: bool,
}

impl From<Cost> for Workload {
    fn from(cost: Cost) -> Self {
        Self {
            bytes: cost.bytes,
            work: cost.work,
            threads: cost.threads,
            longest_round: None,
            is_timed: false,
        }
    }
}
