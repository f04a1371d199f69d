//! Plain greedy: it adds the node that wins most for its cost, again and again.
//!
//! Gains rise as a community comes near to tipping, so each step tries all nodes afresh. Where the work does not
//! suffice for that, it tries the last seed's readers and those that gained most before.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::candidates::{leverage, ranking};
use super::worlds::Worlds;
use crate::control::Cancelled;
use crate::solvers::allowance::Allowance;

/// The share of the work that the first step may take, which gives each node its first gain.
const FIRST_STEP: f64 = 0.3;

/// The candidates between two looks at the work, where they are tried one by one.
const BATCH: usize = 16;

/// The seeds, until a budget is spent, a cover is met in the mean, or the work ends. `worlds` has been drawn.
pub(crate) fn grow(worlds: &mut Worlds, allowance: Allowance) -> Result<Vec<u32>, Cancelled> {
    let (rules, model, begun) = (worlds.wiring.rules, worlds.model, worlds.work());
    let budget = model.objective.budget();
    let mut room = budget.map_or(i64::MAX, |budget| {
        budget - model.units_of(&model.uniform_set(false))
    });
    let goal = model.counted_goal() as f64;
    // Nodes that have not been tried wait in the order of their leverage. The bits of rates sort as the rates do.
    let mut untried = ranking(rules, &leverage(rules)).into_iter();
    let (mut queue, mut seeds) = (BinaryHeap::<(u32, Reverse<u32>)>::new(), Vec::<u32>::new());
    // The step in which each node was last tried, and the rate that it had.
    let mut tried = vec![(0, 0); rules.nodes()];
    let (mut steps_left, mut spent) = (1.0 / FIRST_STEP, 0);
    while worlds.value() < goal && !allowance.ends_at(worlds.work() - begun)? {
        let (step, turn) = (
            seeds.len() + 1,
            allowance.rest().share(1.0 / steps_left.max(1.0)),
        );
        let (mut fresh, turn_begun) = (Vec::new(), worlds.work());
        let mut near = seeds
            .last()
            .map_or(&[][..], |&last| rules.readers(last as usize).nodes)
            .iter();
        loop {
            let mut batch = Vec::new();
            while batch.len() < worlds.batch().max(BATCH) {
                let mut queued = || {
                    std::iter::from_fn(|| queue.pop())
                        .find(|&(rate, Reverse(node))| tried[node as usize].1 == rate)
                        .map(|(_, Reverse(node))| node)
                };
                let nearby = if batch.len() % 2 == 1 {
                    near.next().copied()
                } else {
                    None
                };
                let Some(node) = nearby.or_else(&mut queued).or_else(|| untried.next()) else {
                    break;
                };
                let (last, at) = (&mut tried[node as usize].0, node as usize);
                if *last < step && model.start(at).is_none() && model.units(at) <= room {
                    *last = step;
                    batch.push(node);
                }
            }
            for (&node, gain) in batch.iter().zip(worlds.gains(&batch, u64::MAX)) {
                let rate = gain.max(0.0) / (model.units(node as usize) as f32).max(1e-3);
                tried[node as usize].1 = rate.to_bits();
                fresh.push((rate.to_bits(), Reverse(node)));
            }
            worlds.other_work += 4 * batch.len() as u64;
            if batch.is_empty() || turn.ends_at(worlds.work() - turn_begun)? {
                break;
            }
        }
        let Some(&(rate, Reverse(node))) = fresh.iter().max() else {
            break;
        };
        queue.extend(fresh);
        let cost = model.units(node as usize);
        worlds.add(&[node]);
        seeds.push(node);
        (tried[node as usize].0, room, spent) = (usize::MAX, room - cost, spent + cost);
        let gain = f64::from(f32::from_bits(rate)) * (cost as f64).max(1e-3);
        steps_left = match budget {
            Some(_) => room as f64 / spent.max(1) as f64 * seeds.len() as f64,
            None => 2.0 * (goal - worlds.value()) / gain.max(1.0),
        };
        steps_left = steps_left.min((rules.nodes() - seeds.len()) as f64);
    }
    Ok(seeds)
}
