use proptest::prelude::*;

use super::{
    program::{Program, receive},
    store::{Store, from_lanes},
    *,
};
use crate::{
    kernel::{
        Wiring,
        tests::{assert_is_plain_sum, random_messages, seeded, small_nodes},
    },
    shape::Shape,
};

/// Takes messages `lane · slots + slot` through a program, and writes each result in its input's place.
struct RoundTrip<'a>(&'a Program, &'a Shape, &'a Store, usize);

impl Task for RoundTrip<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize>(self, simd: S) {
        let Self(program, shape, store, slots) = self;
        let reverse: Vec<u32> = shape.entries.iter().map(|entry| entry.reverse as u32).collect();
        // SAFETY: one thread.
        let rows = |slot: usize| unsafe { store.rows(std::array::from_fn(|lane| (lane * slots + slot) as u32)) };
        let mut registers = vec![Register([f32::NAN; LANES]); program.registers];
        for (slot, registers) in registers.chunks_exact_mut(shape.len()).take(slots).enumerate() {
            receive::<S, WIDE>(simd, &rows(slot), &reverse, &(simd, &vec![1.0; shape.len()][..]), registers);
        }
        program.run(simd, &mut registers, &mut ());
        for (slot, registers) in registers.chunks_exact(shape.len()).take(slots).enumerate() {
            for (tile, registers) in registers.as_chunks::<WIDE>().0.iter().enumerate() {
                rows(slot).store(tile * WIDE, from_lanes(registers.map(|register| register.get(simd))));
            }
        }
    }
}

struct Logarithm(f32, f32);

impl Task for Logarithm {
    type Output = f32;

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize>(self, simd: S) -> f32 {
        ln_ratio(Vector::splat(simd, self.0), Vector::splat(simd, self.1))[3]
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_instruction_set_equals_the_plain_sum((rule, degree, shape) in small_nodes(), lane in 0..LANES, seed: u64) {
        let messages = random_messages(&shape, LANES * degree, seed);
        for isa in Isa::available() {
            for (wiring, slots, results) in [(Wiring::All, degree, degree), (Wiring::Cavity, (degree - 1).max(1), 1)] {
                let mut store = Store::new(messages.len(), shape.len()).unwrap();
                store.weights().iter_mut().zip(messages.concat()).for_each(|(stored, weight)| *stored = weight as f32);
                let program = Program::new(rule, degree, &shape, wiring).unwrap();
                isa.run(shape.len(), RoundTrip(&program, &shape, &store, slots));
                for slot in 0..results {
                    let skipped = if wiring == Wiring::All { slot } else { degree - 1 };
                    let others: Vec<&[f64]> =
                        (0..degree).filter(|&k| k != skipped).map(|k| &messages[lane * slots + k][..]).collect();
                    let found = &store.weights()[(lane * slots + slot) * shape.len()..][..shape.len()];
                    let found: Vec<f64> = found.iter().map(|&weight| f64::from(weight)).collect();
                    assert_is_plain_sum(rule, &shape, &others, &found, 1e-5);
                }
            }
        }
    }

    #[test]
    fn the_logarithm_of_a_ratio_holds_over_the_whole_range(a in -85.0..85.0f64, b in -85.0..85.0f64) {
        let (a, b) = (a.exp() as f32, b.exp() as f32);
        let expected = f64::from(a).ln() - f64::from(b).ln();
        for isa in Isa::available() {
            prop_assert!((f64::from(isa.run(4, Logarithm(a, b))) - expected).abs() < 2e-6 + 2e-7 * expected.abs());
        }
    }
}
