//! Reverse greedy: the set gets more nodes than it can keep, and then loses those that it misses least. It opens the
//! search for protection or over contacts in time, and goes on to do the same to parts of the best set.

use rand::RngExt;

use super::by_replay;
use crate::control::Error;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::geometric;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};
use crate::solvers::swaps::oversupply::{Supplier, Supply};
use crate::solvers::swaps::trimming::{trim, trim_under_doubt};
use crate::solvers::swaps::worlds::Worlds;
use crate::worlds::wiring::Wiring;

pub(super) struct ReverseGreedy(pub Role);

impl Method<Sets<'_>> for ReverseGreedy {
    fn name(&self) -> &'static str {
        "reverse greedy"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let (tuning, whole) = (&outline.tuning, outline.worlds_seconds());
        let bytes = outline.block_bytes() * outline.most_blocks();
        let plan = |share: f64| Plan::new(self.0, share * whole, bytes);
        let plan = match self.0 {
            Role::Opening => plan(tuning.supply_share * effort.max(0.1)),
            // One long run, whose last rounds have many worlds.
            Role::Building => (outline.protects && !outline.is_sure)
                .then(|| plan(tuning.shielding_share * effort))?,
            _ => plan(tuning.resupply_share * effort).in_tasks_of(whole / 2.0),
        };
        outline.is_monotone.then_some(plan)
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (rules, outline) = (task.space.rules, task.outline);
        let wiring = Wiring::for_search(rules)?;
        let mut run = Run {
            worlds: Worlds::new(&wiring, outline.worlds_horizon()),
            supplier: Supplier::new(rules),
            chance: task.space.jury.as_ref().map_or(1.0, |jury| jury.chance()),
            task,
        };
        if !outline.is_sure && outline.objective.budget().is_none() {
            run.worlds.aim_at_goal(outline.tuning.shortfall_exponent);
        }
        match run.task.start {
            Some(start) if self.0 != Role::Opening => run.improve(
                rules.model.seeds_of(&start.states),
                self.0 == Role::Improving,
            ),
            _ => run.open(),
        }
    }
}

struct Run<'a, 'b, 'c> {
    task: &'a mut Task<'b, Sets<'c>>,
    worlds: Worlds<'a>,
    supplier: Supplier<'a>,
    /// That with which a set must meet the goal in the worlds in hand.
    chance: f64,
}

impl Run<'_, '_, '_> {
    /// Builds a set from nothing, in each way to supply one.
    fn open(&mut self) -> Result<(), Error> {
        let (model, tuning) = (self.worlds.model, self.task.allowance.tuning);
        let supplies = &[Supply::Central(0.0), Supply::Frontier]
            [..1 + usize::from(!self.supplier.sources.is_empty())];
        let most = model.objective.budget().map_or(i64::MAX, |budget| {
            (tuning.oversupply * budget as f64) as i64 + 1
        });
        for (done, &supply) in supplies.iter().enumerate() {
            let allowance = self
                .task
                .allowance
                .rest()
                .share(1.0 / (supplies.len() - done) as f64);
            let seeds = self.renew(Vec::new(), (supply, 1), (most, 1), allowance)?;
            let set =
                by_replay::repair(self.task.space, model.set_with(&seeds), self.task.allowance);
            by_replay::offer_tidied(self.task, set)?;
        }
        Ok(())
    }

    /// Renews parts of the `seeds` until the work ends. Under doubt it begins on few worlds, whose noise lets the set
    /// wander, unless it `is_polishing`.
    fn improve(&mut self, mut seeds: Vec<u32>, is_polishing: bool) -> Result<(), Error> {
        let (model, allowance, tuning) = (
            self.worlds.model,
            self.task.allowance,
            self.task.allowance.tuning,
        );
        let (budget, mut blocks, mut done) = (model.objective.budget(), 1, 0.0);
        let (mut rank, most_blocks) = (
            self.task.start.map(|start| start.score.rank),
            self.task.outline.most_blocks(),
        );
        while done < 1.0
            && !rank.is_some_and(|rank| self.worlds.is_sure && rank.meets(allowance.bound))
        {
            let (mut fewer, rng, size) = (seeds.clone(), &mut self.task.rng, seeds.len() as f32);
            let dropped = match budget {
                Some(_) if !self.worlds.is_sure || rng.random() => 0,
                _ => geometric(1.0, 2.0 + size / 3.0, rng.random()) as usize,
            };
            let supply = self.supplier.disturb(&mut fewer, dropped, rng);
            let count = match self.worlds.is_sure {
                true => geometric(1.0, size + 60.0, rng.random()),
                false => geometric(2.0 + size / 8.0, 8.0 + size, rng.random()),
            };
            let most = budget.map_or(i64::MAX, |budget| budget.saturating_add(1));
            let new = self.renew(
                fewer,
                (supply, count as usize),
                (most, blocks),
                allowance.rest(),
            )?;
            self.worlds.other_work += model.nodes() as u64;
            let before = std::mem::replace(&mut done, allowance.spend(self.worlds.work())?);
            let set = model.set_with(&new);
            if self.worlds.is_sure {
                self.worlds.draw_with(&new, 1, &mut self.task.rng);
                let found = model.objective.rank(
                    model.units_of(&set),
                    model.targets() - self.worlds.value() as usize,
                );
                if rank.is_none_or(|rank| found < rank) {
                    by_replay::offer_tidied(self.task, set)?;
                }
                if rank.is_none_or(|rank| found <= rank) {
                    (seeds, rank) = (new, Some(found));
                }
                continue;
            }
            // Later rounds must tell smaller differences apart, and get more worlds.
            if (done - before) * tuning.resupply_rounds < done {
                blocks = (2 * blocks).min(most_blocks);
            }
            let cost = model.units_of(&set);
            if budget.is_none() && rank.is_none_or(|rank| !rank.is_answer() || cost < rank.cost) {
                self.task.offer(&set);
                self.worlds.other_work +=
                    self.task.space.jury.as_ref().map_or(0, |jury| jury.work());
                let found = self
                    .task
                    .best()
                    .filter(|best| best.is_answer() && best.cost == cost);
                // A set that was trimmed on some worlds does worse on others, and needs a margin.
                let step = 0.1 * (1.0 - self.chance).max(1e-3);
                self.chance =
                    (self.chance + if found.is_some() { -step / 2.0 } else { step }).min(1.0);
                rank = found.or(rank);
            } else if budget.is_none() {
                self.chance -= 0.02 * (1.0 - self.chance).max(1e-3);
            }
            // The first round only shows how many worlds there is time for.
            if before == 0.0 && is_polishing {
                blocks = ((1.0 / (tuning.resupply_rounds * done)) as usize).clamp(1, most_blocks);
            } else if done < 1.0 {
                seeds = new;
            }
        }
        if budget.is_some() && !self.worlds.is_sure {
            self.task.offer(&model.set_with(&seeds));
        }
        Ok(())
    }

    /// Supplies the `seeds` until they meet the goal or cost `most`, and trims them on so many `blocks` of worlds.
    fn renew(
        &mut self,
        mut seeds: Vec<u32>,
        supply: (Supply, usize),
        (most, blocks): (i64, usize),
        allowance: Allowance,
    ) -> Result<Vec<u32>, Error> {
        let (worlds, rng) = (&mut self.worlds, &mut self.task.rng);
        (self.supplier).supply(
            worlds,
            &mut seeds,
            supply,
            (self.chance, most),
            allowance.share(0.5),
            rng,
        )?;
        if worlds.is_sure {
            worlds.draw(1, rng);
            return Ok(trim(worlds, seeds, allowance.rest())?);
        }
        worlds.draw_with(&seeds, blocks, rng);
        Ok(trim_under_doubt(
            worlds,
            seeds,
            self.chance,
            allowance.rest(),
        )?)
    }
}
