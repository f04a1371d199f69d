//! The replica symmetric solutions on random regular graphs, where every edge carries the same message.
//!
//! They are the stationary points of s − λm, where s = H(law of a node with its neighbours) − d/2 · H(law of an edge),
//! and the law of an edge is symmetric. `ascent` finds them from many starts, `newton` polishes and follows them, and
//! `certificate` checks each. `branches` gathers those at one λ or m, and `least` finds the least m with s ≥ 0.

mod ascent;
mod branches;
mod certificate;
mod equations;
mod least;
mod newton;
mod response;
#[cfg(test)]
mod tests;

pub(crate) use certificate::FixedPoint;
pub(crate) use equations::{Ensemble, Parameter};
pub(crate) use newton::OnSupport;
