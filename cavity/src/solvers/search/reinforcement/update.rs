//! The update of a node's messages under soft reinforcement:
//!
//! ```text
//! L_i = ln Z_i(+1) / Z_i(−1) − 2·λ·c_i                  its log-odds, by equation (10) without reinforcement
//! h_i = g·L_i + noise·η_i                               its reinforcing field
//! fresh(i→j) ∝ exp((h_i/2 − λ·c_i)·x_i¹) · f[x_i] · Σ … equation (8) with that field and the washout filter's
//! χ(i→j) ← χ(i→j)^(1 − ε) · fresh^ε
//! ```

use fearless_simd::prelude::*;

use super::controller::Parameters;
use super::sender::{Sender, Sums};
use crate::messages::vector::{Register, Update, Vector, Visit, Weigh, exp, ln_ratio};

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
pub(super) struct ReinforcedUpdate<'a> {
    pub parameters: Parameters,
    pub nodes: &'a mut [Nodes],
    pub sender: Sender<'a>,
}

impl Update for ReinforcedUpdate<'_> {
    type Output = Sums;

    #[inline(always)]
    fn incoming<S: Simd>(&self, _: S, _: usize, gain: f32) -> impl Weigh<S> {
        #[inline(always)]
        move |_, weight: Vector<S>| weight * gain
    }

    #[inline(always)]
    fn outgoing<S: Simd, const WIDE: usize>(&mut self, simd: S, visit: Visit<'_, WIDE>) {
        let Parameters {
            lambda,
            reinforcement,
            noise,
            damping,
        } = self.parameters;
        let mut z = [Vector::splat(simd, 0.0); 2];
        self.sender.weigh(simd, &visit, &mut z);
        let nodes = &mut self.nodes[visit.block];
        let price = nodes.cost.get(simd) * (2.0 * lambda);
        let odds = ln_ratio(z[1], z[0]) - price;
        let random_field = nodes.random_field.get(simd);
        let field = random_field.mul_add(noise, odds * reinforcement);

        let spin = mean_spin(simd, odds + field);
        nodes.spin.set(spin);
        self.sender.add_polarisation(simd, spin, spin);

        self.sender
            .send(simd, &visit, &spin_weights(field - price), damping);
    }

    #[inline(always)]
    fn finish<S: Simd>(self, simd: S) -> Sums {
        self.sender.finish(simd)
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
    let odds = odds.max(-MAX_FIELD).min(MAX_FIELD);
    [exp((-odds).min(0.0)), exp(odds.min(0.0))]
}
