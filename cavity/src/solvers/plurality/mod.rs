//! Solvers for more than two states, under the plurality rule. They choose every node's initial state, so that as few
//! as possible start in state 0 and all end there.
//!
//! ```
//! use takeover_cavity::plurality::{self, Plurality};
//!
//! // Against two opponents who get in each other's way, a third of the nodes is enough.
//! let graph = takeover_graph::random_regular(4, 300, 1)?;
//! let question = Plurality::new(&graph, 3, 2)?;
//! let run = plurality::search(&question, &takeover_cavity::search::Settings::new(0.1), &())?;
//! let best = run.best.unwrap();
//! assert!(best.winners() < 100 && question.reaches_consensus(&best.states));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod biased;
mod hpr;
mod local;
mod messages;
mod orbit;
mod reinforced;
mod run;
pub(crate) mod search;
#[cfg(test)]
mod tests;

pub use hpr::{hpr, hpr_cost, hpr_defaults};
pub use run::{Run, Start};
pub use search::{search, search_cost};

pub use crate::model::plurality::Plurality;
