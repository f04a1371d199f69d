//! Each node's name with its neighbours: `{"a": ["b", "c"], …}` or `{"a": {"b": {"weight": 2}}, …}`.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::value::{Object, list, name};
use crate::cells::value::{amount, is_gap};
use crate::error::{GraphError, Result, excerpt};
use crate::memory;
use crate::names::NameTable;
use crate::read::declared::Attributed;
use crate::read::draft::{Direction, Draft};
use crate::read::options::ReadOptions;

/// A node, its neighbour, and what the file says of their edge.
type Entry<'a> = ((u32, u32), Option<&'a RawValue>);

/// The graph in `document`, if some of its keys come again within.
pub(super) fn read(document: &Object, options: &ReadOptions) -> Result<Option<Draft>> {
    let mut table = NameTable::default();
    for (key, _) in document.entries() {
        table.node(key)?;
    }
    let keys = table.names().len();
    let Some(entries) = entries(document, &mut table)? else {
        return Ok(None);
    };
    let rows = || entries.chunk_by(|one, other| one.0.0 == other.0.0);
    let is_even =
        rows().count() == keys && rows().map(<[_]>::len).min() == rows().map(<[_]>::len).max();
    let is_cell = |&(_, value): &Entry| value.is_some_and(|value| !value.get().starts_with('{'));
    let has_same_keys = || {
        let first = &entries[..entries.len() / keys];
        rows().all(|row| row.iter().zip(first).all(|(a, b)| a.0.1 == b.0.1))
    };
    let is_grid = keys > 1 && is_even && entries.iter().all(is_cell) && has_same_keys();
    // The columns `0` and `1` of a list of edges also recur as nodes, but few nodes are keys then.
    let is_frame = (keys <= 3 && table.names().len() > keys && is_even)
        || (is_grid && entries.iter().any(|entry| cell(entry).is_none()));
    if is_frame || !entries.iter().any(|entry| (entry.0.1 as usize) < keys) {
        return Ok(None);
    }

    let is_reversed = is_grid && options.directed && is_by_column(&entries, options)?;
    let (mut draft, mut edges) = (Draft::new(options), Attributed::new(options));
    for &((a, b), value) in &entries {
        let (a, b) = if is_reversed { (b, a) } else { (a, b) };
        match value.map(|value| (value, Object::of(value))) {
            Some((_, Some(edge))) => edge.offer(&mut edges, &[])?,
            // pandas writes a whole matrix in this shape, with null for no edge.
            Some((value, None)) if value.get() == "null" => edges.offer_untitled("0"),
            Some((value, None)) => match name(value)? {
                word if is_grid && is_gap(&word) => edges.offer_untitled("0"),
                word => edges.offer_untitled(&word),
            },
            None => {}
        }
        let quoted = |node: u32| excerpt(table.names().get(node as usize));
        edges.end_edge(&mut draft, (a, b), Direction::Unstated, |fault| {
            fault.within(&format!("from {} to {}", quoted(a), quoted(b)))
        })?;
    }
    edges.finish(&mut draft)?;
    draft.names = table.into_names();
    draft.lists_both_ways = true;
    Ok(Some(draft))
}

/// All that stands under the keys, or `None` if some of it is no list of neighbours.
fn entries<'a>(document: &Object<'a>, table: &mut NameTable) -> Result<Option<Vec<Entry<'a>>>> {
    let mut entries = Vec::new();
    let is_flat = |items: &Vec<&RawValue>| !items.iter().any(|v| v.get().starts_with(['{', '[']));
    for (key, value) in document.entries() {
        let node = table.node(key)?;
        if let Some(others) = Object::of(value) {
            for (other, value) in others.entries() {
                memory::push(&mut entries, ((node, table.node(other)?), Some(value)))?;
            }
        } else if let Some(others) = list(value).filter(is_flat) {
            for other in others {
                memory::push(&mut entries, ((node, table.node(&name(other)?)?), None))?;
            }
        } else {
            return Ok(None);
        }
    }
    Ok(Some(entries))
}

/// The entry of a matrix, or `None` if it is no number.
fn cell(&(_, value): &Entry) -> Option<f64> {
    let word = name(value?).ok()?;
    amount(&word).or(is_gap(&word).then_some(0.0))
}

/// Whether the outer keys of a matrix are its columns. pandas writes them so by default, and the
/// rows with `orient="index"`. Nothing in the file tells which, so the user must where it matters.
fn is_by_column(entries: &[Entry], options: &ReadOptions) -> Result<bool> {
    match options.columns.as_ref().map(|[a, b]| [&**a, &**b]) {
        Some(["1", "2"]) => return Ok(false),
        Some(["2", "1"]) => return Ok(true),
        _ => {}
    }
    let arc = |entry: &Entry| {
        let weight = cell(entry).filter(|&weight| weight != 0.0)?;
        Some((entry.0, options.weights.as_ref().map(|_| weight)))
    };
    memory::check(64 * entries.iter().filter_map(arc).count())?;
    let arcs: HashMap<_, _> = entries.iter().filter_map(arc).collect();
    if arcs
        .iter()
        .all(|(&(a, b), weight)| arcs.get(&(b, a)) == Some(weight))
    {
        return Ok(false);
    }
    Err(GraphError::new(
        "this matrix does not say whether its outer keys are the rows or the columns",
    )
    .advise(
        "columns",
        "2,1",
        "if they are the columns, as pandas writes by default",
    )
    .advise(
        "columns",
        "1,2",
        "if the edges lead from them, as with orient=\"index\"",
    ))
}
