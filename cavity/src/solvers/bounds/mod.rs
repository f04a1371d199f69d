//! A cost that no answer can go below. Each component gets the best of several arguments.

mod clusters;
mod counting;
mod exact;
mod forts;
pub(crate) mod inequality;
mod packing;
mod relaxation;

use crate::control::{Cancelled, Control, Stage};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::problem::Problem;

/// The longest deadline at which the linear relaxation is worth its time. Beyond it a little +1
/// everywhere grows to a whole one, and the relaxation says nothing that its forts do not.
const RELAXED_STEPS: usize = 6;

/// No set with fewer nodes reaches consensus.
pub fn lower_bound(problem: &Problem, control: &dyn Control) -> Result<usize, Cancelled> {
    if problem.p == 0 {
        return Ok(problem.graph.node_count());
    }
    Ok(least_cost(&Inequalities::of(&Model::of(problem)), 1.0, control)? as usize)
}

/// No answer costs fewer units. A deadline must be at least 1. An `effort` below 1 may give a weaker bound.
pub(crate) fn least_cost(
    rules: &Inequalities,
    effort: f64,
    control: &dyn Control,
) -> Result<i64, Cancelled> {
    let (rules, model) = (&rules.relaxed(), rules.model);
    let fixed = model.uniform_set(false);
    let fixed_cost = model.units_of(&fixed);
    if model.required() == 0 {
        return Ok(fixed_cost);
    }
    let mut rows = Vec::new();
    if model.influence.is_symmetric() {
        rows.push(counting::each_edge_once(rules));
    }
    if !model.requires_all() {
        // One component may make up for another, so the inequality holds only for the whole.
        let whole = Vec::from_iter(0..model.nodes() as u32);
        let counted = rows.iter().map(|row| row.least_cost(model, &whole)).max();
        let needs_more = model.replay(&fixed).is_ok_and(|replay| !replay.succeeds());
        let cheapest = rules
            .free_nodes()
            .map(|node| model.units(node))
            .min()
            .filter(|_| needs_more);
        return Ok(fixed_cost + counted.max(cheapest).unwrap_or(0));
    }

    let components = model.influence.components();
    let is_stable = (0..model.nodes()).all(|node| rules.slack(node) >= 0);
    if model.influence.is_symmetric() && model.requires_consensus() && is_stable {
        rows.push(counting::peeling(rules, &components));
    }
    let short = model.deadline().filter(|&p| p <= RELAXED_STEPS);
    if let Some(p) = short {
        let counted = |component| {
            rows.iter()
                .map(|row| row.least_cost(model, component))
                .max()
        };
        let known = components
            .iter()
            .map(Vec::as_slice)
            .filter_map(counted)
            .sum();
        rows.push(relaxation::solve(
            rules,
            (p, effort),
            known,
            &Stage {
                whole: control,
                from: 0.0,
                to: 0.5,
            },
        )?);
    }
    // Clusters ignore the deadline, and that +1 can be lost.
    let mut bounds = vec![0; components.len()];
    if short.is_none_or(|p| rules.lasting && p > 2) {
        let row;
        (bounds, row) = packing::solve(
            rules,
            &components,
            &Stage {
                whole: control,
                from: 0.5,
                to: 1.0,
            },
        )?;
        rows.push(row);
    }
    for (bound, component) in bounds.iter_mut().zip(&components) {
        *bound = rows
            .iter()
            .map(|row| row.least_cost(model, component))
            .fold(*bound, i64::max);
    }
    Ok(fixed_cost + bounds.iter().sum::<i64>())
}
