//! Leaves and chains. A node is dominated if a neighbour that is no dearer does all that it could do as a seed. It then
//! only passes influence on, and arcs from its inputs to its readers take its place.

use std::collections::HashSet;

use super::edit::Edit;
use crate::model::inequalities::Inequalities;

/// Bypasses nodes of which no two are neighbours.
pub(super) fn bypass_dominated_nodes(rules: &Inequalities, edit: &mut Edit) {
    let mut bypass = Bypass {
        rules,
        edit,
        needs_all: (0..rules.nodes())
            .map(|node| rules.needs_all(node))
            .collect(),
        added: HashSet::new(),
    };
    let mut must_stay = vec![false; rules.nodes()];
    for node in 0..rules.nodes() {
        let is_open = rules.model.start(node) != Some(true) && rules.turn[node] > 0;
        if is_open && !must_stay[node] && (bypass.follower(node) || bypass.feeder(node)) {
            bypass.edit.remove(node);
            (rules.model.influence.neighbours(node)).for_each(|other| must_stay[other] = true);
        }
    }
}

struct Bypass<'a> {
    rules: &'a Inequalities<'a>,
    edit: &'a mut Edit,
    needs_all: Vec<bool>,
    /// The new arcs, as (from, to).
    added: HashSet<(usize, usize)>,
}

impl Bypass<'_> {
    /// Whether no set needs `node`, given that any of the `heirs` does all that it does.
    fn is_dominated(&mut self, node: usize, mut heirs: impl Iterator<Item = usize>) -> bool {
        let model = self.rules.model;
        if model.start(node).is_some() {
            return true;
        }
        let heir = heirs
            .find(|&heir| model.start(heir).is_none() && model.units(heir) <= model.units(node));
        heir.inspect(|&heir| self.edit.bequeath(node, heir))
            .is_some()
    }

    /// A node that turns with any of its inputs: one, or two that are also its only readers.
    fn follower(&mut self, node: usize) -> bool {
        let (rules, model) = (self.rules, self.rules.model);
        let (inputs, readers) = (rules.inputs(node), rules.readers(node));
        let sources = || inputs.iter().map(|(input, _)| input);
        let is_passage = match inputs.len() {
            1 => true,
            2 => {
                readers.iter().all(|(reader, _)| inputs.contains(reader))
                    && (!model.is_target(node) || sources().any(|input| model.is_target(input)))
            }
            _ => false,
        };
        if !is_passage || inputs.iter().any(|(_, weight)| weight < rules.turn[node]) {
            return false;
        }
        let arcs = || {
            let to_reader = |(to, weight)| sources().map(move |from| (from, to, weight));
            readers
                .iter()
                .flat_map(to_reader)
                .filter(|&(from, to, _)| from != to)
        };
        // A second arc between two nodes would bring weights into a question that has none.
        let adds_weight = |(from, to, _): (usize, usize, i64)| {
            let counts = !self.needs_all[to] && rules.turn[to] > 1;
            counts && (rules.inputs(to).contains(from) || self.added.contains(&(from, to)))
        };
        let is_weighted = model.influence.is_weighted();
        if (!is_weighted && arcs().any(adds_weight)) || !self.is_dominated(node, sources()) {
            return false;
        }
        for (from, to, weight) in arcs() {
            self.edit.add_arc(from, to, weight);
            self.added.insert((from, to));
        }
        if model.is_target(node) && inputs.len() == 1 {
            sources().for_each(|input| self.edit.make_target(input));
        }
        true
    }

    /// A node that needs all of its inputs, and whose one reader does too.
    fn feeder(&mut self, node: usize) -> bool {
        let (rules, model) = (self.rules, self.rules.model);
        let (inputs, readers) = (rules.inputs(node), rules.readers(node));
        let &[reader] = readers.nodes else {
            return false;
        };
        let reader = reader as usize;
        let is_won_anyway =
            !model.is_target(node) || inputs.iter().all(|(input, _)| model.is_target(input));
        let fits = self.needs_all[node] && self.needs_all[reader] && is_won_anyway;
        if !fits || !self.is_dominated(node, [reader].into_iter()) {
            return false;
        }
        (inputs.iter()).for_each(|(input, _)| self.edit.add_arc(input, reader, 1));
        self.edit
            .raise(reader, inputs.len() as i64 - readers.weight(0));
        true
    }
}
