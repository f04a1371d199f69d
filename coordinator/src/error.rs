//! What can go wrong, sorted by what the caller can do about it.

use takeover_shared::Invalid;

/// Why the coordinator did not do what it was asked.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The request is wrong. The text names the cause and the fix.
    #[error("{0}")]
    Invalid(String),
    /// The request names a sweep or a graph that the database does not have.
    #[error("{0}")]
    NotFound(String),
    /// The database or the network failed, and may work again later.
    #[error("{0}")]
    Unavailable(String),
}

impl Error {
    /// What a call is told that comes too late. A worker tries again, or tries another coordinator.
    pub(crate) fn stopping() -> Self {
        Self::Unavailable("the coordinator is stopping".into())
    }
}

impl From<Invalid> for Error {
    fn from(Invalid(why): Invalid) -> Self {
        Self::Invalid(why)
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        if matches!(error, sqlx::Error::PoolClosed) {
            return Self::stopping();
        }
        let cause = error
            .as_database_error()
            .map_or_else(|| error.to_string(), |error| error.message().to_owned());
        let fix = if cause.contains("disk") || cause.contains("space") {
            "; is its disk full?"
        } else {
            ""
        };
        Self::Unavailable(format!("the database failed: {cause}{fix}"))
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Invalid(format!(
            "the database holds a value that takeover did not write: {error}"
        ))
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(error: tokio::task::JoinError) -> Self {
        // A runtime that ends cancels its tasks.
        if error.is_cancelled() {
            return Self::stopping();
        }
        Self::Invalid(format!("the coordinator met a bug: {error}"))
    }
}

impl From<Error> for tonic::Status {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid(why) => Self::invalid_argument(why),
            Error::NotFound(why) => Self::not_found(why),
            Error::Unavailable(why) => Self::unavailable(why),
        }
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;
