//! What a question says of one node.

use super::rule::Rule;

/// What is known of one node.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Its rule, where that is not the question's.
    pub rule: Option<Rule>,
    /// What it costs to start it at +1. The default is 1.
    pub cost: f64,
    /// Its initial state, where that is not ours to choose. A fixed +1 counts in the cost. Under
    /// [protection](crate::Question::protect) +1 makes it a source, and −1 says only that it is none.
    pub start: Option<bool>,
    /// Whether it counts towards the goal, as it does by default.
    pub target: bool,
    /// The chance that it starts at +1 if it is chosen, where that is not the question's. A fixed +1 is certain.
    pub compliance: Option<f64>,
    /// Under protection and without a `start`, the chance that it is a source, where that is not the question's.
    pub outbreak: Option<f64>,
}

impl Default for Node {
    fn default() -> Self {
        Self {
            rule: None,
            cost: 1.0,
            start: None,
            target: true,
            compliance: None,
            outbreak: None,
        }
    }
}
