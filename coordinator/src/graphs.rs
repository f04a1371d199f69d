//! Users' graphs, each with any table of nodes, stored once under their hash.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sqlx::Row;
use takeover_proto::CHUNK;
use takeover_shared::{GraphFile, GraphInfo, Graphs, Instance, Traits, graph_hash};
use tokio::sync::Mutex;
use tokio::task::spawn_blocking;

use crate::database::Database;
use crate::error::{Error, Result};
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
    database: Database,
    /// The graph of the latest replay. The next is most often on the same one.
    latest: Mutex<Option<(Arc<GraphInfo>, Arc<Instance>)>>,
}

impl GraphStore {
    pub fn new(database: Database) -> Self {
        Self {
            database,
            latest: Mutex::default(),
        }
    }

    /// Stores a graph under the names in `file`. Each chunk has its own transaction, so that leases are served in
    /// between.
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
        for (position, data) in (0i64..).zip(bytes.chunks(CHUNK)) {
            let insert =
                sqlx::query("INSERT INTO graph_chunks VALUES ($1, $2, $3) ON CONFLICT DO NOTHING");
            insert
                .bind(&info.file.hash)
                .bind(position)
                .bind(data)
                .execute(&self.database.writer)
                .await?;
        }
        let sql = "INSERT INTO graphs (hash, name, nodes, edges, degree_counts, traits)
            VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING";
        sqlx::query(sql)
            .bind(&info.file.hash)
            .bind(&info.file.name)
            .bind(size[0] as i64)
            .bind(size[1] as i64)
            .bind(serde_json::to_string(&info.degree_counts)?)
            .bind(serde_json::to_string(&traits)?)
            .execute(&self.database.writer)
            .await?;
        Ok(info.file)
    }

    pub async fn info(&self, hash: &str) -> Result<Arc<GraphInfo>> {
        let hash = printable(hash);
        let select = sqlx::query("SELECT name, degree_counts, traits FROM graphs WHERE hash = $1")
            .bind(&hash);
        let row = select.fetch_optional(&self.database.reader).await?;
        let row = row.ok_or_else(|| {
            Error::NotFound(format!(
                "the graph {hash} has not been uploaded; upload it first"
            ))
        })?;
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

    /// A piece of the graph's bytes, or `None` past the last.
    pub async fn chunk(&self, hash: &str, position: i64) -> Result<Option<Vec<u8>>> {
        let select =
            sqlx::query_scalar("SELECT data FROM graph_chunks WHERE hash = $1 AND position = $2");
        Ok(select
            .bind(hash)
            .bind(position)
            .fetch_optional(&self.database.reader)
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
