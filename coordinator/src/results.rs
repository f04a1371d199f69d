//! From stored outcomes to rows.

use std::collections::{HashMap, HashSet};

use sqlx::Row as _;
use sqlx::any::AnyRow;
use takeover_proto::v1::ResultsRequest;
use takeover_proto::v1::results_request::Scope;
use takeover_shared::{
    Archive, Detail, Job, KINDS, Key, Kind, Lenders, Outcome, Outcomes, Row, Table, UNFINISHED,
    View, best_runs,
};
use tokio::runtime::Handle;
use tokio::task::spawn_blocking;

use crate::error::{Error, Result};
use crate::handle::Coordinator;
use crate::planner::Submission;
use crate::superseded::{self, Stored};

/// Where rows go. It is called on a thread that may block.
pub(crate) trait Sink: Send + 'static {
    /// Names columns that there are even without a row.
    fn columns(&mut self, names: &[&str]);
    fn row(&mut self, row: Row) -> Result<()>;
}

/// Pages of the finished jobs of a kind, and of a sweep.
const OF_KIND: &str = "SELECT id, kind, version, parameters, summary, seconds FROM jobs
    WHERE id > $1 AND kind = $2 AND state = 'done' ORDER BY id LIMIT 10000";
const MEMBERS: &str =
    "SELECT job, kind, version, parameters, summary, seconds FROM members CROSS JOIN jobs
    WHERE sweep = $2 AND job > $1 AND id = job AND state = 'done' ORDER BY job LIMIT 10000";

/// The details of searches that have not ended, by job. They are read with their summaries, since both keep changing.
type SoFar = HashMap<Key, String>;

type Finished<'a> = Box<dyn Iterator<Item = (Job, Outcome)> + 'a>;

/// The finished work of one study, or of one kind.
struct Part<'a> {
    kind: &'static Kind,
    /// For the `study` column, where there is one.
    label: Option<&'a str>,
    /// Its points, for the summary; for any other view its jobs.
    finished: Finished<'a>,
}

fn runs<'a>(stored: Vec<(Job, Stored)>) -> Finished<'a> {
    Box::new(
        stored
            .into_iter()
            .map(|(job, stored)| (job, stored.outcome())),
    )
}

impl Coordinator {
    /// Sends the rows that are asked for to `sink`, and returns the sink.
    pub(crate) async fn results<S: Sink>(&self, request: ResultsRequest, mut sink: S) -> Result<S> {
        let (this, view) = (self.clone(), View::named(&request.rows));
        let no_scope = || Error::Invalid("name a sweep, a kind or a table".into());
        let among = self.jobs_of(&request.sweeps).await?;
        match request.scope.ok_or_else(no_scope)? {
            Scope::Sweep(sweep) => self.of_sweep(sweep, request.unfinished, view, sink).await,
            Scope::Kind(name) => {
                let kind = Kind::named(&name)?;
                view.check(&[kind])?;
                let mut stored = self.all_of(kind, request.unsteered, among.as_ref()).await?;
                stored.retain(|(job, _)| !request.on_files || job.graph().is_some());
                spawn_blocking(move || {
                    let budgeted = stored.iter().filter(|(job, _)| job.has_budget());
                    let lenders = Lenders::among(
                        budgeted.map(|(job, stored)| (job.clone(), stored.outcome())),
                    );
                    let part = Part {
                        kind,
                        label: None,
                        finished: runs(stored),
                    };
                    this.lay_out(vec![part], &lenders, &SoFar::new(), &view, &mut sink)
                        .map(|()| sink)
                })
                .await?
            }
            Scope::Table(name) => {
                let table = Table::named(&name)?;
                let mut archive = Archive::default();
                for name in table.kinds {
                    let kind = Kind::named(name)?;
                    let stored = self.all_of(kind, true, among.as_ref()).await?;
                    archive.insert(
                        kind.name,
                        spawn_blocking(move || kind.summarise(runs(stored)).collect()).await?,
                    );
                }
                spawn_blocking(move || {
                    (table.rows)(&archive)
                        .into_iter()
                        .try_for_each(|row| sink.row(row))
                        .map(|()| sink)
                })
                .await?
            }
        }
    }

    /// A sweep's own results, under the versions with which it was submitted.
    async fn of_sweep<S: Sink>(
        &self,
        sweep: i64,
        with_unfinished: bool,
        view: View,
        mut sink: S,
    ) -> Result<S> {
        let was_done = self.state(sweep).await?.as_deref() == Some("done");
        let mut submission = self.submission(sweep).await?;
        let graphs = self.0.graphs.surviving(submission.hashes()).await?;
        submission.restrict_to(&graphs);
        let (mut known, mut so_far) = (Outcomes::default(), SoFar::new());
        if with_unfinished {
            // These come first, so that a search which ends meanwhile is not missed, and shows its result.
            so_far = self.add_unfinished(sweep, &view, &mut known).await?;
        }
        let mut known = self.add_finished(sweep, known).await?;
        let mut members = Vec::new();
        if !submission.is_current() {
            members = self.stored(MEMBERS, sweep).await?;
            members.retain(|job| job.has_its_graph_among(&graphs));
            // The answers of searches in rounds are members of no sweep.
            for kind in KINDS.iter().filter(|kind| kind.plans_in_rounds()) {
                for answer in self.stored(OF_KIND, kind.name.to_owned()).await? {
                    known.insert(answer.job(&graphs)?.key(), answer.summary, answer.seconds);
                }
            }
        }
        let this = self.clone();
        let sink = spawn_blocking(move || {
            let studies = submission.studies(&graphs)?;
            let kinds: Vec<_> = studies.iter().map(|study| study.kind()).collect();
            view.check(&kinds)?;
            let is_labelled = studies.len() > 1;
            let parts = studies.iter().map(|study| Part {
                kind: study.kind(),
                label: is_labelled.then(|| study.label()),
                finished: match view {
                    View::Summary => Box::new(study.answers(&known)),
                    _ => Box::new(study.jobs(&known)),
                },
            });
            let strays = superseded::strays(&members, &studies, &known, &graphs)?;
            let strays = strays.into_iter().map(|jobs| Part {
                kind: jobs[0].0.kind(),
                label: is_labelled.then_some(jobs[0].0.kind().name),
                finished: Box::new(jobs.into_iter()),
            });
            // A search in rounds is summed up by its answers, not by the jobs that it planned.
            let is_shown = |part: &Part| {
                view != View::Summary || kinds.iter().any(|kind| kind.name == part.kind.name)
            };
            let parts = parts.chain(strays.filter(is_shown)).collect();
            let budgeted = studies.iter().filter(|study| study.has_budgets());
            let lenders = Lenders::among(budgeted.flat_map(|study| study.jobs(&known)));
            this.lay_out(parts, &lenders, &so_far, &view, &mut sink)
                .map(|()| sink)
        })
        .await??;
        // A deletion cancels the sweep before it takes anything.
        let is_intact = |state: String| !was_done || state != "cancelled";
        match self.state(sweep).await?.is_some_and(is_intact) {
            true => Ok(sink),
            false => Err(Error::NotFound(format!(
                "sweep {sweep} was deleted while its rows were read"
            ))),
        }
    }

    /// Runs on a thread that may block.
    fn lay_out(
        &self,
        parts: Vec<Part>,
        lenders: &Lenders,
        so_far: &SoFar,
        view: &View,
        sink: &mut impl Sink,
    ) -> Result<()> {
        let shown = |run| lenders.shown(run);
        if view.has_sets() {
            let runs = parts.into_iter().flat_map(|part| part.finished).map(shown);
            let has_set = |(job, outcome): &(Job, Outcome)| {
                job.kind().finds_sets() && outcome.summary.real("m").is_some()
            };
            let mut runs: Finished = match view {
                View::Sets => Box::new(best_runs(runs)),
                _ => Box::new(runs.filter(has_set)),
            };
            return runs.try_for_each(|run| {
                let detail = self.detail(lenders.of(&run.0).unwrap_or(&run), so_far)?;
                let (job, outcome) = run;
                let start = detail.start.map(|start| Row::new().with("start", start));
                sink.row(
                    job.finished_row(outcome)
                        .with("set", detail.set.map(|set| set.0))
                        .and(start.unwrap_or_default()),
                )
            });
        }
        for Part {
            kind,
            label,
            finished,
        } in parts
        {
            let start = label.map_or_else(Row::new, |label| Row::new().with("study", label));
            sink.columns(if label.is_some() { &["study"] } else { &[] });
            match view {
                View::Summary => {
                    sink.columns(kind.columns);
                    kind.summarise(finished.map(shown))
                        .try_for_each(|row| sink.row(start.clone().and(row)))?;
                }
                View::Named(name) => {
                    let mut having =
                        finished.filter(|(job, _)| job.kind().row_sets.contains(&name.as_str()));
                    having.try_for_each(|run| {
                        let (mut detail, (job, outcome)) = (self.detail(&run, so_far)?, run);
                        let mark = |row: Row| match outcome.summary.has(UNFINISHED) {
                            true => row.with(UNFINISHED, true),
                            false => row,
                        };
                        let mut rows = detail.rows.remove(name).into_iter().flatten().map(mark);
                        rows.try_for_each(|row| sink.row(start.clone().and(job.detail_row(row))))
                    })?;
                }
                View::Jobs | View::Sets | View::AllSets => {
                    sink.columns(if kind.plans_in_rounds() {
                        &[]
                    } else {
                        kind.job_columns()
                    });
                    let mut rows = finished
                        .map(shown)
                        .map(|(job, outcome)| job.finished_row(outcome));
                    rows.try_for_each(|row| sink.row(start.clone().and(row)))?;
                }
            }
        }
        Ok(())
    }

    /// The detail of one run. Those of many might not fit in memory.
    fn detail(&self, (job, outcome): &(Job, Outcome), so_far: &SoFar) -> Result<Detail> {
        let select =
            sqlx::query_scalar("SELECT detail FROM jobs JOIN details ON job = id WHERE hash = $1");
        let select = select
            .bind(job.key().to_string())
            .fetch_optional(&self.0.queue.database.reader);
        let json: Option<String> = match outcome.summary.has(UNFINISHED) {
            true => so_far.get(&job.key()).cloned(),
            false => Handle::current().block_on(select)?,
        };
        let detail = json.map(|json| serde_json::from_str(&json));
        Ok(detail.transpose()?.unwrap_or_default())
    }

    pub(crate) async fn submission(&self, sweep: i64) -> Result<Submission> {
        let select = sqlx::query_scalar("SELECT studies FROM sweeps WHERE id = $1").bind(sweep);
        let stored: Option<String> = select.fetch_optional(&self.0.queue.database.reader).await?;
        Ok(serde_json::from_str(
            &stored.ok_or_else(|| Error::no_sweep(sweep))?,
        )?)
    }

    /// The summaries of a sweep's finished jobs.
    pub(crate) async fn outcomes(&self, sweep: i64) -> Result<Outcomes> {
        self.add_finished(sweep, Outcomes::default()).await
    }

    /// Adds the best so far of a sweep's searches that have not ended, and returns their details if `view` shows any.
    async fn add_unfinished(&self, sweep: i64, view: &View, known: &mut Outcomes) -> Result<SoFar> {
        let sql = "SELECT checkpoints.job, hash, best_summary, spent, best_detail
            FROM checkpoints CROSS JOIN members CROSS JOIN jobs
            WHERE checkpoints.job > $1 AND members.job = checkpoints.job AND sweep = $2 AND id = checkpoints.job
            ORDER BY checkpoints.job LIMIT 50";
        let mut details = SoFar::new();
        self.page(sql, sweep, |row| {
            if let Some(key) = Key::from_hex(row.get(1)) {
                known.insert(key, row.get(2), row.get(3));
                if view.has_sets() || matches!(view, View::Named(_)) {
                    details.insert(key, row.get(4));
                }
            }
            Ok(())
        })
        .await?;
        Ok(details)
    }

    async fn add_finished(&self, sweep: i64, mut known: Outcomes) -> Result<Outcomes> {
        let sql = "SELECT job, hash, summary, seconds FROM members CROSS JOIN jobs
            WHERE sweep = $2 AND job > $1 AND id = job AND state = 'done' ORDER BY job LIMIT 10000";
        self.page(sql, sweep, |row| {
            Key::from_hex(row.get(1))
                .into_iter()
                .for_each(|key| known.insert(key, row.get(2), row.get(3)));
            Ok(())
        })
        .await?;
        Ok(known)
    }

    /// The keys of the finished jobs and of the points of these `sweeps`, unless none is named.
    async fn jobs_of(&self, sweeps: &[i64]) -> Result<Option<HashSet<Key>>> {
        let mut keys = HashSet::new();
        for &sweep in sweeps {
            let mut submission = self.submission(sweep).await?;
            let graphs = self.0.graphs.surviving(submission.hashes()).await?;
            submission.restrict_to(&graphs);
            // The answers of searches in rounds are members of no sweep.
            let studies = submission.studies(&graphs)?;
            let in_rounds = studies
                .iter()
                .filter(|study| study.kind().plans_in_rounds());
            keys.extend(
                in_rounds
                    .flat_map(|study| study.points())
                    .map(|point| point.key()),
            );
            let sql = "SELECT job, hash FROM members CROSS JOIN jobs
                WHERE sweep = $2 AND job > $1 AND id = job AND state = 'done' ORDER BY job LIMIT 10000";
            self.page(sql, sweep, |row| {
                keys.extend(Key::from_hex(row.get(1)));
                Ok(())
            })
            .await?;
        }
        Ok((!sweeps.is_empty()).then_some(keys))
    }

    /// The newest result for every point of a kind, or for those `among` some jobs, sorted by its parameters.
    async fn all_of(
        &self,
        kind: &'static Kind,
        only_unsteered: bool,
        among: Option<&HashSet<Key>>,
    ) -> Result<Vec<(Job, Stored)>> {
        let mut stored = self.stored(OF_KIND, kind.name.to_owned()).await?;
        let files = |job: &Stored| {
            [
                Job::graph_in(&job.parameters),
                Job::start_in(&job.parameters),
            ]
        };
        let hashes: HashSet<_> = stored.iter().flat_map(files).flatten().collect();
        // An import copies a start with its sweep, after the results. Until then their rows lack its name.
        let graphs = self.0.graphs.surviving(hashes).await?;
        // A deletion may have taken results and their graph since they were read.
        stored.retain(|job| job.has_its_graph_among(&graphs));
        if let Some(keys) = among {
            stored.retain(|stored| {
                stored
                    .job(&graphs)
                    .is_ok_and(|job| keys.contains(&job.key()))
            });
        }
        let mut jobs = spawn_blocking(move || superseded::newest(stored, &graphs)).await??;
        jobs.retain(|(job, _)| !(only_unsteered && job.is_steered()));
        Ok(jobs)
    }

    async fn stored<T>(&self, sql: &'static str, owner: T) -> Result<Vec<Stored>>
    where
        T: Clone + for<'a> sqlx::Encode<'a, sqlx::Any> + sqlx::Type<sqlx::Any>,
    {
        let mut jobs = Vec::new();
        self.page(sql, owner, |row| {
            jobs.push(Stored {
                kind: Kind::named(row.get(1))?,
                version: row.get::<i64, _>(2) as u32,
                parameters: row.get(3),
                summary: row.get(4),
                seconds: row.get(5),
            });
            Ok(())
        })
        .await?;
        Ok(jobs)
    }

    /// Runs `sql` page by page, so that no read holds the database for long. Its first column is an id above `$1`.
    pub(crate) async fn page<T>(
        &self,
        sql: &'static str,
        second: T,
        mut visit: impl FnMut(&AnyRow) -> Result<()>,
    ) -> Result<()>
    where
        T: Clone + for<'a> sqlx::Encode<'a, sqlx::Any> + sqlx::Type<sqlx::Any>,
    {
        let mut last = 0i64;
        loop {
            let page = sqlx::query(sql)
                .bind(last)
                .bind(second.clone())
                .fetch_all(&self.0.queue.database.reader)
                .await?;
            page.iter().try_for_each(&mut visit)?;
            let Some(row) = page.last() else {
                return Ok(());
            };
            last = row.get(0);
        }
    }
}
