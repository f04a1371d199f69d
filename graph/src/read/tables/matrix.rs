//! The entries of a matrix: of adjacency if rows and columns are the same nodes, else of incidence.

use super::frame::{Frame, entry};
use super::sides::{Entry, Matrix};
use crate::cells::{Row, Rows};
use crate::error::{GraphError, Result, excerpt, truncated};
use crate::graph::check_size;
use crate::memory;
use crate::names::NameTable;
use crate::read::draft::{Direction, Draft};
use crate::read::format::Format;
use crate::read::lines::{check_count, not_an_entry};
use crate::read::numbers::Numbers;
use crate::read::options::ReadOptions;

pub(super) fn read(mut rows: Rows, options: &ReadOptions) -> Result<(Format, Draft)> {
    options.check_unnamed_weights()?;
    let frame = Frame::of(&rows, options.first_row)?.ok_or_else(|| no_matrix(&rows))?;
    rows.skip(frame.above)?;
    let mut matrix = entries(rows, &frame, options)?;
    let mut draft = Draft::new(options);
    draft
        .remarks
        .extend(matrix.drop_totals().then(|| "totals skipped".into()));
    if let Some(&declared) = frame.counts.first() {
        check_count(matrix.height, declared, "rows")?;
    }
    let is_declared =
        frame.counts == [matrix.height, matrix.width] && matrix.height != matrix.width;
    let format = if is_declared {
        Some(Format::Incidence)
    } else {
        options.format
    };
    let nodes = matrix.nodes(format)?;

    for &Entry { row, column, value } in &matrix.entries {
        let ends = (nodes.rows[row as usize], nodes.columns[column as usize]);
        let outcome = draft.add_weighed(ends, Direction::Unstated, Some(value));
        outcome.map_err(|error| error.at(matrix.lines[row as usize]))?;
        draft.weighted |= value != 1.0;
    }
    if !nodes.are_two_modes {
        memory::check(size_of_val(draft.edges()))?;
        let mut arcs = draft.edges().to_vec();
        arcs.sort_unstable();
        draft.directed = !arcs
            .iter()
            .all(|&(a, b)| arcs.binary_search(&(b, a)).is_ok());
    }
    draft.lists_both_ways = true;
    draft.remarks.extend(nodes.remark.map(Into::into));
    draft.names = nodes.names.into_names();
    Ok(match nodes.are_two_modes {
        true => (Format::Incidence, draft),
        false => (Format::AdjacencyMatrix, draft),
    })
}

/// The error for a table that the user calls a matrix.
fn no_matrix(rows: &Rows) -> GraphError {
    let sample = rows.peek(200).unwrap_or_default();
    let stranger = sample.iter().skip(1).find_map(|row| {
        let cell = row.filled().skip(1).find(|cell| entry(cell).is_none())?;
        Some(not_an_entry(cell).at(row.line))
    });
    stranger.unwrap_or_else(|| truncated("it has fewer than two rows of a matrix"))
}

fn entries(mut rows: Rows, frame: &Frame, options: &ReadOptions) -> Result<Matrix> {
    let numbers = Numbers::new(&rows, frame.first_column..usize::MAX, options);
    let mut matrix = Matrix {
        header: frame.header.as_deref().map(names).transpose()?,
        labels: frame.has_labels.then(NameTable::default),
        ..Matrix::default()
    };
    // The number of cells in each row, and whether any writes a 0 where it could leave a gap.
    let (mut lengths, mut has_zeros) = (Vec::new(), false);
    let mut row = Row::default();
    while rows.read(&mut row)? {
        let place = matrix.height as u32;
        if let Some(labels) = &mut matrix.labels {
            let label = row.cell(frame.first_column - 1);
            if labels.node(label).map_err(|error| error.at(row.line))? != place {
                return Err(twice("rows", label).at(row.line));
            }
        }
        let cells = row.cells.get(frame.first_column..).unwrap_or_default();
        for (column, cell) in (0..).zip(cells) {
            let plain = options
                .weights
                .as_ref()
                .map(|_| numbers.plain(cell, row.line));
            let value = entry(plain.transpose()?.as_ref().unwrap_or(cell));
            let value = value.ok_or_else(|| not_an_entry(cell).at(row.line))?;
            if value != 0.0 {
                check_size(0, matrix.entries.len() + 1)?;
                let row = place;
                memory::push(&mut matrix.entries, Entry { row, column, value })?;
            }
            has_zeros |= value == 0.0 && !cell.is_empty();
        }
        memory::push(&mut matrix.lines, row.line)?;
        memory::push(
            &mut lengths,
            (row.width().saturating_sub(frame.first_column), cells.len()),
        )?;
        matrix.height += 1;
    }

    // A separator may end each row, and a gap may stand for the last node's zeros.
    let filled = lengths.iter().map(|&(filled, _)| filled).max().unwrap_or(0);
    let is_padded = !has_zeros && (filled..=lengths[0].1).contains(&matrix.height);
    matrix.width = frame
        .header
        .as_ref()
        .map_or(if is_padded { matrix.height } else { filled }, Vec::len);
    let is_triangle = (0..2).any(|extra| {
        (0..)
            .zip(&lengths)
            .all(|(row, &(_, cells))| cells == row + extra)
    });
    let may_be_short =
        frame.header.is_some() && (is_triangle || !has_zeros && rows.separator.is_some());
    for (&(filled, cells), &line) in lengths.iter().zip(&matrix.lines) {
        if filled > matrix.width || (cells < matrix.width && !may_be_short) {
            let found = if cells < matrix.width { cells } else { filled };
            check_count(found, matrix.width, "columns").map_err(|error| error.at(line))?;
        }
    }
    Ok(matrix)
}

fn names(header: &[String]) -> Result<NameTable> {
    let mut table = NameTable::default();
    for (place, name) in (0..).zip(header) {
        if table.node(name)? != place {
            return Err(twice("columns", name));
        }
    }
    Ok(table)
}

fn twice(what: &str, name: &str) -> GraphError {
    GraphError::new(format!(
        "two {what} are called {}; give each its own name",
        excerpt(name)
    ))
}
