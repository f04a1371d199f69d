//! Our answers before two independent programs: HiGHS, and NDlib's simulator.

use std::process::Command;

use takeover_testbed::skip;

use super::{VARIANTS, only_set, village};
use crate::site::{Ended, Site, has, in_repository};

/// Python on a script of this folder. `None`, after saying that the test is skipped, if it lacks the `package`.
fn python(site: &Site, package: &str, script: &str) -> Option<Command> {
    let mut probe = site.program("python3");
    probe.args(["-c", &format!("import {package}")]);
    if !has("python3") || Ended::of(&mut probe).code != Some(0) {
        skip(&format!("Python with {package}"));
        return None;
    }
    let mut command = site.program("python3");
    command.arg(in_repository(&format!(
        "cli/tests/system/questions/{script}"
    )));
    Some(command)
}

#[test]
fn highs_finds_in_the_integer_program_the_optimum_that_search_finds() {
    let site = Site::new();
    let Some(mut highs) = python(&site, "highspy", "highs.py") else {
        return;
    };
    village(&site, 14);
    let questions = VARIANTS.iter().filter(|flags| !flags.contains("-p inf"));
    let questions: Vec<_> = questions
        .map(|flags| format!("--graph ties.csv {flags}"))
        .collect();
    for (index, question) in questions.iter().enumerate() {
        site.write(
            &format!("{index}.lp"),
            site.ok(&format!("model {question} --format lp")),
        );
        highs.arg(format!("{index}.lp"));
    }
    let solved = Ended::of(&mut highs).rows();
    assert_eq!(solved.len(), questions.len());
    for (question, solved) in questions.iter().zip(solved) {
        let optimum = solved.real("optimum").unwrap();
        let objective = if question.contains("--budget") {
            "won"
        } else {
            "cost"
        };
        site.write("set.txt", solved.text("set").unwrap());
        let replayed = site
            .rows(&format!("verify {question} --set set.txt"))
            .pop()
            .unwrap();
        let found = site
            .rows(&format!("run search {question} --effort 0.3"))
            .remove(0);
        for row in [&replayed, &found] {
            assert!(
                (row.real(objective).unwrap() - optimum).abs() < 1e-6,
                "{question}: {optimum}, {row:?}"
            );
        }
        assert!(
            found.real("lower_bound") <= found.real("cost"),
            "{question}"
        );
    }
}

/// Asserts that HiGHS, `verify` and `search` agree on the `objective` of each question, with no warning from `model`.
fn assert_same_optimum(site: &Site, objective: &str, questions: &[String]) {
    let Some(mut highs) = python(site, "highspy", "highs.py") else {
        return;
    };
    for (index, question) in questions.iter().enumerate() {
        let ended = site.run(&format!("model {question}"));
        assert!(!ended.err.contains("warning"), "{question}: {}", ended.err);
        site.write(&format!("{index}.lp"), ended.success());
        highs.arg(format!("{index}.lp"));
    }
    let solved = Ended::of(&mut highs).rows();
    assert_eq!(solved.len(), questions.len());
    for (question, solved) in questions.iter().zip(solved) {
        site.write("set.txt", solved.text("set").unwrap());
        let replayed = site.rows(&format!("verify {question} --set set.txt")).pop();
        let found = site
            .rows(&format!("run search {question} --effort 0.1"))
            .pop();
        for row in [replayed.unwrap(), found.unwrap()] {
            let gap = row.real(objective).unwrap() - solved.real("optimum").unwrap();
            assert!(gap.abs() < 1e-6, "{question}: {solved:?}, {row:?}");
        }
    }
}

#[test]
fn the_integer_program_keeps_ties_between_weights_of_many_digits() {
    let site = Site::new();
    let weights: [fn(usize) -> f64; 4] = [
        |_| 1.0 / 3.0,
        |_| 0.333_333,
        |edge| (1 + edge % 2) as f64 / [3.0, 6.0, 7.0][edge % 3],
        |edge| (2.0 + (edge % 5) as f64).sqrt(),
    ];
    let third = 1.0 / 3.0;
    site.write(
        "square.txt",
        format!("0 1 {third}\n0 3 {third}\n1 2 {third}\n2 3 {third}\n"),
    );
    let mut questions = vec!["--graph square.txt --weights -p 1".to_owned()];
    for (index, weight) in weights.iter().enumerate() {
        let edge = |edge: usize| {
            let (from, stride) = (edge / 2, 1 + 2 * (edge % 2));
            format!("{from} {} {}\n", (from + stride) % 9, weight(edge))
        };
        site.write(
            &format!("{index}.txt"),
            String::from_iter((0..18).map(edge)),
        );
        for flags in ["-p 1", "-p 2 --hold", "-p 2 --rule threshold:50%"] {
            questions.push(format!("--graph {index}.txt --weights {flags}"));
        }
    }
    assert_same_optimum(&site, "cost", &questions);
    assert_eq!(
        site.rows(&format!("run search {}", questions[0]))[0].real("cost"),
        Some(3.0)
    );
}

#[test]
fn the_integer_program_keeps_a_budget_that_is_missed_in_the_last_digit() {
    let site = Site::new();
    site.write("pairs.txt", "a b\nc d\ne f\n");
    site.write(
        "costs.csv",
        "node,cost\na,0.33333333334\nc,0.33333333334\ne,0.33333333334\n",
    );
    let question = "--graph pairs.txt --nodes costs.csv --rule threshold:1 -p 1 --budget 1";
    assert_same_optimum(&site, "won", &[question.into()]);
}

#[test]
fn model_warns_of_weights_that_have_no_small_equivalent() {
    let site = Site::new();
    let edge = |leaf: u32| format!("hub v{leaf} {}\n", f64::from(leaf).ln().sqrt());
    site.write("star.txt", String::from_iter((2..42).map(edge)));
    let ended = site.run("model --graph star.txt --weights -p 1");
    assert!(
        ended
            .err
            .contains("too many digits for a solver in 1 row, first in rule0_1"),
        "{}",
        ended.err
    );
    assert!(ended.success().ends_with("End\n"));
}

#[test]
fn ndlib_replays_a_set_step_for_step_as_verify_does() {
    let site = Site::new();
    village(&site, 60);
    for (flag, kind) in [("", "undirected"), ("--directed", "directed")] {
        let Some(mut ndlib) = python(&site, "ndlib", "ndlib_replay.py") else {
            return;
        };
        let question =
            format!("--graph ties.csv --nodes shares.csv --rule threshold:1 -p 4 {flag}");
        site.ok(&format!("run search {question} --effort 0.02 --out {kind}"));
        let set = only_set(&site, kind);
        let counts = |rows: Vec<takeover_shared::Row>| {
            Vec::from_iter(rows.iter().flat_map(|row| row.count("positives")))
        };
        let ours = counts(site.rows(&format!("verify {question} --set {set}")));
        let theirs =
            counts(Ended::of(ndlib.args(["ties.csv", "shares.csv", &set, "4", kind])).rows());
        assert_eq!(ours, theirs);
        assert!(theirs[0] < 30 && theirs[4] == 60, "{theirs:?}");
    }
}
