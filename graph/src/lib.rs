//! Simple undirected graphs, and where they come from.
//!
//! ```
//! let graph = takeover_graph::random_regular(4, 1000, 1)?;
//! assert_eq!(graph.edge_count(), 2000);
//! assert_eq!(graph.neighbours(17).len(), 4);
//!
//! // `read` takes a path, and `parse` a file's content, in any common format.
//! let (network, notes) = takeover_graph::parse(b"Source,Target\nAda,Bo\nBo,Cy\n", "friends.csv", &Default::default())?;
//! assert_eq!(network.find("Bo").map(|node| network.graph().degree(node)), Some(2));
//! assert!(notes.to_string().starts_with("friends.csv: edge list, 3 nodes, 2 edges"));
//! # Ok::<(), takeover_graph::GraphError>(())
//! ```

mod graph;
mod names;
mod network;
mod random;
mod read;
mod set;
mod source;
mod text;
mod write;

pub use graph::{Graph, GraphError, MAX_NODES};
pub use network::Network;
pub use random::{check_regular, random_regular};
pub use read::{FirstRow, Format, Notes, ReadOptions, parse, read};
use source::MAX_FILE_BYTES;
pub use text::decode_text;
