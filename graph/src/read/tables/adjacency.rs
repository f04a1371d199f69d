//! A node and its neighbours in each row, and how that differs from an edge with further columns.

use std::borrow::Cow;
use std::collections::HashSet;

use super::survey::Survey;
use super::vocabulary::{are_of_a_series, is_known_word, is_node_word, names_ends};
use crate::cells::value::{is_gap, is_numeric};
use crate::cells::{Row, Rows};
use crate::error::{GraphError, Result};
use crate::memory;
use crate::names::{NameTable, number};
use crate::read::draft::{Direction, Draft};
use crate::read::options::{FirstRow, ReadOptions};

/// The rows that show how a list is written.
const SAMPLE: usize = 200;

/// Kinds of edges in Cytoscape's manual.
const INTERACTIONS: &[&str] = &["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"];

/// How a row gives the neighbours of its node.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    Cells,
    /// `a: b, c`, with this mark between them.
    AfterColon(char),
    /// `a,"b,c"`, with this mark between them.
    InOneCell(char),
    /// `1 2 5 7`, where 2 counts them.
    AfterDegree,
}

/// networkx opens an adjacency list with the command, the time and the graph's name.
pub(super) fn is_from_networkx(text: &str) -> bool {
    text.lines()
        .nth(1)
        .is_some_and(|line| line.starts_with("# GMT "))
}

/// Whether the rows can only be an adjacency list.
pub(super) fn is_announced(rows: &Rows) -> Result<bool> {
    Ok(is_from_networkx(rows.rest()) || Style::of(body(&rows.peek(SAMPLE)?)) != Style::Cells)
}

/// `sample` without a header such as `node,neighbours` or `name,friend1,friend2`.
fn body<'s, 'a>(sample: &'s [Row<'a>]) -> &'s [Row<'a>] {
    let [first, rest @ ..] = sample else {
        return sample;
    };
    let is_like_a_node = |cell: &str| rest.iter().any(|row| are_of_a_series(cell, row.cell(0)));
    let is_header = first.width() > 1
        && (is_node_word(first.cell(0)) || names_ends(first))
        && (names_ends(first) || first.filled().skip(1).all(is_known_word))
        && !first.filled().any(is_like_a_node);
    if is_header { rest } else { sample }
}

/// The node and the neighbours of a row such as `a: b c`.
fn split_at_colon<'a>(row: &Row<'a>) -> Option<(&'a str, &'a str)> {
    let text = row.text.strip_suffix(',').unwrap_or(row.text);
    let with_tab = || text.split_once(":\t");
    let (node, neighbours) = text
        .split_once(": ")
        .or_else(with_tab)
        .or_else(|| Some((text.strip_suffix(':')?, "")))?;
    (!node.trim_end().contains(['\t', ',', ';', '"', '{'])).then_some((node.trim_end(), neighbours))
}

/// The names in a list such as `b, c` or `['b', 'c']`.
fn listed(text: &str, mark: char) -> impl Iterator<Item = &str> {
    let items = text
        .trim()
        .trim_matches(['[', ']', '{', '}'])
        .split(move |c| c == mark || (mark == ' ' && c == '\t'));
    items
        .map(|item| unquoted(item.trim()))
        .filter(|item| !item.is_empty())
}

fn unquoted(name: &str) -> &str {
    let within = |quote| name.strip_prefix(quote)?.strip_suffix(quote);
    within('\'').or_else(|| within('"')).unwrap_or(name)
}

impl Style {
    fn of(sample: &[Row]) -> Self {
        let heads = |style: Self| {
            sample
                .iter()
                .filter_map(move |row| style.names(row).into_iter().next())
        };
        // Most of the pieces of a cell have rows of their own, which the pieces of a name have not.
        let is_closed = |style: Self| {
            let heads: HashSet<_> = heads(style).collect();
            let lists = sample
                .iter()
                .map(|row| style.names(row))
                .filter(|names| names.len() > 2);
            let pieces: Vec<_> = lists.flat_map(|names| names.into_iter().skip(1)).collect();
            let known = pieces.iter().filter(|piece| heads.contains(*piece)).count();
            let are_numbers =
                sample.len() == SAMPLE && pieces.iter().all(|piece| number(piece).is_some());
            heads.len() == sample.len()
                && !pieces.is_empty()
                && (3 * known >= pieces.len() || are_numbers)
        };
        let needs_commas = |(node, rest): (&str, &str)| node.contains(' ') || rest.contains(',');
        let after_colon = Self::AfterColon(
            if sample.iter().filter_map(split_at_colon).any(needs_commas) {
                ','
            } else {
                ' '
            },
        );
        let nodes: Option<Vec<_>> = sample
            .iter()
            .map(|row| Some(split_at_colon(row)?.0))
            .collect();
        let has_colons = nodes.is_some_and(|nodes| {
            !nodes.is_empty()
                && (!nodes.iter().any(|node| node.contains(' ')) || is_closed(after_colon))
        });
        let counts_its_row =
            |row: &Row| number(row.cell(1)).is_some_and(|count| count as usize + 2 == row.width());
        let widths: HashSet<_> = sample.iter().map(Row::width).collect();
        if has_colons {
            after_colon
        } else if widths.iter().any(|&width| widths.len() > 1 || width > 4)
            && sample.len() > 3
            && sample.iter().all(counts_its_row)
        {
            Self::AfterDegree
        } else if widths.iter().all(|&width| width <= 2) {
            let mut styles = [',', ';', '|', ' '].into_iter().map(Self::InOneCell);
            let is_whole_name = |row: &Row| sample.iter().any(|other| other.cell(0) == row.cell(1));
            let is_split = |style: &Self| {
                !sample
                    .iter()
                    .any(|row| style.names(row).len() > 2 && is_whole_name(row))
            };
            styles
                .find(|style| is_closed(*style) && is_split(style))
                .unwrap_or(Self::Cells)
        } else {
            Self::Cells
        }
    }

    /// The node of `row`, and then its neighbours.
    fn names<'r>(self, row: &'r Row) -> Vec<&'r str> {
        match (self, split_at_colon(row)) {
            (Self::AfterColon(mark), Some((node, rest))) => {
                let mark = if rest.contains(',') { ',' } else { mark };
                [unquoted(node)]
                    .into_iter()
                    .chain(listed(rest, mark))
                    .collect()
            }
            (Self::InOneCell(mark), _) => [row.cell(0)]
                .into_iter()
                .chain(listed(row.cell(1), mark))
                .collect(),
            (Self::AfterDegree, _) => row.filled().take(1).chain(row.filled().skip(2)).collect(),
            _ => row.filled().collect(),
        }
    }
}

/// In an adjacency list no node opens two rows, and each neighbour has a row of its own, or else
/// the rows are of many lengths.
pub(super) fn is_list(rows: &Rows) -> Result<bool> {
    let sample = rows.peek(SAMPLE)?;
    if sample.iter().take(4).any(names_ends) {
        return Ok(false);
    }
    let mut start = rows.clone();
    start.skip(sample.len() - body(&sample).len())?;
    let (mut rows, mut heads, mut row) = (start.clone(), NameTable::default(), Row::default());
    let (mut widths, mut wide) = (HashSet::new(), None);
    while rows.read(&mut row)? {
        let known = heads.names().len();
        if row.attributes.is_some() || heads.node(row.cell(0)).ok() != Some(known as u32) {
            return Ok(false);
        }
        widths.insert(row.filled().count());
        wide = wide.or_else(|| (row.filled().count() > 2).then(|| row.clone()));
    }
    let Some(wide) = wide else {
        return Ok(false);
    };

    let (mut rows, mut pairs, mut node, mut strangers) = (start, Vec::new(), 0, 0);
    while rows.read(&mut row)? {
        for name in row.filled().skip(1) {
            match heads.find(name) {
                Some(other) => memory::push(&mut pairs, (node, other))?,
                None if widths.len() > 3
                    && number(name).is_some() == number(row.cell(0)).is_some() =>
                {
                    strangers += 1
                }
                // The edge list's reader asks about ragged rows.
                None => return Ok(false),
            }
        }
        node += 1;
    }
    pairs.sort_unstable();
    let has_loops = pairs.iter().any(|(a, b)| a == b);
    if strangers > 0 {
        return Ok(strangers <= pairs.len() && !has_loops);
    }
    let is_symmetric = pairs
        .iter()
        .all(|&(a, b)| pairs.binary_search(&(b, a)).is_ok());
    if (is_symmetric && widths.len() > 1) || (!has_loops && (is_symmetric || widths.len() > 1)) {
        return Ok(true);
    }
    // A ring whose weights happen to be small whole numbers, or a list whose rows are numbered.
    let has_repeats = pairs.windows(2).any(|two| two[0] == two[1]);
    if widths.len() == 1 && (has_loops || has_repeats)
        || widths.iter().all(|&width| width <= 3) && node < 12
    {
        return Ok(false);
    }
    Err(wide
        .fault("may be a node with its neighbours, or an edge with further columns")
        .advise("graph_format", "adjlist", "if they are neighbours")
        .advise("graph_format", "edgelist", "if it is an edge"))
}

/// Adds an edge from the first of `names` to each of the others.
fn add_row(names: &[&str], draft: &mut Draft, table: &mut NameTable) -> Result<()> {
    let Some((node, others)) = names.split_first() else {
        return Ok(());
    };
    let node = table.node(node)?;
    others.iter().try_for_each(|other| {
        draft.add_weighed((node, table.node(other)?), Direction::Unstated, None)
    })
}

pub(super) fn read_list(mut rows: Rows, options: &ReadOptions) -> Result<Draft> {
    let sample = rows.peek(SAMPLE)?;
    let body = match options.first_row {
        None => body(&sample),
        Some(FirstRow::Edge) => &sample,
        Some(_) => sample.get(1..).unwrap_or_default(),
    };
    let (mut draft, mut table) = (Draft::new(options), NameTable::default());
    let style = match Style::of(body) {
        Style::AfterDegree if is_from_networkx(rows.rest()) => Style::Cells,
        style => style,
    };
    draft
        .remarks
        .extend((body.len() < sample.len()).then(|| "header skipped".into()));
    draft
        .remarks
        .extend((style == Style::AfterDegree).then(|| "column 2 taken for degrees".into()));
    rows.skip(sample.len() - body.len())?;
    let mut row = Row::default();
    while rows.read(&mut row)? {
        if row.text.ends_with('}') && row.text.contains(" {") && style == Style::Cells
            || row.text.contains("': {")
        {
            let fault = "this looks like a multiline adjacency list, which is not read; use networkx's write_adjlist";
            return Err(GraphError::new(fault).at(row.line));
        }
        add_row(&style.names(&row), &mut draft, &mut table).map_err(|error| error.at(row.line))?;
    }
    draft.lists_both_ways = true;
    draft.names = table.into_names();
    Ok(draft)
}

/// Whether the rows are Cytoscape's `source kind target target …`, of which some have several
/// targets or a kind from its manual. Other triples are edges with a column between their ends.
pub(super) fn is_sif(rows: &Rows) -> Result<bool> {
    let fits = |row: &Row| row.attributes.is_none() && row.width() != 2 && !is_numeric(row.cell(1));
    if !matches!(rows.separator, None | Some(b'\t')) || !rows.peek(SAMPLE)?.iter().all(fits) {
        return Ok(false);
    }
    let survey = Survey::of(rows)?;
    let kinds = survey.column(1).counts;
    let sources = survey.column(0).counts;
    let targets = || survey.rows.iter().flat_map(|row| row.filled().skip(2));
    let is_apart = |name: &str| !kinds.contains_key(name) && !is_gap(name);
    let is_named_alike = |row: &Row| {
        row.filled()
            .skip(2)
            .all(|cell| is_numeric(cell) == is_numeric(row.cell(2)))
    };
    let widths: HashSet<_> = survey.widths().collect();
    let further = || survey.rows.iter().flat_map(|row| row.filled().skip(3));
    let are_known = kinds.keys().all(|kind| INTERACTIONS.contains(kind));
    let is_target = |name: &str| survey.cells(2).take(SAMPLE).any(|cell| cell == name);
    let has_lists = widths.len() > 1
        && (are_known
            || 3 * kinds.len() <= survey.rows.len().max(3)
                && further().any(|name| sources.contains_key(name) || is_target(name)));
    Ok(!survey.rows.is_empty()
        && survey
            .rows
            .iter()
            .all(|row| fits(row) && is_named_alike(row))
        && sources.keys().copied().chain(targets()).all(is_apart)
        && (has_lists || are_known && survey.width() == 3))
}

/// With a tab in the file, names may hold spaces.
pub(super) fn read_sif(rows: Rows, options: &ReadOptions) -> Result<Draft> {
    let mut rows = rows;
    rows.separator = rows.rest().contains('\t').then_some(b'\t');
    let (mut draft, mut table, mut row) =
        (Draft::new(options), NameTable::default(), Row::default());
    // Pathway Commons heads its extended files, whose further columns name no nodes.
    let has_header = rows.peek(1)?.first().is_some_and(|first| {
        first.cell(1).to_lowercase().starts_with("interaction")
            && first.width() >= 3
            && !first.cell(1).contains('-')
    });
    rows.skip(usize::from(has_header))?;
    while rows.read(&mut row)? {
        row.cells.truncate(if has_header { 3 } else { usize::MAX });
        row.cells.retain(|cell: &Cow<str>| !cell.is_empty());
        let mut names: Vec<_> = row.filled().collect();
        match names.len() {
            2 => return Err(row.fault("lacks the kind of its edge, or its target; mend it")),
            3.. => drop(names.remove(1)),
            _ => {}
        }
        add_row(&names, &mut draft, &mut table).map_err(|error| error.at(row.line))?;
    }
    draft.names = table.into_names();
    Ok(draft)
}
