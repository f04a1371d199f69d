//! Running a bundle of jobs.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use prost::Message;
use rayon::ThreadPoolBuilder;
use takeover_proto::v1::{self, report::End};
use takeover_proto::{CHUNK, Link, MAX_MESSAGE};
use takeover_shared::{Error, Graphs, Job, Kind, Origin, Switch};
use tokio::runtime::Handle;

use crate::checkpoints;
use crate::graphs::GraphCache;
use crate::ledger::{Ledger, Task};
use crate::resources::STACK_BYTES;

/// How long the results of short jobs gather before they are filed together.
const GATHER: Duration = Duration::from_millis(250);

/// What the threads that run jobs share with the loops that talk to the coordinator.
pub(crate) struct Executor {
    pub link: Link,
    pub ledger: Arc<Ledger>,
    pub graphs: GraphCache,
}

impl Executor {
    /// Runs the task on a rayon pool of its own. In a shared pool, a thread that waits for its job's other threads
    /// would steal from another job, and could be gone for long. No job takes one of the runtime's blocking threads:
    /// there are only so many, and a job that waits for its graph needs one to be free.
    pub(crate) fn run(self: Arc<Self>, task: Task) {
        let runtime = Handle::current();
        let pool = ThreadPoolBuilder::new()
            .num_threads(task.threads)
            .thread_name(|index| format!("job-{index}"))
            .stack_size(STACK_BYTES as usize)
            .build();
        match pool {
            // The pool's threads end once it is dropped and this has returned.
            Ok(pool) => pool.spawn(move || {
                self.run_each(&task, |job, switch| {
                    self.attempt(&runtime, &task, job, switch)
                });
                self.ledger.free(&task);
            }),
            Err(error) => {
                self.run_each(&task, |_, _| {
                    Err(Error::Refused(format!("no thread for it: {error}")))
                });
                self.ledger.free(&task);
            }
        }
    }

    fn run_each(
        &self,
        task: &Task,
        attempt: impl Fn(&v1::LeasedJob, &Switch) -> Result<v1::Outcome, Error>,
    ) {
        let (mut reports, mut gathering) = (Vec::new(), Instant::now());
        for (job, switch) in task.bundle.jobs.iter().zip(&task.switches) {
            let (kind, parameters) = (&task.bundle.kind, &job.parameters);
            tracing::debug!(kind, parameters, threads = task.threads, "job started");
            let attempt =
                catch_unwind(AssertUnwindSafe(|| attempt(job, switch))).unwrap_or_else(|panic| {
                    let text = panic
                        .downcast_ref::<String>()
                        .map(String::as_str)
                        .or(panic.downcast_ref().copied());
                    Err(Error::Refused(format!(
                        "it met a bug: {}",
                        text.unwrap_or("no message")
                    )))
                });
            let end = match attempt {
                Ok(outcome) => Some(End::Outcome(outcome)),
                Err(Error::Cancelled) => None,
                Err(error) => {
                    tracing::info!(kind, parameters, "job failed: {error}");
                    Some(End::Error(error.to_string()))
                }
            };
            reports.push(v1::Report {
                lease: job.lease,
                end,
            });
            if gathering.elapsed() > GATHER {
                self.ledger.file(std::mem::take(&mut reports));
                gathering = Instant::now();
            }
        }
        self.ledger.file(reports);
    }

    fn attempt(
        &self,
        runtime: &Handle,
        task: &Task,
        leased: &v1::LeasedJob,
        switch: &Switch,
    ) -> Result<v1::Outcome, Error> {
        let refused = |status: tonic::Status| Error::Refused(status.message().to_owned());
        let parameters = &leased.parameters;
        let mut graphs = Graphs::new();
        let mut load = |hash: String| {
            let (info, loaded) = runtime
                .block_on(self.graphs.get(&self.link, &hash))
                .map_err(refused)?;
            graphs.insert(hash, info);
            Ok::<_, Error>(loaded)
        };
        // The graph comes last, since the cache always keeps the latest.
        let start = Job::start_in(parameters).map(&mut load).transpose()?;
        let network = Job::graph_in(parameters).map(&mut load).transpose()?;
        let job = Kind::named(&task.bundle.kind)
            .and_then(|kind| Job::from_json(kind, parameters, &graphs));
        let job = job.map_err(|why| Error::Refused(why.0))?;
        let mut origin = Origin {
            start: start.as_deref(),
            state: None,
        };
        if job.kind().resumes() {
            let fetch = checkpoints::fetch(&self.link, leased.lease.unwrap_or_default());
            origin.state = runtime.block_on(fetch).map_err(refused)?;
        }
        if origin.state.is_some() {
            tracing::debug!(parameters, "job goes on from its checkpoint");
        }
        let outcome = v1::Outcome::new(&job, &job.run_from(origin, network.as_deref(), switch)?);
        // A report may share its message with a chunk of others.
        if outcome.encoded_len() > MAX_MESSAGE - 2 * CHUNK {
            return Err(Error::Refused(format!(
                "its result of {} bytes is too large to send",
                outcome.encoded_len()
            )));
        }
        Ok(outcome)
    }
}
