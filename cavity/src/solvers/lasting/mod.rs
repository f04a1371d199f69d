//! Local search with no deadline, where +1 lasts: target set selection.
//!
//! Pruning gives a first set. Polishing it, by exchange and more pruning, wins on graphs of many small
//! communities. Runs that anneal an order win on dense graphs, where all depends on how the cascade
//! is set off. A pilot of each decides which gets the time. At the end all sets are crossed and polished.

mod avalanches;
pub(crate) mod closure;
mod crossover;
mod exchange;
mod growth;
pub(crate) mod hastening;
mod order;
mod ordering;
mod pruning;
mod runs;
#[cfg(test)]
mod tests;
mod timetable;

use rand::seq::IndexedRandom;

use self::pruning::prune;
use self::runs::{EXPLORING, REFINING};
use self::timetable::Timetable;
use crate::control::{Cancelled, Control, Stage, stages};
use crate::model::compiled::positives;
use crate::model::inequalities::Inequalities;
use crate::solvers::local::chains::{local_stream, run_chains};
use crate::solvers::local::deficit::Dynamics;
use crate::solvers::local::{Allowance, quota};

/// The shares of all work for the first pruning, for the pilots of polishing and of the runs, and for
/// what follows them. Longer pilots choose better between the two.
const SHARES: [f64; 4] = [0.05, 0.08, 0.12, 0.75];

/// The share of the cost by which the runs' pilot must lead to win. Polishing starts slowly and goes
/// on gaining, so it overtakes a smaller lead.
const LEAD: f64 = 0.015;

/// How the last of those shares is divided between independent tries, crossover and polishing, if the runs' pilot
/// has won and if it has lost.
const LATER_SHARES: [[f64; 3]; 2] = [[0.72, 0.05, 0.23], [0.92, 0.01, 0.07]];

/// Where runs win on a large graph, they come in so many generations, and each may start from the best set so far.
const GENERATIONS: usize = 4;

/// The work, in prunings, from which a run gets a third of it even though its pilot has lost.
/// Polishing has mostly stalled after a third of this.
const PRUNINGS_FOR_A_RUN: u64 = 30;

/// A round of polishing exchanges for so many times as long as it prunes. Exchange opens the ways
/// down, and on a large graph only pruning sees them.
const EXCHANGE_FOR_PRUNING: f64 = 1.0;

/// Exchange hardly moves the seeds that set the whole cascade off. So every other pruning is offered
/// one well connected node for so many seeds. More offers change more, and mostly for the worse.
const SEEDS_FOR_AN_OFFER: usize = 40;

/// The most rounds of polishing. Where pruning is quicker than that asks, exchange gets the time.
const MOST_ROUNDS: u64 = 200;

/// The share of the work for a cover or a budget that goes to winning every target.
const FOR_ALL: f64 = 0.5;

/// The cheapest set that it finds to win every target in the end.
pub(crate) fn search(
    rules: &Inequalities,
    allowance: Allowance,
    control: &dyn Control,
) -> Result<Vec<bool>, Cancelled> {
    let cost = |set: &[bool]| rules.model.units_of(set);
    let [first, second, third, rest] = stages(control, SHARES);
    let share = |part: usize| allowance.share(SHARES[part], part as u64);
    let rng = &mut local_stream(allowance.seed, 0);
    let (pruned, pruning) = prune(
        rules,
        &vec![false; rules.nodes()],
        rules.model.targets(),
        share(0).work,
        rng,
        &first,
    )?;
    let polished = polish(rules, pruned, share(1), &second)?;
    if cost(&polished) <= allowance.bound {
        return Ok(polished);
    }
    let mut sets = runs::sets(rules, &polished, &EXPLORING, share(2), &third)?;

    let is_small = exchange::is_thorough(rules, &polished, share(3).work);
    let runs_win = is_small
        || sets
            .iter()
            .any(|set| (cost(set) as f64) < (1.0 - LEAD) * cost(&polished) as f64);
    let shares = LATER_SHARES[usize::from(!runs_win)];
    let [trying, crossing, polishing] = stages(&rest, shares);
    let share = |part: usize| share(3).share(shares[part], 4 + part as u64);
    if is_small {
        sets.extend(runs::sets(rules, &polished, &EXPLORING, share(0), &trying)?);
    } else if runs_win {
        let part = 1.0 / GENERATIONS as f64;
        for (number, stage) in (0..).zip(stages(&trying, [part; GENERATIONS])) {
            let best = sets.iter().min_by_key(|set| cost(set)).unwrap_or(&polished);
            let allowance = share(0).share(part, number);
            sets.extend(runs::sets(rules, best, &REFINING, allowance, &stage)?);
        }
    } else {
        // With time to spare, a long run also gives polishing a better way to set the cascade off.
        let tries = if share(0).work >= PRUNINGS_FOR_A_RUN * pruning {
            2
        } else {
            1
        };
        let attempt = |index: usize, _: &mut _, control: &dyn Control| {
            let part = |number: u64| share(0).share(1.0 / (2 * tries - 1) as f64, number);
            if index == 0 {
                return polish(rules, polished.clone(), part(0), control);
            }
            let [running, polishing] = stages(control, [0.5, 0.5]);
            let sets = runs::sets(rules, &polished, &EXPLORING, part(1), &running)?;
            let start = sets.into_iter().min_by_key(|set| cost(set));
            polish(rules, start.expect("there is a run"), part(2), &polishing)
        };
        sets = run_chains(tries, allowance.seed, &trying, attempt)?;
    }
    sets.push(polished);
    sets.sort_by_key(|set| cost(set));
    let mut best = sets.remove(0);
    for other in &sets {
        let work = share(1).work / sets.len() as u64;
        crossover::cross(rules, &mut best, other, work, rng, &crossing)?;
    }
    polish(rules, best, share(2), &polishing)
}

/// Makes a set that wins every target, or nearly does, into one that does, and improves it by rounds
/// of exchange and pruning.
pub(crate) fn polish(
    rules: &Inequalities,
    mut set: Vec<bool>,
    allowance: Allowance,
    control: &dyn Control,
) -> Result<Vec<bool>, Cancelled> {
    let (model, rng) = (rules.model, &mut local_stream(allowance.seed, 1));
    let at = |done: u64| {
        let done = (done as f64 / allowance.work as f64).min(1.0);
        Stage {
            whole: control,
            from: done,
            to: done,
        }
    };
    avalanches::repair(rules, &mut set, allowance.work / 8, rng, &at(0))?;
    let (mut best, mut pruning) = prune(
        rules,
        &set,
        rules.model.targets(),
        allowance.work,
        rng,
        &at(0),
    )?;
    let is_thorough = exchange::is_thorough(rules, &best, allowance.work);
    let (mut hubs, merits) = (Vec::from_iter(rules.free_nodes()), rules.merits());
    hubs.sort_by(|&a, &b| merits[b].total_cmp(&merits[a]));
    hubs.truncate(2 * positives(&best));
    let offered = positives(&best) / SEEDS_FOR_AN_OFFER;
    let (mut done, mut is_offering) = (pruning, true);
    while done + 2 * pruning < allowance.work && model.units_of(&best) > allowance.bound {
        let work =
            ((EXCHANGE_FOR_PRUNING * pruning as f64) as u64).max(allowance.work / MOST_ROUNDS);
        let work = if is_thorough {
            allowance.work / 4
        } else {
            work
        } + 2 * rules.size() as u64;
        let round = Allowance { work, ..allowance };
        let moved = exchange::anneal(rules, best.clone(), round, is_thorough, rng, &at(done))?;
        let mut more = moved.clone();
        for &node in hubs.sample(rng, if is_offering { offered } else { 0 }) {
            more[node] = true;
        }
        is_offering ^= true;
        let (set, spent) = prune(
            rules,
            &more,
            rules.model.targets(),
            allowance.work - done,
            rng,
            &at(done),
        )?;
        best = std::cmp::min_by_key(set, moved, |set| model.units_of(set));
        (done, pruning) = (done + work + spent + 4 * rules.size() as u64, spent);
    }
    Ok(best)
}

/// The best set that it finds for a cover or a budget, from `start` or from one that wins every
/// target. Where the cascade is all or nothing, most of the targets cost as much as all.
pub(crate) fn improve_quota(
    rules: &Inequalities,
    start: Vec<bool>,
    allowance: Allowance,
    control: &dyn Control,
) -> Result<Vec<bool>, Cancelled> {
    let (model, free) = (
        rules.model,
        Vec::from_iter(rules.free_nodes().map(|node| node as u32)),
    );
    if free.is_empty() {
        return Ok(start);
    }
    let with_set = |set| Timetable::new(rules, set);
    let [winning, annealing] = stages(control, [FOR_ALL, 1.0 - FOR_ALL]);
    let mut start = with_set(start);
    if with_set(model.uniform_set(true)).missing() == 0 {
        let bound = model.budget.unwrap_or(allowance.bound);
        let for_all = search(
            rules,
            Allowance {
                bound,
                ..allowance.share(FOR_ALL, 1)
            },
            &winning,
        )?;
        let (trimmed, _) = prune(
            rules,
            &for_all,
            model.required(),
            allowance.work / 8,
            &mut local_stream(allowance.seed, 0),
            &winning,
        )?;
        let sets = [for_all, trimmed].map(with_set);
        start = [start]
            .into_iter()
            .chain(sets)
            .min_by_key(Timetable::rank)
            .expect("there are three");
    }
    let best = quota::search(
        start,
        with_set,
        &free,
        (allowance.share(1.0 - FOR_ALL, 2).keeping_shape(), 1),
        &annealing,
    )?;
    Ok(best.set().to_vec())
}
