//! Decides from a graph's degrees whether messages over trajectories are affordable, and how many.
//!
//! Seconds here are those of [`passing::cost`]. They decide the result, so they belong to the method's version.

use std::cmp::Reverse;

use rand::Rng;

use super::method::{Plan, Role, Space, Spread, Task};
use super::outline::Outline;
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::shape::{Ending, Shape};
use crate::messages::vector::Schedule;
use crate::messages::vector::form::{Form, Long, Packed, Plain};
use crate::messages::{layout::Layout, passing};
use crate::model::class::Class;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::local::SHORT;
use crate::solvers::reinforcement::{FEWEST_SWEEPS, Run};
use crate::thresholds::{regular::Regular, rs};

/// Among hubs a run has between so many sweeps.
const SWEEPS_AMONG_HUBS: (f64, f64) = (300.0, 5000.0);

/// The multiply-adds of a kernel whose code still fits the processor's caches.
const CACHED_TERMS: f64 = 5e4;

/// The seconds to fetch one multiply-add of a larger kernel for a block, and to build one.
const TERM_SECONDS: (f64, f64) = (1e-9, 1e-7);

/// The multiply-adds of all kernels together whose code stays in the caches from one colour to the next, and the seconds
/// to fetch one of the others from memory. Graphs of many high degrees have far more.
const ALL_CACHED_TERMS: f64 = 5e5;
const COLD_TERM_SECONDS: f64 = 6e-9;

/// The share of a run's seconds that building the kernels and solving for λ may take.
const SETUP: f64 = 0.3;

/// The most memory for messages.
pub(super) const MAX_BYTES: u64 = 8 << 30;

/// How messages are passed, for any number of states.
pub(crate) struct Passing {
    /// For the steps asked, or for as many as are affordable: a set for fewer steps serves for more.
    pub shape: Shape,
    /// Of the free nodes' classes that have an RS threshold, the commonest of those nearest to the mean degree.
    class: Class,
    sweep_seconds: f64,
    /// Those of a run at effort 1, or as many as it would want.
    sweeps: f64,
    pub plan: Plan,
}

impl Passing {
    /// `None` unless messages are affordable.
    pub fn new(outline: &Outline, effort: f64) -> Option<Self> {
        Self::up_to(outline.most_steps(), outline, effort)
    }

    /// Those for a task. A trial has too few sweeps for a long deadline, and would make it look worse than it is.
    pub fn of(task: &Task<impl Space>) -> Self {
        let full = Self::new(task.outline, task.effort).expect("it was planned");
        let short = full
            .is_trial(task)
            .then(|| Self::up_to(task.outline.horizon(SHORT).steps, task.outline, task.effort));
        short.flatten().unwrap_or(full)
    }

    fn is_trial(&self, task: &Task<impl Space>) -> bool {
        (task.allowance.work as f64) * WORK_SECONDS < self.plan.seconds / 4.0
    }

    /// Whether the task would say nothing of a full run. At high degrees a trial often ends before the messages
    /// have stopped swinging.
    pub fn is_too_short(&self, task: &Task<impl Space>) -> bool {
        self.is_trial(task)
            && self.class.degree > task.outline.tuning.bold_degree
            && !task.outline.has_hubs()
    }

    fn up_to(last: usize, outline: &Outline, effort: f64) -> Option<Self> {
        let (tuning, (nodes, mean_degree), has_hubs) =
            (&outline.tuning, outline.connected(), outline.has_hubs());
        if nodes < tuning.messages_nodes
            || !outline.requires_all()
            || (outline.is_far() && !outline.goal_lasts)
        {
            return None;
        }
        let connected = || outline.classes.iter().filter(|(class, _)| class.degree > 0);
        let distance = |class: Class| ((class.degree as f64 - mean_degree).abs() * 1e3) as u64;
        let &(typical, _) = connected()
            .filter(|(class, _)| {
                class.start.is_none() && rs::check(class.rule, class.degree).is_ok()
            })
            .min_by_key(|&&(class, count)| (distance(class), Reverse(count)))?;
        let (seconds, (fewest, wanted, most)) = match has_hubs {
            true => (
                tuning.messages_seconds_hubs,
                (
                    SWEEPS_AMONG_HUBS.0,
                    SWEEPS_AMONG_HUBS.0,
                    SWEEPS_AMONG_HUBS.1,
                ),
            ),
            false => (
                tuning.messages_seconds,
                (
                    tuning.sweeps_to_polarise,
                    tuning.sweeps_wanted,
                    tuning.sweeps_most,
                ),
            ),
        };
        let longest = seconds * outline.stretch();
        // More effort buys dearer messages, but less effort only shortens the run.
        let reach = longest * effort.max(1.0);

        let affordable = |steps: usize| {
            let shape = Shape::of_classes(
                steps,
                Ending::Consensus,
                connected().map(|&(class, _)| class),
            )
            .ok()?;
            let (cost, stored): (fn(&_, &_, _) -> _, _) = match Packed::suits(&shape) {
                _ if outline.states > 2 => (passing::cost::<Long>, shape.clone().padded()),
                true => (passing::cost::<Packed>, shape.clone()),
                false => (passing::cost::<Plain>, shape.clone()),
            };
            let mut sweep = cost(&outline.classes, &stored, Schedule::InPlace).ok()?;
            let mut setup =
                rs::cost_over_trajectories(&Regular::new(typical.rule, typical.degree, steps))
                    .ok()?
                    .work;
            let (mut all_terms, mut fetched) = (0.0, 0.0);
            for &(class, count) in connected() {
                let terms = Kernel::size(class, &shape, Wiring::All).ok()?;
                let blocks = Layout::blocks_for(class.degree, count) as f64;
                sweep.work += TERM_SECONDS.0 * blocks * (terms - CACHED_TERMS).max(0.0);
                setup += TERM_SECONDS.1 * terms;
                all_terms += terms;
                // A kernel's code is fetched anew for each colour that its nodes take.
                fetched += terms * count.min(class.degree + 1) as f64;
            }
            sweep.work +=
                COLD_TERM_SECONDS * fetched * (1.0 - ALL_CACHED_TERMS / all_terms).max(0.0);
            let sweeps = if steps > SHORT { wanted } else { fewest };
            let fits =
                sweeps * sweep.work <= reach && setup <= SETUP * reach && sweep.bytes <= MAX_BYTES;
            fits.then_some((shape, sweep, setup))
        };
        let first = if has_hubs || !outline.goal_lasts {
            outline.horizon(SHORT).steps
        } else {
            1
        };
        let (shape, sweep, setup) = (first..=last).map_while(affordable).last()?;
        let sweeps = (seconds / sweep.work)
            .clamp(wanted, most)
            .min(longest / sweep.work);
        let plan = Plan {
            role: Role::Building,
            seconds: sweep.work * (effort * sweeps).max(FEWEST_SWEEPS as f64),
            shortest: sweep.work * 2.0 * FEWEST_SWEEPS as f64 + setup,
            bytes: sweep.bytes + outline.local_bytes(shape.p) as u64,
            spread: Spread::Threads(sweep.threads),
            leaves: if shape.p == last {
                tuning.after_messages
            } else {
                1.0
            },
        };
        Some(Self {
            shape,
            class: Class {
                target: true,
                ..typical
            },
            sweep_seconds: sweep.work,
            sweeps: sweeps.max(wanted),
            plan,
        })
    }

    pub fn run<'a>(&self, task: &mut Task<'a, impl Space>) -> Run<'a> {
        task.count_sweeps(0);
        Run {
            class: self.class,
            shape: self.shape.clone(),
            sweep: (self.sweep_seconds / WORK_SECONDS) as u64 + 1,
            longest: (self.sweeps * self.sweep_seconds / WORK_SECONDS) as u64 + 1,
            allowance: task.allowance.rest(),
            seed: task.rng.next_u64(),
        }
    }
}
