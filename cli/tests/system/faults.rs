//! Whatever breaks, a sweep ends with the rows of an undisturbed run.

use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use takeover_testbed::{Process, Proxy, Signal, eventually};

use crate::site::{SHORT, Site};

on_both!(
    kills_at_random_moments_lose_nothing,
    a_frozen_worker_that_wakes_changes_nothing,
    a_worker_outlives_its_coordinator_with_its_result_in_hand,
    one_sweep_from_several_clients_runs_once,
    a_plan_that_was_cut_short_is_finished,
);

#[cfg(target_os = "linux")]
on_both!(
    a_job_that_kills_its_worker_is_set_aside,
    a_full_disk_is_reported_and_waited_out
);

/// Long enough that a test can act while it runs.
const SLOW: &str = "search -d 4 -p 2 -n 2000 --effort 0.15";

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |number| number.parse().unwrap())
}

/// SIGKILL for workers, the coordinator and Postgres, and cut connections, while sweeps are submitted and run.
/// Meanwhile a sweep on a graph is imported, submitted and deleted, by commands that race and are killed too.
/// `TAKEOVER_KILLS` makes it a soak, and `TAKEOVER_SEED` another one.
fn kills_at_random_moments_lose_nothing(mut site: Site) {
    const FLAGS: &str = "--lease 1s --attempts 20";
    const BLOCK: usize = 100;
    let mut rng = ChaCha8Rng::seed_from_u64(setting("TAKEOVER_SEED", 1));
    let mut coordinator = site.serve(FLAGS);
    let proxy = Proxy::to(site.port);
    let start_worker = |site: &Site| {
        site.start(&format!(
            "worker --threads 1 --server 127.0.0.1:{}",
            proxy.port()
        ))
    };
    let mut workers = [start_worker(&site), start_worker(&site)];
    let mut acknowledged = Vec::new();
    let source = Site::new();
    let ring = source.path("ring.txt");
    source.write("ring.txt", "a b\nb c\nc d\nd a\n");
    let moved = format!(
        "hpr --graph {} -p 1 --iterations 5 --seed 1..20",
        ring.display()
    );
    let expected = source.rows(&format!("run {moved} --jobs"));
    let import = format!("import {}", source.database.location());
    let on_the_ring = |site: &Site| -> Vec<i64> {
        let sweeps = site.execute("SELECT id FROM sweeps WHERE name LIKE '%ring.txt%' ORDER BY id");
        sweeps.iter().map(|row| sqlx::Row::get(row, 0)).collect()
    };

    let deadlocks_on = |site: &mut Site| {
        let server = site.database.server();
        server.map_or(0, |server| {
            server.log().matches("deadlock detected").count()
        })
    };
    let (mut kills, mut deadlocks) = (0, 0);
    while kills < setting("TAKEOVER_KILLS", 15) {
        // So that every fault meets work in progress.
        if site.count("SELECT COUNT(*) FROM jobs WHERE state = 'queued'") < BLOCK as i64 / 2 {
            let first = acknowledged.len() * BLOCK;
            let study = format!("{SHORT} --seed {first}..{}", first + BLOCK - 1);
            let submitted = site.run(&format!("submit {study}"));
            acknowledged.extend(
                submitted
                    .out
                    .trim()
                    .parse::<i64>()
                    .ok()
                    .map(|sweep| (sweep, study)),
            );
        }
        let deletions = on_the_ring(&site)
            .into_iter()
            .map(|sweep| format!("delete {sweep} --yes"));
        let arrival = match rng.random_bool(0.5) {
            true => import.clone(),
            false => format!("submit {moved}"),
        };
        let _racing = Vec::from_iter(deletions.chain([arrival]).map(|line| site.start(&line)));
        std::thread::sleep(Duration::from_millis(rng.random_range(0..250)));
        match rng.random_range(0..10) {
            0..2 => {
                proxy.cut();
                continue;
            }
            2 | 3 => {
                coordinator.kill();
                coordinator = site.serve(FLAGS);
            }
            4 if site.database.server().is_some() => {
                deadlocks += deadlocks_on(&mut site);
                site.database.restart();
            }
            victim => workers[victim % 2] = start_worker(&site),
        }
        kills += 1;
    }

    for (sweep, study) in &acknowledged {
        assert_eq!(site.finished(*sweep), site.undisturbed(study));
    }
    // A deletion whose client was killed goes on in the coordinator.
    coordinator.kill();
    coordinator = site.serve(FLAGS);
    site.assert_sound();
    site.ok(&import);
    for sweep in on_the_ring(&site) {
        site.ok(&format!("retry {sweep}"));
        assert_eq!(site.finished(sweep), expected);
    }
    assert!(
        site.count("SELECT COUNT(*) FROM jobs WHERE fence > 1") > 0,
        "no fault hit a running job"
    );
    assert_eq!(deadlocks + deadlocks_on(&mut site), 0, "deadlocks");
    assert!(workers.iter_mut().all(Process::is_running) && coordinator.is_running());
    site.assert_sound();
}

fn a_frozen_worker_that_wakes_changes_nothing(site: Site) {
    let _coordinator = site.serve("--lease 1s");
    let sweep = site.submit(SLOW);
    let mut frozen = site.worker("");
    frozen.await_log("job started");
    frozen.signal(Signal::STOP);
    let rescuer = site.worker("");
    assert_eq!(site.finished(sweep), site.undisturbed(SLOW));
    assert!(rescuer.log().contains("job started"));
    let kept = site.ok(&format!("results {sweep} --jobs --format csv"));
    drop(rescuer);

    // Its one core is free only when the old job has ended.
    frozen.signal(Signal::CONT);
    site.finished(site.submit(SHORT));
    assert_eq!(
        site.ok(&format!("results {sweep} --jobs --format csv")),
        kept
    );
    site.assert_sound();
}

fn a_worker_outlives_its_coordinator_with_its_result_in_hand(site: Site) {
    let mut coordinator = site.serve("--lease 1s");
    let sweep = site.submit(SLOW);
    let worker = site.worker("");
    worker.await_log("job started");
    coordinator.kill();
    let expected = site.undisturbed(SLOW);
    std::thread::sleep(Duration::from_millis(1200));
    assert_eq!(
        site.count("SELECT COUNT(*) FROM jobs WHERE state = 'running'"),
        1
    );

    // The lease ran out meanwhile, which is not the worker's fault.
    let _coordinator = site.serve("--lease 10s --attempts 1");
    assert_eq!(site.finished(sweep), expected);
    assert_eq!(worker.log().matches("job started").count(), 1);
}

fn one_sweep_from_several_clients_runs_once(site: Site) {
    let _coordinator = site.serve("");
    let _workers = [site.worker(""), site.worker("")];
    let study = format!("{SHORT} --seed 1..40");
    let expected = site.undisturbed(&study);
    std::thread::scope(|scope| {
        for _ in 0..5 {
            scope.spawn(|| {
                assert_eq!(
                    site.rows(&format!("submit {study} --wait --jobs")),
                    expected
                )
            });
        }
    });
    assert_eq!(
        site.count("SELECT CAST(SUM(fence) AS BIGINT) FROM jobs"),
        40
    );
    site.assert_sound();
}

fn a_plan_that_was_cut_short_is_finished(site: Site) {
    let coordinator = site.serve("");
    let study = format!("{SHORT} --seed 1..6");
    let sweep = site.submit(&study);
    drop(coordinator);
    // As a kill between two of the plan's transactions leaves it.
    site.execute("UPDATE sweeps SET planned_at = NULL");
    site.execute("DELETE FROM waiting WHERE job > 2");
    site.execute("DELETE FROM members WHERE job > 2");
    site.execute("DELETE FROM jobs WHERE id > 2");

    let (_coordinator, _worker) = (site.serve("--lease 2s"), site.worker(""));
    assert_eq!(site.finished(sweep), site.undisturbed(&study));
    site.assert_sound();
}

/// The worker claims more memory than it may allocate, so making the large graph aborts it.
#[cfg(target_os = "linux")]
fn a_job_that_kills_its_worker_is_set_aside(site: Site) {
    let _coordinator = site.serve("--lease 1s --attempts 4");
    let small = "d = 4\np = 1\nn = 300\niterations = 300\nseed = '1..30'";
    site.write(
        "both.toml",
        format!("[[hpr]]\nd = 4\np = 1\nn = 2e7\n[[hpr]]\n{small}"),
    );
    let sweep = site.submit("both.toml");
    let start = || {
        site.start_after(
            "ulimit -c 0; ulimit -d 250000",
            "worker --threads 2 --memory 64G",
        )
    };
    let mut worker = start();
    eventually("the sweep ends", || {
        if !worker.is_running() {
            worker = start();
        }
        site.count("SELECT COUNT(*) FROM sweeps WHERE state = 'done'") == 1
    });

    let results = site.run(&format!("results {sweep} --jobs --format json"));
    assert!(
        results.code == Some(1) && results.err.contains("went silent"),
        "{results:?}"
    );
    site.write("small.toml", format!("[[hpr]]\n{small}"));
    let mut rows = results.rows();
    rows.iter_mut().for_each(|row| drop(row.remove("study")));
    assert_eq!(rows, site.undisturbed("small.toml"));
    assert_eq!(
        site.rows("status --rows failures")[0].count("attempts"),
        Some(4)
    );

    drop(worker);
    site.ok(&format!("retry {sweep}"));
    let status = &site.rows("status")[0];
    assert_eq!(
        (
            status.text("state"),
            status.count("queued"),
            status.count("failed")
        ),
        (Some("running"), Some(1), Some(0))
    );
    site.assert_sound();
}

/// A limit of zero on file sizes makes every write fail, as a full disk does, and needs no right to mount one.
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported_and_waited_out(mut site: Site) {
    let mut coordinator = site.start_after(
        "trap '' XFSZ",
        &format!("serve --listen 127.0.0.1:{} --lease 2s", site.port),
    );
    coordinator.await_log("listening on");
    let study = format!("{SHORT} --seed 1..200");
    let sweep = site.submit(&study);
    let worker = site.worker("");
    worker.await_log("job started");

    site.database
        .server()
        .unwrap_or(&mut coordinator)
        .fill_disk(true);
    coordinator.await_log("the database failed");
    let status = site.run("status");
    assert!((status.out + &status.err).contains("the database failed"));
    if site.database.server().is_none() {
        assert_eq!(
            site.run("submit rs -d 3 -p 1").code,
            Some(1),
            "what is not on disk is not acknowledged"
        );
    }

    coordinator.fill_disk(false);
    site.database.restart();
    assert_eq!(site.finished(sweep), site.undisturbed(&study));
    site.assert_sound();
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_that_fails_leaves_its_worker_alive_and_its_error_in_view() {
    let site = Site::new();
    let _coordinator = site.serve("--attempts 2");
    let mut worker = site.start_after("ulimit -d 250000", "worker --threads 1 --memory 64G");
    let ended = site.run("submit hpr -d 4 -p 4 -n 120000,20 --iterations 1 --wait --format json");
    assert!(
        ended.code == Some(1) && ended.err.contains("no room for") && ended.err.contains("retry 1"),
        "{ended:?}"
    );
    assert_eq!(ended.rows().len(), 1);
    assert!(site.ok("status").contains("after 2 attempts") && worker.is_running());
}
