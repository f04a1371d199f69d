//! Where +1 lasts and there is no deadline: the nodes that turn, kept up to date as seeds come and go.
//!
//! Each +1 node has a time, and enough inputs with an earlier one. When a seed leaves, the nodes that
//! leaned on it lapse in the order of their times, and each comes back as soon as it has enough
//! inputs again. So a removal touches only what it delays. The idea is that of order-based core
//! maintenance (Zhang, Yu, Zhang and Qin, 2017).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::closure::Closure;
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::solvers::local::deficit::{Deficit, Dynamics};

/// The time of a node that stays −1. That of a seed is 0.
const NEVER: u64 = u64::MAX;

/// The room between the first times, so that a short delay overtakes nobody.
const SPACING: u64 = 1 << 16;

/// What one event in the queue costs, in arcs touched.
const EVENT_WORK: u64 = 12;

#[derive(Clone, Copy)]
struct Slot {
    time: u64,
    /// The weight of the inputs with an earlier time, less the threshold.
    margin: i64,
}

/// A moment to which a [`Timetable`] can go back.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    undo: usize,
    flips: usize,
    cost: i64,
    missing: usize,
}

#[derive(Clone)]
pub(crate) struct Timetable<'a> {
    pub rules: &'a Inequalities<'a>,
    set: Vec<bool>,
    cost: i64,
    missing: usize,
    slots: Vec<Slot>,
    deficit: Deficit,
    /// The change in the deficit of all targets since it was last set to 0.
    pub shortfall: f32,
    /// The nodes that lapsed since the last [`commit`](Self::commit). Some may have come back.
    pub lapsed: Vec<u32>,
    pub work: u64,
    undo: Vec<(u32, Slot)>,
    flips: Vec<u32>,
    /// The nodes that may have to lapse or turn, each with the time at which that is decided.
    events: BinaryHeap<Reverse<(u64, u32)>>,
    arrivals: Vec<(u64, i64)>,
}

impl<'a> Timetable<'a> {
    pub fn new(rules: &'a Inequalities<'a>, set: Vec<bool>) -> Self {
        let (model, mut closure) = (rules.model, Closure::new(rules));
        closure.add((0..set.len()).filter(|&node| set[node]));
        let mut slots = vec![
            Slot {
                time: NEVER,
                margin: 0
            };
            set.len()
        ];
        for (rank, &node) in (1..).zip(closure.trail()) {
            slots[node as usize].time = if set[node as usize] {
                0
            } else {
                rank * SPACING
            };
        }
        let mut timetable = Self {
            rules,
            cost: model.units_of(&set),
            set,
            missing: model.targets() - closure.won(),
            slots,
            deficit: Deficit::new(rules),
            shortfall: 0.0,
            lapsed: Vec::new(),
            work: 0,
            undo: Vec::new(),
            flips: Vec::new(),
            events: BinaryHeap::new(),
            arrivals: Vec::new(),
        };
        for node in 0..rules.nodes() {
            timetable.slots[node].margin = timetable.margin_at(node, timetable.slots[node].time);
        }
        timetable
    }

    pub fn is_plus(&self, node: usize) -> bool {
        self.slots[node].time != NEVER
    }

    pub fn mark(&self) -> Mark {
        Mark {
            undo: self.undo.len(),
            flips: self.flips.len(),
            cost: self.cost,
            missing: self.missing,
        }
    }

    pub fn rewind(&mut self, mark: Mark) {
        for (node, slot) in self.undo.drain(mark.undo..).rev() {
            self.slots[node as usize] = slot;
        }
        self.flips
            .drain(mark.flips..)
            .for_each(|node| self.set[node as usize] ^= true);
        (self.cost, self.missing) = (mark.cost, mark.missing);
    }

    /// Gives up every mark.
    pub fn commit(&mut self) {
        self.undo.clear();
        self.flips.clear();
        self.lapsed.clear();
    }

    /// Makes `node` a seed, or ends that. It can be taken back until the next commit.
    pub fn toggle(&mut self, node: usize) {
        self.toggle_within(node, u64::MAX);
    }

    /// The same, given up after `reach` work. It then says `false`, and must be taken back.
    pub fn toggle_within(&mut self, node: usize, reach: u64) -> bool {
        let end = self.work.saturating_add(reach);
        self.set[node] ^= true;
        self.flips.push(node as u32);
        if self.set[node] {
            self.cost += self.rules.model.units(node);
            self.advance(node, 0);
        } else {
            self.cost -= self.rules.model.units(node);
            self.lapse(node);
        }
        while let Some(Reverse((now, node))) = self.events.pop() {
            self.work += EVENT_WORK;
            if self.work > end {
                self.events.clear();
                return false;
            }
            let (node, Slot { time, margin }) = (node as usize, self.slots[node as usize]);
            if time == now && margin < 0 {
                self.lapse(node);
            } else if time == NEVER && margin >= 0 {
                // Only the times before `now` are certain to stay.
                match self.earliest(node) {
                    earliest if earliest <= now => self.advance(node, earliest),
                    earliest => self.events.push(Reverse((earliest, node as u32))),
                }
            }
        }
        true
    }

    /// Gives `node` an earlier time.
    fn advance(&mut self, node: usize, time: u64) {
        let before = self.slots[node].time;
        let margin = self.margin_at(node, time);
        self.write(node, Slot { time, margin });
        let readers = self.rules.readers(node);
        self.work += readers.len() as u64;
        for (reader, weight) in readers.iter() {
            let slot = self.slots[reader];
            if time < slot.time && slot.time <= before {
                self.write(
                    reader,
                    Slot {
                        margin: slot.margin + weight,
                        ..slot
                    },
                );
                if slot.time == NEVER && (-weight..0).contains(&slot.margin) {
                    self.events.push(Reverse((time + 1, reader as u32)));
                }
            }
        }
    }

    /// Makes `node` −1, for now.
    fn lapse(&mut self, node: usize) {
        let before = self.slots[node].time;
        let margin = self.margin_at(node, NEVER);
        self.write(
            node,
            Slot {
                time: NEVER,
                margin,
            },
        );
        self.lapsed.push(node as u32);
        if margin >= 0 {
            self.events.push(Reverse((before + 1, node as u32)));
        }
        let readers = self.rules.readers(node);
        self.work += readers.len() as u64;
        for (reader, weight) in readers.iter() {
            let slot = self.slots[reader];
            if before < slot.time {
                self.write(
                    reader,
                    Slot {
                        margin: slot.margin - weight,
                        ..slot
                    },
                );
                if slot.time != NEVER && (0..weight).contains(&slot.margin) {
                    self.events.push(Reverse((slot.time, reader as u32)));
                }
            }
        }
    }

    fn margin_at(&mut self, node: usize, time: u64) -> i64 {
        let inputs = self.rules.inputs(node);
        self.work += inputs.len() as u64;
        let earlier = inputs
            .iter()
            .map(|(input, weight)| weight * i64::from(self.slots[input].time < time));
        earlier.sum::<i64>() - self.rules.turn[node]
    }

    /// The first time at which a node that has enough +1 inputs can turn.
    fn earliest(&mut self, node: usize) -> u64 {
        let (inputs, mut lack) = (self.rules.inputs(node), self.rules.turn[node]);
        self.work += 3 * inputs.len() as u64;
        self.arrivals.clear();
        self.arrivals.extend(
            inputs
                .iter()
                .map(|(input, weight)| (self.slots[input].time, weight)),
        );
        if lack <= 0 {
            return 1;
        }
        if !self.rules.model.influence.is_weighted() {
            return self
                .arrivals
                .select_nth_unstable_by_key(lack as usize - 1, |arrival| arrival.0)
                .1
                .0
                + 1;
        }
        self.arrivals.sort_unstable();
        let is_last = |&&(_, weight): &&(u64, i64)| {
            lack -= weight;
            lack <= 0
        };
        self.arrivals
            .iter()
            .find(is_last)
            .expect("it has enough inputs")
            .0
            + 1
    }

    #[inline(always)]
    fn write(&mut self, node: usize, slot: Slot) {
        let before = std::mem::replace(&mut self.slots[node], slot);
        self.undo.push((node as u32, before));
        if (before.time == NEVER || slot.time == NEVER) && self.rules.model.is_target(node) {
            let deficit = |slot: Slot| {
                if slot.time == NEVER {
                    self.deficit.of(node, slot.margin)
                } else {
                    0.0
                }
            };
            self.shortfall += deficit(slot) - deficit(before);
            self.missing =
                self.missing + usize::from(slot.time == NEVER) - usize::from(before.time == NEVER);
        }
    }
}

impl Dynamics for Timetable<'_> {
    fn model(&self) -> &Model<'_> {
        self.rules.model
    }

    fn set(&self) -> &[bool] {
        &self.set
    }

    fn cost(&self) -> i64 {
        self.cost
    }

    fn missing(&self) -> usize {
        self.missing
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn deficit(&mut self) -> &mut Deficit {
        &mut self.deficit
    }

    fn gain(&mut self, node: usize) -> f32 {
        let mark = self.mark();
        self.shortfall = 0.0;
        self.toggle(node);
        self.rewind(mark);
        self.commit();
        -self.shortfall
    }

    fn flip_within(&mut self, node: usize, allowance: f32) -> bool {
        // Seeding a node that turns anyway gains nothing.
        if allowance < 0.0 && self.is_plus(node) {
            return false;
        }
        let mark = self.mark();
        self.shortfall = 0.0;
        self.toggle(node);
        let accepted = self.shortfall <= allowance;
        if !accepted {
            self.rewind(mark);
        }
        self.commit();
        accepted
    }
}
