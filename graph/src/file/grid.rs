//! The filled cells of a sheet, and their text with the empty cells between them.

use super::limit::check_length;
use crate::cells::Tabbed;
use crate::error::{GraphError, Result};
use crate::memory;
use crate::names::Names;

/// The empty cells that any sheet may have among its filled ones, and those for each filled one.
/// An empty cell takes no room in the file, so a tiny sheet could else ask for minutes of work.
const FREE_BLANKS: usize = 10_000_000;
const BLANKS_PER_CELL: usize = 20;

/// The rows that a matrix may have beside its own, for a title and a header.
const MARGIN: usize = 10;

#[derive(Default)]
pub(super) struct Grid {
    /// The row of each cell from 1, and its column from 0.
    places: Vec<(usize, usize)>,
    contents: Names,
    width: usize,
}

impl Grid {
    pub fn push(&mut self, row: usize, column: usize, content: &str) -> Result<()> {
        memory::push(&mut self.places, (row, column))?;
        self.contents.push(content)?;
        self.width = self.width.max(column + 1);
        check_length(self.bytes())
    }

    pub fn bytes(&self) -> usize {
        self.contents.bytes()
    }

    pub fn width(&self) -> usize {
        self.width
    }

    fn rows(&self) -> impl Iterator<Item = &[(usize, usize)]> {
        self.places.chunk_by(|one, other| one.0 == other.0)
    }

    fn check_blanks(&self) -> Result<()> {
        let (height, width) = (self.rows().count(), self.width);
        // A sparse matrix is nearly all empty, but for the names along its top.
        let is_header = |row: &[_]| row.len() + MARGIN >= width;
        let is_matrix = height <= width + MARGIN && self.rows().take(MARGIN).any(is_header);
        let (filled, cells) = (self.places.len(), height * width);
        let limit = FREE_BLANKS + BLANKS_PER_CELL * filled;
        if cells.saturating_sub(filled) > limit && !is_matrix {
            return Err(GraphError::new(format!(
                "{filled} cells are spread over {height} rows and {width} columns, past the limit \
                 of {limit} empty cells among them; delete the empty columns and any stray cells"
            )));
        }
        check_length(cells + self.bytes())
    }

    /// Tab-separated text, in which all rows are as long, as in a CSV export.
    pub fn text(&self) -> Result<String> {
        self.check_blanks()?;
        let (mut text, mut contents) = (Tabbed::default(), self.contents.iter());
        for places in self.rows() {
            let (mut cells, mut bytes) = (vec![""; self.width], 0);
            for (&(_, column), content) in places.iter().zip(&mut contents) {
                cells[column] = content;
                bytes += content.len();
            }
            // A row is copied as it is quoted and as it grows.
            memory::check(6 * bytes)?;
            match cells[..] {
                [line] => text.push_line(places[0].0, line)?,
                _ => text.push_row(places[0].0, cells)?,
            }
        }
        Ok(text.finish())
    }
}
