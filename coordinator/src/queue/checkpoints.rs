//! Keeping where a search stands, so that any worker can go on with it.

use sqlx::{AnyConnection, Row};
use takeover_shared::Key;

use super::{LeaseId, Queue};
use crate::error::Result;

/// A checkpoint whose set has been replayed.
#[derive(Debug, Clone)]
pub(crate) struct Checkpoint {
    pub lease: LeaseId,
    /// The hash of the parameters that it was checked against.
    pub key: Key,
    pub summary: String,
    pub detail: String,
    pub state: Option<String>,
    pub seconds: f64,
    pub earlier_seconds: f64,
}

impl Queue {
    /// Keeps a checkpoint, unless its job is done, has a later lease, or has a later checkpoint.
    ///
    /// A new state means that a round has ended. The job is then no cause of the attempts that it has lost, and gets
    /// them back. So a search may be killed any number of times, as long as it gets on in between.
    pub async fn save(&self, checkpoint: &Checkpoint) -> Result<()> {
        let LeaseId { job, fence } = checkpoint.lease;
        let mut transaction = self.begin().await?;
        let is_latest =
            "SELECT CAST(CASE WHEN COALESCE(round_state, '') <> COALESCE($5, round_state, '')
                THEN 1 ELSE 0 END AS BIGINT)
            FROM jobs LEFT JOIN checkpoints ON job = id
            WHERE id = $1 AND fence = $2 AND hash = $3 AND state <> 'done'
                AND (job IS NULL OR saved_under < $2 OR spent <= $4)";
        let is_latest = self.sql.query(is_latest).bind(job).bind(fence);
        let is_latest = is_latest
            .bind(checkpoint.key.to_string())
            .bind(checkpoint.seconds);
        let is_latest = is_latest.bind(&checkpoint.state);
        let Some(found) = is_latest.fetch_all(&mut *transaction).await?.pop() else {
            return Ok(());
        };
        let keep = "INSERT INTO checkpoints VALUES ($1, $2, $3, $4, 0, 0, $5, $6, NULL)
            ON CONFLICT (job) DO UPDATE SET saved_under = $2, spent = $3, spent_earlier = $4, best_summary = $5,
                best_detail = $6";
        let keep = self.sql.query(keep).bind(job).bind(fence);
        let keep = keep
            .bind(checkpoint.seconds)
            .bind(checkpoint.earlier_seconds);
        let keep = keep.bind(&checkpoint.summary).bind(&checkpoint.detail);
        keep.execute(&mut *transaction).await?;

        let has_ended_a_round = found.get::<i64, _>(0) == 1;
        if has_ended_a_round {
            let advance = "UPDATE checkpoints SET round_under = $2, round_ended = {now}, round_state = $3 WHERE job = $1";
            let advance = self.sql.query(advance).bind(job).bind(fence);
            advance
                .bind(&checkpoint.state)
                .execute(&mut *transaction)
                .await?;
            // A job whose worker was taken for dead gets its attempt back when that worker's heartbeat comes.
            let pardon = "UPDATE jobs SET attempts = 0, error = NULL WHERE id = $1 AND fence = $2 AND state = 'running'";
            let pardon = self.sql.query(pardon).bind(job).bind(fence);
            pardon.execute(&mut *transaction).await?;
        }
        Ok(transaction.commit().await?)
    }

    /// What the holder of `lease` goes on from, if a round of its job has ended.
    pub async fn saved_state(&self, lease: LeaseId) -> Result<Option<String>> {
        let sql = "SELECT round_state FROM checkpoints CROSS JOIN jobs WHERE job = $1 AND id = job AND fence = $2";
        let select = self.sql.query(sql).bind(lease.job).bind(lease.fence);
        let found = select.fetch_all(&self.database.reader).await?.pop();
        Ok(found.and_then(|row| row.get(0)))
    }

    /// Removes the checkpoints of those of `jobs` that are done or gone.
    pub(super) async fn drop_checkpoints(
        &self,
        connection: &mut AnyConnection,
        jobs: impl Iterator<Item = i64>,
    ) -> Result<()> {
        let sql = "DELETE FROM checkpoints WHERE job {in batch}
            AND NOT EXISTS (SELECT 1 FROM jobs WHERE id = checkpoints.job AND state <> 'done')";
        let delete = self.sql.batch("ended BIGINT", jobs.map(|job| [job]), sql);
        delete.execute(connection).await?;
        Ok(())
    }
}
