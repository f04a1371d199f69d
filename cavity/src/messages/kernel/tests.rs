use proptest::prelude::*;
use rand::RngExt;

use super::{Kernel, Wiring};
use crate::control::stream;
use crate::messages::shape::{Ending, Shape, Table};
use crate::messages::trajectory::{Trajectories, Trajectory};
use crate::model::class::Class;
use crate::model::rule::{Rule, tests::rules};
use crate::model::samples::seeded;

/// A class and a shape that is small enough for [`plain_sum`].
pub(crate) fn small_nodes() -> impl Strategy<Value = (Class, Shape)> {
    let seldom = || proptest::bool::weighted(0.25);
    let start = proptest::option::weighted(0.25, any::<bool>());
    let rule = proptest::sample::select(rules());
    let classes = (rule, 1..=6usize, seldom(), start, seldom()).prop_map(
        |(rule, degree, hold, start, is_spared)| Class {
            rule,
            degree,
            states: 2,
            hold,
            start,
            target: !is_spared,
        },
    );
    let endings = prop_oneof![
        Just(Ending::Consensus),
        (1..=2usize).prop_map(Ending::Cycle)
    ];
    let fitting = |(class, p, ending, split): (Class, usize, Ending, bool)| {
        let shape = match split {
            true => Shape::of_classes(p, ending, [class].into_iter()).ok()?,
            false => Shape::full(p, ending).ok()?,
        };
        (shape.times() * (class.degree + 1) <= 15).then_some((class, shape))
    };
    (classes, 0..=3usize, endings, any::<bool>()).prop_filter_map("too large to sum", fitting)
}

/// The weight that `message` gives to a pair of whole trajectories, each with the state at time t in bit t.
pub(crate) fn weight(shape: &Shape, message: &[f64], own: usize, other: usize) -> f64 {
    let agrees = |list: &Trajectories, trajectory: Trajectory, bits: usize| {
        let at = |&time: &usize| trajectory.state(time) == bits >> time & 1;
        list.times().iter().all(at)
    };
    let factor = |table: &Table| {
        let holds = |&e: &usize| {
            let entry = &shape.entries[e];
            agrees(&table.own, entry.own, own) && agrees(&table.other, entry.other, other)
        };
        message[table.entries.clone().find(holds).unwrap()]
    };
    shape.tables.iter().map(factor).product()
}

/// The message to one neighbour by its definition: the sum over all trajectories of the `others`.
/// The result is in the full form, whatever the `shape` of theirs.
pub(crate) fn plain_sum(class: Class, shape: &Shape, others: &[Vec<f64>]) -> Vec<f64> {
    let (times, degree) = (shape.times(), class.degree);
    let count = 1usize << times;
    let mut sums = vec![0.0; count * count];
    let may_start = |own: &usize| class.start.is_none_or(|start| start == (own & 1 == 1));
    for own in (0..count).filter(may_start) {
        let row = |message: &Vec<f64>| (0..count).map(|y| weight(shape, message, y, own)).collect();
        let weights: Vec<Vec<f64>> = others.iter().map(row).collect();
        let is_plus = |time: usize| own >> time & 1 == 1;
        for all in 0..1usize << (times * degree) {
            let trajectory = |k: usize| all >> (k * times) & (count - 1);
            let follows = |time: usize| {
                let plus = (0..degree).map(|k| trajectory(k) >> time & 1).sum();
                let next =
                    (class.hold && is_plus(0)) || class.rule.next(is_plus(time), degree, plus);
                match shape.ending {
                    _ if time + 1 < times => next == is_plus(time + 1),
                    Ending::Consensus => next || !class.target,
                    Ending::Cycle(c) => next == is_plus(times - c),
                }
            };
            if (0..times).all(follows) {
                let factors = (0..degree - 1).map(|k| weights[k][trajectory(k)]);
                sums[trajectory(degree - 1) * count + own] += factors.product::<f64>();
            }
        }
    }
    sums
}

/// Fails unless `message` is the plain sum over `others`, to a relative `tolerance`.
pub(crate) fn assert_is_plain_sum(
    class: Class,
    shape: &Shape,
    others: &[Vec<f64>],
    message: &[f64],
    tolerance: f64,
) {
    let count = 1 << shape.times();
    for (at, expected) in plain_sum(class, shape, others).into_iter().enumerate() {
        let (own, other) = (at % count, at / count);
        let found = weight(shape, message, own, other);
        assert!(
            (found - expected).abs() <= tolerance * expected + 1e-25,
            "({own}, {other}): {found} ≠ {expected}"
        );
    }
}

pub(crate) fn random_messages(shape: &Shape, count: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut rng = stream(seed, 0);
    (0..count)
        .map(|_| {
            (0..shape.len())
                .map(|_| f64::from(rng.random_range(0.01..1.0f32)))
                .collect()
        })
        .collect()
}

fn loaded(kernel: &Kernel, messages: &[Vec<f64>]) -> Vec<f64> {
    let mut registers = vec![f64::NAN; kernel.registers];
    registers[..kernel.outputs.start]
        .iter_mut()
        .zip(messages.concat())
        .for_each(|(log, weight)| *log = weight.ln());
    registers
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn every_wiring_equals_the_plain_sum((class, shape) in small_nodes(), seed: u64) {
        let degree = class.degree;
        let messages = random_messages(&shape, degree, seed);
        for wiring in [Wiring::All, Wiring::Cavity, Wiring::Uniform] {
            let kernel = Kernel::new(class, &shape, wiring).unwrap();
            prop_assert_eq!(kernel.terms.len() as f64, Kernel::size(class, &shape, wiring).unwrap());
            let mut registers = loaded(&kernel, &messages);
            kernel.run_logs(&mut registers);
            for slot in 0..if wiring == Wiring::All { degree } else { 1 } {
                let others: Vec<Vec<f64>> = (0..degree - 1).map(|k| match wiring {
                    Wiring::All => messages[k + usize::from(k >= slot)].clone(),
                    Wiring::Cavity => messages[k].clone(),
                    Wiring::Uniform => messages[0].clone(),
                }).collect();
                let message: Vec<f64> = registers[kernel.outputs.start + slot * shape.len()..][..shape.len()].iter().map(|log| log.exp()).collect();
                assert_is_plain_sum(class, &shape, &others, &message, 1e-12);
            }
        }
    }

    #[test]
    fn the_derivative_equals_a_finite_difference((class, shape) in small_nodes(), seed: u64) {
        let kernel = Kernel::new(class, &shape, Wiring::Uniform).unwrap();
        let messages = random_messages(&shape, 2, seed);
        let (mut at, mut change) = (loaded(&kernel, &messages[..1]), loaded(&kernel, &messages[1..]));
        let mut beside: Vec<f64> = at.iter().zip(&change).map(|(at, change)| at + 1e-7 * change).collect();
        let mut shares = Vec::new();
        kernel.linearise(&mut at, &mut shares);
        kernel.run_logs(&mut beside);
        kernel.run_changes::<1>(&shares, change.as_chunks_mut().0);
        for e in kernel.outputs.clone().filter(|&e| at[e].is_finite()) {
            prop_assert!(((beside[e] - at[e]) / 1e-7 - change[e]).abs() < 1e-4);
        }
    }
}

#[test]
fn a_kernel_past_the_limits_is_refused_with_the_reason() {
    let shape = Shape::full(6, Ending::Consensus).unwrap();
    let error = Kernel::new(Class::new(Rule::default(), 40), &shape, Wiring::All).unwrap_err();
    assert!(error.to_string().contains("multiply-adds"), "{error}");
    assert!(Shape::full(9, Ending::Consensus).is_err());
    assert!(Shape::full(usize::MAX, Ending::Cycle(2)).is_err());
}
