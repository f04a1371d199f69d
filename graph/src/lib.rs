//! Simple undirected graphs, and where they come from.
//!
//! ```
//! let graph = takeover_graph::random_regular(4, 1000, 1)?;
//! assert_eq!(graph.edge_count(), 2000);
//! assert_eq!(graph.neighbours(17).len(), 4);
//! # Ok::<(), takeover_graph::GraphError>(())
//! ```

mod graph;
mod names;
mod network;
mod random;
mod read;
mod set;
mod text;

pub use graph::{Graph, GraphError, MAX_EDGES, MAX_NODES};
pub use network::Network;
pub use random::{check_regular, random_regular};
pub use read::{Notes, ReadOptions, read};
pub use text::decode_text;
