//! Messages in memory, each with its weights side by side, and their way into and out of vector lanes.

use fearless_simd::{f32x4, prelude::*};
use memmap2::{MmapMut, MmapOptions};

use super::{LANES, Vector};
use crate::Error;

/// An array of messages that several threads write at once, each to its own.
pub(super) struct Store {
    /// Owns the memory behind `base`.
    _map: MmapMut,
    base: *mut f32,
    count: usize,
    length: usize,
}

// SAFETY: `base` points into the map, which moves with the store. Shared writes go through `Rows`, whose
// constructor is unsafe and makes the caller keep threads apart.
unsafe impl Send for Store {}
// SAFETY: as above.
unsafe impl Sync for Store {}

impl Store {
    /// `count` messages of `length` zeros.
    pub fn new(count: usize, length: usize) -> Result<Self, Error> {
        let bytes = count.max(1) * length * size_of::<f32>();
        let mut map = MmapOptions::new()
            .len(bytes)
            .map_anon()
            .map_err(|error| Error::Refused(format!("no room for {} MB of messages: {error}", bytes >> 20)))?;
        // Neighbours lie anywhere, so with small pages nearly every message would miss the TLB. Only a hint.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self { base: map.as_mut_ptr().cast(), _map: map, count, length })
    }

    pub fn weights(&mut self) -> &mut [f32] {
        // SAFETY: the map is page-aligned, initialised and this long, and `&mut self` excludes all other access.
        unsafe { std::slice::from_raw_parts_mut(self.base, self.count * self.length) }
    }

    /// Whether the messages are too many for the second-level cache of a common processor.
    pub fn is_large(&self) -> bool {
        self.count * self.length * size_of::<f32>() > 1 << 20
    }

    /// The messages at `positions`, one for each lane.
    ///
    /// # Safety
    /// While the result lives, no other thread may write these messages, nor read those that are stored through it.
    #[inline(always)]
    pub unsafe fn rows(&self, positions: [u32; LANES]) -> Rows<'_> {
        let (mut starts, mut last) = ([0; LANES], 0);
        for lane in 0..LANES {
            last = last.max(positions[lane]);
            starts[lane] = positions[lane] as usize * self.length;
        }
        assert!((last as usize) < self.count);
        Rows { store: self, starts }
    }

    /// Asks the processor to bring `count` messages from `position` on into its cache.
    #[inline(always)]
    pub fn prefetch(&self, position: usize, count: usize) {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            let (mut at, end) = ((position * self.length) & !15, (position + count) * self.length);
            while at < end {
                // SAFETY: a prefetch reads nothing and cannot fault.
                unsafe { _mm_prefetch::<_MM_HINT_T1>(self.base.wrapping_add(at).cast()) };
                at += 16;
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = (position, count);
    }
}

/// Sixteen messages. A *tile* is `WIDE` (4 or 16) weights of each, in memory order, in `WIDE` vectors.
pub(super) struct Rows<'a> {
    store: &'a Store,
    starts: [usize; LANES],
}

impl Rows<'_> {
    /// Where a lane's part of the tile from weight `first` on starts.
    #[inline(always)]
    fn at<const N: usize>(&self, lane: usize, first: usize) -> *mut [f32; N] {
        self.store.base.wrapping_add(self.starts[lane] + first).cast()
    }

    #[inline(always)]
    pub fn load<S: Simd, const WIDE: usize>(&self, simd: S, first: usize) -> [Vector<S>; WIDE] {
        assert!((WIDE == 4 || WIDE == LANES) && first + WIDE <= self.store.length);
        let mut tile = [Vector::splat(simd, 0.0); WIDE];
        for (k, vector) in tile.iter_mut().enumerate() {
            // SAFETY: the positions and `first` were checked, and the constructor's caller keeps writers away.
            *vector = unsafe {
                if WIDE == LANES {
                    Vector::load_array(simd, *self.at(k, first))
                } else {
                    let a = f32x4::load_array(simd, *self.at(4 * k, first));
                    let b = f32x4::load_array(simd, *self.at(4 * k + 1, first));
                    let c = f32x4::load_array(simd, *self.at(4 * k + 2, first));
                    let d = f32x4::load_array(simd, *self.at(4 * k + 3, first));
                    a.combine(b).combine(c.combine(d))
                }
            };
        }
        tile
    }

    #[inline(always)]
    pub fn store<S: Simd, const WIDE: usize>(&self, first: usize, tile: [Vector<S>; WIDE]) {
        assert!((WIDE == 4 || WIDE == LANES) && first + WIDE <= self.store.length);
        for (k, vector) in tile.iter().enumerate() {
            // SAFETY: the positions and `first` were checked, and the constructor's caller keeps others away.
            unsafe {
                if WIDE == LANES {
                    *self.at(k, first) = vector.to_array();
                } else {
                    let (low, high) = vector.split();
                    let ((a, b), (c, d)) = (low.split(), high.split());
                    *self.at(4 * k, first) = a.to_array();
                    *self.at(4 * k + 1, first) = b.to_array();
                    *self.at(4 * k + 2, first) = c.to_array();
                    *self.at(4 * k + 3, first) = d.to_array();
                }
            }
        }
    }
}

/// Transposes a tile: vector `k` of the result holds weight `k` of each message.
#[inline(always)]
pub(super) fn to_lanes<S: Simd, const WIDE: usize>(tile: [Vector<S>; WIDE]) -> [Vector<S>; WIDE] {
    // A round rotates the bits of every weight's position in the tile by one.
    #[inline(always)]
    fn round<S: Simd, const WIDE: usize>(tile: [Vector<S>; WIDE]) -> [Vector<S>; WIDE] {
        let mut next = tile;
        for k in 0..WIDE / 2 {
            (next[k], next[k + WIDE / 2]) = tile[2 * k].deinterleave(tile[2 * k + 1]);
        }
        next
    }
    if WIDE == 4 { round(round(tile)) } else { round(round(round(round(tile)))) }
}

/// The inverse of [`to_lanes`].
#[inline(always)]
pub(super) fn from_lanes<S: Simd, const WIDE: usize>(tile: [Vector<S>; WIDE]) -> [Vector<S>; WIDE] {
    #[inline(always)]
    fn round<S: Simd, const WIDE: usize>(tile: [Vector<S>; WIDE]) -> [Vector<S>; WIDE] {
        let mut next = tile;
        for k in 0..WIDE / 2 {
            (next[2 * k], next[2 * k + 1]) = tile[k].interleave(tile[k + WIDE / 2]);
        }
        next
    }
    if WIDE == 4 { round(round(tile)) } else { round(round(round(round(tile)))) }
}
