//! The update of a member, equation (58), on posteriors:
//!
//! ```text
//! posterior[e] = outgoing[e] / Z · Σ 1[e follows the rule] · Π incoming[e_k] · posterior_k[e_k]
//! Z_edge = Σ posterior[e] · opposite[ē] · posterior′[ē]        with one more member, on the reverse entries ē
//! ```

use fearless_simd::prelude::*;

use super::background::Gauge;
use crate::messages::layout::LANES;
use crate::messages::shape::Shape;
use crate::messages::vector::form::Plain;
use crate::messages::vector::{
    CEILING, FLOOR, Register, TINY, Update, Vector, Visit, Weigh, ln_ratio, totals,
};

/// The most that a weight may be before it is normalised, so that its message's sum stays finite. Only states too rare
/// to matter reach it.
const MAX_WEIGHT: f32 = 1e3 * CEILING;

/// What is known of a block of 16 new members.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Observed {
    /// The logarithm of each one's normalisation.
    pub ln_z: [f32; LANES],
    /// The sum of the squares of each posterior.
    pub square: [f32; LANES],
    /// The logarithm of the normalisation of the edge that each makes with its opposite member, if that is measured.
    pub ln_z_edge: [f32; LANES],
    /// The probability that the sender starts at +1, on that edge.
    pub plus: [f32; LANES],
}

/// Makes new members, and returns the sum of their posteriors.
pub(super) struct PosteriorUpdate<'a> {
    shape: &'a Shape,
    gauge: &'a Gauge,
    measures_edges: bool,
    /// For each block.
    observed: &'a mut [Observed],
    sum: Vec<Register>,
}

impl<'a> PosteriorUpdate<'a> {
    pub fn new(
        shape: &'a Shape,
        gauge: &'a Gauge,
        measures_edges: bool,
        observed: &'a mut [Observed],
    ) -> Self {
        Self {
            shape,
            gauge,
            measures_edges,
            observed,
            sum: vec![Register::default(); shape.len()],
        }
    }

    /// Z_edge of the new members, by the initial state of the sender.
    #[inline(always)]
    fn edge<S: Simd, const WIDE: usize>(
        &self,
        simd: S,
        visit: Visit<Plain, WIDE>,
    ) -> [Vector<S>; 2] {
        let last = visit.inputs.len() / visit.length;
        let (opposite, factors) = (&mut visit.inputs[..visit.length], &self.gauge.opposite[..]);
        visit.edges.read_incoming(
            simd,
            last,
            #[inline(always)]
            |entry: usize, share: Vector<S>| share * factors[entry],
            opposite,
        );
        let mut z = [Vector::splat(simd, TINY); 2];
        let pairs = visit.sums[..visit.length].as_chunks::<2>().0.iter();
        for (shares, entries) in pairs.zip(self.shape.entries.as_chunks::<2>().0) {
            for k in 0..2 {
                let opposite = opposite[entries[k].reverse].get(simd);
                z[k] = shares[k].get(simd).mul_add(opposite, z[k]);
            }
        }
        z
    }
}

impl Update for PosteriorUpdate<'_> {
    type Form = Plain;
    type Output = Vec<f64>;

    #[inline(always)]
    fn incoming<S: Simd>(&self, _: S, _: usize, gain: f32) -> impl Weigh<S> {
        let factors = &self.gauge.incoming[..];
        #[inline(always)]
        move |entry: usize, share: Vector<S>| share.mul_add(factors[entry], TINY).min(gain)
    }

    #[inline(always)]
    fn outgoing<S: Simd, const WIDE: usize>(&mut self, simd: S, visit: Visit<'_, Plain, WIDE>) {
        let (block, one) = (visit.block, Vector::splat(simd, 1.0));
        let posterior = &mut visit.sums[..visit.length];
        for (weight, &factor) in posterior.iter_mut().zip(&self.gauge.outgoing) {
            weight.set(weight.get(simd).mul_add(factor, TINY).min(MAX_WEIGHT));
        }
        let [even, odd] = totals(simd, posterior);
        let (scale, mut square) = (one / (even + odd), Vector::splat(simd, TINY));
        for (weight, sum) in posterior.iter_mut().zip(&mut self.sum) {
            let share = weight.get(simd).mul_add(scale, FLOOR);
            square = share.mul_add(share, square);
            weight.set(share);
            sum.set(sum.get(simd) + share);
        }
        visit.edges.send_undamped(simd, 0, posterior);
        self.observed[block].ln_z = ln_ratio(even + odd, one).to_array();
        self.observed[block].square = square.to_array();

        if self.measures_edges {
            let [minus, plus] = self.edge(simd, visit);
            self.observed[block].ln_z_edge = ln_ratio(minus + plus, one).to_array();
            self.observed[block].plus = (plus / (minus + plus)).to_array();
        }
    }

    #[inline(always)]
    fn finish<S: Simd>(self, _: S) -> Vec<f64> {
        let over_lanes = |sum: &Register| sum.0.iter().map(|&share| f64::from(share)).sum();
        self.sum.iter().map(over_lanes).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::messages::kernel::tests::{plain_sum, random_messages};
    use crate::messages::shape::Ending;
    use crate::messages::vector::{Isa, Members, Recursion};
    use crate::model::class::Class;
    use crate::model::rule::tests::rules;
    use crate::model::samples::seeded;

    fn assert_near(found: impl Into<f64>, expected: f64) {
        let found = found.into();
        assert!(
            (found - expected).abs() < 2e-5 * (1e-9 + expected.abs()),
            "{found} ≠ {expected}"
        );
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn new_members_follow_the_scalar_formula(rule in proptest::sample::select(rules()), hold: bool, degree in 3..=4usize, p in 1..=2usize, seed: u64) {
            let (class, shape) = (Class::new(rule, degree).holding(hold), Shape::full(p, Ending::Consensus).unwrap());
            let length = shape.len();
            let old = random_messages(&shape, 43, seed);
            let narrow = |weights: &[f64]| weights.iter().map(|&weight| weight as f32).collect::<Vec<_>>();
            let gauge = Gauge { incoming: narrow(&old[40]), outgoing: narrow(&old[41]), opposite: narrow(&old[42]) };
            let mut members = Members::new(40, length).unwrap();
            members.weights().copy_from_slice(&narrow(&old[..40].concat()));
            let picks: Vec<[u32; LANES]> = (0..2 * degree).map(|row| std::array::from_fn(|lane| ((7 * row + 3 * lane) % 40) as u32)).collect();

            for isa in Isa::available() {
                let (mut new, mut observed) = (vec![0.0; 2 * LANES * length], [Observed::default(); 2]);
                let update = PosteriorUpdate::new(&shape, &gauge, true, &mut observed);
                let sum = Recursion::new(class, &shape, &members, isa).unwrap().sweep(&members, &picks, &mut new, update);
                let mut expected_sum = vec![0.0; length];
                for (member, found) in new.chunks_exact(length).enumerate() {
                    let (block, lane) = (member / LANES, member % LANES);
                    let picked = |slot: usize| &old[picks[block * degree + slot][lane] as usize];
                    let weighed = |slot| picked(slot).iter().zip(&old[40]).map(|(share, factor)| share * factor).collect();
                    let sums = plain_sum(class, &shape, &(0..degree - 1).map(weighed).collect::<Vec<_>>());
                    let weights: Vec<f64> = sums.iter().zip(&old[41]).map(|(sum, factor)| sum * factor).collect();
                    let z: f64 = weights.iter().sum();
                    let (mut edge, mut square) = ([0.0; 2], 0.0);
                    for (e, entry) in shape.entries.iter().enumerate() {
                        let share = weights[e] / z;
                        assert_near(found[e], share);
                        edge[usize::from(entry.spin > 0)] += share * old[42][entry.reverse] * picked(degree - 1)[entry.reverse];
                        square += share * share;
                        expected_sum[e] += share;
                    }
                    let observed = &observed[block];
                    assert_near(observed.ln_z[lane].exp(), z);
                    assert_near(observed.square[lane], square);
                    assert_near(observed.ln_z_edge[lane].exp(), edge[0] + edge[1]);
                    assert_near(observed.plus[lane], edge[1] / (edge[0] + edge[1]));
                }
                sum.into_iter().zip(expected_sum).for_each(|(found, expected)| assert_near(found, expected));
            }
        }
    }
}
