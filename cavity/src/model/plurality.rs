//! The plurality rule: more than two states, of which state 0 is to win.

use takeover_graph::Graph;

use crate::control::{Error, require};

/// The most states. Messages grow like their number to the power 2p, and a kernel's automata faster still.
pub(crate) const MAX_STATES: usize = 8;

/// The most (node, step, state) triples, for each of which a search keeps a count: 8 GB.
const MAX_COUNTS: usize = 1 << 31;

/// The state that more neighbours have than any other, or else `own`. `counts` has one entry for each state.
#[inline]
pub(crate) fn plurality<T: Copy + Ord>(own: usize, counts: &[T]) -> usize {
    let (mut leader, mut is_tied) = (0, false);
    for (state, &count) in counts.iter().enumerate().skip(1) {
        if count > counts[leader] {
            (leader, is_tied) = (state, false);
        } else if count == counts[leader] {
            is_tied = true;
        }
    }
    if is_tied { own } else { leader }
}

pub(crate) fn check_states(states: usize) -> Result<(), Error> {
    require((2..=MAX_STATES).contains(&states), || {
        format!("`states` must lie in 2..{MAX_STATES}, not {states}")
    })
}

/// Refuses a question that is past the limits.
pub(crate) fn check_size(nodes: usize, states: usize, p: usize) -> Result<(), Error> {
    check_states(states)?;
    require(nodes >= 1, || "the graph has no nodes".into())?;
    let most = MAX_COUNTS / (nodes * states);
    require((1..=most).contains(&p), || {
        format!("with {states} states on {nodes} nodes, `p` must lie in 1..{most}, not {p}")
    })
}

/// In which states must the nodes of a graph start for all to be in state 0 after `p` steps?
///
/// A node takes the state that more of its neighbours have than any other, and keeps its own if there is none. With
/// two states that is the majority rule, and state 0 is +1.
#[derive(Debug, Clone, Copy)]
pub struct Plurality<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) states: usize,
    pub(crate) p: usize,
}

impl<'a> Plurality<'a> {
    /// Poses the question, for 2 to 8 states.
    pub fn new(graph: &'a Graph, states: usize, p: usize) -> Result<Self, Error> {
        check_size(graph.node_count(), states, p)?;
        Ok(Self { graph, states, p })
    }

    /// The states one step after `state`, which must have one of the question's states for each node.
    #[doc(hidden)]
    pub fn step(&self, state: &[u8]) -> Vec<u8> {
        let next = |(node, &own): (usize, &u8)| {
            let mut counts = [0usize; MAX_STATES];
            for &other in self.graph.neighbours(node) {
                counts[usize::from(state[other as usize])] += 1;
            }
            plurality(own.into(), &counts[..self.states]) as u8
        };
        state.iter().enumerate().map(next).collect()
    }

    /// The number of nodes in state 0 at the start and after each of the `p` steps.
    ///
    /// It refuses a `start` that does not have one of the question's states for each node.
    pub fn replay(&self, start: &[u8]) -> Result<Vec<usize>, Error> {
        let nodes = self.graph.node_count();
        require(start.len() == nodes, || {
            format!(
                "{} nodes have a state, but the graph has {nodes}",
                start.len()
            )
        })?;
        if let Some(node) = start
            .iter()
            .position(|&state| usize::from(state) >= self.states)
        {
            let reason = format!(
                "has the state {}, but the last is {}",
                start[node],
                self.states - 1
            );
            return Err(Error::Node { node, reason });
        }
        let mut counts = vec![winners(start)];
        let mut state = start.to_vec();
        for _ in 0..self.p {
            // Consensus lasts.
            if counts.last() != Some(&nodes) {
                state = self.step(&state);
            }
            counts.push(winners(&state));
        }
        Ok(counts)
    }

    /// Whether all nodes are in state 0 after `p` steps from `start`.
    pub fn reaches_consensus(&self, start: &[u8]) -> bool {
        self.replay(start)
            .is_ok_and(|counts| counts[self.p] == start.len())
    }
}

/// The number of nodes in state 0.
pub(crate) fn winners(state: &[u8]) -> usize {
    state.iter().filter(|&&state| state == 0).count()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::control::stream;
    use crate::model::problem::Problem;
    use crate::model::rule::Rule;
    use crate::model::samples::uneven_graph;

    #[test]
    fn a_state_wins_without_a_majority_and_a_tie_at_the_top_changes_nothing() {
        assert_eq!(plurality(2, &[2, 1, 1]), 0);
        assert_eq!(plurality(2, &[2, 2, 0]), 2);
        assert_eq!(plurality(0, &[1, 1, 2]), 2);
        assert_eq!(plurality(1, &[0, 0, 0]), 1);
    }

    #[test]
    fn with_two_states_it_is_the_majority_rule() {
        let (graph, mut rng) = (uneven_graph(200, 1), stream(1, 1));
        let start: Vec<u8> = (0..200).map(|_| rng.random_range(0..2)).collect();
        let set: Vec<bool> = start.iter().map(|&state| state == 0).collect();
        let counts = Plurality::new(&graph, 2, 5)
            .unwrap()
            .replay(&start)
            .unwrap();
        assert_eq!(
            counts,
            Problem::new(&graph, Rule::default(), 5).replay(&set)
        );
    }

    #[test]
    fn a_start_that_does_not_fit_is_refused() {
        let graph = Graph::from_edges(2, &[(0, 1)]).unwrap();
        let question = Plurality::new(&graph, 3, 1).unwrap();
        assert!(matches!(
            question.replay(&[0, 3]),
            Err(Error::Node { node: 1, .. })
        ));
        assert!(question.replay(&[0]).is_err() && Plurality::new(&graph, 9, 1).is_err());
    }
}
