//! The dynamics at a cost in proportion to its changes. Cycles are found by Brent's method, with a running count of the
//! differences.

use super::compiled::{Model, positives};
use super::contacts::Calendar;
use crate::control::{Control, Error};

/// Without a deadline a run gives up after so many steps more than there are nodes and arcs.
const MAX_STEPS: usize = 2_000_000;

/// The work between two calls of the control: some milliseconds.
const STRIDE: u64 = 1 << 20;

/// The steps without a contact whose counts take as long to copy as an arc to touch.
const IDLE_STEPS: u64 = 2;

/// The +1 nodes, and the targets that are won, at one step.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tally {
    pub positives: usize,
    pub won: usize,
}

/// The dynamics, in which a node is looked at only when it or one of its inputs has changed.
pub(super) struct Orbit<'a> {
    model: &'a Model<'a>,
    set: &'a [bool],
    pub state: Vec<bool>,
    /// For each node, the weight of its +1 inputs and of all.
    weights: Vec<(i64, i64)>,
    /// The nodes to look at in the next step, as a list and as marks.
    due: Vec<u32>,
    is_due: Vec<bool>,
    /// With contacts in time it takes the place of those three.
    calendar: Option<Calendar<'a>>,
    /// The nodes that the last step changed.
    pub changed: Vec<u32>,
    pub tallies: Vec<Tally>,
    pub work: u64,
}

impl<'a> Orbit<'a> {
    pub fn new(model: &'a Model<'a>, set: &'a [bool]) -> Self {
        let state = Vec::from_iter((0..model.nodes()).map(|node| model.first_state(set, node)));
        let is_won = |&node: &usize| model.is_won(node, state[node]);
        let tally = Tally {
            positives: positives(&state),
            won: (0..state.len()).filter(is_won).count(),
        };
        let calendar = (model.contacts.as_deref()).map(|own| Calendar::new(own, state.len()));
        let (nodes, boosts) = (
            0..if calendar.is_some() { 0 } else { state.len() },
            model.boosts(set),
        );
        let weights = |node: usize| {
            let inputs = model.influence.inputs(node);
            (
                inputs.plus(&state) + boosts.get(node).unwrap_or(&0),
                inputs.total(),
            )
        };
        Self {
            model,
            set,
            weights: nodes.clone().map(weights).collect(),
            is_due: vec![true; nodes.len()],
            due: nodes.map(|node| node as u32).collect(),
            calendar,
            state,
            changed: Vec::new(),
            tallies: vec![tally],
            work: model.size() as u64,
        }
    }

    pub fn now(&self) -> usize {
        self.tallies.len() - 1
    }

    pub fn nodes(&self) -> usize {
        self.state.len()
    }

    /// The number of +1 nodes at each step so far.
    pub fn counts(&self) -> Vec<usize> {
        self.tallies.iter().map(|tally| tally.positives).collect()
    }

    pub fn is_held(&self, node: usize) -> bool {
        self.model.is_held(self.set, node)
    }

    pub fn is_due(&self, node: usize) -> bool {
        self.is_due[node]
    }

    #[inline(always)]
    pub fn make_due(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_due[node], true) {
            self.due.push(node as u32);
        }
    }

    fn step(&mut self) {
        self.find_changes();
        self.make_changes();
    }

    /// Lists in `changed` the nodes whose rule asks for a change.
    pub fn find_changes(&mut self) {
        let model = self.model;
        self.work += 1 + self.due.len() as u64;
        self.changed.clear();
        let mut consider = |node: usize, plus: i64, total: i64| {
            let own = self.state[node];
            if !model.is_held(self.set, node) && model.next(node, own, total, plus) != own {
                self.changed.push(node as u32);
            }
        };
        for node in self.due.drain(..).map(|node| node as usize) {
            self.is_due[node] = false;
            consider(node, self.weights[node].0, self.weights[node].1);
        }
        if let Some(calendar) = &mut self.calendar {
            calendar.advance(|node, _, inputs| {
                let (mut plus, mut total) = (0, 0);
                for input in inputs {
                    plus += input.weight * i64::from(self.state[input.from as usize]);
                    total += input.weight;
                }
                consider(node, plus, total);
                self.work += 1 + inputs.len() as u64;
            });
        }
    }

    /// Takes the step in which those in `changed` change.
    pub fn make_changes(&mut self) {
        let (model, mut tally) = (self.model, self.tallies[self.now()]);
        for place in 0..self.changed.len() {
            let node = self.changed[place] as usize;
            self.state[node] ^= true;
            let sign = if self.state[node] { 1 } else { -1 };
            tally.positives = tally.positives.wrapping_add_signed(sign);
            tally.won += usize::from(model.is_won(node, self.state[node]));
            tally.won -= usize::from(model.is_won(node, !self.state[node]));
            if let Some(calendar) = &mut self.calendar {
                self.work += calendar.wake(node) as u64;
                continue;
            }
            let readers = model.influence.readers(node);
            self.work += readers.len() as u64;
            for (reader, weight) in readers.iter().chain([(node, 0)]) {
                self.weights[reader].0 += sign as i64 * weight;
                self.make_due(reader);
            }
        }
        self.tallies.push(tally);
    }

    /// Steps up to the deadline, or until a state repeats. In that case it returns the period.
    pub fn run(&mut self, patience: u64, control: &dyn Control) -> Result<Option<usize>, Error> {
        if let Some(steps) = self.model.contact_steps() {
            while let Some(now) = self.calendar.as_mut().map(|own| own.skip_idle(steps)) {
                self.work += (now - self.now()) as u64 / IDLE_STEPS;
                self.tallies.resize(now + 1, self.tallies[self.now()]);
                if now == steps {
                    break;
                }
                self.step();
            }
            // Once nobody meets, every step repeats the one before.
            return Ok((self.model.deadline() != Some(steps)).then(|| {
                self.step();
                1
            }));
        }
        let (mut mark, mut marked_at, mut differences) = (self.state.clone(), 0, 0usize);
        let mut next_look = STRIDE;
        while self.model.deadline() != Some(self.now()) {
            if self.work > patience || self.now() > MAX_STEPS + self.model.influence.size() {
                let steps = self.now();
                return Err(Error::NotConverged(format!(
                    "the dynamics has not repeated after {steps} steps"
                )));
            }
            if self.work >= next_look {
                control.step(0.0)?;
                next_look = self.work + STRIDE;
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
    pub fn skip_to(&mut self, step: usize, period: usize) {
        while !(step - self.now()).is_multiple_of(period) {
            self.step();
        }
        while self.now() < step {
            self.tallies.push(self.tallies[self.tallies.len() - period]);
        }
    }

    /// Forgets the whole turns of the cycle that were run before it was noticed.
    pub fn drop_repeats(&mut self, period: usize) {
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

    /// A target that is lost now, or else at the next step at which one is. There must be such a step.
    pub fn lost_target(&mut self) -> usize {
        while self.tallies[self.now()].won == self.model.targets() {
            self.step();
        }
        let is_lost = |&node: &usize| self.model.is_won(node, !self.state[node]);
        (0..self.state.len())
            .find(is_lost)
            .expect("a target is lost")
    }
}
