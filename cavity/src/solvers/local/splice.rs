//! The best parts of two sets, joined into one: the partition crossover of evolutionary algorithms.
//!
//! Where two histories differ, the differences fall into clusters that do not interact: in different
//! components, or just far enough apart. Each cluster can be taken from either history. So a search
//! on a large graph keeps every local gain, although at no moment are all its regions at their best.

use super::cascade::Cascade;
use super::deficit::Dynamics;
use crate::solvers::disjoint::DisjointSets;

/// Takes into `best` every cluster in which `other` wins all targets at no higher cost. If `best`
/// misses a target itself, it takes the whole of an `other` that is better.
pub(crate) fn splice<'a>(best: &mut Cascade<'a>, other: &Cascade<'a>) {
    if best.missing() > 0 {
        if other.rank() < best.rank() {
            let work = best.work + best.pass();
            best.clone_from(other);
            best.work = work;
        }
        return;
    }
    let rules = best.rules;
    let (nodes, p) = (rules.nodes(), best.horizon.steps);
    let cell = |node: usize, t: usize| node * (p + 1) + t;
    let mut differences = Vec::new();
    for node in 0..nodes {
        let differs = |&t: &usize| best.is_plus(node, t) != other.is_plus(node, t);
        differences.extend((0..p).filter(differs).map(|t| (node, t)));
    }

    // What each margin would lose if each difference went the worse way. A node that is +1 even
    // then ties no clusters together, and nor does one that neither history needs.
    let mut losses = vec![0; nodes * p];
    for &(node, t) in differences
        .iter()
        .filter(|&&(node, t)| best.is_plus(node, t))
    {
        rules
            .uses(node)
            .for_each(|(reader, weight)| losses[reader * p + t] += weight);
    }
    let ties = |node: usize, t: usize| {
        let is_needed = best.is_plus(node, t + 1) || other.is_plus(node, t + 1);
        !rules.monotone || (best.margin(node, t) < losses[node * p + t] && is_needed)
    };
    let mut clusters = DisjointSets::new(nodes * (p + 1));
    let mut work = nodes * p;
    for &(node, t) in &differences {
        work += 2 * rules.readers(node).len();
        for (reader, _) in rules.uses(node).filter(|&(reader, _)| ties(reader, t)) {
            clusters.join(cell(node, t), cell(reader, t + 1));
        }
        if rules.holds && t == 0 {
            (1..=p).for_each(|later| clusters.join(cell(node, 0), cell(node, later)));
        }
    }

    let swapped: Vec<_> = (0..nodes)
        .filter(|&node| best.set[node] != other.set[node])
        .collect();
    let mut savings = losses;
    savings.clear();
    savings.resize(nodes * (p + 1), 0);
    for &node in &swapped {
        let sign = if best.set[node] { 1 } else { -1 };
        savings[clusters.root(cell(node, 0))] += sign * rules.model.units(node);
    }
    for node in (0..nodes).filter(|&node| other.misses(node)) {
        let judged = p - usize::from(best.horizon.twice)..=p;
        for t in judged.filter(|&t| !other.is_plus(node, t)) {
            savings[clusters.root(cell(node, t))] = -1;
        }
    }
    // Equal clusters are taken too: the closer the two stay, the smaller the clusters are next time.
    let mut taken = swapped;
    taken.retain(|&node| savings[clusters.root(cell(node, 0))] >= 0);
    // Additions go first, so that nothing collapses on the way.
    taken.sort_by_key(|&node| best.set[node]);
    best.flip_all(&taken);
    best.work += work as u64;
    assert_eq!(best.missing(), 0);
}
