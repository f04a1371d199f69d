//! A point of a grid as a piece of work, with its identity.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::point::UPLOADS;
use crate::{GraphInfo, Graphs, Invalid, Kind, Point, Row};

/// A job's identity: the hash of its kind, its method's version and its canonical parameters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key([u8; 16]);

impl Key {
    /// The key of a job whose parameters are already [canonical](Point::to_json).
    pub fn new(kind: &Kind, parameters: &str) -> Self {
        Self::of_version(kind, kind.version, parameters)
    }

    fn of_version(kind: &Kind, version: u32, parameters: &str) -> Self {
        let hash = Sha256::new()
            .chain_update(kind.name)
            .chain_update([0])
            .chain_update(version.to_le_bytes())
            .chain_update(parameters)
            .finalize();
        Self(hash[..16].try_into().expect("SHA-256 has 32 bytes"))
    }

    /// Reads a key as it is displayed.
    pub fn from_hex(text: &str) -> Option<Self> {
        let mut bytes = [0; 16];
        hex::decode_to_slice(text, &mut bytes)
            .ok()
            .map(|()| Self(bytes))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&hex::encode(self.0))
    }
}

/// A kind, a version of its method, and a point.
#[derive(Debug, Clone)]
pub struct Job {
    kind: &'static Kind,
    stored_version: Option<u32>,
    point: Point,
}

impl Job {
    /// Checks the `given` parameters and fills in the others. A `graph` takes the place of `d` and `n`.
    pub fn new(
        kind: &'static Kind,
        given: &Row,
        graph: Option<Arc<GraphInfo>>,
    ) -> Result<Self, Invalid> {
        Ok(Self {
            kind,
            stored_version: None,
            point: kind.point(given, graph)?,
        })
    }

    /// Reads and checks what [`Point::to_json`] wrote.
    pub fn from_json(kind: &'static Kind, json: &str, graphs: &Graphs) -> Result<Self, Invalid> {
        let (given, graph) = read(json, graphs)?;
        Ok(Self::new(kind, &given, graph)?.with_start_among(graphs))
    }

    /// A job as a database holds it. Its version may have had other defaults, so none is filled in.
    pub fn stored(
        kind: &'static Kind,
        version: u32,
        json: &str,
        graphs: &Graphs,
    ) -> Result<Self, Invalid> {
        let (given, graph) = read(json, graphs)?;
        let mut point = Point::blank(kind.parameters.iter().map(|own| own.name), graph);
        for (name, value) in given.cells() {
            point.set(name, value.clone());
        }
        let job = Self {
            kind,
            stored_version: Some(version),
            point,
        };
        Ok(job.with_start_among(graphs))
    }

    /// Looks up the name and size of the set that it starts from.
    pub(crate) fn with_start_among(mut self, uploads: &Graphs) -> Self {
        let hash = self.upload().map(|(_, hash)| hash);
        self.point.start = hash.and_then(|hash| uploads.get(hash)).cloned();
        self
    }

    /// The hash of the graph that a job with these parameters reads, if it reads one.
    pub fn graph_in(json: &str) -> Option<String> {
        text_in(json, "graph")
    }

    /// The same for the set that it starts from.
    pub fn start_in(json: &str) -> Option<String> {
        UPLOADS.into_iter().find_map(|name| text_in(json, name))
    }

    /// The job's identity.
    pub fn key(&self) -> Key {
        let version = self.stored_version.unwrap_or(self.kind.version);
        Key::of_version(self.kind, version, &self.to_json())
    }

    /// The job's kind.
    pub fn kind(&self) -> &'static Kind {
        self.kind
    }

    /// The version of the method, where that may not be this build's. Rows then show it.
    pub fn stored_version(&self) -> Option<u32> {
        self.stored_version
    }

    /// The same point under another version of its method, or with `None` under this build's.
    #[must_use]
    pub fn of_version(self, stored_version: Option<u32>) -> Self {
        Self {
            stored_version,
            ..self
        }
    }

    /// The same job with another value of one parameter. No default follows it, as none follows the seed.
    pub(crate) fn with(&self, name: &str, value: Value) -> Self {
        let mut job = self.clone();
        job.point.set(name, value);
        job
    }
}

fn text_in(json: &str, name: &str) -> Option<String> {
    // Most jobs have none, and are spared the parsing.
    json.contains(name)
        .then(|| Some(Row::from_json(json).ok()?.text(name)?.to_owned()))?
}

/// The parameters in `json`, and the graph that they name.
fn read(json: &str, graphs: &Graphs) -> Result<(Row, Option<Arc<GraphInfo>>), Invalid> {
    let mut given =
        Row::from_json(json).map_err(|error| Invalid(format!("unreadable parameters: {error}")))?;
    let graph = given.remove("graph").map(|hash| {
        let known = hash.as_str().and_then(|hash| graphs.get(hash));
        known
            .cloned()
            .ok_or_else(|| Invalid(format!("the graph {hash} is not at hand")))
    });
    Ok((given, graph.transpose()?))
}

impl Deref for Job {
    type Target = Point;

    fn deref(&self) -> &Point {
        &self.point
    }
}

/// The kind and the parameters that place a job in its grid, for messages.
impl fmt::Display for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}", self.kind.name)?;
        if let Some(graph) = self.graph() {
            write!(formatter, "{}", graph.file.flags())?;
        }
        if let Some(law) = self.option("degrees").as_str() {
            write!(formatter, " --degrees {law}")?;
        }
        let mut placed = self
            .parameters()
            .filter(|(name, value)| name.len() == 1 && !value.is_null());
        placed.try_for_each(|(name, value)| match value.as_str() {
            Some(word) => write!(formatter, " -{name} {word}"),
            None => write!(formatter, " -{name} {value}"),
        })
    }
}
