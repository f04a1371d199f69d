//! Finding what only one sweep needs.

use std::collections::{BTreeSet, HashSet};

use sqlx::Row;
use takeover_proto::v1::Deletion;
use takeover_shared::{Graphs, Kind, Study};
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
        let mut belongings = Belongings::default();
        for hash in BTreeSet::from_iter(submission.hashes()) {
            if !self.is_graph_shared(&hash, sweep).await? {
                let info = self.0.graphs.info(&hash).await?;
                let mut starts = submission.specs.iter().flat_map(|spec| &spec.start);
                match starts.any(|start| start.hash == hash) {
                    true => deletion.starts.push(info.file.clone().into()),
                    false => deletion.graphs.push(info.file.clone().into()),
                }
                belongings.graphs.push(hash);
            }
        }
        belongings.answers = self.own_answers(sweep, submission).await?;
        deletion.results += belongings.answers.len() as u64;
        if !dry_run {
            self.0.queue.delete(sweep, &belongings).await?;
            tracing::info!(sweep, results = deletion.results, "deleted");
        }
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

    /// The stored answers to the sweep's searches in rounds, less those that another sweep has asked for too.
    async fn own_answers(&self, sweep: i64, submission: Submission) -> Result<Vec<String>> {
        let mut own = spawn_blocking(move || points_in_rounds(submission)).await??;
        if own.is_empty() {
            return Ok(Vec::new());
        }
        let others = sqlx::query_scalar("SELECT studies FROM sweeps WHERE rounds = 1 AND id <> $1");
        let reader = &self.0.queue.database.reader;
        let others: Vec<String> = others.bind(sweep).fetch_all(reader).await?;
        for studies in others {
            let other = serde_json::from_str(&studies)?;
            let theirs = spawn_blocking(move || points_in_rounds(other)).await??;
            own.retain(|hash| !theirs.contains(hash));
        }
        let stored = self.0.queue.done_among(own.iter().map(String::as_str));
        Ok(stored.await?.into_iter().collect())
    }
}

/// The hashes under which the answers of its searches in rounds are kept. No such search reads a graph.
fn points_in_rounds(mut submission: Submission) -> Result<HashSet<String>> {
    let is_in_rounds = |kind: &str| Kind::named(kind).is_ok_and(Kind::plans_in_rounds);
    submission.specs.retain(|spec| is_in_rounds(&spec.kind));
    let studies = submission.studies(&Graphs::new())?;
    let points = studies.iter().flat_map(Study::points);
    Ok(points.map(|point| point.key().to_string()).collect())
}
