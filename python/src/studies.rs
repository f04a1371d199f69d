//! Studies, through a queue in this process or through a coordinator.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::{Value, json};
use takeover::{Checked, Database, Failure, Server, Size, Uploads, follow, status_of};
use takeover_proto::{Link, v1};
use takeover_shared::{Bytes, GraphFile, Instance, KINDS, Kind, Row, Set, Spec, View};

use crate::graphs::Graph;
use crate::start::Start;
use crate::waiting::{Watch, attend, attend_anytime, block_on};

/// Each kind's name and purpose, and the name, help and default of each of its parameters, as JSON.
#[pyfunction]
pub fn kinds() -> String {
    let describe = |kind: &&Kind| {
        let parameters = kind.parameters.iter().filter(|own| !own.is_hidden());
        let parameters = parameters.map(|own| json!([own.name, own.help, own.fixed_default()]));
        json!([kind.name, kind.about, Value::from_iter(parameters)])
    };
    Value::from_iter(KINDS.iter().map(describe)).to_string()
}

/// A graph with its name, those of its table of nodes and of its incentives, and the lengths of its step and its window.
type Named = (Graph, String, [Option<String>; 4]);

/// A kind with its parameters and graphs, or else a preset or a file of studies.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Request {
    study: String,
    parameters: BTreeMap<String, String>,
    graphs: Vec<Named>,
    start: Option<Start>,
}

#[pymethods]
impl Request {
    #[new]
    fn new(
        study: String,
        parameters: BTreeMap<String, String>,
        graphs: Vec<Named>,
        start: Option<Start>,
    ) -> Self {
        Self {
            study,
            parameters,
            graphs,
            start,
        }
    }
}

impl Request {
    /// The sweep, and the hash of each graph.
    fn check(self, memory: Bytes) -> Result<(Checked, Vec<String>), Failure> {
        let is_bare = self.parameters.is_empty() && self.graphs.is_empty() && self.start.is_none();
        if Kind::named(&self.study).is_err() && is_bare {
            return Ok((Checked::named(&self.study, memory)?, Vec::new()));
        }
        let start = self
            .start
            .map(|start| start.on(self.graphs.first().map(|(graph, ..)| graph)));
        let mut uploads = Uploads::default();
        let add = |(graph, name, [nodes, incentives, step_length, window]): Named| {
            let names = GraphFile {
                name,
                nodes,
                incentives,
                step_length,
                window,
                ..GraphFile::default()
            };
            uploads.insert((*graph.instance).clone(), names)
        };
        let mut graphs: Vec<_> = self.graphs.into_iter().map(add).collect();
        let hashes = graphs.iter().map(|file| file.hash.clone()).collect();
        let mut seen = std::collections::HashSet::new();
        graphs.retain(|file| seen.insert(file.hash.clone()));
        let mut spec = Spec {
            parameters: self.parameters,
            graphs,
            ..Spec::new(&self.study, &[])
        };
        if let Some(start) = start {
            uploads.add_start(&mut spec, &start)?;
        }
        Ok((
            Checked::new(&self.study, vec![spec], uploads, memory)?,
            hashes,
        ))
    }
}

fn status_as_json(status: &v1::SweepStatus) -> Value {
    let failure = |job: &v1::Failure| format!("{} {}: {}", job.kind, job.parameters, job.error);
    json!({
        "sweep": status.id,
        "name": status.name,
        "state": status.state,
        "queued": status.queued,
        "running": status.running,
        "done": status.done,
        "failed": status.failed,
        "progress": status.progress,
        "seconds_left": status.seconds_left,
        "waiting": status.waiting,
        "failures": Value::from_iter(status.failures.iter().map(failure)),
    })
}

/// The columns and rows of a sweep, and its status, as JSON. A set becomes the names of its nodes.
async fn sheet(link: &Link, status: &v1::SweepStatus, view: String) -> Result<String, Failure> {
    let has_sets = View::named(&view).has_sets();
    let (columns, mut rows) = takeover::rows_of(link, status, &view).await?;
    let mut instances = HashMap::new();
    for row in rows.iter_mut().filter(|_| has_sets) {
        let hash = row.text("graph_hash").map(str::to_owned);
        if let Some(hash) = hash.as_ref().filter(|&hash| !instances.contains_key(hash)) {
            instances.insert(hash.clone(), link.get_graph(hash).await?);
        }
        let instance: Option<&Instance> = hash.map(|hash| &instances[&hash]);
        let name =
            |node: usize| instance.map_or(node.into(), |own| Value::from(own.network.name(node)));
        let nodes = row.count("n").unwrap_or_default();
        let set = Set(row.text("set").unwrap_or_default().into())
            .unpack(instance.map_or(nodes, Instance::choices));
        let set = set.unwrap_or_default();
        let seeds = (0..nodes.min(set.len())).filter(|&node| set[node]);
        row.set("set", Value::from_iter(seeds.map(name)));
        if let Some(instance) = instance.filter(|_| row.has("incentives")) {
            let boosts = instance
                .boosts(&set)
                .map(|(node, boost)| json!([name(node), boost]));
            row.set("boosts", Value::from_iter(boosts));
        }
    }
    let status = status_as_json(status);
    let rows: Vec<_> = rows.iter().map(Row::to_json).collect();
    Ok(format!(
        "[{}, [{}], {status}]",
        json!(columns),
        rows.join(",")
    ))
}

/// Computes a study as `takeover run` does. It returns the sheet, and the hash of each graph.
#[pyfunction]
pub fn run(
    request: Request,
    database: Option<String>,
    size: (Option<u16>, Option<String>),
    view: String,
    progress: &Bound<PyAny>,
) -> PyResult<(String, Vec<String>)> {
    attend_anytime(progress, move |watch| {
        let settings = Size::new(size.0, size.1.as_deref())?.settings();
        let (checked, hashes) = request.check(Bytes(settings.resources.bytes))?;
        let kinds: Vec<_> = checked.studies.iter().map(|study| study.kind()).collect();
        View::named(&view).check(&kinds)?;
        let location = Database::new(database).location()?;
        let sheet = block_on(takeover::compute(
            &location,
            (checked, settings),
            watch.stopped(),
            async |link, sweep| {
                watch.promise_rows();
                follow(link, sweep, |progress| watch.show(progress)).await
            },
            async |link, status, _| sheet(link, status, view).await,
        ));
        Ok((sheet?, hashes))
    })
}

/// The way to the coordinators of one database. Each call connects anew.
#[pyclass(frozen)]
#[derive(Clone)]
pub struct Coordinators {
    urls: Vec<String>,
    credentials: Option<PathBuf>,
    token: Option<String>,
}

impl Coordinators {
    fn call<T: Send + 'static>(
        &self,
        py: Python,
        progress: Option<&Bound<PyAny>>,
        work: impl AsyncFnOnce(&Link, &Watch) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let this = self.clone();
        attend(py, progress, move |watch| {
            block_on(async {
                let link = Server::new(this.urls, this.credentials, this.token).link()?;
                tokio::select! {
                    done = work(&link, watch) => done,
                    () = watch.stopped() => Err(Failure::Interrupted("stopped".into())),
                }
            })
        })
    }
}

#[pymethods]
impl Coordinators {
    /// Makes sure that one of them answers, and takes the credentials.
    #[new]
    fn new(
        py: Python,
        urls: Vec<String>,
        credentials: Option<PathBuf>,
        token: Option<String>,
    ) -> PyResult<Self> {
        let this = Self {
            urls,
            credentials,
            token,
        };
        this.call(py, None, async |link, _| {
            takeover::await_coordinator(link).await
        })?;
        Ok(this)
    }

    /// Returns the sweep's id, and the hash of each graph.
    fn submit(&self, py: Python, request: Request, priority: i32) -> PyResult<(i64, Vec<String>)> {
        self.call(py, None, async move |link, _| {
            let (checked, hashes) = request.check(Bytes(u64::MAX))?;
            Ok((checked.with_priority(priority).submit(link).await?, hashes))
        })
    }

    fn status(&self, py: Python, sweep: i64) -> PyResult<String> {
        self.call(py, None, async move |link, _| {
            Ok(status_as_json(&status_of(link, sweep).await?).to_string())
        })
    }

    fn wait(&self, sweep: i64, progress: &Bound<PyAny>) -> PyResult<()> {
        self.call(progress.py(), Some(progress), async move |link, watch| {
            follow(link, sweep, |progress| watch.show(progress))
                .await
                .map(drop)
        })
    }

    fn results(&self, py: Python, sweep: i64, view: String) -> PyResult<String> {
        self.call(py, None, async move |link, _| {
            sheet(link, &status_of(link, sweep).await?, view).await
        })
    }

    fn cancel(&self, py: Python, id: i64) -> PyResult<()> {
        self.call(py, None, async move |link, _| {
            let call =
                link.call(|mut client| async move { client.cancel(v1::SweepId { id }).await });
            Ok(call.await.map(drop)?)
        })
    }

    fn retry(&self, py: Python, id: i64) -> PyResult<()> {
        self.call(py, None, async move |link, _| {
            let call =
                link.call(|mut client| async move { client.retry(v1::SweepId { id }).await });
            Ok(call.await.map(drop)?)
        })
    }
}
