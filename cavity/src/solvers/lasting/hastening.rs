//! Makes a set that wins in the end win by a deadline: seeds are put along the longest chains of
//! nodes that turn each other, until no chain is too long. The seeds come in one sequence for all
//! deadlines, so a longer deadline never gets more of them.

use std::cmp::Reverse;

use crate::control::{Cancelled, Control};
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// The step of a node that never turns.
const NEVER: u32 = u32::MAX;

/// Adds to `set`, which wins every target in the end, until it does so within `deadline` steps or
/// no free node is left on a chain that is too long. Returns the steps that it then takes.
pub(crate) fn hasten(
    rules: &Inequalities,
    set: &mut [bool],
    deadline: usize,
    allowance: Allowance,
) -> Result<usize, Cancelled> {
    let (model, mut added) = (rules.model, 0);
    loop {
        allowance.step(0.0)?;
        let (steps, causes) = activation_times(rules, set);
        let mut targets: Vec<usize> = (0..set.len())
            .filter(|&node| model.is_target(node))
            .collect();
        let last = targets.iter().map(|&node| steps[node]).max().unwrap_or(0);
        if last as usize <= deadline {
            return Ok(last as usize);
        }

        // Chains that share no node, from the late targets back to a seed.
        targets.retain(|&node| steps[node] > last - last.div_ceil(4));
        targets.sort_by_key(|&node| Reverse(steps[node]));
        let (mut is_taken, mut chains) = (vec![false; set.len()], Vec::new());
        for mut node in targets {
            let mut chain = Vec::new();
            while !std::mem::replace(&mut is_taken[node], true) && causes[node] != node {
                chain.push(node);
                node = causes[node];
            }
            let is_long = 2 * chain.len() >= last as usize;
            chain.retain(|&node| model.start(node).is_none());
            chains.extend(Some(chain).filter(|chain| is_long && !chain.is_empty()));
        }

        let batch = 1 + added / allowance.tuning.hastening_growth;
        if chains.is_empty() {
            return Ok(last as usize);
        }
        let each = batch.div_ceil(chains.len());
        for chain in chains.iter().take(batch) {
            // A seed spreads both ways, so the last one stands half a stride from the end.
            (0..each).for_each(|k| set[chain[(2 * k + 1) * chain.len() / (2 * each + 1)]] = true);
            added += each;
        }
    }
}

/// The step at which each node turns, and the input that completed its threshold, or else itself.
fn activation_times(rules: &Inequalities, set: &[bool]) -> (Vec<u32>, Vec<usize>) {
    let (mut steps, mut causes) = (vec![NEVER; set.len()], Vec::from_iter(0..set.len()));
    let mut queue: Vec<usize> = (0..set.len()).filter(|&node| set[node]).collect();
    queue.extend((0..set.len()).filter(|&node| !set[node] && rules.turn[node] <= 0));
    queue
        .iter()
        .for_each(|&node| steps[node] = u32::from(!set[node]));
    let (mut lacks, mut next) = (rules.turn.clone(), 0);
    while let Some(&node) = queue.get(next) {
        for (reader, weight) in rules.readers(node).iter() {
            lacks[reader] -= weight;
            if lacks[reader] <= 0 && steps[reader] == NEVER {
                (steps[reader], causes[reader]) = (steps[node] + 1, node);
                queue.push(reader);
            }
        }
        next += 1;
    }
    (steps, causes)
}
