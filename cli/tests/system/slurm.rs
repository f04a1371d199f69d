//! Workers under a real Slurm.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use takeover_testbed::{Process, Signal, eventually, free_port, is_root, skip};

use crate::site::{BINARY, ENDLESS, Ended, SHORT, Site, has, in_repository};

/// Habits of a user, each of which hides our batch jobs from `squeue` or `scancel`.
const FILTERS: [(&str, &str); 6] = [
    ("SQUEUE_PARTITION", "short"),
    ("SQUEUE_NAMES", "mine"),
    ("SQUEUE_USERS", "nobody"),
    ("SCANCEL_NAME", "mine"),
    ("SCANCEL_STATE", "RUNNING"),
    ("SCANCEL_INTERACTIVE", "true"),
];

/// A one-node Slurm on loopback, with a munge key and socket of its own.
struct Slurm<'a> {
    site: &'a Site,
    daemons: Vec<Process>,
}

impl<'a> Slurm<'a> {
    fn start(site: &'a Site) -> Option<Self> {
        if !(is_root()
            && ["munged", "slurmctld", "slurmd", "sbatch"]
                .into_iter()
                .all(has))
        {
            skip("Slurm and munge, and to be root");
            return None;
        }
        let folder = site.path("slurm").display().to_string();
        std::fs::create_dir(&folder).unwrap();
        site.write("slurm/key", [7; 64]);
        std::fs::set_permissions(site.path("slurm/key"), PermissionsExt::from_mode(0o600)).unwrap();
        let host = takeover_worker::host_name();
        let host = host.split('.').next().unwrap();
        let settings = [
            format!(
                "ClusterName=test SlurmctldHost={host}(127.0.0.1) SlurmctldPort={} SlurmdPort={}",
                free_port(),
                free_port()
            ),
            "SlurmUser=root CommunicationParameters=NoInAddrAny,NoCtldInAddrAny SlurmdParameters=config_overrides"
                .into(),
            "ProctrackType=proctrack/linuxproc TaskPlugin=task/none MpiDefault=none ReturnToService=2".into(),
            "SelectType=select/cons_tres SelectTypeParameters=CR_CPU_Memory SchedulerParameters=batch_sched_delay=0"
                .into(),
            format!("AuthInfo=socket={folder}/munge StateSaveLocation={folder}/state SlurmdSpoolDir={folder}/spool"),
            format!("SlurmctldPidFile={folder}/slurmctld.pid SlurmdPidFile={folder}/slurmd.pid MailProg=/bin/true"),
        ];
        let node = format!("NodeName={host} NodeAddr=127.0.0.1 CPUs=16 RealMemory=33000");
        let settings = settings.join(" ").replace(' ', "\n");
        site.write(
            "slurm/slurm.conf",
            format!("{settings}\n{node}\nPartitionName=long Nodes=ALL State=UP\n"),
        );

        let mut slurm = Self {
            site,
            daemons: Vec::new(),
        };
        let files = [
            "socket=munge",
            "key-file=key",
            "pid-file=munge.pid",
            "seed-file=munge.seed",
        ];
        let files = files.map(|file| format!("--{}", file.replace('=', &format!("={folder}/"))));
        slurm.daemons.push(Process::start(
            site.program("munged")
                .args(["--foreground", "--force"])
                .args(files),
        ));
        eventually("munge listens", || site.path("slurm/munge").exists());
        for daemon in ["slurmctld", "slurmd"] {
            slurm
                .daemons
                .push(Process::start(slurm.within(site.program(daemon)).arg("-D")));
        }
        eventually("the node is idle", || {
            slurm.ask("sinfo", &["-ho%T"]).trim() == "idle"
        });
        Some(slurm)
    }

    fn within(&self, mut command: Command) -> Command {
        command.env("SLURM_CONF", self.site.path("slurm/slurm.conf"));
        command
    }

    fn ask(&self, program: &str, arguments: &[&str]) -> String {
        Ended::of(self.within(self.site.program(program)).args(arguments)).out
    }
}

impl Drop for Slurm<'_> {
    /// Batch jobs are no children of the daemons, and would outlive them.
    fn drop(&mut self) {
        if self.daemons.iter_mut().all(Process::is_running) {
            self.ask("scancel", &["--name=takeover"]);
            eventually("the batch jobs end", || {
                self.ask("squeue", &["-h"]).is_empty()
            });
        }
    }
}

#[test]
fn slurm_runs_the_workers_and_scancel_costs_no_attempt() {
    let site = Site::new();
    let Some(slurm) = Slurm::start(&site) else {
        return;
    };
    site.ok("credentials -o cluster.toml");
    let _coordinator = site.serve("--credentials cluster.toml --lease 1h --attempts 1");
    let launch = |flags: &str| {
        let line = format!(
            "launch slurm --credentials cluster.toml --memory 500M --time-limit 5m {flags}"
        );
        Ended::of(&mut slurm.within(site.command(&line)))
    };
    assert_eq!(launch("-- --partition=missing").code, Some(1));

    let endless = site.submit(&format!("{ENDLESS} --credentials cluster.toml"));
    launch("--workers 2 --take-long-jobs -- --partition=long").success();
    eventually("both workers run", || {
        site.count("SELECT COUNT(*) FROM workers WHERE cores = 1 AND bytes = 450 * 1048576") == 2
    });
    eventually("the job runs", || {
        site.count("SELECT COUNT(*) FROM jobs WHERE state = 'running'") == 1
    });
    slurm.ask("scancel", &["--name=takeover"]);
    eventually("the workers leave", || {
        site.count("SELECT COUNT(*) FROM workers") == 0
    });
    assert_eq!(
        site.count("SELECT COUNT(*) FROM jobs WHERE state = 'queued' AND attempts = 0"),
        1
    );

    site.ok(&format!("cancel {endless} --credentials cluster.toml"));
    let study = format!("{SHORT} --seed 1..10");
    let sweep = site.submit(&format!("{study} --credentials cluster.toml"));
    launch("--workers 2 --idle-exit 2s -- --partition=long").success();
    eventually("the idle workers free their allocation", || {
        slurm.ask("squeue", &["-h"]).is_empty()
    });
    assert_eq!(
        site.rows(&format!(
            "results {sweep} --jobs --credentials cluster.toml"
        )),
        site.undisturbed(&study)
    );
}

/// Only the addresses are changed, so that it stays on loopback and on a port of its own.
#[test]
fn the_script_of_the_manual_runs_as_it_is_written() {
    let site = Site::new();
    let Some(slurm) = Slurm::start(&site) else {
        return;
    };
    let page = std::fs::read_to_string(in_repository("docs/cluster.md")).unwrap();
    let block = page
        .split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("sh")
        .unwrap();
    let block = block
        .replace("0.0.0.0", "127.0.0.1")
        .replace("7433", &site.port.to_string());
    site.write_program("hostname", "echo 127.0.0.1");
    std::os::unix::fs::symlink(BINARY, site.path("takeover")).unwrap();
    let script = format!("PATH=$PWD:$PATH; trap 'scancel --name=takeover; kill $!' EXIT{block}");
    Ended::of(slurm.within(site.program("sh")).args(["-ec", &script])).success();
    assert_eq!(site.read("hpr.csv").lines().count(), 1 + 4);
    assert_eq!(
        site.count("SELECT COUNT(*) FROM jobs WHERE state <> 'done'"),
        0
    );
}

#[test]
fn auto_keeps_allocations_only_while_jobs_wait() {
    let site = Site::new();
    let Some(slurm) = Slurm::start(&site) else {
        return;
    };
    let _coordinator = site.serve("");
    // The workers learn from Slurm alone how much time is left, which after the sleep is under ten minutes.
    let line = "launch slurm --auto --workers 2 --memory 20G --idle-exit 2s --setup 'export TAKEOVER_LOG=debug' \
        --setup 'echo \"it'\\''s set\" >>setup.txt' --setup 'sleep 1' -- --partition=long --time=10";
    let mut auto = Process::start(slurm.within(site.command(line)).envs(FILTERS));
    let allocations = || slurm.ask("squeue", &["-h"]).lines().count();
    auto.await_log("no job waits");
    assert_eq!(allocations(), 0);

    // The node has memory for one, so the other is pending until it is cancelled.
    let sweep = site.submit(&format!("{SHORT} --seed 1..40"));
    assert_eq!(site.finished(sweep).len(), 40);
    eventually("no allocation is left", || allocations() == 0);
    assert_eq!(auto.log().matches("submitted allocation").count(), 2);
    assert!(site.read("setup.txt").starts_with("it's set\n"));
    let log = site.read("takeover-1.log");
    assert!(
        log.contains("job started") && log.contains("time=\"9m"),
        "{log}"
    );
    auto.signal(Signal::TERM);
    assert!(auto.wait().success());
}

#[test]
fn a_worker_has_the_size_of_its_own_batch_job_and_auto_leaves_none_pending() {
    let site = Site::new();
    let Some(slurm) = Slurm::start(&site) else {
        return;
    };
    let _coordinator = site.serve("");
    let outer_job = [
        ("SLURM_JOB_ID", "999"),
        ("SLURM_MEM_PER_NODE", "100"),
        ("SLURM_JOB_END_TIME", "1000"),
        ("SLURM_STEP_TASKS_PER_NODE", "4"),
    ];
    let launch = |flags: &str, variables: &[(&str, &str)]| {
        let mut command = slurm.within(site.command(&format!("launch slurm {flags}")));
        command.envs(FILTERS).envs(variables.iter().copied());
        command
    };
    let per_core = "-- --partition=long --time=10 --mem-per-cpu=1000";
    Ended::of(&mut launch(per_core, &outer_job)).success();
    let defaults = [("SBATCH_MEM_PER_NODE", "100"), ("SBATCH_TIMELIMIT", "1")];
    let flags = "--memory 1000M --time-limit 10m -- --partition=long";
    Ended::of(&mut launch(flags, &defaults)).success();
    let by_hand = [
        "--partition=long",
        "--time=10",
        "--mem-per-cpu=1000",
        "--job-name=takeover",
        "job.sh",
    ];
    site.write_program("job.sh", &format!("exec '{BINARY}' worker"));
    Ended::of(
        slurm
            .within(site.program("sbatch"))
            .args(by_hand)
            .env("SLURM_MEM_PER_NODE", "100"),
    )
    .success();
    eventually("the workers run", || {
        site.count("SELECT COUNT(*) FROM workers") == 3
    });
    for worker in site.rows("status --rows workers") {
        assert!(
            worker.text("worker").unwrap().ends_with(" on test)"),
            "{worker:?}"
        );
    }
    assert_eq!(
        site.count("SELECT COUNT(*) FROM workers WHERE bytes = 900 * 1048576 AND ends - joined BETWEEN 61 AND 600"),
        3
    );

    // The job is too long for those workers, so it waits.
    site.submit(ENDLESS);
    let mut auto = Process::start(&mut launch("--auto -- --partition=long --hold", &[]));
    auto.await_log("submitted allocation");
    auto.signal(Signal::TERM);
    assert!(auto.wait().success());
    assert_eq!(slurm.ask("squeue", &["-ho%T"]), "RUNNING\n".repeat(3));
}

#[test]
fn auto_stops_and_says_why_when_allocations_keep_failing() {
    let site = Site::new();
    let Some(slurm) = Slurm::start(&site) else {
        return;
    };
    let _coordinator = site.serve("");
    site.submit(&format!("{SHORT} --seed 1..9"));
    let launch = |flags: &str| {
        let line = format!("launch slurm --auto --workers 3 --memory 1G {flags}");
        Process::start(&mut slurm.within(site.command(&line)))
    };
    let failing = [
        (
            launch("--setup no-such-module -- --partition=long"),
            "no-such-module: command not found",
        ),
        (launch("-- --partition=missing"), "invalid partition"),
    ];
    for (mut auto, cause) in failing {
        assert_eq!(auto.wait().code(), Some(1));
        auto.await_log("in a row failed");
        eventually("it names the cause", || {
            auto.log()
                .split("in a row failed")
                .last()
                .unwrap()
                .contains(cause)
        });
    }
    assert_eq!(site.count("SELECT COUNT(*) FROM jobs WHERE fence > 0"), 0);
}
