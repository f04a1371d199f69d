//! Passing the record of a dead worker on to the one that is started in its place.
//!
//! Each process has a new id. So a worker's *heirs* are those of the same *seat*, its host and size, that were first
//! heard after its last heartbeat. A heir takes the longest streak that it is left, not their sum, so that workers
//! which die side by side count as one.

use std::collections::HashMap;

use sqlx::{AnyConnection, Row};

use super::failures::ASIDE_SECONDS;
use super::{Queue, Worker};
use crate::error::Result;

impl Worker {
    /// A name begins with the host and a colon. The memory is rounded, since under `ulimit` it differs at each start.
    pub(super) fn seat(&self) -> Option<String> {
        let host = self.name.split(':').next().unwrap_or_default();
        let memory = self.bytes.max(1).ilog2();
        (self.sweep.is_none()).then(|| format!("{host} {} {memory}", self.cores))
    }
}

/// The workers that were found dead.
#[derive(Default)]
pub(super) struct Burial {
    /// Their names, by their ids.
    pub dead: HashMap<String, String>,
    /// The names of the living that their records set aside.
    pub set_aside: Vec<String>,
}

impl Queue {
    /// Removes the workers whose time was up `waited` seconds ago, and leaves their records to their heirs.
    pub(super) async fn bury(&self, connection: &mut AnyConnection, waited: f64) -> Result<Burial> {
        let sql = "SELECT id, name, seat, joined, seen FROM workers
            WHERE expires < {now} - $1 AND (sweep IS NOT NULL OR $2 = 0) ORDER BY seen";
        let select = self.sql.query(sql).bind(waited);
        let select = select.bind(i64::from(self.policy.for_one_run));
        let rows = select.fetch_all(&mut *connection).await?;

        // A heir may be dead too, and must inherit before it is buried.
        let mut generations: Vec<Vec<&str>> = Vec::new();
        let mut seats: HashMap<Option<&str>, Vec<(f64, usize)>> = HashMap::new();
        for row in &rows {
            let earlier = seats.entry(row.get(2)).or_default();
            let forebears = earlier.iter().filter(|(died, _)| *died < row.get(3));
            let generation = forebears.map(|(_, own)| own + 1).max().unwrap_or(0);
            earlier.push((row.get(4), generation));
            generations.resize_with(generations.len().max(generation + 1), Vec::new);
            generations[generation].push(row.get(0));
        }
        let mut burial = Burial::default();
        for generation in generations {
            self.record_crashes(connection, &generation).await?;
            let remove = "DELETE FROM workers WHERE id {in batch}";
            self.sql
                .batch("dead TEXT", generation.iter().map(|id| [id]), remove)
                .execute(&mut *connection)
                .await?;
            self.forget(connection, generation.into_iter()).await?;
            burial.set_aside.extend(self.bequeath(connection).await?);
        }
        burial.dead = rows.iter().map(|row| (row.get(0), row.get(1))).collect();
        Ok(burial)
    }

    /// One job may have killed the worker, so a crash counts as the failure of one, however many ran. A search that has
    /// ended a round on it does not count.
    async fn record_crashes(&self, connection: &mut AnyConnection, dead: &[&str]) -> Result<()> {
        self.drop_crashes(connection).await?;
        let ids = || dead.iter().map(|id| [id]);
        let held = "SELECT worker, MIN(id) FROM jobs WHERE state = 'running' AND worker {in batch}
                AND NOT EXISTS (SELECT 1 FROM checkpoints WHERE checkpoints.job = jobs.id AND round_under = fence)
            GROUP BY worker";
        let held = self.sql.batch("dead TEXT", ids(), held);
        let held = held.fetch_all(&mut *connection).await?;
        let failures = held.iter().map(|row| (row.get(0), row.get(1)));
        self.blame(connection, failures.collect()).await?;
        let record = "INSERT INTO crashes SELECT seat, id, job, streak, seen FROM workers CROSS JOIN failures
            WHERE id {in batch} AND worker = id AND streak > 0 AND seat IS NOT NULL ON CONFLICT DO NOTHING";
        self.sql
            .batch("dead TEXT", ids(), record)
            .execute(connection)
            .await?;
        Ok(())
    }

    /// Gives each record to the heirs that have yet to finish a job. Returns the names of those that this sets aside.
    pub(super) async fn bequeath(&self, connection: &mut AnyConnection) -> Result<Vec<String>> {
        self.drop_crashes(connection).await?;
        let heirs = "SELECT id, MAX(crashes.streak) FROM crashes CROSS JOIN workers
            WHERE workers.seat = crashes.seat AND joined > died AND workers.streak < crashes.streak GROUP BY id";
        let heirs = self.sql.query(heirs).fetch_all(&mut *connection).await?;
        let heirs: Vec<(&str, i64)> = heirs.iter().map(|row| (row.get(0), row.get(1))).collect();
        if heirs.is_empty() {
            return Ok(Vec::new());
        }
        let streaks = "UPDATE workers SET streak = inherited FROM batch WHERE id = heir";
        let jobs = "INSERT INTO failures SELECT id, job FROM batch CROSS JOIN workers CROSS JOIN crashes
            WHERE id = heir AND crashes.seat = workers.seat AND joined > died ON CONFLICT DO NOTHING";
        for sql in [streaks, jobs] {
            self.sql
                .batch("heir TEXT, inherited BIGINT", heirs.iter(), sql)
                .execute(&mut *connection)
                .await?;
        }
        self.set_aside(connection, heirs.iter().map(|heir| heir.0))
            .await
    }

    /// Drops a record once it is old, a heir has finished a job, or its worker turns out to be alive.
    pub(super) async fn drop_crashes(&self, connection: &mut AnyConnection) -> Result<()> {
        let sql = "DELETE FROM crashes WHERE died < {now} - $1 OR EXISTS (
            SELECT 1 FROM workers
            WHERE workers.seat = crashes.seat AND (id = crashes.worker OR (proven = 1 AND joined > died)))";
        let memory = ASIDE_SECONDS + self.policy.lease.as_secs_f64();
        self.sql.query(sql).bind(memory).execute(connection).await?;
        Ok(())
    }
}
