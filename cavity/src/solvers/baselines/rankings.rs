//! The usual measures of a node's importance. Each looks along the arcs, at whom the node influences.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::index::sample;
use takeover_graph::Graph;

use crate::control::{Cancelled, Control, stream};
use crate::model::compiled::Model;
use crate::model::influence::Influence;

const DAMPING: f64 = 0.85;

/// The iterations of PageRank, after which it is within 3·10⁻⁴ of its limit and mostly far nearer.
const ITERATIONS: usize = 50;

/// Betweenness is exact while the nodes times the nodes and arcs are at most this. Otherwise it counts the paths from so
/// many random nodes as this allows, and at least the second number.
const PATH_WORK: (usize, usize) = (30_000_000, 16);

pub(super) fn degree(influence: &Influence) -> Vec<f64> {
    let nodes = 0..influence.graph.node_count();
    nodes
        .map(|node| influence.readers(node).len() as f64)
        .collect()
}

/// These `nodes`, in the order in which each influences most, for its cost, of those that have not come before it.
pub(super) fn adaptive_degree(model: &Model, nodes: Vec<u32>) -> Vec<u32> {
    let (mut degrees, mut order) = (degree(&model.influence), Vec::new());
    // The bits of rates sort as the rates do.
    let rate = |degrees: &[f64], node: u32| {
        (degrees[node as usize] / (model.units(node as usize) as f64).max(1e-9)).to_bits()
    };
    let mut queue = BinaryHeap::from_iter(
        nodes
            .into_iter()
            .map(|node| (rate(&degrees, node), Reverse(node))),
    );
    while let Some((known, Reverse(node))) = queue.pop() {
        if known != rate(&degrees, node) {
            queue.push((rate(&degrees, node), Reverse(node)));
            continue;
        }
        order.push(node);
        (model.influence.inputs(node as usize)).for_each(|input, _| degrees[input] -= 1.0);
    }
    order
}

/// The walker goes from a node to one of its inputs, by their weights.
pub(super) fn pagerank(
    influence: &Influence,
    control: &dyn Control,
) -> Result<Vec<f64>, Cancelled> {
    let nodes = influence.graph.node_count();
    let totals = Vec::from_iter((0..nodes).map(|node| influence.inputs(node).total() as f64));
    let mut ranks = vec![1.0 / nodes as f64; nodes];
    for _ in 0..ITERATIONS {
        control.step(0.0)?;
        let stuck: f64 = (0..nodes)
            .filter(|&node| totals[node] == 0.0)
            .map(|node| ranks[node])
            .sum();
        let shares = Vec::from_iter((0..nodes).map(|node| ranks[node] / totals[node].max(1.0)));
        for (node, rank) in ranks.iter_mut().enumerate() {
            let walked = influence
                .readers(node)
                .iter()
                .map(|(reader, weight)| shares[reader] * weight as f64);
            *rank =
                (1.0 - DAMPING + DAMPING * stuck) / nodes as f64 + DAMPING * walked.sum::<f64>();
        }
    }
    Ok(ranks)
}

/// The largest k for which a node survives the removal of all with fewer than k neighbours. It ignores directions.
pub(super) fn cores(graph: &Graph) -> Vec<f64> {
    let mut degrees = Vec::from_iter((0..graph.node_count()).map(|node| graph.degree(node)));
    let mut buckets = vec![Vec::new(); degrees.iter().max().map_or(0, |most| most + 1)];
    (0..degrees.len()).for_each(|node| buckets[degrees[node]].push(node));
    for core in 0..buckets.len() {
        while let Some(node) = buckets[core].pop() {
            // A node stays in the buckets of its earlier degrees.
            let neighbours = if degrees[node] == core {
                graph.neighbours(node)
            } else {
                &[]
            };
            for other in neighbours.iter().map(|&other| other as usize) {
                if degrees[other] > core {
                    degrees[other] -= 1;
                    buckets[degrees[other]].push(other);
                }
            }
        }
    }
    degrees.into_iter().map(|core| core as f64).collect()
}

/// Whether [`betweenness`] is sampled.
pub(super) fn is_sampled(influence: &Influence) -> bool {
    sources(influence) < influence.graph.node_count()
}

fn sources(influence: &Influence) -> usize {
    (PATH_WORK.0 / influence.size().max(1))
        .max(PATH_WORK.1)
        .min(influence.graph.node_count())
}

/// The shortest paths through each node, by Brandes' method. It ignores weights.
pub(super) fn betweenness(
    influence: &Influence,
    control: &dyn Control,
) -> Result<Vec<f64>, Cancelled> {
    let nodes = influence.graph.node_count();
    let (mut scores, mut order) = (vec![0.0; nodes], Vec::new());
    // For each node its distance, its shortest paths, and what depends on it for each of them.
    let mut seen = vec![(u32::MAX, 0.0, 0.0); nodes];
    for source in sample(&mut stream(0, 0), nodes, sources(influence)) {
        control.step(0.0)?;
        order
            .drain(..)
            .for_each(|node| seen[node] = (u32::MAX, 0.0, 0.0));
        order.push(source);
        seen[source] = (0, 1f64, 0.0);
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            let (distance, paths, _) = seen[node];
            for (reader, _) in influence.readers(node).iter() {
                if seen[reader].0 == u32::MAX {
                    seen[reader].0 = distance + 1;
                    order.push(reader);
                }
                if seen[reader].0 == distance + 1 {
                    // A large lattice has more paths than a float can count.
                    seen[reader].1 = (seen[reader].1 + paths).min(1e300);
                }
            }
            next += 1;
        }
        for &node in order[1..].iter().rev() {
            let (distance, paths, _) = seen[node];
            let later = influence
                .readers(node)
                .iter()
                .map(|(reader, _)| seen[reader]);
            let through: f64 = later
                .filter(|later| later.0 == distance + 1)
                .map(|later| later.2)
                .sum();
            scores[node] += paths * through;
            seen[node].2 = through + 1.0 / paths;
        }
    }
    Ok(scores)
}
