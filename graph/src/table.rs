//! A table with a header, such as one that says something of each node.

use std::borrow::Cow;
use std::path::Path;

use crate::cells::{
    COMMENT_MARKS, Mark, Row, Rows, SEPARATORS, decimal_mark, is_open, open_decimal, ruled,
};
use crate::error::{GraphError, Result, excerpt};
use crate::file::{self, Wanted, decode_text};
use crate::memory;
use crate::names::Names;
use crate::read::ReadOptions;

/// The lines in which the header is looked for.
const TOP: usize = 100;

/// Named columns, and rows of text that know their lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Table {
    columns: Vec<String>,
    /// Row by row, a cell for each column.
    cells: Names,
    lines: Vec<usize>,
    /// For each column its decimal mark, or else the first row that leaves it open.
    marks: Vec<std::result::Result<Mark, usize>>,
}

/// A row of a [`Table`].
#[derive(Debug, Clone, Copy)]
pub struct TableRow<'a> {
    table: &'a Table,
    index: usize,
}

/// Reads the table in the file at `path`, which may be saved in any way that a graph may: as CSV
/// with any separator, a workbook, compressed, and in any common encoding. `-` is standard input.
///
/// The header is the first row that holds one of the names in `key`, in any case. What stands
/// above it is taken for titles.
pub fn read_table(path: &Path, key: &[&str]) -> Result<Table> {
    let title = file::title(path);
    let bytes = file::load(path).map_err(|error| error.within(&title))?;
    parse_table(&bytes, &title, key)
}

/// As [`read_table`], from the content of a file called `name`.
pub fn parse_table(bytes: &[u8], name: &str, key: &[&str]) -> Result<Table> {
    let table = || {
        let content = file::unpack(bytes, name, Wanted::Nodes)?;
        let text = decode_text(&content.bytes)?;
        let flat = ruled::flatten(&text)?;
        Table::of(
            flat.as_deref().unwrap_or(&text),
            key,
            content.separator.is_some(),
        )
    };
    table().map_err(|error| error.within(name))
}

impl Table {
    /// The names in the header, as they are written. A column without one has the name `""`.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The place of the column called `name`, in any case.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns
            .iter()
            .position(|column| column.eq_ignore_ascii_case(name))
    }

    /// The rows under the header, without the empty ones and the comments.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = TableRow<'_>> + Clone {
        (0..self.lines.len()).map(|index| TableRow { table: self, index })
    }

    /// Numbers that `is_typed` come from a workbook, and have no marks of thousands.
    fn of(text: &str, key: &[&str], is_typed: bool) -> Result<Self> {
        let (header, separator) = header(text, key).ok_or_else(|| {
            GraphError::new(format!(
                "no header names the column {}; add a first line that does",
                excerpt(key.first().unwrap_or(&""))
            ))
        })?;
        let below = |separator| {
            let mut rows = Rows::new(text, separator, COMMENT_MARKS).below(header.line);
            rows.has_hashtags = true;
            rows
        };
        // R writes a name before each row, and nothing above those names.
        let has_row_name =
            |row: &Row| row.text.starts_with('"') && row.cells.len() == header.cells.len() + 1;
        let has_row_names = |&separator: &Option<u8>| {
            let sample = below(separator).peek(TOP).unwrap_or_default();
            header.text.starts_with('"') && !sample.is_empty() && sample.iter().all(has_row_name)
        };
        // A header of one cell shows no separator.
        let others = if header.cells.len() == 1 {
            &[None, Some(b'\t'), Some(b';')][..]
        } else {
            &[]
        };
        let by_r = [separator]
            .into_iter()
            .chain(others.iter().copied())
            .find(has_row_names);
        let (separator, shift) = (by_r.unwrap_or(separator), usize::from(by_r.is_some()));
        let mut rows = below(separator);
        let mut table = Self {
            columns: header.cells[..header.width()]
                .iter()
                .map(|cell| cell.trim().into())
                .collect(),
            cells: Names::default(),
            lines: Vec::new(),
            marks: Vec::new(),
        };
        let named = table.columns.len();
        // They go last, as a column without a name.
        table.columns.extend((shift == 1).then(String::new));
        let is_repeat = |(place, name): &(usize, &String)| {
            !name.is_empty() && table.column(name) != Some(*place)
        };
        if let Some((_, name)) = table.columns.iter().enumerate().take(TOP).find(is_repeat) {
            return Err(header.fault(&format!(
                "names the column {} twice; rename one",
                excerpt(name)
            )));
        }

        let mut row = Row::default();
        while rows.read(&mut row)? {
            if row.width() > header.cells.len() + shift {
                return Err(row.fault(&format!(
                    "has {} cells, but the header has {}; quote the cells that hold a separator",
                    row.width(),
                    header.cells.len()
                )));
            }
            // Files that were joined end to end repeat their header.
            if row.cells != header.cells {
                memory::push(&mut table.lines, row.line)?;
                for column in (shift..named + shift).chain(0..shift) {
                    table.cells.push(row.cell(column).trim())?;
                }
            }
        }
        Ok(table.with_marks(separator.filter(|_| !is_typed)))
    }

    fn with_marks(mut self, separator: Option<u8>) -> Self {
        let mark = |column| decimal_mark(self.rows().map(|row| row.cell(column)), separator);
        self.marks = (0..self.columns.len()).map(mark).collect();
        self
    }

    /// A table whose `columns` each have a name and as many cells. The first row is line 1. It is for the `takeover`
    /// binary alone.
    #[doc(hidden)]
    pub fn of_columns(columns: &[(String, Vec<String>)]) -> Result<Self> {
        let mut table = Self {
            columns: columns.iter().map(|(name, _)| name.trim().into()).collect(),
            cells: Names::default(),
            lines: (1..=columns.first().map_or(0, |(_, cells)| cells.len())).collect(),
            marks: Vec::new(),
        };
        for row in 0..table.lines.len() {
            for (_, cells) in columns {
                table
                    .cells
                    .push(cells.get(row).map_or("", |cell| cell.trim()))?;
            }
        }
        Ok(table.with_marks(None))
    }

    /// The same table, in which the `decimal` of these `options` settles the columns that do not tell.
    #[doc(hidden)]
    #[must_use]
    pub fn under(mut self, options: &ReadOptions) -> Self {
        for mark in &mut self.marks {
            *mark = mark.or_else(|open| options.decimal.ok_or(open));
        }
        self
    }

    /// Refuses a column with a cell such as `1,250` or `1.200`, if no other tells whether that mark is one of decimals
    /// or of thousands.
    #[doc(hidden)]
    pub fn check_decimals(&self, column: usize) -> Result<()> {
        let Some(&Err(index)) = self.marks.get(column) else {
            return Ok(());
        };
        let row = TableRow { table: self, index };
        Err(open_decimal(row.cell(column)).at(row.line()))
    }
}

/// The first row that holds a name in `key`, and the separator that shows it.
fn header<'a>(text: &'a str, key: &[&str]) -> Option<(Row<'a>, Option<u8>)> {
    let is_key = |cell: &str| {
        key.iter()
            .any(|name| name.eq_ignore_ascii_case(cell.trim()))
    };
    let split = |(number, line): (usize, &'a str), separator: Option<u8>| {
        let mut row = Row::default();
        let line = line.trim_start_matches(['#', '%']);
        Rows::new(line, separator, "").read(&mut row).ok()?;
        row.line = number;
        let has_key = row.filled().any(is_key);
        has_key.then_some((row, separator))
    };
    let lines = (1..).zip(text.lines()).take(TOP);
    let (comments, plain): (Vec<_>, Vec<_>) =
        lines.partition(|(_, line)| line.starts_with(['#', '%']));
    let delimited = |&line: &(usize, &'a str)| {
        SEPARATORS
            .iter()
            .find_map(|&mark| split(line, Some(mark as u8)))
    };
    // A title may hold the key as a word, so words are the last resort.
    let spaced = |&line: &(usize, &'a str)| split(line, None);
    (plain.iter().find_map(delimited))
        .or_else(|| comments.iter().find_map(delimited))
        .or_else(|| plain.iter().rev().find_map(spaced))
        .or_else(|| comments.iter().rev().find_map(spaced))
}

impl<'a> TableRow<'a> {
    /// The line of the file, or the row of the sheet, counted from 1.
    pub fn line(&self) -> usize {
        self.table.lines[self.index]
    }

    /// The text in `column`, trimmed. It is empty where the row has none.
    pub fn cell(&self, column: usize) -> &'a str {
        let width = self.table.columns.len();
        if column < width {
            self.table.cells.get(self.index * width + column)
        } else {
            ""
        }
    }

    /// As [`cell`](Self::cell), with a point in the place of a decimal comma and without marks of thousands: `12,5%` is
    /// `12.5%`. The whole column tells which mark is which, and where it does not, `1,250` is
    /// left as it is.
    pub fn decimal(&self, column: usize) -> Cow<'a, str> {
        match (self.cell(column), self.table.marks.get(column)) {
            (cell, Some(Ok(mark))) => mark.plain(cell),
            (cell, _) if is_open(cell) => cell.into(),
            (cell, _) => Mark::Point.plain(cell),
        }
    }
}
