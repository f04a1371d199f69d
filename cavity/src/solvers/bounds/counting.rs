//! Two arguments that count edges. Both need influence to be mutual.

use super::inequality::Inequality;
use crate::model::inequalities::Inequalities;

/// Beyond this deadline, γ of [`peeling`] is taken at its limit.
const LONG: usize = 1000;

/// A −1 node first turns through `turn` weight from nodes that were +1 before it, and no edge serves
/// both its ends. The count is that of Ackerman, Ben-Zwi and Wolfovitz (2010).
///
/// So many targets are `required`.
pub(super) fn each_edge_once(rules: &Inequalities, required: usize) -> Inequality {
    let model = rules.model;
    let worth: Vec<_> = rules.turn.iter().map(|&turn| turn as f64).collect();
    let need = |node: usize| worth[node] - rules.inputs(node).total() as f64 / 2.0;
    let mut demand: Vec<_> = (0..rules.nodes()).map(need).collect();

    // The nodes that may stay −1 are taken to be those that need most.
    let mut targets: Vec<_> = (0..rules.nodes())
        .filter(|&node| model.is_target(node))
        .collect();
    targets.sort_by(|&a, &b| demand[a].total_cmp(&demand[b]));
    let others = (0..rules.nodes()).filter(|&node| !model.is_target(node));
    for node in others.chain(targets.drain(required..)) {
        demand[node] = demand[node].min(0.0);
    }
    Inequality { worth, demand }
}

/// The argument that no minority takes over a cubic graph, for any degrees and with the deadline.
/// Every node must be won.
///
/// Let Z(−1) be all nodes, Z(0) the initial −1 nodes, and Z(t + 1) those of Z(t − 1) that Z(t) sends
/// to −1. Write D for the input weight of a set of nodes, Q for its slack, and e(t) for the weight
/// between Z(t) and Z(t + 1). A node that drops out has at most its slack in Z(t), so
/// e(t − 1) − e(t) ≤ Q(t − 1) − Q(t + 1). Also e(t) ≤ Q(t + 1) / κ, with κ the least ratio of slack to
/// input weight. From the empty Z(p) backwards, e(t) − Q(t + 1) ≤ γ·Q(t), where each step takes γ
/// from 0 to (1 − κ) / (1 − κγ). So D(0) = e(−1) ≤ Q(−1) + γ·Q(0).
pub(super) fn peeling(rules: &Inequalities, components: &[Vec<u32>]) -> Inequality {
    let slack = |node: usize| rules.slack(node) as f64;
    let weight = |node: usize| slack(node) + rules.turn[node] as f64;
    let mut row = Inequality::trivial(rules.nodes());
    for component in components {
        let members = || component.iter().map(|&node| node as usize);
        let kappa = members()
            .map(|node| slack(node) / weight(node))
            .fold(1.0, f64::min);
        let gamma = match rules.model.deadline() {
            Some(p) if p <= LONG => {
                (1..p).fold(0.0, |gamma, _| (1.0 - kappa) / (1.0 - kappa * gamma))
            }
            _ => f64::min(1.0, (1.0 - kappa) / kappa),
        };
        for node in members() {
            row.worth[node] = weight(node) - gamma * slack(node);
            row.demand[node] = row.worth[node] - slack(node);
        }
    }
    row
}

/// Where every node has some slack, γ of [`peeling`] stays below 1 for any number of steps. So D(0) < Q(−1) + Q(0), and
/// these are whole numbers. On a cubic graph that is the one node by which a set must exceed half of them.
pub(super) fn strict_peeling(rules: &Inequalities, components: &[Vec<u32>]) -> Inequality {
    let mut row = Inequality::trivial(rules.nodes());
    for component in components {
        let members = || component.iter().map(|&node| node as usize);
        if members().all(|node| rules.slack(node) > 0) {
            for node in members() {
                row.worth[node] = rules.turn[node] as f64;
                row.demand[node] = (rules.turn[node] - rules.slack(node)) as f64;
            }
            row.demand[component[0] as usize] += 1.0;
        }
    }
    row
}
