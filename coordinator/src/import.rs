//! Copying the finished work of another database.
//!
//! Graphs come before their jobs, and jobs before their sweeps, each in small transactions. So an import may be killed
//! at any point, and the next one skips what is there.
//!
//! Either database may change meanwhile. What is deleted in the source is passed over, and a sweep is marked as done
//! only if its source was so both before and after it was read.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use sqlx::Row as _;
use sqlx::any::AnyRow;
use takeover_shared::{GraphInfo, Graphs, Instance, Invalid, Job, Kind, Outcome, Row, graph_hash};
use tokio::task::spawn_blocking;

use crate::error::{Error, Result};
use crate::handle::Coordinator;
use crate::planner::Submission;
use crate::queue::Import;
use crate::sql::printable;

/// The most bytes of sets and traces in one transaction, unless one job has more. Larger ones are faster, and hold up
/// the queue for longer. So do longer pages.
const DETAIL_BYTES: i64 = 8 << 20;

/// How often a graph is copied, if deletions here keep taking it before anything depends on it.
const COPIES: usize = 3;

const PAGE_OF_JOBS: &str = "SELECT id, hash, kind, version, parameters, work, summary, seconds,
        COALESCE((SELECT CAST(octet_length(detail) AS BIGINT) FROM details WHERE job = jobs.id), 0)
    FROM jobs WHERE id > $1 AND state = 'done' ORDER BY id LIMIT 1000";

const PAGE_OF_MEMBERS: &str = "SELECT job, hash, kind, version FROM members CROSS JOIN jobs
    WHERE sweep = $2 AND job > $1 AND id = job ORDER BY job LIMIT 4000";

/// What an import did.
#[derive(Debug, Default)]
pub struct Imported {
    /// Results that were copied.
    pub results: u64,
    /// Results that were here already, and stay as they are.
    pub known: u64,
    /// Answers of searches in rounds that were copied. They are drawn from results, and are no jobs of a sweep.
    pub answers: u64,
    /// Graphs that were copied.
    pub graphs: u64,
    /// The source's sweeps that have a result.
    pub sweeps: Vec<ImportedSweep>,
    /// Each job or sweep that was left out, with the reason.
    pub refusals: Vec<String>,
}

/// A sweep of the source, and its twin here.
#[derive(Debug)]
pub struct ImportedSweep {
    /// Its id in the source.
    pub source: i64,
    /// Its id here.
    pub sweep: i64,
    /// Whether this import made it.
    pub is_new: bool,
}

/// A finished job of the source, not yet checked.
struct Claim {
    id: i64,
    hash: String,
    kind: String,
    version: i64,
    parameters: String,
    work: f64,
    summary: String,
    seconds: f64,
    detail_bytes: i64,
}

type Loaded = (Arc<GraphInfo>, Arc<Instance>);

/// The kind, if this build can read that version's results.
fn known_method(kind: &str, version: i64) -> Result<(&'static Kind, u32), Invalid> {
    let kind = Kind::named(kind)?;
    let known = u32::try_from(version)
        .ok()
        .filter(|&version| version <= kind.version);
    let later = || {
        Invalid(format!(
            "a later takeover made it (version {version} of {})",
            kind.name
        ))
    };
    Ok((kind, known.ok_or_else(later)?))
}

impl Claim {
    fn read(row: &AnyRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get(0)?,
            hash: row.try_get(1)?,
            kind: row.try_get(2)?,
            version: row.try_get(3)?,
            parameters: row.try_get(4)?,
            work: row.try_get(5)?,
            summary: row.try_get(6)?,
            seconds: row.try_get(7)?,
            detail_bytes: row.try_get(8)?,
        })
    }

    /// Checks it as a worker's result is checked: the parameters must hash to the job, and a set is replayed.
    fn check(&self, detail: Option<String>, graph: Option<&Loaded>) -> Result<Import, Invalid> {
        let (kind, version) = known_method(&self.kind, self.version)?;
        let infos = graph.map(|(info, _)| (info.file.hash.clone(), info.clone()));
        let job = Job::stored(kind, version, &self.parameters, &Graphs::from_iter(infos))?;
        if job.key().to_string() != self.hash {
            return Err(Invalid("its parameters are not those of its hash".into()));
        }
        let unreadable = |error| Invalid(format!("its result is unreadable: {error}"));
        let outcome = Outcome {
            summary: Row::from_json(&self.summary).map_err(unreadable)?,
            detail: serde_json::from_str(detail.as_deref().unwrap_or("{}")).map_err(unreadable)?,
            seconds: self.seconds,
        };
        job.check(graph.map(|(_, instance)| &**instance), &outcome)?;
        Ok(Import {
            key: job.key(),
            kind: kind.name,
            version,
            parameters: job.to_json(),
            work: self.work,
            summary: outcome.summary.to_json(),
            detail,
            seconds: self.seconds,
        })
    }

    fn is_answer(&self) -> bool {
        Kind::named(&self.kind).is_ok_and(Kind::plans_in_rounds)
    }

    fn refusal(&self, why: impl std::fmt::Display) -> String {
        printable(&format!("{} {}: {why}", self.kind, self.parameters))
    }
}

struct Importer<'a> {
    source: &'a Coordinator,
    target: &'a Coordinator,
    done: Imported,
}

impl Coordinator {
    /// Copies the results of `source`, with their graphs and sweeps. `progress` hears how many of how many are through.
    pub async fn import(&self, source: &Self, progress: impl Fn(u64, u64)) -> Result<Imported> {
        let mut importer = Importer {
            source,
            target: self,
            done: Imported::default(),
        };
        // A sweep that is done by now has all its results among those that are read after this.
        let sweeps = sqlx::query("SELECT id, name, studies, rounds, state FROM sweeps ORDER BY id");
        let sweeps = sweeps.fetch_all(&source.0.queue.database.reader).await?;
        importer.copy_results(progress).await?;
        let mut twins = HashMap::new();
        for sweep in &sweeps {
            match importer.copy_sweep(sweep, &mut twins).await {
                Err(Error::Invalid(_) | Error::NotFound(_))
                    if source.state(sweep.get(0)).await?.is_none() => {}
                Err(Error::Invalid(why) | Error::NotFound(why)) => {
                    let refusal = format!("sweep {}: {why}", sweep.get::<i64, _>(0));
                    importer.done.refusals.push(printable(&refusal));
                }
                copied => copied?,
            }
        }
        Ok(importer.done)
    }

    /// How many jobs the sweep has, if it is done. One statement reads both, so no deletion comes between.
    async fn jobs_if_done(&self, sweep: i64) -> Result<Option<i64>> {
        let sql = "SELECT (SELECT COUNT(*) FROM members WHERE sweep = $1) FROM sweeps WHERE id = $1 AND state = 'done'";
        let select = sqlx::query_scalar(sql).bind(sweep);
        Ok(select.fetch_optional(&self.0.queue.database.reader).await?)
    }
}

impl Importer<'_> {
    async fn copy_results(&mut self, progress: impl Fn(u64, u64)) -> Result<()> {
        let reader = &self.source.0.queue.database.reader;
        let count = sqlx::query_scalar("SELECT COUNT(*) FROM jobs WHERE state = 'done'");
        let count: i64 = count.fetch_one(reader).await?;
        let (mut last, mut through) = (0i64, 0);
        loop {
            let page = sqlx::query(PAGE_OF_JOBS)
                .bind(last)
                .fetch_all(reader)
                .await?;
            let mut claims = page
                .iter()
                .map(Claim::read)
                .collect::<Result<Vec<_>, _>>()?;
            let Some(claim) = claims.last() else {
                return Ok(());
            };
            last = claim.id;
            let hashes = claims.iter().map(|claim| claim.hash.as_str());
            let queue = &self.target.0.queue;
            let mut known = queue.done_among(hashes).await?;
            let detailed = claims
                .iter()
                .filter(|claim| claim.detail_bytes > 0 && known.contains(&claim.hash))
                .map(|claim| (claim.hash.as_str(), claim.summary.as_str()));
            for hash in queue.bare_among(detailed).await? {
                known.remove(&hash);
            }
            let passed = claims.extract_if(.., |claim| known.contains(&claim.hash));
            self.done.known += passed.filter(|claim| !claim.is_answer()).count() as u64;
            through += known.len() as u64;
            for (graph, claims) in batches(claims) {
                through += claims.len() as u64;
                self.copy_batch(graph, claims).await?;
                progress(through, count as u64);
            }
        }
    }

    async fn copy_batch(&mut self, hash: Option<String>, mut claims: Vec<Claim>) -> Result<()> {
        let graph = match &hash {
            Some(hash) => self.load_graph(hash).await.map(Some),
            None => Ok(None),
        };
        // A graph is deleted after its jobs, so one that is missing is a fault only of the jobs that are left.
        let mut details = self.details(&claims).await?;
        claims.retain(|claim| details.contains_key(&claim.hash));
        let graph = match graph {
            Err(Error::Invalid(why) | Error::NotFound(why)) => {
                let refusals = claims.iter().map(|claim| claim.refusal(&why));
                self.done.refusals.extend(refusals);
                return Ok(());
            }
            graph => graph?,
        };

        let (results, refusals) = spawn_blocking(move || {
            let (mut results, mut refusals) = (Vec::new(), Vec::new());
            for claim in claims {
                match claim.check(details.remove(&claim.hash).flatten(), graph.as_ref()) {
                    Ok(result) => results.push(result),
                    Err(why) => refusals.push(claim.refusal(why)),
                }
            }
            (results, refusals)
        })
        .await?;
        self.done.refusals.extend(refusals);
        let (queue, hashes) = (&self.target.0.queue, hash.as_slice());
        match self
            .with_graphs(hashes, || queue.import(&results, hashes))
            .await
        {
            Err(Error::Invalid(why) | Error::NotFound(why)) => {
                let refusal =
                    |job: &Import| printable(&format!("{} {}: {why}", job.kind, job.parameters));
                self.done.refusals.extend(results.iter().map(refusal));
                return Ok(());
            }
            kept => kept?,
        }
        for result in &results {
            match Kind::named(result.kind)?.plans_in_rounds() {
                true => self.done.answers += 1,
                false => self.done.results += 1,
            }
        }
        Ok(())
    }

    /// The detail, if any, of each claim that the source still has. They go by hash, since SQLite reuses a deleted id.
    async fn details(&self, claims: &[Claim]) -> Result<HashMap<String, Option<String>>> {
        let database = &self.source.0.queue.database;
        let select = "SELECT hash, (SELECT detail FROM details WHERE job = jobs.id) FROM jobs
            WHERE hash {in batch} AND state = 'done'";
        let hashes = claims.iter().map(|claim| [&claim.hash]);
        let select = database.dialect.batch("wanted TEXT", hashes, select);
        let rows = select.fetch_all(&database.reader).await?;
        Ok(rows.iter().map(|row| (row.get(0), row.get(1))).collect())
    }

    async fn load_graph(&mut self, hash: &str) -> Result<Loaded> {
        let (graphs, queue) = (&self.target.0.graphs, &self.target.0.queue);
        let load = || async {
            match graphs.load(hash).await {
                Err(_) if !queue.has_graph(hash).await? => Err(Error::no_graph(hash)),
                loaded => loaded,
            }
        };
        self.with_graphs(&[hash.to_owned()], load).await
    }

    /// Copies these graphs, and takes a `step` that fails if they are not here.
    async fn with_graphs<T, F>(&mut self, hashes: &[String], step: impl Fn() -> F) -> Result<T>
    where
        F: Future<Output = Result<T>>,
    {
        let mut copies = 0;
        loop {
            for hash in hashes {
                self.copy_graph(hash).await?;
            }
            copies += 1;
            match step().await {
                Err(Error::NotFound(_)) if copies < COPIES => {}
                ended => return ended,
            }
        }
    }

    /// A graph's directions, weights and table of nodes are in its bytes.
    async fn copy_graph(&mut self, hash: &str) -> Result<()> {
        let (theirs, ours) = (&self.source.0.graphs, &self.target.0.graphs);
        if self.target.0.queue.has_graph(hash).await? {
            return Ok(());
        }
        let bytes = theirs.bytes(hash).await?;
        if graph_hash(&bytes) != hash {
            return Err(Error::Invalid(format!(
                "its graph {hash} is damaged or missing"
            )));
        }
        ours.put(theirs.info(hash).await?.file.clone(), bytes)
            .await?;
        self.done.graphs += 1;
        Ok(())
    }

    /// Sweeps are told apart by their name and studies, and `twins` counts those that have come with the same.
    async fn copy_sweep<'a>(
        &mut self,
        row: &'a AnyRow,
        twins: &mut HashMap<(&'a str, &'a str), i64>,
    ) -> Result<()> {
        let (source, identity @ (_, studies)) = (row.get(0), (row.get(1), row.get(2)));
        let (has_rounds, was_done) = (row.get::<i64, _>(3) == 1, row.get::<&str, _>(4) == "done");
        let first_result = "SELECT job FROM members CROSS JOIN jobs
            WHERE sweep = $1 AND id = job AND state = 'done' LIMIT 1";
        let first_result = sqlx::query(first_result).bind(source);
        let reader = &self.source.0.queue.database.reader;
        if first_result.fetch_all(reader).await?.is_empty() {
            return Ok(());
        }
        let submission: Submission = serde_json::from_str(studies)?;
        for spec in &submission.specs {
            Kind::named(&spec.kind)?;
        }

        let (queue, hashes) = (&self.target.0.queue, submission.hashes());
        let earlier = twins.entry(identity).or_default();
        let find = || queue.twin_sweep(identity, &hashes, has_rounds, *earlier);
        let (sweep, is_new) = self.with_graphs(&hashes, find).await?;
        *earlier += 1;
        self.done.sweeps.push(ImportedSweep {
            source,
            sweep,
            is_new,
        });
        let jobs = self.source.jobs_if_done(source).await?.filter(|_| was_done);
        if let (Some(ours), Some(theirs)) = (self.target.jobs_if_done(sweep).await?, jobs)
            && ours < theirs
        {
            queue.withdraw(sweep).await?;
        }
        if self.copy_members(source, sweep).await?
            && let Some(jobs) = jobs
            && self.target.state(sweep).await?.as_deref() == Some("cancelled")
            && self.has_answers(submission).await?
            && self.source.is_whole(source).await?
        {
            queue.mark_whole(sweep, jobs).await?;
        }
        Ok(())
    }

    /// Whether the answers that the source has to these searches in rounds are all here.
    async fn has_answers(&self, submission: Submission) -> Result<bool> {
        // Studies that this build cannot read have no answers that it could look for.
        let points = spawn_blocking(move || submission.points_in_rounds()).await?;
        let points = points.unwrap_or_default();
        let points = || points.iter().map(String::as_str);
        let theirs = self.source.0.queue.done_among(points()).await?;
        Ok(theirs.is_subset(&self.target.0.queue.done_among(points()).await?))
    }

    /// Returns whether all of them are done here.
    async fn copy_members(&self, source: i64, sweep: i64) -> Result<bool> {
        let (reader, queue) = (&self.source.0.queue.database.reader, &self.target.0.queue);
        let (mut last, mut is_whole) = (0i64, true);
        loop {
            let page = sqlx::query(PAGE_OF_MEMBERS).bind(last).bind(source);
            let page = page.fetch_all(reader).await?;
            let Some(row) = page.last() else {
                return Ok(is_whole);
            };
            last = row.get(0);
            let done = queue.done_among(page.iter().map(|row| row.get(1))).await?;
            is_whole &= done.len() == page.len();
            let mut by_method: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for row in page
                .iter()
                .filter(|row| done.contains(row.get::<&str, _>(1)))
            {
                let method = (row.get(2), row.get::<i64, _>(3) as u32);
                by_method.entry(method).or_default().push(row.get(1));
            }
            for (method, hashes) in by_method {
                queue.adopt(sweep, method, &hashes).await?;
            }
        }
    }
}

/// Sorts claims into batches of one graph and of bounded size.
fn batches(claims: Vec<Claim>) -> Vec<(Option<String>, Vec<Claim>)> {
    let mut by_graph: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for claim in claims {
        let graph = Job::graph_in(&claim.parameters);
        by_graph.entry(graph).or_default().push(claim);
    }
    let mut batches = Vec::new();
    for (graph, claims) in by_graph {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        for claim in claims {
            if bytes > DETAIL_BYTES {
                batches.push((graph.clone(), std::mem::take(&mut batch)));
                bytes = 0;
            }
            bytes += claim.detail_bytes;
            batch.push(claim);
        }
        batches.push((graph, batch));
    }
    batches
}
