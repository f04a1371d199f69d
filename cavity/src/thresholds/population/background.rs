//! The replica symmetric solution that a population fluctuates around.

use super::dynamics::without_rarest;
use crate::control::{Control, Error};
use crate::messages::kernel::log_sum;
use crate::messages::shape::{Ending, Shape};
use crate::model::class::Class;
use crate::thresholds::ensemble::{Ensemble, FixedPoint, Parameter};

/// The least range of an overlap. Where one edge state is nearly certain, a smaller one would magnify rounding.
const LEAST_RANGE: f64 = 1e-3;

/// Factors for each entry, which turn posteriors into messages and back.
#[derive(Debug, Clone)]
pub(super) struct Gauge {
    /// From a posterior to the kernel's input.
    pub incoming: Vec<f32>,
    /// From the kernel's output to a posterior, before it is normalised.
    pub outgoing: Vec<f32>,
    /// From a posterior to its factor in the normalisation of an edge.
    pub opposite: Vec<f32>,
}

pub(super) struct Background {
    pub class: Class,
    pub shape: Shape,
    pub point: FixedPoint,
    /// The probability of each edge state, 0 for those that are left out.
    pub law: Vec<f64>,
    /// In this gauge the RS message is the posterior `law`, and all its normalisations are 1.
    pub gauge: Gauge,
}

impl Background {
    pub fn new(class: Class, p: usize, lambda: f64, control: &dyn Control) -> Result<Self, Error> {
        let ensemble = Ensemble::new(class, Shape::full(p, Ending::Consensus)?)?;
        let point = ensemble.dominant(Parameter::Lambda(lambda), control)?;
        let law = without_rarest(&point.marginal);

        // Scaling the entries that share the receiver's trajectory to a sum of 1 keeps the kernel's numbers near 1.
        let mut inputs: Vec<f64> = point
            .logs
            .iter()
            .zip(&law)
            .map(|(&log, &share)| if share > 0.0 { log } else { f64::NEG_INFINITY })
            .collect();
        for row in inputs.chunks_exact_mut(1 << p) {
            let total = log_sum(row.iter().copied());
            row.iter_mut()
                .filter(|log| log.is_finite())
                .for_each(|log| *log -= total);
        }
        let outputs = ensemble.sums(&inputs, None);
        let factors = |factor: &dyn Fn(usize) -> f64| -> Vec<f32> {
            (0..law.len())
                .map(|e| {
                    if law[e] > 0.0 && outputs[e].is_finite() {
                        factor(e) as f32
                    } else {
                        0.0
                    }
                })
                .collect()
        };
        let gauge = Gauge {
            incoming: factors(&|e| inputs[e].exp() / law[e]),
            outgoing: factors(&|e| law[e] / outputs[e].exp()),
            opposite: factors(&|e| 1.0 / law[e]),
        };
        Ok(Self {
            class,
            shape: ensemble.shape,
            point,
            law,
            gauge,
        })
    }

    /// The overlap of two draws from posteriors whose squares have this mean sum and whose mean is `mean`:
    /// 0 if all posteriors are alike, and 1 if each is certain.
    pub fn overlap(square: f64, mean: &[f64]) -> f64 {
        let chance: f64 = mean.iter().map(|share| share * share).sum();
        (square - chance) / (1.0 - chance).max(LEAST_RANGE)
    }
}
