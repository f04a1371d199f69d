//! From any set to one that wins every target and has no node to spare: greedy repair, then pruning.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::cascade::Cascade;
use super::deficit::Dynamics;
use crate::control::Cancelled;
use crate::solvers::allowance::Allowance;

/// An allowance that any lost target exceeds, and rounding does not.
const NO_LOSS: f32 = 0.25;

/// Adds nodes until every target is won, or until no addition is seen to help one of them. Under
/// monotone rules that happens only if there is no answer. Past its allowance it stops choosing.
pub(crate) fn repair(
    cascade: &mut Cascade,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<(), Cancelled> {
    let (rules, tuning, begun) = (cascade.rules, allowance.tuning, cascade.work);
    if cascade.missing() == 0 {
        return Ok(());
    }
    let utmost = Some(rules.model.uniform_set(true)).filter(|set| set.contains(&false));
    let utmost = utmost.map(|set| cascade.with_set(set));
    let degree = |node: usize| rules.readers(node).len();
    let mut candidates = Vec::new();
    while cascade.missing() > 0 {
        // Nodes of low degree have the fewest ways out, and what serves them often serves hubs too.
        let mut missing: Vec<_> = (0..rules.nodes())
            .filter(|&node| cascade.misses(node))
            .collect();
        missing.sort_by_key(|&node| rules.inputs(node).len());
        for node in missing {
            while let Some(step) = cascade.miss(node) {
                let is_late = allowance.ends_at(cascade.work - begun)?;
                let count = if is_late { 1 } else { tuning.repair_candidates };
                let mut draw = || {
                    cause(
                        cascade,
                        utmost.as_ref(),
                        (node, step),
                        tuning.repair_glances,
                        rng,
                    )
                };
                candidates.clear();
                candidates.extend((0..count).filter_map(|_| draw()));
                cascade.work += (count * step * (1 + rules.inputs(node).len() / 8)) as u64;
                candidates.sort_unstable();
                candidates.dedup();
                let mut worth =
                    |other| cascade.gain(other) / (rules.model.units(other) as f32).max(1e-3);
                let scores = candidates
                    .iter()
                    .map(|&other| (worth(other), degree(other), other));
                match scores.max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))) {
                    Some((_, _, best)) => cascade.flip(best),
                    None => return Ok(()),
                }
            }
        }
    }
    Ok(())
}

/// An initial −1 node that has a part in `node` being −1 at `step`: the end of a walk back in time
/// through −1 states, which prefers those that lack least. It keeps to states that are +1 in the
/// `utmost` history, that of all nodes which may start at +1.
fn cause(
    cascade: &Cascade,
    utmost: Option<&Cascade>,
    (mut node, step): (usize, usize),
    glances: usize,
    rng: &mut ChaCha8Rng,
) -> Option<usize> {
    for t in (0..step).rev() {
        let row = cascade.rules.inputs(node).nodes;
        let terms = row.len() + usize::from(cascade.rules.own[node] > 0);
        let can_help = |&other: &usize| {
            !cascade.is_plus(other, t) && utmost.is_none_or(|utmost| utmost.is_plus(other, t))
        };
        let mut glance = || {
            let first = rng.random_range(0..terms.max(1) as u32) as usize;
            let around = (first..terms).chain(0..first);
            around
                .map(|at| row.get(at).map_or(node, |&other| other as usize))
                .find(can_help)
        };
        node = match t {
            0 => glance()?,
            _ => (0..glances)
                .filter_map(|_| glance())
                .max_by_key(|&other| cascade.margin(other, t - 1))?,
        };
    }
    Some(node)
}

/// Drops each node that no target needs, those of least merit first, while its allowance lasts.
///
/// Under monotone rules a node that is needed stays needed, so one whole pass leaves a minimal set.
pub(crate) fn prune(
    cascade: &mut Cascade,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<(), Cancelled> {
    let (rules, merits) = (cascade.rules, cascade.rules.merits());
    let mut members: Vec<_> = rules
        .free_nodes()
        .filter(|&node| cascade.set[node])
        .collect();
    members.shuffle(rng);
    members.sort_by(|&a, &b| merits[a].total_cmp(&merits[b]));
    cascade.prices.fill(1.0);
    cascade.deficit().curvature = 0.0;
    // Where some targets may be lost, the deficit of those does not matter.
    let loss = if rules.model.requires_all() {
        NO_LOSS
    } else {
        f32::INFINITY
    };
    let begun = cascade.work;
    for node in members {
        if allowance.ends_at(cascade.work - begun)? {
            break;
        }
        let before = cascade.rank();
        if cascade.flip_within(node, loss) && cascade.rank() > before {
            cascade.flip(node);
        }
    }
    Ok(())
}

/// Whether `node` can leave the set with no loss of a target. The set is left as it is.
pub(super) fn is_spare(cascade: &mut Cascade, node: usize) -> bool {
    let is_spare = cascade.flip_within(node, NO_LOSS);
    if is_spare {
        cascade.flip(node);
    }
    is_spare
}
