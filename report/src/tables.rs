//! The paper's three tables in HTML, with the published values beside ours.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use takeover_shared::Row;

use crate::command::command_list;
use crate::label::{decimal, escape, math};
use crate::results::{Query, Results};

/// Each table's name, heading and caption.
const TABLES: [(&str, &str, &str); 3] = [
    (
        "rs",
        "Table 1: the replica symmetric threshold",
        "$m$*{RS} by degree $d$ and steps $p$.",
    ),
    (
        "thresholds",
        "Table 2: the thresholds",
        "Each threshold, with its error where it is random.",
    ),
    (
        "algorithms",
        "Table 3: the solvers",
        "The mean $m$ that each solver reached, with its spread over the graphs.",
    ),
];

/// Columns that are no value of `m`.
const OTHER_COLUMNS: [&str; 6] = ["d", "p", "lambda", "version", "note", "command"];

/// What a column may have beside it.
const ERRORS: [&str; 2] = ["_err", "_sd"];
const PUBLISHED: &str = "_published";

/// One of the tables.
pub(crate) struct Shown {
    pub heading: &'static str,
    /// Its section, if any cell has a value of ours.
    pub html: Option<String>,
    /// What would fill it.
    pub commands: Vec<String>,
}

pub(crate) fn shown(results: &Results) -> Vec<Shown> {
    let section = |(name, heading, caption): (&'static str, &'static str, &str)| {
        let rows = results.rows(Query::Table(name));
        let table = if name == "rs" {
            by_depth(rows)
        } else {
            by_quantity(rows)
        };
        let note = |row: &Row| {
            let place = math(format!("$d$ = {}, $p$ = {}: ", row.get("d"), row.get("p")));
            let version = row
                .count("version")
                .map(|version| format!("{name} {version}"));
            let version = version.as_deref().or(row.text("version"));
            let version = version.map(|version| format!("from an earlier version ({version})"));
            let parts: Vec<_> = row
                .text("note")
                .into_iter()
                .chain(version.as_deref())
                .collect();
            let text = escape(&parts.join("; "));
            (!parts.is_empty()).then(|| format!("<p class=\"note\">{}{text}</p>", place.html()))
        };
        let missing: IndexSet<_> = rows
            .iter()
            .filter_map(|row| row.text("command"))
            .flat_map(|line| line.split("; "))
            .collect();
        let commands = Vec::from_iter(missing.into_iter().map(String::from));
        let is_ours = |(column, value): (&str, &serde_json::Value)| {
            value.is_number() && !OTHER_COLUMNS.contains(&column) && !column.ends_with(PUBLISHED)
        };
        let html = format!(
            "<section id=\"table-{name}\"><h2>{heading}</h2><p>{} Published values are <span class=\"published\">\
             (in brackets)</span>. <code>takeover table {name}</code> prints it.</p>\
             <div class=\"scroll\" tabindex=\"0\"><table>{table}</table></div>{}{}</section>\n",
            math(caption).html(),
            rows.iter().filter_map(note).collect::<String>(),
            command_list(
                "To fill the cells marked …, or to reach the paper's size",
                &commands
            ),
        );
        Shown {
            heading,
            html: rows
                .iter()
                .flat_map(Row::cells)
                .any(is_ours)
                .then_some(html),
            commands,
        }
    };
    TABLES.map(section).into()
}

/// Degrees down, and steps across.
fn by_depth(rows: &[Row]) -> String {
    let values = |column| {
        rows.iter()
            .filter_map(|row| row.count(column))
            .collect::<BTreeSet<_>>()
    };
    let (depths, decimals) = (values("p"), published_decimals(rows, "m"));
    let line = |d: usize| {
        let find = |p: usize| {
            rows.iter()
                .find(|row| (row.count("d"), row.count("p")) == (Some(d), Some(p)))
        };
        let cells = depths.iter().map(|&p| {
            find(p).map_or_else(
                || "<td colspan=\"2\"></td>".into(),
                |row| cell(row, "m", decimals),
            )
        });
        format!(
            "<tr><th scope=\"row\">{d}</th>{}</tr>",
            cells.collect::<String>()
        )
    };
    table(
        &["$d$"],
        depths.iter().map(|p| format!("$p$ = {p}")),
        values("d").into_iter().map(line),
    )
}

/// A line for each row, and a column for each quantity with its error and its published value.
fn by_quantity(rows: &[Row]) -> String {
    let stem = |column: &'_ str| {
        let stem = ERRORS
            .iter()
            .chain([&PUBLISHED])
            .find_map(|suffix| column.strip_suffix(suffix));
        stem.unwrap_or(column).to_owned()
    };
    let columns = rows
        .iter()
        .flat_map(Row::cells)
        .map(|(column, _)| stem(column));
    let columns: IndexSet<_> = columns
        .filter(|column| !OTHER_COLUMNS.contains(&column.as_str()))
        .collect();
    let line = |row: &Row| {
        let cells: String = columns
            .iter()
            .map(|column| cell(row, column, published_decimals(rows, column)))
            .collect();
        let [d, p] = ["d", "p"].map(|column| row.count(column).unwrap_or_default());
        format!("<tr><th scope=\"row\">{d}</th><th scope=\"row\">{p}</th>{cells}</tr>")
    };
    table(
        &["$d$", "$p$"],
        columns.iter().map(|column| heading(column)),
        rows.iter().map(line),
    )
}

/// Each quantity has two cells, so that our digits stand in line whether or not a published value follows.
fn table(
    keys: &[&str],
    quantities: impl Iterator<Item = String>,
    lines: impl Iterator<Item = String>,
) -> String {
    let heading = |text: &str, span| {
        format!(
            "<th scope=\"col\" colspan=\"{span}\">{}</th>",
            math(text).html()
        )
    };
    let headings: String = keys
        .iter()
        .map(|key| heading(key, 1))
        .chain(quantities.map(|text| heading(&text, 2)))
        .collect();
    format!(
        "<thead><tr>{headings}</tr></thead><tbody>{}</tbody>",
        lines.collect::<String>()
    )
}

fn heading(column: &str) -> String {
    match column.strip_prefix("m_").unwrap_or(column) {
        "rs" => "$m$*{RS}".into(),
        "min" => "$m$*{min}".into(),
        "srsb" => "$m$*{sRSB}".into(),
        "drsb" => "$m$*{dRSB}".into(),
        "sample" => "$m$*{sample}".into(),
        "hpr" => "HPR".into(),
        "anneal" => "annealing".into(),
        other => other.replace('_', " "),
    }
}

/// The decimals to which a quantity was published.
fn published_decimals(rows: &[Row], column: &str) -> usize {
    let values = rows
        .iter()
        .filter_map(|row| row.real(&format!("{column}{PUBLISHED}")));
    values
        .filter_map(|value| Some(value.to_string().split_once('.')?.1.len()))
        .max()
        .unwrap_or(0)
}

fn cell(row: &Row, column: &str, decimals: usize) -> String {
    let beside = |suffix: &str| row.real(&format!("{column}{suffix}"));
    let ours = match (row.count(column), row.real(column)) {
        (Some(count), _) => count.to_string(),
        (_, Some(value)) => decimal(value, 4),
        _ => row.text(column).map_or("…".into(), escape),
    };
    // An error is rounded up, so that none shows as zero.
    let error = ERRORS
        .into_iter()
        .find_map(beside)
        .map(|error| format!(" ± {}", decimal((error * 1e4).ceil() / 1e4, 4)));
    let published = beside(PUBLISHED).map(|value| format!("({})", decimal(value, decimals)));
    format!(
        "<td>{ours}{}</td><td class=\"published\">{}</td>",
        error.unwrap_or_default(),
        published.unwrap_or_default()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_and_a_published_value_share_the_cell_of_their_quantity() {
        let row = Row::new()
            .with("d", 4)
            .with("p", 3)
            .with("m_hpr", -0.00412)
            .with("m_hpr_sd", 0.00001);
        let html = by_quantity(&[row
            .with("m_hpr_published", -0.0039)
            .with("m_rs", None::<f64>)]);
        assert!(
            html.contains(
                "<td>−0.0041 ± 0.0001</td><td class=\"published\">(−0.0039)</td><td>…</td>"
            )
        );
        assert_eq!(html.matches("scope=\"col\"").count(), 4);
    }
}
