//! Users' graphs, fetched once and kept in memory.

use std::collections::VecDeque;
use std::sync::Arc;

use takeover_proto::{Backoff, Link, is_transient};
use takeover_shared::{GraphFile, GraphInfo, Instance};
use tokio::sync::Mutex;
use tonic::Status;

type Loaded = (Arc<GraphInfo>, Arc<Instance>);

pub(crate) struct GraphCache {
    /// The latest first. The lock is held during a download, so that jobs on one graph share it.
    graphs: Mutex<VecDeque<Loaded>>,
    /// Bytes for graphs other than the latest.
    budget: u64,
}

impl GraphCache {
    pub fn new(budget: u64) -> Self {
        Self {
            graphs: Mutex::default(),
            budget,
        }
    }

    pub async fn get(&self, link: &Link, hash: &str) -> Result<Loaded, Status> {
        let mut graphs = self.graphs.lock().await;
        let cached = graphs
            .iter()
            .position(|(info, _)| info.file.hash == hash)
            .and_then(|index| graphs.remove(index));
        let loaded = match cached {
            Some(loaded) => loaded,
            None => download(link, hash).await?,
        };
        let mut bytes = 0;
        graphs.retain(|(_, instance)| {
            bytes += instance.bytes();
            bytes <= self.budget
        });
        graphs.push_front(loaded.clone());
        Ok(loaded)
    }
}

async fn download(link: &Link, hash: &str) -> Result<Loaded, Status> {
    let mut backoff = Backoff::default();
    let instance = loop {
        match link.get_graph(hash).await {
            Err(status) if is_transient(&status) => {
                tracing::warn!(hash, "cannot fetch the graph yet: {}", status.message());
                backoff.wait().await;
            }
            answer => break answer?,
        }
    };
    tracing::info!(
        hash,
        nodes = instance.network.graph().node_count(),
        "graph fetched"
    );
    let file = GraphFile {
        hash: hash.to_owned(),
        name: hash.to_owned(),
        ..GraphFile::default()
    };
    Ok((Arc::new(instance.info(file)), Arc::new(instance)))
}
