//! The paper's tables, from whatever a database holds.

mod algorithms;
mod cells;
mod rs;
mod thresholds;

use std::collections::HashMap;

use crate::{Invalid, Row};

/// What `takeover table NAME` prints.
#[derive(Debug)]
pub struct Table {
    /// The name on the command line.
    pub name: &'static str,
    /// One line for `--help`.
    pub about: &'static str,
    /// The kinds whose results it reads.
    pub kinds: &'static [&'static str],
    /// Its rows. One that lacks a result has the command that would compute it in the column `command`.
    pub rows: fn(&Archive) -> Vec<Row>,
}

/// Every table.
pub static TABLES: &[&Table] = &[&rs::TABLE, &thresholds::TABLE, &algorithms::TABLE];

impl Table {
    /// The table of this name.
    pub fn named(name: &str) -> Result<&'static Self, Invalid> {
        crate::find("table", name, TABLES, |table| table.name)
    }
}

/// The summary rows of all that a database holds, by kind, in the current version of each method.
#[derive(Debug, Default)]
pub struct Archive(HashMap<&'static str, Vec<Row>>);

impl Archive {
    /// Records the summary of one kind.
    pub fn insert(&mut self, kind: &'static str, rows: Vec<Row>) {
        self.0.insert(kind, rows);
    }

    /// The rows of `kind` that are about the paper's setting: majority dynamics on random regular graphs.
    pub(crate) fn majority(&self, kind: &str) -> impl Iterator<Item = &Row> {
        let rows = self.0.get(kind).into_iter().flatten();
        rows.filter(|row| !row.has("graph") && row.text("rule").is_none_or(|rule| rule == "majority"))
    }
}

/// A row's `(d, p)`.
pub(crate) fn cell(row: &Row) -> Option<(usize, usize)> {
    row.count("d").zip(row.count("p"))
}
