//! Granting leases. It is the one transition that does not wait for its turn: it skips the jobs that others have locked.

use std::sync::atomic::Ordering;

use sqlx::any::AnyRow;
use sqlx::{AnyConnection, Row};

use super::allot::allot;
use super::failures::Standing;
use super::{Bundle, Demand, LeaseId, Needs, Queue, Subqueue};
use crate::error::Result;

impl Queue {
    /// The subqueues that hold a job, by priority and then by sweep. Within a sweep short jobs come first, so that
    /// rounds advance and rows appear early.
    pub async fn subqueues(&self) -> Result<Vec<Subqueue>> {
        let sql = "SELECT lanes.sweep, lanes.id, side.suspect, kind, version, bytes, threads, bundle, estimated,
                measured, priority, held_until, resumes, timed
            FROM sweeps CROSS JOIN lanes CROSS JOIN (SELECT 0 AS suspect UNION ALL SELECT 1) AS side
            WHERE sweeps.state = 'running' AND lanes.sweep = sweeps.id AND (
                SELECT job FROM waiting CROSS JOIN jobs
                WHERE lane = lanes.id AND waiting.suspect = side.suspect AND jobs.id = job AND jobs.state = 'queued'
                ORDER BY job LIMIT 1
            ) IS NOT NULL
            ORDER BY priority DESC, lanes.sweep, side.suspect DESC, bundle DESC, lanes.id";
        let rows = self.sql.query(sql).fetch_all(&self.database.writer).await?;
        let subqueue = |row: AnyRow| Subqueue {
            sweep: row.get(0),
            class: row.get(1),
            suspect: row.get::<i64, _>(2) == 1,
            needs: Needs {
                kind: row.get::<&str, _>(3).into(),
                version: row.get(4),
                bytes: row.get(5),
                threads: row.get(6),
                bundle: row.get(7),
                core_seconds: row.get(8),
                resumes: row.get::<i64, _>(12) == 1,
                is_timed: row.get::<i64, _>(13) == 1,
            },
            measured: row.get(9),
            priority: row.get(10),
            of_a_run: row.get::<Option<f64>, _>(11).is_some(),
        };
        Ok(rows.into_iter().map(subqueue).collect())
    }

    /// Leases jobs to each worker that is known by its heartbeat.
    pub async fn lease(&self, demands: Vec<Demand>) -> Result<Vec<Vec<Bundle>>> {
        let mut granted = vec![Vec::new(); demands.len()];
        let subqueues = self.subqueues().await?;
        if subqueues.is_empty() {
            return Ok(granted);
        }
        let mut transaction = self.database.begin().await?;
        let standings = self.standings(&mut transaction, &demands).await?;

        // Workers that have never failed a job are served together, and the others one by one after them.
        let (mut together, mut alone) = (Vec::new(), Vec::new());
        for (place, demand) in demands.into_iter().enumerate() {
            match standings.get(&demand.worker.id) {
                None => {}
                Some(None) => together.push((place, demand)),
                Some(Some(standing)) => alone.push((vec![(place, demand)], Some(standing))),
            }
        }
        for (group, standing) in [(together, None)].into_iter().chain(alone) {
            let (places, demands): (Vec<_>, _) = group.into_iter().unzip();
            let bundles = self.meet(&mut transaction, demands, standing, subqueues.clone());
            for (claimant, bundle) in bundles.await? {
                granted[places[claimant]].push(bundle);
            }
        }
        transaction.commit().await?;
        Ok(granted)
    }

    /// Bundles, each with the index of its demand.
    async fn meet(
        &self,
        connection: &mut AnyConnection,
        mut demands: Vec<Demand>,
        standing: Option<&Standing>,
        mut subqueues: Vec<Subqueue>,
    ) -> Result<Vec<(usize, Bundle)>> {
        let mut granted = Vec::new();
        let mut turn = self.turn.load(Ordering::Relaxed);
        // A pass either meets every demand that can be met or empties a subqueue.
        loop {
            let claims = allot(&demands, &subqueues, &mut turn);
            if claims.iter().all(Vec::is_empty) {
                break;
            }
            let mut stocked = Vec::new();
            for (subqueue, claimants) in subqueues.into_iter().zip(claims) {
                let wanted = (claimants.len() * subqueue.bundle()) as i64;
                let head = match standing {
                    _ if wanted == 0 => Vec::new(),
                    None => self.head(connection, &subqueue, wanted).await?,
                    Some(standing) => {
                        self.head_for(connection, standing, &subqueue, wanted)
                            .await?
                    }
                };
                let shares = head.chunks(head.len().div_ceil(claimants.len().max(1)).max(1));
                let ran_out = shares.len() < claimants.len();
                let mut holders = Vec::new();
                for (&claimant, rows) in claimants.iter().zip(shares) {
                    let demand = &mut demands[claimant];
                    let bundle = Bundle {
                        needs: subqueue.needs.clone(),
                        suspect: subqueue.suspect,
                        threads: demand.take(&subqueue),
                        jobs: rows
                            .iter()
                            .map(|row| (LeaseId::of(row), row.get(2)))
                            .collect(),
                    };
                    holders.extend(bundle.jobs.iter().map(|(lease, _)| (lease.job, claimant)));
                    granted.push((claimant, bundle));
                }
                self.start(connection, &subqueue, &holders, &demands)
                    .await?;
                if !ran_out {
                    stocked.push(subqueue);
                }
            }
            subqueues = stocked;
        }
        self.turn.store(turn, Ordering::Relaxed);
        Ok(granted)
    }

    /// Locks the first jobs of a subqueue, and gives the next lease and the parameters of each.
    async fn head(
        &self,
        connection: &mut AnyConnection,
        subqueue: &Subqueue,
        wanted: i64,
    ) -> Result<Vec<AnyRow>> {
        let sql = "SELECT jobs.id, fence + 1, parameters FROM waiting CROSS JOIN jobs
            WHERE lane = $1 AND suspect = $2 AND jobs.id = job AND state = 'queued'
            ORDER BY job LIMIT $3 {skip locked}";
        let head = self.sql.query(sql).bind(subqueue.class);
        let head = head.bind(i64::from(subqueue.suspect)).bind(wanted);
        Ok(head.fetch_all(connection).await?)
    }

    /// Gives each job to the worker of the demand that stands with it.
    async fn start(
        &self,
        connection: &mut AnyConnection,
        subqueue: &Subqueue,
        holders: &[(i64, usize)],
        demands: &[Demand],
    ) -> Result<()> {
        if holders.is_empty() {
            return Ok(());
        }
        let leases = holders
            .iter()
            .map(|&(job, claimant)| (job, &demands[claimant].worker.id));
        let start =
            "UPDATE jobs SET state = 'running', fence = fence + 1, worker = holder, leased = {now}, progress = 0
            FROM batch WHERE id = job";
        self.sql
            .batch("job BIGINT, holder TEXT", leases, start)
            .execute(&mut *connection)
            .await?;
        let dequeue = "DELETE FROM waiting WHERE (lane, suspect, job) IN
            (SELECT lane, $2, job FROM members WHERE job {in batch})";
        self.sql
            .batch(
                "taken BIGINT",
                holders.iter().map(|(job, _)| [job]),
                dequeue,
            )
            .bind(i64::from(subqueue.suspect))
            .execute(connection)
            .await?;
        Ok(())
    }
}
