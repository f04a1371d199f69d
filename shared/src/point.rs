//! One point of a grid.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value;
use takeover_cavity::Rule;
use takeover_graph::DegreeLaw;

use crate::{GraphInfo, Row, Traits};

/// The value of `p` where there is no deadline.
pub(crate) const NO_DEADLINE: &str = "inf";

/// The names that kinds give to an uploaded set.
pub(crate) const UPLOADS: [&str; 2] = ["start_from", "set"];

/// A value for each parameter of a kind, and the user's graph if there is one.
///
/// The accessors panic on a name that the kind does not declare, which is a mistake in the kind's own code.
#[derive(Debug, Clone)]
pub struct Point {
    /// In the kind's order; null where the point goes without.
    values: Vec<(&'static str, Value)>,
    graph: Option<Arc<GraphInfo>>,
    /// What is known of the set to start from. A replay needs nothing of it, so it may be missing.
    pub(crate) start: Option<Arc<GraphInfo>>,
}

impl Point {
    /// A point whose parameters are all null.
    pub(crate) fn blank(
        names: impl Iterator<Item = &'static str>,
        graph: Option<Arc<GraphInfo>>,
    ) -> Self {
        let values = names.map(|name| (name, Value::Null)).collect();
        Self {
            values,
            graph,
            start: None,
        }
    }

    /// Sets a parameter, if there is one of this name.
    pub(crate) fn set(&mut self, name: &str, value: Value) {
        if let Some(found) = self.values.iter_mut().find(|(own, _)| *own == name) {
            found.1 = value;
        }
    }

    /// The canonical parameters: a JSON object with sorted keys and all defaults filled in.
    pub fn to_json(&self) -> String {
        let hash = self
            .graph
            .as_ref()
            .map(|graph| Value::from(graph.file.hash.as_str()));
        let mut sorted: BTreeMap<_, _> = self
            .parameters()
            .filter(|(_, value)| !value.is_null())
            .collect();
        sorted.extend(hash.iter().map(|hash| ("graph", hash)));
        serde_json::to_string(&sorted).expect("the keys are strings")
    }

    /// The user's graph, if the point is about one.
    pub fn graph(&self) -> Option<&GraphInfo> {
        self.graph.as_deref()
    }

    /// The parameters as columns. A user's graph and set show as their names, each with its hash.
    ///
    /// Without a deadline `p` is empty. An option of the question that is not set has no column.
    pub fn row(&self) -> Row {
        let mut row = self.graph().map_or_else(Row::new, |graph| {
            Row::new()
                .with("graph", graph.file.name.as_str())
                .and(graph.variant())
        });
        for (name, value) in self.parameters() {
            match name {
                "p" if value == NO_DEADLINE => row.set(name, Value::Null),
                _ if value.is_null() && !matches!(name, "d" | "n" | "lambda") => {}
                "time_limit" => row = row.with(name, value.clone()).with("timed", true),
                _ if UPLOADS.contains(&name) => {
                    row.set(
                        name,
                        self.start.as_ref().map(|start| start.file.name.as_str()),
                    );
                    row.set("start_hash", value.clone());
                }
                _ => row.set(name, value.clone()),
            }
        }
        if let Some(graph) = self.graph() {
            row.set("graph_hash", graph.file.hash.as_str());
        }
        row
    }

    /// What the user's graph has beside its edges. A random graph has nothing.
    pub(crate) fn traits(&self) -> Traits {
        self.graph().map(|graph| graph.traits).unwrap_or_default()
    }

    /// The value of a parameter that the kind may lack: null if it does.
    pub(crate) fn option(&self, name: &str) -> &Value {
        let found = self.parameters().find(|(own, _)| *own == name);
        found.map_or(&Value::Null, |(_, value)| value)
    }

    /// The value of a parameter: null where the point goes without it.
    pub fn value(&self, name: &str) -> &Value {
        let found = self.parameters().find(|(own, _)| *own == name);
        found
            .unwrap_or_else(|| panic!("the kind declares no parameter {name}"))
            .1
    }

    /// A whole-number parameter.
    pub fn count(&self, name: &str) -> usize {
        self.typed(name, Value::as_u64) as usize
    }

    /// A real parameter.
    pub fn real(&self, name: &str) -> f64 {
        self.typed(name, Value::as_f64)
    }

    /// A true-or-false parameter.
    pub fn flag(&self, name: &str) -> bool {
        self.typed(name, Value::as_bool)
    }

    /// A parameter that is a word.
    pub fn text(&self, name: &str) -> &str {
        self.typed(name, Value::as_str)
    }

    /// The `seed` parameter.
    pub fn seed(&self) -> u64 {
        self.typed("seed", Value::as_u64)
    }

    /// The `rule` parameter.
    pub fn rule(&self) -> Rule {
        self.typed("rule", |value| value.as_str()?.parse().ok())
    }

    /// The law of degrees, if the point has one in the place of `d`.
    pub fn law(&self) -> Option<DegreeLaw> {
        self.option("degrees").as_str()?.parse().ok()
    }

    /// Whether the point is about random regular graphs.
    pub(crate) fn is_regular(&self) -> bool {
        !self.option("d").is_null()
    }

    /// `(degree, nodes with it)` for the user's graph, or else for the random graph of `n` nodes.
    pub fn degree_counts(&self) -> Vec<(usize, usize)> {
        match (self.graph(), self.law()) {
            (Some(graph), _) => graph.degree_counts.clone(),
            // A point is only made of a law and an `n` that fit.
            (None, Some(law)) => law.degree_counts(self.count("n")).unwrap_or_default(),
            (None, None) => vec![(self.count("d"), self.count("n"))],
        }
    }

    /// The nodes of the point's graph.
    pub fn nodes(&self) -> usize {
        self.degree_counts().iter().map(|(_, nodes)| nodes).sum()
    }

    /// The flags of a set: one for each node, and then one for each incentive.
    pub fn choices(&self) -> usize {
        self.nodes() + self.traits().incentives
    }

    /// The edges of the point's graph.
    pub fn edges(&self) -> usize {
        self.degree_counts()
            .iter()
            .map(|(degree, nodes)| degree * nodes)
            .sum::<usize>()
            / 2
    }

    /// The mean degree of the point's graph.
    pub fn mean_degree(&self) -> f64 {
        2.0 * self.edges() as f64 / self.nodes().max(1) as f64
    }

    /// Orders points of one kind by graph, then by each parameter in turn.
    pub fn cmp_parameters(&self, other: &Self) -> Ordering {
        let [name, other_name] = [self, other].map(|point| {
            point
                .graph()
                .map(|graph| (&graph.file.name, &graph.file.hash))
        });
        let compare = |((_, one), (_, other)): (&(&str, Value), &(&str, Value))| {
            let [one, other] =
                [one, other].map(|value| (value.as_str(), value.as_f64(), value.as_bool()));
            one.partial_cmp(&other).unwrap_or(Ordering::Equal)
        };
        self.values
            .iter()
            .zip(&other.values)
            .map(compare)
            .fold(name.cmp(&other_name), Ordering::then)
    }

    pub(crate) fn parameters(&self) -> impl Iterator<Item = (&'static str, &Value)> {
        self.values.iter().map(|(name, value)| (*name, value))
    }

    fn typed<'a, T>(&'a self, name: &str, read: impl Fn(&'a Value) -> Option<T>) -> T {
        let value = self.value(name);
        read(value).unwrap_or_else(|| panic!("{name} is {value}, not of the type asked for"))
    }
}
