//! What a search is asked beside its question, and what it tells of itself. All but [`Settings`] serves the
//! `takeover` binary, and changes with it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::control::{Cost, Error, require};

/// How long to search.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Time is proportional to it. 1 takes some seconds on 10⁴ nodes.
    pub effort: f64,
    /// Seeds every random choice.
    pub seed: u64,
}

impl Settings {
    /// This effort, with the seed 1.
    pub fn new(effort: f64) -> Self {
        Self { effort, seed: 1 }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let effort = self.effort;
        require((0.001..=1000.0).contains(&effort), || {
            format!("effort must lie in [0.001, 1000], not {effort}")
        })
    }
}

/// Each node's initial state.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Start {
    /// For two states: whether it is +1.
    Set(Vec<bool>),
    /// For more: its state, of which 0 is to win.
    States(Vec<u8>),
}

/// How to search.
#[derive(Debug, Clone)]
pub struct Request {
    /// The effort and the seed.
    pub settings: Settings,
    /// The time to use, in the place of the effort. It includes that of the rounds in `checkpoint`.
    pub time_limit: Option<Duration>,
    /// The result is no worse than this start, which is repaired if it is no answer.
    pub start: Option<Start>,
    /// Changes to the table of tuning, as in `annealing=0/trial_share=0.1`.
    pub tuning: String,
    /// That of a [`Standing`] for the same question and request, to go on from. One that does not fit is ignored.
    pub checkpoint: Option<String>,
}

impl Request {
    /// Those of the time limit.
    pub(crate) fn seconds(&self) -> Option<f64> {
        self.time_limit.map(|limit| limit.as_secs_f64())
    }
}

impl From<Settings> for Request {
    fn from(settings: Settings) -> Self {
        Self {
            settings,
            time_limit: None,
            start: None,
            tuning: String::new(),
            checkpoint: None,
        }
    }
}

/// What a search needs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Needs {
    /// For all of it. Under a time limit its `work` is that limit, on any number of threads.
    pub cost: Cost,
    /// The seconds of its longest round on one core. A stop loses no more than one round.
    pub longest_round: f64,
}

impl Needs {
    /// Enough for either.
    pub(super) fn most(self, other: Self) -> Self {
        Self {
            cost: Cost {
                bytes: self.cost.bytes.max(other.cost.bytes),
                work: self.cost.work.max(other.cost.work),
                threads: self.cost.threads.max(other.cost.threads),
            },
            longest_round: self.longest_round.max(other.longest_round),
        }
    }
}

/// A better set, or a higher bound.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Improvement {
    /// Since the search began, without the rounds that a stop has lost.
    pub seconds: f64,
    /// The cost of the best set.
    pub cost: f64,
    /// The targets that it wins.
    pub won: usize,
    /// No answer costs less. A budget has no such bound, and nor have more than two states.
    pub lower_bound: Option<f64>,
    /// The method that found the set.
    pub method: String,
}

/// Where a search stands: at its end, or on the way.
#[derive(Debug, Clone, PartialEq)]
pub struct Standing {
    /// The best answer, which has been replayed.
    pub best: Option<Start>,
    /// The method that found it.
    pub method: Option<String>,
    /// Whether it goes back to a set of message passing.
    pub by_messages: bool,
    /// No answer costs less.
    pub lower_bound: Option<f64>,
    /// No set within the budget wins more. Under chance that is on average, and holds with the [confidence](super::uncertain::BOUND_CONFIDENCE).
    pub upper_bound: Option<f64>,
    /// Whether `best` is proven to be the best.
    pub optimal: bool,
    /// The sweeps of message passing.
    pub iterations: u64,
    /// The improvements so far. The last has the cost of `best`.
    pub progress: Vec<Improvement>,
    /// The seconds of the rounds in the checkpoint that this search went on from.
    pub earlier_seconds: f64,
    /// All that is needed to go on from the last finished round, as JSON. It has up to a third of a byte for each
    /// node, or one byte with more than two states.
    pub checkpoint: Option<String>,
}
