//! The time and the cost of `search` at effort 1 on one core, over deadlines and families of graphs.
//!
//! `cargo bench -p takeover-cavity --bench deadlines -- [FAMILY or RULE or P]...`
//!
//! Each word that is given keeps only the families, rules or deadlines that were named. All of it
//! takes half an hour or more.

use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use takeover_cavity::{Question, search};
use takeover_graph::{Graph, random_regular};

const EDGES: usize = 100_000;
const FAMILIES: [&str; 7] = [
    "regular", "poisson", "degrees", "dense", "hubs", "grid", "path",
];
const RULES: [&str; 2] = ["majority", "threshold:50%"];
const DEADLINES: [&str; 9] = ["1", "2", "3", "4", "6", "7", "10", "100", "inf"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()?;
    let words: Vec<String> = std::env::args().collect();
    let chosen = |all: &[&'static str]| {
        let named: Vec<_> = all
            .iter()
            .copied()
            .filter(|&name| words.iter().any(|word| word == name))
            .collect();
        if named.is_empty() {
            all.to_vec()
        } else {
            named
        }
    };
    println!("family,nodes,edges,rule,p,cost,lower_bound,seconds");
    for family in chosen(&FAMILIES) {
        let graph = draw(family)?;
        let (nodes, edges) = (graph.node_count(), graph.edge_count());
        for rule in chosen(&RULES) {
            for p in chosen(&DEADLINES) {
                let model = Question::new(&graph, rule.parse()?, p.parse().ok()).compile()?;
                let began = Instant::now();
                let answer = search::answer(&model, &search::Settings::new(1.0), &())?;
                let seconds = began.elapsed().as_secs_f64();
                let cost = model.replay(&answer.set.ok_or("no set")?)?.cost;
                let bound = answer.lower_bound.unwrap_or(0.0);
                println!("{family},{nodes},{edges},{rule},{p},{cost},{bound},{seconds:.1}");
            }
        }
    }
    Ok(())
}

/// A graph of about 10⁵ edges. `degrees` is smaller, and has many different degrees above 15.
fn draw(family: &str) -> Result<Graph, takeover_graph::GraphError> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut uniform = |nodes: u32, edges: usize| {
        let pairs = (0..edges).map(|_| (rng.random_range(0..nodes), rng.random_range(0..nodes)));
        Graph::from_edges(nodes as usize, &pairs.collect::<Vec<_>>())
    };
    match family {
        "regular" => random_regular(4, EDGES / 2, 1),
        "poisson" => uniform(25_000, EDGES),
        "degrees" => uniform(2000, 12_000),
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
