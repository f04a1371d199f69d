//! The kernel on 16 nodes at once.

use fearless_simd::prelude::*;

use super::{
    CEILING, Register, TINY, Vector,
    store::{Rows, to_lanes},
    total,
};
use crate::{
    Error, Rule,
    kernel::{Kernel, Wiring},
    shape::Shape,
};

/// Above this degree the product of normalised messages can underflow, so each is rescaled first.
const RESCALE_ABOVE: usize = 12;

/// `count` sums in a row, each of `terms` products.
#[derive(Debug, Clone, Copy)]
struct Run {
    terms: u32,
    count: u32,
}

/// A [`Kernel`] in the form that the vector loop reads fastest.
#[derive(Debug)]
pub(super) struct Program {
    pub registers: usize,
    /// The factor on each incoming message that brings their product to [`CEILING`].
    pub gain: f32,
    degree: usize,
    one: usize,
    runs: Vec<Run>,
    /// For each sum, the byte offsets of its pairs of factors, and then of its target.
    code: Vec<u32>,
}

/// Work that is spread over a program's run, such as fetching the next block's messages.
pub(super) trait Meanwhile {
    /// The program has come `done / 2¹⁶` of its way.
    fn reach(&mut self, done: usize);
}

impl Meanwhile for () {
    #[inline(always)]
    fn reach(&mut self, _: usize) {}
}

impl Program {
    pub fn new(rule: Rule, degree: usize, shape: &Shape, wiring: Wiring) -> Result<Self, Error> {
        let kernel = Kernel::new(rule, degree, shape, wiring)?;
        let runs = kernel.sums.chunk_by(|a, b| a.terms == b.terms);
        let runs = runs.map(|sums| Run { terms: sums[0].terms, count: sums.len() as u32 }).collect();
        let mut code = Vec::with_capacity(2 * kernel.terms.len() + kernel.sums.len());
        for (target, terms) in kernel.steps() {
            code.extend(terms.as_flattened().iter().copied().chain([target as u32]));
        }
        // `run` relies on this.
        assert!(code.iter().all(|&register| (register as usize) < kernel.registers) && kernel.registers < 1 << 26);
        code.iter_mut().for_each(|register| *register *= size_of::<Register>() as u32);
        let gain = CEILING.powf(1.0 / (degree as f32 - 1.0).max(1.0));
        Ok(Self { registers: kernel.registers, gain, degree, one: kernel.one, runs, code })
    }

    /// Scales the incoming messages of a node of high degree, so that each one's heaviest row sums to the gain.
    #[inline(always)]
    pub fn keep_in_range<S: Simd>(&self, simd: S, shape: &Shape, registers: &mut [Register]) {
        if self.degree <= RESCALE_ABOVE {
            return;
        }
        for slot in registers[..self.one].chunks_exact_mut(shape.len()) {
            for table in &shape.tables {
                let weights = &mut slot[table.entries.clone()];
                let mut heaviest = Vector::splat(simd, TINY);
                for row in weights.chunks_exact(table.width()) {
                    heaviest = heaviest.max(total(simd, row));
                }
                let scale = Vector::splat(simd, self.gain) / heaviest;
                for weight in weights {
                    weight.set(weight.get(simd) * scale);
                }
            }
        }
    }

    #[inline(always)]
    pub fn run<S: Simd>(&self, simd: S, registers: &mut [Register], meanwhile: &mut impl Meanwhile) {
        let registers = &mut registers[..self.registers];
        registers[self.one].set(Vector::splat(simd, 1.0));
        let mut machine = Machine { simd, registers: registers.as_mut_ptr(), next: self.code.as_ptr() };
        let (mut done, pace) = (0, (1 << 48) / self.code.len() as u64 + 1);
        for &Run { terms, count } in &self.runs {
            // SAFETY: the runs describe the code exactly, and `new` checked each offset against `self.registers`.
            unsafe {
                match terms {
                    1 => machine.sums(1, count),
                    2 => machine.sums(2, count),
                    3 => machine.sums(3, count),
                    4 => machine.sums(4, count),
                    6 => machine.sums(6, count),
                    8 => machine.sums(8, count),
                    _ => machine.sums(terms, count),
                }
            }
            done += u64::from(count) * u64::from(2 * terms + 1);
            meanwhile.reach(((done * pace) >> 32) as usize);
        }
    }
}

struct Machine<S> {
    simd: S,
    registers: *mut Register,
    next: *const u32,
}

impl<S: Simd> Machine<S> {
    /// # Safety
    /// `next` must point at an offset of a register.
    #[inline(always)]
    unsafe fn operand(&mut self) -> &mut Register {
        // SAFETY: the caller's promise.
        unsafe {
            let offset = *self.next;
            self.next = self.next.add(1);
            &mut *self.registers.byte_add(offset as usize)
        }
    }

    /// # Safety
    /// `next` must point at `count` sums of `terms` terms.
    #[inline(always)]
    unsafe fn sums(&mut self, terms: u32, count: u32) {
        let simd = self.simd;
        for _ in 0..count {
            let mut sum = Vector::splat(simd, TINY);
            // SAFETY: the caller's promise.
            unsafe {
                for _ in 0..terms {
                    sum = self.operand().get(simd).mul_add(self.operand().get(simd), sum);
                }
                self.operand().set(sum);
            }
        }
    }
}

/// A factor for each entry of a message.
pub(super) trait Factors<S: Simd> {
    fn at(&self, entry: usize) -> Vector<S>;
}

/// The same in every lane.
impl<S: Simd> Factors<S> for (S, &[f32]) {
    #[inline(always)]
    fn at(&self, entry: usize) -> Vector<S> {
        Vector::splat(self.0, self.1[entry])
    }
}

/// Puts 16 incoming messages, times `factors`, into a kernel's `slot`. `reverse` is each entry's reverse.
#[inline(always)]
pub(super) fn receive<S: Simd, const WIDE: usize>(
    simd: S,
    rows: &Rows,
    reverse: &[u32],
    factors: &impl Factors<S>,
    slot: &mut [Register],
) {
    for (tile, places) in reverse.as_chunks::<WIDE>().0.iter().enumerate() {
        let weights = to_lanes(rows.load::<S, WIDE>(simd, tile * WIDE));
        for k in 0..WIDE {
            slot[places[k] as usize].set(weights[k] * factors.at(tile * WIDE + k));
        }
    }
}
