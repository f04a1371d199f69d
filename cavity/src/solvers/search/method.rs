//! What a method is: it plans from an outline of the question, and then runs tasks that offer sets.

use rand_chacha::ChaCha8Rng;

use super::outline::Outline;
use super::request::Start;
use crate::control::{Cancelled, Error};
use crate::model::objective::Rank;
use crate::solvers::allowance::Allowance;

/// One way to find sets in the space `S`, or to bound them. It keeps nothing from one task to the next.
pub(crate) trait Method<S: Space>: Sync {
    /// What the column `method` calls it.
    fn name(&self) -> &'static str;

    /// What it does and needs at this effort, or `None` if it does not apply.
    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan>;

    /// Spends the task's allowance, and offers what it finds.
    fn run(&self, task: &mut Task<S>) -> Result<(), Error>;
}

/// The initial states among which a search chooses, and what it asks of them.
pub(crate) trait Space: Sync {
    /// That of one node.
    type State: Copy + PartialEq + Send + Sync + Into<u8>;

    /// The bits that a state takes in a checkpoint: a divisor of 6.
    const BITS: usize;

    fn state(code: u8) -> Self::State;

    /// The start that the user gets for one of this space.
    fn export(&self, start: &[Self::State]) -> Start;

    /// Takes out of `start` what its export leaves out.
    fn tidy(&self, _start: &mut [Self::State]) {}

    /// Replays `start`. It has no score if it is no start of this space, or if its dynamics does not settle.
    fn judge(&self, start: &[Self::State]) -> Option<Score>;

    /// The user's cost for a start of so many whole units.
    fn amount(&self, units: i64) -> f64 {
        units as f64
    }

    /// The user's targets that are won by a start which wins so many here.
    fn won(&self, won: usize) -> usize {
        won
    }

    /// What a node adds to a rank's value, on average.
    fn node_value(&self) -> f64 {
        1.0
    }

    /// Whether some method bounds the cost from below.
    fn has_bounds(&self) -> bool {
        false
    }

    /// Whether a score is exact, and no estimate from a sample.
    fn is_exact(&self) -> bool {
        true
    }

    /// The seconds that must be left of a time limit when the methods end, as far as they are known by now.
    fn closing_seconds(&self) -> f64 {
        0.0
    }

    /// The most that any answer wins, if the space says so when none has a lower value than `bound`.
    fn most_won(&self, _bound: i64) -> Option<f64> {
        None
    }

    /// The better parts of two answers, if the space knows how to join them.
    fn cross(
        &self,
        _: [&Candidate<Self::State>; 2],
        _: Allowance,
        _: &mut ChaCha8Rng,
    ) -> Result<Option<Vec<Self::State>>, Cancelled> {
        Ok(None)
    }
}

/// What a replay shows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Score {
    pub rank: Rank,
    pub won: usize,
    /// Those after which the goal holds.
    pub steps: usize,
}

/// A start that has been replayed.
#[derive(Clone)]
pub(crate) struct Candidate<T> {
    pub states: Vec<T>,
    pub score: Score,
    pub method: String,
    /// Whether it goes back to a set of message passing.
    pub by_messages: bool,
}

impl<T> Candidate<T> {
    /// Replays `states`, unless they have no score.
    pub fn new(
        space: &impl Space<State = T>,
        mut states: Vec<T>,
        method: &str,
        by_messages: bool,
    ) -> Option<Self> {
        space.tidy(&mut states);
        Some(Self {
            score: space.judge(&states)?,
            states,
            method: method.into(),
            by_messages,
        })
    }
}

/// What one task has found.
pub(super) struct Findings<T> {
    /// Its run's place in the round.
    pub run: usize,
    /// The rank of the set that it started from.
    pub from: Option<Rank>,
    pub method: &'static str,
    pub by_messages: bool,
    /// Whether its sets go to the challenger, or straight to the best.
    pub challenges: bool,
    pub best: Option<Candidate<T>>,
    pub bound: i64,
    pub sweeps: u64,
    /// The seconds at which it had each of its best sets and bounds.
    pub trail: Vec<(f64, Option<Score>, i64)>,
}

impl<T> Findings<T> {
    /// Those of its first set and of its best.
    pub fn ranks(&self) -> (Option<Rank>, Option<Rank>) {
        (self.from, self.best.as_ref().map(|best| best.score.rank))
    }
}

/// When the scheduler runs a method.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// It runs once, at the start, and gives a first set.
    Opening,
    /// The same, from the user's set.
    Given,
    /// It runs once, and gives a bound.
    Bound,
    /// It builds a new set, and pays only at the end of its run. Trials decide which of these gets the time.
    Building,
    /// It goes on from the best set. Those of these that gain most get the most time.
    Improving,
    /// It ends each cycle, and tries to prove the best set or to beat it.
    Proving,
    /// It runs once, at the end of the first cycle.
    Closing,
}

/// How a run is spread over threads.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Spread {
    /// It is one task, which can use so many threads.
    Threads(usize),
    /// It is split into independent tasks, if possible of at least these seconds.
    Tasks(f64),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Plan {
    pub role: Role,
    /// Those of a full run on one core.
    pub seconds: f64,
    /// Those of the shortest run that says anything of a full one.
    pub shortest: f64,
    /// The memory of one task.
    pub bytes: u64,
    pub spread: Spread,
    /// The share of their time that the improving methods get where this one has built the set.
    pub leaves: f64,
}

impl Plan {
    /// For one task on one thread.
    pub fn new(role: Role, seconds: f64, bytes: usize) -> Self {
        Self {
            role,
            seconds,
            shortest: 0.0,
            bytes: bytes as u64,
            spread: Spread::Threads(1),
            leaves: 1.0,
        }
    }

    pub fn in_tasks_of(self, seconds: f64) -> Self {
        Self {
            spread: Spread::Tasks(seconds),
            ..self
        }
    }
}

/// One run of a method. All that it is given is fixed before its round begins.
pub(crate) struct Task<'a, S: Space> {
    pub space: &'a S,
    pub outline: &'a Outline,
    /// That for which the method has planned.
    pub effort: f64,
    /// A good set to start from, which may be no answer. There is none in the first round, but for the user's.
    pub start: Option<&'a Candidate<S::State>>,
    pub allowance: Allowance<'a>,
    pub rng: ChaCha8Rng,
    /// Its place among the tasks of its run, from 0 to 1.
    pub place: f32,
    pub(super) findings: Findings<S::State>,
    /// Shows the findings to whoever watches the search.
    pub(super) show: &'a dyn Fn(&mut Findings<S::State>),
}

impl<S: Space> Task<'_, S> {
    /// Replays `start`, and keeps it unless the task has found a better one. Of equals the last is kept.
    pub fn offer(&mut self, start: &[S::State]) {
        let best = self.findings.best.as_ref();
        if best.is_some_and(|best| best.states == start) {
            return;
        }
        let Findings {
            method,
            by_messages,
            ..
        } = self.findings;
        let found = match self.start.filter(|known| known.states == start) {
            Some(known) => Some(Candidate {
                method: method.into(),
                by_messages,
                ..known.clone()
            }),
            None => Candidate::new(self.space, start.to_vec(), method, by_messages),
        };
        if found
            .as_ref()
            .is_some_and(|found| best.is_none_or(|best| found.score.rank <= best.score.rank))
        {
            self.findings.best = found;
            (self.show)(&mut self.findings);
        }
    }

    /// That of the best set that it has offered.
    pub fn best(&self) -> Option<Rank> {
        self.findings.ranks().1
    }

    /// Says that no answer has a lower [value](Rank::value) than so many `units`.
    pub fn prove(&mut self, units: i64) {
        self.findings.bound = self.findings.bound.max(units);
        (self.show)(&mut self.findings);
    }

    /// Says that no answer is better than the task's best.
    pub fn prove_optimal(&mut self) {
        self.prove(self.best().map_or(0, |rank| rank.value));
    }

    /// Says that the task's sets come from message passing, which has taken so many more `sweeps`.
    pub fn count_sweeps(&mut self, sweeps: u64) {
        self.findings.by_messages = true;
        self.findings.sweeps += sweeps;
    }
}
