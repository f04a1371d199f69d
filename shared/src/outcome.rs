//! What a job leaves behind.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Row;

/// The column that is true in the rows of a search that has not ended.
pub const UNFINISHED: &str = "unfinished";

/// The result of a job.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outcome {
    /// The few numbers that planning and tables read. They depend on the job's parameters alone.
    pub summary: Row,
    /// How long the job ran.
    pub seconds: f64,
    /// The bulky rest. It is stored apart, and is empty in an outcome that comes from [`Outcomes`](crate::Outcomes).
    pub detail: Detail,
}

/// The part of an outcome that is read only on request.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Detail {
    /// Initial +1 nodes that reach consensus.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub set: Option<Set>,
    /// With more than two states, one digit for each node's initial state. `set` then has the nodes in state 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// The kind's extra row sets, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub rows: BTreeMap<String, Vec<Row>>,
}

impl Outcome {
    pub(crate) fn new(summary: Row) -> Self {
        Self {
            summary,
            ..Self::default()
        }
    }

    /// The outcome with an extra row set, which `--rows NAME` prints. Keep it to a few hundred rows.
    pub(crate) fn with_rows(mut self, name: &str, rows: impl IntoIterator<Item = Row>) -> Self {
        self.detail
            .rows
            .insert(name.to_owned(), rows.into_iter().collect());
        self
    }
}

/// A set of nodes in hexadecimal: node `i` is bit `i % 8` of byte `i / 8`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Set(pub String);

impl Set {
    /// Packs one flag for each node.
    pub fn pack(members: &[bool]) -> Self {
        let byte = |flags: &[bool]| {
            flags
                .iter()
                .rev()
                .fold(0, |byte, &flag| byte << 1 | u8::from(flag))
        };
        Self(hex::encode(members.chunks(8).map(byte).collect::<Vec<_>>()))
    }

    /// One flag for each node, or `None` if this is no set on `nodes` nodes.
    pub fn unpack(&self, nodes: usize) -> Option<Vec<bool>> {
        let bytes = hex::decode(&self.0)
            .ok()
            .filter(|bytes| bytes.len() == nodes.div_ceil(8))?;
        Some(
            (0..nodes)
                .map(|node| bytes[node / 8] >> (node % 8) & 1 == 1)
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_is_packed_from_the_lowest_bit() {
        let members: Vec<_> = (0..10).map(|node| [0, 1, 9].contains(&node)).collect();
        let set = Set::pack(&members);
        assert_eq!(set.0, "0302");
        assert_eq!(set.unpack(10), Some(members));
        assert_eq!(set.unpack(17), None);
    }
}
