//! Renewing leases.

use std::collections::{HashMap, HashSet};

use sqlx::{AnyConnection, Row};

use super::failures::log_set_aside;
use super::returns::{Cause, Return};
use super::{Heartbeat, LeaseId, Queue, Worker};
use crate::error::Result;

impl Queue {
    /// Renews each worker's leases, and returns those that it should stop.
    pub async fn renew(&self, beats: &[Heartbeat]) -> Result<Vec<Vec<LeaseId>>> {
        let workers: HashMap<_, _> = beats
            .iter()
            .map(|beat| (beat.worker.id.as_str(), &beat.worker))
            .collect();
        let mut transaction = self.begin().await?;
        let set_aside = self
            .register(&mut transaction, workers.values().copied())
            .await?;
        self.resume(&mut transaction, beats).await?;
        self.advance(&mut transaction, beats).await?;

        let running = "SELECT id, fence, worker, {now} - leased, (
                SELECT COUNT(*) FROM members CROSS JOIN sweeps
                WHERE job = jobs.id AND sweeps.id = sweep AND sweeps.state = 'running'
            ) FROM jobs WHERE worker {in batch} AND state = 'running'";
        let running = self
            .sql
            .batch("holder TEXT", workers.keys().map(|id| [id]), running);
        let running = running.fetch_all(&mut *transaction).await?;

        // A lease that its worker does not list was granted in a reply that never arrived, unless it is very young.
        let held: HashSet<_> = beats.iter().flat_map(|beat| &beat.held).collect();
        let grace = (self.policy.lease.as_secs_f64() / 3.0).min(10.0);
        let unclaimed: Vec<_> = running
            .iter()
            .filter(|row| row.get::<f64, _>(3) > grace)
            .map(LeaseId::of)
            .filter(|lease| !held.contains(lease))
            .map(|lease| Return(lease, Cause::Unclaimed))
            .collect();
        self.requeue(&mut transaction, &unclaimed).await?;
        transaction.commit().await?;
        log_set_aside(&set_aside);

        let wanted: HashSet<_> = running
            .iter()
            .filter(|row| row.get::<i64, _>(4) > 0)
            .map(|row| (LeaseId::of(row), row.get::<&str, _>(2)))
            .collect();
        let to_stop = |beat: &Heartbeat| {
            let held = beat.held.iter().copied();
            held.filter(|&lease| !wanted.contains(&(lease, beat.worker.id.as_str())))
                .collect()
        };
        Ok(beats.iter().map(to_stop).collect())
    }

    /// Returns the names of the new workers that are set aside for what they inherit.
    async fn register(
        &self,
        connection: &mut AnyConnection,
        workers: impl Iterator<Item = &Worker>,
    ) -> Result<Vec<String>> {
        let columns = "id TEXT, name TEXT, cores BIGINT, bytes BIGINT, methods TEXT, sweep BIGINT, remaining DOUBLE PRECISION, seat TEXT";
        let rows = workers.map(|worker| {
            (
                &worker.id,
                &worker.name,
                worker.cores,
                worker.bytes,
                serde_json::to_string(&worker.methods).expect("the keys are strings"),
                worker.sweep,
                worker.seconds_left,
                worker.seat(),
            )
        });
        let upsert = "INSERT INTO workers (id, name, cores, bytes, methods, sweep, seat, ends, joined, seen, expires)
            SELECT id, name, cores, bytes, methods, sweep, seat, {now} + remaining, {now}, {now}, {now} + $2
            FROM batch WHERE true
            ON CONFLICT (id) DO UPDATE SET ends = excluded.ends, seen = excluded.seen, expires = excluded.expires
            RETURNING seen - joined";
        let upsert = self.sql.batch(columns, rows, upsert);
        let upsert = upsert.bind(self.policy.lease.as_secs_f64());
        let ages = upsert.fetch_all(&mut *connection).await?;
        if ages.iter().any(|age| age.get::<f64, _>(0) == 0.0) {
            return self.bequeath(connection).await;
        }
        Ok(Vec::new())
    }

    /// A worker that was taken for dead gets its jobs back, and they their attempt, unless another has them by now.
    async fn resume(&self, connection: &mut AnyConnection, beats: &[Heartbeat]) -> Result<()> {
        let held = beats.iter().flat_map(|beat| {
            let held = beat.held.iter();
            held.map(|lease| (lease.job, lease.fence, &beat.worker.id))
        });
        let sql = "UPDATE jobs SET state = 'running', attempts = attempts - 1, error = NULL FROM batch
            WHERE id = job AND fence = held AND worker = holder AND (state = 'queued' OR state = 'failed')
            RETURNING id";
        let resume = self
            .sql
            .batch("job BIGINT, held BIGINT, holder TEXT", held, sql);
        let resumed = resume.fetch_all(&mut *connection).await?;
        self.reopen(connection, resumed.iter().map(|row| row.get(0)).collect())
            .await
    }

    /// Small steps are not worth a new version of the row.
    async fn advance(&self, connection: &mut AnyConnection, beats: &[Heartbeat]) -> Result<()> {
        let rows = beats
            .iter()
            .flat_map(|beat| &beat.progress)
            .map(|step| (step.lease.job, step.lease.fence, step.done, step.threads));
        let sql = "UPDATE jobs SET progress = done, cores_used = threads FROM batch
            WHERE id = job AND fence = held AND (done > progress + 0.005 OR threads <> cores_used)";
        let columns = "job BIGINT, held BIGINT, done DOUBLE PRECISION, threads BIGINT";
        self.sql
            .batch(columns, rows, sql)
            .execute(connection)
            .await?;
        Ok(())
    }
}
