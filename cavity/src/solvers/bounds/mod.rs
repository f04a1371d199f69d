//! A cost that no answer can go below. Each component gets the best of several arguments.

mod clusters;
mod counting;
mod exact;
mod forts;
pub(crate) mod inequality;
mod packing;
pub(crate) mod relaxation;

use self::inequality::Inequality;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::model::replay::PATIENCE;
use crate::solvers::allowance::Allowance;

/// The longest deadline at which the linear relaxation is worth its time. Beyond it a little +1
/// everywhere grows to a whole one, and the relaxation says nothing that its forts do not.
pub(crate) const RELAXED_STEPS: usize = 6;

/// Whether clusters are packed. They ignore the deadline, and that +1 can be lost.
pub(crate) fn packs_clusters(deadline: Option<usize>, is_lasting: bool) -> bool {
    deadline.is_none_or(|p| p > RELAXED_STEPS || (is_lasting && p > 2))
}

/// Calls `prove` with ever higher costs that no answer goes below, the quickest first. The goal must be no budget, and
/// a deadline at least 1. An `effort` below 1 may give a weaker bound.
pub(crate) fn least_cost(
    rules: &Inequalities,
    effort: f64,
    allowance: Allowance,
    prove: &mut dyn FnMut(i64),
) -> Result<(), Cancelled> {
    let (rules, model) = (&rules.relaxed(), rules.model);
    let fixed = model.uniform_set(false);
    let fixed_cost = model.units_of(&fixed);
    prove(fixed_cost);
    if model.required() == 0 {
        return Ok(());
    }
    let is_mutual = model.influence.is_symmetric();
    let edges = is_mutual.then(|| counting::each_edge_once(rules));
    if !model.requires_all() {
        // One component may make up for another, so the inequality holds only for the whole.
        let whole = Vec::from_iter(0..model.nodes() as u32);
        let counted = edges.map(|row| row.least_cost(model, &whole));
        let needs_more = model
            .replay_within(&fixed, PATIENCE)
            .is_ok_and(|replay| !replay.succeeds());
        let cheapest = rules.free_nodes().map(|node| model.units(node)).min();
        prove(fixed_cost + counted.max(cheapest.filter(|_| needs_more)).unwrap_or(0));
        return Ok(());
    }

    let components = model.influence.components();
    let of_each = |row: &Inequality| {
        Vec::from_iter(components.iter().map(|nodes| row.least_cost(model, nodes)))
    };
    let mut bounds = vec![0; components.len()];
    let mut raise = |others: Vec<i64>| {
        bounds
            .iter_mut()
            .zip(others)
            .for_each(|(bound, other)| *bound = other.max(*bound));
        let sum = bounds.iter().sum::<i64>();
        prove(fixed_cost + sum);
        sum
    };
    let mut known = edges.map_or(0, |row| raise(of_each(&row)));
    if is_mutual
        && model.requires_consensus()
        && (0..model.nodes()).all(|node| rules.slack(node) >= 0)
    {
        known = raise(of_each(&counting::peeling(rules, &components)));
    }
    if let Some(p) = model.deadline().filter(|&p| p <= RELAXED_STEPS) {
        raise(of_each(&relaxation::solve(
            rules,
            (p, effort),
            known,
            allowance,
        )?));
    }
    if packs_clusters(model.deadline(), rules.lasting) {
        let (disjoint, overlapping) = packing::solve(rules, &components, allowance)?;
        raise(disjoint);
        raise(of_each(&overlapping));
    }
    Ok(())
}
