//! Greedy repair: a cascade that has stalled is given the seed that sets off the largest avalanche.

use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::closure::Closure;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// Adds to `set` until it wins every target, or its allowance ends.
pub(super) fn repair(
    rules: &Inequalities,
    set: &mut [bool],
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<(), Cancelled> {
    let (model, mut closure) = (rules.model, Closure::new(rules));
    closure.add((0..set.len()).filter(|&node| set[node]));
    let mut open: Vec<usize> = rules.free_nodes().collect();
    while closure.won() < model.targets() && !allowance.ends_at(closure.work)? {
        open.retain(|&node| !closure.is_plus(node));
        closure.work += open.len() as u64 / 4;
        let (length, mut best) = (closure.trail().len(), None::<(f32, usize)>);
        for &node in open.sample(rng, allowance.tuning.avalanche_trials) {
            closure.add([node]);
            let worth = (closure.trail().len() - length) as f32 / model.units(node) as f32;
            best = best.filter(|best| best.0 >= worth).or(Some((worth, node)));
            let is_enough = closure.won() == model.targets() || allowance.ends_at(closure.work)?;
            closure.rewind(length);
            if is_enough {
                break;
            }
        }
        let Some((_, node)) = best else { break };
        closure.add([node]);
        set[node] = true;
    }
    Ok(())
}
