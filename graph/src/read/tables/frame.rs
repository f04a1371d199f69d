//! What stands around the entries of a table, and whether those are a matrix.
//!
//! A list of edges with further columns is a table of numbers too. A matrix shows itself by names
//! that its two sides share, by being square with an empty diagonal, or by its many zeros.

use std::collections::HashSet;

use super::columns::offer;
use super::sides::spelling;
use super::vocabulary::{
    is_attribute_word, is_key_word, is_known_word, is_neighbour_word, is_other_word,
    is_weight_word, names_ends, paired_columns,
};
use crate::cells::value::{amount, is_gap, is_numeric, number};
use crate::cells::{Mark, Row, Rows};
use crate::error::Result;
use crate::read::options::FirstRow;

/// The most rows above the first entry.
const MOST_ROWS: usize = 12;

/// The rows that are looked at, unless more would show the table to be square.
const SAMPLE: usize = 200;

/// The value of a matrix's entry. A gap is 0, and so is the distance `inf`.
pub(super) fn entry(cell: &str) -> Option<f64> {
    match cell {
        "0" | "0.0" | "inf" | "Inf" => Some(0.0),
        "1" | "x" | "X" | "✓" => Some(1.0),
        _ => amount(&Mark::Point.plain(cell)).or_else(|| is_gap(cell).then_some(0.0)),
    }
}

fn is_entry(cell: &str) -> bool {
    entry(cell).is_some()
}

fn is_binary(cell: &str) -> bool {
    entry(cell).is_some_and(|value| value == 0.0 || value == 1.0)
}

/// Whether `cells` are whole numbers that all differ.
fn are_ids<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::new();
    let is_id =
        |cell| number(cell).is_some_and(|id| id.fract() == 0.0 && id >= 0.0) && seen.insert(cell);
    cells.into_iter().all(is_id)
}

fn counts_up<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    [0, 1].into_iter().any(|first| {
        cells
            .clone()
            .zip(first..)
            .all(|(cell, id): (_, u64)| cell.parse() == Ok(id))
    })
}

pub(super) struct Frame<'a> {
    /// The rows above the entries: titles, counts and the header.
    pub above: usize,
    /// The numbers in a line of counts.
    pub counts: Vec<usize>,
    /// The names above the entries.
    pub header: Option<Vec<String>>,
    /// The first column of entries. The one before it names the rows if `has_labels`.
    pub first_column: usize,
    pub has_labels: bool,
    header_row: Option<Row<'a>>,
    /// The first rows of entries, and how many there are if that is about as many as columns.
    body: Vec<Row<'a>>,
    height: Option<usize>,
    width: usize,
}

impl<'a> Frame<'a> {
    /// `None` if the cells after the first of each row are not all entries.
    pub fn of(rows: &Rows<'a>, first_row: Option<FirstRow>) -> Result<Option<Self>> {
        let mut sample = rows.peek(SAMPLE)?;
        let full = sample
            .iter()
            .skip(sample.len() / 2)
            .map(Row::width)
            .max()
            .unwrap_or(0);
        let margin = (0..full)
            .take_while(|&at| sample.iter().all(|row| row.cell(at).is_empty()))
            .count();
        let has_gaps = sample
            .iter()
            .skip(sample.len() / 2)
            .any(|row| row.filled().count() + margin < full);
        let is_title = |row: &Row| {
            let is_prose = row.filled().count() == 1 && !row.filled().all(is_entry)
                || row.cells.len() + 1 < full;
            let is_count = row.filled().count() <= 2
                && row.width() < full
                && are_ids(row.filled().take(1))
                && !has_gaps;
            let is_long = rows.separator.is_none() && row.cells.len() > full + 1;
            is_prose || is_count || is_long
        };
        let titles = sample
            .iter()
            .take(MOST_ROWS)
            .take_while(|row| is_title(row))
            .count();
        let counts = sample[..titles].iter().rev().find_map(|row| {
            let words = row.filled().flat_map(str::split_whitespace);
            words
                .map(|word| word.parse().ok())
                .collect::<Option<Vec<usize>>>()
        });
        let height = Self::height(rows, titles + full + 2)?.map(|height| height - titles);
        sample.drain(..titles);
        for row in &mut sample {
            row.cells.drain(..margin.min(row.cells.len()));
        }
        let [first, rest @ ..] = &sample[..] else {
            return Ok(None);
        };
        if rest.is_empty()
            || !rest
                .iter()
                .all(|row| row.cells.iter().skip(1).all(|cell| is_entry(cell)))
        {
            return Ok(None);
        }
        let has_header = first_row.map_or_else(
            || is_header(first, rest, height),
            |first| first == FirstRow::Header,
        );
        let header_row = has_header.then(|| sample.remove(0));
        let height = height.map(|height| height - usize::from(has_header));
        let has_labels = has_labels(header_row.as_ref(), &sample, height);
        let labels = usize::from(has_labels);

        let longest = sample.iter().map(Row::width).max().unwrap_or(0);
        let header = header_row.as_ref().map(|row| {
            let has_corner = has_labels
                && (row.cell(0).is_empty()
                    || row.width() >= longest
                        && row.cells.len() >= sample[0].cells.len().min(longest));
            row.cells[usize::from(has_corner)..row.width().max(1)]
                .iter()
                .map(|cell| cell.to_string())
                .collect::<Vec<_>>()
        });
        for row in &mut sample {
            row.cells.resize(row.cells.len().max(labels), "".into());
        }
        Ok(Some(Self {
            above: titles + usize::from(has_header),
            counts: counts.unwrap_or_default(),
            width: header
                .as_ref()
                .map_or(longest.saturating_sub(labels), Vec::len),
            header,
            first_column: margin + labels,
            has_labels,
            header_row,
            body: sample,
            height,
        }))
    }

    /// The number of rows, if it is at most `most`.
    fn height(rows: &Rows, most: usize) -> Result<Option<usize>> {
        let (mut rows, mut row, mut height) = (rows.clone(), Row::default(), 0);
        while height <= most && rows.read(&mut row)? {
            height += 1;
        }
        Ok((height <= most).then_some(height))
    }

    fn cell(&self, row: usize, column: usize) -> &str {
        self.body[row].cell(column + usize::from(self.has_labels))
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        entry(self.cell(row, column)).unwrap_or(f64::NAN)
    }

    fn values(&self, column: usize) -> impl Iterator<Item = f64> {
        (0..self.body.len()).map(move |row| self.value(row, column))
    }

    fn largest(&self, columns: std::ops::Range<usize>) -> f64 {
        columns
            .flat_map(|column| self.values(column))
            .fold(0.0, f64::max)
    }

    fn is_square(&self) -> bool {
        self.height == Some(self.width)
    }

    /// Whether most rows are named above a column too.
    fn sides_agree(&self) -> bool {
        let Some(header) = self.header.as_ref().filter(|_| self.has_labels) else {
            return false;
        };
        let above: HashSet<_> = header.iter().map(|name| spelling(name)).collect();
        let agreeing = self
            .body
            .iter()
            .filter(|row| above.contains(&spelling(row.cell(0))))
            .count();
        // pandas numbers the rows and columns of any table, a list of edges included.
        let is_telling = self.width > 3 || !header.iter().all(|name| is_numeric(name));
        self.width > 1 && 2 * agreeing > self.body.len() && is_telling
    }

    pub fn is_matrix(&self) -> bool {
        let (rows, width) = (self.body.len(), self.width);
        let labels: HashSet<_> = self.body.iter().map(|row| row.cell(0)).collect();
        let fits = |row: &Row| {
            row.attributes.is_none() && row.width() <= width + usize::from(self.has_labels)
        };
        if self.has_labels && (labels.len() < rows || labels.contains(""))
            || !self.body.iter().all(fits)
            || width < 2
        {
            return false;
        }
        if self.sides_agree() {
            return true;
        }
        let header = self.header_row.as_ref();
        let is_even = self
            .body
            .iter()
            .take(rows - 1)
            .all(|row| row.cells.len() >= width);
        let describes_nodes = |header: &Row| {
            is_key_word(header.cell(0))
                && (is_attribute_word(header.cell(1)) || is_neighbour_word(header.cell(1)))
        };
        if header.is_some_and(|header| names_ends(header) || describes_nodes(header))
            || (header.is_none() && !is_even)
        {
            return false;
        }
        let has_words = self.has_labels && !self.body.iter().all(|row| is_numeric(row.cell(0)));
        let is_wide = width > 2 || has_words && header.is_some();
        let is_binary = (0..width).all(|column| {
            self.values(column)
                .all(|value| value == 0.0 || value == 1.0)
        });
        if is_binary && (is_wide || rows > 4) {
            return true;
        }
        let is_no_node = |name: &str| is_weight_word(name) || is_other_word(name);
        if !is_wide || header.is_some_and(|header| heads_a_list(header, is_no_node)) {
            return false;
        }

        let side = rows.min(width);
        let is_hollow = (0..side).all(|node| self.value(node, node) == 0.0);
        let is_symmetric = (0..side).all(|a| (0..a).all(|b| self.value(a, b) == self.value(b, a)));
        let zeros = |column: usize| self.values(column).filter(|&value| value == 0.0).count();
        let loops = (0..rows)
            .filter(|&row| self.value(row, 0) == 0.0 && self.value(row, 1) == 0.0)
            .count();
        let leads_with_zeros = (0..width.min(3)).all(|column| 6 * zeros(column) >= rows)
            && (self.has_labels || loops > 1);
        let leads_like_the_rest =
            width > 4 && self.largest(0..2) <= self.largest(2..width) && zeros(0) + zeros(1) > 1;
        let is_sparse = 3 * (0..width).map(zeros).sum::<usize>() >= rows * width
            && (leads_with_zeros || leads_like_the_rest);
        let has_fractions = |column: usize| self.values(column).any(|value| value.fract() != 0.0);
        let is_numbered = |row: &Row| row.cell(0).contains(|c: char| c.is_ascii_digit());
        let has_corner = has_words
            && (width > 3 || !self.body.iter().all(is_numbered))
            && header.is_some_and(|header| header.cell(0).is_empty() || header.width() == width);
        is_sparse
            || has_corner
            || (self.is_square() && (is_hollow || is_symmetric && width > 3))
            || (width > 3 && side > 3 && is_hollow && is_symmetric)
            || (width > 3 && (0..width.min(4)).all(has_fractions))
    }

    /// Refuses a table whose columns are all alike. Those of a list of edges are not.
    pub fn check_is_a_list(&self) -> Result<()> {
        let least = if self.has_labels && self.header.is_some() {
            3
        } else {
            5
        };
        let is_named =
            (self.header_row.iter()).any(|row| names_ends(row) || heads_a_list(row, is_known_word));
        if self.width < least
            || self.body.len() < 3
            || is_named
            || self
                .body
                .iter()
                .any(|row| row.width() != self.body[0].width())
        {
            return Ok(());
        }
        let largest = |column: usize| self.largest(column..column + 1);
        let (low, high) = (0..self.width)
            .map(largest)
            .fold((f64::INFINITY, 0.0), |(low, high), value| {
                (value.min(low), value.max(high))
            });
        let are_alike = high <= 4.0 * low;
        if !(are_alike || self.is_square() || self.width > 30) {
            return Ok(());
        }
        let format = if self.is_square() {
            "matrix"
        } else {
            "incidence"
        };
        let fault = self.body[0].fault("may be a row of a matrix, or an edge with further columns");
        let columns =
            [0, 1].map(|column| column + self.first_column - usize::from(self.has_labels));
        Err(offer(
            fault.advise("graph_format", format, "if it is a matrix"),
            columns,
            "if it is an edge",
        ))
    }
}

/// Whether `header` pairs two columns, or has a word that `is_telling` after its corner.
fn heads_a_list(header: &Row, is_telling: impl Fn(&str) -> bool) -> bool {
    let mut names = header.cells.iter().skip(1);
    !paired_columns(header).is_empty() || names.any(|name| name.len() > 1 && is_telling(name))
}

fn zeros(rows: &[Row]) -> usize {
    let cells = rows.iter().flat_map(Row::filled);
    cells.filter(|cell| entry(cell) == Some(0.0)).count()
}

/// Whether `first` names the columns of `rest`. `height` counts them all.
fn is_header(first: &Row, rest: &[Row], height: Option<usize>) -> bool {
    let after_corner = || {
        first.cells[..first.width()]
            .iter()
            .skip(1)
            .map(|cell| &**cell)
    };
    if !after_corner().all(is_entry) {
        return true;
    }
    if first.width() < 3 || !are_ids(after_corner()) {
        return false;
    }
    let has_corner = first.cell(0).is_empty() && rest.iter().all(|row| !row.cell(0).is_empty());
    let longest = rest.iter().map(Row::width).max().unwrap_or(0);
    let are_numbers = are_ids(first.filled());
    let is_short = are_numbers
        && longest == first.width() + 1
        && rest.iter().all(|row| row.width() == longest);
    let stands_out = rest.iter().all(|row| row.filled().skip(1).all(is_binary))
        && !after_corner().all(is_binary)
        && rest.len() > 1
        && first.width() > 3 - usize::from(are_numbers && counts_up(first.filled()));
    let names_the_rows = !are_numbers
        && !is_numeric(first.cell(0))
        && after_corner()
            .zip(rest)
            .all(|(name, row)| name == row.cell(0));
    let is_surplus = are_numbers
        && height == Some(first.width() + 1)
        && (first.width() > 3 || counts_up(first.filled()));
    let is_from_pandas =
        first.width() > 3 && counts_up(first.filled()) && height != Some(first.width());
    // Ids of nodes rise, and lack the zeros of a row of entries.
    let are_nodes = first.width() > 4
        && first.filled().filter_map(number).is_sorted()
        && 3 * zeros(rest) > rest.len() * longest
        && height != Some(first.width());
    has_corner
        || is_short
        || are_nodes
        || stands_out
        || names_the_rows
        || is_surplus
        || is_from_pandas
}

/// Whether the first column of `body` names its rows.
fn has_labels(header: Option<&Row>, body: &[Row], height: Option<usize>) -> bool {
    let firsts = || body.iter().map(|row| row.cell(0));
    let longest = body.iter().map(Row::width).max().unwrap_or(0);
    let is_headed_so =
        header.is_some_and(|header| header.cell(0).is_empty() || header.width() < longest);
    if is_headed_so || !firsts().all(is_entry) {
        return true;
    }
    if body.len() < 3 || longest < 4 || !are_ids(firsts()) {
        return false;
    }
    let stands_out = body.iter().all(|row| row.filled().skip(1).all(is_binary));
    let is_surplus = height == Some(longest - 1) && (counts_up(firsts()) || header.is_some());
    let is_index = longest > 5
        && 3 * zeros(body) > body.len() * longest
        && firsts().filter_map(number).is_sorted();
    stands_out || is_surplus || is_index || header.is_some_and(|header| is_key_word(header.cell(0)))
}
