//! A few connections, lent one statement or one transaction at a time.
//!
//! sqlx's own pool waits for ever on a connection that has gone silent, reports a server's refusal as a time-out, and
//! cannot make do with fewer connections than it was told to open.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::future::BoxFuture;
use futures_util::stream::{self, BoxStream};
use futures_util::{FutureExt, StreamExt, TryFutureExt, TryStreamExt};
use sqlx::any::{AnyArguments, AnyQueryResult, AnyRow, AnyStatement, AnyTypeInfo};
use sqlx::{
    Any, AnyConnection, AssertSqlSafe, Connection, Either, Error, Execute, Executor, Result, SqlStr,
};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, sleep, timeout};

/// A wait is logged once it has lasted this long. Shorter ones are the ordinary price of a large sweep.
const NOTABLE_WAIT: Duration = Duration::from_secs(10);

/// The longest wait for a free connection. It outlasts another caller's wait for a lock.
const LONGEST_TURN: Duration = Duration::from_secs(120);

/// The longest that a statement may take: many times what the largest sweep needs.
pub(super) const LONGEST_STATEMENT: Duration = Duration::from_secs(600);

/// How long the pool stays smaller after the server had no room for another connection.
const CROWDED: Duration = Duration::from_secs(60);

/// Postgres' code for "too many connections".
pub(super) const TOO_MANY_CONNECTIONS: &str = "53300";

/// How often a read is tried when its session breaks under it.
const READS: usize = 4;

/// Where a pool's connections come from.
#[tonic::async_trait]
pub(super) trait Source: Send + Sync + 'static {
    async fn connect(&self) -> Result<Session>;

    /// Runs before each transaction.
    async fn before_writing(&self, _: &mut AnyConnection) -> Result<()> {
        Ok(())
    }

    /// Hears of each commit that failed.
    fn failed_to_write(&self) {}

    /// Runs before a closing pool lets go of a connection.
    async fn before_closing(&self, _: &mut AnyConnection) {}
}

pub(super) struct Session {
    pub connection: AnyConnection,
    /// Whether what the connection has read so far can be trusted, and it can go on.
    pub is_sound: Box<dyn Fn() -> bool + Send + Sync>,
    /// When a new connection would show more than this one.
    pub expires: Option<Instant>,
    /// What must follow each `BEGIN`, from its semicolon on. It is empty unless the session is ours for one transaction
    /// at a time, and then every statement must be within one.
    pub prelude: String,
}

impl Session {
    /// One that serves until it fails.
    pub fn lasting(connection: AnyConnection) -> Self {
        Self {
            connection,
            is_sound: Box::new(|| true),
            expires: None,
            prelude: String::new(),
        }
    }
}

/// A session, and its share in [`Shared::open`].
struct Counted(
    Session,
    #[expect(dead_code, reason = "only counted")] Arc<()>,
);

#[derive(Clone)]
pub(crate) struct Pool(Arc<Shared>);

struct Shared {
    source: Box<dyn Source>,
    /// Whether its statements change nothing, and so may be repeated.
    only_reads: bool,
    turns: Arc<Semaphore>,
    idle: Mutex<Vec<Counted>>,
    /// Each open session holds a clone.
    open: Arc<()>,
}

impl fmt::Debug for Pool {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Pool")
    }
}

/// A failure that may pass.
pub(super) fn fault(why: impl Into<String>) -> Error {
    Error::Io(std::io::Error::other(why.into()))
}

/// Whether the database refused with this code.
pub(super) fn has_code(error: &Error, wanted: &str) -> bool {
    let code = error.as_database_error().and_then(|error| error.code());
    code.is_some_and(|code| code.starts_with(wanted))
}

/// Awaits `work`, with a line in the log if it is slow and an error after `limit`.
async fn patiently<T>(
    what: &str,
    limit: Duration,
    work: impl Future<Output = Result<T>>,
) -> Result<T> {
    let mut work = std::pin::pin!(work);
    if let Ok(done) = timeout(NOTABLE_WAIT, &mut work).await {
        return done;
    }
    tracing::warn!("still waiting for {what} after {NOTABLE_WAIT:?}");
    let late = |_| fault(format!("waited {limit:?} in vain for {what}"));
    timeout(limit - NOTABLE_WAIT, work).await.map_err(late)?
}

impl Pool {
    pub(super) fn for_writing(source: impl Source, connections: usize) -> Self {
        Self::new(Box::new(source), connections, false)
    }

    pub(super) fn for_reading(source: impl Source, connections: usize) -> Self {
        Self::new(Box::new(source), connections, true)
    }

    fn new(source: Box<dyn Source>, connections: usize, only_reads: bool) -> Self {
        Self(Arc::new(Shared {
            source,
            only_reads,
            turns: Arc::new(Semaphore::new(connections)),
            idle: Mutex::default(),
            open: Arc::default(),
        }))
    }

    pub(super) async fn lend(&self) -> Result<Loan> {
        loop {
            let turn = self.0.turns.clone().acquire_owned();
            let turn = turn.map_err(|_| Error::PoolClosed);
            let turn = patiently("a free connection to the database", LONGEST_TURN, turn).await?;
            self.drop_stale_sessions();
            let idle = self.idle().pop();
            let session = match idle {
                Some(session) => Ok(session),
                None => self.connect().await,
            };
            match session {
                Ok(session) => {
                    return Ok(Loan {
                        pool: self.clone(),
                        held: Some((session, turn)),
                        state: State::Clean,
                    });
                }
                Err(error) if has_code(&error, TOO_MANY_CONNECTIONS) && self.is_in_use() => {
                    tracing::info!("making do with fewer connections: {error}");
                    tokio::spawn(sleep(CROWDED).map(move |()| drop(turn)));
                }
                Err(error) => return Err(error),
            }
        }
    }

    async fn connect(&self) -> Result<Counted> {
        let session = self.0.source.connect();
        let session = patiently("the database to open", LONGEST_STATEMENT, session).await?;
        Ok(Counted(session, self.0.open.clone()))
    }

    fn idle(&self) -> std::sync::MutexGuard<'_, Vec<Counted>> {
        self.0.idle.lock().expect("never poisoned")
    }

    fn drop_stale_sessions(&self) {
        self.idle().retain(|Counted(session, _)| {
            (session.is_sound)() && session.expires.is_none_or(|end| Instant::now() < end)
        });
    }

    /// Opens a connection if there is none.
    pub(super) async fn keep_one(&self) -> Result<()> {
        self.drop_stale_sessions();
        if !self.is_in_use() {
            self.lend().await?;
        }
        Ok(())
    }

    fn is_in_use(&self) -> bool {
        Arc::strong_count(&self.0.open) > 1
    }

    /// Starts a transaction with `statement`.
    pub(super) async fn begin(&self, statement: &'static str) -> Result<Transaction> {
        let mut loan = self.lend().await?;
        loan.state = State::Interrupted;
        let begun = async {
            self.0.source.before_writing(&mut loan).await?;
            loan.begin_with_prelude(statement).await
        };
        patiently("the database's lock", LONGEST_STATEMENT, begun).await?;
        Ok(Transaction(loan))
    }

    /// Runs one statement to its end.
    async fn run(
        &self,
        sql: SqlStr,
        arguments: Option<AnyArguments>,
    ) -> Result<Vec<Either<AnyQueryResult, AnyRow>>> {
        for _ in 0..READS {
            let mut loan = self.lend().await?;
            loan.state = State::Interrupted;
            let steps = async {
                let is_held = loan.hold_session().await?;
                let steps = loan.fetch_many((sql.clone(), arguments.as_ref().map(duplicate)));
                let steps = steps.try_collect().await?;
                if is_held {
                    loan.execute("COMMIT").await?;
                }
                Ok(steps)
            };
            let steps = patiently("a statement", LONGEST_STATEMENT, steps).await;
            if steps.is_ok() {
                loan.state = State::Clean;
            }
            if !self.0.only_reads || (loan.session().is_sound)() {
                return steps;
            }
        }
        Err(fault("a read was cut short again and again"))
    }

    /// Closes each connection as it comes back.
    pub(super) async fn close(&self) {
        self.0.turns.close();
        while self.is_in_use() {
            let next = self.idle().pop();
            let Some(Counted(mut session, _)) = next else {
                sleep(Duration::from_millis(5)).await;
                continue;
            };
            self.0.source.before_closing(&mut session.connection).await;
            let _ = session.connection.close().await;
        }
    }
}

/// The arguments are not `Clone`, though each of them is.
fn duplicate(arguments: &AnyArguments) -> AnyArguments {
    let mut copy = AnyArguments::default();
    copy.values.0.clone_from(&arguments.values.0);
    copy
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Clean,
    /// A statement failed, or its caller has gone.
    Interrupted,
    InTransaction,
}

/// A connection that goes back to its pool when this is dropped.
pub(crate) struct Loan {
    pool: Pool,
    held: Option<(Counted, OwnedSemaphorePermit)>,
    state: State,
}

impl Loan {
    pub(super) fn session(&self) -> &Session {
        let (Counted(session, _), _) = self.held.as_ref().expect("held until it is dropped");
        session
    }

    async fn begin_with_prelude(&mut self, begin: &str) -> Result<()> {
        self.state = State::InTransaction;
        let statements = format!("{begin}{}", self.session().prelude);
        self.execute(AssertSqlSafe(statements)).await.map(drop)
    }

    /// Begins a transaction if the session would not stay ours without one, and says whether it did.
    pub(super) async fn hold_session(&mut self) -> Result<bool> {
        let is_shared = !self.session().prelude.is_empty();
        if is_shared {
            self.begin_with_prelude("BEGIN").await?;
        }
        Ok(is_shared)
    }
}

impl Deref for Loan {
    type Target = AnyConnection;

    fn deref(&self) -> &AnyConnection {
        &self.session().connection
    }
}

impl DerefMut for Loan {
    fn deref_mut(&mut self) -> &mut AnyConnection {
        let (Counted(session, _), _) = self.held.as_mut().expect("held until it is dropped");
        &mut session.connection
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        let (mut counted, turn) = self.held.take().expect("dropped once");
        let (pool, state) = (self.pool.clone(), self.state);
        if state == State::Clean {
            return pool.idle().push(counted);
        }
        let tidy = async move {
            let connection = &mut counted.0.connection;
            let tidied = match state {
                State::InTransaction => connection.execute("ROLLBACK").map_ok(drop).boxed(),
                _ => connection.ping().boxed(),
            };
            if let Ok(Ok(())) = timeout(LONGEST_TURN, tidied).await {
                pool.idle().push(counted);
            } else {
                drop(counted);
            }
            drop(turn);
        };
        if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            runtime.spawn(tidy);
        }
    }
}

/// A transaction, which is rolled back unless it is committed.
pub(crate) struct Transaction(Loan);

impl Transaction {
    pub async fn commit(mut self) -> Result<()> {
        let commit = self.0.execute("COMMIT");
        let committed = patiently("a commit", LONGEST_STATEMENT, commit).await;
        match committed {
            Ok(_) => self.0.state = State::Clean,
            Err(_) => self.0.pool.0.source.failed_to_write(),
        }
        committed.map(drop)
    }
}

impl Deref for Transaction {
    type Target = AnyConnection;

    fn deref(&self) -> &AnyConnection {
        &self.0
    }
}

impl DerefMut for Transaction {
    fn deref_mut(&mut self) -> &mut AnyConnection {
        &mut self.0
    }
}

impl<'c> Executor<'c> for &'c Pool {
    type Database = Any;

    fn fetch_many<'e, 'q: 'e, E: 'q + Execute<'q, Any>>(
        self,
        mut query: E,
    ) -> BoxStream<'e, Result<Either<AnyQueryResult, AnyRow>>>
    where
        'c: 'e,
    {
        let (arguments, sql) = (query.take_arguments(), query.sql());
        let steps = async move { self.run(sql, arguments.map_err(Error::Encode)?).await };
        let steps = steps.map_ok(|steps| stream::iter(steps).map(Ok));
        steps.try_flatten_stream().boxed()
    }

    fn fetch_optional<'e, 'q: 'e, E: 'q + Execute<'q, Any>>(
        self,
        query: E,
    ) -> BoxFuture<'e, Result<Option<AnyRow>>>
    where
        'c: 'e,
    {
        let rows = self.fetch_all(query);
        rows.map_ok(|rows| rows.into_iter().next()).boxed()
    }

    fn prepare_with<'e>(
        self,
        sql: SqlStr,
        parameters: &'e [AnyTypeInfo],
    ) -> BoxFuture<'e, Result<AnyStatement>>
    where
        'c: 'e,
    {
        async move { self.lend().await?.prepare_with(sql, parameters).await }.boxed()
    }
}
