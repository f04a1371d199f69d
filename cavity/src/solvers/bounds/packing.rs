//! A bound for any deadline or none, from clusters that each need seeds of their own.
//!
//! Disjoint clusters add up. Overlapping ones share their nodes in a linear program: the least cost
//! at which every cluster found so far holds its worth. Its solution then guides the search for more
//! clusters, which first gives away the nodes that are nearest to turning in it.

use std::collections::HashSet;

use rand::RngExt;

use super::clusters::{Cluster, Division};
use super::inequality::Inequality;
use crate::control::{Cancelled, Control, stream};
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::lasting::closure::Closure;
use crate::solvers::local::deficit::typical_cost;

/// How often the first search, and each later one, divides the nodes that no cluster has taken.
/// Each pass finds fewer clusters than the one before, and takes as long.
const DISJOINT_PASSES: (usize, usize) = (3, 2);

/// The most searches for overlapping clusters. A huge graph gets none.
const MOST_SEARCHES: usize = 16;

/// How far each search in turn counts on the inputs that the solution buys. At 0 it finds the tightest
/// communities, and above that those which the solution neglects.
const TRUST: [f32; 4] = [0.0, 1.0, 0.3, 3.0];

/// The random share in a node's priority. More of it finds more different clusters, and poorer ones.
const LUCK: f32 = 0.2;

/// The bound from disjoint clusters for each component, and the inequality from overlapping ones.
/// Both leave out the fixed nodes. Every target must be won.
pub(super) fn solve(
    rules: &Inequalities,
    components: &[Vec<u32>],
    allowance: Allowance,
) -> Result<(Vec<i64>, Inequality), Cancelled> {
    let mut division = Division::new(rules, allowance);
    let by_degree = |node: usize, _: &Closure| rules.readers(node).len() as f32;
    let mut disjoint = Vec::new();
    for component in components {
        disjoint.push(division.pack_repeatedly(component, &by_degree, DISJOINT_PASSES.0)?);
    }

    let (mut program, mut rng) = (Program::new(rules), stream(0, 0));
    let steps = allowance.tuning.packing_steps;
    let searches = (allowance.tuning.packing_work / rules.size().max(1)).min(MOST_SEARCHES);
    for trust in TRUST.into_iter().cycle().take(searches) {
        allowance.step(0.0)?;
        program.admit(std::mem::take(&mut division.found));
        program.iterate(steps);
        let shares: Vec<f32> = (0..rules.nodes())
            .map(|node| trust * program.share(node))
            .collect();
        let luck: Vec<f32> = (0..rules.nodes())
            .map(|_| 1.0 + LUCK * rng.random::<f32>())
            .collect();
        let by_ease = |node: usize, closure: &Closure| {
            let (inputs, half) = (rules.inputs(node), rules.mean_weight(node) as f32 / 2.0);
            let open = inputs.iter().filter(|&(input, _)| !closure.is_plus(input));
            let bought: f32 = open
                .map(|(input, weight)| weight as f32 * shares[input])
                .sum();
            luck[node] * (bought + half) / (closure.lack(node) as f32 + half)
        };
        for component in components {
            division.pack_repeatedly(component, &by_ease, DISJOINT_PASSES.1)?;
        }
    }
    program.admit(division.found);
    program.iterate(4 * steps);
    Ok((disjoint, program.inequality()))
}

/// Minimise Σ z, where z is what is spent on a node in typical costs, and each cluster holds its worth.
/// It is solved by the primal-dual method of Chambolle and Pock, with diagonal steps.
struct Program<'a> {
    rules: &'a Inequalities<'a>,
    typical_cost: f64,
    /// Each cluster's free nodes, its worth, and its multiplier.
    rows: Vec<(Cluster, f64)>,
    states: Vec<f64>,
}

impl<'a> Program<'a> {
    fn new(rules: &'a Inequalities<'a>) -> Self {
        let typical_cost = f64::from(typical_cost(rules.model, &vec![true; rules.nodes()]));
        Self {
            rules,
            typical_cost,
            rows: Vec::new(),
            states: vec![0.0; rules.nodes()],
        }
    }

    fn cost(&self, node: usize) -> f64 {
        self.rules.model.units(node) as f64 / self.typical_cost
    }

    /// How much of `node` the solution buys.
    fn share(&self, node: usize) -> f32 {
        (self.states[node] / self.cost(node).max(f64::MIN_POSITIVE)) as f32
    }

    /// Adds those of `clusters` that are new and do not hold their worth.
    fn admit(&mut self, clusters: Vec<Cluster>) {
        let mut known: HashSet<Cluster> = self
            .rows
            .iter()
            .map(|(cluster, _)| cluster.clone())
            .collect();
        for mut cluster in clusters {
            cluster
                .nodes
                .retain(|&node| self.rules.model.start(node as usize).is_none());
            cluster.nodes.sort_unstable();
            if self.shortfall(&cluster, &self.states) > 1e-3
                && !cluster.nodes.is_empty()
                && known.insert(cluster.clone())
            {
                self.rows.push((cluster, 0.0));
            }
        }
    }

    fn shortfall(&self, cluster: &Cluster, states: &[f64]) -> f64 {
        let held: f64 = cluster
            .nodes
            .iter()
            .map(|&node| states[node as usize])
            .sum();
        cluster.worth as f64 / self.typical_cost - held
    }

    /// For each node, the sum of its rows' multipliers, each taken as `multiplier` says.
    fn loads(&self, multiplier: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut loads = vec![0.0; self.states.len()];
        for (cluster, value) in &self.rows {
            cluster
                .nodes
                .iter()
                .for_each(|&node| loads[node as usize] += multiplier(*value));
        }
        loads
    }

    fn iterate(&mut self, steps: usize) {
        let memberships = self.loads(|_| 1.0);
        let members: Vec<usize> = (0..memberships.len())
            .filter(|&node| memberships[node] > 0.0)
            .collect();
        let mut ahead = self.states.clone();
        for _ in 0..steps {
            let loads = self.loads(|multiplier| multiplier);
            for &node in &members {
                let before = self.states[node];
                self.states[node] =
                    (before + (loads[node] - 1.0) / memberships[node]).clamp(0.0, self.cost(node));
                ahead[node] = 2.0 * self.states[node] - before;
            }
            for row in 0..self.rows.len() {
                let (cluster, multiplier) = &self.rows[row];
                let step = self.shortfall(cluster, &ahead) / cluster.nodes.len() as f64;
                self.rows[row].1 = (multiplier + step).max(0.0);
            }
        }
    }

    /// The sum of the rows, times their multipliers. It holds however far the iteration has come.
    fn inequality(&self) -> Inequality {
        let mut sum = Inequality::trivial(self.states.len());
        for (node, load) in self.loads(|multiplier| multiplier).into_iter().enumerate() {
            sum.worth[node] = load * self.rules.model.units(node) as f64;
        }
        for (cluster, multiplier) in &self.rows {
            sum.demand[cluster.nodes[0] as usize] += multiplier * cluster.worth as f64;
        }
        sum
    }
}
