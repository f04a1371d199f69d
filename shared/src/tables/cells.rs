//! Tables with a row for each (d, p) and a group of columns for each quantity: the paper's Tables 2 and 3.

use std::collections::BTreeSet;

use super::{Archive, cell};
use crate::Row;

/// A value of m, and where it comes from.
pub(super) struct Quantity {
    /// The column, before its suffixes.
    pub name: &'static str,
    pub kind: &'static str,
    /// The columns of the kind's summary with the value, and with its error or spread.
    pub source: (&'static str, Option<&'static str>),
    /// For a solver, the size of the graphs in the paper.
    pub n: Option<usize>,
    /// The first p at which the paper has it.
    pub from_p: usize,
    /// As published, for p = 1..3 and d = 3..6. Not a number where the paper has none.
    pub published: Option<[[f64; 4]; 3]>,
}

impl Quantity {
    /// The row that stands for a cell: that with a value, nearest to the paper's size, with most solved runs, and
    /// then with the least error or, for a solver, the lowest m.
    fn choose<'a>(&self, archive: &'a Archive, place: (usize, usize)) -> Option<&'a Row> {
        let rank = |row: &Row| {
            let distance = self.n.zip(row.count("n")).map(|(wanted, n)| wanted.abs_diff(n));
            let last = self.source.1.filter(|_| self.n.is_none()).unwrap_or(self.source.0);
            (row.real(self.source.0).is_none(), distance, std::cmp::Reverse(row.count("solved")), row.real(last))
        };
        let rows = archive.majority(self.kind).filter(|row| cell(row) == Some(place));
        rows.min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal))
    }

    fn command(&self, (d, p): (usize, usize)) -> String {
        let graphs = self.n.map(|n| format!(" -n {n} --seed 1..10")).unwrap_or_default();
        format!("takeover run {} -d {d} -p {p}{graphs}", self.kind)
    }
}

/// The paper's cells, and every other in which one of the kinds `listing` has a result.
pub(super) fn rows(archive: &Archive, quantities: &[&Quantity], listing: &[&str]) -> Vec<Row> {
    let papers = (3..=6).flat_map(|d| (1..=3).map(move |p| (d, p)));
    let others = listing.iter().flat_map(|kind| archive.majority(kind)).filter_map(cell);
    let places: BTreeSet<_> = papers.chain(others).map(|(d, p)| (p, d)).collect();
    places.into_iter().map(|(p, d)| row(archive, quantities, (d, p))).collect()
}

fn row(archive: &Archive, quantities: &[&Quantity], place @ (d, p): (usize, usize)) -> Row {
    let (mut row, mut notes, mut commands) = (Row::new().with("d", d).with("p", p), Vec::new(), Vec::new());
    for quantity @ &&Quantity { name, kind, source: (value, error), n, from_p, published } in quantities {
        let found = quantity.choose(archive, place);
        row.set(name, found.and_then(|found| found.real(value)));
        if let Some(error) = error {
            row.set(&error.replace(value, name), found.and_then(|found| found.real(error)));
        }
        if let Some(published) = published {
            let value = || published.get(p.checked_sub(1)?)?.get(d.checked_sub(3)?).copied();
            row.set(&format!("{name}_published"), value().filter(|value| value.is_finite()));
        }

        let size = found.and_then(|found| found.count("n")).filter(|&size| Some(size) != n);
        notes.extend(size.map(|size| format!("{kind} at n = {size}")));
        notes.extend(found.and_then(|found| found.text("note")).map(|note| format!("{kind} {note}")));
        commands.extend((found.is_none() && p >= from_p).then(|| quantity.command(place)));
    }
    let joined = |mut parts: Vec<String>| {
        parts.dedup();
        (!parts.is_empty()).then(|| parts.join("; "))
    };
    row.with("note", joined(notes)).with("command", joined(commands))
}
