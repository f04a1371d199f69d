//! Which figures a report has. Each is a function from rows to a chart.

mod branches;
mod budgets;
mod curves;
mod ensemble;
mod figure;
mod minorities;
mod networks;
mod setting;
mod sizes;
mod solvers;
mod typical;

use std::collections::HashSet;

pub(crate) use figure::{Figure, Topic};
pub(crate) use networks::{Found, questions};
pub(crate) use setting::{Setting, deadline, deadline_label};

use crate::results::{MAX_DETAILED_JOBS, MAX_FIGURES, Results};

/// Those about a user's own network come first.
const TOPICS: [&Topic; 13] = [
    &networks::TAKEOVER,
    &budgets::CURVE,
    &ensemble::ENTROPY,
    &ensemble::COMPLEXITY,
    &ensemble::THRESHOLD,
    &ensemble::MARGINALS,
    &typical::CONSENSUS,
    &solvers::TRACE,
    &solvers::TIMES,
    &solvers::COMPARISON,
    &sizes::SIZES,
    &minorities::POISSON,
    &minorities::OPPONENTS,
];

/// How many of them come before the paper's tables.
pub(crate) const OWN_TOPICS: usize = 2;

pub(crate) struct Section {
    pub topic: &'static Topic,
    pub figures: Vec<Figure>,
    /// What was left out, and why.
    pub omissions: Vec<String>,
}

/// Numbers the figures that have the name of an earlier one.
pub(crate) fn name_apart<'a>(figures: impl Iterator<Item = &'a mut Figure>) {
    let mut names = HashSet::new();
    for figure in figures {
        let numbered = (2..).map(|number| format!("{}-{number}", figure.name));
        let free = [figure.name.clone()]
            .into_iter()
            .chain(numbered)
            .find(|name| names.insert(name.clone()));
        figure.name = free.expect("numbers do not run out");
    }
}

pub(crate) fn sections(results: &Results) -> Vec<Section> {
    let section = |topic: &'static Topic| {
        let mut all = (topic.figures)(results);
        let figures: Vec<_> = all.by_ref().take(MAX_FIGURES).collect();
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
