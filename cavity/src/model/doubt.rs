//! What is left to chance: the thresholds, which arcs carry influence, and which chosen nodes comply.
//!
//! All of it is drawn once for a *world*, and so are the sources of a harm. The plain dynamics of an uncertain model is
//! that of the world in which the thresholds are lowest, and all arcs carry and all nodes comply. That is the most
//! favourable to seeds, so a bound on their cost holds for it unchanged.

use std::sync::Arc;
use std::{fmt, str::FromStr};

use super::decimal::Decimal;
use super::influence::Influence;
use super::per_node::PerNode;
use crate::control::{Error, require};

/// The share of the worlds in which the goal must be met, unless the question says otherwise.
const CONFIDENCE: f64 = 0.9;

/// The chance that an arc carries influence. The two arcs of an edge are drawn independently.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Transmission {
    /// The same for all arcs.
    Chance(f64),
    /// One over the number of the receiver's inputs.
    InverseDegree,
    /// The arc's weight. Each arc then counts as one neighbour.
    Weights,
}

impl FromStr for Transmission {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let word = text.replace(char::is_whitespace, "").to_ascii_lowercase();
        let chance = match word.strip_suffix('%') {
            Some(percent) => Decimal::parse(percent).map(|chance| chance.shifted(-2)),
            None => Decimal::parse(&word),
        };
        match (word.as_str(), chance.map(Decimal::real)) {
            ("1/degree", _) => Ok(Self::InverseDegree),
            ("weights", _) => Ok(Self::Weights),
            (_, Some(chance)) if chance <= 1.0 => Ok(Self::Chance(chance)),
            _ => Err(Error::Refused(format!(
                "`transmission` is a chance from 0 to 1, 1/degree or weights, not {text:?}"
            ))),
        }
    }
}

impl fmt::Display for Transmission {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Chance(chance) => write!(f, "{chance}"),
            Self::InverseDegree => f.write_str("1/degree"),
            Self::Weights => f.write_str("weights"),
        }
    }
}

/// A compiled [`Transmission`].
#[derive(Debug, Clone)]
pub(super) enum Carrying {
    Same(f64),
    InverseDegree,
    /// For each node, the chances of its inputs in their order.
    Each(Arc<[Box<[f64]>]>),
}

impl Carrying {
    /// It takes the weights out of the `arcs` where they are chances.
    pub fn new(
        transmission: Transmission,
        nodes: usize,
        arcs: Option<&mut Vec<(u32, u32, f64)>>,
    ) -> Result<Self, Error> {
        let arcs = match (transmission, arcs) {
            (Transmission::Chance(chance), _) => {
                return check_chance("transmission", chance).map(|()| Self::Same(chance));
            }
            (Transmission::InverseDegree, _) => return Ok(Self::InverseDegree),
            (Transmission::Weights, Some(arcs)) => arcs,
            (Transmission::Weights, None) => {
                return Err(Error::Refused(
                    "`transmission` weights needs a graph with `weights`".into(),
                ));
            }
        };
        Influence::check(nodes, arcs)?;
        arcs.retain(|&(from, to, _)| from != to);
        arcs.sort_by_key(|&(from, to, _)| (to, from));
        arcs.dedup_by(|repeat, first| {
            let is_repeat = (repeat.0, repeat.1) == (first.0, first.1);
            first.2 += if is_repeat { repeat.2 } else { 0.0 };
            is_repeat
        });
        // Chances that add up to 1 may do so with a rounding error.
        if let Some(&(_, to, weight)) = arcs.iter().find(|arc| arc.2 > 1.0 + 1e-12) {
            return Err(Error::Node {
                node: to as usize,
                reason: format!(
                    "has an input of weight {weight}, but under `transmission` weights are chances, and at most 1"
                ),
            });
        }
        let is_sure = arcs.iter().all(|arc| arc.2 >= 1.0);
        let mut chances = vec![Box::default(); nodes];
        for inputs in arcs.chunk_by_mut(|a, b| a.1 == b.1) {
            let take = |arc: &mut (u32, u32, f64)| std::mem::replace(&mut arc.2, 1.0).min(1.0);
            let receiver = inputs[0].1 as usize;
            chances[receiver] = inputs.iter_mut().map(take).collect();
        }
        Ok(match is_sure {
            true => Self::Same(1.0),
            false => Self::Each(chances.into()),
        })
    }
}

/// The chances of a model, other than the laws in its rules.
#[derive(Debug, Clone)]
pub(super) struct Doubt {
    pub carrying: Carrying,
    pub compliance: PerNode<f64>,
    pub confidence: f64,
}

impl Default for Doubt {
    fn default() -> Self {
        Self {
            carrying: Carrying::Same(1.0),
            compliance: PerNode::Same(1.0),
            confidence: CONFIDENCE,
        }
    }
}

/// Refuses a value of the parameter `name` that is no chance.
pub(super) fn check_chance(name: &str, chance: f64) -> Result<(), Error> {
    require((0.0..=1.0).contains(&chance), || {
        format!("`{name}` is a chance from 0 to 1, not {chance}")
    })
}
