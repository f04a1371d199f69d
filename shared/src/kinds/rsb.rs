//! The 1RSB thresholds, found in rounds of `population` jobs, and the ground state from a `survey` job.

use takeover_cavity::Error;
use takeover_cavity::rsb::{self, Probe};

use super::population::{self, MEMBERS, SWEEPS};
use super::{rs, survey};
use crate::kind::{Inquiry, Method};
use crate::parameter::{D, P, RULE, SEED};
use crate::question::HOLD;
use crate::{Invalid, Kind, Point, Row};

pub(crate) static KIND: Kind = Kind {
    name: "rsb",
    about: "The dynamical and the static 1RSB threshold and the ground state, from rounds of populations",
    example: "-d 4 -p 1",
    version: 3,
    parameters: &[D, P, RULE, HOLD, MEMBERS, SWEEPS, SEED],
    reads_graphs: false,
    columns: &[
        "d",
        "p",
        "m_drsb",
        "m_drsb_err",
        "m_srsb",
        "m_srsb_err",
        "m_min",
        "m_min_err",
    ],
    row_sets: &["histogram", "bounds"],
    vet: None,
    method: Method::Rounds(search),
};

const GROUND: &str = "m_min";
const STATIC: &str = "m_srsb";

/// Below this λ the RS entropy only touches zero, at its peak.
const LEAST_LAMBDA: f64 = 1e-3;

/// Two thresholds are out of order if they are so by this many errors, and by more than a small population's bias.
const CLEAR_ERRORS: f64 = 4.0;
const BIAS: f64 = 0.005;

const OUT_OF_ORDER: &str =
    "not converged: the thresholds that the populations gave are not in an order that is possible";

/// Whether those of the `columns` that `row` has ascend, within their errors.
fn is_in_order(row: &Row, columns: &[&str]) -> bool {
    let with_error = |column: &&str| {
        Some((
            row.real(column)?,
            row.real(&format!("{column}_err")).unwrap_or_default(),
        ))
    };
    let values = Vec::from_iter(columns.iter().filter_map(with_error));
    values.is_sorted_by(|low, high| low.0 <= high.0 + BIAS + CLEAR_ERRORS * low.1.hypot(high.1))
}

fn search(point: &Point, inquiry: &mut dyn Inquiry) -> Result<Option<Row>, Invalid> {
    inquiry.foresee(&population::KIND, &point.row())?;
    // Neither needs the other, so they run side by side.
    let thresholds = thresholds(point, inquiry)?;
    let Some((mut row, ground)) = thresholds.zip(inquiry.ask(&survey::KIND, &point.row())?) else {
        return Ok(None);
    };
    for column in ["m_min", "m_min_err"] {
        row.set(column, ground.real(column));
    }
    if !is_in_order(&row, &[GROUND, STATIC]) {
        row = Row::new().with("note", OUT_OF_ORDER);
    }
    if let Some(note) = ground.text("note").filter(|_| !row.has("note")) {
        row.set("note", note);
    }
    Ok(Some(row))
}

fn thresholds(point: &Point, inquiry: &mut dyn Inquiry) -> Result<Option<Row>, Invalid> {
    let cell = ["d", "p", "rule", "hold"]
        .iter()
        .fold(Row::new(), |row, name| {
            row.with(name, point.value(name).clone())
        });
    let Some(threshold) = inquiry.ask(&rs::KIND, &cell)? else {
        return Ok(None);
    };
    let Some(lambda_rs) = threshold
        .real("lambda")
        .filter(|&lambda| lambda >= LEAST_LAMBDA)
    else {
        let unbounded = "the RS entropy does not fall through zero, so λ has no scale";
        let note = threshold.text("note").unwrap_or(unbounded);
        return Ok(Some(Row::new().with("note", note)));
    };

    let round = |lambdas: &[f64]| {
        let ask =
            |&lambda: &f64| inquiry.ask(&population::KIND, &point.row().with("lambda", lambda));
        let answers: Vec<_> = lambdas
            .iter()
            .map(ask)
            .collect::<Result<_, _>>()
            .map_err(|why| Error::Refused(why.0))?;
        let Some(rows) = answers.into_iter().collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        lambdas
            .iter()
            .zip(&rows)
            .map(|(&lambda, row)| probe(lambda, row))
            .collect::<Result<_, _>>()
            .map(Some)
    };
    match rsb::locate(lambda_rs, round) {
        Ok(found) => Ok(found.map(|found| {
            let row = Row::new()
                .with("m_drsb", found.m_drsb)
                .with("m_drsb_err", found.m_drsb_err)
                .with("m_srsb", found.m_srsb)
                .with("m_srsb_err", found.m_srsb_err);
            let bounds = threshold.clone().with("most", 1.0).and(row.clone());
            match is_in_order(&bounds, &["m", STATIC, "m_drsb", "most"]) {
                true => row,
                false => Row::new().with("note", OUT_OF_ORDER),
            }
        })),
        Err(Error::NotConverged(why)) => Ok(Some(
            Row::new().with("note", format!("not converged: {why}")),
        )),
        Err(error) => Err(Invalid(error.to_string())),
    }
}

fn probe(lambda: f64, row: &Row) -> Result<Probe, Error> {
    let failed = || {
        let note = row
            .text("note")
            .unwrap_or("it has no result")
            .trim_start_matches("not converged: ");
        Error::NotConverged(format!("in the population at λ = {lambda}, {note}"))
    };
    let complexity = row
        .real("complexity")
        .zip(row.real("complexity_err"))
        .filter(|_| row.get("trivial") == false);
    Ok(Probe {
        lambda,
        m: row.real("m").ok_or_else(failed)?,
        complexity,
    })
}
