//! The transitions that end leases: a report, a worker's leave, and its expiry.

use std::collections::{HashMap, HashSet};
use std::time::Instant;

use sqlx::{AnyConnection, Row};

use super::crashes::Burial;
use super::failures::log_set_aside;
use super::returns::{Cause, Loss, Return};
use super::{Ending, LeaseId, Queue};
use crate::error::Result;
use crate::sql::printable;

/// A job, the hash that its result was checked against, its summary and its seconds.
type Finished = (i64, String, String, f64);

impl Queue {
    /// Keeps the first result of each job. An error or a release counts only under the job's latest lease.
    pub async fn end(&self, endings: Vec<Ending>) -> Result<()> {
        let (mut results, mut details) = (Vec::new(), Vec::new());
        let (mut errors, mut returns) = (HashMap::new(), Vec::new());
        let mut seen = HashSet::new();
        for ending in endings {
            match ending {
                Ending::Done {
                    job,
                    key,
                    summary,
                    detail,
                    seconds,
                } if seen.insert((job, key)) => {
                    details.extend(detail.map(|detail| (job, key.to_string(), detail)));
                    results.push((job, key.to_string(), summary, seconds));
                }
                Ending::Done { .. } => {}
                Ending::Failed(lease, error) => drop(errors.insert(lease, printable(&error))),
                Ending::Released(lease) => returns.push(Return(lease, Cause::HandedBack)),
            }
        }
        let mut transaction = self.begin().await?;
        if !details.is_empty() {
            let keep = "INSERT INTO details SELECT job, detail FROM batch CROSS JOIN jobs
                WHERE id = job AND hash || '' = checked AND state <> 'done' ON CONFLICT DO NOTHING";
            self.sql
                .batch(
                    "job BIGINT, checked TEXT, detail TEXT",
                    details.iter(),
                    keep,
                )
                .execute(&mut *transaction)
                .await?;
        }
        self.finish(&mut transaction, &results).await?;

        let holders = self.holders(&mut transaction, errors.keys()).await?;
        returns.extend(holders.iter().map(|(lease, _, name)| {
            let error = format!("{} (on worker {name})", errors[lease]);
            Return(*lease, Cause::Failed(error))
        }));
        let failures = holders
            .iter()
            .map(|(lease, id, _)| (id.as_str(), lease.job));
        let set_aside = self.blame(&mut transaction, failures.collect()).await?;
        let losses = self.requeue(&mut transaction, &returns).await?;
        transaction.commit().await?;

        losses.iter().for_each(Loss::log);
        log_set_aside(&set_aside);
        Ok(())
    }

    async fn finish(&self, connection: &mut AnyConnection, results: &[Finished]) -> Result<()> {
        if results.is_empty() {
            return Ok(());
        }
        // `|| ''` keeps the planner on the primary key, whose pages are in order.
        let finish = |even_failed: bool| {
            let sql = "UPDATE jobs SET state = 'done', summary = result, seconds = took, finished = {now}, error = NULL
                FROM batch WHERE id = job AND hash || '' = checked AND state <> 'done' AND (state <> 'failed' OR $2 = 1)";
            let columns = "job BIGINT, checked TEXT, result TEXT, took DOUBLE PRECISION";
            let finish = self.sql.batch(columns, results.iter(), sql);
            finish.bind(i64::from(even_failed))
        };
        let jobs = || results.iter().map(|result| result.0);
        let in_time = finish(false)
            .execute(&mut *connection)
            .await?
            .rows_affected();
        let is_any_late = in_time < results.len() as u64
            && finish(true)
                .execute(&mut *connection)
                .await?
                .rows_affected()
                > 0;
        if is_any_late {
            self.resume_rounds(connection, jobs()).await?;
        }
        self.drop_checkpoints(connection, jobs()).await?;
        self.acquit(connection, jobs()).await
    }

    /// Those of the leases that are current, each with the id and the name of its worker.
    async fn holders(
        &self,
        connection: &mut AnyConnection,
        leases: impl ExactSizeIterator<Item = &LeaseId>,
    ) -> Result<Vec<(LeaseId, String, String)>> {
        if leases.len() == 0 {
            return Ok(Vec::new());
        }
        let sql = "SELECT job, held, worker, COALESCE((SELECT name FROM workers WHERE workers.id = worker), worker)
            FROM batch CROSS JOIN jobs WHERE id = job AND fence = held AND state || '' = 'running'";
        let leases = leases.map(|lease| (lease.job, lease.fence));
        let select = self.sql.batch("job BIGINT, held BIGINT", leases, sql);
        let rows = select.fetch_all(connection).await?;
        let holders = rows
            .iter()
            .map(|row| (LeaseId::of(row), row.get(2), row.get(3)));
        Ok(holders.collect())
    }

    /// Forgets a worker, and takes its jobs back at no cost to them.
    pub async fn leave(&self, worker: &str) -> Result<()> {
        let mut transaction = self.begin().await?;
        self.sql
            .query("DELETE FROM workers WHERE id = $1")
            .bind(worker)
            .execute(&mut *transaction)
            .await?;
        self.forget(&mut transaction, [worker].into_iter()).await?;
        let held = self
            .sql
            .query("SELECT id, fence FROM jobs WHERE state = 'running' AND worker = $1")
            .bind(worker);
        let held = held.fetch_all(&mut *transaction).await?;
        let returns: Vec<_> = held
            .iter()
            .map(|row| Return(LeaseId::of(row), Cause::HandedBack))
            .collect();
        self.requeue(&mut transaction, &returns).await?;
        transaction.commit().await?;
        Ok(())
    }

    /// Takes back the jobs of the workers whose time was up `as_of` then, and returns those workers' names. It also
    /// cancels the sweeps of runs that have died.
    ///
    /// A cluster's workers cannot reach the coordinator of a run, so that judges only the workers of runs.
    pub async fn expire(&self, as_of: Instant) -> Result<Vec<String>> {
        let mut transaction = self.begin().await?;
        let waited = as_of.elapsed().as_secs_f64();
        let Burial { dead, set_aside } = self.bury(&mut transaction, waited).await?;

        // The others without a worker were leased just as theirs left, and never started.
        let orphans = "SELECT id, fence, worker FROM jobs
            WHERE state = 'running' AND NOT EXISTS (SELECT 1 FROM workers WHERE workers.id = worker)";
        let orphans = self.sql.query(orphans).fetch_all(&mut *transaction).await?;
        let cause = |worker: String| match dead.get(&worker) {
            Some(name) => Cause::Silent {
                error: format!("its worker {name} went silent: killed, out of memory, or cut off"),
                worker,
            },
            None => Cause::Unclaimed,
        };
        let mut returns: Vec<_> = orphans
            .iter()
            .map(|row| Return(LeaseId::of(row), cause(row.get(2))))
            .collect();
        let stranded = self.stranded(&mut transaction, waited).await?;
        returns.extend(
            stranded
                .into_iter()
                .map(|lease| Return(lease, Cause::Unclaimed)),
        );
        let losses = self.requeue(&mut transaction, &returns).await?;
        let abandoned = self.cancel_abandoned(&mut transaction, waited).await?;
        transaction.commit().await?;

        // A run that follows a killed one has no failure to show for it.
        if !self.policy.for_one_run {
            losses.iter().for_each(Loss::log);
        }
        log_set_aside(&set_aside);
        for sweep in abandoned {
            tracing::info!(sweep, "is cancelled, since its `run` has ended");
        }
        Ok(dead.into_values().collect())
    }
}
