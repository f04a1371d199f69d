//! Who counts whom, and for how much.

use std::sync::Arc;

use takeover_graph::Graph;

use super::decimal::{Decimal, Unit};
use crate::control::{Error, require};

/// The arcs of a model. Unless they are given, they are a graph's edges both ways, with weight 1.
#[derive(Debug, Clone)]
pub(crate) struct Influence<'a> {
    pub graph: &'a Graph,
    pub(super) arcs: Option<Arc<Arcs>>,
    /// Weights are whole numbers of it.
    pub unit: Unit,
}

#[derive(Debug)]
pub(super) struct Arcs {
    incoming: Rows,
    /// `None` if every arc has a reverse of the same weight.
    outgoing: Option<Rows>,
}

/// Compressed rows, each in ascending order.
#[derive(Debug, PartialEq)]
struct Rows {
    starts: Vec<usize>,
    nodes: Vec<u32>,
    /// Empty if all are 1.
    weights: Vec<i64>,
}

/// The nodes at the other ends of one node's incoming or outgoing arcs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Row<'a> {
    pub nodes: &'a [u32],
    /// Empty if all are 1.
    weights: &'a [i64],
}

impl<'a> Row<'a> {
    /// The weight of the arc at this place of the row.
    #[inline(always)]
    pub fn weight(self, place: usize) -> i64 {
        self.weights.get(place).copied().unwrap_or(1)
    }

    /// Each node, with the weight of its arc.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = (usize, i64)> + Clone + 'a {
        let places = self.nodes.iter().enumerate();
        places.map(move |(place, &node)| (node as usize, self.weight(place)))
    }

    /// The same as a loop, which is quicker without weights.
    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize, i64)) {
        if self.weights.is_empty() {
            self.nodes.iter().for_each(|&node| visit(node as usize, 1));
        } else {
            self.iter().for_each(|(node, weight)| visit(node, weight));
        }
    }

    pub fn contains(self, node: usize) -> bool {
        self.nodes.binary_search(&(node as u32)).is_ok()
    }

    pub fn len(self) -> usize {
        self.nodes.len()
    }

    pub fn total(self) -> i64 {
        if self.weights.is_empty() {
            self.nodes.len() as i64
        } else {
            self.weights.iter().sum()
        }
    }

    /// The weight of the nodes that are +1 in `state`.
    pub fn plus(self, state: &[bool]) -> i64 {
        self.iter()
            .map(|(node, weight)| weight * i64::from(state[node]))
            .sum()
    }
}

/// Sorts entries of (row, node, weight), and adds up the repeats.
pub(crate) fn merge_repeats(entries: &mut Vec<(u32, u32, i64)>) {
    entries.sort_unstable();
    entries.dedup_by(|repeat, first| {
        let is_repeat = (repeat.0, repeat.1) == (first.0, first.1);
        first.2 += if is_repeat { repeat.2 } else { 0 };
        is_repeat
    });
}

impl Rows {
    /// From (row, node, weight). Repeats add up.
    fn new(rows: usize, mut entries: Vec<(u32, u32, i64)>) -> Self {
        merge_repeats(&mut entries);
        let mut starts = vec![0; rows + 1];
        entries
            .iter()
            .for_each(|entry| starts[entry.0 as usize + 1] += 1);
        (0..rows).for_each(|row| starts[row + 1] += starts[row]);
        let is_weighted = entries.iter().any(|entry| entry.2 != 1);
        Self {
            starts,
            nodes: entries.iter().map(|entry| entry.1).collect(),
            weights: if is_weighted {
                entries.iter().map(|entry| entry.2).collect()
            } else {
                Vec::new()
            },
        }
    }

    #[inline(always)]
    fn row(&self, row: usize) -> Row<'_> {
        let span = self.starts[row]..self.starts[row + 1];
        Row {
            nodes: &self.nodes[span.clone()],
            weights: self.weights.get(span).unwrap_or(&[]),
        }
    }

    fn transposed(&self) -> Self {
        let rows = self.starts.len() - 1;
        let mut starts = vec![0; rows + 1];
        (self.nodes.iter()).for_each(|&node| starts[node as usize + 1] += 1);
        (0..rows).for_each(|row| starts[row + 1] += starts[row]);
        let (mut nodes, mut weights) = (vec![0; self.nodes.len()], vec![0; self.weights.len()]);
        let mut next = starts.clone();
        for row in 0..rows {
            for (node, weight) in self.row(row).iter() {
                nodes[next[node]] = row as u32;
                if let Some(place) = weights.get_mut(next[node]) {
                    *place = weight;
                }
                next[node] += 1;
            }
        }
        Self {
            starts,
            nodes,
            weights,
        }
    }
}

impl<'a> Influence<'a> {
    pub fn of(graph: &'a Graph) -> Self {
        Self {
            graph,
            arcs: None,
            unit: Unit::default(),
        }
    }

    /// Refuses arcs that leave so many `nodes`, and bad weights. Returns the total of each node's inputs.
    pub fn check(nodes: usize, arcs: &[(u32, u32, f64)]) -> Result<Vec<f64>, Error> {
        let mut totals = vec![0.0; nodes];
        for &(from, to, weight) in arcs {
            require((from.max(to) as usize) < nodes, || {
                format!("the arc from {from} to {to} leaves the graph, which has {nodes} nodes")
            })?;
            totals[to as usize] += weight;
            if !(weight >= 0.0 && totals[to as usize].is_finite()) {
                let reason = format!(
                    "has an input of weight {weight}; weights must be finite and not negative"
                );
                return Err(Error::Node {
                    node: to as usize,
                    reason,
                });
            }
        }
        Ok(totals)
    }

    /// From (from, to, weight), between nodes of `graph`. Loops and weights of 0 are dropped. The unit also suits the
    /// `boosts`, which are added to the weights.
    pub fn new(
        graph: &'a Graph,
        arcs: Vec<(u32, u32, f64)>,
        boosts: &[f64],
    ) -> Result<Self, Error> {
        let totals = Self::check(graph.node_count(), &arcs)?;
        let largest = totals.iter().copied().fold(0.0, f64::max);
        let weights = arcs.iter().map(|arc| arc.2).chain(boosts.iter().copied());
        let unit = Unit::common(
            weights,
            largest + boosts.iter().copied().fold(0.0, f64::max),
        );
        // No share and no count can tell a rounding that is this small beside a node's total, and beside 1.
        let step = unit.real(1);
        let matters = |arc: &&(u32, u32, f64)| step > 1e-9 * totals[arc.1 as usize].min(1e3);
        if !unit.suits(
            arcs.iter()
                .filter(matters)
                .map(|arc| arc.2)
                .chain(boosts.iter().copied()),
        ) {
            return Err(Error::Node {
                node: totals
                    .iter()
                    .position(|&total| total == largest)
                    .unwrap_or(0),
                reason: format!(
                    "has inputs of the weight {largest:e}, beside which other weights or boosts would be rounded, since \
                     a sum has 17 digits at most; round them, or bring them nearer together"
                ),
            });
        }
        let counts = |&(from, to, weight): &(u32, u32, f64)| from != to && weight > 0.0;
        let entry = |(from, to, weight)| (to, from, unit.up(Decimal::of(weight)));
        Ok(Self::whole(
            graph,
            arcs.into_iter().filter(counts).map(entry).collect(),
            unit,
        ))
    }

    /// From (to, from, weight in this `unit`).
    pub(super) fn whole(graph: &'a Graph, entries: Vec<(u32, u32, i64)>, unit: Unit) -> Self {
        let nodes = graph.node_count();
        let incoming = Rows::new(nodes, entries);
        let is_graph = incoming.weights.is_empty()
            && unit == Unit::default()
            && (0..nodes).all(|node| incoming.row(node).nodes == graph.neighbours(node));
        if is_graph {
            return Self::of(graph);
        }
        let outgoing = Some(incoming.transposed()).filter(|outgoing| *outgoing != incoming);
        Self {
            graph,
            arcs: Some(Arc::new(Arcs { incoming, outgoing })),
            unit,
        }
    }

    /// The nodes that `node` counts.
    #[inline(always)]
    pub fn inputs(&self, node: usize) -> Row<'_> {
        match &self.arcs {
            None => Row {
                nodes: self.graph.neighbours(node),
                weights: &[],
            },
            Some(arcs) => arcs.incoming.row(node),
        }
    }

    /// The nodes that count `node`.
    #[inline(always)]
    pub fn readers(&self, node: usize) -> Row<'_> {
        match self.arcs.as_ref().and_then(|arcs| arcs.outgoing.as_ref()) {
            None => self.inputs(node),
            Some(outgoing) => outgoing.row(node),
        }
    }

    /// Inputs and readers. A node that is both may come twice.
    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        let readers = if self.is_symmetric() {
            &[]
        } else {
            self.readers(node).nodes
        };
        self.inputs(node)
            .nodes
            .iter()
            .chain(readers)
            .map(|&other| other as usize)
    }

    pub fn has_arcs(&self) -> bool {
        self.arcs.is_some()
    }

    pub fn is_weighted(&self) -> bool {
        let has_weights = self
            .arcs
            .as_ref()
            .is_some_and(|arcs| !arcs.incoming.weights.is_empty());
        has_weights || self.unit != Unit::default()
    }

    /// Whether a node's inputs are its readers, with the same weights.
    pub fn is_symmetric(&self) -> bool {
        self.arcs
            .as_ref()
            .is_none_or(|arcs| arcs.outgoing.is_none())
    }

    /// Nodes plus arcs: the work of one step of the dynamics.
    pub fn size(&self) -> usize {
        let arcs = self.arcs.as_ref().map(|arcs| arcs.incoming.nodes.len());
        self.graph.node_count() + arcs.unwrap_or(2 * self.graph.edge_count())
    }

    /// The connected components, whatever the arcs' directions, each in breadth-first order.
    pub fn components(&self) -> Vec<Vec<u32>> {
        let mut seen = vec![false; self.graph.node_count()];
        let mut components = Vec::new();
        for root in 0..seen.len() {
            let members = self.explore(root, |node| !std::mem::replace(&mut seen[node], true));
            components.extend(Some(members).filter(|members| !members.is_empty()));
        }
        components
    }

    /// The nodes that can be reached from `root` through those that `admit` lets in, in
    /// breadth-first order. It must let no node in twice.
    pub fn explore(&self, root: usize, mut admit: impl FnMut(usize) -> bool) -> Vec<u32> {
        let mut members = Vec::from_iter(admit(root).then_some(root as u32));
        let mut next = 0;
        while let Some(&node) = members.get(next) {
            let admitted = self.neighbours(node as usize).filter(|&other| admit(other));
            members.extend(admitted.map(|other| other as u32));
            next += 1;
        }
        members
    }
}
