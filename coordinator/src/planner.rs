//! From studies to queued jobs.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde::{Deserialize, Serialize};
use takeover_proto::Backoff;
use takeover_shared::{
    Cost, GraphFile, Graphs, Job, KINDS, Key, Kind, Outcomes, Spec, Study, Workload, check_sweep,
};
use tokio::sync::mpsc;
use tokio::task::spawn_blocking;

use crate::error::{Error, Result};
use crate::handle::Coordinator;
use crate::queue::{Needs, NewJob};

/// Jobs in one transaction: few enough that a lease never waits long for its turn.
const CHUNK: usize = 4000;

/// Jobs in memory while a large grid is queued. They are sorted by hash, so that a transaction touches few pages of
/// the index on hashes.
const BLOCK: usize = 100_000;

/// A sweep's studies as they are stored.
#[derive(Serialize, Deserialize)]
pub(crate) struct Submission {
    pub specs: Vec<Spec>,
    /// The version of each method when it was submitted.
    versions: BTreeMap<String, u32>,
}

impl Submission {
    /// Whether its studies still mean the jobs that they meant. A search in rounds is raised along with the kinds
    /// that it plans, so its own version tells.
    pub fn is_current(&self) -> bool {
        self.specs.iter().all(|spec| self.has_current(&spec.kind))
    }

    /// Whether it was submitted with this build's version of that method.
    pub fn has_current(&self, name: &str) -> bool {
        Kind::named(name).is_ok_and(|kind| self.versions.get(name) == Some(&kind.version))
    }

    pub fn has_rounds(&self) -> bool {
        let is_in_rounds = |spec: &Spec| Kind::named(&spec.kind).is_ok_and(Kind::plans_in_rounds);
        self.specs.iter().any(is_in_rounds)
    }

    /// The hashes under which the answers of its searches in rounds are kept. No such search reads a graph.
    pub fn points_in_rounds(mut self) -> Result<HashSet<String>> {
        let is_in_rounds = |kind: &str| Kind::named(kind).is_ok_and(Kind::plans_in_rounds);
        self.specs.retain(|spec| is_in_rounds(&spec.kind));
        let studies = self.studies(&Graphs::new())?;
        let points = studies.iter().flat_map(Study::points);
        Ok(points.map(|point| point.key().to_string()).collect())
    }

    /// Leaves out what needs a graph or a start that is not among `graphs`.
    pub fn restrict_to(&mut self, graphs: &Graphs) {
        let is_there = |file: &GraphFile| graphs.contains_key(&file.hash);
        self.specs.retain_mut(|spec| {
            let reads_none = spec.graphs.is_empty();
            spec.graphs.retain(is_there);
            (reads_none || !spec.graphs.is_empty()) && spec.start.iter().all(is_there)
        });
    }

    pub fn studies(&self, graphs: &Graphs) -> Result<Vec<Study>> {
        self.specs
            .iter()
            .map(|spec| Ok(Study::new(spec, graphs)?.under(&self.versions)))
            .collect()
    }

    /// Its graphs, and the sets that it starts from.
    pub fn files(&self) -> impl Iterator<Item = &GraphFile> {
        self.specs
            .iter()
            .flat_map(|spec| spec.graphs.iter().chain(&spec.start))
    }

    /// The hash of each of its files, once.
    pub fn hashes(&self) -> Vec<String> {
        let hashes: BTreeSet<_> = self.files().map(|file| &file.hash).collect();
        hashes.into_iter().cloned().collect()
    }
}

fn new_job(job: &Job, cost: Workload) -> NewJob {
    let (kind, parameters) = (job.kind(), job.to_json());
    let work = if cost.work.is_finite() {
        cost.work.max(1e-6)
    } else {
        1e9
    };
    NewJob {
        key: Key::new(kind, &parameters),
        parameters,
        work,
        needs: Needs::new(kind.name, kind.version, cost),
    }
}

impl Coordinator {
    /// Checks a sweep and queues its first jobs.
    pub(crate) async fn submit(&self, name: &str, specs: Vec<Spec>, priority: i32) -> Result<i64> {
        let versions = KINDS
            .iter()
            .map(|kind| (kind.name.to_owned(), kind.version))
            .collect();
        let submission = Submission { specs, versions };
        let (hashes, rounds) = (submission.hashes(), submission.has_rounds());
        let graphs = self.0.graphs.infos(hashes.clone()).await?;
        let stored = serde_json::to_string(&submission)?;
        let studies = spawn_blocking(move || check_sweep(&submission.specs, &graphs)).await??;
        let sweep = self
            .0
            .queue
            .submit(name, &stored, &hashes, rounds, priority)
            .await?;
        self.plan(sweep, studies, Outcomes::default(), 0).await?;
        tracing::info!(sweep, name, "submitted");
        Ok(sweep)
    }

    /// Queues what `studies` need, given the `done` outcomes that are `known`.
    async fn plan(
        &self,
        sweep: i64,
        studies: Vec<Study>,
        known: Outcomes,
        done: i64,
    ) -> Result<()> {
        let (chunks, mut to_queue) = mpsc::channel(2);
        let planning = spawn_blocking(move || {
            let mut jobs = studies.iter().flat_map(|study| study.plan(&known));
            loop {
                let block = jobs
                    .by_ref()
                    .take(BLOCK)
                    .map(|planned| planned.map(|(job, cost)| new_job(&job, cost)));
                let mut block = block.collect::<Result<Vec<_>, _>>()?;
                if block.len() > CHUNK {
                    block.sort_unstable_by_key(|job| job.key);
                }
                if block.is_empty()
                    || block
                        .chunks(CHUNK)
                        .any(|chunk| chunks.blocking_send(chunk.to_vec()).is_err())
                {
                    break;
                }
            }
            let searches = studies
                .iter()
                .filter(|study| study.kind().plans_in_rounds());
            let answers = searches.flat_map(|study| study.answers(&known));
            let free = Cost {
                bytes: 0,
                work: 0.0,
                threads: 1,
            };
            Ok::<Vec<_>, Error>(
                answers
                    .map(|(point, answer)| (new_job(&point, free.into()), answer.summary.to_json()))
                    .collect(),
            )
        });
        while let Some(chunk) = to_queue.recv().await {
            if !self.enqueue(sweep, &chunk).await? {
                return Ok(());
            }
            self.0.arrivals.send_replace(());
        }
        self.0.queue.planned(sweep, done, &planning.await??).await?;
        self.0.progress.notify_one();
        Ok(())
    }

    /// One lost connection should not undo a long submission.
    async fn enqueue(&self, sweep: i64, jobs: &[NewJob]) -> Result<bool> {
        let mut backoff = Backoff::default();
        for _ in 0..3 {
            match self.0.queue.enqueue(sweep, jobs).await {
                Err(Error::Unavailable(_)) => backoff.wait().await,
                done => return done,
            }
        }
        self.0.queue.enqueue(sweep, jobs).await
    }

    /// Plans a stored sweep: its first round, or with `done` the next round of its searches.
    pub(crate) async fn replan(&self, sweep: i64, done: Option<i64>) -> Result<()> {
        let submission = self.submission(sweep).await?;
        // This build cannot tell what another version's studies need. `status` says so.
        if !submission.is_current() {
            return Ok(());
        }
        let graphs = self.0.graphs.infos(submission.hashes()).await?;
        let mut studies = spawn_blocking(move || submission.studies(&graphs)).await??;
        let Some(done) = done else {
            return self.plan(sweep, studies, Outcomes::default(), 0).await;
        };
        studies.retain(|study| study.kind().plans_in_rounds());
        self.plan(sweep, studies, self.outcomes(sweep).await?, done)
            .await
    }
}
