//! Tables that do not say what they are: lists of edges, adjacency lists and matrices.
//!
//! Nearly any table could pass for "an edge in the first two columns", so that is no fallback.
//! Each reading has to explain the whole file, and where two do, the file is refused with the
//! option that picks each.
//!
//! | step | in |
//! |---|---|
//! | Rules, brackets and arrows give way to tabs, and hashtags are told from comments | `cells`, `hashtags` |
//! | Is it a matrix, and what stands along its sides? | `frame`, `matrix`, `sides` |
//! | Is it a node with its neighbours in each row? | `adjacency` |
//! | Do an edge's ends have to be cut out of words or cells? | `spaced`, `recut` |
//! | Which rows are titles, counts or a header? | `heading`, `counts`, `first_row` |
//! | Which columns hold the nodes, and the weights? | `vocabulary`, `columns`, `weights` |
//! | Can the result be meant? | `plausibility` |

mod adjacency;
mod columns;
mod counts;
mod edge_list;
mod first_row;
mod frame;
mod hashtags;
mod heading;
mod matrix;
mod plausibility;
mod recut;
mod sides;
mod spaced;
mod survey;
mod vocabulary;
mod weights;

use self::frame::Frame;
use super::detect::OWN_MARK;
use super::draft::Draft;
use super::format::Format;
use super::metis;
use super::options::{FirstRow, ReadOptions};
use super::times;
use crate::cells::{Rows, brackets, ruled};
use crate::error::Result;

type Reading = (Format, Draft);

/// Reads `text` in the format of the options, or else in the one that explains it.
pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Reading> {
    if text.starts_with(OWN_MARK) && options.first_row.is_none() {
        return Ok((Format::EdgeList, edge_list::read_own(text, options)?));
    }
    if options.separator.is_none() && !adjacency::is_from_networkx(text) {
        if let Some(table) = ruled::flatten(text)? {
            return read_tabbed(&table, options, FirstRow::Header);
        }
        if let Some(table) = brackets::flatten(text)? {
            let first_row = FirstRow::of(heading::opens(&table)?);
            return read_tabbed(&table, options, first_row);
        }
    }
    let mut rows = Rows::of(text, options.separator, options.comment_marks())?;
    if options.comments.is_none() && !adjacency::is_from_networkx(text) {
        rows.has_hashtags = hashtags::are_names(&rows)?;
    }
    read_rows(times::rejoined(rows, options)?, options, None)
}

/// Reads tab-separated text whose first row is a header.
pub(super) fn read_records(table: &str, options: &ReadOptions) -> Result<Reading> {
    read_tabbed(table, &options.with_format(None), FirstRow::Header)
}

fn read_tabbed(table: &str, options: &ReadOptions, first_row: FirstRow) -> Result<Reading> {
    let mut options = options.clone();
    options.has_plain_points = true;
    read_rows(Rows::new(table, Some(b'\t'), ""), &options, Some(first_row))
}

/// `first_row` is what the first row is known to be, should the table be a list of edges.
fn read_rows(rows: Rows, options: &ReadOptions, first_row: Option<FirstRow>) -> Result<Reading> {
    let is_open =
        options.format.is_none() && options.first_row.is_none() && options.columns.is_none();
    let format = match options.format {
        None if is_open && options.times.is_empty() => recognise(&rows)?,
        format => format.unwrap_or(Format::EdgeList),
    };
    match format {
        Format::AdjacencyMatrix | Format::Incidence => matrix::read(rows, options),
        Format::AdjacencyList => Ok((format, adjacency::read_list(rows, options)?)),
        Format::Sif => Ok((format, adjacency::read_sif(rows, options)?)),
        Format::Metis => Ok((format, metis::read(rows.rest(), options)?)),
        _ => Ok((format, read_edges(rows, options, first_row)?)),
    }
}

fn recognise(rows: &Rows) -> Result<Format> {
    if recut::nomination_columns(&rows.peek(200)?).is_some() {
        return Ok(Format::EdgeList);
    }
    if adjacency::is_announced(rows)? {
        return Ok(Format::AdjacencyList);
    }
    let frame = Frame::of(rows, None)?;
    if frame.as_ref().is_some_and(Frame::is_matrix) {
        return Ok(Format::AdjacencyMatrix);
    }
    if adjacency::is_sif(rows)? {
        return Ok(Format::Sif);
    }
    if adjacency::is_list(rows)? {
        return Ok(Format::AdjacencyList);
    }
    if rows.separator.is_none() && metis::starts_like_one(rows.rest()) {
        return Ok(Format::Metis);
    }
    if !recut::is_transposed(rows)? {
        plausibility::check_is_no_damaged_matrix(rows)?;
        frame.map_or(Ok(()), |frame| frame.check_is_a_list())?;
    }
    Ok(Format::EdgeList)
}

fn read_edges(rows: Rows, options: &ReadOptions, first_row: Option<FirstRow>) -> Result<Draft> {
    let mut options = options.clone();
    let recut = match options.columns {
        None => recut::ends(&rows, &mut options)?,
        _ => None,
    };
    let Some((table, first_row, remark)) = recut else {
        options.first_row = options.first_row.or(first_row);
        return edge_list::read(rows, &options);
    };
    options.has_plain_points |= matches!(rows.separator, None | Some(b','));
    options.first_row = Some(first_row);
    options.columns = Some(["1".into(), "2".into()]);
    let mut draft = edge_list::read(Rows::new(&table, Some(b'\t'), ""), &options)?;
    draft.remarks.insert(0, remark.into());
    Ok(draft)
}
