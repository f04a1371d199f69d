//! The top of an edge list: titles, a header, and which two columns hold the nodes.

use super::columns::{self, offer};
use super::counts::Counts;
use super::survey::Survey;
use super::vocabulary::{
    are_of_a_series, is_known_word, is_node_word, letters, named_columns, paired_columns,
};
use crate::cells::value::{is_date, is_gap, is_numeric};
use crate::cells::{Row, Rows};
use crate::error::{GraphError, Result, excerpt};
use crate::names::number;
use crate::read::options::{FirstRow, ReadOptions};
use crate::read::stated::Preamble;
use crate::read::times::{TimeColumns, offer_times};

/// The most rows above the first edge.
const MOST_ROWS: usize = 12;

/// How sure it is that a row is a header.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    /// The user says so, or its words do.
    Certain,
    /// It is one unless its names come again as nodes.
    Likely,
    /// Nothing sets it apart.
    None,
}

pub(super) struct Heading<'a> {
    /// The rows above `first`.
    pub titles: &'a [Row<'a>],
    /// The header, the counts or the first edge.
    pub first: &'a Row<'a>,
    pub evidence: Evidence,
    /// A name above each column, from the header or from a comment.
    pub names: Option<Row<'a>>,
    pub columns: [usize; 2],
    pub times: TimeColumns,
    /// The rows that may be edges.
    pub survey: Survey<'a>,
}

/// Whether tab-separated `table` opens with the names of its source and its target.
pub(super) fn opens(table: &str) -> Result<bool> {
    let first = Rows::new(table, Some(b'\t'), "").peek(1)?;
    Ok(first.first().and_then(named_columns).is_some())
}

/// The columns of `header` that the user names.
fn asked(header: &Row, options: &ReadOptions) -> Option<[usize; 2]> {
    let place = |name: &String| header.place(name);
    let [a, b] = options
        .columns
        .as_ref()
        .filter(|names| !names.iter().all(|name| is_numeric(name)))?;
    Some([place(a)?, place(b)?])
}

impl<'a> Heading<'a> {
    /// Finds the heading in `sample`, the first of `rows`.
    pub fn of(rows: &Rows<'a>, sample: &'a [Row<'a>], options: &ReadOptions) -> Result<Self> {
        let top = &sample[..sample.len().min(MOST_ROWS)];
        let named = |row: &Row| asked(row, options).or_else(|| named_columns(row));
        let is_title = |row: &Row, header: &Row| {
            row.filled().count() != header.filled().count() || row.text.contains(' ')
        };
        let is_below_titles = |at: usize| top[..at].iter().all(|above| is_title(above, &top[at]));
        let is_header = |row: &Row| named(row).is_some() || TimeColumns::is_header(row, options);
        let is_named = |&at: &usize| is_header(&top[at]) && (at <= 2 || is_below_titles(at));
        let (at, evidence) = match (options.first_row, (0..top.len()).find(is_named)) {
            (Some(FirstRow::Header), _) => (0, Evidence::Certain),
            (Some(_), _) => (0, Evidence::None),
            (None, Some(at)) => (at, Evidence::Certain),
            (None, None) => match (0..top.len()).find(|&at| is_worded_header(sample, at)) {
                Some(at) if is_below_titles(at) => (at, Evidence::Likely),
                _ => unnamed_header(sample)?,
            },
        };
        let (first, body) = (&sample[at], &sample[at + 1..]);
        let has_header = evidence != Evidence::None;

        let are_counts = |row: &Row| {
            Counts::parse(row).is_some() && body.iter().all(|edge| edge.width() != row.width())
        };
        let mut edges = rows.clone();
        edges.skip(at + usize::from(has_header || !body.is_empty() && are_counts(first)))?;
        let mut survey = Survey::of(&edges)?;
        survey
            .rows
            .retain(|row| !has_header || row.cells != first.cells);
        let names = match has_header {
            true => Some(above_its_columns(first, &survey, options)?),
            false => commented_header(rows, &survey, options),
        };

        let times = TimeColumns::before_nodes(names.as_ref(), &mut survey.rows, options)?;
        let columns = match (
            &options.columns,
            names.as_ref().and_then(|names| asked(names, options)),
        ) {
            (_, Some(columns)) => columns,
            (Some(numbers), None) => numbered_columns(numbers, names.as_ref().unwrap_or(first))?,
            (None, None) => match names.as_ref().and_then(named_columns) {
                Some(columns) => columns,
                None => {
                    let example = names
                        .as_ref()
                        .or(body.first().filter(|_| first.width() < 2))
                        .unwrap_or(first);
                    let (is_spaced, is_trusted) =
                        (rows.separator.is_none(), options.format.is_some());
                    columns::find(&survey, names.as_ref(), example, is_spaced, is_trusted)
                        .map_err(|error| offer_times(error, survey.width(), options))?
                }
            },
        };
        if columns[0] == columns[1] {
            return Err(GraphError::new(
                "one column is named twice for the nodes; name two",
            ));
        }
        let layout = (columns, Preamble::of(rows.rest()).is_konect);
        Ok(Self {
            times: times.after_nodes(names.as_ref(), &mut survey.rows, layout, options)?,
            titles: &sample[..at],
            first,
            evidence,
            names,
            columns,
            survey,
        })
    }
}

/// Whether the row `at` of `sample` is such as `Country1,Country2` or `time,user,item`, and the
/// rows below it are not of that sort.
fn is_worded_header(sample: &[Row], at: usize) -> bool {
    let (row, below) = (&sample[at], &sample[at + 1..]);
    let comes_again = |column: usize| {
        let is_alike = |cell: &str| are_of_a_series(row.cell(column), cell);
        below
            .iter()
            .take(MOST_ROWS)
            .any(|other| other.filled().any(is_alike))
    };
    let is_pair = |&[a, b]: &[usize; 2]| !comes_again(a) && !comes_again(b);
    let is_known = row.filled().count() > 1
        && row.filled().all(is_known_word)
        && !(0..row.width()).any(|column| !row.cell(column).is_empty() && comes_again(column));
    // pandas numbers columns that have no names.
    let is_numbered = row.cells.len() > 1
        && (0..)
            .zip(&row.cells)
            .all(|(index, cell)| number(cell) == Some(index));
    let is_unlike = |column: usize| {
        below
            .iter()
            .all(|other| number(other.cell(column)).is_none())
    };
    let is_from_pandas = is_numbered && at == 0 && (0..row.cells.len()).any(is_unlike);
    let has_no_numbers = !row.filled().any(|cell| is_numeric(cell) && cell != "0");
    let is_wide_enough = below.first().is_some_and(|next| {
        next.width() <= row.cells.len() + 1 && row.width() <= next.cells.len().max(2) + 1
    });
    is_wide_enough
        && (is_from_pandas
            || row.text.starts_with("[,1]")
            || has_no_numbers && (is_known || paired_columns(row).iter().any(is_pair)))
}

/// `header` with each name above its column. R and pandas put none above the rows' names.
fn above_its_columns<'a>(
    header: &Row<'a>,
    survey: &Survey,
    options: &ReadOptions,
) -> Result<Row<'a>> {
    let mut names = header.clone();
    let is_longer = |row: &Row| row.cells.len() == header.cells.len() + 1;
    let has_last = |row: &Row| row.width() > header.cells.len();
    if survey.rows.is_empty()
        || !survey.rows.iter().all(is_longer)
        || !survey.rows.iter().any(has_last)
    {
        return Ok(names);
    }
    let leader = survey.column(0);
    let is_quoted = header.text.starts_with('"') && survey.rows[0].text.starts_with('"');
    let are_numbers = leader.numbers.is_some() && leader.is_unique();
    let are_words = survey.rows.iter().all(|row| !is_numeric(row.cell(1)));
    let last = header.cells.len();
    let ends_in_fractions = survey.rows.iter().any(|row| row.cell(last).contains('.'));
    let is_index =
        || leader.is_counter() && columns::find(survey, None, header, false, false) == Ok([1, 2]);
    if (are_numbers && (is_quoted || are_words)) || header.text.starts_with("[,") || is_index() {
        names.cells.insert(0, "".into());
    } else if are_numbers
        && leader.is_counter()
        && !ends_in_fractions
        && options.columns.is_none()
        && options.format.is_none()
    {
        let [a, b] = named_columns(header).unwrap_or([0, 1]);
        let fault = header.fault("names one column fewer than the rows have");
        let fault = offer(fault, [a + 1, b + 1], "if the first numbers the rows");
        return Err(offer(fault, [a, b], "if the last has no name"));
    }
    Ok(names)
}

/// The header in a comment such as `# time, user_a, user_b`.
fn commented_header<'a>(
    rows: &Rows<'a>,
    survey: &Survey,
    options: &ReadOptions,
) -> Option<Row<'a>> {
    let width = survey.rows.first()?.cells.len();
    let header = |(line, comment): (usize, &'a str)| {
        // What stands before a colon introduces the names.
        let listed = comment.split_once(": ").map_or(comment, |(_, names)| names);
        let texts = [comment, listed].into_iter();
        let ways =
            texts.flat_map(|text| [rows.separator, Some(b','), None].map(|mark| (text, mark)));
        ways.into_iter().find_map(|(text, separator)| {
            let mut row = Row::default();
            Rows::new(text, separator, "").read(&mut row).ok()?;
            let is_delimited = separator.is_some() && separator == rows.separator;
            let pair = named_columns(&row).or_else(|| paired_columns(&row).first().copied());
            // In prose, such as `links from to`, a word before the pair is no column.
            let is_header = match pair {
                _ if asked(&row, options).is_some() => true,
                Some([a, b]) => {
                    is_delimited
                        || (0..a.min(b))
                            .all(|column| is_known_word(row.cell(column)) || separator.is_some())
                }
                None => row.filled().all(is_known_word),
            };
            (row.cells.len() == width && is_header).then_some(Row { line, ..row })
        })
    };
    rows.comments_above().take(1000).filter_map(header).last()
}

/// The place of the first row that is no title, and whether it is a header.
fn unnamed_header(sample: &[Row]) -> Result<(usize, Evidence)> {
    let body = &sample[(sample.len() / 2).min(MOST_ROWS)..];
    let width = body
        .iter()
        .map(|row| row.filled().count())
        .max()
        .unwrap_or(0);
    let columns = body
        .iter()
        .map(|row| row.cells.len())
        .max()
        .unwrap_or(0)
        .min(100);
    let is_figure = |cell: &str| is_numeric(cell) || is_date(cell);
    let holds_numbers = |&column: &usize| {
        let mut cells = body
            .iter()
            .map(|row| row.cell(column))
            .filter(|cell| !cell.is_empty())
            .peekable();
        cells.peek().is_some() && cells.all(is_figure)
    };
    let numeric: Vec<_> = (0..columns).filter(holds_numbers).collect();
    let is_text = |cell: &str| !is_gap(cell) && !is_figure(cell);
    let stands_out = |row: &&Row| {
        let is_full = row.filled().count() == width;
        Counts::parse(row).is_none()
            && numeric.iter().any(|&column| is_text(row.cell(column)))
            && (!is_full || row.filled().take(2).all(is_text))
    };
    let odd = sample.iter().take(MOST_ROWS).take_while(stands_out).count();
    let is_pair = |row: &Row| row.filled().count() > 1;
    let full: Vec<_> = sample[..odd]
        .iter()
        .filter(|row| row.filled().count() == width)
        .collect();
    if let [a, .., b] = full[..] {
        // Edges between named nodes above edges between numbered ones.
        if body.len() < MOST_ROWS || a.filled().any(|name| b.filled().any(|other| other == name)) {
            return Ok((0, Evidence::None));
        }
        return Err(a
            .fault("may be a title or an edge")
            .advise("skip_lines", b.line - 1, "if it is a title above a header")
            .advise("first_row", "edge", "if it is an edge"));
    }
    let is_typed = |&column: &usize| {
        is_text(sample[0].cell(column))
            && !sample[odd..].iter().any(|row| is_text(row.cell(column)))
    };
    if odd > 0 && odd < sample.len() && numeric.iter().any(is_typed) {
        let last = &sample[odd - 1];
        let is_header = is_pair(last) && last.filled().count() <= columns;
        return Ok(if is_header {
            (odd - 1, Evidence::Likely)
        } else {
            (odd, Evidence::None)
        });
    }

    let at = sample.iter().take(MOST_ROWS).position(is_pair).unwrap_or(0);
    let looks_like_header = |row: &Row| {
        let names: Vec<_> = row.filled().take(2).collect();
        let is_like_a_node = |name: &&str| {
            sample[at + 1..]
                .iter()
                .any(|row| letters(row.cell(0)) == letters(name))
        };
        let is_letter = |name: &str| name.chars().count() == 1;
        let are_indices = matches!(names[..], ["u", "v"] | ["i", "j"])
            && !sample[at + 1..]
                .iter()
                .any(|row| row.filled().take(2).any(is_letter));
        is_pair(row)
            && (are_indices || names.iter().all(|name| is_node_word(name)))
            && !names.iter().any(is_like_a_node)
    };
    let is_indexed =
        sample[at].cell(0).is_empty() && body.iter().all(|row| !row.cell(0).is_empty());
    let heads_numbers = at > 0 && stands_out(&&sample[at]);
    Ok(
        if is_indexed || heads_numbers || looks_like_header(&sample[at]) {
            (at, Evidence::Likely)
        } else {
            (0, Evidence::None)
        },
    )
}

fn numbered_columns(names: &[String; 2], first: &Row) -> Result<[usize; 2]> {
    let column = |name: &String| {
        let number = name
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=first.cells.len() + 1).contains(number));
        number.map(|number| number - 1).ok_or_else(|| {
            first.fault(&format!(
                "has no column {}; check the names or numbers",
                excerpt(name)
            ))
        })
    };
    Ok([column(&names[0])?, column(&names[1])?])
}
