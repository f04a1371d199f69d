//! Gives a set more nodes than it can keep, so that trimming can choose among them.
//!
//! To add nodes one by one misses those that only help together, as the nodes of a firewall do. Once all of them are in
//! the set, each one's loss shows what it is worth.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::candidates::leverage;
use super::worlds::Worlds;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// Where new nodes are looked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Supply {
    /// Those that are lost most often and reach most others. Each one's score is scattered by up to this power of e.
    Central(f32),
    /// Those that are lost and nearest to the sure sources of a harm.
    Frontier,
    /// Those that are lost and nearest to this node.
    Around(u32),
}

pub(crate) struct Supplier<'a> {
    rules: &'a Inequalities<'a>,
    leverage: Vec<f32>,
    /// The sure sources of a harm.
    pub sources: Vec<u32>,
}

impl<'a> Supplier<'a> {
    pub fn new(rules: &'a Inequalities<'a>) -> Self {
        let is_source = |&node: &u32| rules.model.outbreak(node as usize) == 1.0;
        Self {
            rules,
            leverage: leverage(rules),
            sources: (0..rules.nodes() as u32).filter(is_source).collect(),
        }
    }

    /// Takes up to `count` nodes out of the `seeds`, and says where to look for others.
    pub fn disturb(&self, seeds: &mut Vec<u32>, count: usize, rng: &mut ChaCha8Rng) -> Supply {
        seeds.shuffle(rng);
        let anchor = match rng.random_range(0..4) {
            0 => self.sources.choose(rng).or(seeds.first()),
            _ => seeds.last(),
        };
        let supply = match (rng.random_range(0..5), anchor.copied()) {
            (0, _) if !self.sources.is_empty() => Supply::Frontier,
            (1 | 2, Some(anchor)) if self.rules.model.has_sure_sources() => Supply::Around(anchor),
            _ => Supply::Central(rng.random_range(0.0..2.0)),
        };
        if let Supply::Around(anchor) = supply {
            let mut places = vec![u32::MAX; self.rules.nodes()];
            let near = self.walk(&[anchor], |_| true, rng);
            (0..)
                .zip(near)
                .for_each(|(place, node)| places[node as usize] = place);
            seeds.sort_by_key(|&seed| std::cmp::Reverse(places[seed as usize]));
        }
        seeds.truncate(seeds.len().saturating_sub(count));
        supply
    }

    /// Adds `first` nodes to the `seeds`, and then ever more, until they meet the goal with this `chance` or cost `most`.
    /// It returns whether they meet it.
    pub fn supply(
        &self,
        worlds: &mut Worlds,
        seeds: &mut Vec<u32>,
        (supply, first): (Supply, usize),
        (chance, most): (f64, i64),
        allowance: Allowance,
        rng: &mut ChaCha8Rng,
    ) -> Result<bool, Cancelled> {
        let (model, begun, known) = (worlds.model, worlds.work(), seeds.len());
        loop {
            worlds.draw_with(seeds, 1, rng);
            let (set, added) = (model.set_with(seeds), seeds.len() - known);
            let is_met = match model.objective.budget() {
                Some(_) => worlds.value() >= model.targets() as f64,
                None => worlds.chance() >= chance,
            };
            if is_met || model.units_of(&set) >= most {
                return Ok(is_met);
            }
            let is_late = allowance.ends_at(worlds.work() - begun)?;
            let growth = if is_late {
                1.0
            } else {
                allowance.tuning.supply_growth
            };
            let count = first.max((growth * added as f64) as usize);
            let more = self.choose((&set, &worlds.losses()), (supply, count), rng);
            worlds.other_work += self.rules.model.influence.size() as u64 / 2;
            if more.is_empty() {
                return Ok(false);
            }
            seeds.extend(more);
        }
    }

    /// Up to `count` nodes for a `set` under which each node is `lost` in some share of the worlds.
    fn choose(
        &self,
        (set, lost): (&[bool], &[f32]),
        (supply, count): (Supply, usize),
        rng: &mut ChaCha8Rng,
    ) -> Vec<u32> {
        let (rules, model) = (self.rules, self.rules.model);
        let may_join = |&node: &u32| {
            let node = node as usize;
            !set[node] && model.start(node).is_none() && model.objective.affords(model.units(node))
        };
        let roots = match &supply {
            Supply::Central(_) => &[],
            Supply::Frontier => &self.sources[..],
            Supply::Around(node) => std::slice::from_ref(node),
        };
        let near = self.walk(roots, |node| lost[node] > 0.0, rng).into_iter();
        let near = Vec::from_iter(
            near.filter(|&node| lost[node as usize] > 0.0)
                .filter(may_join)
                .take(count),
        );
        if !near.is_empty() {
            return near;
        }
        let scatter = if let Supply::Central(scatter) = supply {
            scatter
        } else {
            0.0
        };
        let mut score = |node: usize| {
            let onward: f32 = rules
                .readers(node)
                .iter()
                .map(|(reader, _)| lost[reader])
                .sum();
            let worth = match model.protects() {
                true => lost[node] * (1.0 + onward) / (model.units(node) as f32).max(1e-3),
                // A node that is won in the end may still be needed sooner.
                false => {
                    self.leverage[node]
                        * (lost[node] + 0.3 * onward / (1 + rules.readers(node).len()) as f32)
                }
            };
            worth * (scatter * rng.random::<f32>()).exp()
        };
        let open = (0..rules.nodes() as u32).filter(may_join);
        let mut scored = Vec::from_iter(open.map(|node| (score(node as usize), node)));
        scored.retain(|&(score, _)| score > 0.0);
        scored.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        scored.iter().take(count).map(|&(_, node)| node).collect()
    }

    /// The `roots` and the nodes that they reach through those that are `open`, by their distance and then by lot.
    fn walk(&self, roots: &[u32], open: impl Fn(usize) -> bool, rng: &mut ChaCha8Rng) -> Vec<u32> {
        let (mut nodes, mut is_seen, mut begun) =
            (roots.to_vec(), vec![false; self.rules.nodes()], 0);
        roots.iter().for_each(|&root| is_seen[root as usize] = true);
        while begun < nodes.len() {
            let end = nodes.len();
            for place in begun..end {
                for other in self.rules.model.influence.neighbours(nodes[place] as usize) {
                    if open(other) && !std::mem::replace(&mut is_seen[other], true) {
                        nodes.push(other as u32);
                    }
                }
            }
            nodes[end..].shuffle(rng);
            begun = end;
        }
        nodes
    }
}
