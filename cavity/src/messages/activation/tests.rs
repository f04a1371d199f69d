//! Each update against its formula, by enumeration.

use fearless_simd::prelude::*;
use proptest::prelude::*;
use rand::RngExt;

use super::exact::{Cases, Update};
use super::network::DELAY;
use super::{Gates, Network, Prior, Times};
use crate::control::stream;
use crate::messages::vector::{Isa, Register, Task};
use crate::model::compiled::Model;
use crate::model::question::{Node, Question};
use crate::model::rule::Rule;
use crate::model::samples::{seeded, tree};

/// Every list of `length` numbers below `base`.
fn all_lists(length: usize, base: usize) -> impl Iterator<Item = Vec<usize>> {
    let digits = move |code: usize| {
        (0..length as u32)
            .map(|place| code / base.pow(place) % base)
            .collect()
    };
    (0..base.pow(length as u32)).map(digits)
}

/// Passes undamped messages until they are exact on a tree, and returns each node's weights.
struct OnTree<'a> {
    gates: &'a Gates<'a>,
    times: Times,
    priors: &'a [Vec<f32>],
}

impl Task for OnTree<'_> {
    type Output = Vec<Vec<Register>>;

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) -> Self::Output {
        let (nodes, mut network) = (self.priors.len(), Network::new(self.gates, self.times));
        let mut marginals = vec![self.times.tabulate(|_| 0.0); nodes];
        for node in (0..nodes).cycle().take(nodes * nodes) {
            let weights = &self.priors[node];
            let turning = self
                .times
                .tabulate(|time| if time == 0 { 0.0 } else { weights[time] });
            let prior = Prior {
                seed: weights[0],
                turning: &turning,
            };
            network
                .whole()
                .visit(simd, node, &prior, 1.0, &mut marginals[node]);
            marginals[node][0].0[0] = prior.seed;
        }
        marginals
    }
}

/// The weight that the vector messages give to a node's time among those of all nodes.
fn allowance(model: &Model, node: usize, times: &[usize], last: usize) -> f64 {
    let threshold = model.threshold(node).unwrap().turn;
    let enough = |end: usize| {
        let early = model.inputs(node).filter(|&(input, _)| times[input] < end);
        early.map(|(_, weight)| weight).sum::<i64>() >= threshold
    };
    match times[node] {
        0 => 1.0,
        time if time == last && !model.is_target(node) => 1.0,
        time if !enough(time) => 0.0,
        time if time > 1 && enough(time - 1) => f64::from(DELAY),
        _ => 1.0,
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_exact_update_sums_over_all_cases(degree in 0..7usize, threshold in 0..8usize, time in 0..3usize, seed: u64) {
        let mut rng = stream(seed, 0);
        let mut case = |since: usize| if time >= since { rng.random() } else { 0.0 };
        let arriving: Vec<Cases> = (0..degree).map(|_| [2, 1, 0].map(&mut case)).collect();
        let mut leaving = arriving.clone();
        let whole = Update::default().apply(&mut leaving, threshold, time);

        let (mut expected, mut expected_whole) = (vec![[0.0; 3]; degree], 0.0);
        for cases in all_lists(degree, 3) {
            let count = |below: usize| cases.iter().filter(|&&case| case < below).count();
            let is_early = count(1) >= threshold && (time > 1 || threshold > 0);
            if time == 0 || (count(2) >= threshold && !is_early) {
                let product = |without: usize| -> f64 {
                    (0..degree).filter(|&edge| edge != without).map(|edge| arriving[edge][cases[edge]]).product()
                };
                expected_whole += product(degree);
                (0..degree).for_each(|edge| expected[edge][cases[edge]] += product(edge));
            }
        }
        prop_assert!((whole - expected_whole).abs() < 1e-12);
        for (found, expected) in leaving.as_flattened().iter().zip(expected.as_flattened()) {
            prop_assert!((found - expected).abs() < 1e-12, "{leaving:?}");
        }
    }

    #[test]
    fn vector_messages_are_exact_on_a_tree(size in 0..4usize, seed: u64) {
        let (nodes, last) = [(8, 2), (6, 4), (4, 15), (3, 40)][size];
        let (graph, mut rng) = (tree(nodes as u32, seed), stream(seed, 0));
        let mut table = vec![Node::default(); nodes];
        for node in &mut table[1..] {
            node.rule = Some(format!("threshold:{}", rng.random_range(1..4)).parse().unwrap());
            node.target = rng.random_ratio(3, 4);
        }
        let arcs = graph.edges().flat_map(|(a, b)| [(a, b, 1.0), (b, a, 1.0)]);
        let arcs: Vec<_> = arcs.filter(|&(a, b, _)| (a + b).is_multiple_of(2) == (a < b) || rng.random_ratio(3, 4)).collect();
        let question = Question::new(&graph, Rule::default(), Some(last)).nodes(table);
        let model = question.arcs(arcs).hold(true).compile().unwrap();
        let priors: Vec<Vec<f32>> = (0..nodes).map(|_| (0..=last).map(|_| rng.random_range(0.2..2.0)).collect()).collect();

        let mut expected = vec![vec![0.0; last + 1]; nodes];
        for times in all_lists(nodes, last + 1) {
            let weigh = |node: usize| f64::from(priors[node][times[node]]) * allowance(&model, node, &times, last);
            let weight: f64 = (0..nodes).map(weigh).product();
            (0..nodes).for_each(|node| expected[node][times[node]] += weight);
        }

        let (gates, times) = (Gates::of(&model).unwrap(), Times::up_to(last));
        for isa in Isa::available() {
            let found = isa.run_plain(OnTree { gates: &gates, times, priors: &priors });
            for (found, expected) in found.iter().zip(&expected) {
                for time in 1..=last {
                    let (row, lane) = times.place(time);
                    let found = f64::from(found[row].0[lane] / found[0].0[0]);
                    let expected = expected[time] / expected[0];
                    prop_assert!((found - expected).abs() <= 0.03 * expected + 1e-20, "{found} {expected} at {time}");
                }
            }
        }
    }
}

#[test]
fn gates_need_a_lasting_state_and_even_weights() {
    let graph = takeover_graph::random_regular(4, 10, 1).unwrap();
    let question = |rule: &str| Question::new(&graph, rule.parse().unwrap(), Some(3));
    let threshold = |question: Question| {
        Gates::of(&question.compile().unwrap()).map(|gates| gates.threshold(0))
    };
    assert_eq!(threshold(question("threshold:40%")), Some(2));
    assert_eq!(threshold(question("majority")), None);
    assert_eq!(threshold(question("majority").hold(true)), Some(3));
    assert_eq!(threshold(question("majority-change").hold(true)), None);

    let arcs = |weigh: fn(u32) -> f64| {
        graph
            .edges()
            .flat_map(move |(a, b)| [(a, b, weigh(a)), (b, a, weigh(b))])
    };
    assert_eq!(
        threshold(question("threshold:2").arcs(arcs(|_| 0.7))),
        Some(3)
    );
    assert_eq!(
        threshold(question("threshold:2").arcs(arcs(|from| f64::from(from + 1)))),
        None
    );
}
