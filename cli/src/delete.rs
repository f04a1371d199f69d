//! The command `delete`.

use std::io::Write;

use clap::Args;
use takeover_proto::Link;
use takeover_proto::v1::{DeleteRequest, Deletion, GraphFile};
use takeover_shared::span;

use crate::connect::Queue;
use crate::failure::{Failure, Result, say};
use crate::output::counted;

#[derive(Args)]
#[command(after_help = "Examples:\n  takeover delete 3\n  takeover delete 3 --yes")]
pub struct Delete {
    /// The id that `status` lists
    sweep: i64,
    /// Do not ask first
    #[arg(short, long)]
    yes: bool,
    #[command(flatten)]
    queue: Queue,
}

impl Delete {
    pub async fn execute(self) -> Result<()> {
        let foreseen = self.queue.with(async |link| self.call(link, true).await);
        say(self.describe(&foreseen.await?));
        if !self.yes && !confirm().await? {
            return Err(Failure::Failed(
                "nothing was deleted; answer yes, or give --yes".into(),
            ));
        }
        let deleted = self
            .queue
            .changing(async |link| self.call(link, false).await);
        let results = counted(results_of_jobs(&deleted.await?), "result");
        say(format!("deleted sweep {}, with {results}", self.sweep));
        Ok(())
    }

    async fn call(&self, link: &Link, dry_run: bool) -> Result<Deletion> {
        let sweep = self.sweep;
        let request = DeleteRequest { sweep, dry_run };
        let deletion = link.call(|mut client| async move { client.delete(request).await });
        Ok(deletion.await?)
    }

    fn describe(&self, deletion: &Deletion) -> String {
        let Deletion { name, state, .. } = deletion;
        let mut lines = vec![format!(
            "sweep {} ({name}) is {state}. With it will go:",
            self.sweep
        )];
        lines.push(match results_of_jobs(deletion) {
            0 => "  no result".into(),
            results => {
                let took = span(deletion.seconds);
                format!(
                    "  {}, which took {took} to compute",
                    counted(results, "result")
                )
            }
        });
        if deletion.answers > 0 {
            let answers = counted(deletion.answers, "answer");
            lines.push(format!(
                "  {answers} that searches in rounds drew from results"
            ));
        }
        if deletion.unfinished > 0 {
            lines.push(format!(
                "  {}",
                counted(deletion.unfinished, "unfinished job")
            ));
        }
        lines.extend(deletion.graphs.iter().map(describe_graph));
        lines.extend(
            deletion
                .starts
                .iter()
                .map(|start| format!("  its copy of the set {}", start.name)),
        );
        if deletion.shared > 0 {
            let shared = counted(deletion.shared, "job");
            lines.push(format!("Other sweeps keep {shared} of it."));
        }
        lines.join("\n")
    }
}

/// As `status` counts them.
fn results_of_jobs(deletion: &Deletion) -> u64 {
    deletion.results.saturating_sub(deletion.answers)
}

fn describe_graph(graph: &GraphFile) -> String {
    let tables = [&graph.nodes, &graph.incentives].into_iter().flatten();
    let tables = tables.map(|name| format!(" with the table {name}"));
    format!("  the graph {}{}", graph.name, String::from_iter(tables))
}

/// Anything but a yes is a no, and so is the end of the input.
async fn confirm() -> Result<bool> {
    write!(std::io::stderr(), "Delete it for good? [y/N] ")?;
    let answer = tokio::task::spawn_blocking(|| std::io::stdin().lines().next()).await;
    let answer = answer.ok().flatten().transpose()?.unwrap_or_default();
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
}
