//! How studies and jobs refer to a user's graph.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::Row;

/// The identity of a graph, from the bytes of [`Instance::to_bytes`](crate::Instance::to_bytes).
pub fn graph_hash(bytes: &[u8]) -> String {
    hex::encode(&Sha256::digest(bytes)[..16])
}

/// A graph as a study names it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct GraphFile {
    /// See [`graph_hash`].
    pub hash: String,
    /// What rows call it: the file's name. It is no part of a job's identity.
    pub name: String,
    /// The name of the file with its table of nodes, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nodes: Option<String>,
}

/// What planning needs to know of a graph.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct GraphInfo {
    /// Its hash and name.
    pub file: GraphFile,
    /// See [`takeover_graph::Graph::degree_counts`].
    pub degree_counts: Vec<(usize, usize)>,
    /// What it has beside its edges.
    pub traits: Traits,
}

/// The graphs at hand, by hash.
pub type Graphs = HashMap<String, Arc<GraphInfo>>;

/// What a graph has beside its edges.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Traits {
    /// Its edges have directions.
    pub directed: bool,
    /// Its edges have weights.
    pub weights: bool,
    /// It has a table of nodes.
    pub table: bool,
    /// The table says that some nodes are no targets.
    pub targets: bool,
    /// The table has a law, or a node's own compliance.
    pub chance: bool,
}

impl Traits {
    /// Whether it is a simple graph and nothing more.
    pub fn is_plain(self) -> bool {
        self == Self::default()
    }

    pub(crate) fn has_arcs(self) -> bool {
        self.directed || self.weights
    }
}

impl GraphInfo {
    /// What rows call its table of nodes, if it has one.
    pub fn table_name(&self) -> Option<&str> {
        let name = self.file.nodes.as_deref().unwrap_or("nodes");
        self.traits.table.then_some(name)
    }

    /// The columns that tell it from the same edges read in another way. A plain graph has none.
    pub fn variant(&self) -> Row {
        let mut row = Row::new();
        if let Some(name) = self.table_name() {
            row.set("nodes", name);
        }
        for (column, is_set) in [
            ("directed", self.traits.directed),
            ("weights", self.traits.weights),
        ] {
            if is_set {
                row.set(column, true);
            }
        }
        row
    }
}
