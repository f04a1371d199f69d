//! Rules for feedback sets, where every node needs all of its inputs. Of two nodes that need each other, one is a seed.

use super::components::strong_components;
use super::edit::Edit;
use crate::model::inequalities::Inequalities;

fn is_mutual(rules: &Inequalities, one: usize, other: usize) -> bool {
    rules.inputs(one).contains(other) && rules.readers(one).contains(other)
}

/// Seeds a node that is mutual with another, and with all other inputs or all other readers of that one. A set without
/// it holds all those, and can give up the other node for it.
pub(super) fn seed_dominating_nodes(rules: &Inequalities, edit: &mut Edit) {
    let model = rules.model;
    if !rules.is_feedback_set() {
        return;
    }
    for node in rules.free_nodes() {
        let is_covered =
            |other: usize| other == node || edit.has_left(other) || is_mutual(rules, node, other);
        let dominates = |&other: &usize| {
            let can_swap = !edit.has_left(other) && model.units(node) <= model.units(other);
            let sides = [rules.inputs(other), rules.readers(other)];
            can_swap
                && sides[0].contains(node)
                && (sides.iter()).any(|side| side.iter().all(|(third, _)| is_covered(third)))
        };
        let mut inputs = rules.inputs(node).iter().map(|(input, _)| input);
        if let Some(other) = inputs.find(dominates) {
            edit.seed(node, Some(other));
            edit.grant(rules, node);
        }
    }
}

/// A cycle through a mutual pair is broken in every answer. An arc that lies on no other cycle delays nobody for good.
pub(super) fn grant_arcs_on_no_open_cycle(rules: &Inequalities, edit: &mut Edit) {
    if rules.model.influence.is_symmetric() || !rules.is_feedback_set() {
        return;
    }
    let is_one_way = |from: usize, to: usize| !rules.inputs(from).contains(to);
    let components = strong_components(rules, is_one_way);
    for to in 0..rules.nodes() {
        for (from, weight) in rules.inputs(to).iter() {
            if components[from] != components[to] && is_one_way(from, to) {
                edit.grant_arc(from, to, weight);
            }
        }
    }
}
