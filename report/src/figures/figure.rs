//! A finished figure, and the topic that it belongs to.

use indexmap::IndexSet;
use takeover_shared::Row;

use crate::chart::Chart;
use crate::label::Label;
use crate::results::Results;

pub(crate) struct Figure {
    /// The stem of its files.
    pub name: String,
    pub title: Label,
    pub svg: String,
    pub csv: String,
    /// What computes its data.
    pub commands: Vec<String>,
}

impl Figure {
    pub fn new(name: &str, title: Label, svg: String, data: &[Row], commands: Vec<String>) -> Self {
        let columns: Vec<_> = data
            .iter()
            .take(1)
            .flat_map(Row::cells)
            .map(|(column, _)| column.to_owned())
            .collect();
        let mut csv = Vec::new();
        takeover_shared::write_csv(&columns, data, &mut csv).expect("memory can be written to");
        // A part of the name may be a user's.
        let name = name.chars().take(80).map(|c| {
            if c.is_ascii_alphanumeric() || c == '+' {
                c.to_ascii_lowercase()
            } else {
                '-'
            }
        });
        let commands = IndexSet::<String>::from_iter(commands)
            .into_iter()
            .collect();
        Self {
            name: name.collect(),
            title,
            svg,
            csv: String::from_utf8_lossy(&csv).into(),
            commands,
        }
    }

    pub fn of_chart(name: &str, title: Label, chart: &Chart, commands: Vec<String>) -> Self {
        Self::new(
            name,
            title.clone(),
            chart.svg(&title),
            &chart.data(),
            commands,
        )
    }

    pub fn files(&self) -> [(String, &str); 2] {
        [
            (format!("{}.svg", self.name), &self.svg),
            (format!("{}.csv", self.name), &self.csv),
        ]
    }
}

/// One kind of figure.
pub(crate) struct Topic {
    pub heading: &'static str,
    /// How to read it, in the notation of [`math`](crate::label::math).
    pub caption: &'static str,
    /// What to run if it has no data.
    pub command: &'static str,
    /// The kinds whose details it needs.
    pub(super) details: &'static [&'static str],
    pub(super) figures: for<'a> fn(&'a Results) -> Box<dyn Iterator<Item = Figure> + 'a>,
}
