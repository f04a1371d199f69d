//! The 1RSB ground state, by survey propagation.

use takeover_cavity::Error;
use takeover_cavity::survey::{self, Bound, Settings};

use super::population::{MEMBERS, SWEEPS};
use crate::kind::Method;
use crate::parameter::{D, P_OR_NONE, RULE, SEED};
use crate::question::HOLD;
use crate::{Instance, Kind, Outcome, Point, Row, Switch};

pub(crate) static KIND: Kind = Kind {
    name: "survey",
    about: "The least m for which sets exist under 1RSB, by survey propagation; rsb runs it too",
    example: "-d 3,4 -p 1",
    version: 2,
    parameters: &[D, P_OR_NONE, RULE, HOLD, MEMBERS, SWEEPS, SEED],
    reads_graphs: false,
    columns: &["d", "p", "lambda", "m_min", "m_min_err"],
    row_sets: &["bounds"],
    vet: None,
    method: Method::Direct {
        cost: |point| survey::cost(&point.regular(), &settings(point)),
        run,
    },
};

fn settings(point: &Point) -> Settings {
    let mut settings = Settings::default();
    settings.members = point.count("members");
    settings.sweeps = point.count("sweeps") as u32;
    settings.seed = point.seed();
    settings
}

fn run(point: &Point, _: Option<&Instance>, switch: &Switch) -> Result<Outcome, Error> {
    let found = survey::ground_state(&point.regular(), &settings(point), switch)?;
    let row = |bound: &Bound, name: &str| {
        Row::new()
            .with("lambda", bound.lambda)
            .with(name, bound.m)
            .with(&format!("{name}_err"), bound.m_err)
    };
    let bounds = found.probes.iter().map(|bound| row(bound, "m"));
    Ok(Outcome::new(row(&found.best, "m_min")).with_rows("bounds", bounds))
}
