//! The weights in some columns of a table, spelled with a decimal point and no marks of thousands.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::iter;
use std::ops::Range;

use super::options::ReadOptions;
use crate::cells::{Mark, Row, Rows, decimal_mark, is_open, open_decimal};
use crate::error::Result;

pub(super) struct Numbers<'a> {
    rows: Rows<'a>,
    columns: Range<usize>,
    separator: Option<u8>,
    /// It takes a pass over all rows, so it is settled only once a cell depends on it.
    mark: OnceCell<Option<Mark>>,
}

impl<'a> Numbers<'a> {
    pub fn new(rows: &Rows<'a>, columns: Range<usize>, options: &ReadOptions) -> Self {
        Self {
            rows: rows.clone(),
            columns,
            separator: rows.separator.filter(|_| !options.has_plain_points),
            mark: (options.decimal).map_or_else(OnceCell::new, |mark| Some(mark).into()),
        }
    }

    /// `cell`, which stands in `line`, as a program would write it.
    pub fn plain<'c>(&self, cell: &'c str, line: usize) -> Result<Cow<'c, str>> {
        if !is_open(cell) {
            return Ok(Mark::Point.plain(cell));
        }
        let decide = || decimal_mark(self.cells(), self.separator).ok();
        let mark = self
            .mark
            .get_or_init(decide)
            .ok_or_else(|| open_decimal(cell).at(line))?;
        Ok(mark.plain(cell))
    }

    /// An error ends them, and is met again when its row is read.
    fn cells(&self) -> impl Iterator<Item = Cow<'a, str>> {
        let (mut rows, mut row, mut left) = (self.rows.clone(), Row::default(), 0..0);
        iter::from_fn(move || {
            while left.is_empty() {
                rows.read(&mut row).ok().filter(|&is_read| is_read)?;
                left = self.columns.start..self.columns.end.min(row.cells.len());
            }
            left.next().map(|at| row.cells[at].clone())
        })
    }
}
