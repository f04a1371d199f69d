//! Simulated annealing.

use std::ops::Bound::{Excluded, Included};

use takeover_cavity::anneal::{self, Settings};
use takeover_cavity::{Cost, Error, Model};

use crate::found::Found;
use crate::kind::Method;
use crate::parameter::{D, DEGREES, Domain, Fallback, MEND, N, P, RULE, SEED};
use crate::question::HOLD;
use crate::solver;
use crate::{Instance, Kind, Outcome, Parameter, Point, Row, Switch};

const fn weight(
    name: &'static str,
    help: &'static str,
    default: fn(&Point) -> serde_json::Value,
) -> Parameter {
    Parameter {
        name,
        help,
        domain: Domain::Real(Excluded(0.0), Included(1000.0)),
        default: Fallback::Derived(default),
    }
}

pub(crate) static KIND: Kind = Kind {
    name: "anneal",
    about: "Simulated annealing: the paper's baseline for a small set of initial +1 nodes",
    example: "-d 4 -p 3 -n 300 --seed 1..3",
    version: 1,
    parameters: &[
        D,
        DEGREES,
        P,
        Parameter {
            default: Fallback::Fixed("3000"),
            ..N
        },
        SEED,
        RULE,
        HOLD,
        weight(
            "a_start",
            "First weight of the initial magnetisation [default: the paper's]",
            |point| defaults(point).a.0.into(),
        ),
        weight(
            "a_end",
            "Its last weight [default: the paper's, by d]",
            |point| defaults(point).a.1.into(),
        ),
        weight(
            "b_start",
            "First weight of the final magnetisation [default: the paper's]",
            |point| defaults(point).b.0.into(),
        ),
        weight(
            "b_end",
            "Its last weight [default: the paper's, by d]",
            |point| defaults(point).b.1.into(),
        ),
        Parameter {
            name: "alpha",
            help: "Factor by which both weights grow at each step [default: the paper's]",
            domain: Domain::Real(Included(1.0), Included(2.0)),
            default: Fallback::Derived(|point| defaults(point).alpha.into()),
        },
        Parameter {
            name: "steps",
            help: "The most flips to try [default: 20000 for each node]",
            domain: Domain::Count(1, 1 << 53),
            default: Fallback::Derived(|point| defaults(point).steps.into()),
        },
        MEND,
    ],
    reads_graphs: true,
    columns: solver::COLUMNS,
    row_sets: &[],
    vet: Some(vet),
    method: Method::Solver { cost, solve },
};

fn defaults(point: &Point) -> Settings {
    Settings::defaults(point.mean_degree(), point.nodes())
}

fn settings(point: &Point) -> Settings {
    let mut settings = defaults(point);
    settings.a = (point.real("a_start"), point.real("a_end"));
    settings.b = (point.real("b_start"), point.real("b_end"));
    settings.alpha = point.real("alpha");
    settings.steps = point.count("steps") as u64;
    settings.mend = point.flag("mend");
    settings.seed = point.seed();
    settings
}

fn cost(point: &Point) -> Result<Cost, Error> {
    point.refuse_arcs_and_targets("anneal")?;
    let (p, degrees) = (point.count("p"), point.degree_counts());
    anneal::estimate(
        point.rule(),
        p,
        &degrees,
        !point.is_plain(),
        &settings(point),
    )
}

fn vet(point: &Point, file: &Instance) -> Result<(), Error> {
    point.refuse_arcs_and_targets("anneal")?;
    anneal::check(&point.model(file)?, &settings(point)).map(drop)
}

fn solve(point: &Point, model: &Model, switch: &Switch) -> Result<Found, Error> {
    let run = anneal::answer(model, &settings(point), switch)?;
    Ok(Found {
        set: run.best.map(|best| best.set),
        outcome: Outcome::new(
            Row::new()
                .with("iterations", run.steps)
                .with("mended", run.mended),
        ),
    })
}
