//! Rows as a table, JSON or CSV.

use std::collections::HashSet;
use std::io::{self, BufWriter, IsTerminal, Write};

use clap::{Args, ValueEnum};
use comfy_table::{CellAlignment, presets};
use serde_json::Value;
use takeover_shared::{KINDS, READING, Row, listed};

use crate::failure::{Failure, Result};
use crate::terminal::Harmless;

/// A number with its noun, such as "1 job" or "2 jobs".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Rows with the columns of them all.
pub struct Sheet {
    columns: Vec<String>,
    rows: Vec<Row>,
}

impl Sheet {
    /// `first` are columns that there are even without a row.
    pub fn new(first: &[impl AsRef<str>], rows: Vec<Row>) -> Self {
        Self {
            columns: columns(first.iter().map(AsRef::as_ref), &rows),
            rows,
        }
    }

    pub fn of(rows: Vec<Row>) -> Self {
        Self::new(&[] as &[&str], rows)
    }
}

fn columns<'a>(first: impl Iterator<Item = &'a str>, rows: &'a [Row]) -> Vec<String> {
    let mut columns: Vec<String> = Vec::new();
    for name in first.chain(rows.iter().flat_map(Row::cells).map(|(name, _)| name)) {
        if !columns.iter().any(|column| column == name) {
            columns.push(name.to_owned());
        }
    }
    columns
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Style {
    Table,
    Json,
    Csv,
}

#[derive(Args, Clone, Copy)]
pub struct Format {
    /// A table for people, or JSON or CSV in full precision
    #[arg(long, global = true, default_value = "table")]
    format: Style,
}

impl Format {
    pub fn is_for_people(self) -> bool {
        self.format == Style::Table
    }

    /// A reader that has gone is no error, and does not hide the command's own exit status.
    pub fn print(self, sheet: &Sheet) -> Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        // A file or another program gets JSON and CSV with every name as it is.
        let written = if self.is_for_people() || out.get_ref().is_terminal() {
            let mut text = Vec::new();
            self.write(sheet, &mut text)
                .and_then(|()| Harmless(&mut out).write_all(&text))
        } else {
            self.write(sheet, &mut out)
        };
        match written.and_then(|()| out.flush()).map_err(Failure::from) {
            Err(Failure::ClosedPipe) => Ok(()),
            other => other,
        }
    }

    fn write(self, sheet: &Sheet, out: &mut impl Write) -> io::Result<()> {
        match self.format {
            Style::Table => tables(sheet, out),
            Style::Json => json(sheet, out),
            Style::Csv => csv(sheet, out),
        }
    }
}

fn json(sheet: &Sheet, out: &mut impl Write) -> io::Result<()> {
    write!(out, "[")?;
    for (index, row) in sheet.rows.iter().enumerate() {
        let full = sheet.columns.iter().fold(Row::new(), |full, column| {
            full.with(column, row.get(column).clone())
        });
        write!(
            out,
            "{}\n  {}",
            if index == 0 { "" } else { "," },
            full.to_json()
        )?;
    }
    writeln!(out, "{}]", if sheet.rows.is_empty() { "" } else { "\n" })
}

fn csv(sheet: &Sheet, out: &mut impl Write) -> io::Result<()> {
    takeover_shared::write_csv(&sheet.columns, &sheet.rows, out)
}

/// One table for each study.
fn tables(sheet: &Sheet, out: &mut impl Write) -> io::Result<()> {
    if sheet.rows.is_empty() {
        return writeln!(out, "(no rows)");
    }
    for (index, rows) in sheet
        .rows
        .chunk_by(|one, next| one.get("study") == next.get("study"))
        .enumerate()
    {
        let mut shown = columns(std::iter::empty(), rows);
        shown.retain(|column| rows.iter().any(|row| !row.get(column).is_null()) || column == "m");
        shown.retain(|column| !rows.iter().all(|row| is_implied(column, row)));
        // A hash is for people only where a name stands for two graphs.
        let graphs: HashSet<_> = rows
            .iter()
            .map(|row| {
                (
                    (
                        row.text("graph"),
                        READING.map(|(column, _)| row.text(column)),
                    ),
                    row.text("graph_hash"),
                )
            })
            .collect();
        let names: HashSet<_> = graphs.iter().map(|(name, _)| name).collect();
        shown.retain(|column| column != "graph_hash" || names.len() < graphs.len());
        // A study has one set to start from, so its name is enough.
        shown.retain(|column| column != "start_hash");
        let is_constant = |column: &str| {
            rows.iter()
                .all(|row| row.get(column) == rows[0].get(column))
        };
        let (caption, shown): (Vec<_>, Vec<_>) = shown.into_iter().partition(|column| {
            column == "study" || (is_setting(column, &rows[0]) && is_constant(column))
        });

        let mut table = comfy_table::Table::new();
        table.load_style(presets::NOTHING).set_header(&shown);
        let decimals: Vec<_> = shown.iter().map(|column| decimals(column, rows)).collect();
        for row in rows {
            table.add_row(
                shown
                    .iter()
                    .zip(&decimals)
                    .map(|(column, &decimals)| cell(row.get(column), decimals)),
            );
        }
        for (column, name) in table.column_iter_mut().zip(&shown) {
            let is_text = rows
                .iter()
                .any(|row| row.get(name).is_string() || row.get(name).is_array());
            column.set_cell_alignment(if is_text {
                CellAlignment::Left
            } else {
                CellAlignment::Right
            });
        }

        if index > 0 {
            writeln!(out)?;
        }
        let setting =
            |column: &String| match cell(rows[0].get(column), self::decimals(column, rows)) {
                study if column == "study" => study,
                value => format!("{column} {value}"),
            };
        if !caption.is_empty() {
            writeln!(
                out,
                "{}",
                caption.iter().map(setting).collect::<Vec<_>>().join(", ")
            )?;
        }
        writeln!(out, "{}", table.trim_fmt())?;
    }
    Ok(())
}

/// Whether a cell says only what the row's others do. Without a table or a goal, each node costs 1 and all are won.
fn is_implied(column: &str, row: &Row) -> bool {
    let is_plain = row.has("rule")
        && row.has("m")
        && ["nodes", "incentives", "cover", "budget", "protect"]
            .iter()
            .all(|column| row.get(column).is_null());
    match column {
        "cost" | "won" => is_plain,
        "cost_best" | "won_best" => is_plain || row.count("runs") == Some(1),
        "won_mean_best" => row.count("runs") == Some(1),
        _ => false,
    }
}

/// Whether the column is a method's setting, which a caption can hold once for all rows. λ is one only where it is
/// not the answer or the axis: beside a graph's size.
fn is_setting(column: &str, row: &Row) -> bool {
    let name = column.strip_suffix("_asked").unwrap_or(column);
    match column {
        "lambda" => row.has("n"),
        "seed" | "m" => false,
        "timed" | "bound_confidence" => true,
        _ if READING.iter().any(|own| own.0 == column) => true,
        "steps" => row.has("alpha"),
        // A search names the method that found its set.
        "method" => !row.has("lower_bound"),
        _ if row.has(&format!("{column}_asked")) => false,
        _ => name.len() > 1 && KINDS.iter().any(|kind| kind.parameter(name).is_ok()),
    }
}

/// The fewest decimals, up to six, that show all of a column's numbers.
fn decimals(column: &str, rows: &[Row]) -> usize {
    let most = match column {
        _ if column.starts_with("seconds") => 3,
        // Their sampling error is larger than any further digit.
        "won" | "loss" | "won_mean" | "won_mean_best" | "won_err" | "won_sd" | "upper_bound" => 3,
        "chance" => 4,
        _ => 6,
    };
    let needed = |real: f64| {
        format!("{real:.most$}")
            .trim_end_matches('0')
            .split('.')
            .nth(1)
            .map_or(0, str::len)
    };
    rows.iter()
        .filter_map(|row| row.real(column))
        .map(needed)
        .max()
        .unwrap_or(0)
}

fn cell(value: &Value, decimals: usize) -> String {
    match (value, value.as_f64().filter(|_| value.is_f64())) {
        (Value::Null, _) => "-".into(),
        // A line break or a tab in a file's name would break the table.
        (Value::String(text), _) => text.replace(char::is_control, " "),
        (Value::Array(names), _) => listed(names).replace(char::is_control, " "),
        // What rounding leaves of a zero.
        (_, Some(real)) if real.abs() < 1e-14 => format!("{:.decimals$}", 0.0),
        (_, Some(real)) if !(1e-4..1e9).contains(&real.abs()) => format!("{real:.2e}"),
        (_, Some(real)) => format!("{real:.decimals$}"),
        (other, None) => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(write: fn(&Sheet, &mut Vec<u8>) -> io::Result<()>, sheet: &Sheet) -> String {
        let mut out = Vec::new();
        write(sheet, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn csv_and_json_have_the_same_columns_in_full_precision() {
        let sheet = Sheet::new(
            &["d"],
            vec![
                Row::new().with("m", -1.0 / 3.0),
                Row::new().with("note", "a,b").with("d", 4),
            ],
        );
        assert_eq!(
            written(csv, &sheet),
            "d,m,note\n,-0.3333333333333333,\n4,,\"a,b\"\n"
        );
        let parsed: Value = serde_json::from_str(&written(json, &sheet)).unwrap();
        let expected = serde_json::json!([{"d": null, "m": -1.0 / 3.0, "note": null}, {"d": 4, "m": null, "note": "a,b"}]);
        assert_eq!(parsed, expected);

        let empty = Sheet::new(&["d", "p"], Vec::new());
        assert_eq!(
            (written(csv, &empty), written(json, &empty)),
            ("d,p\n".into(), "[]\n".into())
        );
    }
}
