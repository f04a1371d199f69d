//! Local search with no deadline, where +1 lasts: target set selection.

mod avalanches;
pub(crate) mod beam;
pub(crate) mod bribing;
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
pub(crate) mod tipping;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use self::crossover::cross;
use self::pruning::prune;
use crate::control::Cancelled;
use crate::model::compiled::positives;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::geometric;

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
    hubs.truncate(tuning.hubs_for_a_seed * positives(&best));
    let mut pruning = 0;
    while allowance.spent() + pruning < allowance.work && model.units_of(&best) > allowance.bound {
        let work = match is_thorough {
            true => allowance.work / 4,
            false => ((tuning.exchange_for_pruning * pruning as f64) as u64)
                .max(allowance.work / MOST_TURNS),
        };
        let size = rules.size() as u64;
        let work = work.max(tuning.exchange_passes * size);
        let work = work.min(allowance.rest().work.saturating_sub(pruning)) + 2 * size;
        let before = model.units_of(&best);
        best = exchange::anneal(rules, best, allowance.part(work), is_thorough, rng)?;
        // On a large graph pruning is dear, and waits until exchange has done what it can.
        let is_short = pruning == 0 && allowance.rest().work < tuning.pruning_passes * size;
        if !is_thorough && (is_short || model.units_of(&best) < before) {
            continue;
        }
        let (mut more, turn) = (best.clone(), allowance.rest().at_least(pruning));
        let offered =
            geometric(tuning.hubs_fewest, tuning.hubs_most, rng.random()) * positives(&best) as f32;
        hubs.sample(rng, offered as usize)
            .for_each(|&node| more[node] = true);
        let mut other = prune(rules, &more, model.targets(), turn, rng)?;
        if model.units_of(&other) <= model.units_of(&best) {
            std::mem::swap(&mut best, &mut other);
        }
        cross(rules, &mut best, &other, turn.part(turn.spent() / 4), rng)?;
        pruning = turn.spent();
    }
    Ok(best)
}
