//! A search with a time limit, a set to start from or a long deadline, and the progress that it shows.

use takeover_shared::Row;

use crate::querying::{agree, client_of, query};
use crate::site::Site;

on_both!(a_start_travels_to_a_worker_and_steered_results_stay_out_of_the_tables);

const SMALL: &str = "search -d 4 -p 2 -n 300";
const SET: &str = "sets/d4-n300-seed1-p2.txt";

fn ring(site: &Site) {
    let edge = |node| format!("n{node} n{}\n", (node + 1) % 30);
    site.write("ring.txt", (0..30).map(edge).collect::<String>());
}

#[test]
fn progress_has_a_row_for_each_improvement_and_ends_at_the_result() {
    let site = Site::new();
    let study = format!("run {SMALL} --effort 0.02");
    let job = site.rows(&format!("{study} --jobs")).remove(0);
    let json = site.ok(&format!("{study} --rows progress --format json"));
    let progress: Vec<Row> = serde_json::from_str(&json).unwrap();
    assert!(progress.len() > 1);
    for [earlier, later] in progress.array_windows() {
        assert!(earlier.real("seconds").unwrap() <= later.real("seconds").unwrap());
        assert!(
            later.real("cost") < earlier.real("cost")
                || later.real("lower_bound") > earlier.real("lower_bound")
        );
    }
    let last = progress.last().unwrap();
    for column in ["cost", "won", "lower_bound"] {
        assert_eq!(last.get(column), job.get(column));
    }
    let finder = progress
        .iter()
        .find(|row| row.get("cost") == job.get("cost"))
        .unwrap();
    assert_eq!(job.text("method"), Some(finder.text("method").unwrap()));
    assert_eq!(site.rows(&study)[0].get("method"), job.get("method"));
    let table = site.ok(&format!("{study} --rows progress"));
    let header = table.lines().nth(1).unwrap();
    assert!(
        header.contains(" cost ") && header.contains(" method"),
        "{table}"
    );
}

#[test]
fn a_timed_search_says_so_and_is_one_job_however_its_time_is_written() {
    let site = Site::new();
    let rows = site.rows(&format!("run {SMALL} --time-limit 0.2,200ms,0.3s --jobs"));
    let limits: Vec<_> = rows.iter().map(|row| row.real("time_limit")).collect();
    assert_eq!(limits, [Some(0.2), Some(0.3)]);
    assert!(
        rows.iter()
            .all(|row| row.get("timed") == true && row.count("positives").is_some())
    );

    site.write(
        "timed.toml",
        "[search]\nd = 4\np = 2\nn = 300\neffort = 1\ntime_limit = [0.2, '300ms']",
    );
    assert_eq!(site.rows("run timed.toml --jobs"), rows);
    assert_eq!(site.count("SELECT COUNT(*) FROM jobs"), 2);
}

#[test]
fn a_search_is_never_worse_than_its_start_and_updates_that_file() {
    let site = Site::new();
    let good = site
        .rows(&format!("run {SMALL} --effort 0.1 --out sets"))
        .remove(0);
    let again = format!("run {SMALL} --effort 0.001 --start-from {SET} --out sets");
    let hasty = site.rows(&again).remove(0);
    assert!(hasty.count("positives_best").unwrap() <= good.count("positives_best").unwrap());
    assert_eq!(hasty.text("start_from"), Some("d4-n300-seed1-p2.txt"));

    // Another set in the same file is another job. This one wins nothing, and is repaired.
    site.write(SET, "0\n1\n");
    let repaired = site.rows(&again).remove(0);
    assert_ne!(repaired.get("start_hash"), hasty.get("start_hash"));
    assert_eq!(
        Some(site.read(SET).lines().count()),
        repaired.count("positives_best")
    );
    site.ok(&format!("verify -d 4 -n 300 -p 2 --set {SET}"));
    assert_eq!(std::fs::read_dir(site.path("sets")).unwrap().count(), 1);
}

#[test]
fn a_search_among_more_states_is_never_worse_than_its_start() {
    let site = Site::new();
    let study = format!("run {SMALL} --states 3");
    let good = site
        .rows(&format!("{study} --effort 0.1 --out sets"))
        .remove(0);
    let start = "sets/d4-n300-seed1-states3-p2.txt";
    let hasty = site
        .rows(&format!("{study} --effort 0.001 --start-from {start}"))
        .remove(0);
    assert!(hasty.count("positives_best").unwrap() <= good.count("positives_best").unwrap());
}

fn a_start_travels_to_a_worker_and_steered_results_stay_out_of_the_tables(site: Site) {
    let Some(_) = client_of(&site) else { return };
    let (_coordinator, _worker) = (site.serve(""), site.worker(""));
    ring(&site);
    site.write("ring-start.txt", "n0\nn1\n");
    site.write("start.txt", "0\n");
    site.write(
        "own.toml",
        "[search]\ngraph = 'ring.txt'\np = 2\neffort = 0.01\nstart_from = 'ring-start.txt'",
    );
    let studies = [
        "own.toml".to_owned(),
        format!("{SMALL} --effort 0.01 --start-from start.txt"),
        format!("{SMALL} --time-limit 0.1"),
        format!("{SMALL} --effort 0.01 --tune annealing=0"),
    ];
    let printed = studies.map(|study| {
        site.rows(&format!("submit {study} --wait --jobs"))
            .remove(0)
    });
    assert_eq!(printed[0].text("start_from"), Some("ring-start.txt"));
    assert_eq!(printed[3].text("tune"), Some("annealing=0"));
    for (printed, queried) in printed
        .iter()
        .zip(query(&site, "SELECT * FROM search_jobs ORDER BY job"))
    {
        for (column, value) in printed.cells() {
            assert!(agree(value, queried.get(column)), "{column}: {queried:?}");
        }
    }
    assert_eq!(site.count("SELECT COUNT(*) FROM algorithms_table"), 0);
    assert!(
        site.rows("table algorithms")
            .iter()
            .all(|row| row.get("m_search").is_null())
    );
    assert!(site.run("report").err.contains("with 0 figures"));

    let unsteered = site.rows("submit search --graph ring.txt -p 2 --effort 0.01 --wait");
    assert_eq!(unsteered[0].get("graph_hash"), printed[0].get("graph_hash"));
    site.ok("import @db --db other.db");
    assert_eq!(site.rows("results 1 --jobs --db other.db"), printed[..1]);
    let deleted = site.run("delete 1 --yes");
    assert!(
        deleted.err.contains("the set ring-start.txt"),
        "{deleted:?}"
    );
    assert_eq!(
        site.count("SELECT COUNT(*) FROM graphs WHERE name = 'ring-start.txt'"),
        0
    );
    site.assert_sound();
}

#[test]
fn what_cannot_steer_a_search_is_refused_with_its_cause() {
    let site = Site::new();
    ring(&site);
    site.write("pair.txt", "a b\n");
    site.write("start.txt", "n0\n");
    let cases = [
        (
            "search -d 4 -p 2 --time-limit 2m --effort 2",
            "--time-limit takes the place of --effort",
        ),
        ("search -d 4 -p 2 --time-limit soon", "--time-limit must be"),
        ("search -d 4 -p 2 --tune annealing", "NAME=NUMBER"),
        ("search -d 4 -p 1000001", "1000000"),
        (
            "hpr -d 4 -p 2 --time-limit 2m",
            "hpr cannot serve --time-limit",
        ),
        (
            "hpr -d 4 -p 2 --start-from start.txt",
            "hpr cannot serve --start-from",
        ),
        ("search -d 4 -p 2 --start-from nowhere.txt", "nowhere.txt"),
        ("search -d 4 -p 2 --start-from start.txt", "unknown node"),
        (
            "search -d 4 -p 2 -n 10,20 --start-from start.txt",
            "only one value of -n",
        ),
        (
            "search --graph ring.txt pair.txt -p 2 --start-from start.txt",
            "different nodes",
        ),
        (
            "search --graph ring.txt -p 2 --states 3 --start-from start.txt",
            "a state from 0 to 2",
        ),
        (
            "search --graph - -p 2 --start-from -",
            "only one file can be standard input",
        ),
    ];
    for (study, cause) in cases {
        let ended = site.run(&format!("run {study}"));
        assert!(
            ended.code == Some(2) && ended.err.contains(cause),
            "{study}: {ended:?}"
        );
    }
    let help = site.ok("run search --help");
    assert!(help.contains("--start-from <FILE>") && !help.contains("--tune"));
}

#[test]
fn a_deadline_of_a_million_steps_is_searched_verified_and_drawn() {
    let site = Site::new();
    ring(&site);
    let question = "--graph ring.txt --rule threshold:1 -p 1000000";
    let row = site
        .rows(&format!("run search {question} --effort 0.01 --out sets"))
        .remove(0);
    assert_eq!(row.count("positives_best"), Some(1));
    let steps = site.rows(&format!(
        "verify {question} --set sets/ring-threshold_1-p1000000.txt"
    ));
    let last = steps.last().unwrap();
    assert_eq!(
        (steps.len(), last.count("step"), last.count("steps")),
        (1002, Some(1_000_000), Some(15))
    );
    site.ok("report --db @db");
    let page = site.read("report.html");
    assert!(page.contains("Step by step") && page.len() < 1 << 20);
}
