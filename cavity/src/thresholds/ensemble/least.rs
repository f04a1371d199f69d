//! The least m at which some solution has an entropy of 0 or more.
//!
//! The largest entropy at a fixed m is continuous wherever any law has that m. So the least m is a zero of the entropy, or
//! the end of what is possible. Solutions are followed towards it, and starts just below it must then find no better one.

use super::branches::{MAX_LAMBDA, has_stalled};
use super::certificate::FixedPoint;
use super::equations::{Ensemble, Parameter};
use super::newton::OnSupport;
use crate::control::{Control, Error, converged};
use crate::thresholds::curve::Curve;

/// Where solutions are first sought. Each stretch of m with s ≥ 0 has its peak at λ = 0.
const FIRST: [(Parameter, usize); 3] = [
    (Parameter::Lambda(0.0), 48),
    (Parameter::Lambda(1.0), 12),
    (Parameter::Lambda(2.5), 12),
];

/// How far below the least m so far they are then sought, with so many starts.
const BELOW: [(f64, usize); 2] = [(0.05, 8), (1e-4, 16)];

/// The most rounds of that.
const MOST_ROUNDS: usize = 20;

/// With so many trajectories or more, the only branch is joined at this λ. Iteration is then far cheaper than the many
/// short steps in which the late times come into use.
const SHORTCUT: (usize, f64) = (8, 1.0);

/// An entropy above minus this counts as 0.
const ZERO: f64 = 1e-9;

/// Along a curve it counts as negative below minus this. Where it only tends to zero, rounding would at last give it a sign.
const ENTROPY_NOISE: f64 = 1e-13;

/// A curve is at its end when |dm/dλ| is below the first of these. The second is enough once the entropy is clearly
/// positive, or if the curve is lost.
const FLAT: (f64, f64) = (1e-14, 1e-9);
const CLEARLY_POSITIVE: f64 = 1e-6;

/// Below this λ the entropy only touches zero, at its peak.
const LEAST_SCALE: f64 = 1e-3;

/// The solution with the least m.
#[derive(Debug, Clone)]
pub(crate) struct Least {
    pub point: FixedPoint,
    kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    /// The entropy falls through 0 there.
    Zero,
    /// Its branch ends there, as λ grows without bound.
    End,
    /// Its branch was lost there, with entropy to spare.
    Lost,
}

impl Least {
    /// That at which the entropy is zero. It is infinite at the end of a branch.
    pub fn lambda(&self) -> f64 {
        match self.kind {
            Kind::Zero => self.point.lambda,
            Kind::End | Kind::Lost => f64::INFINITY,
        }
    }

    /// The solution, if its λ can give other methods their scale.
    pub fn with_scale(self) -> Option<FixedPoint> {
        (LEAST_SCALE..f64::INFINITY)
            .contains(&self.lambda())
            .then_some(self.point)
    }
}

impl Ensemble {
    /// For an ensemble that ends in consensus.
    pub fn least(&self, control: &dyn Control) -> Result<Least, Error> {
        let is_long = self.shape.tables[0].width() >= SHORTCUT.0;
        for lambda in is_long
            .then_some(SHORTCUT.1)
            .into_iter()
            .chain([self.low_lambda()])
        {
            if let Some(curve) = self.only_branch(lambda, control)?
                && curve.here.point.entropy > -ZERO
                && let Some(least) = self
                    .descend(curve)?
                    .filter(|least| least.kind != Kind::Lost)
            {
                return Ok(self.at_a_uniform_run(least));
            }
        }
        self.least_from_starts(control)
    }

    /// A branch that tends to m = ±1 ends in a uniform run, which has all the digits.
    fn at_a_uniform_run(&self, least: Least) -> Least {
        let runs = self.uniform_runs().into_iter();
        let lower = runs
            .filter(|run| run.m < least.point.m + ZERO)
            .min_by(|a, b| a.m.total_cmp(&b.m));
        lower.map_or(least, |point| Least {
            point,
            kind: Kind::End,
        })
    }

    pub(super) fn least_from_starts(&self, control: &dyn Control) -> Result<Least, Error> {
        let runs = self.uniform_runs().into_iter();
        let point = runs
            .min_by(|a, b| a.m.total_cmp(&b.m))
            .expect("consensus lasts");
        let mut best = Least {
            point,
            kind: Kind::End,
        };
        if best.point.m == -1.0 {
            return Ok(best);
        }
        let mut found = Vec::from_iter(self.plain_ascent(self.low_lambda(), control)?);
        for (parameter, starts) in FIRST {
            found.extend(self.by_ascent(parameter, starts, control)?);
        }
        for round in 0..MOST_ROUNDS {
            let before = best.point.m;
            for point in found.drain(..) {
                let least = self.towards_zero(point, best.point.m, control)?;
                let margin = if best.kind == Kind::Lost { ZERO } else { -ZERO };
                best = least
                    .filter(|least| least.point.m < best.point.m + margin)
                    .unwrap_or(best);
            }
            if round > 0 && best.point.m > before - ZERO {
                if best.kind == Kind::Lost {
                    break;
                }
                return Ok(best);
            }
            for (distance, starts) in BELOW {
                let below = Parameter::M(best.point.m - distance.min(0.5 * (1.0 + best.point.m)));
                found.extend(self.ascend(self.revived(&best.point), (below, false), control)?);
                found.extend(self.by_ascent(below, starts, control)?);
            }
        }
        Err(Error::NotConverged(format!(
            "the entropy is positive down to m = {:.4}, and its solution could not be followed further",
            best.point.m
        )))
    }

    /// Where the branch of `point` has its least m with s ≥ 0, if that may lie below `known`.
    fn towards_zero(
        &self,
        mut point: FixedPoint,
        known: f64,
        control: &dyn Control,
    ) -> Result<Option<Least>, Error> {
        let is_negative = point.entropy < -ZERO;
        // At a fixed m, ds = λ·dm.
        if is_negative && (point.lambda <= 0.0 || point.m >= known) {
            return Ok(None);
        }
        loop {
            let at = Parameter::Lambda(point.lambda);
            let Some(mut curve) = converged(self.curve(&point.logs, (at, 1.0), control))? else {
                let kind = if point.entropy < ZERO {
                    Kind::Zero
                } else {
                    Kind::Lost
                };
                return Ok((!is_negative).then_some(Least { point, kind }));
            };
            let slope = self.m_change(&curve.here.point, &curve.here.direction);
            if slope.abs() > FLAT.1 && (slope < 0.0) == is_negative {
                curve.reverse();
            }
            if is_negative {
                return rise(curve, known);
            }
            let least = self.descend(curve)?;
            let lost = least.as_ref().filter(|least| least.kind == Kind::Lost);
            let next = lost.map(|lost| {
                self.on_boundary(&lost.point, Parameter::Lambda(lost.point.lambda), control)
            });
            match next.transpose()?.flatten() {
                Some(next) => point = next,
                None => return Ok(least),
            }
        }
    }

    /// Follows a curve on which m falls, for as long as it does and the entropy is not negative.
    fn descend(&self, mut curve: Curve<OnSupport>) -> Result<Option<Least>, Error> {
        let end = |point: &FixedPoint, kind| {
            Ok((point.entropy > -ZERO).then(|| Least {
                point: point.clone(),
                kind,
            }))
        };
        let mut slope = f64::INFINITY;
        while curve.here.point.lambda.abs() < MAX_LAMBDA && converged(curve.advance())?.is_some() {
            let (before, here) = (&curve.before.point, &curve.here.point);
            if has_stalled(&curve) || here.m > before.m + ZERO {
                return end(
                    before,
                    if before.entropy < ZERO {
                        Kind::Zero
                    } else {
                        Kind::Lost
                    },
                );
            }
            slope = ((here.m - before.m) / (here.lambda - before.lambda)).abs();
            if here.lambda > 1.0
                && slope
                    < if here.entropy > CLEARLY_POSITIVE {
                        FLAT.1
                    } else {
                        FLAT.0
                    }
            {
                return end(here, Kind::End);
            }
            if here.entropy < -ENTROPY_NOISE && here.lambda > 0.0 {
                return match converged(curve.crossing(|at| at.point.entropy + ENTROPY_NOISE))? {
                    Some(Some(zero)) => Ok(Some(Least {
                        point: zero.point,
                        kind: Kind::Zero,
                    })),
                    Some(None) => end(before, Kind::Zero),
                    None => end(
                        before,
                        if slope < FLAT.1 {
                            Kind::End
                        } else {
                            Kind::Lost
                        },
                    ),
                };
            }
        }
        let here = &curve.here.point;
        end(
            here,
            if slope < FLAT.1 {
                Kind::End
            } else if here.entropy < ZERO {
                Kind::Zero
            } else {
                Kind::Lost
            },
        )
    }
}

/// Follows a curve of negative entropy on which m rises, up to its zero, unless that lies above `known`.
fn rise(mut curve: Curve<OnSupport>, known: f64) -> Result<Option<Least>, Error> {
    let goes_on = |point: &FixedPoint| point.m < known && (0.0..MAX_LAMBDA).contains(&point.lambda);
    while goes_on(&curve.here.point)
        && converged(curve.advance())?.is_some()
        && !has_stalled(&curve)
    {
        if let Some(zero) = converged(curve.crossing(|at| at.point.entropy))?.flatten() {
            return Ok(Some(Least {
                point: zero.point,
                kind: Kind::Zero,
            }));
        }
    }
    Ok(None)
}
