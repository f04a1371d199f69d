//! The initial state that each node's marginal favours, by equations (25) and (26):
//!
//! ```text
//! μ_i(s) ∝ Π_j Z_ij(s),    Z_ij(s) = Σ 1[x_i¹ = s] · χ(i→j)[x_i, x_j] · χ(j→i)[x_j, x_i]
//! ```

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};
use rayon::prelude::*;

use crate::messages::layout::{Block, LANES, Layout};
use crate::messages::vector::{
    Form, Indices, Isa, Register, TINY, Task, Vector, ln_ratio, look_up, prefetch_at,
};

/// Log-odds are kept in 16 bits, as whole multiples of 1 / this. A finer unit would cut off the ±160 that `f32` spans.
const ODDS_UNIT: f32 = 200.0;

/// The blocks that one thread takes at a time. More even out the threads' loads less, and fewer wake them more often.
const BLOCK_CHUNK: usize = 128;

/// Both of an edge's messages are new, and in the cache, when its second end has had its turn in the sweep. So that end
/// finds the log-odds ln Z_ij(+1) / Z_ij(−1) for both.
pub(super) struct Marginals {
    /// For each block, the sum of the log-odds that its nodes found for themselves.
    own: Vec<[i32; LANES]>,
    /// For each row of links, those that they found for their neighbours, or 0. One more row pads the table.
    told: Vec<[i16; LANES]>,
    /// For each row of links, where the neighbours tell theirs.
    across: Vec<[u32; LANES]>,
    /// For each block, the lanes whose marginal favours +1.
    pub favoured: Vec<u16>,
}

impl Marginals {
    pub fn new(layout: &Layout) -> Self {
        let across = layout.links_across();
        Self {
            own: vec![[0; LANES]; layout.blocks().len()],
            told: vec![[0; LANES]; across.len() + 1],
            across,
            favoured: vec![0; layout.blocks().len()],
        }
    }

    /// What the sweep of some `blocks` fills in, for each `chunk` of them.
    pub fn shares(&mut self, layout: &Layout, blocks: Range<usize>, chunk: usize) -> Vec<Odds<'_>> {
        let first_row = |blocks: &[Block]| layout.rows(&blocks[0]).start;
        let (own, blocks) = (&mut self.own[blocks.clone()], &layout.blocks()[blocks]);
        let mut rest = &mut self.told[first_row(blocks)..];
        let share = |(blocks, own): (&[Block], _)| {
            let rows = layout.rows(&blocks[blocks.len() - 1]).end - first_row(blocks);
            let told;
            (told, rest) = std::mem::take(&mut rest).split_at_mut(rows);
            Odds {
                first_row: first_row(blocks),
                own,
                told,
            }
        };
        let chunks = blocks.chunks(chunk).zip(own.chunks_mut(chunk));
        chunks.map(share).collect()
    }

    /// Equation (25), once every colour has been swept.
    pub fn sum(&mut self, layout: &Layout, isa: Isa) {
        let at_nodes = |(blocks, own, favoured)| {
            isa.run_plain(NodeOdds {
                layout,
                blocks,
                own,
                told: self.told.as_flattened(),
                across: &self.across,
                favoured,
            });
        };
        let chunks = (
            layout.blocks().par_chunks(BLOCK_CHUNK),
            self.own.par_chunks(BLOCK_CHUNK),
            self.favoured.par_chunks_mut(BLOCK_CHUNK),
        );
        chunks.into_par_iter().with_max_len(1).for_each(at_nodes);
    }
}

/// The part of the [`Marginals`] that belongs to some blocks, which it knows by their order.
pub(super) struct Odds<'a> {
    first_row: usize,
    own: &'a mut [[i32; LANES]],
    told: &'a mut [[i16; LANES]],
}

impl Odds<'_> {
    /// Starts the sum of a `block`.
    #[inline(always)]
    pub fn clear(&mut self, block: usize) {
        self.own[block] = [0; LANES];
        prefetch_at(self.own.as_ptr().wrapping_add(block + 2));
    }

    /// Equation (26) at both ends of the `links` in a `row` of a `block`, whose nodes send `forth` and hear `back`.
    /// Their tables have this `width`.
    #[inline(always)]
    pub fn add<S: Simd, F: Form>(
        &mut self,
        simd: S,
        (block, row, links): (usize, usize, &[u32; LANES]),
        width: usize,
        [forth, back]: [&[Register]; 2],
    ) {
        let [own, other] = match forth.len() {
            _ if F::IS_SPLIT => [
                by_own_start(simd, width, forth, back),
                by_own_start(simd, width, back, forth),
            ],
            // With a constant width the loops vanish.
            4 if !F::IS_LONG => by_each_start(simd, 2, forth, back),
            16 if !F::IS_LONG => by_each_start(simd, 4, forth, back),
            64 if F::IS_PACKED => by_each_start(simd, 8, forth, back),
            _ => by_each_start(simd, width, forth, back),
        };
        // Second ends have odd numbers. A first end has not heard its answer yet.
        let is_second = -(Indices::load_array_ref(simd, links) & 1).bitcast::<i32x16<S>>();
        let (own, other) = (log_odds(own) & is_second, log_odds(other) & is_second);
        self.own[block] = (i32x16::load_array(simd, self.own[block]) + own).to_array();
        self.told[row - self.first_row] = other.saturating_narrow(other).split().0.to_array();
    }
}

#[inline(always)]
fn log_odds<S: Simd>([minus, plus]: [Vector<S>; 2]) -> i32x16<S> {
    (ln_ratio(plus, minus) * ODDS_UNIT)
        .round_ties_even()
        .to_int()
}

/// Σ forth[x, y] · back[y, x], by the initial state of x, and by that of y.
#[inline(always)]
fn by_each_start<S: Simd>(
    simd: S,
    width: usize,
    forth: &[Register],
    back: &[Register],
) -> [[Vector<S>; 2]; 2] {
    let mut z = [[Vector::splat(simd, TINY); 2]; 2];
    for y in (0..width).step_by(2) {
        for x in (0..width).step_by(2) {
            let forth = [
                &forth[y * width + x..][..2],
                &forth[(y + 1) * width + x..][..2],
            ];
            let back = [
                &back[x * width + y..][..2],
                &back[(x + 1) * width + y..][..2],
            ];
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                z[i][j] = forth[j][i].get(simd).mul_add(back[i][j].get(simd), z[i][j]);
            }
        }
    }
    [
        [z[0][0] + z[0][1], z[1][0] + z[1][1]],
        [z[0][0] + z[1][0], z[0][1] + z[1][1]],
    ]
}

/// The same in the split form, by the initial state of x alone. That lies in the first table of `forth`, which meets
/// the second of `back`. The other two give both states the same factor.
#[inline(always)]
fn by_own_start<S: Simd>(
    simd: S,
    width: usize,
    forth: &[Register],
    back: &[Register],
) -> [Vector<S>; 2] {
    let half = forth.len() / 2;
    let (height, back) = (half / width, &back[half..]);
    let mut z = [Vector::splat(simd, TINY); 2];
    for (y, row) in forth[..half].chunks_exact(width).enumerate() {
        for (pair, weights) in row.as_chunks::<2>().0.iter().enumerate() {
            for start in 0..2 {
                let back = back[(2 * pair + start) * height + y].get(simd);
                z[start] = weights[start].get(simd).mul_add(back, z[start]);
            }
        }
    }
    z
}

/// Equation (25): sums the log-odds over each node's edges.
struct NodeOdds<'a> {
    layout: &'a Layout,
    blocks: &'a [Block],
    own: &'a [[i32; LANES]],
    told: &'a [i16],
    across: &'a [[u32; LANES]],
    favoured: &'a mut [u16],
}

impl Task for NodeOdds<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) {
        for ((block, own), favoured) in self.blocks.iter().zip(self.own).zip(self.favoured) {
            let mut sum = i32x16::load_array_ref(simd, own);
            for across in &self.across[self.layout.rows(block)][block.second_ends[0] as usize..] {
                sum += look_up(simd, self.told, Indices::load_array_ref(simd, across));
            }
            *favoured = match self.layout.class(block).start {
                None => sum.simd_ge(0).to_bitmask() as u16,
                Some(true) => u16::MAX,
                Some(false) => 0,
            };
        }
    }
}
