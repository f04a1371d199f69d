//! The kernel on 16 nodes at once: as machine code where that can be made, else through the interpreter.

use std::ops::Range;

use fearless_simd::prelude::*;

#[cfg(target_arch = "x86_64")]
use super::compiler::Compiled;
use super::interpreter::Interpreter;
use super::isa::Isa;
use super::lanes::{CEILING, Register, TINY, Vector, totals};
use super::store::{Ahead, Places, Span};
use crate::messages::kernel::Kernel;
use crate::messages::shape::Shape;

/// Above this degree the product of normalised messages can underflow. Rescaling each first takes one more pass.
const RESCALE_ABOVE: usize = 12;

enum Code {
    #[cfg(target_arch = "x86_64")]
    Compiled(Compiled),
    Interpreted(Interpreter),
}

pub(super) struct Program {
    /// The kernel's, and a last one for [`TINY`].
    pub registers: usize,
    pub outputs: Range<usize>,
    /// The factor on each incoming message that brings their product to [`CEILING`].
    pub gain: f32,
    /// What [`Self::run`] fetches.
    pub ahead: Ahead,
    degree: usize,
    code: Code,
}

impl Program {
    /// The program of a `kernel` for nodes of this `degree`.
    pub fn new(kernel: &Kernel, degree: usize, isa: Isa, ahead: Ahead) -> Self {
        #[cfg(target_arch = "x86_64")]
        let compiled = Compiled::new(kernel, isa, ahead).map(Code::Compiled);
        #[cfg(not(target_arch = "x86_64"))]
        let (compiled, _) = (None, ahead.straddles);
        Self::with(kernel, degree, isa, compiled.map(|code| (code, ahead)))
    }

    /// The same through the interpreter, which starts sooner.
    pub fn interpreted(kernel: &Kernel, degree: usize, isa: Isa) -> Self {
        Self::with(kernel, degree, isa, None)
    }

    fn with(kernel: &Kernel, degree: usize, isa: Isa, compiled: Option<(Code, Ahead)>) -> Self {
        let interpreted = || {
            (
                Code::Interpreted(Interpreter::new(kernel, isa)),
                Ahead::default(),
            )
        };
        let (code, ahead) = compiled.unwrap_or_else(interpreted);
        Self {
            registers: kernel.registers + 1,
            gain: CEILING.powf(1.0 / (degree as f32 - 1.0).max(1.0)),
            ahead,
            degree,
            code,
            outputs: kernel.outputs.clone(),
        }
    }

    /// Scales the incoming messages of a node of high degree, so that each table's heaviest row sums to the gain.
    #[inline(always)]
    pub fn keep_in_range<S: Simd>(&self, simd: S, shape: &Shape, registers: &mut [Register]) {
        if self.degree <= RESCALE_ABOVE {
            return;
        }
        for slot in registers[..self.outputs.start].chunks_exact_mut(shape.len()) {
            for table in &shape.tables {
                let weights = &mut slot[table.entries.clone()];
                let mut heaviest = Vector::splat(simd, TINY);
                for row in weights.chunks_exact(table.width()) {
                    let [even, odd] = totals(simd, row);
                    heaviest = heaviest.max(even + odd);
                }
                let scale = Vector::splat(simd, self.gain) / heaviest;
                for weight in weights {
                    weight.set(weight.get(simd) * scale);
                }
            }
        }
    }

    /// Runs the kernel, and meanwhile fetches from `store` at the offsets `ahead`.
    #[inline(always)]
    pub fn run<S: Simd>(&self, simd: S, registers: &mut [Register], store: Span, ahead: &[Places]) {
        registers[self.outputs.end].set(Vector::splat(simd, 1.0));
        registers[self.registers - 1].set(Vector::splat(simd, TINY));
        match &self.code {
            #[cfg(target_arch = "x86_64")]
            Code::Compiled(code) => code.run(registers, store.base(), ahead),
            Code::Interpreted(code) => {
                let _ = (store.base(), ahead);
                code.run(registers);
            }
        }
    }
}
