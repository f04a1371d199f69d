//! No core computes what cannot end, and no bad worker costs a result.

use takeover_testbed::{Signal, eventually};

use crate::site::{ENDLESS, SHORT, Site};

on_both!(
    a_worker_with_a_time_limit_leaves_longer_jobs_and_status_says_what_they_need,
    the_sweep_of_a_killed_run_is_not_computed_by_a_cluster,
    a_sweep_of_a_higher_priority_goes_first_in_view_of_status,
);

#[cfg(target_os = "linux")]
on_both!(a_bad_worker_is_set_aside_and_fails_no_job_for_good);

/// A worker that claims memory, and has no room for a job's thread.
#[cfg(target_os = "linux")]
fn bad_worker(site: &Site) -> takeover_testbed::Process {
    let setup = "ulimit -d 16000; export TOKIO_WORKER_THREADS=1";
    site.start_after(setup, "worker --threads 1 --memory 64G")
}

#[cfg(target_os = "linux")]
fn a_bad_worker_is_set_aside_and_fails_no_job_for_good(site: Site) {
    let coordinator = site.serve("--attempts 2");
    let blocker = site.submit(ENDLESS);
    let good = site.worker("");
    good.await_log("job started");
    let bad = bad_worker(&site);
    let sweep = site.submit(&format!("{SHORT} --seed 1..20"));
    let name = format!(":{}", bad.id());
    eventually("status tells", || {
        site.ok("status").contains(&format!("{name} is set aside"))
    });
    coordinator.await_log("set aside");
    let log = coordinator.log();
    let failures = log
        .lines()
        .filter(|line| line.contains("no thread for it") && line.contains(&name));
    assert!(failures.count() >= 3, "{log}");

    site.ok(&format!("cancel {blocker}"));
    assert_eq!(site.finished(sweep).len(), 20);
    site.assert_sound();
}

#[test]
fn a_worker_that_keeps_crashing_is_set_aside_when_it_is_restarted() {
    let site = Site::new();
    let coordinator = site.serve("--lease 1s");
    site.submit(&format!("{ENDLESS} --seed 1..9"));
    let neighbour = site.worker("");
    neighbour.await_log("job started");
    let mut worker = site.worker("");
    eventually("the coordinator sets it aside", || {
        if worker.log().contains("job started") {
            worker.kill();
            worker = site.worker("");
        }
        coordinator.log().contains("is set aside")
    });
    let restarted = site.worker("");
    let is_aside = |id| site.ok("status").contains(&format!(":{id} is set aside"));
    eventually("status tells", || is_aside(restarted.id()));
    assert!(!is_aside(neighbour.id()));
    site.assert_sound();
}

#[cfg(target_os = "linux")]
#[test]
fn a_worker_sees_ulimit_and_the_memory_that_pbs_has_given() {
    let site = Site::new();
    let _coordinator = site.serve("--attempts 1");
    let sweep = site.submit("hpr -d 4 -p 3 -n 300000,300 --iterations 3");
    let limited = site.start_after("ulimit -v 400000", "worker");
    site.await_status(sweep, "waiting", |why| {
        why.as_str()
            .is_some_and(|why| why.contains("hpr jobs need"))
    });
    site.await_status(sweep, "done", |done| done == 1);
    assert_eq!(site.count("SELECT COUNT(*) FROM jobs WHERE fence = 0"), 1);
    drop(limited);

    site.write_program(
        "qstat",
        "echo '    exec_vnode = (node1:ncpus=1:mem=102400kb)'",
    );
    let batch_job = site.start_after("export PBS_JOBID=7.server PATH=$PWD:$PATH", "worker");
    batch_job.await_log("memory=90.0 MiB");
}

#[cfg(target_os = "linux")]
#[test]
fn a_sweep_whose_jobs_all_failed_shows_as_failed() {
    let site = Site::new();
    let _coordinator = site.serve("--attempts 1");
    let _worker = bad_worker(&site);
    let sweep = site.submit(&format!("{SHORT} --seed 1..5"));
    site.await_status(sweep, "state", |state| state == "failed");
    let status = site.ok("status");
    assert!(
        status.contains(" 0%") && status.contains("(on worker "),
        "{status}"
    );
}

fn a_worker_with_a_time_limit_leaves_longer_jobs_and_status_says_what_they_need(site: Site) {
    let _coordinator = site.serve("--lease 5s");
    let (long, short) = (site.submit(ENDLESS), site.submit(SHORT));
    let limited = site.worker("--time-limit 1h");
    site.finished(short);
    assert_eq!(
        site.count("SELECT fence FROM jobs WHERE kind = 'anneal'"),
        0
    );
    let status = site.ok("status");
    assert!(
        status.contains("anneal jobs need an allocation of")
            && status.contains("longer --time-limit"),
        "{status}"
    );
    drop(limited);

    let mut bold = site.worker("--time-limit 1h --take-long-jobs");
    bold.await_log("job started");
    bold.signal(Signal::TERM);
    assert!(bold.wait().success());
    assert!(site.ok("status").contains("handed back once"));

    let needed = site.rows(&format!("status {long}"))[0]
        .real("allocation_seconds")
        .unwrap();
    site.worker(&format!("--time-limit {needed}"))
        .await_log("job started");
}

fn the_sweep_of_a_killed_run_is_not_computed_by_a_cluster(site: Site) {
    let start = |seeds| {
        let run = site.start(&format!(
            "run {ENDLESS} --seed {seeds} --threads 1 --log-level debug"
        ));
        run.await_log("job started");
        run
    };
    let mut hung_up = start("1,2");
    hung_up.signal(Signal::HUP);
    assert!(!hung_up.wait().success());
    start("3,4").kill();

    let _coordinator = site.serve("--lease 1s");
    let worker = site.worker("");
    eventually("both are cancelled", || {
        site.count("SELECT COUNT(*) FROM sweeps WHERE state = 'cancelled'") == 2
    });
    site.finished(site.submit(SHORT));
    assert_eq!(worker.log().matches("job started").count(), 1);
    site.ok("retry 2");
    worker.await_log("anneal");
    site.assert_sound();
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let site = Site::new();
    let mut run = site.start_after(
        "trap '' HUP",
        &format!("run {SHORT} --seed 1..30 --threads 1 --log-level debug"),
    );
    run.await_log("job started");
    run.signal(Signal::HUP);
    assert!(run.wait().success());
}

fn a_sweep_of_a_higher_priority_goes_first_in_view_of_status(site: Site) {
    let _coordinator = site.serve("--lease 5s");
    site.submit(&format!("{ENDLESS} --seed 1 --priority -1"));
    let usual = site.submit(&format!("{ENDLESS} --seed 2"));
    let urgent = site.submit(&format!("{ENDLESS} --seed 3,4 --priority 5"));
    let worker = site.worker("");
    worker.await_log("job started");
    let running = site.rows("status --rows running");
    let job = &running[0];
    assert_eq!(
        (running.len(), job.count("sweep")),
        (1, Some(urgent as usize))
    );
    assert!(
        job.text("worker")
            .unwrap()
            .ends_with(&format!(":{}", worker.id()))
    );
    assert!(job.real("seconds_left") > Some(0.0));
    assert!(
        site.rows(&format!("status {usual} --rows running"))
            .is_empty()
    );
    assert!(
        site.ok(&format!("status {usual}"))
            .contains("higher priority")
    );

    let mut watch = site.start_after("exec >&2", &format!("status {urgent} --watch"));
    watch.await_log(" running ");
    site.ok(&format!("cancel {urgent}"));
    assert!(watch.wait().success());
    watch.await_log("cancelled");
    site.await_status(usual, "running", |running| running == 1);
}
