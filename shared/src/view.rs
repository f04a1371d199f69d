//! Which rows of a study are wanted.

use crate::invalid::find;
use crate::{EXPLANATIONS, Invalid, Kind};

/// One way to show finished jobs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum View {
    /// One row for each point of the grid.
    Summary,
    /// One row for each job.
    Jobs,
    /// The best set for each graph, rule and `p`.
    Sets,
    /// The set of every run.
    AllSets,
    /// One of a kind's extra row sets.
    Named(String),
}

impl View {
    /// The view that `--rows NAME` selects.
    pub fn named(name: &str) -> Self {
        match name {
            "" | "summary" => Self::Summary,
            "jobs" => Self::Jobs,
            "sets" => Self::Sets,
            "all_sets" => Self::AllSets,
            own => Self::Named(own.to_owned()),
        }
    }

    /// Whether its rows hold packed sets.
    pub fn has_sets(&self) -> bool {
        matches!(self, Self::Sets | Self::AllSets)
    }

    /// Refuses a row set that none of `kinds` has.
    pub fn check(&self, kinds: &[&Kind]) -> Result<(), Invalid> {
        let Self::Named(name) = self else {
            return Ok(());
        };
        let mut names = vec!["summary", "jobs"];
        let explanations = EXPLANATIONS
            .iter()
            .filter(|_| kinds.iter().any(|kind| kind.finds_sets()));
        for own in kinds
            .iter()
            .flat_map(|kind| kind.row_sets)
            .chain(explanations)
        {
            if !names.contains(own) {
                names.push(own);
            }
        }
        find("row set", name, &names, |name| name).map(drop)
    }
}
