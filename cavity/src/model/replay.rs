//! Checks a set: the dynamics at a cost in proportion to its changes, up to the deadline or until
//! it repeats. Cycles are found by Brent's method, with a running count of the differences.

use super::compiled::{Model, positives};
use crate::control::Error;

/// The arcs that a replay may touch before it gives up: some tens of seconds. Only directions, or
/// rules that are not monotone, make cycles of more than two steps, and those can be of any length.
pub(crate) const PATIENCE: u64 = 4_000_000_000;

/// Without a deadline it also gives up after so many steps more than there are nodes and arcs.
const MAX_STEPS: usize = 2_000_000;

/// What follows from one set of initial +1 nodes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Replay {
    /// The cost of the set.
    pub cost: f64,
    /// The targets at +1 after the last step. Without a deadline, the fewest in the final cycle.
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
    /// A node does not have its fixed initial state.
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
        if let Some(doubt) = self.doubt() {
            return Err(Error::Refused(format!(
                "a replay follows one world, and cannot serve {doubt}"
            )));
        }
        self.replay_within(set, PATIENCE + 100 * self.influence.size() as u64)
    }

    /// What is wrong with `set` before any step is taken.
    pub(crate) fn fault_at_start(&self, set: &[bool]) -> Option<Fault> {
        let disobeys = |&node: &usize| self.start(node).is_some_and(|start| start != set[node]);
        match (0..set.len()).find(disobeys) {
            Some(node) => Some(Fault::Start { node }),
            None => (!self.objective.affords(self.units_of(set))).then_some(Fault::Budget),
        }
    }

    /// The same, given up once it has touched `patience` arcs.
    pub(crate) fn replay_within(&self, set: &[bool], patience: u64) -> Result<Replay, Error> {
        let mut set = set.to_vec();
        set.resize(self.nodes(), false);
        let mut orbit = Orbit::new(self, &set);
        let period = orbit.run(patience)?;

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

/// The +1 nodes, and the +1 targets, at one step.
#[derive(Clone, Copy, PartialEq)]
struct Tally {
    positives: usize,
    won: usize,
}

/// The dynamics, in which a node is looked at only when it or one of its inputs has changed.
struct Orbit<'a> {
    model: &'a Model<'a>,
    set: &'a [bool],
    state: Vec<bool>,
    /// For each node, the weight of its +1 inputs and of all.
    weights: Vec<(i64, i64)>,
    /// The nodes to look at in the next step, as a list and as marks.
    due: Vec<u32>,
    is_due: Vec<bool>,
    /// The nodes that the last step changed.
    changed: Vec<u32>,
    tallies: Vec<Tally>,
    work: u64,
}

impl<'a> Orbit<'a> {
    fn new(model: &'a Model<'a>, set: &'a [bool]) -> Self {
        let nodes = 0..model.nodes();
        let inputs = nodes.clone().map(|node| model.influence.inputs(node));
        let won = nodes
            .clone()
            .filter(|&node| set[node] && model.is_target(node))
            .count();
        Self {
            model,
            set,
            state: set.to_vec(),
            weights: inputs
                .map(|inputs| (inputs.plus(set), inputs.total()))
                .collect(),
            due: nodes.map(|node| node as u32).collect(),
            is_due: vec![true; set.len()],
            changed: Vec::new(),
            tallies: vec![Tally {
                positives: positives(set),
                won,
            }],
            work: model.influence.size() as u64,
        }
    }

    fn now(&self) -> usize {
        self.tallies.len() - 1
    }

    fn step(&mut self) {
        let model = self.model;
        self.work += 1 + self.due.len() as u64;
        self.changed.clear();
        for node in self.due.drain(..).map(|node| node as usize) {
            self.is_due[node] = false;
            let (own, (plus, total)) = (self.state[node], self.weights[node]);
            let is_held = model.holds() && self.set[node];
            if !is_held && model.next(node, own, total, plus) != own {
                self.changed.push(node as u32);
            }
        }
        let mut tally = self.tallies[self.now()];
        for node in self.changed.iter().map(|&node| node as usize) {
            self.state[node] ^= true;
            let sign = if self.state[node] { 1 } else { -1 };
            tally.positives = tally.positives.wrapping_add_signed(sign);
            tally.won = tally
                .won
                .wrapping_add_signed(sign * isize::from(model.is_target(node)));
            let readers = model.influence.readers(node);
            self.work += readers.len() as u64;
            for (reader, weight) in readers.iter().chain([(node, 0)]) {
                self.weights[reader].0 += sign as i64 * weight;
                if !std::mem::replace(&mut self.is_due[reader], true) {
                    self.due.push(reader as u32);
                }
            }
        }
        self.tallies.push(tally);
    }

    /// Steps up to the deadline, or until a state repeats. In that case it returns the period.
    fn run(&mut self, patience: u64) -> Result<Option<usize>, Error> {
        let (mut mark, mut marked_at, mut differences) = (self.state.clone(), 0, 0usize);
        while self.model.deadline() != Some(self.now()) {
            if self.work > patience || self.now() > MAX_STEPS + self.model.influence.size() {
                let steps = self.now();
                return Err(Error::NotConverged(format!(
                    "the dynamics has not repeated after {steps} steps"
                )));
            }
            self.step();
            for node in self.changed.iter().map(|&node| node as usize) {
                differences = if self.state[node] == mark[node] {
                    differences - 1
                } else {
                    differences + 1
                };
            }
            if self.changed.is_empty() {
                return Ok(Some(1));
            }
            if differences == 0 {
                return Ok(Some(self.now() - marked_at));
            }
            if self.now().is_power_of_two() {
                mark.copy_from_slice(&self.state);
                (marked_at, differences) = (self.now(), 0);
            }
        }
        Ok(None)
    }

    /// Goes round the cycle up to `step`, without running its whole turns.
    fn skip_to(&mut self, step: usize, period: usize) {
        while !(step - self.now()).is_multiple_of(period) {
            self.step();
        }
        while self.now() < step {
            self.tallies.push(self.tallies[self.tallies.len() - period]);
        }
    }

    /// Forgets the whole turns of the cycle that were run before it was noticed.
    fn drop_repeats(&mut self, period: usize) {
        // With a period of 1, only the step that changed nothing is a repeat.
        let mut turns = if period == 1 { 1 } else { usize::MAX };
        while let Some(first) = self
            .tallies
            .len()
            .checked_sub(2 * period)
            .filter(|_| turns > 0)
        {
            let (earlier, later) = self.tallies[first..].split_at(period);
            if earlier != later {
                break;
            }
            self.tallies.truncate(first + period);
            turns -= 1;
        }
    }

    /// A target that is −1 now, or else at the next step at which one is. There must be such a step.
    fn lost_target(&mut self) -> usize {
        while self.tallies[self.now()].won == self.model.targets() {
            self.step();
        }
        let is_lost = |&node: &usize| self.model.is_target(node) && !self.state[node];
        (0..self.state.len()).find(is_lost).expect("a target is -1")
    }
}
