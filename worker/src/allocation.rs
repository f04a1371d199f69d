//! What Slurm or PBS has given to the batch job in which this process runs. Many clusters enforce none of it.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::programs::output_of;

/// Outside a batch job, all is `None`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Allocation {
    /// The batch job's id.
    pub id: Option<String>,
    /// The Slurm cluster on which it runs.
    pub cluster: Option<String>,
    /// Its cores on this node.
    pub cores: Option<usize>,
    /// Its memory on this node.
    pub bytes: Option<u64>,
    /// What is left of its wall time.
    pub time_left: Option<Duration>,
}

impl Allocation {
    /// Reads the environment, and asks the scheduler for what is not there.
    pub fn detect() -> Self {
        Self::from_sources(&|name| std::env::var(name).ok(), &output_of)
    }

    fn from_sources(
        variable: &dyn Fn(&str) -> Option<String>,
        ask: &dyn Fn(&str, &[&str]) -> Option<String>,
    ) -> Self {
        let number = |name: &str| {
            let number = variable(name)?.trim().parse::<u64>().ok();
            number.filter(|&number| number > 0)
        };
        let slurm_job = variable("SLURM_JOB_ID");
        if slurm_job.is_none()
            && let Some(id) = variable("PBS_JOBID")
        {
            let listing = Listing::new(&ask("qstat", &["-f", &id]).unwrap_or_default());
            let cores = number("NCPUS").or_else(|| number("PBS_NUM_PPN"));
            return Self {
                cores: cores.map(|cores| cores as usize),
                bytes: listing.memory(),
                time_left: listing.time_left(),
                id: Some(id),
                cluster: None,
            };
        }

        // Under `srun`, several tasks share what the job has on this node. "4(x2),3" is 4 on each of the first two.
        let tasks = variable("SLURM_STEP_TASKS_PER_NODE")
            .and_then(|list| list.split(['(', ',']).next()?.parse().ok());
        let tasks = tasks.unwrap_or(1u64).max(1);
        let cores = number("SLURM_CPUS_PER_TASK")
            .or_else(|| Some((number("SLURM_CPUS_ON_NODE")? / tasks).max(1)));
        // The id of an array's last task also names the whole array.
        let listed = |format: &str| {
            let id = slurm_job.as_ref()?;
            let listing = ask(
                "squeue",
                &["--noheader", "--noconvert", format, "--jobs", id],
            )?;
            let own = |line: &str| Some(line.strip_prefix(id)?.strip_prefix(' ')?.to_owned());
            listing.lines().find_map(own)
        };
        // A job has one of the two. The other is left over from the batch job that submitted it.
        let per_core = number("SLURM_MEM_PER_CPU");
        let is_per_core = |node: &u64| {
            per_core.is_some_and(|core| {
                core != *node && listed("--format=%A %m") == Some(format!("{core}M"))
            })
        };
        let mebibytes = number("SLURM_MEM_PER_NODE")
            .filter(|node| !is_per_core(node))
            .map(|node| node / tasks)
            .or_else(|| Some(per_core?.saturating_mul(cores?)));
        // Only newer versions of Slurm have the variable.
        let time_left = match number("SLURM_JOB_END_TIME") {
            Some(end) => UNIX_EPOCH
                .checked_add(Duration::from_secs(end))
                .map(|end| end.duration_since(SystemTime::now()).unwrap_or_default()),
            None => listed("--format=%A %L").and_then(|left| clock(&left)),
        };
        Self {
            id: slurm_job,
            cluster: variable("SLURM_CLUSTER_NAME"),
            cores: cores.map(|cores| cores as usize),
            bytes: mebibytes.map(|mebibytes| mebibytes.saturating_mul(1 << 20)),
            time_left,
        }
    }
}

/// What `qstat -f` prints of one job: `name = value` on each line.
struct Listing(String);

impl Listing {
    /// A long value goes on after a newline and a tab.
    fn new(text: &str) -> Self {
        Self(text.replace("\n\t", ""))
    }

    fn get(&self, name: &str) -> Option<&str> {
        let mut lines = self.0.lines();
        lines.find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(" = "))
    }

    /// A batch script runs on the first chunk of `exec_vnode`, which may span several vnodes of one host:
    /// `(a[0]:ncpus=4:mem=8gb+a[1]:ncpus=4:mem=8gb)+(b:ncpus=8:mem=16gb)`.
    fn memory(&self) -> Option<u64> {
        let first_chunk = self.get("exec_vnode").and_then(|chunks| {
            let resources = chunks.split(')').next()?.split([':', '+']);
            let sizes = resources.filter_map(|resource| size(resource.strip_prefix("mem=")?));
            sizes.reduce(u64::saturating_add)
        });
        let memory = first_chunk.or_else(|| size(self.get("Resource_List.mem")?));
        memory.filter(|&bytes| bytes > 0)
    }

    fn time_left(&self) -> Option<Duration> {
        let used = self.get("resources_used.walltime").and_then(clock);
        Some(clock(self.get("Resource_List.walltime")?)?.saturating_sub(used.unwrap_or_default()))
    }
}

/// A size as PBS writes it: `16gb`, `2097152kb`, `512b`.
fn size(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase();
    let digits = text.trim_end_matches(char::is_alphabetic);
    let units = ["b", "kb", "mb", "gb", "tb"];
    let power = units
        .iter()
        .position(|&unit| unit == &text[digits.len()..])?;
    digits.parse::<u64>().ok()?.checked_mul(1 << (10 * power))
}

/// `[[DAYS-]HOURS:]MINUTES:SECONDS`. `UNLIMITED` is none.
fn clock(text: &str) -> Option<Duration> {
    let fields = text.trim().rsplit([':', '-']).zip([1, 60, 3600, 86_400]);
    let seconds = fields.map(|(field, unit)| Some(u64::from(field.parse::<u32>().ok()?) * unit));
    seconds.sum::<Option<u64>>().map(Duration::from_secs)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Cores, mebibytes and seconds, where the scheduler's command prints `answer`.
    fn given(environment: &str, answer: &str) -> [Option<u64>; 3] {
        let variable = |name: &str| {
            let mut pairs = environment.split(' ');
            pairs.find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
        };
        let allocation = Allocation::from_sources(&variable, &|_, _| Some(answer.to_owned()));
        [
            allocation.cores.map(|cores| cores as u64),
            allocation.bytes.map(|bytes| bytes >> 20),
            allocation.time_left.map(|left| left.as_secs()),
        ]
    }

    #[test]
    fn slurm_tells_cores_memory_and_time() {
        let cases = [
            ("", [None; 3]),
            (
                "SLURM_CPUS_PER_TASK=4 SLURM_CPUS_ON_NODE=16 SLURM_MEM_PER_CPU=1000",
                [Some(4), Some(4000), None],
            ),
            (
                "SLURM_CPUS_ON_NODE=16 SLURM_MEM_PER_NODE=8000 SLURM_STEP_TASKS_PER_NODE=4(x2),3",
                [Some(4), Some(2000), None],
            ),
            (
                "SLURM_CPUS_PER_TASK=128 SLURM_MEM_PER_NODE=0",
                [Some(128), None, None],
            ),
            ("NCPUS=8 SLURM_CPUS_PER_TASK=many", [None; 3]),
            ("SLURM_JOB_ID=7", [None, None, Some(86_400 + 7384)]),
            ("SLURM_JOB_ID=71", [None, None, Some(299)]),
            ("SLURM_JOB_ID=8", [None; 3]),
            (
                "SLURM_JOB_ID=7 SLURM_JOB_END_TIME=1000",
                [None, None, Some(0)],
            ),
        ];
        for (environment, expected) in cases {
            let squeue = "71 4:59\n7 1-02:03:04\n8 UNLIMITED\n";
            assert_eq!(given(environment, squeue), expected, "{environment}");
        }
    }

    #[test]
    fn slurm_tells_which_of_two_memories_is_the_job_s_own() {
        let both =
            "SLURM_JOB_ID=7 SLURM_CPUS_PER_TASK=2 SLURM_MEM_PER_NODE=100 SLURM_MEM_PER_CPU=2048";
        assert_eq!(given(both, "7 2048M")[1], Some(4096));
        assert_eq!(given(both, "7 100M")[1], Some(100));
    }

    #[test]
    fn pbs_tells_the_memory_of_this_node() {
        let two_nodes = "Job Id: 1.server
    resources_used.walltime = 00:00:10
    exec_vnode = (a[0]:ncpus=4:mem=1048576kb+a[1]:ncpus=4:me\n\tm=1gb)+(b:ncpus=8:mem=2gb)
    Resource_List.mem = 4gb
    Resource_List.walltime = 100:00:00";
        let expected = [Some(8), Some(2048), Some(359_990)];
        assert_eq!(given("PBS_JOBID=1.server NCPUS=8", two_nodes), expected);
        let torque = given(
            "PBS_JOBID=1.server PBS_NUM_PPN=2",
            "    Resource_List.mem = 500MB",
        );
        assert_eq!(torque, [Some(2), Some(500), None]);
        assert_eq!(given("PBS_JOBID=1.server", ""), [None; 3]);
    }
}
