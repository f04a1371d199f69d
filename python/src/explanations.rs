//! The rows that explain a set.

use std::collections::BTreeMap;

use pyo3::prelude::*;
use serde_json::Value;
use takeover::Failure;
use takeover_shared::{EXPLANATION_SECONDS, Set, Subject};

use crate::graphs::Graph;
use crate::questions::job_of_search;
use crate::waiting::attend;

/// The row set `name` as JSON, and what it leaves out. The set is at `places`, and rows speak of places too.
#[pyfunction]
pub fn explain(
    py: Python,
    graph: Graph,
    parameters: BTreeMap<String, String>,
    places: Vec<usize>,
    name: String,
    method: String,
) -> PyResult<(String, Option<String>)> {
    attend(py, None, move |watch| {
        let job = job_of_search(&graph, parameters)?;
        if !job.value("states").is_null() {
            return Err(Failure::Usage(
                "a set with more than two states cannot be explained".into(),
            ));
        }
        let (set, place_of) = (graph.marks(&places), graph.place_of_each_node());
        let subject = Subject {
            instance: &graph.instance,
            question: job.question(),
            set: &set,
            method: &method,
            seed: job.seed(),
            worlds: None,
        };
        let mut explained = subject.explain(&name, EXPLANATION_SECONDS, &watch.switch)?;
        let place = |node: &Value| Value::from(node.as_u64().map(|node| place_of[node as usize]));
        for row in &mut explained.rows {
            if row.has("node") {
                row.set("node", place(row.get("node")));
            }
            if let Some(nodes) = row.get("substitutes").as_array() {
                row.set("substitutes", Value::from_iter(nodes.iter().map(place)));
            }
            if let Some(own) = row
                .text("set")
                .and_then(|own| Set(own.into()).unpack(set.len()))
            {
                row.set("set", graph.places(&own[..place_of.len()]));
            }
        }
        let rows = serde_json::to_string(&explained.rows).expect("the keys are strings");
        Ok((rows, explained.left_out))
    })
}
