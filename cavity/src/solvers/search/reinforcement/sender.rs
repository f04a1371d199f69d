//! What a sweep measures for the controller and for the washout filter.

use fearless_simd::prelude::*;

use crate::messages::vector::{CEILING, Register, TINY, Vector, Visit, totals};

/// Sums over the lanes of some blocks.
pub(crate) struct Sums {
    marginal: Vec<f32>,
    polarisation: f32,
}

/// Averages over the lanes of one colour.
pub(crate) struct Means {
    pub lanes: usize,
    /// The probability of each edge state on a node's edges, by the messages as they are stored.
    pub marginal: Vec<f64>,
    /// The square of a node's mean initial spin.
    pub polarisation: f64,
}

impl Means {
    pub fn of(parts: &[Sums], lanes: usize) -> Self {
        let mean = |of: &dyn Fn(&Sums) -> f32| {
            parts.iter().map(|sums| f64::from(of(sums))).sum::<f64>() / lanes as f64
        };
        let marginal = |entry: usize| mean(&|sums| sums.marginal[entry]);
        Self {
            lanes,
            marginal: (0..parts[0].marginal.len()).map(marginal).collect(),
            polarisation: mean(&|sums| sums.polarisation),
        }
    }
}

/// Adds up the [`Sums`] of some blocks.
pub(crate) struct Observer<'a> {
    /// For each entry, that of the opposite message which holds the same pair.
    reverse: &'a [usize],
    /// The entries in one table of a message.
    table: usize,
    /// Room for the product of two messages, and after it the sum of the edges' marginals.
    registers: Vec<Register>,
    polarisation: Register,
}

impl<'a> Observer<'a> {
    pub fn new(reverse: &'a [usize], table: usize) -> Self {
        Self {
            reverse,
            table,
            registers: vec![Register::default(); 2 * reverse.len()],
            polarisation: Register([TINY; _]),
        }
    }

    /// Adds `a · b` to the polarisation.
    #[inline(always)]
    pub fn add_polarisation<S: Simd>(&mut self, simd: S, a: Vector<S>, b: Vector<S>) {
        let sum = a.mul_add(b, self.polarisation.get(simd));
        self.polarisation.set(sum);
    }

    /// Adds the marginals of the node's edges, by the damped messages. A sample of the edges would be too noisy to
    /// steer by.
    #[inline(always)]
    pub fn add_marginals<S: Simd, const WIDE: usize>(&mut self, simd: S, visit: &Visit<WIDE>) {
        let (length, table, shrink) = (visit.length, self.table, 1.0 / visit.gain);
        let (joint, marginal) = self.registers.split_at_mut(length);
        let share = Vector::splat(simd, 1.0) / (visit.inputs.len() / length) as f32;
        for (slot, incoming) in visit.inputs.chunks_exact(length).enumerate() {
            visit.edges.read_sent(
                simd,
                slot,
                #[inline(always)]
                |_, weight: Vector<S>| weight * CEILING,
                joint,
            );
            for (joint, &reverse) in joint.iter_mut().zip(&self.reverse[..length]) {
                let incoming = incoming[reverse].get(simd).mul_add(shrink, TINY);
                joint.set(joint.get(simd).mul_add(incoming, TINY));
            }
            let tables = marginal.chunks_exact_mut(table);
            for (marginal, joint) in tables.zip(joint.chunks_exact(table)) {
                let [even, odd] = totals(simd, joint);
                let scale = share / (even + odd);
                for (sum, joint) in marginal.iter_mut().zip(joint) {
                    sum.set(joint.get(simd).mul_add(scale, sum.get(simd) + TINY));
                }
            }
        }
    }

    #[inline(always)]
    pub fn finish<S: Simd>(self, simd: S) -> Sums {
        let mut marginal = Vec::with_capacity(self.reverse.len());
        for sum in &self.registers[self.reverse.len()..] {
            marginal.push(sum.get(simd).reduce_sum());
        }
        Sums {
            marginal,
            polarisation: self.polarisation.get(simd).reduce_sum(),
        }
    }
}
