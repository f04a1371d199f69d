//! Reinforced messages over activation times, where +1 lasts and each node weighs its inputs alike.
//!
//! With no deadline, or a very long one, the messages get a shorter *horizon*. A set for it serves
//! for any longer deadline, and pruning drops the seeds that only made it fast.

use rand::Rng;

use super::exchange::{endless_bytes, offer_in_time};
use crate::control::Error;
use crate::messages::activation::{Network, Profile, Times};
use crate::messages::layout::LANES;
use crate::model::class::Class;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::reinforcement::FEWEST_SWEEPS;
use crate::solvers::reinforcement::times;
use crate::solvers::search::passing::{MAX_BYTES, Passing};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Spread, Task};
use crate::solvers::{lasting, local};

/// The nodes for each step of the horizon. With fewer, most times would stay empty.
const NODES_PER_STEP: usize = 15;

/// The most sweeps for each second allowed. Small graphs gain nothing from more.
const SWEEPS_PER_SECOND: f64 = 100.0;

/// The longest horizon that leaves enough sweeps within so many `seconds`, with the seconds of one and the memory.
pub(super) fn horizon(outline: &Outline, seconds: f64) -> Option<(Times, f64, f64)> {
    let threshold = |degree: usize| {
        Class::new(outline.rule.held(), degree)
            .lasting_threshold()
            .unwrap_or(degree / 2)
    };
    let for_horizon = |horizon: usize| {
        let (times, mut sweep, mut bytes) = (Times::up_to(horizon), 0.0, 0.0);
        for &(degree, count) in &outline.degree_counts {
            sweep += count as f64 * Network::seconds(times, degree, threshold(degree));
            bytes += count as f64 * (Network::bytes(times, degree) + Profile::bytes(times));
        }
        let fewest = if times.rows == 1 {
            FEWEST_SWEEPS as f64
        } else {
            outline.tuning.times_sweeps
        };
        (fewest * sweep <= seconds && bytes <= MAX_BYTES as f64).then_some((times, sweep, bytes))
    };
    let filled = LANES
        * (outline.connected().0 / NODES_PER_STEP)
            .div_ceil(LANES)
            .max(1)
        - 1;
    let longest = outline
        .tuning
        .times_horizon
        .min(filled)
        .min(outline.deadline.unwrap_or(usize::MAX));
    let shorter = (1..=longest / LANES).rev().map(|rows| rows * LANES - 1);
    [longest].into_iter().chain(shorter).find_map(for_horizon)
}

pub(super) struct ActivationTimes;

impl Method<Sets<'_>> for ActivationTimes {
    fn name(&self) -> &'static str {
        "messages over times"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let (tuning, steps) = (&outline.tuning, outline.deadline.unwrap_or(usize::MAX));
        let is_served =
            || Passing::new(outline, effort).is_some_and(|passing| passing.shape.p == steps);
        let applies = outline.is_lasting
            && outline.requires_all()
            && !outline.is_weighted
            && !outline.is_feedback_set
            && !outline.has_hubs();
        if !applies
            || outline.connected().0 < tuning.messages_nodes
            || (steps < tuning.times_steps && is_served())
        {
            return None;
        }
        let seconds = tuning.times_seconds * effort * outline.stretch();
        let (times, sweep, bytes) = horizon(outline, seconds)?;
        let seconds = seconds.min(sweep * tuning.times_sweeps.max(SWEEPS_PER_SECOND * seconds));
        let tidying =
            endless_bytes(outline) + outline.local_bytes(times.last.min(outline.most_steps()));
        Some(Plan {
            spread: Spread::Threads(times::threads_for(outline.nodes)),
            leaves: tuning.after_messages,
            shortest: FEWEST_SWEEPS as f64 * sweep / times.rows as f64,
            ..Plan::new(Role::Building, seconds, bytes as usize + tidying)
        })
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (rules, outline, allowance) = (task.space.rules, task.outline, task.allowance);
        // A trial has the time for a shorter horizon only.
        let seconds = allowance.work as f64 * WORK_SECONDS;
        let planned = [1.01, 2.0, f64::INFINITY]
            .into_iter()
            .find_map(|slack| horizon(outline, slack * seconds));
        let Some((times, sweep, _)) = planned else {
            return Ok(());
        };
        let sweep = (sweep / WORK_SECONDS) as u64 + 1;
        let (sweeps, set) =
            times::pass(rules.model, (times, sweep), allowance, task.rng.next_u64())?;
        task.count_sweeps(sweeps);
        let Some(set) = set else { return Ok(()) };
        let tidying = allowance
            .share(0.3)
            .at_least(2 * outline.tidying_work(times.last));
        if outline.is_far() {
            let set = lasting::complete(rules, set, tidying, &mut task.rng)?;
            offer_in_time(task, set)?;
        } else {
            let completed = local::complete(
                rules,
                outline.horizon(usize::MAX),
                set,
                tidying,
                &mut task.rng,
            )?;
            task.offer(&completed.set);
        }
        Ok(())
    }
}
