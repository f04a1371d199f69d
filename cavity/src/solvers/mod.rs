//! Methods that find a set on one graph, and bound its cost.

mod allowance;
pub mod anneal;
mod annealer;
mod bounds;
mod covering;
mod disjoint;
pub mod hpr;
mod lasting;
mod local;
pub mod plurality;
mod reinforcement;
pub mod search;
mod tuning;
