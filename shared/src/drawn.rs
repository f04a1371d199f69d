//! The random graph of a job.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use serde_json::Value;
use takeover_cavity::Error;
use takeover_graph::{Graph, random_graph, random_regular};

use crate::Point;

/// The edges of a graph that is worth keeping. A smaller one is drawn in no time, and a larger one would hold memory
/// that no job accounts for.
const KEPT_EDGES: RangeInclusive<usize> = 50_000..=10_000_000;

/// The latest such graph. Every checkpoint of a search is replayed on it and then the result, and under `run` by the
/// process that has drawn it for the job. Drawing a million edges again would take a second each time.
static LATEST: Mutex<Option<(Recipe, Arc<Graph>)>> = Mutex::new(None);

/// The parameters that decide a random graph.
pub(crate) type Recipe = [Value; 4];

impl Point {
    pub(crate) fn recipe(&self) -> Recipe {
        ["d", "degrees", "n", "seed"].map(|name| self.option(name).clone())
    }

    /// The graph of a point that has none from the user.
    pub(crate) fn drawn_graph(&self) -> Result<Arc<Graph>, Error> {
        let (recipe, latest) = (self.recipe(), || LATEST.lock().expect("never poisoned"));
        if let Some((_, graph)) = latest().as_ref().filter(|(kept, _)| *kept == recipe) {
            return Ok(graph.clone());
        }
        let graph = match self.law() {
            Some(law) => random_graph(&law, self.count("n"), self.seed()),
            None => random_regular(self.count("d"), self.count("n"), self.seed()),
        };
        let graph = Arc::new(graph.map_err(|error| Error::Refused(error.to_string()))?);
        if KEPT_EDGES.contains(&graph.edge_count()) {
            *latest() = Some((recipe, graph.clone()));
        }
        Ok(graph)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Job, Kind, Row};

    #[test]
    fn a_kept_graph_serves_only_its_own_seed() {
        for seed in [1, 1, 2] {
            let given = Row::new()
                .with("d", 4)
                .with("n", 25_000)
                .with("p", 1)
                .with("seed", seed);
            let job = Job::new(Kind::named("search").unwrap(), &given, None).unwrap();
            assert!(*job.drawn_graph().unwrap() == random_regular(4, 25_000, seed).unwrap());
        }
    }
}
