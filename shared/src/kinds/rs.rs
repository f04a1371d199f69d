//! The replica symmetric threshold.

use takeover_cavity::entropy::{self, Settings};
use takeover_cavity::{Cost, Error, rs};

use crate::kind::Method;
use crate::parameter::{D, DEGREES, P_OR_NONE, RULE};
use crate::question::HOLD;
use crate::states::STATES;
use crate::{Instance, Kind, Outcome, Point, Row, Switch};

pub(crate) static KIND: Kind = Kind {
    name: "rs",
    about: "The replica symmetric threshold: the least m at which the entropy of consensus is not negative",
    example: "-d 3..8 -p 1..3",
    version: 2,
    parameters: &[D, DEGREES, P_OR_NONE, RULE, HOLD, STATES],
    reads_graphs: false,
    columns: &["d", "p", "lambda", "m"],
    row_sets: &[],
    vet: None,
    method: Method::Direct { cost, run },
};

/// The question under a law of degrees, as a count of the initial states that reach consensus.
fn under_a_law(point: &Point) -> Result<Settings, Error> {
    point.refuse_states_under_a_law()?;
    let mut settings = Settings::new(point.steps(), 0.0);
    (settings.rule, settings.hold) = (point.rule(), point.question().hold);
    Ok(settings)
}

fn cost(point: &Point) -> Result<Cost, Error> {
    match point.law() {
        Some(law) => entropy::law_cost(&law, &under_a_law(point)?),
        None => rs::cost_on(&point.regular()),
    }
}

fn run(point: &Point, _: Option<&Instance>, switch: &Switch) -> Result<Outcome, Error> {
    let Some(law) = point.law() else {
        let threshold = rs::threshold_on(&point.regular(), switch)?;
        let row = Row::new().with("lambda", threshold.lambda);
        return Ok(Outcome::new(
            row.with("m", threshold.m)
                .with("stability", threshold.stability),
        ));
    };
    let threshold = entropy::threshold_on_law(&law, &under_a_law(point)?, switch)?;
    let mut row = Row::new()
        .with("lambda", threshold.lambda)
        .with("m", threshold.m)
        .with("m_err", threshold.m_err);
    if threshold.lambda.is_none() {
        row.set(
            "note",
            "the entropy stays positive as far as λ can be followed, so m is an estimate of its limit",
        );
    }
    Ok(Outcome::new(row))
}
