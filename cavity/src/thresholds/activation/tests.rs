use super::*;
use crate::model::rule::Rule;
use crate::thresholds::regular::Regular;
use crate::thresholds::{entropy, rs};

fn contagion(degree: usize, threshold: usize, p: usize) -> Contagion {
    Contagion {
        degree,
        threshold,
        p,
    }
}

fn rule(threshold: usize) -> Rule {
    format!("threshold:{threshold}").parse().unwrap()
}

/// The values come from two other programs, over trajectories and over activation times.
#[test]
fn thresholds_are_those_of_independent_solvers() {
    for (d, k, p, lambda, m) in [
        (3, 2, 1, 3.701998, -0.1554972),
        (3, 2, 2, 5.687490, -0.3485160),
        (3, 2, 3, 8.646341, -0.4218146),
        (4, 2, 6, 7.165966, -0.7633509),
        (4, 2, 10, 7.631874, -0.8211703),
        (5, 3, 10, 9.896147, -0.6092047),
        (7, 4, 6, 7.262439, -0.5736385),
    ] {
        let found = contagion(d, k, p).zero_entropy(&()).unwrap();
        assert!(
            (found.m - m).abs() < 1e-6 && (found.lambda - lambda).abs() < 1e-5,
            "{found:?}"
        );
    }
}

#[test]
fn counts_are_those_over_trajectories() {
    for (d, k, p) in [
        (1, 1, 2),
        (2, 1, 3),
        (2, 2, 2),
        (3, 1, 3),
        (3, 3, 2),
        (3, 4, 1),
        (4, 2, 4),
        (9, 4, 2),
    ] {
        for lambda in [-8.0, -1.0, 0.0, 1.3, 9.0] {
            let settings = entropy::Settings {
                rule: rule(k),
                ..entropy::Settings::new(p, lambda)
            };
            let expected = entropy::over_trajectories(d, &settings, &()).unwrap()[0];
            let found = contagion(d, k, p)
                .counts(Parameter::Lambda(lambda), &())
                .unwrap()[0];
            let gap = (found.m - expected.m).abs() + (found.entropy - expected.entropy).abs();
            assert!(gap < 1e-8, "{d} {k} {p}: {found:?} {expected:?}");
            let is_near = |a: Option<f64>, b: Option<f64>| (a.unwrap() - b.unwrap()).abs() < 1e-4;
            assert!(
                is_near(found.stability, expected.stability)
                    && is_near(found.susceptibility, expected.susceptibility),
                "{d} {k} {p}: {found:?} {expected:?}"
            );
        }
    }
}

#[test]
fn every_way_to_make_a_state_last_gives_one_threshold() {
    let held = Regular {
        hold: true,
        ..Regular::new(Rule::default(), 5, 10)
    };
    let by_rule = |rule: &str| Regular::new(rule.parse().unwrap(), 5, 10);
    for regular in [
        held,
        by_rule("threshold:3"),
        by_rule("threshold:60%"),
        by_rule("+++111"),
    ] {
        rs::cost_on(&regular).unwrap();
        let found = rs::threshold_on(&regular, &()).unwrap();
        assert!((found.m + 0.6092047).abs() < 1e-6, "{regular:?}");
    }
    assert!(rs::cost(Rule::default(), 4, 10).is_err());
    assert!(rs::cost(rule(5), 4, 10).is_err());
    assert!(rs::cost(rule(2), 4, MAX_STEPS + 1).is_err());
}

#[test]
fn a_long_deadline_nears_the_counting_bound_from_above() {
    let thresholds = [12, 20, 100].map(|p| rs::threshold(rule(2), 3, p, &()).unwrap());
    assert!(thresholds[0].m > thresholds[1].m && thresholds[1].m > -0.5);
    assert_eq!(
        (thresholds[2].m, thresholds[2].lambda),
        (-0.5, f64::INFINITY)
    );

    let [short, long] = [30, 100].map(|p| rs::threshold(rule(3), 5, p, &()).unwrap().m);
    assert!(short > long && long > -2.0 / 3.0 && long < -0.66);
}

/// Random seeds take over a 4-regular graph under `threshold:2` once they are more than 1/9 of it.
#[test]
fn the_constraint_binds_only_below_the_percolation_threshold() {
    let count = |seeds: f64| {
        let lambda = Parameter::Lambda((1.0 - 2.0 * seeds).atanh());
        contagion(4, 2, 100).counts(lambda, &()).unwrap()[0]
    };
    assert!(count(0.12).shortfall() < NEARLY_ALL);
    assert!(count(0.105).shortfall() > NEARLY_ALL && count(0.105).m > -0.79);
}

#[test]
fn a_fixed_magnetisation_finds_the_solutions_that_no_field_makes_dominant() {
    let long = contagion(5, 3, 30);
    let at_m = |m: f64| long.counts(Parameter::M(m), &()).unwrap()[0];
    let threshold = long.zero_entropy(&()).unwrap();
    assert!(at_m(threshold.m).entropy.abs() < 1e-7);
    // Along a branch ds = λ·dm.
    for m in [-0.6, -0.5, -0.45, 0.3] {
        let slope = (at_m(m + 1e-5).entropy - at_m(m - 1e-5).entropy) / 2e-5;
        assert!((slope - at_m(m).lambda).abs() < 1e-3, "{m}: {slope}");
    }
}

/// The closed form shares no code with the equations of a deadline, whose thresholds near it as 1/p² or faster.
#[test]
fn no_deadline_is_the_limit_of_long_ones() {
    for (d, k) in [
        (3, 2),
        (4, 3),
        (4, 4),
        (5, 3),
        (5, 4),
        (6, 5),
        (7, 4),
        (9, 7),
        (12, 6),
    ] {
        let m = |p| contagion(d, k, p).zero_entropy(&()).unwrap().m;
        let (shorter, longer, endless) = (m(100), m(200), m(Regular::NO_DEADLINE));
        assert!(
            endless <= longer + 1e-9 && longer - endless <= shorter - longer + 1e-7,
            "{d} {k}: {shorter} {longer} {endless}"
        );
    }
}
