//! Strongly connected components.

use super::edit::Edit;
use super::step::NONE;
use crate::model::inequalities::Inequalities;

/// A target is won in the end with no help from the later components, so they may count on it from the start.
pub(super) fn grant_earlier_components(rules: &Inequalities, edit: &mut Edit) {
    if rules.model.influence.is_symmetric() {
        return;
    }
    let components = strong_components(rules, |_, _| true);
    for to in 0..rules.nodes() {
        for (from, weight) in rules.inputs(to).iter() {
            if components[from] != components[to] && rules.model.is_target(from) {
                edit.grant_arc(from, to, weight);
            }
        }
    }
}

/// A label for each node's component, over the arcs (from, to) that `counts` admits. This is Kosaraju's method.
pub(super) fn strong_components(
    rules: &Inequalities,
    counts: impl Fn(usize, usize) -> bool,
) -> Vec<u32> {
    let (mut is_seen, mut finished) = (vec![false; rules.nodes()], Vec::new());
    for root in 0..rules.nodes() {
        let mut path = Vec::new();
        let mut enter = |node: usize| {
            let is_new = !std::mem::replace(&mut is_seen[node], true);
            is_new.then(|| (node, rules.readers(node).nodes.iter()))
        };
        path.extend(enter(root));
        while let Some((node, readers)) = path.last_mut() {
            match readers.next().map(|&reader| reader as usize) {
                Some(reader) if counts(*node, reader) => path.extend(enter(reader)),
                Some(_) => {}
                None => finished.extend(path.pop().map(|(node, _)| node)),
            }
        }
    }
    let (mut labels, mut stack) = (vec![NONE; rules.nodes()], Vec::new());
    for &root in finished.iter().rev() {
        stack.push(root);
        while let Some(node) = stack.pop() {
            if labels[node] == NONE {
                labels[node] = root as u32;
                let inputs = rules.inputs(node).iter().map(|(input, _)| input);
                stack.extend(inputs.filter(|&input| labels[input] == NONE && counts(input, node)));
            }
        }
    }
    labels
}
