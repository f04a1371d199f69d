//! The gRPC service. Handlers only translate.

mod work;

use takeover_proto::CHUNK;
use takeover_proto::v1::{self, coordinator_server};
use takeover_shared::{Bytes, GraphFile, Row};
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status, Streaming};

use crate::error::{Error, Result};
use crate::handle::Coordinator;
use crate::results::Sink;
use crate::sql::printable;

/// The most bytes of an uploaded graph.
const LARGEST_GRAPH: usize = 2 << 30;

type Reply<T> = Result<Response<T>, Status>;

/// Sends rows in messages of about one chunk.
struct Batches {
    next: v1::Rows,
    bytes: usize,
    client: mpsc::Sender<Result<v1::Rows, Status>>,
}

impl Sink for Batches {
    fn columns(&mut self, names: &[&str]) {
        self.next
            .columns
            .extend(names.iter().map(|&name| name.to_owned()));
    }

    fn row(&mut self, row: Row) -> Result<()> {
        let json = row.to_json();
        self.bytes += json.len();
        self.next.rows.push(json);
        if self.bytes >= CHUNK {
            self.bytes = 0;
            let sent = self
                .client
                .blocking_send(Ok(std::mem::take(&mut self.next)));
            sent.map_err(|_| Error::Unavailable("the client has gone".into()))?;
        }
        Ok(())
    }
}

impl Coordinator {
    /// Answers a call that changed the queue, and wakes whoever waits for such a change.
    fn changed(&self, result: Result<()>) -> Reply<v1::Empty> {
        self.note(result)?;
        self.0.arrivals.send_replace(());
        self.0.progress.notify_one();
        Ok(Response::new(v1::Empty {}))
    }
}

#[tonic::async_trait]
impl coordinator_server::Coordinator for Coordinator {
    async fn submit(&self, request: Request<v1::SubmitRequest>) -> Reply<v1::SweepId> {
        let (
            this,
            v1::SubmitRequest {
                name,
                studies,
                priority,
            },
        ) = (self.clone(), request.into_inner());
        // In a task of its own, so that a client that hangs up does not leave half a sweep.
        let submitted = tokio::spawn(async move {
            this.submit(
                &name,
                studies.into_iter().map(Into::into).collect(),
                priority,
            )
            .await
        });
        Ok(Response::new(v1::SweepId {
            id: self.note(submitted.await.map_err(Error::from)?)?,
        }))
    }

    async fn status(&self, request: Request<v1::StatusRequest>) -> Reply<v1::StatusReply> {
        Ok(Response::new(
            self.status(request.into_inner().sweep).await?,
        ))
    }

    async fn running(&self, request: Request<v1::StatusRequest>) -> Reply<v1::RunningReply> {
        let jobs = self.running_jobs(request.into_inner().sweep).await?;
        Ok(Response::new(v1::RunningReply { jobs }))
    }

    type ResultsStream = ReceiverStream<Result<v1::Rows, Status>>;

    async fn results(&self, request: Request<v1::ResultsRequest>) -> Reply<Self::ResultsStream> {
        let (this, request) = (self.clone(), request.into_inner());
        let (client, stream) = mpsc::channel(2);
        tokio::spawn(async move {
            let batches = Batches {
                next: v1::Rows::default(),
                bytes: 0,
                client: client.clone(),
            };
            let last = this.results(request, batches).await;
            client
                .send(last.map(|batches| batches.next).map_err(Into::into))
                .await
        });
        Ok(Response::new(stream.into()))
    }

    async fn cancel(&self, request: Request<v1::SweepId>) -> Reply<v1::Empty> {
        self.changed(self.0.queue.cancel(request.into_inner().id).await)
    }

    async fn retry(&self, request: Request<v1::SweepId>) -> Reply<v1::Empty> {
        self.changed(self.retry(request.into_inner().id).await)
    }

    async fn delete(&self, request: Request<v1::DeleteRequest>) -> Reply<v1::Deletion> {
        let (this, v1::DeleteRequest { sweep, dry_run }) = (self.clone(), request.into_inner());
        // In a task of its own, like `submit`.
        let deleted = tokio::spawn(async move { this.delete(sweep, dry_run).await });
        Ok(Response::new(
            self.note(deleted.await.map_err(Error::from)?)?,
        ))
    }

    async fn find_graph(&self, request: Request<v1::GraphFile>) -> Reply<v1::Empty> {
        let hash = printable(&request.into_inner().hash);
        match self.0.queue.has_graph(&hash).await? {
            true => Ok(Response::new(v1::Empty {})),
            false => Err(Error::no_graph(&hash).into()),
        }
    }

    async fn put_graph(&self, request: Request<Streaming<v1::GraphChunk>>) -> Reply<v1::GraphFile> {
        let (mut chunks, mut file, mut bytes) = (request.into_inner(), None, Vec::new());
        while let Some(chunk) = chunks.message().await? {
            if bytes.len() + chunk.data.len() > LARGEST_GRAPH {
                let limit = Bytes(LARGEST_GRAPH as u64);
                return Err(Status::invalid_argument(format!(
                    "the graph is past the limit of {limit}; use a smaller one"
                )));
            }
            file.get_or_insert(GraphFile {
                name: chunk.name,
                nodes: chunk.nodes,
                incentives: chunk.incentives,
                step_length: chunk.step_length,
                window: chunk.window,
                ..GraphFile::default()
            });
            bytes.extend(chunk.data);
        }
        Ok(Response::new(
            self.note(self.0.graphs.put(file.unwrap_or_default(), bytes).await)?
                .into(),
        ))
    }

    type GetGraphStream = ReceiverStream<Result<v1::GraphChunk, Status>>;

    async fn get_graph(&self, request: Request<v1::GraphFile>) -> Reply<Self::GetGraphStream> {
        let (this, info) = (
            self.clone(),
            self.0.graphs.info(&request.into_inner().hash).await?,
        );
        let (client, stream) = mpsc::channel(1);
        tokio::spawn(async move {
            for position in 0.. {
                let Some(chunk) = this
                    .0
                    .graphs
                    .chunk(&info.file.hash, position)
                    .await
                    .transpose()
                else {
                    break;
                };
                let chunk = chunk
                    .map(|data| v1::GraphChunk {
                        data,
                        ..Default::default()
                    })
                    .map_err(Into::into);
                if client.send(chunk).await.is_err() {
                    break;
                }
            }
        });
        Ok(Response::new(stream.into()))
    }

    async fn heartbeat(&self, request: Request<v1::HeartbeatRequest>) -> Reply<v1::HeartbeatReply> {
        Ok(Response::new(
            self.note(self.renew(request.into_inner()).await)?,
        ))
    }

    async fn lease(&self, request: Request<v1::LeaseRequest>) -> Reply<v1::LeaseReply> {
        Ok(Response::new(
            self.note(self.grant(request.into_inner()).await)?,
        ))
    }

    async fn put_checkpoint(&self, request: Request<v1::Checkpoint>) -> Reply<v1::Empty> {
        self.note(self.keep_checkpoint(request.into_inner()).await)?;
        Ok(Response::new(v1::Empty {}))
    }

    async fn get_checkpoint(&self, request: Request<v1::LeaseId>) -> Reply<v1::CheckpointState> {
        let state = self
            .0
            .queue
            .saved_state(request.into_inner().into())
            .await?;
        Ok(Response::new(v1::CheckpointState { state }))
    }

    async fn report(&self, request: Request<v1::ReportRequest>) -> Reply<v1::Empty> {
        self.note(self.accept(request.into_inner().reports).await)?;
        Ok(Response::new(v1::Empty {}))
    }

    async fn leave(&self, request: Request<v1::LeaveRequest>) -> Reply<v1::Empty> {
        self.changed(
            self.0
                .queue
                .leave(&printable(&request.into_inner().worker))
                .await,
        )
    }
}
