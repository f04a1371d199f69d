//! Protection turns the question round: +1 is the harm, and a chosen node stays −1 for good.
//!
//! The harm starts from *sources*. A sure source cannot be chosen and is no target. A node that is a source only by
//! chance is a node like any other, and to choose it also keeps it from being one.

use super::compiled::Model;
use super::doubt::check_chance;
use super::node::Node;
use super::per_node::PerNode;
use crate::control::{Error, require};

/// For each node, the chance that the harm starts from it. It makes the `nodes` say what may be chosen, and what counts.
pub(super) fn take_sources(
    nodes: &mut [Node],
    outbreak: Option<f64>,
) -> Result<PerNode<f64>, Error> {
    outbreak.map_or(Ok(()), |chance| check_chance("outbreak", chance))?;
    let is_named = |node: &Node| node.start == Some(true) || node.outbreak.is_some();
    require(outbreak.is_some() || nodes.iter().any(is_named), || {
        "`protect` needs a source of the harm; give some `nodes` the start +1, or give `outbreak`"
            .into()
    })?;
    let mut chances = Vec::with_capacity(nodes.len());
    for (node, own) in nodes.iter_mut().enumerate() {
        let chance = own.start.map(f64::from).or(own.outbreak).or(outbreak);
        let chance = chance.unwrap_or(0.0);
        if !(0.0..=1.0).contains(&chance) {
            let reason = format!("has the start {chance}, which is no chance from 0 to 1");
            return Err(Error::Node { node, reason });
        }
        own.start = (chance == 1.0).then_some(false);
        own.target &= chance < 1.0;
        chances.push(chance);
    }
    require(
        outbreak != Some(1.0) || chances.iter().any(|&chance| chance < 1.0),
        || {
            "an `outbreak` of 1 is 100%, which makes every node a source; write a chance such as 1%"
                .into()
        },
    )?;
    Ok(PerNode::new(chances.into_iter(), 0.0))
}

/// Refuses starts by chance in a question that protects nobody.
pub(super) fn refuse_sources(nodes: &[Node], outbreak: Option<f64>) -> Result<(), Error> {
    require(outbreak.is_none(), || {
        "`outbreak` says where a harm starts, and goes with `protect`".into()
    })?;
    match nodes.iter().position(|node| node.outbreak.is_some()) {
        Some(node) => Err(Error::Node {
            node,
            reason: "has a chance as its start, which goes with `protect`; without it a start is +1, -1 or empty".into(),
        }),
        None => Ok(()),
    }
}

impl Model<'_> {
    /// Whether +1 is a harm, from which the chosen nodes are kept. Targets are then won at −1.
    #[inline(always)]
    pub fn protects(&self) -> bool {
        self.sources.is_some()
    }

    /// The chance that the harm starts from `node`, unless it is chosen. It is 0 where nobody is protected.
    #[inline]
    pub fn outbreak(&self, node: usize) -> f64 {
        self.sources
            .as_ref()
            .map_or(0.0, |sources| sources.get(node))
    }

    /// Whether the harm starts from the same nodes in every world.
    pub(crate) fn has_sure_sources(&self) -> bool {
        (self.sources.as_ref()).is_none_or(|all| all.all(|chance| chance == 0.0 || chance == 1.0))
    }

    /// The state of `node` at step 0, when `set` is chosen.
    #[inline]
    pub(crate) fn first_state(&self, set: &[bool], node: usize) -> bool {
        match self.protects() {
            true => !set[node] && self.outbreak(node) == 1.0,
            false => set[node],
        }
    }

    /// Whether `node` keeps that state whatever its neighbours do.
    #[inline]
    pub(crate) fn is_held(&self, set: &[bool], node: usize) -> bool {
        (self.protects() && set[node]) || (self.holds && self.first_state(set, node))
    }

    /// Whether `node` counts towards the goal when it has this `state`.
    #[inline]
    pub(crate) fn is_won(&self, node: usize, state: bool) -> bool {
        self.is_target(node) && state != self.protects()
    }
}
