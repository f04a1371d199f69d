//! Two weights in one word, for messages so long that moving them takes longer than computing them.
//!
//! Each keeps the upper half of its `f32`, which is the format bfloat16. It has the whole range, and a weight
//! loses under 2⁻⁷ of itself. All lose about alike, so rounding to the nearest would cost time and gain nothing.

use fearless_simd::prelude::*;

use super::lanes::{Indices, Vector};

/// The bits of a weight that are kept.
const UPPER: u32 = 0xffff_0000;

/// The word of two weights. It is an `f32` only for the store's sake, and must not be computed with.
#[inline(always)]
pub(super) fn pack<S: Simd>([first, second]: [Vector<S>; 2]) -> Vector<S> {
    let (first, second): (Indices<S>, Indices<S>) = (first.bitcast(), rounded(second).bitcast());
    ((first >> 16) | second).bitcast()
}

#[inline(always)]
pub(super) fn unpack<S: Simd>(word: Vector<S>) -> [Vector<S>; 2] {
    let word: Indices<S> = word.bitcast();
    [(word << 16).bitcast(), (word & UPPER).bitcast()]
}

/// What becomes of a weight that is packed.
#[inline(always)]
pub(crate) fn rounded<S: Simd>(weight: Vector<S>) -> Vector<S> {
    (weight.bitcast::<Indices<S>>() & UPPER).bitcast()
}

/// Stores the `weights` of one message in `words`, of which there may be as many or half as many.
pub(super) fn store_message(weights: &[f32], words: &mut [f32]) {
    if words.len() == weights.len() {
        return words.copy_from_slice(weights);
    }
    for (word, pair) in words.iter_mut().zip(weights.as_chunks::<2>().0) {
        let [first, second] = pair.map(|weight| weight.to_bits() & UPPER);
        *word = f32::from_bits(first >> 16 | second);
    }
}

/// As [`unpack`], for one message.
#[cfg(test)]
pub(super) fn unpack_message(words: &[f32]) -> Vec<f32> {
    let halves = |word: &f32| [word.to_bits() << 16, word.to_bits() & UPPER];
    words.iter().flat_map(halves).map(f32::from_bits).collect()
}
