//! Lists of edges that cannot be what their file means, and what else they may be.

use super::columns::offer;
use super::frame::entry;
use super::heading::{Evidence, Heading};
use super::vocabulary::names_ends;
use crate::cells::value::is_numeric;
use crate::cells::{Row, Rows};
use crate::error::{GraphError, Result, counted, excerpt, truncated};
use crate::names::{NameTable, number};

/// The rows, and the names, that are looked at.
const SAMPLE: usize = 200;

/// Refuses a table of mostly 0 and 1 that a stray cell or column keeps from being a matrix.
pub(super) fn check_is_no_damaged_matrix(rows: &Rows) -> Result<()> {
    let sample = rows.peek(SAMPLE)?;
    if sample.len() < 4 || sample.iter().any(names_ends) {
        return Ok(());
    }
    let body = &sample[1..];
    let count = |column: usize, value: f64| {
        let cells = body.iter().filter_map(|row| row.cells.get(column));
        cells.filter(|cell| entry(cell) == Some(value)).count()
    };
    let is_binary = |&column: &usize| {
        count(column, 0.0) > 0 && 3 * (count(column, 0.0) + count(column, 1.0)) >= 2 * body.len()
    };
    let width = body.iter().map(Row::width).max().unwrap_or(0).min(SAMPLE);
    let binary: Vec<_> = (0..width).filter(is_binary).collect();
    let has_ones = |&&column: &&usize| count(column, 1.0) > 0 && count(column, 0.0) > 0;
    if binary.iter().filter(has_ones).count() < 3 || binary.len() + 2 < width || binary[0] > 1 {
        return Ok(());
    }
    let stray = |row: &Row| {
        let cell = row
            .cells
            .iter()
            .skip(1)
            .find(|cell| entry(cell).is_none())?;
        Some(row.fault(&format!(
            "seems to be a row of a matrix, but {} is no number; mend it",
            excerpt(cell)
        )))
    };
    let uneven = || {
        body[0].fault("seems to be a row of a matrix, but the rows differ in length or lack names of their own; mend them")
    };
    Err(body.iter().find_map(stray).unwrap_or_else(uneven))
}

/// Among numbers, `NA` is no node. It would join all that lack a partner.
fn check_gaps(table: &NameTable) -> Result<()> {
    let gaps = [
        "NA", "NaN", "nan", "N/A", "n/a", "#N/A", "NULL", "null", "None", "-",
    ];
    let Some(gap) = gaps.into_iter().find(|gap| table.find(gap).is_some()) else {
        return Ok(());
    };
    let is_no_word = |name| is_numeric(name) || gaps.contains(&name);
    if table.names().len() < 4 || !table.names().iter().all(is_no_word) {
        return Ok(());
    }
    Err(GraphError::new(format!(
        "{gap:?} stands in the place of a node; remove its rows, or leave its cells empty"
    )))
}

/// Refuses a graph that cannot be what the file means.
pub(super) fn check_result(
    heading: &Heading,
    edges: &[(u32, u32)],
    table: &NameTable,
) -> Result<()> {
    let names = table.names();
    check_gaps(table)?;
    let loops = edges.iter().filter(|(a, b)| a == b).count();
    let is_torn = |name: &&str| {
        name.matches(['(', '[', '{']).count() != name.matches([')', ']', '}']).count()
    };
    let sample = names.iter().take(SAMPLE);
    let is_named = heading.evidence == Evidence::Certain;
    let width = heading.survey.width();
    let fault = if sample.clone().any(|name| name == "..." || name == "..") {
        return Err(truncated("it has `...` in the place of some rows"));
    } else if 3 * sample.clone().filter(is_torn).count() > sample.count() {
        return Err(heading.first.fault(
            "has brackets that its separator tears apart; write one edge a line, without them",
        ));
    } else if is_named {
        return Ok(());
    } else if edges.len() > 3 && (2 * loops > edges.len() || names.len() <= 2) {
        format!(
            "{} give only {} and {}",
            counted(edges.len(), "row"),
            counted(names.len(), "node"),
            counted(loops, "self-loop")
        )
    } else if edges.len() == 1 && width > 4 && heading.names.is_none() {
        format!("its only row has {width} cells")
    } else {
        return Ok(());
    };
    let fault = GraphError::new(format!("this is hardly a list of edges, since {fault}"));
    Err(offer(fault, heading.columns, "if it is one after all"))
}

/// Adds each reading that would explain why `row` is of another length.
pub(super) fn advise_on_width(heading: &Heading, mut fault: GraphError, row: &Row) -> GraphError {
    let survey = &heading.survey;
    let usual = survey.rows.last().map_or(0, Row::width);
    let odd = survey.widths().take_while(|&width| width != usual).count();
    let is_even = survey.rows[odd..].iter().all(|row| row.width() == usual);
    let has_titles = heading.names.is_none() && odd > 0 && is_even;
    if has_titles {
        let top = heading.first.line + survey.rows[odd].line - survey.rows[0].line;
        fault = fault.advise(
            "skip_lines",
            top - 1,
            "if the lines above the edges are titles",
        );
    }
    let (sources, targets) = (survey.column(0), survey.column(1));
    let uses = |name: &str| {
        [&sources, &targets]
            .iter()
            .filter_map(|column| column.counts.get(name))
            .sum::<usize>()
    };
    let further: Vec<_> = survey
        .rows
        .iter()
        .flat_map(|row| row.filled().skip(2))
        .collect();
    let are_nodes = further
        .iter()
        .filter(|name| uses(name) > 0 || number(name).is_some())
        .count();
    if heading.names.is_none()
        && sources.is_unique()
        && (2 * are_nodes >= further.len() || survey.rows.len() < 3)
        && (!has_titles || survey.rows.len() < 3 || are_nodes == further.len())
    {
        fault = fault.advise(
            "graph_format",
            "adjlist",
            "if a node's neighbours follow it",
        );
    }
    let is_in_a_pair = |name: &&str| {
        survey
            .rows
            .iter()
            .any(|other| other.width() == 2 && other.filled().any(|cell| cell == *name))
    };
    let is_edge = heading
        .columns
        .map(|column| row.cell(column))
        .iter()
        .all(|name| is_in_a_pair(name) || is_numeric(name));
    if !has_titles && (is_edge || row.filled().skip(2).all(is_numeric)) {
        fault = fault.advise("graph_format", "edgelist", "if further cells do not matter");
    }
    fault
}
