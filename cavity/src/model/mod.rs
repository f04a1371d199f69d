//! The question and its dynamics. Nothing here knows of messages or solvers.
//!
//! A [`Question`](question::Question) is compiled once into a checked [`Model`](compiled::Model),
//! and that is all that replay, local search, bounds and messages read.

pub(crate) mod batch;
#[cfg(test)]
pub(crate) mod cases;
pub(crate) mod class;
pub(crate) mod compiled;
pub(crate) mod contacts;
pub(crate) mod decimal;
pub(crate) mod derived;
pub(crate) mod doubt;
pub(crate) mod incentives;
pub(crate) mod inequalities;
pub(crate) mod influence;
mod node;
pub(crate) mod objective;
mod orbit;
mod per_node;
pub(crate) mod plurality;
pub(crate) mod problem;
mod protection;
pub(crate) mod question;
pub(crate) mod replay;
pub(crate) mod rule;
#[cfg(test)]
pub(crate) mod samples;
pub mod simulate;
#[cfg(test)]
mod tests;
mod uncertain;
