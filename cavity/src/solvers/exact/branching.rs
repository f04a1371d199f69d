//! Branch and bound over forts.
//!
//! A fort is a set of nodes without any of which too few targets are won, whatever else is chosen. Every answer holds a
//! node of each fort. So forts that share no node bound the cost, and the search branches on the nodes of a small one.
//! Forts are found by replays, as they are needed. Under rules that are not monotone a fort holds only for the sets that
//! extend the present one.

use super::small::{MOST_NODES, Nodes, Small, bits};
use crate::solvers::allowance::Allowance;

/// The most forts that are kept for the whole search, and that one branch hands on. More prune sooner, at a time in
/// proportion.
const MOST_FORTS: (usize, usize) = (50_000, 1500);

/// The search has used up its allowance, or was stopped.
pub(crate) struct Exhausted;

pub(crate) struct Branching<'a> {
    pub small: &'a Small,
    allowance: Allowance<'a>,
    work: u64,
    next_look: u64,
    /// The targets that must be won. It never falls, so that the forts stay true.
    need: usize,
    forts: Vec<Nodes>,
}

/// A lower bound on the cost of a node in each of some forts: each fort takes what its cheapest node has left.
struct Packing {
    bound: i64,
    left: [i64; MOST_NODES],
    /// The nodes that have nothing left.
    paid: Nodes,
}

impl Packing {
    fn add(&mut self, fort: Nodes) {
        if fort & self.paid == 0 {
            let price = bits(fort)
                .map(|node| self.left[node])
                .min()
                .unwrap_or(i64::MAX);
            self.bound = self.bound.saturating_add(price);
            for node in bits(fort) {
                self.left[node] -= price;
                self.paid |= Nodes::from(self.left[node] == 0) << node;
            }
        }
    }
}

impl<'a> Branching<'a> {
    pub fn new(small: &'a Small, allowance: Allowance<'a>) -> Self {
        Self {
            small,
            allowance,
            work: 0,
            next_look: 0,
            need: 0,
            forts: Vec::new(),
        }
    }

    /// The targets that `set` wins.
    pub fn won(&mut self, set: Nodes) -> Result<usize, Exhausted> {
        self.most_won(set, set)
    }

    /// Free nodes that win `need` targets and cost at most `limit`, if any do. None of them can be dropped.
    pub fn find(&mut self, need: usize, limit: i64) -> Result<Option<Nodes>, Exhausted> {
        if need < self.need {
            self.forts.clear();
        }
        self.need = need;
        let Some(mut set) = self.branch(0, self.small.free, limit, (&[], 0))? else {
            return Ok(None);
        };
        let won = self.won(set)?;
        for node in Vec::from_iter(bits(set)).into_iter().rev() {
            set ^= Nodes::from(self.won(set ^ 1 << node)? >= won) << node;
        }
        Ok(Some(set))
    }

    /// The cheapest such nodes.
    pub fn cheapest(&mut self, need: usize, mut limit: i64) -> Result<Option<Nodes>, Exhausted> {
        let mut best = None;
        while let Some(set) = self.find(need, limit)? {
            (best, limit) = (Some(set), self.small.cost(set) - 1);
        }
        Ok(best)
    }

    fn most_won(&mut self, low: Nodes, high: Nodes) -> Result<usize, Exhausted> {
        let won = self
            .small
            .most_won(low, high, &mut self.work, self.allowance.work);
        won.ok_or(Exhausted)
    }

    /// `chosen` with nodes from `allowed` that cost at most `limit`. The forts that `chosen` may miss are `known` to
    /// the branch above, or come after so many in the list of all.
    fn branch(
        &mut self,
        chosen: Nodes,
        mut allowed: Nodes,
        limit: i64,
        (known, seen): (&[Nodes], usize),
    ) -> Result<Option<Nodes>, Exhausted> {
        if self.work >= self.next_look {
            self.next_look = self.work + 2000;
            if self.allowance.ends_at(self.work) != Ok(false) {
                return Err(Exhausted);
            }
        }
        let small = self.small;
        if limit < 0 {
            return Ok(None);
        }
        allowed &= !small.closure(chosen, &mut self.work).unwrap_or(0);
        allowed = select(allowed, |node| small.costs[node] <= limit);
        let missed = known
            .iter()
            .chain(&self.forts[seen..])
            .filter(|&&fort| fort & chosen == 0);
        let mut open = Vec::from_iter(missed.map(|fort| fort & allowed));
        let seen = self.forts.len();
        self.work += 12 + (known.len() / 6 + open.len()) as u64;
        if open.is_empty() && self.won(chosen)? >= self.need {
            return Ok(Some(chosen));
        }
        let cheapest = bits(allowed).map(|node| small.costs[node]).min();
        if cheapest.is_none_or(|cheapest| limit - cheapest < cheapest) {
            return self.last_node(chosen, open.iter().fold(allowed, |all, fort| all & fort));
        }

        open.sort_by_cached_key(|fort| fort.count_ones());
        open.truncate(MOST_FORTS.1);
        let mut packing = Packing {
            bound: 0,
            left: [0; MOST_NODES],
            paid: 0,
        };
        packing.left[..small.costs.len()].copy_from_slice(&small.costs);
        open.iter().for_each(|&fort| packing.add(fort));
        while packing.bound <= limit && self.most_won(chosen, chosen | packing.paid)? < self.need {
            let fort = self.fort(chosen, chosen | packing.paid, allowed)?;
            packing.add(fort);
            open.push(fort);
        }
        if packing.bound > limit {
            return Ok(None);
        }
        if small.is_monotone && small.cost(packing.paid) <= limit {
            return Ok(Some(chosen | packing.paid));
        }

        allowed = select(allowed, |node| packing.left[node] <= limit - packing.bound);
        let smallest = open
            .iter()
            .map(|fort| fort & allowed)
            .min_by_key(|fort| fort.count_ones());
        let (smallest, mut worth) = (smallest.unwrap_or(0), [0.0; MOST_NODES]);
        for fort in open.iter().take(64) {
            bits(fort & smallest).for_each(|node| worth[node] += 1.0 / fort.count_ones() as f32);
        }
        let mut nodes = Vec::from_iter(bits(smallest));
        let merit = |node: usize| worth[node] / (small.costs[node] as f32).max(0.5);
        nodes.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        for node in nodes {
            allowed ^= 1 << node;
            let found = self.branch(
                chosen | 1 << node,
                allowed,
                limit - small.costs[node],
                (&open, seen),
            )?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// `chosen` with one of the `candidates`.
    fn last_node(&mut self, chosen: Nodes, candidates: Nodes) -> Result<Option<Nodes>, Exhausted> {
        for set in bits(candidates).map(|node| chosen | 1 << node) {
            if self.won(set)? >= self.need {
                return Ok(Some(set));
            }
        }
        Ok(None)
    }

    /// The `allowed` nodes of a fort that has as few of them as it can. It lies outside `failing`, which wins too little.
    fn fort(
        &mut self,
        chosen: Nodes,
        mut failing: Nodes,
        allowed: Nodes,
    ) -> Result<Nodes, Exhausted> {
        let small = self.small;
        let is_kept = small.is_monotone && self.forts.len() < MOST_FORTS.0;
        let others = if is_kept { small.free & !allowed } else { 0 };
        let closure = small.closure(failing, &mut self.work);
        failing = closure.unwrap_or(failing);
        for node in bits(allowed).chain(bits(others)) {
            if failing >> node & 1 == 1 {
                continue;
            }
            let (more, won) = match closure {
                Some(_) => {
                    let more = small.closure_with(failing, node, &mut self.work);
                    (more, small.won(more))
                }
                None => (
                    failing | 1 << node,
                    self.most_won(chosen, failing | 1 << node)?,
                ),
            };
            if won < self.need {
                failing = more;
            }
        }
        self.forts.extend(is_kept.then_some(small.free & !failing));
        Ok(allowed & !failing)
    }
}

fn select(nodes: Nodes, keeps: impl Fn(usize) -> bool) -> Nodes {
    bits(nodes).fold(0, |kept, node| kept | Nodes::from(keeps(node)) << node)
}
