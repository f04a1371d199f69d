//! Two weights in one word, since moving a message takes longer than computing it.
//!
//! Each keeps the upper half of its `f32`, which is the format bfloat16. It has the whole range, and a weight
//! loses under 2⁻⁷ of itself. All lose about alike, so rounding to the nearest would cost time and gain nothing.
//!
//! The 16 bits of a weight, read as an integer, are in its order and nearly its logarithm. So one instruction can
//! compare, scale or damp both weights of a word.

use fearless_simd::{i16x32, prelude::*};

use super::lanes::{FLOOR, Indices, Vector};

/// The bits of a weight that are kept.
const UPPER: u32 = 0xffff_0000;

/// The bits of a packed weight that hold its exponent.
const EXPONENT: i16 = 0x7f80;

/// The word of two weights. It is an `f32` only for the store's sake, and only this module may compute with it.
#[inline(always)]
pub(crate) fn pack<S: Simd>([first, second]: [Vector<S>; 2]) -> Vector<S> {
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

/// The larger of two first weights, and of two second ones.
#[inline(always)]
pub(crate) fn larger<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    halves(a).max(halves(b)).bitcast()
}

/// Multiplies words by the power of two that brings the larger weight of `top` just below `limit`, another power of
/// two. No weight falls below [`FLOOR`].
#[inline(always)]
pub(crate) fn scaler<S: Simd>(top: Vector<S>, limit: f32) -> impl Fn(Vector<S>) -> Vector<S> {
    let bits: Indices<S> = top.bitcast();
    let swapped = ((bits << 16) | (bits >> 16)).bitcast();
    let excess = (halves(larger(top, swapped)) & EXPONENT) - half_of(limit / 2.0);
    #[inline(always)]
    move |word| (halves(word) - excess).max(half_of(FLOOR)).bitcast()
}

/// About `old^(1 − share) · new^share`, for words of weights between [`FLOOR`] and 1.
#[inline(always)]
pub(crate) fn geometric_mean<S: Simd>(old: Vector<S>, new: Vector<S>, share: f32) -> Vector<S> {
    // In that range twice a difference fits 16 bits. The optimiser makes one instruction of the loop.
    let (kept, difference) = ((1.0 - share) * 32768.0, halves(old) - halves(new));
    let mut steps = (difference + difference).to_array();
    for step in &mut steps {
        *step = ((i32::from(*step) * i32::from(kept as i16)) >> 16) as i16;
    }
    (halves(new) + i16x32::load_array(new.simd, steps)).bitcast()
}

#[inline(always)]
fn halves<S: Simd>(word: Vector<S>) -> i16x32<S> {
    word.bitcast()
}

/// The 16 bits of a weight.
#[inline(always)]
fn half_of(weight: f32) -> i16 {
    (weight.to_bits() >> 16) as i16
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
