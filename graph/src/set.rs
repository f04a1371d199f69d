//! Files that hold a set of nodes, one name a line.

use std::io::{self, Write};
use std::path::Path;

use crate::graph::GraphError;
use crate::names::excerpt;
use crate::network::Network;

impl Network {
    /// Writes the name of each node that is in `set`, one a line.
    pub fn write_set(&self, set: &[bool], writer: impl Write) -> io::Result<()> {
        let mut writer = io::BufWriter::new(writer);
        for (node, _) in set.iter().enumerate().filter(|(_, member)| **member) {
            writeln!(writer, "{}", self.name(node))?;
        }
        writer.flush()
    }

    /// Reads a file of names, one a line, and tells for each node whether it is named. `-` is standard input.
    pub fn read_set(&self, path: &Path) -> Result<Vec<bool>, GraphError> {
        let mut set = vec![false; self.graph().node_count()];
        let bytes = crate::read::load(path)?;
        for line in crate::decode_text(&bytes)?.lines().filter(|line| !line.trim().is_empty()) {
            let unknown = || GraphError(format!("{}: the graph has no node {}", path.display(), excerpt(line)));
            set[self.find(line).or_else(|| self.find(line.trim())).ok_or_else(unknown)?] = true;
        }
        Ok(set)
    }

    /// Writes one edge a line, and then each isolated node on a line of its own.
    pub fn write_edge_list(&self, writer: impl Write) -> io::Result<()> {
        let mut writer = io::BufWriter::new(writer);
        for (a, b) in self.graph().edges() {
            writeln!(writer, "{} {}", self.name(a as usize), self.name(b as usize))?;
        }
        for node in (0..self.graph().node_count()).filter(|&node| self.graph().degree(node) == 0) {
            writeln!(writer, "{}", self.name(node))?;
        }
        writer.flush()
    }
}
