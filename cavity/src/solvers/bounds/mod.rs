//! A cost that no answer can go below. Each component gets the best of several arguments.

mod clusters;
mod counting;
mod forts;
pub(crate) mod inequality;
mod packing;
mod partial;
pub(crate) mod relaxation;

use self::inequality::Inequality;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// The longest deadline at which the linear relaxation is worth its time. Beyond it a little +1
/// everywhere grows to a whole one, and the relaxation says nothing that its forts do not.
pub(crate) const RELAXED_STEPS: usize = 6;

/// Whether clusters are packed. They ignore the deadline, and that +1 can be lost.
pub(crate) fn packs_clusters(deadline: Option<usize>, is_lasting: bool) -> bool {
    deadline.is_none_or(|p| p > RELAXED_STEPS || (is_lasting && p > 2))
}

/// Calls `prove` with ever higher costs that no answer goes below, the quickest first. Under a budget they are
/// targets that every set loses. A deadline must be at least 1. An `effort` below 1 may give a weaker bound.
pub(crate) fn least_cost(
    rules: &Inequalities,
    effort: f64,
    allowance: Allowance,
    prove: &mut dyn FnMut(i64),
) -> Result<(), Cancelled> {
    let (rules, model) = (&rules.relaxed(), rules.model);
    if !model.requires_all() {
        prove(partial::least_value(rules, allowance)?);
        return Ok(());
    }
    let fixed_cost = model.units_of(&model.uniform_set(false));
    prove(fixed_cost);
    if model.required() == 0 {
        return Ok(());
    }
    let is_mutual = model.influence.is_symmetric();
    let edges = is_mutual.then(|| counting::each_edge_once(rules, model.targets()));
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
        raise(of_each(&counting::strict_peeling(rules, &components)));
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
