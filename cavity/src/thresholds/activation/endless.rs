//! The solution with no deadline, in closed form.
//!
//! Let k = d − 1 and l be the threshold. Let v be the weight of a neighbour that turns before a node does, u that of any
//! neighbour, S(u, v) the weight with which l of k are earlier, and g its derivative by v. From one time to the next the
//! equations multiply the step of v by g/z, and that of u by z/g. So a long deadline has three stages:
//!
//! 1. u is 1, and v rises as it does from random seeds, until it nearly stalls at z·v = w + S(1, v) and g(1, v) = z.
//! 2. Both creep along g(u, v) = z, which takes nearly all of the time.
//! 3. u is constant, and v rises to it. That happens from the ratio v/u at which random seeds just get through.
//!
//! The v of the first stage gives the whole curve of solutions.

use super::Count;
use crate::messages::kernel::log_sum;

pub(super) struct Endless {
    degree: usize,
    threshold: usize,
    log_factorials: Vec<f64>,
    /// The logarithm of the ratio of the third stage. No solution has a larger v.
    pub log_ratio: f64,
}

impl Endless {
    /// For a threshold from 2 to d − 1.
    pub fn new(degree: usize, threshold: usize) -> Self {
        let mut log_factorials = vec![0.0];
        (1..=degree).for_each(|n| log_factorials.push(log_factorials[n - 1] + (n as f64).ln()));
        let mut endless = Self {
            degree,
            threshold,
            log_factorials,
            log_ratio: 0.0,
        };
        // The tangent to S(1, x) passes through (1, 1), below the inflection. If all others must be earlier, that is at 1.
        let (mut low, mut high) = (0.0, (threshold - 1) as f64 / (degree - 2) as f64);
        while high - low > f64::EPSILON * high {
            let x = f64::midpoint(low, high);
            let rest = endless.log_between(degree - 1, 0..threshold, x.ln());
            let is_steep = endless.log_slope(x.ln()) + (-x).ln_1p() > rest;
            *(if is_steep { &mut high } else { &mut low }) = x;
        }
        endless.log_ratio = if threshold + 1 == degree {
            0.0
        } else {
            low.ln()
        };
        endless
    }

    /// The logarithm of the chance that the number of earlier ones among so many `neighbours` is one of `counts`.
    fn log_between(&self, neighbours: usize, counts: std::ops::Range<usize>, log_v: f64) -> f64 {
        let (factorials, log_rest) = (&self.log_factorials, (-log_v.exp_m1()).ln());
        let term = |count: usize| {
            let later = neighbours - count;
            let of_later = if later > 0 {
                later as f64 * log_rest
            } else {
                0.0
            };
            factorials[neighbours] - factorials[count] - factorials[later]
                + count as f64 * log_v
                + of_later
        };
        log_sum(counts.map(term))
    }

    /// ln g(1, v).
    fn log_slope(&self, log_v: f64) -> f64 {
        let others = self.degree - 1;
        (others as f64).ln()
            + self.log_between(others - 1, self.threshold - 1..self.threshold, log_v)
    }

    /// The solution whose first stage ends at this v.
    pub fn count(&self, log_v: f64) -> Count {
        let (d, l) = (self.degree, self.threshold);
        let log_z = self.log_slope(log_v);
        let turned = self.log_between(d - 1, l..d, log_v);
        let log_w = log_z + log_v + (-(turned - log_z - log_v).exp()).ln_1p();
        let mut turning = vec![log_w, self.log_between(d, l..d + 1, log_v)];
        if l + 1 < d {
            // In the second stage u − v falls as a power of v, and nodes turn at the rate d·z·(u − v)/(d − l).
            let log_u = (log_z - self.log_slope(self.log_ratio)) / (d - 2) as f64;
            let span = (self.log_ratio + log_u - log_v).max(0.0);
            let power = 1.0 - (l - 1) as f64 / (d - 1 - l) as f64;
            let log_integral = match power * span {
                0.0 => span.ln(),
                growth => growth.max(0.0) + (-(-growth.abs()).exp_m1() / power.abs()).ln(),
            };
            let log_rate = (d as f64 / (d - l) as f64).ln() + log_z + (-log_v.exp_m1()).ln();
            turning.push(log_rate + log_v + log_integral);
            turning.push(d as f64 * log_u + self.log_between(d, 0..l, self.log_ratio));
        }
        Count::new(d, -0.5 * log_w, log_z, log_sum(turning.into_iter()))
    }
}
