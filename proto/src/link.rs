//! A client of one or more coordinators of the same database.

use std::error::Error;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use takeover_shared::{GraphFile, Instance, Invalid, Row, graph_hash};
use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint};
use tonic::{Code, Request, Response, Status};

use crate::credentials::Credentials;
use crate::sizes::{CHUNK, MAX_MESSAGE};
use crate::v1;
use crate::v1::coordinator_client::CoordinatorClient;

/// How long the connection may take, and then the TLS handshake. A frozen coordinator's kernel still accepts the first.
const CONNECT_WITHIN: Duration = Duration::from_secs(5);

/// A coordinator that answers no ping is given up after their sum, which leaves time to fail over within a lease.
const PING_EVERY: Duration = Duration::from_secs(8);
const PONG_WITHIN: Duration = Duration::from_secs(12);

/// The deadline of a call that has no shorter one, for a coordinator that answers pings and nothing else. Queueing
/// the largest sweep, or sending the largest graph, takes minutes.
const LONGEST_CALL: Duration = Duration::from_secs(1800);

/// The generated client, with the token on each request.
pub type Client = CoordinatorClient<InterceptedService<Channel, Bearer>>;

/// Puts the token on each request.
#[derive(Clone)]
pub struct Bearer(Option<AsciiMetadataValue>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(token) = &self.0 {
            request
                .metadata_mut()
                .insert("authorization", token.clone());
        }
        Ok(request)
    }
}

/// The way to a database's coordinators. It connects on first use, and stays with one coordinator until that fails.
#[derive(Clone)]
pub struct Link {
    coordinators: Arc<[(String, Client)]>,
    current: Arc<AtomicUsize>,
    /// How long one coordinator may take over one call.
    deadline: Duration,
}

/// Whether the same call may succeed later. A broken connection shows up under several codes.
pub fn is_transient(status: &Status) -> bool {
    use Code::*;
    matches!(
        status.code(),
        Unavailable | Unknown | Internal | Cancelled | DeadlineExceeded | ResourceExhausted
    )
}

impl Link {
    /// A link to the coordinators at `urls`. A bare `HOST:PORT` is `https` if there is a certificate.
    pub fn new(urls: &[String], credentials: &Credentials) -> Result<Self, Invalid> {
        let token = credentials.token.as_ref().map(|token| {
            let header = format!("Bearer {token}").parse::<AsciiMetadataValue>();
            let mut header =
                header.map_err(|_| Invalid("the token must be printable ASCII".into()))?;
            header.set_sensitive(true);
            Ok::<_, Invalid>(header)
        });
        let bearer = Bearer(token.transpose()?);
        let channels = urls
            .iter()
            .map(|url| Ok((url.clone(), endpoint(url, credentials)?.connect_lazy())));
        Ok(Self::with(
            channels.collect::<Result<_, Invalid>>()?,
            &bearer,
        ))
    }

    /// A link over a channel that needs no token: one within this process.
    pub fn over(channel: Channel) -> Self {
        Self::with(vec![("this process".to_owned(), channel)], &Bearer(None))
    }

    fn with(channels: Vec<(String, Channel)>, bearer: &Bearer) -> Self {
        let client = |channel| {
            CoordinatorClient::with_interceptor(channel, bearer.clone())
                .max_decoding_message_size(MAX_MESSAGE)
        };
        let coordinators = channels
            .into_iter()
            .map(|(url, channel)| (url, client(channel)))
            .collect();
        Self {
            coordinators,
            current: Arc::default(),
            deadline: LONGEST_CALL,
        }
    }

    /// The same link, on which a coordinator has `deadline` for each call.
    pub fn within(&self, deadline: Duration) -> Self {
        Self {
            deadline,
            ..self.clone()
        }
    }

    /// Whether a coordinator answers, and takes the credentials. It changes nothing.
    pub async fn probe(&self) -> Result<(), Status> {
        let ask =
            |mut client: Client| async move { client.find_graph(v1::GraphFile::default()).await };
        match self.within(PING_EVERY + PONG_WITHIN).call(ask).await {
            Err(status) if status.code() != Code::NotFound => Err(status),
            _ => Ok(()),
        }
    }

    /// Makes a call, on each coordinator in turn until one answers.
    pub async fn call<T, F>(&self, call: impl Fn(Client) -> F) -> Result<T, Status>
    where
        F: Future<Output = Result<Response<T>, Status>>,
    {
        let first = self.current.load(Ordering::Relaxed);
        let mut faults = Vec::new();
        for index in (first..self.coordinators.len()).chain(0..first) {
            let (url, client) = &self.coordinators[index];
            match tokio::time::timeout(self.deadline, call(client.clone())).await {
                Err(_) => faults.push(format!(
                    "the coordinator at {url} did not answer in {:?}",
                    self.deadline
                )),
                Ok(Err(status)) if is_transient(&status) => faults.push(describe(url, &status)),
                Ok(answer) => {
                    if index != first && self.current.swap(index, Ordering::Relaxed) != index {
                        tracing::warn!("{}; going on with {url}", faults.join("; "));
                    }
                    return answer.map(Response::into_inner);
                }
            }
        }
        Err(Status::unavailable(faults.join("; ")))
    }

    /// Like [`Link::call`], but waits for as long as no coordinator answers.
    pub async fn insist<T, F>(&self, call: impl Fn(Client) -> F) -> Result<T, Status>
    where
        F: Future<Output = Result<Response<T>, Status>>,
    {
        let mut backoff = Backoff::default();
        loop {
            match self.call(&call).await {
                Err(status) if is_transient(&status) => {
                    tracing::debug!("{} (trying again)", status.message());
                    backoff.wait().await;
                }
                answer => return answer,
            }
        }
    }

    /// Uploads a graph, given as the bytes of [`Instance::to_bytes`], unless the database has it.
    pub async fn put_graph(&self, file: &GraphFile, bytes: Arc<[u8]>) -> Result<(), Status> {
        match self.call(|mut client| async move { client.find_graph(v1::GraphFile::from(file.clone())).await }).await {
            Err(status) if status.code() == Code::NotFound => {}
            found => return found.map(drop),
        }
        let chunks =
            || {
                let (bytes, mut file) = (bytes.clone(), file.clone());
                tokio_stream::iter((0..bytes.len()).step_by(CHUNK).map(move |start| {
                    v1::GraphChunk {
                        data: bytes[start..bytes.len().min(start + CHUNK)].to_vec(),
                        name: std::mem::take(&mut file.name),
                        nodes: file.nodes.take(),
                        incentives: file.incentives.take(),
                        step_length: file.step_length.take(),
                        window: file.window.take(),
                    }
                }))
            };
        self.call(|mut client| async move { client.put_graph(chunks()).await })
            .await
            .map(drop)
    }

    /// Downloads a graph.
    pub async fn get_graph(&self, hash: &str) -> Result<Instance, Status> {
        let download = |mut client: Client| async move {
            let file = v1::GraphFile {
                hash: hash.to_owned(),
                ..Default::default()
            };
            let mut chunks = client.get_graph(file).await?.into_inner();
            let mut bytes = Vec::new();
            while let Some(chunk) = chunks.message().await? {
                bytes.extend(chunk.data);
            }
            Ok(Response::new(bytes))
        };
        let (bytes, hash) = (self.call(download).await?, hash.to_owned());
        let decode = move || {
            let instance = Instance::from_bytes(&bytes)
                .ok()
                .filter(|_| graph_hash(&bytes) == hash);
            instance.ok_or_else(|| Status::data_loss(format!("the graph {hash} arrived damaged")))
        };
        tokio::task::spawn_blocking(decode)
            .await
            .map_err(|error| Status::internal(error.to_string()))?
    }

    /// Downloads rows, with the columns that they have even if there is none.
    pub async fn results(
        &self,
        request: &v1::ResultsRequest,
    ) -> Result<(Vec<String>, Vec<Row>), Status> {
        self.call(|mut client| async move {
            let mut batches = client.results(request.clone()).await?.into_inner();
            let (mut columns, mut rows) = (Vec::new(), Vec::new());
            while let Some(batch) = batches.message().await? {
                columns.extend(batch.columns);
                for json in &batch.rows {
                    rows.push(
                        Row::from_json(json)
                            .map_err(|error| Status::data_loss(error.to_string()))?,
                    );
                }
            }
            Ok(Response::new((columns, rows)))
        })
        .await
    }
}

fn endpoint(url: &str, credentials: &Credentials) -> Result<Endpoint, Invalid> {
    let bad = |why: &str| Invalid(format!("--server {url}: {why}"));
    let secure = credentials.certificate.is_some();
    let scheme = if secure { "https://" } else { "http://" };
    let full = if url.contains("://") {
        url.to_owned()
    } else {
        format!("{scheme}{url}")
    };
    let shape = || bad("write it as http://HOST:PORT or https://HOST:PORT");
    let endpoint = Endpoint::from_shared(full).map_err(|_| shape())?;
    let endpoint = match (endpoint.uri().scheme_str(), &credentials.certificate) {
        (Some("http"), None) => endpoint,
        (Some("http"), Some(_)) => {
            return Err(bad(
                "with a certificate in --credentials, it must start with https://",
            ));
        }
        (Some("https"), None) => {
            return Err(bad(
                "https needs the coordinator's certificate; give --credentials FILE",
            ));
        }
        (Some("https"), Some(certificate)) => {
            let trust = ClientTlsConfig::new()
                .ca_certificate(Certificate::from_pem(certificate))
                .timeout(CONNECT_WITHIN);
            let tls = credentials
                .name
                .iter()
                .fold(trust, ClientTlsConfig::domain_name);
            endpoint
                .tls_config(tls)
                .map_err(|error| bad(&format!("the certificate is unusable: {}", root(&error))))?
        }
        _ => return Err(shape()),
    };
    Ok(endpoint
        .connect_timeout(CONNECT_WITHIN)
        .http2_keep_alive_interval(PING_EVERY)
        .keep_alive_timeout(PONG_WITHIN))
}

fn root<'a>(error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    error.source().map_or(error, root)
}

/// A status with a source was made here, by the transport. Any other is the coordinator's own word.
fn describe(url: &str, status: &Status) -> String {
    let Some(cause) = status.source().map(root) else {
        return status.message().to_owned();
    };
    let cause = cause.to_string();
    let fix = if cause.contains("lookup address") {
        "this machine cannot resolve the name, so give the coordinator's IP address"
    } else if cause.contains("certificate") {
        "give the --credentials file that the coordinator has"
    } else if cause.contains("timeout") || cause.contains("timed out") {
        "is `takeover serve` there suspended, or behind a firewall?"
    } else {
        "is `takeover serve` running there, with the same --credentials?"
    };
    format!("no coordinator answers at {url} ({cause}); {fix}")
}

/// Waits that double up to a few seconds, with jitter so that workers do not all come back at once.
#[derive(Debug, Default)]
pub struct Backoff(u32);

impl Backoff {
    /// Sleeps for the next wait.
    pub async fn wait(&mut self) {
        let longest = 50u64 << self.0.min(6);
        let jitter = RandomState::new().hash_one(self.0) % (longest / 2);
        self.0 = self.0.saturating_add(1);
        tokio::time::sleep(Duration::from_millis(longest - jitter)).await;
    }
}
