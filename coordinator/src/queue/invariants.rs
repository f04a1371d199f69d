//! What must hold of a database after every transition.

use sqlx::Row;

use super::Queue;
use crate::error::Result;

/// Each promise, with a query for the jobs or sweeps that break it.
const INVARIANTS: &[(&str, &str)] = &[
    (
        "a queued job stands in a subqueue of each running sweep that needs it",
        "SELECT job FROM members JOIN jobs ON jobs.id = job JOIN sweeps ON sweeps.id = sweep
        WHERE jobs.state = 'queued' AND sweeps.state = 'running' AND NOT EXISTS (
            SELECT 1 FROM waiting WHERE waiting.lane = members.lane AND suspect IN (0, 1) AND waiting.job = members.job)",
    ),
    (
        "a job waits only in a subqueue of its own class",
        "SELECT job FROM waiting
        WHERE NOT EXISTS (SELECT 1 FROM members WHERE members.job = waiting.job AND members.lane = waiting.lane)",
    ),
    (
        "a sweep's member is a job, in a class of that sweep and of the job's method",
        "SELECT job FROM members WHERE NOT EXISTS (SELECT 1 FROM jobs, lanes WHERE jobs.id = job AND lanes.id = lane
            AND lanes.sweep = members.sweep AND lanes.kind = jobs.kind AND lanes.version = jobs.version)",
    ),
    (
        "a running job has a worker and a lease",
        "SELECT id FROM jobs WHERE state = 'running' AND (worker IS NULL OR leased IS NULL OR fence < 1)",
    ),
    ("a job has lost no more attempts than it had leases", "SELECT id FROM jobs WHERE attempts NOT BETWEEN 0 AND fence"),
    ("a failed job has its error", "SELECT id FROM jobs WHERE state = 'failed' AND (error IS NULL OR attempts < 1)"),
    (
        "a finished job has its time and no error",
        "SELECT id FROM jobs WHERE state = 'done' AND (seconds IS NULL OR finished IS NULL OR error IS NOT NULL)",
    ),
    (
        "only a finished job has details",
        "SELECT job FROM details WHERE NOT EXISTS (SELECT 1 FROM jobs WHERE id = job AND state = 'done')",
    ),
    (
        "only an unfinished job has a checkpoint, from a lease that it has had",
        "SELECT job FROM checkpoints WHERE NOT EXISTS (
            SELECT 1 FROM jobs WHERE id = job AND state <> 'done' AND saved_under BETWEEN 1 AND fence)",
    ),
    ("a sweep that is done was planned in full", "SELECT id FROM sweeps WHERE state = 'done' AND planned_at IS NULL"),
    (
        "every job of a sweep that is done has been leased and has ended",
        "SELECT job FROM members JOIN jobs ON jobs.id = job JOIN sweeps ON sweeps.id = sweep
        WHERE sweeps.state = 'done' AND (fence = 0 OR jobs.state = 'queued' OR jobs.state = 'running')",
    ),
];

impl Queue {
    /// Describes each invariant that is broken.
    pub async fn check(&self) -> Result<Vec<String>> {
        let mut broken = Vec::new();
        for (promise, offenders) in INVARIANTS {
            let offenders = self
                .sql
                .query(offenders)
                .fetch_all(&self.database.reader)
                .await?;
            if let Some(first) = offenders.first() {
                broken.push(format!(
                    "{promise}: broken {} times, first by {}",
                    offenders.len(),
                    first.get::<i64, _>(0)
                ));
            }
        }
        Ok(broken)
    }
}
