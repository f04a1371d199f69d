//! The `takeover` command, and those of its parts that the Python module shares.
//!
//! This library serves the binary and the wheel, and changes with them. Those for other Rust programs are
//! `takeover-graph` and `takeover-cavity`.

mod arguments;
mod connect;
mod credentials;
mod daemons;
mod delete;
mod explanations;
mod export;
mod failure;
mod graphs;
mod import;
mod integer_program;
mod launch;
mod local;
mod output;
mod progress;
mod report;
mod runtime;
mod sets;
mod signals;
mod small_weights;
mod start;
mod states;
mod status;
mod studies;
mod study_file;
mod sweeps;
mod terminal;
mod uploads;
mod verify;

use std::ffi::OsString;

use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::arguments::{Arguments, Command, LogFormat};
pub use crate::connect::{Database, Server};
pub use crate::daemons::Size;
pub use crate::explanations::rows_of;
use crate::failure::Result;
pub use crate::failure::{Failure, say};
pub use crate::graphs::ReadFlags;
pub use crate::local::compute;
pub use crate::progress::{Progress, await_coordinator, follow, status_of};
pub use crate::start::Start;
pub use crate::studies::Checked;
use crate::terminal::Harmless;
pub use crate::terminal::harmless;
pub use crate::uploads::Uploads;

/// Carries out a command line and returns its exit status, or exits if it cannot be read.
///
/// `program` is what a batch script runs in order to start the command. Without it, that is this executable.
pub fn main(program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    let arguments = Arguments::read(&arguments);
    let is_daemon = matches!(arguments.command, Command::Serve(_) | Command::Worker(_));
    let usual_level = if is_daemon { Level::INFO } else { Level::WARN };
    start_logging(
        arguments.log_level.unwrap_or(usual_level),
        arguments.log_format,
    );
    let ended = runtime::start().map_err(Failure::from).and_then(|runtime| {
        let ended = runtime.block_on(execute(arguments.command, program));
        // A job that was handed back may still be on its way to its next step.
        runtime.shutdown_background();
        ended
    });
    ended.map_or_else(Failure::report, |()| 0)
}

/// Does for another program's process what [`main`] does before a command. It may be called again.
pub fn prepare_to_be_embedded() -> Result<()> {
    start_logging(Level::WARN, LogFormat::Text);
    check_instructions()
}

/// A job would fail on a bad `TAKEOVER_SIMD` too, but only after it had been queued and tried.
fn check_instructions() -> Result<()> {
    let chosen = takeover_shared::instructions();
    chosen
        .map(drop)
        .map_err(|error| Failure::Usage(error.to_string()))
}

async fn execute(command: Command, program: Vec<OsString>) -> Result<()> {
    check_instructions()?;
    match command {
        Command::Run(run) => run.execute().await,
        Command::Submit(submit) => submit.execute().await,
        Command::Serve(serve) => serve.execute().await,
        Command::Worker(worker) => worker.execute().await,
        Command::Status(status) => status.execute().await,
        Command::Results(results) => results.execute().await,
        Command::Table(table) => table.execute().await,
        Command::Report(report) => report.execute().await,
        Command::Cancel(sweep) => sweep.cancel().await,
        Command::Retry(sweep) => sweep.retry().await,
        Command::Delete(delete) => delete.execute().await,
        Command::Import(import) => import.execute().await,
        Command::Graph(graph) => graph.execute(),
        Command::Verify(verify) => verify.execute(),
        Command::Model(model) => model.execute(),
        Command::Launch(launch) => launch.execute(program).await,
        Command::Credentials(credentials) => credentials.execute(),
        Command::Check(check) => check.execute().await,
        Command::Completions { shell } => Arguments::print_completions(shell),
    }
}

fn start_logging(level: Level, format: LogFormat) {
    // Libraries stay at their errors, since their chatter can hold addresses and headers.
    let ours = Targets::new()
        .with_target("takeover", level)
        .with_default(Level::ERROR);
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(|| Harmless(std::io::stderr().lock()))
        .with_target(false)
        .log_internal_errors(false);
    // It fails only if it has been done before.
    let _ = match format {
        LogFormat::Text => tracing_subscriber::registry()
            .with(ours)
            .with(lines)
            .try_init(),
        LogFormat::Json => tracing_subscriber::registry()
            .with(ours)
            .with(lines.json().flatten_event(true))
            .try_init(),
    };
}
