//! The population of messages under a law of degrees, against methods that have none.

use takeover_cavity::entropy::{self, Attractor, Settings};
use takeover_cavity::{Rule, rs};
use takeover_graph::{DegreeLaw, random_graph};

fn law(text: &str) -> DegreeLaw {
    text.parse().unwrap()
}

#[test]
fn a_law_that_is_all_but_regular_has_the_regular_threshold() {
    let regular = rs::threshold(Rule::default(), 4, 1, &()).unwrap();
    let found = entropy::threshold_on_law(&law("3=0.0001/4=0.9999"), &Settings::new(1, 0.0), &());
    let found = found.unwrap();
    assert!((found.m - regular.m).abs() < 1e-3, "{found:?} {regular:?}");
    assert!(
        (found.lambda.unwrap() / regular.lambda - 1.0).abs() < 0.1,
        "{found:?} {regular:?}"
    );
}

/// The optima of integer programs on Erdős–Rényi graphs of 30,000 and 60,000 nodes.
#[test]
fn sparse_poisson_graphs_have_the_threshold_of_integer_programming() {
    for (text, p, m) in [
        ("poisson:1", 1, 0.6076),
        ("poisson:2", 1, 0.3194),
        ("poisson:1", 2, 0.5887),
    ] {
        let found = entropy::threshold_on_law(&law(text), &Settings::new(p, 0.0), &()).unwrap();
        assert!(
            (found.m - m).abs() < 0.005 && found.m_err < 0.001,
            "{text}: {found:?}"
        );
        assert_eq!(found.lambda, None);
    }
}

#[test]
fn the_count_is_that_of_belief_propagation_on_a_large_sample() {
    let mut cycles = Settings::new(0, 0.3);
    (cycles.attractor, cycles.c) = (Attractor::Any, 2);
    for (text, settings) in [
        ("poisson:2", Settings::new(1, 0.5)),
        ("1=0.6/3=0.4", cycles),
    ] {
        let found = entropy::on_law(&law(text), &settings, &()).unwrap().point;
        let graph = random_graph(&law(text), 6000, 1).unwrap();
        let sample = entropy::on_graph(&graph, &settings, &()).unwrap();
        let columns = |point: entropy::Point| {
            [
                point.m,
                point.entropy,
                point.m_attractor,
                point.energy,
                point.flipping,
            ]
        };
        let gaps = columns(found)
            .into_iter()
            .zip(columns(sample))
            .map(|(a, b)| (a - b).abs());
        assert!(
            gaps.fold(0.0, f64::max) < 0.012,
            "{text}: {found:?} {sample:?}"
        );
    }
}

#[test]
fn at_a_long_deadline_a_law_that_is_all_but_regular_has_the_regular_threshold() {
    let mut settings = Settings::new(9, 0.0);
    settings.rule = "threshold:2".parse().unwrap();
    let regular = rs::threshold(settings.rule, 4, 9, &()).unwrap();
    let found = entropy::threshold_on_law(&law("3=0.0001/4=0.9999"), &settings, &()).unwrap();
    assert!((found.m - regular.m).abs() < 2e-3, "{found:?} {regular:?}");
}

#[test]
fn at_a_long_deadline_and_a_fixed_magnetisation_the_count_is_that_on_a_large_sample() {
    let mut settings = Settings::new(10, 1.0);
    settings.rule = "threshold:50%".parse().unwrap();
    let sample = entropy::on_graph(
        &random_graph(&law("poisson:3"), 4000, 1).unwrap(),
        &settings,
        &(),
    )
    .unwrap();
    settings.magnetisation = Some(sample.m);
    let found = entropy::on_law(&law("poisson:3"), &settings, &())
        .unwrap()
        .point;
    assert!(
        (found.lambda - 1.0).abs() < 0.1 && (found.entropy - sample.entropy).abs() < 0.012,
        "{found:?} {sample:?}"
    );
}
