//! The dynamics of one initial set over p steps, kept up to date as single nodes enter and leave it.
//!
//! A flip touches only the nodes whose state it changes and their readers, and can be taken back.

use super::deficit::{Deficit, Dynamics};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::objective::Horizon;

/// Added to the margins of a node that is held at +1. It is more than any margin can lack.
const HELD: i64 = 1 << 61;

/// How many neighbours away from +1 a node with a contrary rule is seen to be, at the most.
/// A longer sight guides the search better at high degrees, and makes each flip dearer.
const SIGHT: i64 = 6;

/// The most steps on so many nodes. A flip recurses once for each step, and the (node, step) cells
/// are numbered in 32 bits, twice over.
pub(crate) fn most_steps(nodes: usize) -> usize {
    ((1 << 31) / nodes.max(1) - 1).min(1000)
}

#[derive(Clone)]
pub(crate) struct Cascade<'a> {
    pub rules: &'a Inequalities<'a>,
    pub horizon: Horizon,
    pub set: Vec<bool>,
    cost: i64,
    /// At `node * p + t`, the weight of +1 that `node` has to spare at step `t`. It is +1 at `t + 1`
    /// unless this is negative. If any rule is contrary, as many left sides of inequalities follow.
    margins: Vec<i64>,
    missing: usize,
    deficit: Deficit,
    /// What each node's deficit is multiplied by.
    pub prices: Vec<f32>,
    pub work: u64,
    /// The last target whose deficit has changed.
    pub last_hit: usize,
    /// Where in its row each node's removal last ran into the ceiling. The same reader is likely to
    /// stop it again, and asking that one first spares a hub the walk through its row.
    resume_at: Vec<u32>,
    undo: Vec<(u32, i64)>,
    trial: Trial,
    front: Front,
}

/// The flip that is being tried.
#[derive(Clone, Copy, Default)]
struct Trial {
    ceiling: f32,
    deficit: f32,
    missing: isize,
}

/// Room for a flip that spreads one step at a time.
#[derive(Clone, Default)]
struct Front {
    /// The nodes whose state at this step has changed, with the sign of the change.
    changed: Vec<(usize, i64)>,
    /// The nodes whose margin at this step has moved, with what it was.
    touched: Vec<(usize, i64)>,
    is_touched: Vec<bool>,
}

impl<'a> Cascade<'a> {
    /// The horizon must have at least one step.
    pub fn new(rules: &'a Inequalities<'a>, horizon: Horizon, set: Vec<bool>) -> Self {
        let (nodes, p) = (rules.nodes(), horizon.steps);
        let cells = nodes * p;
        let mut margins = vec![
            0;
            if rules.contrary.contains(&true) {
                2 * cells
            } else {
                cells
            }
        ];
        let mut state = set.clone();
        for t in 0..p {
            let advance = |node: usize| {
                let own = i64::from(state[node]) * rules.own[node];
                let held = i64::from(rules.holds && set[node]) * HELD;
                let mut margin = rules.inputs(node).plus(&state) + own + held - rules.turn[node];
                if rules.contrary[node] {
                    margins[cells + node * p + t] = margin;
                    margin = contrary_margin(rules, node, margin);
                }
                margins[node * p + t] = margin;
                margin >= 0
            };
            state = (0..nodes).map(advance).collect();
        }
        let mut cascade = Self {
            rules,
            horizon,
            cost: rules.model.units_of(&set),
            set,
            margins,
            missing: 0,
            deficit: Deficit::new(rules),
            prices: vec![1.0; nodes],
            work: 0,
            last_hit: 0,
            resume_at: vec![0; nodes],
            undo: Vec::new(),
            trial: Trial::default(),
            front: Front {
                is_touched: vec![false; nodes],
                ..Front::default()
            },
        };
        cascade.missing = (0..nodes).filter(|&node| cascade.misses(node)).count();
        cascade
    }

    /// Another set under the same rules and horizon.
    pub fn with_set(&self, set: Vec<bool>) -> Self {
        Self::new(self.rules, self.horizon, set)
    }

    /// The work of computing every margin once.
    pub fn pass(&self) -> u64 {
        (self.rules.size() * self.horizon.steps) as u64
    }

    /// Whether `node` is +1 at step `t`.
    #[inline(always)]
    pub fn is_plus(&self, node: usize, t: usize) -> bool {
        if t == 0 {
            self.set[node]
        } else {
            self.margin(node, t - 1) >= 0
        }
    }

    #[inline(always)]
    pub fn margin(&self, node: usize, t: usize) -> i64 {
        self.margins[node * self.horizon.steps + t]
    }

    /// A step at which `node` is a target that should be +1 and is not.
    #[inline(always)]
    pub fn miss(&self, node: usize) -> Option<usize> {
        let Horizon { steps: p, twice } = self.horizon;
        let step = if twice && self.is_plus(node, p) {
            p - 1
        } else {
            p
        };
        (!self.is_plus(node, step) && self.rules.model.is_target(node)).then_some(step)
    }

    #[inline(always)]
    pub fn misses(&self, node: usize) -> bool {
        self.miss(node).is_some()
    }

    /// Flips these nodes in turn, or starts afresh as soon as that has become the cheaper way.
    pub fn flip_all(&mut self, nodes: &[usize]) {
        let break_even = self.work + self.pass();
        for (done, &node) in nodes.iter().enumerate() {
            if self.work > break_even {
                let (mut set, work) = (self.set.clone(), self.work + self.pass());
                nodes[done..].iter().for_each(|&node| set[node] ^= true);
                *self = Self {
                    work,
                    ..self.with_set(set)
                };
                return;
            }
            self.flip(node);
        }
    }

    /// Whether the flip was carried through. Under monotone rules a removal only ever adds to the
    /// deficit, so it is given up as soon as that passes `ceiling`.
    fn attempt(&mut self, node: usize, ceiling: f32) -> bool {
        let is_removal = self.set[node];
        let ceiling = if is_removal { ceiling } else { f32::INFINITY };
        self.trial = Trial {
            ceiling,
            ..Trial::default()
        };
        let sign = if is_removal { -1 } else { 1 };
        let mut is_whole = true;
        if self.rules.monotone {
            is_whole = self.spread(node, 0, sign);
        } else {
            self.spread_by_steps(node, sign);
        }
        self.work += self.undo.len() as u64;
        is_whole
    }

    /// Flips `node` if `accept` agrees to the change in the number of targets that are missed.
    pub fn flip_if(&mut self, node: usize, accept: impl FnOnce(isize) -> bool) -> bool {
        self.attempt(node, f32::INFINITY);
        self.conclude(node, accept(self.trial.missing))
    }

    /// Keeps the flip that was attempted, or takes it back.
    #[inline(always)]
    fn conclude(&mut self, node: usize, accepted: bool) -> bool {
        if accepted {
            self.missing = self.missing.wrapping_add_signed(self.trial.missing);
            self.set[node] ^= true;
            self.cost += self.rules.model.units(node) * if self.set[node] { 1 } else { -1 };
            self.undo.clear();
        } else {
            self.take_back();
        }
        accepted
    }

    fn take_back(&mut self) {
        for (place, margin) in self.undo.drain(..).rev() {
            self.margins[place as usize] = margin;
        }
    }

    /// Tells all who count `node` that its state at step `t` has moved by `sign`. Depth first, so
    /// that a removal meets its ceiling early. Under monotone rules no state changes twice.
    fn spread(&mut self, node: usize, t: usize, sign: i64) -> bool {
        let own = self.rules.own[node];
        if own != 0 && !self.shift(node, t, sign * own) {
            return false;
        }
        let row = self.rules.readers(node);
        let mut at = self.resume_at[node] as usize;
        for _ in 0..row.len() {
            if !self.shift(row.nodes[at] as usize, t, sign * row.weight(at)) {
                self.resume_at[node] = at as u32;
                return false;
            }
            at = if at + 1 == row.len() { 0 } else { at + 1 };
        }
        true
    }

    #[inline(always)]
    fn shift(&mut self, node: usize, t: usize, by: i64) -> bool {
        let Horizon { steps: p, twice } = self.horizon;
        let place = node * p + t;
        let before = self.margins[place];
        let after = before + by;
        self.write(place, after);
        if (before | after) >= 0 {
            return true;
        }
        if twice && t + 2 >= p {
            let other = self.margins[if t + 1 == p { place - 1 } else { place + 1 }];
            self.judge(node, before.min(other), after.min(other));
        } else if t + 1 == p {
            self.judge(node, before, after);
        }
        let passes_on = t + 1 < p && (before ^ after) < 0;
        self.trial.deficit <= self.trial.ceiling
            && (!passes_on || self.spread(node, t + 1, by.signum()))
    }

    #[inline(always)]
    fn write(&mut self, place: usize, value: i64) {
        self.undo.push((
            place as u32,
            std::mem::replace(&mut self.margins[place], value),
        ));
    }

    /// Books a change in the margin by which `node` is judged.
    #[inline(always)]
    fn judge(&mut self, node: usize, before: i64, after: i64) {
        if self.rules.model.is_target(node) {
            let change = self.deficit.of(node, after) - self.deficit.of(node, before);
            self.trial.deficit += change * self.prices[node];
            self.trial.missing += isize::from(after < 0) - isize::from(before < 0);
            self.last_hit = node;
        }
    }

    /// The flip under any rules. Changes may cancel there, so each step is finished before the next.
    fn spread_by_steps(&mut self, origin: usize, sign: i64) {
        let (rules, p) = (self.rules, self.horizon.steps);
        let mut changed = std::mem::take(&mut self.front.changed);
        changed.push((origin, sign));
        for t in 0..p {
            if rules.holds {
                self.add(origin, t, sign * HELD);
            }
            for (node, sign) in changed.drain(..) {
                rules
                    .uses(node)
                    .for_each(|(reader, weight)| self.add(reader, t, sign * weight));
            }
            while let Some((node, before)) = self.front.touched.pop() {
                self.front.is_touched[node] = false;
                if rules.contrary[node] {
                    let left_side = self.margins[(rules.nodes() + node) * p + t];
                    self.write(node * p + t, contrary_margin(rules, node, left_side));
                }
                let after = self.margin(node, t);
                if t + 1 == p {
                    self.judge(node, before, after);
                } else if (before ^ after) < 0 {
                    changed.push((node, if after < 0 { -1 } else { 1 }));
                }
            }
        }
        self.front.changed = changed;
    }

    fn add(&mut self, node: usize, t: usize, by: i64) {
        if !std::mem::replace(&mut self.front.is_touched[node], true) {
            self.front.touched.push((node, self.margin(node, t)));
        }
        let row = if self.rules.contrary[node] {
            self.rules.nodes() + node
        } else {
            node
        };
        let place = row * self.horizon.steps + t;
        self.write(place, self.margins[place] + by);
    }
}

/// The margin of a node whose rule is no inequality: 0 if it is +1 next, and otherwise minus the
/// weight by which its +1 inputs would have to change.
fn contrary_margin(rules: &Inequalities, node: usize, left_side: i64) -> i64 {
    if left_side >= HELD {
        return 0;
    }
    let total = rules.own[node] - 1;
    let (own, plus) = (left_side > total, left_side % (total + 1));
    let stride = (total / rules.inputs(node).len().max(1) as i64).max(1);
    let is_plus = |plus: i64| rules.model.next(node, own, total, plus.clamp(0, total));
    let is_near =
        |&away: &i64| is_plus(plus - away * stride) || (away > 0 && is_plus(plus + away * stride));
    -stride * (0..SIGHT).find(is_near).unwrap_or(SIGHT)
}

impl Dynamics for Cascade<'_> {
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
        self.attempt(node, f32::INFINITY);
        self.take_back();
        -self.trial.deficit
    }

    fn flip_within(&mut self, node: usize, allowance: f32) -> bool {
        let accepted = self.attempt(node, allowance) && self.trial.deficit <= allowance;
        self.conclude(node, accepted)
    }
}
