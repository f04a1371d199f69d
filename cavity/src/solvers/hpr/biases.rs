//! The biases b_i, which follow the marginals by equations (24) and (27), and spell the trial set of equation (28).

use fearless_simd::prelude::*;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::settings::Settings;
use crate::control::stream;
use crate::messages::layout::{LANES, Layout, lanes_of};
use crate::messages::vector::{Indices, Vector, look_up, prefetch};

/// A bias b is kept in 16 bits, as the whole number nearest to (b − ½) · this.
const BIAS_UNIT: f32 = 65534.0;

/// The blocks that share a random stream. It is fixed, so that the draws do not depend on the threads.
const STREAM_BLOCKS: usize = 256;

/// The first of those streams. The first messages have lower ones.
const FIRST_STREAM: u64 = 1 << 32;

/// One bit for each lane of a block.
#[derive(Debug, Clone, Copy, Default)]
struct Signs {
    /// The bias favours +1.
    plus: u16,
    /// The bias is still the random one of the start, and not π or 1 − π.
    random: u16,
    /// The bias changed sides in the last iteration.
    flipped: u16,
    /// As in the layout.
    filled: u16,
}

impl Signs {
    /// The lanes whose bias would change if it followed a marginal that favours +1 in the lanes `favoured`.
    fn at_odds(self, favoured: u16) -> u16 {
        ((self.plus ^ favoured) | self.random) & self.filled
    }
}

pub(super) struct Biases<'a> {
    layout: &'a Layout,
    /// b(+1) in each seat: in each lane of each block. One more block pads the table.
    leans: Vec<[i16; LANES]>,
    /// For each of the layout's rows of links, the seats at their other ends.
    neighbours: Vec<[u32; LANES]>,
    signs: Vec<Signs>,
    streams: Vec<ChaCha8Rng>,
}

impl<'a> Biases<'a> {
    /// Uniformly random biases. A node whose start is fixed is certain of it.
    pub fn random(layout: &'a Layout, seed: u64) -> Self {
        let blocks = layout.blocks().len();
        let streams = (FIRST_STREAM..).take(blocks.div_ceil(STREAM_BLOCKS));
        let mut biases = Self {
            layout,
            leans: vec![[0; LANES]; blocks + 1],
            neighbours: layout.seats_across(),
            signs: vec![Signs::default(); blocks],
            streams: streams.map(|number| stream(seed, number)).collect(),
        };
        for (at, block) in layout.blocks().iter().enumerate() {
            let (signs, rng) = (
                &mut biases.signs[at],
                &mut biases.streams[at / STREAM_BLOCKS],
            );
            (signs.random, signs.filled) = (block.filled, block.filled);
            for lane in lanes_of(block.filled) {
                let [plus, minus] = match layout.class(block).start {
                    None => [(); 2].map(|()| 1.0 - rng.random::<f64>()),
                    Some(plus) => [plus, !plus].map(f64::from),
                };
                biases.leans[at][lane] = lean(plus / (plus + minus));
                signs.plus |= u16::from(plus >= minus) << lane;
            }
        }
        biases
    }

    /// For each edge of a block's nodes in turn, the seats of their neighbours.
    #[inline(always)]
    pub fn neighbours(&self, block: usize) -> &[[u32; LANES]] {
        let block = &self.layout.blocks()[block];
        prefetch(&self.neighbours[self.layout.rows_ahead(block)]);
        &self.neighbours[self.layout.rows(block)]
    }

    /// b(−1) and b(+1) in these `seats`, times `gain`.
    #[inline(always)]
    pub fn of<S: Simd>(&self, simd: S, seats: &[u32; LANES], gain: f32) -> [Vector<S>; 2] {
        let seats = Indices::load_array_ref(simd, seats);
        let lean = look_up(simd, self.leans.as_flattened(), seats).to_float::<Vector<S>>();
        let (half, unit) = (0.5 * BIAS_UNIT, gain / BIAS_UNIT);
        [(-lean + half) * unit, (lean + half) * unit]
    }

    /// b(+1) of a node that has neighbours.
    #[cfg(test)]
    pub fn of_node(&self, node: u32) -> f64 {
        let mut nodes = self.layout.blocks().iter().flat_map(|block| block.nodes);
        let seat = nodes.position(|other| other == node).unwrap();
        0.5 + f64::from(self.leans.as_flattened()[seat]) / f64::from(BIAS_UNIT)
    }

    /// The nodes that the trial set leaves at −1. Isolated nodes are never among them.
    pub fn minus_nodes(&self) -> impl Iterator<Item = usize> {
        self.nodes(|signs| signs.filled & !signs.plus)
    }

    /// The nodes that changed sides in the last [`Self::reinforce`].
    pub fn flipped_nodes(&self) -> impl Iterator<Item = usize> {
        self.nodes(|signs| signs.flipped)
    }

    fn nodes(&self, lanes: impl Fn(&Signs) -> u16) -> impl Iterator<Item = usize> {
        let blocks = self.layout.blocks().iter().zip(&self.signs);
        blocks.flat_map(move |(block, signs)| {
            lanes_of(lanes(signs)).map(|lane| block.nodes[lane] as usize)
        })
    }

    /// Whether every bias already follows its marginal.
    pub fn agree_with(&self, favoured: &[u16]) -> bool {
        let mut blocks = self.signs.iter().zip(favoured);
        blocks.all(|(signs, &favoured)| signs.at_odds(favoured) == 0)
    }

    /// Lets each bias follow its marginal with the probability 1 − (1 + t)^−γ of this iteration.
    pub fn reinforce(&mut self, favoured: &[u16], settings: &Settings, iteration: u32) {
        let Settings { pi, gamma, .. } = *settings;
        let probability = 1.0 - (1.0 + f64::from(iteration)).powf(-gamma);
        let chance = (probability * 2f64.powi(32)) as u32;
        let followed = [lean(pi), lean(1.0 - pi)];
        let follow =
            |rng: &mut ChaCha8Rng, signs: &mut Signs, leans: &mut [i16; LANES], favoured| {
                // A bias that already agrees with its marginal would not change, and needs no draw.
                let mut drawn = 0;
                for lane in lanes_of(signs.at_odds(favoured)) {
                    drawn |= u16::from(rng.random::<u32>() < chance) << lane;
                }
                for lane in lanes_of(drawn) {
                    leans[lane] = followed[usize::from(favoured >> lane & 1)];
                }
                signs.flipped = drawn & (signs.plus ^ favoured);
                signs.plus ^= signs.flipped;
                signs.random &= !drawn;
            };
        let runs = (
            &mut self.streams,
            self.signs.par_chunks_mut(STREAM_BLOCKS),
            self.leans.par_chunks_mut(STREAM_BLOCKS),
            favoured.par_chunks(STREAM_BLOCKS),
        );
        runs.into_par_iter()
            .with_max_len(1)
            .for_each(|(rng, signs, leans, favoured)| {
                for ((signs, leans), &favoured) in signs.iter_mut().zip(leans).zip(favoured) {
                    follow(rng, signs, leans, favoured);
                }
            });
    }
}

/// How the bias b(+1) is kept.
fn lean(plus: f64) -> i16 {
    ((plus - 0.5) * f64::from(BIAS_UNIT)).round() as i16
}
