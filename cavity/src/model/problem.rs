//! The paper's question on one graph: one rule everywhere, and every node to be won.

use takeover_graph::Graph;

use super::compiled::{Model, magnetisation, positives};
use super::rule::Rule;

/// Which nodes of `graph` must start at +1 for all to be +1 after `p` steps of `rule`?
#[derive(Debug, Clone, Copy)]
pub struct Problem<'a> {
    /// The network.
    pub graph: &'a Graph,
    /// How nodes update.
    pub rule: Rule,
    /// The number of steps allowed.
    pub p: usize,
}

impl<'a> Problem<'a> {
    /// Poses the question.
    pub fn new(graph: &'a Graph, rule: Rule, p: usize) -> Self {
        Self { graph, rule, p }
    }

    /// The count of +1 nodes at the start and after each of the `p` steps. Nodes beyond the end of
    /// `set` start at −1.
    pub fn replay(&self, set: &[bool]) -> Vec<usize> {
        let model = Model::of(self);
        let states = model.history(set).take(self.p + 1);
        states.map(|state| positives(&state)).collect()
    }

    /// Whether all nodes are +1 after `p` steps from `set`.
    pub fn reaches_consensus(&self, set: &[bool]) -> bool {
        self.replay(set)[self.p] == self.graph.node_count()
    }

    /// The states one step after `state`, which has one entry for each node.
    pub fn step(&self, state: &[bool]) -> Vec<bool> {
        Model::of(self).step(state, state, None)
    }
}

impl<'a> Model<'a> {
    /// The paper's question. It is not checked: each solver refuses what it cannot serve.
    pub fn of(problem: &Problem<'a>) -> Self {
        Self::plain(problem.graph, problem.rule, Some(problem.p))
    }
}

/// A set of initial +1 nodes that reaches the goal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Solution {
    /// For each node, whether it starts at +1.
    pub set: Vec<bool>,
    /// The solver's iteration or step that found it.
    pub iteration: u64,
}

impl Solution {
    /// The number of nodes that start at +1.
    pub fn positives(&self) -> usize {
        positives(&self.set)
    }

    /// The initial magnetisation.
    pub fn m(&self) -> f64 {
        magnetisation(self.positives(), self.set.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_in_a_path_closes_from_both_sides_and_a_tie_stays() {
        let path = Graph::from_edges(5, &[(0, 1), (1, 2), (2, 3), (3, 4)]).unwrap();
        let problem = Problem::new(&path, Rule::default(), 2);
        assert_eq!(problem.replay(&[true, true, false, true, true]), [4, 5, 5]);
        assert_eq!(
            problem.replay(&[true, true, false, false, false]),
            [2, 2, 2]
        );
    }
}
