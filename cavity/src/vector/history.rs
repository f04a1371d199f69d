//! The messages of history-passing reinforcement: synchronous, damped, and weighted by their senders' biases.
//!
//! Colours are swept in order. The message from an edge's second end can therefore be replaced in place, and only
//! that from its first end needs a second copy: three messages for each edge in place of four.

use fearless_simd::prelude::*;
use rand::RngExt;
use rayon::prelude::*;

use super::{
    CEILING, FLOOR, Isa, LANES, Register, TINY, Task, Vector, ln_ratio,
    program::{Factors, Meanwhile, Program, receive},
    store::{Store, from_lanes},
    total,
};
use crate::{
    Error, Rule,
    kernel::Wiring,
    layout::{Block, Layout},
    shape::Shape,
    stream,
};

/// Log-odds are kept as whole multiples of 1 / this.
const ODDS_UNIT: f32 = 200.0;

/// The edges that one thread takes at a time.
const EDGE_CHUNK: usize = 64 * LANES;

pub(crate) struct History<'a> {
    layout: &'a Layout,
    shape: Shape,
    reverse: Vec<u32>,
    /// For each entry, 1 if its sender starts at +1, else 0.
    starts_plus: Vec<u8>,
    programs: Vec<Program>,
    store: Store,
    /// Which copy of the first ends' messages is current.
    copy: u32,
    isa: Isa,
}

impl<'a> History<'a> {
    /// Uniformly random messages of a full `shape`.
    pub fn random(layout: &'a Layout, rule: Rule, shape: Shape, seed: u64, isa: Isa) -> Result<Self, Error> {
        let programs = layout.degrees.iter().map(|&degree| Program::new(rule, degree, &shape, Wiring::All));
        let programs = programs.collect::<Result<_, _>>()?;
        let mut store = Store::new(3 * layout.edges, shape.len())?;
        store.weights().par_chunks_mut(3 * EDGE_CHUNK * shape.len()).enumerate().for_each(|(chunk, messages)| {
            let mut rng = stream(seed, 1 + chunk as u64);
            for message in messages.chunks_exact_mut(shape.len()) {
                message.fill_with(|| 1.0 - rng.random::<f32>());
                let total: f32 = message.iter().sum();
                message.iter_mut().for_each(|weight| *weight /= total);
            }
        });
        let reverse = shape.entries.iter().map(|entry| entry.reverse as u32).collect();
        let starts_plus = shape.entries.iter().map(|entry| u8::from(entry.spin > 0)).collect();
        Ok(Self { layout, shape, reverse, starts_plus, programs, store, copy: 0, isa })
    }

    /// Updates every message, and returns the largest change of a weight. `biases` holds, for each half-edge, its
    /// node's bias towards +1 in units of 2⁻¹⁶.
    pub fn pass(&mut self, biases: &[u16], lambda: f64, damping: f64) -> f32 {
        let this = &*self;
        let field = [lambda.min(0.0), -lambda.max(0.0)].map(|log| (2.0 * log).exp() as f32);
        let size = this.programs.iter().map(|program| program.registers).max().unwrap_or(0);
        let mut change = 0.0;
        for colour in &this.layout.colours {
            let blocks = &this.layout.blocks[colour.clone()];
            let pass = |registers: &mut Vec<Register>, blocks| {
                let task = Pass { history: this, blocks, biases, field, damping: damping as f32, registers };
                this.isa.run(this.shape.len(), task)
            };
            let chunks = blocks.par_chunks(chunk_length(blocks.len()));
            change = chunks.map_init(|| vec![Register::default(); size], pass).reduce(|| change, f32::max);
        }
        self.copy ^= 1;
        change
    }

    /// For each half-edge, the log-odds that its node starts at +1 by the two messages of its edge, in fixed point.
    pub fn odds(&self, odds: &mut [i16]) {
        let measure = |registers: &mut Vec<Register>, (chunk, odds)| {
            self.isa.run(self.shape.len(), Odds { history: self, first_edge: chunk * EDGE_CHUNK, odds, registers });
        };
        let registers = || vec![Register::default(); 2 * self.shape.len()];
        odds.par_chunks_mut(2 * EDGE_CHUNK).enumerate().for_each_init(registers, measure);
    }

    /// The current message from a half-edge's node.
    #[cfg(test)]
    pub fn message(&mut self, half_edge: u32) -> Vec<f64> {
        let (start, length) = (positions(&[half_edge; LANES], 0, self.copy)[0] as usize, self.shape.len());
        self.store.weights()[start * length..][..length].iter().map(|&weight| f64::from(weight)).collect()
    }
}

/// The blocks that one thread takes at a time: enough pieces to even out the threads' loads.
pub(super) fn chunk_length(blocks: usize) -> usize {
    blocks.div_ceil(16 * rayon::current_num_threads() - 15).max(1)
}

/// Where the messages from the half-edges `links ^ flip` lie.
#[inline(always)]
fn positions(links: &[u32; LANES], flip: u32, copy: u32) -> [u32; LANES] {
    let mut positions = [0; LANES];
    for lane in 0..LANES {
        positions[lane] = 3 * (links[lane] >> 1) + if (links[lane] ^ flip) & 1 == 1 { 2 } else { copy };
    }
    positions
}

/// Fetches the messages on a block's edges, a few at a time.
pub(super) struct Prefetch<'a> {
    store: &'a Store,
    links: &'a [u32],
    per_edge: usize,
    fetched: usize,
}

impl<'a> Prefetch<'a> {
    #[inline(always)]
    pub fn new(store: &'a Store, per_edge: usize, layout: &'a Layout, block: Option<&Block>) -> Self {
        let links = block.filter(|_| store.is_large()).map_or(&[][..], |block| layout.links(block).as_flattened());
        Self { store, links, per_edge, fetched: 0 }
    }
}

impl Meanwhile for Prefetch<'_> {
    #[inline(always)]
    fn reach(&mut self, done: usize) {
        while self.fetched < ((done * self.links.len()) >> 16).min(self.links.len()) {
            self.store.prefetch((self.links[self.fetched] >> 1) as usize * self.per_edge, self.per_edge);
            self.fetched += 1;
        }
    }
}

/// One factor for the entries whose sender starts at −1, and one for the others.
struct BySpin<'a, S: Simd>([Vector<S>; 2], &'a [u8]);

impl<S: Simd> Factors<S> for BySpin<'_, S> {
    #[inline(always)]
    fn at(&self, entry: usize) -> Vector<S> {
        self.0[usize::from(self.1[entry] & 1)]
    }
}

/// Updates the messages from some blocks of one colour.
struct Pass<'a> {
    history: &'a History<'a>,
    blocks: &'a [Block],
    biases: &'a [u16],
    /// exp(−λx) for x = −1 and +1, over the larger of the two.
    field: [f32; 2],
    damping: f32,
    registers: &'a mut [Register],
}

impl Task for Pass<'_> {
    type Output = f32;

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize>(self, simd: S) -> f32 {
        let History { layout, shape, reverse, starts_plus, programs, store, copy, .. } = self.history;
        let (length, width) = (shape.len(), shape.tables[0].width());
        let damped_field = self.field.map(|field| field * self.damping);
        let mut change = Vector::splat(simd, 0.0);
        for (at, block) in self.blocks.iter().enumerate() {
            let (program, links) = (&programs[block.class as usize], layout.links(block));
            for (links, slot) in links.iter().zip(self.registers.chunks_exact_mut(length)) {
                let mut bias = [0.0; LANES];
                for lane in 0..LANES {
                    bias[lane] = f32::from(self.biases[(links[lane] ^ 1) as usize]);
                }
                let plus = Vector::load_array(simd, bias) * (program.gain / 65536.0);
                let factors = BySpin([Vector::splat(simd, program.gain) - plus, plus], starts_plus);
                // SAFETY: only blocks of this colour run now, and no two of them share an edge.
                let incoming = unsafe { store.rows(positions(links, 1, *copy)) };
                receive::<S, WIDE>(simd, &incoming, reverse, &factors, slot);
            }

            program.keep_in_range(simd, shape, self.registers);
            program.run(simd, self.registers, &mut Prefetch::new(store, 3, layout, self.blocks.get(at + 1)));

            for (links, slot) in links.iter().zip(self.registers.chunks_exact(length)) {
                let mut norm = Vector::splat(simd, TINY);
                for rows in slot.chunks_exact(2 * width) {
                    norm = total(simd, &rows[..width]).mul_add(self.field[0], norm);
                    norm = total(simd, &rows[width..]).mul_add(self.field[1], norm);
                }
                let scale = Vector::splat(simd, 1.0) / norm;
                // SAFETY: as above.
                let (old, new) =
                    unsafe { (store.rows(positions(links, 0, *copy)), store.rows(positions(links, 0, copy ^ 1))) };
                let tiles = slot.as_chunks::<WIDE>().0.iter().zip(starts_plus.as_chunks::<WIDE>().0);
                for (tile, (sums, starts_plus)) in tiles.enumerate() {
                    let mut fresh = [scale; WIDE];
                    for k in 0..WIDE {
                        let field = damped_field[usize::from(starts_plus[k] & 1)];
                        fresh[k] = sums[k].get(simd).mul_add(scale, TINY).mul_add(field, FLOOR);
                    }
                    let (mut weights, before) = (from_lanes(fresh), old.load::<S, WIDE>(simd, tile * WIDE));
                    for k in 0..WIDE {
                        weights[k] = before[k].mul_add(1.0 - self.damping, weights[k]);
                        change = change.max((weights[k] - before[k]).abs());
                    }
                    new.store(tile * WIDE, weights);
                }
            }
        }
        change.reduce_max()
    }
}

/// Computes the log-odds on a chunk of edges.
struct Odds<'a> {
    history: &'a History<'a>,
    first_edge: usize,
    odds: &'a mut [i16],
    registers: &'a mut [Register],
}

/// One factor for all entries.
struct Constant<S: Simd>(Vector<S>);

impl<S: Simd> Factors<S> for Constant<S> {
    #[inline(always)]
    fn at(&self, _: usize) -> Vector<S> {
        self.0
    }
}

impl Task for Odds<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize>(self, simd: S) {
        let History { layout, shape, reverse, store, copy, .. } = self.history;
        let width = shape.tables[0].width();
        let (back, forth) = self.registers.split_at_mut(shape.len());
        for (at, odds) in self.odds.chunks_mut(2 * LANES).enumerate() {
            let (first_edge, mut links) = (self.first_edge + at * LANES, [0; LANES]);
            for (lane, link) in links.iter_mut().enumerate() {
                *link = 2 * (first_edge + lane).min(layout.edges - 1) as u32;
            }
            // SAFETY: nothing writes messages while the history is borrowed.
            let (first, second) =
                unsafe { (store.rows(positions(&links, 0, *copy)), store.rows(positions(&links, 1, *copy))) };
            receive::<S, WIDE>(simd, &second, reverse, &Constant(Vector::splat(simd, CEILING)), back);
            for (tile, registers) in forth.as_chunks_mut::<WIDE>().0.iter_mut().enumerate() {
                let weights = super::store::to_lanes(first.load::<S, WIDE>(simd, tile * WIDE));
                for k in 0..WIDE {
                    registers[k].set(weights[k]);
                }
            }

            // Indexed by the initial states of the first end and of the second.
            let mut z = [[Vector::splat(simd, TINY); 2]; 2];
            for (forth, back) in forth.chunks_exact(2 * width).zip(back.chunks_exact(2 * width)) {
                for (x, z) in z.iter_mut().enumerate() {
                    let (forth, back) = (&forth[x * width..][..width], &back[x * width..][..width]);
                    for (forth, back) in forth.as_chunks::<2>().0.iter().zip(back.as_chunks::<2>().0) {
                        z[0] = forth[0].get(simd).mul_add(back[0].get(simd), z[0]);
                        z[1] = forth[1].get(simd).mul_add(back[1].get(simd), z[1]);
                    }
                }
            }
            let at_first = ln_ratio(z[1][0] + z[1][1], z[0][0] + z[0][1]) * ODDS_UNIT;
            let at_second = ln_ratio(z[0][1] + z[1][1], z[0][0] + z[1][0]) * ODDS_UNIT;
            let (low, high) = at_first.round_ties_even().interleave(at_second.round_ties_even());
            let (low, high): (fearless_simd::i32x16<S>, fearless_simd::i32x16<S>) = (low.to_int(), high.to_int());
            let packed = low.saturating_narrow(high).to_array();
            match odds.first_chunk_mut() {
                Some(whole) => *whole = packed,
                None => odds.copy_from_slice(&packed[..odds.len()]),
            }
        }
    }
}
