//! Finds clusters that need seeds of their own, at any deadline or none.
//!
//! Let +1 last, and give a cluster all its outside inputs for nothing. What it then still costs, it
//! costs in any answer. To find good clusters, the nodes of a component are given away a few at a
//! time, until what they do not turn falls apart. A part is worth the sum of its own parts, or more
//! if a count or an exact search shows that.

use crate::control::{Cancelled, Control};
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::{Allowance, Meter};
use crate::solvers::exact::{branching::Branching, small::Small};
use crate::solvers::lasting::closure::Closure;

/// The work of all exact searches, for each node and arc of the graph, and at the least.
const EXACT_WORK: (u64, u64) = (150, 8_000_000);

/// The most nodes of a cluster that is searched exactly.
const EXACT_NODES: usize = 64;

/// Nodes of which every answer buys at least `worth` units, or disjoint such sets together.
#[derive(Default, Clone, PartialEq, Eq, Hash)]
pub(super) struct Cluster {
    pub nodes: Vec<u32>,
    pub worth: i64,
}

impl Cluster {
    fn join(&mut self, other: Self) {
        self.nodes.extend(other.nodes);
        self.worth += other.worth;
    }
}

/// How soon a −1 node is given away: the highest first.
pub(super) type Priority<'a> = &'a dyn Fn(usize, &Closure) -> f32;

pub(super) struct Division<'a> {
    rules: &'a Inequalities<'a>,
    /// The nodes that were given away, and all that they turn.
    closure: Closure<'a>,
    /// Every cluster that was worth more than its parts.
    pub found: Vec<Cluster>,
    /// For each node, the last division that met it.
    stamps: Vec<u64>,
    stamp: u64,
    work_left: u64,
    allowance: Allowance<'a>,
}

impl<'a> Division<'a> {
    pub fn new(rules: &'a Inequalities<'a>, allowance: Allowance<'a>) -> Self {
        Self {
            rules,
            closure: Closure::new(rules),
            found: Vec::new(),
            stamps: vec![0; rules.nodes()],
            stamp: 0,
            work_left: (EXACT_WORK.0 * rules.size() as u64).max(EXACT_WORK.1),
            allowance,
        }
    }

    /// The worth of disjoint clusters in `component`. Each further pass divides the nodes that no cluster has taken.
    pub fn pack_repeatedly(
        &mut self,
        component: &[u32],
        priority: Priority,
        passes: usize,
    ) -> Result<i64, Cancelled> {
        let (at_first, mut worth) = (self.closure.trail().len(), 0);
        for _ in 0..passes {
            let (length, mut packing) = (self.closure.trail().len(), Cluster::default());
            for part in self.parts(component) {
                packing.join(self.pack(part, priority)?);
            }
            if packing.worth == 0 {
                break;
            }
            worth += packing.worth;
            self.closure.rewind(length);
            self.closure
                .add(packing.nodes.iter().map(|&node| node as usize));
        }
        self.closure.rewind(at_first);
        Ok(worth)
    }

    /// The connected parts of those `nodes` that are still −1, if they hold a target. The largest is last.
    fn parts(&mut self, nodes: &[u32]) -> Vec<Vec<u32>> {
        let model = self.rules.model;
        self.stamp += 1;
        let mut is_new = |node: usize| {
            !self.closure.is_plus(node)
                && std::mem::replace(&mut self.stamps[node], self.stamp) != self.stamp
        };
        let parts = nodes
            .iter()
            .map(|&root| model.influence.explore(root as usize, &mut is_new));
        let mut parts: Vec<_> = parts
            .filter(|part| part.iter().any(|&node| model.is_target(node as usize)))
            .collect();
        parts.sort_by_key(Vec::len);
        parts
    }

    /// Disjoint clusters within one connected set of −1 nodes. It follows the largest part in a loop
    /// and the others by recursion, which therefore stays shallow.
    fn pack(&mut self, mut nodes: Vec<u32>, priority: Priority) -> Result<Cluster, Cancelled> {
        // For each level: its nodes, their count, their exact form, and the parts that split off.
        let mut levels = Vec::new();
        while !nodes.is_empty() {
            self.allowance.step(0.0)?;
            let (counted, small) = (
                self.count(&nodes),
                (nodes.len() <= EXACT_NODES).then(|| {
                    Small::new(self.rules, &nodes).lacking(|node| self.closure.lack(node))
                }),
            );
            let given = nodes.len().div_ceil(self.allowance.tuning.packing_gift);
            let mut ranked: Vec<_> = nodes
                .iter()
                .map(|&node| (priority(node as usize, &self.closure), node))
                .collect();
            ranked.select_nth_unstable_by(given - 1, |a, b| b.0.total_cmp(&a.0));
            self.closure
                .add(ranked[..given].iter().map(|&(_, node)| node as usize));
            let mut parts = self.parts(&nodes);
            let whole = std::mem::replace(&mut nodes, parts.pop().unwrap_or_default());
            let mut others = Cluster::default();
            for part in parts {
                others.join(self.pack(part, priority)?);
            }
            levels.push((whole, counted, small, others));
        }
        let (mut packing, mut is_tractable) = (Cluster::default(), true);
        for (nodes, counted, small, others) in levels.into_iter().rev() {
            packing.join(others);
            let mut worth = counted.max(packing.worth);
            if let Some(small) = small.filter(|_| is_tractable) {
                let allowed = self
                    .work_left
                    .min(self.allowance.tuning.packing_exact_work * nodes.len() as u64);
                let meter = Meter::new(&(), allowed, None);
                (worth, is_tractable) = least_cost(&small, worth, meter.allowance());
                self.work_left = self.work_left.saturating_sub(meter.allowance().spent());
            }
            if worth > packing.worth {
                packing = Cluster { nodes, worth };
                self.found.push(packing.clone());
            }
        }
        Ok(packing)
    }

    /// The cost of its [`fewest_seeds`].
    fn count(&self, nodes: &[u32]) -> i64 {
        let model = self.rules.model;
        let members = || nodes.iter().map(|&node| node as usize);
        let mut needs = Vec::from_iter(members().map(|node| self.closure.inputs_needed(node)));
        needs.sort_unstable();
        let seeds = fewest_seeds(
            &needs,
            members().filter(|&node| model.is_target(node)).count(),
        );
        let free = members().filter(|&node| model.start(node).is_none());
        let mut costs: Vec<i64> = free.map(|node| model.units(node)).collect();
        costs.sort_unstable();
        costs.iter().take(seeds).sum()
    }
}

/// Raises the `bound` on the cost of a cluster as far as its allowance lets it. Also says whether it is exact.
fn least_cost(small: &Small, mut bound: i64, allowance: Allowance) -> (i64, bool) {
    let (mut branching, need) = (Branching::new(small, allowance), small.won(small.all()));
    let most = small.cost(small.free);
    let stride = (most / small.free.count_ones().max(1) as i64).max(1);
    while bound <= most {
        match branching.cheapest(need, bound + stride - 1) {
            Ok(Some(set)) => return (small.cost(set), true),
            Ok(None) => bound += stride,
            Err(_) => return (bound, false),
        }
    }
    // Under rules that are not monotone, it is the search that finds out that there is no answer.
    (most, true)
}

/// The fewest seeds with which so many nodes are `required` to be +1, among nodes that have these ascending `needs`. The
/// k-th node to turn has at most the seeds and k − 1 others before it. On a clique that is exact.
pub(super) fn fewest_seeds(needs: &[usize], required: usize) -> usize {
    let (mut seeds, mut turned) = (0, 0);
    while seeds + turned < required {
        match needs.get(turned) {
            Some(&need) if need <= seeds + turned => turned += 1,
            _ => seeds += 1,
        }
    }
    seeds
}
