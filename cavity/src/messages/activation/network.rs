//! Messages over activation times on one graph, in `f32`. A vector holds 16 times of one node, so
//! nodes may differ in every way at no cost. They are updated one after another, or in parts that share no edge.
//!
//! A message is stored as the receiver reads it, as two functions of the receiver's time t: the
//! weight that the sender turns at t − 1, and that it turns at t or later. The second is 1 at t = 0.

use std::ops::Range;

use fearless_simd::{prelude::*, u32x16};

use super::constraint::{Cases, Constraint, Own};
use super::gates::Gates;
use super::times::{Times, from_next_lane, from_previous_lane, sum_after, sum_before};
use crate::messages::layout::LANES;
use crate::messages::vector::{Register, TINY, Vector, prefetch};

/// The weight of a node that turns later than it could. It should be 0, but the constraint is the
/// difference of two sums, and this keeps that clear of rounding. A late node spoils no set, since
/// turning earlier only helps the others.
pub(super) const DELAY: f32 = 1e-3;

/// The bounds on the logarithm of a seed's weight. They leave `f32` room for the other times.
pub(crate) const SEED_FIELD: (f32, f32) = (-60.0, 30.0);

/// One row of a stored message. A word holds the upper halves of two floats, since a sweep mostly
/// waits for memory, and three digits are enough.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, align(64))]
struct Packed([u32; LANES]);

impl Packed {
    #[inline(always)]
    fn get<S: Simd>(&self, simd: S) -> (Vector<S>, Vector<S>) {
        let words = u32x16::load_array_ref(simd, &self.0);
        ((words << 16).bitcast(), (words & 0xffff_0000).bitcast())
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, just: Vector<S>, later: Vector<S>) {
        let (just, later): (u32x16<S>, u32x16<S>) = (just.bitcast(), later.bitcast());
        let words = ((just + 0x8000) >> 16) | ((later + 0x8000) & 0xffff_0000);
        words.store_array(&mut self.0);
    }
}

/// A node's own weight for each time.
pub(crate) struct Prior<'a> {
    /// For the time 0.
    pub seed: f32,
    /// For the others. It is 0 at the time 0.
    pub turning: &'a [Register],
}

pub(crate) struct Network<'a> {
    gates: &'a Gates<'a>,
    times: Times,
    /// For each half-edge, the rows of the message that its node sends.
    messages: Vec<Packed>,
    /// The share of the weight that is taken from a time if the node could have turned before it.
    promptness: Vec<Register>,
    /// The highest degree and the highest threshold.
    highest: (usize, usize),
}

/// The hold of one thread on some nodes of a [`Network`].
pub(crate) struct Part<'a> {
    gates: &'a Gates<'a>,
    times: Times,
    /// The messages that these nodes send, and the first of their half-edges.
    messages: (&'a mut [Packed], usize),
    /// The messages that no thread holds: those before, and those after with their first half-edge.
    others: (&'a [Packed], &'a [Packed], usize),
    promptness: &'a [Register],
    /// For each row and each edge of the node in hand: first what arrives, then what leaves.
    cases: Vec<Cases>,
    constraint: Constraint,
}

impl<'a> Network<'a> {
    /// The bytes for a node's messages and gates.
    pub fn bytes(times: Times, degree: usize) -> f64 {
        degree as f64 * (size_of::<Packed>() * times.rows + 8) as f64
    }

    /// The seconds that a visit to a node takes, roughly.
    pub fn seconds(times: Times, degree: usize, threshold: usize) -> f64 {
        let row = 3.5e-8 * Constraint::cells(degree, threshold) as f64 + 7e-8 * degree as f64;
        times.rows as f64 * row + 2e-7
    }

    /// Every message starts by spreading its sender's time evenly.
    pub fn new(gates: &'a Gates<'a>, times: Times) -> Self {
        let upper_half = |value: f32| value.to_bits() >> 16;
        let step = 1.0 / (times.last + 1) as f32;
        let mut even = vec![Packed::default(); times.rows];
        for time in 0..=times.last {
            let just = if time == 0 { 0.0 } else { 0.3 * step };
            let later = 1.0 - step * time as f32;
            let (row, lane) = times.place(time);
            even[row].0[lane] = upper_half(later) << 16 | upper_half(just);
        }

        let nodes = 0..gates.graph.node_count();
        let degree = nodes.clone().map(|node| gates.graph.degree(node)).max();
        let threshold = nodes.map(|node| gates.threshold(node)).max();
        let (degree, threshold) = (degree.unwrap_or(0), threshold.unwrap_or(0));
        Self {
            gates,
            times,
            messages: even.repeat(2 * gates.graph.edge_count()),
            promptness: times.tabulate(|time| if time < 2 { 0.0 } else { 1.0 - DELAY }),
            highest: (degree, threshold),
        }
    }

    /// One part for all nodes.
    pub fn whole(&mut self) -> Part<'_> {
        let all = 0..self.gates.graph.node_count();
        self.parts(std::slice::from_ref(&all)).remove(0)
    }

    /// A part for each of some consecutive ranges of `nodes`. No edge may join two of them.
    pub fn parts(&mut self, nodes: &[Range<usize>]) -> Vec<Part<'_>> {
        let (gates, rows, (degree, threshold)) = (self.gates, self.times.rows, self.highest);
        let edges = |nodes: &Range<usize>| {
            gates.first_half_edge(nodes.start)..gates.first_half_edge(nodes.end)
        };
        let held = edges(&(nodes[0].start..nodes[nodes.len() - 1].end));
        let (before, rest) = self.messages.split_at_mut(held.start * rows);
        let (mut rest, after) = rest.split_at_mut(held.len() * rows);
        let (before, after) = (&*before, &*after);
        let part = |edges: Range<usize>| Part {
            gates,
            times: self.times,
            messages: (
                rest.split_off_mut(..edges.len() * rows)
                    .expect("they are consecutive"),
                edges.start,
            ),
            others: (before, after, held.end),
            promptness: &self.promptness,
            cases: vec![Cases::default(); degree * rows],
            constraint: Constraint::new(degree, threshold),
        };
        nodes.iter().map(edges).map(part).collect()
    }
}

impl Part<'_> {
    /// Renews the messages that `node` sends, by the share `damping`. Leaves the weights of its
    /// times above 0 in `marginal`, where the time 0 weighs `prior.seed`.
    #[inline(always)]
    pub fn visit<S: Simd>(
        &mut self,
        simd: S,
        node: usize,
        prior: &Prior,
        damping: f32,
        marginal: &mut [Register],
    ) {
        self.receive(simd, node);
        let (degree, threshold) = (
            self.gates.half_edges(node).len(),
            self.gates.threshold(node),
        );
        let excuse = (!self.gates.is_target(node)).then(|| self.excuse(degree, prior));
        for (row, marginal) in marginal.iter_mut().enumerate() {
            let own = Own {
                prior: prior.turning[row].get(simd),
                promptness: self.promptness[row].get(simd),
            };
            let edges = &mut self.cases[row * degree..][..degree];
            marginal.set(self.constraint.apply(simd, edges, threshold, own));
        }
        if let Some((whole, arriving)) = excuse {
            let (row, lane) = self.times.place(self.times.last);
            marginal[row].0[lane] = whole as f32;
            for (edge, arriving) in self.cases[row * degree..].iter_mut().zip(arriving) {
                let others = (whole / arriving) as f32;
                (edge.earlier.0[lane], edge.just.0[lane], edge.later.0[lane]) =
                    (others, others, others);
            }
        }
        self.send(simd, node, prior.seed, damping);
    }

    /// A node that is no target may take the last time with any neighbours. It helps nobody then, so
    /// that time stands for "never" too. Returns the weight of that, and each neighbour's factor in it.
    fn excuse(&self, degree: usize, prior: &Prior) -> (f64, Vec<f64>) {
        let (row, lane) = self.times.place(self.times.last);
        let any =
            |edge: &Cases| f64::from(edge.earlier.0[lane] + edge.just.0[lane] + edge.later.0[lane]);
        let arriving: Vec<f64> = self.cases[row * degree..][..degree]
            .iter()
            .map(any)
            .collect();
        let own = f64::from(prior.turning[row].0[lane]);
        (own * arriving.iter().product::<f64>(), arriving)
    }

    /// Reads the messages to `node`, and asks for those to the next.
    #[inline(always)]
    fn receive<S: Simd>(&mut self, simd: S, node: usize) {
        let (rows, edges) = (self.times.rows, self.gates.half_edges(node));
        let (degree, (own, first), (before, after, first_after)) =
            (edges.len(), &self.messages, self.others);
        let own_edges = own.len() / rows;
        let arriving = |edge: usize| {
            let sent = self.gates.opposite(edge);
            let is_after = sent >= first_after;
            let (mut messages, mut first_edge) =
                std::hint::select_unpredictable(is_after, (after, first_after), (before, 0));
            if sent.wrapping_sub(*first) < own_edges {
                (messages, first_edge) = (own, *first);
            }
            messages
                .get((sent - first_edge) * rows..)
                .and_then(|rest| rest.get(..rows))
                .unwrap_or_default()
        };
        for (place, edge) in edges.enumerate() {
            if edge + degree < 2 * self.gates.graph.edge_count() {
                prefetch(arriving(edge + degree));
            }
            let message = arriving(edge);
            let mut in_lane = Vector::splat(simd, 0.0);
            for row in message {
                in_lane += row.get(simd).0;
            }
            let (mut earlier, is_counted) = (sum_before(in_lane), self.gates.is_counted(edge));
            for (row, packed) in message.iter().enumerate() {
                let (cases, (just, later)) =
                    (&mut self.cases[row * degree + place], packed.get(simd));
                if is_counted {
                    cases.earlier.set(earlier);
                    cases.just.set(just);
                    cases.later.set(later);
                } else {
                    *cases = Cases::default();
                    cases.later.set(earlier + just + later);
                }
                earlier += just;
            }
        }
    }

    /// Sums what leaves over the sender's times, and mixes it into the stored messages.
    #[inline(always)]
    fn send<S: Simd>(&mut self, simd: S, node: usize, seed: f32, damping: f32) {
        let (rows, edges) = (self.times.rows, self.gates.half_edges(node));
        let (degree, kept) = (edges.len(), Vector::splat(simd, 1.0 - damping));
        let mut as_seed = Register::default();
        as_seed.0[0] = seed;
        let as_seed = as_seed.get(simd);

        for (place, edge) in edges.enumerate() {
            let cases = &mut self.cases[place..rows * degree];
            if !self.gates.is_counted(edge) {
                for cases in cases.iter_mut().step_by(degree) {
                    (cases.earlier, cases.just) = (cases.later, cases.later);
                }
            }
            let first = cases[0].later.get(simd);
            cases[0].later.set(first + as_seed);
            let mut beyond_first = Vector::splat(simd, 0.0);
            for row in 1..rows {
                beyond_first += cases[row * degree].earlier.get(simd);
            }

            // Going back in time, `helped` is the weight of the sender's times after the receiver's,
            // and `far` that of those two or more after it. The sum replaces `just`, which is used up.
            let mut far = sum_after(beyond_first + cases[0].earlier.get(simd));
            let mut helped = from_next_lane(cases[0].just.get(simd) + beyond_first + far);
            for row in (0..rows).rev() {
                let cases = &mut cases[row * degree];
                let (earlier, just) = (cases.earlier.get(simd), cases.just.get(simd));
                cases.just.set(cases.later.get(simd) + helped);
                helped = just + far;
                far += earlier;
            }

            let scale = Vector::splat(simd, damping / cases[0].just.0[0]);
            let mut just = from_previous_lane(cases[(rows - 1) * degree].later.get(simd));
            let message = &mut self.messages.0[(edge - self.messages.1) * rows..][..rows];
            for (row, packed) in message.iter_mut().enumerate() {
                let (cases, (old_just, old_later)) = (&cases[row * degree], packed.get(simd));
                packed.set(
                    just.mul_add(scale, old_just.mul_add(kept, TINY)),
                    cases
                        .just
                        .get(simd)
                        .mul_add(scale, old_later.mul_add(kept, TINY)),
                );
                just = cases.later.get(simd);
            }
        }
    }
}
