//! The two heuristics in common use, to compare with. Each gives `None` if it reaches no consensus.

use std::cmp::Reverse;

use super::cascade::{Cascade, Horizon, most_steps};
use super::deficit::Dynamics;
use super::repair::prune;
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::problem::Problem;
use crate::solvers::allowance::{Meter, local_stream};

/// Adds nodes by falling degree until the set reaches consensus.
pub fn highest_degree_first(problem: &Problem) -> Option<Vec<bool>> {
    let mut order: Vec<_> = (0..problem.graph.node_count()).collect();
    order.sort_by_key(|&node| Reverse(problem.graph.degree(node)));
    let mut order = order.into_iter();
    grow(problem, |_| order.next(), false)
}

/// Adds, again and again, the node that most lowers the number of +1 neighbours that are lacking in
/// the last step. Then drops the nodes that are not needed. Its time is quadratic in the nodes.
pub fn greedy(problem: &Problem) -> Option<Vec<bool>> {
    let choose = |cascade: &mut Cascade| {
        let outside: Vec<_> = (0..cascade.set.len())
            .filter(|&node| !cascade.set[node])
            .collect();
        outside
            .into_iter()
            .max_by_key(|&node| (cascade.gain(node) as i64, problem.graph.degree(node)))
    };
    grow(problem, choose, true)
}

fn grow(
    problem: &Problem,
    mut choose: impl FnMut(&mut Cascade) -> Option<usize>,
    prunes: bool,
) -> Option<Vec<bool>> {
    let (nodes, model) = (problem.graph.node_count(), Model::of(problem));
    if problem.p == 0 {
        return Some(vec![true; nodes]);
    }
    if problem.p > most_steps(nodes) {
        return None;
    }
    let rules = Inequalities::of(&model);
    let mut cascade = Cascade::new(&rules, Horizon::at(problem.p), vec![false; nodes]);
    while cascade.missing() > 0 {
        let node = choose(&mut cascade)?;
        cascade.flip(node);
    }
    if prunes {
        prune(
            &mut cascade,
            Meter::unlimited(&()).allowance(),
            &mut local_stream(1),
        )
        .ok()?;
    }
    Some(cascade.set)
}
