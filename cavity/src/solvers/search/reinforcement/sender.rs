//! The part of a node's update that is the same for any number of states: its marginal over its own trajectories,
//! and its damped messages.
//!
//! A *row* is one of the node's trajectories in one table of a message. The first table's rows come first, and the
//! initial state varies fastest among them.

use fearless_simd::prelude::*;

use crate::messages::shape::Shape;
use crate::messages::vector::{FLOOR, Register, TINY, Vector, Visit, Weigh, geometric_mean};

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

/// Sends the messages of some blocks, and adds up their [`Sums`].
pub(crate) struct Sender<'a> {
    shape: &'a Shape,
    /// The washout filter's factor for each row.
    factors: &'a [f32],
    rows: Vec<Row>,
    /// The field on each entry of a message. Padding keeps 0.
    fields: Vec<Register>,
    polarisation: Register,
}

impl<'a> Sender<'a> {
    pub fn new(shape: &'a Shape, factors: &'a [f32]) -> Self {
        Self {
            shape,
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
        simd: S,
        visit: &Visit<WIDE>,
        by_state: &mut [Vector<S>],
    ) {
        // Without the last gain the product stays finite.
        let shrink = 1.0 / visit.gain;
        let mut rows = self.rows.iter_mut().zip(self.factors);
        for table in &self.shape.tables {
            let width = table.width();
            for (first, (row, &factor)) in (table.entries.start..).take(width).zip(&mut rows) {
                // The opposite message holds the same pairs side by side.
                let incoming = &visit.inputs[self.shape.entries[first].reverse..];
                let (mut z, mut entry) = (Vector::splat(simd, TINY), first);
                for incoming in &incoming[..table.other.len()] {
                    let incoming = incoming.get(simd).mul_add(shrink, TINY);
                    z = visit.sums[entry].get(simd).mul_add(incoming, z);
                    entry += width;
                }
                row.weight.set(z.mul_add(factor, TINY));
            }
        }
        by_state.fill(Vector::splat(simd, 0.0));
        for rows in self.rows[..self.shape.tables[0].width()].chunks_exact(by_state.len()) {
            for (z, row) in by_state.iter_mut().zip(rows) {
                *z += row.weight.get(simd);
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
    pub fn send<S: Simd, const WIDE: usize>(
        &mut self,
        simd: S,
        visit: &Visit<WIDE>,
        by_state: &[Vector<S>],
        damping: f32,
    ) {
        self.apply(simd, by_state);
        let fields = &self.fields[..visit.length];
        let is_split = self.shape.tables.len() == 2;
        let half = visit.length / 2;
        for (slot, sums) in visit.sums.chunks_exact(visit.length).enumerate() {
            // Each table is scaled to a sum of 1.
            let mut z = [Vector::splat(simd, TINY); 2];
            let firsts = sums[..half].iter().zip(&fields[..half]);
            let seconds = sums[half..].iter().zip(&fields[half..]);
            for (first, second) in firsts.zip(seconds) {
                z[0] = first.0.get(simd).mul_add(first.1.get(simd), z[0]);
                z[1] = second.0.get(simd).mul_add(second.1.get(simd), z[1]);
            }
            let one = Vector::splat(simd, 1.0);
            let scales = match is_split {
                true => [one / z[0], one / z[1]],
                false => [one / (z[0] + z[1]); 2],
            };
            visit.edges.send(
                simd,
                slot,
                sums,
                scaled(simd, scales, fields),
                #[inline(always)]
                |old, fresh| geometric_mean(old, fresh, damping),
            );
        }
    }

    /// Sets the field of each entry, and adds the rows' probabilities under it.
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, by_state: &[Vector<S>]) {
        let (one, mut first_row) = ([Vector::splat(simd, 1.0)], 0);
        for (table, by_state) in self.shape.tables.iter().zip([by_state, &one]) {
            let width = table.width();
            let rows = &mut self.rows[first_row..][..width];
            let (fields, repeats) = self.fields[table.entries.clone()].split_at_mut(width);
            let (mut total, mut state) = (Vector::splat(simd, 0.0), 0);
            for ((row, field), &factor) in rows
                .iter_mut()
                .zip(&mut *fields)
                .zip(&self.factors[first_row..])
            {
                let weight = row.weight.get(simd).mul_add(by_state[state], TINY);
                row.weight.set(weight);
                field.set(by_state[state] * factor);
                total += weight;
                state = if state + 1 < by_state.len() {
                    state + 1
                } else {
                    0
                };
            }
            let scale = one[0] / total;
            for Row { weight, marginal } in rows {
                marginal.set(weight.get(simd).mul_add(scale, marginal.get(simd) + TINY));
            }
            for entry in 0..repeats.len() {
                let same = if entry < width {
                    &fields[entry]
                } else {
                    &repeats[entry - width]
                };
                let field = same.get(simd);
                repeats[entry].set(field);
            }
            first_row += width;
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

/// Weighs each entry by its field, and each half of a message by its scale. In two steps nothing underflows.
#[inline(always)]
fn scaled<S: Simd>(simd: S, scales: [Vector<S>; 2], fields: &[Register]) -> impl Weigh<S> {
    #[inline(always)]
    move |entry: usize, sum: Vector<S>| {
        let scale = scales[usize::from(entry >= fields.len() / 2)];
        sum.mul_add(scale, TINY)
            .mul_add(fields[entry].get(simd), FLOOR)
    }
}
