//! The calls that workers make.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use serde::de::IgnoredAny;
use takeover_proto::v1::{self, report::End};
use takeover_shared::{Detail, Graphs, Instance, Invalid, Job, Key, Kind, Outcome, UNFINISHED};
use tokio::task::spawn_blocking;
use tokio::time::{Instant, timeout_at};

use crate::error::{Error, Result};
use crate::handle::Coordinator;
use crate::queue::{Bundle, Checkpoint, Demand, Ending, Heartbeat, LeaseId, Progress, Worker};
use crate::sql::printable;

/// Keeps a reply within the size of a message. A worker with more free cores asks again.
const MOST_BUNDLES: usize = 64;

/// How often a waiting worker's demand is tried, for jobs that came through another coordinator.
const POLL: Duration = Duration::from_secs(2);

impl From<v1::LeaseId> for LeaseId {
    fn from(v1::LeaseId { job, fence }: v1::LeaseId) -> Self {
        Self { job, fence }
    }
}

impl From<LeaseId> for v1::LeaseId {
    fn from(LeaseId { job, fence }: LeaseId) -> Self {
        Self { job, fence }
    }
}

impl From<Bundle> for v1::Bundle {
    fn from(
        Bundle {
            needs,
            suspect,
            threads: least_threads,
            jobs,
        }: Bundle,
    ) -> Self {
        let jobs = jobs.into_iter().map(|(lease, parameters)| v1::LeasedJob {
            lease: Some(lease.into()),
            parameters,
        });
        let (bytes, threads) = (needs.bytes as u64, needs.threads as u32);
        Self {
            kind: needs.kind.to_string(),
            bytes,
            threads,
            suspect,
            jobs: jobs.collect(),
            least_threads: least_threads as u32,
        }
    }
}

impl Worker {
    /// Keeps only the methods that this build has in the same version: it could not check the results of others.
    fn admit(message: Option<v1::Worker>) -> Result<Self> {
        let mut worker =
            message.ok_or_else(|| Error::Invalid("the request names no worker".into()))?;
        worker
            .methods
            .retain(|name, version| Kind::named(name).is_ok_and(|kind| kind.version == *version));
        Ok(Self {
            id: printable(&worker.id),
            name: printable(&worker.name),
            cores: worker.cores.into(),
            bytes: worker.bytes.try_into().unwrap_or(i64::MAX),
            methods: worker.methods,
            sweep: worker.sweep,
            seconds_left: worker
                .seconds_left
                .filter(|left| left.is_finite())
                .map(|left| left.max(0.0)),
        })
    }
}

impl Coordinator {
    pub(super) async fn renew(&self, request: v1::HeartbeatRequest) -> Result<v1::HeartbeatReply> {
        let worker = Worker::admit(request.worker)?;
        let outdated = worker.outdated();
        let lease = |held: &v1::Held| LeaseId::from(held.lease.unwrap_or_default());
        let started = request
            .held
            .iter()
            .filter(|held| held.done > 0.0 || held.threads > 1);
        let progress = started
            .map(|held| Progress {
                lease: lease(held),
                done: if held.done > 0.0 {
                    held.done.min(1.0)
                } else {
                    0.0
                },
                threads: held.threads.max(1),
            })
            .collect();
        let stop = self
            .0
            .beats
            .call(Heartbeat {
                worker,
                held: request.held.iter().map(lease).collect(),
                progress,
            })
            .await?;
        // Heartbeats also carry cancellations, so they stay frequent however long the lease.
        let seconds_to_next = (self.0.queue.policy.lease.as_secs_f64() / 5.0).min(3.0);
        Ok(v1::HeartbeatReply {
            stop: stop.into_iter().map(Into::into).collect(),
            seconds_to_next,
            outdated,
        })
    }

    pub(super) async fn grant(&self, request: v1::LeaseRequest) -> Result<v1::LeaseReply> {
        let worker = Arc::new(Worker::admit(request.worker)?);
        let (asked, seconds_left) = (Instant::now(), worker.seconds_left.unwrap_or(f64::INFINITY));
        let demand = || Demand {
            worker: worker.clone(),
            seconds_left: seconds_left - asked.elapsed().as_secs_f64(),
            cores: (request.free_cores as usize).min(MOST_BUNDLES),
            bytes: request.free_bytes.try_into().unwrap_or(i64::MAX),
            takes_suspect: request.takes_suspect,
        };
        let patience =
            Duration::try_from_secs_f64(request.wait_seconds.min(20.0)).unwrap_or_default();
        let deadline = asked + patience;
        let mut arrivals = self.0.arrivals.subscribe();
        loop {
            let bundles = self.0.demands.call(demand()).await?;
            if !bundles.is_empty() || Instant::now() >= deadline {
                return Ok(v1::LeaseReply {
                    bundles: bundles.into_iter().map(Into::into).collect(),
                });
            }
            let _ = timeout_at(deadline.min(Instant::now() + POLL), arrivals.changed()).await;
        }
    }

    /// Checks each result and keeps it. One that fails its check counts as an error of its job.
    pub(super) async fn accept(&self, reports: Vec<v1::Report>) -> Result<()> {
        let mut by_graph: HashMap<_, Vec<_>> = HashMap::new();
        let mut endings = Vec::new();
        for v1::Report { lease, end } in reports {
            let lease = lease
                .ok_or_else(|| Error::Invalid("a report names no lease".into()))?
                .into();
            match end {
                Some(End::Outcome(outcome)) => {
                    by_graph
                        .entry(Job::graph_in(&outcome.parameters))
                        .or_default()
                        .push((lease, outcome));
                }
                Some(End::Error(error)) => endings.push(Ending::Failed(lease, error)),
                None => endings.push(Ending::Released(lease)),
            }
        }
        for (hash, outcomes) in by_graph {
            let _turn = self.0.replays.acquire().await;
            let (graphs, instance) = self.for_replay(hash).await?;
            let check = move |(lease, outcome): (LeaseId, _)| {
                let checked = check(&outcome, &graphs, instance.as_deref(), false);
                let checked = checked.and_then(|checked| done(lease.job, outcome, checked));
                checked.unwrap_or_else(|why| {
                    Ending::Failed(lease, format!("the coordinator refused its result: {why}"))
                })
            };
            endings.extend(
                spawn_blocking(move || outcomes.into_iter().map(check).collect::<Vec<_>>()).await?,
            );
        }
        let requeues = endings
            .iter()
            .any(|ending| !matches!(ending, Ending::Done { .. }));
        self.0.endings.call(endings).await?;
        if requeues {
            self.0.arrivals.send_replace(());
        }
        self.0.progress.notify_one();
        Ok(())
    }

    /// Checks a checkpoint's set as that of a result, and keeps it.
    pub(super) async fn keep_checkpoint(&self, message: v1::Checkpoint) -> Result<()> {
        let (Some(lease), Some(claim)) = (message.lease, message.outcome) else {
            return Err(Error::Invalid(
                "a checkpoint needs a lease and an outcome".into(),
            ));
        };
        let turn = self.0.replays.acquire().await;
        let (graphs, instance) = self.for_replay(Job::graph_in(&claim.parameters)).await?;
        let checked = spawn_blocking(move || {
            let (key, outcome) = check(&claim, &graphs, instance.as_deref(), true)?;
            let state = message.state.as_deref().unwrap_or("null");
            if serde_json::from_str::<IgnoredAny>(state).is_err()
                || !(0.0..=outcome.seconds).contains(&message.earlier_seconds)
            {
                return Err(Invalid("the checkpoint is unreadable".into()));
            }
            Ok(Checkpoint {
                lease: lease.into(),
                key,
                summary: outcome.summary.with(UNFINISHED, true).to_json(),
                detail: claim.detail,
                state: message.state,
                seconds: outcome.seconds,
                earlier_seconds: message.earlier_seconds,
            })
        });
        let checkpoint = checked.await??;
        drop(turn);
        self.0.queue.save(&checkpoint).await
    }

    /// The graph with this hash. If it is damaged or missing, each check on it fails with the reason.
    async fn for_replay(&self, hash: Option<String>) -> Result<(Graphs, Option<Arc<Instance>>)> {
        let Some(hash) = hash else {
            return Ok(Default::default());
        };
        match self.0.graphs.load(&hash).await {
            Ok((info, loaded)) => Ok((Graphs::from([(hash, info)]), Some(loaded))),
            Err(error @ Error::Unavailable(_)) => Err(error),
            Err(_) => Ok(Default::default()),
        }
    }
}

/// The worker says which parameters it ran, and the queue keeps the result only if they hash to the job's key.
fn check(
    message: &v1::Outcome,
    graphs: &Graphs,
    instance: Option<&Instance>,
    is_checkpoint: bool,
) -> Result<(Key, Outcome), Invalid> {
    let kind = Kind::named(&message.kind)?;
    if message.version != kind.version {
        return Err(Invalid(format!(
            "it is of version {} of {}, not {}",
            message.version, kind.name, kind.version
        )));
    }
    let mut outcome = Outcome::try_from(message)?;
    let job = Job::from_json(kind, &message.parameters, graphs)?;
    if is_checkpoint {
        outcome = job.scored_so_far(instance, outcome)?;
    }
    job.check(instance, &outcome)?;
    Ok((Key::new(kind, &message.parameters), outcome))
}

fn done(job: i64, message: v1::Outcome, (key, outcome): (Key, Outcome)) -> Result<Ending, Invalid> {
    if outcome.summary.has(UNFINISHED) {
        return Err(Invalid("it is unfinished".into()));
    }
    Ok(Ending::Done {
        job,
        key,
        summary: outcome.summary.to_json(),
        detail: (outcome.detail != Detail::default()).then_some(message.detail),
        seconds: outcome.seconds,
    })
}
