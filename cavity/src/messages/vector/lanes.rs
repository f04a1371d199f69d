//! Arithmetic on vectors that hold one value for each of 16 nodes.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use crate::messages::layout::LANES;

/// The least weight in a stored message. It lets a state that was ruled out come back.
pub(crate) const FLOOR: f32 = 1e-30;

/// Every sum starts here. A fused multiply-add then never yields a subnormal number, which costs 100 cycles.
pub(crate) const TINY: f32 = 1e-36;

/// Products of messages are scaled to at most this, which doubles the range below them.
pub(crate) const CEILING: f32 = 1e30;

pub(crate) type Vector<S> = f32x16<S>;
pub(crate) type Indices<S> = u32x16<S>;

/// One vector in memory.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, align(64))]
pub(crate) struct Register(pub [f32; LANES]);

impl Register {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, value: Vector<S>) {
        value.store_array(&mut self.0);
    }
}

/// The sums of the even and of the odd ones of `registers`, on top of [`TINY`].
#[inline(always)]
pub(crate) fn totals<S: Simd>(simd: S, registers: &[Register]) -> [Vector<S>; 2] {
    let (mut even, mut odd) = (Vector::splat(simd, TINY), Vector::splat(simd, TINY));
    let (fours, rest) = registers.as_chunks::<4>();
    for [a, b, c, d] in fours {
        (even, odd) = (
            even + (a.get(simd) + c.get(simd)),
            odd + (b.get(simd) + d.get(simd)),
        );
    }
    match rest {
        [a, b, c, ..] => [even + a.get(simd) + c.get(simd), odd + b.get(simd)],
        [a, b] => [even + a.get(simd), odd + b.get(simd)],
        [a] => [even + a.get(simd), odd],
        [] => [even, odd],
    }
}

/// `table[index]` for each lane, with its sign. No index may be the table's last: that entry is padding.
#[inline(always)]
pub(crate) fn look_up<S: Simd>(simd: S, table: &[i16], indices: Indices<S>) -> i32x16<S> {
    assert!(
        indices
            .simd_lt(table.len().min(1 << 31).saturating_sub(1) as u32)
            .all_true()
    );
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx512().is_some() {
        use std::arch::x86_64::{__m512i, _mm512_i32gather_epi32};
        use std::mem::transmute;
        // SAFETY: the processor has AVX-512, and each lane reads its entry and the next, both inside the table.
        let pairs = unsafe {
            let indices = transmute::<[u32; LANES], __m512i>(indices.to_array());
            transmute::<__m512i, [i32; LANES]>(_mm512_i32gather_epi32::<2>(
                indices,
                table.as_ptr().cast(),
            ))
        };
        return (i32x16::load_array(simd, pairs) << 16) >> 16;
    }
    let mut found = [0; LANES];
    for (found, index) in found.iter_mut().zip(indices.to_array()) {
        // SAFETY: checked above.
        *found = i32::from(unsafe { *table.get_unchecked(index as usize) });
    }
    i32x16::load_array(simd, found)
}

/// `ln(a / b)` for positive normal numbers, to 10⁻⁶, even where the quotient would leave the range of `f32`.
#[inline(always)]
pub(crate) fn ln_ratio<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    let (a, b): (i32x16<S>, i32x16<S>) = (a.bitcast(), b.bitcast());
    let exponent: Vector<S> = ((a >> 23) - (b >> 23)).to_float();
    let (a, b): (Vector<S>, Vector<S>) = (
        ((a & 0x7f_ffff) | 0x3f80_0000).bitcast(),
        ((b & 0x7f_ffff) | 0x3f80_0000).bitcast(),
    );
    // ln(a/b) = 2·atanh(t), and |t| < 1/3 for two mantissas.
    let t = (a - b) / (a + b);
    let square = t * t;
    let series = square
        .mul_add(2.0 / 9.0, 2.0 / 7.0)
        .mul_add(square, 2.0 / 5.0)
        .mul_add(square, 2.0 / 3.0);
    exponent.mul_add(std::f32::consts::LN_2, series.mul_add(square, 2.0) * t)
}

/// `exp(x)` for x in [−80, 80], to a part in 10⁴.
#[inline(always)]
pub(crate) fn exp<S: Simd>(x: Vector<S>) -> Vector<S> {
    let twos = (x * std::f32::consts::LOG2_E).round_ties_even();
    let rest = twos.mul_add(-std::f32::consts::LN_2, x);
    let series = rest
        .mul_add(1.0 / 24.0, 1.0 / 6.0)
        .mul_add(rest, 0.5)
        .mul_add(rest, 1.0)
        .mul_add(rest, 1.0);
    (series.bitcast::<i32x16<S>>() + (twos.to_int::<i32x16<S>>() << 23)).bitcast()
}

/// About `old^(1 − share) · new^share`: the bits of a float, read as an integer, are nearly its logarithm.
#[inline(always)]
pub(crate) fn geometric_mean<S: Simd>(old: Vector<S>, new: Vector<S>, share: f32) -> Vector<S> {
    let (old, new): (i32x16<S>, i32x16<S>) = (old.bitcast(), new.bitcast());
    (old + ((new - old).to_float::<Vector<S>>() * share).to_int::<i32x16<S>>()).bitcast()
}

/// Between 0.91 / x and 1 / x, for x in [10⁻³⁷, 10³⁷], in one subtraction.
#[inline(always)]
pub(crate) fn rough_inverse<S: Simd>(x: Vector<S>) -> Vector<S> {
    (-x.bitcast::<i32x16<S>>() + 0x7ee9_0000).bitcast()
}

/// Asks the processor to fetch `lines`, each of which fills a cache line.
#[inline(always)]
pub(crate) fn prefetch<T>(lines: &[T]) {
    for line in lines {
        prefetch_at(line);
    }
}

/// The same for the cache line at any `address`.
#[inline(always)]
pub(crate) fn prefetch_at<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: a prefetch cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) };
    }
    let _ = address;
}
