//! Methods that ask nothing but a replay. They are slow, and serve any deadline.

use rand::RngExt;

use crate::control::{Control, Error};
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::{Allowance, WORK_SECONDS};
use crate::solvers::lasting::pruning::prune;
use crate::solvers::local::{SHORT, complete};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Space, Task};
use crate::solvers::swaps::{trimming::trim, worlds::Worlds};
use crate::worlds::wiring::Wiring;

/// The share of local search's work that goes to [`Flips`], where other methods run too.
const FLIPS_SHARE: f64 = 0.1;

/// The free nodes that have `state` in `set`, those of least merit first. Of equals, the last in the graph is first.
fn by_merit(sets: &Sets, set: &[bool], state: bool) -> Vec<usize> {
    let merits = sets.rules.merits();
    let mut nodes = Vec::from_iter(sets.rules.free_nodes().filter(|&node| set[node] == state));
    nodes.sort_by(|&a, &b| merits[a].total_cmp(&merits[b]).then(b.cmp(&a)));
    nodes
}

/// Makes `set` an answer: drops the nodes of least merit until it is within a budget, or adds those of most until it
/// reaches the goal. Under rules that are not monotone that may fail. If it is stopped, it adds more than it must.
pub(super) fn repair(sets: &Sets, mut set: Vec<bool>, allowance: Allowance) -> Vec<bool> {
    let model = sets.rules.model;
    let is_answer = |set: &[bool]| sets.judge(set).is_some_and(|score| score.rank.is_answer());
    if let Some(budget) = model.objective.budget() {
        let (mut cost, members) = (
            model.units_of(&model.uniform_set(false)),
            by_merit(sets, &set, true),
        );
        for node in members.into_iter().rev() {
            set[node] = cost + model.units(node) <= budget;
            cost += model.units(node) * i64::from(set[node]);
        }
        return set;
    }
    if is_answer(&set) {
        return set;
    }
    let others = by_merit(sets, &set, false);
    let without_first = |count: usize| {
        let mut more = set.clone();
        others[count..].iter().for_each(|&node| more[node] = true);
        more
    };
    let (mut enough, mut too_few) = (0, others.len());
    while too_few - enough > 1 && allowance.step(0.0).is_ok() {
        let middle = enough.midpoint(too_few);
        *(if is_answer(&without_first(middle)) {
            &mut enough
        } else {
            &mut too_few
        }) = middle;
    }
    without_first(enough)
}

/// Offers `set`. One that wins all for its budget ends a sure search, so it must first lose what it can spare.
pub(super) fn offer_tidied(task: &mut Task<Sets>, set: Vec<bool>) -> Result<(), Error> {
    let (rules, outline, model) = (task.space.rules, task.outline, task.space.rules.model);
    let score =
        (outline.is_sure && model.objective.budget().is_some()).then(|| task.space.judge(&set));
    let Some(score) = score.flatten().filter(|score| score.won == model.targets()) else {
        task.offer(&set);
        return Ok(());
    };
    let tidying = task
        .allowance
        .part(2 * outline.tidying_work(score.steps.max(1)));
    let pruned = match outline.is_endless() {
        _ if !outline.is_basic && !outline.is_monotone => set.clone(),
        _ if !outline.is_basic => {
            let model = model.for_all();
            let rules = Inequalities::of(&model);
            let wiring = Wiring::for_search(&rules)?;
            let mut worlds = Worlds::new(&wiring, None);
            worlds.draw(1, &mut task.rng);
            model.set_with(&trim(&mut worlds, model.seeds_of(&set), tidying)?)
        }
        true => prune(rules, &set, model.targets(), tidying, &mut task.rng)?,
        false => {
            let horizon = outline.horizon(score.steps.max(SHORT));
            complete(rules, horizon, set.clone(), tidying, &mut task.rng)?.set
        }
    };
    [set, pruned].iter().for_each(|set| task.offer(set));
    Ok(())
}

/// Takes the nodes of the highest degree for their cost. It gives an answer within moments on any graph.
pub(super) struct Degree;

impl Method<Sets<'_>> for Degree {
    fn name(&self) -> &'static str {
        "degree"
    }

    fn plan(&self, outline: &Outline, _: f64) -> Option<Plan> {
        let work = outline.size as f64 * (outline.nodes as f64 + 1.0).log2();
        Some(Plan::new(
            Role::Opening,
            work * WORK_SECONDS,
            48 * outline.nodes,
        ))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let model = task.space.rules.model;
        let has_budget = model.objective.budget().is_some();
        let set = repair(task.space, model.uniform_set(has_budget), task.allowance);
        offer_tidied(task, set)
    }
}

/// Where +1 can be lost and the deadline is beyond the sight of local search, only a replay knows what a set can spare.
pub(super) struct Flips;

impl Method<Sets<'_>> for Flips {
    fn name(&self) -> &'static str {
        "flips"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let share = if outline.is_basic { FLIPS_SHARE } else { 1.0 };
        let seconds = share * effort * outline.local_seconds();
        let plan = Plan::new(Role::Improving, seconds, 48 * outline.nodes);
        let applies = match outline.is_basic {
            true => outline.is_far() && !outline.is_lasting,
            false => !outline.is_monotone,
        };
        applies.then(|| plan.in_tasks_of(f64::INFINITY))
    }

    /// Members are dropped in batches, which double after a success and halve after a failure. The rest of the work goes
    /// to random exchanges.
    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (sets, allowance, free) = (
            task.space,
            task.allowance,
            Vec::from_iter(task.space.rules.free_nodes()),
        );
        // A set that is made slower than polishing can see is lost to it, so polishing must have got that far first.
        let is_due =
            |steps: usize| !task.outline.goal_lasts || 10 * steps >= 9 * task.outline.most_steps();
        let Some(start) = task
            .start
            .filter(|start| is_due(start.score.steps) && !free.is_empty())
        else {
            return Ok(());
        };
        let (mut set, mut best, mut work) = (start.states.clone(), start.score.rank, 0);
        let members = by_merit(sets, &set, true);
        let (mut rest, mut batch) = (
            &members[(task.place * 0.5 * members.len() as f32) as usize..],
            1,
        );
        while !allowance.ends_at(work)? && !best.meets(allowance.bound) {
            let (dropped, later) = rest.split_at(batch.min(rest.len()));
            let flips = match dropped {
                [] => {
                    let count = task.rng.random_range(1..=allowance.tuning.replay_flips);
                    (0..count)
                        .map(|_| free[task.rng.random_range(0..free.len())])
                        .collect()
                }
                _ => dropped.to_vec(),
            };
            flips.iter().for_each(|&node| set[node] ^= true);
            let (score, spent) = sets.replay(&set);
            work += spent;
            if let Some(score) = score.filter(|score| score.rank <= best) {
                (best, rest, batch) = (score.rank, later, 2 * dropped.len());
            } else {
                flips.iter().for_each(|&node| set[node] ^= true);
                (rest, batch) = (
                    if dropped.len() == 1 { later } else { rest },
                    dropped.len().div_ceil(2),
                );
            }
        }
        task.offer(&set);
        Ok(())
    }
}
