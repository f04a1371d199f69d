//! What the messages need to know of each node: how many neighbours turn it, and which count.

use std::ops::Range;

use takeover_graph::Graph;

use crate::model::class::Class;
use crate::model::compiled::Model;

/// The rules of a model in which +1 lasts.
pub(crate) struct Gates<'a> {
    pub graph: &'a Graph,
    /// Where each node's half-edges start, in the order of its neighbours.
    first: Vec<u32>,
    thresholds: Vec<u32>,
    targets: Vec<bool>,
    /// For each half-edge, whether its node counts the neighbour.
    counted: Vec<bool>,
    /// For each half-edge, the one at its other end.
    opposite: Vec<u32>,
}

impl<'a> Gates<'a> {
    /// `None` unless every +1 lasts, and each node weighs its inputs alike.
    pub fn of(model: &Model<'a>) -> Option<Self> {
        let graph = model.graph();
        let mut gates = Self {
            graph,
            first: vec![0],
            thresholds: Vec::new(),
            targets: Vec::new(),
            counted: Vec::new(),
            opposite: Vec::new(),
        };
        for node in 0..model.nodes() {
            let rule = model.threshold(node)?;
            let is_held = model.holds() && rule.own >= 0;
            let weight = model.inputs(node).next().map_or(1, |(_, weight)| weight);
            let is_even = weight > 0 && model.inputs(node).all(|(_, other)| other == weight);
            if !is_even || !(rule.lasts() || is_held) {
                return None;
            }

            let mut inputs = model.inputs(node).map(|(input, _)| input as u32).peekable();
            let is_input = |other: &u32| inputs.next_if_eq(other).is_some();
            gates
                .counted
                .extend(graph.neighbours(node).iter().map(is_input));
            if inputs.next().is_some() {
                return None;
            }
            let threshold = (rule.turn.max(0) as u64).div_ceil(weight as u64);
            gates.first.push(gates.counted.len() as u32);
            gates.thresholds.push(threshold as u32);
            gates.targets.push(model.is_target(node));
        }
        for node in 0..model.nodes() {
            for &other in graph.neighbours(node) {
                let back = graph.neighbours(other as usize);
                let place = back.partition_point(|&end| (end as usize) < node);
                gates
                    .opposite
                    .push(gates.first[other as usize] + place as u32);
            }
        }
        Some(gates)
    }

    /// The same with the nodes in this `order`. Their numbers are then no longer those of the graph.
    pub fn renumbered(&self, order: &[usize]) -> Self {
        let half_edges = Vec::from_iter(order.iter().flat_map(|&node| self.half_edges(node)));
        let mut places = vec![0; half_edges.len()];
        (0..)
            .zip(&half_edges)
            .for_each(|(place, &edge)| places[edge] = place);
        let mut first = vec![0];
        order.iter().for_each(|&node| {
            first.push(first[first.len() - 1] + self.half_edges(node).len() as u32)
        });
        Self {
            graph: self.graph,
            first,
            thresholds: order.iter().map(|&node| self.thresholds[node]).collect(),
            targets: order.iter().map(|&node| self.targets[node]).collect(),
            counted: half_edges.iter().map(|&edge| self.counted[edge]).collect(),
            opposite: half_edges
                .iter()
                .map(|&edge| places[self.opposite(edge)])
                .collect(),
        }
    }

    #[inline(always)]
    pub fn half_edges(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    /// That of `node`, which may be one past the last.
    pub fn first_half_edge(&self, node: usize) -> usize {
        self.first[node] as usize
    }

    #[inline(always)]
    pub fn opposite(&self, half_edge: usize) -> usize {
        self.opposite[half_edge] as usize
    }

    /// The number of +1 neighbours that turns `node`. It may be more than it has.
    #[inline(always)]
    pub fn threshold(&self, node: usize) -> usize {
        self.thresholds[node] as usize
    }

    #[inline(always)]
    pub fn is_target(&self, node: usize) -> bool {
        self.targets[node]
    }

    #[inline(always)]
    pub fn is_counted(&self, half_edge: usize) -> bool {
        self.counted[half_edge]
    }
}

impl Class {
    /// The number of +1 neighbours that turns a node of this class, if it then stays +1 for good.
    pub(crate) fn lasting_threshold(self) -> Option<usize> {
        self.rule.check_degree(self.degree).ok()?;
        self.rule.lasting_threshold(self.degree)
    }
}
