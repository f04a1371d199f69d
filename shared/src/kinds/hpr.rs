//! History-passing reinforcement.

use std::ops::Bound::{Excluded, Included, Unbounded};

use takeover_cavity::hpr::{self, Settings};
use takeover_cavity::{Cost, Error, Model, plurality};

use crate::found::Found;
use crate::kind::Method;
use crate::parameter::{D, DEGREES, Domain, Fallback, MEND, N, P, RULE, SEED};
use crate::question::HOLD;
use crate::solver;
use crate::states::{self, STATES};
use crate::{Instance, Kind, Outcome, Parameter, Point, Row, Switch};

pub(crate) static KIND: Kind = Kind {
    name: "hpr",
    about: "History-passing reinforcement: the paper's search for a small set of initial +1 nodes",
    example: "-d 4 -p 1..2 -n 1000 --seed 1..3",
    version: 2,
    parameters: &[
        D,
        DEGREES,
        P,
        N,
        SEED,
        RULE,
        HOLD,
        STATES,
        Parameter {
            name: "lambda",
            help: "Field against +1 nodes, for ±1 spins [default: by d and p, half the paper's value]",
            domain: Domain::ANY_REAL,
            default: Fallback::Derived(|point| defaults(point).lambda.into()),
        },
        Parameter {
            name: "damping",
            help: "Weight ε of the new message in an update [default: by d and p]",
            domain: Domain::Real(Excluded(0.0), Included(1.0)),
            default: Fallback::Derived(|point| defaults(point).damping.into()),
        },
        Parameter {
            name: "pi",
            help: "Bias π: the weight of the state that a node is steered away from [default: by d and p]",
            domain: Domain::Real(Included(0.0), Included(0.5)),
            default: Fallback::Derived(|point| defaults(point).pi.into()),
        },
        Parameter {
            name: "gamma",
            help: "Exponent γ of the rate at which biases are renewed [default: the paper's]",
            domain: Domain::Real(Included(0.0), Unbounded),
            default: Fallback::Derived(|point| defaults(point).gamma.into()),
        },
        Parameter {
            name: "iterations",
            help: "Iterations of message passing [default: the paper's]",
            domain: Domain::Count(1, 1_000_000_000),
            default: Fallback::Derived(|point| defaults(point).iterations.into()),
        },
        Parameter {
            name: "stop_at_first",
            help: "Stop at the first set that reaches consensus",
            domain: Domain::Flag,
            default: Fallback::Fixed("false"),
        },
        MEND,
    ],
    reads_graphs: true,
    columns: solver::COLUMNS,
    row_sets: &["trace", "times"],
    vet: Some(vet),
    method: Method::Solver { cost, solve },
};

fn defaults(point: &Point) -> Settings {
    if point.states() > 2 {
        return plurality::hpr_defaults();
    }
    Settings::defaults(point.mean_degree(), point.count("p"), point.nodes())
}

fn settings(point: &Point) -> Settings {
    let mut settings = defaults(point);
    settings.lambda = point.real("lambda");
    settings.damping = point.real("damping");
    settings.pi = point.real("pi");
    settings.gamma = point.real("gamma");
    settings.iterations = point.count("iterations") as u32;
    settings.seed = point.seed();
    settings.stop_at_first = point.flag("stop_at_first");
    settings.mend = point.flag("mend");
    settings
}

fn cost(point: &Point) -> Result<Cost, Error> {
    point.refuse_arcs_and_targets("hpr")?;
    let (p, degrees) = (point.count("p"), point.degree_counts());
    if point.has_many_states()? {
        return plurality::hpr_cost(point.states(), p, &degrees, &settings(point));
    }
    hpr::estimate(
        point.rule(),
        p,
        &degrees,
        !point.is_plain(),
        &settings(point),
    )
}

fn vet(point: &Point, file: &Instance) -> Result<(), Error> {
    point.refuse_arcs_and_targets("hpr")?;
    if point.has_many_states()? {
        return Ok(());
    }
    hpr::check(&point.model(file)?, &settings(point)).map(drop)
}

fn solve(point: &Point, model: &Model, switch: &Switch) -> Result<Found, Error> {
    if point.has_many_states()? {
        let run = plurality::hpr(&point.plurality(model.graph())?, &settings(point), switch)?;
        let row = Row::new()
            .with("iterations", run.iterations)
            .with("found_at", run.best.as_ref().map(|best| best.iteration))
            .with("mended", run.mended);
        let best = run.best.as_ref().map(|best| &best.states[..]);
        let (set, outcome) = states::stored(best, row);
        return Ok(Found { set, outcome });
    }
    let run = hpr::answer(model, &settings(point), switch)?;
    let found_at = run.best.as_ref().map(|best| best.iteration);
    let trace = run.trace.iter().map(|at| {
        Row::new()
            .with("iteration", at.iteration)
            .with("m", at.m)
            .with("change", at.change)
    });
    let times = run
        .times
        .iter()
        .map(|&(steps, m)| Row::new().with("steps", steps).with("m", m));
    let outcome = Outcome::new(
        Row::new()
            .with("iterations", run.iterations)
            .with("found_at", found_at)
            .with("mended", run.mended),
    )
    .with_rows("trace", trace)
    .with_rows("times", times);
    Ok(Found {
        set: run.best.map(|best| best.set),
        outcome,
    })
}
