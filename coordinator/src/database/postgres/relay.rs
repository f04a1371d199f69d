//! Joins sqlx to a socket that we have dialled ourselves, and tells when the server owes an answer.
//!
//! sqlx takes no socket from its caller. Left to dial, it knows one host, checks certificates unlike libpq, sends a
//! setting that PgBouncer refuses, and cannot bound a wait. So it connects to a port on loopback that is open for that
//! one connection, and a task carries the bytes both ways. The messages are those of "Frontend/Backend Protocol" in the
//! manual of PostgreSQL.

use std::io;
use std::net::Ipv4Addr;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use sqlx::any::AnyConnectOptions;
use sqlx::{AnyConnection, ConnectOptions};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Notify;
use tokio::time::Instant;

use super::tls;

const PROTOCOL_3: u32 = 3 << 16;

/// The most bytes of a first message that Postgres itself takes.
const LONGEST_STARTUP: usize = 10_000;

const BUFFER: usize = 64 << 10;

/// The server ends its answer to each `Query` and `Sync` with `ReadyForQuery`.
const REQUESTS: &[u8] = b"QS";
const READY: &[u8] = b"Z";

/// `BackendKeyData`, which starts with the id of the session's process.
const KEY_DATA: u8 = b'K';

pub(super) trait Socket: AsyncRead + AsyncWrite + Send + Unpin + 'static {}

impl<S: AsyncRead + AsyncWrite + Send + Unpin + 'static> Socket for S {}

/// A handle on the task that carries one connection.
pub(super) struct Relay {
    traffic: Mutex<Traffic>,
    cutting: Notify,
}

struct Traffic {
    requests: Frames,
    answers: Frames,
    /// When a byte last went either way.
    latest: Instant,
    is_closed: bool,
    /// What sqlx is told when the connection is cut.
    last_word: String,
}

/// Follows a stream of messages, each a tag, a length and a body, and counts those with some tags.
#[derive(Default)]
struct Frames {
    header: Vec<u8>,
    body_left: usize,
    count: u64,
    /// The first bytes of a server's `BackendKeyData`.
    process: Vec<u8>,
}

impl Frames {
    fn follow(&mut self, mut bytes: &[u8], counted: &[u8]) {
        while !bytes.is_empty() {
            if self.header.len() < 5 {
                self.header.push(bytes[0]);
                bytes = &bytes[1..];
                let Ok(length) = self.header[1..].try_into() else {
                    continue;
                };
                self.body_left = (u32::from_be_bytes(length) as usize).saturating_sub(4);
            }
            let taken = self.body_left.min(bytes.len());
            if self.header[0] == KEY_DATA {
                let missing = 4 - self.process.len();
                self.process.extend(&bytes[..taken.min(missing)]);
            }
            (self.body_left, bytes) = (self.body_left - taken, &bytes[taken..]);
            if self.body_left == 0 {
                self.count += u64::from(counted.contains(&self.header[0]));
                self.header.clear();
            }
        }
    }

    fn is_between_messages(&self) -> bool {
        self.header.is_empty()
    }
}

/// `start`, a length that counts itself, and `body`.
fn message(start: &[u8], body: &[u8]) -> Vec<u8> {
    [start, &(body.len() as u32 + 4).to_be_bytes(), body].concat()
}

pub(super) fn random<const BYTES: usize>() -> io::Result<[u8; BYTES]> {
    let mut bytes = [0; BYTES];
    let drawn = tls::provider().secure_random.fill(&mut bytes);
    drawn.map_err(|_| io::Error::other("the system has no random numbers"))?;
    Ok(bytes)
}

impl Relay {
    /// Logs in through `server`, with these `settings` in the first message. A statement that is `cached` stays prepared
    /// in the session.
    pub async fn connect(
        mut server: Box<dyn Socket>,
        settings: &[(&str, &str)],
        user: &str,
        password: &str,
        cached: usize,
    ) -> sqlx::Result<(AnyConnection, Arc<Self>)> {
        let settings = settings
            .iter()
            .map(|(key, value)| format!("{key}\0{value}\0"));
        let settings = format!("user\0{user}\0{}\0", settings.collect::<String>());
        let startup = [&PROTOCOL_3.to_be_bytes(), settings.as_bytes()].concat();
        server.write_all(&message(b"", &startup)).await?;
        server.flush().await?;

        // The server may trust this socket without a password, so no other process must take sqlx's place.
        let secret = u128::from_be_bytes(random()?).to_string();
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let [user, password] =
            [user, password].map(|text| utf8_percent_encode(text, NON_ALPHANUMERIC));
        let url = format!(
            "postgres://{}?hostaddr=127.0.0.1&sslmode=disable&user={user}&password={password}&dbname={secret}\
             &statement-cache-capacity={cached}",
            listener.local_addr()?
        );
        let options = url
            .parse::<AnyConnectOptions>()?
            .disable_statement_logging();

        let relay = Arc::new(Self {
            traffic: Mutex::new(Traffic {
                // The first message is answered like a request.
                requests: Frames {
                    count: 1,
                    ..Frames::default()
                },
                answers: Frames::default(),
                latest: Instant::now(),
                is_closed: false,
                last_word: String::new(),
            }),
            cutting: Notify::new(),
        });
        let admitted = async {
            let client = admit(listener, secret.as_bytes()).await?;
            tokio::spawn(relay.clone().carry(client, server));
            Ok(())
        };
        let (connection, ()) = tokio::try_join!(options.connect(), admitted)?;
        Ok((connection, relay))
    }

    fn traffic(&self) -> MutexGuard<'_, Traffic> {
        self.traffic.lock().expect("never poisoned")
    }

    /// The id of the session's process, as the login gave it. A pooler makes one up.
    pub fn process(&self) -> Option<i32> {
        let bytes = self.traffic().answers.process[..].try_into();
        bytes.ok().map(i32::from_be_bytes)
    }

    pub fn is_open(&self) -> bool {
        !self.traffic().is_closed
    }

    /// For how long the server has owed an answer, and no byte has moved.
    pub fn silence(&self) -> Duration {
        let traffic = self.traffic();
        let is_owed = traffic.requests.count > traffic.answers.count
            || !traffic.requests.is_between_messages();
        if is_owed {
            traffic.latest.elapsed()
        } else {
            Duration::ZERO
        }
    }

    /// Ends the connection. The statement that waits on it fails with `why`.
    pub fn cut(&self, why: String) {
        self.traffic().last_word = why;
        self.cutting.notify_one();
    }

    async fn carry(self: Arc<Self>, mut client: TcpStream, server: Box<dyn Socket>) {
        let (mut from_client, mut to_client) = client.split();
        let (mut from_server, mut to_server) = tokio::io::split(server);
        let request =
            |traffic: &mut Traffic, bytes: &[u8]| traffic.requests.follow(bytes, REQUESTS);
        let answer = |traffic: &mut Traffic, bytes: &[u8]| traffic.answers.follow(bytes, READY);
        tokio::select! {
            _ = self.forward(&mut from_client, &mut to_server, request) => {}
            _ = self.forward(&mut from_server, &mut to_client, answer) => {}
            () = self.cutting.notified() => {}
        }
        let last_word = {
            let mut traffic = self.traffic();
            traffic.is_closed = true;
            let why = std::mem::take(&mut traffic.last_word);
            Some(why).filter(|why| !why.is_empty() && traffic.answers.is_between_messages())
        };
        if let Some(why) = last_word {
            // An `ErrorResponse` with the code for a failed connection.
            let fields = format!("SFATAL\0VFATAL\0C08006\0M{why}\0\0");
            let _ = to_client.try_write(&message(b"E", fields.as_bytes()));
        }
    }

    async fn forward(
        &self,
        from: &mut (impl AsyncRead + Unpin),
        to: &mut (impl AsyncWrite + Unpin),
        follow: impl Fn(&mut Traffic, &[u8]),
    ) -> io::Result<()> {
        let mut buffer = vec![0; BUFFER];
        while let count @ 1.. = from.read(&mut buffer).await? {
            {
                let mut traffic = self.traffic();
                traffic.latest = Instant::now();
                follow(&mut traffic, &buffer[..count]);
            }
            to.write_all(&buffer[..count]).await?;
            to.flush().await?;
        }
        Ok(())
    }
}

/// Accepts one client, and swallows its first message, which must hold the secret.
async fn admit(listener: TcpListener, secret: &[u8]) -> io::Result<TcpStream> {
    let (mut client, _) = listener.accept().await?;
    client.set_nodelay(true)?;
    let length = client.read_u32().await? as usize;
    let mut startup = vec![0; length.clamp(4, LONGEST_STARTUP) - 4];
    client.read_exact(&mut startup).await?;
    if !startup.windows(secret.len()).any(|part| part == secret) {
        return Err(io::Error::other("another program came between"));
    }
    Ok(client)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_are_counted_however_they_are_split() {
        // A row may hold the bytes of a whole message.
        let ready = message(b"Z", b"I");
        let stream = [
            message(b"1", b""),
            message(b"D", &ready),
            ready.clone(),
            ready,
        ]
        .concat();
        for piece in 1..=stream.len() {
            let mut frames = Frames::default();
            stream
                .chunks(piece)
                .for_each(|bytes| frames.follow(bytes, READY));
            assert_eq!((frames.count, frames.is_between_messages()), (2, true));
            frames.follow(&message(b"Z", b"I")[..5], READY);
            assert_eq!((frames.count, frames.is_between_messages()), (2, false));
        }
    }
}
