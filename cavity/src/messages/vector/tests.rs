use fearless_simd::prelude::*;
use proptest::prelude::*;

use super::program::Program;
use super::store::{Ahead, Store};
use super::sweep::unweighed;
use super::transpose::from_lanes;
use super::*;
use crate::messages::kernel::tests::{assert_is_plain_sum, random_messages, small_nodes};
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::layout::LANES;
use crate::model::samples::seeded;

/// Takes the messages `16 · slot + lane` of some length through a program, and writes the results in their places.
struct RoundTrip<'a>(&'a Program, usize, &'a Store);

impl Task for RoundTrip<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) {
        let Self(program, length, store) = self;
        let row = |slot| Indices::from_fn(simd, |lane| (LANES * slot + lane) as u32);
        let places: Vec<_> = (0..store.len() / LANES)
            .map(|slot| store.span().places(row(slot)))
            .collect();
        // SAFETY: the places lie in the store, and there is one thread.
        let rows = |slot: usize| unsafe { store.span().rows(&places[slot]) };
        let mut registers = vec![Register([f32::NAN; LANES]); program.registers];
        let inputs = registers[..program.outputs.start].chunks_exact_mut(length);
        for (slot, registers) in inputs.enumerate() {
            rows(slot).receive::<S, form::Plain, WIDE>(simd, unweighed, registers);
        }
        program.run(simd, &mut registers, store.span(), &places);
        let outputs = registers[program.outputs.clone()].chunks_exact(length);
        for (slot, registers) in outputs.enumerate() {
            for (tile, registers) in registers.as_chunks::<WIDE>().0.iter().enumerate() {
                let weights = registers.map(|register| register.get(simd));
                rows(slot).store(tile * WIDE, from_lanes(weights));
            }
        }
    }
}

/// `ln(a / b)`, `exp(ln(a / b) / 3)`, the geometric mean of a and b, and about 1 / a.
struct Functions(f32, f32);

impl Task for Functions {
    type Output = [f32; 4];

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) -> [f32; 4] {
        let (a, b) = (Vector::splat(simd, self.0), Vector::splat(simd, self.1));
        let log = ln_ratio(a, b);
        [
            log,
            exp(log / 3.0),
            geometric_mean(a, b, 0.5),
            rough_inverse(a),
        ]
        .map(|lanes| lanes[3])
    }
}

/// Packs two pairs of weights and scales them to below ¼. Gives both, and their geometric mean at this share.
struct PackedWords([[f32; 2]; 2], f32);

impl Task for PackedWords {
    type Output = [[f32; 2]; 3];

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) -> Self::Output {
        let [a, b] = self
            .0
            .map(|pair| packing::pack(pair.map(|weight| Vector::splat(simd, weight))));
        let scale = packing::scaler(packing::larger(a, b), 0.25);
        let (a, b) = (scale(a), scale(b));
        [a, b, packing::geometric_mean(a, b, self.1)]
            .map(|word| packing::unpack(word).map(|lanes| lanes[5]))
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_instruction_set_equals_the_plain_sum((class, shape) in small_nodes(), lane in 0..LANES, seed: u64) {
        let degree = class.degree;
        let messages = random_messages(&shape, LANES * degree, seed);
        for (isa, interpreted) in Isa::available().into_iter().flat_map(|isa| [(isa, false), (isa, true)]) {
            for (wiring, results) in [(Wiring::All, degree), (Wiring::Cavity, 1)] {
                let mut store = Store::new(messages.len(), shape.len()).unwrap();
                store.weights().iter_mut().zip(messages.concat()).for_each(|(stored, weight)| *stored = weight as f32);
                let kernel = Kernel::new(class, &shape, wiring).unwrap();
                let program = Program::new(&kernel, degree, isa, Ahead { rows: 1, bytes: 100, straddles: true, twice: false });
                let program = if interpreted { Program::interpreted(&kernel, degree, isa) } else { program };
                isa.run(shape.len(), RoundTrip(&program, shape.len(), &store));
                for slot in 0..results {
                    let skipped = if wiring == Wiring::All { slot } else { degree - 1 };
                    let others: Vec<Vec<f64>> = (0..degree).filter(|&k| k != skipped).map(|k| messages[k * LANES + lane].clone()).collect();
                    let found = &store.weights()[(slot * LANES + lane) * shape.len()..][..shape.len()];
                    let found: Vec<f64> = found.iter().map(|&weight| f64::from(weight)).collect();
                    assert_is_plain_sum(class, &shape, &others, &found, 1e-5);
                }
            }
        }
    }

    #[test]
    fn packed_weights_are_scaled_and_damped_as_numbers_are(logs in [[-80.0..80.0f64, -80.0..80.0], [-80.0..80.0, -80.0..80.0]], share in 0.05..=1.0f32) {
        let weights = logs.map(|pair| pair.map(|log| log.exp() as f32));
        let top = logs.as_flattened().iter().fold(f64::MIN, |top, &log| top.max(log));
        // The power of two that brings the largest weight into [⅛, ¼).
        let shift = ((top / std::f64::consts::LN_2).floor() + 3.0) * std::f64::consts::LN_2;
        for isa in Isa::available() {
            let [a, b, mean] = isa.run_plain(PackedWords(weights, share)).map(|pair| pair.map(|weight| f64::from(weight).ln()));
            for (found, log) in [a, b].as_flattened().iter().zip(logs.as_flattened()) {
                prop_assert!((found - (log - shift).max(f64::from(FLOOR).ln())).abs() < 0.5f64.powi(7));
            }
            for half in 0..2 {
                // The bits of a float are its logarithm to within 0.06, and the last one is worth 2⁻⁷.
                prop_assert!((mean[half] - a[half] - f64::from(share) * (b[half] - a[half])).abs() < 0.07);
            }
        }
    }

    #[test]
    fn the_functions_on_lanes_hold_over_the_whole_range(a in -85.0..85.0f64, b in -85.0..85.0f64) {
        let (a, b) = (a.exp() as f32, b.exp() as f32);
        let expected = f64::from(a).ln() - f64::from(b).ln();
        for isa in Isa::available() {
            let [log, power, mean, inverse] = isa.run_plain(Functions(a, b)).map(f64::from);
            prop_assert!((log - expected).abs() < 2e-6 + 2e-7 * expected.abs());
            prop_assert!((power.ln() - expected / 3.0).abs() < 1e-4);
            prop_assert!((0.91..=1.0).contains(&(inverse * f64::from(a))));
            // The bits of a float are its logarithm to within 0.06.
            prop_assert!(((mean / f64::from(b)).ln() - expected / 2.0).abs() < 0.061);
        }
    }
}
