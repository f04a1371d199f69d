//! The starts of a hot run under a budget, and a race among them.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::candidates::{leverage, ranking};
use super::{Schedule, Swaps};
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// The first nodes of a `ranking` that so many units afford.
fn first(rules: &Inequalities, ranking: Vec<u32>, mut room: i64) -> Vec<u32> {
    let fits = |&node: &u32| {
        let cost = Some(rules.model.units(node as usize)).filter(|&cost| cost <= room);
        room -= cost.unwrap_or(0);
        cost.is_some()
    };
    ranking.into_iter().filter(fits).collect()
}

/// Where a random walk from a hub is after a few steps, for each node's cost. Its top is the core of one community.
fn around_a_hub(rules: &Inequalities, rng: &mut ChaCha8Rng) -> Vec<f32> {
    let mut origin = rng.random_range(0..rules.nodes());
    if let [_, ..] = rules.inputs(origin).nodes {
        origin =
            rules.inputs(origin).nodes[rng.random_range(0..rules.inputs(origin).len())] as usize;
    }
    let mut chances = vec![0f32; rules.nodes()];
    chances[origin] = 1.0;
    for _ in 0..rng.random_range(3..8) {
        let mut next = vec![0.0; chances.len()];
        for (node, &chance) in chances
            .iter()
            .enumerate()
            .filter(|&(_, &chance)| chance > 0.0)
        {
            let (inputs, total) = (rules.inputs(node), rules.inputs(node).total() as f32);
            next[node] += 0.3 * chance;
            inputs.for_each(|input, weight| next[input] += 0.7 * chance * weight as f32 / total);
        }
        chances = next;
    }
    (0..chances.len())
        .map(|node| chances[node] / (rules.model.units(node) as f32).max(1e-3))
        .collect()
}

/// Anneals several starts briefly, and then the better half of them for longer, until one is left in `chain`. The
/// `known` seeds are one of them. Tasks at different places, from 0 to 1, try different starts.
pub(crate) fn race(
    chain: &mut Swaps,
    (known, budget, place): (Vec<u32>, i64, f32),
    schedule: Schedule,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<(), Cancelled> {
    let (rules, tuning) = (chain.worlds.wiring.rules, allowance.tuning);
    let room = budget - rules.model.units_of(&rules.model.uniform_set(false));
    let mut known = Some(known);
    let mut start = |number: usize, rng: &mut ChaCha8Rng| {
        let (scores, excess) = match (number, place < 0.5) {
            (0, true) => return known.take().unwrap_or_default(),
            (0, false) => (rules.merits(), 1.0),
            (1, true) => (leverage(rules), tuning.local_excess),
            (1, false) => (rules.merits(), tuning.swaps_excess),
            _ => (
                around_a_hub(rules, rng),
                rng.random_range(1.0..=tuning.local_excess),
            ),
        };
        first(
            rules,
            ranking(rules, &scores),
            (excess * room as f64) as i64,
        )
    };
    let affordable = allowance.work as f64 / (tuning.start_passes * rules.size() as f64);
    let starts = 0..(affordable as usize).clamp(2, tuning.swaps_starts);
    let mut runners = Vec::from_iter(starts.map(|number| start(number, rng)));
    let mut schedule = schedule;
    while !runners.is_empty() {
        let heats_left = runners.len().ilog2() + 1;
        let work = allowance.rest().work / u64::from(heats_left) / runners.len() as u64;
        for seeds in &mut runners {
            chain.restart(std::mem::take(seeds));
            chain.spend(budget, schedule, allowance.part(work), rng)?;
            seeds.clone_from(&chain.seeds);
        }
        if runners.len() == 1 {
            break;
        }
        let worlds = &mut chain.worlds;
        worlds.draw(schedule.blocks, rng);
        let without = worlds.value();
        let mut gain = |seeds: Vec<u32>| {
            worlds.mark();
            worlds.add(&seeds);
            let gain = worlds.value() - without;
            worlds.rewind();
            (gain, seeds)
        };
        let mut ranked = Vec::from_iter(runners.drain(..).map(&mut gain));
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = tuning.swaps_survival * ranked[0].0;
        ranked.truncate(ranked.len() / 2);
        runners.extend(
            ranked
                .into_iter()
                .filter(|&(gain, _)| gain >= least)
                .map(|(_, seeds)| seeds),
        );
        schedule.temperature *= tuning.swaps_reheating;
    }
    Ok(())
}
