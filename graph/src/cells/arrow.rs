//! Arrows between names, and the words that say the same.

use std::ops::Range;

use super::value::{is_date, is_gap, is_numeric};
use super::{Mark, Row, Rows, Tabbed};
use crate::error::Result;

const SHAFTS: [char; 4] = ['-', '=', '–', '—'];
const RIGHT: [char; 6] = ['>', '→', '⇒', '⟶', '➔', '➜'];
const LEFT: [char; 4] = ['<', '←', '⇐', '⟵'];
const BOTH: [char; 6] = ['↔', '⇔', '⟷', '⇄', '⇆', '⇌'];

/// Which way an edge leads between its first node and its second.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Arrow {
    Forth,
    Back,
    Both,
}

impl Arrow {
    /// The arrow that fills `cell`. A line without a head, such as `--`, leads both ways.
    pub fn of(cell: &str) -> Option<Self> {
        let (left, right) = (cell.starts_with(LEFT), cell.ends_with(RIGHT));
        let shaft = cell.trim_start_matches(LEFT).trim_end_matches(RIGHT);
        let is_shaft = |c: char| SHAFTS.contains(&c) || BOTH.contains(&c);
        (!cell.is_empty() && shaft.chars().all(is_shaft)).then_some(match (left, right) {
            (false, true) => Self::Forth,
            (true, false) => Self::Back,
            _ => Self::Both,
        })
    }

    /// The arrow that a word such as Gephi's `Undirected` stands for.
    pub fn called(word: &str) -> Option<Self> {
        let lists = [
            ("directed one-way oneway forward", Self::Forth),
            ("backward reverse reversed", Self::Back),
            ("undirected mutual both bidirectional two-way", Self::Both),
        ];
        let has_it = |list: &str| list.split(' ').any(|one| one.eq_ignore_ascii_case(word));
        let (_, arrow) = lists.into_iter().find(|(list, _)| has_it(list))?;
        Some(arrow)
    }
}

/// Whether `arrow` can be nothing else, unlike a dash or a lone `>`.
pub(crate) fn is_plain(arrow: &str) -> bool {
    arrow.len() > 1 && !arrow.chars().all(|c| SHAFTS.contains(&c))
}

/// The places of the arrows in `text`. A dash is one only between spaces, or doubled in a single
/// word, and only where there is no plain arrow.
fn find(text: &str) -> Vec<Range<usize>> {
    let is_part = |c: char| {
        [&SHAFTS[..], &RIGHT, &LEFT, &BOTH]
            .iter()
            .any(|set| set.contains(&c))
    };
    let (mut places, mut end) = (Vec::new(), 0);
    while let Some(start) = text[end..].find(is_part).map(|at| end + at) {
        let run = text[start..].split(|c| !is_part(c)).next().unwrap_or("");
        // A name may end in a dash, as `Cl-` does, and one may open with it after a head.
        let first = run.find(LEFT).unwrap_or(0);
        let last = run.trim_end_matches(|c| !RIGHT.contains(&c)).len();
        let place = start + first..start + if last > first { last } else { run.len() };
        end = start + run.len();
        let is_inside = place.start > 0 && place.end < text.len();
        if is_inside && Arrow::of(&text[place.clone()]).is_some() {
            places.push(place);
        }
    }
    let has_plain = places.iter().any(|at| is_plain(&text[at.clone()]));
    let is_word = !text.contains(' ');
    places.retain(|at| match &text[at.clone()] {
        arrow if has_plain => is_plain(arrow),
        "--" if is_word => true,
        _ => text[..at.start].ends_with(' ') && text[at.end..].starts_with(' '),
    });
    places
}

/// A list such as `Red Oak -> Elm` or `a->b,3` as tab-separated text: the two names, any further
/// cells, and the arrow. It is `None` if `sample` has no arrows, or if they are cells of their own.
///
/// `names_two_ends` tells whether a header gives each end a column, so that arrows belong to names.
pub(crate) fn flatten(
    rows: &Rows,
    sample: &[Row],
    names_two_ends: impl Fn(&Row) -> bool,
) -> Result<Option<String>> {
    let is_delimited = rows.separator.is_some();
    let is_plain_in = |text: &str| find(text).into_iter().any(|at| is_plain(&text[at]));
    let has_one = |row: &&Row| match is_delimited {
        true => row.filled().filter(|cell| is_plain_in(cell)).count() == 1,
        false => !find(edge_text(row, false)).is_empty(),
    };
    let is_cut_right = |row: &Row| !is_delimited || row.filled().skip(1).all(is_figure);
    let (edges, others): (Vec<_>, Vec<_>) = sample.iter().partition(has_one);
    let is_header = |row: &Row| is_delimited && row.line == sample[0].line && !names_two_ends(row);
    let has_header = others.first().is_some_and(|row| is_header(row));
    let strays = others
        .iter()
        .filter(|row| row.cells.len() > 1 && !is_header(row));
    // Between spaces, a few rows without an arrow are slips, and are refused below.
    let slips = edges
        .iter()
        .filter(|row| !is_delimited && is_plain_in(row.text))
        .count()
        / 2;
    if strays.count() > slips
        || others.iter().take(3).any(|row| names_two_ends(row))
        || edges.iter().all(|row| is_in_cells(row))
        || has_header && !edges.iter().all(|row| is_cut_right(row))
    {
        return Ok(None);
    }
    // The number in `a -> b 3` is a column, and the one in `Node 1 -> Node 2` is not.
    let has_number = |row: &&Row| {
        let text = edge_text(row, false);
        let ends = |at: &Range<usize>| [&text[..at.start], &text[at.end..]].map(split_number);
        matches!(find(text).first().map(ends), Some([None, Some(_)]))
    };
    let is_tight = |row: &&Row| row.cells.len() <= 2 && find(row.cell(0)).len() == 1;
    let may_have_numbers =
        edges.iter().all(is_tight) && edges.iter().any(|row| row.cells.len() == 1);
    let has_numbers = !is_delimited && (may_have_numbers || edges.iter().all(has_number));

    let (mut rows, mut table, mut row) = (rows.clone(), Tabbed::default(), Row::default());
    while rows.read(&mut row)? {
        let text = edge_text(&row, is_delimited);
        let (a, arrow, b) = match &find(text)[..] {
            [] if row.width() == 1 => (text, "", ""),
            [] if is_header(&row) => ("source", "direction", "target"),
            [at] if is_cut_right(&row) && !text[at.end..].contains(['[', '{']) => {
                (&text[..at.start], &text[at.clone()], &text[at.end..])
            }
            _ => {
                let fault = "is not two names with one arrow between them; write one edge a line";
                return Err(row.fault(fault).advise(
                    "columns",
                    "1,2",
                    "if the first two cells are names",
                ));
            }
        };
        let (b, number) = split_number(b).filter(|_| has_numbers).unwrap_or((b, ""));
        // Apart from the names, only a plain arrow is known for one.
        let arrow = match arrow {
            ">" => "->",
            "<" => "<-",
            "--" | "---" | "==" => "<->",
            arrow => arrow,
        };
        let ends = [a, b].map(|name| name.trim().trim_matches('"'));
        let cells = row.cells[1..].iter().filter(|_| is_delimited);
        let further = cells
            .map(|cell| &**cell)
            .chain(has_numbers.then_some(number));
        table.push_row(row.line, ends.into_iter().chain(further).chain([arrow]))?;
    }
    Ok(Some(table.finish()))
}

/// The part of `row` that may hold an arrow with its two names.
fn edge_text<'r>(row: &'r Row, is_delimited: bool) -> &'r str {
    match is_delimited {
        true => row.cell(0),
        false => row.text.split(" # ").next().unwrap_or_default(),
    }
}

fn is_figure(cell: &str) -> bool {
    is_numeric(&Mark::Point.plain(cell)) || is_date(cell) || is_gap(cell)
}

/// Whether the arrow is a cell between two others, and no further cell can be a part of a name.
fn is_in_cells(row: &Row) -> bool {
    let Some(at) = row.filled().position(|cell| Arrow::of(cell).is_some()) else {
        return false;
    };
    let before = row.filled().take(at.saturating_sub(1));
    let word = before
        .chain(row.filled().skip(at + 2))
        .find(|cell| !is_figure(cell));
    !row.cell(at + 1).ends_with(':') && word.is_none_or(|word| word.starts_with('['))
}

/// The name in `text` and the number after it, as in `b 3` or `b: 3`.
fn split_number(text: &str) -> Option<(&str, &str)> {
    let (name, last) = text.trim().rsplit_once([' ', '\t'])?;
    is_figure(last).then(|| (name.trim_end_matches([' ', ':']), last))
}
