//! 1RSB population dynamics at one λ.

use std::ops::Bound::{Excluded, Included};

use takeover_cavity::population::{self, Parisi, Settings};
use takeover_cavity::{Cost, Error, rs};

use crate::kind::Method;
use crate::parameter::{D, Domain, Fallback, P, RULE, SEED};
use crate::question::HOLD;
use crate::{Instance, Kind, Outcome, Parameter, Point, Row, Switch};

/// Without `--lambda`, λ is this share of that of the RS threshold, which lies among the clusters.
const DEFAULT_SHARE: f64 = 0.95;

pub(super) const MEMBERS: Parameter = Parameter {
    name: "members",
    help: "Messages in a population, 1000 or more",
    domain: Domain::Count(1000, 100_000_000),
    default: Fallback::Fixed("50000"),
};

pub(super) const SWEEPS: Parameter = Parameter {
    name: "sweeps",
    help: "Times that each member is renewed, 40 or more; the second half is measured",
    domain: Domain::Count(40, 1_000_000),
    default: Fallback::Fixed("500"),
};

pub(crate) static KIND: Kind = Kind {
    name: "population",
    about: "1RSB population dynamics at one λ: whether solutions form clusters, and their complexity",
    example: "-d 4 -p 1 --lambda 3.8..4.3:0.1",
    version: 2,
    parameters: &[
        D,
        P,
        RULE,
        HOLD,
        Parameter {
            name: "lambda",
            help: "Field against +1 nodes [default: 0.95 times that of the RS threshold]",
            domain: Domain::ANY_REAL,
            default: Fallback::Absent,
        },
        Parameter {
            name: "r",
            help: "Parisi parameter",
            domain: Domain::Real(Excluded(0.0), Included(1.0)),
            default: Fallback::Fixed("1"),
        },
        Parameter {
            name: "method",
            help: "tree (reconstruction, for r = 1), reweight (the paper's, for any r), or static (finds the r at \
                   which the complexity is zero) [default: tree at r = 1, else reweight]",
            domain: Domain::Choice(&["tree", "reweight", "static"]),
            default: Fallback::Derived(|point| {
                if point.real("r") == 1.0 {
                    "tree"
                } else {
                    "reweight"
                }
                .into()
            }),
        },
        MEMBERS,
        SWEEPS,
        SEED,
    ],
    reads_graphs: false,
    columns: &[
        "d",
        "p",
        "lambda",
        "r",
        "m",
        "m_err",
        "entropy",
        "entropy_err",
        "complexity",
        "complexity_err",
        "trivial",
        "frozen",
        "overlap",
    ],
    row_sets: &["histogram"],
    vet: None,
    method: Method::Direct { cost, run },
};

fn settings(point: &Point, lambda: f64) -> Result<Settings, Error> {
    let r = match (point.text("method"), point.real("r")) {
        ("reweight", r) => Parisi::Reweighted(r),
        ("tree", 1.0) => Parisi::Tree,
        ("static", 1.0) => Parisi::Static,
        (method, _) => {
            return Err(Error::Refused(format!(
                "--method {method} sets r itself; leave out one of the two"
            )));
        }
    };
    let mut settings = Settings::new(lambda, r);
    (settings.members, settings.sweeps, settings.seed) = (
        point.count("members"),
        point.count("sweeps") as u32,
        point.seed(),
    );
    Ok(settings)
}

fn cost(point: &Point) -> Result<Cost, Error> {
    let settings = settings(point, point.value("lambda").as_f64().unwrap_or_default())?;
    population::cost_on(&point.regular(), &settings)
}

fn run(point: &Point, _: Option<&Instance>, switch: &Switch) -> Result<Outcome, Error> {
    let (regular, mut row) = (point.regular(), Row::new());
    let lambda = match point.value("lambda").as_f64() {
        Some(lambda) => lambda,
        None => {
            let lambda = (100.0 * DEFAULT_SHARE * rs::threshold_on(&regular, switch)?.lambda)
                .round()
                / 100.0;
            row.set("lambda", lambda);
            lambda
        }
    };
    let settings = settings(point, lambda)?;
    let found = population::solve_on(&regular, &settings, switch)?;
    if settings.r == Parisi::Static {
        row.set("r", found.r);
    }
    let row = row
        .with("m", found.m)
        .with("m_err", found.m_err)
        .with("entropy", found.entropy)
        .with("entropy_err", found.entropy_err)
        .with("complexity", found.complexity)
        .with("complexity_err", found.complexity_err)
        .with("trivial", found.trivial)
        .with("frozen", found.frozen)
        .with("overlap", found.overlap);
    let bins = found.histogram.len() as f64;
    let bin = |(at, &share): (usize, &f64)| {
        Row::new()
            .with("marginal", (at as f64 + 0.5) / bins)
            .with("share", share)
    };
    Ok(Outcome::new(row).with_rows("histogram", found.histogram.iter().enumerate().map(bin)))
}
