//! Talking to Slurm and PBS, through their commands.

use std::collections::HashMap;
use std::fmt;
use std::io::ErrorKind;
use std::process::{Command, Output};
use std::time::Duration;

use clap::ValueEnum;
use takeover_worker::unfiltered;

use crate::failure::{Failure, Result, say};

/// A busy scheduler takes many seconds to answer.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Copy, ValueEnum)]
pub enum Scheduler {
    /// Slurm, through sbatch
    Slurm,
    /// PBS Professional or OpenPBS, through qsub
    Pbs,
}

impl Scheduler {
    pub fn submit_program(self) -> &'static str {
        match self {
            Self::Slurm => "sbatch",
            Self::Pbs => "qsub",
        }
    }
}

/// Where a batch job stands.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Phase {
    Pending,
    Started,
    /// With the scheduler's word for how, if it has one.
    Ended(Option<String>),
}

/// What tells batch jobs apart. PBS adds its server's name, in a longer or a shorter form.
pub fn number(id: &str) -> &str {
    id.split(|letter: char| !letter.is_ascii_digit())
        .next()
        .unwrap_or_default()
}

/// Slurm's ids from here on belong to a federation. They are unique in it, and the job may run on any of its clusters.
const FIRST_FEDERATED_ID: u64 = 1 << 26;

/// A batch job. Each of Slurm's clusters numbers its own.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BatchJob {
    pub id: String,
    /// The cluster that `sbatch` chose, if an option or a variable named any.
    pub cluster: Option<String>,
}

impl BatchJob {
    /// Whether it runs this worker, whose name ends in `(job ID)` or `(job ID on CLUSTER)`.
    pub fn runs(&self, worker: &str) -> bool {
        let Some((_, job)) = worker.trim_end_matches(')').rsplit_once("(job ") else {
            return false;
        };
        let clusters = job.split_once(" on ").zip(self.cluster.as_ref());
        let is_federated = self
            .id
            .parse()
            .is_ok_and(|id: u64| id >= FIRST_FEDERATED_ID);
        number(job) == number(&self.id)
            && (is_federated
                || clusters.is_none_or(|((_, its), own)| its.eq_ignore_ascii_case(own)))
    }
}

impl fmt::Display for BatchJob {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.cluster {
            Some(cluster) => write!(formatter, "{} on {cluster}", self.id),
            None => formatter.write_str(&self.id),
        }
    }
}

/// Submits one script, and follows the batch jobs.
pub struct Client {
    scheduler: Scheduler,
    script: String,
    options: Vec<String>,
    /// The variables that a submission must not see.
    withheld: Vec<String>,
}

/// Keeps the terminal's Ctrl-C from a command. A submission that it cut short would leave a job with no known id.
fn shielded(command: &mut Command) -> &mut Command {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    command
}

impl Client {
    pub fn new(
        scheduler: Scheduler,
        script: String,
        options: Vec<String>,
        withheld: Vec<String>,
    ) -> Self {
        Self {
            scheduler,
            script,
            options,
            withheld,
        }
    }

    fn run(command: &mut Command, input: &str, patience: Duration) -> Result<Output> {
        let output = tokio::task::block_in_place(|| takeover_worker::ask(command, input, patience));
        let program = command.get_program().display();
        output.map_err(|error| match error.kind() {
            ErrorKind::NotFound => Failure::Usage(format!(
                "there is no {program} here; run this on a login node, or add --dry-run"
            )),
            _ => Failure::Failed(format!("error: cannot run {program}: {error}")),
        })
    }

    /// Runs a command that lists or cancels the batch jobs of one cluster.
    fn ask(program: &str, cluster: Option<&str>, arguments: &[&str]) -> Result<Output> {
        let mut command = unfiltered(program);
        command.args(cluster.map(|name| format!("--clusters={name}")));
        Self::run(shielded(command.args(arguments)), "", PATIENCE)
    }

    fn submit_with(&self, command: &mut Command, patience: Duration) -> Result<String> {
        let program = self.scheduler.submit_program();
        for name in &self.withheld {
            command.env_remove(name);
        }
        let output = Self::run(command.args(&self.options), &self.script, patience)?;
        let remarks = String::from_utf8_lossy(&output.stderr);
        if !output.status.success() {
            let status = output.status;
            return Err(Failure::Failed(format!(
                "{remarks}error: {program} refused the job ({status}); --dry-run shows the script"
            )));
        }
        remarks.lines().for_each(say);
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }

    /// Returns what the scheduler says. There is no deadline, since the options may ask it to wait for the jobs.
    pub fn submit_array(&self) -> Result<String> {
        let mut command = Command::new(self.scheduler.submit_program());
        self.submit_with(&mut command, Duration::MAX)
    }

    pub fn submit(&self) -> Result<BatchJob> {
        let program = self.scheduler.submit_program();
        let mut command = Command::new(program);
        command.args(matches!(self.scheduler, Scheduler::Slurm).then_some("--parsable"));
        let answer = self.submit_with(shielded(&mut command), PATIENCE)?;
        // A site's wrapper may print lines of its own.
        let is_id = |line: &&str| !number(line).is_empty() && !line.contains(' ');
        let Some(line) = answer.lines().map(str::trim).rfind(is_id) else {
            return Err(Failure::Usage(format!(
                "{program} printed no job id, so --auto cannot follow the job that it may have submitted"
            )));
        };
        let mut parts = line.split(';').map(str::to_owned);
        Ok(BatchJob {
            id: parts.next().unwrap_or_default(),
            cluster: parts.next(),
        })
    }

    /// The phases of these batch jobs of one cluster, by [`number`]. One that the scheduler has forgotten is left out.
    pub fn phases(&self, cluster: Option<&str>, ids: &[&str]) -> Result<HashMap<String, Phase>> {
        let list = ids.join(",");
        let (program, arguments) = match self.scheduler {
            Scheduler::Slurm => (
                "squeue",
                vec![
                    "--noheader",
                    "--states=all",
                    "--format=%A %T",
                    "--jobs",
                    &list,
                ],
            ),
            Scheduler::Pbs => ("qstat", [&["-f"], ids].concat()),
        };
        let output = Self::ask(program, cluster, &arguments)?;
        let remarks = String::from_utf8_lossy(&output.stderr);
        let forgotten = ["Invalid job id", "Unknown Job Id", "Job has finished"];
        if !output.status.success() && !forgotten.iter().any(|words| remarks.contains(words)) {
            return Err(Failure::Failed(format!(
                "{program} failed: {}",
                remarks.trim()
            )));
        }
        let listing = String::from_utf8_lossy(&output.stdout);
        Ok(match self.scheduler {
            Scheduler::Slurm => listing.lines().filter_map(slurm_phase).collect(),
            Scheduler::Pbs => listing.split("Job Id: ").filter_map(pbs_phase).collect(),
        })
    }

    /// A batch job that has just started gets SIGTERM, at which its worker hands back what it has.
    pub fn cancel(&self, cluster: Option<&str>, ids: &[&str]) -> Result<()> {
        let program = match self.scheduler {
            Scheduler::Slurm => "scancel",
            Scheduler::Pbs => "qdel",
        };
        let output = Self::ask(program, cluster, ids)?;
        if !output.status.success() {
            let remarks = String::from_utf8_lossy(&output.stderr);
            return Err(Failure::Failed(format!(
                "{program} failed: {}",
                remarks.trim()
            )));
        }
        Ok(())
    }

    /// Where the batch job's output goes, unless the options say otherwise.
    pub fn log_file(&self, id: &str) -> String {
        match self.scheduler {
            Scheduler::Slurm => format!("takeover-{id}.log"),
            Scheduler::Pbs => format!("takeover.o{}", number(id)),
        }
    }
}

fn slurm_phase(line: &str) -> Option<(String, Phase)> {
    let (id, state) = line.trim().split_once(' ')?;
    let phase = match state {
        "PENDING" | "REQUEUED" | "REQUEUE_FED" | "REQUEUE_HOLD" | "RESV_DEL_HOLD"
        | "SPECIAL_EXIT" => Phase::Pending,
        "BOOT_FAIL" | "CANCELLED" | "COMPLETED" | "DEADLINE" | "FAILED" | "NODE_FAIL"
        | "OUT_OF_MEMORY" | "PREEMPTED" | "TIMEOUT" => Phase::Ended(Some(state.to_owned())),
        _ => Phase::Started,
    };
    Some((id.to_owned(), phase))
}

fn pbs_phase(listing: &str) -> Option<(String, Phase)> {
    let mut lines = listing.lines();
    let phase = match lines.find_map(|line| line.trim().strip_prefix("job_state = "))? {
        "Q" | "H" | "W" | "T" => Phase::Pending,
        "F" | "C" | "X" => Phase::Ended(None),
        _ => Phase::Started,
    };
    Some((number(listing).to_owned(), phase))
}
