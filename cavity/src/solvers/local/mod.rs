//! Local search up to a deadline, under any rules and on any graph: hubs, leaves, short loops and
//! many components included.

pub(crate) mod cascade;
pub(crate) mod deficit;
pub(crate) mod greedy;
mod pricing;
pub(crate) mod quota;
mod repair;
pub(crate) mod splice;
#[cfg(test)]
mod tests;

use rand_chacha::ChaCha8Rng;

use self::cascade::Cascade;
use self::deficit::Dynamics;
use self::repair::{is_spare, prune, repair};
use crate::control::{Cancelled, Control, Error, Stage};
use crate::model::compiled::{Model, positives};
use crate::model::inequalities::Inequalities;
use crate::model::objective::Horizon;
use crate::solvers::allowance::{Allowance, Meter, local_stream};
use crate::solvers::tuning::Tuning;

/// Up to so many steps a flip changes little of the history. Beyond them it can change most.
pub(crate) const SHORT: usize = 6;

/// Whether annealing starts hot enough to forget its first set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Warmth {
    Hot,
    Cool,
}

/// The work that a repair, or a pruning, may take at any effort, on so many nodes and arcs.
pub(crate) fn tidying_work(size: usize, steps: usize, tuning: &Tuning) -> u64 {
    tuning.tidying_passes * (size * steps.min(SHORT)) as u64
}

/// Adds what `set` lacks, if it misses some targets but under `percent` of them. Returns the count
/// of additions too.
pub(crate) fn mend(
    model: &Model,
    set: Vec<bool>,
    percent: usize,
    seed: u64,
    control: &dyn Control,
) -> Result<Option<(Vec<bool>, usize)>, Error> {
    let missing = model.targets() - model.replay(&set)?.won;
    let is_near = (1..(percent * model.targets()).div_ceil(100)).contains(&missing);
    let fits = |p: &usize| (1..=cascade::most_steps(model.nodes())).contains(p);
    let Some(p) = model.deadline().filter(|p| is_near && fits(p)) else {
        return Ok(None);
    };
    let (rules, before) = (Inequalities::of(model), positives(&set));
    let mut cascade = Cascade::new(&rules, Horizon::at(p), set);
    let ending = Stage::at(control, 1.0);
    repair(
        &mut cascade,
        Meter::unlimited(&ending).allowance(),
        &mut local_stream(seed),
    )?;
    let added = positives(&cascade.set) - before;
    Ok((cascade.missing() == 0).then_some((cascade.set, added)))
}

/// `set`, which obeys the fixed starts, repaired if it misses the goal, and pruned. It may still be no answer.
pub(crate) fn complete<'a>(
    rules: &'a Inequalities<'a>,
    horizon: Horizon,
    set: Vec<bool>,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<Cascade<'a>, Cancelled> {
    let mut cascade = Cascade::new(rules, horizon, set);
    let must_win = rules.model.objective.budget().is_none();
    if must_win && !cascade.rank().is_answer() {
        repair(&mut cascade, allowance.share(0.5), rng)?;
    }
    if !cascade.rank().is_answer() {
        let extreme = cascade.with_set(rules.model.uniform_set(must_win));
        cascade = std::cmp::min_by_key(cascade, extreme, Cascade::rank);
    }
    if cascade.rank().is_answer() {
        prune(
            &mut cascade,
            allowance.rest().at_least(allowance.work / 2),
            rng,
        )?;
    }
    Ok(cascade)
}

/// The best set that annealing finds from `start`, pruned. It is no worse than a `start` that is an answer at this
/// horizon, and may be none itself. `glimpse` sees some of the best sets on the way.
pub(crate) fn anneal(
    rules: &Inequalities,
    (start, horizon): (Vec<bool>, Horizon),
    warmth: Warmth,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
    glimpse: &mut dyn FnMut(&[bool]),
) -> Result<Vec<bool>, Cancelled> {
    // At a long deadline a pruning can take more than the whole allowance, so it gets only a share.
    let least = match horizon.steps {
        ..=SHORT => tidying_work(rules.size(), horizon.steps, allowance.tuning),
        steps => (rules.size() * steps) as u64,
    };
    let tidying = || allowance.share(0.15).at_least(least);
    let mut best = complete(rules, horizon, start, tidying(), rng)?;
    let free = free_nodes(&best, allowance.work / 16);
    if free.is_empty() || best.rank().meets(allowance.bound) {
        return Ok(best.set);
    }
    let annealing = allowance.rest().at_least(allowance.work / 2);
    if rules.model.requires_all() {
        let mut last = pricing::anneal(&mut best, &free, warmth, annealing, rng, glimpse)?;
        if rules.monotone || last.missing() < last.set.len() / 10 {
            repair(&mut last, tidying(), rng)?;
            prune(&mut last, tidying(), rng)?;
        }
        splice::splice(&mut best, &last);
    } else {
        best = best.with_set(quota::anneal(
            best.clone(),
            &free,
            warmth,
            annealing,
            rng,
            glimpse,
        )?);
    }
    if best.rank().is_answer() {
        prune(&mut best, tidying(), rng)?;
    }
    Ok(best.set)
}

/// The nodes that an answer may hold or lack. Within `work` it leaves out those that are forced:
/// without one of them, even all the rest fail.
fn free_nodes(start: &Cascade, work: u64) -> Vec<u32> {
    let rules = start.rules;
    let can_be_forced = rules.monotone && rules.model.requires_all();
    let mut utmost = start.with_set(rules.model.uniform_set(true));
    let work = work.max(4 * utmost.pass());
    let mut is_free = |node: usize| {
        !can_be_forced || !start.set[node] || utmost.work > work || is_spare(&mut utmost, node)
    };
    rules
        .free_nodes()
        .filter(|&node| is_free(node))
        .map(|node| node as u32)
        .collect()
}
