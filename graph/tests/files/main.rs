//! Files as programs write them and as people save them.

mod arcs;
mod contacts;
mod dialects;
mod formats;
mod fuzz;
mod lists;
mod packings;
mod refusals;
mod sets;
mod shapes;
mod stated;
mod tables;

use takeover_graph::{Network, ReadOptions, parse};

/// A network as `a-b b-c d`: its edges and then its isolated nodes, in order.
fn outline(network: &Network) -> String {
    let graph = network.graph();
    let edges = graph
        .edges()
        .map(|(a, b)| format!("{}-{}", network.name(a as usize), network.name(b as usize)));
    let isolated = (0..graph.node_count()).filter(|&node| graph.degree(node) == 0);
    edges
        .chain(isolated.map(|node| network.name(node).to_owned()))
        .collect::<Vec<_>>()
        .join(" ")
}

/// The outline of what `text` holds, or the error.
fn read_with(name: &str, text: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    parse(text.as_ref(), name, options)
        .map_or_else(|error| error.to_string(), |(network, _)| outline(&network))
}

fn read(name: &str, text: impl AsRef<[u8]>) -> String {
    read_with(name, text, &ReadOptions::default())
}

/// Checks every `(content, outline)`, from a file whose name tells nothing, and reports all that fail.
fn assert_read(cases: &[(&str, &str)]) {
    let outcomes = cases
        .iter()
        .map(|&(text, expected)| (text, expected, read("-", text)));
    let wrong: Vec<_> = outcomes
        .filter(|(_, expected, found)| found != expected)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// The files that networkx, igraph, scipy and pandas wrote, by name.
fn written() -> Vec<(String, Vec<u8>)> {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/written")).unwrap();
    let entries = folder
        .map(Result::unwrap)
        .map(|entry| (entry.file_name().into_string().unwrap(), entry.path()));
    let graphs = entries.filter(|(name, _)| name.contains('-'));
    let mut files: Vec<_> = graphs
        .map(|(name, path)| (name, std::fs::read(path).unwrap()))
        .collect();
    files.sort();
    files
}
