//! The numbers of nodes and edges that an edge list declares, in its first row or in a comment.

use crate::cells::Row;
use crate::error::{Result, counted};
use crate::graph::check_size;
use crate::names::{NameTable, number};

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub nodes: Option<usize>,
    pub edges: Option<usize>,
}

impl Counts {
    /// Reads `nodes`, `nodes edges` or `nodes nodes edges`, whatever stands between them.
    pub fn parse(row: &Row) -> Option<Self> {
        let words = row.filled().flat_map(str::split_whitespace).take(4);
        match words
            .map(|word| number(word).map(|value| value as usize))
            .collect::<Option<Vec<_>>>()?[..]
        {
            [nodes] => Some(Self {
                nodes: Some(nodes),
                edges: None,
            }),
            [nodes, edges] => Some(Self {
                nodes: Some(nodes),
                edges: Some(edges),
            }),
            [nodes, again, edges] if nodes == again => Some(Self {
                nodes: Some(nodes),
                edges: Some(edges),
            }),
            _ => None,
        }
    }

    /// The counts in `row`, the first of a list, unless it is an edge like the `rows` others on the nodes in `table`.
    pub fn judge(row: &Row, table: &NameTable, rows: usize, width: usize) -> Result<Option<Self>> {
        let Some(
            counts @ Self {
                nodes: Some(nodes),
                edges,
            },
        ) = Self::parse(row).filter(|_| rows > 0)
        else {
            return Ok(None);
        };
        let seen = table.names().len();
        let in_range = |nodes| first_number(table, nodes).is_some();
        let all_named = table.names().iter().all(|name| number(name).is_none());
        let fits = nodes >= seen && (in_range(nodes) || all_named);
        let is_odd = row.filled().count() != width || all_named;
        let doubt = || {
            Err(row
                .fault("may be an edge, or counts that the file does not meet, as when it is truncated")
                .advise("first_row", "edge", "if it is an edge")
                .advise("first_row", "counts", "if the file is whole"))
        };
        let Some(edges) = edges else {
            let counts_edges = nodes == rows && !(fits && nodes == seen);
            return Ok(if counts_edges {
                Some(Self {
                    nodes: None,
                    edges: Some(nodes),
                })
            } else {
                (fits || nodes == seen).then_some(counts)
            });
        };
        let edges_agree = edges == rows || (edges.saturating_mul(2) == rows && edges > nodes);
        match (edges_agree, fits) {
            (true, true) if is_odd || nodes <= 2 * seen => Ok(Some(counts)),
            (true, false)
                if nodes == seen && (is_odd || table.find(&edges.to_string()).is_none()) =>
            {
                Ok(Some(counts))
            }
            (true, true) => doubt(),
            (false, _)
                if nodes == rows && edges == seen && nodes > edges + 1 && in_range(edges) =>
            {
                Ok(Some(Self {
                    nodes: Some(edges),
                    edges: Some(nodes),
                }))
            }
            (false, true) if is_odd || edges > nodes + 1 && rows > 2 => doubt(),
            _ => Ok(None),
        }
    }

    /// Adds the declared nodes that no edge names, and says what was done.
    pub fn add_isolated(self, table: &mut NameTable, from_one: bool) -> Result<Option<String>> {
        let Some(nodes) = self.nodes.filter(|&nodes| nodes > table.names().len()) else {
            return Ok(None);
        };
        check_size(nodes, 0)?;
        let Some(first) = first_number(table, nodes).filter(|&first| first == 1 || !from_one)
        else {
            let missing = counted(nodes - table.names().len(), "declared node");
            return Ok(Some(format!(
                "{missing} left out, for want of an edge or a name"
            )));
        };
        table.add_numbers(first, nodes)?;
        Ok(Some(format!("nodes are {first} to {}", first + nodes - 1)))
    }
}

/// 1 or 0, if all names are among `nodes` numbers from there.
fn first_number(table: &NameTable, nodes: usize) -> Option<usize> {
    let first = usize::from(table.find("0").is_none());
    let is_in_range = |name| number(name).is_some_and(|value| (value as usize) - first < nodes);
    table.names().iter().all(is_in_range).then_some(first)
}
