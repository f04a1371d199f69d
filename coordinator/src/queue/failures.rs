//! Keeping one bad worker from failing a sweep.
//!
//! A failure may be the job's fault or the worker's, and only another worker can tell. So a worker is kept from a job
//! only while a *rival* is alive: one that could run it and is not set aside. Jobs that fail everywhere thus still use
//! up their attempts, and their sweep ends.

use std::collections::HashMap;

use sqlx::any::AnyRow;
use sqlx::{AnyConnection, Row};

use super::{Demand, Queue, Subqueue};
use crate::error::Result;

/// A worker that fails this many different jobs in a row is set aside. With fewer, a few bad jobs would idle good
/// workers; with more, a bad worker would cost more jobs an attempt.
const SET_ASIDE_AFTER: i64 = 3;

/// Then it is tried again. This is longer than the idle exit of `launch`, so that a bad node's allocation is freed.
pub(super) const ASIDE_SECONDS: f64 = 600.0;

/// The record of a worker that has failed a job.
pub(super) struct Standing {
    worker: String,
    streak: i64,
    is_set_aside: bool,
}

/// For after the commit.
pub(super) fn log_set_aside(workers: &[String]) {
    for worker in workers {
        tracing::info!(
            worker,
            "fails job after job, and is set aside while others can do its work"
        );
    }
}

impl Queue {
    /// Each of the demands' workers that is known by its heartbeat, with its record unless that is clean.
    pub(super) async fn standings(
        &self,
        connection: &mut AnyConnection,
        demands: &[Demand],
    ) -> Result<HashMap<String, Option<Standing>>> {
        let sql = "SELECT id, streak, aside_until - {now}, (SELECT job FROM failures WHERE worker = workers.id LIMIT 1)
            FROM workers WHERE id {in batch}";
        let ids = demands.iter().map(|demand| [&demand.worker.id]);
        let select = self.sql.batch("asking TEXT", ids, sql);
        let standing = |row: &AnyRow| {
            let standing = row.get::<Option<i64>, _>(3).map(|_| Standing {
                worker: row.get(0),
                streak: row.get(1),
                is_set_aside: row.get::<f64, _>(2) > 0.0,
            });
            (row.get(0), standing)
        };
        Ok(select
            .fetch_all(connection)
            .await?
            .iter()
            .map(standing)
            .collect())
    }

    /// The head of a subqueue for a worker with a record. A job that has lost an attempt is left to a rival that has
    /// not failed it, if this worker has failed it or has a longer streak.
    pub(super) async fn head_for(
        &self,
        connection: &mut AnyConnection,
        standing: &Standing,
        subqueue: &Subqueue,
        wanted: i64,
    ) -> Result<Vec<AnyRow>> {
        let rivals = self.rivals(connection, &standing.worker, subqueue).await?;
        if standing.is_set_aside && !rivals.is_empty() {
            return Ok(Vec::new());
        }
        let sql = "SELECT jobs.id, fence + 1, parameters FROM waiting CROSS JOIN jobs
            WHERE lane = $2 AND suspect = $3 AND jobs.id = waiting.job AND state = 'queued'
                AND (attempts = 0 OR NOT EXISTS (
                    SELECT 1 FROM batch
                    WHERE NOT EXISTS (SELECT 1 FROM failures WHERE failures.worker = rival AND failures.job = jobs.id)
                        AND (streak < $4
                            OR EXISTS (SELECT 1 FROM failures WHERE failures.worker = $5 AND failures.job = jobs.id))))
            ORDER BY waiting.job LIMIT $6 {skip locked}";
        let head = self
            .sql
            .batch("rival TEXT, streak BIGINT", rivals.into_iter(), sql)
            .bind(subqueue.class)
            .bind(i64::from(subqueue.suspect))
            .bind(standing.streak)
            .bind(&standing.worker)
            .bind(wanted);
        Ok(head.fetch_all(connection).await?)
    }

    /// Some of the worker's rivals for a subqueue, each with its streak. More than a job has attempts are not needed.
    async fn rivals(
        &self,
        connection: &mut AnyConnection,
        worker: &str,
        subqueue: &Subqueue,
    ) -> Result<Vec<(String, i64)>> {
        let sql = "SELECT id, streak, cores, ends - {now} FROM workers
            WHERE id <> $1 AND expires >= {now} AND aside_until < {now} AND bytes >= $2
                AND (sweep = $3 OR (sweep IS NULL AND $4 = 0))
                AND CAST(json_extract(methods, $5) AS BIGINT) = $6
            LIMIT 64";
        let needs = &subqueue.needs;
        let select = self
            .sql
            .query(sql)
            .bind(worker)
            .bind(needs.bytes)
            .bind(subqueue.sweep)
            .bind(i64::from(subqueue.of_a_run))
            .bind(format!("$.{}", needs.kind))
            .bind(needs.version);
        let has_time = |row: &&AnyRow| {
            let cores = row.get::<i64, _>(2) as usize;
            let left: Option<f64> = row.get(3);
            left.is_none_or(|left| subqueue.seconds_on(cores) <= left)
        };
        let rows = select.fetch_all(connection).await?;
        let rivals = rows.iter().filter(has_time);
        Ok(rivals.map(|row| (row.get(0), row.get(1))).collect())
    }

    /// Notes that each worker has failed its job. Returns the names of the workers that this sets aside.
    pub(super) async fn blame(
        &self,
        connection: &mut AnyConnection,
        failures: Vec<(&str, i64)>,
    ) -> Result<Vec<String>> {
        if failures.is_empty() {
            return Ok(Vec::new());
        }
        let note = "INSERT INTO failures SELECT * FROM batch WHERE true ON CONFLICT DO NOTHING RETURNING worker";
        let note = self
            .sql
            .batch("worker TEXT, job BIGINT", failures.into_iter(), note);
        let mut counts: HashMap<String, i64> = HashMap::new();
        for row in note.fetch_all(&mut *connection).await? {
            *counts.entry(row.get(0)).or_default() += 1;
        }
        let count = "UPDATE workers SET streak = streak + more FROM batch WHERE id = blamed";
        self.sql
            .batch("blamed TEXT, more BIGINT", counts.iter(), count)
            .execute(&mut *connection)
            .await?;
        self.set_aside(connection, counts.keys().map(String::as_str))
            .await
    }

    /// Sets aside those of the workers whose streak is long enough, and returns their names.
    pub(super) async fn set_aside(
        &self,
        connection: &mut AnyConnection,
        workers: impl Iterator<Item = &str>,
    ) -> Result<Vec<String>> {
        let set_aside = "UPDATE workers SET aside_until = {now} + $2
            WHERE id {in batch} AND streak >= $3 AND aside_until < {now} RETURNING name";
        let set_aside = self
            .sql
            .batch("blamed TEXT", workers.map(|id| [id]), set_aside)
            .bind(ASIDE_SECONDS)
            .bind(SET_ASIDE_AFTER);
        let names = set_aside.fetch_all(connection).await?;
        Ok(names.iter().map(|row| row.get(0)).collect())
    }

    /// Ends the streaks of the workers that hold these jobs, which they have finished.
    pub(super) async fn acquit(
        &self,
        connection: &mut AnyConnection,
        jobs: impl Iterator<Item = i64>,
    ) -> Result<()> {
        // Most often no worker has one and each has finished a job before, and this spares a look-up for each job.
        let any = "SELECT 1 WHERE EXISTS (SELECT 1 FROM workers WHERE streak > 0)
            OR EXISTS (SELECT 1 FROM workers WHERE proven = 0)";
        let any = self.sql.query(any);
        if any.fetch_all(&mut *connection).await?.is_empty() {
            return Ok(());
        }
        let sql = "UPDATE workers SET streak = 0, aside_until = 0, proven = 1
            WHERE (streak > 0 OR proven = 0) AND id IN (SELECT worker FROM jobs WHERE jobs.id {in batch})";
        let acquit = self.sql.batch("done BIGINT", jobs.map(|job| [job]), sql);
        if acquit.execute(&mut *connection).await?.rows_affected() > 0 {
            self.drop_crashes(connection).await?;
        }
        Ok(())
    }

    /// Drops the records of workers that have gone.
    pub(super) async fn forget(
        &self,
        connection: &mut AnyConnection,
        workers: impl Iterator<Item = &str>,
    ) -> Result<()> {
        let sql = "DELETE FROM failures WHERE worker {in batch}";
        self.sql
            .batch("gone TEXT", workers.map(|id| [id]), sql)
            .execute(connection)
            .await?;
        Ok(())
    }
}
