//! The commands that start sweeps, steer them and print their rows.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};
use takeover_proto::v1::results_request::Scope;
use takeover_proto::{Link, v1};
use takeover_shared::{Bytes, Study, TABLES, UNFINISHED, View};

use crate::connect::{Database, Queue, Server};
use crate::daemons::Size;
use crate::explanations::rows_of;
use crate::failure::{Failure, Result, say};
use crate::graphs::ReadFlags;
use crate::local::compute;
use crate::output::{Format, Sheet};
use crate::signals::{exit_at_next_interrupt, stop_signal};
use crate::studies::Choice;
use crate::{progress, sets};

/// What to show of a sweep.
#[derive(Args)]
struct Show {
    #[command(flatten)]
    format: Format,
    /// One row for each job, in the place of the summary
    #[arg(long, global = true, conflicts_with = "rows")]
    jobs: bool,
    /// In the place of the summary: nodes, baselines or fragility to explain the best sets, or a study's own row set, such as progress
    #[arg(long, global = true, value_name = "NAME", value_parser = row_set)]
    rows: Option<String>,
    /// Write the best set of initial +1 nodes for each graph and p into this folder; with --jobs, every run's too
    #[arg(long, global = true, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// The view of sets is packed, for programs.
fn row_set(name: &str) -> Result<String, &'static str> {
    if View::named(name).has_sets() {
        Err("--out DIR writes the sets")
    } else {
        Ok(name.into())
    }
}

impl Show {
    fn view(&self) -> &str {
        if self.jobs {
            "jobs"
        } else {
            self.rows.as_deref().unwrap_or_default()
        }
    }

    fn check(&self, studies: &[Study]) -> Result<()> {
        let kinds: Vec<_> = studies.iter().map(Study::kind).collect();
        View::named(self.view()).check(&kinds)?;
        self.check_out(kinds.iter().any(|kind| kind.finds_sets()))
    }

    fn check_out(&self, finds_sets: bool) -> Result<()> {
        match &self.out {
            Some(folder) if finds_sets => sets::prepare(folder),
            Some(_) => Err(Failure::Usage(
                "--out writes sets of nodes, and this sweep looks for none; use > FILE for rows"
                    .into(),
            )),
            None => Ok(()),
        }
    }

    /// Prints the rows and writes the sets. A sweep that is not done also shows what its searches have so far.
    async fn print(&self, link: &Link, status: &v1::SweepStatus) -> Result<()> {
        let (columns, rows) = rows_of(link, status, self.view()).await?;
        let is_unfinished = rows.iter().any(|row| row.has(UNFINISHED));
        // The sets are written even if the terminal has gone.
        let printed = self.format.print(&Sheet::new(&columns, rows));
        if is_unfinished {
            say(
                "the rows marked unfinished have the best sets so far, of searches that have not ended",
            );
        }
        if let Some(folder) = &self.out {
            let best = rows_of(link, status, "sets").await?.1;
            let all = if self.jobs {
                rows_of(link, status, "all_sets").await?.1
            } else {
                Vec::new()
            };
            // Where each question has one run, the best sets are all that there are.
            let runs = if all.len() > best.len() {
                &all[..]
            } else {
                &[]
            };
            sets::write(link, (&best, runs), folder).await?;
        }
        printed
    }

    /// Prints what a sweep that looks for sets has so far, and fails with `why` it was not waited for.
    async fn present_interrupted(&self, link: &Link, sweep: i64, why: String) -> Result<()> {
        let print = async {
            let status = progress::status_of(link, sweep).await?;
            match status.finds_sets {
                true => self.print(link, &status).await,
                false => Ok(()),
            }
        };
        // The exit status is that of the interruption all the same.
        if let Err(failure) = print.await {
            failure.report();
        }
        Err(Failure::Interrupted(why))
    }

    /// Waits for a sweep that others compute, and presents it at its end or at Ctrl-C.
    async fn wait_and_present(&self, link: &Link, sweep: i64, finds_sets: bool) -> Result<()> {
        if !finds_sets {
            return self
                .present_ended(link, &progress::wait(link, sweep).await?)
                .await;
        }
        let ended = tokio::select! {
            biased;
            Ok(()) = tokio::signal::ctrl_c() => None,
            status = progress::wait(link, sweep) => Some(status?),
        };
        exit_at_next_interrupt();
        match ended {
            Some(status) => self.present_ended(link, &status).await,
            None => {
                let why = format!("sweep {sweep} goes on; `takeover cancel {sweep}` stops it");
                self.present_interrupted(link, sweep, why).await
            }
        }
    }

    /// As [`print`](Self::print). It fails, after that, if a job did.
    async fn present(&self, link: &Link, status: &v1::SweepStatus) -> Result<()> {
        self.print(link, status).await?;
        for v1::Failure {
            kind,
            parameters,
            error,
            ..
        } in &status.failures
        {
            say(format!("failed: {kind} {parameters}: {error}"));
        }
        match status.failed {
            0 => Ok(()),
            failed => Err(Failure::Failed(format!(
                "jobs that failed: {failed}; `takeover retry {}` queues them again, as does the same `run`",
                status.id
            ))),
        }
    }

    async fn present_ended(&self, link: &Link, status: &v1::SweepStatus) -> Result<()> {
        self.present(link, status).await?;
        if status.state == "cancelled" {
            return Err(Failure::Failed(format!(
                "sweep {0} was cancelled; `takeover retry {0}` resumes it",
                status.id
            )));
        }
        Ok(())
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  takeover run quick
  takeover run rs -d 3..12 -p 1..3
  takeover run hpr --graph network.txt -p 2 --out sets
  takeover run search --graph network.txt -p 2 --time-limit 2m --out sets
  takeover run studies.toml --format csv")]
pub struct Run {
    #[command(subcommand)]
    study: Choice,
    #[command(flatten)]
    show: Show,
    #[command(flatten)]
    size: Size,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    database: Database,
}

impl Run {
    pub async fn execute(self) -> Result<()> {
        let settings = self.size.settings();
        let checked = self
            .study
            .check(&self.reading, Bytes(settings.resources.bytes))?;
        self.show.check(&checked.studies)?;
        if self.database.is_overshadowed_by_a_server() {
            say(
                "`run` computes here, into takeover.db; `takeover submit` would go to TAKEOVER_SERVER",
            );
        }
        // Signals are caught only once this is awaited, so they still end a wait for the database.
        let stop = async {
            match stop_signal() {
                Ok(signal) => signal.await,
                Err(_) => std::future::pending().await,
            }
            exit_at_next_interrupt();
        };
        let wait = async |link: &Link, sweep| {
            let status = progress::wait(link, sweep).await;
            exit_at_next_interrupt();
            status
        };
        let present = async |link: &Link, status: &v1::SweepStatus, stopped| match stopped {
            Some(why) => self.show.present_interrupted(link, status.id, why).await,
            None => self.show.present_ended(link, status).await,
        };
        let location = self.database.location()?;
        compute(&location, (checked, settings), stop, wait, present).await
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  takeover submit hpr -d 3..6 -p 1..3 --seed 1..10
  takeover submit studies.toml --server https://login1:7433 --credentials cluster.toml --wait")]
pub struct Submit {
    #[command(subcommand)]
    study: Choice,
    /// Wait for the sweep to end, and print its rows in the place of its id
    #[arg(long, global = true)]
    wait: bool,
    /// Sweeps of a higher priority get free cores first. It may be negative
    #[arg(
        long,
        global = true,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    priority: i32,
    #[command(flatten)]
    show: Show,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    server: Server,
}

impl Submit {
    pub async fn execute(self) -> Result<()> {
        if !self.wait && (self.show.out.is_some() || !self.show.view().is_empty()) {
            return Err(Failure::Usage(
                "--jobs, --rows and --out need --wait; or give them to `takeover results` later"
                    .into(),
            ));
        }
        let (link, checked) = (
            self.server.link()?,
            self.study.check(&self.reading, Bytes(u64::MAX))?,
        );
        self.show.check(&checked.studies)?;
        let finds_sets = checked
            .studies
            .iter()
            .any(|study| study.kind().finds_sets());
        progress::await_coordinator(&link).await?;
        let sweep = checked.with_priority(self.priority).submit(&link).await?;
        if !self.wait {
            return Ok(writeln!(std::io::stdout(), "{sweep}")?);
        }
        say(format!("sweep {sweep}"));
        self.show.wait_and_present(&link, sweep, finds_sets).await
    }
}

#[derive(Args)]
pub struct Sweep {
    /// The id that `submit` printed and `status` lists
    #[arg(value_name = "SWEEP")]
    id: i64,
    #[command(flatten)]
    queue: Queue,
}

impl Sweep {
    pub async fn cancel(self) -> Result<()> {
        let sweep = v1::SweepId { id: self.id };
        self.steer(|mut client| async move { client.cancel(sweep).await })
            .await
    }

    pub async fn retry(self) -> Result<()> {
        let sweep = v1::SweepId { id: self.id };
        self.steer(|mut client| async move { client.retry(sweep).await })
            .await
    }

    async fn steer<F>(&self, call: impl Fn(takeover_proto::Client) -> F) -> Result<()>
    where
        F: Future<Output = Result<tonic::Response<v1::Empty>, tonic::Status>>,
    {
        let status = self.queue.changing(async |link| {
            link.call(call).await?;
            Ok(progress::status_of(link, self.id).await?)
        });
        let v1::SweepStatus {
            id,
            state,
            done,
            queued,
            running,
            ..
        } = status.await?;
        say(format!(
            "sweep {id} is {state}, with {done} jobs done and {} not",
            queued + running
        ));
        Ok(())
    }
}

#[derive(Args)]
#[command(
    after_help = "Examples:\n  takeover results 3 --format csv\n  takeover results 3 --jobs --out sets"
)]
pub struct Results {
    #[command(flatten)]
    sweep: Sweep,
    /// Wait for the sweep to end first
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    show: Show,
}

impl Results {
    pub async fn execute(self) -> Result<()> {
        let results = async |link: &Link| {
            let status = progress::status_of(link, self.sweep.id).await?;
            self.show.check_out(status.finds_sets)?;
            if self.wait {
                return self
                    .show
                    .wait_and_present(link, status.id, status.finds_sets)
                    .await;
            }
            if status.state != "done" {
                say(format!(
                    "sweep {} is {}: these rows are from {} finished jobs",
                    status.id, status.state, status.done
                ));
            }
            self.show.present(link, &status).await
        };
        self.sweep.queue.with(results).await
    }
}

#[derive(Args)]
#[command(after_help = "Example:\n  takeover table rs --format csv")]
pub struct Table {
    #[arg(value_parser = PossibleValuesParser::new(TABLES.iter().map(|table| PossibleValue::new(table.name).help(table.about))))]
    name: String,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    queue: Queue,
}

impl Table {
    pub async fn execute(self) -> Result<()> {
        let request = v1::ResultsRequest {
            scope: Some(Scope::Table(self.name)),
            ..Default::default()
        };
        let (columns, mut rows) = self
            .queue
            .with(async |link| Ok(link.results(&request).await?))
            .await?;
        self.queue.redirect(&mut rows).await?;
        self.format.print(&Sheet::new(&columns, rows))
    }
}
