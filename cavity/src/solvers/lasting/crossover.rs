//! The best parts of two sets: one takes the other's seeds, a community at a time, wherever that is
//! no dearer and still wins every target. Two runs are rarely both lucky in the same communities.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::closure::Closure;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// The sweeps of label propagation after each of which the communities are tried. They grow from
/// sweep to sweep, so that both small and large ones get their turn.
const SWEEPS: usize = 6;

/// Improves `best` with parts of `other`, while its allowance lasts.
pub(crate) fn cross(
    rules: &Inequalities,
    best: &mut [bool],
    other: &[bool],
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<(), Cancelled> {
    let model = rules.model;
    let allowance = allowance.at_least(allowance.tuning.crossover_passes * rules.size() as u64);
    let mut closure = Closure::new(rules);
    closure.add((0..best.len()).filter(|&node| best[node] && other[node]));
    let common = closure.trail().len();
    let mut labels = Vec::from_iter(0..rules.nodes() as u32);
    for sweep in 1..=SWEEPS {
        if allowance.ends_at(closure.work)? {
            break;
        }
        propagate(rules, &mut labels, rng);
        closure.work += 4 * rules.size() as u64;
        let mut differences: Vec<usize> = (0..best.len())
            .filter(|&node| best[node] != other[node])
            .collect();
        differences.sort_by_key(|&node| labels[node]);
        let saving = |community: &[usize]| -> i64 {
            community
                .iter()
                .map(|&node| model.units(node) * if best[node] { 1 } else { -1 })
                .sum()
        };
        let communities = differences.chunk_by(|&a, &b| labels[a] == labels[b]);
        let mut offers: Vec<_> = communities
            .map(|community| (saving(community), community))
            .collect();
        offers.retain(|&(saving, _)| saving > 0);
        offers.sort_by_key(|&(saving, _)| Reverse(saving));
        for (_, community) in offers {
            if allowance.spend(closure.work)? > sweep as f64 / SWEEPS as f64 {
                break;
            }
            community.iter().for_each(|&node| best[node] ^= true);
            closure.add((0..best.len()).filter(|&node| best[node]));
            if closure.won() < model.targets() {
                community.iter().for_each(|&node| best[node] ^= true);
            }
            closure.rewind(common);
        }
    }
    Ok(())
}

/// Gives each node the label that most of its neighbours have (Raghavan, Albert and Kumara, 2007).
fn propagate(rules: &Inequalities, labels: &mut [u32], rng: &mut ChaCha8Rng) {
    let influence = &rules.model.influence;
    let mut nodes = Vec::from_iter(0..labels.len());
    nodes.shuffle(rng);
    // A fixed random rank breaks ties, so that neighbours break them alike.
    let mut votes: Vec<(u32, usize)> = nodes.iter().map(|&rank| (0, rank)).collect();
    for &node in &nodes {
        let around = || {
            influence
                .neighbours(node)
                .map(|other| labels[other] as usize)
        };
        around().for_each(|label| votes[label].0 += 1);
        let winner = around().max_by_key(|&label| votes[label]);
        around().for_each(|label| votes[label].0 = 0);
        labels[node] = winner.map_or(labels[node], |label| label as u32);
    }
}
