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
    /// The other sweeps with searches in rounds, in order, when the answers were listed. `None` if it has no such search.
    pub other_searches: Option<Vec<i64>>,
    /// All that it names. Those stay that something else needs when the sweep goes.
    pub graphs: Vec<String>,
}

impl Queue {
    /// Removes a sweep, the jobs that are in no other, and its `belongings`.
    ///
    /// Returns false, and leaves the empty sweep, if searches in rounds have come or gone since its answers were listed.
    pub async fn delete(&self, sweep: i64, belongings: &Belongings) -> Result<bool> {
        loop {
            let mut transaction = self.begin().await?;
            // Jobs go first. This may wait for a lease, and a lease may wait for the entries that `unplan` locks.
            let deleted = self.delete_members(&mut transaction, sweep).await?;
            if !self.unplan(&mut transaction, sweep).await? {
                return Err(Error::no_sweep(sweep));
            }
            if deleted < BATCH {
                let is_gone = self
                    .delete_rest(&mut transaction, sweep, belongings)
                    .await?;
                transaction.commit().await?;
                return Ok(is_gone);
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
        let failures = "DELETE FROM failures
            WHERE job {in batch} AND NOT EXISTS (SELECT 1 FROM jobs WHERE jobs.id = failures.job)";
        for sql in [details, orphans, failures] {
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
    ) -> Result<bool> {
        if let Some(listed) = &belongings.other_searches {
            let others = "SELECT id FROM sweeps WHERE rounds = 1 AND id <> $1 ORDER BY id";
            let others = self.sql.query(others).bind(sweep);
            let others = others.fetch_all(&mut *connection).await?;
            if !others
                .iter()
                .map(|row| row.get::<i64, _>(0))
                .eq(listed.iter().copied())
            {
                return Ok(false);
            }
        }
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
            self.drop_unused_graph(connection, hash).await?;
        }
        Ok(true)
    }
}
