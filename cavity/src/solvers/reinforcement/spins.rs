//! Messages over trajectories of two states, with each node's fields and mean spin.

use std::marker::PhantomData;
use std::ops::Range;

use rand::RngExt;
use rayon::prelude::*;

use super::run::{CHUNK, Parameters, Reinforced};
use super::sender::{Means, Sender};
use super::update::{Nodes, ReinforcedUpdate};
use crate::control::{Error, stream};
use crate::messages::layout::{Block, LANES, Layout, lanes_of};
use crate::messages::shape::Shape;
use crate::messages::vector::{Form, Isa, Network, Register, Schedule};
use crate::model::compiled::Model;

/// One thread takes about so many weights of each lane's messages at a time. With half as many, setting up takes a
/// tenth of a sweep.
const CHUNK_WEIGHTS: usize = 512;

pub(crate) struct SpinMessages<'a, F> {
    pub(super) network: Network<'a, F>,
    /// For each block.
    pub(super) nodes: Vec<Nodes>,
}

impl<'a, F: Form> SpinMessages<'a, F> {
    pub fn new(
        model: &Model,
        (layout, shape): (&'a Layout, &'a Shape),
        isa: Isa,
    ) -> Result<Self, Error> {
        let relative_cost = model.relative_costs();
        let nodes = |block: &Block| {
            // The price of a node whose start is fixed would only strain the range of its messages.
            let is_free = f64::from(layout.class(block).start.is_none());
            let cost = |node: u32| (is_free * relative_cost(node as usize)) as f32;
            Nodes {
                cost: Register(block.nodes.map(cost)),
                ..Nodes::default()
            }
        };
        Ok(Self {
            network: Network::new(layout, shape, Schedule::InPlace, isa)?,
            nodes: layout.blocks().iter().map(nodes).collect(),
        })
    }

    /// The nodes that are more likely to start at −1.
    pub fn minus_nodes(&self) -> impl Iterator<Item = usize> {
        let blocks = self.network.layout().blocks().iter().zip(&self.nodes);
        blocks.flat_map(|(block, nodes)| {
            lanes_of(block.filled)
                .filter(|&lane| nodes.spin.0[lane] < 0.0)
                .map(|lane| block.nodes[lane] as usize)
        })
    }
}

impl<'a, F: Form> Reinforced<'a> for SpinMessages<'a, F> {
    type Form = F;

    fn network(&mut self) -> &mut Network<'a, F> {
        &mut self.network
    }

    fn draw_fields(&mut self, seed: u64, attempt: u64) {
        let mut rng = stream(seed, attempt);
        for (nodes, block) in self.nodes.iter_mut().zip(self.network.layout().blocks()) {
            let fields = [(); LANES].map(|()| rng.random_range(-1.0..1.0));
            nodes.random_field = Register(block.padded(fields));
        }
    }

    fn update(&mut self, blocks: Range<usize>, parameters: Parameters, factors: &[f32]) -> Means {
        let (lanes, shape) = (LANES * blocks.len(), self.network.shape());
        let update = |nodes| ReinforcedUpdate {
            parameters,
            nodes,
            sender: Sender::new(shape, factors),
            form: PhantomData,
        };
        // Equal chunks, and an even number of them, keep two threads busy to the end.
        let chunk = match blocks.len() / CHUNK.max(CHUNK_WEIGHTS / shape.len()) {
            0 | 1 => blocks.len(),
            chunks => blocks.len().div_ceil(chunks.next_multiple_of(2)),
        };
        let updates = self.nodes[blocks.clone()].par_chunks_mut(chunk).map(update);
        Means::of(&self.network.sweep(blocks, chunk, updates), lanes)
    }
}
