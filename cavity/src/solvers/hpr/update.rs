//! The biased update of a message, equation (23), with the damping of equation (29):
//!
//! ```text
//! fresh(i→j)[x_i, x_j] = exp(−λ·c_i·x_i¹) / Z · Σ 1[x_i follows the rule] · Π b_k(x_k¹) · χ(k→i)[x_k, x_i]
//! χ(i→j) ← ε · fresh + (1 − ε) · χ(i→j)
//! ```
//!
//! In the split form, the bias and the field fall on the first table, and each table is normalised and damped alone.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use super::biases::Biases;
use super::marginals::Odds;
use crate::messages::layout::Layout;
use crate::messages::shape::Shape;
use crate::messages::vector::packing::rounded;
use crate::messages::vector::{
    CEILING, FLOOR, Form, Register, TINY, Update, Vector, Visit, Weigh, totals,
};

/// exp(−λ·c·x) for x = −1 and +1, over the larger of the two, for each node of a block.
pub(super) type Field = [Register; 2];

/// Updates the messages from some blocks, and finds the log-odds on their edges and the largest change of a weight.
pub(super) struct BiasedUpdate<'a, F> {
    pub layout: &'a Layout,
    pub shape: &'a Shape,
    pub first_block: usize,
    pub odds: Odds<'a>,
    pub biases: &'a Biases<'a>,
    /// For each block, or one for all.
    pub fields: &'a [Field],
    /// ε, for the first table and for a second.
    pub damping: [f32; 2],
    /// The neighbours' b(−1) and b(+1) on each edge of the coming block, times the gain.
    pub neighbours: Vec<[Register; 2]>,
    /// Whether to find the largest change, and that so far.
    pub measures: bool,
    pub change: Register,
    pub form: PhantomData<F>,
}

impl<F: Form> Update for BiasedUpdate<'_, F> {
    type Output = f32;
    type Form = F;

    #[inline(always)]
    fn prepare<S: Simd>(&mut self, simd: S, block: usize, gain: f32) {
        let rows = self.biases.neighbours(self.first_block + block);
        for (biases, seats) in self.neighbours.iter_mut().zip(rows) {
            let [minus, plus] = self.biases.of(simd, seats, gain);
            biases[0].set(minus);
            biases[1].set(plus);
        }
    }

    #[inline(always)]
    fn incoming<S: Simd>(&self, simd: S, slot: usize, gain: f32) -> impl Weigh<S> {
        let [minus, plus] = &self.neighbours[slot];
        let bias = [minus.get(simd), plus.get(simd)];
        let first_table = self.shape.len() / 2;
        #[inline(always)]
        move |entry: usize, weight: Vector<S>| match F::IS_SPLIT && entry >= first_table {
            true => weight * gain,
            false => weight * bias[entry % 2],
        }
    }

    #[inline(always)]
    fn outgoing<S: Simd, const WIDE: usize>(&mut self, simd: S, mut visit: Visit<'_, F, WIDE>) {
        let block = &self.layout.blocks()[self.first_block + visit.block];
        let second_ends = block.second_ends[1] as usize;
        // Most iterations measure nothing, and should not ask at each weight.
        if self.measures {
            let change = self.send::<S, WIDE, true>(simd, &mut visit, second_ends);
            self.change.set(self.change.get(simd).max(change));
        } else {
            self.send::<S, WIDE, false>(simd, &mut visit, second_ends);
        }

        self.odds.clear(visit.block);
        let (length, rows) = (visit.length, self.layout.rows(block));
        let width = self.shape.tables[0].width();
        for (slot, links) in self.layout.links(block)[..second_ends].iter().enumerate() {
            let (sent, answer) = (&visit.inputs[slot * length..], &mut visit.sums[..length]);
            visit.edges.read_answer(
                simd,
                slot,
                #[inline(always)]
                |_, weight: Vector<S>| weight * CEILING,
                answer,
            );
            let place = (visit.block, rows.start + slot, links);
            self.odds
                .add::<S, F>(simd, place, width, [&sent[..length], answer]);
        }
    }

    #[inline(always)]
    fn finish<S: Simd>(self, simd: S) -> f32 {
        self.change.get(simd).reduce_max()
    }
}

impl<F: Form> BiasedUpdate<'_, F> {
    /// Sends a block's messages, and leaves those of the first `kept` slots in the place of the incoming ones. Returns
    /// their largest change, if it `MEASURES` that.
    #[inline(always)]
    fn send<S: Simd, const WIDE: usize, const MEASURES: bool>(
        &self,
        simd: S,
        visit: &mut Visit<'_, F, WIDE>,
        kept: usize,
    ) -> Vector<S> {
        let [minus, plus] = &self.fields[visit.block.min(self.fields.len() - 1)];
        let field = [minus.get(simd), plus.get(simd)];
        let [damping, second_damping] = self.damping;
        let first_table = visit.length >> u32::from(F::IS_SPLIT);
        let mut change = Vector::splat(simd, 0.0);
        let mut damp = {
            #[inline(always)]
            |old: Vector<S>, fresh: Vector<S>, damping: f32| {
                let new = old.mul_add(1.0 - damping, fresh);
                if MEASURES {
                    let stored = if F::IS_PACKED { rounded(new) } else { new };
                    change = change.max((stored - old).abs());
                }
                new
            }
        };

        let inputs = visit.inputs.chunks_exact_mut(visit.length);
        for (slot, (sums, sent)) in visit
            .sums
            .chunks_exact(visit.length)
            .zip(inputs)
            .enumerate()
        {
            let (first, second) = sums.split_at(first_table);
            let [minus, plus] = totals(simd, first);
            let z = minus.mul_add(field[0], plus.mul_add(field[1], TINY));
            let scale = Vector::splat(simd, damping) / z;
            // ε · fresh, in two steps because scale · field may underflow.
            let fresh = {
                #[inline(always)]
                |entry: usize, sum: Vector<S>| {
                    sum.mul_add(scale, TINY).mul_add(field[entry % 2], FLOOR)
                }
            };
            if F::IS_SPLIT || F::IS_PACKED {
                let [even, odd] = totals(simd, second);
                let scale = Vector::splat(simd, second_damping) / (even + odd);
                visit.edges.renew(
                    simd,
                    slot,
                    (sums, sent),
                    #[inline(always)]
                    |entry, old, sum| match F::IS_SPLIT && entry >= first_table {
                        true => damp(old, sum.mul_add(scale, FLOOR), second_damping),
                        false => damp(old, fresh(entry, sum), damping),
                    },
                );
            } else {
                visit.edges.send(
                    simd,
                    slot,
                    sums,
                    fresh,
                    #[inline(always)]
                    |old, fresh| damp(old, fresh, damping),
                );
                if slot < kept {
                    visit.edges.read_sent(simd, slot, sent);
                }
            }
        }
        change
    }
}
