//! Keeps the share of the nodes that turn at each time from swinging.
//!
//! Messages carry news of early times forward and of late times backward, each with a delay. Left
//! alone, the whole graph then swings between "all turn early" and "all turn late", and no damping
//! stops it. So each time gets a weight that resists any quick change of its share. The weight
//! returns to 1 wherever the share settles, and so moves no fixed point.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::times::Times;
use crate::messages::vector::{Register, TINY, Task, Vector};

/// A time weighs its resting share over its present one, squared this often. The higher the degree,
/// the stiffer this must be: the 4th power holds degree 5, and the 32nd degree 24.
const SQUARINGS: usize = 5;

/// How far the resting shares follow the present ones in a sweep. More lets them swing, and less
/// keeps them from settling in a short run.
const FOLLOWING: f32 = 0.4;

/// The most that a share's ratio to its resting value counts for. It keeps products within `f32`.
const MOST_RATIO: f32 = 1.3;

pub(crate) struct Profile {
    rows: usize,
    /// 1 at each time, and 0 at the places beyond the last.
    in_span: Vec<Register>,
    /// For each node, the rows of its last marginal.
    marginals: Vec<Register>,
    /// Their sum, plus 1.
    nodes: Vec<Register>,
    /// Its running mean.
    resting: Vec<Register>,
}

/// The hold of one thread on some nodes of a [`Profile`]. It sees its own changes of the shares at once, and those of
/// other threads when they have been [joined](Profile::join).
pub(crate) struct Shares<'a> {
    rows: usize,
    in_span: &'a [Register],
    resting: &'a [Register],
    /// The first of its nodes, and their marginals.
    first: usize,
    marginals: &'a mut [Register],
    pub nodes: Vec<Register>,
}

impl Profile {
    /// The bytes for each node, with a few for its solver.
    pub fn bytes(times: Times) -> f64 {
        (size_of::<Register>() * times.rows + 32) as f64
    }

    /// At first three in ten nodes are seeds, and the others spread evenly over the times.
    pub fn new(times: Times, nodes: usize) -> Self {
        let share = |time| {
            if time == 0 {
                0.3
            } else {
                0.7 / times.last as f32
            }
        };
        let mut profile = Self {
            rows: times.rows,
            in_span: times.tabulate(|_| 1.0),
            marginals: times.tabulate(share).repeat(nodes),
            nodes: vec![Register::default(); times.rows],
            resting: Vec::new(),
        };
        profile.count();
        profile.resting = profile.nodes.clone();
        profile
    }

    /// Sums the marginals afresh, so that rounding does not pile up.
    #[inline(always)]
    fn count(&mut self) {
        self.nodes.fill(Register([1.0; _]));
        for marginal in self.marginals.chunks_exact(self.rows) {
            for (sum, row) in self.nodes.iter_mut().zip(marginal) {
                sum.0
                    .iter_mut()
                    .zip(row.0)
                    .for_each(|(sum, share)| *sum += share);
            }
        }
    }

    /// To be called once in each sweep.
    #[inline(always)]
    pub fn settle<S: Simd>(&mut self, simd: S) {
        self.count();
        for (resting, nodes) in self.resting.iter_mut().zip(&self.nodes) {
            let old = resting.get(simd);
            resting.set((nodes.get(simd) - old).mul_add(FOLLOWING, old));
        }
    }

    /// A part for each of some consecutive ranges of `nodes`.
    pub fn parts(&mut self, nodes: &[Range<usize>]) -> Vec<Shares<'_>> {
        let mut rest = &mut self.marginals[nodes[0].start * self.rows..];
        let part = |nodes: &Range<usize>| Shares {
            rows: self.rows,
            in_span: &self.in_span,
            resting: &self.resting,
            first: nodes.start,
            marginals: rest
                .split_off_mut(..nodes.len() * self.rows)
                .expect("they are consecutive"),
            nodes: self.nodes.clone(),
        };
        nodes.iter().map(part).collect()
    }

    /// Takes in the changes that parts have made to their copies of the sums.
    pub fn join(&mut self, parts: &[Vec<Register>]) {
        for (row, sums) in self.nodes.iter_mut().enumerate() {
            for (lane, sum) in sums.0.iter_mut().enumerate() {
                *sum += parts
                    .iter()
                    .map(|part| part[row].0[lane] - *sum)
                    .sum::<f32>();
            }
        }
    }
}

impl Shares<'_> {
    /// Writes the weights of the times at which a node may turn, and returns that of the time 0.
    #[inline(always)]
    pub fn weigh<S: Simd>(&self, simd: S, turning: &mut [Register]) -> f32 {
        for (row, turning) in turning.iter_mut().enumerate() {
            let ratio = self.resting[row].get(simd) / self.nodes[row].get(simd).max(1.0);
            let mut weight = ratio.max(1.0 / MOST_RATIO).min(MOST_RATIO);
            for _ in 0..SQUARINGS {
                weight *= weight;
            }
            turning.set(weight * self.in_span[row].get(simd));
        }
        std::mem::take(&mut turning[0].0[0])
    }

    /// The probability that `node` is a seed, at its last visit.
    #[inline(always)]
    pub fn seed_chance(&self, node: usize) -> f32 {
        self.marginal(node)[0].0[0]
    }

    /// The probability of each time of `node`, at its last visit.
    #[inline(always)]
    pub fn marginal(&self, node: usize) -> &[Register] {
        &self.marginals[(node - self.first) * self.rows..][..self.rows]
    }

    /// Takes the new marginal of `node`, from the weights of the time 0 and of the others. Returns
    /// the sum of the latter.
    #[inline(always)]
    pub fn record<S: Simd>(
        &mut self,
        simd: S,
        node: usize,
        seed: f32,
        turning: &mut [Register],
    ) -> f32 {
        let mut sums = Vector::splat(simd, TINY);
        for row in &*turning {
            sums += row.get(simd);
        }
        let others = sums.reduce_sum();
        turning[0].0[0] = seed;
        let scale = 1.0 / (seed + others);
        let marginal = &mut self.marginals[(node - self.first) * self.rows..][..self.rows];
        for ((old, new), nodes) in marginal.iter_mut().zip(turning).zip(&mut self.nodes) {
            let new = new.get(simd).mul_add(scale, TINY);
            let sum = nodes.get(simd) + (new - old.get(simd));
            nodes.set(sum);
            old.set(new);
        }
        others
    }
}

/// [`Profile::settle`], with the processor's instructions.
impl Task for &mut Profile {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) {
        self.settle(simd);
    }
}
