//! The command `import`.

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use takeover_coordinator::{Access, Coordinator, Imported, Location, Policy};
use takeover_proto::v1::StatusRequest;
use takeover_shared::Row;

use crate::connect::Database;
use crate::failure::{Failure, Result, say};
use crate::output::{Format, Sheet, counted};

/// How many of the things that were left out are named.
const REFUSALS_SHOWN: usize = 10;

#[derive(Args)]
#[command(after_help = "Examples:
  takeover import cluster.db
  takeover import laptop.db --db postgres://me@db1/takeover")]
pub struct Import {
    /// The SQLite file or postgres:// URL to copy from. It is not changed
    source: String,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    database: Database,
}

impl Import {
    pub async fn execute(self) -> Result<()> {
        if self.database.is_overshadowed_by_a_server() {
            return Err(Failure::Usage(
                "import writes to a database itself, and not through TAKEOVER_SERVER; name that with --db".into(),
            ));
        }
        let (from, to) = (self.source.parse()?, self.database.location()?);
        if let (Location::File(from), Location::File(to)) = (&from, &to)
            && from
                .canonicalize()
                .is_ok_and(|from| Some(from) == to.canonicalize().ok())
        {
            return Err(Failure::Usage(format!(
                "{} is the database itself; name the one to copy into with --db",
                from.display()
            )));
        }
        let source = Coordinator::open_for(Access::Read, &from, Policy::default()).await?;
        let target = Coordinator::open(&to, Policy::default()).await?;
        let ended = self.copy(&source, &target).await;
        source.close().await;
        target.close().await;
        ended
    }

    async fn copy(&self, source: &Coordinator, target: &Coordinator) -> Result<()> {
        let style =
            ProgressStyle::with_template("{elapsed_precise} [{bar:20}] {pos} of {len} results");
        let style = style.expect("the template is valid").progress_chars("=> ");
        let bar = ProgressBar::new(0)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        let progress = move |through, all| {
            bar.set_length(all);
            bar.set_position(through);
        };
        let imported = target.import(source, progress).await?;

        let (link, mut rows) = (target.link(), Vec::new());
        for twin in &imported.sweeps {
            let request = StatusRequest {
                sweep: Some(twin.sweep),
            };
            let reply = link.call(|mut client| async move { client.status(request).await });
            let status = match reply.await {
                // It has been deleted here since it was copied.
                Err(status) if status.code() == tonic::Code::NotFound => None,
                reply => reply?.sweeps.pop(),
            };
            let Some(status) = status else { continue };
            let row = Row::new()
                .with("source_sweep", twin.source)
                .with("sweep", twin.sweep)
                .with("name", status.name)
                .with("state", status.state)
                .with("done", status.done)
                .with("new", twin.is_new);
            rows.push(row);
        }
        let is_any_partial = rows
            .iter()
            .any(|row| row.text("state") == Some("cancelled"));
        let columns = ["source_sweep", "sweep", "name", "state", "done", "new"];
        self.format.print(&Sheet::new(&columns, rows))?;
        if is_any_partial {
            say(
                "a sweep that is not whole stands as cancelled; import it again later, or `takeover retry` it here",
            );
        }
        conclude(&imported)
    }
}

fn conclude(imported: &Imported) -> Result<()> {
    let new_sweeps = imported.sweeps.iter().filter(|sweep| sweep.is_new).count();
    say(format!(
        "imported {}, {} and {}; {} here already",
        counted(imported.results, "result"),
        counted(imported.graphs, "graph"),
        counted(new_sweeps as u64, "sweep"),
        counted(imported.known, "result"),
    ));
    if imported.answers > 0 {
        let answers = counted(imported.answers, "answer");
        say(format!(
            "with them came {answers} that searches in rounds drew from results"
        ));
    }
    for refusal in imported.refusals.iter().take(REFUSALS_SHOWN) {
        say(format!("left out: {refusal}"));
    }
    match imported.refusals.len() {
        0 => Ok(()),
        count => Err(Failure::Failed(format!("left out in all: {count}"))),
    }
}
