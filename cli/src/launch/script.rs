//! The batch script that starts a worker.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use clap::{Args, value_parser};
use takeover_proto::v1;
use takeover_shared::{Bytes, duration, speedup};

use super::scheduler::Scheduler;
use super::settings::{MEMORY_VARIABLES, TIME_VARIABLE};
use crate::failure::{Failure, Result};

/// A worker stops a tenth of its wall time early, but no more than this, to hand its jobs back.
const LONGEST_MARGIN: Duration = Duration::from_secs(60);

/// What each batch job asks for.
#[derive(Args)]
pub struct Request {
    /// Cores for each worker
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=4096))]
    pub threads: u16,
    /// Memory for each worker, such as 16G [default: the scheduler's]
    #[arg(long, value_name = "SIZE")]
    memory: Option<Bytes>,
    /// The batch jobs' wall time. Workers take only jobs that can end in it [default: the scheduler's]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// Also take jobs that are expected to outlast the wall time
    #[arg(long)]
    take_long_jobs: bool,
    /// A worker frees its allocation after this long without a job
    #[arg(long, value_name = "TIME", default_value = "5m", value_parser = duration)]
    idle_exit: Duration,
    /// A shell command to run before the worker, such as 'module load gcc'. It may be given several times
    #[arg(long, value_name = "COMMAND")]
    setup: Vec<String>,
}

impl Request {
    fn worker_time(&self) -> Option<Duration> {
        self.time_limit
            .map(|limit| limit - (limit / 10).min(LONGEST_MARGIN))
    }

    fn worker_bytes(&self) -> Option<u64> {
        self.memory.map(|memory| memory.0 / 10 * 9)
    }

    /// The variables of `sbatch` that give way to these flags.
    pub fn overruled(&self) -> impl Iterator<Item = &'static str> {
        let memory = self.memory.map(|_| MEMORY_VARIABLES).into_iter().flatten();
        memory.chain(self.time_limit.map(|_| TIME_VARIABLE))
    }

    /// Whether such a worker would take these jobs, as far as the flags tell.
    pub fn fits(&self, class: &v1::JobClass) -> bool {
        let seconds = class.core_seconds / speedup(class.threads.min(self.threads.into()) as usize);
        let has_time = self
            .worker_time()
            .is_none_or(|time| seconds < time.as_secs_f64());
        (has_time || self.take_long_jobs)
            && self.worker_bytes().is_none_or(|bytes| class.bytes <= bytes)
    }
}

pub struct Script<'a> {
    pub scheduler: Scheduler,
    pub request: &'a Request,
    /// The size of the job array, if it is one.
    pub array: Option<u32>,
    /// The words that start `takeover`, unless it is this executable.
    pub program: &'a [OsString],
    pub servers: &'a [String],
    pub credentials: Option<&'a Path>,
}

impl Script<'_> {
    pub fn text(&self) -> Result<String> {
        // `module` is a function, which the profile of a login shell defines.
        let (shell, option) = match self.request.setup[..] {
            [] => ("/bin/sh", ""),
            _ => ("/bin/bash", " -l"),
        };
        let mut lines = vec![format!("#!{shell}{option}")];
        lines.extend(self.directives(shell));
        if !self.request.setup.is_empty() && matches!(self.scheduler, Scheduler::Pbs) {
            // Slurm starts a job in the folder that it was submitted from, and PBS in the home folder.
            lines.push(r#"cd "${PBS_O_WORKDIR:-.}""#.into());
        }
        for setup in &self.request.setup {
            let setup = quoted([setup.as_str()].into_iter())?;
            lines.push(format!(
                "eval {setup} || {{ echo \"--setup failed with status $?\" >&2; exit 1; }}"
            ));
        }
        lines.push(format!("exec {}\n", self.worker_command()?));
        Ok(lines.join("\n"))
    }

    fn directives(&self, shell: &str) -> impl Iterator<Item = String> {
        let Request {
            threads,
            memory,
            time_limit,
            ..
        } = self.request;
        let mebibytes = memory.map(|memory| memory.0.div_ceil(1 << 20));
        let clock = time_limit.map(|limit| {
            let seconds = limit.as_secs().max(1);
            format!(
                "{:02}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            )
        });
        let (prefix, lines) = match self.scheduler {
            Scheduler::Slurm => {
                let job = if self.array.is_some() { "%A_%a" } else { "%j" };
                let lines = [
                    Some(format!("--job-name=takeover --output=takeover-{job}.log")),
                    self.array.map(|size| format!("--array=1-{size}")),
                    Some(format!("--nodes=1 --ntasks=1 --cpus-per-task={threads}")),
                    mebibytes.map(|mebibytes| format!("--mem={mebibytes}M")),
                    clock.map(|clock| format!("--time={clock}")),
                ];
                ("#SBATCH", lines)
            }
            Scheduler::Pbs => {
                let memory = mebibytes.map(|mebibytes| format!(":mem={mebibytes}mb"));
                let lines = [
                    Some("-N takeover".to_owned()),
                    // An array must be rerunnable, and must have two members at least.
                    Some(format!("-j oe -r y -S {shell}")),
                    self.array
                        .filter(|&size| size > 1)
                        .map(|size| format!("-J 1-{size}")),
                    Some(format!(
                        "-l select=1:ncpus={threads}{}",
                        memory.unwrap_or_default()
                    )),
                    clock.map(|clock| format!("-l walltime={clock}")),
                ];
                ("#PBS", lines)
            }
        };
        lines
            .into_iter()
            .flatten()
            .map(move |line| format!("{prefix} {line}"))
    }

    fn worker_command(&self) -> Result<String> {
        let request = self.request;
        let seconds = |time: Duration| format!("{}s", time.as_secs().max(1));
        // Slurm tells a job its memory. PBS does only through `qstat`, which not all compute nodes can run.
        let memory = request
            .worker_bytes()
            .filter(|_| matches!(self.scheduler, Scheduler::Pbs));
        let flags = [
            ("--server", Some(self.servers.join(","))),
            ("--credentials", self.credentials.map(text).transpose()?),
            ("--idle-exit", Some(seconds(request.idle_exit))),
            ("--time-limit", request.worker_time().map(seconds)),
            (
                "--memory",
                memory.map(|bytes| format!("{}K", bytes.div_ceil(1024))),
            ),
        ];
        let mut words = Vec::new();
        for word in self.program {
            words.push(text(Path::new(word))?);
        }
        if words.is_empty() {
            words.push(text(&std::env::current_exe()?)?);
        }
        words.push("worker".into());
        for (flag, value) in flags {
            words.extend(value.into_iter().flat_map(|value| [flag.into(), value]));
        }
        words.extend(request.take_long_jobs.then(|| "--take-long-jobs".into()));
        quoted(words.iter().map(String::as_str))
    }
}

fn text(path: &Path) -> Result<String> {
    let refuse = || {
        Failure::Usage(format!(
            "the path {} is not UTF-8; move the file",
            path.display()
        ))
    };
    path.to_str().map(str::to_owned).ok_or_else(refuse)
}

pub fn quoted<'a>(words: impl Iterator<Item = &'a str>) -> Result<String> {
    shlex::try_join(words)
        .map_err(|error| Failure::Usage(format!("an argument cannot go into a script: {error}")))
}
