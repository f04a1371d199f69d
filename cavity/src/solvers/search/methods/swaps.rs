//! Annealing by swaps. A hot run tries several starts, since the start decides which communities tip. A cool one
//! polishes the best set.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::by_replay;
use crate::control::{Cancelled, Error};
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::{Allowance, WORK_SECONDS};
use crate::solvers::lasting::{self, runs::Run};
use crate::solvers::local::{self, Warmth};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};
use crate::solvers::swaps::{self, Schedule, starts, worlds::Worlds};
use crate::worlds::wiring::Wiring;

pub(super) struct Swaps(pub Warmth);

impl Method<Sets<'_>> for Swaps {
    fn name(&self) -> &'static str {
        match self.0 {
            Warmth::Hot => "swapping",
            Warmth::Cool => "reswapping",
        }
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let tuning = &outline.tuning;
        let (role, share) = match self.0 {
            Warmth::Hot => (Role::Building, tuning.swapping_share),
            Warmth::Cool => (Role::Improving, tuning.reswapping_share),
        };
        let has_budget = outline.objective.budget().is_some();
        let scale = match (outline.is_sure, outline.is_submodular && has_budget) {
            _ if !outline.is_monotone => return None,
            (false, _) if outline.protects => tuning.shielding_swaps_share,
            _ if !outline.is_basic => tuning.rerun_swaps_share,
            (true, _) if outline.requires_all() => return None,
            (true, _) => tuning.sure_swaps_share,
            (false, true) => tuning.submodular_swaps_share,
            (false, false) => 1.0,
        };
        let whole = outline.worlds_seconds();
        let plan = Plan::new(
            role,
            scale * share * effort * whole,
            outline.block_bytes() * outline.most_blocks(),
        );
        let is_worthwhile =
            plan.seconds >= tuning.swaps_passes * outline.size as f64 * WORK_SECONDS;
        is_worthwhile.then(|| plan.in_tasks_of(whole / 4.0))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (sets, outline, allowance, mut rng) =
            (task.space, task.outline, task.allowance, task.rng.clone());
        let (model, tuning, wiring) = (
            sets.rules.model,
            allowance.tuning,
            Wiring::for_search(sets.rules)?,
        );
        let mut chain = swaps::Swaps::new(Worlds::new(&wiring, outline.worlds_horizon()));
        let known = task
            .start
            .map_or_else(Vec::new, |start| model.seeds_of(&start.states));
        let heat = if outline.is_sure {
            tuning.sure_swaps_heat
        } else {
            1.0
        };
        let temperature = heat
            * match self.0 {
                Warmth::Hot => tuning.swaps_hot,
                Warmth::Cool => tuning.swaps_cool * 2f32.powf(rng.random_range(-1.0..1.0)),
            };
        if let Some(budget) = model.objective.budget() {
            let blocks = outline.most_blocks().min(tuning.swaps_blocks);
            if self.0 == Warmth::Hot {
                let schedule = Schedule {
                    temperature,
                    blocks: blocks.min(2),
                };
                starts::race(
                    &mut chain,
                    (known, budget, task.place),
                    schedule,
                    allowance,
                    &mut rng,
                )?;
            } else {
                chain.restart(known);
                chain.spend(
                    budget,
                    Schedule {
                        temperature,
                        blocks,
                    },
                    allowance,
                    &mut rng,
                )?;
            }
            return by_replay::offer_tidied(task, model.set_with(&chain.seeds));
        }
        let (chance, judging) = sets
            .jury
            .as_ref()
            .map_or((1.0, outline.size as u64), |jury| {
                (jury.chance(), jury.work())
            });
        let cautious = match self.0 == Warmth::Hot && !outline.is_sure && outline.is_basic {
            true => cautious(
                sets,
                task.place,
                allowance.share(tuning.cautious_share),
                &mut rng,
            )?,
            false => None,
        };
        chain.restart(cautious.unwrap_or(known));
        let answer = task
            .start
            .map(|start| start.score.rank)
            .filter(|rank| rank.is_answer());
        // A hot run must find answers of its own, however dear.
        let cheapest = answer
            .filter(|_| self.0 == Warmth::Cool)
            .map_or(i64::MAX, |rank| rank.cost);
        let judge = &mut |seeds: &[u32]| {
            task.offer(&model.set_with(seeds));
            let cost = model.units_of(&model.set_with(seeds));
            (
                task.best()
                    .is_some_and(|rank| rank.is_answer() && rank.cost <= cost),
                judging,
            )
        };
        let affordable = allowance.work as f64 / (outline.size as f64 * tuning.block_passes);
        let schedule = Schedule {
            temperature: tuning.goal_heat * temperature,
            blocks: (affordable as usize).clamp(1, outline.most_blocks()),
        };
        Ok(chain.economise(
            (chance, cheapest),
            schedule,
            allowance.rest(),
            &mut rng,
            judge,
        )?)
    }
}

/// Seeds for the sure question in which each threshold is near the top of its law, and the nearer the greater the
/// `caution`, from 0 to 1.
fn cautious(
    sets: &Sets,
    caution: f32,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<Option<Vec<u32>>, Cancelled> {
    let (outline, tuning) = (sets.outline, allowance.tuning);
    let model = sets
        .rules
        .model
        .made_sure(|rule| rule.settled(|law| law.high(caution.into())));
    let (rules, nothing) = (&Inequalities::of(&model), model.uniform_set(false));
    let set = if outline.is_endless() {
        let run = Run {
            temperature: tuning.ordering_cool,
            alpha: (1.0, tuning.ordering_alpha),
            explores: true,
        };
        let set = run.from(rules, &nothing, allowance.share(0.9), rng)?;
        set.map(|set| {
            lasting::pruning::prune(
                rules,
                &set,
                model.required(),
                allowance.rest().at_least(allowance.work / 10),
                rng,
            )
        })
        .transpose()?
    } else {
        Some(local::anneal(
            rules,
            (nothing, outline.horizon(local::SHORT)),
            Warmth::Hot,
            allowance,
            rng,
            &mut |_| {},
        )?)
    };
    Ok(set.map(|set| model.seeds_of(&set)))
}
