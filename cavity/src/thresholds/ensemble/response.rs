//! How a solution answers to small changes: of λ, and of the messages far away.

use super::certificate::FixedPoint;
use super::equations::{Ensemble, Parameter};
use super::newton::OnSupport;
use crate::thresholds::curve::along_field;
use crate::thresholds::stability::kesten_stigum;

/// The relative accuracy of the linear solve for the susceptibility.
const TOLERANCE: f64 = 1e-9;

impl Ensemble {
    /// The change of m under a small `change` of the logarithms.
    pub(super) fn m_change(&self, point: &FixedPoint, change: &[f64]) -> f64 {
        let part = |e: usize| {
            point.marginal[e] * (self.spin(e) - point.m) * (change[e] + change[self.reverse(e)])
        };
        self.shape.tables[0].entries.clone().map(part).sum()
    }

    /// −dm/dλ along the branch of `point`.
    pub fn susceptibility(&self, point: &FixedPoint) -> f64 {
        let (system, place) = OnSupport::of(self, &point.logs, Parameter::Lambda(point.lambda));
        let heading = along_field(place.len(), 1.0);
        let near = system.linearise(place, Vec::new());
        0.0 - self.m_change(point, &system.tangent(&near, &heading, TOLERANCE))
    }

    pub fn stability(&self, point: &FixedPoint) -> Option<f64> {
        let mut shares = Vec::new();
        self.sums(&point.logs, Some(&mut shares));
        let jacobian = self.jacobian(&shares);
        let table = self.shape.tables[0].entries.len();
        kesten_stigum(self.degree() - 1.0, &point.marginal, table, |change| {
            jacobian.apply(change)
        })
    }
}
