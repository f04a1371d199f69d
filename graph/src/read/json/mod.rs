//! JSON, in the shapes that libraries give a graph.
//!
//! | shape | written by |
//! |---|---|
//! | `nodes` with `links` or `edges`, perhaps within `graph` | networkx, D3, graphology, vis.js, JGF |
//! | `elements` | Cytoscape |
//! | `nodes` with `adjacency`, or each node's name with its neighbours | networkx |
//! | A list of records, one record a line, or a list for each column | pandas |

mod elements;
mod frames;
mod neighbours;
mod value;

use serde_json::value::RawValue;

use self::frames::records;
use self::value::{Object, list, no_graph};
use super::draft::{Direction, Draft};
use super::options::ReadOptions;
use crate::error::Result;

pub(super) enum Json {
    Graph(Draft),
    /// A table with a header, as tab-separated text.
    Records(String),
    /// A list of lists, which is a table like any other in brackets.
    Rows,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Json> {
    let text = value::standardise(text)?;
    let documents = value::documents(&text)?;
    let [document] = documents[..] else {
        return from_list(&documents, options);
    };
    match list(document) {
        Some(items) => from_list(&items, options),
        None => from_object(&Object::of(document).ok_or_else(no_graph)?, options),
    }
}

fn from_list(items: &[&RawValue], options: &ReadOptions) -> Result<Json> {
    let first = items.first().ok_or_else(no_graph)?;
    match Object::of(first) {
        None if first.get().starts_with('[') => Ok(Json::Rows),
        None => Err(no_graph()),
        Some(first) if first.object("data").is_some() => {
            elements::read_mixed(items, Direction::Unstated, options).map(Json::Graph)
        }
        Some(_) => records(items, options).map(Json::Records),
    }
}

fn from_object(document: &Object, options: &ReadOptions) -> Result<Json> {
    if let Some(draft) = elements::read(document, Direction::Unstated, options)? {
        return Ok(Json::Graph(draft));
    }
    match (document.list("columns"), document.list("data")) {
        (Some(columns), Some(rows)) => {
            frames::split(columns, document.list("index"), rows).map(Json::Records)
        }
        (None, Some(items)) if items.iter().all(|item| item.get().starts_with(['{', '['])) => {
            records(&items, options).map(Json::Records)
        }
        _ if frames::has_indexed_records(document) => {
            let items: Vec<_> = document.entries().map(|(_, record)| record).collect();
            records(&items, options).map(Json::Records)
        }
        _ => match neighbours::read(document, options)? {
            Some(draft) => Ok(Json::Graph(draft)),
            None => frames::columns(document).map(Json::Records),
        },
    }
}
