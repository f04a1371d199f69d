//! Turns a message into the laws of a node and of an edge, and accepts it only if those are a solution.
//!
//! The ratio of Z_node to Z_edge alone proves nothing: where both vanish, the equations can hold on logarithms with
//! any entropy. Laws that agree describe real configurations, and their entropy is that of their annealed count.

use super::equations::{Ensemble, Parameter};
use crate::messages::kernel::log_sum;

/// The most by which the two laws may differ, summed over the states of an edge.
const LAW_TOLERANCE: f64 = 1e-8;

/// The most by which their entropy may differ from that of Bethe's formula.
const ENTROPY_TOLERANCE: f64 = 1e-7;

/// A certified solution.
#[derive(Debug, Clone)]
pub(crate) struct FixedPoint {
    pub logs: Vec<f64>,
    /// The probability of each entry on an edge. Each table sums to 1.
    pub marginal: Vec<f64>,
    pub lambda: f64,
    pub m: f64,
    pub entropy: f64,
}

impl FixedPoint {
    pub fn free_entropy(&self) -> f64 {
        self.entropy - self.lambda * self.m
    }
}

/// The law of an edge's state as its node sees it and as its two messages do, in logarithms.
pub(super) struct Laws {
    pub lambda: f64,
    pub node: Vec<f64>,
    pub edge: Vec<f64>,
    /// ln Z_node and ln Z_edge, summed over the tables.
    log_z: [f64; 2],
}

impl Laws {
    pub fn marginal(&self) -> Vec<f64> {
        self.edge.iter().map(|log| log.exp()).collect()
    }

    pub fn at_node(&self) -> Vec<f64> {
        self.node.iter().map(|log| log.exp()).collect()
    }
}

pub(super) fn distance(law: &[f64], other: &[f64]) -> f64 {
    law.iter().zip(other).map(|(a, b)| (a - b).abs()).sum()
}

impl Ensemble {
    pub(super) fn laws(&self, logs: &[f64], sums: &[f64], parameter: Parameter) -> Laws {
        let lambda = self.lambda(parameter, logs, sums);
        let with_reverse = |own: &dyn Fn(usize) -> f64| {
            let mut law = Vec::from_iter((0..logs.len()).map(|e| own(e) + logs[self.reverse(e)]));
            let mut log_z = 0.0;
            for table in &self.shape.tables {
                let law = &mut law[table.entries.clone()];
                let total = log_sum(law.iter().copied());
                law.iter_mut().for_each(|log| *log -= total);
                log_z += total;
            }
            (law, log_z)
        };
        let (node, z_node) = with_reverse(&|e| sums[e] - lambda * self.spin(e));
        let (edge, z_edge) = with_reverse(&|e| logs[e]);
        Laws {
            lambda,
            node,
            edge,
            log_z: [z_node, z_edge],
        }
    }

    /// The law of an edge whose two ends send `logs`.
    pub(super) fn marginal(&self, logs: &[f64]) -> Vec<f64> {
        self.laws(logs, logs, Parameter::Lambda(0.0)).marginal()
    }

    /// The solution that a message with these `sums` stands for, if it stands for one.
    pub(super) fn certify(
        &self,
        logs: Vec<f64>,
        sums: &[f64],
        parameter: Parameter,
    ) -> Option<FixedPoint> {
        let laws = self.laws(&logs, sums, parameter);
        let (node, marginal, [z_node, z_edge]) = (laws.at_node(), laws.marginal(), laws.log_z);
        let mean = |value: &dyn Fn(usize) -> f64| -> f64 {
            let shares = node.iter().copied().enumerate();
            shares
                .filter(|&(_, share)| share > 0.0)
                .map(|(e, share)| share * value(e))
                .sum()
        };
        let (d, m) = (self.degree(), mean(&|e| self.spin(e)).clamp(-1.0, 1.0));
        // The entropy of the laws is Bethe's plus this. Written so, no large logarithms have to cancel.
        let skew = |e: usize| logs[e] - logs[self.reverse(e)];
        let excess = 0.5 * d * mean(&|e| laws.node[e] - laws.edge[e] + skew(e));
        let entropy = z_node - 0.5 * d * z_edge + laws.lambda * m;
        // Among logarithms that are too large, rounding makes any two laws agree.
        let rounding = f64::EPSILON * d * (laws.lambda.abs() + mean(&|e| logs[e].abs()));
        // The edge's law is symmetric, so this bounds the asymmetry of the node's too.
        let holds = distance(&node, &marginal) + rounding <= LAW_TOLERANCE
            && excess.abs() <= ENTROPY_TOLERANCE;
        (holds && self.misses_no_state(&logs, laws.lambda)).then_some(FixedPoint {
            logs,
            marginal,
            lambda: laws.lambda,
            m,
            entropy,
        })
    }

    /// Whether the states outside the support would have no weight if they were let in. If they would, the entropy
    /// rises towards them with an infinite slope.
    fn misses_no_state(&self, logs: &[f64], lambda: f64) -> bool {
        if self.is_whole(logs) {
            return true;
        }
        let woken = self.woken(logs, lambda);
        let law = self.marginal(&woken);
        let outside = (0..logs.len()).filter(|&e| logs[e].is_infinite());
        outside.map(|e| law[e]).sum::<f64>() <= LAW_TOLERANCE
    }

    /// The message of a solution, with the weights that it gives to the entries outside its support.
    pub(super) fn woken(&self, logs: &[f64], lambda: f64) -> Vec<f64> {
        let mut woken = logs.to_vec();
        let mut scales = Vec::new();
        loop {
            let (sums, mut has_grown) = (self.sums(&woken, None), false);
            let image = |e: usize| sums[e] - lambda * self.spin(e);
            for (at, table) in self.shape.tables.iter().enumerate() {
                if scales.len() == at {
                    let total = |own: &dyn Fn(usize) -> f64| {
                        log_sum(
                            table
                                .entries
                                .clone()
                                .map(|e| own(e) + logs[self.reverse(e)]),
                        )
                    };
                    scales.push(total(&image) - total(&|e| logs[e]));
                }
                for e in table.entries.clone() {
                    if woken[e].is_infinite() && image(e).is_finite() {
                        (woken[e], has_grown) = (image(e) - scales[at], true);
                    }
                }
            }
            if !has_grown {
                return woken;
            }
        }
    }
}
