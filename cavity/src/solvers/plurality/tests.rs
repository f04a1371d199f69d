use std::collections::HashMap;

use proptest::prelude::*;
use rand::RngExt;
use takeover_graph::random_regular;

use super::biased::BiasedMessages;
use super::messages::layout_of;
use super::orbit::Orbit;
use super::reinforced::ReinforcedMessages;
use super::*;
use crate::control::stream;
use crate::messages::shape::Shape;
use crate::messages::trajectory::PLUS;
use crate::messages::vector::form::Long;
use crate::messages::vector::{Isa, Network};
use crate::model::plurality::{plurality, winners};
use crate::model::samples::{seeded, tree, uneven_graph};
use crate::solvers::reinforcement::{Parameters, Reinforced};

/// The message of each (sender, receiver), without its padding.
type Messages = HashMap<(u32, u32), Vec<f64>>;

fn all_messages(network: &Network<Long>) -> Messages {
    let used = network.shape().tables[0].entries.len();
    let links = network.layout().half_edges().into_iter();
    links
        .map(|(pair, link)| (pair, network.message(link)[..used].to_vec()))
        .collect()
}

/// The sum of equation (8) for the message from `i` to `j`, over all trajectories of the other neighbours.
/// A trajectory's digits are its states, and `bias` weighs a neighbour's initial state.
fn plain_sum(
    question: &Plurality,
    messages: &Messages,
    bias: impl Fn(u32, usize) -> f64,
    (i, j): (u32, u32),
) -> Vec<f64> {
    let Plurality { graph, states, p } = *question;
    let (count, neighbours) = (states.pow(p as u32), graph.neighbours(i as usize));
    let state = |trajectory: usize, time: usize| trajectory / states.pow(time as u32) % states;
    let mut sums = vec![0.0; count * count];
    for all in 0..count.pow(1 + neighbours.len() as u32) {
        let own = all % count;
        let others = || {
            (1..)
                .zip(neighbours)
                .map(|(k, &node)| (node, all / count.pow(k) % count))
        };
        let follows = |time: usize| {
            let mut counts = vec![0; states];
            others().for_each(|(_, other)| counts[state(other, time)] += 1);
            let next = if time + 1 < p {
                state(own, time + 1)
            } else {
                PLUS
            };
            plurality(state(own, time), &counts) == next
        };
        if (0..p).all(follows) {
            let weight = |(k, other): (u32, usize)| {
                bias(k, other % states) * messages[&(k, i)][own * count + other]
            };
            let product: f64 = others().filter(|&(k, _)| k != j).map(weight).product();
            sums[others().find(|&(k, _)| k == j).unwrap().1 * count + own] += product;
        }
    }
    sums
}

/// The `sums` times the exponential of a field on the sender's initial state, with a sum of 1.
fn in_field(sums: &[f64], field: &[f64]) -> Vec<f64> {
    let weights = || {
        sums.iter()
            .zip(field.iter().cycle())
            .map(|(sum, field)| sum * field.exp())
    };
    let total: f64 = weights().sum();
    weights().map(|weight| weight / total).collect()
}

/// The product of two opposite messages, summed for each initial state of the first one's sender.
fn by_initial_state(states: usize, forth: &[f64], back: &[f64]) -> Vec<f64> {
    let (count, mut z) = (forth.len().isqrt(), vec![0.0; states]);
    for (at, weight) in forth.iter().enumerate() {
        z[at % states] += weight * back[at % count * count + at / count];
    }
    z
}

fn are_near(found: &[f64], expected: &[f64], tolerance: f64) -> bool {
    let mut pairs = found.iter().zip(expected);
    pairs.all(|(found, expected)| (found - expected).abs() < tolerance * expected + 1e-12)
}

/// (states, p).
fn small_shapes() -> impl Strategy<Value = (usize, usize)> {
    proptest::sample::select(&[(3, 1), (4, 1), (5, 1), (3, 2)][..])
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn an_iteration_of_hpr_follows_the_papers_equations((states, p) in small_shapes(), lambda in -1.0..2.0, seed: u64) {
        let graph = uneven_graph(8, seed);
        let question = Plurality::new(&graph, states, p).unwrap();
        let (layout, shape) = (layout_of(&question), Shape::of_states(p, states).unwrap().padded());
        let mut settings = hpr_defaults();
        // With this γ every bias follows its marginal.
        (settings.lambda, settings.seed, settings.gamma) = (lambda, seed, 1e3);
        let field: Vec<f64> = (0..states).map(|state| if state == PLUS { -lambda } else { lambda }).collect();
        for isa in Isa::available() {
            let mut beliefs = BiasedMessages::random(question, (&layout, &shape), &settings, isa).unwrap();
            let before = all_messages(&beliefs.network);
            beliefs.pass_messages();
            let after = all_messages(&beliefs.network);
            for (&pair, found) in &after {
                let bias = |node: u32, state: usize| f64::from(beliefs.biases[node as usize][state]);
                let fresh = in_field(&plain_sum(&question, &before, bias, pair), &field);
                let damp = |(fresh, old): (&f64, &f64)| settings.damping * fresh + (1.0 - settings.damping) * old;
                let expected: Vec<f64> = fresh.iter().zip(&before[&pair]).map(damp).collect();
                prop_assert!(are_near(found, &expected, 1e-5));
            }

            beliefs.compute_marginals();
            beliefs.reinforce(1);
            for i in (0..8).filter(|&i| graph.degree(i as usize) > 0) {
                let z = |&j: &u32| by_initial_state(states, &after[&(i, j)], &after[&(j, i)]);
                let marginal = |state: usize| graph.neighbours(i as usize).iter().map(|j| z(j)[state]).product::<f64>();
                let favoured = messages::largest(&beliefs.biases[i as usize]);
                prop_assert!((0..states).all(|state| marginal(state) < 1.001 * marginal(favoured)));
            }
        }
    }

    #[test]
    fn a_reinforced_update_follows_the_scalar_formula((states, p) in small_shapes(), lambda in 0.0..2.0f32, seed: u64) {
        let graph = uneven_graph(8, seed);
        let question = Plurality::new(&graph, states, p).unwrap();
        let (layout, shape) = (layout_of(&question), Shape::of_states(p, states).unwrap().padded());
        let mut rng = stream(seed, 1);
        let start: Vec<f32> = (0..shape.len()).map(|_| rng.random_range(0.1..1.0) / shape.len() as f32).collect();
        for isa in Isa::available() {
            let mut beliefs = ReinforcedMessages::new(states, (&layout, &shape), isa).unwrap();
            beliefs.network().fill(&start);
            beliefs.draw_fields(seed, 0);
            let before = all_messages(beliefs.network());
            beliefs.update(layout.colours()[0].clone(), Parameters { lambda, reinforcement: 0.3, noise: 0.7, damping: 1.0 }, &vec![1.0; shape.rows().count()]);
            let after = all_messages(beliefs.network());
            for (block, nodes) in layout.blocks()[layout.colours()[0].clone()].iter().zip(&beliefs.nodes) {
                let (i, neighbours) = (block.nodes[0], graph.neighbours(block.nodes[0] as usize));
                let sums = |j: u32| plain_sum(&question, &before, |_, _| 1.0, (i, j));
                let z = by_initial_state(states, &sums(neighbours[0]), &before[&(neighbours[0], i)]);
                let field = |state: usize| {
                    let price = if state == PLUS { 2.0 * f64::from(lambda) } else { 0.0 };
                    0.3 * (z[state].ln() - price) + 0.7 * f64::from(nodes.random_fields[state].0[0]) - price
                };
                let field: Vec<f64> = (0..states).map(field).collect();
                let marginal: Vec<f64> = nodes.marginal.iter().map(|share| f64::from(share.0[0])).collect();
                prop_assert!(are_near(&marginal, &in_field(&z, &field), 1e-3));
                for &j in neighbours {
                    let (found, total) = (&after[&(i, j)], after[&(i, j)].iter().sum::<f64>());
                        prop_assert!((0.91..=1.0).contains(&total));
                        prop_assert!(are_near(&in_field(found, &[0.0]), &in_field(&sums(j), &field), 1e-3));
                }
            }
        }
    }

    #[test]
    fn an_orbit_equals_the_plain_replay_after_any_changes(states in 2..6usize, p in 1..5usize, seed: u64) {
        let graph = uneven_graph(50, seed);
        let question = Plurality::new(&graph, states, p).unwrap();
        let (mut orbit, mut rng) = (Orbit::new(question, &[0; 50]), stream(seed, 1));
        for _ in 0..200 {
            orbit.set(rng.random_range(0..50), rng.random_range(0..states as u8));
            let counts = question.replay(orbit.start()).unwrap();
            prop_assert_eq!((orbit.winners, orbit.lost), (counts[0], 50 - counts[p]));
        }
        local::repair(&mut orbit, &mut rng, &()).unwrap();
        prop_assert!(question.reaches_consensus(orbit.start()));
    }
}

/// The fewest winners of any start that reaches consensus.
fn fewest_winners(question: &Plurality) -> usize {
    let (nodes, states) = (question.graph.node_count() as u32, question.states);
    let start = |all: usize| {
        (0..nodes)
            .map(|node| (all / states.pow(node) % states) as u8)
            .collect::<Vec<_>>()
    };
    let answers = (0..states.pow(nodes))
        .map(start)
        .filter(|start| question.reaches_consensus(start));
    answers.map(|start| winners(&start)).min().unwrap()
}

#[test]
fn on_small_graphs_search_finds_the_optimum_and_hpr_an_answer() {
    for seed in 0..12 {
        let graph = if seed % 2 == 0 {
            tree(8, seed)
        } else {
            random_regular(3, 8, seed).unwrap()
        };
        let question = Plurality::new(&graph, 3, 1 + seed as usize / 2 % 2).unwrap();
        let best = search(&question, &crate::search::Settings::new(1.0), &())
            .unwrap()
            .best
            .unwrap();
        assert!(question.reaches_consensus(&best.states));
        assert_eq!(best.winners(), fewest_winners(&question), "seed {seed}");

        let mut settings = hpr_defaults();
        settings.iterations = 200;
        let by_hpr = hpr(&question, &settings, &()).unwrap().best;
        assert!(by_hpr.is_none_or(|best| question.reaches_consensus(&best.states)));
    }
}

#[test]
fn both_solvers_come_near_the_rs_threshold_on_any_number_of_threads() {
    // The threshold for 3 states at d = 3, p = 1.
    const RS: f64 = 0.0294023;
    let graph = random_regular(3, 1000, 1).unwrap();
    let question = Plurality::new(&graph, 3, 1).unwrap();
    let mut settings = hpr_defaults();
    settings.iterations = 1000;
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let by_search = || search(&question, &crate::search::Settings::new(0.05), &()).unwrap();
        pool.install(|| [by_search(), hpr(&question, &settings, &()).unwrap()])
    };
    let runs = on(1);
    assert_eq!(runs, on(3));
    for (run, margin) in runs.into_iter().zip([0.03, 0.06]) {
        let best = run.best.unwrap();
        assert!(run.by_messages && question.reaches_consensus(&best.states));
        assert!((RS..RS + margin).contains(&best.m()), "{}", best.m());
    }
}
