//! What `--db` names.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::postgres::Conninfo;
use crate::error::{Error, Result};

/// Where a database is. Its `Display` leaves out any password.
#[derive(Clone)]
pub enum Location {
    /// A SQLite file.
    File(PathBuf),
    /// A Postgres server.
    Postgres(Conninfo),
    /// An empty database that is gone with the process.
    Nowhere,
}

impl Location {
    /// An address that names the same database as `text`, and may be printed.
    pub fn without_password(text: &str) -> String {
        let rewritten = Conninfo::without_password(text);
        rewritten.unwrap_or_else(|| text.to_owned())
    }
}

impl FromStr for Location {
    type Err = Error;

    /// No refusal quotes `text`, since a mistyped address still holds its password.
    fn from_str(text: &str) -> Result<Self> {
        let refuse = |why: &str| {
            Error::Invalid(format!(
                "the database's address {why}; give a file, or postgres://USER@HOST/DATABASE"
            ))
        };
        if let Some(parsed) = Conninfo::parse(text) {
            return parsed.map(Self::Postgres).map_err(Error::Invalid);
        }
        if text.is_empty() {
            return Err(refuse("is empty"));
        }
        if looks_like_an_address(text) && !Path::new(text).exists() {
            return Err(refuse("is neither a file nor a URL of Postgres"));
        }
        Ok(Self::File(text.into()))
    }
}

/// Whether it is another database's URL, or a slip that must not become a file's name.
fn looks_like_an_address(text: &str) -> bool {
    let after_colon = text.split_once(':').map_or("", |(_, rest)| rest);
    let lower_case = text.trim_start().to_lowercase();
    let has_scheme = ["postgres:", "postgresql:", "sqlite:"]
        .iter()
        .any(|scheme| lower_case.starts_with(scheme));
    let has_password = after_colon.contains('@') || lower_case.contains("password=");
    text.contains("://") || has_scheme || (has_password && !text.starts_with(['/', '.']))
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(path) => write!(formatter, "{}", path.display()),
            Self::Postgres(server) => write!(formatter, "{server}"),
            Self::Nowhere => write!(formatter, "an empty database"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistyped_address_is_no_file_and_keeps_its_password() {
        for slip in [
            "postgres:/me:sesame@db1/takeover",
            "postgres:me:sesame@db1",
            "postgres//me:sesame@db1/takeover",
            "me:sesame@db1/takeover",
            "mysql://me:sesame@db1/takeover",
            "postgres://me:sesame/sesame@db1/takeover",
            "postgres://me:12/sesame@db1/takeover",
            "postgres://me:sesame%zz@db1/takeover",
            "postgres://me:sesame",
            "postgres://db1/takeover?password=open&sesame=1",
            "host=db1 password=open sesame",
            "host=db1 password='sesame",
            "hots=db1 password=sesame",
            "Host=db1;Password=sesame",
        ] {
            let refusal = slip.parse::<Location>().err().expect(slip).to_string();
            assert!(!refusal.contains("sesame"), "{refusal}");
        }
    }

    #[test]
    fn an_address_loses_its_password_and_nothing_else() {
        assert_eq!(
            Location::without_password("postgres://me:sesame@db1/a'b?sslmode=require"),
            r"user='me' host='db1' dbname='a\'b' sslmode='require'"
        );
        for harmless in ["postgres://me@db1/x", "a.db"] {
            assert_eq!(Location::without_password(harmless), harmless);
        }
    }

    #[test]
    fn a_name_that_is_no_address_is_a_file() {
        for name in ["d=4.db", "./host=a.db", "postgres.db", "me@home/12:00.db"] {
            assert!(matches!(name.parse(), Ok(Location::File(_))), "{name}");
        }
    }
}
