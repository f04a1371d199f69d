//! The solutions under rules that have several, against damped iteration from random starts in another program, and
//! against the laws that every count obeys.

use proptest::{prelude::*, test_runner::RngSeed};
use takeover_cavity::entropy::{self, Attractor, Point, Settings};
use takeover_cavity::{Error, Regular, Rule, rs, sample, survey};

/// Stands for the cycle length of consensus.
const CONSENSUS: usize = 0;

fn settings(rule: &str, (p, c): (usize, usize), lambda: f64) -> Settings {
    let mut settings = Settings::new(p, lambda);
    settings.rule = rule.parse().unwrap();
    if c != CONSENSUS {
        (settings.c, settings.attractor) = (c, Attractor::Any);
    }
    settings
}

fn dominant(table: &str, path: (usize, usize), lambda: f64) -> Result<Point, Error> {
    entropy::on_ensemble(table.len() - 1, &settings(table, path, lambda), &())
}

fn least_m(table: &str, p: usize) -> f64 {
    rs::threshold(table.parse().unwrap(), table.len() - 1, p, &())
        .unwrap()
        .m
}

#[test]
fn the_dominant_solution_is_that_of_many_starts() {
    for (table, path, lambda, free_entropy) in [
        ("0010", (1, 1), 0.0, 0.366210),
        ("0010", (0, 2), 0.0, 0.240721),
        ("0011", (1, 1), 1.0, 1.097590),
        ("001+", (2, CONSENSUS), 1.0, -0.075490),
        ("00-1", (0, 2), 0.0, 0.339589),
        ("1+-+", (1, 1), 0.0, 0.138274),
    ] {
        let found = dominant(table, path, lambda).unwrap();
        assert!(
            (found.free_entropy - free_entropy).abs() < 2e-6,
            "{table}: {found:?}"
        );
    }
    assert!((dominant("001+1", (1, CONSENSUS), 0.0).unwrap().entropy - 0.3585).abs() < 1e-4);
}

#[test]
fn under_majority_consensus_beats_the_mixed_attractors_and_both_are_listed() {
    let at = |lambda| entropy::branches(5, &settings("majority", (1, 1), lambda), &()).unwrap();
    let ends = Vec::from_iter(
        at(0.0)
            .iter()
            .map(|found| (found.m_attractor.round(), (1e4 * found.entropy).round())),
    );
    assert_eq!(ends[..3], [(1.0, 4265.0), (-1.0, 4265.0), (0.0, 3962.0)]);
    assert!((at(0.02)[0].m + 0.583).abs() < 1e-3);
}

#[test]
fn the_least_m_is_over_all_branches_and_may_be_an_end() {
    // The other program's values come from a grid of λ, and lie a little above.
    for (table, p, m) in [
        ("01+1", 1, -0.2776),
        ("01+1", 2, -0.6198),
        ("0+-1", 2, -0.1228),
        ("0-+1", 2, -0.3632),
    ] {
        assert!(
            (m - 0.02..m + 1e-4).contains(&least_m(table, p)),
            "{table} {p}"
        );
    }
    // Under 0101 consensus is a system of linear equations, whose few solutions have m = 0.
    for (table, m) in [("000+", 1.0), ("00-1", 1.0), ("1001", -1.0), ("0101", 0.0)] {
        assert!((least_m(table, 1) - m).abs() < 1e-9, "{table}");
    }
}

#[test]
fn high_degrees_go_on_as_the_inverse_root() {
    let scaled =
        |d: usize| rs::threshold(Rule::default(), d, 1, &()).unwrap().m * (d as f64).sqrt();
    assert!((scaled(601) - scaled(249)).abs() < 0.002);
}

#[test]
fn a_fixed_magnetisation_gives_back_its_field() {
    for (rule, d, path, lambda) in [
        ("majority", 4, (2, CONSENSUS), 3.0),
        ("01+1", 3, (1, CONSENSUS), 0.7),
        ("majority", 4, (1, 1), -0.4),
    ] {
        let mut settings = settings(rule, path, lambda);
        let free = entropy::on_ensemble(d, &settings, &()).unwrap();
        settings.magnetisation = Some(free.m);
        let held = entropy::on_ensemble(d, &settings, &()).unwrap();
        assert!(
            (held.lambda - lambda).abs() < 1e-6 && (held.entropy - free.entropy).abs() < 1e-8,
            "{held:?}"
        );
    }
}

#[test]
fn the_other_thresholds_of_a_rule_that_is_not_monotone_lie_above_its_least_m() {
    let mut small = survey::Settings::default();
    (small.members, small.sweeps) = (5000, 160);
    let ground = survey::ground_state(&Regular::new("01+1".parse().unwrap(), 3, 1), &small, &())
        .unwrap()
        .best;
    // `hpr` finds sets at −0.20.
    assert!((least_m("01+1", 1)..-0.2).contains(&ground.m), "{ground:?}");
    // At an odd degree no tie arises, so this is the majority rule, sought among all branches.
    let found = sample::threshold("majority-change".parse().unwrap(), 5, 1, &()).unwrap();
    assert!((found.m - 0.4448).abs() < 1e-4, "{found:?}");
}

/// The table under which +1 and −1 have changed places.
fn mirrored(table: &str) -> String {
    let swap = |symbol| match symbol {
        '0' => '1',
        '1' => '0',
        own => own,
    };
    table.chars().rev().map(swap).collect()
}

fn obeys_the_laws(table: &str, lambdas: [f64; 3]) {
    let at_least =
        |more: f64, less: f64| assert!(more >= less - 1e-7, "{table} {lambdas:?}: {more} < {less}");
    let lasts = table.ends_with(['1', '+']);
    let paths = [(0, 1), (0, 2), (1, 1), (1, CONSENSUS), (2, CONSENSUS)];
    let free_entropy = |path: (usize, usize)| {
        let found = lambdas.map(|lambda| dominant(table, path, lambda).ok());
        for point in found.iter().flatten() {
            assert!(
                point.m.abs() <= 1.0 && point.entropy <= 2f64.ln() + 1e-9,
                "{table}: {point:?}"
            );
        }
        let values = found.map(|point| point.map_or(f64::NEG_INFINITY, |point| point.free_entropy));
        // Φ is convex, so it lies above the tangent that each solution gives.
        for (value, lambda) in values.iter().zip(lambdas) {
            found
                .iter()
                .flatten()
                .for_each(|other| at_least(*value, other.entropy - lambda * other.m));
        }
        values
    };
    let [fixed, cycles, later, consensus, slower] = paths.map(free_entropy);
    for (at, lambda) in lambdas.into_iter().enumerate() {
        at_least(cycles[at], fixed[at]);
        at_least(later[at], fixed[at].max(consensus[at]));
        at_least(slower[at], consensus[at]);
        if lasts {
            at_least(consensus[at].min(fixed[at]), -lambda);
        }
    }
    let mirror = dominant(&mirrored(table), (1, 1), -lambdas[0])
        .map_or(f64::NEG_INFINITY, |point| point.free_entropy);
    at_least(mirror, later[0]);
    at_least(later[0], mirror);
    if lasts {
        let least = [1, 2].map(|p| least_m(table, p));
        at_least(least[0], least[1]);
        let found = lambdas.map(|lambda| dominant(table, (1, CONSENSUS), lambda).unwrap());
        found
            .iter()
            .filter(|point| point.entropy >= 0.0)
            .for_each(|point| at_least(point.m, least[0]));
    }
}

#[test]
fn every_table_of_degree_three_obeys_the_laws() {
    for rule in Rule::tables(3) {
        obeys_the_laws(
            rule.to_string().trim_start_matches("table:"),
            [0.6, 0.0, -2.0],
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn tables_of_higher_degrees_obey_the_laws(symbols in proptest::collection::vec(0..4usize, 5..8), near in -1.0..1.0, far in -8.0..8.0) {
        let table = String::from_iter(symbols.iter().map(|&symbol| ['0', '1', '+', '-'][symbol]));
        obeys_the_laws(&table, [near, 0.0, far]);
    }
}
