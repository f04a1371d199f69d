//! Reinforced messages over trajectories. They win on graphs that look like trees nearby.

use super::activation_times::ActivationTimes;
use crate::control::Error;
use crate::messages::layout::Layout;
use crate::messages::vector::Isa;
use crate::messages::vector::form::{Form, Packed, Plain};
use crate::model::class::Classes;
use crate::solvers::allowance::Meter;
use crate::solvers::local::{self, deficit::Dynamics};
use crate::solvers::reinforcement::{is_near, spins::SpinMessages};
use crate::solvers::search::{Method, Outline, Plan, Sets, Task, passing::Passing};

pub(super) struct Messages;

impl Method<Sets<'_>> for Messages {
    fn name(&self) -> &'static str {
        "messages"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let has_rival = outline.is_endless() || ActivationTimes.plan(outline, effort).is_some();
        Passing::new(outline, effort)
            .filter(|_| !has_rival)
            .map(|passing| passing.plan)
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let passing = Passing::of(task);
        if passing.is_too_short(task) {
            return Ok(());
        }
        match Packed::suits(&passing.shape) {
            true => pass::<Packed>(&passing, task),
            false => pass::<Plain>(&passing, task),
        }
    }
}

fn pass<F: Form>(passing: &Passing, task: &mut Task<Sets>) -> Result<(), Error> {
    let (rules, outline, allowance) = (task.space.rules, task.outline, task.allowance);
    let horizon = outline.horizon(passing.shape.p.max(outline.short_steps()));
    let model = &rules.model.with_deadline(Some(horizon.steps));
    let layout = Layout::new(model.graph(), &Classes::of(model));
    let mut messages = SpinMessages::<F>::new(model, (&layout, &passing.shape), Isa::chosen()?)?;
    let sweeps = passing.run(task).pass(&mut messages, |messages, is_last| {
        let set = model.set_without(messages.minus_nodes());
        if !is_last && !is_near(model.targets() - model.replay(&set)?.won, model.targets()) {
            return Ok(false);
        }
        // This work is counted apart, so that it takes no sweeps from the run.
        let meter = Meter::new(&allowance, 2 * outline.tidying_work(horizon.steps), None);
        let tidying = meter.allowance().with(allowance.bound, allowance.tuning);
        let completed = local::complete(rules, horizon, set, tidying, &mut task.rng)?;
        task.offer(&completed.set);
        Ok(completed.rank().is_answer())
    })?;
    task.count_sweeps(sweeps);
    Ok(())
}
