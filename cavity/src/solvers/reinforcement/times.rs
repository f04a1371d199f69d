//! Soft reinforcement of messages over activation times.
//!
//! As on trajectories, each node's field is a share g of its own log-odds of being a seed, and a
//! controller sets g so that the polarisation rises slowly. At long horizons the order in which the
//! nodes turn freezes before the seeds do. So each node is also pushed a little away from the times
//! that it favours, which keeps the order moving in the first part of a run.

use std::ops::Range;

use fearless_simd::prelude::*;
use rand::RngExt;
use rayon::prelude::*;

use super::controller::Controller;
use crate::control::{Control, Error, stream};
use crate::messages::activation::{
    Gates, Network, Part, Prior, Profile, SEED_FIELD, Shares, Times,
};
use crate::messages::layout::colouring;
use crate::messages::vector::{Isa, Register, Task, Vector, geometric_mean};
use crate::model::compiled::Model;
use crate::solvers::allowance::Allowance;

/// The share of a run in which [`Drive::restlessness`] fades.
const RESTLESS: f32 = 0.7;

/// The size of the random fields that break the symmetry. They are too small to cost a seed.
const NOISE: f32 = 0.01;

/// A probability below this is pushed no further up.
const FAINTEST: f32 = 1e-9;

/// The nodes that are updated side by side are at most one in so many. The profile's answer to more would come too late.
const BATCHES: usize = 40;

/// The fewest nodes for one thread at a time.
const FEWEST_NODES: usize = 100;

/// The threads that a sweep over so many `nodes` can use.
pub(crate) fn threads_for(nodes: usize) -> usize {
    1 << (nodes / BATCHES / FEWEST_NODES).clamp(1, 64).ilog2()
}

struct Node {
    /// Its start, where that is fixed.
    start: Option<bool>,
    /// The logarithm of its weight as a seed, from its cost and a small random field.
    field: f32,
    /// Its log-odds of being a seed.
    odds: f32,
}

/// What steers one sweep.
#[derive(Clone, Copy)]
struct Drive {
    /// The share g.
    reinforcement: f32,
    /// A time weighs its own probability to the power of minus this.
    restlessness: f32,
    damping: f32,
}

/// Passes messages, at this work for each `sweep`, until the allowance is spent. Returns the number of sweeps, and the
/// set that the messages spell at the end, which wins nearly all targets by the last of the `times`. There is none
/// unless +1 lasts and each node weighs its inputs alike, nor if the messages leave `f32`.
pub(crate) fn pass(
    model: &Model,
    (times, sweep): (Times, u64),
    allowance: Allowance,
    seed: u64,
) -> Result<(u64, Option<Vec<bool>>), Error> {
    let (tuning, isa, colours) = (allowance.tuning, Isa::chosen()?, colouring(model.graph()));
    let mut order = Vec::from_iter(0..model.nodes());
    order.sort_by_key(|&node| colours[node]);
    let Some(gates) = Gates::of(model).map(|gates| gates.renumbered(&order)) else {
        return Ok((0, None));
    };
    let batches = batches(&Vec::from_iter(order.iter().map(|&node| colours[node])));
    let (mut network, mut profile) = (
        Network::new(&gates, times),
        Profile::new(times, order.len()),
    );
    let (mut rng, relative_cost) = (stream(seed, 0), model.relative_costs());
    let node = |&node: &usize| Node {
        start: model.start(node),
        field: rng.random_range(-NOISE..NOISE) - tuning.times_price * relative_cost(node) as f32,
        odds: 0.0,
    };
    let mut nodes = Vec::from_iter(order.iter().map(node));
    let mut controller = Controller {
        ramp: (tuning.times_polarisation, 0.97),
        haste: 1.0,
        gain: 0.5,
        integral_gain: 0.02,
        // About what the first polarisation needs.
        integral: 0.45,
        least: (0.0, 0.01),
        closing: (0.04, 30.0),
    };
    let (mut sweeps, mut done, mut polarised) = (0, 0.0, controller.ramp.0);
    while done < 1.0 {
        let drive = Drive {
            reinforcement: controller.steer(done, polarised) as f32,
            restlessness: tuning.times_restlessness * (1.0 - done as f32 / RESTLESS).max(0.0),
            damping: tuning.times_damping,
        };
        isa.run_plain(&mut profile);
        for ranges in &batches {
            allowance.step(done)?;
            let (mut rest, mut stretches) = (&mut nodes[ranges[0].start..], Vec::new());
            for ((range, network), shares) in ranges
                .iter()
                .zip(network.parts(ranges))
                .zip(profile.parts(ranges))
            {
                let nodes = (
                    range.start,
                    rest.split_off_mut(..range.len())
                        .expect("they are consecutive"),
                );
                stretches.push(Stretch {
                    network,
                    shares,
                    nodes,
                    times,
                    drive,
                });
            }
            let sums: Vec<_> = stretches
                .into_par_iter()
                .map(|stretch| isa.run_plain(stretch))
                .collect();
            profile.join(&sums);
        }
        sweeps += 1;
        if !nodes.iter().all(|node| node.odds.is_finite()) {
            return Ok((sweeps, None));
        }
        (done, polarised) = (allowance.spend(sweeps * sweep)?, polarisation(&nodes));
    }
    let mut set = vec![false; order.len()];
    order
        .iter()
        .zip(nodes)
        .for_each(|(&at, node)| set[at] = node.start.unwrap_or(node.odds > 0.0));
    Ok((sweeps, Some(set)))
}

/// For nodes that are sorted by these `colours`, the ranges that are updated side by side. They share no edge.
fn batches(colours: &[u16]) -> Vec<Vec<Range<usize>>> {
    let split = |range: Range<usize>, parts: usize| {
        let edge = move |part: usize| range.start + (range.end - range.start) * part / parts;
        (0..parts).map(move |part| edge(part)..edge(part + 1))
    };
    let (threads, mut first, mut batches) = (threads_for(colours.len()), 0, Vec::new());
    for colour in colours.chunk_by(|a, b| a == b) {
        for batch in split(
            first..first + colour.len(),
            (BATCHES * colour.len()).div_ceil(colours.len()),
        ) {
            batches.push(split(batch, threads).collect());
        }
        first += colour.len();
    }
    batches
}

/// 0 if all free nodes are equally likely to be seeds, and 1 if each is certain.
fn polarisation(nodes: &[Node]) -> f64 {
    let (mut count, mut seeds, mut doubt) = (0.0, 0.0, 0.0);
    for node in nodes.iter().filter(|node| node.start.is_none()) {
        let chance = f64::from(1.0 / (1.0 + (-node.odds).exp()));
        (count, seeds, doubt) = (count + 1.0, seeds + chance, doubt + chance * (1.0 - chance));
    }
    let most_doubt = seeds * (1.0 - seeds / count);
    if most_doubt > 0.0 {
        1.0 - doubt / most_doubt
    } else {
        1.0
    }
}

/// The part of a sweep that one thread does at a time. It gives its copy of the profile's sums.
struct Stretch<'a> {
    network: Part<'a>,
    shares: Shares<'a>,
    /// The number of the first, and all.
    nodes: (usize, &'a mut [Node]),
    times: Times,
    drive: Drive,
}

impl Task for Stretch<'_> {
    type Output = Vec<Register>;

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(mut self, simd: S) -> Vec<Register> {
        let (drive, one) = (self.drive, Vector::splat(simd, 1.0));
        let mut turning = vec![Register::default(); self.times.rows];
        let mut marginal = turning.clone();
        for (at, node) in (self.nodes.0..).zip(self.nodes.1) {
            let steadying = self.shares.weigh(simd, &mut turning);
            // The times that it favours are weighed down. One that turns at any time alike has a favour of 1 at each.
            let scale = self.times.last as f32 * (1.0 + node.odds.min(60.0).exp());
            for (turning, share) in turning.iter_mut().zip(self.shares.marginal(at)) {
                let favour = share.get(simd).mul_add(scale, FAINTEST);
                turning.set(geometric_mean(one, favour, -drive.restlessness) * turning.get(simd));
            }
            let field = match node.start {
                None => {
                    (drive.reinforcement * node.odds + node.field).clamp(SEED_FIELD.0, SEED_FIELD.1)
                }
                Some(false) => SEED_FIELD.0,
                Some(true) => SEED_FIELD.1,
            };
            let seed = field.exp() * steadying;
            self.network.visit(
                simd,
                at,
                &Prior {
                    seed,
                    turning: &turning,
                },
                drive.damping,
                &mut marginal,
            );
            node.odds = seed.ln() - self.shares.record(simd, at, seed, &mut marginal).ln();
        }
        self.shares.nodes
    }
}
