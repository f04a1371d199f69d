//! What both methods that pass messages over more than two states share.

use crate::control::{Cost, Error};
use crate::messages::layout::Layout;
use crate::messages::passing;
use crate::messages::shape::Shape;
use crate::messages::trajectory::{PLUS, State};
use crate::messages::vector::Schedule;
use crate::messages::vector::form::Long;
use crate::model::class::{Class, Classes};
use crate::model::plurality::{MAX_STATES, Plurality};

/// A number for each state.
pub(super) type ByState<T> = [T; MAX_STATES];

/// The cost of one sweep over messages for `p` steps, on a graph with these `(degree, number of nodes)`.
pub(super) fn sweep_cost(
    states: usize,
    p: usize,
    degree_counts: &[(usize, usize)],
    schedule: Schedule,
) -> Result<Cost, Error> {
    let class = |&(degree, count): &(usize, usize)| (Class::of_states(states, degree), count);
    let counts: Vec<_> = degree_counts.iter().map(class).collect();
    let shape = Shape::of_states(p, states)?.padded();
    passing::cost::<Long>(&counts, &shape, schedule)
}

pub(super) fn layout_of(question: &Plurality) -> Layout {
    let graph = question.graph;
    let class = |node| Class::of_states(question.states, graph.degree(node));
    Layout::new(graph, &Classes::from_fn(graph.node_count(), class))
}

/// Users call the state that is to win 0, and messages call it [`PLUS`]. This turns either name into the other.
pub(super) fn renamed(state: State) -> u8 {
    match state {
        0 => PLUS as u8,
        PLUS => 0,
        other => other as u8,
    }
}

/// For each entry of a message, the initial state of its sender. Padding counts as the first.
pub(super) fn initial_states(shape: &Shape) -> Vec<State> {
    shape
        .entries
        .iter()
        .map(|entry| entry.own.state(0))
        .collect()
}

/// The place of the first of the largest `values`.
pub(super) fn largest(values: &[f32]) -> usize {
    (1..values.len()).fold(
        0,
        |best, at| if values[at] > values[best] { at } else { best },
    )
}
