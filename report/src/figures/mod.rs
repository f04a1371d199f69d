//! Which figures a report has. Each is a function from rows to a chart.

mod branches;
mod budgets;
mod curves;
mod ensemble;
mod figure;
mod minorities;
mod networks;
mod setting;
mod solvers;
mod typical;

use std::collections::HashSet;

pub(crate) use figure::{Figure, Topic};

use crate::results::{MAX_DETAILED_JOBS, MAX_FIGURES, Results};

const TOPICS: [&Topic; 12] = [
    &ensemble::ENTROPY,
    &ensemble::COMPLEXITY,
    &ensemble::THRESHOLD,
    &ensemble::MARGINALS,
    &typical::CONSENSUS,
    &solvers::TRACE,
    &solvers::TIMES,
    &solvers::COMPARISON,
    &minorities::POISSON,
    &minorities::OPPONENTS,
    &networks::TAKEOVER,
    &budgets::CURVE,
];

pub(crate) struct Section {
    pub topic: &'static Topic,
    pub figures: Vec<Figure>,
    /// What was left out, and why.
    pub omissions: Vec<String>,
}

pub(crate) fn sections(results: &Results) -> Vec<Section> {
    let mut names = HashSet::new();
    let section = |topic: &'static Topic| {
        let mut all = (topic.figures)(results);
        let mut figures: Vec<_> = all.by_ref().take(MAX_FIGURES).collect();
        for figure in &mut figures {
            let numbered = (2..).map(|number| format!("{}-{number}", figure.name));
            let free = [figure.name.clone()]
                .into_iter()
                .chain(numbered)
                .find(|name| names.insert(name.clone()));
            figure.name = free.expect("numbers do not run out");
        }
        let crowded = topic
            .details
            .iter()
            .filter(|kind| results.jobs(kind).len() > MAX_DETAILED_JOBS);
        let omissions = crowded
            .map(|kind| {
                format!("The database holds more than {MAX_DETAILED_JOBS} {kind} jobs, so theirs are left out.")
            })
            .chain(all.next().map(|_| format!("Only the first {MAX_FIGURES} figures are shown.")));
        Section {
            topic,
            omissions: omissions.collect(),
            figures,
        }
    };
    TOPICS.map(section).into()
}
