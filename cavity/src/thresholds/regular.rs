//! The question on large random regular graphs.

use crate::control::{Error, require};
use crate::model::class::Class;
use crate::model::rule::Rule;

/// A dynamics with a deadline, on the ensemble of large random regular graphs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Regular {
    /// How nodes update.
    pub rule: Rule,
    /// The degree.
    pub d: usize,
    /// The number of steps allowed.
    pub p: usize,
    /// Whether the nodes that start at +1 stay so, whatever their neighbours do.
    pub hold: bool,
    /// The number of states. More than two follow the [plurality rule](crate::plurality::Plurality), in which every
    /// state but the winner counts as −1.
    pub states: usize,
}

impl Regular {
    /// The `p` that stands for no deadline. [`rs`](crate::rs) and [`survey`](crate::survey) take it where +1 lasts.
    pub const NO_DEADLINE: usize = usize::MAX;

    /// The paper's question, with two states and no node held.
    pub fn new(rule: Rule, d: usize, p: usize) -> Self {
        Self {
            rule,
            d,
            p,
            hold: false,
            states: 2,
        }
    }

    /// The one class of all nodes.
    pub(crate) fn class(&self) -> Class {
        let class = Class::new(self.rule, self.d).holding(self.hold);
        Class {
            states: self.states,
            ..class
        }
    }

    /// Refuses more than two states, in the name of a `method` that cannot serve them.
    pub(crate) fn refuse_states(&self, method: &str) -> Result<(), Error> {
        require(self.states == 2, || {
            format!("{method} cannot serve more than two `states`")
        })
    }
}
