//! The keyword `start_from`.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::graphs::Graph;

/// A file, or the places of nodes with their states.
#[derive(Clone, FromPyObject)]
pub enum Start {
    Places(Vec<(usize, u8)>),
    File(PathBuf),
}

impl Start {
    /// The same in the terms of `graph`. On a random graph, a node's place is its number.
    pub fn on(self, graph: Option<&Graph>) -> takeover::Start {
        match self {
            Self::File(path) => takeover::Start::File(path),
            Self::Places(places) => {
                let node = |place| graph.map_or(place, |graph| graph.choice_at(place));
                takeover::Start::Nodes(
                    places
                        .into_iter()
                        .map(|(place, state)| (node(place), state))
                        .collect(),
                )
            }
        }
    }
}
