//! Matrix Market, by coordinates or as a full array. A rectangular matrix is a two-mode network.

use super::draft::{Direction, Draft};
use super::format::Format;
use super::lines::{check_count, count, is_nonzero, node_number, numbered_lines};
use super::options::ReadOptions;
use crate::cells::value::is_zero;
use crate::error::{GraphError, Result, truncated};
use crate::graph::check_size;
use crate::names::number;

/// What the first line says, in lower case. It is empty if the file has no such line.
struct Banner(String);

impl Banner {
    fn of(text: &str) -> Self {
        let line = text.trim_start().lines().next().unwrap_or_default();
        let line = line.to_ascii_lowercase();
        Self(if line.contains("matrixmarket") {
            line
        } else {
            String::new()
        })
    }

    fn says(&self, word: &str) -> bool {
        self.0.split_whitespace().any(|other| other == word)
    }
}

struct Matrix {
    draft: Draft,
    rows: usize,
    columns: usize,
    /// The node of the first column: 0, or in a two-mode network the one after the rows'.
    first_column: u32,
    direction: Direction,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    options.check_unnamed_weights()?;
    let banner = Banner::of(text);
    if options.weights.is_some() && (banner.says("complex") || banner.says("skew-symmetric")) {
        return Err(GraphError::new(
            "the entries are complex or skew-symmetric, and no weights; read the graph without them",
        ));
    }
    let mut lines =
        numbered_lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with('%'));
    let (number, line) = lines
        .clone()
        .next()
        .ok_or_else(|| truncated("it ends before the size of the matrix"))?;
    let is_array = banner.says("array");
    let size = match size_in_comment(text, line, lines.clone()).filter(|_| !is_array) {
        Some(size) => size,
        None => {
            lines.next();
            size(line, is_array).map_err(|error| error.at(number))?
        }
    };
    let mut matrix = Matrix::new(size, &banner, options)?;
    if is_array {
        matrix.read_array(lines, &banner)?;
    } else {
        let outcome = matrix.read_coordinates(lines, size[2], banner.says("complex"));
        outcome.map_err(|error| {
            if banner.0.is_empty() {
                maybe_a_list(error)
            } else {
                error
            }
        })?;
    }
    match matrix.first_column {
        0 => matrix.draft.numbered(matrix.rows),
        _ => matrix
            .draft
            .numbered_by_side([matrix.rows, matrix.columns], 1),
    }
}

fn maybe_a_list(error: GraphError) -> GraphError {
    error.advise(
        "graph_format",
        "edgelist",
        "if the file holds edges and no size",
    )
}

/// The rows, columns and entries that `line` declares.
fn size(line: &str, is_array: bool) -> Result<[usize; 3]> {
    let mut words = line.split_whitespace();
    let (rows, columns) = (
        count(words.next(), "rows")?,
        count(words.next(), "columns")?,
    );
    let entries = match words.next() {
        _ if is_array => 0,
        None => {
            return Err(maybe_a_list(GraphError::new(
                "the number of entries is missing",
            )));
        }
        word => count(word, "entries")?,
    };
    Ok([rows, columns, entries])
}

/// The size that Network Repository puts in a comment, unless the `first` of `lines` gives one.
fn size_in_comment<'a>(
    text: &str,
    first: &str,
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Option<[usize; 3]> {
    let three = |line: &str| -> Option<[usize; 3]> {
        let numbers = line
            .split_whitespace()
            .take(4)
            .map(|word| Some(number(word)? as usize));
        numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
    };
    let comments = text
        .lines()
        .map(str::trim)
        .take_while(|line| line.is_empty() || line.starts_with('%'));
    let [a, b, c] = comments
        .filter_map(|line| three(line.trim_start_matches('%')))
        .last()?;
    let listed = lines.count();
    if three(first)
        .is_some_and(|[.., entries]| entries == listed - 1 || three(first) == Some([a, b, c]))
    {
        return None;
    }
    // KONECT's order has the entries first.
    let entries_first = c != listed && (a == listed || (a != b && b == c));
    Some(if entries_first { [b, c, a] } else { [a, b, c] })
}

impl Matrix {
    fn new(
        [rows, columns, entries]: [usize; 3],
        banner: &Banner,
        options: &ReadOptions,
    ) -> Result<Self> {
        check_size(rows.max(columns), entries)?;
        let is_two_mode = rows != columns || options.format == Some(Format::Incidence);
        let is_general = banner.0.is_empty() || banner.says("general");
        if is_two_mode && !is_general {
            return Err(GraphError::new(format!(
                "the matrix is {rows} by {columns} and symmetric, so it is no two-mode network; \
                 correct its size"
            )));
        }
        Ok(Self {
            draft: Draft::new(options),
            rows,
            columns,
            first_column: if is_two_mode { rows as u32 } else { 0 },
            direction: if is_two_mode || banner.0.is_empty() {
                Direction::Unstated
            } else {
                Direction::of(is_general)
            },
        })
    }

    fn read_coordinates<'a>(
        &mut self,
        lines: impl Iterator<Item = (usize, &'a str)>,
        entries: usize,
        is_complex: bool,
    ) -> Result<()> {
        for (number, line) in lines {
            let mut words = line.split_ascii_whitespace();
            let mut add = || {
                let row = node_number(words.next(), self.rows)?;
                let column = node_number(words.next(), self.columns)?;
                let value = words.next().filter(|_| !is_complex || words.all(is_zero));
                self.draft
                    .add_edge((row, self.first_column + column), self.direction, value)
            };
            add().map_err(|error| error.at(number))?;
        }
        check_count(self.draft.listed(), entries, "entries")
    }

    /// Column by column, and of a symmetric matrix only the lower triangle.
    fn read_array<'a>(
        &mut self,
        lines: impl Iterator<Item = (usize, &'a str)>,
        banner: &Banner,
    ) -> Result<()> {
        let (is_general, is_skew) = (banner.says("general"), banner.says("skew-symmetric"));
        let rows = self.rows as u32;
        let first_row = |column| {
            if is_general {
                0
            } else {
                column + u32::from(is_skew)
            }
        };
        let mut places = (0..self.columns as u32)
            .flat_map(|column| (first_row(column)..rows).map(move |row| (row, column)));
        for (number, line) in lines {
            let mut add = || {
                let (row, column) = places.next().ok_or_else(|| {
                    GraphError::new("the matrix has more entries than its size; correct the size")
                })?;
                for part in line.split_whitespace() {
                    if is_nonzero(part)? {
                        return self.draft.add_edge(
                            (row, self.first_column + column),
                            self.direction,
                            Some(part),
                        );
                    }
                }
                Ok(())
            };
            add().map_err(|error| error.at(number))?;
        }
        match places.next() {
            Some(_) => Err(truncated("it ends before the last entry of the matrix")),
            None => Ok(()),
        }
    }
}
