//! Newton's method on the equations over activation times, while one of their fields moves.

use super::Count;
use super::equations::{Axis, Equations, Fields, Linear};
use crate::control::{Cancelled, Control};
use crate::thresholds::curve::{Solution, System};
use crate::thresholds::krylov::{dot, unit};

/// The most steps. If it needs more, a shorter step along the curve is quicker.
const MOST_STEPS: usize = 8;

/// A correction below this share of the largest logarithm ends it, since the next would be lost in rounding.
const TOLERANCE: f64 = 1e-9;

/// The length of the step along the curve over which a slope is taken.
const SLOPE_STEP: f64 = 1e-5;

/// A place has the logarithms, and then the field of `axis`.
#[derive(Clone, Copy)]
pub(super) struct Along<'a> {
    pub equations: &'a Equations,
    pub fields: Fields,
    pub axis: Axis,
}

impl Along<'_> {
    fn split<'p>(&self, place: &'p [f64]) -> (&'p [f64], Fields) {
        let mut fields = self.fields;
        *fields.along(self.axis) = place[place.len() - 1];
        (&place[..place.len() - 1], fields)
    }

    fn measure(&self, place: &[f64]) -> Count {
        let (logs, fields) = self.split(place);
        self.equations.measure(logs, fields)
    }

    /// The count of a solution on which λ moves, with its responses.
    pub fn in_full(&self, solution: &Solution<Count>) -> Count {
        let m = |length| self.measure(&solution.ahead(length)).m;
        let (logs, fields) = self.split(&solution.place);
        let mut count = solution.point;
        count.susceptibility =
            Some((m(-SLOPE_STEP) - m(SLOPE_STEP)) / (2.0 * SLOPE_STEP * solution.pace()));
        count.stability = self.equations.stability(logs, fields);
        count
    }
}

impl System for Along<'_> {
    type Point = Count;

    const MOST_TRIES: usize = 20_000;

    fn newton(
        &self,
        mut place: Vec<f64>,
        heading: &[f64],
        control: &dyn Control,
    ) -> Result<Option<Solution<Count>>, Cancelled> {
        for newton_steps in 0..MOST_STEPS {
            control.step(0.0)?;
            let (logs, fields) = self.split(&place);
            let Linear {
                residual,
                matrix,
                by_field,
            } = self.equations.linearise(logs, fields, self.axis);
            // Taking `excess` from the place solves the equations, and moving along `tangent` keeps them.
            let [mut excess, mut tangent] = matrix.solve([residual, by_field]);
            excess.push(0.0);
            tangent.push(-1.0);
            let onward = dot(&tangent, heading);
            let back_into_plane = dot(&excess, heading) / onward;
            let (mut longest_move, mut largest) = (0.0f64, 1.0f64);
            for ((place, excess), tangent) in place.iter_mut().zip(excess).zip(&tangent) {
                let change = back_into_plane * tangent - excess;
                *place += change;
                longest_move = longest_move.max(change.abs());
                largest = largest.max(place.abs());
            }
            if !back_into_plane.is_finite() {
                break;
            }
            if longest_move < TOLERANCE * largest {
                let point = self.measure(&place);
                return Ok(point.is_possible().then(|| Solution {
                    direction: unit(tangent.iter().map(|part| part / onward).collect()),
                    place,
                    point,
                    newton_steps,
                }));
            }
        }
        Ok(None)
    }

    fn lambda(point: &Count) -> f64 {
        point.lambda
    }
}
