//! Messages over activation times, and the plans of both kinds of messages.

use takeover_graph::random_regular;

use super::activation_times::{ActivationTimes, horizon};
use crate::model::compiled::Model;
use crate::model::question::{Node, Question};
use crate::model::rule::Rule;
use crate::solvers::allowance::Meter;
use crate::solvers::reinforcement::times;
use crate::solvers::search::passing::Passing;
use crate::solvers::search::{Method, Outline, Settings};

fn outline(rule: Rule, deadline: Option<usize>, degree_counts: &[(usize, usize)]) -> Outline {
    Outline::plain(rule, deadline, degree_counts, &Settings::new(1.0).into())
}

fn rule(text: &str) -> Rule {
    text.parse().unwrap()
}

/// The share of the nodes that the messages choose, and that of the targets which they miss.
fn chosen_and_missed(model: &Model, sweeps: u64) -> (Vec<bool>, f64, f64) {
    let outline = outline(
        model.rule(0),
        model.deadline(),
        &model.graph().degree_counts(),
    );
    let (times, meter) = (
        horizon(&outline, 4.0).unwrap().0,
        Meter::new(&(), sweeps, None),
    );
    let set = times::pass(model, (times, 1), meter.allowance(), 1)
        .unwrap()
        .1
        .unwrap();
    let chosen = set.iter().filter(|&&seed| seed).count() as f64 / model.nodes() as f64;
    let won = model.replay(&set).unwrap().won as f64 / model.targets() as f64;
    (set, chosen, 1.0 - won)
}

#[test]
fn sets_come_near_the_replica_symmetric_threshold() {
    for (d, k, p, m) in [(3, 2, 3, -0.4218), (4, 2, 10, -0.8212), (5, 3, 10, -0.6092)] {
        let graph = random_regular(d, 1000, 1).unwrap();
        let question = Question::new(&graph, rule(&format!("threshold:{k}")), Some(p));
        let (_, chosen, missed) = chosen_and_missed(&question.compile().unwrap(), 400);
        let least = 0.5 * (1.0 + m);
        assert!(
            (chosen - least).abs() < 0.015 && missed < 0.2,
            "{d} {k}: {chosen} {missed}"
        );
    }
}

#[test]
fn sets_obey_fixed_starts_and_avoid_dear_nodes() {
    let graph = random_regular(4, 600, 1).unwrap();
    let mut nodes = vec![Node::default(); 600];
    for (at, node) in nodes.iter_mut().enumerate() {
        node.cost = if at % 2 == 0 { 1.0 } else { 3.0 };
        node.start = [Some(true), Some(false)].get(at % 25).copied().flatten();
        node.target = at % 7 != 0;
    }
    let question = Question::new(&graph, rule("threshold:2"), Some(8));
    let model = question.nodes(nodes).compile().unwrap();
    let (set, chosen, missed) = chosen_and_missed(&model, 400);
    assert!(chosen < 0.15 && missed < 0.2, "{chosen} {missed}");
    assert!((0..600).all(|node| model.start(node).is_none_or(|start| set[node] == start)));
    let free = |parity| {
        (parity..600)
            .step_by(2)
            .filter(|&node| set[node] && model.start(node).is_none())
            .count()
    };
    assert!(free(0) > 10 * free(1), "{} {}", free(0), free(1));
}

#[test]
fn a_plan_keeps_to_its_time_and_its_deadline() {
    for nodes in [200, 10_000, 40_000] {
        for deadline in [Some(1), Some(16), Some(100), Some(1000), None] {
            let (times, sweep, _) =
                horizon(&outline(rule("threshold:3"), deadline, &[(5, nodes)]), 35.0).unwrap();
            assert!(100.0 * sweep <= 35.0, "{sweep}");
            assert!((1..=deadline.unwrap_or(usize::MAX)).contains(&times.last));
        }
    }
    let none = |counts: &[(usize, usize)]| {
        ActivationTimes
            .plan(&outline(rule("threshold:50%"), None, counts), 1.0)
            .is_none()
    };
    assert!(none(&[]) && none(&[(0, 500)]) && none(&[(4, 100)]));
    assert!(none(&[(3, 5000), (200, 3)]) && none(&[(100, 20_000)]));
    assert!(!none(&[(4, 1000)]));
}

#[test]
fn messages_are_not_planned_where_their_code_outgrows_the_caches() {
    let is_planned = |degrees: std::ops::Range<usize>, each: usize| {
        let counts = Vec::from_iter(degrees.map(|degree| (degree, each)));
        Passing::new(&outline(rule("threshold:50%"), Some(1), &counts), 1.0).is_some()
    };
    assert!(is_planned(180..181, 960));
    assert!(!is_planned(140..220, 12));
}
