use rand::RngExt;

use super::*;
use crate::control::stream;
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::shape::{Ending, Shape};
use crate::model::class::Class;
use crate::model::rule::Rule;

fn ensemble(rule: &str, d: usize, p: usize, ending: Ending) -> Ensemble {
    let class = Class::new(rule.parse().unwrap(), d);
    Ensemble::new(class, Shape::full(p, ending).unwrap()).unwrap()
}

/// Below zero entropy one table can have better solutions than the products of the split form.
#[test]
fn under_a_monotone_rule_no_start_beats_the_one_branch() {
    let rules = (3..=4)
        .flat_map(Rule::tables)
        .filter(|rule| rule.is_monotone());
    for (rule, p) in rules.flat_map(|rule| [(rule, 1), (rule, 2)]) {
        let d = rule.degree().unwrap();
        if rule.check_consensus(d).is_err() {
            continue;
        }
        let class = Class::new(rule, d);
        let shape = Shape::of_classes(p, Ending::Consensus, [class].into_iter()).unwrap();
        let (ensemble, whole) = (
            Ensemble::new(class, shape).unwrap(),
            ensemble(&rule.to_string(), d, p, Ending::Consensus),
        );
        for lambda in [-1.0, 6.0].map(Parameter::Lambda) {
            let followed = ensemble.dominant(lambda, &()).unwrap().free_entropy();
            let explored = ensemble.explore(lambda, &()).unwrap()[0].free_entropy();
            assert!((followed - explored).abs() < 1e-7, "{rule} {p} {lambda}");
        }
        let least =
            [ensemble.least(&()), whole.least_from_starts(&())].map(|least| least.unwrap().point.m);
        assert!((least[0] - least[1]).abs() < 1e-7, "{rule} {p}: {least:?}");
    }
}

#[test]
fn what_is_no_solution_fails_its_certificate() {
    let ensemble = ensemble("majority", 5, 1, Ending::Consensus);
    let (at, found) = (
        Parameter::Lambda(1.0),
        ensemble.dominant(Parameter::Lambda(1.0), &()).unwrap(),
    );
    let passes = |logs: Vec<f64>| {
        ensemble
            .certify(logs.clone(), &ensemble.sums(&logs, None), at)
            .is_some()
    };
    assert!(passes(found.logs.clone()));

    let mut moved = found.logs.clone();
    moved[1] += 1e-5;
    assert!(!passes(moved));
    // The laws of this run agree, but nearly any node could start at −1.
    assert!(!passes(ensemble.uniform_runs().remove(0).logs));
    // Rounding leaves one entry, and nothing to disagree about.
    assert!(!passes(vec![0.0, 0.0, 0.0, 1e17]));
}

/// A population of messages that differ a little from the solution passes through the kernel for distinct neighbours.
#[test]
fn the_stability_is_the_growth_of_a_perturbed_population() {
    const MEMBERS: usize = 1000;
    const SIZE: f64 = 1e-6;
    for (rule, d, p, ending, lambda) in [
        ("majority", 3, 1, Ending::Consensus, 3.0),
        ("majority", 4, 2, Ending::Consensus, 7.0),
        ("majority", 5, 1, Ending::Consensus, 8.0),
        ("+0+1", 3, 1, Ending::Consensus, 1.1),
        ("minority", 4, 1, Ending::Cycle(1), 0.3),
    ] {
        let ensemble = ensemble(rule, d, p, ending);
        let point = ensemble.dominant(Parameter::Lambda(lambda), &()).unwrap();
        let kernel = Kernel::new(ensemble.class, &ensemble.shape, Wiring::Cavity).unwrap();
        let (length, mut rng) = (point.logs.len(), stream(1, 0));
        let is_live = |e: &usize| point.logs[*e].is_finite();
        let mut changes: Vec<Vec<f64>> = (0..MEMBERS)
            .map(|_| {
                (0..length)
                    .map(|_| SIZE * rng.random_range(-1.0..1.0))
                    .collect()
            })
            .collect();
        let (steady, mut growths) = (ensemble.sums(&point.logs, None), Vec::new());
        for _ in 0..240 {
            let renew = |_| {
                let mut registers = vec![0.0; kernel.registers];
                for slot in registers.chunks_mut(length).take(d - 1) {
                    // Either sign is as likely, so that the mean message stays.
                    let (other, sign) = (
                        &changes[rng.random_range(0..MEMBERS)],
                        if rng.random() { 1.0 } else { -1.0 },
                    );
                    (0..length).for_each(|e| slot[e] = point.logs[e] + sign * other[e]);
                }
                kernel.run_logs(&mut registers);
                let change = |e: usize| {
                    if is_live(&e) {
                        registers[kernel.outputs.start + e] - steady[e]
                    } else {
                        0.0
                    }
                };
                let mean: f64 = (0..length).map(|e| point.marginal[e] * change(e)).sum();
                Vec::from_iter((0..length).map(|e| change(e) - mean))
            };
            changes = (0..MEMBERS).map(renew).collect();
            let square = |change: &Vec<f64>| {
                (0..length)
                    .map(|e| point.marginal[e] * change[e].powi(2))
                    .sum::<f64>()
            };
            let growth = changes.iter().map(square).sum::<f64>() / (MEMBERS as f64 * SIZE * SIZE);
            changes
                .iter_mut()
                .flatten()
                .for_each(|change| *change /= growth.sqrt());
            growths.push(growth.ln());
        }
        let (grown, stability) = (
            (growths[120..].iter().sum::<f64>() / 120.0).exp(),
            ensemble.stability(&point).unwrap(),
        );
        assert!(
            (grown / stability - 1.0).abs() < 0.03,
            "{rule} {d} {p}: {grown} {stability}"
        );
    }
}

#[test]
fn the_split_form_has_the_responses_of_one_table() {
    let whole = ensemble("majority", 3, 3, Ending::Consensus);
    let shape = Shape::of_classes(3, Ending::Consensus, [whole.class].into_iter()).unwrap();
    let [whole, split] = [whole.shape, shape].map(|shape| {
        let ensemble = Ensemble::new(whole.class, shape).unwrap();
        let at = |lambda| ensemble.dominant(Parameter::Lambda(lambda), &()).unwrap();
        let susceptibility = ensemble.susceptibility(&at(2.0));
        assert!((susceptibility - (at(1.9999).m - at(2.0001).m) / 2e-4).abs() < 1e-7);
        ensemble.stability(&at(2.0)).unwrap()
    });
    assert!((whole - split).abs() < 1e-6, "{whole} {split}");
}
