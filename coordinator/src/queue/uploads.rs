//! The transitions that store and remove graphs.
//!
//! Nothing holds a graph between its upload and its first use, so a deletion may take it. Every transition that comes
//! to depend on a graph therefore looks for it within its own transaction.

use sqlx::AnyConnection;

use super::Queue;
use crate::error::{Error, Result};

/// The first chunk is written last, and all are removed at once. So a graph that has its row and that chunk is whole.
const IS_STORED: &str = "SELECT 1 FROM graphs CROSS JOIN graph_chunks
    WHERE graphs.hash = $1 AND graph_chunks.hash = $1 AND position = 0";

/// A row of the table `graphs`.
#[derive(Default)]
pub(crate) struct GraphRow {
    pub hash: String,
    pub name: String,
    pub nodes: i64,
    pub edges: i64,
    pub degree_counts: String,
    pub traits: String,
}

impl Error {
    pub(crate) fn no_graph(hash: &str) -> Self {
        Self::NotFound(format!(
            "the graph {hash} has not been uploaded; upload it first"
        ))
    }
}

impl Queue {
    pub async fn has_graph(&self, hash: &str) -> Result<bool> {
        let select = self.sql.query(IS_STORED).bind(hash);
        Ok(!select.fetch_all(&self.database.reader).await?.is_empty())
    }

    /// Fails unless all these graphs are stored.
    pub(super) async fn require_graphs(
        &self,
        connection: &mut AnyConnection,
        hashes: &[String],
    ) -> Result<()> {
        for hash in hashes {
            let select = self.sql.query(IS_STORED).bind(hash);
            if select.fetch_all(&mut *connection).await?.is_empty() {
                return Err(Error::no_graph(hash));
            }
        }
        Ok(())
    }

    /// Each chunk has its own transaction, so that leases are served in between.
    pub async fn store_chunk(&self, hash: &str, position: i64, data: &[u8]) -> Result<()> {
        let insert = "INSERT INTO graph_chunks VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
        let insert = sqlx::query(insert).bind(hash).bind(position).bind(data);
        insert.execute(&self.database.writer).await?;
        Ok(())
    }

    /// Ends an upload of so many `chunks`. Returns false, having done nothing, if a deletion has taken some of them.
    pub async fn store_graph(&self, graph: &GraphRow, chunks: usize) -> Result<bool> {
        let mut transaction = self.begin().await?;
        let stored = "SELECT position FROM graph_chunks WHERE hash = $1";
        let stored = self.sql.query(stored).bind(&graph.hash);
        if stored.fetch_all(&mut *transaction).await?.len() < chunks {
            return Ok(false);
        }
        let insert = "INSERT INTO graphs (hash, name, nodes, edges, degree_counts, traits)
            VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING";
        let insert = self.sql.query(insert).bind(&graph.hash).bind(&graph.name);
        let insert = insert.bind(graph.nodes).bind(graph.edges);
        let insert = insert.bind(&graph.degree_counts).bind(&graph.traits);
        insert.execute(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(true)
    }

    /// Removes a graph, unless a sweep names it or a job reads it, as one does whose sweep is yet to be imported.
    pub(super) async fn drop_unused_graph(
        &self,
        connection: &mut AnyConnection,
        hash: &str,
    ) -> Result<()> {
        let user = "SELECT id FROM sweeps WHERE studies LIKE $1
            UNION ALL SELECT id FROM jobs WHERE parameters LIKE $1 LIMIT 1";
        let user = self.sql.query(user).bind(format!("%{hash}%"));
        if !user.fetch_all(&mut *connection).await?.is_empty() {
            return Ok(());
        }
        for sql in [
            "DELETE FROM graphs WHERE hash = $1",
            "DELETE FROM graph_chunks WHERE hash = $1",
        ] {
            let delete = self.sql.query(sql).bind(hash);
            delete.execute(&mut *connection).await?;
        }
        Ok(())
    }
}
