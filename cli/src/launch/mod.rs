//! `takeover launch`: workers as batch jobs.

mod auto;
mod scheduler;
mod script;
mod settings;

use std::ffi::OsString;
use std::io::Write;

use clap::{Args, value_parser};
use takeover_proto::Link;
use takeover_worker::host_name;

use self::auto::Fleet;
use self::scheduler::{Client, Scheduler};
use self::script::{Request, Script, quoted};
use crate::connect::Server;
use crate::failure::{Failure, Result, say};
use crate::progress::await_coordinator;

#[derive(Args)]
#[command(after_help = "Examples:
  takeover launch slurm --workers 20 --threads 16 --time-limit 12h --credentials cluster.toml -- --partition=long
  takeover launch slurm --auto --workers 20 --time-limit 4h --setup 'module load gcc' --credentials cluster.toml
  takeover launch pbs --workers 4 --server https://10.1.0.5:7433 --credentials cluster.toml --dry-run")]
pub struct Launch {
    scheduler: Scheduler,
    /// How many batch jobs, each with one worker
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=100_000))]
    workers: u32,
    /// Stay, and keep up to --workers batch jobs submitted while jobs wait, and none when none do
    #[arg(long)]
    auto: bool,
    #[command(flatten)]
    request: Request,
    /// Print the script and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Submit without trying the coordinator first, for an address that only compute nodes can reach
    #[arg(long, conflicts_with = "auto")]
    unchecked: bool,
    #[command(flatten)]
    server: Server,
    /// Passed to sbatch or qsub, where they win over the script's own
    #[arg(last = true, value_name = "OPTIONS")]
    extra: Vec<String>,
}

impl Launch {
    pub async fn execute(self, program: Vec<OsString>) -> Result<()> {
        let credentials = self.server.secrets.file();
        let credentials = credentials.map(std::path::absolute).transpose()?;
        self.check_token(credentials.is_some())?;
        if self.auto {
            settings::check_for_auto(self.scheduler, &self.extra)?;
        }
        let secrets = self.server.secrets.read()?;
        let servers = self.servers(secrets.certificate.is_some());
        let link = Link::new(&servers, &secrets)?;
        let script = Script {
            scheduler: self.scheduler,
            request: &self.request,
            array: (!self.auto).then_some(self.workers),
            program: &program,
            servers: &servers,
            credentials: credentials.as_deref(),
        };
        let script = script.text()?;
        if self.dry_run {
            let extra = self.extra.iter().map(String::as_str);
            let command = quoted([self.scheduler.submit_program()].into_iter().chain(extra))?;
            let command = command.replace('\n', " ");
            return Ok(writeln!(
                std::io::stdout(),
                "{script}# This script would be piped to: {command}"
            )?);
        }

        if !self.unchecked {
            await_coordinator(&link).await.inspect_err(|_| {
                say("nothing is submitted, since the workers would be idle; --unchecked submits all the same");
            })?;
        }
        let overruled = self.request.overruled().map(str::to_owned);
        let withheld = settings::of_this_batch_job().chain(overruled).collect();
        let client = Client::new(self.scheduler, script, self.extra, withheld);
        if self.auto {
            return Fleet::new(client, &self.request, self.workers as usize)
                .keep(&link)
                .await;
        }
        Ok(write!(std::io::stdout(), "{}", client.submit_array()?)?)
    }

    /// The script names the credentials' file and never holds a secret, since others can often read batch scripts.
    fn check_token(&self, has_file: bool) -> Result<()> {
        let secrets = &self.server.secrets;
        let inherits_environment =
            settings::is_exported("TAKEOVER_TOKEN", self.scheduler, &self.extra);
        let has_token = secrets.read()?.token.is_some();
        if secrets.token.is_some() || (has_token && !has_file && !inherits_environment) {
            return Err(Failure::Usage(
                "a token cannot go into a batch script, and only an exported TAKEOVER_TOKEN reaches a Slurm job; give --credentials FILE".into(),
            ));
        }
        Ok(())
    }

    /// What the workers will dial.
    fn servers(&self, has_certificate: bool) -> Vec<String> {
        let servers = self.server.given().unwrap_or_else(|| {
            let scheme = if has_certificate { "https" } else { "http" };
            let here = format!("{scheme}://{}:7433", host_name());
            say(format!(
                "workers will dial {here}; if compute nodes know this host by another name or address, give --server"
            ));
            vec![here]
        });
        let is_loopback = |url: &String| {
            ["127.0.0.1", "localhost", "[::1]"]
                .iter()
                .any(|host| url.contains(host))
        };
        if servers.iter().any(is_loopback) {
            say(
                "warning: --server is on loopback, which only workers on this very machine can reach",
            );
        }
        servers
    }
}
