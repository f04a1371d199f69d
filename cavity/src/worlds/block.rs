//! Draws a block of worlds.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::mask::{LANES, Mask, vectorised};
use super::wiring::Wiring;
use crate::model::rule::Law;

/// The work of drawing one node's thresholds, and one arc's or node's yes or no, in all worlds.
const WORK: (u64, u64) = (25, 4);

/// All that chance decides in [`LANES`] independent worlds.
pub(crate) struct Block {
    /// The digits of all counters, before any influence.
    pub(super) lacks: Vec<Mask>,
    /// For each arc, where it carries influence. It is empty if all always do.
    pub(super) carries: Vec<Mask>,
    /// The same for the nodes that comply.
    pub(super) complies: Vec<Mask>,
    /// For each node under protection, where the harm starts from it.
    pub(super) sources: Vec<Mask>,
    /// That of drawing it.
    pub work: u64,
}

impl Block {
    pub fn draw(wiring: &Wiring, stream: &mut ChaCha8Rng) -> Self {
        // A block takes so many bits that a cipher would be most of its time.
        let rng = &mut Xoshiro256PlusPlus::from_rng(stream);
        let (rules, model) = (wiring.rules, wiring.rules.model);
        let mut block = Self {
            lacks: vec![Mask::NONE; wiring.digits()],
            carries: Vec::with_capacity(wiring.chances.len()),
            complies: Vec::new(),
            sources: Vec::new(),
            work: wiring.counters.len() as u64,
        };
        let mut shares = (None, [0.0; 2]);
        // With contacts in time a node has several counters, and one share in each world for all of them.
        let mut drawn = (usize::MAX, [0.0; LANES]);
        vectorised(
            wiring.isa,
            #[inline(always)]
            || {
                for (place, ((node, total), &counter)) in
                    model.loads().zip(&wiring.counters).enumerate()
                {
                    let digits = &mut block.lacks[counter.span()];
                    let Some(law) = model.rule(node).law().filter(|_| !digits.is_empty()) else {
                        let lack = (rules.turn[place].max(1) - 1) >> counter.shift;
                        for (place, digit) in digits.iter_mut().enumerate() {
                            *digit = Mask::splat(lack >> place & 1 == 1);
                        }
                        continue;
                    };
                    if shares.0 != Some(law) {
                        shares = (Some(law), law.parameters());
                    }
                    let whole = total as f64 / (1u64 << counter.shift) as f64;
                    if matches!(law, Law::Uniform { .. })
                        && whole < 65536.0
                        && model.contacts.is_none()
                    {
                        transpose(&uniform_lacks(shares.1, whole, rng), digits);
                    } else {
                        if drawn.0 != node {
                            drawn = (node, draw_shares(law, shares.1, rng));
                        }
                        let most = (1 << counter.digits) - 1;
                        transpose(
                            &drawn.1.map(|share| most.min((share * whole) as u64)),
                            digits,
                        );
                    }
                    block.work += WORK.0;
                }
                for &chance in &wiring.chances {
                    block.carries.push(bernoulli(chance, rng));
                }
                if !model.all_comply() {
                    for node in 0..rules.nodes() {
                        block.complies.push(bernoulli(model.compliance(node), rng));
                    }
                }
                if model.protects() {
                    for node in 0..rules.nodes() {
                        block.sources.push(bernoulli(model.outbreak(node), rng));
                    }
                }
            },
        );
        block.work +=
            WORK.1 * (block.carries.len() + block.complies.len() + block.sources.len()) as u64;
        block
    }

    /// The worlds in which it has an effect to choose `node`.
    pub fn complies(&self, node: usize) -> Mask {
        self.complies.get(node).copied().unwrap_or(Mask::ALL)
    }
}

/// A node's share in each world. That share s of its inputs is rounded up, and its counter is one less. That is s times
/// the inputs rounded down, but for draws that have no measure.
#[inline(always)]
fn draw_shares(law: Law, [first, second]: [f64; 2], rng: &mut impl Rng) -> [f64; LANES] {
    std::array::from_fn(|_| match law {
        Law::Uniform { .. } => first + (second - first) * rng.random::<f64>(),
        Law::Normal { .. } => first + second * rng.sample::<f64, _>(StandardNormal),
    })
}

/// Those counters for a uniform law and a small `whole` of inputs. It is in fixed point, so that it runs in vectors. The
/// width and the draw have 32 bits each.
#[inline(always)]
fn uniform_lacks([first, second]: [f64; 2], whole: f64, rng: &mut impl Rng) -> [u64; LANES] {
    let places = (whole as u32 + 1).leading_zeros();
    let unit = whole * (1u64 << places) as f64;
    let (low, width) = (
        (first * unit * 2f64.powi(32)) as u64,
        ((second - first) * unit) as u32,
    );
    let (mut lacks, mut draws) = ([0; LANES], [0u32; LANES]);
    for pair in draws.as_chunks_mut().0 {
        let bits = rng.next_u64();
        *pair = [bits as u32, (bits >> 32) as u32];
    }
    for (lack, draw) in lacks.iter_mut().zip(draws) {
        *lack = low.wrapping_add(u64::from(draw) * u64::from(width)) >> (32 + places);
    }
    lacks
}

/// Spreads the bits of `values` over the `digits`. The values are independent, so it does not matter which goes to
/// which world.
#[inline(always)]
fn transpose(values: &[u64; LANES], digits: &mut [Mask]) {
    for (byte, digits) in digits.chunks_mut(8).enumerate() {
        let mut rows = [[0u64; 4]; 8];
        for (row, values) in rows.iter_mut().zip(values.as_chunks::<32>().0) {
            for (place, values) in values.as_chunks::<4>().0.iter().enumerate() {
                for word in 0..4 {
                    row[word] |= (values[word] >> (8 * byte) & 0xff) << (8 * place);
                }
            }
        }
        for (bit, digit) in digits.iter_mut().enumerate() {
            let mut words = [0; 4];
            for (place, row) in rows.iter().enumerate() {
                for word in 0..4 {
                    words[word] |= (row[word] >> bit & 0x0101_0101_0101_0101) << place;
                }
            }
            *digit = Mask(words);
        }
    }
}

/// Holds each world with this `chance`. A random number is compared with it bit by bit from the top, which decides all
/// worlds after about ten bits.
#[inline(always)]
fn bernoulli(chance: f64, rng: &mut impl Rng) -> Mask {
    if chance >= 1.0 {
        return Mask::ALL;
    }
    let (mut bits, mut below, mut open) = ((chance * 2f64.powi(64)) as u64, Mask::NONE, Mask::ALL);
    while bits != 0 && !open.is_empty() {
        let differs = open
            & Mask([
                rng.next_u64(),
                rng.next_u64(),
                rng.next_u64(),
                rng.next_u64(),
            ]);
        below = below | (differs & Mask::splat(bits >> 63 == 1));
        (open, bits) = (open & !differs, bits << 1);
    }
    below
}
