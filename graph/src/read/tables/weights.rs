//! Where a list of edges has its weights, and whether a 0 there means that there is no edge.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};

use super::heading::Heading;
use super::survey::{Kind, Survey};
use super::vocabulary::{is_key_word, is_other_word, is_serial_word, is_weight_word};
use crate::cells::value::{amount, is_gap, is_numeric, is_zero};
use crate::cells::{Mark, Row, Rows};
use crate::error::{GraphError, Result, excerpt};
use crate::read::numbers::Numbers;
use crate::read::options::ReadOptions;

/// The most columns that are searched, and the most that a message lists and offers.
const MOST_COLUMNS: usize = 100;
const LISTED: usize = 20;
const OFFERED: usize = 6;

/// What a 0 in the column stands for.
#[derive(Clone, Copy, PartialEq)]
enum Zero {
    NoEdge,
    /// A time, a kind or a rating.
    Edge,
    Doubtful,
}

pub(super) struct Weights<'a> {
    pub column: Option<usize>,
    zero: Zero,
    /// The list has a row for every pair of nodes, so a gap in the column is no edge either.
    is_stacked: bool,
    /// The title among networkx's attributes.
    key: &'a str,
    pub are_wanted: bool,
    numbers: Numbers<'a>,
    /// The error for a list without a column of weights, and whether its repeats may stand in.
    pub absence: Option<GraphError>,
    pub counts_repeats: bool,
}

impl<'a> Weights<'a> {
    /// The column `taken` holds directions. `lists_only_edges` says that the format has no rows for other pairs.
    pub fn of(
        heading: &Heading,
        options: &'a ReadOptions,
        rows: &Rows<'a>,
        taken: Option<usize>,
        lists_only_edges: bool,
    ) -> Result<Self> {
        let are_wanted = options.weights.is_some();
        let survey = &heading.survey;
        let title = |column: usize| heading.names.as_ref().map(|names| names.cell(column));
        let width = heading
            .names
            .as_ref()
            .map_or(0, Row::width)
            .max(survey.width());
        let others: Vec<_> = (0..width.min(MOST_COLUMNS))
            .filter(|column| !heading.columns.contains(column))
            .collect();
        let titled = |is_it: &dyn Fn(usize, &str) -> bool| {
            let fits = |&at: &usize| title(at).is_some_and(|title| is_it(at, title));
            others.iter().copied().find(fits)
        };
        let is_called = |name: &str| titled(&|_, title| title.eq_ignore_ascii_case(name));
        let is_counter = |at: usize| survey.column(at).numbers_rows(at < heading.columns[0]);
        let is_weight =
            |at, title: &str| is_weight_word(title) && !(title.len() == 1 && is_counter(at));
        let named = is_called("weight").or_else(|| titled(&is_weight));
        let holds_amounts = |&at: &usize| {
            let mut cells = survey.cells(at).filter(|cell| !is_gap(cell)).peekable();
            cells.peek().is_some() && cells.all(|cell| amount(&Mark::Point.plain(cell)).is_some())
        };
        let may_be_weights = |&at: &usize| {
            let is_serial = || title(at).is_some_and(is_serial_word) || is_counter(at);
            let is_placed = match title(at) {
                Some(title) => !is_other_word(title) && !is_key_word(title) && Some(at) != taken,
                None => at > heading.columns[0].max(heading.columns[1]),
            };
            is_placed && survey.column(at).kind != Kind::Time && !(are_wanted && is_serial())
        };
        let numeric: Vec<_> = others.iter().copied().filter(holds_amounts).collect();
        let candidates: Vec<_> = numeric.iter().copied().filter(may_be_weights).collect();
        let guessed = candidates
            .first()
            .copied()
            .filter(|_| candidates.len() == 1 || heading.names.is_none());

        let entries = survey.rows.iter().flat_map(Row::entries);
        let keys: BTreeSet<_> = entries.map(|(key, _)| key).collect();
        let has_attributes = survey.rows.iter().any(|row| row.attributes.is_some());
        let name = |&at: &usize| match title(at) {
            None | Some("") => (at + 1).to_string(),
            Some(title) => title.into(),
        };
        let refusal = |fault: &str, offered: &[usize]| {
            let all = others
                .iter()
                .map(name)
                .chain(keys.iter().map(|&key| key.into()));
            let all: Vec<_> = all.take(LISTED).map(|name| excerpt(&name)).collect();
            let error = GraphError::new(match &all[..] {
                [] => {
                    format!("{fault}, and the rows hold only nodes; read the graph without weights")
                }
                _ => format!(
                    "{fault} (beside the nodes, the rows hold {})",
                    all.join(", ")
                ),
            });
            let offer = |error: GraphError, at| error.advise("weights", name(at), "");
            offered.iter().take(OFFERED).fold(error, offer)
        };
        let column = match options.weight_name() {
            Some(name) => {
                let numbered = others.iter().copied().find(|at| name.parse() == Ok(at + 1));
                let usual = guessed.filter(|_| name == "weight" && heading.names.is_none());
                let column = is_called(name).or(numbered).or(usual);
                if column.is_none() && !has_attributes {
                    let fault = format!("there is no column {}", excerpt(name));
                    return Err(refusal(&fault, &candidates));
                }
                column
            }
            None if are_wanted && named.or(guessed).is_none() && candidates.len() > 1 => {
                return Err(refusal("several columns may hold the weights", &candidates));
            }
            None => named.or(guessed),
        };

        let is_stacked = column.is_some_and(|column| is_stacked(survey, heading.columns, column));
        let zero = match column {
            _ if options.keep_zeros.is_some() || are_wanted => Zero::NoEdge,
            _ if lists_only_edges => Zero::Edge,
            Some(column) if named.is_none() && !is_stacked => {
                meaning_of_zero(survey, column, candidates.len())
            }
            _ => Zero::NoEdge,
        };
        // A column with a slip or a unit in it may still be meant for the weights.
        let is_figure = |cell: &str| is_numeric(cell.trim_matches(|c: char| !c.is_alphanumeric()));
        let is_spoilt = |at: &usize| survey.cells(*at).any(is_figure) && may_be_weights(at);
        let absence = || refusal("no edge has the weights that were asked for", &numeric);
        Ok(Self {
            column,
            zero,
            is_stacked,
            key: options.weight_name().unwrap_or("weight"),
            are_wanted,
            numbers: Numbers::new(rows, column.map_or(0..0, |at| at..at + 1), options),
            absence: column.is_none().then(absence),
            counts_repeats: options.weight_name().is_none()
                && keys.iter().all(|key| is_other_word(key))
                && !others.iter().any(is_spoilt),
        })
    }

    /// The weight of `row` as it is written. If weights are not wanted, only a 0 is given.
    #[inline]
    pub fn word<'r>(&self, row: &'r Row) -> Result<Option<Cow<'r, str>>> {
        if row.attributes.is_some() && self.column.is_none() {
            let word = row
                .entries()
                .find(|(key, _)| *key == self.key)
                .map(|entry| entry.1);
            return Ok(word.filter(|word| self.are_wanted || is_zero(word)));
        }
        let Some(cell) = self.column.and_then(|column| row.cells.get(column)) else {
            return Ok(None);
        };
        if self.is_stacked && is_gap(cell) {
            return Ok(Some("0".into()));
        }
        if self.are_wanted && !cell.is_empty() {
            return self.numbers.plain(cell, row.line).map(Some);
        }
        match self.zero {
            Zero::NoEdge if is_zero(cell) => Ok(Some("0".into())),
            Zero::Doubtful if is_zero(cell) => Err(row
                .fault("has a 0 that may be a weight, or something else such as a time")
                .advise("zero_weights", "drop", "if this row is no edge")
                .advise("zero_weights", "keep", "if it is one")),
            _ => Ok(None),
        }
    }
}

/// Whether the rows are the entries of a matrix, or of a triangle of one.
fn is_stacked(survey: &Survey, [a, b]: [usize; 2], column: usize) -> bool {
    let rows = survey.rows.len();
    let is_void = |row: &&Row| is_gap(row.cell(column)) || is_zero(row.cell(column));
    let void = survey.rows.iter().filter(is_void).count();
    if void == 0 || void == rows || rows < 6 {
        return false;
    }
    let ends = |at: usize| survey.cells(at).collect::<HashSet<_>>();
    let (sources, targets) = (ends(a), ends(b));
    if !survey.is_whole {
        // A stretch of such a file has few values in one column.
        return 2 * void > rows && 20 * sources.len().min(targets.len()) < rows;
    }
    let nodes = sources.union(&targets).count();
    let pairs: HashSet<_> = survey.cells(a).zip(survey.cells(b)).collect();
    let full = [
        nodes * (nodes - 1),
        nodes * (nodes - 1) / 2,
        nodes * (nodes + 1) / 2,
        sources.len() * targets.len(),
    ];
    pairs.len() == rows && full.contains(&rows) && sources.len().min(targets.len()) > 1
}

/// What a 0 means in a column that is not called a weight, one of `candidates` such.
fn meaning_of_zero(survey: &Survey, column: usize, candidates: usize) -> Zero {
    let amounts: Vec<_> = survey.cells(column).filter_map(amount).collect();
    let are_all = |values: &[f64]| amounts.iter().all(|amount| values.contains(amount));
    let is_binary = are_all(&[0.0, 1.0]);
    let has_point = survey.cells(column).any(|cell| cell.contains(['.', ',']));
    if are_all(&[0.0]) || candidates > 2 || (amounts.is_sorted() && !is_binary) {
        Zero::Edge
    } else if candidates == 1 && (is_binary || has_point) && !amounts.is_sorted() {
        Zero::NoEdge
    } else {
        Zero::Doubtful
    }
}
