//! How a command ends when it does not succeed.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use tonic::Code;

use crate::terminal::harmless;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// Why a command did not succeed.
#[derive(Debug)]
pub enum Failure {
    /// Bad usage or input. The text names the cause and the fix.
    Usage(String),
    /// A job failed, a check said no, or something outside broke.
    Failed(String),
    /// A signal stopped the command.
    Interrupted(String),
    /// Whoever read the output has gone, as `head` does.
    ClosedPipe,
}

impl Failure {
    /// Says why on standard error, and returns the exit status.
    pub(crate) fn report(self) -> u8 {
        match &self {
            Self::Usage(why) => say(format!("error: {why}")),
            Self::Failed(why) | Self::Interrupted(why) => say(why),
            Self::ClosedPipe => {}
        }
        match self {
            Self::ClosedPipe => 0,
            Self::Failed(_) => 1,
            Self::Usage(_) => 2,
            Self::Interrupted(_) => 130,
        }
    }
}

/// Writes a harmless line to standard error. Unlike `eprintln!`, it does not panic if nobody listens.
pub fn say(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{}", harmless(&line.to_string()));
}

impl From<takeover_shared::Invalid> for Failure {
    fn from(error: takeover_shared::Invalid) -> Self {
        Self::Usage(error.0)
    }
}

impl From<takeover_graph::GraphError> for Failure {
    fn from(error: takeover_graph::GraphError) -> Self {
        takeover_shared::Invalid::from(error).into()
    }
}

impl From<tonic::Status> for Failure {
    fn from(status: tonic::Status) -> Self {
        match status.code() {
            Code::InvalidArgument | Code::NotFound | Code::Unauthenticated | Code::OutOfRange => {
                Self::Usage(status.message().to_owned())
            }
            Code::Unimplemented => Self::Usage(
                "what answers there is no coordinator of this version; check --server".into(),
            ),
            _ => Self::Failed(format!("error: {}", status.message())),
        }
    }
}

impl From<takeover_coordinator::Error> for Failure {
    fn from(error: takeover_coordinator::Error) -> Self {
        tonic::Status::from(error).into()
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        if error.kind() == ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::Failed(format!("error: {error}"))
        }
    }
}
