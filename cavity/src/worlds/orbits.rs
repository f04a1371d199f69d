//! The dynamics step by step in a block of worlds, up to the deadline or until each world repeats. It serves any
//! monotone rules, and is to worlds what the replay is to one.

use std::ops::BitOr;

use super::block::Block;
use super::mask::{Counts, LANES, Mask, Tally, subtract, vectorised};
use super::wiring::Wiring;
use crate::control::Error;

struct Orbits<'a> {
    wiring: &'a Wiring<'a>,
    block: &'a Block,
    /// Where arcs may fail, the number of each node's first input, and each input's number among the arcs.
    first_inputs: Vec<usize>,
    inputs: Vec<usize>,
    state: Vec<Mask>,
    /// The nodes to look at in the next step, as a list and as marks.
    due: Vec<u32>,
    is_due: Vec<bool>,
    /// The same for the nodes that have ever changed.
    moved: Vec<u32>,
    has_moved: Vec<bool>,
    won: Counts,
    work: u64,
}

/// The targets that `set` wins in each world. It gives up once it has touched `patience` arcs.
pub(super) fn won(
    wiring: &Wiring,
    block: &Block,
    set: &[bool],
    patience: u64,
) -> Result<Counts, Error> {
    let (mut orbits, deadline) = (
        Orbits::new(wiring, block, set),
        wiring.rules.model.deadline(),
    );
    // Brent's method: the state at the last power of two, and the counts since.
    let (mut mark, mut marked_at, mut history) = (orbits.state.clone(), 0, vec![orbits.won]);
    let (mut open, mut result) = (Mask::ALL, [0; LANES]);
    for now in 1.. {
        if deadline == Some(now - 1) {
            open.for_each(|lane| result[lane] = orbits.won[lane]);
            break;
        }
        if orbits.work > patience {
            return Err(has_not_repeated(now));
        }
        let moving = vectorised(
            wiring.isa,
            #[inline(always)]
            || orbits.step(open),
        );
        (open & !moving).for_each(|lane| result[lane] = orbits.won[lane]);
        open = open & moving;
        if !wiring.rules.lasting {
            let differs = |node: &u32| orbits.state[*node as usize] ^ mark[*node as usize];
            let differs = orbits
                .moved
                .iter()
                .map(differs)
                .fold(Mask::NONE, Mask::bitor);
            (open & !differs).for_each(|lane| {
                result[lane] = match deadline {
                    Some(p) => history[(p - marked_at) % history.len()][lane],
                    None => history
                        .iter()
                        .map(|won| won[lane])
                        .min()
                        .expect("it has a step"),
                }
            });
            // The history grows by a kilobyte in a step, which counts against the patience.
            (open, orbits.work) = (
                open & differs,
                orbits.work + (orbits.moved.len() + 64 * LANES) as u64,
            );
            if now.is_power_of_two() {
                mark.clone_from(&orbits.state);
                marked_at = now;
                history.clear();
            }
            history.push(orbits.won);
        }
        if open.is_empty() {
            break;
        }
    }
    Ok(result)
}

/// For each node, the worlds in which it is +1 at the deadline, or without one all through the final cycle.
pub(super) fn kept(
    wiring: &Wiring,
    block: &Block,
    set: &[bool],
    patience: u64,
) -> Result<Vec<Mask>, Error> {
    let (mut orbits, deadline) = (
        Orbits::new(wiring, block, set),
        wiring.rules.model.deadline(),
    );
    let (mut mark, mut marked_at, mut last) = (orbits.state.clone(), 0, deadline);
    // The worlds in which each node has been +1 since the mark.
    let (mut kept, mut now) = (mark.clone(), 0usize);
    while last != Some(now)
        && !vectorised(
            wiring.isa,
            #[inline(always)]
            || orbits.step(Mask::ALL),
        )
        .is_empty()
    {
        now += 1;
        let (mut is_back, moved) = (
            true,
            if wiring.rules.lasting {
                &[][..]
            } else {
                &orbits.moved
            },
        );
        for node in moved.iter().map(|&node| node as usize) {
            is_back &= (orbits.state[node] ^ mark[node]).is_empty();
            kept[node] = kept[node] & orbits.state[node];
        }
        orbits.work += moved.len() as u64;
        match deadline {
            _ if orbits.work > patience => return Err(has_not_repeated(now)),
            _ if wiring.rules.lasting => {}
            None if is_back => return Ok(kept),
            Some(p) if is_back => last = Some(now + (p - now) % (now - marked_at)),
            _ if now.is_power_of_two() => {
                (mark, kept, marked_at) = (orbits.state.clone(), orbits.state.clone(), now)
            }
            _ => {}
        }
    }
    Ok(orbits.state)
}

fn has_not_repeated(steps: usize) -> Error {
    Error::NotConverged(format!(
        "in some worlds the dynamics has not repeated after {steps} steps; try a smaller `p`"
    ))
}

impl<'a> Orbits<'a> {
    fn new(wiring: &'a Wiring<'a>, block: &'a Block, set: &[bool]) -> Self {
        let (rules, nodes) = (wiring.rules, 0..wiring.counters.len());
        let (mut first_inputs, mut inputs) = (Vec::new(), vec![0; wiring.chances.len()]);
        if !inputs.is_empty() {
            let mut count = 0;
            for node in nodes.clone() {
                first_inputs.push(count);
                count += rules.inputs(node).len();
            }
            let mut places = first_inputs.clone();
            let readers = nodes.clone().flat_map(|node| rules.readers(node).nodes);
            for (arc, &reader) in readers.enumerate() {
                inputs[places[reader as usize]] = arc;
                places[reader as usize] += 1;
            }
        }
        let start = |node: usize| Mask::splat(set[node]) & block.complies(node);
        let (mut won, mut tally) = ([0; LANES], Tally::ZERO);
        (nodes.clone().filter(|&node| rules.model.is_target(node)))
            .for_each(|node| tally.add(start(node)));
        tally.drain(|lane, count| won[lane] += count);
        Self {
            wiring,
            block,
            first_inputs,
            inputs,
            state: nodes.clone().map(start).collect(),
            moved: Vec::new(),
            has_moved: vec![false; nodes.len()],
            is_due: vec![true; nodes.len()],
            due: nodes.map(|node| node as u32).collect(),
            won,
            work: 0,
        }
    }

    /// The worlds in which `node` is +1 in the next step.
    #[inline(always)]
    fn next(&self, node: usize, digits: &mut [Mask; 64]) -> Mask {
        let (rules, counter, own) = (
            self.wiring.rules,
            self.wiring.counters[node],
            self.state[node],
        );
        let digits = &mut digits[..counter.digits.into()];
        digits.copy_from_slice(&self.block.lacks[counter.span()]);
        let mut next = match rules.own[node] {
            _ if rules.turn[node] <= 0 => Mask::ALL,
            _ if self.wiring.lasts(node) => own,
            0 => Mask::NONE,
            weight => subtract(digits, counter.scale(weight), own),
        };
        for (place, (input, weight)) in rules.inputs(node).iter().enumerate() {
            let worlds = match self.first_inputs.get(node) {
                Some(first) => self.state[input] & self.block.carries[self.inputs[first + place]],
                None => self.state[input],
            };
            next = next | subtract(digits, counter.scale(weight), worlds);
        }
        next
    }

    /// Takes a step in the `open` worlds, and returns those in which it has changed anything.
    #[inline(always)]
    fn step(&mut self, open: Mask) -> Mask {
        let (rules, mut changes, mut digits) = (self.wiring.rules, Vec::new(), [Mask::NONE; 64]);
        for node in std::mem::take(&mut self.due)
            .into_iter()
            .map(|node| node as usize)
        {
            self.is_due[node] = false;
            self.work += 1 + rules.inputs(node).len() as u64;
            let change = (self.next(node, &mut digits) ^ self.state[node]) & open;
            changes.extend((!change.is_empty()).then_some((node, change)));
        }
        let (mut moving, [mut gained, mut lost]) = (Mask::NONE, [Tally::ZERO; 2]);
        for (node, change) in changes {
            if rules.model.is_target(node) {
                gained.add(change & !self.state[node]);
                lost.add(change & self.state[node]);
            }
            (self.state[node], moving) = (self.state[node] ^ change, moving | change);
            if !std::mem::replace(&mut self.has_moved[node], true) {
                self.moved.push(node as u32);
            }
            for &reader in rules.readers(node).nodes.iter().chain(&[node as u32]) {
                if !std::mem::replace(&mut self.is_due[reader as usize], true) {
                    self.due.push(reader);
                }
            }
        }
        gained.drain(|lane, count| self.won[lane] += count);
        lost.drain(|lane, count| self.won[lane] -= count);
        moving
    }
}
