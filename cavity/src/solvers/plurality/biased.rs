//! The messages and biases of history passing, equations (23) to (29), over more than two states.
//!
//! A bias is 1 − π for the state that the node's marginal favours, and π for each of the others.

use fearless_simd::prelude::*;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::messages::{ByState, initial_states, largest, renamed};
use crate::control::{Error, stream};
use crate::messages::layout::{Block, LANES, Layout, lanes_of};
use crate::messages::shape::Shape;
use crate::messages::trajectory::{PLUS, State};
use crate::messages::vector::form::Long;
use crate::messages::vector::{
    FLOOR, Isa, Network, Register, Schedule, TINY, Update, Vector, Visit, Weigh,
};
use crate::model::plurality::{MAX_STATES, Plurality};
use crate::solvers::hpr::Settings;

pub(super) const SCHEDULE: Schedule = Schedule::Synchronous;

/// The blocks that one thread takes at a time. More even out the threads' loads less.
const CHUNK: usize = 16;

pub(super) struct BiasedMessages<'a> {
    question: Plurality<'a>,
    settings: Settings,
    pub network: Network<'a, Long>,
    initial: Vec<State>,
    /// For each of the layout's rows of links, the nodes at their other ends.
    others: Vec<[u32; LANES]>,
    /// For each node.
    pub biases: Vec<ByState<f32>>,
    /// For each edge, ln Z_ij(s) at its two ends.
    marginals: Vec<[ByState<f32>; 2]>,
    rng: ChaCha8Rng,
}

impl<'a> BiasedMessages<'a> {
    /// Uniformly random messages of a padded `shape`, and biases.
    pub fn random(
        question: Plurality<'a>,
        (layout, shape): (&'a Layout, &'a Shape),
        settings: &Settings,
        isa: Isa,
    ) -> Result<Self, Error> {
        let mut network = Network::new(layout, shape, SCHEDULE, isa)?;
        network.randomise(settings.seed);
        let mut rng = stream(settings.seed, 0);
        let mut randomise = |weights: &mut [f32]| {
            weights.fill_with(|| 1.0 - rng.random::<f32>());
            let total: f32 = weights.iter().sum();
            weights.iter_mut().for_each(|weight| *weight /= total);
        };
        let mut biases = vec![ByState::default(); question.graph.node_count()];
        for (node, bias) in biases.iter_mut().enumerate() {
            match question.graph.degree(node) {
                0 => bias[PLUS] = 1.0,
                _ => randomise(&mut bias[..question.states]),
            }
        }
        let nodes_in = |seats: [u32; LANES]| seats.map(|seat| layout.node_in(seat));
        Ok(Self {
            question,
            settings: *settings,
            network,
            initial: initial_states(shape),
            others: layout.seats_across().into_iter().map(nodes_in).collect(),
            biases,
            marginals: vec![Default::default(); layout.edges()],
            rng,
        })
    }

    /// Equations (23) and (29) for all messages at once. Returns the largest change of a weight.
    pub fn pass_messages(&mut self) -> f64 {
        let (layout, shape) = (self.network.layout(), self.network.shape());
        let lambda = self.settings.lambda;
        let mut field = [(2.0 * lambda.min(0.0)).exp() as f32; MAX_STATES];
        field[PLUS] = (-2.0 * lambda.max(0.0)).exp() as f32;
        let mut fields: Vec<f32> = self.initial.iter().map(|&state| field[state]).collect();
        fields[shape.tables[0].entries.end..].fill(0.0);

        let mut change = 0.0;
        for range in layout.colours() {
            let update = |blocks| BiasedUpdate {
                question: self.question,
                layout,
                blocks,
                others: &self.others,
                biases: &self.biases,
                initial: &self.initial,
                fields: &fields,
                damping: self.settings.damping as f32,
                neighbours: vec![Default::default(); layout.highest_degree()],
                change: Register::default(),
            };
            let updates = layout.blocks()[range.clone()].par_chunks(CHUNK).map(update);
            let changes = self.network.sweep(range.clone(), CHUNK, updates);
            change = changes.into_iter().fold(change, f32::max);
        }
        self.network.advance();
        change.into()
    }

    /// Equation (26) for all edges.
    pub fn compute_marginals(&mut self) {
        let (network, states) = (&self.network, self.question.states);
        let table = &network.shape().tables[0];
        let (width, initial) = (table.width(), &self.initial[..table.width()]);
        self.marginals
            .par_iter_mut()
            .enumerate()
            .for_each(|(edge, logs)| {
                let [forth, back] = network.messages_of(edge);
                let mut z = [[f64::MIN_POSITIVE; MAX_STATES]; 2];
                for (y, row) in forth[table.entries.clone()].chunks_exact(width).enumerate() {
                    let mut total = 0.0;
                    for (x, &forth) in row.iter().enumerate() {
                        let joint = f64::from(forth) * f64::from(back[x * width + y]);
                        z[0][initial[x]] += joint;
                        total += joint;
                    }
                    z[1][initial[y]] += total;
                }
                for (logs, z) in logs.iter_mut().zip(z) {
                    (0..states).for_each(|state| logs[state] = z[state].ln() as f32);
                }
            });
    }

    /// Lets each bias follow its marginal, equation (25), with the probability of equation (27). Returns whether any
    /// was at odds with it.
    pub fn reinforce(&mut self, iteration: u32) -> bool {
        let Settings { pi, gamma, .. } = self.settings;
        let probability = 1.0 - (1.0 + f64::from(iteration)).powf(-gamma);
        let (layout, states) = (self.network.layout(), self.question.states);
        let mut were_at_odds = false;
        for block in layout.blocks() {
            for lane in lanes_of(block.filled) {
                let mut logs = ByState::<f32>::default();
                for half_edge in layout.links(block).iter().map(|links| links[lane] as usize) {
                    let at_edge = &self.marginals[half_edge / 2][half_edge % 2];
                    logs.iter_mut()
                        .zip(at_edge)
                        .for_each(|(sum, log)| *sum += log);
                }
                let mut wanted = ByState::default();
                wanted[..states].fill(pi as f32);
                // At π = ½ the bias must still tell which state is favoured.
                wanted[largest(&logs[..states])] = ((1.0 - pi) as f32).next_up();
                let bias = &mut self.biases[block.nodes[lane] as usize];
                were_at_odds |= *bias != wanted;
                if *bias != wanted && self.rng.random_bool(probability) {
                    *bias = wanted;
                }
            }
        }
        were_at_odds
    }

    /// The initial states that the biases spell, equation (28).
    pub fn trial(&self) -> impl Iterator<Item = u8> {
        let favoured = |bias: &ByState<f32>| renamed(largest(&bias[..self.question.states]));
        self.biases.iter().map(favoured)
    }
}

/// Updates the messages from some blocks, and finds the largest change of a weight.
struct BiasedUpdate<'a> {
    question: Plurality<'a>,
    layout: &'a Layout,
    blocks: &'a [Block],
    others: &'a [[u32; LANES]],
    biases: &'a [ByState<f32>],
    /// For each entry, the sender's initial state, and its weight exp(−λx) over the largest. Padding weighs 0.
    initial: &'a [State],
    fields: &'a [f32],
    damping: f32,
    /// The neighbours' biases on each edge of the coming block, times the gain.
    neighbours: Vec<ByState<Register>>,
    change: Register,
}

impl Update for BiasedUpdate<'_> {
    type Output = f32;
    type Form = Long;

    #[inline(always)]
    fn prepare<S: Simd>(&mut self, _: S, block: usize, gain: f32) {
        let rows = &self.others[self.layout.rows(&self.blocks[block])];
        for (biases, others) in self.neighbours.iter_mut().zip(rows) {
            for (lane, &other) in others.iter().enumerate() {
                let pairs = biases.iter_mut().zip(&self.biases[other as usize]);
                for (register, bias) in pairs.take(self.question.states) {
                    register.0[lane] = gain * bias;
                }
            }
        }
    }

    #[inline(always)]
    fn incoming<S: Simd>(&self, simd: S, slot: usize, _: f32) -> impl Weigh<S> {
        let (bias, initial) = (&self.neighbours[slot], self.initial);
        #[inline(always)]
        move |entry: usize, weight: Vector<S>| weight * bias[initial[entry]].get(simd)
    }

    #[inline(always)]
    fn outgoing<S: Simd, const WIDE: usize>(&mut self, simd: S, visit: Visit<'_, Long, WIDE>) {
        let (fields, damping) = (self.fields, self.damping);
        let mut change = self.change.get(simd);
        for (slot, sums) in visit.sums.chunks_exact(visit.length).enumerate() {
            let mut z = Vector::splat(simd, TINY);
            for (sum, &field) in sums.iter().zip(fields) {
                z = sum.get(simd).mul_add(field, z);
            }
            let scale = Vector::splat(simd, damping) / z;
            visit.edges.send(
                simd,
                slot,
                sums,
                // ε · fresh, in two steps because scale · field may underflow.
                #[inline(always)]
                |entry: usize, sum: Vector<S>| {
                    sum.mul_add(scale, TINY).mul_add(fields[entry], FLOOR)
                },
                #[inline(always)]
                |old: Vector<S>, fresh: Vector<S>| {
                    let new = old.mul_add(1.0 - damping, fresh);
                    change = change.max((new - old).abs());
                    new
                },
            );
        }
        self.change.set(change);
    }

    #[inline(always)]
    fn finish<S: Simd>(self, simd: S) -> f32 {
        self.change.get(simd).reduce_max()
    }
}
