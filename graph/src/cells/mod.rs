//! Text as rows of cells, for graphs, sets and tables of nodes alike.

pub(crate) mod arrow;
pub(crate) mod brackets;
mod decimal;
mod rows;
pub(crate) mod ruled;
mod separator;
mod tabbed;
pub(crate) mod value;
mod words;

pub(crate) use self::decimal::{Mark, decimal_mark, is_open, open_decimal};
pub(crate) use self::rows::{COMMENT_MARKS, Row, Rows, trim};
pub(crate) use self::separator::CANDIDATES as SEPARATORS;
pub(crate) use self::tabbed::Tabbed;
pub(crate) use self::words::words;
