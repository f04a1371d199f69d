//! What every solver shares: errors, cancellation, cost and random streams.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::portfolio::Standing;

/// The caller's hold on a running solver.
pub trait Control: Sync {
    /// Called often, with the share of the work that is done (0 to 1). An error stops the solver.
    fn step(&self, done: f64) -> Result<(), Cancelled>;

    /// Called by a search whenever it has a better set or bound, and after each of its rounds.
    #[doc(hidden)]
    fn reached(&self, _standing: &Standing) {}
}

/// Lets the solver run to its end.
impl Control for () {
    fn step(&self, _done: f64) -> Result<(), Cancelled> {
        Ok(())
    }
}

/// One stage of a longer solver: it fills the span `from..to` of the whole's progress.
pub(crate) struct Stage<'a> {
    pub whole: &'a dyn Control,
    pub from: f64,
    pub to: f64,
}

impl<'a> Stage<'a> {
    /// A stage during which the whole's progress stays at `done`.
    pub fn at(whole: &'a dyn Control, done: f64) -> Self {
        Self {
            whole,
            from: done,
            to: done,
        }
    }
}

impl Control for Stage<'_> {
    fn step(&self, done: f64) -> Result<(), Cancelled> {
        self.whole.step(self.from + (self.to - self.from) * done)
    }
}

/// A [`Control`] asked the solver to stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cancelled;

/// Why a solver gave no answer. A parameter's name stands in backticks in the text.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A [`Control`] stopped it.
    #[error("cancelled")]
    Cancelled,
    /// The method cannot serve the request. The text names the cause and the fix.
    #[error("{0}")]
    Refused(String),
    /// The equations were not solved. The text says how far the solver came.
    #[error("did not converge: {0}")]
    NotConverged(String),
    /// The question is refused because of one node.
    #[error("node {node} {reason}")]
    Node {
        /// Its number in the graph.
        node: usize,
        /// The rest of a sentence that starts with the node's name.
        reason: String,
    },
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// What a solver will need, known before it allocates anything.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cost {
    /// Peak memory.
    pub bytes: u64,
    /// Seconds on one core, roughly.
    pub work: f64,
    /// The most threads that it can use well.
    pub threads: usize,
}

/// Refuses the request with `reason` unless `condition` holds.
pub(crate) fn require(condition: bool, reason: impl FnOnce() -> String) -> Result<(), Error> {
    if condition {
        Ok(())
    } else {
        Err(Error::Refused(reason()))
    }
}

/// `None` in the place of a failure to converge.
pub(crate) fn converged<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::NotConverged(_)) => Ok(None),
        other => other.map(Some),
    }
}

/// The random stream `index` of a seed, independent of the other indices and of the random graph of that seed.
pub(crate) fn stream(seed: u64, index: u64) -> ChaCha8Rng {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    key[8..14].copy_from_slice(b"cavity");
    let mut rng = ChaCha8Rng::from_seed(key);
    rng.set_stream(index);
    rng
}
