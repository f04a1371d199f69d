//! Soft reinforcement under feedback, on the messages of the paper's equation (8).
//!
//! Each node's field is a share g of its own log-odds. With too little g the messages fall into the uniform state,
//! and with too much they freeze into the first set that they meet. Between the two they keep rearranging, and the
//! longer they do, the smaller the set. A controller sets g so that the polarisation rises slowly along that edge.

mod annealing;
mod beliefs;
mod controller;
mod sender;
#[cfg(test)]
mod tests;
mod update;
mod washout;

use std::cmp::Reverse;

pub(crate) use annealing::{Annealing, CHUNK, Reinforced, is_near};
use beliefs::Beliefs;
pub(crate) use controller::Parameters;
pub(crate) use sender::{Means, Sender, Sums};
pub(crate) use update::MAX_FIELD;

use crate::control::{Control, Error};
use crate::messages::layout::Layout;
use crate::messages::shape::Shape;
use crate::messages::vector::{Form, Isa};
use crate::model::class::Class;
use crate::model::compiled::Model;
use crate::solvers::local;
use crate::thresholds::rs;

pub(super) struct Reinforcement<'a, F> {
    model: &'a Model<'a>,
    annealing: Annealing<Beliefs<'a, F>>,
    seed: u64,
    /// The sweeps of all runs so far.
    pub sweeps: u64,
}

impl<'a, F: Form> Reinforcement<'a, F> {
    /// Messages of `shape`, scaled by the RS threshold at about `degree`. The shape may be for fewer steps than the
    /// model, which must have no arcs. It does not converge if no class of nodes has an RS threshold.
    pub fn new(
        model: &'a Model<'a>,
        (layout, shape): (&'a Layout, &'a Shape),
        degree: usize,
        seed: u64,
        control: &dyn Control,
    ) -> Result<Self, Error> {
        let class = typical_class(layout, degree)?;
        let beliefs = Beliefs::new(model, (layout, shape), Isa::chosen()?)?;
        Ok(Self {
            model,
            annealing: Annealing::new(beliefs, (class, shape.clone()), seed, control)?,
            seed,
            sweeps: 0,
        })
    }

    /// The cheapest set of a run of `sweeps`, or `None` if the messages swing under every damping.
    pub fn run(&mut self, sweeps: u32, control: &dyn Control) -> Result<Option<Vec<bool>>, Error> {
        let (model, targets) = (self.model, self.model.targets());
        // The set that the marginals spell, completed.
        let candidate = |beliefs: &Beliefs<F>, is_last: bool, control: &dyn Control| {
            let set = model.set_without(beliefs.minus_nodes());
            if !is_last && !is_near(targets - model.replay(&set)?.won, targets) {
                return Ok(None);
            }
            let set = local::complete(model, set, self.seed, control)?;
            Ok(set.map(|set| (model.units_of(&set), set)))
        };
        let best = self.annealing.run(sweeps, candidate, control);
        self.sweeps = self.annealing.sweeps;
        best
    }
}

/// Of the free nodes' classes that have an RS threshold, the commonest of those nearest to `degree`.
fn typical_class(layout: &Layout, degree: usize) -> Result<Class, Error> {
    let mut counts = vec![0; layout.classes().len()];
    for block in layout.blocks() {
        counts[block.class as usize] += block.filled.count_ones();
    }
    let classes = layout.classes().iter().zip(counts);
    let (class, _) = classes
        .filter(|(class, _)| class.start.is_none() && rs::check(class.rule, class.degree).is_ok())
        .min_by_key(|&(class, count)| (class.degree.abs_diff(degree), Reverse(count)))
        .ok_or_else(|| Error::NotConverged("no class of nodes has an RS threshold".into()))?;
    Ok(Class {
        target: true,
        ..*class
    })
}
