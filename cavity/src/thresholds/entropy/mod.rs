//! The backtracking dynamical cavity method: counts the initial states that reach an attractor within `p` steps,
//! each weighted by exp(−λ·Σx), on the random regular ensemble or on one graph.
//!
//! These are equations (5) and (8) to (11) of Jankola, Behrens, Koller and Zdeborová, and on the ensemble their
//! equations (19) to (22).

mod beliefs;
mod on_ensemble;
mod on_graph;
mod on_law;
mod over_times;
mod point;
mod pool;
mod settings;
mod steadying;

#[cfg(test)]
pub(crate) use on_ensemble::over_trajectories;
pub use on_ensemble::{branches, cost, on_ensemble};
// For the binary alone.
pub use on_graph::{check_model, graph_cost, graph_estimate, on_graph, on_model};
#[doc(hidden)]
pub use on_graph::{marginals_on_graph, marginals_on_model};
pub use on_law::{Estimate, LawThreshold, law_cost, on_law, threshold_on_law};
pub use point::Point;
pub use settings::{Attractor, Settings};
