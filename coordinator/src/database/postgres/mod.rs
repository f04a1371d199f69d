//! A Postgres server, reached as libpq would reach it.

mod conninfo;
mod relay;
mod server;
mod service;
mod settings;
mod tls;

use std::sync::Arc;

use sqlx::{AssertSqlSafe, Executor, Row};
use tokio::time::timeout;

pub use self::conninfo::Conninfo;
use self::conninfo::Host;
use self::server::Server;
use super::pool::{Pool, Session, Source, TOO_MANY_CONNECTIONS, fault, has_code};
use crate::error::{Error, Result};

/// The most connections of a coordinator: one each for leases, results and heartbeats, and two so that a short read can
/// pass a long one. More would gain little, since calls share transactions, and shared servers ration connections.
const WRITERS: usize = 3;
const READERS: usize = 2;

/// Both kinds of session. A name that starts with `default_` sets for the session what the rest of it sets for one
/// transaction.
const COMMON: &[(&str, &str)] = &[
    ("plan_cache_mode", "force_custom_plan"),
    ("jit", "off"),
    ("lock_timeout", "90s"),
];

/// The queue's tables grow a millionfold between two runs of ANALYZE, and a plan made for the small table would scan
/// the large one. Every statement of a transition is meant to follow an index.
const WRITER: &[(&str, &str)] = &[
    ("enable_seqscan", "off"),
    ("enable_hashjoin", "off"),
    ("enable_mergejoin", "off"),
    ("enable_bitmapscan", "off"),
    ("enable_sort", "off"),
    ("enable_material", "off"),
    ("default_transaction_isolation", "read committed"),
    ("idle_in_transaction_session_timeout", "10s"),
];

const READER: &[(&str, &str)] = &[("default_transaction_read_only", "on")];

/// It is not sent with the login, since PgBouncer would pass it on to the next client that gives no name.
const OWN_NAME: (&str, &str) = ("application_name", "takeover");

/// The statements that make these settings, for the session or else for the current transaction alone.
fn statements(settings: &[(&str, &str)], is_local: bool) -> String {
    let set = COMMON.iter().chain(settings).map(|(name, value)| {
        if is_local {
            format!(
                "SET LOCAL {} = '{value}'; ",
                name.trim_start_matches("default_")
            )
        } else {
            format!("SET {name} = '{value}'; ")
        }
    });
    format!(
        "{}SELECT set_config('synchronous_commit', 'on', {is_local}) WHERE current_setting('synchronous_commit') = 'off'",
        set.collect::<String>()
    )
}

/// The pools for writing and for reading.
pub(super) async fn open(conninfo: &Conninfo) -> Result<(Pool, Pool)> {
    let target = match conninfo.get(TARGET) {
        Some("read-only" | "standby") => {
            let why = "asks for a server that cannot write, and this command writes";
            return Err(Error::Invalid(conninfo.blame(TARGET, why)));
        }
        Some("read-write") => Target::ReadWrite,
        _ => Target::Primary,
    };
    let server = Server::new(conninfo).map_err(Error::Invalid)?;
    let sessions = |settings, yields_to| Sessions {
        server: server.clone(),
        settings,
        targets: vec![target],
        yields_to,
    };
    let reader = Pool::for_reading(sessions(READER, None), READERS);
    let writer = Pool::for_writing(sessions(WRITER, Some(reader.clone())), WRITERS);
    writer.keep_one().await.map_err(refusal)?;
    Ok((writer, reader))
}

pub(super) async fn open_to_read(conninfo: &Conninfo) -> Result<Pool> {
    let targets = match conninfo.get(TARGET) {
        Some("read-write") => vec![Target::ReadWrite],
        Some("read-only") => vec![Target::ReadOnly],
        Some("primary") => vec![Target::Primary],
        Some("standby") => vec![Target::Standby],
        Some("prefer-standby") => vec![Target::Standby, Target::Any],
        _ => vec![Target::Any],
    };
    let sessions = Sessions {
        server: Server::new(conninfo).map_err(Error::Invalid)?,
        settings: READER,
        targets,
        yields_to: None,
    };
    let pool = Pool::for_reading(sessions, 1);
    pool.keep_one().await.map_err(refusal)?;
    Ok(pool)
}

/// Tells what the user must change from what may pass.
fn refusal(error: sqlx::Error) -> Error {
    // A wrong user, password or database.
    let is_wrong = has_code(&error, "28") || has_code(&error, "3D");
    let is_crowded = has_code(&error, TOO_MANY_CONNECTIONS);
    match error {
        sqlx::Error::Database(why) if is_crowded => Error::Unavailable(format!(
            "{}; takeover needs two to write, and one to read",
            why.message()
        )),
        sqlx::Error::Configuration(why) => Error::Invalid(why.to_string()),
        sqlx::Error::InvalidArgument(why) => Error::Invalid(why),
        sqlx::Error::Database(why) if is_wrong => Error::Invalid(why.message().into()),
        other => other.into(),
    }
}

const TARGET: &str = "target_session_attrs";

/// The sort of server that is wanted.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    Any,
    Primary,
    Standby,
    ReadWrite,
    ReadOnly,
}

impl Target {
    fn objection(self, is_standby: bool, is_read_only: bool) -> Option<&'static str> {
        match self {
            Self::Primary | Self::ReadWrite if is_standby => {
                Some("it is a standby, which cannot write")
            }
            Self::ReadWrite if is_read_only => {
                Some("it is read-only, against target_session_attrs")
            }
            Self::Standby if !is_standby => Some("it is no standby, against target_session_attrs"),
            Self::ReadOnly if !is_read_only => {
                Some("it is not read-only, against target_session_attrs")
            }
            _ => None,
        }
    }
}

struct Sessions {
    server: Arc<Server>,
    settings: &'static [(&'static str, &'static str)],
    /// All hosts are tried for one of these before any is for the next.
    targets: Vec<Target>,
    /// A pool that gets a connection first, lest this one take all that the server allows.
    yields_to: Option<Pool>,
}

impl Sessions {
    /// Behind a pooler the session may serve other clients between two transactions, so nothing is set or prepared that
    /// would outlast one.
    async fn open_at(&self, host: &Host, target: Target) -> sqlx::Result<Session> {
        let (mut connection, relay, identity) = self.server.open(host).await?;
        if target != Target::Any {
            let select =
                "SELECT pg_is_in_recovery(), current_setting('transaction_read_only') = 'on'";
            let row = connection.fetch_one(select).await?;
            if let Some(why) = target.objection(row.try_get(0)?, row.try_get(1)?) {
                return Err(fault(why));
            }
        }
        let mut settings = self.settings.to_vec();
        settings.extend(
            self.server
                .conninfo
                .application()
                .is_none()
                .then_some(OWN_NAME),
        );
        let prelude = match identity.mark() {
            Some(mark) => format!("; {}; {mark}", statements(&settings, true)),
            None => {
                let settings = statements(&settings, false);
                connection.execute(AssertSqlSafe(settings)).await?;
                String::new()
            }
        };
        let server = self.server.clone();
        tokio::spawn(server.watch(host.clone(), relay.clone(), identity));
        Ok(Session {
            prelude,
            is_sound: Box::new(move || relay.is_open()),
            ..Session::lasting(connection)
        })
    }
}

#[tonic::async_trait]
impl Source for Sessions {
    /// Tries each host in turn.
    async fn connect(&self) -> sqlx::Result<Session> {
        if let Some(other) = &self.yields_to {
            other.keep_one().await?;
        }
        let (hosts, limit) = (self.server.conninfo.hosts(), self.server.login_time);
        let mut faults = Vec::new();
        let targets = self.targets.iter();
        let tries: Vec<_> = targets
            .flat_map(|&target| hosts.iter().map(move |host| (host, target)))
            .collect();
        for (host, target) in tries {
            let opened = timeout(limit, self.open_at(host, target)).await;
            match opened.unwrap_or_else(|_| Err(fault(format!("no answer in {limit:?}")))) {
                Err(sqlx::Error::Io(error)) => faults.push(format!("{host}: {error}")),
                // Class 57: it is starting up or shutting down.
                Err(error) if hosts.len() > 1 && has_code(&error, "57") => {
                    faults.push(format!("{host}: {error}"));
                }
                opened => return opened,
            }
        }
        Err(fault(faults.join("; ")))
    }
}
