//! A search that is stopped shows its best set so far, and goes on from its last finished round.

use std::sync::LazyLock;

use takeover_shared::Row;
use takeover_testbed::{Process, Signal, eventually};

use crate::site::Site;

on_both!(
    a_stopped_run_goes_on_to_the_undisturbed_result,
    a_search_that_is_handed_back_goes_on_to_the_undisturbed_result,
    a_killed_search_goes_on_to_the_undisturbed_result_with_no_attempt_to_spare,
    a_search_that_outlasts_its_worker_goes_on_to_the_undisturbed_result,
    a_worker_takes_a_search_whose_rounds_fit_and_others_see_its_best_set,
);

/// Long enough that a test can act between its first checkpoint and its end.
const SEARCH: &str = "search -d 4 -p 2 -n 2000 --effort 0.5";

/// A search that outlasts any test; add the question.
const ENDLESS: &str = "search -d 4 -n 2000 --time-limit 10h";

/// The row, the progress and the set of a finished search, without their times.
fn all_of(site: &Site, sweep: i64) -> (Vec<Row>, Vec<Row>, String) {
    let row = site.rows(&format!("results {sweep} --db @db --jobs --out sets"));
    let progress = site.rows(&format!("results {sweep} --db @db --rows progress"));
    (row, progress, site.read("sets/d4-n2000-seed1-p2.txt"))
}

static UNDISTURBED: LazyLock<(Vec<Row>, Vec<Row>, String)> = LazyLock::new(|| {
    let site = Site::new();
    site.ok(&format!("run {SEARCH}"));
    all_of(&site, 1)
});

fn has_ended_a_round(site: &Site) -> bool {
    site.count("SELECT COUNT(*) FROM checkpoints WHERE round_state IS NOT NULL") > 0
}

fn await_a_round(site: &Site, process: &Process) {
    process.await_log("job started");
    eventually("a round has ended", || has_ended_a_round(site));
}

/// The first row of a sweep's progress. Its time has so many digits that no second computation gives the same.
fn first_improvement(site: &Site, sweep: i64) -> Row {
    let json = site.ok(&format!(
        "results {sweep} --db @db --rows progress --format json"
    ));
    serde_json::from_str::<Vec<Row>>(&json).unwrap().remove(0)
}

/// Checks that sweep 1 is unfinished, and that the sweep in which `finish` ends its search has gone on from there.
fn assert_resumes(site: &Site, finish: impl FnOnce() -> i64) {
    let before = first_improvement(site, 1);
    assert_eq!(
        before.get("unfinished"),
        true,
        "it was too quick to be stopped"
    );
    assert_eq!(site.count("SELECT COUNT(*) FROM search_jobs"), 0);
    site.assert_sound();

    let sweep = finish();
    assert_eq!(all_of(site, sweep), *UNDISTURBED);
    let after = first_improvement(site, sweep);
    assert_eq!(
        after.real("seconds"),
        before.real("seconds"),
        "it started afresh"
    );
    assert_eq!(site.count("SELECT COUNT(*) FROM checkpoints"), 0);
    site.assert_sound();
}

fn assert_another_worker_resumes(site: &Site) {
    assert_resumes(site, || {
        let _worker = site.worker("");
        site.finished(1);
        1
    });
}

fn a_stopped_run_goes_on_to_the_undisturbed_result(site: Site) {
    let mut run = site.start(&format!("run {SEARCH} --threads 1 --log-level debug"));
    await_a_round(&site, &run);
    run.signal(Signal::INT);
    assert_eq!(run.wait().code(), Some(130));
    assert_resumes(&site, || {
        site.ok(&format!("run {SEARCH} --threads 2"));
        2
    });
}

fn a_search_that_is_handed_back_goes_on_to_the_undisturbed_result(site: Site) {
    let _coordinator = site.serve("--attempts 1");
    site.submit(SEARCH);
    let mut worker = site.worker("");
    await_a_round(&site, &worker);
    worker.signal(Signal::TERM);
    assert!(worker.wait().success());
    assert_another_worker_resumes(&site);
}

fn a_killed_search_goes_on_to_the_undisturbed_result_with_no_attempt_to_spare(site: Site) {
    let _coordinator = site.serve("--lease 2s --attempts 1");
    site.submit(SEARCH);
    let mut worker = site.worker("");
    await_a_round(&site, &worker);
    worker.kill();
    assert_another_worker_resumes(&site);
}

fn a_search_that_outlasts_its_worker_goes_on_to_the_undisturbed_result(site: Site) {
    let _coordinator = site.serve("--attempts 1");
    site.submit(SEARCH);
    // On a busy machine the first workers may not get as far as a round.
    for tenths in (3..).take_while(|_| !has_ended_a_round(&site)) {
        site.ok(&format!(
            "worker --threads 1 --time-limit {tenths}00ms --take-long-jobs"
        ));
        assert_eq!(
            site.count("SELECT COUNT(*) FROM search_jobs"),
            0,
            "it was too quick to be stopped"
        );
    }
    assert_another_worker_resumes(&site);
}

fn a_worker_takes_a_search_whose_rounds_fit_and_others_see_its_best_set(site: Site) {
    let _coordinator = site.serve("");
    let mut waiting = site.start_after(
        "exec >rows.json",
        &format!("submit {ENDLESS} -p 2 --budget 500 --wait --jobs --format json"),
    );
    waiting.await_log("sweep 1");
    let needed = site.rows("status 1")[0].real("allocation_seconds").unwrap();
    assert!(needed < 5.0 * 3600.0, "{needed}");

    let worker = site.worker(&format!("--time-limit {needed}"));
    await_a_round(&site, &worker);
    let running = site.rows("status --rows running").remove(0);
    assert!(
        running.real("cost").unwrap() <= 500.0 && running.count("won") > Some(0),
        "{running:?}"
    );

    waiting.signal(Signal::INT);
    assert_eq!(waiting.wait().code(), Some(130));
    let rows: Vec<Row> = serde_json::from_str(&site.read("rows.json")).unwrap();
    assert_eq!(rows[0].get("unfinished"), true);
    assert!(rows[0].count("won") >= running.count("won"));
    assert_eq!(site.rows("status 1")[0].count("running"), Some(1));

    site.ok("delete 1 --yes");
    assert_eq!(site.count("SELECT COUNT(*) FROM checkpoints"), 0);
    site.assert_sound();
}

#[test]
fn ctrl_c_prints_and_writes_the_best_sets_so_far_and_no_table_takes_them() {
    let questions = [
        ("-p 2", "d4-n2000-seed1-p2.txt"),
        ("-p 2 --cover 0.9", "d4-n2000-seed1-cover0.9-p2.txt"),
        ("-p 2 --states 3", "d4-n2000-seed1-states3-p2.txt"),
    ];
    for (question, file) in questions {
        let site = Site::new();
        let line = format!("run {ENDLESS} {question} --out sets --format json --log-level debug");
        let mut run = site.start_after("exec >rows.json", &line);
        await_a_round(&site, &run);
        run.signal(Signal::INT);
        assert_eq!(run.wait().code(), Some(130));
        run.await_log("rows marked unfinished");
        assert!(!run.log().contains("was not kept"), "{}", run.log());

        let rows: Vec<Row> = serde_json::from_str(&site.read("rows.json")).unwrap();
        assert_eq!(rows[0].get("unfinished"), true);
        let steps = site.rows(&format!("verify -d 4 -n 2000 {question} --set sets/{file}"));
        assert_eq!(steps[0].count("positives"), rows[0].count("positives_best"));
        let table = site.rows("table algorithms --db @db");
        assert!(table.iter().all(|row| row.get("m_search").is_null()));
        let imported = site.run("import @db --db other.db");
        assert!(imported.err.contains("0 results"), "{imported:?}");
    }
}

#[test]
fn ctrl_c_scores_the_best_set_so_far_on_fresh_worlds() {
    let site = Site::new();
    let question = "-p inf --rule threshold:uniform:20%:60% --budget 40";
    let line = format!("run {ENDLESS} {question} --out sets --format json --log-level debug");
    let mut run = site.start_after("exec >rows.json", &line);
    await_a_round(&site, &run);
    let running = site.rows("status --db @db --rows running").remove(0);
    assert!(running.count("won") >= Some(40), "{running:?}");
    run.signal(Signal::INT);
    assert_eq!(run.wait().code(), Some(130));
    assert!(!run.log().contains("was not kept"), "{}", run.log());

    let rows: Vec<Row> = serde_json::from_str(&site.read("rows.json")).unwrap();
    assert!(rows[0].get("unfinished") == true && rows[0].get("won").is_null());
    let set = "sets/d4-n2000-seed1-threshold_uniform_20pc_60pc-budget40-pinf.txt";
    let worlds = rows[0].count("worlds").unwrap();
    let verified = site.rows(&format!(
        "verify -d 4 -n 2000 {question} --set {set} --worlds {worlds}"
    ));
    assert_eq!(verified[0].get("won_mean"), rows[0].get("won_mean"));
}

#[test]
fn a_resumed_search_counts_its_earlier_rounds_towards_its_time_limit() {
    let site = Site::new();
    let study = "run search -d 4 -p 2 -n 2000 --time-limit 2s --jobs --format json";
    let mut run = site.start(&format!("{study} --log-level debug"));
    await_a_round(&site, &run);
    run.signal(Signal::INT);
    assert_eq!(run.wait().code(), Some(130));
    let before = first_improvement(&site, 1);

    let rows: Vec<Row> = serde_json::from_str(&site.ok(study)).unwrap();
    assert!(rows[0].real("seconds") > Some(1.5), "{rows:?}");
    assert_eq!(
        first_improvement(&site, 2).real("seconds"),
        before.real("seconds")
    );
}
