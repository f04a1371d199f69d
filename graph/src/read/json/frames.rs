//! pandas' frames, in each `orient` of `to_json`, as tab-separated text with a header.

use std::borrow::Cow;
use std::collections::HashSet;

use serde_json::value::RawValue;

use super::elements;
use super::value::{Object, list, name, no_graph};
use crate::cells::Tabbed;
use crate::error::Result;
use crate::names::number;
use crate::read::options::ReadOptions;

fn table<'a>(
    header: Vec<Cow<str>>,
    rows: impl Iterator<Item = Result<Vec<&'a RawValue>>>,
) -> Result<String> {
    let mut tabbed = Tabbed::default();
    tabbed.push_row(0, header)?;
    for row in rows {
        let cell = |value: &'a RawValue| match value.get() {
            text if text == "null" || text.starts_with('{') => Ok("".into()),
            _ => name(value),
        };
        tabbed.push_row(0, row?.into_iter().map(cell).collect::<Result<Vec<_>>>()?)?;
    }
    Ok(tabbed.finish())
}

/// `{"columns": […], "index": […], "data": [[…], …]}`. An index that only counts is left out.
pub(super) fn split(
    columns: Vec<&RawValue>,
    index: Option<Vec<&RawValue>>,
    rows: Vec<&RawValue>,
) -> Result<String> {
    let mut header = columns.into_iter().map(name).collect::<Result<Vec<_>>>()?;
    let index = index.filter(|index| index.len() == rows.len());
    let labels = index.iter().flatten().map(|label| name(label));
    let labels = labels.collect::<Result<Vec<_>>>()?;
    let is_square = labels.len() == header.len()
        && labels.iter().collect::<HashSet<_>>() == header.iter().collect();
    let names_rows = match is_square {
        true => labels != header,
        false => labels.iter().any(|label| number(label).is_none()),
    };
    let index = index.filter(|_| names_rows);
    if index.is_some() {
        header.insert(0, "".into());
    }
    let row = |(place, row)| {
        let label = index.as_ref().map(|index| index[place]);
        let cells = list(row).ok_or_else(no_graph)?;
        Ok(label.into_iter().chain(cells).collect())
    };
    table(header, rows.into_iter().enumerate().map(row))
}

/// Whether `document` is such as `{"0": {"source": "a", "target": "b"}, …}`.
pub(super) fn has_indexed_records(document: &Object) -> bool {
    let is_number = |(key, _): (&str, &RawValue)| number(key).is_some();
    let is_record = |first: Object| first.entries().count() > 1 && !first.entries().any(is_number);
    let is_numbered = document.entries().all(is_number);
    // A frame that was filtered has lost its row 0, and one may have names for its rows.
    let is_edge = |(_, record)| {
        Object::of(record).is_some_and(|record| {
            let is_plain = |end: &RawValue| !end.get().starts_with('{');
            let is_row = |(key, _)| !is_numbered && document.get(key).is_some();
            elements::ends(&record).is_some_and(|ends| ends.into_iter().all(is_plain))
                && !record.entries().take(2).any(is_row)
        })
    };
    let mut firsts = document.entries().take(100).peekable();
    (is_numbered && document.object("0").is_some_and(is_record))
        || (firsts.peek().is_some() && firsts.all(is_edge))
}

/// `[{"source": "a", "target": "b"}, …]`. The columns are the keys of the first, and those of the
/// others that tell of weights or directions.
pub(super) fn records(items: &[&RawValue], options: &ReadOptions) -> Result<String> {
    let record = |item| Object::of(item).ok_or_else(no_graph);
    let first = record(items.first().ok_or_else(no_graph)?)?;
    let mut keys: Vec<String> = first.entries().map(|(key, _)| key.into()).collect();
    if options.directed || options.weights.is_some() {
        for item in items {
            for (key, _) in record(item)?.entries() {
                let matters = options.weight_rank(key).is_some() || key == "directed";
                if matters && !keys.iter().any(|known| known.eq_ignore_ascii_case(key)) {
                    keys.push(key.into());
                }
            }
        }
    }
    let row = |item| {
        let record = record(item)?;
        let cell = |key: &String| record.get(key).unwrap_or(RawValue::NULL);
        Ok(keys.iter().map(cell).collect())
    };
    table(
        keys.iter().map(Into::into).collect(),
        items.iter().copied().map(row),
    )
}

/// `{"source": […], "target": […]}`. pandas numbers the items of each column.
pub(super) fn columns(document: &Object) -> Result<String> {
    let items = |(_, value)| {
        list(value).or_else(|| Some(Object::of(value)?.entries().map(|(_, item)| item).collect()))
    };
    let columns: Vec<Vec<_>> = document
        .entries()
        .map(items)
        .collect::<Option<_>>()
        .ok_or_else(no_graph)?;
    let height = columns.first().map_or(0, Vec::len);
    if columns.len() < 2 || columns.iter().any(|column| column.len() != height) {
        return Err(no_graph());
    }
    let rows = (0..height).map(|row| Ok(columns.iter().map(|column| column[row]).collect()));
    table(
        document.entries().map(|(key, _)| key.into()).collect(),
        rows,
    )
}
