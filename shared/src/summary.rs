//! From finished jobs to rows: one for each job, or one for the seeds of a point.

use indexmap::IndexMap;
use serde_json::Value;

use crate::budgets::FROM_BUDGET;
use crate::kind::Method;
use crate::row::{amount, winnings};
use crate::solver::completed;
use crate::{Job, Kind, OPTIONS, Outcome, Row, UNFINISHED};

impl Kind {
    /// The summary of finished points of this kind.
    pub fn summarise<'a>(
        &'a self,
        points: impl Iterator<Item = (Job, Outcome)> + 'a,
    ) -> Box<dyn Iterator<Item = Row> + 'a> {
        if self.finds_sets() {
            Box::new(over_seeds(self, points))
        } else if let Method::Trial { pool, .. } = self.method {
            let add = |runs: &mut Vec<Row>, _: &Job, results| runs.push(results);
            Box::new(by_point(self, points, add, move |runs, _| pool(&runs)))
        } else {
            Box::new(points.map(|(job, outcome)| {
                combine(self.columns, job.row(), outcome.summary).and(job.version_cell())
            }))
        }
    }
}

impl Job {
    /// The job's row under `--jobs`.
    pub fn finished_row(&self, outcome: Outcome) -> Row {
        let results = match self.kind().finds_sets() {
            true => completed(self, outcome.summary),
            false => outcome.summary,
        };
        let results = results.with("seconds", outcome.seconds);
        combine(self.kind().job_columns(), self.placed_row(), results).and(self.version_cell())
    }

    /// One row of the job's extra row sets, with the job's parameters before it.
    pub fn detail_row(&self, row: Row) -> Row {
        combine(&[], self.placed_row(), row).and(self.version_cell())
    }

    fn placed_row(&self) -> Row {
        if self.kind().pools_seeds() {
            self.row()
                .with("n", self.nodes())
                .with("edges", self.edges())
        } else {
            self.row()
        }
    }

    fn version_cell(&self) -> Row {
        self.stored_version()
            .map_or_else(Row::new, |version| Row::new().with("version", version))
    }
}

/// Lays out `columns`, then the other parameters, then the other results. Where a result has a parameter's name,
/// as the iterations that a solver really ran do, the parameter becomes `NAME_asked`.
fn combine(columns: &[&str], parameters: Row, results: Row) -> Row {
    let mut row = Row::new();
    for first in ["graph", "degrees"]
        .into_iter()
        .filter(|name| parameters.has(name))
    {
        row.set(first, Value::Null);
    }
    columns
        .iter()
        .for_each(|column| row.set(column, Value::Null));
    for (name, value) in parameters.cells() {
        if results.has(name) && name != "edges" {
            row.set(&format!("{name}_asked"), value.clone());
        } else {
            row.set(name, value.clone());
        }
    }
    row.and(results)
}

/// The count, mean and spread of some numbers, by Welford's recurrence.
#[derive(Default)]
pub(crate) struct Moments {
    pub count: usize,
    mean: f64,
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, value: Option<f64>) {
        let Some(value) = value else { return };
        self.count += 1;
        let deviation = value - self.mean;
        self.mean += deviation / self.count as f64;
        self.squares += deviation * (value - self.mean);
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    pub fn deviation(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares / (self.count - 1) as f64).sqrt())
    }
}

/// The scores of several runs. Each seed has its own worlds, so their errors are independent.
#[derive(Default)]
struct Scores {
    won: Moments,
    squared_errors: f64,
    variance: Moments,
    chance: Moments,
    worlds: usize,
    /// The highest bound, with its confidence if it is sampled. The lowest of several would hold with less, or on
    /// only one of several graphs.
    bound: Option<(f64, Option<f64>)>,
}

impl Scores {
    fn add(&mut self, results: &Row) {
        self.won.add(results.real("won_mean"));
        self.squared_errors += results.real("won_err").unwrap_or_default().powi(2);
        self.variance.add(results.real("won_sd").map(|sd| sd * sd));
        self.chance.add(results.real("chance"));
        self.worlds += results.count("worlds").unwrap_or_default();
        let bound = results
            .real("upper_bound")
            .map(|bound| (bound, results.real("bound_confidence")));
        if bound > self.bound {
            self.bound = bound;
        }
    }

    /// Only a budget's bound, unless the runs were scored on worlds.
    fn results(&self, best: &Row) -> Row {
        let Some(mean) = self.won.mean() else {
            let bound = self
                .bound
                .map(|bound| Row::new().with("upper_bound", amount(bound.0)));
            return bound.unwrap_or_default();
        };
        Row::new()
            .with("won_mean", mean)
            .with("won_mean_best", best.real("won_mean"))
            .with(
                "won_err",
                self.squared_errors.sqrt() / self.won.count as f64,
            )
            .with("won_sd", self.variance.mean().map(f64::sqrt))
            .with("chance", self.chance.mean())
            .with("worlds", self.worlds)
            .with("upper_bound", self.bound.map(|bound| bound.0))
            .with("bound_confidence", self.bound.and_then(|bound| bound.1))
    }
}

/// The runs that differ in their seed only.
#[derive(Default)]
struct Runs {
    count: usize,
    m: Moments,
    cost: Moments,
    won: Moments,
    steps: Moments,
    scores: Scores,
    /// The results of the best run.
    best: Row,
    /// Whether the kind bounds the cost, the lowest and the highest bound, and the runs that are proven optimal.
    has_bounds: bool,
    bounds: Option<(f64, f64)>,
    proven: usize,
    /// Whether one of them has not ended.
    is_unfinished: bool,
}

impl Runs {
    fn add(&mut self, job: &Job, results: Row) {
        self.count += 1;
        self.m.add(results.real("m"));
        self.cost.add(results.real("cost"));
        self.won.add(results.real("won"));
        self.steps.add(results.real("steps"));
        self.scores.add(&results);
        self.has_bounds |= results.has("lower_bound");
        if let Some(bound) = results.real("lower_bound") {
            let (low, high) = self.bounds.unwrap_or((bound, bound));
            self.bounds = Some((low.min(bound), high.max(bound)));
        }
        self.proven += usize::from(results.get("optimal") == true);
        self.is_unfinished |= results.has(UNFINISHED);
        if is_better(&results, &self.best, job.has_budget()) {
            self.best = results;
        }
    }

    fn results(&self, on_one_graph: bool) -> Row {
        let mut row = Row::new()
            .with("runs", self.count)
            .with("solved", self.m.count)
            .with("m", self.m.mean())
            .with("m_sd", self.m.deviation())
            .with("m_best", self.best.real("m"))
            .with("positives_best", self.best.count("positives"))
            .with("cost", self.cost.mean().map(amount))
            .with("cost_best", self.best.get("cost").clone())
            .with("won", self.won.mean().map(amount))
            .with("won_best", self.best.count("won"))
            .and(self.scores.results(&self.best));
        if let Some(steps) = self.steps.mean() {
            row.set("steps", amount(steps));
        }
        if self.has_bounds {
            // On one graph every run's bound holds. Where each seed has its own graph, only the lowest holds for all.
            let bound = self
                .bounds
                .map(|(low, high)| if on_one_graph { high } else { low });
            let is_met = bound.is_some() && bound == self.best.real("cost");
            row.set("lower_bound", bound.map(amount));
            row.set(
                "optimal",
                match on_one_graph {
                    true => self.proven > 0 || is_met,
                    false => self.proven == self.count,
                },
            );
        }
        for column in ["method", FROM_BUDGET, "note"] {
            if !self.best.get(column).is_null() {
                row.set(column, self.best.get(column).clone());
            }
        }
        if self.is_unfinished {
            row.set(UNFINISHED, true);
        }
        row
    }
}

fn over_seeds(
    kind: &Kind,
    runs: impl Iterator<Item = (Job, Outcome)>,
) -> impl Iterator<Item = Row> {
    let add = |runs: &mut Runs, job: &Job, results| runs.add(job, completed(job, results));
    by_point(kind, runs, add, |runs, job| {
        runs.results(job.graph().is_some())
    })
}

/// One row for each point of the grid, with the `results` of what `add` has gathered from its seeds. Runs of different
/// versions stay apart.
fn by_point<T: Default>(
    kind: &Kind,
    runs: impl Iterator<Item = (Job, Outcome)>,
    add: impl Fn(&mut T, &Job, Row),
    results: impl Fn(T, &Job) -> Row,
) -> impl Iterator<Item = Row> {
    let mut points = IndexMap::new();
    for (job, outcome) in runs {
        let point = points.entry(job.with("seed", 0.into()).key());
        let (first, gathered) = point.or_insert_with(|| (job, T::default()));
        add(gathered, first, outcome.summary);
    }
    points.into_values().map(move |(first, gathered)| {
        let mut parameters = first.row().with("n", first.nodes());
        parameters.remove("seed");
        combine(kind.columns, parameters, results(gathered, &first)).and(first.version_cell())
    })
}

/// Whether a run's results beat its `rival`'s: by what they win under a budget, and then by their cost. A set with a
/// note has missed its confidence, and is worse than any that has not.
pub fn is_better(results: &Row, rival: &Row, has_budget: bool) -> bool {
    let merit = |row: &Row| {
        let won = winnings(row).filter(|_| has_budget);
        Some((!row.has("note"), won, -row.real("cost")?))
    };
    merit(results) > merit(rival)
}

/// The run with the best set for each graph and question. Of equal sets the first wins.
pub fn best_runs(
    runs: impl Iterator<Item = (Job, Outcome)>,
) -> impl Iterator<Item = (Job, Outcome)> {
    let mut best: IndexMap<_, (Job, Outcome)> = IndexMap::new();
    for (job, mut outcome) in runs {
        if !job.kind().finds_sets() || outcome.summary.real("m").is_none() {
            continue;
        }
        outcome.summary = completed(&job, outcome.summary);
        let graph = job.graph().map(|graph| graph.file.hash.clone());
        let graph = graph.ok_or_else(|| job.recipe());
        let names = ["p", "rule"]
            .into_iter()
            .chain(OPTIONS.map(|option| option.name));
        let question: Vec<_> = names.map(|name| job.option(name).clone()).collect();
        let has_budget = job.has_budget();
        let problem = (graph, question);
        let rival = best.get(&problem).map(|(_, rival)| &rival.summary);
        if rival.is_none_or(|rival| is_better(&outcome.summary, rival, has_budget)) {
            best.insert(problem, (job, outcome));
        }
    }
    best.into_values()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Set;
    use crate::found::size;
    use crate::solver::COLUMNS;

    fn job(seed: u64) -> Job {
        let given = Row::new()
            .with("d", 3)
            .with("n", 4)
            .with("p", 1)
            .with("seed", seed);
        Job::new(Kind::named("hpr").unwrap(), &given, None).unwrap()
    }

    fn claim(set: Option<&[bool]>) -> Outcome {
        let mut outcome = Outcome::new(size(set));
        outcome.detail.set = set.map(Set::pack);
        outcome
    }

    #[test]
    fn only_a_true_claim_passes_the_replay() {
        // The only cubic graph on four nodes is complete: three +1 nodes take it over, and two do not.
        let three = claim(Some(&[true, true, false, true]));
        assert_eq!(job(1).check(None, &three), Ok(()));
        assert_eq!(job(1).check(None, &claim(None)), Ok(()));

        let two = claim(Some(&[true, true, false, false]));
        let understated = Outcome {
            detail: three.detail,
            ..two.clone()
        };
        let unproven = Outcome::new(three.summary);
        for false_claim in [two, understated, unproven, claim(Some(&[true; 9]))] {
            assert!(job(1).check(None, &false_claim).is_err(), "{false_claim:?}");
        }
    }

    fn search(given: Row, seed: u64) -> Job {
        let given = given.with("d", 3).with("n", 4).with("seed", seed);
        Job::new(Kind::named("search").unwrap(), &given, None).unwrap()
    }

    #[test]
    fn a_claim_is_replayed_under_its_own_question() {
        // In the complete graph on four nodes, two held nodes turn the others in one step.
        let two = claim(Some(&[true, true, false, false]));
        let with = |column: &str, value: u64| Outcome {
            summary: two
                .summary
                .clone()
                .with("cost", 2)
                .with("won", 4)
                .with(column, value),
            ..two.clone()
        };
        let held = || Row::new().with("p", "inf").with("hold", true);
        assert_eq!(search(held(), 1).check(None, &with("steps", 1)), Ok(()));
        let cases = [
            (held().with("hold", false), with("steps", 1), "does not win"),
            (
                held().with("budget", 1),
                with("steps", 1),
                "more than the budget",
            ),
            (held(), with("steps", 2), "steps"),
            (held(), with("cost", 1), "cost or won"),
            (held(), with("won", 3), "cost or won"),
            (held(), with("lower_bound", 3), "bound"),
        ];
        for (question, outcome, cause) in cases {
            let message = search(question, 1).check(None, &outcome).unwrap_err().0;
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn the_bound_of_several_graphs_holds_for_each() {
        let run = |(seed, positives, bound)| {
            let mut outcome = claim(Some(&[0, 1, 2, 3].map(|node| node < positives)));
            outcome.summary.set("lower_bound", bound);
            (search(Row::new().with("p", 1), seed), outcome)
        };
        let runs = [(1, 4, 4), (2, 2, 1)].map(run);
        let row = runs[0].0.kind().summarise(runs.into_iter()).next().unwrap();
        assert_eq!(
            (row.count("lower_bound"), row.count("cost_best")),
            (Some(1), Some(2))
        );
        assert_eq!(row.get("optimal"), false);
    }

    #[test]
    fn scores_are_pooled_over_seeds_and_the_highest_mean_is_the_best() {
        let run = |(seed, mean, error, sd, bound)| {
            let mut outcome = claim(Some(&[true, false, false, false]));
            let cells = [
                ("cost", 1.0),
                ("won_mean", mean),
                ("won_err", error),
                ("won_sd", sd),
                ("chance", mean / 8.0),
                ("upper_bound", bound),
                ("bound_confidence", 0.99),
            ];
            for (column, value) in cells {
                outcome.summary.set(column, value);
            }
            outcome.summary.set("worlds", 100);
            let given = Row::new().with("p", 1).with("budget", 1);
            (search(given.with("compliance", 0.5), seed), outcome)
        };
        let runs = [(1, 2.0, 0.75, 1.0, 3.75), (2, 3.0, 1.0, 7.0, 3.5)].map(run);
        let row = runs[0]
            .0
            .kind()
            .summarise(runs.iter().cloned())
            .next()
            .unwrap();
        for (column, value) in [
            ("won_mean", 2.5),
            ("won_mean_best", 3.0),
            ("won_err", 0.625),
            ("won_sd", 5.0),
            ("chance", 0.3125),
            ("worlds", 200.0),
            ("upper_bound", 3.75),
        ] {
            assert_eq!(row.real(column), Some(value), "{column}");
        }
    }

    #[test]
    fn a_set_that_misses_its_confidence_is_worse_than_a_dearer_one() {
        let missed = Row::new().with("cost", 3).with("note", "below");
        assert!(is_better(&Row::new().with("cost", 4), &missed, false));
    }

    #[test]
    fn the_mean_and_the_deviation_are_over_the_solved_runs() {
        let sets = [
            Some(&[true; 4][..]),
            None,
            Some(&[false, true, true, true][..]),
        ];
        let runs = (1..).map(job).zip(sets.map(claim));
        let rows: Vec<_> = job(1).kind().summarise(runs).collect();
        let numbers = COLUMNS.iter().map(|column| rows[0].real(column).unwrap());
        assert_eq!(
            numbers.collect::<Vec<_>>(),
            [3.0, 1.0, 4.0, 3.0, 2.0, 0.75, 0.125f64.sqrt(), 0.5]
        );
        assert_eq!(rows.len(), 1);
    }
}
