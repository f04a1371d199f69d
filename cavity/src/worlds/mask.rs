//! Sets of worlds, and numbers that have a value in each world.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use fearless_simd::Simd;

use crate::messages::vector::{Isa, Task};

/// The worlds that run side by side: one vector of AVX2.
pub(crate) const LANES: usize = 256;

/// A count in each world.
pub(crate) type Counts = [u32; LANES];

/// A set of worlds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(align(32))]
pub(crate) struct Mask(pub [u64; LANES / 64]);

macro_rules! operator {
    ($($operator:ident::$method:ident),*) => {$(
        impl $operator for Mask {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (a, b) = (self.0, other.0);
                Self([a[0].$method(b[0]), a[1].$method(b[1]), a[2].$method(b[2]), a[3].$method(b[3])])
            }
        }
    )*};
}

operator!(BitAnd::bitand, BitOr::bitor, BitXor::bitxor);

impl Not for Mask {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

impl Mask {
    pub const NONE: Self = Self([0; 4]);
    pub const ALL: Self = Self([!0; 4]);

    /// All worlds, or none.
    #[inline(always)]
    pub fn splat(bit: bool) -> Self {
        Self([u64::from(bit).wrapping_neg(); 4])
    }

    /// Those of its worlds that are to `keep`.
    pub fn filter(mut self, keep: impl Fn(usize) -> bool) -> Self {
        self.for_each(|lane| self.0[lane / 64] ^= u64::from(!keep(lane)) << (lane % 64));
        self
    }

    pub fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn only(lane: usize) -> Self {
        Self(from_fn(|word| u64::from(word == lane / 64) << (lane % 64)))
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0[0] | self.0[1] | self.0[2] | self.0[3] == 0
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (word, mut bits) in self.0.into_iter().enumerate() {
            while bits != 0 {
                visit(64 * word + bits.trailing_zeros() as usize % 64);
                bits &= bits - 1;
            }
        }
    }
}

/// Takes `amount` from a counter in these `worlds`, and returns those in which it falls below 0. The counter's `digits`
/// are binary, with the lowest first.
#[inline(always)]
pub(super) fn subtract(digits: &mut [Mask], amount: u64, worlds: Mask) -> Mask {
    if amount == 1 {
        return digits.iter_mut().fold(worlds, |borrow, digit| {
            *digit = *digit ^ borrow;
            borrow & *digit
        });
    }
    let mut borrow = Mask::NONE;
    for (place, digit) in digits.iter_mut().enumerate() {
        let (old, taken) = (*digit, worlds & Mask::splat(amount >> place & 1 == 1));
        *digit = old ^ taken ^ borrow;
        borrow = (!old & (taken | borrow)) | (taken & borrow);
    }
    borrow | (worlds & Mask::splat(amount >> digits.len() != 0))
}

/// Counts, for each world, the masks that hold it.
pub(super) struct Tally {
    digits: [Mask; 33],
    used: usize,
}

impl Tally {
    pub const ZERO: Self = Self {
        digits: [Mask::NONE; 33],
        used: 0,
    };

    #[inline(always)]
    pub fn add(&mut self, worlds: Mask) {
        let mut carry = worlds;
        for digit in &mut self.digits[..self.used] {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
        self.digits[self.used] = carry;
        self.used += usize::from(!carry.is_empty());
    }

    /// Gives each world's count to `take`, in parts, and starts again from 0.
    #[inline(always)]
    pub fn drain(&mut self, mut take: impl FnMut(usize, u32)) {
        for (place, digit) in self.digits[..self.used].iter().enumerate() {
            digit.for_each(|lane| take(lane, 1 << place));
        }
        self.used = 0;
    }
}

/// Runs `work`, which must be inlined, with the vector instructions of `isa`.
#[inline(always)]
pub(super) fn vectorised<T>(isa: Isa, work: impl FnOnce() -> T) -> T {
    struct Work<F>(F);

    impl<T, F: FnOnce() -> T> Task for Work<F> {
        type Output = T;

        #[inline(always)]
        fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, _: S) -> T {
            self.0()
        }
    }

    isa.run_plain(Work(work))
}
