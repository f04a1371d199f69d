//! Our best solver.

use std::ops::Bound::Included;

use takeover_cavity::search::{self, Settings};
use takeover_cavity::{Cost, Error, Model, plurality};

use crate::kind::Method;
use crate::parameter::{D, DEGREES, Domain, Fallback, N, P, RULE, SEED};
use crate::question::{BUDGET, COVER, HOLD};
use crate::solver::{Found, amount};
use crate::states::{self, STATES};
use crate::{Kind, Outcome, Parameter, Point, Row, Switch};

pub(crate) static KIND: Kind = Kind {
    name: "search",
    about: "The smallest set of initial +1 nodes that takeover can find, on any graph, with nothing to tune",
    example: "-d 4 -p 1..2 -n 1000 --effort 0.2",
    version: 4,
    parameters: &[
        D,
        DEGREES,
        Parameter {
            help: "Steps to consensus, or inf for no deadline",
            domain: Domain::Deadline(1000),
            ..P
        },
        N,
        SEED,
        RULE,
        HOLD,
        COVER,
        BUDGET,
        STATES,
        Parameter {
            name: "effort",
            help: "Trades time for quality: from 0.1 on, time is about proportional to it",
            domain: Domain::Real(Included(0.001), Included(1000.0)),
            default: Fallback::Fixed("1"),
        },
    ],
    reads_graphs: true,
    columns: &[
        "d",
        "p",
        "n",
        "runs",
        "solved",
        "m",
        "m_sd",
        "m_best",
        "positives_best",
        "lower_bound",
    ],
    row_sets: &[],
    vet: Some(|point, file| point.model(file).map(drop)),
    method: Method::Solver { cost, solve },
};

fn settings(point: &Point) -> Settings {
    let mut settings = Settings::new(point.real("effort"));
    settings.seed = point.seed();
    settings
}

fn cost(point: &Point) -> Result<Cost, Error> {
    let question = point.question();
    question.goal()?;
    let has_options = question.hold || question.cover.or(question.budget).is_some();
    let is_varied = has_options || !point.traits().is_plain();
    let degrees = point.degree_counts();
    if point.has_many_states()? {
        return plurality::search_cost(
            point.states(),
            point.count("p"),
            &degrees,
            &settings(point),
        );
    }
    search::estimate(
        question.rule,
        question.deadline,
        &degrees,
        is_varied,
        &settings(point),
    )
}

fn found_by(by_messages: bool) -> &'static str {
    if by_messages {
        "messages"
    } else {
        "local search"
    }
}

fn solve(point: &Point, model: &Model, switch: &Switch) -> Result<Found, Error> {
    if point.has_many_states()? {
        let run = plurality::search(&point.plurality(model.graph())?, &settings(point), switch)?;
        let row = Row::new()
            .with("iterations", run.iterations)
            .with("found_by", found_by(run.by_messages));
        let (set, outcome) = states::stored(run, row);
        return Ok(Found { set, outcome });
    }
    let answer = search::answer(model, &settings(point), switch)?;
    let mut row = Row::new()
        .with("iterations", answer.iterations)
        .with("lower_bound", answer.lower_bound.map(amount))
        .with("found_by", found_by(answer.by_messages));
    if let Some(set) = &answer.set {
        row.set("steps", model.replay(set)?.steps);
        row.set("optimal", answer.optimal);
    }
    Ok(Found {
        set: answer.set,
        outcome: Outcome::new(row),
    })
}
