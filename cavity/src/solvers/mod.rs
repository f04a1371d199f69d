//! Methods that find a set on one graph, and bound its cost.

mod allowance;
pub mod anneal;
mod annealer;
pub(crate) mod baselines;
mod bounds;
mod covering;
mod disjoint;
mod exact;
mod feedback;
mod flow;
pub mod hpr;
pub(crate) mod lasting;
pub(crate) mod local;
pub mod plurality;
mod reduction;
mod reinforcement;
mod reverse;
pub mod search;
mod swaps;
mod tuning;
