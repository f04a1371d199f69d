//! Soft reinforcement under feedback, on messages over trajectories or over activation times.
//!
//! Each node's field is a share g of its own log-odds. With too little g the messages fall into the uniform state,
//! and with too much they freeze into the first set that they meet. Between the two they keep rearranging, and the
//! longer they do, the smaller the set. A controller sets g so that the polarisation rises slowly along that edge.

mod controller;
mod run;
mod sender;
pub(crate) mod spins;
#[cfg(test)]
mod tests;
pub(crate) mod times;
mod update;
mod washout;

pub(crate) use run::{CHUNK, FEWEST_SWEEPS, Parameters, Reinforced, Run, is_near};
pub(crate) use sender::{Means, Sender, Sums};
pub(crate) use update::MAX_FIELD;
