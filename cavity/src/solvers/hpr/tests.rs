use std::collections::HashMap;

use proptest::prelude::*;
use rand::RngExt;
use takeover_graph::{Graph, random_regular};

use super::beliefs::dampings;
use super::*;
use crate::control::stream;
use crate::messages::kernel::tests::{plain_sum, weight};
use crate::messages::shape::Table;
use crate::model::compiled::{Goal, magnetisation, positives};
use crate::model::question::{Node, Question};
use crate::model::rule::tests::rules;
use crate::model::samples::{least_cost, seeded, tree, uneven_graph, varied_model};

/// The message of each (sender, receiver).
type Messages = HashMap<(u32, u32), Vec<f64>>;

/// Equations (23) and (29) for the message from `i` to `j`. `bias` gives a node's b(+1).
fn updated(
    (model, shape, settings): (&Model, &Shape, &Settings),
    before: &Messages,
    bias: impl Fn(u32) -> f64,
    (i, j): (u32, u32),
) -> Vec<f64> {
    let spins = || shape.entries.iter().map(|entry| f64::from(entry.spin));
    let biased = |&k: &u32| -> Vec<f64> {
        let weights = before[&(k, i)].iter().zip(spins());
        weights
            .map(|(weight, spin)| weight * (0.5 + spin * (bias(k) - 0.5)))
            .collect()
    };
    let neighbours = model.graph().neighbours(i as usize).iter();
    let others: Vec<_> = neighbours.filter(|&&k| k != j).map(biased).collect();
    let sums = plain_sum(Classes::of(model).class(i as usize), shape, &others);
    let lambda = settings.lambda * model.relative_costs()(i as usize);
    let count = 1 << shape.p;
    // A table's weight is the sum over the whole trajectories that it stands for.
    let fresh = |table: &Table, entry: usize| -> f64 {
        let mut indicator = vec![1.0; shape.len()];
        indicator[table.entries.clone()].fill(0.0);
        indicator[entry] = 1.0;
        let term = |(at, sum): (usize, &f64)| {
            let (own, other) = (at % count, at / count);
            sum * (lambda * [1.0, -1.0][own % 2]).exp() * weight(shape, &indicator, own, other)
        };
        sums.iter().enumerate().map(term).sum()
    };
    let mut message = Vec::new();
    for (table, damping) in shape.tables.iter().zip(dampings(shape, settings.damping)) {
        let fresh = Vec::from_iter(table.entries.clone().map(|entry| fresh(table, entry)));
        let z: f64 = fresh.iter().sum();
        let pairs = fresh.iter().zip(&before[&(i, j)][table.entries.clone()]);
        message.extend(pairs.map(|(fresh, old)| damping * fresh / z + (1.0 - damping) * old));
    }
    message
}

/// ln μ_i(+1) / μ_i(−1), by equations (25) and (26).
fn log_odds(graph: &Graph, shape: &Shape, messages: &Messages, i: u32) -> f64 {
    let count = 1 << shape.p;
    let z = |j: u32, start: usize| -> f64 {
        let (forth, back) = (&messages[&(i, j)], &messages[&(j, i)]);
        let pairs = (start..count)
            .step_by(2)
            .flat_map(|x| (0..count).map(move |y| (x, y)));
        pairs
            .map(|(x, y)| weight(shape, forth, x, y) * weight(shape, back, y, x))
            .sum()
    };
    let neighbours = graph.neighbours(i as usize).iter();
    neighbours.map(|&j| (z(j, 1) / z(j, 0)).ln()).sum()
}

/// Follows three iterations in the form `F`, whose weights have this relative `tolerance`.
fn follow_iterations<F: Form>(
    model: &Model,
    shape: &Shape,
    (lambda, seed): (f64, u64),
    tolerance: f64,
) {
    let graph = model.graph();
    let layout = Layout::by_ends(graph, &Classes::of(model));
    let links = layout.half_edges();
    // With this γ every bias follows its marginal.
    let settings = Settings {
        lambda,
        seed,
        gamma: 1e3,
        ..Settings::defaults(4.0, 1, 40)
    };
    let all = |beliefs: &Beliefs<F>| -> Messages {
        let message = |(&pair, &link)| (pair, beliefs.network.message(link));
        links.iter().map(message).collect()
    };
    for isa in Isa::available() {
        let mut beliefs = Beliefs::<F>::random(model, (&layout, shape), &settings, isa).unwrap();
        for iteration in 1..=3 {
            let before = all(&beliefs);
            // Other code runs where the change is not measured.
            let change = beliefs.pass_messages(iteration != 2);
            let after = all(&beliefs);

            let mut largest = 0.0f64;
            for (&pair, found) in &after {
                let bias = |k: u32| beliefs.biases.of_node(k);
                let expected = updated((model, shape, &settings), &before, bias, pair);
                for ((expected, old), found) in expected.iter().zip(&before[&pair]).zip(found) {
                    assert!((found - expected).abs() < tolerance * expected);
                    largest = largest.max((found - old).abs());
                }
            }
            assert!(change.is_none_or(|change| (change - largest).abs() < 1e-6));

            beliefs.compute_marginals();
            let mut set = beliefs.trial(model);
            beliefs.reinforce(iteration, &mut |node| set[node] ^= true);
            assert_eq!(set, beliefs.trial(model));
            for node in (0..set.len()).filter(|&node| model.start(node).is_none()) {
                let odds = log_odds(graph, shape, &after, node as u32);
                assert!(odds.abs() < 0.02 + 4.0 * tolerance || set[node] == (odds > 0.0));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn an_iteration_follows_the_papers_equations(rule in proptest::option::of(proptest::sample::select(rules())), p in 1..=3usize, lambda in -2.0..4.0, seed: u64) {
        let graph = uneven_graph(if p < 3 { 40 } else { 8 }, seed);
        let rule = rule.filter(|rule| (1..=4).all(|degree| rule.check_consensus(degree).is_ok()));
        let model = rule.map_or_else(|| varied_model(&graph, p, seed), |rule| Model::of(&Problem::new(&graph, rule, p)));
        let shape = Shape::full(p, Ending::Consensus).unwrap();
        follow_iterations::<Plain>(&model, &shape, (lambda, seed), 1e-5);
        if Packed::suits(&shape) {
            follow_iterations::<Packed>(&model, &shape, (lambda, seed), 0.5f64.powi(7));
        }
    }

    #[test]
    fn so_does_each_table_of_the_split_form(p in 3..=4usize, lambda in -2.0..4.0, seed: u64) {
        let graph = random_regular(3, if p == 3 { 12 } else { 4 }, seed).unwrap();
        let model = Model::of(&Problem::new(&graph, Rule::default(), p));
        let shape = shape_of(Classes::of(&model).counts(), p).unwrap();
        follow_iterations::<Split>(&model, &shape, (lambda, seed), 1e-5);
    }

    #[test]
    fn the_best_trial_is_the_cheapest_that_reaches_consensus_in_time(d in 3..40usize, seed: u64) {
        let graph = random_regular(d, 60, seed).unwrap();
        let model = varied_model(&graph, 2, seed);
        let (classes, mut rng, mut set) = (Classes::of(&model), stream(seed, 1), vec![true; 60]);
        let mut trials = Trials::new(&model, &classes, &set, false);
        let (mut lowest, mut best) = (std::collections::BTreeMap::new(), None);
        for iteration in 0..75 {
            let node = rng.random_range(0..60);
            // Most flips that lose consensus are taken back, so that many trials reach it.
            let is_lost = !model.history(&set).take(29).any(|state| !state.contains(&false));
            for node in (0..60).filter(|&other| other == node || (is_lost && !set[other] && other % 3 != node % 3)).collect::<Vec<_>>() {
                set[node] ^= true;
                trials.flip(node);
            }
            trials.submit(iteration);
            let m = magnetisation(positives(&set), 60);
            if let Some(time) = model.history(&set).take(29).position(|state| !state.contains(&false)) {
                lowest.entry(time).and_modify(|lowest: &mut f64| *lowest = lowest.min(m)).or_insert(m);
                if time <= 2 && best.as_ref().is_none_or(|best: &Solution| model.units_of(&set) < model.units_of(&best.set)) {
                    best = Some(Solution { set: set.clone(), iteration: iteration.into() });
                }
            }
        }
        trials.replay();
        prop_assert_eq!(trials.times(), lowest.into_iter().collect::<Vec<_>>());
        prop_assert_eq!(trials.best, best);
    }
}

#[test]
fn on_small_trees_with_rules_costs_and_starts_it_mostly_finds_the_optimum() {
    let is_optimal = |&seed: &u64| {
        let (graph, p) = (tree(10, seed), 1 + (seed / 4 % 2) as usize);
        let model = varied_model(&graph, p, seed);
        let settings = Settings {
            iterations: 300,
            ..Settings::defaults(2.0, p, 10)
        };
        let best = answer(&model, &settings, &()).unwrap().best;
        best.is_some_and(|best| {
            let replay = model.replay(&best.set).unwrap();
            assert!(replay.succeeds(), "seed {seed}");
            replay.cost == least_cost(&model)
        })
    };
    let optimal = (0..40).filter(is_optimal).count();
    assert!(optimal >= 34, "{optimal} of 40");
}

#[test]
fn what_it_cannot_serve_is_refused_by_name() {
    let graph = random_regular(3, 10, 1).unwrap();
    let question = || Question::new(&graph, Rule::default(), Some(2));
    let mut nodes = vec![Node::default(); 10];
    nodes[3].target = false;
    for (name, question) in [
        (
            "`directed`",
            question().arcs(graph.edges().map(|(a, b)| (a, b, 1.0))),
        ),
        ("`budget`", question().goal(Goal::Budget(3.0))),
        ("`cover`", question().goal(Goal::Cover(0.5))),
        ("target", question().nodes(nodes)),
        ("deadline", Question::new(&graph, Rule::default(), None)),
    ] {
        let error = check(
            &question.compile().unwrap(),
            &Settings::defaults(3.0, 2, 10),
        );
        assert!(error.unwrap_err().to_string().contains(name), "{name}");
    }
}

#[test]
fn the_estimate_for_varied_nodes_does_not_count_on_the_split_form() {
    let graph = random_regular(5, 1000, 1).unwrap();
    let (model, settings) = (varied_model(&graph, 4, 1), Settings::defaults(5.0, 4, 1000));
    let estimate = |varied| {
        estimate(Rule::default(), 4, &[(5, 1000)], varied, &settings)
            .unwrap()
            .bytes
    };
    let whole_tables = 3 * graph.edges().count() as u64 * 256 * 4;
    assert!(check(&model, &settings).unwrap().bytes > whole_tables);
    assert!(estimate(true) > whole_tables && estimate(false) < whole_tables / 4);
}

fn on_threads<T: Send>(threads: usize, run: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(run)
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let graph = uneven_graph(6000, 1);
    let settings = Settings {
        iterations: 150,
        ..Settings::defaults(4.0, 2, 6000)
    };
    let run = || solve(&Problem::new(&graph, Rule::default(), 2), &settings, &()).unwrap();
    assert_eq!(on_threads(1, run), on_threads(3, run));
}

#[test]
fn it_comes_near_the_published_magnetisation() {
    let graph = random_regular(4, 1000, 1).unwrap();
    let problem = Problem::new(&graph, Rule::default(), 1);
    let run = solve(&problem, &Settings::defaults(4.0, 1, 1000), &()).unwrap();
    let best = run.best.unwrap();
    assert!(problem.reaches_consensus(&best.set));
    assert!((best.m() - 0.2622).abs() < 0.01, "{}", best.m());
    assert_eq!(run.trace.len() as u32, run.iterations.div_ceil(50));
}

#[test]
fn packed_and_split_messages_come_near_the_published_magnetisation_too() {
    for (d, published) in [(3, 0.1221), (4, -0.0039), (5, -0.0048)] {
        let graph = random_regular(d, 2000, 1).unwrap();
        let problem = Problem::new(&graph, Rule::default(), 3);
        let settings = Settings {
            iterations: 2000,
            ..Settings::defaults(d as f64, 3, 2000)
        };
        let m = solve(&problem, &settings, &()).unwrap().best.unwrap().m();
        assert!((m - published).abs() < 0.006, "d = {d}: {m}");
    }
}

#[test]
fn stopping_at_the_first_solution_gives_the_start_of_the_whole_run() {
    let graph = random_regular(4, 500, 2).unwrap();
    let (problem, settings) = (
        Problem::new(&graph, Rule::default(), 1),
        Settings {
            mend: false,
            ..Settings::defaults(4.0, 1, 500)
        },
    );
    let first = solve(
        &problem,
        &Settings {
            stop_at_first: true,
            ..settings
        },
        &(),
    )
    .unwrap();
    let cut = |iterations| {
        solve(
            &problem,
            &Settings {
                iterations,
                ..settings
            },
            &(),
        )
        .unwrap()
        .best
    };
    assert_eq!(cut(first.iterations), first.best);
    assert_eq!(cut(first.iterations - 1), None);
}

#[test]
fn a_last_set_that_misses_a_few_nodes_is_mended() {
    // So weak a field often leaves the messages at rest on a set that is no solution.
    let graph = random_regular(6, 2000, 1).unwrap();
    let problem = Problem::new(&graph, Rule::default(), 2);
    let settings = |seed: u64, mend: bool| Settings {
        lambda: 6.0,
        iterations: 2000,
        seed,
        mend,
        ..Settings::defaults(6.0, 2, 2000)
    };
    let fails = |&seed: &u64| {
        let literal = solve(&problem, &settings(seed, false), &()).unwrap();
        assert_eq!(literal.mended, 0);
        literal.best.is_none_or(|best| best.m() > 0.3)
    };
    let settings = settings((1..=8).find(fails).unwrap(), true);
    let Run {
        best: Some(best),
        mended,
        ..
    } = solve(&problem, &settings, &()).unwrap()
    else {
        panic!("no set")
    };
    assert!(problem.reaches_consensus(&best.set) && best.m() < 0.07 && (1..20).contains(&mended));
}

#[test]
fn on_short_loops_it_still_ends_with_a_small_set() {
    // A triangular lattice on a torus.
    let node = |x: u32, y: u32| x % 20 * 20 + y % 20;
    let edges = (0..400)
        .flat_map(|at| [(1, 0), (0, 1), (1, 1)].map(|(x, y)| (at, node(at / 20 + x, at + y))));
    let graph = Graph::from_edges(400, &edges.collect::<Vec<_>>()).unwrap();
    let problem = Problem::new(&graph, Rule::default(), 2);
    let run = solve(
        &problem,
        &Settings {
            iterations: 1000,
            ..Settings::defaults(6.0, 2, 400)
        },
        &(),
    )
    .unwrap();
    assert!(
        run.best
            .as_ref()
            .is_some_and(|best| problem.reaches_consensus(&best.set) && best.m() < 0.2),
        "{run:?}"
    );
}

#[test]
fn a_hub_of_degree_300_keeps_its_messages_in_range() {
    let spokes = (1..=300).map(|leaf| (0, leaf));
    let wheel = Graph::from_edges(
        301,
        &spokes
            .chain((1..=300).map(|leaf| (leaf, leaf % 300 + 1)))
            .collect::<Vec<_>>(),
    );
    let settings = Settings {
        iterations: 1000,
        ..Settings::defaults(4.0, 1, 301)
    };
    let run = solve(
        &Problem::new(&wheel.unwrap(), Rule::default(), 1),
        &settings,
        &(),
    )
    .unwrap();
    // The least is the hub and half of the rim.
    assert!((151..190).contains(&run.best.unwrap().positives()));
}

#[test]
fn bad_settings_are_refused_by_name() {
    let good = Settings::defaults(4.0, 1, 100);
    for (name, settings) in [
        (
            "lambda",
            Settings {
                lambda: f64::NAN,
                ..good
            },
        ),
        (
            "damping",
            Settings {
                damping: 0.0,
                ..good
            },
        ),
        ("pi", Settings { pi: 0.6, ..good }),
        (
            "gamma",
            Settings {
                gamma: -1.0,
                ..good
            },
        ),
        (
            "iterations",
            Settings {
                iterations: 0,
                ..good
            },
        ),
    ] {
        assert!(
            cost(Rule::default(), 1, &[(4, 100)], &settings)
                .unwrap_err()
                .to_string()
                .contains(name)
        );
    }
    assert!(
        cost(Rule::default(), 3, &[(3, 900), (500, 1)], &good)
            .unwrap_err()
            .to_string()
            .contains("search")
    );
}
