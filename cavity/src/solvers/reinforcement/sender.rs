//! The part of a node's update that is the same for any number of states: its marginal over its own trajectories,
//! and its damped messages.
//!
//! A *row* is one of the node's trajectories in one table of a message. The first table's rows come first, and the
//! initial state varies fastest among them.

use fearless_simd::prelude::*;

use crate::messages::shape::Shape;
use crate::messages::vector::{
    FLOOR, Form, Register, TINY, Vector, Visit, Weigh, geometric_mean, packing, rough_inverse,
};

/// Sums over the lanes of some blocks.
pub(crate) struct Sums {
    marginal: Vec<f32>,
    polarisation: f32,
}

/// Averages over the lanes of some blocks.
pub(crate) struct Means {
    pub lanes: usize,
    /// The probability of each row.
    pub marginal: Vec<f64>,
    /// The square of a node's mean initial spin.
    pub polarisation: f64,
}

impl Means {
    pub fn of(parts: &[Sums], lanes: usize) -> Self {
        let mean = |of: &dyn Fn(&Sums) -> f32| {
            parts.iter().map(|sums| f64::from(of(sums))).sum::<f64>() / lanes as f64
        };
        let marginal = |row: usize| mean(&|sums| sums.marginal[row]);
        Self {
            lanes,
            marginal: (0..parts[0].marginal.len()).map(marginal).collect(),
            polarisation: mean(&|sums| sums.polarisation),
        }
    }
}

/// What is kept for one row.
#[derive(Clone, Copy, Default)]
struct Row {
    /// Its weight Z for the nodes of the block, with the filter's factor and no field.
    weight: Register,
    /// The sum of its probabilities.
    marginal: Register,
}

/// The sizes of a message's tables. Where they are constants, the loops over them vanish.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sizes {
    /// The sender's trajectories in the first table, and the receiver's. A second table has them the other way round.
    pub width: usize,
    pub height: usize,
    pub is_split: bool,
}

impl Sizes {
    pub fn of(shape: &Shape) -> Self {
        Self {
            width: shape.tables[0].width(),
            height: shape.tables[0].other.len(),
            is_split: shape.is_split(),
        }
    }

    /// Those of messages over `p` steps between two states.
    pub const fn binary(p: usize, is_split: bool) -> Self {
        let times = if is_split {
            [p.div_ceil(2), p / 2]
        } else {
            [p, p]
        };
        Self {
            width: 1 << times[0],
            height: 1 << times[1],
            is_split,
        }
    }

    #[inline(always)]
    fn tables(self) -> usize {
        1 + usize::from(self.is_split)
    }

    /// The first row and entry of a table, its width and its height.
    #[inline(always)]
    fn table(self, table: usize) -> [usize; 4] {
        match table {
            0 => [0, 0, self.width, self.height],
            _ => [
                self.width,
                self.width * self.height,
                self.height,
                self.width,
            ],
        }
    }
}

/// Sends the messages of some blocks, and adds up their [`Sums`].
pub(crate) struct Sender<'a> {
    pub sizes: Sizes,
    /// The washout filter's factor for each row.
    factors: &'a [f32],
    rows: Vec<Row>,
    /// The field on each entry of a message. Padding keeps 0.
    fields: Vec<Register>,
    polarisation: Register,
}

impl<'a> Sender<'a> {
    pub fn new(shape: &Shape, factors: &'a [f32]) -> Self {
        Self {
            sizes: Sizes::of(shape),
            factors,
            rows: vec![Row::default(); factors.len()],
            fields: vec![Register::default(); shape.len()],
            polarisation: Register([TINY; _]),
        }
    }

    /// Fills in Z_i(s) for each initial state s, from the node's first edge.
    #[inline(always)]
    pub fn weigh<S: Simd, const WIDE: usize>(
        &mut self,
        (simd, sizes): (S, Sizes),
        visit: &Visit<impl Form, WIDE>,
        by_state: &mut [Vector<S>],
    ) {
        // Without the last gain the product stays finite.
        let shrink = 1.0 / visit.gain;
        by_state.fill(Vector::splat(simd, 0.0));
        for table in 0..sizes.tables() {
            let [first_row, first, width, height] = sizes.table(table);
            let sums = &visit.sums[first..][..width * height];
            // The opposite message holds the same pairs in its other table, if it has two, and transposed.
            let opposite = sizes.table(sizes.tables() - 1 - table)[1];
            let incoming = &visit.inputs[opposite..][..width * height];
            let rows = &mut self.rows[first_row..][..width];
            let factors = &self.factors[first_row..][..width];
            for x in 0..width {
                let mut z = Vector::splat(simd, TINY);
                for y in 0..height {
                    let incoming = incoming[x * height + y].get(simd).mul_add(shrink, TINY);
                    z = sums[y * width + x].get(simd).mul_add(incoming, z);
                }
                let weight = z.mul_add(factors[x], TINY);
                rows[x].weight.set(weight);
                if table == 0 {
                    by_state[x % by_state.len()] += weight;
                }
            }
        }
    }

    /// Adds `a · b` to the polarisation.
    #[inline(always)]
    pub fn add_polarisation<S: Simd>(&mut self, simd: S, a: Vector<S>, b: Vector<S>) {
        let sum = a.mul_add(b, self.polarisation.get(simd));
        self.polarisation.set(sum);
    }

    /// Sends the messages of a block that has been [weighed](Self::weigh), with a field on each initial state.
    #[inline(always)]
    pub fn send<S: Simd, F: Form, const WIDE: usize>(
        &mut self,
        (simd, sizes): (S, Sizes),
        visit: Visit<F, WIDE>,
        by_state: &[Vector<S>],
        damping: f32,
    ) {
        self.apply(simd, sizes, by_state);
        let length = (sizes.tables() * sizes.width * sizes.height).next_power_of_two();
        let fields = &self.fields[..length];
        for (slot, sums) in visit.sums.chunks_exact_mut(length).enumerate() {
            if F::IS_PACKED {
                let fresh = pack_in_place((simd, sizes), sums, fields);
                visit.edges.send(
                    simd,
                    slot,
                    &sums[..length / 2],
                    fresh,
                    #[inline(always)]
                    |old, fresh| packing::geometric_mean(old, fresh, damping),
                );
            } else {
                visit.edges.send(
                    simd,
                    slot,
                    sums,
                    scaled((simd, sizes), sums, fields),
                    #[inline(always)]
                    |old, fresh| geometric_mean(old, fresh, damping),
                );
            }
        }
    }

    /// Sets the field of each entry, and adds the rows' probabilities under it.
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, sizes: Sizes, by_state: &[Vector<S>]) {
        let one = Vector::splat(simd, 1.0);
        for table in 0..sizes.tables() {
            let [first_row, first, width, height] = sizes.table(table);
            let rows = &mut self.rows[first_row..][..width];
            let factors = &self.factors[first_row..][..width];
            let fields = &mut self.fields[first..][..width * height];
            let mut total = Vector::splat(simd, 0.0);
            for x in 0..width {
                let field = if table == 0 {
                    by_state[x % by_state.len()]
                } else {
                    one
                };
                let weight = rows[x].weight.get(simd).mul_add(field, TINY);
                rows[x].weight.set(weight);
                total += weight;
                for y in 0..height {
                    fields[y * width + x].set(field * factors[x]);
                }
            }
            let scale = one / total;
            for Row { weight, marginal } in rows {
                marginal.set(weight.get(simd).mul_add(scale, marginal.get(simd) + TINY));
            }
        }
    }

    #[inline(always)]
    pub fn finish<S: Simd>(self, simd: S) -> Sums {
        let mut marginal = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            marginal.push(row.marginal.get(simd).reduce_sum());
        }
        Sums {
            marginal,
            polarisation: self.polarisation.get(simd).reduce_sum(),
        }
    }
}

/// Weighs each of a message's `sums` by its field, and scales each table to a total of about 1.
#[inline(always)]
fn scaled<S: Simd>(
    (simd, sizes): (S, Sizes),
    sums: &[Register],
    fields: &[Register],
) -> impl Weigh<S> {
    // Four totals are under way at once.
    let (mut z, half) = ([[Vector::splat(simd, TINY); 2]; 2], fields.len() / 2);
    for pair in 0..half / 2 {
        for (side, odd) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let entry = side * half + 2 * pair + odd;
            z[side][odd] = sums[entry]
                .get(simd)
                .mul_add(fields[entry].get(simd), z[side][odd]);
        }
    }
    let z = [z[0][0] + z[0][1], z[1][0] + z[1][1]];
    let scales = match sizes.is_split {
        true => [rough_inverse(z[0]), rough_inverse(z[1])],
        false => [rough_inverse(z[0] + z[1]); 2],
    };
    // In two steps nothing underflows.
    #[inline(always)]
    move |entry: usize, sum: Vector<S>| {
        let scale = if entry < half { scales[0] } else { scales[1] };
        sum.mul_add(scale, TINY)
            .mul_add(fields[entry].get(simd), FLOOR)
    }
}

/// Weighs each of a message's `sums` by its field, and packs them into their first half. The result scales those
/// words, so that no row of a table has a total above 1.
#[inline(always)]
fn pack_in_place<S: Simd>(
    (simd, sizes): (S, Sizes),
    sums: &mut [Register],
    fields: &[Register],
) -> impl Weigh<S> + use<S> {
    let (mut tops, half) = ([Vector::splat(simd, 0.0); 2], fields.len() / 4);
    for (side, top) in tops.iter_mut().enumerate() {
        for at in side * half..(side + 1) * half {
            let word = packing::pack([
                sums[2 * at]
                    .get(simd)
                    .mul_add(fields[2 * at].get(simd), TINY),
                sums[2 * at + 1]
                    .get(simd)
                    .mul_add(fields[2 * at + 1].get(simd), TINY),
            ]);
            sums[at].set(word);
            *top = packing::larger(*top, word);
        }
    }
    if !sizes.is_split {
        tops = [packing::larger(tops[0], tops[1]); 2];
    }
    let limit = 1.0 / sizes.width as f32;
    let scalers = [
        packing::scaler(tops[0], limit),
        packing::scaler(tops[1], limit),
    ];
    #[inline(always)]
    move |at: usize, word: Vector<S>| match at < half {
        true => scalers[0](word),
        false => scalers[1](word),
    }
}
