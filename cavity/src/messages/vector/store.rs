//! Messages in memory, each with its weights side by side, and their way into and out of vector lanes.

use std::fmt::Display;
use std::marker::PhantomData;

use fearless_simd::{f32x4, prelude::*};
use memmap2::MmapMut;

use super::form::Form;
use super::lanes::{Indices, Register, Vector, prefetch_at};
use super::packing::unpack;
use super::transpose::{message_at, to_lanes};
use crate::control::Error;
use crate::messages::layout::LANES;

/// Offsets count in these many bytes, the largest scale of an x86 address.
const UNIT: usize = 8;

/// A store beyond the second-level cache of a common processor is fetched ahead. A smaller one would only pay for it.
const CACHE_BYTES: usize = 1 << 20;

/// A store beyond the last-level cache.
const ALL_CACHES_BYTES: usize = 16 << 20;

/// An array of messages that several threads write at once, each to its own.
pub(super) struct Store {
    /// Owns the memory behind `base`.
    _memory: Box<dyn Send + Sync>,
    base: *mut f32,
    count: usize,
    length: usize,
}

// SAFETY: `base` points into memory that moves with the store. Shared writes go through `Rows`, whose
// constructor is unsafe and makes the caller keep threads apart.
unsafe impl Send for Store {}
// SAFETY: as above.
unsafe impl Sync for Store {}

impl Store {
    /// `count` messages of `length` zeros. The length is a power of two, from 4 on.
    pub fn new(count: usize, length: usize) -> Result<Self, Error> {
        assert!(length.is_power_of_two() && length >= 4);
        let bytes = count.max(1) * length * size_of::<f32>();
        let no_room = |why: &dyn Display| {
            Error::Refused(format!("no room for {} MB of messages: {why}", bytes >> 20))
        };
        u32::try_from(bytes / UNIT).map_err(|_| no_room(&"the limit is 32 GB"))?;
        let (base, memory): (*mut f32, Box<dyn Send + Sync>) = if bytes <= CACHE_BYTES {
            let mut registers = vec![Register::default(); bytes.div_ceil(size_of::<Register>())];
            (registers.as_mut_ptr().cast(), Box::new(registers))
        } else {
            let mut map = MmapMut::map_anon(bytes).map_err(|error| no_room(&error))?;
            // Neighbours lie anywhere, so with small pages nearly every message would miss the TLB. Only a hint.
            #[cfg(target_os = "linux")]
            let _ = map.advise(memmap2::Advice::HugePage);
            (map.as_mut_ptr().cast(), Box::new(map))
        };
        Ok(Self {
            base,
            _memory: memory,
            count,
            length,
        })
    }

    pub fn weights(&mut self) -> &mut [f32] {
        // SAFETY: the memory is aligned, initialised and this long, and `&mut self` excludes all other access.
        unsafe { std::slice::from_raw_parts_mut(self.base, self.count * self.length) }
    }

    /// The message at `position`.
    ///
    /// # Safety
    /// While the result lives, nothing may write that message.
    pub unsafe fn message(&self, position: usize) -> &[f32] {
        assert!(position < self.count);
        // SAFETY: it lies in the store, and the caller keeps writers away.
        unsafe { std::slice::from_raw_parts(self.base.add(position * self.length), self.length) }
    }

    /// Whether the store is too large for the second-level cache of a common processor.
    pub fn is_large(&self) -> bool {
        self.count * self.length * size_of::<f32>() > CACHE_BYTES
    }

    /// The number of messages.
    pub fn len(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn span(&self) -> Span<'_> {
        Span {
            base: self.base,
            length: self.length,
            lifetime: PhantomData,
        }
    }
}

/// What a program fetches into the cache while it runs: `bytes` at each of `rows` · 16 places.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Ahead {
    pub rows: usize,
    pub bytes: usize,
    /// Whether they may end in one more cache line than they fill.
    pub straddles: bool,
    /// Whether the sweep asks for them again, a row at a time. The program for messages of one cache line or less asks
    /// faster than memory answers, and the processor seems to drop some of its requests.
    pub twice: bool,
}

impl Ahead {
    /// So many `messages` side by side, if `store` is too large for the cache. Else nothing.
    pub fn in_store(store: &Store, rows: usize, messages: usize) -> Self {
        let message = store.length * size_of::<f32>();
        Self {
            rows: if store.is_large() { rows } else { 0 },
            bytes: messages * message,
            straddles: !messages.is_power_of_two() && message < 64,
            twice: store.count * message > ALL_CACHES_BYTES && message <= 64,
        }
    }
}

/// Messages of one length, one after the other. Only [`Self::rows`] reaches them.
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    base: *mut f32,
    length: usize,
    lifetime: PhantomData<&'a Store>,
}

impl<'a> Span<'a> {
    /// The messages of `length` weights that fill `weights`.
    pub fn of(weights: &'a mut [f32], length: usize) -> Self {
        Self {
            base: weights.as_mut_ptr(),
            length,
            lifetime: PhantomData,
        }
    }

    pub fn base(self) -> *const f32 {
        self.base
    }

    /// Where the messages at `positions` lie.
    #[inline(always)]
    pub fn places<S: Simd>(self, positions: Indices<S>) -> Places {
        Places((positions << (self.length.trailing_zeros() - 1)).to_array())
    }

    /// Asks the processor for so many `bytes` at each of the `places`.
    #[inline(always)]
    pub fn fetch(self, places: &Places, bytes: usize) {
        for &offset in &places.0 {
            let first = self.base.wrapping_byte_add(offset as usize * UNIT);
            for byte in (0..bytes).step_by(64) {
                prefetch_at(first.wrapping_byte_add(byte));
            }
            prefetch_at(first.wrapping_byte_add(bytes - 1));
        }
    }

    /// The messages at `places`, one for each lane.
    ///
    /// # Safety
    /// The places must lie in the span. While the result lives, no other thread may write these messages, nor read
    /// those that are stored through it.
    #[inline(always)]
    pub unsafe fn rows(self, places: &'a Places) -> Rows<'a> {
        Rows {
            base: self.base,
            length: self.length,
            offsets: &places.0,
        }
    }
}

/// The offsets of 16 messages in a store, in [`UNIT`]s.
///
/// They are computed as a vector and read one by one. That stalls the processor unless other work lies between, so
/// sweeps compute them one block ahead.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Places([u32; LANES]);

/// Sixteen messages, which move a tile at a time.
pub(super) struct Rows<'a> {
    base: *mut f32,
    length: usize,
    offsets: &'a [u32; LANES],
}

impl Rows<'_> {
    /// Where the tile from weight `first` on starts, for an offset of 0.
    ///
    /// This and [`Self::at`] hide their values from the optimiser, which would otherwise keep 16 pointers, in vectors
    /// or on the stack, at three times the instructions.
    #[inline(always)]
    fn origin(&self, first: usize) -> *mut f32 {
        std::hint::black_box(self.base.wrapping_add(first))
    }

    /// Where a lane's part of the tile at `origin` starts.
    #[inline(always)]
    fn at<const N: usize>(&self, lane: usize, origin: *mut f32) -> *mut [f32; N] {
        // SAFETY: a read through a reference.
        let offset = unsafe { std::ptr::read_volatile(&self.offsets[lane]) };
        origin.wrapping_byte_add(offset as usize * UNIT).cast()
    }

    #[inline(always)]
    pub fn load<S: Simd, const WIDE: usize>(&self, simd: S, first: usize) -> [Vector<S>; WIDE] {
        assert!((WIDE == 4 || WIDE == LANES) && first + WIDE <= self.length);
        let origin = self.origin(first);
        let mut tile = [Vector::splat(simd, 0.0); WIDE];
        for (k, vector) in tile.iter_mut().enumerate() {
            // SAFETY: `first` was checked, and the constructor's caller vouches for the places and keeps writers away.
            *vector = unsafe {
                if WIDE == LANES {
                    Vector::load_array(simd, *self.at(k, origin))
                } else {
                    let a = f32x4::load_array(simd, *self.at(message_at(simd, k, 0), origin));
                    let b = f32x4::load_array(simd, *self.at(message_at(simd, k, 1), origin));
                    let c = f32x4::load_array(simd, *self.at(message_at(simd, k, 2), origin));
                    let d = f32x4::load_array(simd, *self.at(message_at(simd, k, 3), origin));
                    a.combine(b).combine(c.combine(d))
                }
            };
        }
        tile
    }

    #[inline(always)]
    pub fn store<S: Simd, const WIDE: usize>(&self, first: usize, tile: [Vector<S>; WIDE]) {
        assert!((WIDE == 4 || WIDE == LANES) && first + WIDE <= self.length);
        let (simd, origin) = (tile[0].simd, self.origin(first));
        for (k, vector) in tile.iter().enumerate() {
            // SAFETY: `first` was checked, and the constructor's caller vouches for the places and keeps others away.
            unsafe {
                if WIDE == LANES {
                    *self.at(k, origin) = vector.to_array();
                } else {
                    let (low, high) = vector.split();
                    let ((a, b), (c, d)) = (low.split(), high.split());
                    *self.at(message_at(simd, k, 0), origin) = a.to_array();
                    *self.at(message_at(simd, k, 1), origin) = b.to_array();
                    *self.at(message_at(simd, k, 2), origin) = c.to_array();
                    *self.at(message_at(simd, k, 3), origin) = d.to_array();
                }
            }
        }
    }

    /// Puts each weight of the messages, weighed, into a register of `slot`.
    #[inline(always)]
    pub fn receive<S: Simd, F: Form, const WIDE: usize>(
        &self,
        simd: S,
        weigh: impl Weigh<S>,
        slot: &mut [Register],
    ) {
        let per_tile = WIDE << u32::from(F::IS_PACKED);
        for (tile, registers) in slot.chunks_exact_mut(per_tile).enumerate() {
            let words = to_lanes(self.load::<S, WIDE>(simd, tile * WIDE));
            let first = tile * per_tile;
            for k in 0..WIDE {
                if F::IS_PACKED {
                    let [even, odd] = unpack(words[k]);
                    registers[2 * k].set(weigh(first + 2 * k, even));
                    registers[2 * k + 1].set(weigh(first + 2 * k + 1, odd));
                } else {
                    registers[k].set(weigh(first + k, words[k]));
                }
            }
        }
    }
}

/// Weighs one entry of 16 messages, given its index.
pub(crate) trait Weigh<S: Simd>: Fn(usize, Vector<S>) -> Vector<S> {}

impl<S: Simd, F: Fn(usize, Vector<S>) -> Vector<S>> Weigh<S> for F {}
