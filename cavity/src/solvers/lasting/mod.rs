//! Local search with no deadline, where +1 lasts: target set selection.

mod avalanches;
pub(crate) mod closure;
pub(crate) mod crossover;
mod exchange;
mod growth;
pub(crate) mod hastening;
mod order;
pub(crate) mod ordering;
pub(crate) mod pruning;
pub(crate) mod runs;
#[cfg(test)]
mod tests;
pub(crate) mod timetable;

use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use self::pruning::prune;
use crate::control::Cancelled;
use crate::model::compiled::positives;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// The most turns of exchange and pruning. Where pruning is quicker than that asks, exchange gets the time.
const MOST_TURNS: u64 = 50;

/// Makes a set that wins every target, or nearly does, into one that does and has no seed to spare.
pub(crate) fn complete(
    rules: &Inequalities,
    mut set: Vec<bool>,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<Vec<bool>, Cancelled> {
    avalanches::repair(rules, &mut set, allowance.share(0.5), rng)?;
    prune(rules, &set, rules.model.targets(), allowance.rest(), rng)
}

/// Improves a set that wins every target, by exchange and pruning in turn.
pub(crate) fn exchange_and_prune(
    rules: &Inequalities,
    mut best: Vec<bool>,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<Vec<bool>, Cancelled> {
    let (model, tuning) = (rules.model, allowance.tuning);
    let is_thorough = exchange::is_thorough(rules, &best, allowance);
    // Exchange hardly moves the seeds that set the whole cascade off, so pruning is offered some hubs in their place.
    let (mut hubs, merits) = (Vec::from_iter(rules.free_nodes()), rules.merits());
    hubs.sort_by(|&a, &b| merits[b].total_cmp(&merits[a]));
    hubs.truncate(2 * positives(&best));
    let offered = positives(&best) / tuning.seeds_for_a_hub;
    let (mut pruning, mut is_offering) = (0, false);
    while allowance.spent() + pruning < allowance.work && model.units_of(&best) > allowance.bound {
        let work = match is_thorough {
            true => allowance.work / 4,
            false => ((tuning.exchange_for_pruning * pruning as f64) as u64)
                .max(allowance.work / MOST_TURNS),
        };
        let work =
            work.min(allowance.rest().work.saturating_sub(pruning)) + 2 * rules.size() as u64;
        best = exchange::anneal(rules, best, allowance.part(work), is_thorough, rng)?;
        let mut more = best.clone();
        for &node in hubs.sample(rng, if is_offering { offered } else { 0 }) {
            more[node] = true;
        }
        let turn = allowance.rest().at_least(pruning);
        let pruned = prune(rules, &more, model.targets(), turn, rng)?;
        best = std::cmp::min_by_key(pruned, best, |set| model.units_of(set));
        (pruning, is_offering) = (turn.spent(), !is_offering);
    }
    Ok(best)
}
