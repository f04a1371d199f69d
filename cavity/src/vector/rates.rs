//! What one core of this machine can do at best, for benchmarks to compare with.

use std::{hint::black_box, time::Instant};

use fearless_simd::prelude::*;

use super::{Isa, LANES, Task, Vector, store::Store};
use crate::Error;

/// Measured peak rates of one core.
#[derive(Debug, Clone, Copy)]
pub struct Rates {
    /// The instruction set in use.
    pub instructions: &'static str,
    /// Multiply-adds a second, on numbers in registers.
    pub multiply_adds: f64,
    /// Bytes a second that are read, changed and written back in one sequential sweep.
    pub bytes: f64,
}

impl Rates {
    /// Measures the rates for a working set of `bytes`. Each is the best of several rounds.
    pub fn measure(bytes: usize) -> Result<Self, Error> {
        const STEPS: usize = 1 << 18;
        let isa = Isa::chosen();
        let fastest = |run: &mut dyn FnMut()| {
            let time = |_| {
                let start = Instant::now();
                run();
                start.elapsed().as_secs_f64()
            };
            (0..12).map(time).fold(f64::INFINITY, f64::min)
        };
        let mut store = Store::new(bytes.div_ceil(4 * LANES), LANES)?;
        let mut chains = 0;
        let arithmetic = fastest(&mut || chains = isa.run(LANES, Chains(STEPS)));
        let memory = fastest(&mut || isa.run(LANES, Sweep(black_box(store.weights()))));
        Ok(Self {
            instructions: isa.name(),
            multiply_adds: (STEPS * chains * LANES) as f64 / arithmetic,
            bytes: bytes as f64 / memory,
        })
    }
}

/// Independent chains of multiply-adds, as many as fill the pipeline and fit the registers.
struct Chains(usize);

impl Task for Chains {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) -> usize {
        let (factor, count) = (Vector::splat(simd, black_box(0.5)), if WIDE == LANES { 12 } else { 6 });
        let mut chains = black_box([factor; 12]);
        for _ in 0..self.0 {
            for chain in &mut chains[..count] {
                *chain = chain.mul_add(factor, factor);
            }
        }
        black_box(chains);
        count
    }
}

struct Sweep<'a>(&'a mut [f32]);

impl Task for Sweep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) {
        for weights in self.0.as_chunks_mut::<LANES>().0 {
            (Vector::load_array_ref(simd, weights) + 1.0).store_array(weights);
        }
    }
}
