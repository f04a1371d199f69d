//! A network as an edge list.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::names::number;
use crate::network::Network;
use crate::read::{OWN_MARK, OWN_MARK_WITH_TIMES};

impl Network {
    /// Writes one edge a line, and then each isolated node on a line of its own. It reads back as the same network.
    ///
    /// A name with a space or a mark of some format in it is quoted as in CSV. A comment opens the list, unless it is
    /// plain pairs of numbers from 0 or 1. A directed network gives each arc, and a weighted one a third column.
    ///
    /// A network with times gives its contacts under the header `source target start end`, each with its first step
    /// and the one after its last. With a step of 1 they read back as the same contacts.
    pub fn write_edge_list(&self, writer: impl Write) -> io::Result<()> {
        let graph = self.graph();
        let nodes = 0..graph.node_count();
        let is_bare: Vec<_> = nodes.clone().map(|node| is_bare(self.name(node))).collect();
        let name = |node: usize| match self.name(node) {
            name if is_bare[node] => Cow::Borrowed(name),
            name => format!("\"{}\"", name.replace('"', "\"\"")).into(),
        };
        let isolated = || nodes.clone().filter(|&node| graph.degree(node) == 0);
        let is_plain = nodes
            .clone()
            .next()
            .is_some_and(|first| matches!(self.name(first), "0" | "1"))
            && number(self.name(nodes.end - 1)).is_some()
            && isolated().next().is_none()
            && !self.is_directed()
            && !self.is_weighted();

        let mut writer = io::BufWriter::with_capacity(1 << 16, writer);
        let has_times = self.steps().is_some();
        if has_times {
            let weight = if self.is_weighted() { " weight" } else { "" };
            writeln!(
                writer,
                "{OWN_MARK_WITH_TIMES}\nsource target start end{weight}"
            )?;
        } else if !is_plain {
            writeln!(writer, "{OWN_MARK}")?;
        }
        let merged = self.arcs().take_while(|_| !has_times);
        let rows = merged
            .map(|(a, b, weight)| (a, b, weight, 0, 0))
            .chain(self.contacts());
        for (a, b, weight, first, last) in rows.filter(|(a, b, ..)| a < b || self.is_directed()) {
            for part in [&name(a as usize), " ", &name(b as usize)] {
                writer.write_all(part.as_bytes())?;
            }
            if has_times {
                write!(writer, " {first} {}", last + 1)?;
            }
            if self.is_weighted() {
                write!(writer, " {weight}")?;
            }
            writer.write_all(b"\n")?;
        }
        isolated().try_for_each(|node| writeln!(writer, "{}", name(node)))?;
        writer.flush()
    }
}

fn is_bare(name: &str) -> bool {
    !name.starts_with(['#', '%', '/', '(', '\'', '{'])
        && !name.contains(|c: char| c.is_whitespace() || matches!(c, '"' | '\u{200b}'))
}
