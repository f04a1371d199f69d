//! Proposes the nodes that may take a seed's place.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::worlds::Worlds;
use crate::model::inequalities::Inequalities;

/// What a seed leaves in its place, until the end of the sweep.
pub(super) const DROPPED: u32 = u32::MAX;

/// The proposals for one candidate, after which there are taken to be no more.
const ATTEMPTS: usize = 4;

/// How much of its readers' needs each node meets, for its cost.
pub(crate) fn leverage(rules: &Inequalities) -> Vec<f32> {
    let totals = Vec::from_iter((0..rules.nodes()).map(|node| rules.inputs(node).total() as f32));
    let in_time = rules
        .model
        .contacts
        .as_ref()
        .zip(rules.model.contact_steps());
    let in_time = in_time.map(|(contacts, steps)| contacts.shares(rules.nodes(), steps));
    let leverage = |node: usize| {
        let shares = rules
            .readers(node)
            .iter()
            .map(|(reader, weight)| weight as f32 / totals[reader]);
        let shares = in_time
            .as_ref()
            .map_or_else(|| shares.sum(), |own| own[node]);
        let reach = (0.5 + shares) * rules.model.compliance(node) as f32;
        reach / (rules.model.units(node) as f32).max(1e-3)
    };
    (0..rules.nodes()).map(leverage).collect()
}

/// The free nodes, those with the highest of these `scores` first.
pub(crate) fn ranking(rules: &Inequalities, scores: &[f32]) -> Vec<u32> {
    let mut nodes = Vec::from_iter(rules.free_nodes().map(|node| node as u32));
    nodes.sort_by(|&a, &b| scores[b as usize].total_cmp(&scores[a as usize]));
    nodes
}

pub(super) struct Candidates<'a> {
    rules: &'a Inequalities<'a>,
    pub by_leverage: Vec<u32>,
    /// Each node's gain for its cost when it was last tried, and the nodes by it.
    rates: Vec<f32>,
    by_rate: Vec<u32>,
    /// The best of the last trial.
    carried: Vec<u32>,
    /// The nodes that the set loses in some world.
    open: Vec<u32>,
    /// Whether a node is in the set, or among the present proposals.
    pub is_taken: Vec<bool>,
}

impl<'a> Candidates<'a> {
    pub fn new(rules: &'a Inequalities<'a>) -> Self {
        Self {
            rules,
            by_leverage: ranking(rules, &leverage(rules)),
            rates: vec![0.0; rules.nodes()],
            by_rate: Vec::new(),
            carried: Vec::new(),
            open: Vec::new(),
            is_taken: vec![false; rules.nodes()],
        }
    }

    /// Looks at the `worlds`, which hold the whole set.
    pub fn refresh(&mut self, worlds: &mut Worlds) {
        let nodes = || 0..self.rates.len() as u32;
        self.open = nodes()
            .filter(|&node| worlds.is_open(node as usize))
            .collect();
        let rate = |node: u32| self.rates[node as usize];
        self.by_rate = nodes()
            .filter(|&node| rate(node) > 0.0 && !self.is_taken[node as usize])
            .collect();
        self.by_rate
            .sort_unstable_by(|&a, &b| rate(b).total_cmp(&rate(a)).then(a.cmp(&b)));
        worlds.other_work += (self.rates.len() + 3 * self.by_rate.len()) as u64;
    }

    /// Takes in the `rates` of a trial, of which the best so many are to be `carried` into the next.
    pub fn note(&mut self, mut rates: Vec<(u32, f32)>, carried: usize) {
        for &(node, rate) in &rates {
            let old = &mut self.rates[node as usize];
            // One that has dropped out of a race has no rate.
            *old = if rate.is_finite() { rate } else { 0.7 * *old };
        }
        rates.sort_by(|a, b| b.1.total_cmp(&a.1));
        // One of them enters the set.
        self.carried = rates
            .iter()
            .take(carried + 1)
            .map(|&(node, _)| node)
            .collect();
    }

    /// Up to `count` different nodes that are free, not in the set, and cost no more than `room`. The first is the `old`
    /// one of the `seeds`, if they are to replace one.
    pub fn propose(
        &mut self,
        (count, room): (usize, i64),
        (old, seeds): (Option<u32>, &[u32]),
        rng: &mut ChaCha8Rng,
    ) -> Vec<u32> {
        let (model, mut list) = (self.rules.model, Vec::new());
        let mut known = old.into_iter().chain(std::mem::take(&mut self.carried));
        for _ in 0..ATTEMPTS * count {
            let is_allowed =
                |&node: &usize| model.start(node).is_none() && model.units(node) <= room;
            let node = known.next().or_else(|| self.draw(old, seeds, rng));
            if let Some(node) = node.map(|node| node as usize).filter(is_allowed)
                && !std::mem::replace(&mut self.is_taken[node], true)
            {
                list.push(node as u32);
            }
            if list.len() == count {
                break;
            }
        }
        list.iter()
            .for_each(|&node| self.is_taken[node as usize] = false);
        list
    }

    fn draw(&self, old: Option<u32>, seeds: &[u32], rng: &mut ChaCha8Rng) -> Option<u32> {
        let rules = self.rules;
        let reader = |node: u32, rng: &mut ChaCha8Rng| {
            rules.readers(node as usize).nodes.choose(rng).copied()
        };
        let input = |node: u32, rng: &mut ChaCha8Rng| {
            rules.inputs(node as usize).nodes.choose(rng).copied()
        };
        // Each doubling of the rank is as likely as any other.
        let ranked = |nodes: &[u32], rng: &mut ChaCha8Rng| {
            let scale = 1 + seeds.len() / 4;
            let top =
                scale as f32 * ((1.0 + nodes.len() as f32 / scale as f32).powf(rng.random()) - 1.0);
            nodes.get(top as usize).copied()
        };
        let seed =
            |rng: &mut ChaCha8Rng| seeds.choose(rng).copied().filter(|&seed| seed != DROPPED);
        match rng.random_range(0..12) {
            0 | 1 => reader(old.or_else(|| seed(rng))?, rng),
            2 => input(reader(old.or_else(|| seed(rng))?, rng)?, rng),
            3 => reader(seed(rng)?, rng),
            4 | 5 => input(reader(seed(rng)?, rng)?, rng),
            6 => self.open.choose(rng).copied(),
            7 => input(*self.open.choose(rng)?, rng),
            8 => ranked(&self.by_leverage, rng),
            _ => ranked(&self.by_rate, rng),
        }
    }
}
