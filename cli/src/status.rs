//! `takeover status` and `takeover check`.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use takeover_coordinator::Location;
use takeover_proto::{Link, is_transient, v1};
use takeover_shared::{Bytes, Row, allocation_seconds, amount, span};

use crate::connect::{Database, Queue};
use crate::failure::{Failure, Result, say};
use crate::output::{Format, Sheet};
use crate::terminal::harmless;

/// The most workers that the overview lists.
const WORKERS_SHOWN: usize = 20;

/// How often `--watch` looks, unless counting takes the database long.
const WATCH_EVERY: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Sweeps,
    Workers,
    Failures,
    /// The jobs that run, each with its worker, progress and time left, and a search's best cost and bound
    Running,
}

#[derive(Args)]
#[command(
    after_help = "Examples:\n  takeover status\n  takeover status --rows running --watch\n  takeover status 3 --rows failures --format json"
)]
pub struct Status {
    /// Only this sweep [default: all that run, and the latest 20]
    sweep: Option<i64>,
    /// Only this part [default: all as a table, sweeps as JSON or CSV]
    #[arg(long, value_name = "PART")]
    rows: Option<Part>,
    /// Show it anew every two seconds, until Ctrl-C or until SWEEP has ended
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    queue: Queue,
}

impl Status {
    pub async fn execute(self) -> Result<()> {
        let show = async |link: &Link| {
            if self.watch {
                return self.keep_showing(link).await;
            }
            let (reply, running) = self.fetch(link).await?;
            self.show(&reply, &running)
        };
        self.queue.with(show).await
    }

    async fn fetch(
        &self,
        link: &Link,
    ) -> Result<(v1::StatusReply, Vec<v1::RunningJob>), tonic::Status> {
        let request = v1::StatusRequest { sweep: self.sweep };
        let reply = link
            .call(|mut client| async move { client.status(request).await })
            .await?;
        let Some(Part::Running) = self.rows else {
            return Ok((reply, Vec::new()));
        };
        let running = link.call(|mut client| async move { client.running(request).await });
        Ok((reply, running.await?.jobs))
    }

    /// It waits out a coordinator that is down.
    async fn keep_showing(&self, link: &Link) -> Result<()> {
        let mut out = std::io::stdout();
        let redraws = out.is_terminal() && self.format.is_for_people();
        loop {
            let asked = Instant::now();
            match self.fetch(link).await {
                Ok((reply, running)) => {
                    if redraws {
                        write!(out, "\x1b[H\x1b[J")?;
                    }
                    self.show(&reply, &running)?;
                    if self.sweep.is_some()
                        && reply.sweeps.iter().all(|sweep| sweep.state != "running")
                    {
                        return Ok(());
                    }
                    // This also notices a reader that has gone.
                    if !redraws {
                        writeln!(out)?;
                    }
                }
                Err(status) if is_transient(&status) => say(status.message()),
                Err(refusal) => return Err(refusal.into()),
            }
            tokio::time::sleep((5 * asked.elapsed()).clamp(WATCH_EVERY, 5 * WATCH_EVERY)).await;
        }
    }

    fn show(&self, reply: &v1::StatusReply, running: &[v1::RunningJob]) -> Result<()> {
        match self.rows {
            None if self.format.is_for_people() => self.overview(reply),
            Some(Part::Running) if self.format.is_for_people() && running.is_empty() => {
                Ok(writeln!(std::io::stdout(), "no job is running")?)
            }
            Some(Part::Running) if self.format.is_for_people() => self
                .format
                .print(&Sheet::of(running.iter().map(running_in_words).collect())),
            Some(Part::Running) => self.format.print(&sheet(
                &running_row(&Default::default()),
                running.iter().map(running_row),
            )),
            None | Some(Part::Sweeps) => {
                let rows = reply
                    .sweeps
                    .iter()
                    .map(|sweep| sweep_row(sweep, reply.trouble.as_ref()));
                self.format
                    .print(&sheet(&sweep_row(&Default::default(), None), rows))
            }
            Some(Part::Workers) => self.format.print(&sheet(
                &worker_row(&Default::default()),
                reply.workers.iter().map(worker_row),
            )),
            Some(Part::Failures) => {
                let rows = reply
                    .sweeps
                    .iter()
                    .flat_map(|sweep| sweep.failures.iter().map(|job| failure_row(sweep.id, job)));
                self.format
                    .print(&sheet(&failure_row(0, &Default::default()), rows))
            }
        }
    }

    fn overview(&self, reply: &v1::StatusReply) -> Result<()> {
        let line = |text: String| writeln!(std::io::stdout(), "{}", harmless(&text));
        let has_priorities = reply.sweeps.iter().any(|sweep| sweep.priority != 0);
        let sweeps = reply.sweeps.iter().map(|sweep| {
            let mut row = counts(sweep);
            if has_priorities {
                row = row.with("priority", sweep.priority);
            }
            row.with("progress", percent(sweep.progress))
                .with(
                    "jobs/s",
                    sweep
                        .jobs_per_second
                        .map(|rate| format!("{rate:.*}", if rate < 10.0 { 3 } else { 0 })),
                )
                .with("left", sweep.seconds_left.map(span))
                .with("name", sweep.name.as_str())
        });
        if reply.sweeps.is_empty() {
            line("no sweeps".into())?
        } else {
            self.format.print(&Sheet::of(sweeps.collect()))?
        }

        let cores: u64 = reply
            .workers
            .iter()
            .map(|worker| u64::from(worker.cores))
            .sum();
        line(format!(
            "\nworkers: {}, cores: {cores}",
            reply.workers.len()
        ))?;
        let workers = reply.workers.iter().take(WORKERS_SHOWN).map(|worker| {
            Row::new()
                .with("worker", worker.name.as_str())
                .with("cores", worker.cores)
                .with("memory", Bytes(worker.bytes).to_string())
                .with("running", worker.running)
                .with("outdated", joined(worker.outdated.iter(), " "))
                .with("left", worker.seconds_left.map(span))
                .with(
                    "heard",
                    format!("{} ago", span(worker.seconds_since_heartbeat)),
                )
        });
        if !reply.workers.is_empty() {
            self.format.print(&Sheet::of(workers.collect()))?;
        }
        if reply.workers.len() > WORKERS_SHOWN {
            line(" and more; --rows workers lists all".into())?;
        }
        for worker in reply.workers.iter().filter(|worker| worker.set_aside) {
            line(format!(
                "worker {} is set aside: it failed {} jobs in a row, and gets none that another can run",
                worker.name, worker.failed_in_a_row
            ))?;
        }
        reply.sweeps.iter().flat_map(remarks).try_for_each(line)?;
        Ok(reply
            .trouble
            .iter()
            .try_for_each(|trouble| line(format!("the queue is stuck: {trouble}")))?)
    }
}

/// What the overview says of a sweep below its tables.
fn remarks(sweep: &v1::SweepStatus) -> Vec<String> {
    let id = sweep.id;
    let reasons = sweep.waiting.iter();
    let mut lines: Vec<_> = reasons
        .map(|reason| format!("sweep {id} waits: {reason}"))
        .collect();
    if sweep.handed_back > 0 && sweep.state == "running" {
        let times = match sweep.handed_back {
            1 => "once".into(),
            times => format!("{times} times"),
        };
        lines.push(format!(
            "sweep {id} has a job that was handed back {times}; only a search goes on from where it was"
        ));
    }
    for job in &sweep.failures {
        lines.push(format!(
            "sweep {id} gave up on {} {} after {} attempts: {}",
            job.kind, job.parameters, job.attempts, job.error
        ));
    }
    if let more @ 1.. = sweep.failed.saturating_sub(sweep.failures.len() as u64) {
        lines.push(format!(
            "sweep {id} gave up on {more} more; the SQL view sweep_jobs lists all"
        ));
    }
    lines
}

fn percent(share: f64) -> String {
    format!("{:.0}%", (100.0 * share).floor())
}

/// To the queue a sweep is done when all its jobs have ended, in whatever way.
fn state(sweep: &v1::SweepStatus) -> &str {
    match sweep.state.as_str() {
        "done" if sweep.done == 0 && sweep.failed > 0 => "failed",
        state => state,
    }
}

/// Rows with the columns of `model`.
fn sheet(model: &Row, rows: impl Iterator<Item = Row>) -> Sheet {
    Sheet::new(
        &model.cells().map(|(column, _)| column).collect::<Vec<_>>(),
        rows.collect(),
    )
}

fn joined<'a>(texts: impl Iterator<Item = &'a String>, separator: &str) -> Option<String> {
    Some(
        texts
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join(separator),
    )
    .filter(|text| !text.is_empty())
}

fn counts(sweep: &v1::SweepStatus) -> Row {
    Row::new()
        .with("sweep", sweep.id)
        .with("state", state(sweep))
        .with(
            "jobs",
            sweep.queued + sweep.running + sweep.done + sweep.failed,
        )
        .with("queued", sweep.queued)
        .with("running", sweep.running)
        .with("done", sweep.done)
        .with("failed", sweep.failed)
}

fn sweep_row(sweep: &v1::SweepStatus, trouble: Option<&String>) -> Row {
    counts(sweep)
        .with("progress", sweep.progress)
        .with("jobs_per_second", sweep.jobs_per_second)
        .with("seconds_left", sweep.seconds_left)
        .with("name", sweep.name.as_str())
        .with(
            "waiting",
            joined(
                sweep
                    .waiting
                    .iter()
                    .chain(trouble.filter(|_| sweep.state == "running")),
                " | ",
            ),
        )
        .with(
            "error",
            sweep.failures.first().map(|failure| failure.error.as_str()),
        )
        .with("priority", sweep.priority)
        .with("handed_back", sweep.handed_back)
        .with(
            "allocation_seconds",
            sweep
                .backlog
                .first()
                .map(|longest| allocation_seconds(longest.core_seconds, 1)),
        )
}

fn worker_row(worker: &v1::WorkerStatus) -> Row {
    Row::new()
        .with("worker", worker.name.as_str())
        .with("cores", worker.cores)
        .with("memory", worker.bytes)
        .with("running", worker.running)
        .with("seconds_since_heartbeat", worker.seconds_since_heartbeat)
        .with("outdated", joined(worker.outdated.iter(), " "))
        .with("seconds_left", worker.seconds_left)
        .with("failed_in_a_row", worker.failed_in_a_row)
        .with("set_aside", worker.set_aside)
}

fn running_row(job: &v1::RunningJob) -> Row {
    Row::new()
        .with("sweep", job.sweep)
        .with("kind", job.kind.as_str())
        .with("worker", job.worker.as_str())
        .with("threads", job.threads)
        .with("progress", job.progress)
        .with("seconds_running", job.seconds)
        .with("seconds_left", job.seconds_left)
        .with("attempts", job.attempts)
        .with("handed_back", job.handed_back)
        .with("parameters", job.parameters.as_str())
        .and(best_cells(job))
}

fn best_cells(job: &v1::RunningJob) -> Row {
    Row::new()
        .with("cost", job.best.map(|best| amount(best.cost)))
        .with(
            "lower_bound",
            job.best.and_then(|best| best.lower_bound).map(amount),
        )
        .with("won", job.best.and_then(|best| best.won))
}

/// With a column for each parameter, so that the table moves those that all jobs share into its caption.
fn running_in_words(job: &v1::RunningJob) -> Row {
    let row = Row::new()
        .with("sweep", job.sweep)
        .with("kind", job.kind.as_str())
        .with("worker", job.worker.as_str())
        .with("threads", job.threads)
        .with("progress", percent(job.progress))
        .with("running", span(job.seconds))
        .with("left", job.seconds_left.map(span))
        .with("handed_back", job.handed_back)
        .and(best_cells(job));
    let parameters = Row::from_json(&job.parameters).unwrap_or_default();
    parameters
        .cells()
        .fold(row, |row, (name, value)| row.with(name, value.clone()))
}

fn failure_row(sweep: i64, failure: &v1::Failure) -> Row {
    Row::new()
        .with("sweep", sweep)
        .with("kind", failure.kind.as_str())
        .with("parameters", failure.parameters.as_str())
        .with("attempts", failure.attempts)
        .with("error", failure.error.as_str())
}

#[derive(Args)]
#[command(after_help = "Example:\n  takeover check --db takeover.db")]
pub struct Check {
    #[command(flatten)]
    database: Database,
}

impl Check {
    pub async fn execute(self) -> Result<()> {
        if let Location::File(path) = self.database.location()?
            && !path.exists()
        {
            return Err(Failure::Usage(format!(
                "{} does not exist; name the database with --db",
                path.display()
            )));
        }
        let coordinator = self.database.open_existing().await?;
        let broken = coordinator.check().await;
        coordinator.close().await;
        let broken = broken?;
        if !broken.is_empty() {
            return Err(Failure::Failed(broken.join("\n")));
        }
        say("all invariants hold");
        Ok(())
    }
}
