//! The count of backtracking attractors against enumeration on forests, and against published values.

use proptest::{prelude::*, test_runner::RngSeed};
use takeover_cavity::{
    Error, Model, Node, Problem, Question, Rule,
    entropy::{Attractor, Point, Settings, on_ensemble, on_graph, on_model},
};
use takeover_graph::{Graph, random_regular};

/// [free entropy, m, attractor's m, energy, flipping, cost, entropy] from all initial states, or `None` if none counts.
fn enumerate(model: &Model, settings: &Settings) -> Option<[f64; 7]> {
    let Settings {
        p,
        c,
        attractor,
        lambda,
        ..
    } = *settings;
    let (graph, nodes) = (model.graph(), model.nodes());
    let spin = |plus: bool| if plus { 1.0 } else { -1.0 };
    let m = |state: &Vec<bool>| state.iter().map(|&plus| spin(plus)).sum::<f64>() / nodes as f64;
    let energy = |state: &Vec<bool>| -> f64 {
        graph
            .edges()
            .map(|(a, b)| spin(state[a as usize] != state[b as usize]) / graph.edge_count() as f64)
            .sum()
    };
    let mut counted = Vec::new();
    for bits in 0..1 << nodes {
        let start: Vec<bool> = (0..nodes).map(|node| bits >> node & 1 == 1).collect();
        if (0..nodes).any(|node| model.start(node) == Some(!start[node])) {
            continue;
        }
        let states: Vec<_> = model.history(&start).take(p + c + 1).collect();
        let cycle = &states[p..p + c];
        if states[p] == states[p + c]
            && (attractor == Attractor::Any || !states[p].contains(&false))
        {
            let flipping = (0..nodes)
                .filter(|&node| cycle.iter().any(|state| state[node] != cycle[0][node]))
                .count();
            let over_cycle =
                |of: &dyn Fn(&Vec<bool>) -> f64| cycle.iter().map(of).sum::<f64>() / c as f64;
            let priced = |value: &dyn Fn(bool) -> f64| -> f64 {
                (0..nodes)
                    .map(|node| model.cost(node) * value(start[node]))
                    .sum()
            };
            let values = [
                m(&start),
                over_cycle(&m),
                over_cycle(&energy),
                flipping as f64 / nodes as f64,
                priced(&f64::from) / nodes as f64,
            ];
            counted.push(((-lambda * priced(&spin)).exp(), values));
        }
    }
    let z: f64 = counted.iter().map(|(weight, _)| weight).sum();
    let mean = |at: usize| {
        counted
            .iter()
            .map(|(weight, values)| weight / z * values[at])
            .sum()
    };
    let shannon: f64 = counted
        .iter()
        .map(|(weight, _)| weight / z * (z / weight).ln())
        .sum();
    let [free_entropy, entropy] = [z.ln(), shannon].map(|sum| sum / nodes as f64);
    (z > 0.0).then(|| {
        [
            free_entropy,
            mean(0),
            mean(1),
            mean(2),
            mean(3),
            mean(4),
            entropy,
        ]
    })
}

fn assert_is_count(found: Result<Point, Error>, expected: Option<[f64; 7]>) {
    match (found, expected) {
        (Ok(at), Some(expected)) => {
            let found = [
                at.free_entropy,
                at.m,
                at.m_attractor,
                at.energy,
                at.flipping,
                at.cost,
                at.entropy,
            ];
            let agrees = found
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).abs() < 1e-9);
            assert!(agrees, "{found:?} ≠ {expected:?}");
        }
        (Err(Error::Refused(_)), None) => (),
        (found, expected) => panic!("{found:?} ≠ {expected:?}"),
    }
}

/// Forests, and trees whose degrees are all odd, which take the split form.
fn forests() -> impl Strategy<Value = Graph> {
    let any = proptest::collection::vec((any::<u32>(), 0..8), 0..9).prop_map(|parents| {
        let edges = (1..)
            .zip(&parents)
            .filter(|(_, (_, cut))| *cut > 0)
            .map(|(node, (parent, _))| (node, parent % node));
        Graph::from_edges(parents.len() + 1, &edges.collect::<Vec<_>>()).unwrap()
    });
    let odd = proptest::collection::vec(proptest::num::u32::ANY, 0..5).prop_map(|parents| {
        let twins = (1..)
            .zip(&parents)
            .flat_map(|(k, parent)| [2 * k, 2 * k + 1].map(|node| (node, parent % (2 * k))));
        Graph::from_edges(
            2 * parents.len() + 2,
            &twins.chain([(0, 1)]).collect::<Vec<_>>(),
        )
        .unwrap()
    });
    prop_oneof![any, odd]
}

const RULES: [&str; 9] = [
    "majority",
    "majority-change",
    "minority",
    "minority-change",
    "threshold:1",
    "threshold:2",
    "threshold:60%",
    "reversible:50%",
    "stay",
];

/// (p, c).
const PATHS: [(usize, usize); 9] = [
    (0, 1),
    (0, 2),
    (0, 4),
    (1, 1),
    (1, 2),
    (1, 3),
    (2, 1),
    (2, 2),
    (3, 1),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn on_a_forest_it_equals_enumeration(
        graph in forests(),
        rule in proptest::sample::select(&RULES[..]),
        (p, c) in proptest::sample::select(&PATHS[..]),
        consensus: bool,
        hold in proptest::bool::weighted(0.3),
        lambda in -3.0..3.0,
    ) {
        let attractor = if consensus && p > 0 { Attractor::Consensus } else { Attractor::Any };
        let mut settings = Settings::new(p, lambda);
        (settings.rule, settings.c, settings.attractor) = (rule.parse().unwrap(), c, attractor);
        settings.hold = hold;
        let spared = vec![node(None, 1.0, None, false); graph.node_count()];
        let model = Question::new(&graph, settings.rule, Some(p)).nodes(spared).hold(hold).compile().unwrap();
        // Holding makes consensus last under the monotone rules, which are the first and the last five.
        let is_held = hold && !RULES[1..4].contains(&rule);
        let lasts = is_held || Problem::new(&graph, settings.rule, 1).reaches_consensus(&vec![true; graph.node_count()]);
        let expected = enumerate(&model, &settings).filter(|_| lasts || attractor == Attractor::Any);
        assert_is_count(on_graph(&graph, &settings, &()), expected);
    }

    #[test]
    fn with_a_rule_a_cost_and_a_start_for_each_node_it_equals_enumeration(
        graph in forests(),
        described in proptest::collection::vec((0..RULES.len() + 2, 0..4, proptest::option::weighted(0.2, any::<bool>()), any::<u16>()), 10),
        (p, c) in proptest::sample::select(&PATHS[..]),
        (consensus, hold) in any::<(bool, bool)>(),
        lambda in -3.0..3.0,
    ) {
        let consensus = consensus && p > 0;
        let describe = |(at, &(rule, cost, start, bits)): (usize, &(usize, i32, Option<bool>, u16))| {
            let degree = graph.degree(at);
            let table = || Rule::tables(degree).nth(usize::from(bits) % (4 << (2 * degree)));
            let rule = RULES.get(rule).map(|name| name.parse().unwrap()).or_else(table);
            let rule = rule.filter(|rule| !consensus || rule.next(true, degree, degree));
            node(rule, 0.5 * f64::from(cost), start, consensus)
        };
        let nodes = described[..graph.node_count()].iter().enumerate().map(describe).collect();
        let question = Question::new(&graph, Rule::default(), Some(p)).nodes(nodes).hold(hold);
        let mut settings = Settings::new(p, lambda);
        (settings.c, settings.attractor) = (c, if consensus { Attractor::Consensus } else { Attractor::Any });
        // A question that is refused for having no answer is no test of the count.
        let model = question.compile();
        prop_assume!(model.is_ok());
        let model = model.unwrap();
        assert_is_count(on_model(&model, &settings, &()), enumerate(&model, &settings));
    }
}

fn node(rule: Option<Rule>, cost: f64, start: Option<bool>, target: bool) -> Node {
    let mut node = Node::default();
    (node.rule, node.cost, node.start, node.target) = (rule, cost, start, target);
    node
}

#[test]
fn the_entropy_of_consensus_matches_an_independent_program() {
    for (lambda, m, entropy) in [
        (-3.5, 0.99817794, 0.00728866),
        (0.0, 0.579162, 0.42647395),
        (4.0, 0.25962661, -0.00666529),
    ] {
        let point = on_ensemble(5, &Settings::new(1, lambda), &()).unwrap();
        assert!(
            (point.m - m).abs() < 1e-8 && (point.entropy - entropy).abs() < 1e-8,
            "{point:?}"
        );
    }
}

#[test]
fn the_count_of_any_attractor_matches_the_published_one() {
    let mut settings = Settings::new(1, 0.0);
    settings.attractor = Attractor::Any;
    let point = on_ensemble(4, &settings, &()).unwrap();
    assert!(
        (point.entropy / 2f64.ln() - 0.8679342606).abs() < 1e-9,
        "{point:?}"
    );
    assert!((point.energy + 0.47587666).abs() < 1e-8, "{point:?}");
}

#[test]
fn a_regular_graph_with_loops_has_the_ensembles_fixed_point() {
    for (d, p, rule, hold) in [
        (4, 1, "majority", false),
        (3, 2, "majority", false),
        (3, 2, "majority", true),
        (4, 2, "majority-change", true),
        (3, 2, "reversible:1", false),
        (3, 1, "table:0+11", false),
    ] {
        let (graph, mut settings) = (random_regular(d, 60, 1).unwrap(), Settings::new(p, 1.0));
        (settings.rule, settings.hold) = (rule.parse().unwrap(), hold);
        let (single, typical) = (
            on_graph(&graph, &settings, &()).unwrap(),
            on_ensemble(d, &settings, &()).unwrap(),
        );
        assert!(
            (single.entropy - typical.entropy).abs() < 1e-8 && (single.m - typical.m).abs() < 1e-8
        );
    }
}

#[test]
fn the_fixed_points_of_tables_match_the_published_ones() {
    // (rule, entropy, m), from the result files of SPOC-group/fixed_points_graph_CA.
    for (rule, entropy, m) in [
        ("+++-", 0.5975354, -0.268334),
        ("+-00", 0.0447653, -0.230544),
        ("0100", 0.0415685, -0.003523),
        ("1++0", 0.582858, 0.0),
        ("000+0", 0.0132507, 0.1914),
        ("+101-", 0.0267123, -0.31626),
        ("10100", 0.0209862, -0.004069),
        ("00+0-110", 0.2433162, -0.556951),
    ] {
        let mut settings = Settings::new(0, 0.0);
        (settings.rule, settings.attractor) = (rule.parse().unwrap(), Attractor::Any);
        let point = on_ensemble(rule.len() - 1, &settings, &()).unwrap();
        let agrees = (point.entropy - entropy).abs() < 1e-5 && (point.m - m).abs() < 1e-5;
        assert!(agrees, "{rule}: {point:?}");
    }
}

#[test]
fn on_a_tree_each_marginal_and_a_fixed_magnetisation_are_those_of_enumeration() {
    let tree =
        Graph::from_edges(8, &[(0, 1), (0, 2), (0, 3), (1, 4), (1, 5), (4, 6), (6, 7)]).unwrap();
    // The second passes messages over activation times.
    for (rule, p) in [("majority", 2), ("threshold:50%", 12)] {
        let mut settings = Settings::new(p, 0.8);
        settings.rule = rule.parse().unwrap();
        let (mut total, mut weights) = (0.0, [0.0; 8]);
        for bits in 0..256u32 {
            let set = Vec::from_iter((0..8).map(|node| bits >> node & 1 == 1));
            let wins = Problem::new(&tree, settings.rule, p).reaches_consensus(&set);
            let weight = f64::from(wins) * (-1.6 * f64::from(bits.count_ones())).exp();
            total += weight;
            (0..8).for_each(|node| weights[node] += weight * f64::from(set[node]));
        }
        (settings.magnetisation, settings.lambda) =
            (Some(weights.iter().sum::<f64>() / total / 4.0 - 1.0), 0.0);
        let (found, marginals) =
            takeover_cavity::entropy::marginals_on_graph(&tree, &settings, &()).unwrap();
        assert!((found.lambda - 0.8).abs() < 1e-7, "{found:?}");
        assert!(
            marginals
                .iter()
                .zip(weights)
                .all(|(marginal, weight)| (marginal - weight / total).abs() < 1e-7)
        );
    }
}
