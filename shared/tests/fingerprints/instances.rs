//! The networks and tables of nodes that the studies name. Changing one changes the fingerprints.

use takeover_graph::{Network, ReadOptions, Times, parse_table};
use takeover_shared::{Incentives, Instance, NodeTable};

/// A network in which each new node joins a few earlier ones. The last node is left without an edge.
pub fn network(name: &str, directed: bool, weighted: bool) -> Network {
    // With `preferential`, a node is picked in proportion to its degree, which makes hubs.
    let (nodes, most_links, preferential) = match name {
        "hubs" => (260, 3, true),
        "mixed" => (260, 3, false),
        "small" => (40, 3, true),
        "tiny" => (12, 3, true),
        "tree" => (40, 1, true),
        _ => panic!("there is no graph called {name}"),
    };
    let mut state = 1u64;
    let mut below = |limit: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) as usize % limit
    };
    let mut edges = vec![(0, 1)];
    for node in 2..nodes - 1 {
        for _ in 0..=below(most_links) {
            let (one, other) = edges[below(edges.len())];
            let earlier = match preferential {
                true => [one, other][below(2)],
                false => node - 1 - below(node.min(60) as usize) as u32,
            };
            edges.push((earlier, node));
        }
    }

    // Some arcs lead back and some both ways, so that a directed network has cycles.
    let mut links = Vec::new();
    for (earlier, later) in edges {
        let (weight, way) = ([1.0, 0.5, 2.0, 3.25][below(4)], below(3));
        if !directed || way != 0 {
            links.push((earlier, later, weight));
        }
        if directed && way != 1 {
            links.push((later, earlier, weight));
        }
    }
    let names = Vec::from_iter((0..nodes).map(|node| node.to_string()));
    Network::from_links(&names, &links, directed, weighted).unwrap()
}

/// `network` with a table that has these columns, such as `cost,start`.
pub fn with_table(network: Network, columns: &str) -> Instance {
    let (graph, mut text) = (network.graph(), format!("node,{columns}\n"));
    for node in 0..graph.node_count() {
        // The question would have no answer if a node with few neighbours could lose its +1, or lacked one of theirs.
        let is_inner = |node: usize| graph.degree(node) >= 3;
        let mut neighbours = graph.neighbours(node).iter();
        let is_spare = is_inner(node) && neighbours.all(|&other| is_inner(other as usize));
        let cell = |column| match column {
            "cost" => ["1", "2", "0.5", "1", "3.5"][node % 5],
            "start" if node % 19 == 3 => "+1",
            "start" if node % 13 == 5 && is_spare => "-1",
            "target" if node % 4 == 1 => "no",
            "threshold" => ["", "1", "60%"][node % 3],
            "rule" if is_inner(node) => ["", "threshold:2", "", "reversible:1"][node % 4],
            "start" | "target" | "rule" => "",
            _ => panic!("there is no column called {column}"),
        };
        let cells = Vec::from_iter(columns.split(',').map(cell));
        text += &format!("{node},{}\n", cells.join(","));
    }
    let table = parse_table(text.as_bytes(), "nodes.csv", &["node"]).unwrap();
    let table = NodeTable::from_table(table, &network).unwrap();
    Instance::new(network, table)
}

/// `instance` with two offers for every other node.
pub fn with_incentives(instance: Instance) -> Instance {
    let nodes = (0..instance.network.graph().node_count() as u32).step_by(2);
    let offers = nodes.flat_map(|node| [(node, 1.0, 0.3), (node, 2.0, 0.5)]);
    instance.with_incentives(Incentives::new(offers.collect()))
}

/// Each arc of `network` as a contact, in one of twelve steps.
pub fn in_time(network: &Network) -> Network {
    let names = Vec::from_iter((0..network.graph().node_count()).map(|node| network.name(node)));
    let links = Vec::from_iter(network.arcs());
    let times = Vec::from_iter(
        (0..links.len())
            .map(|link| (link * 7 % 12) as f64)
            .map(|time| (time, time)),
    );
    let mut options = ReadOptions::default();
    options.set("step", "1").unwrap();
    let (directed, weighted) = (network.is_directed(), network.is_weighted());
    Network::from_contacts(
        &names,
        &links,
        Times::Numbers(&times),
        directed,
        weighted,
        &options,
    )
    .unwrap()
}
