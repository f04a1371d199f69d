use std::collections::HashMap;

use proptest::prelude::*;
use takeover_graph::random_regular;

use super::spins::SpinMessages;
use super::*;
use crate::messages::kernel::tests::{plain_sum, random_messages, weight};
use crate::messages::layout::{Layout, lanes_of};
use crate::messages::shape::{Ending, Shape};
use crate::messages::vector::form::{Packed, Plain};
use crate::messages::vector::{Form, Isa};
use crate::model::class::{Class, Classes};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::objective::Horizon;
use crate::model::problem::Problem;
use crate::model::rule::Rule;
use crate::model::samples::{seeded, uneven_graph, varied_model};
use crate::solvers::allowance::{Meter, local_stream};
use crate::solvers::local::complete;

/// The message of each (sender, receiver).
type Messages = HashMap<(u32, u32), Vec<f64>>;

/// A message in the full form, with a sum of 1.
fn in_full(shape: &Shape, message: &[f64]) -> Vec<f64> {
    let count = 1 << shape.p;
    let full = |at: usize| weight(shape, message, at % count, at / count);
    with_unit_sum((0..count * count).map(full).collect())
}

fn with_unit_sum(weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

/// The product of two opposite messages in the full form.
fn joint(forth: &[f64], back: &[f64]) -> Vec<f64> {
    let count = forth.len().isqrt();
    let product = |at: usize| forth[at] * back[at % count * count + at / count];
    with_unit_sum((0..forth.len()).map(product).collect())
}

/// Follows the update of one colour in the form `F`, whose weights have this relative `tolerance`.
fn follow_an_update<F: Form>(
    model: &Model,
    (lambda, reinforcement): (f32, f32),
    seed: u64,
    tolerance: f64,
) {
    let (graph, p) = (model.graph(), model.deadline().unwrap());
    let classes = Classes::of(model);
    let shape = Shape::of_classes(p, Ending::Consensus, classes.list()).unwrap();
    let layout = Layout::new(graph, &classes);
    let links = layout.half_edges();
    let all = |beliefs: &mut SpinMessages<F>| -> Messages {
        links
            .iter()
            .map(|(&pair, &link)| (pair, beliefs.network.message(link)))
            .collect()
    };
    let logs: Vec<f64> = random_messages(&shape, 1, seed)[0]
        .iter()
        .map(|weight| weight.ln())
        .collect();
    // The damping is only near to a geometric mean, and has a test of its own.
    let parameters = Parameters {
        lambda,
        reinforcement,
        noise: 0.7,
        damping: 1.0,
    };
    let (lambda, reinforcement) = (f64::from(lambda), f64::from(reinforcement));

    let rows: Vec<_> = shape
        .rows()
        .map(|(table, first)| (table, shape.entries[first].own))
        .collect();
    let factors: Vec<f32> = (0..rows.len())
        .map(|row| 1.0 / (1 + row * row % 5) as f32)
        .collect();
    // The rows that a whole trajectory takes: one in each table.
    let rows_of = |trajectory: usize| {
        let is_taken = |&row: &usize| {
            let (table, own) = rows[row];
            table
                .own
                .times()
                .iter()
                .all(|&time| own.is_plus(time) == (trajectory >> time & 1 == 1))
        };
        Vec::from_iter((0..rows.len()).filter(is_taken))
    };
    let filtered = |sums: Vec<f64>| -> Vec<f64> {
        let factor = |at: usize| {
            rows_of(at % (1 << p))
                .iter()
                .map(|&row| f64::from(factors[row]))
                .product::<f64>()
        };
        sums.iter()
            .enumerate()
            .map(|(at, sum)| sum * factor(at))
            .collect()
    };

    for isa in Isa::available() {
        let mut beliefs = SpinMessages::<F>::new(model, (&layout, &shape), isa).unwrap();
        beliefs.network.fill(&run::normalised(&shape, &logs));
        beliefs.draw_fields(seed, 0);
        let before = all(&mut beliefs);
        let means = beliefs.update(layout.colours()[0].clone(), parameters, &factors);
        let after = all(&mut beliefs);

        let (mut marginal, mut polarisation) = (vec![0.0; rows.len()], 0.0);
        for (block, nodes) in layout.blocks()[layout.colours()[0].clone()]
            .iter()
            .zip(&beliefs.nodes)
        {
            for (lane, &i) in block.nodes.iter().enumerate() {
                let (class, neighbours) = (classes.class(i as usize), graph.neighbours(i as usize));
                let sums = |j: u32| {
                    let others: Vec<_> = neighbours
                        .iter()
                        .filter(|&&k| k != j)
                        .map(|&k| before[&(k, i)].clone())
                        .collect();
                    filtered(plain_sum(class, &shape, &others))
                };
                let incoming = |j: u32| in_full(&shape, &before[&(j, i)]);
                let at_node = joint(&sums(neighbours[0]), &incoming(neighbours[0]));
                let z = |start: usize| at_node.iter().skip(start).step_by(2).sum::<f64>();
                let price = 2.0 * lambda * model.relative_costs()(i as usize);
                let odds = (z(1) / z(0)).ln() - price;
                let field = reinforcement * odds + 0.7 * f64::from(nodes.random_field.0[lane]);
                // Where one start is impossible, the field has nothing to weigh.
                let (spin, field) = if odds.is_finite() {
                    (((odds + field) / 2.0).tanh(), field)
                } else {
                    (odds.signum(), 0.0)
                };
                assert!((f64::from(nodes.spin.0[lane]) - spin).abs() < 1e-3);
                polarisation += spin * spin / means.lanes as f64;

                for &j in neighbours {
                    let weigh =
                        |(at, sum): (usize, f64)| sum * ((at % 2) as f64 * (field - price)).exp();
                    let expected =
                        with_unit_sum(sums(j).into_iter().enumerate().map(weigh).collect());
                    let found = in_full(&shape, &after[&(i, j)]);
                    let (expected, found) = if odds.is_finite() {
                        (expected, found)
                    } else {
                        (joint(&expected, &incoming(j)), joint(&found, &incoming(j)))
                    };
                    assert!(
                        found
                            .iter()
                            .zip(&expected)
                            .all(|(found, expected)| (found - expected).abs()
                                < tolerance * expected + 1e-9),
                        "{found:?} ≠ {expected:?}"
                    );
                    for (at, share) in joint(&in_full(&shape, &after[&(i, j)]), &incoming(j))
                        .into_iter()
                        .enumerate()
                    {
                        rows_of(at % (1 << p)).iter().for_each(|&row| {
                            marginal[row] += share / (neighbours.len() * means.lanes) as f64
                        });
                    }
                }
            }
            assert!(
                lanes_of(!block.filled).all(|lane| nodes.spin.0[lane] == nodes.spin.0[lane - 1])
            );
        }
        assert!((means.polarisation - polarisation).abs() < 1e-3);
        assert_eq!(means.marginal.len(), marginal.len());
        assert!(
            means
                .marginal
                .iter()
                .zip(&marginal)
                .all(|(found, expected)| (found - expected).abs() < 0.1 * tolerance)
        );
    }
}

proptest! {
    #![proptest_config(seeded(18))]

    #[test]
    fn an_update_follows_the_scalar_formula(is_split: bool, p in 1..=3usize, lambda in 0.0..2.0f32, reinforcement in -0.3..1.0f32, seed: u64) {
        let nodes = if p < 3 { 40 } else { 8 };
        let graph = if is_split { random_regular(3, nodes as usize, seed).unwrap() } else { uneven_graph(nodes, seed) };
        let model = if is_split { Model::of(&Problem::new(&graph, Rule::default(), p)) } else { varied_model(&graph, p, seed) };
        if p > 1 {
            // A packed weight loses under 2⁻⁷ of itself, and in the split form two are multiplied.
            let tables = 1.0 + f64::from(is_split);
            follow_an_update::<Packed>(&model, (lambda, reinforcement), seed, tables * 0.5f64.powi(7));
        }
        follow_an_update::<Plain>(&model, (lambda, reinforcement), seed, 1e-3);
    }
}

/// The least cost among the candidates of a run of so many `sweeps` that is scaled for `degree`, and the sweeps it took.
fn cost_after(model: &Model, degree: usize, sweeps: u64) -> (f64, u64) {
    let (p, classes, rules) = (
        model.deadline().unwrap(),
        Classes::of(model),
        Inequalities::of(model),
    );
    let layout = Layout::new(model.graph(), &classes);
    let shape = Shape::of_classes(p, Ending::Consensus, classes.list()).unwrap();
    let mut messages =
        SpinMessages::<Plain>::new(model, (&layout, &shape), Isa::chosen().unwrap()).unwrap();
    let (meter, mut least) = (Meter::new(&(), sweeps, None), f64::INFINITY);
    let run = Run {
        class: Class::new(Rule::default(), degree),
        shape: shape.clone(),
        sweep: 1,
        longest: sweeps,
        allowance: meter.allowance(),
        seed: 1,
    };
    let taken = run.pass(&mut messages, |messages, _| {
        let (set, meter) = (
            model.set_without(messages.minus_nodes()),
            Meter::unlimited(&()),
        );
        let set = complete(
            &rules,
            Horizon::at(p),
            set,
            meter.allowance(),
            &mut local_stream(1),
        )?
        .set;
        let replay = model.replay(&set)?;
        assert!(replay.succeeds());
        least = least.min(replay.cost);
        Ok(true)
    });
    (least, taken.unwrap())
}

#[test]
fn with_rules_costs_and_starts_it_comes_near_the_least_cost_of_a_large_tree() {
    use crate::thresholds::entropy;

    for (seed, p) in [(0, 1), (1, 2), (2, 2), (3, 1)] {
        let graph = crate::model::samples::tree(600, seed);
        let model = varied_model(&graph, p, seed);
        // On a tree the count is exact, and in so strong a field only the cheapest sets are left in it.
        let ground = entropy::on_model(&model, &entropy::Settings::new(p, 60.0), &()).unwrap();
        let excess = cost_after(&model, 3, 300).0 / (600.0 * ground.cost) - 1.0;
        assert!((-1e-9..0.01).contains(&excess), "seed {seed}: {excess}");
    }
}

#[test]
fn the_filter_steadies_messages_that_would_swing() {
    // Without it these messages end above m = 0.1. The RS threshold is −0.04.
    let graph = random_regular(5, 1000, 1).unwrap();
    let model = Model::of(&Problem::new(&graph, Rule::default(), 3));
    let (cost, sweeps) = cost_after(&model, 5, 400);
    assert_eq!(sweeps, 400, "the first damping failed");
    assert!(cost < 500.0);
}

#[test]
fn at_degree_20_some_damping_still_steadies_them() {
    // With a layout whose stages are not alike, every damping fails on this graph. The RS threshold is −0.05.
    let graph = random_regular(20, 10_000, 1).unwrap();
    let model = Model::of(&Problem::new(&graph, Rule::default(), 2));
    assert!(cost_after(&model, 20, 500).0 < 4900.0);
}
