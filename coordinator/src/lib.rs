//! The coordinator of takeover: a durable job queue in SQLite or Postgres, and the gRPC service in front of it.
//!
//! A coordinator keeps no state of its own, so any number may serve one database and any may be killed. This crate
//! serves the `takeover` binary and changes with it.

mod chores;
mod database;
mod delete;
mod error;
mod flaws;
mod graphs;
mod group;
mod handle;
mod import;
mod planner;
mod queue;
mod results;
mod server;
mod service;
mod sql;
mod status;
mod superseded;
mod waiting;

pub use crate::database::{Access, Location};
pub use crate::error::Error;
pub use crate::handle::Coordinator;
pub use crate::import::{Imported, ImportedSweep};
pub use crate::queue::Policy;
pub use crate::server::Listener;
