//! The best set and the best bound. Only this file compares the sets of different tasks.

use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::method::{Candidate, Findings, Score, Space};
use super::request::{Improvement, Standing};
use crate::model::objective::Rank;
use crate::solvers::allowance::Allowance;

#[derive(Clone)]
pub(super) struct Incumbent<T> {
    /// It may be no answer.
    pub best: Option<Candidate<T>>,
    /// The best set of those that owe nothing to `best`, while it is the worse of the two. A new set is mostly behind
    /// one that has been polished for long, and shows its worth only once it has been polished too.
    pub challenger: Option<Candidate<T>>,
    pub ledger: Ledger,
}

/// All of the incumbent but its sets.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Ledger {
    /// No answer has a lower [value](Rank::value).
    pub bound: i64,
    sweeps: u64,
    progress: Vec<Improvement>,
    /// That of the last improvement.
    rank: Option<Rank>,
}

impl<T: Copy> Incumbent<T> {
    pub fn new<S: Space<State = T>>(space: &S, best: Option<Candidate<T>>) -> Self {
        let mut ledger = Ledger::default();
        ledger.note(
            space,
            0.0,
            best.as_ref().map(|best| (best.score, best.method.as_str())),
            0,
        );
        Self {
            best,
            challenger: None,
            ledger,
        }
    }

    pub fn is_proven(&self) -> bool {
        self.best
            .as_ref()
            .is_some_and(|best| best.score.rank.meets(self.ledger.bound))
    }

    /// Takes a task's latest set and bound as they are, and says whether they are news.
    pub fn glimpse<S: Space<State = T>>(&mut self, space: &S, findings: &Findings<T>) -> bool {
        let rows = self.ledger.progress.len();
        if let Some(&(seconds, score, bound)) = findings.trail.last() {
            self.ledger.note(
                space,
                seconds,
                score.map(|score| (score, findings.method)),
                bound,
            );
        }
        if is_better(&findings.best, &self.best) {
            self.best.clone_from(&findings.best);
        }
        self.ledger.progress.len() > rows
    }

    /// Takes in the findings of a round, in their order, and crosses their sets within an `allowance` for each.
    pub fn merge<S: Space<State = T>>(
        &mut self,
        space: &S,
        round: Vec<Findings<T>>,
        (allowance, rng): (Allowance, &mut ChaCha8Rng),
        seconds: impl Fn() -> f64,
    ) {
        let mut join = |one, other| joined(space, [one, other], allowance.share(1.0), rng);
        for findings in round {
            for (seconds, score, bound) in findings.trail {
                self.ledger.note(
                    space,
                    seconds,
                    score.map(|score| (score, findings.method)),
                    bound,
                );
            }
            self.ledger.sweeps += findings.sweeps;
            let place = if findings.challenges {
                &mut self.challenger
            } else {
                &mut self.best
            };
            *place = join(place.take(), findings.best);
        }
        let challenger = match is_better(&self.best, &self.challenger) {
            true => self.challenger.clone(),
            false => self.challenger.take(),
        };
        self.best = join(self.best.take(), challenger);
        if let Some(best) = &mut self.best {
            self.ledger
                .note(space, seconds(), Some((best.score, &best.method)), 0);
            // Of equal sets, the first to be found has the credit.
            if let Some(last) = self.ledger.progress.last() {
                best.method.clone_from(&last.method);
            }
        }
    }

    pub fn standing<S: Space<State = T>>(
        &self,
        space: &S,
        earlier_seconds: f64,
        checkpoint: Option<String>,
    ) -> Standing {
        let answer = self
            .best
            .as_ref()
            .filter(|best| best.score.rank.is_answer());
        Standing {
            best: answer.map(|best| space.export(&best.states)),
            method: answer.map(|best| best.method.clone()),
            by_messages: answer.is_some_and(|best| best.by_messages),
            lower_bound: self.ledger.lower_bound(space),
            upper_bound: space.most_won(self.ledger.bound),
            optimal: self.is_proven() && space.is_exact(),
            iterations: self.ledger.sweeps,
            progress: self.ledger.progress.clone(),
            earlier_seconds,
            checkpoint,
        }
    }
}

impl Ledger {
    fn lower_bound(&self, space: &impl Space) -> Option<f64> {
        space.has_bounds().then(|| space.amount(self.bound))
    }

    /// Adds a row if the set that a method has `found`, or the `bound`, is better than all before.
    fn note(&mut self, space: &impl Space, seconds: f64, found: Option<(Score, &str)>, bound: i64) {
        self.bound = self.bound.max(bound);
        let (last, lower_bound) = (self.progress.last(), self.lower_bound(space));
        // Tasks run side by side, and are taken in one after another.
        let seconds = last.map_or(seconds, |last| last.seconds.max(seconds));
        let is_better = |rank: Rank| rank.is_answer() && self.rank.is_none_or(|best| rank < best);
        let row = match (found, last) {
            (Some((Score { rank, won, .. }, method)), _) if is_better(rank) => {
                self.rank = Some(rank);
                Improvement {
                    seconds,
                    cost: space.amount(rank.cost),
                    won: space.won(won),
                    lower_bound,
                    method: method.into(),
                }
            }
            (_, Some(last)) if lower_bound > last.lower_bound => Improvement {
                seconds,
                lower_bound,
                ..last.clone()
            },
            _ => return,
        };
        self.progress.push(row);
    }
}

fn is_better<T>(one: &Option<Candidate<T>>, other: &Option<Candidate<T>>) -> bool {
    let rank = |candidate: &Candidate<T>| candidate.score.rank;
    one.as_ref()
        .is_some_and(|one| other.as_ref().is_none_or(|other| rank(one) < rank(other)))
}

/// The better of an old set and a new one, with the parts in which the other is better still. Of equals the new one
/// leads, so that the search moves on among them.
fn joined<S: Space>(
    space: &S,
    [old, new]: [Option<Candidate<S::State>>; 2],
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Option<Candidate<S::State>> {
    let (Some(old), Some(new)) = (&old, &new) else {
        return old.or(new);
    };
    let [better, worse] = if old.score.rank < new.score.rank {
        [old, new]
    } else {
        [new, old]
    };
    // A crossing that is stopped only loses its own gain.
    let can_cross = worse.score.rank.is_answer() && better.states != worse.states;
    let crossed = can_cross
        .then(|| space.cross([better, worse], allowance, rng).ok()?)
        .flatten();
    let crossed =
        crossed.and_then(|states| Candidate::new(space, states, &new.method, better.by_messages));
    let crossed = crossed.filter(|crossed| crossed.score.rank < better.score.rank);
    crossed.or_else(|| Some(better.clone()))
}
