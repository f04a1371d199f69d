//! The command `report`.

use std::path::{Path, PathBuf};

use clap::Args;
use takeover_proto::Link;
use takeover_proto::v1::ResultsRequest;
use takeover_proto::v1::results_request::Scope;
use takeover_report::{Query, Results};

use crate::connect::Queue;
use crate::failure::{Failure, Result, say};

#[derive(Args)]
#[command(
    after_help = "Examples:\n  takeover report -o report.html\n  takeover report 3 4 -o report.html --figures figures"
)]
pub struct Report {
    /// Show these sweeps alone, with their timed and started searches too [default: the whole database]
    #[arg(value_name = "SWEEP")]
    sweeps: Vec<i64>,
    /// The page to write
    #[arg(short, long, value_name = "FILE.html", default_value = "report.html")]
    output: PathBuf,
    /// Also write each figure to this folder, as SVG with its data as CSV
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
    #[command(flatten)]
    queue: Queue,
}

impl Report {
    pub async fn execute(self) -> Result<()> {
        // A slip such as `-o takeover.db` must cost no result.
        let is_page = |end: &std::ffi::OsStr| {
            end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm")
        };
        if self.output.is_file() && !self.output.extension().is_some_and(is_page) {
            return Err(Failure::Usage(format!(
                "{} exists and is no page; give -o FILE.html",
                self.output.display()
            )));
        }
        if self
            .output
            .extension()
            .is_some_and(|end| ["pdf", "png", "svg"].iter().any(|other| end == *other))
        {
            return Err(Failure::Usage(
                "the report is a web page; give -o FILE.html, and --figures DIR for SVG".into(),
            ));
        }
        let report = takeover_report::Report::new(
            &self
                .queue
                .with(async |link| gather(&self.queue, link, &self.sweeps).await)
                .await?,
        );
        if let Some(folder) = &self.figures {
            std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
        }
        write(&self.output, &report.html())?;
        say(format!(
            "wrote {} with {} figures",
            self.output.display(),
            report.figure_count()
        ));
        if let Some(folder) = &self.figures {
            report
                .files()
                .try_for_each(|(name, content)| write(&folder.join(name), content))?;
            say(format!("wrote each as SVG and CSV to {}", folder.display()));
        }
        Ok(())
    }
}

async fn gather(queue: &Queue, link: &Link, sweeps: &[i64]) -> Result<Results> {
    let mut results = Results::default();
    while let Some(query) = results.next_query() {
        let (scope, rows) = match query {
            Query::Table(name) => (Scope::Table(name.into()), ""),
            Query::Kind(name, rows) => (Scope::Kind(name.into()), rows),
        };
        let request = ResultsRequest {
            scope: Some(scope),
            rows: rows.into(),
            unsteered: sweeps.is_empty(),
            sweeps: sweeps.to_vec(),
            on_files: rows == "sets",
            ..Default::default()
        };
        let (_, mut rows) = link.results(&request).await?;
        if let Query::Table(_) = query {
            queue.redirect(&mut rows).await?;
        }
        results.insert(query, rows);
    }
    for hash in results.graph_hashes() {
        let instance = link.get_graph(&hash).await?;
        results.insert_graph(hash, instance);
    }
    Ok(results)
}

fn write(path: &Path, content: &str) -> Result<()> {
    std::fs::write(path, content).map_err(|error| unwritable(path, &error))
}

fn unwritable(path: &Path, error: &std::io::Error) -> Failure {
    Failure::Usage(format!(
        "cannot write {}: {error}; name another place",
        path.display()
    ))
}
