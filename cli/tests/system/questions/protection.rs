//! Protection and contacts in time, in what the commands say and show.

use crate::site::Site;

/// Ann meets Bob only after Bob has met Cy.
const CONTACTS: &str = "time,source,target\n2024-03-14 09:05,bob,cy\n2024-03-14 10:20,ann,bob\n2024-03-14 11:40,cy,dee\n";

fn ward() -> Site {
    let site = Site::new();
    site.write("ward.csv", CONTACTS);
    site.write("ann.txt", "ann\n");
    site.write("sick.csv", "node,start\nbob,+1\n");
    site
}

#[test]
fn a_set_for_merged_contacts_fails_when_they_happen_in_order() {
    let site = ward();
    let verify = "verify --graph ward.csv --rule threshold:1 --set ann.txt";
    let merged = site.run(&format!("{verify} -p 3"));
    assert_eq!(merged.code, Some(0));
    assert!(
        merged.err.contains("merged into one graph; try --step"),
        "{}",
        merged.err
    );
    for (flags, counts) in [("", [1, 1, 2, 2]), ("--window 3h", [1, 1, 2, 3])] {
        let timed = site.run(&format!("{verify} --step 1h {flags} --format json"));
        let rows: Vec<takeover_shared::Row> = serde_json::from_str(&timed.out).unwrap();
        assert_eq!(
            Vec::from_iter(rows.iter().flat_map(|row| row.count("positives"))),
            counts
        );
        assert!(
            timed.code == Some(1) && !timed.err.contains("merged into"),
            "{}",
            timed.err
        );
    }
}

#[test]
fn rows_files_views_and_the_report_name_the_question() {
    let site = ward();
    site.write(
        "study.toml",
        "[[search]]\ngraph = 'ward.csv'\nnodes = 'sick.csv'\nstep = '1h'\nwindow = '2h'\nprotect = true\n\
         rule = 'threshold:1'\nbudget = 1\n",
    );
    let job = site.rows("run study.toml --jobs --out sets").remove(0);
    assert_eq!((job.count("p"), job.count("won")), (Some(3), Some(2)));
    assert_eq!(
        (job.text("step_length"), job.text("window_length")),
        (Some("1h"), Some("2h"))
    );
    let name = "ward-sick-threshold_1-step_length_1h-window_length_2h-protect-budget1-p3.txt";
    assert_eq!(site.read(&format!("sets/{name}")), "cy\n");
    let sql =
        "SELECT step_length || window_length FROM search_jobs WHERE protect AND outbreak IS NULL";
    assert_eq!(site.text(sql), "1h2h");

    let harmed = site.rows("run study.toml --rows nodes");
    let steps = Vec::from_iter(harmed.iter().map(|row| row.count("step")));
    assert_eq!(steps, [Some(2), Some(0), None, None]);
    assert_eq!(
        site.rows("run study.toml --rows baselines")[2].text("method"),
        Some("adaptive degree")
    );
    assert!(
        site.rows("run study.toml --rows fragility")
            .iter()
            .all(|row| row.real("won") >= Some(1.0))
    );

    site.ok("report --db @db -o report.html");
    let page = site.read("report.html");
    assert!(page.contains(
        "Protecting 1 of the 4 nodes leaves 2 nodes unharmed at step 3; no set does better."
    ));
    assert!(page.contains("--nodes sick.csv --step 1h --window 2h -p 3"));
}

#[test]
fn the_report_speaks_of_incentives_only_where_the_set_buys_some() {
    let site = ward();
    site.write("dear.csv", "node,boost,cost\nann,1,50\n");
    site.ok("run search --graph ward.csv --incentives dear.csv --rule threshold:1 -p 3");
    site.ok("report --db @db -o report.html");
    assert!(
        site.read("report.html")
            .contains("Starting 1 of the 4 nodes at +1 wins all 4")
    );
}

#[test]
fn vaccination_on_a_random_graph_stays_out_of_the_papers_tables() {
    let site = Site::new();
    let study =
        "run search -d 3 -n 60 -p 3 --protect --outbreak 0,20% --budget 5 --effort 0.02 --jobs";
    let means = Vec::from_iter(site.rows(study).iter().flat_map(|row| row.real("won_mean")));
    assert!(means[0] == 60.0 && means[1] < 60.0, "{means:?}");
    site.ok("run search -d 3 -n 60 -p 3 --protect --outbreak 0 --effort 0.02");
    assert_eq!(site.count("SELECT COUNT(*) FROM algorithms_table"), 0);
}

#[test]
fn what_does_not_go_together_is_refused_with_its_cause() {
    let site = ward();
    site.write("offers.csv", "node,boost,cost\nann,1,1\n");
    site.write("chances.csv", "node,start\nann,2%\n");
    site.write("costs.csv", "node,cost\nann,2\n");
    for (line, cause) in [
        ("run search -p 2 --protect", "--protect needs a source"),
        (
            "run search -p 2 --protect --nodes costs.csv",
            "--protect needs a source",
        ),
        ("run search -p 2 --outbreak 2%", "goes with --protect"),
        (
            "run search -p 2 --protect --outbreak 1",
            "every node a source",
        ),
        ("run search -p 2 --nodes chances.csv", "goes with --protect"),
        (
            "run search -p 2 --protect --outbreak 2% --rule minority",
            "not monotone",
        ),
        (
            "run search -p 2 --protect --nodes sick.csv --states 3",
            "--protect",
        ),
        (
            "run search --step 1h --incentives offers.csv",
            "cannot go with --step",
        ),
        ("run search --step 1h --rule 0+1", "degree"),
        ("run search --window 1h -p 2", "step"),
        ("run hpr --step 1h", "hpr cannot serve --step"),
        ("run anneal -p 2 --protect", "anneal cannot serve --protect"),
        ("run simulate --step 1h --magnetisation 0", "--step"),
        (
            "model -p 2 --protect --outbreak 2%",
            "model cannot serve --outbreak",
        ),
    ] {
        let ended = site.run(&format!("{line} --graph ward.csv"));
        assert!(
            ended.code == Some(2) && ended.err.contains(cause),
            "{line}: {}",
            ended.err
        );
    }
    site.write("certain.csv", "node,start\nann,100%\n");
    let source =
        site.run("verify --graph ward.csv -p 1 --protect --nodes certain.csv --set ann.txt");
    assert!(
        source.code == Some(1) && source.err.contains("is a source"),
        "{}",
        source.err
    );
}
