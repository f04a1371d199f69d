//! How far sweeps and their jobs have come.

use sqlx::Row;
use sqlx::any::AnyRow;
use takeover_proto::v1::{self, Failure, RunningJob, StatusReply, SweepStatus, WorkerStatus};
use takeover_shared::{Best, Kind, speedup};

use crate::error::{Error, Result};
use crate::handle::Coordinator;
use crate::queue::Worker;
use crate::waiting::{self, Live};

/// The most running searches whose best sets a sweep's status tells: about what a progress line holds.
const BEST_SHOWN: i64 = 3;

impl Coordinator {
    pub(crate) async fn status(&self, only: Option<i64>) -> Result<StatusReply> {
        let queue = &self.0.queue;
        let sql = "SELECT id, name, state, planned_at, priority, held_until - {now} FROM sweeps WHERE id = $1 OR ($2 = 1
            AND (state = 'running' OR id IN (SELECT id FROM sweeps ORDER BY id DESC LIMIT 20))) ORDER BY id";
        let select = queue.database.dialect.query(sql).bind(only.unwrap_or(0));
        let select = select.bind(i64::from(only.is_none()));
        let listed = select.fetch_all(&queue.database.reader).await?;
        if let (Some(sweep), true) = (only, listed.is_empty()) {
            return Err(Error::no_sweep(sweep));
        }
        let workers = self.workers().await?;
        let subqueues = queue.subqueues().await?;
        let trouble = self.trouble();

        let mut sweeps = Vec::new();
        for row in listed {
            let (id, hold): (i64, Option<f64>) = (row.get(0), row.get(5));
            // Whether the run that holds a sweep is alive shows before any coordinator has acted on it.
            let state = match (row.get(2), hold) {
                ("cancelled" | "running", Some(_)) if queue.held_sweeps().contains(&id) => {
                    "running"
                }
                ("running", Some(..0.0)) => "cancelled",
                (state, _) => state,
            };
            let mut sweep = SweepStatus {
                id,
                name: row.get(1),
                state: state.to_owned(),
                priority: row.get::<i64, _>(4) as i32,
                ..Default::default()
            };
            self.count(&mut sweep).await?;
            let submission = match self.submission(id).await {
                // It has been deleted since it was listed.
                Err(Error::NotFound(_)) if only.is_none() => continue,
                submission => submission?,
            };
            sweep.finds_sets = submission
                .specs
                .iter()
                .any(|spec| Kind::named(&spec.kind).is_ok_and(Kind::finds_sets));
            if sweep.state == "running" && !submission.is_current() {
                sweep.waiting =
                    vec!["it was submitted with another version of its methods; cancel it and submit it again".into()];
            } else if sweep.state == "running" && trouble.is_none() {
                // While the database fails, heartbeats do too, and workers only seem to be missing.
                waiting::explain(&mut sweep, hold.is_some(), &subqueues, &workers);
                if row.get::<Option<i64>, _>(3).is_none() {
                    sweep.waiting.push("its jobs are still being queued".into());
                }
            }
            if sweep.finds_sets && sweep.running > 0 {
                sweep.best = self.best_sets(id).await?;
            }
            if sweep.failed > 0 {
                sweep.failures = self.failures(id).await?;
            }
            sweeps.push(sweep);
        }
        Ok(StatusReply {
            sweeps,
            workers: workers.into_iter().map(|live| live.status).collect(),
            trouble,
        })
    }

    /// Fills in the counts, and the rates since the sweep's first lease. Jobs that were done before it do not count.
    ///
    /// The progress of a search that was resumed includes its earlier rounds, so its time must too.
    async fn count(&self, sweep: &mut SweepStatus) -> Result<()> {
        let sql = "SELECT jobs.state, COUNT(*), SUM(work), SUM(work * progress),
                MIN(leased - CASE WHEN jobs.state = 'running' THEN COALESCE(
                    (SELECT spent_earlier FROM checkpoints WHERE checkpoints.job = jobs.id AND saved_under = fence), 0
                ) ELSE 0 END),
                COUNT(*) FILTER (WHERE finished >= started), SUM(work) FILTER (WHERE finished >= started),
                MIN(leased) FILTER (WHERE finished >= started), MAX(finished), {now}, MAX(handbacks)
            FROM sweeps CROSS JOIN members CROSS JOIN jobs WHERE sweeps.id = $1 AND sweep = $1 AND jobs.id = job
            GROUP BY jobs.state";
        let database = &self.0.queue.database;
        let select = database.dialect.query(sql).bind(sweep.id);
        let (mut whole, mut left, mut lost) = (0.0, 0.0, 0.0);
        let (mut achieved, mut span) = (0.0, 1e-3f64);
        for row in select.fetch_all(&database.reader).await? {
            let count = |column| row.get::<i64, _>(column) as u64;
            let real = |column| row.get::<Option<f64>, _>(column).unwrap_or_default();
            let (state, jobs, work, now) = (row.get(0), count(1), real(2), real(9));
            whole += work;
            match state {
                "queued" => (sweep.queued, left) = (jobs, left + work),
                "running" => {
                    (sweep.running, left) = (jobs, left + work - real(3));
                    (achieved, span) = (achieved + real(3), span.max(now - real(4)));
                }
                "done" if count(5) > 0 => {
                    (sweep.done, achieved, span) =
                        (jobs, achieved + real(6), span.max(now - real(7)));
                    sweep.jobs_per_second = Some(count(5) as f64 / (real(8) - real(7)).max(1e-3));
                }
                "done" => sweep.done = jobs,
                _ => (sweep.failed, lost) = (jobs, work),
            }
            if matches!(state, "queued" | "running") {
                sweep.handed_back = sweep.handed_back.max(count(10) as u32);
            }
        }
        sweep.progress = if whole > 0.0 {
            (1.0 - (left + lost) / whole).max(0.0)
        } else {
            0.0
        };
        sweep.seconds_left =
            (sweep.state == "running" && achieved > 0.0).then(|| left * span / achieved);
        Ok(())
    }

    async fn best_sets(&self, sweep: i64) -> Result<Vec<v1::Best>> {
        let sql =
            "SELECT parameters, best_summary FROM checkpoints CROSS JOIN jobs CROSS JOIN members
            WHERE id = checkpoints.job AND state = 'running' AND members.job = id AND sweep = $1
            ORDER BY checkpoints.job LIMIT $2";
        let select = sqlx::query(sql).bind(sweep).bind(BEST_SHOWN);
        let rows = select.fetch_all(&self.0.queue.database.reader).await?;
        Ok(rows
            .iter()
            .filter_map(|row| best(row.get(0), row.get(1)))
            .collect())
    }

    async fn failures(&self, sweep: i64) -> Result<Vec<Failure>> {
        let sql = "SELECT kind, parameters, attempts, error FROM members CROSS JOIN jobs
            WHERE sweep = $1 AND id = job AND state = 'failed' ORDER BY job LIMIT 10";
        let rows = sqlx::query(sql)
            .bind(sweep)
            .fetch_all(&self.0.queue.database.reader)
            .await?;
        let failures = rows.iter().map(|row| Failure {
            kind: row.get(0),
            parameters: row.get(1),
            attempts: row.get::<i64, _>(2) as u32,
            error: row.get(3),
        });
        Ok(failures.collect())
    }

    /// The workers that are alive.
    async fn workers(&self) -> Result<Vec<Live>> {
        let sql = "SELECT id, name, cores, bytes, methods, sweep, ends - {now}, {now} - seen,
                (SELECT COUNT(*) FROM jobs WHERE state = 'running' AND worker = workers.id), streak, aside_until - {now}
            FROM workers WHERE expires >= {now} ORDER BY name";
        let database = &self.0.queue.database;
        let select = database.dialect.query(sql);
        let rows = select.fetch_all(&database.reader).await?;
        let workers = rows.iter().map(|row| {
            let worker = Worker {
                id: row.get(0),
                name: row.get(1),
                cores: row.get(2),
                bytes: row.get(3),
                methods: serde_json::from_str(row.get(4))?,
                sweep: row.get(5),
                seconds_left: row.get::<Option<f64>, _>(6).map(|left| left.max(0.0)),
            };
            let status = WorkerStatus {
                name: worker.name.clone(),
                cores: worker.cores as u32,
                bytes: worker.bytes as u64,
                running: row.get::<i64, _>(8) as u64,
                seconds_since_heartbeat: row.get(7),
                outdated: worker.outdated(),
                seconds_left: worker.seconds_left,
                failed_in_a_row: row.get::<i64, _>(9) as u32,
                set_aside: row.get::<f64, _>(10) > 0.0,
            };
            Ok(Live { worker, status })
        });
        workers.collect()
    }

    /// The jobs that run, of one sweep or of all. The oldest come first, and as many as a message holds.
    pub(crate) async fn running_jobs(&self, only: Option<i64>) -> Result<Vec<RunningJob>> {
        if let Some(sweep) = only {
            self.submission(sweep).await?;
        }
        let sql = "SELECT * FROM (
                SELECT (SELECT sweep FROM members CROSS JOIN sweeps
                        WHERE members.job = jobs.id AND sweeps.id = sweep AND (sweep = $1 OR $2 = 1)
                        ORDER BY sweeps.state DESC, sweep LIMIT 1) AS sweep,
                    kind, parameters, COALESCE((SELECT name FROM workers WHERE workers.id = worker), worker) AS name,
                    cores_used, progress, {now} - leased AS age, work, attempts, handbacks, id,
                    best_summary, CASE WHEN saved_under = fence THEN spent_earlier END AS earlier
                FROM jobs LEFT JOIN checkpoints ON checkpoints.job = jobs.id WHERE state = 'running'
            ) AS running WHERE sweep IS NOT NULL ORDER BY age DESC, id LIMIT 20000";
        let database = &self.0.queue.database;
        let select = database.dialect.query(sql).bind(only.unwrap_or(0));
        let select = select.bind(i64::from(only.is_none()));
        let rows = select.fetch_all(&database.reader).await?;
        Ok(rows.iter().map(running_job).collect())
    }
}

fn best(parameters: &str, summary: &str) -> Option<v1::Best> {
    let [parameters, summary] = [parameters, summary].map(takeover_shared::Row::from_json);
    Best::of(&parameters.ok()?, &summary.ok()?).map(Into::into)
}

fn running_job(row: &AnyRow) -> RunningJob {
    let count = |column| row.get::<i64, _>(column) as u32;
    let (progress, seconds, work): (f64, f64, f64) = (row.get(5), row.get(6), row.get(7));
    let earlier = row.get::<Option<f64>, _>(12).unwrap_or_default();
    let seconds_left = if progress > 0.0 {
        (earlier + seconds) * (1.0 - progress) / progress
    } else {
        work / speedup(count(4) as usize) - seconds
    };
    RunningJob {
        sweep: row.get(0),
        kind: row.get(1),
        parameters: row.get(2),
        worker: row.get(3),
        threads: count(4),
        progress,
        seconds,
        seconds_left: (seconds_left >= 0.0).then_some(seconds_left),
        attempts: count(8),
        handed_back: count(9),
        best: row
            .get::<Option<&str>, _>(11)
            .and_then(|summary| best(row.get(2), summary)),
    }
}
