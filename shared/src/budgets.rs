//! A larger budget never wins less: where its own set does, it borrows that of a smaller budget.
//!
//! Each budget is a job, whose stored result depends on its own parameters alone. So sets are lent as rows are made.

use std::collections::HashMap;
use std::sync::Arc;

use serde_json::Value;

use crate::question::BUDGET;
use crate::row::winnings;
use crate::{Job, Key, Outcome};

/// The column that names the smaller budget whose set a row shows.
pub(crate) const FROM_BUDGET: &str = "from_budget";

/// The results that speak of the search or of its budget, and not of the set.
const NOT_LENT: [&str; 5] = [
    "iterations",
    "lower_bound",
    "optimal",
    "upper_bound",
    "bound_confidence",
];

/// For each run that wins less than one which differs only by a smaller budget, the best of those.
#[derive(Debug, Default)]
pub struct Lenders(HashMap<Key, Arc<(Job, Outcome)>>);

impl Lenders {
    /// Compares `runs`, of which it passes over those without a budget.
    pub fn among(runs: impl Iterator<Item = (Job, Outcome)>) -> Self {
        let mut ranges: HashMap<Key, Vec<_>> = HashMap::new();
        for run in runs.filter(|(job, _)| job.has_budget()) {
            let range = run.0.with(BUDGET.name, Value::Null).key();
            ranges.entry(range).or_default().push(run);
        }
        let mut lenders = HashMap::new();
        for mut range in ranges.into_values() {
            range.sort_by(|(a, _), (b, _)| a.real(BUDGET.name).total_cmp(&b.real(BUDGET.name)));
            let mut best: Option<Arc<(Job, Outcome)>> = None;
            for (job, outcome) in range {
                match &best {
                    Some(best) if winnings(&outcome.summary) < winnings(&best.1.summary) => {
                        lenders.insert(job.key(), best.clone());
                    }
                    _ => best = Some(Arc::new((job, outcome))),
                }
            }
        }
        Self(lenders)
    }

    /// The run whose set `job` shows, if that is not its own.
    pub fn of(&self, job: &Job) -> Option<&(Job, Outcome)> {
        let key = job.has_budget().then(|| job.key())?;
        self.0.get(&key).map(Arc::as_ref)
    }

    /// A run as its rows show it.
    pub fn shown(&self, (job, mut outcome): (Job, Outcome)) -> (Job, Outcome) {
        if let Some((lender, lent)) = self.of(&job) {
            // The row is unfinished if either search is.
            for (column, value) in lent.summary.cells() {
                if !NOT_LENT.contains(&column) {
                    outcome.summary.set(column, value.clone());
                }
            }
            outcome.summary.set(FROM_BUDGET, lender.real(BUDGET.name));
        }
        (job, outcome)
    }
}

impl Job {
    /// Whether it is to win as much as a budget buys.
    pub fn has_budget(&self) -> bool {
        !self.option(BUDGET.name).is_null()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Kind, Row};

    #[test]
    fn a_budget_borrows_the_best_smaller_set_of_its_own_seed_and_keeps_its_bound() {
        for column in ["won", "won_mean"] {
            let run = |(seed, budget, won): (u64, u64, u64)| {
                let given = Row::new().with("d", 3).with("p", 1).with("seed", seed);
                let job = Job::new(
                    Kind::named("search").unwrap(),
                    &given.with("budget", budget),
                    None,
                );
                let summary = Row::new().with("cost", budget).with(column, won);
                let summary = summary.with("upper_bound", 10 * budget);
                (job.unwrap(), Outcome::new(summary))
            };
            let runs = [
                (1, 4, 8),
                (1, 1, 5),
                (1, 2, 9),
                (1, 3, 7),
                (1, 5, 9),
                (2, 3, 6),
            ]
            .map(run);
            let lenders = Lenders::among(runs.iter().cloned());
            let shown = runs.map(|run| {
                let summary = lenders.shown(run).1.summary;
                ["cost", column, "upper_bound", FROM_BUDGET]
                    .map(|column| summary.real(column).unwrap_or_default() as u64)
            });
            let expected = [
                [2, 9, 40, 2],
                [1, 5, 10, 0],
                [2, 9, 20, 0],
                [2, 9, 30, 2],
                [5, 9, 50, 0],
                [3, 6, 30, 0],
            ];
            assert_eq!(shown, expected);
        }
    }
}
