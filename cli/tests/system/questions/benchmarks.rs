//! The questions of other fields in one line: feedback sets and least-cost influence.

use super::only_set;
use crate::site::Site;

/// Two triangles that share the node c, and a tail that leads into them and one that leads out.
const CYCLES: &str = "in a\na b\nb c\nc a\nc d\nd e\ne c\ne out\n";

#[test]
fn feedback_sets_are_asked_in_one_line() {
    let site = Site::new();
    site.write("g.txt", CYCLES);
    for (out, flags) in ["--directed --rule threshold:all", "--rule threshold:all-1"]
        .iter()
        .enumerate()
    {
        let row = site
            .rows(&format!(
                "run search --graph g.txt {flags} -p inf --out {out}"
            ))
            .remove(0);
        assert_eq!(site.read(&only_set(&site, &out.to_string())), "c\n");
        assert_eq!(row.get("optimal"), true);
    }
    let row = site
        .rows("run search --graph g.txt --rule threshold:0 -p 1")
        .remove(0);
    assert_eq!((row.count("cost"), row.count("won")), (Some(0), Some(7)));
}

#[test]
fn nodes_without_senders_are_named_where_they_must_be_seeds() {
    let site = Site::new();
    site.write("g.txt", CYCLES);
    let [share, all] = ["100%", "all"].map(|k| {
        site.run(&format!(
            "run search --graph g.txt --directed --rule threshold:{k} -p inf"
        ))
        .err
    });
    assert!(
        share.contains("no senders: \"in\"; under threshold:all"),
        "{share}"
    );
    assert!(!all.contains("no senders"), "{all}");
}

#[test]
fn incentives_are_bought_written_and_read_again() {
    let site = Site::new();
    site.write("g.txt", "a b\nb c\n");
    site.write(
        "offers.csv",
        "node,boost,cost\nb,1,0.25\nc,0.5,0.1\nc,1,0.5\n",
    );
    let question = "--graph g.txt --rule threshold:2 -p inf --incentives offers.csv";
    let row = site
        .rows(&format!("run search {question} --out sets"))
        .remove(0);
    assert_eq!(
        (row.real("cost"), row.count("positives_best")),
        (Some(1.75), Some(1))
    );
    let set = only_set(&site, "sets");
    assert_eq!(site.read(&set), "node,boost\na,\nb,1\nc,1\n");
    let again = site
        .rows(&format!("run search {question} --start-from {set}"))
        .remove(0);
    assert_eq!(
        (again.real("cost"), again.text("method")),
        (Some(1.75), Some("start"))
    );

    site.write("twice.csv", "node,boost\na,\nb,1\nc,1\nc,0.5\n");
    site.write("other.csv", "node,boost\na,7\n");
    for (line, code, cause) in [
        (
            format!("verify {question} --set {set}"),
            0,
            "at a cost of 1.75",
        ),
        (
            format!("verify {question} --set twice.csv"),
            1,
            "two incentives for the node \"c\"",
        ),
        (
            format!("verify {question} --set other.csv"),
            2,
            "no such row",
        ),
        (
            format!("verify --graph g.txt -p 2 --set {set}"),
            2,
            "--incentives",
        ),
        (
            format!("run search {question} --compliance 0.5"),
            2,
            "--incentives cannot go with",
        ),
        (
            "run hpr --graph g.txt -p 1 --incentives offers.csv".into(),
            2,
            "use search",
        ),
        (
            "run simulate --graph g.txt --incentives offers.csv".into(),
            2,
            "--incentives",
        ),
        (
            "run search -d 3 -p 1 --incentives offers.csv".into(),
            2,
            "goes with --graph",
        ),
    ] {
        let ended = site.run(&line);
        assert!(
            ended.code == Some(code) && ended.err.contains(cause),
            "{line}: {}",
            ended.err
        );
    }
}

#[test]
fn a_budget_and_a_cover_have_bounds() {
    let site = Site::new();
    let question = "run search -d 4 -n 600 --rule threshold:3 -p inf --effort 0.01";
    let budget = site.rows(&format!("{question} --budget 40")).remove(0);
    assert!(
        budget.real("won") <= budget.real("upper_bound")
            && budget.real("upper_bound") < Some(200.0),
        "{budget:?}"
    );
    let cover = site.rows(&format!("{question} --cover 80%")).remove(0);
    assert!(cover.real("lower_bound") > Some(100.0), "{cover:?}");
}
