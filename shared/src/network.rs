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
    /// That of the file with its incentives.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub incentives: Option<String>,
    /// For contacts in time, the length of a step as the user gave it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub step_length: Option<String>,
    /// The same for the time that a contact counts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub window: Option<String>,
}

/// The columns that say how a graph was read, each with its flag.
pub const READING: [(&str, &str); 6] = [
    ("nodes", "--nodes"),
    ("incentives", "--incentives"),
    ("step_length", "--step"),
    ("window_length", "--window"),
    ("directed", "--directed"),
    ("weights", "--weights"),
];

impl GraphFile {
    /// A graph whose tables, if it has any, go without names.
    pub fn new(hash: &str, name: &str) -> Self {
        Self {
            hash: hash.into(),
            name: name.into(),
            ..Self::default()
        }
    }

    /// The names of its tables and the lengths of its times, each after its column and its flag.
    pub fn details(&self) -> impl Iterator<Item = ((&'static str, &'static str), &str)> {
        let details = [
            &self.nodes,
            &self.incentives,
            &self.step_length,
            &self.window,
        ];
        (READING.into_iter().zip(details))
            .filter_map(|(names, text)| Some((names, text.as_deref()?)))
    }

    /// The flags that read it, each after a space.
    pub fn flags(&self) -> String {
        let details = self
            .details()
            .map(|((_, flag), text)| format!(" {flag} {text}"));
        format!(" --graph {}{}", self.name, String::from_iter(details))
    }

    /// The same with a name for each table that a graph of these `traits` has, and for no other.
    pub(crate) fn fitted(self, traits: Traits) -> Self {
        Self {
            nodes: traits.table.then(|| self.nodes.unwrap_or("nodes".into())),
            incentives: (traits.incentives > 0)
                .then(|| self.incentives.unwrap_or("incentives".into())),
            step_length: (traits.steps > 0).then(|| self.step_length.unwrap_or("1".into())),
            window: self.window.filter(|_| traits.steps > 0),
            ..self
        }
    }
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
    /// The table has a law, a node's own compliance, or a start by chance.
    pub chance: bool,
    /// How many incentives are offered.
    pub incentives: usize,
    /// For contacts in time, the step of the last one.
    pub steps: usize,
    /// How many contacts there are, in either direction.
    pub contacts: usize,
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
    /// The columns that tell it from the same edges read in another way. A plain graph has none.
    pub fn variant(&self) -> Row {
        let mut row = Row::new();
        for ((column, _), name) in self.file.clone().fitted(self.traits).details() {
            row.set(column, name);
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
