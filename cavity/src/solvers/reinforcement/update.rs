//! The update of a node's messages under soft reinforcement:
//!
//! ```text
//! L_i = ln Z_i(+1) / Z_i(−1) − 2·λ·c_i                  its log-odds, by equation (10) without reinforcement
//! h_i = g·L_i + noise·η_i                               its reinforcing field
//! fresh(i→j) ∝ exp((h_i/2 − λ·c_i)·x_i¹) · f[x_i] · Σ … equation (8) with that field and the washout filter's
//! χ(i→j) ← χ(i→j)^(1 − ε) · fresh^ε
//! ```

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use super::run::Parameters;
use super::sender::{Sender, Sizes, Sums};
use crate::messages::vector::{Form, Register, Update, Vector, Visit, Weigh, exp, ln_ratio};

/// The largest log-odds of a node's field. Its exponential must leave `f32` some range for the messages.
pub(crate) const MAX_FIELD: f32 = 60.0;

/// The state of a block's nodes.
#[derive(Clone, Default)]
pub(super) struct Nodes {
    /// c, over the mean cost.
    pub cost: Register,
    /// η, in [−1, 1].
    pub random_field: Register,
    /// The mean initial spin, tanh((L + h) / 2).
    pub spin: Register,
}

/// Updates the messages from some blocks.
pub(super) struct ReinforcedUpdate<'a, F> {
    pub parameters: Parameters,
    pub nodes: &'a mut [Nodes],
    pub sender: Sender<'a>,
    pub form: PhantomData<F>,
}

impl<F: Form> Update for ReinforcedUpdate<'_, F> {
    type Output = Sums;
    type Form = F;

    #[inline(always)]
    fn incoming<S: Simd>(&self, _: S, _: usize, gain: f32) -> impl Weigh<S> {
        #[inline(always)]
        move |_, weight: Vector<S>| weight * gain
    }

    #[inline(always)]
    fn outgoing<S: Simd, const WIDE: usize>(&mut self, simd: S, visit: Visit<'_, F, WIDE>) {
        /// Runs code of its own for these `(p, is split)`, where the instantiation can meet them.
        macro_rules! with_sizes {
            ($($p:literal, $is_split:literal if $can:expr;)*) => {
                match self.sender.sizes {
                    $(sizes if $can && sizes == Sizes::binary($p, $is_split) => {
                        self.update(simd, Sizes::binary($p, $is_split), visit)
                    })*
                    sizes => self.update(simd, sizes, visit),
                }
            };
        }
        let (length, is_narrow) = (visit.length, WIDE == 4);
        with_sizes! {
            1, false if !F::IS_PACKED && is_narrow && length == 4;
            1, true if !F::IS_PACKED && is_narrow && length == 4;
            2, true if F::IS_PACKED && is_narrow && length == 8;
            2, false if F::IS_PACKED && is_narrow && length == 16;
            3, true if F::IS_PACKED && is_narrow && length == 16;
            3, false if F::IS_PACKED && length == 64;
        }
    }

    #[inline(always)]
    fn finish<S: Simd>(self, simd: S) -> Sums {
        self.sender.finish(simd)
    }
}

impl<F: Form> ReinforcedUpdate<'_, F> {
    #[inline(always)]
    fn update<S: Simd, const WIDE: usize>(
        &mut self,
        simd: S,
        sizes: Sizes,
        visit: Visit<'_, F, WIDE>,
    ) {
        let Parameters {
            lambda,
            reinforcement,
            noise,
            damping,
        } = self.parameters;
        let mut z = [Vector::splat(simd, 0.0); 2];
        self.sender.weigh((simd, sizes), &visit, &mut z);
        let nodes = &mut self.nodes[visit.block];
        let price = nodes.cost.get(simd) * (2.0 * lambda);
        let odds = ln_ratio(z[1], z[0]) - price;
        let random_field = nodes.random_field.get(simd);
        let field = random_field.mul_add(noise, odds * reinforcement);

        let spin = mean_spin(simd, odds + field);
        nodes.spin.set(spin);
        self.sender.add_polarisation(simd, spin, spin);

        self.sender
            .send((simd, sizes), visit, &spin_weights(field - price), damping);
    }
}

/// tanh(odds / 2).
#[inline(always)]
fn mean_spin<S: Simd>(simd: S, odds: Vector<S>) -> Vector<S> {
    let one = Vector::splat(simd, 1.0);
    let against = exp(-odds.abs().min(MAX_FIELD));
    ((one - against) / (one + against)).copysign(odds)
}

/// The weights of −1 and +1 that have these log-odds, over the larger of the two.
#[inline(always)]
fn spin_weights<S: Simd>(odds: Vector<S>) -> [Vector<S>; 2] {
    let (one, less) = (
        Vector::splat(odds.simd, 1.0),
        exp(-odds.abs().min(MAX_FIELD)),
    );
    let favours_plus = odds.simd_ge(0.0);
    [
        favours_plus.select(less, one),
        favours_plus.select(one, less),
    ]
}
