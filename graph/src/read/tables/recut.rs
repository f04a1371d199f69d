//! Lists in which the two ends of an edge are not two cells of a row, cut anew so that they are.

use std::collections::HashSet;

use super::heading;
use super::spaced::{self, Ends, MOST_WORDS};
use super::survey::Survey;
use super::vocabulary::{
    are_of_a_series, is_alter, is_ego, is_neighbour_word, named_columns, names_ends,
};
use crate::cells::arrow;
use crate::cells::value::{is_date, is_gap, is_numeric};
use crate::cells::{Row, Rows, Tabbed};
use crate::error::Result;
use crate::memory;
use crate::read::options::{FirstRow, ReadOptions};

/// The rows that show how a list is written.
const SAMPLE: usize = 200;

/// The bytes that cutting at spaces holds for each byte of the file.
const BYTES_PER_BYTE: usize = 32;

/// A list of edges as tab-separated text with the ends in its first two columns, what its first row
/// is, and a remark on how it was cut.
pub(super) type Recut = (String, FirstRow, &'static str);

/// `None` if the rows need no cutting.
pub(super) fn ends(rows: &Rows, options: &mut ReadOptions) -> Result<Option<Recut>> {
    let sample = rows.peek(SAMPLE)?;
    if let Some((above, columns)) = nomination_columns(&sample) {
        // Whoever is named is tied, whatever else the respondent has answered.
        options.keep_zeros.get_or_insert(true);
        return nominations(rows.clone(), above, &columns);
    }
    if let Some(table) = arrow::flatten(rows, &sample, names_ends)? {
        let first_row = FirstRow::of(heading::opens(&table)?);
        return Ok(Some((table, first_row, "arrows divide the names")));
    }
    if options.step.is_some() {
        return Ok(None);
    }
    if let Some((above, name)) = interaction_column(&sample) {
        return interactions(rows.clone(), above, name);
    }
    if options.format.is_none() && is_transposed(rows)? {
        return transposed(&sample);
    }
    match rows.separator {
        None if options.format.is_none() => at_spaces(rows.clone(), &sample, options),
        _ => Ok(None),
    }
}

/// The ends in Cytoscape's name for an edge, `a (kind) b`.
fn interaction<'a>(name: &'a str, kind: &str) -> Option<Ends<'a>> {
    let by_kind = name.split_once(&format!(" ({kind}) "));
    let by_brackets = || {
        let (source, rest) = name.split_once(" (")?;
        Some((
            source,
            rest.split_once(") ").filter(|_| !rest.contains(" ("))?.1,
        ))
    };
    by_kind.or_else(by_brackets).map(Into::into)
}

/// The rows above the header of Cytoscape's edge table, and its column of names.
fn interaction_column(sample: &[Row]) -> Option<(usize, usize)> {
    let names = |header: &Row| header.place("shared name").or_else(|| header.place("name"));
    let (above, name) = sample
        .iter()
        .take(12)
        .enumerate()
        .find_map(|(at, row)| Some((at, names(row)?)))?;
    let (header, body) = sample[above..].split_first()?;
    let kind = header.place("interaction").unwrap_or(usize::MAX);
    let is_edge = |row: &Row| interaction(row.cell(name), row.cell(kind)).is_some();
    let are_edges = !body.is_empty() && body.iter().take(3).all(is_edge);
    (are_edges && !names_ends(header)).then_some((above, name))
}

fn interactions(mut rows: Rows, above: usize, name: usize) -> Result<Option<Recut>> {
    let (mut table, mut row) = (Tabbed::default(), Row::default());
    rows.skip(above)?;
    rows.read(&mut row)?;
    let kind = row.place("interaction").unwrap_or(usize::MAX);
    let mut push = |row: &Row, ends: Ends| {
        let cells = row.cells.iter().map(|cell| &**cell);
        table.push_row(row.line, ends.into_iter().chain(cells))
    };
    push(&row, ["source", "target"])?;
    while rows.read(&mut row)? {
        let ends = interaction(row.cell(name), row.cell(kind));
        let ends = ends.ok_or_else(|| row.fault("has no name such as `a (kind) b`; mend it"))?;
        push(&row, ends)?;
    }
    let remark = "the ends are taken from each edge's name";
    Ok(Some((table.finish(), FirstRow::Header, remark)))
}

/// Whether the rows are all first ends, all second ends, and perhaps all weights.
pub(super) fn is_transposed(rows: &Rows) -> Result<bool> {
    let sample = rows.peek(4)?;
    let ([sources, targets] | [sources, targets, _]) = &sample[..] else {
        return Ok(false);
    };
    let is_long =
        |row: &Row| row.width() == sources.width() && row.cells.iter().all(|cell| is_numeric(cell));
    let nodes: HashSet<_> = sources.filled().collect();
    let loops = sources
        .filled()
        .zip(targets.filled())
        .filter(|(a, b)| a == b)
        .count();
    Ok(sources.width() > sample.len() + 2
        && sample.iter().all(is_long)
        && 4 * loops < sources.width()
        && targets.filled().any(|name| nodes.contains(name)))
}

fn transposed(sample: &[Row]) -> Result<Option<Recut>> {
    let mut table = Tabbed::default();
    for edge in 0..sample[0].width() {
        table.push_row(0, sample.iter().map(|row| row.cell(edge)))?;
    }
    let remark = "each column is an edge";
    Ok(Some((table.finish(), FirstRow::Edge, remark)))
}

/// The columns of those who are named: by their titles, or else the first numbered series, as in `Freund1,Freund2`.
fn alters_of(header: &Row) -> Vec<usize> {
    let titled = |is_it: &dyn Fn(&str) -> bool| {
        Vec::from_iter((0..header.width().min(SAMPLE)).filter(|&at| is_it(header.cell(at))))
    };
    let is_numbered = |title: &str| title.contains('1') && title.starts_with(char::is_alphabetic);
    match (titled(&is_alter), titled(&is_numbered).first()) {
        (alters, Some(&first)) if alters.len() < 2 => {
            titled(&|title| are_of_a_series(header.cell(first), title))
        }
        (alters, _) => alters,
    }
}

/// The rows above a header such as `ego,alter1,alter2`, and its columns with the ego first.
pub(super) fn nomination_columns(sample: &[Row]) -> Option<(usize, Vec<usize>)> {
    let above = (sample.iter().take(3)).position(|row| alters_of(row).len() > 1)?;
    let (header, body) = sample[above..].split_first()?;
    let (alters, title) = (alters_of(header), |at: usize| header.cell(at));
    let named = |&at: &usize| body.iter().map(move |row| row.cell(at));
    let names: HashSet<_> = alters
        .iter()
        .flat_map(named)
        .filter(|name| !is_gap(name))
        .collect();
    let (is_titled, are_friends) = (
        is_alter(title(alters[0])),
        is_neighbour_word(title(alters[0])),
    );
    let is_respondent = |at: &usize| {
        let egos: HashSet<_> = named(at).collect();
        let known = Vec::from_iter(egos.intersection(&names));
        let names_itself = |row: &Row| alters.iter().any(|&alter| row.cell(alter) == row.cell(*at));
        let is_closed =
            2 * known.len() > egos.len().max(names.len()) && !body.iter().any(names_itself);
        // `id,friend1,friend2` may number the edges between two friends.
        let has_words = known.iter().any(|name| !is_numeric(name));
        egos.len() == body.len()
            && (has_words && is_titled || is_closed && (has_words || are_friends))
    };
    let ego = match named_columns(header) {
        Some([source, target]) => alters.contains(&target).then_some(source),
        None => ((0..alters[0]).find(|&at| is_titled && is_ego(title(at))))
            .or_else(|| (0..alters[0]).find(is_respondent))
            .or_else(|| (0..alters[0]).find(|_| alters.len() > 2 && are_friends)),
    }?;
    let is_edge = |at: &usize| names.contains(title(*at));
    let is_header = !alters.iter().any(is_edge) && !names.iter().any(|name| is_alter(name));
    is_header.then(|| (above, [&[ego], &alters[..]].concat()))
}

fn nominations(mut rows: Rows, above: usize, columns: &[usize]) -> Result<Option<Recut>> {
    let (mut table, mut row) = (Tabbed::default(), Row::default());
    rows.skip(above)?;
    rows.read(&mut row)?;
    // A numbered title, such as `weight2`, speaks of one alter only, and counts if each has one.
    let others = Vec::from_iter((0..row.width().min(SAMPLE)).filter(|at| !columns.contains(at)));
    let series = |at: usize| {
        let is_alike = |other: &usize| are_of_a_series(row.cell(at), row.cell(*other));
        match row.cell(at).contains(char::is_numeric) {
            true => Vec::from_iter(others.iter().copied().filter(is_alike)),
            false => vec![at; columns.len() - 1],
        }
    };
    let is_whole = |at: usize, all: &Vec<usize>| all.len() + 1 == columns.len() && all[0] == at;
    let further = Vec::from_iter(
        others
            .iter()
            .filter_map(|&at| Some(series(at)).filter(|all| is_whole(at, all))),
    );
    let title = |all: &Vec<usize>| row.cell(all[0]).trim_end_matches(['1', '_', ' ']);
    table.push_row(
        row.line,
        ["ego", "alter"]
            .into_iter()
            .chain(further.iter().map(title)),
    )?;
    let width = row.cells.len();
    while rows.read(&mut row)? {
        if row.width() > width {
            return Err(row.fault("has more cells than the header; give each a title"));
        }
        let (ego, alters) = (
            row.cell(columns[0]),
            columns[1..].iter().map(|&at| row.cell(at)),
        );
        let alters = Vec::from_iter(alters.enumerate().filter(|(_, name)| !is_gap(name)));
        if alters.is_empty() {
            table.push_row(row.line, [ego, ""])?;
        }
        for (rank, alter) in alters {
            let cells = further.iter().map(|all| row.cell(all[rank]));
            table.push_row(row.line, [ego, alter].into_iter().chain(cells))?;
        }
    }
    let remark = "each alter gives an edge";
    Ok(Some((table.finish(), FirstRow::Header, remark)))
}

/// The words of each row that make up its names: all, or all but a weight.
fn names_of(rows: &[Row], has_weights: bool) -> Option<Vec<String>> {
    let words = |row: &Row| {
        let (last, others) = row.cells.split_last()?;
        let words = if has_weights {
            Some(others).filter(|_| is_numeric(last))?
        } else {
            &row.cells
        };
        let is_bare = !words.iter().any(|word| word.contains(' ') || is_date(word));
        (is_bare && (2..=MOST_WORDS).contains(&words.len())).then(|| words.join(" "))
    };
    rows.iter().map(words).collect()
}

fn at_spaces(mut rows: Rows, sample: &[Row], options: &ReadOptions) -> Result<Option<Recut>> {
    let has_header = sample
        .first()
        .is_some_and(|first| named_columns(first) == Some([0, 1]));
    let is_skipped = has_header
        || options
            .first_row
            .is_some_and(|first| first != FirstRow::Edge);
    // networkx writes nothing between the names and the attributes.
    let is_sure = |row: &Row| row.attributes.is_some() && row.cells.len() > 2;
    let is_wordy = |row: &Row| {
        row.cells.len() > 2
            && (!is_numeric(row.cell(2)) || !is_numeric(row.cell(1)) && row.cells.len() > 3)
    };
    let is_from_networkx = sample.iter().any(|row| row.attributes.is_some());
    if !is_from_networkx && !sample.iter().any(is_wordy) {
        return Ok(None);
    }
    rows.skip(usize::from(is_skipped))?;
    let survey = Survey::of(&rows)?;
    let has_words = |row: &Row| !row.filled().skip(2).all(is_numeric) || !is_numeric(row.cell(0));
    let sure = (survey.rows.iter()).find(|row| is_sure(row) && has_words(row));
    let is_convincing = |&has_weights: &bool| {
        let names = names_of(&survey.rows, has_weights);
        names
            .as_deref()
            .and_then(spaced::cut)
            .is_some_and(|ends| spaced::are_convincing(&ends))
    };
    let is_headed_so = has_header && survey.widths().all(|width| width == sample[0].width());
    let has_weights = match sure {
        Some(_) => false,
        None if is_from_networkx || is_headed_so => return Ok(None),
        None => match [true, false].into_iter().find(is_convincing) {
            Some(has_weights) => has_weights,
            None => return Ok(None),
        },
    };

    memory::check(BYTES_PER_BYTE * rows.rest().len())?;
    let (mut all, mut row) = (Vec::new(), Row::default());
    while rows.read(&mut row)? {
        all.push(row.clone());
    }
    let names = names_of(&all, has_weights);
    let Some(ends) = names.as_deref().and_then(spaced::cut) else {
        let example = all.iter().find(|row| row.cells.len() != 2).unwrap_or(&row);
        return Err(example.fault(
            "holds names with spaces, and the file does not show where each ends; quote names, \
             or write it with tabs between them",
        ));
    };
    let mut table = Tabbed::default();
    for (row, ends) in all.iter().zip(ends) {
        let weight = row.cells.last().filter(|_| has_weights).map(|cell| &**cell);
        let attributes = row
            .attributes
            .map(|attributes| attributes.replace('"', "'"));
        table.push_row(
            row.line,
            ends.into_iter().chain(weight).chain(attributes.as_deref()),
        )?;
    }
    let remark = "names with spaces are told apart by how they recur";
    Ok(Some((table.finish(), FirstRow::Edge, remark)))
}
