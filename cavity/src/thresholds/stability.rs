//! The local stability of a replica symmetric solution on random regular graphs.

use super::krylov::{dot, spectral_radius};

/// A state of an edge with less weight than this carries no perturbation that any digit would show.
const NEGLIGIBLE: f64 = 1e-24;

/// The Kesten–Stigum parameter (d − 1)·|z|²: the factor by which the variance of small, independent changes of the
/// messages grows in a step.
///
/// `pass` gives the change of a message's logarithms when those of all its `others` change alike. One of them acts through
/// a stochastic matrix, whose stationary law is the edge's `law`. Its eigenvalue 1 only rescales each `table` of so many
/// entries, and z is the next.
pub(super) fn kesten_stigum(
    others: f64,
    law: &[f64],
    table: usize,
    pass: impl Fn(&[f64]) -> Vec<f64>,
) -> Option<f64> {
    // Scaled by these, a change has the norm of its law, in which the matrix is a contraction.
    let root = |&share: &f64| {
        if share > NEGLIGIBLE {
            share.sqrt()
        } else {
            0.0
        }
    };
    let roots = Vec::from_iter(law.iter().map(root));
    let scaled_pass = |scaled: &[f64]| {
        let plain = |(value, &root): (&f64, &f64)| if root > 0.0 { value / root } else { 0.0 };
        let mut image = pass(&Vec::from_iter(scaled.iter().zip(&roots).map(plain)));
        for ((image, law), roots) in image
            .chunks_mut(table)
            .zip(law.chunks(table))
            .zip(roots.chunks(table))
        {
            let mean = dot(image, law);
            image
                .iter_mut()
                .zip(roots)
                .for_each(|(value, root)| *value = root * (*value - mean) / others.max(1.0));
        }
        image
    };
    spectral_radius(scaled_pass, law.len()).map(|radius| others * radius * radius)
}
