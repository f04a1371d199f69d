//! The transitions of an import. Each leaves the database sound, and repeating one changes nothing.
//!
//! An imported sweep is cancelled and unplanned until it is known to be whole. So it never starts a computation by
//! itself, and `retry` plans it afresh.

use std::collections::{HashMap, HashSet};

use sqlx::Row;
use takeover_shared::{Cost, Key};

use super::{Ending, Needs, Queue};
use crate::error::Result;
use crate::sql::printable;

/// A result from another database, once it has been checked.
pub(crate) struct Import {
    pub key: Key,
    pub kind: &'static str,
    pub version: u32,
    pub parameters: String,
    pub work: f64,
    pub summary: String,
    pub detail: Option<String>,
    pub seconds: f64,
}

impl Queue {
    /// Those of the jobs with these hashes that are done.
    pub async fn done_among(&self, hashes: impl Iterator<Item = &str>) -> Result<HashSet<String>> {
        let sql = "SELECT hash FROM jobs WHERE hash {in batch} AND state = 'done'";
        let select = self
            .sql
            .batch("wanted TEXT", hashes.map(|hash| [hash]), sql);
        let rows = select.fetch_all(&self.database.writer).await?;
        Ok(rows.iter().map(|row| row.get(0)).collect())
    }

    /// Those of these results, each a hash and a summary, that are stored without a detail.
    pub async fn bare_among(
        &self,
        results: impl Iterator<Item = (&str, &str)>,
    ) -> Result<HashSet<String>> {
        let sql = "SELECT hash FROM batch CROSS JOIN jobs
            WHERE hash = wanted AND summary = result AND NOT EXISTS (SELECT 1 FROM details WHERE job = jobs.id)";
        let select = self.sql.batch("wanted TEXT, result TEXT", results, sql);
        let rows = select.fetch_all(&self.database.writer).await?;
        Ok(rows.iter().map(|row| row.get(0)).collect())
    }

    /// Keeps results, if the `graphs` that they are about are stored. One for a job that waits, runs or has failed here
    /// ends it, as a worker's would. One that is here without its detail gets that.
    pub async fn import(&self, results: &[Import], graphs: &[String]) -> Result<()> {
        let mut transaction = self.begin().await?;
        self.require_graphs(&mut transaction, graphs).await?;
        let methods: HashSet<_> = results.iter().map(|job| (job.kind, job.version)).collect();
        for (kind, version) in methods {
            self.record_method(&mut transaction, kind, version.into())
                .await?;
        }
        let rows = results.iter().map(|job| {
            let hash = job.key.to_string();
            let outcome = (&job.summary, job.seconds);
            (
                hash,
                job.kind,
                job.version,
                &job.parameters,
                job.work,
                outcome.0,
                outcome.1,
            )
        });
        let columns = "hash TEXT, kind TEXT, version BIGINT, parameters TEXT, work DOUBLE PRECISION, \
            summary TEXT, seconds DOUBLE PRECISION";
        // A job that is done has had a lease.
        let keep = "INSERT INTO jobs (hash, kind, version, parameters, work, summary, seconds, state, fence, leased, finished)
            SELECT *, 'done', 1, {now}, {now} FROM batch WHERE true
            ON CONFLICT (hash) DO UPDATE SET leased = COALESCE(jobs.leased, excluded.leased),
                fence = CASE WHEN jobs.fence = 0 THEN 1 ELSE jobs.fence END
                WHERE jobs.state <> 'done'
            RETURNING hash, id, state";
        let kept = self.sql.batch(columns, rows, keep);
        let kept = kept.fetch_all(&mut *transaction).await?;
        let kept: HashMap<&str, (i64, &str)> = kept
            .iter()
            .map(|row| (row.get(0), (row.get(1), row.get(2))))
            .collect();

        let (mut details, mut endings) = (Vec::new(), Vec::new());
        for result in results {
            let hash = result.key.to_string();
            match kept.get(hash.as_str()) {
                Some(&(job, state)) if state != "done" => endings.push(Ending::Done {
                    job,
                    key: result.key,
                    summary: result.summary.clone(),
                    detail: result.detail.clone(),
                    seconds: result.seconds,
                }),
                _ if result.detail.is_some() => {
                    details.push((hash, &result.summary, &result.detail))
                }
                _ => {}
            }
        }
        let keep = "INSERT INTO details SELECT id, detail FROM batch CROSS JOIN jobs
            WHERE hash = wanted AND summary = result ON CONFLICT DO NOTHING";
        let columns = "wanted TEXT, result TEXT, detail TEXT";
        let keep = self.sql.batch(columns, details.iter(), keep);
        keep.execute(&mut *transaction).await?;
        transaction.commit().await?;
        if endings.is_empty() {
            return Ok(());
        }
        self.end(endings).await
    }

    /// The sweep that has this name and these studies, and has `earlier` such before it. If there is none it is made,
    /// and comes with `true`. Its `graphs` must be stored.
    pub async fn twin_sweep(
        &self,
        (name, studies): (&str, &str),
        graphs: &[String],
        rounds: bool,
        earlier: i64,
    ) -> Result<(i64, bool)> {
        let mut transaction = self.begin().await?;
        self.require_graphs(&mut transaction, graphs).await?;
        let find =
            "SELECT id FROM sweeps WHERE name = $1 AND studies = $2 ORDER BY id LIMIT 1 OFFSET $3";
        let find = self.sql.query(find).bind(printable(name)).bind(studies);
        if let Some(twin) = find.bind(earlier).fetch_all(&mut *transaction).await?.pop() {
            return Ok((twin.get(0), false));
        }
        let make = "INSERT INTO sweeps (id, name, studies, state, rounds, touched, started)
            VALUES ({next sweep}, $1, $2, 'cancelled', $3, 0, {now}) RETURNING id";
        let make = self.sql.query(make).bind(printable(name)).bind(studies);
        let made = make.bind(i64::from(rounds));
        let sweep = made.fetch_all(&mut *transaction).await?[0].get(0);
        transaction.commit().await?;
        Ok((sweep, true))
    }

    /// Makes finished jobs of one method part of a sweep, if that is cancelled. Any other has planned its own.
    pub async fn adopt(
        &self,
        sweep: i64,
        (kind, version): (&str, u32),
        hashes: &[&str],
    ) -> Result<()> {
        let mut transaction = self.begin().await?;
        let is_cancelled = "SELECT 1 FROM sweeps WHERE id = $1 AND state = 'cancelled'";
        let is_cancelled = self.sql.query(is_cancelled).bind(sweep);
        if is_cancelled.fetch_all(&mut *transaction).await?.is_empty() {
            return Ok(());
        }
        let nothing = Cost {
            bytes: 0,
            work: 0.0,
            threads: 1,
        };
        let needs = Needs::new(kind, version, nothing);
        let class = self.job_class(&mut transaction, sweep, &needs).await?;
        let join = "INSERT INTO members SELECT $2, id, $3 FROM jobs WHERE hash {in batch} AND state = 'done'
            ON CONFLICT DO NOTHING";
        let join = self
            .sql
            .batch("wanted TEXT", hashes.iter().map(|hash| [hash]), join);
        join.bind(sweep)
            .bind(class)
            .execute(&mut *transaction)
            .await?;
        Ok(transaction.commit().await?)
    }

    /// Marks a cancelled sweep as done, if it has the results of as many `jobs` as its studies have. A deletion here may
    /// have taken some since they were adopted.
    pub async fn mark_whole(&self, sweep: i64, jobs: i64) -> Result<()> {
        let mut transaction = self.begin().await?;
        let mark = "UPDATE sweeps SET state = 'done', planned_at = (SELECT COUNT(*) FROM members WHERE sweep = $1)
            WHERE id = $1 AND state = 'cancelled' AND (SELECT COUNT(*) FROM members WHERE sweep = $1) >= $2 AND NOT EXISTS (
                SELECT 1 FROM members CROSS JOIN jobs WHERE sweep = $1 AND jobs.id = job AND jobs.state <> 'done')";
        let mark = self.sql.query(mark).bind(sweep).bind(jobs);
        mark.execute(&mut *transaction).await?;
        Ok(transaction.commit().await?)
    }
}
