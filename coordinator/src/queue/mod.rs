//! The queue. It knows no physics: a job is a hash, a kind's name and version, and some JSON.
//!
//! Every transition is one transaction, and takes many calls at a time. A job goes
//!
//! ```text
//! queued ──lease──▶ running ──result──▶ done
//!    ▲                 │
//!    ├──release────────┤
//!    ├──error, expiry──┤  (costs an attempt)
//!    └──retry── failed ◀  (when no attempt is left)
//! ```
//!
//! and a result is kept from any state but `done`, whoever brings it, since a job is a pure function. Until
//! then a job may have a checkpoint, from which its next lease goes on.
//!
//! A sweep's jobs fall into **classes** by what they need of a worker (the table `lanes`), and the queued jobs of a
//! class stand in its **subqueues** (the table `waiting`).

mod allot;
mod checkpoints;
mod crashes;
mod deletions;
mod endings;
mod failures;
mod heartbeats;
mod imports;
mod invariants;
mod leases;
mod policy;
mod records;
mod returns;
mod runs;
mod sweeps;
#[cfg(test)]
mod tests;
mod uploads;

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex};

pub(crate) use self::checkpoints::Checkpoint;
pub(crate) use self::deletions::Belongings;
pub(crate) use self::imports::Import;
pub use self::policy::Policy;
pub(crate) use self::records::*;
pub(crate) use self::uploads::GraphRow;
use crate::database::{Database, Transaction};
use crate::error::Result;
use crate::sql::Dialect;

/// A job that has lost this many attempts is a suspect. A worker runs one suspect at a time, so that a job which
/// kills workers cannot use up the attempts of those that happened to run beside it.
const SUSPECT_AFTER: i64 = 2;

#[derive(Clone)]
pub(crate) struct Queue {
    pub database: Database,
    pub policy: Policy,
    sql: Dialect,
    /// Whose turn it is among the sweeps.
    turn: Arc<AtomicUsize>,
    /// The sweeps that end with this coordinator.
    held: Arc<Mutex<Vec<i64>>>,
}

impl Queue {
    pub fn new(database: Database, policy: Policy) -> Self {
        Self {
            sql: database.dialect,
            database,
            policy,
            turn: Arc::default(),
            held: Arc::default(),
        }
    }

    /// Starts a transition, once it has its turn.
    ///
    /// Transitions write many rows of several tables, in whatever order the database finds them, so on Postgres two
    /// at a time would deadlock. They take turns there, as they do on SQLite. Only leases run beside them, and cannot
    /// close a cycle: a lease skips locked jobs, and waits for nothing but a `clear_subqueues`, which skips locks too.
    /// So no transition may wait for a job once it has cleared subqueues.
    pub async fn begin(&self) -> Result<Transaction> {
        let mut transaction = self.database.begin().await?;
        if self.sql == Dialect::Postgres {
            sqlx::query("SELECT 1 FROM pg_advisory_xact_lock(1414221654, 1)")
                .execute(&mut *transaction)
                .await?;
        }
        Ok(transaction)
    }
}
