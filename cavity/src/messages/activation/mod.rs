//! Messages over activation times, for dynamics in which +1 lasts.
//!
//! A trajectory is then the time t at which its node turns: 0 for a seed, and at most p. A node with
//! the threshold k turns at t > 0 if k neighbours turn before t, unless k turn before t − 1. So it
//! sees each neighbour in one of three cases: *earlier* than t − 1, *just* at t − 1, or *later*. A
//! message has 3(p + 1) weights, and running sums make a node's update linear in p.
//!
//! Guggiola and Semerjian study this problem in "Minimal Contagious Sets in Random Regular Graphs".
//! `network` runs the equations in vectors for the solvers, and `exact` in `f64` for counting.

mod constraint;
pub(crate) mod exact;
mod gates;
mod network;
mod profile;

#[cfg(test)]
mod tests;
mod times;

pub(crate) use gates::Gates;
pub(crate) use network::{Network, Part, Prior, SEED_FIELD};
pub(crate) use profile::{Profile, Shares};
pub(crate) use times::Times;
