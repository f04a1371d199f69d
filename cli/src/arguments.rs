//! The commands. Each one's flags stand in the file that carries it out.

use std::ffi::OsString;
use std::io::Write;

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;

use crate::failure::{Result, say};
use crate::terminal::harmless;
use crate::{
    credentials, daemons, delete, graphs, import, integer_program, launch, report, status, studies,
    sweeps, verify,
};

/// How few nodes must start at +1 for majority dynamics to take over a network in p steps, and which?
#[derive(Parser)]
#[command(name = "takeover", version, max_term_width = 110)]
#[command(after_help = "Examples:
  takeover run quick
  takeover run rs -d 3..12 -p 1..3 --format csv
  takeover run hpr -d 4 -p 3 --seed 1..10 --out sets")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// error, warn, info or debug [default: info for serve and worker, else warn]
    #[arg(
        long,
        global = true,
        value_name = "LEVEL",
        env = "TAKEOVER_LOG",
        help_heading = "Logs"
    )]
    pub log_level: Option<tracing::Level>,
    /// The form of the logs on standard error
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        default_value = "text",
        help_heading = "Logs"
    )]
    pub log_format: LogFormat,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compute a study on this machine and print its rows
    Run(sweeps::Run),
    /// Hand a study to a running coordinator and print the sweep's id
    Submit(sweeps::Submit),
    /// Run a coordinator
    Serve(daemons::Serve),
    /// Run jobs for a coordinator
    Worker(daemons::Worker),
    /// Show sweeps, workers, failures, and why jobs wait
    Status(status::Status),
    /// Print a sweep's rows, so far
    Results(sweeps::Results),
    /// Print one of the paper's tables from everything in the database
    Table(sweeps::Table),
    /// Make one HTML page of tables and figures from everything in the database
    Report(report::Report),
    /// Stop a sweep's jobs, except those that another sweep needs
    #[command(after_help = "Example:\n  takeover cancel 3")]
    Cancel(sweeps::Sweep),
    /// Queue a sweep's failed jobs again, or resume a cancelled sweep
    #[command(after_help = "Example:\n  takeover retry 3")]
    Retry(sweeps::Sweep),
    /// Remove a sweep, with the results and graphs that no other sweep needs
    Delete(delete::Delete),
    /// Copy the results of another database, with their graphs and sweeps
    Import(import::Import),
    /// Print the graph that a job uses, as an edge list
    Graph(graphs::Graph),
    /// Replay a set of initial +1 nodes, in one world or many; exit 0 if it reaches its goal, else 1
    Verify(verify::Verify),
    /// Write a question as an integer program, for Gurobi, CPLEX or HiGHS
    Model(integer_program::IntegerProgram),
    /// Start workers as batch jobs
    Launch(launch::Launch),
    /// Make the token and certificate that guard a coordinator
    Credentials(credentials::Create),
    /// Check a database against the queue's invariants; exit 0 if all hold, else 1
    Check(status::Check),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(takeover completions bash)")]
    Completions { shell: Shell },
}

impl Arguments {
    /// Reads the command line, or exits with a message.
    pub fn read(words: &[OsString]) -> Self {
        let line = || std::iter::once("takeover".into()).chain(words.iter().cloned());
        let exit = |error: clap::Error| -> ! {
            // The message repeats words of the command line, whose escape codes would pass for its own styles.
            let mut typed = words.iter().map(|word| word.to_string_lossy());
            if error.use_stderr() && typed.any(|word| harmless(&word) != word) {
                say(error.to_string().trim_end());
                std::process::exit(error.exit_code());
            }
            error.exit()
        };
        let refuse = |why: String| exit(Self::command().error(ErrorKind::InvalidSubcommand, why));
        let parse = |command: clap::Command| {
            let matches = command.try_get_matches_from(line());
            matches.unwrap_or_else(|error| exit(error))
        };
        if let Some(study) = words.first().and_then(|word| word.to_str())
            && studies::is_built_in(study)
        {
            refuse(format!("{study} is a study; try `takeover run {study}`"));
        }
        let mut matches = parse(Self::command());
        // A file of studies stands where a subcommand does. Made into one, it takes the same flags after it.
        if let Some((command @ ("run" | "submit"), rest)) = matches.subcommand()
            && let Some(file) = rest
                .subcommand_name()
                .filter(|name| !studies::is_built_in(name))
        {
            if let Some(why) = studies::is_no_file(file) {
                refuse(why);
            }
            let with_file =
                |command: clap::Command| command.subcommand(clap::Command::new(file.to_owned()));
            matches = parse(Self::command().mut_subcommand(command, with_file));
        }
        Self::from_arg_matches(&matches).unwrap_or_else(|error| exit(error))
    }

    pub fn print_completions(shell: Shell) -> Result<()> {
        // The generator panics on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Self::command(), "takeover", &mut script);
        Ok(std::io::stdout().write_all(&script)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_flags_clash_and_each_help_has_an_example() {
        fn walk(command: &clap::Command) {
            let examples = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            assert!(
                examples.contains("takeover "),
                "{} has no example",
                command.get_name()
            );
            command.get_subcommands().for_each(walk);
        }
        walk(&Arguments::command());
        Arguments::command().debug_assert();
    }
}
