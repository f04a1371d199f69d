//! Users' graphs, each with any table of nodes, stored once under their hash.

use std::collections::HashSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sqlx::Row;
use takeover_proto::CHUNK;
use takeover_shared::{GraphFile, GraphInfo, Graphs, Instance, Traits, graph_hash};
use tokio::sync::Mutex;
use tokio::task::spawn_blocking;

use crate::error::{Error, Result};
use crate::queue::{GraphRow, Queue};
use crate::sql::printable;

/// The column `traits`.
#[derive(Serialize, Deserialize)]
struct StoredTraits {
    /// The name of its table of nodes.
    nodes: Option<String>,
    /// That of its incentives.
    incentives_file: Option<String>,
    step_length: Option<String>,
    window: Option<String>,
    #[serde(flatten)]
    traits: Traits,
}

pub(crate) struct GraphStore {
    queue: Queue,
    /// The graph of the latest replay. The next is most often on the same one.
    latest: Mutex<Option<(Arc<GraphInfo>, Arc<Instance>)>>,
}

impl GraphStore {
    pub fn new(queue: Queue) -> Self {
        Self {
            queue,
            latest: Mutex::default(),
        }
    }

    /// Stores a graph under the names in `file`.
    pub async fn put(&self, file: GraphFile, bytes: Vec<u8>) -> Result<GraphFile> {
        let (info, size, bytes) = spawn_blocking(move || {
            let instance = Instance::from_bytes(&bytes)?;
            let info = instance.info(GraphFile {
                hash: graph_hash(&bytes),
                name: printable(&file.name),
                nodes: file.nodes.as_deref().map(printable),
                incentives: file.incentives.as_deref().map(printable),
                step_length: file.step_length.as_deref().map(printable),
                window: file.window.as_deref().map(printable),
            });
            let graph = instance.network.graph();
            Ok::<_, Error>((info, [graph.node_count(), graph.edge_count()], bytes))
        })
        .await??;
        let traits = StoredTraits {
            nodes: info.file.nodes.clone(),
            incentives_file: info.file.incentives.clone(),
            step_length: info.file.step_length.clone(),
            window: info.file.window.clone(),
            traits: info.traits,
        };
        let row = GraphRow {
            hash: info.file.hash.clone(),
            name: info.file.name.clone(),
            nodes: size[0] as i64,
            edges: size[1] as i64,
            degree_counts: serde_json::to_string(&info.degree_counts)?,
            traits: serde_json::to_string(&traits)?,
        };
        let chunks = bytes.chunks(CHUNK);
        loop {
            for (position, data) in chunks.clone().enumerate().rev() {
                self.queue
                    .store_chunk(&row.hash, position as i64, data)
                    .await?;
            }
            if self.queue.store_graph(&row, chunks.len()).await? {
                return Ok(info.file);
            }
        }
    }

    pub async fn info(&self, hash: &str) -> Result<Arc<GraphInfo>> {
        let hash = printable(hash);
        let select = sqlx::query("SELECT name, degree_counts, traits FROM graphs WHERE hash = $1")
            .bind(&hash);
        let row = select.fetch_optional(&self.queue.database.reader).await?;
        let row = row.ok_or_else(|| Error::no_graph(&hash))?;
        let StoredTraits {
            nodes,
            incentives_file: incentives,
            step_length,
            window,
            traits,
        } = serde_json::from_str(row.get(2))?;
        let name = row.get(0);
        Ok(Arc::new(GraphInfo {
            file: GraphFile {
                hash,
                name,
                nodes,
                incentives,
                step_length,
                window,
            },
            degree_counts: serde_json::from_str(row.get(1))?,
            traits,
        }))
    }

    pub async fn infos(&self, hashes: Vec<String>) -> Result<Graphs> {
        let mut graphs = Graphs::new();
        for hash in hashes {
            if !graphs.contains_key(&hash) {
                graphs.insert(hash.clone(), self.info(&hash).await?);
            }
        }
        Ok(graphs)
    }

    /// Like [`infos`](Self::infos), but leaves out the graphs that are not there.
    pub async fn surviving(&self, hashes: impl IntoIterator<Item = String>) -> Result<Graphs> {
        let mut graphs = Graphs::new();
        for hash in HashSet::<_>::from_iter(hashes) {
            match self.info(&hash).await {
                Err(Error::NotFound(_)) => {}
                info => drop(graphs.insert(hash, info?)),
            }
        }
        Ok(graphs)
    }

    /// A piece of the graph's bytes, or `None` past the last.
    pub async fn chunk(&self, hash: &str, position: i64) -> Result<Option<Vec<u8>>> {
        let select =
            sqlx::query_scalar("SELECT data FROM graph_chunks WHERE hash = $1 AND position = $2");
        Ok(select
            .bind(hash)
            .bind(position)
            .fetch_optional(&self.queue.database.reader)
            .await?)
    }

    pub async fn bytes(&self, hash: &str) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for position in 0.. {
            let Some(data) = self.chunk(hash, position).await? else {
                break;
            };
            bytes.extend(data);
        }
        Ok(bytes)
    }

    pub async fn load(&self, hash: &str) -> Result<(Arc<GraphInfo>, Arc<Instance>)> {
        let mut latest = self.latest.lock().await;
        if let Some(loaded) = latest.as_ref().filter(|(info, _)| info.file.hash == hash) {
            return Ok(loaded.clone());
        }
        *latest = None;
        let info = self.info(hash).await?;
        let bytes = self.bytes(hash).await?;
        let instance = spawn_blocking(move || Instance::from_bytes(&bytes)).await?;
        let instance = instance.map_err(|error| {
            Error::Invalid(format!("the stored graph {hash} is damaged: {error}"))
        })?;
        Ok(latest.insert((info, Arc::new(instance))).clone())
    }
}
