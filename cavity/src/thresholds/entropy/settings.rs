//! What is counted.

use crate::control::{Error, require};
use crate::messages::shape::{Ending, Shape};
use crate::model::class::Class;
use crate::model::rule::Rule;
use crate::thresholds::ensemble::Parameter;

/// The longest cycle. The law of two nodes' cycles has 4^c entries.
const MAX_CYCLE: usize = 6;

/// The largest |λ|. The entropy is a difference of two numbers of this size, and loses their digits.
const MAX_LAMBDA: f64 = 1000.0;

/// Where a trajectory must be after `p` steps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attractor {
    /// In the state where all nodes are +1.
    Consensus,
    /// On any cycle whose length divides `c`.
    Any,
}

/// What to count.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// How nodes update.
    pub rule: Rule,
    /// The length of the path into the attractor.
    pub p: usize,
    /// The length of the cycle. Consensus is a cycle of every length.
    pub c: usize,
    /// Which attractors count.
    pub attractor: Attractor,
    /// The field on the initial spins.
    pub lambda: f64,
    /// Whether the nodes that start at +1 stay so, whatever their neighbours do.
    pub hold: bool,
    /// The number of states. More than two follow the [plurality rule](crate::plurality::Plurality), in which every
    /// state but the winner counts as −1.
    pub states: usize,
    /// An initial magnetisation to hold fixed, in the place of `lambda`.
    pub magnetisation: Option<f64>,
}

impl Settings {
    /// The initial states that reach consensus in `p` steps of the majority rule.
    pub fn new(p: usize, lambda: f64) -> Self {
        Self {
            rule: Rule::default(),
            p,
            c: 1,
            attractor: Attractor::Consensus,
            lambda,
            hold: false,
            states: 2,
            magnetisation: None,
        }
    }

    pub(super) fn parameter(&self) -> Parameter {
        self.magnetisation
            .map_or(Parameter::Lambda(self.lambda), Parameter::M)
    }

    /// These at a fixed `lambda`.
    pub(super) fn at(&self, lambda: f64) -> Self {
        Self {
            lambda,
            magnetisation: None,
            ..*self
        }
    }

    /// The class of the nodes of this degree.
    pub(super) fn class(&self, degree: usize) -> Class {
        let class = Class::new(self.rule, degree).holding(self.hold);
        Class {
            states: self.states,
            ..class
        }
    }

    /// The layout of messages among nodes of these classes, or why there is none.
    pub(super) fn shape(
        &self,
        classes: impl Iterator<Item = Class> + Clone,
    ) -> Result<Shape, Error> {
        let Self { p, c, lambda, .. } = *self;
        require(lambda.abs() <= MAX_LAMBDA, || {
            format!("lambda must lie within ±{MAX_LAMBDA}, not {lambda}")
        })?;
        let m = self.magnetisation.unwrap_or_default();
        require(m.abs() <= 1.0, || {
            format!("`magnetisation` must lie within ±1, not {m}")
        })?;
        require((1..=MAX_CYCLE).contains(&c), || {
            format!("c must lie in 1..{MAX_CYCLE}, not {c}")
        })?;
        self.class(0).check_states()?;
        require(
            self.states == 2 || self.attractor == Attractor::Consensus,
            || "with more than two `states`, the `attractor` must be consensus".into(),
        )?;
        let ending = match self.attractor {
            Attractor::Consensus => Ending::Consensus,
            Attractor::Any => Ending::Cycle(c),
        };
        for Class { rule, degree, .. } in classes.clone() {
            match ending {
                Ending::Consensus => rule.check_consensus(degree)?,
                Ending::Cycle(_) => rule.check_degree(degree)?,
            }
        }
        Shape::of_classes(p, ending, classes)
    }
}
