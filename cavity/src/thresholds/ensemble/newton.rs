//! Newton's method on the logarithms of one support, with GMRES and exact derivatives.

use super::certificate::FixedPoint;
use super::equations::{Ensemble, Parameter};
use crate::control::{Cancelled, Control, Error};
use crate::thresholds::curve::{Curve, Solution, System, along_field};
use crate::thresholds::krylov::{self, dot, norm, unit};

/// The most steps along a curve, where a shorter step of the curve is cheaper than more of these.
const STEPS_ON_A_CURVE: usize = 12;

/// The most steps otherwise. Towards a solution on the boundary, each gains only a constant factor.
const STEPS_TO_POLISH: usize = 60;

/// It ends when the residual is within this factor of what rounding leaves, roughly.
const ROUNDING_MARGIN: f64 = 4.0;

/// Where no step lowers the residual, it has converged if that is within this factor of it.
const STAGNATION_MARGIN: f64 = 1e4;

/// The relative accuracy of its linear solves is at best the first of these, and at worst the second over d², since the
/// matrix grows stiff with the degree. The latter also serves for the direction of a curve. A finer one saves Newton
/// steps, and costs GMRES's.
const FORCING: (f64, f64) = (1e-7, 0.1);

/// No solve aims below this share of what rounding leaves.
const FORCING_MARGIN: f64 = 0.05;

/// The lengths that its line search tries, and the share of the predicted decrease that it asks for (Armijo's rule).
const STEP_LENGTHS: [f64; 3] = [1.0, 0.5, 0.2];
const SUFFICIENT_DECREASE: f64 = 0.1;

/// The equations on one support. A place has the logarithms, with 0 outside the support, and then the field of the parameter.
#[derive(Clone)]
pub(crate) struct OnSupport<'a> {
    ensemble: &'a Ensemble,
    is_live: Vec<bool>,
    /// A law under which each table's mean is 0. The states that matter then keep their digits, however far others sink.
    weights: Vec<f64>,
    parameter: Parameter,
}

/// The equations near one place.
pub(super) struct Linearised {
    place: Vec<f64>,
    logs: Vec<f64>,
    sums: Vec<f64>,
    residual: Vec<f64>,
    shares: Vec<f64>,
    /// Under a fixed m, the derivative of λ by each entry of the node's law.
    lambda_slopes: Option<Vec<f64>>,
}

impl Ensemble {
    /// The solution near `logs` with their support, if Newton's method reaches one.
    pub fn polish(
        &self,
        logs: &[f64],
        parameter: Parameter,
        control: &dyn Control,
    ) -> Result<Option<FixedPoint>, Cancelled> {
        let (system, place) = OnSupport::of(self, logs, parameter);
        let heading = along_field(place.len(), 1.0);
        let found = system.converge(place, &heading, STEPS_TO_POLISH, control)?;
        Ok(found.and_then(|(near, _)| system.certify(&near)))
    }

    /// The curve through the solution near `logs`, on which `parameter` first moves with this `sign`.
    pub fn curve<'a>(
        &'a self,
        logs: &[f64],
        (parameter, sign): (Parameter, f64),
        control: &'a dyn Control,
    ) -> Result<Curve<'a, OnSupport<'a>>, Error> {
        let (system, place) = OnSupport::of(self, logs, parameter);
        Curve::through(system, place, sign, control)
    }
}

impl<'a> OnSupport<'a> {
    /// Those on the support of `logs`, and the place of `logs`.
    pub(super) fn of(
        ensemble: &'a Ensemble,
        logs: &[f64],
        parameter: Parameter,
    ) -> (Self, Vec<f64>) {
        let system = Self {
            ensemble,
            is_live: logs.iter().map(|log| log.is_finite()).collect(),
            weights: ensemble.marginal(logs),
            parameter,
        };
        let mut place = system.centred(|e| logs[e]);
        place.push(parameter.field());
        (system, place)
    }

    fn centred(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut centred = Vec::with_capacity(self.is_live.len() + 1);
        centred.resize(self.is_live.len(), 0.0);
        for table in &self.ensemble.shape.tables {
            let live = || table.entries.clone().filter(|&e| self.is_live[e]);
            let mean: f64 = live().map(|e| self.weights[e] * value(e)).sum();
            live().for_each(|e| centred[e] = value(e) - mean);
        }
        centred
    }

    /// The outgoing message less the incoming one. It is linear, and so serves for their changes too.
    fn gap(&self, sums: &[f64], lambda: f64, place: &[f64]) -> Vec<f64> {
        let mut gap = self.centred(|e| sums[e] - lambda * self.ensemble.spin(e));
        gap.iter_mut().zip(place).for_each(|(gap, log)| *gap -= log);
        gap
    }

    fn coarsest(&self) -> f64 {
        FORCING.1 / self.ensemble.degree().max(3.0).powi(2)
    }

    fn parameter(&self, place: &[f64]) -> Parameter {
        self.parameter.at(place[place.len() - 1])
    }

    pub(super) fn linearise(&self, place: Vec<f64>, mut shares: Vec<f64>) -> Linearised {
        let (ensemble, parameter) = (self.ensemble, self.parameter(&place));
        let log = |(&log, &is_live)| if is_live { log } else { f64::NEG_INFINITY };
        let logs = Vec::from_iter(place.iter().zip(&self.is_live).map(log));
        let sums = ensemble.sums(&logs, Some(&mut shares));
        let mut residual = self.gap(&sums, ensemble.lambda(parameter, &logs, &sums), &place);
        residual.push(0.0);
        let lambda_slopes = match parameter {
            Parameter::Lambda(_) => None,
            Parameter::M(m) => {
                let law = ensemble.laws(&logs, &sums, parameter).node;
                let slope =
                    |e: usize| ensemble.spin(e) * law[e].exp() / (1.0 + ensemble.spin(e) * m);
                Some((0..logs.len()).map(slope).collect())
            }
        };
        Linearised {
            place,
            logs,
            sums,
            residual,
            shares,
            lambda_slopes,
        }
    }

    /// The change of the residual under a small change of the place. The last row keeps it in the plane of `heading`.
    fn derivative(&self, near: &Linearised, heading: &[f64]) -> impl Fn(&[f64]) -> Vec<f64> {
        let jacobian = self.ensemble.jacobian(&near.shares);
        move |change: &[f64]| {
            let (logs, field) = (&change[..change.len() - 1], change[change.len() - 1]);
            let sums = jacobian.apply(logs);
            let lambda = near.lambda_slopes.as_ref().map_or(field, |slopes| {
                let part = |e: usize| slopes[e] * (sums[e] + logs[self.ensemble.reverse(e)]);
                (0..logs.len()).map(part).sum::<f64>() - field
            });
            let mut image = self.gap(&sums, lambda, logs);
            image.push(-dot(heading, change));
            image
        }
    }

    /// The change of the place that keeps the equations, and is 1 along `heading`.
    pub(super) fn tangent(&self, near: &Linearised, heading: &[f64], tolerance: f64) -> Vec<f64> {
        let derivative = self.derivative(near, heading);
        let mut excess = derivative(heading);
        excess[heading.len() - 1] = 0.0;
        let back = krylov::solve(derivative, &excess, tolerance);
        heading
            .iter()
            .zip(back)
            .map(|(ahead, back)| ahead - back)
            .collect()
    }

    /// Returns the steps that it took too.
    fn converge(
        &self,
        place: Vec<f64>,
        heading: &[f64],
        most_steps: usize,
        control: &dyn Control,
    ) -> Result<Option<(Linearised, usize)>, Cancelled> {
        let (mut near, mut spare) = (self.linearise(place, Vec::new()), Vec::new());
        'newton: for steps in 0..=most_steps {
            control.step(0.0)?;
            let scale = near
                .place
                .iter()
                .fold(1.0, |top: f64, log| top.max(log.abs()));
            let noise =
                f64::EPSILON * scale * (heading.len() as f64).sqrt() * self.ensemble.degree();
            let size = norm(&near.residual);
            // The estimate of the noise is generous, so a guess gets one step in any case.
            let least = if steps == 0 {
                0.0
            } else {
                ROUNDING_MARGIN * noise
            };
            if size > least && size.is_finite() && steps < most_steps {
                let derivative = self.derivative(&near, heading);
                let needed = (FORCING_MARGIN * noise / size).min(FORCING_MARGIN);
                let forcing = size.max(FORCING.0).min(self.coarsest()).max(needed);
                let step = krylov::solve(derivative, &near.residual, forcing);
                for length in STEP_LENGTHS {
                    let moves = near.place.iter().zip(&step);
                    let trial =
                        self.linearise(moves.map(|(at, step)| at - length * step).collect(), spare);
                    if norm(&trial.residual) < (1.0 - SUFFICIENT_DECREASE * length) * size {
                        spare = std::mem::replace(&mut near, trial).shares;
                        continue 'newton;
                    }
                    spare = trial.shares;
                }
            }
            return Ok((size <= STAGNATION_MARGIN * noise).then_some((near, steps)));
        }
        Ok(None)
    }

    fn certify(&self, near: &Linearised) -> Option<FixedPoint> {
        let parameter = self.parameter(&near.place);
        self.ensemble
            .certify(near.logs.clone(), &near.sums, parameter)
    }
}

impl System for OnSupport<'_> {
    type Point = FixedPoint;

    const MOST_TRIES: usize = 2000;

    fn newton(
        &self,
        guess: Vec<f64>,
        heading: &[f64],
        control: &dyn Control,
    ) -> Result<Option<Solution<FixedPoint>>, Cancelled> {
        let found = self.converge(guess, heading, STEPS_ON_A_CURVE, control)?;
        Ok(found.and_then(|(near, newton_steps)| {
            Some(Solution {
                point: self.certify(&near)?,
                direction: unit(self.tangent(&near, heading, self.coarsest())),
                place: near.place,
                newton_steps,
            })
        }))
    }

    fn lambda(point: &FixedPoint) -> f64 {
        point.lambda
    }
}
