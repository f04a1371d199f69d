//! Families of graphs on which the time of a search differs most.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use takeover_graph::{Graph, random_regular};

const EDGES: usize = 100_000;

pub const FAMILIES: [&str; 6] = ["regular", "poisson", "dense", "hubs", "grid", "path"];

/// A graph of about 10⁵ edges.
pub fn draw(family: &str) -> Result<Graph, takeover_graph::GraphError> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut uniform = |nodes: u32, edges: usize| {
        let pairs = (0..edges).map(|_| (rng.random_range(0..nodes), rng.random_range(0..nodes)));
        Graph::from_edges(nodes as usize, &pairs.collect::<Vec<_>>())
    };
    match family {
        "regular" => random_regular(4, EDGES / 2, 1),
        "poisson" => uniform(25_000, EDGES),
        "dense" => uniform(1000, EDGES),
        "hubs" => {
            // Preferential attachment: the end of a random edge is a node drawn by its degree.
            let mut edges = vec![(0, 1)];
            for node in (3..EDGES as u32).map(|edge| 1 + edge / 3) {
                let (one, other) = edges[rng.random_range(0..edges.len())];
                edges.push((node, if rng.random() { one } else { other }));
            }
            Graph::from_edges(EDGES / 3 + 2, &edges)
        }
        "grid" => {
            let side = (EDGES / 2).isqrt() as u32;
            let across = (0..side * side)
                .filter(|node| node % side > 0)
                .map(|node| (node - 1, node));
            let down = (side..side * side).map(|node| (node - side, node));
            Graph::from_edges(
                (side * side) as usize,
                &across.chain(down).collect::<Vec<_>>(),
            )
        }
        _ => Graph::from_edges(
            EDGES + 1,
            &Vec::from_iter((0..EDGES as u32).map(|node| (node, node + 1))),
        ),
    }
}
