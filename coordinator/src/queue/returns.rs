//! How a running job goes back to the queue.

use std::collections::{HashMap, HashSet};

use sqlx::{AnyConnection, Row};
use takeover_shared::speedup;

use super::{LeaseId, Queue, SUSPECT_AFTER};
use crate::error::Result;

/// A job that is handed back before this share is done may have spent most of its time on setting up, so its length is
/// extrapolated no further than from here.
const TELLING_PROGRESS: f64 = 0.1;

/// A round that is cut short is taken to be this much longer than it ran. With less, it would be cut short in one
/// allocation after another; with more, a round that fits would wait for a longer allocation than it needs.
const CUT_SHORT: f64 = 1.25;

/// A running job on its way back to the queue.
pub(super) struct Return(pub LeaseId, pub Cause);

pub(super) enum Cause {
    /// No worker is known to be running it.
    Unclaimed,
    /// Its worker was stopped, or told to stop it.
    HandedBack,
    /// It loses an attempt, with this error.
    Failed(String),
    /// It loses an attempt too, but this worker may still be running it, and may take it up again.
    Silent { error: String, worker: String },
}

impl Cause {
    fn error(&self) -> Option<&str> {
        match self {
            Self::Failed(error) | Self::Silent { error, .. } => Some(error),
            Self::Unclaimed | Self::HandedBack => None,
        }
    }

    fn silent_worker(&self) -> Option<&str> {
        match self {
            Self::Silent { worker, .. } => Some(worker),
            _ => None,
        }
    }
}

/// An attempt that a job has lost.
pub(super) struct Loss {
    kind: String,
    parameters: String,
    attempt: i64,
    is_last: bool,
    error: String,
}

impl Loss {
    /// For after the commit.
    pub fn log(&self) {
        let (kind, parameters, attempt) = (&self.kind, &self.parameters, self.attempt);
        let fate = if self.is_last { " for good" } else { "" };
        tracing::warn!(kind, %parameters, attempt, "job failed{fate}: {}", self.error);
    }
}

impl Queue {
    /// Takes back those of the jobs that still run under these leases.
    pub(super) async fn requeue(
        &self,
        connection: &mut AnyConnection,
        returns: &[Return],
    ) -> Result<Vec<Loss>> {
        if returns.is_empty() {
            return Ok(Vec::new());
        }
        self.measure(connection, returns).await?;
        let columns =
            "job BIGINT, held BIGINT, cost BIGINT, handed BIGINT, cause TEXT, silent TEXT";
        let rows = returns.iter().map(|Return(lease, cause)| {
            (
                lease.job,
                lease.fence,
                i64::from(cause.error().is_some()),
                i64::from(matches!(cause, Cause::HandedBack)),
                cause.error(),
                cause.silent_worker(),
            )
        });
        // `|| ''` keeps the planner from starting at the index of running jobs. A worker that dies after it has
        // ended a round of a job does not fail that job, however few attempts there are.
        let stop = "UPDATE jobs SET attempts = attempts + cost, handbacks = handbacks + handed,
                error = COALESCE(cause, error), worker = silent,
                state = CASE WHEN cost > 0 AND attempts + cost >= $2 AND (silent IS NULL OR NOT EXISTS (
                    SELECT 1 FROM checkpoints WHERE checkpoints.job = jobs.id AND round_under = held
                )) THEN 'failed' ELSE 'queued' END
            FROM batch WHERE id = job AND fence = held AND state || '' = 'running'
            RETURNING id, fence, kind, parameters, attempts, state, error";
        let stop = self.sql.batch(columns, rows, stop);
        let stop = stop.bind(i64::from(self.policy.attempts));
        let stopped = stop.fetch_all(&mut *connection).await?;
        self.make_ready(connection, stopped.iter().map(|row| row.get(0)).collect())
            .await?;

        let costly = returns.iter().filter(|back| back.1.error().is_some());
        let costly: HashSet<_> = costly.map(|back| back.0).collect();
        let lost = stopped
            .iter()
            .filter(|row| costly.contains(&LeaseId::of(row)));
        let losses = lost.map(|row| Loss {
            kind: row.get(2),
            parameters: row.get(3),
            attempt: row.get(4),
            is_last: row.get::<&str, _>(5) == "failed",
            error: row.get::<Option<String>, _>(6).unwrap_or_default(),
        });
        Ok(losses.collect())
    }

    /// A job that is handed back shows how long those of its class really take. Without this, an estimate that is too
    /// low would have them start afresh in one allocation after another. A job that resumes shows the same of its rounds.
    async fn measure(&self, connection: &mut AnyConnection, returns: &[Return]) -> Result<()> {
        let handed_back: Vec<_> = returns
            .iter()
            .filter(|back| matches!(back.1, Cause::HandedBack))
            .map(|Return(lease, _)| (lease.job, lease.fence))
            .collect();
        if handed_back.is_empty() {
            return Ok(());
        }
        // A job of a bundle has also waited for the others.
        let select = "SELECT lanes.id, {now} - leased, progress, cores_used, resumes, timed,
                (SELECT {now} - round_ended FROM checkpoints WHERE checkpoints.job = back AND round_under = held)
            FROM batch CROSS JOIN jobs CROSS JOIN members CROSS JOIN lanes
            WHERE jobs.id = back AND fence = held AND state || '' = 'running' AND job = back AND lanes.id = lane
                AND bundle = 1";
        let select = self
            .sql
            .batch("back BIGINT, held BIGINT", handed_back.into_iter(), select);
        let mut longest: HashMap<i64, f64> = HashMap::new();
        for row in select.fetch_all(&mut *connection).await? {
            let (seconds, done): (f64, f64) = (row.get(1), row.get(2));
            let [resumes, is_timed] = [4, 5].map(|column| row.get::<i64, _>(column) == 1);
            let needed = match row.get::<Option<f64>, _>(6) {
                // The next lease begins with the round that was cut short, and so has more time for it.
                Some(since_last_round) => since_last_round,
                None if resumes => seconds * CUT_SHORT,
                None if done > 0.0 => seconds / done.max(TELLING_PROGRESS),
                None => seconds,
            };
            let threads = if is_timed { 1 } else { row.get::<i64, _>(3) };
            let core_seconds = needed * speedup(threads as usize);
            let class = longest.entry(row.get(0)).or_default();
            *class = class.max(core_seconds);
        }
        let raise =
            "UPDATE lanes SET measured = shown FROM batch WHERE id = class AND measured < shown";
        self.sql
            .batch(
                "class BIGINT, shown DOUBLE PRECISION",
                longest.iter(),
                raise,
            )
            .execute(connection)
            .await?;
        Ok(())
    }

    /// Puts those of `jobs` that are queued into a subqueue of each running sweep that needs them. The transaction must
    /// have written their rows, so that no lease is taking them out meanwhile.
    pub(super) async fn make_ready(
        &self,
        connection: &mut AnyConnection,
        jobs: Vec<i64>,
    ) -> Result<()> {
        // A job that its worker took up again has left its old entry behind, perhaps in the other subqueue.
        let clear = "DELETE FROM waiting WHERE (lane, suspect, job) IN (
            SELECT lane, CASE WHEN attempts >= $2 THEN 0 ELSE 1 END, job FROM jobs CROSS JOIN members
            WHERE jobs.id {in batch} AND job = jobs.id)";
        let enter = "INSERT INTO waiting SELECT lane, CASE WHEN attempts >= $2 THEN 1 ELSE 0 END, job
            FROM jobs CROSS JOIN members CROSS JOIN sweeps
            WHERE jobs.id {in batch} AND jobs.state = 'queued' AND job = jobs.id AND sweeps.id = sweep
                AND sweeps.state = 'running'
            ON CONFLICT DO NOTHING";
        for sql in [clear, enter] {
            let query = self
                .sql
                .batch("back BIGINT", jobs.iter().map(|job| [job]), sql);
            query.bind(SUSPECT_AFTER).execute(&mut *connection).await?;
        }
        Ok(())
    }
}
