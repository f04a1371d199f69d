//! Opening SQLite and Postgres, to write or only to read.

mod location;
mod pool;
mod postgres;
mod schema;
mod snapshot;
mod sqlite;

use std::time::Duration;

pub use self::location::Location;
pub(crate) use self::pool::{Pool, Transaction};
use self::schema::Format;
use self::snapshot::Snapshot;
use crate::error::{Error, Result};
use crate::sql::Dialect;

/// How long closing waits for a query. All that was acknowledged is on disk already.
const CLOSING: Duration = Duration::from_secs(3);

/// What a command may do to a database.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Write nothing, not even beside a SQLite file. An older format is read through a private copy.
    Read,
    /// Write to a database that exists, and migrate it if it is of an older format.
    Write,
    /// Also create the file or the tables.
    Create,
}

#[derive(Clone)]
pub(crate) struct Database {
    pub dialect: Dialect,
    /// For transitions, and for the short reads that lead to one.
    pub writer: Pool,
    /// For reads that may take long. They hold up no transition.
    pub reader: Pool,
}

impl Database {
    pub async fn open(location: &Location, access: Access) -> Result<Self> {
        sqlx::any::install_default_drivers();
        let opened = async {
            let database = Self::connect(location, access).await?;
            let ready = database.bring_up_to_date(access).await;
            if ready.is_err() {
                database.close().await;
            }
            ready
        };
        opened.await.map_err(|error| match error {
            Error::Unavailable(why) => Error::Unavailable(format!("cannot open {location}: {why}")),
            refusal => Error::Invalid(format!("cannot use {location}: {refusal}")),
        })
    }

    async fn connect(location: &Location, access: Access) -> Result<Self> {
        let (dialect, (writer, reader)) = match (location, access) {
            (Location::Nowhere, _) => return Ok(Self::reading(Dialect::Sqlite, Snapshot::empty())),
            (Location::File(path), Access::Read) => {
                return Ok(Self::reading(Dialect::Sqlite, sqlite::open_to_read(path)?));
            }
            (Location::Postgres(server), Access::Read) => {
                let pool = postgres::open_to_read(server).await?;
                return Ok(Self::reading(Dialect::Postgres, pool));
            }
            (Location::File(path), _) => {
                let may_create = access == Access::Create;
                (Dialect::Sqlite, sqlite::open(path, may_create).await?)
            }
            (Location::Postgres(server), _) => (Dialect::Postgres, postgres::open(server).await?),
        };
        Ok(Self {
            dialect,
            writer,
            reader,
        })
    }

    fn reading(dialect: Dialect, pool: Pool) -> Self {
        Self {
            dialect,
            writer: pool.clone(),
            reader: pool,
        }
    }

    async fn bring_up_to_date(&self, access: Access) -> Result<Self> {
        let format = {
            let mut reader = self.reader.lend().await?;
            reader.hold_session().await?;
            schema::format(self.dialect, &mut reader).await?
        };
        match (format, access) {
            (Format::Current, _) => {}
            (Format::Empty, Access::Read | Access::Write) => {
                return Err(Error::Invalid(
                    "it holds no tables of takeover; `takeover run` or `takeover serve` makes them"
                        .into(),
                ));
            }
            (Format::Older, Access::Read) => {
                let copy = Snapshot::of(self.dialect, self.reader.clone());
                copy.lend().await?;
                return Ok(Self::reading(Dialect::Sqlite, copy));
            }
            (Format::Empty | Format::Older, _) => {
                let mut writer = self.writer.lend().await?;
                let prelude = writer.session().prelude.clone();
                schema::migrate(self.dialect, &mut writer, &prelude).await?;
            }
        }
        Ok(self.clone())
    }

    /// Starts a transaction that will write. SQLite must take its lock now: it cannot wait for it later.
    pub async fn begin(&self) -> Result<Transaction> {
        let begin = match self.dialect {
            Dialect::Sqlite => "BEGIN IMMEDIATE",
            Dialect::Postgres => "BEGIN",
        };
        Ok(self.writer.begin(begin).await?)
    }

    pub async fn close(&self) {
        let both = async {
            // SQLite's last connection removes the write-ahead log.
            self.reader.close().await;
            self.writer.close().await;
        };
        let _ = tokio::time::timeout(CLOSING, both).await;
    }
}
