//! The state of a run: messages, marginals and biases.

use std::marker::PhantomData;

use rayon::prelude::*;

use super::biases::Biases;
use super::marginals::Marginals;
use super::settings::{MAX_LAMBDA, Settings};
use super::state::State;
use super::update::{BiasedUpdate, Field};
use crate::control::Error;
use crate::messages::layout::{Block, Layout};
use crate::messages::shape::Shape;
use crate::messages::vector::{Form, Isa, Network, Register, Schedule};
use crate::model::compiled::Model;

/// All messages are updated from those of the iteration before.
pub(super) const SCHEDULE: Schedule = Schedule::Synchronous;

/// The pieces that each further thread adds to a colour. More even out the threads' loads, and cost more to hand out.
const PIECES_PER_THREAD: usize = 16;

/// The tables of the split form forget so many times as fast as ε says. That gives sets of the size that one whole table
/// gives. At like speeds the sets are larger, and all messages swing together for longer.
const TABLE_HASTE: [f64; 2] = [0.5, 3.0];

pub(super) struct Beliefs<'a, F> {
    settings: Settings,
    pub network: Network<'a, F>,
    /// For each block, or one for all.
    fields: Vec<Field>,
    marginals: Marginals,
    pub biases: Biases<'a>,
}

impl<'a, F: Form> Beliefs<'a, F> {
    /// Uniformly random messages and biases.
    pub fn random(
        model: &Model,
        (layout, shape): (&'a Layout, &'a Shape),
        settings: &Settings,
        isa: Isa,
    ) -> Result<Self, Error> {
        let mut network = Network::for_sweeps(settings.iterations, (layout, shape), SCHEDULE, isa)?;
        network.randomise(settings.seed);
        Ok(Self {
            settings: *settings,
            network,
            fields: fields(model, layout, settings.lambda),
            marginals: Marginals::new(layout),
            biases: Biases::random(layout, settings.seed),
        })
    }

    /// Updates all messages at once. Returns the largest change of a weight, if asked to `measure` it.
    pub fn pass_messages(&mut self, measure: bool) -> Option<f64> {
        let (layout, shape) = (self.network.layout(), self.network.shape());
        let pieces = 1 + PIECES_PER_THREAD * (rayon::current_num_threads() - 1);
        let mut change = 0.0;
        for range in layout.colours() {
            let chunk = range.len().div_ceil(pieces);
            let update = |(first_block, odds): (usize, _)| BiasedUpdate {
                layout,
                shape,
                first_block,
                odds,
                biases: &self.biases,
                fields: &self.fields[first_block.min(self.fields.len() - 1)..],
                damping: dampings(shape, self.settings.damping).map(|damping| damping as f32),
                neighbours: vec![Default::default(); layout.highest_degree()],
                measures: measure,
                change: Register::default(),
                form: PhantomData,
            };
            let firsts = range.clone().into_par_iter().step_by(chunk);
            let odds = self.marginals.shares(layout, range.clone(), chunk);
            let updates = firsts.zip(odds).map(update);
            let changes = self.network.sweep(range.clone(), chunk, updates);
            change = changes.into_iter().fold(change, f32::max);
        }
        self.network.advance();
        measure.then_some(f64::from(change))
    }

    /// Finds the initial state that each node's marginal favours.
    pub fn compute_marginals(&mut self) {
        self.marginals
            .sum(self.network.layout(), self.network.isa());
    }
}

impl<F: Form> State for Beliefs<'_, F> {
    fn trial(&self, model: &Model) -> Vec<bool> {
        model.set_without(self.biases.minus_nodes())
    }

    fn pass(&mut self, measure: bool) -> Option<f64> {
        let change = self.pass_messages(measure);
        self.compute_marginals();
        change
    }

    fn are_agreed(&self) -> bool {
        self.biases.agree_with(&self.marginals.favoured)
    }

    fn reinforce(&mut self, iteration: u32, flip: &mut dyn FnMut(usize)) {
        let favoured = &self.marginals.favoured;
        self.biases.reinforce(favoured, &self.settings, iteration);
        self.biases.flipped_nodes().for_each(flip);
    }
}

/// ε for the first table of a message, and for a second.
pub(super) fn dampings(shape: &Shape, damping: f64) -> [f64; 2] {
    match shape.is_split() {
        true => TABLE_HASTE.map(|haste| 1.0 - (1.0 - damping).powf(haste)),
        false => [damping; 2],
    }
}

/// The field of each block's nodes, or one for all if they all cost the same.
fn fields(model: &Model, layout: &Layout, lambda: f64) -> Vec<Field> {
    let relative_cost = model.relative_costs();
    let field = |block: &Block| {
        let own =
            |node: u32| (lambda * relative_cost(node as usize)).clamp(-MAX_LAMBDA, MAX_LAMBDA);
        let lambdas = block.nodes.map(own);
        let minus = lambdas.map(|lambda| (2.0 * lambda.min(0.0)).exp() as f32);
        let plus = lambdas.map(|lambda| (-2.0 * lambda.max(0.0)).exp() as f32);
        [Register(minus), Register(plus)]
    };
    let count = if model.has_equal_costs() {
        1
    } else {
        usize::MAX
    };
    layout.blocks().iter().take(count).map(field).collect()
}
