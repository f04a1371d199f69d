//! Which format a database has, and the way to the current one.

use sqlx::migrate::{MigrateError, Migrator};
use sqlx::{AnyConnection, AssertSqlSafe, Connection};

use crate::error::{Error, Result};
use crate::sql::Dialect;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    /// It has no tables.
    Empty,
    Older,
    Current,
}

pub(super) fn migrator(dialect: Dialect) -> Migrator {
    match dialect {
        Dialect::Sqlite => takeover_migrations::sqlite(),
        Dialect::Postgres => takeover_migrations::postgres(),
    }
}

pub(super) async fn tables(
    dialect: Dialect,
    connection: &mut AnyConnection,
) -> sqlx::Result<Vec<String>> {
    let sql = match dialect {
        Dialect::Sqlite => {
            "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
        }
        // A colleague's own schema may stand before ours in their search path.
        Dialect::Postgres => {
            "SELECT CAST(relname AS TEXT) FROM pg_class WHERE relkind = 'r' AND relnamespace = COALESCE(
                (SELECT relnamespace FROM pg_class WHERE oid = to_regclass('takeover_migrations')),
                (SELECT oid FROM pg_namespace WHERE nspname = current_schema()))"
        }
    };
    sqlx::query_scalar(sql).fetch_all(connection).await
}

/// The number and the checksum of each migration that has run.
pub(super) async fn applied(connection: &mut AnyConnection) -> sqlx::Result<Vec<(i64, Vec<u8>)>> {
    let select = sqlx::query_as("SELECT version, checksum FROM takeover_migrations");
    select.fetch_all(connection).await
}

/// Finds the format without writing or taking a lock. What is not ours, or is of a later release, is refused.
pub(super) async fn format(dialect: Dialect, connection: &mut AnyConnection) -> Result<Format> {
    let tables = tables(dialect, connection).await?;
    if tables.is_empty() {
        return Ok(Format::Empty);
    }
    if !tables.iter().any(|name| name == takeover_migrations::TABLE) {
        return Err(Error::Invalid(
            "it holds another program's tables; create a database of its own".into(),
        ));
    }
    let (applied, known) = (applied(connection).await?, migrator(dialect));
    for (number, checksum) in &applied {
        let mut same = known.iter().filter(|known| known.version == *number);
        if !same.any(|known| *known.checksum == **checksum) {
            return Err(another_version(format!(
                "its migration {number} is unknown"
            )));
        }
    }
    if applied.len() < known.iter().len() {
        return Ok(Format::Older);
    }
    Ok(Format::Current)
}

/// Brings the schema up to date in one transaction, of which only one runs at a time. `prelude` is the session's.
pub(super) async fn migrate(
    dialect: Dialect,
    connection: &mut AnyConnection,
    prelude: &str,
) -> Result<()> {
    let begin_alone = match dialect {
        Dialect::Sqlite => "BEGIN IMMEDIATE".into(),
        Dialect::Postgres => {
            format!("BEGIN{prelude}; SELECT 1 FROM pg_advisory_xact_lock(1414221654)")
        }
    };
    let mut transaction = connection.begin_with(AssertSqlSafe(begin_alone)).await?;
    let mut migrator = migrator(dialect);
    let migrated = migrator
        .set_locking(false)
        .run_direct(None, &mut *transaction, false);
    migrated.await.map_err(|error| match error {
        MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) => error.into(),
        other => another_version(other.to_string()),
    })?;
    Ok(transaction.commit().await?)
}

fn another_version(sign: String) -> Error {
    Error::Invalid(format!(
        "another version of takeover wrote it ({sign}); use that version"
    ))
}
