//! The commands that run until they are stopped: `serve` and `worker`.

use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use takeover_coordinator::{Coordinator, Listener, Policy};
use takeover_shared::{Bytes, duration};
use takeover_worker::{Allocation, Resources, Settings, host_name};

use crate::connect::{DEFAULT_ADDRESS, Database, Secrets, Server};
use crate::failure::{Failure, Result};
use crate::signals::{exit_at_next_interrupt, stop_signal};

#[derive(Args)]
#[command(after_help = "Examples:
  takeover serve
  takeover serve --db postgres://db1/takeover --listen 0.0.0.0:7433 --credentials cluster.toml")]
pub struct Serve {
    /// The address to serve on. Off loopback it needs --credentials
    #[arg(long, value_name = "HOST:PORT", default_value = DEFAULT_ADDRESS)]
    listen: String,
    /// Serve off loopback without TLS or without a token
    #[arg(long)]
    insecure: bool,
    /// How long a worker may be silent before its jobs go to others
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = duration)]
    lease: Duration,
    /// How many attempts a job may lose before it is set aside
    #[arg(long, value_name = "N", default_value_t = Policy::default().attempts, value_parser = value_parser!(u32).range(1..))]
    attempts: u32,
    #[command(flatten)]
    database: Database,
    #[command(flatten)]
    secrets: Secrets,
}

impl Serve {
    pub async fn execute(self) -> Result<()> {
        let (location, credentials) = (self.database.location()?, self.secrets.read()?);
        let listener = Listener::bind(&self.listen, &credentials, self.insecure).await?;
        let coordinator = Coordinator::open(
            &location,
            Policy {
                lease: self.lease,
                attempts: self.attempts,
                for_one_run: false,
            },
        )
        .await?;
        let stop = stop_signal()?;
        let scheme = if credentials.certificate.is_some() {
            "https"
        } else {
            "http"
        };
        tracing::info!(db = %location, "listening on {scheme}://{}", listener.address());
        let served = tokio::select! {
            served = coordinator.serve(listener) => served,
            () = coordinator.keep_house() => Ok(()),
            () = stop => Ok(()),
        };
        coordinator.close().await;
        Ok(served?)
    }
}

/// What a worker may use.
#[derive(Args)]
pub struct Size {
    /// Cores to use [default: all that the machine or the batch job has]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// Memory for jobs, such as 16G [default: nine tenths of what the machine or the batch job has]
    #[arg(long, global = true, value_name = "SIZE")]
    pub memory: Option<Bytes>,
}

impl Size {
    /// As if `--threads` and `--memory` were given so.
    pub fn new(threads: Option<u16>, memory: Option<&str>) -> Result<Self> {
        let refuse = |why| Failure::Usage(format!("--memory: {why}"));
        let memory = memory.map(str::parse).transpose().map_err(refuse)?;
        Ok(Self { threads, memory })
    }

    /// A worker of this size.
    pub fn settings(&self) -> Settings {
        let allocation = Allocation::detect();
        let mut resources = Resources::detect(&allocation, self.threads.map(usize::from));
        resources.bytes = self.memory.map_or(resources.bytes, |memory| memory.0);
        // `launch --auto` knows its workers by this.
        let cluster = allocation.cluster.map(|name| format!(" on {name}"));
        let batch_job = allocation
            .id
            .map(|id| format!(" (job {id}{})", cluster.unwrap_or_default()))
            .unwrap_or_default();
        Settings {
            name: format!("{}:{}{batch_job}", host_name(), std::process::id()),
            resources,
            sweep: None,
            idle_exit: None,
            ends: allocation.time_left.map(|left| Instant::now() + left),
        }
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  takeover worker --threads 4
  takeover worker --server https://login1:7433 --credentials cluster.toml --idle-exit 10m")]
pub struct Worker {
    #[command(flatten)]
    size: Size,
    /// Exit after this long without a job
    #[arg(long, value_name = "TIME", value_parser = duration)]
    idle_exit: Option<Duration>,
    /// Exit after this long, and take only jobs that can end by then, or by the end of the batch job. For a search it is
    /// enough that a round can
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// Also take jobs that are expected to outlast that time. Many end early; the others are handed back
    #[arg(long)]
    take_long_jobs: bool,
    #[command(flatten)]
    server: Server,
}

impl Worker {
    pub async fn execute(self) -> Result<()> {
        let limit = self.time_limit.map(|limit| Instant::now() + limit);
        let mut settings = self.size.settings();
        settings.idle_exit = self.idle_exit;
        settings.ends = settings
            .ends
            .into_iter()
            .chain(limit)
            .min()
            .filter(|_| !self.take_long_jobs);
        let signal = stop_signal()?;
        let stop = async {
            match limit {
                Some(limit) => drop(tokio::time::timeout_at(limit.into(), signal).await),
                None => signal.await,
            }
            exit_at_next_interrupt();
        };
        Ok(takeover_worker::work(self.server.link()?, settings, stop).await?)
    }
}
