//! Tipping: fewer seeds for the great avalanche of a network with hubs.
//!
//! The seeds that the avalanche would make needless are its *trigger*. With one of them fewer the cascade stalls early,
//! and so is quick to follow. Seeds are then swapped to make the stalled cascade larger, until it tips again.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::closure::Closure;
use super::pruning::needed;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::heat;

/// A great avalanche has at least this share of all nodes and arcs.
const GREAT: f64 = 0.003;

/// A seed may belong to its trigger if the avalanche gives it this share of its threshold.
const NEAR: f64 = 0.3;

/// The nodes of most merit that may join a trigger: so many for each of its seeds, and so many more.
const POOL: (usize, usize) = (3, 20);

/// Improves a set that wins every target.
pub(crate) fn improve(
    rules: &Inequalities,
    mut best: Vec<bool>,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<Vec<bool>, Cancelled> {
    let (model, merits) = (rules.model, rules.merits());
    let mut ranking = Vec::from_iter(rules.free_nodes());
    ranking.sort_by(|&a, &b| merits[b].total_cmp(&merits[a]));
    while allowance.spent() < allowance.work && model.units_of(&best) > allowance.bound {
        let (turn, mut closure) = (allowance.rest(), Closure::new(rules));
        let Some(avalanche) = great_avalanche(rules, &mut closure, &ranking, rng) else {
            break;
        };
        let mut is_inside = vec![false; rules.nodes()];
        avalanche
            .iter()
            .for_each(|&node| is_inside[node as usize] = true);
        let is_near = |&node: &usize| {
            rules.inputs(node).plus(&is_inside) as f64 >= NEAR * rules.turn[node] as f64
        };
        let all = ranking.iter().rev().copied().filter(|&node| best[node]);
        let (mut seeds, mut others): (Vec<_>, Vec<_>) = all.partition(is_near);
        closure.add(others.iter().copied());
        let given = closure.trail().len();
        closure.add(avalanche.iter().map(|&node| node as usize));
        let kept = needed(&mut closure, &seeds, model.targets(), turn)?;
        closure.rewind(given);
        closure.add(kept.iter().copied());
        others.extend(kept);
        seeds.retain(|&node| !closure.is_plus(node));
        let pool = ranking
            .iter()
            .copied()
            .filter(|node| !closure.is_plus(*node) && is_near(node));
        let mut trigger = Trigger {
            rules,
            pool: pool.take(POOL.0 * seeds.len() + POOL.1).collect(),
            base: closure.trail().len(),
            limit: seeds.iter().map(|&node| model.units(node)).sum(),
            avalanche: weight(rules, &avalanche),
            ranking: &ranking,
            merits: &merits,
            closure,
            seeds,
        };
        let seeds = trigger.shrink(turn, rng)?;
        best = model.uniform_set(false);
        seeds
            .into_iter()
            .chain(others)
            .for_each(|node| best[node] = true);
    }
    Ok(best)
}

/// These nodes and their arcs.
fn weight(rules: &Inequalities, nodes: &[u32]) -> f64 {
    nodes
        .iter()
        .map(|&node| 1 + rules.readers(node as usize).len())
        .sum::<usize>() as f64
}

/// The nodes of an avalanche that one node of the `ranking` sets off, after most of those before it. Larger ones are
/// likelier.
fn great_avalanche(
    rules: &Inequalities,
    closure: &mut Closure,
    ranking: &[usize],
    rng: &mut ChaCha8Rng,
) -> Option<Vec<u32>> {
    let (given, mut great) = (closure.trail().len(), Vec::new());
    for &seed in ranking {
        if closure.is_plus(seed) || rng.random_ratio(1, 8) {
            continue;
        }
        let before = closure.trail().len();
        closure.add([seed]);
        let followers = closure.trail().get(before + 1..).unwrap_or_default();
        if weight(rules, followers) >= GREAT * rules.size() as f64 {
            great.push(closure.trail()[before..].to_vec());
        }
    }
    closure.rewind(given);
    great
        .choose_weighted(rng, |nodes| weight(rules, nodes).sqrt())
        .ok()
        .cloned()
}

struct Trigger<'a> {
    rules: &'a Inequalities<'a>,
    /// What follows from the other seeds has the length `base`.
    closure: Closure<'a>,
    base: usize,
    seeds: Vec<usize>,
    /// The cost to beat.
    limit: i64,
    /// The avalanche's weight.
    avalanche: f64,
    pool: Vec<usize>,
    /// All free nodes, by falling merit.
    ranking: &'a [usize],
    merits: &'a [f32],
}

impl Trigger<'_> {
    /// The cheapest trigger that it finds. It returns when it has long gained nothing.
    fn shrink(
        &mut self,
        allowance: Allowance,
        rng: &mut ChaCha8Rng,
    ) -> Result<Vec<usize>, Cancelled> {
        let (tuning, targets) = (allowance.tuning, self.rules.model.targets());
        let (mut best, mut reach, mut misses) = (self.seeds.clone(), 0.0, 0);
        let patience = tuning.tipping_patience * (self.seeds.len() + 5);
        let mut moves = 0;
        while !allowance.ends_at(self.closure.work)?
            && misses < tuning.tipping_misses
            && moves < patience
            && self.limit > 0
        {
            moves += 1;
            let mut seeds = self.swapped(tuning.tipping_swaps, tuning.tipping_candidates, rng);
            let reached = weight(self.rules, &self.closure.trail()[self.base..]);
            if self.closure.won() < targets && reached < tuning.tipping_point * self.avalanche {
                let share = heat(tuning.tipping_heat, rng) / seeds.len().max(1) as f32;
                if reached >= reach * f64::from(1.0 - share) {
                    (self.seeds, reach) = (seeds, reached);
                }
                continue;
            }
            // It has tipped, but may have left some corners behind.
            seeds.extend(needed_after(&mut self.closure, self.ranking, targets));
            misses += usize::from(self.cost(&seeds) >= self.limit);
            if self.cost(&seeds) <= self.limit && self.closure.won() == targets {
                moves *= usize::from(self.cost(&seeds) == self.limit);
                (self.limit, reach) = (self.cost(&seeds), 0.0);
                best.clone_from(&seeds);
                self.seeds = seeds;
            }
        }
        Ok(best)
    }

    fn cost(&self, seeds: &[usize]) -> i64 {
        seeds.iter().map(|&node| self.rules.model.units(node)).sum()
    }

    /// The seeds without a few, and with the best of some `candidates` while they cost less than the limit. The closure
    /// is left as theirs.
    fn swapped(&mut self, most: usize, candidates: usize, rng: &mut ChaCha8Rng) -> Vec<usize> {
        let (model, mut seeds) = (self.rules.model, self.seeds.clone());
        let mut tried = Vec::from_iter(self.pool.sample(rng, candidates).copied());
        for _ in 0..rng.random_range(1..=most).min(seeds.len()) {
            let [one, other] = [(); 2].map(|()| rng.random_range(0..seeds.len()));
            let weaker = if self.merits[seeds[one]] < self.merits[seeds[other]] {
                one
            } else {
                other
            };
            tried.push(seeds.swap_remove(weaker));
        }
        let (mut room, closure) = (self.limit - self.cost(&seeds), &mut self.closure);
        closure.rewind(self.base);
        closure.add(seeds.iter().copied());
        closure.work += 20 + seeds.len() as u64;
        while closure.won() < model.targets() {
            tried.retain(|&node| !closure.is_plus(node) && model.units(node) < room);
            let (length, mut best) = (closure.trail().len(), None::<(f64, usize)>);
            for &node in &tried {
                closure.add([node]);
                let gain = weight(self.rules, &closure.trail()[length..]);
                let worth = gain * rng.random_range(0.85..1.15) / model.units(node) as f64;
                best = best.filter(|best| best.0 >= worth).or(Some((worth, node)));
                if gain > 0.5 * self.avalanche {
                    seeds.push(node);
                    return seeds;
                }
                closure.rewind(length);
            }
            let Some((_, node)) = best else { break };
            closure.add([node]);
            seeds.push(node);
            room -= model.units(node);
        }
        seeds
    }
}

/// Adds the first nodes of the `ranking` that are still −1, until so many `targets` are won.
fn needed_after(closure: &mut Closure, ranking: &[usize], targets: usize) -> Vec<usize> {
    let mut added = Vec::new();
    closure.work += ranking.len() as u64 / 8;
    for &node in ranking {
        if closure.won() < targets && !closure.is_plus(node) {
            closure.add([node]);
            added.push(node);
        }
    }
    added
}
