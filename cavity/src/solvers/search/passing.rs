//! The messages that suit a question with a deadline, if any do, and a run of them.

use super::activation;
use super::pace::{PILOT, SHORT, Size};
use super::plan::Plan;
use super::reinforcement::Reinforcement;
use super::task::Task;
use crate::control::{Control, Error, stages};
use crate::messages::layout::Layout;
use crate::messages::vector::form::{Form, Packed, Plain};
use crate::model::class::Classes;
use crate::model::compiled::Model;

/// The fewest sweeps of a pilot. In fewer, the messages do not polarise.
const PILOT_SWEEPS: u32 = 200;

/// From this deadline on, activation times are so much cheaper than trajectories that they win.
const FIRST_BY_TIMES: usize = 4;

/// The seconds for messages over activation times at effort 1, on a graph of up to 10⁵ edges.
pub(super) const ACTIVATION_SECONDS: f64 = 15.0;

pub(super) enum Messages {
    Trajectories(Plan, Classes),
    ActivationTimes(activation::Plan),
}

impl Messages {
    /// For `p` steps, or for as many as are affordable.
    pub fn plan(task: &Task, p: usize) -> Option<Self> {
        let model = &task.rules.model.with_deadline(Some(p));
        let trajectories = || {
            let classes = (!model.has_arcs()).then(|| Classes::of(model))?;
            let plan = Plan::new(classes.counts(), p.min(SHORT), task.effort)?;
            Some(Self::Trajectories(plan, classes))
        };
        let times = || Self::over_times(task, p);
        match p {
            _ if !model.requires_all() => None,
            FIRST_BY_TIMES.. => times().or_else(trajectories),
            _ => trajectories()
                .filter(|messages| messages.steps() == p)
                .or_else(times)
                .or_else(trajectories),
        }
    }

    /// The same, but only over activation times.
    pub fn over_times(task: &Task, p: usize) -> Option<Self> {
        let model = task.rules.model;
        if !task.rules.lasting || model.influence.is_weighted() {
            return None;
        }
        let seconds = ACTIVATION_SECONDS * task.effort * Size::of(task.rules).stretch();
        let plan = activation::plan(
            model.rule(0),
            Some(p),
            &model.graph().degree_counts(),
            seconds,
        )?;
        Some(Self::ActivationTimes(plan))
    }

    /// The deadline that the messages are for.
    pub fn steps(&self) -> usize {
        match self {
            Self::Trajectories(plan, _) => plan.shape.p,
            Self::ActivationTimes(plan) => plan.horizon,
        }
    }

    /// Whether a run leaves local search all of its time.
    pub fn are_cheap(&self) -> bool {
        matches!(self, Self::Trajectories(plan, _) if plan.has_hubs)
    }

    /// A set that meets the model's goal or nearly does, and the sweeps that it took. Among hubs, a
    /// pilot whose set costs more than `hopeless` ends the run.
    pub fn run(
        &self,
        model: &Model,
        hopeless: i64,
        seed: u64,
        control: &dyn Control,
    ) -> Result<(Option<Vec<bool>>, u64), Error> {
        match self {
            Self::ActivationTimes(plan) => activation::run(model, plan, seed, control),
            Self::Trajectories(plan, classes) if Packed::suits(&plan.shape) => {
                reinforce::<Packed>(model, (plan, classes), hopeless, seed, control)
            }
            Self::Trajectories(plan, classes) => {
                reinforce::<Plain>(model, (plan, classes), hopeless, seed, control)
            }
        }
    }
}

/// [`Messages::run`] over trajectories.
fn reinforce<F: Form>(
    model: &Model,
    (plan, classes): (&Plan, &Classes),
    hopeless: i64,
    seed: u64,
    control: &dyn Control,
) -> Result<(Option<Vec<bool>>, u64), Error> {
    let [setup, piloting, running] = stages(control, [0.0, 0.1, 0.9]);
    let layout = Layout::new(model.graph(), classes);
    let mut messages =
        match Reinforcement::<F>::new(model, (&layout, &plan.shape), plan.degree, seed, &setup) {
            // Without an RS threshold there is no scale for λ.
            Err(Error::NotConverged(_)) => return Ok((None, 0)),
            other => other?,
        };
    // Without hubs a poor pilot would say little: high degrees take longer than that to polarise.
    let pilot_sweeps = ((PILOT * f64::from(plan.sweeps)) as u32).max(PILOT_SWEEPS);
    let mut pilot = None;
    if plan.has_hubs && pilot_sweeps < plan.sweeps {
        pilot = messages.run(pilot_sweeps, &piloting)?;
        if pilot
            .as_ref()
            .is_none_or(|set| model.units_of(set) > hopeless)
        {
            return Ok((pilot, messages.sweeps));
        }
    }
    let sets = messages
        .run(plan.sweeps, &running)?
        .into_iter()
        .chain(pilot);
    Ok((sets.min_by_key(|set| model.units_of(set)), messages.sweeps))
}
