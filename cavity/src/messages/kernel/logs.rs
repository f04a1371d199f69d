//! The kernel in `f64`, and its exact derivative. On logarithms no depth or field drives it out of range.

use super::sums::Kernel;

/// A term this far below its sum's largest changes no digit.
const NEGLIGIBLE: f64 = -42.0;

/// `ln Σ exp(value)`.
pub(crate) fn log_sum(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let top = values.clone().fold(f64::NEG_INFINITY, f64::max);
    if top == f64::NEG_INFINITY {
        return top;
    }
    top + values
        .map(|value| value - top)
        .filter(|&gap| gap > NEGLIGIBLE)
        .map(f64::exp)
        .sum::<f64>()
        .ln()
}

impl Kernel {
    /// Runs the kernel on registers that hold logarithms.
    pub fn run_logs(&self, registers: &mut [f64]) {
        registers[self.outputs.end] = 0.0;
        for (target, terms) in self.steps() {
            let products = terms
                .iter()
                .map(|&[a, b]| registers[a as usize] + registers[b as usize]);
            registers[target] = if terms.len() == 1 {
                products.sum()
            } else {
                log_sum(products)
            };
        }
    }

    /// As [`Self::run_logs`], and leaves each term's share of its sum in `shares`.
    pub fn linearise(&self, registers: &mut [f64], shares: &mut Vec<f64>) {
        registers[self.outputs.end] = 0.0;
        shares.clear();
        for (target, terms) in self.steps() {
            let start = shares.len();
            shares.extend(
                terms
                    .iter()
                    .map(|&[a, b]| registers[a as usize] + registers[b as usize]),
            );
            let shares = &mut shares[start..];
            let top = shares.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            shares.iter_mut().for_each(|log| {
                *log = if *log - top > NEGLIGIBLE {
                    (*log - top).exp()
                } else {
                    0.0
                }
            });
            let total = shares.iter().sum::<f64>().max(1.0);
            shares.iter_mut().for_each(|share| *share /= total);
            registers[target] = top + total.ln();
        }
    }

    /// Runs the kernel on the weights themselves, which spares an exponential for each term but may underflow. Leaves
    /// each term's share of its sum in `shares`.
    pub fn run_weights(&self, registers: &mut [f64], mut shares: Option<&mut Vec<f64>>) {
        registers[self.outputs.end] = 1.0;
        shares.iter_mut().for_each(|shares| shares.clear());
        for (target, terms) in self.steps() {
            let products = terms
                .iter()
                .map(|&[a, b]| registers[a as usize] * registers[b as usize]);
            let total: f64 = products.clone().sum();
            if let Some(shares) = &mut shares {
                let scale = if total.is_normal() {
                    total.recip()
                } else {
                    0.0
                };
                shares.extend(products.map(|product| scale * product));
            }
            registers[target] = total;
        }
    }

    /// Turns `N` small changes of the inputs' logarithms into those of the outputs', at the point that gave `shares`.
    pub fn run_changes<const N: usize>(&self, shares: &[f64], registers: &mut [[f64; N]]) {
        registers[self.outputs.end] = [0.0; N];
        let mut shares = shares.iter();
        for (target, terms) in self.steps() {
            let mut sum = [0.0; N];
            for (&[a, b], share) in terms.iter().zip(&mut shares) {
                let (a, b) = (&registers[a as usize], &registers[b as usize]);
                (0..N).for_each(|lane| sum[lane] += share * (a[lane] + b[lane]));
            }
            registers[target] = sum;
        }
    }
}
