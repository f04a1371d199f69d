//! Our best solver.

use std::ops::Bound::Included;
use std::time::Duration;

use takeover_cavity::portfolio::{self, Improvement, Needs, Request, Standing, Start};
use takeover_cavity::search::Settings;
use takeover_cavity::{Error, Model};

use crate::found::Found;
use crate::kind::Method;
use crate::parameter::{D, DEGREES, Domain, Fallback, MAX_DEADLINE, N, P, RULE, SEED};
use crate::question::{BUDGET, COVER, HOLD, PROTECT};
use crate::row::amount;
use crate::states::{self, STATES};
use crate::steering::{START_FROM, TIME_LIMIT, TUNE};
use crate::worlds::{COMPLIANCE, CONFIDENCE, OUTBREAK, TRANSMISSION, on_one_thread};
use crate::{Instance, Kind, Origin, Outcome, Parameter, Point, Row, Switch};

/// With more than two states a checkpoint has over two bytes for each node. On more nodes it may not fit a message,
/// and the search needs a worker that has time for all of it.
const MOST_NODES_OF_SAVED_STATES: usize = 5_000_000;

pub(crate) static KIND: Kind = Kind {
    name: "search",
    about: "The smallest set of initial +1 nodes that takeover can find, on any graph, with nothing to tune",
    example: "-d 4 -p 1..2 -n 1000 --effort 0.2",
    version: 5,
    parameters: &[
        D,
        DEGREES,
        Parameter {
            help: "Steps to consensus, or inf for no deadline [default: with --step, the last step]",
            domain: Domain::Deadline(MAX_DEADLINE as u64),
            ..P
        },
        N,
        SEED,
        RULE,
        HOLD,
        PROTECT,
        OUTBREAK,
        COVER,
        BUDGET,
        STATES,
        TRANSMISSION,
        COMPLIANCE,
        CONFIDENCE,
        Parameter {
            name: "effort",
            help: "Trades time for quality: from 0.1 on, time is about proportional to it",
            domain: Domain::Real(Included(0.001), Included(1000.0)),
            default: Fallback::Fixed("1"),
        },
        TIME_LIMIT,
        START_FROM,
        TUNE,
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
    row_sets: &["progress"],
    vet: Some(vet),
    method: Method::Anytime {
        needs,
        solve,
        found,
    },
};

fn request(point: &Point) -> Request {
    let mut settings = Settings::new(point.real("effort"));
    settings.seed = point.seed();
    Request {
        time_limit: point.time_limit().map(Duration::from_secs_f64),
        tuning: point.value(TUNE.name).as_str().unwrap_or_default().into(),
        ..settings.into()
    }
}

fn vet(point: &Point, file: &Instance) -> Result<(), Error> {
    point.has_many_states()?;
    let model = point.model(file)?;
    match model.is_sure() {
        true => Ok(()),
        false => on_one_thread(|| portfolio::check(&model)),
    }
}

fn needs(point: &Point) -> Result<Needs, Error> {
    let question = point.question();
    question.goal()?;
    question.check_weights(point.traits())?;
    if point.time_limit().is_some() && point.real("effort") != 1.0 {
        return Err(Error::Refused(
            "`time_limit` takes the place of `effort`; give only one".into(),
        ));
    }
    point.check_start()?;
    let degrees = point.degree_counts();
    if point.has_many_states()? {
        let mut needs = portfolio::estimate_states(
            point.states(),
            point.count("p"),
            &degrees,
            &request(point),
        )?;
        if point.nodes() > MOST_NODES_OF_SAVED_STATES {
            needs.longest_round = needs.cost.work;
        }
        return Ok(needs);
    }
    if question.protect || question.outbreak.is_some() || point.traits().steps > 0 {
        let has_source = question.outbreak.is_some() || point.traits().table;
        if question.protect != has_source && (question.protect || question.outbreak.is_some()) {
            let why = match question.protect {
                true => {
                    "`protect` goes with the sources of a harm; give it with `outbreak`, or with `nodes` whose start is +1"
                }
                false => "`outbreak` says where a harm starts, and goes with `protect`",
            };
            return Err(Error::Refused(why.into()));
        }
        return portfolio::estimate_reruns(
            (question.rule, question.deadline),
            &degrees,
            (
                question.protect,
                point.traits().contacts,
                !point.may_have_many_worlds(),
            ),
            &request(point),
        );
    }
    if point.may_have_many_worlds() {
        return portfolio::estimate_worlds(
            question.rule,
            question.deadline,
            &degrees,
            &request(point),
        );
    }
    let has_options = question.hold || question.cover.or(question.budget).is_some();
    let is_varied = has_options || !point.traits().is_plain();
    portfolio::estimate(
        question.rule,
        question.deadline,
        &degrees,
        is_varied,
        &request(point),
    )
}

fn solve(
    point: &Point,
    model: &Model,
    origin: Origin,
    spent: Duration,
    switch: &Switch,
) -> Result<Found, Error> {
    let mut request = request(point);
    request.time_limit = request.time_limit.map(|limit| limit.saturating_sub(spent));
    request.start = point
        .start_in(origin.start)?
        .map(|states| match point.states() {
            2 => Start::Set(states::winners(states)),
            _ => Start::States(states.to_vec()),
        });
    request.checkpoint = origin.state;
    if point.has_many_states()? {
        let question = point.plurality(model.graph())?;
        return Ok(found(&portfolio::run_states(&question, &request, switch)?));
    }
    let mut found = found(&portfolio::run(model, &request, switch)?);
    if let Some(set) = found.set.as_ref().filter(|_| model.is_sure()) {
        found.outcome.summary.set("steps", model.replay(set)?.steps);
    }
    Ok(found)
}

fn found(standing: &Standing) -> Found {
    let found_by = if standing.by_messages {
        "messages"
    } else {
        "local search"
    };
    let mut row = Row::new()
        .with("iterations", standing.iterations)
        .with("lower_bound", standing.lower_bound.map(amount))
        .with("found_by", found_by)
        .with("method", standing.method.clone());
    if let Some(bound) = standing.upper_bound {
        row.set("upper_bound", amount(bound));
    }
    let (set, mut outcome) = match &standing.best {
        None => (None, Outcome::new(row)),
        Some(Start::States(best)) => states::stored(Some(best), row),
        Some(Start::Set(best)) => (
            Some(best.clone()),
            Outcome::new(row.with("optimal", standing.optimal)),
        ),
    };
    outcome.seconds = standing.earlier_seconds;
    let outcome = outcome.with_rows("progress", standing.progress.iter().map(progress_row));
    Found { set, outcome }
}

fn progress_row(step: &Improvement) -> Row {
    Row::new()
        .with("seconds", step.seconds)
        .with("cost", amount(step.cost))
        .with("won", step.won)
        .with("lower_bound", step.lower_bound.map(amount))
        .with("method", step.method.as_str())
}
