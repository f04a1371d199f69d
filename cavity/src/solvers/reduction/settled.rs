//! Nodes whose fate is known, or does not matter.

use super::edit::Edit;
use crate::model::inequalities::Inequalities;
use crate::solvers::lasting::closure::Closure;

/// Removes the nodes from which no path leads to a target. Those that must start at +1 stay, for their cost.
pub(super) fn drop_idle_nodes(rules: &Inequalities, edit: &mut Edit) {
    let model = rules.model;
    let counts = |node: usize| model.is_target(node) || model.start(node) == Some(true);
    let mut is_useful = Vec::from_iter((0..rules.nodes()).map(counts));
    let mut stack = Vec::from_iter((0..rules.nodes()).filter(|&node| is_useful[node]));
    if stack.len() == rules.nodes() {
        return;
    }
    while let Some(node) = stack.pop() {
        let inputs = rules.inputs(node).iter().map(|(input, _)| input);
        stack.extend(inputs.filter(|&input| !std::mem::replace(&mut is_useful[input], true)));
    }
    let idle = (0..rules.nodes()).filter(|&node| !is_useful[node]);
    idle.for_each(|node| edit.remove(node));
}

/// Seeds the targets that all of their inputs cannot turn. Then it grants those, the nodes that must start at +1 or
/// that turn by themselves, and all that follows from them.
pub(super) fn grant_certain_nodes(rules: &Inequalities, edit: &mut Edit) {
    let model = rules.model;
    let must_be_seed = |&node: &usize| {
        let is_beyond_help = || rules.inputs(node).total() < rules.turn[node];
        model
            .start(node)
            .unwrap_or_else(|| model.is_target(node) && is_beyond_help())
    };
    let seeds = Vec::from_iter((0..rules.nodes()).filter(must_be_seed));
    seeds.iter().for_each(|&node| edit.seed(node, None));
    let mut closure = Closure::new(rules);
    closure.add(seeds);
    for &node in closure.trail() {
        edit.grant(rules, node as usize);
    }
}
