//! Logging in to one host, and watching a connection for silence.

use std::sync::{Arc, Once};
use std::time::Duration;

use sqlx::{AnyConnection, AssertSqlSafe, Connection, Error, Executor, Result, Row};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::sync::Mutex;
use tokio::time::{sleep, timeout};

use super::conninfo::{Conninfo, Host};
use super::relay::{Relay, Socket, random};
use super::tls::{Encryption, Tls};
use crate::database::pool::{LONGEST_STATEMENT, TOO_MANY_CONNECTIONS, fault, has_code};

/// How long a host may take to let us in, unless `connect_timeout` says.
const LOGIN: Duration = Duration::from_secs(10);

/// After this much silence, and then again and again, the server is asked whether it is at work. Asking sooner mends a
/// dead connection sooner, and troubles the server more during a long statement.
const SUSPICIOUS: Duration = Duration::from_secs(5);

/// How often a connection is looked at, and how long an answer may be on its way once the server has sent it.
const GLANCE: Duration = Duration::from_secs(1);

/// The longest silence when the server has no room for the connection that would ask.
const UNEXPLAINED: Duration = Duration::from_secs(45);

/// Postgres' code for a login that `pg_hba.conf` does not allow.
const NOT_ALLOWED: &str = "28000";

const SSL_REQUEST: [u8; 8] = [0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f];

/// How many statements stay prepared in a session of our own.
const CACHED: usize = 100;

/// Names a session for good, which a process id alone does not.
const SESSION: &str = "concat(pid, ' ', extract(epoch FROM backend_start))";

/// Whether a session is at work. It is null where the server does not keep track.
const IS_AT_WORK: &str =
    "NULLIF(state, 'disabled') = 'active' AND wait_event_type IS DISTINCT FROM 'Client'";

/// How a second connection finds the session that works for the first.
#[derive(Clone)]
pub(super) enum Identity {
    /// The connection has a session of its own, with this [`SESSION`].
    Own(String),
    /// A pooler may give each transaction another session, so each takes the advisory lock with these two keys.
    Pooled([u32; 2]),
}

impl Identity {
    /// The statement that a transaction needs in order to be found.
    pub fn mark(&self) -> Option<String> {
        let Self::Pooled([high, low]) = self else {
            return None;
        };
        Some(format!(
            "SELECT 1 FROM pg_advisory_xact_lock_shared({high}, {low})"
        ))
    }

    /// Selects `column` for the session. It has no parameters, so nothing is prepared.
    fn select(&self, column: &str) -> AssertSqlSafe<String> {
        let condition = match self {
            Self::Own(session) => format!("{SESSION} = '{}'", session.replace(['\'', '\\'], "")),
            Self::Pooled([high, low]) => format!(
                "pid IN (SELECT pid FROM pg_locks
                    WHERE locktype = 'advisory' AND classid = {high} AND objid = {low} AND objsubid = 2)"
            ),
        };
        AssertSqlSafe(format!(
            "SELECT {column} FROM pg_stat_activity WHERE {condition}"
        ))
    }
}

pub(super) struct Server {
    pub conninfo: Conninfo,
    tls: Tls,
    pub login_time: Duration,
    /// Held while a connection is open to ask about another, so that there is one such at most.
    asking: Mutex<()>,
    /// The warning that TLS has failed.
    warning: Once,
    /// The hosts that have turned out to be poolers.
    poolers: Mutex<Vec<Host>>,
}

impl Server {
    pub fn new(conninfo: &Conninfo) -> Result<Arc<Self>, String> {
        let seconds = conninfo.get("connect_timeout");
        let login_time = match seconds.and_then(|seconds| seconds.trim().parse::<i32>().ok()) {
            Some(seconds @ 1..) => Duration::from_secs(seconds as u64),
            _ => LOGIN,
        };
        Ok(Arc::new(Self {
            conninfo: conninfo.clone(),
            tls: Tls::new(conninfo)?,
            login_time,
            asking: Mutex::default(),
            warning: Once::new(),
            poolers: Mutex::default(),
        }))
    }

    /// Logs in, and finds out whether the session is ours alone, without changing it. It has no deadline of its own.
    pub async fn open(&self, host: &Host) -> Result<(AnyConnection, Arc<Relay>, Identity)> {
        if !self.poolers.lock().await.contains(host) {
            let (mut connection, relay) = self.log_in(host, CACHED).await?;
            let select = format!(
                "SELECT pg_backend_pid(), (SELECT {SESSION} FROM pg_stat_activity WHERE pid = pg_backend_pid())"
            );
            let row = connection.fetch_one(AssertSqlSafe(select)).await?;
            if relay.process() == Some(row.try_get(0)?) {
                let session: Option<String> = row.try_get(1)?;
                return Ok((
                    connection,
                    relay,
                    Identity::Own(session.unwrap_or_default()),
                ));
            }
            // sqlx must know from the start that no statement may stay prepared.
            self.poolers.lock().await.push(host.clone());
            connection.close().await?;
        }
        let (connection, relay) = self.log_in(host, 0).await?;
        let keys = [random()?, random()?].map(|bytes| u32::from_be_bytes(bytes) >> 1);
        Ok((connection, relay, Identity::Pooled(keys)))
    }

    async fn log_in(&self, host: &Host, cached: usize) -> Result<(AnyConnection, Arc<Relay>)> {
        let first = self.attempt(host, self.tls.attempts[0], cached).await;
        let (Err(error), Some(&other_way)) = (&first, self.tls.attempts.get(1)) else {
            return first;
        };
        match error {
            Error::Configuration(why) => self.warning.call_once(|| {
                tracing::warn!(
                    "trying {host} without encryption, which sslmode=require would forbid: {why}"
                );
            }),
            _ if has_code(error, NOT_ALLOWED) => {}
            _ => return first,
        }
        match (self.attempt(host, other_way, cached).await, error) {
            (Err(Error::Configuration(why)), Error::Database(refusal)) => Err(
                Error::InvalidArgument(format!("{}, and {why}", refusal.message())),
            ),
            (Err(error), _) if has_code(&error, NOT_ALLOWED) => first,
            (second, _) => second,
        }
    }

    async fn attempt(
        &self,
        host: &Host,
        encryption: Encryption,
        cached: usize,
    ) -> Result<(AnyConnection, Arc<Relay>)> {
        let conninfo = &self.conninfo;
        let mut settings = vec![
            ("database", conninfo.database()),
            ("client_encoding", "UTF8"),
        ];
        settings.extend(
            conninfo
                .application()
                .map(|name| ("application_name", name)),
        );
        settings.extend(conninfo.get("options").map(|options| ("options", options)));
        let password = conninfo.password(host).unwrap_or(Ok(String::new()));
        let socket = self.dial(host, encryption).await?;
        let sent = password.as_deref().unwrap_or_default();
        let opened = Relay::connect(socket, &settings, conninfo.user(), sent, cached).await;
        opened.map_err(|error| match (error, password) {
            // sqlx would quote the character.
            (Error::Configuration(why), _) if why.to_string().contains("saslprep") => {
                Error::InvalidArgument(
                    "the user's name or password has a character that SCRAM forbids; change it"
                        .into(),
                )
            }
            (Error::Database(refusal), Err(why))
                if refusal.message().contains("authentication")
                    && refusal.code().as_deref() != Some(NOT_ALLOWED) =>
            {
                Error::InvalidArgument(format!("{}; {why}", refusal.message()))
            }
            (error, _) => error,
        })
    }

    async fn dial(&self, host: &Host, encryption: Encryption) -> Result<Box<dyn Socket>> {
        #[cfg(unix)]
        if host.is_socket() {
            self.conninfo
                .forbid("requirepeer")
                .map_err(Error::InvalidArgument)?;
            let path = format!("{}/.s.PGSQL.{}", host.name, host.port);
            return Ok(Box::new(tokio::net::UnixStream::connect(path).await?));
        }
        let address = host.address.as_deref().unwrap_or(&host.name);
        let mut socket = TcpStream::connect((address, host.port)).await?;
        socket.set_nodelay(true)?;
        if encryption == Encryption::Never {
            return Ok(Box::new(socket));
        }
        socket.write_all(&SSL_REQUEST).await?;
        match socket.read_u8().await? {
            b'S' => Ok(Box::new(self.tls.handshake(&host.name, socket).await?)),
            b'N' if encryption == Encryption::IfOffered => Ok(Box::new(socket)),
            b'N' => Err(Error::Configuration(
                "the server offers no TLS; switch on its ssl, or give sslmode=prefer".into(),
            )),
            _ => Err(fault("what answers there is no Postgres, or cannot serve")),
        }
    }

    /// Cuts the connection when it goes silent. A slow statement is silent too, so a second connection asks the server
    /// which it is.
    pub async fn watch(self: Arc<Self>, host: Host, relay: Arc<Relay>, identity: Identity) {
        let mut next_question = SUSPICIOUS;
        while relay.is_open() {
            sleep(GLANCE).await;
            let silence = relay.silence();
            if silence < SUSPICIOUS {
                next_question = SUSPICIOUS;
            }
            if silence >= next_question {
                self.inquire(&host, &relay, &identity).await;
                next_question = silence + SUSPICIOUS.max(silence / 4);
            }
        }
    }

    async fn inquire(&self, host: &Host, relay: &Relay, identity: &Identity) {
        let _only_one = self.asking.lock().await;
        let mut second = None;
        let question = async {
            let connection = second.insert(self.log_in(host, 0).await?.0);
            let found = connection
                .fetch_optional(identity.select(IS_AT_WORK))
                .await?;
            found
                .map(|row| row.try_get::<Option<bool>, _>(0))
                .transpose()
        };
        let patience = match timeout(self.login_time, question).await {
            Ok(Ok(Some(Some(true)))) => LONGEST_STATEMENT,
            Ok(Ok(Some(None))) => UNEXPLAINED,
            Ok(Err(error)) if has_code(&error, TOO_MANY_CONNECTIONS) => UNEXPLAINED,
            // A pooler that has no room makes its clients wait.
            Err(_) if matches!(identity, Identity::Pooled(_)) => UNEXPLAINED,
            _ => {
                sleep(GLANCE).await;
                SUSPICIOUS
            }
        };
        let silence = relay.silence();
        let (seconds, is_dead) = (silence.as_secs(), silence >= patience);
        if is_dead {
            tracing::warn!(
                "a connection to {host} has been silent for {seconds} s, and is dropped"
            );
            relay.cut(format!("a connection to {host} went silent"));
        } else if silence >= SUSPICIOUS {
            tracing::info!("{host} has not answered a statement for {seconds} s; still waiting");
        }
        let Some(mut second) = second else { return };
        let farewell = async {
            // The server does not know that we have gone, and would keep the session's locks.
            if is_dead {
                second
                    .execute(identity.select("pg_terminate_backend(pid)"))
                    .await?;
            }
            second.close().await
        };
        let _ = timeout(SUSPICIOUS, farewell).await;
    }
}
