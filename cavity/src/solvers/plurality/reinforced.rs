//! The messages of soft reinforcement over more than two states. A node has a field for each state s:
//!
//! ```text
//! L_i(s) = ln Z_i(s) − 2λ·1[s wins]
//! h_i(s) = g·L_i(s) + noise·η_i(s)
//! fresh(i→j) ∝ exp(h_i(x_i¹) − 2λ·1[x_i¹ wins]) · Σ …
//! χ(i→j) ← χ(i→j)^(1 − ε) · fresh^ε
//! ```

use std::ops::Range;

use fearless_simd::prelude::*;
use rand::RngExt;
use rayon::prelude::*;

use super::messages::{ByState, largest, renamed};
use crate::control::{Error, stream};
use crate::messages::layout::{LANES, Layout, lanes_of};
use crate::messages::shape::Shape;
use crate::messages::trajectory::PLUS;
use crate::messages::vector::form::Long;
use crate::messages::vector::{
    Isa, Network, Register, Schedule, TINY, Update, Vector, Visit, Weigh, exp, ln_ratio,
};
use crate::model::plurality::MAX_STATES;
use crate::solvers::reinforcement::{
    CHUNK, MAX_FIELD, Means, Parameters, Reinforced, Sender, Sums,
};

/// The state of a block's nodes, with a register for each of the question's states.
#[derive(Clone)]
pub(super) struct Nodes {
    /// η, in [−½, ½].
    pub random_fields: Vec<Register>,
    /// The probability of each initial state, in proportion to exp(L + h).
    pub marginal: Vec<Register>,
}

pub(super) struct ReinforcedMessages<'a> {
    network: Network<'a, Long>,
    /// For each block.
    pub nodes: Vec<Nodes>,
}

impl<'a> ReinforcedMessages<'a> {
    /// For messages of a padded `shape`.
    pub fn new(
        states: usize,
        (layout, shape): (&'a Layout, &'a Shape),
        isa: Isa,
    ) -> Result<Self, Error> {
        let nodes = Nodes {
            random_fields: vec![Register::default(); states],
            marginal: vec![Register::default(); states],
        };
        Ok(Self {
            network: Network::new(layout, shape, Schedule::InPlace, isa)?,
            nodes: vec![nodes; layout.blocks().len()],
        })
    }

    /// The likeliest initial state of each of `count` nodes. Isolated nodes must start as winners.
    pub fn likeliest(&self, count: usize) -> Vec<u8> {
        let mut start = vec![renamed(PLUS); count];
        for (block, nodes) in self.network.layout().blocks().iter().zip(&self.nodes) {
            for lane in lanes_of(block.filled) {
                let marginal: Vec<f32> = nodes.marginal.iter().map(|share| share.0[lane]).collect();
                start[block.nodes[lane] as usize] = renamed(largest(&marginal));
            }
        }
        start
    }
}

impl<'a> Reinforced<'a> for ReinforcedMessages<'a> {
    type Form = Long;

    fn network(&mut self) -> &mut Network<'a, Long> {
        &mut self.network
    }

    fn draw_fields(&mut self, seed: u64, attempt: u64) {
        let mut rng = stream(seed, attempt);
        for (nodes, block) in self.nodes.iter_mut().zip(self.network.layout().blocks()) {
            for register in &mut nodes.random_fields {
                *register =
                    Register(block.padded([(); LANES].map(|()| rng.random_range(-0.5..0.5))));
            }
        }
    }

    fn update(&mut self, blocks: Range<usize>, parameters: Parameters, factors: &[f32]) -> Means {
        let (lanes, shape) = (LANES * blocks.len(), self.network.shape());
        let update = |nodes| ReinforcedUpdate {
            parameters,
            nodes,
            sender: Sender::new(shape, factors),
        };
        let updates = self.nodes[blocks.clone()].par_chunks_mut(CHUNK).map(update);
        Means::of(&self.network.sweep(blocks, CHUNK, updates), lanes)
    }
}

/// Updates the messages from some blocks.
struct ReinforcedUpdate<'a> {
    parameters: Parameters,
    nodes: &'a mut [Nodes],
    sender: Sender<'a>,
}

impl Update for ReinforcedUpdate<'_> {
    type Output = Sums;
    type Form = Long;

    #[inline(always)]
    fn incoming<S: Simd>(&self, _: S, _: usize, gain: f32) -> impl Weigh<S> {
        #[inline(always)]
        move |_, weight: Vector<S>| weight * gain
    }

    #[inline(always)]
    fn outgoing<S: Simd, const WIDE: usize>(&mut self, simd: S, visit: Visit<'_, Long, WIDE>) {
        let Parameters {
            lambda,
            reinforcement,
            noise,
            damping,
        } = self.parameters;
        let tiny = Vector::splat(simd, TINY);
        let nodes = &mut self.nodes[visit.block];
        let states = nodes.marginal.len();

        let mut z = [tiny; MAX_STATES];
        self.sender
            .weigh((simd, self.sender.sizes), &visit, &mut z[..states]);
        let (mut beliefs, mut fields) = (z, z);
        for state in 0..states {
            let price = if state == PLUS { 2.0 * lambda } else { 0.0 };
            let log = ln_ratio(z[state], z[0]) - price;
            let field = nodes.random_fields[state]
                .get(simd)
                .mul_add(noise, log * reinforcement);
            (beliefs[state], fields[state]) = (log + field, field - price);
        }

        let (total, mut square) = (exponentiate(&mut beliefs, states), tiny);
        for (marginal, belief) in nodes.marginal.iter_mut().zip(beliefs) {
            let share = belief / total;
            marginal.set(share);
            square = share.mul_add(share, square);
        }
        // From 0 where all states are alike to 1 where one is certain. For two states it is the square of the spin.
        let polarisation = square.mul_add(states as f32, -1.0) / (states - 1) as f32;
        self.sender
            .add_polarisation(simd, polarisation, Vector::splat(simd, 1.0));

        exponentiate(&mut fields, states);
        self.sender
            .send((simd, self.sender.sizes), visit, &fields[..states], damping);
    }

    #[inline(always)]
    fn finish<S: Simd>(self, simd: S) -> Sums {
        self.sender.finish(simd)
    }
}

/// Turns the logarithms of the first `states` into weights over the largest, and returns their sum.
#[inline(always)]
fn exponentiate<S: Simd>(logs: &mut ByState<Vector<S>>, states: usize) -> Vector<S> {
    let mut top = logs[0];
    for &log in &logs[1..states] {
        top = top.max(log);
    }
    let mut total = Vector::splat(top.simd, 0.0);
    for log in &mut logs[..states] {
        *log = exp((*log - top).max(-MAX_FIELD));
        total += *log;
    }
    total
}
