//! Rows from all over a list, and what its columns hold.

use std::collections::{HashMap, HashSet};

use super::first_row::SHORT_LIST;
use crate::cells::arrow::Arrow;
use crate::cells::value::{is_date, is_epoch, is_gap, number};
use crate::cells::{Row, Rows};
use crate::{memory, names};

/// A file of up to `STRETCHES` × `STRETCH` bytes is surveyed whole, and a longer one in so many
/// stretches. More would see rarer things, and delay every file.
const STRETCHES: usize = 16;
const STRETCH: usize = 16 << 10;

/// The most bytes that a survey holds for each byte of its text.
const BYTES_PER_BYTE: usize = 64;

pub(super) struct Survey<'a> {
    /// Those with at least two cells filled.
    pub rows: Vec<Row<'a>>,
    pub is_whole: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Empty in most rows, or an arrow.
    Blank,
    Whole,
    /// Numbers with fractions or signs.
    Measure,
    Time,
    Text,
}

pub(super) struct Column<'a> {
    pub kind: Kind,
    pub cells: Vec<&'a str>,
    /// How often each value occurs.
    pub counts: HashMap<&'a str, usize>,
    /// The cells, if all are plain whole numbers.
    pub numbers: Option<Vec<u64>>,
}

/// How much two columns look like the two ends of edges.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub columns: [usize; 2],
    /// The share of their values that both have.
    pub kinship: f64,
    pub loops: usize,
    /// The loops that unrelated columns with these values would have.
    pub chance_loops: f64,
    pub repeats: usize,
}

impl<'a> Survey<'a> {
    pub fn of(rows: &Rows<'a>) -> crate::error::Result<Self> {
        let text = rows.rest();
        let is_whole = text.len() <= STRETCHES * STRETCH;
        memory::check(BYTES_PER_BYTE * text.len().min(STRETCHES * STRETCH))?;
        let line_after = |at: usize| {
            let rest = text.as_bytes().get(at..).unwrap_or_default();
            memchr::memchr(b'\n', rest).map_or(text.len(), |end| at + end + 1)
        };
        let (mut survey, mut end) = (Vec::new(), 0);
        for stretch in 0..if is_whole { 1 } else { STRETCHES } {
            let start = if stretch == 0 {
                0
            } else {
                line_after(stretch * text.len() / STRETCHES).max(end)
            };
            end = if is_whole {
                text.len()
            } else {
                line_after(start + STRETCH)
            };
            let (mut rows, mut row) = (rows.alike(&text[start..end]), Row::default());
            // An error here is met again when the file is read, or comes of a start within quotes.
            while rows.read(&mut row) == Ok(true) {
                survey.extend(row.filled().nth(1).map(|_| row.clone()));
            }
        }
        Ok(Self {
            rows: survey,
            is_whole,
        })
    }

    pub fn widths(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(Row::width)
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    pub fn width(&self) -> usize {
        self.widths().max().unwrap_or(0)
    }

    pub fn column(&self, column: usize) -> Column<'_> {
        let cells: Vec<_> = self.cells(column).collect();
        let mut counts = HashMap::new();
        cells
            .iter()
            .for_each(|&cell| *counts.entry(cell).or_default() += 1);
        Column {
            kind: kind(&cells),
            numbers: cells.iter().map(|cell| names::number(cell)).collect(),
            cells,
            counts,
        }
    }

    pub fn pair(&self, columns: [usize; 2], [a, b]: [&Column; 2]) -> Pair {
        let rows = self.rows.len().max(1);
        let shared: Vec<_> = (a.counts.iter())
            .filter(|(value, _)| !is_gap(value))
            .filter_map(|(value, count)| Some(count * b.counts.get(value)?))
            .collect();
        let edges = || {
            a.cells
                .iter()
                .zip(&b.cells)
                .filter(|(a, b)| !a.is_empty() && !b.is_empty())
        };
        let seen = shared.len() as f64 / (a.distinct() + b.distinct() - shared.len()).max(1) as f64;
        // Stretches of a large graph share few of its nodes.
        let kinship = match a.range().zip(b.range()) {
            _ if self.is_whole => seen,
            Some((a, b)) => overlap(a, b),
            None if shared.len() >= STRETCHES => seen.max(0.5),
            None => seen,
        };
        Pair {
            columns,
            kinship,
            loops: edges().filter(|(a, b)| a == b).count(),
            chance_loops: shared.iter().sum::<usize>() as f64 / rows as f64,
            repeats: edges().count() - edges().collect::<HashSet<_>>().len(),
        }
    }
}

/// The share of two ranges that both cover.
fn overlap(a: [u64; 2], b: [u64; 2]) -> f64 {
    let common = (a[1].min(b[1]) + 1).saturating_sub(a[0].max(b[0]));
    common as f64 / (a[1].max(b[1]) + 1 - a[0].min(b[0])) as f64
}

fn kind(cells: &[&str]) -> Kind {
    let filled: Vec<_> = cells
        .iter()
        .filter(|cell| !is_gap(cell) && Arrow::of(cell).is_none())
        .collect();
    // A header that is not yet known for one may be among them.
    let are_most = |count: usize| count + usize::from(count > 1) >= filled.len();
    let numbers: Vec<_> = filled.iter().filter_map(|cell| number(cell)).collect();
    if 2 * filled.len() < cells.len() || filled.is_empty() {
        Kind::Blank
    } else if are_most(filled.iter().filter(|cell| is_date(cell)).count()) {
        Kind::Time
    } else if !are_most(numbers.len()) {
        Kind::Text
    } else if numbers.iter().copied().all(is_epoch) {
        Kind::Time
    } else if numbers
        .iter()
        .all(|number| number.fract() == 0.0 && *number >= 0.0)
    {
        Kind::Whole
    } else {
        Kind::Measure
    }
}

impl Column<'_> {
    pub fn distinct(&self) -> usize {
        self.counts.len()
    }

    pub fn is_unique(&self) -> bool {
        self.distinct() == self.cells.len()
    }

    fn range(&self) -> Option<[u64; 2]> {
        let numbers = self.numbers.as_ref()?;
        Some([*numbers.iter().min()?, *numbers.iter().max()?])
    }

    pub fn is_sorted(&self) -> bool {
        self.numbers
            .as_ref()
            .is_some_and(|numbers| numbers.is_sorted())
    }

    /// Whether it only ever counts upward, as a row's number does, or an id such as `e17`.
    pub fn is_counter(&self) -> bool {
        let index = |cell: &&str| names::number(cell.trim_matches(|c: char| !c.is_ascii_digit()));
        let indices: Option<Vec<_>> = self.cells.iter().map(index).collect();
        self.cells.len() >= 3 && indices.is_some_and(|indices| indices.is_sorted_by(|a, b| a < b))
    }

    /// Whether it numbers the rows. After the nodes, a short run such as 1, 2, 3 may be weights.
    pub fn numbers_rows(&self, leads: bool) -> bool {
        let numbers = self.numbers.as_deref().unwrap_or_default();
        let is_run =
            numbers.len() > 1 && numbers.windows(2).take(100).all(|two| two[0] + 1 == two[1]);
        let is_long = numbers.len() >= SHORT_LIST || numbers.len() > 2 && numbers[0] == 0;
        leads && self.is_counter() || is_run && (is_long || leads && numbers[0] <= 1)
    }

    /// Whether it rises in multiples of one step, as a clock that ticks every 20 seconds does.
    pub fn ticks(&self) -> bool {
        let gcd = |mut a: u64, mut b: u64| {
            while b > 0 {
                (a, b) = (b, a % b);
            }
            a
        };
        let steps = self.numbers.iter().flat_map(|numbers| numbers.windows(2));
        self.is_sorted() && self.distinct() > 2 && steps.map(|two| two[1] - two[0]).fold(0, gcd) > 1
    }
}
