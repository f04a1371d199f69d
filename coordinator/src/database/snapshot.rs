//! Reading a database of an older format without changing it.
//!
//! Its rows are copied into a private SQLite database of that same format, and the copy is migrated. So the queries
//! know one format only, and a new migration needs no code here.

use std::time::Duration;

use futures_util::TryStreamExt;
use sqlx::any::{AnyRow, AnyTypeInfoKind};
use sqlx::migrate::Migrator;
use sqlx::{AnyConnection, AssertSqlSafe, Column, Connection, Executor, Result, Row, ValueRef};
use tokio::time::Instant;

use super::pool::{Loan, Pool, Session, Source, fault};
use super::{schema, sqlite};
use crate::sql::{Dialect, Query};

/// A copy serves for this many times as long as it took to make, and at least for `SHORTEST_LIFE`. Longer lives spare
/// the original, and leave a command that waits for a sweep further behind.
const LIFE_IN_COPIES: u32 = 10;
const SHORTEST_LIFE: Duration = Duration::from_secs(3);

/// Rows in one `INSERT`. More are faster, and take more memory: a piece of a graph has a mebibyte.
const ROWS: usize = 50;

/// How often a copy is begun afresh because the original changed under it.
const TRIES: usize = 4;

pub(super) struct Snapshot {
    original: Option<(Dialect, Pool)>,
}

impl Snapshot {
    pub fn of(dialect: Dialect, original: Pool) -> Pool {
        let original = Some((dialect, original));
        Pool::for_reading(Self { original }, 1)
    }

    /// A database with the current tables and no rows.
    pub fn empty() -> Pool {
        Pool::for_reading(Self { original: None }, 1)
    }

    async fn take(&self) -> Result<AnyConnection> {
        for _ in 0..TRIES {
            // SQLite keeps a database without a name in its cache, and what does not fit in a file that it unlinks.
            let mut copy = sqlite::connect("file:", "rwc", "PRAGMA synchronous = OFF").await?;
            let Some((dialect, original)) = &self.original else {
                return Ok(copy);
            };
            let mut original = original.lend().await?;
            let copied = copy_database(*dialect, &mut original, &mut copy).await;
            if (original.session().is_sound)() {
                return copied.map(|()| copy);
            }
        }
        Err(fault("it kept changing while it was read"))
    }
}

#[tonic::async_trait]
impl Source for Snapshot {
    async fn connect(&self) -> Result<Session> {
        let start = Instant::now();
        let mut copy = self.take().await?;
        let migrated = schema::migrate(Dialect::Sqlite, &mut copy, "").await;
        migrated.map_err(|error| fault(format!("its older format cannot be read: {error}")))?;
        copy.execute("PRAGMA query_only = ON").await?;
        let life = SHORTEST_LIFE.max(LIFE_IN_COPIES * start.elapsed());
        Ok(Session {
            expires: self.original.as_ref().map(|_| Instant::now() + life),
            ..Session::lasting(copy)
        })
    }

    async fn before_closing(&self, _: &mut AnyConnection) {
        if let Some((_, original)) = &self.original {
            original.close().await;
        }
    }
}

async fn copy_database(
    dialect: Dialect,
    original: &mut Loan,
    copy: &mut AnyConnection,
) -> Result<()> {
    let one_moment = match dialect {
        Dialect::Sqlite => "BEGIN",
        Dialect::Postgres => "BEGIN ISOLATION LEVEL REPEATABLE READ",
    };
    let begin = format!("{one_moment}{}", original.session().prelude);
    let mut original = original.begin_with(AssertSqlSafe(begin)).await?;
    let applied = schema::applied(&mut original).await?;
    let all = schema::migrator(Dialect::Sqlite);
    let earlier = all.iter().filter(|migration| {
        applied
            .iter()
            .any(|(number, _)| *number == migration.version)
    });
    let mut earlier = Migrator::with_migrations(earlier.cloned().collect());
    earlier.dangerous_set_table_name(takeover_migrations::TABLE);
    earlier.run_direct(None, copy, false).await?;

    let mut copy = copy.begin().await?;
    for table in schema::tables(Dialect::Sqlite, &mut copy).await? {
        if table != takeover_migrations::TABLE {
            copy_table(&table, &mut original, &mut copy).await?;
        }
    }
    original.commit().await?;
    copy.commit().await
}

/// The names in these statements are those of our own migrations.
async fn copy_table(
    table: &str,
    original: &mut AnyConnection,
    copy: &mut AnyConnection,
) -> Result<()> {
    let columns = sqlx::query_scalar("SELECT name FROM pragma_table_info($1)").bind(table);
    let columns: Vec<String> = columns.fetch_all(&mut *copy).await?;
    let names = columns.join(", ");
    let one_row = format!("({})", vec!["?"; columns.len()].join(", "));

    let select = sqlx::query(AssertSqlSafe(format!("SELECT {names} FROM {table}")));
    let mut batches = select.fetch(original).try_chunks(ROWS);
    while let Some(rows) = batches.try_next().await.map_err(|failed| failed.1)? {
        let values = vec![one_row.as_str(); rows.len()].join(", ");
        let sql = format!("REPLACE INTO {table} ({names}) VALUES {values}");
        let insert = rows
            .iter()
            .try_fold(sqlx::query(AssertSqlSafe(sql)), bind)?;
        insert.execute(&mut *copy).await?;
    }
    Ok(())
}

fn bind(mut insert: Query, row: &AnyRow) -> Result<Query> {
    for index in row.columns().iter().map(Column::ordinal) {
        let value = row.try_get_raw(index)?;
        insert = match value.type_info().kind() {
            _ if value.is_null() => insert.bind(None::<i64>),
            AnyTypeInfoKind::Text => insert.bind(row.try_get::<String, _>(index)?),
            AnyTypeInfoKind::Blob => insert.bind(row.try_get::<Vec<u8>, _>(index)?),
            AnyTypeInfoKind::Double => insert.bind(row.try_get::<f64, _>(index)?),
            _ => insert.bind(row.try_get::<i64, _>(index)?),
        };
    }
    Ok(insert)
}
