//! The scripts of `launch`, and its dealings with stand-ins for PBS and for several clusters of Slurm.

use takeover_testbed::{Process, Signal, eventually};

use crate::site::{Ended, SHORT, Site};

#[test]
fn a_dry_run_shows_the_script_in_each_scheduler_s_words() {
    let site = Site::new();
    let flags = "--workers 20 --threads 16 --memory 1.5G --time-limit 36h --dry-run";
    let slurm = site.ok(&format!("launch slurm {flags} -- --partition=long"));
    for part in [
        "--array=1-20",
        "--cpus-per-task=16",
        "--mem=1536M",
        "--time=36:00:00",
        "--time-limit 129540s",
        "=long",
    ] {
        assert!(slurm.contains(part), "{part} is not in {slurm}");
    }
    let pbs = site.ok(&format!("launch pbs {flags}"));
    for part in [
        "#PBS -J 1-20\n",
        "#PBS -l select=1:ncpus=16:mem=1536mb\n",
        "#PBS -l walltime=36:00:00\n",
        "--memory",
    ] {
        assert!(pbs.contains(part), "{part} is not in {pbs}");
    }
    assert!(
        !site.ok("launch pbs --dry-run").contains("-J"),
        "PBS refuses an array of one"
    );
    assert_eq!(
        site.run("launch slurm --token sesame --dry-run").code,
        Some(2)
    );
}

#[test]
fn the_script_runs_a_worker_whatever_its_paths_hold() {
    let site = Site::new();
    let credentials = r#"--credentials "it's \$(touch owned) a.toml""#;
    site.ok(&credentials.replace("--credentials", "credentials -o"));
    let _coordinator = site.serve(credentials);
    site.submit(&format!("{SHORT} {credentials}"));
    site.write(
        "job.sh",
        site.ok(&format!(
            "launch pbs --memory 1G --idle-exit 2s --dry-run {credentials}"
        )),
    );
    Ended::of(site.program("sh").arg("job.sh")).success();
    assert_eq!(
        site.count("SELECT COUNT(*) FROM jobs WHERE state = 'done'"),
        1
    );
    assert!(!site.path("owned").exists());
}

/// Commands that answer as PBS does, and never start a job.
fn with_pbs(site: &Site, line: &str) -> std::process::Command {
    site.write("queue", "");
    site.write_program("qsub", "cat >script; echo $$.server | tee -a queue");
    site.write_program(
        "qdel",
        r#"for id; do grep -vx "$id" queue >rest; mv rest queue; done"#,
    );
    site.write_program(
        "qstat",
        r#"shift; for id; do
            grep -qx "$id" queue || { echo "qstat: Unknown Job Id $id" >&2; status=153; continue; }
            printf 'Job Id: %s.example.org\n    Job_Name = takeover\n    job_state = Q\n\n' "$id"
        done; exit ${status:-0}"#,
    );
    let mut command = site.command(line);
    command.env("PATH", format!("{}:/usr/bin:/bin", site.path("").display()));
    command
}

#[test]
fn nothing_is_submitted_with_the_wrong_credentials() {
    let site = Site::new();
    site.ok("credentials -o right.toml");
    site.ok("credentials -o wrong.toml");
    let _coordinator = site.serve("--credentials right.toml");
    let launch = |flags: &str| {
        let ended = Ended::of(&mut with_pbs(&site, &format!("launch pbs {flags}")));
        (ended.code, site.read("queue").lines().count())
    };
    assert_eq!(launch("--credentials wrong.toml"), (Some(1), 0));
    assert_eq!(launch("--credentials wrong.toml --unchecked"), (Some(0), 1));
    assert_eq!(launch("--credentials right.toml"), (Some(0), 1));
}

#[test]
fn auto_follows_the_queue_on_pbs() {
    let site = Site::new();
    let _coordinator = site.serve("");
    let line = "launch pbs --auto --workers 2 --memory 100M";
    let mut auto = Process::start(&mut with_pbs(&site, line));
    let queued = |count| {
        eventually("so many are queued", || {
            site.read("queue").lines().count() == count
        })
    };
    auto.await_log("no job waits");
    site.submit("hpr -d 4 -p 3 -n 1e6");
    auto.await_log("fit no such allocation");
    queued(0);

    let sweep = site.submit(&format!("{SHORT} --seed 1..9"));
    queued(2);
    site.ok(&format!("cancel {sweep}"));
    queued(0);
    site.ok(&format!("retry {sweep}"));
    queued(2);
    auto.signal(Signal::INT);
    assert!(auto.wait().success());
    queued(0);
}

/// Commands that answer as Slurm does with the clusters `a`, `b` and the default `home`, and never start a job. Each
/// numbers its jobs from 1, and keeps them in a file of its name. Somebody else has jobs 1 and 2 at home.
fn with_clusters(site: &Site, line: &str) -> std::process::Command {
    site.write("home", "1\n2\n");
    site.write("a", "");
    site.write("b", "");
    let choose = |default: &str| {
        format!(
            r#"on={default}; for word; do
                case $last$word in --clusters=*) on=${{word#*=}};; -M*) on=${{word#-M}};; esac
                last=; [ "$word" != -M ] || last=-M
            done"#
        )
    };
    let submit = r#"cat >script
        [ "$on" != a,b ] || if [ "$(wc -l <a)" -gt "$(wc -l <b)" ]; then on=b; else on=a; fi
        id=$(($(wc -l <$on) + 1)); echo $id >>$on; echo "$id;$on"; echo '2 days of quota are left'"#;
    let for_sbatch = choose("${SLURM_CLUSTERS:-$SBATCH_CLUSTERS}");
    site.write_program("sbatch", &format!("{for_sbatch}\n{submit}"));
    let choose = choose("${SLURM_CLUSTERS:-home}");
    let list =
        r#"[ ! -e $on.down ] || { echo "$on is down" >&2; exit 1; }; sed 's/$/ PENDING/' $on"#;
    site.write_program("squeue", &format!("{choose}\n{list}"));
    let cancel = r#"for id; do grep -vxe "$id" $on >rest; mv rest $on; done"#;
    site.write_program("scancel", &format!("{choose}\n{cancel}"));
    let mut command = site.command(line);
    command.env("PATH", format!("{}:/usr/bin:/bin", site.path("").display()));
    command
}

#[test]
fn auto_follows_each_allocation_on_its_own_cluster() {
    let site = Site::new();
    let _coordinator = site.serve("");
    site.submit(&format!("{SHORT} --seed 1..9"));
    let queues = || ["a", "b", "home"].map(|cluster| site.read(cluster).lines().count());
    let start = |options: &str, variable: Option<&str>, expected| {
        let mut command =
            with_clusters(&site, &format!("launch slurm --auto --workers 3 {options}"));
        let auto = Process::start(command.envs(variable.map(|name| (name, "a,b"))));
        eventually("three are submitted", || {
            auto.log().matches("submitted").count() == 3
        });
        assert_eq!(queues(), expected);
        auto
    };
    for (options, variable, expected) in [
        ("-- -M b", None, [0, 3, 2]),
        ("-- -M b", Some("SLURM_CLUSTERS"), [0, 3, 2]),
        ("-- -M a,b", None, [2, 1, 2]),
        ("", Some("SLURM_CLUSTERS"), [2, 1, 2]),
        ("", Some("SBATCH_CLUSTERS"), [2, 1, 2]),
    ] {
        let mut auto = start(options, variable, expected);
        auto.signal(Signal::TERM);
        assert!(auto.wait().success());
        assert_eq!(queues(), [0, 0, 2], "{options} {variable:?}");
    }

    let mut auto = start("-- -M a,b", None, [2, 1, 2]);
    site.write("a.down", "");
    auto.signal(Signal::TERM);
    assert_eq!(auto.wait().code(), Some(1));
    auto.await_log("these allocations are left: 1 on a, 2 on a\n");
    assert_eq!(queues(), [2, 0, 2]);
}

#[test]
fn what_would_lose_an_allocation_or_the_token_is_refused_by_name() {
    let site = Site::new();
    let launch = |line: &str, variables: &[(&str, &str)]| {
        Ended::of(
            site.command(&format!("launch --dry-run {line}"))
                .envs(variables.iter().copied()),
        )
    };
    let refused = |ended: Ended, name: &str| {
        assert!(
            ended.code == Some(2) && ended.err.contains(name),
            "{name}: {ended:?}"
        );
    };
    for option in [
        "--array=1-3",
        "--arr=1-3",
        "-a1-3",
        "--wait",
        "-HW",
        "--test-only",
        "-Q",
        "--quiet",
        "--wrap=ls",
        "job.sh",
    ] {
        refused(
            launch(&format!("slurm --auto -- -p long {option}"), &[]),
            option,
        );
    }
    refused(launch("slurm --auto -- --hold : -n1", &[]), "heterogeneous");
    refused(launch("pbs --auto -- -J 1-3", &[]), "-J");
    for name in ["SBATCH_WAIT", "SBATCH_ARRAY_INX"] {
        refused(launch("slurm --auto", &[(name, "1")]), name);
    }
    let harmless = "slurm --auto -- -pa -JWait -A all --wait-all-nodes=1 --qos quiet -Hv";
    launch(harmless, &[("SBATCH_WAIT", "0")]).success();
    launch("slurm -- --wait --array=1-9%2 --quiet", &[]).success();

    let (token, nothing) = (("TAKEOVER_TOKEN", "sesame"), ("SBATCH_EXPORT", "NONE"));
    refused(launch("slurm -- --export NONE", &[token]), "--credentials");
    refused(launch("slurm", &[token, nothing]), "--credentials");
    launch("slurm -- --export=A=1,TAKEOVER_TOKEN", &[token, nothing]).success();
    launch("slurm", &[nothing]).success();
}
