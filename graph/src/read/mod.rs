//! Reading a network from a file.

use std::fmt;
use std::io::Read;
use std::path::Path;

use crate::graph::GraphError;
use crate::names::NameTable;
use crate::network::Network;

/// What a file leaves open. The default works it all out from the file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {}

/// What was read, and what was changed. It displays as one line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Notes(String);

impl fmt::Display for Notes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// Reads the network in the file at `path`. `-` is standard input.
pub fn read(path: &Path, _options: &ReadOptions) -> Result<(Network, Notes), GraphError> {
    let bytes = load(path)?;
    let (mut table, mut edges) = (NameTable::default(), Vec::new());
    for line in crate::decode_text(&bytes)?.lines().filter(|line| !line.starts_with(['#', '%'])) {
        let mut nodes = line.split_whitespace().map(|name| table.node(name));
        if let (Some(a), Some(b)) = (nodes.next().transpose()?, nodes.next().transpose()?) {
            edges.push((a, b));
        }
    }
    if table.names().len() == 0 {
        return Err(GraphError(format!("{}: the file is empty; write one edge a line", path.display())));
    }
    let network = Network::from_named_edges(table.names(), edges)?;
    let (nodes, edges) = (network.graph().node_count(), network.graph().edge_count());
    Ok((network, Notes(format!("{}: edge list, {nodes} nodes, {edges} edges", path.display()))))
}

pub(crate) fn load(path: &Path) -> Result<Vec<u8>, GraphError> {
    let mut bytes = Vec::new();
    let result = if path == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    result.map_err(|error| GraphError(format!("cannot read {}: {error}", path.display())))?;
    Ok(bytes)
}
