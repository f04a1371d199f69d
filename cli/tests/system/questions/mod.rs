//! Users' own questions: rules and costs for each node, weights, directions, goals, and no deadline.

mod benchmarks;
mod explanations;
mod protection;
mod referees;
mod tables;
mod worlds;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use takeover_shared::Row;

use crate::querying::{agree, client_of, query};
use crate::site::{Site, in_repository};

on_both!(
    every_variant_goes_through_a_cluster_and_comes_back_true,
    no_variant_enters_the_papers_tables
);

/// Questions about the files of [`village`].
const VARIANTS: [&str; 27] = [
    "-p 2",
    "-p 2 --hold",
    "-p 2 --weights",
    "-p 2 --directed",
    "-p 2 --cover 0.7",
    "-p 2 --budget 4",
    "-p 2 --nodes costs.csv",
    "-p 2 --nodes people.csv",
    "-p 1 --rule reversible:50%",
    "-p 3 --nodes shares.csv --rule threshold:1 --weights",
    "-p 2 --nodes people.csv --directed --weights --hold --cover 80%",
    "-p 3 --nodes people.csv --directed --weights --rule threshold:40% --budget 9.5",
    "-p 2 --incentives offers.csv",
    "-p 3 --incentives offers.csv --nodes people.csv --weights --rule threshold:50% --cover 80%",
    "-p 2 --incentives offers.csv --directed --weights --rule threshold:2 --budget 2.5",
    "--step 10 --rule threshold:50%",
    "--step 20 --hold --nodes costs.csv --cover 80%",
    "--step 5 --window 15 -p 9 --nodes people.csv --directed --weights --budget 9.5",
    "-p 2 --protect --nodes sick.csv --rule threshold:1",
    "-p 4 --protect --nodes sick.csv --rule reversible:30% --weights --budget 2.5",
    "-p 3 --protect --nodes sick.csv --rule reversible:1 --hold --directed --cover 80%",
    "--step 10 --window 20 --protect --nodes sick.csv --rule threshold:1 --budget 2",
    "--step 20 --protect --nodes sick.csv --weights",
    "-p inf --protect --nodes sick.csv --rule threshold:30% --cover 60%",
    "-p inf --incentives offers.csv --rule threshold:all-1",
    "-p inf --rule threshold:50%",
    "-p inf --nodes people.csv --weights --hold --budget 9.5",
];

/// Writes a weighted network in which each node has an edge to it and each edge a time, four tables of its nodes, and incentives.
fn village(site: &Site, nodes: usize) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut ties = "source,target,weight,time\n".to_owned();
    let (mut costs, mut shares) = ("node,cost\n".to_owned(), "node,threshold\n".to_owned());
    for node in 0..nodes {
        for ahead in [1, rng.random_range(2..nodes / 2)] {
            let weight = f64::from(rng.random_range(1..30)) / 10.0;
            let time = (17 * node + 29 * ahead) % 60;
            ties += &format!("v{node},v{},{weight},{time}\n", (node + ahead) % nodes);
        }
        costs += &format!("v{node},{}\n", f64::from(rng.random_range(1..40)) / 10.0);
        shares += &format!("v{node},0.{}\n", rng.random_range(2..8));
    }
    let offers = (0..nodes)
        .step_by(2)
        .map(|node| format!("v{node},1,0.3\nv{node},2.5,0.{}\n", 4 + node % 5));
    site.write(
        "offers.csv",
        "node,boost,cost\n".to_owned() + &String::from_iter(offers),
    );
    site.write("ties.csv", ties);
    site.write("costs.csv", costs);
    site.write("shares.csv", shares);
    let people = "node;rule;cost;start;target;age\nv0;stay;2,5;+1;;31\nv3;threshold:1;7;-1;;45\nv5;;0,5;;no;\nv8;reversible:50%;3;;;\n";
    site.write("people.csv", people);
    site.write(
        "sick.csv",
        "node,start,cost,target\nv0,+1,,\nv1,1,,\nv6,+1,9,\nv2,-1,0.5,\nv5,0,2.5,no\n",
    );
}

fn files_in(site: &Site, folder: &str) -> Vec<String> {
    let files = std::fs::read_dir(site.path(folder)).unwrap();
    let mut names: Vec<_> = files
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

/// The path of the one file in a folder.
fn only_set(site: &Site, folder: &str) -> String {
    let [name] = &files_in(site, folder)[..] else {
        panic!("{folder} has not one file")
    };
    format!("{folder}/{name}")
}

fn every_variant_goes_through_a_cluster_and_comes_back_true(site: Site) {
    let Some(_) = client_of(&site) else { return };
    village(&site, 14);
    let _coordinator = site.serve("");
    let _worker = site.worker("");
    let searches = VARIANTS.map(|flags| ("search --effort 0.02", flags));
    let others = ["hpr --iterations 1000", "anneal --steps 20000"].into_iter();
    let others = others
        .flat_map(|study| ["-p 2 --hold", "-p 2 --nodes costs.csv"].map(|flags| (study, flags)));
    let mut names = Vec::new();
    for (sweep, (study, flags)) in (1..).zip(searches.into_iter().chain(others)) {
        let question = format!("--graph ties.csv {flags}");
        let job = site
            .rows(&format!(
                "submit {study} {question} --wait --jobs --out {sweep}"
            ))
            .remove(0);
        let set = only_set(&site, &sweep.to_string());
        let replayed = site
            .rows(&format!("verify {question} --set {set}"))
            .pop()
            .unwrap();
        for column in ["cost", "won"] {
            assert!(
                job.real(column).is_some() && job.get(column) == replayed.get(column),
                "{flags}: {job:?}"
            );
        }
        assert_eq!(job.get("p").is_null(), set.contains("-pinf."), "{set}");
        if flags.contains("-p inf") {
            assert!(job.count("steps").is_some() && job.get("steps") == replayed.get("steps"));
        }

        let kind = study.split(' ').next().unwrap();
        let sql = format!(
            "SELECT {kind}_jobs.* FROM {kind}_jobs JOIN sweep_jobs USING (job) WHERE sweep = {sweep}"
        );
        let viewed = query(&site, &sql).remove(0);
        for (column, value) in job.cells() {
            let in_view = if column == "lower_bound" {
                "cost_bound"
            } else {
                column
            };
            assert!(
                agree(value, viewed.get(in_view)),
                "{flags}: {column} in {viewed:?}"
            );
        }
        names.extend(
            set.split('/')
                .nth(1)
                .filter(|_| kind == "search")
                .map(str::to_owned),
        );
    }
    let distinct: std::collections::HashSet<_> = names.iter().collect();
    assert_eq!(distinct.len(), VARIANTS.len(), "{names:?}");
    // One report has no room for all of them.
    for sweeps in Vec::from_iter((1..=VARIANTS.len()).map(|sweep| sweep.to_string())).chunks(20) {
        site.ok(&format!("report {} --figures figures", sweeps.join(" ")));
    }
    let figures = files_in(&site, "figures");
    let drawings = figures
        .iter()
        .filter(|name| name.starts_with("takeover") && name.ends_with(".svg"));
    assert_eq!(drawings.count(), 12 + VARIANTS.len() - 20, "{figures:?}");
    let maps = figures
        .iter()
        .filter(|name| name.starts_with("network") && name.ends_with(".svg"));
    assert_eq!(maps.count(), VARIANTS.len(), "{figures:?}");
    site.assert_sound();
}

fn no_variant_enters_the_papers_tables(site: Site) {
    let search = "run search -d 4 -n 60 --effort 0.01";
    let plain = site.rows(&format!("{search} -p 1")).remove(0);
    site.ok("run rs -d 4 -p 1");
    let tables = || {
        ["rs", "thresholds", "algorithms"].map(|name| site.rows(&format!("table {name} --db @db")))
    };
    let figure = || {
        site.ok("report --db @db --figures figures");
        site.read("figures/solvers-p1.csv")
    };
    let before = (tables(), figure());
    for flags in [
        "-p 1,2 --hold",
        "-p 1 --cover 0.5",
        "-p 1 --budget 5",
        "-p inf",
        "-p 1 --rule threshold:50%",
        "-p 1 --transmission 0.99 --confidence 0.5",
        "-p 1 --compliance 0.99",
        "-p 1 --compliance 1",
    ] {
        site.ok(&format!("{search} {flags}"));
    }
    site.ok("run hpr -d 4 -p 1 -n 60 --iterations 50 --hold");
    site.ok("run anneal -d 4 -p 1 -n 60 --steps 5000 --hold");
    site.ok("run rs -d 4,5 -p 1 --hold");
    assert_eq!((tables(), figure()), before);
    assert_eq!(site.count("SELECT COUNT(*) FROM rs_table"), 1);
    assert_eq!(
        site.count("SELECT CAST(SUM(runs) AS BIGINT) FROM algorithms_table"),
        1
    );

    // An option at its neutral value is the plain question.
    let jobs = site.count("SELECT COUNT(*) FROM jobs");
    assert_eq!(
        site.rows(&format!("{search} -p 1 --hold false --cover 100%")),
        [plain]
    );
    assert_eq!(site.count("SELECT COUNT(*) FROM jobs"), jobs);
}

#[test]
fn a_star_has_the_answers_that_one_can_see() {
    let site = Site::new();
    site.write(
        "star.csv",
        "source,target,weight\nhub,a,1\nhub,b,1\nhub,c,5\n",
    );
    site.write("dear.csv", "node,cost\nhub,10\n");
    site.write(
        "few.csv",
        "node,start,target\nhub,-1,yes\na,,no\nb,,no\nc,,no\n",
    );
    let cases = [
        ("-p 1", 1, 4),
        ("-p 1 --nodes dear.csv", 3, 4),
        ("-p inf --nodes dear.csv", 2, 4),
        ("-p inf --nodes dear.csv --weights", 1, 4),
        ("-p inf --nodes dear.csv --directed", 10, 4),
        ("-p inf --nodes dear.csv --directed --cover 0.5", 2, 2),
        ("-p 1 --nodes dear.csv --budget 2", 2, 3),
        ("-p 1 --nodes few.csv", 2, 1),
    ];
    for (flags, cost, won) in cases {
        let row = site
            .rows(&format!(
                "run search --graph star.csv --rule threshold:50% --effort 0.1 {flags}"
            ))
            .remove(0);
        assert_eq!(
            (row.count("cost"), row.count("won")),
            (Some(cost), Some(won)),
            "{flags}"
        );
    }
}

#[test]
fn a_range_of_budgets_gives_a_set_for_each_and_a_curve() {
    let site = Site::new();
    village(&site, 14);
    site.write(
        "studies.toml",
        "graph = 'ties.csv'\nnodes = 'costs.csv'\nweights = 'weight'\np = 2\n\
         [[search]]\ndirected = true\nbudget = '2..8:3'\neffort = 0.05\n[[rs]]\nd = 3\n",
    );
    let rows = site.rows("run studies.toml --out sets");
    let flags =
        "--graph ties.csv --nodes costs.csv --directed --weights -p 2 --budget 2,5,8 --effort 0.05";
    let typed = site.rows(&format!("run search {flags}"));
    let hashes =
        |rows: &[Row]| Vec::from_iter(rows[..3].iter().map(|row| row.get("graph_hash").clone()));
    assert_eq!(hashes(&rows), hashes(&typed));
    let names =
        [2, 5, 8].map(|budget| format!("ties-costs-directed-weights-budget{budget}-p2.txt"));
    assert_eq!(files_in(&site, "sets"), names);

    site.ok("report --db @db --figures figures");
    let point = |row: &Row| {
        format!(
            "p = 2,{},{:?}\n",
            row.get("budget"),
            row.real("won").unwrap()
        )
    };
    let curve = site.read("figures/budget-ties-csv-costs-csv-directed-weights.csv");
    assert_eq!(
        curve,
        "series,budget,won\n".to_owned() + &typed.iter().map(point).collect::<String>()
    );
    let command = "takeover run search --graph ties.csv --nodes costs.csv --directed --weights -p 2 --seed 1 --budget 2..8:3";
    assert!(site.read("report.html").contains(command));
    assert_eq!(site.count("SELECT COUNT(*) FROM jobs"), 4);
}

#[test]
fn what_cannot_be_served_or_answered_is_refused_by_name_before_anything_is_queued() {
    let site = Site::new();
    village(&site, 14);
    site.write("stuck.csv", "node,rule,start\nv7,stay,-1\n");
    site.write("stranger.csv", "node,cost\nv1,2\nw1,3\n");
    let cases = [
        ("run hpr --directed -p 1", "cannot serve --directed"),
        ("run anneal --weights -p 1", "cannot serve --weights"),
        ("run entropy --nodes people.csv -p 1", "column target"),
        ("run hpr -p 1 --cover 0.5", "hpr cannot serve --cover"),
        ("run anneal -p 1 --budget 3", "anneal cannot serve --budget"),
        ("run hpr -p inf", "only search takes -p inf"),
        ("run search -p inf --rule majority-change", "not monotone"),
        (
            "run search -p 1 --cover 0.5 --budget 3",
            "give one of the two",
        ),
        ("run search -p 1 --cover 1.5", "--cover must be a share"),
        (
            "run search -p 1 --nodes stuck.csv",
            "the node \"v7\" is a target",
        ),
        (
            "run search -p 1 --rule reversible:9",
            "the node \"v0\" is a target",
        ),
        (
            "run search -p 1 --nodes people.csv --budget 2..4",
            "the node \"v0\" must start at +1",
        ),
        (
            "run search -p 1 --nodes stranger.csv",
            "stranger.csv: the graph has no node for 1 row: \"w1\" (line 3)",
        ),
        (
            "run search -p 1 --nodes shares.csv",
            "try --rule threshold:1",
        ),
        ("model -p inf", "needs a deadline"),
        ("model -p 1 --rule majority-change", "not monotone"),
    ];
    let on_file = cases.map(|(line, cause)| (format!("{line} --graph ties.csv"), cause));
    let random = [
        (
            "run search -d 4 -p 1 --nodes costs.csv",
            "--nodes goes with --graph",
        ),
        (
            "run search -d 4 -p 1 --directed",
            "--directed goes with --graph",
        ),
        ("run rs -d 3 -p 1 --rule 00+11", "is for degree 4"),
        (
            "run search -d 3 -p 1 --rule reversible:4 --cover 0.5",
            "can never be won",
        ),
        ("run rs -p 1 --rule all", "give -d"),
        ("run rs -d 40 -p 1 --rule all", "limit"),
    ];
    for (line, cause) in on_file
        .into_iter()
        .chain(random.map(|(line, cause)| (line.into(), cause)))
    {
        let ended = site.run(&line);
        assert!(
            ended.code == Some(2) && ended.err.contains(cause),
            "{line}: {ended:?}"
        );
    }
    assert!(!std::path::Path::new(&site.database.location()).exists());
}

#[test]
fn verify_says_why_a_set_is_no_answer() {
    let site = Site::new();
    village(&site, 14);
    let cases = [
        ("v1\n", "", "\"v0\" must start at +1"),
        ("v0\nv3\n", "", "\"v3\" must start at −1"),
        ("v0\nv8\n", "--budget 5", "costs 5.5"),
        ("v0\n", "--cover 0.9", "and 12 must be"),
    ];
    for (set, flags, cause) in cases {
        site.write("set.txt", set);
        let ended = site.run(&format!(
            "verify --graph ties.csv --nodes people.csv -p inf --set set.txt {flags}"
        ));
        assert!(
            ended.code == Some(1) && ended.err.contains(cause),
            "{ended:?}"
        );
        assert_eq!(ended.err.matches("\"age\"").count(), 1);
    }
}

#[test]
fn a_table_sets_the_degree_and_all_tables_are_swept() {
    let site = Site::new();
    let table = site.rows("run rs --rule 00+11 -p 1").remove(0);
    assert_eq!(
        (table.count("d"), table.text("rule")),
        (Some(4), Some("table:00+11"))
    );
    // The paper's Table 1.
    assert!((table.real("m").unwrap() - 0.248).abs() < 1e-3);
    site.ok("run search --rule table:00+11 -p 1 -n 30 --effort 0.01 --out sets");
    site.ok(&format!(
        "verify --rule 00+11 -p 1 -n 30 --set {}",
        only_set(&site, "sets")
    ));

    let rows = site.rows("run entropy -d 3 -p 0 --attractor any --rule all");
    assert_eq!(rows.len(), 256);
    // From the result files of SPOC-group/fixed_points_graph_CA.
    for (rule, entropy) in [("table:+++-", 0.5975354), ("table:+0-0", 0.2937914)] {
        let row = rows
            .iter()
            .find(|row| row.text("rule") == Some(rule))
            .unwrap();
        assert!(
            (row.real("entropy").unwrap() - entropy).abs() < 1e-5,
            "{row:?}"
        );
    }
    // Consensus lasts only where the last sign is + or 1.
    let rows = site.rows("run anneal -d 2 -n 10 -p 1 --steps 100 --rule all");
    assert_eq!(rows.len(), 32);
    assert!(
        rows.iter()
            .all(|row| row.text("rule").unwrap().ends_with(['+', '1']))
    );
}

/// Runs the page's blocks in order, and checks each comment such as `# cost 3, won 5`.
#[test]
fn the_manual_gives_the_answers_that_search_does() {
    let site = Site::new();
    let page = std::fs::read_to_string(in_repository("docs/questions.md")).unwrap();
    let blocks = page.split("```").skip(1).step_by(2);
    let mut lines = blocks.flat_map(|block| block.lines().skip(1));
    let mut answers = 0;
    while let Some(line) = lines.next() {
        if let Some(file) = line.strip_prefix("cat > ") {
            let body: Vec<_> = lines.by_ref().take_while(|&line| line != "END").collect();
            site.write(file.trim_end_matches(" <<END"), body.join("\n"));
            continue;
        }
        let line = line.strip_prefix("takeover ").unwrap();
        let Some((command, comment)) = line.split_once(" # ") else {
            site.ok(&line
                .split(" > ")
                .next()
                .unwrap()
                .replace("report", "report --db @db"));
            continue;
        };
        let row = site.rows(command).remove(0);
        let won = row
            .count("won")
            .filter(|&won| won != 9)
            .map(|won| format!(", won {won}"));
        assert_eq!(
            comment,
            format!("cost {}{}", row.get("cost"), won.unwrap_or_default()),
            "{command}"
        );
        answers += 1;
    }
    assert!(answers >= 10);
}
