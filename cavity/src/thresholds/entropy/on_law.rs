//! The count and its threshold on large random graphs with a law of degrees.
//!
//! A pool of messages follows λ upwards in steps. With leaves
//! the entropy may stay positive however large λ grows. The threshold is then the limit of m.

use takeover_graph::DegreeLaw;

use super::on_ensemble::{cost, on_ensemble};
use super::point::Point;
use super::pool::run::{GROWTH, Pace, Run};
use super::pool::{Means, Messages, Pool, Times, Trajectories};
use super::settings::{Attractor, Settings};
use crate::control::{Control, Cost, Error, require};
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::shape::Shape;
use crate::thresholds::population::statistics::{blocked_error, mean};
use crate::thresholds::regular::Regular;
use crate::thresholds::rs;

const MAX_LAMBDA: f64 = 30.0;

/// The most multiply-adds for a mean node: some hours in all.
const MAX_TERMS: f64 = 1e6;

/// The measured seconds and bytes for a multiply-add, and the sweeps of a typical run.
const TERM_SECONDS: f64 = 1e-8;
const TERM_BYTES: f64 = 16.0;
const TYPICAL_SWEEPS: f64 = 250.0;

/// From this deadline on, activation times serve where +1 lasts.
const TIMES_FROM: usize = 4;

/// Their measured seconds for a time of an edge, and for each unit of the threshold, and the most in all.
const CELL_SECONDS: (f64, f64) = (5e-8, 5e-9);
const MAX_SECONDS: f64 = 4e4;

/// The further values of λ that their pool typically visits.
const TYPICAL_STEPS: usize = 4;

/// The most by which a pool's m may miss a fixed magnetisation, or pass ±1.
const MOST_MISS: f64 = 0.02;

/// The count under a law of degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The means.
    pub point: Point,
    /// The standard error of its m.
    pub m_err: f64,
}

/// The replica symmetric threshold under a law of degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LawThreshold {
    /// Where the entropy is zero, or `None` if it stays positive and `m` is a limit.
    pub lambda: Option<f64>,
    /// The least initial magnetisation.
    pub m: f64,
    /// Its standard error.
    pub m_err: f64,
}

/// The degree of a law that has only one. Its pool would hold one message, which Newton's method
/// finds exactly.
fn only_degree(law: &DegreeLaw, least: usize) -> Option<usize> {
    match *law.shares() {
        [(degree, _)] if degree >= least => Some(degree),
        _ => None,
    }
}

/// The share of isolated nodes, and the `(degree, share)` of the others.
fn split(law: &DegreeLaw) -> (f64, &[(usize, f64)]) {
    match law.shares() {
        [(0, isolated), others @ ..] => (*isolated, others),
        all => (0.0, all),
    }
}

fn shape(law: &DegreeLaw, settings: &Settings) -> Result<Shape, Error> {
    require(settings.lambda.abs() <= MAX_LAMBDA, || {
        format!("under a law of degrees, `lambda` must lie within ±{MAX_LAMBDA}")
    })?;
    let class = |&(degree, _): &(usize, f64)| (settings.class(degree), 1);
    let classes: Vec<_> = law.shares().iter().map(class).collect();
    Kernel::check_classes(&classes)?;
    settings.shape(classes.iter().map(|&(class, _)| class))
}

/// The threshold of each degree but 0, if +1 lasts and the deadline is long enough for activation times to be cheaper.
fn thresholds(law: &DegreeLaw, settings: &Settings) -> Option<Vec<usize>> {
    shape(law, &Settings { p: 1, ..*settings }).ok()?;
    let threshold = |&(degree, _): &(usize, f64)| settings.class(degree).lasting_threshold();
    let serves = settings.attractor == Attractor::Consensus && settings.p >= TIMES_FROM;
    split(law)
        .1
        .iter()
        .map(threshold)
        .collect::<Option<_>>()
        .filter(|_| serves)
}

fn cost_over_times(
    law: &DegreeLaw,
    thresholds: &[usize],
    settings: &Settings,
) -> Result<Cost, Error> {
    let (isolated, shares) = split(law);
    let pace = Pace::of_times(settings.p);
    let cells = pace.nodes as f64 * (settings.p as f64 + 1.0) / (1.0 - isolated);
    let (mut bytes, mut seconds) = (0.0, 0.0);
    for (&(degree, share), &threshold) in shares.iter().zip(thresholds) {
        let edges = cells * share * degree as f64;
        bytes += (2 * 3 * GROWTH * size_of::<f64>()) as f64 * edges;
        seconds += edges * (CELL_SECONDS.0 + CELL_SECONDS.1 * threshold as f64);
    }
    let work = ((pace.sweeps.0 + TYPICAL_STEPS * pace.sweeps.1) as f64
        + GROWTH as f64 * TYPICAL_SWEEPS)
        * seconds;
    require(work <= MAX_SECONDS, || {
        format!(
            "this law would take about {:.0} hours; try a smaller `p` or lower `degrees`",
            work / 3600.0
        )
    })?;
    Ok(Cost {
        bytes: bytes as u64,
        work,
        threads: 1,
    })
}

/// What [`on_law`] and [`threshold_on_law`] need, or why they refuse.
pub fn law_cost(law: &DegreeLaw, settings: &Settings) -> Result<Cost, Error> {
    require(settings.states == 2, || {
        "a law of degrees is solved for two `states` only".into()
    })?;
    if let Some(d) = only_degree(law, 3) {
        return cost(d, settings);
    }
    require(settings.p != Regular::NO_DEADLINE, || {
        "a law of `degrees` needs a deadline; try a `p` such as 20".into()
    })?;
    if let Some(thresholds) = thresholds(law, settings) {
        return cost_over_times(law, &thresholds, settings);
    }
    let shape = shape(law, settings)?;
    let (isolated, shares) = split(law);
    let nodes = (Pace::OF_TRAJECTORIES.nodes * GROWTH) as f64;
    let (mut bytes, mut terms) = (0.0, 0.0);
    for &(degree, share) in shares.iter().rev() {
        let size = Kernel::size(settings.class(degree), &shape, Wiring::All)?;
        let (share, weights) = (share / (1.0 - isolated), (degree * shape.len()) as f64);
        bytes += TERM_BYTES * size + 2.0 * nodes * share * weights * size_of::<f64>() as f64;
        terms += share * (size + 4.0 * weights);
    }
    require(terms <= MAX_TERMS, || {
        format!(
            "a node of this law takes {terms:.1e} multiply-adds, past the limit of \
             {MAX_TERMS:.0e}; try a smaller `p` or lower `degrees`"
        )
    })?;
    Ok(Cost {
        bytes: bytes as u64,
        work: TYPICAL_SWEEPS * nodes * terms * TERM_SECONDS,
        threads: 1,
    })
}

/// The replica symmetric count on large random graphs whose degrees follow `law`.
///
/// With [`Attractor::Any`] it is the solution that iteration finds on the way from λ = 0.
pub fn on_law(
    law: &DegreeLaw,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Estimate, Error> {
    if let Some(d) = only_degree(law, 3) {
        let point = on_ensemble(d, settings, control)?;
        return Ok(Estimate { point, m_err: 0.0 });
    }
    let (mut run, mut goal) = (start(law, settings, control)?, settings.lambda);
    if let Some(m) = settings.magnetisation {
        goal = run.steer(m, MAX_LAMBDA)?;
    } else {
        for lambda in run.pace.lambdas().take_while(|&lambda| lambda < goal) {
            run.scout(lambda)?;
        }
    }
    let series = run.measure(goal, |means| means.m)?;
    let column = |value: fn(&Means) -> f64| series.iter().map(value).collect::<Vec<_>>();
    let (m, entropy) = (
        mean(&column(|means| means.m)),
        mean(&column(|means| means.entropy)),
    );
    let wanted = settings.magnetisation.unwrap_or(m);
    if (wanted - m).abs() > MOST_MISS {
        return Err(Error::NotConverged(format!(
            "no λ gives m = {wanted}: it is {m:.3} at λ = {goal:.2}"
        )));
    }
    let point = Point {
        m_attractor: mean(&column(|means| means.m_attractor)),
        energy: mean(&column(|means| means.energy)),
        flipping: mean(&column(|means| means.flipping)),
        // The entropy rises with m at the slope λ.
        ..Point::of_consensus(goal, wanted, entropy + goal * (wanted - m))
    };
    let m_err = blocked_error(&column(|means| means.m));
    Ok(Estimate { point, m_err })
}

/// The least m from which consensus is reached, on large random graphs whose degrees follow `law`.
///
/// The rule, `p` and `hold` are those of `settings`.
pub fn threshold_on_law(
    law: &DegreeLaw,
    settings: &Settings,
    control: &dyn Control,
) -> Result<LawThreshold, Error> {
    if let Some(d) = only_degree(law, 3) {
        let mut regular = Regular::new(settings.rule, d, settings.p);
        regular.hold = settings.hold;
        let rs::Threshold { lambda, m, .. } = rs::threshold_on(&regular, control)?;
        return Ok(LawThreshold {
            lambda: lambda.is_finite().then_some(lambda),
            m,
            m_err: 0.0,
        });
    }
    let settings = Settings {
        attractor: Attractor::Consensus,
        ..settings.at(0.0)
    };
    let (mut run, is_over_times) = (
        start(law, &settings, control)?,
        thresholds(law, &settings).is_some(),
    );
    let (mut before, mut zero) = (None::<(f64, f64)>, None);
    for here in run.pace.lambdas() {
        let (entropy, is_calm) = run.scout(here)?;
        match before {
            // Far in the unstable phase the times swing after all, and the λ before is the last that says anything.
            Some(_) if is_over_times && !is_calm => break,
            Some((last, above)) if entropy < 0.0 && above > 0.0 => {
                zero = Some(here + (last - here) * entropy / (entropy - above));
                break;
            }
            None if is_over_times && entropy < 0.0 => {
                zero = Some(here);
                break;
            }
            _ => before = Some((here, entropy)),
        }
    }
    let lambda = zero
        .or(before.map(|(lambda, _)| lambda))
        .expect("there is a first λ");
    // The entropy rises with m at the slope λ, which corrects for a zero that was missed.
    let at_zero = |means: &Means| means.m - means.entropy / lambda;
    let series = run.measure(lambda, at_zero)?;
    let entropy = mean(&Vec::from_iter(series.iter().map(|means| means.entropy)));
    let is_limit = zero.is_none() && entropy >= 0.0;
    let least = |means: &Means| {
        if is_limit && !is_over_times {
            means.m
        } else {
            at_zero(means)
        }
    };
    let series: Vec<_> = series.iter().map(least).collect();
    if mean(&series).abs() > 1.0 + MOST_MISS || (zero.is_none() && entropy < -MOST_MISS) {
        return Err(Error::NotConverged(
            "the population's entropy does not fall through zero".into(),
        ));
    }
    // Over times that correction can be long, and then the curve's bend counts too.
    let bend = if is_over_times {
        0.5 * entropy / lambda
    } else {
        0.0
    };
    Ok(LawThreshold {
        lambda: (!is_limit).then_some(lambda),
        m: mean(&series).clamp(-1.0, 1.0),
        m_err: blocked_error(&series).hypot(bend),
    })
}

fn start<'a>(
    law: &DegreeLaw,
    settings: &Settings,
    control: &'a dyn Control,
) -> Result<Run<'a>, Error> {
    law_cost(law, settings)?;
    let (isolated, shares) = split(law);
    let (messages, pace, alone): (Box<dyn Messages>, _, _) = match thresholds(law, settings) {
        Some(thresholds) => {
            let pace = Pace::of_times(settings.p);
            // A lone node is settled after one step.
            (
                Box::new(Times::new(thresholds, settings.p, pace.nodes)),
                pace,
                Settings { p: 1, ..*settings },
            )
        }
        None => {
            let classes = shares.iter().map(|&(degree, _)| settings.class(degree));
            (
                Box::new(Trajectories::new(classes, shape(law, settings)?)?),
                Pace::OF_TRAJECTORIES,
                *settings,
            )
        }
    };
    Ok(Run {
        pool: Pool::new(shares, messages, pace.nodes),
        pace,
        isolated: (isolated, alone),
        control,
    })
}
