//! Laws of degrees in the place of `-d`.

use crate::site::Site;

#[test]
fn a_set_found_under_a_law_is_replayed_on_the_same_graph_and_enters_no_table() {
    let site = Site::new();
    let rows = site.rows("run search --degrees poisson:1..2 -n 60 -p 1 --out sets");
    let laws: Vec<_> = rows.iter().map(|row| row.text("degrees")).collect();
    assert_eq!(laws, [Some("poisson:1"), Some("poisson:2")]);
    assert!(rows[0].real("m") > rows[1].real("m"), "{rows:?}");
    site.ok("verify --degrees poisson:2 -n 60 -p 1 --set sets/poisson_2-n60-seed1-p1.txt");
    site.ok("run hpr --degrees 3=0.5/4=0.5 -n 40 -p 1 --iterations 50");
    site.ok("run anneal --degrees power:2:1:5 -n 40 -p 1 --steps 1000");
    assert_eq!(site.count("SELECT COUNT(degrees) FROM search_jobs"), 2);
    assert_eq!(site.count("SELECT COUNT(*) FROM algorithms_table"), 0);
    let typical =
        site.rows("run simulate --degrees 3=0.5/4=0.5 -n 40 -p 1 --magnetisation 0 --jobs");
    assert!(typical[0].count("edges") == Some(70) && !typical[0].has("edges_asked"));
    assert_eq!(
        site.count("SELECT hpr_jobs.edges + simulate_jobs.edges FROM hpr_jobs, simulate_jobs"),
        140
    );
    assert_eq!(
        site.ok("graph --degrees 4=1 -n 20"),
        site.ok("graph -d 4 -n 20")
    );
}

#[test]
fn a_law_has_a_threshold_with_an_error() {
    let site = Site::new();
    let rows = site.rows("run rs --degrees 1=1,4=1 -p 1");
    // Where all nodes are in pairs, each needs its partner.
    assert!((rows[0].real("m").unwrap() - 1.0).abs() < 1e-9, "{rows:?}");
    assert_eq!(site.count("SELECT COUNT(m_err) FROM rs_jobs"), 2);
    assert_eq!(site.count("SELECT COUNT(*) FROM rs_table"), 0);
    assert_eq!(
        rows[1].real("m"),
        site.rows("run rs -d 4 -p 1")[0].real("m")
    );
    let count = site.rows("run entropy --degrees 0=0.5/1=0.5 -p 1");
    assert!(
        count[0].has("m_err") && count[0].real("entropy").unwrap().abs() < 1e-9,
        "{count:?}"
    );
    site.ok("report --db @db");
}

#[test]
fn a_law_that_cannot_be_served_is_refused_by_name() {
    let site = Site::new();
    let cases = [
        ("rs -d 3 --degrees 4=1 -p 1", "takes the place of -d"),
        ("sample --degrees 4=1 -p 1", "give -d, not --degrees"),
        ("entropy -d 4 -p 1 -c 0", "from 1 to 6"),
        ("rs --degrees poisson -p 1", "no law of degrees"),
        ("hpr --degrees 3=0.5/5=0.5 -n 11 -p 1", "try -n 10"),
    ];
    for (study, cause) in cases {
        let ended = site.run(&format!("run {study}"));
        assert!(
            ended.code == Some(2) && ended.err.contains(cause),
            "{ended:?}"
        );
    }
}
