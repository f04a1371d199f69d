//! Where a search begins.

use crate::Instance;

/// What a search begins with, beside its question.
#[derive(Debug, Default)]
pub struct Origin<'a> {
    /// The set that the job's `start_from` names.
    pub start: Option<&'a Instance>,
    /// The state of a [`Checkpoint`](crate::Checkpoint) of the same job.
    pub state: Option<String>,
}
