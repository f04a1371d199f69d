//! A washout filter, which keeps all messages from swinging together.
//!
//! From about d = 6, p = 2 on, the mean of the messages is unstable under any damping. A sweep therefore goes in
//! stages, and every node feels one factor f for each of its own trajectories x. After each stage
//!
//! ```text
//! f[x] ← f[x]^(1 − leak) · (average[x] / mean[x])^gain
//! ```
//!
//! where the mean is the stage's marginal, and the average is that of its recent sweeps. Slow changes pass, and swings
//! do not, so the fixed points stay where they are.

use std::ops::Range;

use super::sender::Means;
use crate::messages::layout::Layout;
use crate::messages::shape::Shape;
use crate::messages::trajectory::Trajectory;
use crate::solvers::tuning::Tuning;

/// The stages of a sweep, or more where there are more colours. More answer a swing sooner, and each is noisier.
const STAGES: usize = 12;

/// A colour is not split into stages of fewer blocks than this.
const FEWEST_BLOCKS: usize = 2;

/// No stage has a greater share, however few there are. At twice this the filter itself swings.
const MOST_SHARE: f64 = 0.08;

/// The largest |ln f|. The factors must leave `f32` some range for the nodes' fields.
const MAX_LOG: f64 = 4.0;

/// A trajectory that so few of a stage's nodes take is mostly noise, and is hardly corrected.
const FEW_NODES: f64 = 3.0;

/// The weight of one sweep in the running mean of the swing. More notices a failure sooner, and takes the first
/// sweeps' settling for one.
const SWING_WEIGHT: f64 = 0.02;

/// The blocks of each stage of a sweep. Each lies within one colour.
pub(super) fn stages(layout: &Layout) -> Vec<Range<usize>> {
    let size = layout.blocks().len().div_ceil(STAGES).max(FEWEST_BLOCKS);
    let split = |colour: &Range<usize>| {
        let (Range { start, end }, parts) = (colour.clone(), colour.len().div_ceil(size));
        let edge = move |part: usize| start + (end - start) * part / parts;
        (0..parts).map(move |part| edge(part)..edge(part + 1))
    };
    layout.colours().iter().flat_map(split).collect()
}

pub(super) struct Washout<'a> {
    tuning: &'a Tuning,
    steps: usize,
    /// The trajectory of each row.
    rows: Vec<Trajectory>,
    /// ln f for each row.
    logs: Vec<f64>,
    /// For each stage that has run.
    averages: Vec<Vec<f64>>,
    /// The lanes of a whole sweep.
    lanes: f64,
    /// A running mean of the stages' distance from their averages.
    swing: f64,
}

impl<'a> Washout<'a> {
    pub fn new(shape: &Shape, lanes: usize, tuning: &'a Tuning) -> Self {
        let rows: Vec<_> = shape
            .rows()
            .map(|(_, first)| shape.entries[first].own)
            .collect();
        Self {
            tuning,
            steps: shape.p,
            logs: vec![0.0; rows.len()],
            rows,
            averages: Vec::new(),
            lanes: lanes as f64,
            swing: 0.0,
        }
    }

    /// f for each row, over the largest.
    pub fn factors(&self) -> Vec<f32> {
        let top = self.logs.iter().copied().fold(f64::MIN, f64::max);
        self.logs
            .iter()
            .map(|log| ((log - top) as f32).exp())
            .collect()
    }

    /// Answers the `means` of a stage. Stages come in their order.
    pub fn observe(&mut self, stage: usize, means: &Means) {
        if stage == self.averages.len() {
            self.averages.push(means.marginal.clone());
        }
        let share = means.lanes as f64 / self.lanes;
        let swing = self.distance(&means.marginal, &self.averages[stage]);
        self.swing += share * SWING_WEIGHT * (swing - self.swing);

        let (share, rare) = (share.min(MOST_SHARE), FEW_NODES / means.lanes as f64);
        let pairs = self.averages[stage].iter_mut().zip(&means.marginal);
        for (log, (average, mean)) in self.logs.iter_mut().zip(pairs) {
            let shortfall = ((*average + rare) / (mean + rare)).ln();
            let change = self.tuning.washout_gain * shortfall - self.tuning.washout_leak * *log;
            *log = (*log + share * change).clamp(-MAX_LOG, MAX_LOG);
            *average += self.tuning.washout_weight * (mean - *average);
        }
    }

    /// The largest difference between the magnetisations of two marginals at one time step.
    fn distance(&self, now: &[f64], then: &[f64]) -> f64 {
        let at = |time: usize| {
            let changes = self.rows.iter().zip(now.iter().zip(then));
            let share: f64 = changes
                .map(|(own, (now, then))| f64::from(own.is_plus(time)) * (now - then))
                .sum();
            2.0 * share.abs()
        };
        (0..self.steps).map(at).fold(0.0, f64::max)
    }

    /// Whether the magnetisation at some time step stays far from its recent average.
    pub fn has_failed(&self) -> bool {
        self.swing.is_nan() || self.swing > self.tuning.washout_swing
    }
}
