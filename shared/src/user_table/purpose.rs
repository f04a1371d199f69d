//! The roles that a table's columns may have, and the flag that assigns them.

use crate::Invalid;

/// What a kind of table holds.
pub struct Purpose {
    /// What its columns may stand for. The first is `node`.
    pub roles: &'static [&'static str],
    /// The flag that says which column does.
    pub(super) flag: &'static str,
}

impl Purpose {
    /// A table of nodes.
    pub const NODES: Self = Self {
        roles: &[
            "node",
            "rule",
            "threshold",
            "cost",
            "start",
            "target",
            "compliance",
        ],
        flag: "--node-columns",
    };

    /// A table of incentives.
    pub const INCENTIVES: Self = Self {
        roles: &["node", "boost", "cost"],
        flag: "--incentive-columns",
    };

    /// For each role the column that `text` gives it, as in `node=Id,cost=Cost (EUR)`. A name may hold a comma.
    pub(super) fn parse(&self, text: Option<&str>) -> Result<Vec<Option<String>>, Invalid> {
        let (mut named, mut last) = (vec![None::<String>; self.roles.len()], None);
        for part in text.into_iter().flat_map(|text| text.split(',')) {
            let is_role = |word: &str| {
                self.roles
                    .iter()
                    .position(|role| role.eq_ignore_ascii_case(word.trim()))
            };
            match (
                part.split_once('=')
                    .and_then(|(word, name)| Some((is_role(word)?, name))),
                last,
            ) {
                (Some((role, name)), _) => (named[role], last) = (Some(name.into()), Some(role)),
                (None, Some(role)) if !part.contains('=') => {
                    named[role].get_or_insert_default().extend([",", part])
                }
                (None, _) => {
                    return Err(Invalid(format!(
                        "{} takes pairs such as node=Id,cost=Price for {}, not {part:?}",
                        self.flag,
                        self.roles.join(", "),
                    )));
                }
            }
        }
        Ok(named)
    }
}
