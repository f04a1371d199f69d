//! Questions with chance in them, from the flags to the rows, the views and the report.

use takeover_shared::Row;

use super::{files_in, only_set, village};
use crate::querying::{agree, client_of, query};
use crate::site::Site;

on_both!(every_kind_of_chance_goes_through_a_cluster_and_verify_repeats_its_score);

/// Questions about the files of [`doubtful_village`].
const VARIANTS: [&str; 10] = [
    "-p inf --rule threshold:uniform:20%:60% --budget 2",
    "-p 3 --rule threshold:normal:40%:10% --cover 0.8",
    "-p 2 --rule reversible:uniform:20%:60% --hold --confidence 0.7",
    "-p inf --rule threshold:1 --transmission 0.3 --budget 2",
    "-p inf --rule threshold:1 --transmission 1/degree --directed --nodes costs.csv --budget 4.5",
    "-p 2 --rule threshold:1 --transmission weights --budget 2",
    "-p 2 --compliance 80% --cover 0.5",
    "-p 3 --rule threshold:50% --nodes doubts.csv --cover 0.5",
    "-p inf --rule threshold:uniform:0%:100% --weights --budget 2",
    "-p 3 --rule threshold:normal:30%:5% --nodes doubts.csv --directed --weights --transmission 0.9 --compliance 0.9 --budget 6",
];

const SCORE: [&str; 6] = ["cost", "won_mean", "won_err", "won_sd", "chance", "worlds"];

/// Beside the village, a network whose weights are chances, and a table with laws and compliance.
fn doubtful_village(site: &Site) {
    village(site, 14);
    let tie = |node: usize| format!("v{node},v{},0.{}\n", (node + 1) % 14, 1 + node % 9);
    let ties: String = (0..14).map(tie).collect();
    site.write(
        "chances.csv",
        format!("source,target,weight\n{ties}v0,v7,1\nv3,v9,0.5\n"),
    );
    site.write(
        "doubts.csv",
        "node,threshold,compliance,cost,start,target\nv0,,,,+1,\nv2,uniform:10%:90%,80%,2.5,,\n\
         v5,normal:0.5:0.1,,,-1,\nv8,,0.5,0.5,,no\n",
    );
}

fn every_kind_of_chance_goes_through_a_cluster_and_verify_repeats_its_score(site: Site) {
    let Some(_) = client_of(&site) else { return };
    doubtful_village(&site);
    let (_coordinator, _worker) = (site.serve(""), site.worker(""));
    let mut jobs = Vec::new();
    for flags in VARIANTS {
        let question = format!("--graph chances.csv --seed 7 {flags}");
        let folder = format!("sets{}", jobs.len());
        let study = format!("search {question} --effort 0.01");
        let job = site
            .rows(&format!("submit {study} --wait --jobs --out {folder}"))
            .remove(0);
        let set = only_set(&site, &folder);
        let verified = site
            .rows(&format!("verify {question} --set {set}"))
            .remove(0);
        for column in SCORE {
            let is_same = job.get(column) == verified.get(column);
            assert!(
                is_same && job.real(column).is_some(),
                "{flags}: {job:?} {verified:?}"
            );
        }
        assert!(job.get("won").is_null() && job.get("steps").is_null());
        jobs.push(job);
    }

    let viewed = query(&site, "SELECT * FROM search_jobs ORDER BY job");
    assert_eq!(viewed.len(), jobs.len());
    for (job, viewed) in jobs.iter().zip(&viewed) {
        for (column, value) in job.cells() {
            let is_same = match column {
                "lower_bound" => agree(value, viewed.get("cost_bound")),
                "transmission" => viewed.text(column) == Some(value.to_string().trim_matches('"')),
                _ => agree(value, viewed.get(column)),
            };
            assert!(is_same, "{column} is {value}, and not so in {viewed:?}");
        }
    }
    assert!(jobs[0].get("upper_bound").is_null());
    assert!(jobs[3].real("upper_bound") > jobs[3].real("won_mean"));
    assert_eq!(jobs[3].real("bound_confidence"), Some(0.99));

    let imported = site.run("import @db --db other.db");
    assert!(imported.err.contains("10 results"), "{imported:?}");
    assert_eq!(site.rows("results 10 --jobs --db other.db"), jobs[9..]);
    site.assert_sound();
}

#[test]
fn verify_gives_the_score_that_one_can_work_out_and_judges_the_chance() {
    let site = Site::new();
    site.write("path.txt", "a b\nb c\n");
    site.write("set.txt", "a\n");
    let verify = |flags: &str| {
        let path = "--graph path.txt --set set.txt -p inf --rule threshold:1 --format json";
        site.run(&format!("verify {path} {flags}"))
    };
    // Each of a, b and c is won with half the chance of the one before.
    let doubt = "--transmission 0.5 --compliance 0.8 --worlds 2e4";
    let missed = verify(doubt);
    assert!(
        missed.code == Some(1) && missed.err.contains("below --confidence 0.9"),
        "{missed:?}"
    );
    let row = missed.rows().remove(0);
    let off = |column: &str, exact: f64| (row.real(column).unwrap() - exact).abs();
    assert!(
        off("won_mean", 1.4) < 0.03 && off("chance", 0.2) < 0.012,
        "{row:?}"
    );
    assert_eq!(row.count("worlds"), Some(20_000));

    for (flags, code) in [
        ("--confidence 0.15", 0),
        ("--cover 0.3 --confidence 0.75", 0),
        ("--budget 1", 0),
        ("--budget 0.5", 1),
    ] {
        assert_eq!(
            verify(&format!("{doubt} {flags}")).code,
            Some(code),
            "{flags}"
        );
    }
    assert_ne!(verify(&format!("{doubt} --seed 2")).rows(), [row]);

    for sure in ["--worlds 100", "--transmission 1"] {
        let last = verify(sure).rows().pop().unwrap();
        let cells = ["won", "won_mean", "chance", "worlds"].map(|column| last.real(column));
        assert_eq!(cells, [3.0, 3.0, 1.0, 1.0].map(Some), "{sure}");
    }
}

#[test]
fn a_file_of_studies_asks_what_the_flags_ask_and_each_chance_has_its_set() {
    let site = Site::new();
    doubtful_village(&site);
    site.write(
        "doubt.toml",
        "graph = 'chances.csv'\np = 2\nrule = 'threshold:1'\neffort = 0.01\ncover = 0.5\nconfidence = '80%'\n\
         [[search]]\ntransmission = [0.6, '1/degree']\n[[search]]\ntransmission = 'weights'\ncompliance = 0.9\n",
    );
    site.ok("run doubt.toml --out sets");
    let names = ["transmission0.6", "transmission_1_degree"]
        .map(|own| format!("cover0.5-{own}"))
        .into_iter()
        .chain(["weights-cover0.5-transmission_weights-compliance0.9".into()])
        .map(|own| format!("chances-threshold_1-{own}-confidence0.8-p2.txt"));
    assert_eq!(files_in(&site, "sets"), Vec::from_iter(names));

    let study = "run search --graph chances.csv -p 2 --rule threshold:1 --effort 0.01 --cover 0.5 --confidence 0.8";
    site.ok(&format!("{study} --transmission 60%,1/degree"));
    site.ok(&format!(
        "{study} --transmission weights --weights --compliance 90%"
    ));
    assert_eq!(site.count("SELECT COUNT(*) FROM jobs"), 3);
}

#[test]
fn a_search_under_doubt_takes_a_time_limit_and_a_start() {
    let site = Site::new();
    let study = "run search -d 4 -n 200 -p inf --rule threshold:uniform:20%:60% --budget 8 --jobs";
    let timed = site
        .rows(&format!("{study} --time-limit 0.5 --out sets"))
        .remove(0);
    assert_eq!(timed.get("timed"), true);
    let start = only_set(&site, "sets");
    let hasty = site
        .rows(&format!("{study} --effort 0.001 --start-from {start}"))
        .remove(0);
    // The start is compared with other sets on the few worlds of the search, so it may lose by their error.
    let [timed, hasty] = [timed, hasty].map(|row| row.real("won_mean").unwrap());
    assert!(hasty > 0.95 * timed, "{hasty} from a start with {timed}");
}

#[test]
fn a_larger_budget_never_wins_less_in_rows_sets_or_figures() {
    let site = Site::new();
    let sure = "-d 3 -n 30 -p 2 --rule threshold:50%";
    let studies = [
        (sure.to_owned(), "won"),
        (format!("{sure} --compliance 0.9"), "won_mean"),
    ];
    let run = |question: &str, flags: &str| {
        site.rows(&format!("run search {question} --effort 0.01 {flags}"))
    };
    for (question, _) in &studies {
        run(question, "--budget 4,8");
    }
    // No search is this unlucky on so small a graph: the larger budgets now win one node.
    site.execute(
        "UPDATE jobs SET summary = json_replace(summary, '$.won_mean', 1, '$.won', json_extract(summary, '$.won') * 0 + 1)
         WHERE json_extract(parameters, '$.budget') = 8",
    );
    for (question, column) in &studies {
        assert_eq!(run(question, "--budget 8")[0].real(column), Some(1.0));
        for view in ["", "--jobs"] {
            let rows = run(question, &format!("--budget 4,8 --out {column} {view}"));
            for column in ["cost", "m", column] {
                assert_eq!(rows[0].get(column), rows[1].get(column));
            }
            assert_eq!(rows[1].real("from_budget"), Some(4.0));
        }
        let sets = files_in(&site, column);
        let [smaller, larger] = [0, 1].map(|at| site.read(&format!("{column}/{}", sets[at])));
        assert_eq!(smaller, larger);
    }
    site.ok("report --db @db --figures figures");
    let curve = site.read("figures/budget-d3-threshold-50-.csv");
    let won: Vec<_> = curve.lines().map(|line| line.rsplit(',').next()).collect();
    assert!(won.len() == 3 && won[1] == won[2], "{curve}");
}

#[test]
fn the_report_draws_the_mean_with_its_spread_and_bound_and_replays_nothing() {
    let site = Site::new();
    doubtful_village(&site);
    let study = "takeover run search --graph chances.csv -p inf --seed 1,2 --rule threshold:1 --budget 1..3 \
                 --transmission 0.4 --effort 0.01";
    let rows = site.rows(study.strip_prefix("takeover ").unwrap());
    site.ok("report --db @db --figures figures");
    let name = "budget-chances-csv-threshold-1-transmission0-4";
    let figures = files_in(&site, "figures");
    let subjects = Vec::from_iter(
        figures
            .iter()
            .step_by(2)
            .map(|name| name.split('-').next().unwrap()),
    );
    assert_eq!(subjects, ["budget", "fragility", "network"]);

    let mean = |row: &Row| {
        let [budget, mean, error, sd] =
            ["budget", "won_mean", "won_err", "won_sd"].map(|column| row.real(column).unwrap());
        let (low, high) = ((mean - sd).max(0.0), mean + sd);
        format!("p = ∞,{budget:?},{mean:?},{error:?},{low:?},{high:?}\n")
    };
    let bound = |row: &Row| {
        format!(
            "\"p = ∞, upper bound\",{},{},,,\n",
            row.get("budget"),
            row.get("upper_bound")
        )
    };
    let points: String = rows
        .iter()
        .map(mean)
        .chain(rows.iter().map(bound))
        .collect();
    assert_eq!(
        site.read(&format!("figures/{name}.csv")),
        format!("series,budget,won,error,low,high\n{points}")
    );
    assert!(
        site.read(&format!("figures/{name}.svg"))
            .contains("fill-opacity")
    );
    assert!(site.read("report.html").contains(study));
}

#[test]
fn chance_is_refused_by_name_wherever_it_cannot_be_served() {
    let site = Site::new();
    doubtful_village(&site);
    site.write("set.txt", "");
    site.write("law.csv", "node,rule\nv1,threshold:uniform:20%:60%\n");
    site.write("percent.csv", "node,compliance\nv1,80\n");
    let on_file = [
        (
            "run hpr --transmission 0.5",
            "hpr cannot serve --transmission",
        ),
        (
            "run anneal --compliance 0.5",
            "anneal cannot serve --compliance",
        ),
        (
            "run entropy --confidence 0.5",
            "entropy cannot serve --confidence",
        ),
        (
            "run hpr --rule threshold:normal:40%:5%",
            "hpr cannot serve a law in --rule",
        ),
        (
            "run anneal --nodes law.csv",
            "anneal cannot serve a law or the column compliance",
        ),
        (
            "run entropy --nodes law.csv",
            "entropy cannot serve a law or the column compliance",
        ),
        ("model --compliance 0.5", "model cannot serve --compliance"),
        ("model --nodes law.csv", "model cannot serve a law"),
        (
            "run search --states 3 --transmission 0.5",
            "combined with --transmission",
        ),
        (
            "verify --set set.txt --states 3 --compliance 0.5",
            "cannot serve --compliance",
        ),
        (
            "verify --set set.txt --worlds 0",
            "--worlds must be a whole number",
        ),
        (
            "verify --set set.txt --transmission often",
            "1/degree or weights",
        ),
        (
            "verify --set set.txt --compliance 0.5 --budget 3 --confidence 0.9",
            "takes no --confidence",
        ),
        (
            "run search --compliance 0.5 --budget 3 --confidence 0.9",
            "takes no --confidence",
        ),
        ("run search --compliance 0.5 --rule minority", "monotone"),
        ("run search --compliance 0.1", "chance"),
        (
            "run search --compliance 1.5",
            "--compliance must be a chance",
        ),
        (
            "run search --nodes percent.csv",
            "percent.csv: line 2: a compliance is a chance",
        ),
        ("run search --rule threshold:uniform:60%:20%", "--rule"),
        ("run search --transmission weights", "chance"),
        (
            "run search --transmission 0.5,weights --budget 1",
            "give --graph and --weights",
        ),
    ];
    let on_file = on_file.map(|(line, cause)| (format!("{line} --graph ties.csv"), cause));
    let random = [
        (
            "run rs --rule threshold:uniform:0%:100%",
            "rs cannot serve a law in --rule",
        ),
        (
            "run population --transmission 0.5",
            "population cannot serve --transmission",
        ),
        (
            "run search --transmission weights",
            "give --graph and --weights",
        ),
        (
            "verify --set set.txt --transmission weights",
            "give --graph and --weights",
        ),
        ("run search --compliance 0.5 --rule minority", "monotone"),
    ];
    let random = random.map(|(line, cause)| (format!("{line} -d 4"), cause));
    for (line, cause) in on_file.into_iter().chain(random) {
        let ended = site.run(&format!("{line} -p 2"));
        assert!(
            ended.code == Some(2) && ended.err.contains(cause),
            "{line}: {ended:?}"
        );
    }
    assert!(!std::path::Path::new(&site.database.location()).exists());
}
