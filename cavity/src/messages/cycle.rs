//! What the law of an edge says about the attractor.

use super::shape::{Ending, Shape};

/// The observables of the attractor, at one edge and its sender.
pub(crate) struct InCycle {
    pub m: f64,
    pub energy: f64,
    pub flipping: f64,
}

impl Shape {
    pub fn in_cycle(&self, marginal: &[f64]) -> InCycle {
        let Ending::Cycle(c) = self.ending else {
            return InCycle {
                m: 1.0,
                energy: -1.0,
                flipping: 0.0,
            };
        };
        // The tables are independent, so the law of the two ends' cycles is the product of one from each.
        let bits = |is_set: &dyn Fn(usize) -> bool| -> usize {
            (0..c)
                .map(|step| usize::from(is_set(self.p + step)) << step)
                .sum()
        };
        let mut law = vec![1.0; 1 << (2 * c)];
        for table in &self.tables {
            let mut factor = vec![0.0; law.len()];
            for e in table.entries.clone() {
                let own = bits(&|time| self.entries[e].own.is_plus(time));
                let other = bits(&|time| self.entries[e].other.is_plus(time));
                factor[own << c | other] += marginal[e];
            }
            let held =
                bits(&|time| table.own.hold(time)) << c | bits(&|time| table.other.hold(time));
            for (pair, share) in law.iter_mut().enumerate() {
                *share *= factor[pair & held];
            }
        }
        let mean = |value: &dyn Fn(usize, usize) -> f64| -> f64 {
            law.iter()
                .enumerate()
                .map(|(pair, share)| share * value(pair >> c, pair % (1 << c)))
                .sum()
        };
        let spin = |bits: usize| 2.0 * f64::from(bits.count_ones()) / c as f64 - 1.0;
        InCycle {
            m: mean(&|own, _| spin(own)),
            energy: mean(&|own, other| spin(own ^ other)),
            flipping: mean(&|own, _| f64::from(spin(own).abs() < 1.0)),
        }
    }
}
