//! The best parts of two sets: one takes the other's seeds, a community at a time, wherever that is
//! no dearer and still wins every target. Two runs are rarely both lucky in the same communities.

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
    let mut labels = Vec::from_iter(0..rules.nodes() as u32);
    let common = closure.trail().len();
    for sweep in 1..=SWEEPS {
        if allowance.ends_at(closure.work)? || best == other {
            break;
        }
        propagate(rules, &mut labels, rng);
        closure.work += 4 * rules.size() as u64;
        let mut differences =
            Vec::from_iter((0..best.len()).filter(|&node| best[node] != other[node]));
        differences.sort_by_key(|&node| labels[node]);
        let cost = |nodes: &[usize]| nodes.iter().map(|&node| model.units(node)).sum::<i64>();
        let (mut trades, others): (Vec<Trade>, Vec<Trade>) = differences
            .chunk_by(|&a, &b| labels[a] == labels[b])
            .map(|community| community.iter().partition(|&&node| best[node]))
            .partition(|(held, offered): &Trade| cost(held) > cost(offered));
        closure.add(others.into_iter().flat_map(|trade| trade.0));
        (trades.iter().flat_map(|trade| &trade.0)).for_each(|&node| best[node] = false);
        let is_over = |work| Ok(allowance.spend(work)? > sweep as f64 / SWEEPS as f64);
        settle(&mut closure, &mut trades, model.targets(), &is_over)?;
        (trades.iter().flat_map(|trade| &trade.0)).for_each(|&node| best[node] = true);
        closure.rewind(common);
    }
    Ok(())
}

/// The seeds that the best set holds in one community, and those that the other offers for them.
type Trade = (Vec<usize>, Vec<usize>);

/// Makes each trade in turn after which so many `targets` are still won. The `closure` has all other seeds, and is
/// left to be rewound. Halving the trades shares the work, as in pruning.
fn settle(
    closure: &mut Closure,
    trades: &mut [Trade],
    targets: usize,
    is_over: &dyn Fn(u64) -> Result<bool, Cancelled>,
) -> Result<(), Cancelled> {
    if trades.is_empty() || is_over(closure.work)? {
        return Ok(());
    }
    if let [(held, offered)] = trades {
        if closure.turns(offered.iter().copied(), held) || closure.won() == targets {
            std::mem::swap(held, offered);
        }
        return Ok(());
    }
    let ((first, second), length) = (trades.split_at_mut(trades.len() / 2), closure.trail().len());
    closure.add(second.iter().flat_map(|trade| trade.0.iter().copied()));
    settle(closure, first, targets, is_over)?;
    closure.rewind(length);
    closure.add(first.iter().flat_map(|trade| trade.0.iter().copied()));
    settle(closure, second, targets, is_over)
}

/// Gives each node the label that most of its neighbours have (Raghavan, Albert and Kumara, 2007).
fn propagate(rules: &Inequalities, labels: &mut [u32], rng: &mut ChaCha8Rng) {
    let influence = &rules.model.influence;
    // A fixed random rank breaks ties, so that neighbours break them alike.
    let mut votes = Vec::from_iter((0..labels.len() as u32).map(|rank| (0u32, rank)));
    votes.shuffle(rng);
    let (mut around, ways) = (Vec::new(), 2 - usize::from(influence.is_symmetric()));
    for node in 0..labels.len() {
        around.clear();
        for row in [influence.inputs(node), influence.readers(node)]
            .iter()
            .take(ways)
        {
            around.extend(
                row.nodes
                    .iter()
                    .map(|&other| labels[other as usize] as usize),
            );
        }
        around.iter().for_each(|&label| votes[label].0 += 1);
        let winner = around.iter().copied().max_by_key(|&label| votes[label]);
        around.iter().for_each(|&label| votes[label].0 = 0);
        labels[node] = winner.map_or(labels[node], |label| label as u32);
    }
}
