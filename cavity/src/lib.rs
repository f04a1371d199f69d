//! How few nodes of a network must start at +1 for every node to be +1 after p steps of majority dynamics, and which?
//!
//! The thresholds on large random regular graphs come from the backtracking dynamical cavity method: [`rs`],
//! [`entropy`], [`sample`], [`population`] and [`rsb`]. The solvers [`search`], [`hpr`] and [`anneal`] find sets on
//! any graph. The methods are those of Jankola, Behrens, Koller and Zdeborová, "Minority Takeover in Majority
//! Dynamics: Searching for Rare Initializations via the History Passing Algorithm"; `search` is our own.
//! [`simulate`] runs the typical dynamics.
//!
//! ```
//! use takeover_cavity::{Problem, Rule, rs, search};
//!
//! // At degree 6, a minority should be enough for three steps.
//! let threshold = rs::threshold(Rule::default(), 6, 3, &())?;
//! assert!(threshold.m < 0.0);
//!
//! // Here is one.
//! let graph = takeover_graph::random_regular(6, 400, 1)?;
//! let problem = Problem::new(&graph, Rule::default(), 3);
//! let run = search::solve(&problem, &search::Settings::new(0.02), &())?;
//! assert!(run.best.positives() < 200 && problem.reaches_consensus(&run.best.set));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Spins are ±1, and `true` is +1. `m` is the mean initial spin, λ weighs an initial spin x by exp(−λx), and
//! entropies are in nats for each node. Each method has a `cost`, which refuses what it cannot serve before anything
//! is allocated, and takes a [`Control`] that can stop it; `&()` never does. There is no input or output.

mod control;
#[doc(hidden)]
pub mod explain;
mod messages;
mod model;
mod solvers;
mod thresholds;
mod worlds;

pub use control::{Cancelled, Control, Cost, Error};
pub use messages::vector::instructions;
pub use model::compiled::{Goal, Model};
pub use model::doubt::Transmission;
pub use model::problem::{Problem, Solution};
pub use model::question::{Node, Question};
pub use model::replay::{Fault, Replay};
pub use model::rule::{Rule, Threshold};
pub use model::simulate;
pub use solvers::{anneal, hpr, plurality, search};
pub use thresholds::regular::Regular;
pub use thresholds::{entropy, population, rs, rsb, sample, survey};
pub use worlds::evaluation::Evaluation;
/// `search` with a time limit, a start and checkpoints. It is for the `takeover` binary alone, and changes with it.
#[doc(hidden)]
pub mod portfolio {
    pub use crate::solvers::plurality::search::{estimate_states, run_states};
    pub use crate::solvers::search::request::{Improvement, Needs, Request, Standing, Start};
    pub use crate::solvers::search::two_states::{estimate, estimate_reruns, run};
    pub use crate::solvers::search::uncertain::{BOUND_CONFIDENCE, check, estimate_worlds};
    pub use crate::worlds::evaluation::{Claim, is_credible};
}
// For the benchmark alone.
#[doc(hidden)]
pub use messages::vector::Floor;
