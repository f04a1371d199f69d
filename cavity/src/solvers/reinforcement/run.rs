//! A run of messages over trajectories: sweeps under the controller and the washout filter, and candidates from its end.

use std::ops::Range;

use super::controller::Controller;
use super::sender::Means;
use super::washout::{Washout, stages};
use crate::control::{Error, converged};
use crate::messages::kernel::log_sum;
use crate::messages::layout::LANES;
use crate::messages::shape::Shape;
use crate::messages::vector::{FLOOR, Form, Network};
use crate::model::class::Class;
use crate::solvers::allowance::Allowance;
use crate::solvers::tuning::Tuning;
use crate::thresholds::ensemble::Ensemble;

/// The blocks that one thread takes at a time. It is fixed, so that sums do not depend on the number of threads.
pub(crate) const CHUNK: usize = 16;

/// The fewest sweeps of a run at any effort. In fewer, the messages do not even begin to polarise.
pub(crate) const FEWEST_SWEEPS: u64 = 100;

/// Candidates come from this last share of a run. Earlier ones are far from consensus.
const LAST_STRETCH: f64 = 0.25;

/// The threshold's λ counts up to this. On cubic graphs it grows without end with the deadline, and a seed would soon
/// weigh less than a broken constraint, which the messages' floor keeps above 0.
const MAX_LAMBDA: f64 = 19.0;

/// The dampings that are tried in turn where the messages swing under the tuned one.
const LOWER_DAMPINGS: [f64; 4] = [0.5, 0.25, 0.15, 0.08];

/// Random fields of up to the first size break the symmetry. They fade to the second, which breaks ties and is too weak
/// to choose the set.
const NOISE: (f64, f64) = (2.0, 0.01);

/// They fade over so many sweeps, or over this share of a short run.
const FADE: (f64, f64) = (100.0, 0.2);

/// A candidate is near to consensus if it loses under one in so many targets. One that loses more is slow to repair,
/// and does not win.
const NEAR: usize = 30;

/// Whether a candidate that loses so many of the targets is worth its repair.
pub(crate) fn is_near(lost: usize, targets: usize) -> bool {
    NEAR * lost < targets
}

/// The parameters of one sweep.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parameters {
    pub lambda: f32,
    /// g: the field that reinforcement adds, as a share of the node's log-odds without it.
    pub reinforcement: f32,
    /// The scale of each node's fixed random field.
    pub noise: f32,
    /// ε: the share of the fresh message's logarithm in an update.
    pub damping: f32,
}

/// Messages with a reinforcing field on each node.
pub(crate) trait Reinforced<'a> {
    type Form: Form;

    fn network(&mut self) -> &mut Network<'a, Self::Form>;

    /// Draws the nodes' random fields anew.
    fn draw_fields(&mut self, seed: u64, attempt: u64);

    /// Updates the messages from some `blocks` of one colour, with the washout filter's `factors`.
    fn update(&mut self, blocks: Range<usize>, parameters: Parameters, factors: &[f32]) -> Means;
}

/// The settings that trade smaller sets against the risk that all messages swing together.
#[derive(Clone, Copy)]
struct Course {
    damping: f64,
    /// λ at the end, over that of the RS threshold.
    last_lambda: f64,
    controller: Controller,
}

impl Course {
    /// Those for so many `nodes` of about this `class`. Each is tried when the one before lets the messages swing.
    fn in_turn(class: Class, nodes: usize, tuning: &Tuning) -> impl Iterator<Item = Self> {
        let course = |damping, last_lambda, polarisation, gain| Self {
            damping,
            last_lambda,
            controller: Controller {
                ramp: (polarisation, 1.0),
                haste: tuning.haste,
                gain,
                integral_gain: tuning.integral_gain,
                integral: 0.1,
                least: (-0.5, f64::NEG_INFINITY),
                closing: (tuning.closing, 100.0),
            },
        };
        let bold = course(
            tuning.bold_damping,
            tuning.bold_lambda_last,
            tuning.bold_polarisation,
            tuning.bold_gain,
        );
        let steady = course(
            tuning.damping,
            tuning.lambda_last,
            tuning.polarisation_first,
            tuning.gain,
        );
        let is_calm =
            class.states == 2 && class.degree <= tuning.bold_degree && nodes >= tuning.bold_nodes;
        let damped = LOWER_DAMPINGS.map(|damping| Course { damping, ..steady });
        is_calm
            .then_some(bold)
            .into_iter()
            .chain([steady])
            .chain(damped)
    }
}

/// What a run needs beside its messages.
pub(crate) struct Run<'a> {
    /// The class of nodes whose RS threshold gives λ its scale and the messages their start.
    pub class: Class,
    /// That of its messages, before any padding.
    pub shape: Shape,
    /// The work of one sweep.
    pub sweep: u64,
    /// The most work of one run. A longer one finds no smaller set, and the best of several does.
    pub longest: u64,
    pub allowance: Allowance<'a>,
    pub seed: u64,
}

impl Run<'_> {
    /// Passes `messages` until the allowance is spent, and returns the number of sweeps. It starts again under more
    /// damping if they swing, or if no candidate was an answer.
    ///
    /// `candidate` may make an answer from the messages, and says whether it did. It is told whether they are the last.
    pub fn pass<'a, M: Reinforced<'a>>(
        self,
        messages: &mut M,
        mut candidate: impl FnMut(&M, bool) -> Result<bool, Error>,
    ) -> Result<u64, Error> {
        let ensemble = Ensemble::new(self.class, self.shape)?;
        let least = converged(ensemble.least(&self.allowance))?;
        let Some(threshold) = least.and_then(|least| least.with_scale()) else {
            // Without an RS threshold there is no scale for λ.
            return Ok(0);
        };
        let (layout, shape) = (messages.network().layout(), messages.network().shape());
        let (tuning, stages, blocks) = (self.allowance.tuning, stages(layout), layout.blocks());
        // Nodes whose start is fixed are polarised from the first.
        let fixed = blocks
            .iter()
            .filter(|block| layout.class(block).start.is_some());
        let fixed = fixed.count() as f64 / blocks.len() as f64;
        let spacing = LAST_STRETCH / f64::from(tuning.candidates);

        let runs = (self.allowance.work as f64 / self.longest as f64)
            .round()
            .max(1.0) as u64;
        let mut courses = Course::in_turn(self.class, LANES * blocks.len(), tuning).peekable();
        let (mut all_sweeps, mut answers) = (0, 0);
        while let Some(mut course) = courses.peek().copied().filter(|_| answers < runs) {
            // A run that follows a failure may take longer than is left.
            let least = (self.allowance.work / runs)
                .clamp(FEWEST_SWEEPS * self.sweep, 3 * FEWEST_SWEEPS * self.sweep);
            let allowance = self
                .allowance
                .rest()
                .share(1.0 / (runs - answers) as f64)
                .at_least(least);
            messages.network().fill(&normalised(shape, &threshold.logs));
            messages.draw_fields(self.seed, all_sweeps);
            let mut washout = Washout::new(shape, LANES * blocks.len(), tuning);
            let (mut sweeps, mut done, mut polarisation) = (0, 0.0, course.controller.ramp.0);
            let (mut next_candidate, mut has_answer) = (1.0 - LAST_STRETCH + spacing, false);
            while done < 1.0 && !washout.has_failed() {
                let faded = (sweeps as f64 / FADE.0).max(done / FADE.1);
                let lambda =
                    tuning.lambda_first + (course.last_lambda - tuning.lambda_first) * done;
                let parameters = Parameters {
                    lambda: (threshold.lambda.min(MAX_LAMBDA) * lambda) as f32,
                    reinforcement: course.controller.steer(done, polarisation) as f32,
                    noise: (NOISE.0 * (1.0 - faded)).max(NOISE.1) as f32,
                    damping: course.damping as f32,
                };
                polarisation =
                    (sweep(messages, &stages, parameters, &mut washout) - fixed) / (1.0 - fixed);
                sweeps += 1;
                done = allowance.spend(sweeps * self.sweep)?;
                if done >= next_candidate.min(1.0) && !washout.has_failed() {
                    has_answer |= candidate(messages, done >= 1.0)?;
                    next_candidate = done + spacing;
                }
            }
            all_sweeps += sweeps;
            answers += u64::from(has_answer);
            courses.next_if(|_| !has_answer);
        }
        Ok(all_sweeps)
    }
}

/// Updates every message, and returns the mean polarisation.
fn sweep<'a>(
    messages: &mut impl Reinforced<'a>,
    stages: &[Range<usize>],
    parameters: Parameters,
    washout: &mut Washout,
) -> f64 {
    let (mut polarisation, mut lanes) = (0.0, 0.0);
    for (stage, blocks) in stages.iter().enumerate() {
        let means = messages.update(blocks.clone(), parameters, &washout.factors());
        washout.observe(stage, &means);
        polarisation += means.polarisation * means.lanes as f64;
        lanes += means.lanes as f64;
    }
    polarisation / lanes
}

/// The message with these logarithms, each table scaled to a sum of 1.
pub(super) fn normalised(shape: &Shape, logs: &[f64]) -> Vec<f32> {
    let mut message = Vec::with_capacity(logs.len());
    for table in &shape.tables {
        let logs = &logs[table.entries.clone()];
        let total = log_sum(logs.iter().copied());
        message.extend(
            logs.iter()
                .map(|log| ((log - total).exp() as f32).max(FLOOR)),
        );
    }
    message.resize(shape.len(), FLOOR);
    message
}
