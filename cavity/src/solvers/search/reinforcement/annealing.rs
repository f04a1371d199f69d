//! The course of a run: sweeps under the controller and the washout filter, and candidates from its end.

use std::ops::Range;

use super::controller::{Controller, Course, Parameters};
use super::sender::Means;
use super::washout::{Washout, stages};
use crate::control::{Control, Error, Stage};
use crate::messages::kernel::log_sum;
use crate::messages::layout::LANES;
use crate::messages::shape::Shape;
use crate::messages::vector::{FLOOR, Form, Network};
use crate::model::class::Class;
use crate::thresholds::ensemble::{Branch, Ensemble, FixedPoint};

/// The blocks that one thread takes at a time. It is fixed, so that sums do not depend on the number of threads.
pub(crate) const CHUNK: usize = 16;

/// The sets that are completed and compared. More of them gain a few nodes, and each costs a repair and a pruning.
const CANDIDATES: u32 = 12;

/// They come from the last of so many parts of a run. Earlier ones are far from consensus.
const PARTS: u32 = 4;

/// A candidate is near to consensus if it loses under one in so many targets. One that loses more is slow to repair,
/// and does not win.
const NEAR: usize = 30;

/// Whether a candidate that loses so many of the targets is worth its repair.
pub(crate) fn is_near(lost: usize, targets: usize) -> bool {
    NEAR * lost < targets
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

pub(crate) struct Annealing<B> {
    beliefs: B,
    /// The RS threshold, which gives λ its scale and the messages their start.
    threshold: FixedPoint,
    stages: Vec<Range<usize>>,
    /// The share of the lanes whose start is fixed, and which so are polarised from the first.
    fixed: f64,
    courses: Vec<Course>,
    /// How many of them have failed.
    failures: usize,
    seed: u64,
    /// The sweeps of all runs so far.
    pub sweeps: u64,
}

impl<'a, B: Reinforced<'a>> Annealing<B> {
    /// Scaled by the RS threshold of a `class` of nodes, whose messages have this `shape` before any padding.
    pub fn new(
        mut beliefs: B,
        (class, shape): (Class, Shape),
        seed: u64,
        control: &dyn Control,
    ) -> Result<Self, Error> {
        let ensemble = Ensemble::new(class, shape)?;
        let mut branch = Branch::of_consensus(&ensemble, control)?;
        let threshold = branch.go_to_zero_entropy()?.clone();
        let layout = beliefs.network().layout();
        let blocks = layout.blocks().iter();
        let fixed = blocks.filter(|block| layout.class(block).start.is_some());
        Ok(Self {
            beliefs,
            threshold,
            stages: stages(layout),
            fixed: fixed.count() as f64 / layout.blocks().len() as f64,
            courses: Course::in_turn(class, LANES * layout.blocks().len()),
            failures: 0,
            seed,
            sweeps: 0,
        })
    }

    /// The cheapest answer of a run of `sweeps`, or `None` if the messages swing under every damping.
    ///
    /// `candidate` may make an answer from the beliefs, and gives its cost. It is told whether they are the last.
    pub fn run<T>(
        &mut self,
        sweeps: u32,
        candidate: impl Fn(&B, bool, &dyn Control) -> Result<Option<(i64, T)>, Error>,
        control: &dyn Control,
    ) -> Result<Option<T>, Error> {
        let (layout, shape) = (
            self.beliefs.network().layout(),
            self.beliefs.network().shape(),
        );
        let spacing = (sweeps / (PARTS * CANDIDATES)).max(1);
        while let Some(&course) = self.courses.get(self.failures) {
            self.beliefs
                .network()
                .fill(&normalised(shape, &self.threshold.logs));
            self.beliefs.draw_fields(self.seed, self.sweeps);
            let mut washout = Washout::new(shape, LANES * layout.blocks().len());
            let mut controller = Controller::new(self.threshold.lambda, course, sweeps);
            let mut best = None;
            for sweep in 0..sweeps {
                let done = f64::from(sweep) / f64::from(sweeps);
                let pause = Stage {
                    whole: control,
                    from: done,
                    to: done,
                };
                control.step(done)?;
                controller.polarisation = self.sweep(controller.steer(sweep), &mut washout);
                if washout.has_failed() {
                    break;
                }
                let left = sweeps - 1 - sweep;
                if left.is_multiple_of(spacing) && left / spacing < CANDIDATES {
                    let answers =
                        best.into_iter()
                            .chain(candidate(&self.beliefs, left == 0, &pause)?);
                    best = answers.min_by_key(|&(cost, _)| cost);
                }
            }
            match best {
                Some((_, answer)) => return Ok(Some(answer)),
                None => self.failures += 1,
            }
        }
        Ok(None)
    }

    /// Updates every message, and returns the mean polarisation of the free nodes.
    fn sweep(&mut self, parameters: Parameters, washout: &mut Washout) -> f64 {
        let (mut polarisation, mut lanes) = (0.0, 0.0);
        for (stage, blocks) in self.stages.iter().enumerate() {
            let means = self
                .beliefs
                .update(blocks.clone(), parameters, &washout.factors());
            washout.observe(stage, &means);
            polarisation += means.polarisation * means.lanes as f64;
            lanes += means.lanes as f64;
        }
        self.sweeps += 1;
        (polarisation / lanes - self.fixed) / (1.0 - self.fixed)
    }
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
