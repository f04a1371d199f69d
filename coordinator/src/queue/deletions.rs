//! The transitions that remove a sweep. Until the last of them it stands as cancelled, so a deletion that is cut short
//! leaves a sound database, and can be repeated.

use sqlx::{AnyConnection, Row};

use super::Queue;
use crate::error::{Error, Result};
use crate::sql::Dialect;

/// Jobs in one transaction: few enough that a heartbeat never waits long for its turn.
const BATCH: usize = 2000;

/// What goes with a sweep beside its own jobs, by hash.
#[derive(Debug, Default)]
pub(crate) struct Belongings {
    /// The answers of its searches in rounds, which are members of no sweep.
    pub answers: Vec<String>,
    pub graphs: Vec<String>,
}

impl Queue {
    /// Removes a sweep, the jobs that are in no other, and its `belongings`.
    pub async fn delete(&self, sweep: i64, belongings: &Belongings) -> Result<()> {
        self.cancel(sweep).await?;
        loop {
            let mut transaction = self.begin().await?;
            let unplan = "UPDATE sweeps SET state = 'cancelled', planned_at = NULL WHERE id = $1";
            let unplan = self.sql.query(unplan).bind(sweep);
            if unplan.execute(&mut *transaction).await?.rows_affected() == 0 {
                return Err(Error::no_sweep(sweep));
            }
            self.clear_subqueues(&mut transaction, sweep).await?;
            if self.delete_members(&mut transaction, sweep).await? < BATCH {
                self.delete_rest(&mut transaction, sweep, belongings)
                    .await?;
                return Ok(transaction.commit().await?);
            }
            transaction.commit().await?;
        }
    }

    /// Takes one batch of jobs out of the sweep, and returns how many that were.
    async fn delete_members(&self, connection: &mut AnyConnection, sweep: i64) -> Result<usize> {
        let leave = "DELETE FROM members
            WHERE sweep = $1 AND job IN (SELECT job FROM members WHERE sweep = $1 ORDER BY job LIMIT $2) RETURNING job";
        let leave = self.sql.query(leave).bind(sweep).bind(BATCH as i64);
        let left = leave.fetch_all(&mut *connection).await?;
        let jobs = || left.iter().map(|row| [row.get::<i64, _>(0)]);

        // SQLite would give the highest ids to the next jobs, while a worker still holds leases under them.
        if self.sql == Dialect::Sqlite {
            let reserve = "INSERT INTO jobs (hash, kind, version, parameters, work)
                SELECT 'reserved by sweep ' || $2, '', 0, '{}', 0 FROM jobs
                WHERE id {in batch} AND state = 'running' LIMIT 1 ON CONFLICT DO NOTHING";
            let reserve = self.sql.batch("gone BIGINT", jobs(), reserve).bind(sweep);
            reserve.execute(&mut *connection).await?;
        }
        let details = "DELETE FROM details
            WHERE job {in batch} AND NOT EXISTS (SELECT 1 FROM members WHERE members.job = details.job)";
        let orphans = "DELETE FROM jobs
            WHERE id {in batch} AND NOT EXISTS (SELECT 1 FROM members WHERE job = jobs.id)";
        for sql in [details, orphans] {
            let delete = self.sql.batch("gone BIGINT", jobs(), sql);
            delete.execute(&mut *connection).await?;
        }
        self.drop_checkpoints(connection, jobs().map(|[job]| job))
            .await?;
        Ok(left.len())
    }

    async fn delete_rest(
        &self,
        connection: &mut AnyConnection,
        sweep: i64,
        belongings: &Belongings,
    ) -> Result<()> {
        for sql in [
            "DELETE FROM lanes WHERE sweep = $1",
            "DELETE FROM sweeps WHERE id = $1",
            "INSERT INTO deleted_sweeps VALUES ($1)",
        ] {
            let statement = self.sql.query(sql).bind(sweep);
            statement.execute(&mut *connection).await?;
        }
        let answers = belongings.answers.iter().map(|hash| [hash]);
        let delete = "DELETE FROM jobs WHERE hash {in batch}";
        let delete = self.sql.batch("answer TEXT", answers, delete);
        delete.execute(&mut *connection).await?;

        for hash in &belongings.graphs {
            // A sweep may have taken it up since it was listed.
            let graph = "DELETE FROM graphs WHERE hash = $1
                AND NOT EXISTS (SELECT 1 FROM sweeps WHERE studies LIKE '%' || $1 || '%')";
            let graph = self.sql.query(graph).bind(hash);
            if graph.execute(&mut *connection).await?.rows_affected() > 0 {
                let chunks = self.sql.query("DELETE FROM graph_chunks WHERE hash = $1");
                chunks.bind(hash).execute(&mut *connection).await?;
            }
        }
        Ok(())
    }
}
