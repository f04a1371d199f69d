//! The rows that a report is made from.

use std::collections::HashMap;
use std::sync::Arc;

use indexmap::IndexSet;
use takeover_shared::{GraphFile, GraphInfo, Instance, KINDS, Kind, Row, TABLES};

/// The kinds that find sets, with what a figure calls them.
pub(crate) const SOLVERS: [(&str, &str); 3] = [
    ("anneal", "annealing"),
    ("hpr", "HPR"),
    ("search", "search"),
];

/// The most jobs of one kind whose traces and histograms are fetched. They come all at once or not at all.
pub(crate) const MAX_DETAILED_JOBS: usize = 5000;

/// The most figures in a section, and so the most graphs that are fetched.
pub(crate) const MAX_FIGURES: usize = 24;

/// Rows over a whole database.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Query {
    /// Those of `takeover table NAME`.
    Table(&'static str),
    /// Those of a kind, as `--rows` names them.
    Kind(&'static str, &'static str),
}

/// The answers to queries, and the users' graphs that they speak of.
#[derive(Default)]
pub struct Results {
    rows: HashMap<Query, Vec<Row>>,
    graphs: HashMap<String, Instance>,
}

impl Results {
    /// A query that is still to be answered. Later ones depend on the answers to earlier ones.
    pub fn next_query(&self) -> Option<Query> {
        let jobs = KINDS.iter().map(|kind| (kind.name, by_job(kind)));
        let summaries = KINDS
            .iter()
            .filter(|kind| kind.pools_seeds())
            .map(|kind| (kind.name, "summary"));
        let on_files = SOLVERS
            .into_iter()
            .filter(|(kind, _)| self.jobs(kind).iter().any(|row| row.has("graph")));
        let details = [
            ("population", "histogram"),
            ("hpr", "trace"),
            ("hpr", "times"),
        ]
        .into_iter();
        let details =
            details.filter(|(kind, _)| (1..=MAX_DETAILED_JOBS).contains(&self.jobs(kind).len()));
        let of_kinds = jobs
            .chain(summaries)
            .chain(details)
            .chain(on_files.map(|(kind, _)| (kind, "sets")));
        let tables = TABLES.iter().map(|table| Query::Table(table.name));
        tables
            .chain(of_kinds.map(|(kind, rows)| Query::Kind(kind, rows)))
            .find(|query| !self.rows.contains_key(query))
    }

    /// Records the answer to a query.
    pub fn insert(&mut self, query: Query, rows: Vec<Row>) {
        self.rows.insert(query, rows);
    }

    /// The users' graphs that the figures need, once all queries are answered.
    pub fn graph_hashes(&self) -> Vec<String> {
        let questions = crate::figures::questions(self).into_iter();
        let hashes: IndexSet<_> = questions.filter_map(|(setting, _)| setting.hash).collect();
        hashes
            .into_iter()
            .take(MAX_FIGURES)
            .map(Into::into)
            .collect()
    }

    /// Records the graph that has `hash`.
    pub fn insert_graph(&mut self, hash: String, instance: Instance) {
        self.graphs.insert(hash, instance);
    }

    pub(crate) fn rows(&self, query: Query) -> &[Row] {
        self.rows.get(&query).map_or(&[], Vec::as_slice)
    }

    /// One row for each job of `kind`.
    pub(crate) fn jobs(&self, kind: &'static str) -> &[Row] {
        Kind::named(kind).map_or(&[], |kind| self.rows(Query::Kind(kind.name, by_job(kind))))
    }

    /// Each solver's best set for each user's graph and question.
    pub(crate) fn sets(&self) -> impl Iterator<Item = (&'static str, &Row)> {
        SOLVERS.into_iter().flat_map(|(kind, _)| {
            self.rows(Query::Kind(kind, "sets"))
                .iter()
                .map(move |row| (kind, row))
        })
    }

    pub(crate) fn graph(&self, hash: &str) -> Option<&Instance> {
        self.graphs.get(hash)
    }

    /// What is known of the graph that has `hash`.
    pub(crate) fn graph_info(&self, hash: &str, name: &str) -> Option<Arc<GraphInfo>> {
        let file = GraphFile::new(hash, name);
        Some(Arc::new(self.graph(hash)?.info(file)))
    }
}

/// The view with one row for each job of `kind`.
fn by_job(kind: &Kind) -> &'static str {
    if kind.pools_seeds() {
        "jobs"
    } else {
        "summary"
    }
}
