use takeover_graph::Graph;

use super::cases::{COUNTED, Case, Mix};
use super::compiled::Goal;
use super::doubt::Transmission;
use super::question::{Node, Question};
use super::replay::Fault;
use crate::control::Error;

#[test]
fn the_dynamics_and_the_replay_agree_with_a_plain_simulation() {
    let mut successes = 0;
    for seed in 0..3000 {
        let case = Case::random(15, [Mix::Monotone, Mix::Any][seed as usize % 2], seed);
        let case = match seed % 6 {
            _ if seed >= 1500 => {
                Case::beyond_the_basic(15, [Mix::Monotone, Mix::Any][seed as usize % 2], seed)
            }
            0 => case.with_offers(8, seed),
            2 => case.with_rules(COUNTED, seed).with_offers(4, seed),
            _ => case,
        };
        let (Ok(model), set) = (case.compile(), case.random_set(seed)) else {
            continue;
        };
        let replay = model.replay(&set).unwrap();
        assert_eq!(replay.won, case.won(&set), "{case:?}");
        assert_eq!(replay.cost, case.cost(&set) as f64 / 10.0);
        assert_eq!(replay.succeeds(), case.judge(&set).is_some(), "{case:?}");

        let states: Vec<_> = model.history(&set).take(replay.counts.len() + 40).collect();
        assert!(
            (1..states.len()).all(|now| states[now] == case.step(&set, &states[now - 1], now)),
            "{case:?}"
        );
        let counts = states
            .iter()
            .map(|state| state.iter().filter(|&&plus| plus).count());
        assert!(
            counts
                .zip(&replay.counts)
                .all(|(count, &claimed)| count == claimed),
            "{case:?}"
        );
        if let Some(p) = case.deadline {
            assert_eq!((&replay.state, replay.counts.len()), (&states[p], p + 1));
        }
        if let Some(Fault::Goal { node }) = replay.fault {
            assert!(
                case.targets[node]
                    && states[replay.counts.len() - 1..]
                        .iter()
                        .any(|state| state[node] == model.protects())
            );
        }

        let enough = if case.budget.is_some() {
            replay.won
        } else {
            model.required()
        };
        let is_short = |state: &Vec<bool>| {
            (0..15)
                .filter(|&node| state[node] != model.protects() && case.targets[node])
                .count()
                < enough
        };
        let watched = &states[..case.deadline.map_or(states.len(), |p| p + 1)];
        if replay.succeeds() {
            assert_eq!(
                replay.steps,
                Some(
                    watched
                        .iter()
                        .rposition(is_short)
                        .map_or(0, |step| step + 1)
                )
            );
            successes += 1;
        }
    }
    assert!(successes > 600, "{successes}");
}

#[test]
fn a_question_is_refused_only_if_it_has_no_answer_and_under_monotone_rules_always_then() {
    let mut refused = 0;
    for seed in 0..900 {
        let mix = [Mix::Monotone, Mix::Any][seed as usize % 2];
        let case = [Case::random, Case::beyond_the_basic][seed as usize / 600](7, mix, seed);
        match case.compile() {
            Ok(_) => assert!(mix == Mix::Any || case.optimum().is_some(), "{case:?}"),
            Err(error) => {
                assert!(
                    matches!(error, Error::Node { .. }) && case.optimum().is_none(),
                    "{error}: {case:?}"
                );
                refused += 1;
            }
        }
    }
    assert!(refused > 30, "{refused}");
}

#[test]
fn a_long_chain_is_replayed_in_time_that_follows_its_changes() {
    let nodes = 200_000;
    let path = Graph::from_edges(
        nodes as usize,
        &Vec::from_iter((1..nodes).map(|node| (node - 1, node))),
    )
    .unwrap();
    let model = Question::new(&path, "threshold:1".parse().unwrap(), None)
        .compile()
        .unwrap();
    let replay = model.replay(&[true]).unwrap();
    assert_eq!(
        (replay.steps, replay.counts.len()),
        (Some(199_999), 200_000)
    );
    assert!(replay.work < 20 * u64::from(nodes), "{}", replay.work);
}

#[test]
fn the_last_digits_of_floats_and_negligible_weights_are_no_reason_to_refuse() {
    let path = Graph::from_edges(3, &[(0, 1), (1, 2)]).unwrap();
    let node = |cost| Node {
        cost,
        ..Node::default()
    };
    let question = Question::new(&path, "threshold:1".parse().unwrap(), None)
        .goal(Goal::Cover(2.0 / 3.0 + 2e-16));
    let question = question.nodes([1.0 / 3.0, 1e4 / 7.0, 2e5].map(node).into());
    let model = question
        .arcs([(0, 1, 1.0), (2, 1, 1e-200)])
        .compile()
        .unwrap();
    assert_eq!(model.required(), 2);
    assert!((model.cost(0) - 1.0 / 3.0).abs() < 1e-10);
}

#[test]
fn rounded_costs_put_no_set_over_its_budget() {
    let star = Graph::from_edges(5, &[(0, 1), (0, 2), (0, 3), (0, 4)]).unwrap();
    for (cost, budget) in [(1.0 / 3.0, 1.0), (0.1 * 3.0, 0.9), (0.666666666666667, 2.0)] {
        let nodes = [1000.0, cost, cost, cost, 1e-3].map(|cost| Node {
            cost,
            ..Node::default()
        });
        let question = Question::new(&star, "threshold:1".parse().unwrap(), Some(1));
        let model = question
            .nodes(nodes.to_vec())
            .goal(Goal::Budget(budget))
            .compile()
            .unwrap();
        let fault = |last| {
            model
                .replay(&[false, true, true, true, last])
                .unwrap()
                .fault
        };
        assert_eq!(
            (fault(false), fault(true)),
            (None, Some(Fault::Budget)),
            "{cost}"
        );
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let path = Graph::from_edges(3, &[(0, 1), (1, 2)]).unwrap();
    let ask = |rule: &str, deadline| Question::new(&path, rule.parse().unwrap(), deadline);
    let costs = |cost| {
        vec![
            Node {
                cost,
                ..Node::default()
            };
            3
        ]
    };
    let fixed = |start| {
        vec![
            Node {
                start: Some(start),
                ..Node::default()
            };
            3
        ]
    };
    let refusals = [
        (
            ask("majority", Some(1)).nodes(costs(-1.0)),
            "node 0 costs -1",
        ),
        (
            ask("majority", Some(1)).nodes(costs(f64::NAN)),
            "node 0 costs NaN",
        ),
        (
            ask("majority", Some(1)).nodes(Vec::new()),
            "the graph has 3",
        ),
        (
            ask("majority", Some(1)).arcs([(0, 1, -2.0)]),
            "node 1 has an input of weight -2",
        ),
        (
            ask("majority", Some(1)).arcs([(0, 3, 1.0)]),
            "leaves the graph",
        ),
        (ask("majority", Some(1)).goal(Goal::Cover(1.5)), "`cover`"),
        (
            ask("majority", Some(1)).goal(Goal::Budget(-1.0)),
            "`budget`",
        ),
        (
            ask("majority", Some(1))
                .nodes(fixed(true))
                .goal(Goal::Budget(2.0)),
            "cost 3 together",
        ),
        (
            ask("majority", None).nodes(fixed(false)),
            "node 0 is a target, but can never be won",
        ),
        (ask("reversible:2", Some(1)), "only 1 neighbour"),
        (ask("minority", None), "not monotone"),
        (ask("0+1", Some(1)), "node 0 has degree 1"),
        (ask("majority", Some(usize::MAX)), "at most"),
        (
            ask("majority", None).nodes([&costs(9.0)[1..], &costs(1e18)[..1]].concat()),
            "node 2 has a cost of 1e18",
        ),
        (
            ask("majority", None).nodes([&costs(0.1 + 0.2)[1..], &costs(1e13)[..1]].concat()),
            "the start -1",
        ),
        (
            ask("majority", None).arcs([(0, 1, 1e18), (2, 1, 3.0)]),
            "node 1 has inputs of the weight 1e18",
        ),
        (
            ask("majority", None).arcs([(0, 1, 1.0), (1, 2, 3e-20)]),
            "would be rounded",
        ),
        (ask("majority", None).protect(true), "needs a source"),
        (ask("majority", None).outbreak(0.1), "goes with `protect`"),
        (
            ask("majority", None).protect(true).outbreak(1.0),
            "every node a source",
        ),
        (
            ask("majority", None).protect(true).outbreak(2.0),
            "chance from 0 to 1",
        ),
        (
            ask("majority", None)
                .protect(true)
                .outbreak(0.0)
                .incentives([(0, 1.0, 1.0)]),
            "`protect`",
        ),
        (
            ask("majority", None).contacts([(0, 1, 1.0, 0, 1)]),
            "steps 0 to 1",
        ),
        (
            ask("majority", None).contacts([(0, 1, 1.0, 3, 2)]),
            "steps 3 to 2",
        ),
        (
            ask("majority", None).contacts([(0, 7, 1.0, 1, 1)]),
            "leaves the graph",
        ),
        (
            ask("0+1", None).contacts([(0, 1, 1.0, 1, 1)]),
            "for one degree",
        ),
        (
            (ask("threshold:1", None).contacts([(0, 1, 0.5, 1, 1), (0, 1, 0.2, 3, 3)]))
                .transmission(Transmission::Weights),
            "a pair has one chance",
        ),
    ];
    for (question, cause) in refusals {
        let error = question.compile().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
