//! The rows that explain a set, and the report of one's own network.

use serde_json::json;
use takeover_shared::Row;

use super::{VARIANTS, files_in, only_set, village};
use crate::site::Site;

fn column(rows: &[Row], name: &str) -> serde_json::Value {
    rows.iter().map(|row| row.get(name).clone()).collect()
}

#[test]
fn each_node_has_its_step_and_each_seed_its_loss_and_substitutes() {
    let site = Site::new();
    site.write("g.txt", "a b\nb c\nc d\nx y\n");
    site.write("set.txt", "b\n");
    let verify = "verify --graph g.txt --rule threshold:1 -p 2 --cover 50% --set set.txt";
    let rows = site.rows(&format!("{verify} --rows nodes"));
    assert_eq!(column(&rows, "step"), json!([1, 0, 1, 2, null, null]));
    assert_eq!(
        column(&rows, "loss"),
        json!([null, 4, null, null, null, null])
    );
    assert_eq!(column(&rows, "substitutes")[1], json!(["c"]));
    let rows = site.rows(&format!(
        "{verify} --transmission 0.5 --confidence 0.1 --rows nodes"
    ));
    for (row, chance) in rows.iter().zip([0.5, 1.0, 0.5, 0.25, 0.0, 0.0]) {
        assert!(
            (row.real("chance").unwrap() - chance).abs() < 0.02,
            "{row:?}"
        );
    }
    assert!((rows[1].real("loss").unwrap() - 2.25).abs() < 0.1);
    let csv = site.ok(&format!("{verify} --export csv"));
    assert!(csv.contains("\na,b,false,1,1,,,true,1,0,4,c\n"), "{csv}");
}

#[test]
fn every_variant_is_explained_from_its_stored_set_and_no_baseline_beats_it() {
    let site = Site::new();
    village(&site, 14);
    let doubtful = [
        "-p 3 --rule threshold:uniform:20%:60% --budget 3",
        "-p 2 --compliance 0.9 --cover 50%",
    ];
    for (sweep, flags) in (1..).zip(VARIANTS.iter().chain(&doubtful)) {
        let job = site
            .rows(&format!(
                "run search --graph ties.csv {flags} --effort 0.02 --jobs"
            ))
            .remove(0);
        let [nodes, baselines, fragility] = ["nodes", "baselines", "fragility"]
            .map(|rows| site.rows(&format!("results {sweep} --db @db --rows {rows}")));
        let chosen = nodes.iter().filter(|row| row.get("chosen") == true);
        let cost: f64 = chosen.map(|row| row.real("cost").unwrap()).sum();
        assert!(
            nodes.len() == 14 && (cost - job.real("cost").unwrap()).abs() < 1e-9,
            "{flags}"
        );
        let mut methods = vec![
            "search",
            "degree",
            "pagerank",
            "k-core",
            "betweenness",
            "greedy",
            "random",
        ];
        if flags.contains("--protect") {
            methods.insert(2, "adaptive degree");
        }
        assert_eq!(column(&baselines, "method"), json!(methods));
        assert_eq!(
            baselines[0].real("won"),
            job.real("won").or(job.real("won_mean")),
            "{flags}"
        );
        for rival in baselines.iter().filter(|row| row.real("cost").is_some()) {
            let (name, sign) = if flags.contains("--budget") {
                ("won", 1.0)
            } else {
                ("cost", -1.0)
            };
            assert!(
                sign * (baselines[0].real(name).unwrap() - rival.real(name).unwrap()) >= 0.0,
                "{flags}: {rival:?}"
            );
        }
        assert!(
            fragility.len() == 16
                && fragility
                    .iter()
                    .all(|row| row.count("networks") == Some(50))
        );
    }
    assert_eq!(
        site.count("SELECT COUNT(*) FROM jobs"),
        VARIANTS.len() as i64 + 2
    );
    assert_eq!(
        site.rows("run hpr -d 3 -n 20 -p 1 --iterations 300 --rows baselines")[0].text("method"),
        Some("hpr")
    );
}

#[test]
fn a_star_loses_its_share_of_the_ties_and_a_rewired_tie_keeps_one_end() {
    let site = Site::new();
    site.write(
        "star.txt",
        String::from_iter((1..=1000).map(|leaf| format!("0 {leaf}\n"))),
    );
    let rows = site
        .rows("run search --graph star.txt --rule threshold:1 -p 1 --budget 1 --rows fragility");
    for row in rows {
        // The hub has no stranger to turn to, so a tie is lost only if the leaf keeps it.
        let lost = row.real("share").unwrap()
            * if row.text("ties") == Some("missing") {
                1000.0
            } else {
                500.0
            };
        assert!(
            (1001.0 - lost - row.real("won").unwrap()).abs() < 5.0,
            "{row:?}"
        );
    }
}

#[test]
fn out_with_jobs_writes_the_set_of_every_run() {
    let site = Site::new();
    village(&site, 14);
    site.ok("run search --graph ties.csv -p 2 --seed 1,2 --effort 0.01,0.02 --jobs --out all");
    let names = [
        "p2",
        "run-seed1-2-p2",
        "run-seed1-p2",
        "run-seed2-2-p2",
        "run-seed2-p2",
    ];
    assert_eq!(
        files_in(&site, "all"),
        names.map(|name| format!("ties-{name}.txt"))
    );
    site.ok("verify --graph ties.csv -p 2 --set all/ties-run-seed2-p2.txt");
    site.ok("run search --graph ties.csv -p 2 --effort 0.01 --jobs --out one");
    assert_eq!(only_set(&site, "one"), "one/ties-p2.txt");
}

#[test]
fn the_report_of_a_sweep_shows_it_alone_and_begins_with_the_answer() {
    let site = Site::new();
    village(&site, 400);
    site.ok("run rs -d 3 -p 1");
    site.ok("run search -d 3 -p 1 -n 20,40 --rule 0+11 --effort 0.01");
    site.ok("run search --graph ties.csv --rule threshold:50% -p inf --cover 50% --time-limit 1");
    site.ok("report 3 --db @db -o own.html --figures own");
    let page = site.read("own.html");
    let place = |text: &str| page.find(text).unwrap_or_else(|| panic!("no {text}"));
    assert!(
        place("of the 400 nodes at +1 wins") < place("<caption>Beside")
            && place("<caption>Beside") < place("<dl>")
    );
    assert!(!page.contains("<section id=\"table-"));
    let figures = files_in(&site, "own");
    let subjects = Vec::from_iter(
        figures
            .iter()
            .step_by(2)
            .map(|name| name.split('-').next().unwrap()),
    );
    assert_eq!(subjects, ["fragility", "network", "steps"]);
    let won = site.rows("results 3 --db @db")[0].count("won").unwrap();
    let drawn = site.read(&format!("own/{}", figures[2]));
    assert_eq!(
        drawn
            .lines()
            .skip(1)
            .filter(|line| !line.ends_with(','))
            .count(),
        won
    );

    site.ok("report 1 2 --db @db -o others.html --figures others");
    assert!(site.read("others.html").contains("<section id=\"table-rs"));
    assert!(files_in(&site, "others").contains(&"sizes-d3-table-0+11.svg".into()));
    assert_eq!(site.run("report 9 --db @db").code, Some(2));
}
