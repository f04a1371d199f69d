//! Sets of +1 nodes as a space to search: how they are judged and crossed, and what their methods share.

use std::sync::{Arc, Mutex};

use rand_chacha::ChaCha8Rng;

use super::method::{Candidate, Score, Space};
use super::outline::Outline;
use super::request::{Request, Start};
use super::uncertain::Jury;
use crate::control::{Cancelled, Control};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::covering::Covering;
use crate::solvers::lasting::crossover;
use crate::solvers::local::{cascade::Cascade, deficit::Dynamics, splice::splice};
use crate::solvers::reduction::Reduction;

/// The passes over the graph after which a set whose dynamics has not settled is given up. More
/// would accept slower sets, which only directed cycles and very long chains have.
const PATIENCE: u64 = 3000;

pub(crate) struct Sets<'a> {
    /// The user's question, and the way from it to the one that is searched, if that is another.
    pub asked: &'a Model<'a>,
    pub reduction: Option<&'a Reduction>,
    /// The cost of the seeds that the reduction has chosen.
    pub chosen: i64,
    pub rules: &'a Inequalities<'a>,
    pub outline: &'a Outline,
    pub request: &'a Request,
    /// If the question has many worlds.
    pub jury: Option<Jury<'a>>,
    /// Solved by the first task that needs it.
    pub covering: Mutex<Option<Arc<Covering<'a>>>>,
}

impl<'a> Sets<'a> {
    /// The question as a covering program, which it must be, with its relaxation.
    pub fn covering(&self, allowance: Allowance) -> Result<Arc<Covering<'a>>, Cancelled> {
        let mut covering = self.covering.lock().expect("never poisoned");
        if covering.is_none() {
            *covering = Some(Arc::new(Covering::new(self.rules, allowance)?));
        }
        Ok(covering.clone().expect("it was solved"))
    }

    /// The score of `set`, and the work that its replay took.
    pub fn replay(&self, set: &[bool]) -> (Option<Score>, u64) {
        let (model, patience) = (self.rules.model, PATIENCE * self.rules.size() as u64);
        let replay = match model.deadline() {
            Some(p) if p as u64 <= PATIENCE => model.replay(set),
            _ if set == model.uniform_set(true) => model.replay(set),
            _ => model.replay_within(set, patience, &()),
        };
        let Ok(replay) = replay else {
            return (None, patience);
        };
        let score = Score {
            rank: model
                .objective
                .rank(model.units_of(set), model.targets() - replay.won),
            won: replay.won,
            steps: replay.steps.unwrap_or(0),
        };
        let obeys =
            (0..set.len()).all(|node| model.start(node).is_none_or(|start| start == set[node]));
        (obeys.then_some(score), replay.work)
    }
}

impl Space for Sets<'_> {
    type State = bool;
    const BITS: usize = 1;

    fn state(code: u8) -> bool {
        code == 1
    }

    fn export(&self, set: &[bool]) -> Start {
        Start::Set(
            self.reduction
                .map_or_else(|| set.to_vec(), |reduction| reduction.lift(set)),
        )
    }

    /// An offer has the same place in the user's sets and in those of the expansion.
    fn tidy(&self, set: &mut [bool]) {
        if !self.asked.offers.is_empty() {
            self.asked
                .keep_largest_boosts(&mut set[..self.asked.choices()]);
        }
    }

    fn judge(&self, set: &[bool]) -> Option<Score> {
        match &self.jury {
            Some(jury) => jury.score(set),
            None => self.replay(set).0,
        }
    }

    fn amount(&self, units: i64) -> f64 {
        self.asked.currency.real(self.chosen + units)
    }

    fn won(&self, won: usize) -> usize {
        won + self.asked.targets() - self.rules.model.targets()
    }

    fn node_value(&self) -> f64 {
        let model = self.rules.model;
        let all = model
            .objective
            .rank(model.units_of(&vec![true; model.nodes()]), model.targets());
        all.value as f64 / model.nodes().max(1) as f64
    }

    fn has_bounds(&self) -> bool {
        self.rules.model.objective.budget().is_none()
    }

    fn is_exact(&self) -> bool {
        self.jury.is_none()
    }

    fn closing_seconds(&self) -> f64 {
        self.jury.as_ref().map_or(0.0, Jury::closing_seconds)
    }

    fn most_won(&self, bound: i64) -> Option<f64> {
        let worlds = match &self.jury {
            _ if self.has_bounds() => return None,
            Some(jury) => self.outline.is_submodular.then(|| jury.worlds())?,
            None => 1,
        };
        Some(self.rules.model.targets() as f64 - bound as f64 / worlds as f64)
    }

    fn cross(
        &self,
        [better, worse]: [&Candidate<bool>; 2],
        allowance: Allowance,
        rng: &mut ChaCha8Rng,
    ) -> Result<Option<Vec<bool>>, Cancelled> {
        let steps = better
            .score
            .steps
            .max(worse.score.steps)
            .max(self.outline.short_steps());
        if !self.outline.requires_all() || !self.outline.is_sure || !self.outline.is_basic {
            Ok(None)
        } else if self.outline.is_endless() {
            let mut set = better.states.clone();
            crossover::cross(self.rules, &mut set, &worse.states, allowance, rng)?;
            Ok(Some(set))
        } else {
            allowance.step(0.0)?;
            let mut cascade = Cascade::new(
                self.rules,
                self.outline.horizon(steps),
                better.states.clone(),
            );
            let other = cascade.with_set(worse.states.clone());
            splice(&mut cascade, &other);
            Ok((cascade.missing() == 0).then_some(cascade.set))
        }
    }
}
