//! The cavity method beyond the paper's rule, and the typical dynamics beside it.

use takeover_shared::Row;

use crate::site::Site;

on_both!(a_simulation_from_a_set_goes_through_a_cluster_and_is_what_verify_replays);

fn reals(rows: &[Row], column: &str) -> Vec<f64> {
    rows.iter().map(|row| row.real(column).unwrap()).collect()
}

#[test]
fn every_table_has_a_threshold_and_the_branches_are_listed_from_the_dominant_one() {
    let site = Site::new();
    let rows = site.rows("run rs -d 3 -p 1 --rule all");
    assert_eq!(rows.len(), 128);
    assert!(reals(&rows, "m").iter().all(|m| m.abs() <= 1.0));

    let study = "run entropy -d 5 -p 1 --attractor any --lambda 0.02";
    let (dominant, branches) = (
        site.rows(study).remove(0),
        site.rows(&format!("{study} --rows branches")),
    );
    assert_eq!(reals(&branches, "branch")[..3], [1.0, 2.0, 3.0]);
    assert!(reals(&branches, "free_entropy").is_sorted_by(|a, b| a >= b));
    for column in [
        "m",
        "entropy",
        "m_attractor",
        "energy",
        "flipping",
        "stability",
    ] {
        assert_eq!(
            branches[0].real(column).unwrap(),
            dominant.real(column).unwrap()
        );
    }
}

#[test]
fn a_fixed_magnetisation_takes_the_place_of_lambda_and_no_line_joins_two_branches() {
    let site = Site::new();
    let rows = site.rows("run entropy -d 5 -p 1 --attractor any --magnetisation -0.9..0.9:0.1");
    for (m, asked) in reals(&rows, "m")
        .into_iter()
        .zip(reals(&rows, "magnetisation"))
    {
        assert!((m - asked).abs() < 1e-8);
    }
    let refused = site.run("run entropy -d 4 -p 1 --magnetisation 0.5 --lambda 1");
    assert!(
        refused.code == Some(2)
            && refused
                .err
                .contains("--magnetisation takes the place of --lambda")
    );
    // No start with so few +1 nodes ends in consensus.
    let none = site
        .rows("run entropy -d 4 -p 1 --magnetisation -0.9")
        .remove(0);
    assert!(none.real("entropy").is_none() && none.text("note").is_some());

    // Consensus at −1, the mixed attractors and consensus at +1 are dominant in turn. The mixed ones fold between
    // |m| = 0.2 and 0.3, where a line ends too. The first line is the legend's.
    site.ok("report -o page.html --figures figures --db @db");
    let svg = site.read("figures/entropy-any-c1-d5.svg");
    let lines = svg
        .split("<path")
        .filter(|path| path.contains("stroke-width=\"1.8\""));
    let points =
        Vec::from_iter(lines.map(|line| 1 + line.split('>').next().unwrap().matches('L').count()));
    assert_eq!(points, [2, 5, 2, 5, 2, 5], "{svg}");
}

#[test]
fn no_deadline_is_served_where_a_state_lasts_and_refused_elsewhere() {
    let site = Site::new();
    // Guggiola and Semerjian's share of seeds for this case is 0.378465.
    let ground = site
        .rows("run survey -d 5 -p inf --rule threshold:4")
        .remove(0);
    assert!((ground.real("m_min").unwrap() + 0.24307).abs() < 1e-5);
    let rows = site.rows("run rs -d 5 -p 20,inf --hold");
    assert!(rows[1].get("p").is_null() && rows[1].real("m") < rows[0].real("m"));
    for (study, cause) in [
        ("rs -d 5 -p inf", "--hold"),
        ("survey -d 5 -p inf", "--hold"),
        ("rs --degrees poisson:3 -p inf --hold", "needs a deadline"),
    ] {
        let refused = site.run(&format!("run {study}"));
        assert!(
            refused.code == Some(2) && refused.err.contains(cause),
            "{}",
            refused.err
        );
    }
}

#[test]
fn each_node_has_its_marginal_under_its_own_name() {
    let site = Site::new();
    site.write("path.csv", "from,to\nAnn,=Bob\n=Bob,Cem\n");
    // All turn in one step from the middle node with any ends, or from both ends: five sets.
    let rows = site.rows("run entropy --graph path.csv -p 1 --rule threshold:1 --rows nodes");
    let marginal = |name: &str| {
        rows.iter()
            .find(|row| row.text("node") == Some(name))
            .unwrap()
            .real("marginal")
            .unwrap()
    };
    assert!((marginal("=Bob") - 0.8).abs() < 1e-12 && (marginal("Cem") - 0.6).abs() < 1e-12);
}

#[test]
fn consensus_sets_in_at_the_sampling_threshold_and_the_report_draws_both() {
    let site = Site::new();
    let threshold = site.rows("run sample -d 4 -p 3")[0].real("m").unwrap();
    let (below, above) = (threshold - 0.08, threshold + 0.08);
    let study =
        format!("run simulate -d 4 -n 20000 --magnetisation {below:.2},{above:.2} --seed 1..4");
    let rows = site.rows(&study);
    // Below it a share of the nodes holds out. Above it at most a few short cycles do, on some graphs.
    let (won, ends) = (reals(&rows, "consensus"), reals(&rows, "m_end"));
    assert!(won[0] == 0.0 && ends[0] < 0.97, "{rows:?}");
    assert!(won[1] >= 0.5 && ends[1] > 0.999, "{rows:?}");
    assert_eq!(
        (rows[1].count("runs"), rows[1].count("period")),
        (Some(4), Some(1))
    );

    site.ok("report -o page.html --figures figures --db @db");
    assert!(
        site.read("figures/consensus-d4.csv")
            .contains(&format!("{threshold},1"))
    );
    assert!(
        site.read("page.html")
            .contains("takeover run simulate -d 4 -p inf -n 20000 --seed 1..4 --magnetisation")
    );
}

fn a_simulation_from_a_set_goes_through_a_cluster_and_is_what_verify_replays(site: Site) {
    let _coordinator = site.serve("");
    let _worker = site.worker("");
    site.write(
        "arcs.csv",
        "from,to,weight\na,b,2\nb,c,1\nc,a,1\nd,c,0.5\nc,d,1\n",
    );
    site.write("chosen.txt", "a\n");
    let question =
        "--graph arcs.csv --directed --weights --rule reversible:50% -p 7 --set chosen.txt";
    let trace = site.rows(&format!("submit simulate {question} --wait --rows trace"));
    let replayed: Vec<Row> =
        serde_json::from_str(&site.run(&format!("verify {question} --format json")).out).unwrap();
    assert_eq!(reals(&trace, "m"), reals(&replayed, "m"));

    site.write("study.toml", "kind = 'simulate'\ngraph = 'arcs.csv'\ndirected = true\nweights = true\nrule = 'reversible:50%'\nset = 'chosen.txt'\n");
    let row = site.rows("submit study.toml --wait --jobs").remove(0);
    assert_eq!(
        (row.text("set"), row.count("period"), row.get("consensus")),
        (Some("chosen.txt"), Some(3), &false.into())
    );
    assert_eq!(
        site.count(
            "SELECT COUNT(*) FROM simulate_jobs WHERE \"set\" = 'chosen.txt' AND NOT consensus"
        ),
        2
    );
    site.assert_sound();
}

#[test]
fn a_simulation_refuses_by_name_what_it_cannot_run() {
    let site = Site::new();
    site.write("chosen.txt", "0\n");
    for (flags, cause) in [
        ("--noise 0.1", "finite -p"),
        ("--activity 0", "--activity"),
        ("--magnetisation 1.5", "--magnetisation"),
        (
            "--magnetisation 0.5 --set chosen.txt",
            "--set takes the place",
        ),
        ("--start-from chosen.txt", "--start-from"),
        ("--rule threshold:uniform:20%:60%", "law"),
        ("-n 7", "even"),
    ] {
        let refused = site.run(&format!("run simulate -d 3 {flags}"));
        assert!(
            refused.code == Some(2) && refused.err.contains(cause),
            "{flags}: {}",
            refused.err
        );
    }
}
