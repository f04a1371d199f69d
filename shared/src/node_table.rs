//! What a user's table says of each node: its rule, its cost, its start, its compliance, and whether it is a target.

use serde::{Deserialize, Serialize};
use takeover_cavity::{Error, Node, Rule};

/// A node's own rule, or its own threshold under the study's rule, or neither. Each is in canonical form.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum OwnRule {
    #[default]
    None,
    Rule(String),
    Threshold(String),
}

/// A table of nodes, column by column. A column is empty where every node has the default.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NodeTable {
    /// The distinct rules, in the order in which the nodes first use them.
    pub(crate) rules: Vec<OwnRule>,
    /// For each node, a place in `rules`.
    pub(crate) rule: Vec<u32>,
    pub(crate) cost: Vec<f64>,
    pub(crate) start: Vec<Option<bool>>,
    pub(crate) target: Vec<bool>,
    /// Left out where it is empty, so that a table without it keeps the hash that it had before there was this column.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) compliance: Vec<Option<f64>>,
    /// The starts that are chances. It is left out in the same way.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) outbreak: Vec<Option<f64>>,
}

impl NodeTable {
    /// Whether it has an entry for each of so many nodes, and for no other.
    pub(crate) fn fits(&self, nodes: usize) -> bool {
        let lengths = [
            self.rule.len(),
            self.cost.len(),
            self.start.len(),
            self.target.len(),
            self.compliance.len(),
            self.outbreak.len(),
        ];
        lengths.iter().all(|&length| length == 0 || length == nodes)
            && self
                .rule
                .iter()
                .all(|&place| (place as usize) < self.rules.len())
    }

    /// Whether a node has a law or a compliance of its own, or starts by chance.
    pub(crate) fn has_chance(&self) -> bool {
        let has_law = |own: &OwnRule| match own {
            OwnRule::None => false,
            OwnRule::Rule(rule) => rule.parse().is_ok_and(Rule::has_law),
            OwnRule::Threshold(threshold) => format!("threshold:{threshold}")
                .parse()
                .is_ok_and(Rule::has_law),
        };
        let may_start = self.outbreak.iter().flatten().any(|&chance| chance > 0.0);
        !self.compliance.is_empty() || may_start || self.rules.iter().any(has_law)
    }

    /// Each of `count` nodes, in a study whose rule is `common`.
    pub(crate) fn nodes(&self, count: usize, common: Rule) -> Result<Vec<Node>, Error> {
        let resolve = |own: &OwnRule| match own {
            OwnRule::None => Ok(None),
            OwnRule::Rule(rule) => rule.parse().map(Some),
            OwnRule::Threshold(threshold) => common.with_threshold(threshold).map(Some),
        };
        let rules: Vec<_> = self.rules.iter().map(resolve).collect();
        let node = |node: usize| {
            let mut own = Node::default();
            if let Some(&place) = self.rule.get(node) {
                own.rule = rules[place as usize].clone().map_err(|_| Error::Node {
                    node,
                    reason: format!(
                        "has a threshold, and the rule {common} takes none; try `rule` threshold:1 or reversible:1"
                    ),
                })?;
            }
            own.cost = self.cost.get(node).copied().unwrap_or(own.cost);
            own.start = self.start.get(node).copied().flatten();
            own.target = self.target.get(node).copied().unwrap_or(own.target);
            own.compliance = self.compliance.get(node).copied().flatten();
            own.outbreak = self.outbreak.get(node).copied().flatten();
            Ok(own)
        };
        (0..count).map(node).collect()
    }
}
