//! What `launch` makes of the options that follow `--`, and of the variables that `sbatch` reads.
//!
//! All that is not named here is obeyed. It changes where or when a batch job runs, but not how it is followed.

use super::scheduler::Scheduler;
use crate::failure::{Failure, Result};

const MANY_JOBS: &str = "makes several batch jobs of one; use --workers";
const BLOCKS: &str = "does not return until the batch job has ended";
const NO_JOB: &str = "submits nothing";
const NO_WORKER: &str = "takes the place of the worker's script; use --setup";

/// The options of `sbatch` with which `--auto` could not follow its batch jobs, each with its letter and the reason.
const UNFOLLOWABLE: &[(&str, Option<char>, &str)] = &[
    ("array", Some('a'), MANY_JOBS),
    ("wait", Some('W'), BLOCKS),
    ("quiet", Some('Q'), "hides the batch job's id"),
    ("wrap", None, NO_WORKER),
    ("test-only", None, NO_JOB),
    ("help", Some('h'), NO_JOB),
    ("usage", None, NO_JOB),
    ("version", Some('V'), NO_JOB),
];

/// The short options of `sbatch` that take no value, so that another may follow in the same word.
const SWITCHES: &str = "hHOQsvVW";

/// How the variables begin that describe a running batch job. `sbatch` hands them on even under `--export=NONE`, and
/// Slurm replaces only those that the new job has too.
const OF_A_BATCH_JOB: &[&str] = &[
    "SLURM_ARRAY_",
    "SLURM_CLUSTER_NAME",
    "SLURM_CPU_BIND",
    "SLURM_CPUS_",
    "SLURM_HET_",
    "SLURM_JOB",
    "SLURM_MEM_",
    "SLURM_NPROCS",
    "SLURM_NTASKS",
    "SLURM_STEP",
    "SLURM_TRES_",
];

/// These would win over the script's lines for `--memory` and `--time-limit`.
pub const MEMORY_VARIABLES: [&str; 3] = [
    "SBATCH_MEM_PER_NODE",
    "SBATCH_MEM_PER_CPU",
    "SBATCH_MEM_PER_GPU",
];
pub const TIME_VARIABLE: &str = "SBATCH_TIMELIMIT";

/// The variables that describe the batch job in which `launch` itself runs.
pub fn of_this_batch_job() -> impl Iterator<Item = String> {
    let names = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    names.filter(|name| OF_A_BATCH_JOB.iter().any(|start| name.starts_with(start)))
}

/// Refuses what would make `--auto` lose a batch job.
pub fn check_for_auto(scheduler: Scheduler, options: &[String]) -> Result<()> {
    let obstacle = match scheduler {
        Scheduler::Slurm => slurm_obstacle(options).or_else(variable_obstacle),
        Scheduler::Pbs => pbs_obstacle(options),
    };
    obstacle.map_or(Ok(()), |(setting, why)| {
        Err(Failure::Usage(format!(
            "--auto cannot work with {setting}, which {why}"
        )))
    })
}

/// `sbatch` takes any clear beginning of a long option. Which of them have a value depends on its version and its
/// plugins, so a word that begins with a dash is always taken for an option.
fn slurm_obstacle(options: &[String]) -> Option<(&str, &'static str)> {
    let mut may_be_value = false;
    options.iter().find_map(|word| {
        let row = if let Some(long) = word.strip_prefix("--") {
            may_be_value = !long.is_empty() && !long.contains('=');
            let name = long.split('=').next().filter(|name| !name.is_empty())?;
            UNFOLLOWABLE.iter().find(|row| row.0.starts_with(name))
        } else if let Some(letters) = word.strip_prefix('-') {
            let rest = letters.trim_start_matches(|letter| SWITCHES.contains(letter));
            may_be_value = rest.len() == 1;
            let switches = letters.len() - rest.len();
            let mut letters = letters.chars().take(switches + 1);
            letters.find_map(|letter| UNFOLLOWABLE.iter().find(|row| row.1 == Some(letter)))
        } else if word == ":" {
            return Some(("the colon of a heterogeneous job", MANY_JOBS));
        } else {
            return (!std::mem::take(&mut may_be_value)).then_some((word.as_str(), NO_WORKER));
        };
        row.map(|row| (word.as_str(), row.2))
    })
}

fn variable_obstacle<'a>() -> Option<(&'a str, &'static str)> {
    // A switch is on if its variable is empty, `yes` or a number other than 0.
    let is_on = |value: String| {
        value.is_empty()
            || value.eq_ignore_ascii_case("yes")
            || value.parse().is_ok_and(|number: i64| number != 0)
    };
    if std::env::var("SBATCH_WAIT").is_ok_and(is_on) {
        return Some(("the variable SBATCH_WAIT", BLOCKS));
    }
    std::env::var_os("SBATCH_ARRAY_INX").map(|_| ("the variable SBATCH_ARRAY_INX", MANY_JOBS))
}

fn pbs_obstacle(options: &[String]) -> Option<(&str, &'static str)> {
    options.iter().find_map(|word| {
        let why = match word.as_str() {
            "-z" => "hides the batch job's id",
            "-I" => NO_WORKER,
            word if word.starts_with("-J") => MANY_JOBS,
            word if word.to_lowercase().contains("block=true") => BLOCKS,
            _ => return None,
        };
        Some((word.as_str(), why))
    })
}

/// The value of the last such long option.
fn value_of<'a>(name: &str, options: &'a [String]) -> Option<&'a str> {
    options
        .iter()
        .enumerate()
        .rev()
        .find_map(|(place, word)| match word.strip_prefix(name)? {
            "" => options.get(place + 1).map(String::as_str),
            rest => rest.strip_prefix('='),
        })
}

/// Whether a batch job gets this variable from the environment of `launch`.
pub fn is_exported(variable: &str, scheduler: Scheduler, options: &[String]) -> bool {
    let list = value_of("--export", options).map(str::to_owned);
    let is_named =
        |item: &str| item.eq_ignore_ascii_case("ALL") || item.split('=').next() == Some(variable);
    matches!(scheduler, Scheduler::Slurm)
        && list
            .or_else(|| std::env::var("SBATCH_EXPORT").ok())
            .is_none_or(|list| list.split(',').any(is_named))
}
