//! A set that a solver has found, on its way to being an outcome.

use crate::{Outcome, Row, Set};

/// What a solver returns.
pub(crate) struct Found {
    /// The best set that answers the question, if any did.
    pub set: Option<Vec<bool>>,
    /// `iterations`, any results of the kind's own, and its row sets. Its size and cost are added from the set.
    /// Its `seconds` are those that earlier leases spent on the job.
    pub outcome: Outcome,
}

impl Found {
    /// The outcome with its set, and with the columns that follow from the set alone.
    pub fn packed(self, nodes: usize) -> Outcome {
        let Self { set, mut outcome } = self;
        outcome.summary = size(set.as_ref().map(|set| &set[..nodes])).and(outcome.summary);
        outcome.detail.set = set.as_deref().map(Set::pack);
        outcome
    }
}

/// The columns that follow from a set alone.
pub(crate) fn size(set: Option<&[bool]>) -> Row {
    let positives = set.map(|set| set.iter().filter(|&&positive| positive).count());
    let m = set
        .zip(positives)
        .map(|(set, positives)| (2.0 * positives as f64 - set.len() as f64) / set.len() as f64);
    Row::new().with("m", m).with("positives", positives)
}
