//! An order in which the nodes are to turn, and its energy.
//!
//! Each node has a time, and lacks l = θ − (its inputs with an earlier time) of its threshold θ. The
//! nodes that lack anything are the seeds, and all others do turn in that order. The energy is
//! Σ cost·(l/θ)^α. At α = 0 that is the cost of the set, and at α = 1 a node may be bought in part.

use crate::model::inequalities::Inequalities;

/// The time of a node that is no target and is left at −1. That of a fixed seed is 0.
pub(super) const NEVER: u32 = u32::MAX;

/// With weights, a lack is measured in this many parts of a mean weight. More see finer differences,
/// and need a longer table of powers.
const GRAINS: f64 = 16.0;

/// What a node that must start at −1 costs as a seed, in dearest nodes. More would freeze its
/// neighbours, and what is left is repaired afterwards.
const FORBIDDEN: f32 = 3.0;

#[derive(Clone, Copy, Default)]
struct Slot {
    lack: i64,
    /// Its cost over θ^α, or 0 while it is left at −1.
    stake: f32,
}

/// What it does to a node to come after one of its neighbours, and not before.
#[derive(Clone, Copy, Default)]
pub(super) struct Passing {
    /// The weight that the node gains.
    pub support: i64,
    /// The energy that the neighbour is no longer spared.
    pub energy: f32,
}

pub(super) struct Order<'a> {
    pub rules: &'a Inequalities<'a>,
    /// Apart from the slots, since a move looks at the time of every neighbour, and at little else of most.
    times: Vec<u32>,
    slots: Vec<Slot>,
    /// The places, among its readers, of those that the node in hand may pass; and how many they are.
    near: (Vec<u32>, usize),
    costs: Vec<f32>,
    /// For each node, the grains in one unit of weight. Empty without weights.
    grains: Vec<f32>,
    /// l^α for each number of grains l, and by how much that exceeds the one before.
    powers: Vec<(f32, f32)>,
}

impl<'a> Order<'a> {
    /// The nodes of `sequence` turn in that order, and no others do.
    pub fn new(rules: &'a Inequalities<'a>, sequence: &[u32], typical_cost: f32) -> Self {
        let (model, nodes) = (rules.model, 0..rules.nodes());
        let cost = |node: usize| model.units(node) as f32 / typical_cost;
        let dearest = nodes.clone().map(cost).fold(1.0, f32::max);
        let costs = nodes.clone().map(|node| match model.start(node) {
            Some(true) => 0.0,
            Some(false) => FORBIDDEN * dearest,
            None => cost(node),
        });
        let grains = |node: usize| {
            (GRAINS / rules.mean_weight(node).min(rules.turn[node].max(1) as f64)) as f32
        };
        let weighted = if model.influence.is_weighted() {
            rules.nodes()
        } else {
            0
        };
        let mut order = Self {
            rules,
            times: vec![NEVER; rules.nodes()],
            slots: vec![Slot::default(); rules.nodes()],
            near: (vec![0; rules.nodes()], 0),
            costs: costs.collect(),
            grains: (0..weighted).map(grains).collect(),
            powers: Vec::new(),
        };
        order.space(sequence);
        nodes
            .clone()
            .for_each(|node| order.slots[node].lack = order.lack_at(node, order.time(node)));
        let most = nodes
            .map(|node| order.grains_in(node, rules.turn[node]))
            .max()
            .unwrap_or(0);
        order.powers = vec![(0.0, 0.0); most + 1];
        order
    }

    /// The nodes that lack anything.
    pub fn seeds(&self) -> Vec<bool> {
        let slots = self.slots.iter().zip(&self.times);
        slots
            .map(|(slot, &time)| slot.lack > 0 && time != NEVER)
            .collect()
    }

    pub fn energy(&self) -> f32 {
        let slots = self.slots.iter().enumerate();
        slots
            .map(|(node, slot)| slot.stake * self.power(node, slot.lack))
            .sum()
    }

    #[inline(always)]
    pub fn time(&self, node: usize) -> u32 {
        self.times[node]
    }

    #[inline(always)]
    pub fn lack(&self, node: usize) -> i64 {
        self.slots[node].lack
    }

    /// Spaces the times evenly again, since moves crowd them.
    pub fn respace(&mut self) {
        let timed = (0..self.slots.len()).filter(|&node| self.time(node) != NEVER);
        let mut keys: Vec<u64> = timed
            .map(|node| u64::from(self.time(node)) << 32 | node as u64)
            .collect();
        keys.sort_unstable();
        self.space(&Vec::from_iter(keys.into_iter().map(|key| key as u32)));
    }

    /// Spreads `sequence` over the middle half of all times, which leaves room before and after.
    fn space(&mut self, sequence: &[u32]) {
        let spacing = (NEVER / 2 / (sequence.len() as u32 + 1)) | 1;
        for (rank, node) in (0..).zip(sequence.iter().map(|&node| node as usize)) {
            let is_fixed = self.rules.model.start(node) == Some(true);
            self.times[node] = if is_fixed {
                0
            } else {
                NEVER / 4 + rank * spacing
            };
        }
    }

    pub fn set_alpha(&mut self, alpha: f32) {
        for lack in 1..self.powers.len() {
            let power = (lack as f32).powf(alpha);
            self.powers[lack] = (power, power - self.powers[lack - 1].0);
        }
        for node in 0..self.slots.len() {
            self.slots[node].stake = if self.time(node) == NEVER {
                0.0
            } else {
                self.stake(node)
            };
        }
    }

    /// A node's energy is this times the [`power`](Self::power) of its lack.
    #[inline(always)]
    pub fn stake(&self, node: usize) -> f32 {
        self.costs[node] / self.power(node, self.rules.turn[node]).max(1.0)
    }

    #[inline(always)]
    pub fn power(&self, node: usize, lack: i64) -> f32 {
        self.powers[self.grains_in(node, lack)].0
    }

    #[inline(always)]
    fn grains_in(&self, node: usize, lack: i64) -> usize {
        match self.grains.get(node) {
            Some(grains) if lack > 0 => 1 + (lack as f32 * grains) as usize,
            _ => lack.max(0) as usize,
        }
    }

    /// Takes `node` in hand. Calls `visit` with the time of each neighbour from `first` to `last`, and with what passing
    /// it does. With directions, one that is both an input and a reader comes twice.
    #[inline(always)]
    pub fn visit_neighbours(
        &mut self,
        node: usize,
        (first, last): (u32, u32),
        mut visit: impl FnMut(u32, Passing),
    ) {
        let (rules, readers, now) = (self.rules, self.rules.readers(node), self.time(node));
        let is_near = |time: u32| time.wrapping_sub(first) <= last - first;
        let (times, slots, powers) = (
            self.times.as_slice(),
            self.slots.as_slice(),
            self.powers.as_slice(),
        );
        let (near, mut count) = (&mut self.near.0[..readers.len()], 0);
        for (place, &reader) in readers.nodes.iter().enumerate() {
            near[count] = place as u32;
            count += usize::from(is_near(times[reader as usize]));
        }
        self.near.1 = count;
        let (near, is_symmetric) = (&self.near.0[..count], rules.model.influence.is_symmetric());
        if is_symmetric && self.grains.is_empty() {
            for reader in near
                .iter()
                .map(|&place| readers.nodes[place as usize] as usize)
            {
                let (slot, time) = (slots[reader], times[reader]);
                let energy =
                    slot.stake * powers[(slot.lack + i64::from(now < time)).max(0) as usize].1;
                visit(time, Passing { support: 1, energy });
            }
            return;
        }
        for place in near.iter().map(|&place| place as usize) {
            let (reader, weight) = (readers.nodes[place] as usize, readers.weight(place));
            let alone = slots[reader].lack + weight * i64::from(now < times[reader]);
            let energy = slots[reader].stake
                * (self.power(reader, alone) - self.power(reader, alone - weight));
            visit(
                times[reader],
                Passing {
                    support: weight * i64::from(is_symmetric),
                    energy,
                },
            );
        }
        if !is_symmetric {
            for (input, support) in rules
                .inputs(node)
                .iter()
                .filter(|&(input, _)| is_near(self.times[input]))
            {
                visit(
                    self.times[input],
                    Passing {
                        support,
                        energy: 0.0,
                    },
                );
            }
        }
    }

    /// Gives the `node` in hand a new time within the span that was visited, and its readers their new lacks.
    #[inline(always)]
    pub fn place(&mut self, node: usize, time: u32) {
        let (before, readers, mut lack) =
            (self.time(node), self.rules.readers(node), self.lack(node));
        let (times, slots) = (self.times.as_slice(), self.slots.as_mut_slice());
        for place in self.near.0[..self.near.1]
            .iter()
            .map(|&place| place as usize)
        {
            let (reader, weight) = (readers.nodes[place] as usize, readers.weight(place));
            let other = times[reader];
            slots[reader].lack += weight * (i64::from(before < other) - i64::from(time < other));
            lack += weight * (i64::from(other < before) - i64::from(other < time));
        }
        if !self.rules.model.influence.is_symmetric() {
            lack = self.lack_at(node, time);
        }
        let stake = if time == NEVER { 0.0 } else { self.stake(node) };
        (self.times[node], self.slots[node]) = (time, Slot { lack, stake });
    }

    fn lack_at(&self, node: usize, time: u32) -> i64 {
        let earlier = self
            .rules
            .inputs(node)
            .iter()
            .filter(|&(input, _)| self.time(input) < time);
        self.rules.turn[node] - earlier.map(|(_, weight)| weight).sum::<i64>()
    }
}
