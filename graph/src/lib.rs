//! Simple undirected graphs, and where they come from.
//!
//! ```
//! let graph = takeover_graph::random_regular(4, 1000, 1)?;
//! assert_eq!(graph.edge_count(), 2000);
//! assert_eq!(graph.neighbours(17).len(), 4);
//!
//! // `read` takes a path, and `parse` a file's content, in any common format.
//! let content = b"Source,Target,Weight\nAda,Bo,0.5\nBo,Cy,2\n";
//! let mut options = takeover_graph::ReadOptions::default();
//! let (network, notes) = takeover_graph::parse(content, "friends.csv", &options)?;
//! assert_eq!(network.find("Bo").map(|node| network.graph().degree(node)), Some(2));
//! assert!(notes.to_string().starts_with("friends.csv: edge list, 3 nodes, 2 edges"));
//!
//! // Directions and weights are kept beside the graph, when they are asked for.
//! options.directed = true;
//! options.weights = Some(takeover_graph::Weights::Usual);
//! let (network, _) = takeover_graph::parse(content, "friends.csv", &options)?;
//! assert_eq!(network.arcs().collect::<Vec<_>>(), [(0, 1, 0.5), (1, 2, 2.0)]);
//! # Ok::<(), takeover_graph::GraphError>(())
//! ```

mod arcs;
mod cells;
mod configuration;
mod contacts;
mod degrees;
mod error;
mod file;
mod graph;
mod memory;
mod names;
mod network;
mod random;
mod read;
mod set;
mod table;
mod write;

pub use configuration::random_graph;
pub use degrees::DegreeLaw;
pub use error::{Advice, GraphError};
pub use file::decode_text;
pub use graph::{Graph, MAX_NODES};
pub use network::Network;
pub use random::{check_regular, random_regular};
pub use read::{
    FirstRow, Format, Notes, ReadOptions, Times, Weights, parse, read, stated_directions,
};
pub use table::{Table, TableRow, parse_table, read_table};
