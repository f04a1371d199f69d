//! Simulated annealing on the set. A hot run builds a new set. A cool one polishes the best, and gives it more steps
//! than it has taken so far, so that the set for a short deadline grows into one for a long deadline.

use super::by_replay;
use crate::control::Error;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::lasting::timetable::Timetable;
use crate::solvers::local::{self, SHORT, Warmth, quota};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

/// On more nodes than this a long deadline's margins leave the caches, and its work takes longer. So it gets less, down
/// to the second number's share.
const CACHED: (f64, f64) = (6000.0, 0.35);

impl Warmth {
    pub fn method_name(self) -> &'static str {
        match self {
            Self::Hot => "annealing",
            Self::Cool => "polishing",
        }
    }

    pub fn plan(self, outline: &Outline, effort: f64) -> Plan {
        let tuning = &outline.tuning;
        let (first, last) = (
            outline.horizon(tuning.annealing_steps).steps,
            outline.most_steps(),
        );
        let (role, share, steps) = match self {
            Self::Hot => (Role::Building, tuning.annealing_share, first),
            Self::Cool if last <= SHORT => (Role::Improving, tuning.polishing_share, last),
            Self::Cool => {
                let cached = (CACHED.0 / outline.nodes as f64)
                    .sqrt()
                    .clamp(CACHED.1, 1.0);
                (Role::Improving, tuning.continuation_share * cached, last)
            }
        };
        let plan = Plan::new(
            role,
            share * effort * outline.local_seconds(),
            outline.local_bytes(steps),
        );
        plan.in_tasks_of(tuning.chain_passes * (outline.size * steps) as f64 * WORK_SECONDS)
    }
}

pub(super) struct Annealing(pub Warmth);

impl Method<Sets<'_>> for Annealing {
    fn name(&self) -> &'static str {
        self.0.method_name()
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        (!outline.is_endless() || !outline.requires_all()).then(|| self.0.plan(outline, effort))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (sets, outline, allowance) = (task.space, task.outline, task.allowance);
        let (rules, tuning, mut rng) = (sets.rules, allowance.tuning, task.rng.clone());
        // Under a cover or a budget a hot run keeps much of its first set, so it makes that itself.
        let start = task
            .start
            .filter(|_| self.0 == Warmth::Cool || outline.requires_all());
        let start = start.map_or_else(
            || rules.model.uniform_set(false),
            |start| start.states.clone(),
        );
        let steps = match (self.0, task.start) {
            (Warmth::Cool, Some(start)) => {
                (tuning.continuation_growth * start.score.steps.max(SHORT) as f64).ceil() as usize
            }
            _ => {
                let affordable =
                    allowance.work as f64 / outline.size as f64 / tuning.annealing_passes;
                (affordable as usize).max(SHORT).min(tuning.annealing_steps)
            }
        };
        let glimpse = &mut |set: &[bool]| task.offer(set);
        let set = if outline.is_endless() && self.0 == Warmth::Cool {
            let (state, free) = (
                Timetable::new(rules, start),
                Vec::from_iter(rules.free_nodes().map(|node| node as u32)),
            );
            quota::anneal(state, &free, self.0, allowance, &mut rng, glimpse)?
        } else {
            local::anneal(
                rules,
                (start, outline.horizon(steps)),
                self.0,
                allowance,
                &mut rng,
                glimpse,
            )?
        };
        // Beyond the horizon a set may lose what it has won.
        let may_lapse = outline.is_far() && !outline.goal_lasts;
        task.offer(&if may_lapse {
            by_replay::repair(sets, set, allowance)
        } else {
            set
        });
        Ok(())
    }
}
