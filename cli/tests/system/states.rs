//! More than two states, the ground state, and the choice of vector instructions, from the command line.

use crate::site::Site;

on_both!(more_states_go_from_flag_to_file_and_stay_out_of_the_papers_tables);

fn more_states_go_from_flag_to_file_and_stay_out_of_the_papers_tables(site: Site) {
    let rs = site.rows("run rs -d 3 -p 1 --states 2..4");
    for (row, m) in rs.iter().zip([0.3685156, 0.0294023, -0.1714900]) {
        assert!((row.real("m").unwrap() - m).abs() < 1e-6, "{row:?}");
    }
    let point = &site.rows("run entropy -d 3 -p 1 --states 3 --lambda 4.932692")[0];
    assert!(point.real("entropy").unwrap().abs() < 1e-6, "{point:?}");

    for solver in ["search --effort 0.02", "hpr --iterations 500"] {
        let graph = "-d 3 -n 300 --seed 1 -p 1";
        let row = &site.rows(&format!(
            "run {solver} {graph} --states 3 --jobs --out sets"
        ))[0];
        assert!(row.real("m").unwrap() < 0.12, "{row:?}");
        let file = "sets/d3-n300-seed1-states3-p1.txt";
        let steps = site.rows(&format!("verify {graph} --states 3 --set {file}"));
        assert_eq!(steps[0].count("positives"), row.count("positives"));
        // With its two opponents united, the same set loses.
        site.write("united.txt", site.read(file).replace(",2", ",1"));
        let united = site.run(&format!("verify {graph} --states 3 --set united.txt"));
        assert!(
            united.code == Some(1) && united.err.contains("no consensus"),
            "{}",
            united.err
        );
    }

    assert_eq!(
        site.count("SELECT COUNT(*) FROM rs_jobs WHERE states > 2"),
        2
    );
    assert_eq!(site.count("SELECT COUNT(*) FROM rs_table"), 1);
    assert_eq!(site.count("SELECT COUNT(*) FROM algorithms_table"), 0);
    let table = site.rows("table algorithms --db @db");
    assert!(
        table
            .iter()
            .all(|row| row.get("m_search").is_null() && row.get("m_hpr").is_null())
    );
    site.ok("report --db @db -o report.html");
}

#[test]
fn what_is_defined_for_two_states_is_refused_by_name() {
    let site = Site::new();
    for (study, name) in [
        ("search -d 3 -p inf", "-p inf"),
        ("search -d 3 -p 1 --budget 5", "--budget"),
        ("hpr -d 3 -p 1 --rule threshold:2", "--rule"),
        ("rs -d 3 -p 1 --hold", "--hold"),
        ("entropy -d 3 -p 1 --attractor any", "--attractor"),
    ] {
        let ended = site.run(&format!("run {study} --states 3"));
        let is_named = ended.err.contains(name) && ended.err.contains("--states");
        assert!(ended.code == Some(2) && is_named, "{study}: {}", ended.err);
    }
}

#[test]
fn rsb_gives_the_ground_state_of_vertex_covers() {
    let site = Site::new();
    let row = &site.rows("run rsb -d 3 -p 1 --rule threshold:3 --members 3000 --sweeps 160")[0];
    let (m, error) = (row.real("m_min").unwrap(), row.real("m_min_err").unwrap());
    assert!((m - 0.098281).abs() < 1e-6 && error == 0.0, "{row:?}");
    let joined = "SELECT COUNT(*) FROM rsb_jobs JOIN survey_jobs USING (m_min, m_min_err)";
    assert_eq!(site.count(joined), 1);
}

#[test]
fn instructions_that_cannot_be_served_are_refused_before_anything_is_queued() {
    let site = Site::new();
    let mut command = site.command("run hpr -d 3 -p 1 -n 10");
    let output = command.env("TAKEOVER_SIMD", "avx-2").output().unwrap();
    let error = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && error.contains("portable"),
        "{error}"
    );
}
