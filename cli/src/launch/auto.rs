//! `launch --auto`: as many allocations as the waiting jobs can use.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use takeover_proto::{Link, is_transient, v1};
use takeover_shared::{Bytes, allocation_seconds, span};

use super::scheduler::{BatchJob, Client, Phase, number};
use super::script::Request;
use crate::failure::{Failure, Result, say};
use crate::signals::{exit_at_next_interrupt, stop_signal};

/// After this many allocations in a row that did no work, the cause is taken to be ours and not one node's.
const FAILURES_IN_A_ROW: usize = 3;

/// How often the coordinator is asked. The scheduler, which a whole cluster shares, is asked that often only just
/// after a change, and then ever more seldom.
const TICK: Duration = Duration::from_secs(1);
const SELDOM: Duration = Duration::from_secs(60);

/// The most submissions between two looks at the queue and at Ctrl-C.
const BURST: usize = 10;

/// How much of a failed allocation's log is quoted.
const LAST_LINES: usize = 5;

/// A batch job of ours that has not ended.
struct Allocation {
    job: BatchJob,
    has_started: bool,
    has_connected: bool,
    /// Whether its worker was seen to run jobs.
    has_worked: bool,
    /// Whether it may have found no job that waited for it.
    has_excuse: bool,
    is_set_aside: bool,
    /// Why jobs waited while its worker was there.
    reasons: Vec<String>,
}

impl Allocation {
    fn is_on(&self, cluster: Option<&str>) -> bool {
        self.job.cluster.as_deref() == cluster
    }
}

pub struct Fleet<'a> {
    client: Client,
    request: &'a Request,
    most: usize,
    allocations: Vec<Allocation>,
    /// What has gone wrong since an allocation last set to work.
    failures: Vec<String>,
    changed: Instant,
    next_listing: Instant,
    next_submission: Instant,
    last_remark: String,
}

impl<'a> Fleet<'a> {
    pub fn new(client: Client, request: &'a Request, most: usize) -> Self {
        let now = Instant::now();
        Self {
            client,
            request,
            most,
            allocations: Vec::new(),
            failures: Vec::new(),
            changed: now,
            next_listing: now,
            next_submission: now,
            last_remark: String::new(),
        }
    }

    /// Goes on until a signal, or until allocations keep failing. Those that have started are left to their work.
    pub async fn keep(mut self, link: &Link) -> Result<()> {
        let stop = stop_signal()?;
        let ended = tokio::select! {
            biased;
            () = stop => Ok(()),
            ended = self.follow(link) => ended,
        };
        exit_at_next_interrupt();
        // One that had started may have been queued again.
        let withdrawn = self.withdraw(|_| true);
        if withdrawn.is_err() {
            let left: Vec<_> = self
                .allocations
                .iter()
                .map(|one| one.job.to_string())
                .collect();
            say(format!("these allocations are left: {}", left.join(", ")));
        }
        ended.and(withdrawn)
    }

    async fn follow(&mut self, link: &Link) -> Result<()> {
        loop {
            let asked = Instant::now();
            let status =
                link.call(
                    |mut client| async move { client.status(v1::StatusRequest::default()).await },
                );
            let status = status.await;
            // Counting a huge sweep takes the database a while.
            let pause = (10 * asked.elapsed()).clamp(TICK, SELDOM / 4);
            match status.map_err(|status| (is_transient(&status), status)) {
                Ok(v1::StatusReply {
                    trouble: Some(trouble),
                    ..
                }) => self.hold_off(trouble),
                Ok(reply) => match self.adjust(&reply) {
                    Err(Failure::Failed(why)) => self.remark(why),
                    adjusted => adjusted?,
                },
                Err((true, status)) => self.hold_off(status.message().to_owned()),
                Err((false, refusal)) => return Err(refusal.into()),
            }
            if let [.., last] = &self.failures[..]
                && self.failures.len() >= FAILURES_IN_A_ROW
            {
                let count = self.failures.len();
                return Err(Failure::Failed(format!(
                    "error: stopping, since {count} allocations in a row failed. {last}"
                )));
            }
            tokio::time::sleep(pause).await;
        }
    }

    /// Says what is so, unless that has just been said.
    fn remark(&mut self, remark: String) {
        if remark != self.last_remark {
            say(&remark);
            self.last_remark = remark;
        }
    }

    fn hold_off(&mut self, why: String) {
        self.allocations
            .iter_mut()
            .for_each(|one| one.has_excuse = true);
        self.remark(format!("submitting nothing for now: {why}"));
    }

    fn adjust(&mut self, reply: &v1::StatusReply) -> Result<()> {
        let fits =
            |sweep: &&v1::SweepStatus| sweep.backlog.iter().any(|class| self.request.fits(class));
        let waiting: u64 = reply
            .sweeps
            .iter()
            .filter(fits)
            .map(|sweep| sweep.queued)
            .sum();
        self.observe(reply, waiting);
        if Instant::now() >= self.next_listing {
            self.next_listing = Instant::now() + (self.changed.elapsed() / 5).min(SELDOM);
            // A cluster that does not answer must not keep the pending allocations of the others alive.
            match self.on_each_cluster(|_| true, Self::refresh) {
                Err(Failure::Failed(why)) if waiting == 0 => self.remark(why),
                listed => listed?,
            }
        }
        if waiting == 0 {
            self.withdraw(|one| !one.has_started)?;
            let unfit = reply
                .sweeps
                .iter()
                .flat_map(|sweep| &sweep.backlog)
                .next_back();
            self.remark(unfit.map_or("no job waits".into(), |class| self.too_small_for(class)));
            return Ok(());
        }
        let on_their_way = self
            .allocations
            .iter()
            .filter(|one| !one.has_connected)
            .count();
        let useful = waiting.div_ceil(self.request.threads.into()) as usize;
        let room = self.most - self.allocations.len();
        for _ in 0..useful.saturating_sub(on_their_way).min(room).min(BURST) {
            if self.failures.len() < FAILURES_IN_A_ROW && Instant::now() >= self.next_submission {
                self.submit()?;
            }
        }
        Ok(())
    }

    fn too_small_for(&self, class: &v1::JobClass) -> String {
        let threads = class.threads.min(self.request.threads.into()) as usize;
        format!(
            "the jobs that wait fit no such allocation: {} jobs need --time-limit '{}' and --memory '{}'",
            class.kind,
            span(allocation_seconds(class.core_seconds, threads)),
            Bytes(class.bytes.div_ceil(8) * 10)
        )
    }

    /// Notes what the coordinator knows of the allocations' workers, whose names end in their batch job's id.
    fn observe(&mut self, reply: &v1::StatusReply, waiting: u64) {
        for allocation in &mut self.allocations {
            allocation.has_excuse |= waiting == 0;
            let is_own = |worker: &&v1::WorkerStatus| allocation.job.runs(&worker.name);
            let Some(worker) = reply.workers.iter().find(is_own) else {
                if allocation.has_connected && self.changed.elapsed() > SELDOM {
                    self.changed = Instant::now();
                    self.next_listing = self.changed;
                }
                continue;
            };
            allocation.has_connected = true;
            allocation.is_set_aside = worker.set_aside;
            allocation.reasons = reply
                .sweeps
                .iter()
                .flat_map(|sweep| sweep.waiting.clone())
                .collect();
            if worker.running > 0 && worker.failed_in_a_row == 0 && !allocation.has_worked {
                allocation.has_worked = true;
                self.failures.clear();
            }
        }
    }

    /// Acts on each cluster that has such an allocation, even if that fails on another.
    fn on_each_cluster(
        &mut self,
        such: fn(&Allocation) -> bool,
        act: fn(&mut Self, Option<&str>) -> Result<()>,
    ) -> Result<()> {
        let allocations = self.allocations.iter().filter(|one| such(one));
        let clusters: BTreeSet<_> = allocations.map(|one| one.job.cluster.clone()).collect();
        let mut acted = Ok(());
        for cluster in clusters {
            acted = acted.and(act(self, cluster.as_deref()));
        }
        acted
    }

    /// Asks a cluster, and drops its allocations that have ended.
    fn refresh(&mut self, cluster: Option<&str>) -> Result<()> {
        let there = self.allocations.iter().filter(|one| one.is_on(cluster));
        let ids: Vec<_> = there.map(|one| one.job.id.as_str()).collect();
        let mut phases = self.client.phases(cluster, &ids)?;
        for mut allocation in std::mem::take(&mut self.allocations) {
            if !allocation.is_on(cluster) {
                self.allocations.push(allocation);
                continue;
            }
            match phases
                .remove(number(&allocation.job.id))
                .unwrap_or(Phase::Ended(None))
            {
                Phase::Ended(state) => self.judge(&allocation, state),
                phase => {
                    allocation.has_started = phase == Phase::Started;
                    // A pre-empted batch job may be queued again.
                    allocation.has_connected &= allocation.has_started;
                    self.allocations.push(allocation);
                }
            }
        }
        Ok(())
    }

    fn judge(&mut self, allocation: &Allocation, state: Option<String>) {
        let job = &allocation.job;
        let has_crashed = state.as_deref() == Some("FAILED");
        let how = state.map(|state| format!(" ({state})")).unwrap_or_default();
        let fault = if allocation.is_set_aside {
            "its worker failed job after job".to_owned()
        } else if allocation.has_worked || (allocation.has_excuse && !has_crashed) {
            return self.remark(format!("allocation {job} has ended{how}"));
        } else if allocation.has_connected {
            let reasons = allocation.reasons.iter().map(String::as_str);
            ["its worker took no job"]
                .into_iter()
                .chain(reasons)
                .collect::<Vec<_>>()
                .join("; ")
        } else {
            "its worker never reached the coordinator".to_owned()
        };
        let failure = format!("allocation {job} has ended{how}: {fault}");
        self.remark(failure.clone());
        let file = self.client.log_file(&job.id);
        let log = std::fs::read(&file).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let lines: Vec<_> = log.lines().collect();
        self.failures
            .push(match &lines[lines.len().saturating_sub(LAST_LINES)..] {
                [] => format!("The last was this: {failure}"),
                last => format!(
                    "The last was this: {failure}. {file} ends with:\n  {}",
                    last.join("\n  ")
                ),
            });
    }

    fn submit(&mut self) -> Result<()> {
        let job = match self.client.submit() {
            Ok(job) => job,
            Err(Failure::Failed(why)) => {
                // While others of ours stand, it is most often the site's limit on a user's batch jobs.
                let pause = if self.allocations.is_empty() {
                    self.failures.push(format!("The last was refused:\n{why}"));
                    TICK * 4u32.pow(self.failures.len() as u32 - 1)
                } else {
                    SELDOM
                };
                self.next_submission = Instant::now() + pause;
                return Err(Failure::Failed(why));
            }
            Err(other) => return Err(other),
        };
        self.remark(format!("submitted allocation {job}"));
        self.changed = Instant::now();
        self.next_listing = self.changed;
        self.allocations.push(Allocation {
            job,
            has_started: false,
            has_connected: false,
            has_worked: false,
            has_excuse: false,
            is_set_aside: false,
            reasons: Vec::new(),
        });
        Ok(())
    }

    /// Cancels the allocations that have yet to start, on each cluster that has such a one.
    fn withdraw(&mut self, such: fn(&Allocation) -> bool) -> Result<()> {
        self.on_each_cluster(such, Self::withdraw_from)
    }

    fn withdraw_from(&mut self, cluster: Option<&str>) -> Result<()> {
        self.refresh(cluster)?;
        let is_pending = |one: &Allocation| one.is_on(cluster) && !one.has_started;
        let pending = self.allocations.iter().filter(|one| is_pending(one));
        let (ids, names): (Vec<_>, Vec<_>) = pending
            .map(|one| (one.job.id.as_str(), one.job.to_string()))
            .unzip();
        if !ids.is_empty() {
            self.client.cancel(cluster, &ids)?;
            self.remark(format!(
                "cancelled what had not started: {}",
                names.join(", ")
            ));
            self.allocations.retain(|one| !is_pending(one));
        }
        Ok(())
    }
}
