//! Finding what only one sweep needs.

use sqlx::Row;
use takeover_proto::v1::Deletion;
use tokio::task::spawn_blocking;

use crate::error::{Error, Result};
use crate::handle::Coordinator;
use crate::planner::Submission;
use crate::queue::Belongings;

impl Coordinator {
    /// Says what goes with the sweep, and removes it all unless this is a `dry_run`.
    pub(crate) async fn delete(&self, sweep: i64, dry_run: bool) -> Result<Deletion> {
        let mut deletion = self.count_own_jobs(sweep).await?;
        let submission = self.submission(sweep).await?;
        let graphs = self.0.graphs.surviving(submission.hashes()).await?;
        for hash in submission.hashes() {
            if let Some(info) = graphs.get(&hash)
                && !self.is_graph_shared(&hash, sweep).await?
            {
                let mut starts = submission.specs.iter().flat_map(|spec| &spec.start);
                match starts.any(|start| start.hash == hash) {
                    true => deletion.starts.push(info.file.clone().into()),
                    false => deletion.graphs.push(info.file.clone().into()),
                }
            }
        }
        let mut belongings = self.belongings(sweep).await?;
        while !dry_run && !self.0.queue.delete(sweep, &belongings).await? {
            belongings = self.belongings(sweep).await?;
        }
        deletion.answers = belongings.answers.len() as u64;
        if !dry_run {
            tracing::info!(sweep, results = deletion.results, "deleted");
        }
        deletion.results += deletion.answers;
        Ok(deletion)
    }

    async fn count_own_jobs(&self, sweep: i64) -> Result<Deletion> {
        let reader = &self.0.queue.database.reader;
        let named = sqlx::query("SELECT name, state FROM sweeps WHERE id = $1").bind(sweep);
        let named = named.fetch_optional(reader).await?;
        let named = named.ok_or_else(|| Error::no_sweep(sweep))?;
        let counts = "SELECT COUNT(*) FILTER (WHERE state = 'done'), COUNT(*) FILTER (WHERE state <> 'done'),
                COALESCE(SUM(seconds), 0.0), (SELECT COUNT(*) FROM members WHERE sweep = $1) - COUNT(*)
            FROM members CROSS JOIN jobs WHERE sweep = $1 AND id = job
                AND NOT EXISTS (SELECT 1 FROM members AS other WHERE other.job = jobs.id AND other.sweep <> $1)";
        let counts = sqlx::query(counts).bind(sweep).fetch_one(reader).await?;
        let count = |column| counts.get::<i64, _>(column) as u64;
        Ok(Deletion {
            name: named.get(0),
            state: named.get(1),
            results: count(0),
            unfinished: count(1),
            seconds: counts.get(2),
            shared: count(3),
            ..Default::default()
        })
    }

    /// Whether another sweep names the graph, or a job reads it that is not this sweep's, as after half an import.
    async fn is_graph_shared(&self, hash: &str, sweep: i64) -> Result<bool> {
        let user = "SELECT id FROM sweeps WHERE id <> $2 AND studies LIKE $1
            UNION ALL SELECT id FROM jobs WHERE parameters LIKE $1
                AND NOT EXISTS (SELECT 1 FROM members WHERE job = jobs.id AND sweep = $2)
            LIMIT 1";
        let user = sqlx::query(user).bind(format!("%{hash}%")).bind(sweep);
        let user = user.fetch_optional(&self.0.queue.database.reader).await?;
        Ok(user.is_some())
    }

    /// The sweep's graphs, and the stored answers to its searches in rounds that no other sweep has asked for too.
    async fn belongings(&self, sweep: i64) -> Result<Belongings> {
        let submission = self.submission(sweep).await?;
        let mut belongings = Belongings {
            graphs: submission.hashes(),
            ..Belongings::default()
        };
        let mut own = spawn_blocking(move || submission.points_in_rounds()).await??;
        if own.is_empty() {
            return Ok(belongings);
        }
        let others = "SELECT id, studies FROM sweeps WHERE rounds = 1 AND id <> $1 ORDER BY id";
        let others = sqlx::query(others).bind(sweep);
        let others = others.fetch_all(&self.0.queue.database.reader).await?;
        for row in &others {
            let other: Submission = serde_json::from_str(row.get(1))?;
            let theirs = spawn_blocking(move || other.points_in_rounds()).await??;
            own.retain(|hash| !theirs.contains(hash));
        }
        let stored = self.0.queue.done_among(own.iter().map(String::as_str));
        belongings.answers = stored.await?.into_iter().collect();
        belongings.other_searches = Some(others.iter().map(|row| row.get(0)).collect());
        Ok(belongings)
    }
}
