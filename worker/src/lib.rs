//! The worker of takeover: it leases jobs, runs them and reports, and keeps nothing.
//!
//! Heartbeats, leases, checkpoints and reports are four loops on the async runtime, and jobs run on threads of their
//! own, so a long job never delays a heartbeat. This crate serves the `takeover` binary and changes with it.

mod allocation;
mod bundle;
mod checkpoints;
mod graphs;
mod ledger;
mod programs;
mod resources;

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use takeover_proto::{Backoff, Client, Link, is_transient, v1};
use takeover_shared::{Bytes, KINDS, span};
use tokio::sync::Notify;
use tokio::time::{sleep, timeout, timeout_at};
use tonic::Status;

pub use crate::allocation::Allocation;
use crate::bundle::Executor;
use crate::graphs::GraphCache;
use crate::ledger::Ledger;
pub use crate::programs::{ask, unfiltered};
pub use crate::resources::{Resources, host_name};

/// How long a stopping worker tries to deliver. Slurm and Kubernetes kill it 30 s after SIGTERM.
const FAREWELL: Duration = Duration::from_secs(25);

/// How much of that may go to checkpoints. The rest is kept for results, and for handing the jobs back.
const LAST_SAVES: Duration = Duration::from_secs(15);

/// How long a coordinator may take over a heartbeat before the next is tried: half of the usual lease.
const HEARTBEAT_WITHIN: Duration = Duration::from_secs(15);

/// The same for a lease, which includes its wait for a job, and for a report or a checkpoint, whose sets are replayed.
const LEASE_WITHIN: Duration = Duration::from_secs(60);
const REPORT_WITHIN: Duration = Duration::from_secs(600);

/// How a worker is set up.
#[derive(Debug, Clone)]
pub struct Settings {
    /// What `status` calls it.
    pub name: String,
    /// What it may use.
    pub resources: Resources,
    /// The only sweep that it works for, if it is choosy.
    pub sweep: Option<i64>,
    /// It leaves after this long without a job.
    pub idle_exit: Option<Duration>,
    /// It takes only jobs that are expected to end by then, or to end a round.
    pub ends: Option<Instant>,
}

struct Worker {
    link: Link,
    identity: v1::Worker,
    ends: Option<Instant>,
    ledger: Arc<Ledger>,
    executor: Arc<Executor>,
    /// Signals the first heartbeat, before which the coordinator grants nothing.
    announced: Notify,
    has_connected: AtomicBool,
}

/// Works until `stop` resolves, then delivers its results and hands back its jobs. It waits out a coordinator that is
/// down, and fails only if one refuses it, or if none has answered by its idle exit.
pub async fn work(
    link: Link,
    settings: Settings,
    stop: impl Future<Output = ()>,
) -> Result<(), Status> {
    let mut id = [0; 12];
    getrandom::fill(&mut id)
        .map_err(|error| Status::internal(format!("no random numbers: {error}")))?;
    let Resources { cores, bytes } = settings.resources;
    let identity = v1::Worker {
        id: hex::encode(id),
        name: settings.name,
        cores: cores as u32,
        bytes,
        methods: KINDS
            .iter()
            .map(|kind| (kind.name.to_owned(), kind.version))
            .collect(),
        sweep: settings.sweep,
        seconds_left: None,
    };
    let time = seconds_until(settings.ends).map(span);
    let instructions = takeover_shared::instructions().ok();
    tracing::info!(name = identity.name, cores, memory = %Bytes(bytes), time, instructions, "worker started");
    let ledger = Arc::new(Ledger::new(settings.resources));
    let executor = Arc::new(Executor {
        link: link.clone(),
        ledger: ledger.clone(),
        graphs: GraphCache::new(bytes / 8),
    });
    let worker = Worker {
        link,
        identity,
        ends: settings.ends,
        ledger,
        executor,
        announced: Notify::new(),
        has_connected: AtomicBool::new(false),
    };

    let replaying = worker.link.within(REPORT_WITHIN);
    let ended = tokio::select! {
        biased;
        () = stop => Ok(()),
        () = worker.ledger.idle_for(settings.idle_exit) => {
            if worker.has_connected.load(Ordering::Relaxed) {
                tracing::info!("no job came in time");
                Ok(())
            } else {
                Err(Status::unavailable("no coordinator answered before --idle-exit; check --server and --credentials"))
            }
        }
        Err(refusal) = worker.beat() => Err(refusal),
        Err(refusal) = worker.lease() => Err(refusal),
        Err(refusal) = worker.report() => Err(refusal),
        never = checkpoints::keep_saving(&replaying, &worker.ledger) => match never {},
    };
    let had_jobs = worker.ledger.stop_all();
    ended?;
    match timeout(FAREWELL, worker.leave(had_jobs)).await {
        Ok(left) => left.inspect(|()| tracing::info!("worker stopped")),
        Err(_) => Err(Status::unavailable(
            "no coordinator took this worker's jobs back; they will run again",
        )),
    }
}

fn seconds_until(end: Option<Instant>) -> Option<f64> {
    end.map(|end| end.saturating_duration_since(Instant::now()).as_secs_f64())
}

impl Worker {
    fn description(&self) -> v1::Worker {
        v1::Worker {
            seconds_left: seconds_until(self.ends),
            ..self.identity.clone()
        }
    }

    async fn beat(&self) -> Result<Infallible, Status> {
        let mut backoff = Backoff::default();
        // What was last logged: which methods are outdated, or why no coordinator answers.
        let mut known = None;
        loop {
            let request = || v1::HeartbeatRequest {
                worker: Some(self.description()),
                held: self.ledger.held(),
            };
            match self
                .link
                .within(HEARTBEAT_WITHIN)
                .call(|mut client| async move { client.heartbeat(request()).await })
                .await
            {
                Ok(reply) => {
                    if known.replace(Ok(reply.outdated.clone())) != Some(Ok(reply.outdated.clone()))
                    {
                        tracing::info!("connected");
                        for kind in &reply.outdated {
                            tracing::warn!(
                                "the coordinator has another version of {kind}, so this worker gets no such job"
                            );
                        }
                    }
                    self.has_connected.store(true, Ordering::Relaxed);
                    self.announced.notify_one();
                    self.ledger.stop(&reply.stop);
                    backoff = Backoff::default();
                    sleep(
                        Duration::try_from_secs_f64(reply.seconds_to_next)
                            .unwrap_or(Duration::from_secs(1)),
                    )
                    .await;
                }
                Err(status) if is_transient(&status) => {
                    if known.replace(Err(status.message().to_owned()))
                        != Some(Err(status.message().to_owned()))
                    {
                        tracing::warn!("{} (trying again)", status.message());
                    }
                    backoff.wait().await;
                }
                Err(refusal) => return Err(refusal),
            }
        }
    }

    async fn lease(&self) -> Result<Infallible, Status> {
        self.announced.notified().await;
        loop {
            let room = self.ledger.room().await;
            let request = || v1::LeaseRequest {
                worker: Some(self.description()),
                ..room.clone()
            };
            let link = self.link.within(LEASE_WITHIN);
            let reply = link
                .insist(|mut client| async move { client.lease(request()).await })
                .await?;
            for task in self.ledger.accept(reply.bundles) {
                self.executor.clone().run(task);
            }
        }
    }

    async fn report(&self) -> Result<Infallible, Status> {
        loop {
            self.ledger.has_reports().await;
            self.deliver(None).await?;
        }
    }

    /// Sends all that is ready. A report stays in the ledger until it is acknowledged.
    ///
    /// A search that is handed back may be leased again at once, so its checkpoint goes first, unless it is `too_late`.
    async fn deliver(&self, too_late: Option<Instant>) -> Result<(), Status> {
        while let Some(request) = &self.ledger.next_reports() {
            let link = self.link.within(REPORT_WITHIN);
            let is_handed_back = |lease: &v1::LeaseId| {
                let mut reports = request.reports.iter();
                reports.any(|report| report.lease == Some(*lease) && report.end.is_none())
            };
            let save = checkpoints::save(&link, &self.ledger, is_handed_back);
            match too_late {
                Some(too_late) => drop(timeout_at(too_late.into(), save).await),
                None => save.await,
            }
            link.insist(|mut client| async move { client.report(request.clone()).await })
                .await?;
            self.ledger.acknowledged(request.reports.len());
        }
        Ok(())
    }

    async fn leave(&self, had_jobs: bool) -> Result<(), Status> {
        let too_late = Instant::now() + LAST_SAVES;
        self.deliver(Some(too_late)).await?;
        let save = checkpoints::save(&self.link, &self.ledger, |_| true);
        let _ = timeout_at(too_late.into(), save).await;
        let worker = &self.identity.id;
        let leave = |mut client: Client| async move {
            client
                .leave(v1::LeaveRequest {
                    worker: worker.clone(),
                })
                .await
        };
        if had_jobs {
            self.link.insist(leave).await?;
        } else {
            // With nothing to hand back, a coordinator that is down is not worth a wait.
            let _ = timeout(Duration::from_secs(2), self.link.call(leave)).await;
        }
        Ok(())
    }
}
