//! Forts: small sets of nodes that lose a target if they all start at −1, whatever the others do.

use std::collections::HashSet;

use crate::model::inequalities::Inequalities;
use crate::model::objective::Horizon;
use crate::solvers::local::cascade::Cascade;
use crate::solvers::local::deficit::Dynamics;
use crate::solvers::tuning::Tuning;

/// A fort is new to the relaxation if it holds less +1 than this. Nearer to 1 it would add little.
const VIOLATED: f64 = 0.99;

/// The forts found so far.
pub(super) struct Forts {
    /// Each with its multiplier in the relaxation.
    pub rows: Vec<(Vec<u32>, f64)>,
    /// The number of forts that each node is in.
    pub memberships: Vec<u32>,
}

impl Forts {
    pub fn new(nodes: usize) -> Self {
        Self {
            rows: Vec::new(),
            memberships: vec![0; nodes],
        }
    }

    /// Drops the forts that play no part, and adds some that hold less than one +1 in the relaxed
    /// `states`. From all nodes at +1, the least +1 go first. Each that cannot go completes a fort.
    pub fn search(&mut self, rules: &Inequalities, states: &[Vec<f64>], tuning: &Tuning) {
        self.rows.retain(|&(_, multiplier)| multiplier > 0.0);
        let mut known: HashSet<_> = self.rows.iter().map(|(fort, _)| fort.clone()).collect();
        let mut order: Vec<_> = rules
            .free_nodes()
            .filter(|&node| states[0][node] < 1.0)
            .collect();
        order.sort_by(|&a, &b| states[0][a].total_cmp(&states[0][b]));
        let mut cascade = Cascade::new(
            rules,
            Horizon::at(states.len()),
            rules.model.uniform_set(true),
        );
        let budget = if cascade.missing() == 0 {
            tuning.fort_passes * cascade.pass()
        } else {
            0
        };
        for node in order {
            if cascade.work >= budget {
                break;
            }
            cascade.flip(node);
            if cascade.missing() > 0 {
                let held =
                    |fort: &Vec<u32>| fort.iter().map(|&at| states[0][at as usize]).sum::<f64>();
                let is_new = |fort: &Vec<u32>| held(fort) < VIOLATED && known.insert(fort.clone());
                self.rows.extend(
                    trace(&mut cascade, states, tuning.fort_nodes)
                        .filter(is_new)
                        .map(|fort| (fort, 0.0)),
                );
                cascade.flip(node);
            }
        }
        self.memberships.fill(0);
        for &node in self.rows.iter().flat_map(|(fort, _)| fort) {
            self.memberships[node as usize] += 1;
        }
    }
}

/// Initial −1 nodes that are enough to lose the target last hit, if a few are.
fn trace(cascade: &mut Cascade, states: &[Vec<f64>], largest: usize) -> Option<Vec<u32>> {
    let rules = cascade.rules;
    let mut layer = vec![cascade.last_hit as u32];
    for t in (0..states.len()).rev() {
        let mut earlier = Vec::new();
        for node in layer.into_iter().map(|node| node as usize) {
            cascade.work += rules.inputs(node).len() as u64;
            let mut against: Vec<_> = rules
                .terms(node)
                .filter(|&(at, _)| !cascade.is_plus(at, t))
                .collect();
            let price = |at: usize| {
                if earlier.contains(&(at as u32)) {
                    -1.0
                } else {
                    states[t][at]
                }
            };
            against.sort_by(|a, b| price(a.0).total_cmp(&price(b.0)));
            let mut margin = rules.slack(node);
            for (at, weight) in against {
                if margin >= 0 && !earlier.contains(&(at as u32)) {
                    earlier.push(at as u32);
                }
                margin -= weight;
                if earlier.len() > largest {
                    return None;
                }
            }
        }
        layer = earlier;
    }
    layer.sort_unstable();
    Some(layer).filter(|fort| !fort.is_empty())
}
