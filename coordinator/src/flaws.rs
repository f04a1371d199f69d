//! The invariants that only a sweep's studies can tell, and the mending of sweeps that break them.
//!
//! A sweep that lacks a graph or some of its jobs is mended by cancelling it and forgetting its plan. It then claims
//! nothing false, keeps its results, and can be deleted, or completed by `import` or `retry`.

use std::collections::{HashMap, HashSet};

use sqlx::Row;
use takeover_shared::{Graphs, Outcomes};
use tokio::task::spawn_blocking;

use crate::error::{Error, Result};
use crate::handle::Coordinator;
use crate::planner::Submission;

#[derive(Debug)]
enum Flaw {
    /// The name of the graph, or of the set to start from.
    LacksGraph(String),
    LacksJobs,
}

impl Flaw {
    fn promise(&self) -> &'static str {
        match self {
            Self::LacksGraph(_) => "a sweep that is not cancelled has its graphs",
            Self::LacksJobs => "a sweep that is done has all the jobs of its studies",
        }
    }

    fn advice(&self, sweep: i64) -> String {
        match self {
            Self::LacksGraph(name) => format!(
                "sweep {sweep} lacks its copy of {name}; run or submit the study again, or `takeover delete {sweep}`"
            ),
            Self::LacksJobs => format!(
                "sweep {sweep} lacks some of its jobs; import a database that has them, or `takeover retry {sweep}`"
            ),
        }
    }
}

/// How many members of each kind a sweep has, and how many of all have no result.
#[derive(Default)]
struct Census {
    of_kind: HashMap<String, usize>,
    unfinished: usize,
}

impl Coordinator {
    /// Describes each sweep that falls short of its studies.
    pub(crate) async fn flaws(&self) -> Result<Vec<String>> {
        let mut broken = Vec::new();
        for sweep in self.sweep_ids("SELECT id FROM sweeps ORDER BY id").await? {
            if let Some(flaw) = self.flaw(sweep).await? {
                broken.push(format!("{}: {}", flaw.promise(), flaw.advice(sweep)));
            }
        }
        Ok(broken)
    }

    /// Mends the sweeps that an earlier release has left. Each is examined once, since that goes through its grid.
    pub(crate) async fn mend_inherited(&self) -> Result<()> {
        let inherited = "SELECT id FROM sweeps WHERE examined = 0 ORDER BY id";
        let inherited = self.sweep_ids(inherited).await?;
        for &sweep in &inherited {
            if let Some(flaw) = self.mend(sweep).await? {
                tracing::warn!("{}; until then it stands as cancelled", flaw.advice(sweep));
            }
        }
        match inherited.last() {
            Some(&last) => self.0.queue.mark_examined(last).await,
            None => Ok(()),
        }
    }

    /// Resumes a sweep, which plans again if it lacks jobs. One that lacks a graph would only fail, and is refused.
    pub(crate) async fn retry(&self, sweep: i64) -> Result<()> {
        self.mend(sweep).await?;
        if let Some(flaw) = self.lost_graph(&self.submission(sweep).await?).await? {
            return Err(Error::Invalid(flaw.advice(sweep)));
        }
        self.0.queue.retry(sweep).await
    }

    /// Whether the sweep is done, and rightly so.
    pub(crate) async fn is_whole(&self, sweep: i64) -> Result<bool> {
        Ok(
            self.flaw(sweep).await?.is_none()
                && self.state(sweep).await?.as_deref() == Some("done"),
        )
    }

    /// `None` if there is no such sweep.
    pub(crate) async fn state(&self, sweep: i64) -> Result<Option<String>> {
        let select = sqlx::query_scalar("SELECT state FROM sweeps WHERE id = $1").bind(sweep);
        Ok(select.fetch_optional(&self.0.queue.database.reader).await?)
    }

    pub(crate) async fn sweep_ids(&self, sql: &'static str) -> Result<Vec<i64>> {
        let reader = &self.0.queue.database.reader;
        Ok(sqlx::query_scalar(sql).fetch_all(reader).await?)
    }

    async fn mend(&self, sweep: i64) -> Result<Option<Flaw>> {
        let flaw = self.flaw(sweep).await?;
        if flaw.is_some() {
            self.0.queue.withdraw(sweep).await?;
        }
        Ok(flaw)
    }

    async fn flaw(&self, sweep: i64) -> Result<Option<Flaw>> {
        let state = self.state(sweep).await?;
        let found = match state.as_deref() {
            None | Some("cancelled") => return Ok(None),
            Some(state) => self.examine(sweep, state == "done").await,
        };
        match found {
            // A deletion changes the state before it takes anything.
            Ok(Some(flaw)) => Ok((self.state(sweep).await? == state).then_some(flaw)),
            Err(error @ Error::Unavailable(_)) => Err(error),
            // A sweep that has gone, or whose studies this build cannot read, is not judged.
            Ok(None) | Err(_) => Ok(None),
        }
    }

    async fn examine(&self, sweep: i64, is_done: bool) -> Result<Option<Flaw>> {
        let submission = self.submission(sweep).await?;
        let lost = self.lost_graph(&submission).await?;
        if lost.is_some() || !is_done {
            return Ok(lost);
        }
        let graphs = self.0.graphs.infos(submission.hashes()).await?;
        // The census comes first, so that a failed job which gets its result meanwhile is not taken for a missing one.
        let census = self.census(sweep).await?;
        let known = match submission.has_rounds() {
            true => self.outcomes(sweep).await?,
            false => Outcomes::default(),
        };
        let lacks = spawn_blocking(move || lacks_jobs(&submission, &graphs, &known, &census));
        Ok(lacks.await??.then_some(Flaw::LacksJobs))
    }

    async fn lost_graph(&self, submission: &Submission) -> Result<Option<Flaw>> {
        for file in submission.files() {
            if !self.0.queue.has_graph(&file.hash).await? {
                return Ok(Some(Flaw::LacksGraph(file.name.clone())));
            }
        }
        Ok(None)
    }

    async fn census(&self, sweep: i64) -> Result<Census> {
        let sql = "SELECT kind, COUNT(*), COUNT(*) FILTER (WHERE state <> 'done')
            FROM members CROSS JOIN jobs WHERE sweep = $1 AND id = job GROUP BY kind";
        let (select, mut census) = (sqlx::query(sql).bind(sweep), Census::default());
        for row in select.fetch_all(&self.0.queue.database.reader).await? {
            let count = |column| row.get::<i64, _>(column) as usize;
            census.of_kind.insert(row.get(0), count(1));
            census.unfinished += count(2);
        }
        Ok(census)
    }
}

/// Whether the studies surely ask for more jobs than the sweep has.
///
/// Under another version of a method, a grid had as many points but perhaps other defaults, so it may have shared more
/// jobs with the other studies. What such a version made of a search in rounds or of `--rule all` cannot be told.
fn lacks_jobs(
    submission: &Submission,
    graphs: &Graphs,
    known: &Outcomes,
    census: &Census,
) -> Result<bool> {
    let (mut of_grids, mut unanswered) = (HashMap::<_, HashSet<_>>::new(), HashSet::new());
    for (spec, study) in submission.specs.iter().zip(submission.studies(graphs)?) {
        let (kind, is_current) = (study.kind(), submission.has_current(&spec.kind));
        let rule = spec.parameters.get("rule");
        let has_all_rules = rule.is_some_and(|rule| rule.trim().eq_ignore_ascii_case("all"));
        if !is_current && (kind.plans_in_rounds() || has_all_rules) {
            continue;
        }
        if kind.plans_in_rounds() {
            unanswered.extend(study.plan(known).flatten().map(|(job, _)| job.key()));
            continue;
        }
        let wanted = of_grids.entry(kind.name).or_default();
        if !is_current {
            wanted.clear();
        }
        wanted.extend(study.points().map(|job| job.key()));
        if wanted.len() > census.of_kind.get(kind.name).copied().unwrap_or(0) {
            return Ok(true);
        }
    }
    Ok(unanswered.len() > census.unfinished)
}
