//! Places for the nodes of a graph, with distances on the page near those along the edges.
//!
//! It is stress minimisation by stochastic descent: pairs of nodes, in random order, move towards their distance. In a
//! large component the pairs are the edges, and each node with some *pivots*, which stand for all the far nodes.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use takeover_graph::Graph;

const ROUNDS: i32 = 30;

/// The nodes times the pivots of a component, and the fewest pivots.
const PIVOTS: (usize, usize) = (200_000, 60);

/// The most edges that pull. Of more, a sample does.
const MOST_EDGES: usize = 300_000;

type Place = (f64, f64);

/// A place in the unit square for each node. The components stand in rows, from the largest on.
pub(crate) fn places(graph: &Graph) -> Vec<Place> {
    let (mut rng, mut places) = (
        ChaCha8Rng::seed_from_u64(1),
        vec![(0.0, 0.0); graph.node_count()],
    );
    let (mut distances, mut components) = (vec![None; graph.node_count()], Vec::new());
    for root in 0..graph.node_count() {
        if distances[root].is_none() {
            components.push(explore(graph, root, &mut distances));
        }
    }
    components.sort_by_key(|nodes| std::cmp::Reverse(nodes.len()));
    // Each gets a square whose area goes with its nodes.
    let side = |nodes: &[usize]| (nodes.len() as f64).sqrt();
    let width = components
        .iter()
        .map(|nodes| (side(nodes) + 1.0).powi(2))
        .sum::<f64>()
        .sqrt();
    let (mut left, mut top, mut height) = (0.0, 0.0, 0f64);
    for nodes in &mut components {
        arrange(graph, nodes, &mut places, &mut distances, &mut rng);
        if left + side(nodes) > width {
            (left, top, height) = (0.0, top + height + 1.0, 0.0);
        }
        let (_, tall) = fit(nodes, &mut places, (left, top), side(nodes) - 1.0);
        (left, height) = (left + side(nodes), height.max(tall));
    }
    let all = Vec::from_iter(0..graph.node_count());
    let (wide, tall) = fit(&all, &mut places, (0.0, 0.0), 1.0);
    places
        .iter()
        .map(|&(x, y)| (x + (1.0 - wide) / 2.0, y + (1.0 - tall) / 2.0))
        .collect()
}

/// Scales and moves these `nodes` into the square with this `corner` and `side`, and returns their width and height.
fn fit(nodes: &[usize], places: &mut [Place], corner: Place, side: f64) -> Place {
    let extent = |part: fn(Place) -> f64| {
        let values = nodes.iter().map(|&node| part(places[node]));
        let low = values.clone().fold(f64::MAX, f64::min);
        (low, values.fold(low, f64::max) - low)
    };
    let ((x, width), (y, height)) = (extent(|place| place.0), extent(|place| place.1));
    let scale = side / width.max(height).max(1e-9);
    for &node in nodes {
        places[node] = (
            corner.0 + scale * (places[node].0 - x),
            corner.1 + scale * (places[node].1 - y),
        );
    }
    (scale * width, scale * height)
}

/// Places the `nodes` of one component.
fn arrange(
    graph: &Graph,
    nodes: &mut [usize],
    places: &mut [Place],
    distances: &mut [Option<u32>],
    rng: &mut ChaCha8Rng,
) {
    nodes.shuffle(rng);
    let pivots = (PIVOTS.0 / nodes.len()).max(PIVOTS.1).min(nodes.len());
    // The node that moves, the other, their distance, and the weight.
    let mut terms = Vec::new();
    for &pivot in &nodes[..pivots] {
        nodes.iter().for_each(|&node| distances[node] = None);
        for node in explore(graph, pivot, distances) {
            let distance = distances[node].unwrap_or(0) as f32;
            let weight = nodes.len() as f32 / pivots as f32 / distance.powi(2);
            terms.extend((distance > 1.0).then_some((node as u32, pivot as u32, distance, weight)));
        }
    }
    let stride = graph.edge_count().div_ceil(MOST_EDGES).max(1);
    for &node in &*nodes {
        let neighbours = graph.neighbours(node).iter().step_by(stride);
        terms.extend(neighbours.map(|&other| (node as u32, other, 1.0, stride as f32)));
        places[node] = rng.random();
    }
    terms.shuffle(rng);
    let farthest = terms
        .iter()
        .map(|term| f64::from(term.2))
        .fold(1.0, f64::max);
    let last = 0.02 * pivots as f64 / nodes.len() as f64;
    for round in 0..ROUNDS {
        // At first every pair moves all the way, and in the end even neighbours hardly move.
        let step = farthest.powi(2)
            * (last / farthest.powi(2)).powf(f64::from(round) / f64::from(ROUNDS - 1));
        for &(node, other, distance, weight) in &terms {
            let (own, other) = (places[node as usize], places[other as usize]);
            let (dx, dy) = (own.0 - other.0, own.1 - other.1);
            let now = (dx * dx + dy * dy).sqrt().max(1e-9);
            let share =
                (step * f64::from(weight)).min(1.0) * (now - f64::from(distance)) / (2.0 * now);
            places[node as usize] = (own.0 - share * dx, own.1 - share * dy);
        }
    }
}

/// The nodes that `root` reaches, none of which may have a distance yet. It gives them theirs.
fn explore(graph: &Graph, root: usize, distances: &mut [Option<u32>]) -> Vec<usize> {
    let (mut nodes, mut next) = (vec![root], 0);
    distances[root] = Some(0);
    while let Some(&node) = nodes.get(next) {
        for other in graph.neighbours(node).iter().map(|&other| other as usize) {
            if distances[other].is_none() {
                distances[other] = distances[node].map(|distance| distance + 1);
                nodes.push(other);
            }
        }
        next += 1;
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_is_drawn_round() {
        let ring = Graph::from_edges(
            20,
            &Vec::from_iter((0..20).map(|node| (node, (node + 1) % 20))),
        )
        .unwrap();
        for (x, y) in places(&ring) {
            assert!(((x - 0.5).hypot(y - 0.5) - 0.5).abs() < 0.03, "{x} {y}");
        }
    }
}
