//! Transposes between messages, whose words lie side by side, and lanes, which hold one message each.
//!
//! A *tile* is `WIDE` (4 or 16) words of each of 16 messages, in `WIDE` vectors.

use fearless_simd::prelude::*;

use super::lanes::Vector;

/// Whether shuffles within the quarters of a vector are much cheaper than those across them.
#[inline(always)]
fn has_quarters<S: Simd>(simd: S) -> bool {
    #[cfg(target_arch = "x86_64")]
    return simd.level().as_avx2().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    return {
        let _ = simd;
        false
    };
}

/// The message whose four words fill one `quarter` of one `vector` of a narrow tile.
#[inline(always)]
pub(super) fn message_at<S: Simd>(simd: S, vector: usize, quarter: usize) -> usize {
    if has_quarters(simd) {
        4 * quarter + vector
    } else {
        4 * vector + quarter
    }
}

/// Transposes a tile: vector `k` of the result holds word `k` of each message.
#[inline(always)]
pub(super) fn to_lanes<S: Simd, const WIDE: usize>(
    mut tile: [Vector<S>; WIDE],
) -> [Vector<S>; WIDE] {
    #[cfg(target_arch = "x86_64")]
    if has_quarters(tile[0].simd) {
        return x86::transpose(tile);
    }
    // A round rotates the bits of every word's position in the tile by one.
    for _ in 0..WIDE.ilog2() {
        let before = tile;
        for k in 0..WIDE / 2 {
            (tile[k], tile[k + WIDE / 2]) = before[2 * k].deinterleave(before[2 * k + 1]);
        }
    }
    tile
}

/// The inverse of [`to_lanes`].
#[inline(always)]
pub(super) fn from_lanes<S: Simd, const WIDE: usize>(
    mut tile: [Vector<S>; WIDE],
) -> [Vector<S>; WIDE] {
    #[cfg(target_arch = "x86_64")]
    if has_quarters(tile[0].simd) {
        return x86::transpose(tile);
    }
    for _ in 0..WIDE.ilog2() {
        let before = tile;
        for k in 0..WIDE / 2 {
            (tile[2 * k], tile[2 * k + 1]) = before[k].interleave(before[k + WIDE / 2]);
        }
    }
    tile
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256, __m512};
    use std::arch::x86_64::{_mm256_shuffle_ps, _mm512_shuffle_f32x4, _mm512_shuffle_ps};
    use std::mem::transmute;

    use fearless_simd::{f32x8, prelude::*};

    use super::Vector;

    /// A shuffle takes two of four items from each of two vectors: the even ones, or the odd.
    const EVEN: i32 = 0b10_00_10_00;
    const ODD: i32 = 0b11_01_11_01;

    /// Transposes the 4 × 4 words in each quarter of four vectors, and in a wide tile then the quarters. It is its own
    /// inverse.
    #[inline(always)]
    pub fn transpose<S: Simd, const WIDE: usize>(mut tile: [Vector<S>; WIDE]) -> [Vector<S>; WIDE] {
        for four in tile.as_chunks_mut::<4>().0 {
            *four = round::<S, false>(round::<S, false>(*four));
        }
        if WIDE == 16 {
            for k in 0..4 {
                let four = [tile[k], tile[k + 4], tile[k + 8], tile[k + 12]];
                [tile[k], tile[k + 4], tile[k + 8], tile[k + 12]] =
                    round::<S, true>(round::<S, true>(four));
            }
        }
        tile
    }

    /// Half of a transpose of 4 × 4 items, which are whole `QUARTERS`, or else the words within each.
    #[inline(always)]
    fn round<S: Simd, const QUARTERS: bool>([a, b, c, d]: [Vector<S>; 4]) -> [Vector<S>; 4] {
        [
            shuffle::<S, QUARTERS, EVEN>(a, b),
            shuffle::<S, QUARTERS, EVEN>(c, d),
            shuffle::<S, QUARTERS, ODD>(a, b),
            shuffle::<S, QUARTERS, ODD>(c, d),
        ]
    }

    #[inline(always)]
    fn shuffle<S: Simd, const QUARTERS: bool, const PICKS: i32>(
        a: Vector<S>,
        b: Vector<S>,
    ) -> Vector<S> {
        let simd = a.simd;
        if simd.level().as_avx512().is_some() {
            // SAFETY: the token vouches for AVX-512, and the types are both 16 floats.
            return Vector::load_array(simd, unsafe {
                let a = transmute::<[f32; 16], __m512>(a.to_array());
                let b = transmute::<[f32; 16], __m512>(b.to_array());
                transmute::<__m512, [f32; 16]>(match QUARTERS {
                    true => _mm512_shuffle_f32x4::<PICKS>(a, b),
                    false => _mm512_shuffle_ps::<PICKS>(a, b),
                })
            });
        }
        assert!(simd.level().as_avx2().is_some() && !QUARTERS);
        let ((a_low, a_high), (b_low, b_high)) = (a.split(), b.split());
        // SAFETY: the token vouches for AVX2.
        let [low, high]: [__m256; 2] = unsafe {
            [
                _mm256_shuffle_ps::<PICKS>(a_low.into(), b_low.into()),
                _mm256_shuffle_ps::<PICKS>(a_high.into(), b_high.into()),
            ]
        };
        f32x8::simd_from(simd, low).combine(f32x8::simd_from(simd, high))
    }
}
