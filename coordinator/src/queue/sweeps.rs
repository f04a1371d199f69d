//! The transitions that users and the planner cause: submit, enqueue, settle, cancel and retry.

use std::collections::BTreeMap;

use sqlx::{AnyConnection, Row};

use super::{Needs, NewJob, Queue, SUSPECT_AFTER};
use crate::error::{Error, Result};
use crate::sql::{Dialect, printable};

/// A running sweep, as the planner sees it.
#[derive(Debug)]
pub(crate) struct Running {
    pub id: i64,
    /// How many jobs were done at its last plan, or `None` if the first plan has not ended.
    pub planned_at: Option<i64>,
    /// How many are done now, if it plans in rounds.
    pub done: Option<i64>,
    /// Seconds since a planner last added jobs.
    pub untouched: f64,
    /// Whether a job is running or waits in a subqueue.
    pub busy: bool,
}

impl Error {
    pub(crate) fn no_sweep(sweep: i64) -> Self {
        Self::NotFound(format!(
            "there is no sweep {sweep}; `takeover status` lists them"
        ))
    }
}

impl Queue {
    /// Records a sweep that has no job yet. It is refused unless its `graphs` are stored.
    pub async fn submit(
        &self,
        name: &str,
        studies: &str,
        graphs: &[String],
        rounds: bool,
        priority: i32,
    ) -> Result<i64> {
        let sql = "INSERT INTO sweeps (id, name, studies, state, rounds, priority, touched, started, held_until)
            VALUES ({next sweep}, $1, $2, 'running', $3, $4, {now}, {now}, CASE WHEN $5 > 0 THEN {now} + $5 END)
            RETURNING id";
        let mut transaction = self.begin().await?;
        self.require_graphs(&mut transaction, graphs).await?;
        let insert = self
            .sql
            .query(sql)
            .bind(printable(name))
            .bind(studies)
            .bind(i64::from(rounds))
            .bind(i64::from(priority))
            .bind(self.hold_seconds());
        let id = insert.fetch_all(&mut *transaction).await?[0].get(0);
        transaction.commit().await?;
        self.hold(id);
        Ok(id)
    }

    /// Makes `jobs` part of a sweep, and queues those that are new. Repeating it changes nothing.
    /// Returns false, having done nothing, if the sweep is not running.
    pub async fn enqueue(&self, sweep: i64, jobs: &[NewJob]) -> Result<bool> {
        let mut transaction = self.begin().await?;
        let touch = self
            .sql
            .query("UPDATE sweeps SET touched = {now} WHERE id = $1 AND state = 'running'");
        if touch
            .bind(sweep)
            .execute(&mut *transaction)
            .await?
            .rows_affected()
            == 0
        {
            return Ok(false);
        }
        let mut by_needs: BTreeMap<_, Vec<_>> = BTreeMap::new();
        jobs.iter()
            .for_each(|job| by_needs.entry(&job.needs).or_default().push(job));
        for (needs, jobs) in by_needs {
            self.enqueue_alike(&mut transaction, sweep, needs, &jobs)
                .await?;
        }
        transaction.commit().await?;
        Ok(true)
    }

    async fn enqueue_alike(
        &self,
        connection: &mut AnyConnection,
        sweep: i64,
        needs: &Needs,
        jobs: &[&NewJob],
    ) -> Result<()> {
        let class = self.job_class(connection, sweep, needs).await?;
        let rows = jobs
            .iter()
            .map(|job| (job.key.to_string(), &job.parameters, job.work));
        let create = "INSERT INTO jobs (kind, version, hash, parameters, work) SELECT $2, $3, * FROM batch WHERE true
            ON CONFLICT (hash) DO NOTHING RETURNING id";
        let create = self.sql.batch(
            "hash TEXT, parameters TEXT, work DOUBLE PRECISION",
            rows,
            create,
        );
        let new = create
            .bind(&*needs.kind)
            .bind(needs.version)
            .fetch_all(&mut *connection)
            .await?;

        // Nobody else knows of the new jobs yet, so these need neither a look-up nor a test for conflicts.
        let ids = || new.iter().map(|row| [row.get::<i64, _>(0)]);
        let join = self.sql.batch(
            "job BIGINT",
            ids(),
            "INSERT INTO members SELECT $2, job, $3 FROM batch",
        );
        join.bind(sweep)
            .bind(class)
            .execute(&mut *connection)
            .await?;
        let enter = self.sql.batch(
            "job BIGINT",
            ids(),
            "INSERT INTO waiting SELECT $2, 0, job FROM batch",
        );
        enter.bind(class).execute(&mut *connection).await?;
        if new.len() == jobs.len() {
            return Ok(());
        }

        let hashes = || jobs.iter().map(|job| [job.key.to_string()]);
        let join = "INSERT INTO members SELECT $2, id, $3 FROM jobs WHERE hash {in batch}
            ON CONFLICT DO NOTHING";
        self.sql
            .batch("wanted TEXT", hashes(), join)
            .bind(sweep)
            .bind(class)
            .execute(&mut *connection)
            .await?;
        // A job that the sweep had already stays in the class that it has.
        let enter = "INSERT INTO waiting SELECT lane, CASE WHEN attempts >= $3 THEN 1 ELSE 0 END, job
            FROM jobs CROSS JOIN members WHERE hash {in batch} AND state = 'queued' AND job = id AND sweep = $2
            ON CONFLICT DO NOTHING";
        self.sql
            .batch("wanted TEXT", hashes(), enter)
            .bind(sweep)
            .bind(SUSPECT_AFTER)
            .execute(connection)
            .await?;
        Ok(())
    }

    pub(super) async fn job_class(
        &self,
        connection: &mut AnyConnection,
        sweep: i64,
        needs: &Needs,
    ) -> Result<i64> {
        self.record_method(connection, &needs.kind, needs.version)
            .await?;
        // Timed jobs may share a class with others. None of them is then counted on to gain from threads.
        let sql = "INSERT INTO lanes (sweep, kind, version, bytes, threads, bundle, estimated, resumes, timed)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
            ON CONFLICT (sweep, kind, version, bytes, threads, bundle, estimated)
                DO UPDATE SET resumes = $8, timed = lanes.timed | $9
            RETURNING id";
        let query = self
            .sql
            .query(sql)
            .bind(sweep)
            .bind(&*needs.kind)
            .bind(needs.version);
        Ok(query
            .bind(needs.bytes)
            .bind(needs.threads)
            .bind(needs.bundle)
            .bind(needs.core_seconds)
            .bind(i64::from(needs.resumes))
            .bind(i64::from(needs.is_timed))
            .fetch_all(connection)
            .await?[0]
            .get(0))
    }

    pub(super) async fn record_method(
        &self,
        connection: &mut AnyConnection,
        kind: &str,
        version: i64,
    ) -> Result<()> {
        let sql = "INSERT INTO methods VALUES ($1, $2)
            ON CONFLICT (kind) DO UPDATE SET version = $2 WHERE methods.version < $2";
        self.sql
            .query(sql)
            .bind(kind)
            .bind(version)
            .execute(connection)
            .await?;
        Ok(())
    }

    /// Records that a plan made when `done` jobs were done has been queued in full. `answers` are the points that
    /// a search in rounds has settled, each with its summary. They are kept as finished jobs, for tables and views.
    ///
    /// It does nothing unless the sweep is running, since a deletion may have taken jobs of that plan.
    pub async fn planned(&self, sweep: i64, done: i64, answers: &[(NewJob, String)]) -> Result<()> {
        let mut transaction = self.begin().await?;
        let mark = "UPDATE sweeps SET planned_at = $2 WHERE id = $1 AND state = 'running'";
        let mark = self.sql.query(mark).bind(sweep).bind(done);
        if mark.execute(&mut *transaction).await?.rows_affected() == 0 {
            return Ok(());
        }
        for (point, summary) in answers {
            self.record_method(&mut transaction, &point.needs.kind, point.needs.version)
                .await?;
            let sql = "INSERT INTO jobs (hash, kind, version, parameters, summary, work, state, finished, seconds)
                VALUES ($1, $2, $3, $4, $5, 0, 'done', {now}, 0) ON CONFLICT DO NOTHING";
            let insert = self
                .sql
                .query(sql)
                .bind(point.key.to_string())
                .bind(&*point.needs.kind);
            insert
                .bind(point.needs.version)
                .bind(&point.parameters)
                .bind(summary)
                .execute(&mut *transaction)
                .await?;
        }
        Ok(transaction.commit().await?)
    }

    pub async fn running_sweeps(&self) -> Result<Vec<Running>> {
        let sql = "SELECT id, planned_at, {now} - touched,
                CASE WHEN rounds = 1 THEN (SELECT COUNT(*) FROM members CROSS JOIN jobs
                    WHERE sweep = sweeps.id AND jobs.id = job AND jobs.state = 'done') END,
                COALESCE(
                    (SELECT job FROM lanes CROSS JOIN waiting CROSS JOIN jobs
                    WHERE sweep = sweeps.id AND lane = lanes.id AND jobs.id = job AND jobs.state = 'queued' LIMIT 1),
                    (SELECT job FROM jobs CROSS JOIN members
                    WHERE jobs.state = 'running' AND job = jobs.id AND sweep = sweeps.id LIMIT 1))
            FROM sweeps WHERE state = 'running'";
        let rows = self.sql.query(sql).fetch_all(&self.database.writer).await?;
        let running = rows.iter().map(|row| Running {
            id: row.get(0),
            planned_at: row.get(1),
            untouched: row.get(2),
            done: row.get(3),
            busy: row.get::<Option<i64>, _>(4).is_some(),
        });
        Ok(running.collect())
    }

    /// Ends the sweep if all its jobs have ended and its plan has seen them all. Returns whether it did.
    pub async fn settle(&self, sweep: i64) -> Result<bool> {
        let mut transaction = self.begin().await?;
        let running = self
            .sql
            .query("SELECT 1 FROM sweeps WHERE id = $1 AND state = 'running'");
        if running
            .bind(sweep)
            .fetch_all(&mut *transaction)
            .await?
            .is_empty()
        {
            return Ok(false);
        }
        let end = "UPDATE sweeps SET state = 'done' WHERE id = $1 AND planned_at IS NOT NULL
            AND NOT EXISTS (SELECT 1 FROM members CROSS JOIN jobs
                WHERE sweep = $1 AND jobs.id = job AND jobs.state <> 'done' AND jobs.state <> 'failed')
            AND (rounds = 0 OR planned_at = (SELECT COUNT(*) FROM members CROSS JOIN jobs
                WHERE sweep = $1 AND jobs.id = job AND jobs.state = 'done'))";
        let ended = self
            .sql
            .query(end)
            .bind(sweep)
            .execute(&mut *transaction)
            .await?
            .rows_affected()
            > 0;
        if ended {
            self.clear_subqueues(&mut transaction, sweep).await?;
        } else {
            // Should a queued job be missing from its subqueue, the sweep would wait for ever.
            self.fill_subqueues(&mut transaction, sweep).await?;
        }
        transaction.commit().await?;
        Ok(ended)
    }

    /// Takes the sweep's jobs out of its subqueues. Those that run are stopped at their next heartbeat, unless another
    /// sweep needs them. A sweep that has ended stays as it is.
    pub async fn cancel(&self, sweep: i64) -> Result<()> {
        let mut transaction = self.begin().await?;
        let sql =
            "UPDATE sweeps SET state = CASE WHEN state = 'running' THEN 'cancelled' ELSE state END,
                held_until = CASE WHEN state = 'done' THEN held_until END
            WHERE id = $1";
        if self
            .sql
            .query(sql)
            .bind(sweep)
            .execute(&mut *transaction)
            .await?
            .rows_affected()
            == 0
        {
            return Err(Error::no_sweep(sweep));
        }
        self.clear_subqueues(&mut transaction, sweep).await?;
        Ok(transaction.commit().await?)
    }

    /// Cancels a sweep in any state and forgets its plan, since it lacks something. Only a new plan, or an import of
    /// all its jobs, makes it done again.
    pub async fn withdraw(&self, sweep: i64) -> Result<()> {
        let mut transaction = self.begin().await?;
        self.unplan(&mut transaction, sweep).await?;
        Ok(transaction.commit().await?)
    }

    /// Returns whether there is such a sweep.
    pub(super) async fn unplan(&self, connection: &mut AnyConnection, sweep: i64) -> Result<bool> {
        let sql = "UPDATE sweeps SET state = 'cancelled', planned_at = NULL, held_until = NULL WHERE id = $1";
        let found = self
            .sql
            .query(sql)
            .bind(sweep)
            .execute(&mut *connection)
            .await?;
        self.clear_subqueues(connection, sweep).await?;
        Ok(found.rows_affected() > 0)
    }

    /// Records that the sweeps up to `last` have been compared with their studies.
    pub async fn mark_examined(&self, last: i64) -> Result<()> {
        let mut transaction = self.begin().await?;
        let mark = "UPDATE sweeps SET examined = 1 WHERE examined = 0 AND id <= $1";
        self.sql
            .query(mark)
            .bind(last)
            .execute(&mut *transaction)
            .await?;
        Ok(transaction.commit().await?)
    }

    /// Gives the sweep's failed jobs their attempts back, and resumes it if it was cancelled. The sweep of a run
    /// that has ended becomes the cluster's. What was measured of its jobs' lengths is forgotten.
    pub async fn retry(&self, sweep: i64) -> Result<()> {
        let mut transaction = self.begin().await?;
        let resume = "UPDATE sweeps SET state = CASE WHEN state = 'done' THEN state ELSE 'running' END, started = {now},
                held_until = CASE WHEN $2 > 0 OR held_until > {now} THEN held_until END
            WHERE id = $1";
        if self
            .sql
            .query(resume)
            .bind(sweep)
            .bind(self.hold_seconds())
            .execute(&mut *transaction)
            .await?
            .rows_affected()
            == 0
        {
            return Err(Error::no_sweep(sweep));
        }
        let forget = self
            .sql
            .query("UPDATE lanes SET measured = 0 WHERE sweep = $1");
        forget.bind(sweep).execute(&mut *transaction).await?;
        let reset = "UPDATE jobs SET state = 'queued', attempts = 0, error = NULL, worker = NULL
            WHERE state = 'failed' AND id IN (SELECT job FROM members WHERE sweep = $1) RETURNING id";
        let reset = self
            .sql
            .query(reset)
            .bind(sweep)
            .fetch_all(&mut *transaction)
            .await?;
        self.reopen(
            &mut transaction,
            reset.iter().map(|row| row.get(0)).collect(),
        )
        .await?;
        self.fill_subqueues(&mut transaction, sweep).await?;
        Ok(transaction.commit().await?)
    }

    /// These jobs have come back to life, so the sweeps that had ended without them wait for them again.
    pub(super) async fn reopen(
        &self,
        connection: &mut AnyConnection,
        jobs: Vec<i64>,
    ) -> Result<()> {
        if jobs.is_empty() {
            return Ok(());
        }
        self.revive(connection, jobs.iter().copied(), false).await?;
        self.make_ready(connection, jobs).await
    }

    /// These jobs have their results after all, so the searches that had ended without them plan their next round.
    pub(super) async fn resume_rounds(
        &self,
        connection: &mut AnyConnection,
        jobs: impl Iterator<Item = i64>,
    ) -> Result<()> {
        self.revive(connection, jobs, true).await
    }

    /// Sets the ended sweeps of `jobs` running. That of an earlier run goes to whoever revives it.
    async fn revive(
        &self,
        connection: &mut AnyConnection,
        jobs: impl Iterator<Item = i64>,
        only_rounds: bool,
    ) -> Result<()> {
        let sql = "UPDATE sweeps SET state = 'running', held_until = CASE
                    WHEN held_until > {now} THEN held_until WHEN held_until IS NOT NULL AND $2 > 0 THEN {now} + $2 END
            WHERE state = 'done' AND rounds >= $3 AND id IN (SELECT sweep FROM members WHERE job {in batch})
            RETURNING id, held_until";
        let revive = self.sql.batch("revived BIGINT", jobs.map(|job| [job]), sql);
        let revive = revive
            .bind(self.hold_seconds())
            .bind(i64::from(only_rounds));
        for row in revive.fetch_all(connection).await? {
            if row.get::<Option<f64>, _>(1).is_some() {
                self.hold(row.get(0));
            }
        }
        Ok(())
    }

    pub(super) async fn fill_subqueues(
        &self,
        connection: &mut AnyConnection,
        sweep: i64,
    ) -> Result<()> {
        let sql = "INSERT INTO waiting SELECT lane, CASE WHEN attempts >= $2 THEN 1 ELSE 0 END, job
            FROM members CROSS JOIN jobs WHERE sweep = $1 AND id = job AND state = 'queued' ON CONFLICT DO NOTHING";
        self.sql
            .query(sql)
            .bind(sweep)
            .bind(SUSPECT_AFTER)
            .execute(connection)
            .await?;
        Ok(())
    }

    pub(super) async fn clear_subqueues(
        &self,
        connection: &mut AnyConnection,
        sweep: i64,
    ) -> Result<()> {
        let sql = match self.sql {
            Dialect::Sqlite => "DELETE FROM waiting WHERE lane IN (SELECT id FROM lanes WHERE sweep = $1)",
            // An entry that is locked is being taken out by a lease.
            Dialect::Postgres => "DELETE FROM waiting WHERE ctid = ANY (ARRAY(
                SELECT ctid FROM waiting WHERE lane IN (SELECT id FROM lanes WHERE sweep = $1) FOR UPDATE SKIP LOCKED))",
        };
        self.sql.query(sql).bind(sweep).execute(connection).await?;
        Ok(())
    }
}
