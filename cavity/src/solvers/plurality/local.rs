//! Local search over initial states: repair, pruning, simulated annealing and enumeration.

use rand::{Rng, RngExt, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::orbit::Orbit;
use crate::control::{Control, Error};
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::{self, Chain, heat, linear};
use crate::solvers::local::Warmth;

/// The origins of a lost node that are tried for its repair. More find a better one, and each costs two changes.
const ORIGINS: usize = 4;

/// The moves between two looks at the caller's control. A graph of no more nodes can afford to copy every good start.
const MOVES_PER_STEP: usize = 1024;

/// The work of touching one count, in arcs.
const COUNT_WORK: u64 = 2;

/// Changes initial states until all nodes end in state 0. Each change adds one to state 0, so this ends.
pub(super) fn repair(
    orbit: &mut Orbit,
    rng: &mut impl Rng,
    control: &dyn Control,
) -> Result<(), Error> {
    let (nodes, p) = (orbit.start().len(), orbit.question.p);
    while orbit.lost > 0 {
        for node in 0..nodes {
            while orbit.state(p, node) != 0 {
                control.step(0.0)?;
                let mut tried = || {
                    let origin = origin_of(orbit, node, rng);
                    let before = orbit.set(origin, 0);
                    let lost = orbit.lost;
                    orbit.set(origin, before);
                    (lost, origin)
                };
                let (_, best) = (1..ORIGINS).fold(tried(), |best, _| best.min(tried()));
                orbit.set(best, 0);
            }
        }
    }
    Ok(())
}

/// A node that starts outside state 0, and from which a chain of such states leads to the lost `node` at step p.
fn origin_of(orbit: &Orbit, mut node: usize, rng: &mut impl Rng) -> usize {
    for time in (0..orbit.question.p).rev() {
        let neighbours = orbit
            .question
            .graph
            .neighbours(node)
            .iter()
            .map(|&other| other as usize);
        // A node that is in state 0, with all its neighbours, stays there. So there is a cause.
        let mut causes = neighbours
            .chain([node])
            .filter(|&cause| orbit.state(time, cause) != 0);
        let pick = rng.random_range(0..causes.clone().count());
        node = causes.nth(pick).expect("it was counted");
    }
    node
}

/// Lets `node` start in `state` if consensus is still reached.
fn try_state(orbit: &mut Orbit, node: usize, state: u8) -> bool {
    let before = orbit.set(node, state);
    let holds = orbit.lost == 0;
    if !holds {
        orbit.set(node, before);
    }
    holds
}

/// Takes nodes out of state 0 until no single one can leave it.
pub(super) fn prune(
    orbit: &mut Orbit,
    rng: &mut impl Rng,
    control: &dyn Control,
) -> Result<(), Error> {
    let mut order: Vec<usize> = (0..orbit.start().len()).collect();
    let mut losers: Vec<u8> = (1..orbit.question.states as u8).collect();
    order.shuffle(rng);
    loop {
        let before = orbit.winners;
        for part in order.chunks(MOVES_PER_STEP) {
            control.step(1.0)?;
            for &node in part {
                if orbit.state(0, node) == 0 {
                    losers.shuffle(rng);
                    losers.iter().any(|&state| try_state(orbit, node, state));
                }
            }
        }
        if orbit.winners == before {
            return Ok(());
        }
    }
}

/// Metropolis moves under the energy: the nodes that start in state 0, and a price for each that does not end there.
struct Annealing<'a> {
    orbit: Orbit<'a>,
    /// The best start that reaches consensus, and its nodes in state 0.
    best: (Vec<u8>, usize),
    beta: (f32, f32),
    loss: f32,
}

impl Annealing<'_> {
    fn keep_if_best(&mut self) {
        if self.orbit.lost == 0 && self.orbit.winners < self.best.1 {
            self.best = (self.orbit.start().to_vec(), self.orbit.winners);
        }
    }
}

impl Chain for Annealing<'_> {
    fn begin_sweep(&mut self, _done: f32) -> Option<usize> {
        self.keep_if_best();
        Some(self.best.0.len())
    }

    fn temperature(&self, done: f32) -> f32 {
        1.0 / linear(self.beta.0, self.beta.1, done)
    }

    fn step(&mut self, node: usize, temperature: f32, rng: &mut ChaCha8Rng) {
        let (orbit, most) = (&mut self.orbit, heat(temperature, rng));
        let (states, winners, lost) = (orbit.question.states as u8, orbit.winners, orbit.lost);
        let state = (orbit.state(0, node) + rng.random_range(1..states)) % states;
        orbit.work += 1;
        // With no node lost, one more in state 0 can only raise the energy, and by 1.
        if state != 0 || lost > 0 || most >= 1.0 {
            let before = orbit.set(node, state);
            let change = |now: usize, then: usize| (now as isize - then as isize) as f32;
            if change(orbit.winners, winners) + self.loss * change(orbit.lost, lost) > most {
                orbit.set(node, before);
            }
        }
        if self.best.0.len() <= MOVES_PER_STEP {
            self.keep_if_best();
        }
    }

    fn work(&self) -> u64 {
        COUNT_WORK * self.orbit.work
    }
}

/// The best start on the way from that of `orbit`, which reaches consensus. No single node of it can leave state 0.
pub(super) fn anneal(
    orbit: Orbit,
    warmth: Warmth,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
    glimpse: &mut dyn FnMut(&[u8]),
) -> Result<Vec<u8>, Error> {
    let tuning = allowance.tuning;
    let first = match warmth {
        Warmth::Hot => tuning.states_beta_hot,
        Warmth::Cool => tuning.states_beta_cool,
    };
    let mut chain = Annealing {
        best: (orbit.start().to_vec(), orbit.winners),
        orbit,
        beta: (first, tuning.states_beta_frozen),
        loss: tuning.states_loss,
    };
    annealer::anneal(&mut chain, allowance, rng, |chain| glimpse(&chain.best.0))?;
    let Annealing {
        mut orbit, best, ..
    } = chain;
    repair(&mut orbit, rng, &allowance)?;
    if best.1 < orbit.winners {
        orbit = Orbit::new(orbit.question, &best.0);
    }
    prune(&mut orbit, rng, &allowance)?;
    Ok(orbit.start().to_vec())
}

/// Tries every start, in the order of an odometer, from the one in which all nodes are in state 0. Returns the best.
pub(super) fn enumerate(mut orbit: Orbit, control: &dyn Control) -> Result<Vec<u8>, Error> {
    let (nodes, states) = (orbit.start().len(), orbit.question.states as u8);
    let (mut best, mut fewest) = (orbit.start().to_vec(), orbit.winners);
    while let Some(node) = (0..nodes).find(|&node| orbit.state(0, node) + 1 < states) {
        control.step(0.0)?;
        for earlier in 0..node {
            orbit.set(earlier, 0);
        }
        orbit.set(node, orbit.state(0, node) + 1);
        if orbit.lost == 0 && orbit.winners < fewest {
            (best, fewest) = (orbit.start().to_vec(), orbit.winners);
        }
    }
    Ok(best)
}
