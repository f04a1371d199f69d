//! Checks a set: its dynamics up to the deadline or until it repeats, and what that wins.

use super::compiled::Model;
use super::orbit::Orbit;
use crate::control::{Control, Error};

/// The arcs that a replay may touch before it gives up: some tens of seconds. Only directions, or
/// rules that are not monotone, make cycles of more than two steps, and those can be of any length.
pub(crate) const PATIENCE: u64 = 4_000_000_000;

/// What follows from one set.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Replay {
    /// The cost of the set.
    pub cost: f64,
    /// The targets at +1 after the last step, or under protection at −1. Without a deadline, the fewest in the final cycle.
    pub won: usize,
    /// The first step from which the goal holds, up to the deadline or for good. Under a budget,
    /// the first from which `won` targets are +1.
    pub steps: Option<usize>,
    /// The number of +1 nodes at each step from 0, up to the deadline or through the final cycle.
    pub counts: Vec<usize>,
    /// The states at the last of those steps.
    pub state: Vec<bool>,
    /// Why the set is no answer, if it is none.
    pub fault: Option<Fault>,
    /// The arcs that were touched.
    pub(crate) work: u64,
}

/// Why a set is no answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A node does not have its fixed initial state, or a source of a harm is chosen.
    Start {
        /// The first such node.
        node: usize,
    },
    /// The set costs more than the budget.
    Budget,
    /// Too few targets are won.
    Goal {
        /// A target that is not.
        node: usize,
    },
    /// The share of the worlds in which the goal is met is below the confidence, by over three standard errors.
    Chance,
    /// The set buys two incentives for one node.
    Incentives {
        /// The first such node.
        node: usize,
    },
}

impl Replay {
    /// Whether the set is an answer.
    pub fn succeeds(&self) -> bool {
        self.fault.is_none()
    }
}

impl Model<'_> {
    /// Runs the dynamics from `set`. Nodes beyond its end start at −1.
    ///
    /// It fails if the dynamics neither meets the deadline nor repeats in any reasonable time. A question that is not
    /// [sure](Self::is_sure) has no one replay, and is for [`evaluate`](Self::evaluate).
    pub fn replay(&self, set: &[bool]) -> Result<Replay, Error> {
        self.replay_under(set, &())
    }

    /// The same under a `control` that can stop it. It is for the `takeover` binary alone.
    #[doc(hidden)]
    pub fn replay_under(&self, set: &[bool], control: &dyn Control) -> Result<Replay, Error> {
        if let Some(doubt) = self.doubt() {
            return Err(Error::Refused(format!(
                "a replay follows one world, and cannot serve {doubt}"
            )));
        }
        self.replay_within(set, PATIENCE + 100 * self.size() as u64, control)
    }

    /// For each node, the step from which it stays +1: up to the deadline, or for good.
    pub(crate) fn settling(&self, set: &[bool]) -> Result<Vec<Option<usize>>, Error> {
        let mut orbit = Orbit::new(self, set);
        let period = orbit
            .run(PATIENCE + 100 * self.size() as u64, &())?
            .unwrap_or(1);
        // One more turn of the cycle shows who keeps changing. Further whole turns are skipped.
        let whole = orbit.now() + period;
        let last = match self.deadline() {
            Some(p) if p > whole => whole + (p - whole) % period,
            deadline => deadline.unwrap_or(whole),
        };
        let (mut orbit, mut changes) = (Orbit::new(self, set), vec![0; self.nodes()]);
        for step in 1..=last {
            orbit.find_changes();
            orbit.make_changes();
            orbit
                .changed
                .iter()
                .for_each(|&node| changes[node as usize] = step);
        }
        let settled = |(&step, &is_plus): (&usize, &bool)| match step > 0 && step + period > last {
            _ if !is_plus => None,
            true => self.deadline().map(|p| step + p - last),
            false => Some(step),
        };
        Ok(changes.iter().zip(&orbit.state).map(settled).collect())
    }

    /// What is wrong with `set` before any step is taken.
    pub(crate) fn fault_at_start(&self, set: &[bool]) -> Option<Fault> {
        let disobeys = |&node: &usize| self.start(node).is_some_and(|start| start != set[node]);
        if let Some(node) = self.boosted_twice(set) {
            return Some(Fault::Incentives { node });
        }
        match (0..self.nodes()).find(disobeys) {
            Some(node) => Some(Fault::Start { node }),
            None => (!self.objective.affords(self.units_of(set))).then_some(Fault::Budget),
        }
    }

    /// The same, given up once it has touched `patience` arcs.
    pub(crate) fn replay_within(
        &self,
        set: &[bool],
        patience: u64,
        control: &dyn Control,
    ) -> Result<Replay, Error> {
        let mut set = set.to_vec();
        set.resize(self.choices(), false);
        let mut orbit = Orbit::new(self, &set);
        let period = orbit.run(patience, control)?;

        // The steps at which the goal is judged.
        let mut judged = 1;
        match (self.deadline(), period) {
            (Some(p), Some(period)) => orbit.skip_to(p, period),
            (None, Some(period)) => {
                orbit.drop_repeats(period);
                judged = period;
            }
            (_, None) => {}
        }
        let (tallies, state) = (orbit.tallies.clone(), orbit.state.clone());
        let fewest = tallies[tallies.len() - judged..]
            .iter()
            .map(|tally| tally.won)
            .min();
        let won = fewest.expect("there is a last step");
        let enough = if self.objective.budget().is_some() {
            won
        } else {
            self.required()
        };
        let steps = tallies
            .iter()
            .rposition(|tally| tally.won < enough)
            .map_or(0, |step| step + 1);

        let fault = self.fault_at_start(&set).or_else(|| {
            (won < enough).then(|| Fault::Goal {
                node: orbit.lost_target(),
            })
        });
        Ok(Replay {
            cost: self.currency.real(self.units_of(&set)),
            won,
            steps: (won >= enough).then_some(steps),
            counts: tallies.iter().map(|tally| tally.positives).collect(),
            state,
            fault,
            work: orbit.work,
        })
    }
}
