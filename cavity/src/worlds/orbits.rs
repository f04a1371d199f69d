//! The dynamics step by step in a block of worlds, up to the deadline or until each world repeats. It serves any
//! monotone question, and is to worlds what the replay is to one.

use std::ops::BitOr;

use super::block::Block;
use super::mask::{Counts, LANES, Mask, Tally, subtract, vectorised};
use super::wiring::Wiring;
use crate::control::Error;
use crate::model::contacts::Calendar;

pub(super) struct Orbits<'a> {
    nodes: Nodes<'a>,
    /// The nodes to look at in the next step, as a list and as marks.
    due: Vec<u32>,
    is_due: Vec<bool>,
    /// The same for the nodes that have ever changed.
    moved: Vec<u32>,
    has_moved: Vec<bool>,
    /// With contacts in time it takes the place of those four.
    calendar: Option<Calendar<'a>>,
    /// The nodes that change in this step, each with the worlds in which it does.
    changes: Vec<(usize, Mask)>,
    /// The arcs that have been touched.
    pub work: u64,
}

/// All that a node's next state follows from, but for its inputs.
struct Nodes<'a> {
    wiring: &'a Wiring<'a>,
    block: &'a Block,
    state: Vec<Mask>,
    /// The worlds in which each keeps its state whatever its neighbours do.
    held: Vec<Mask>,
}

/// Each node of `set` in all worlds.
pub(super) fn everywhere(set: &[bool]) -> Vec<Mask> {
    set.iter().copied().map(Mask::splat).collect()
}

fn has_not_repeated(steps: usize) -> Error {
    Error::NotConverged(format!(
        "in some worlds the dynamics has not repeated after {steps} steps; try a smaller `p`"
    ))
}

impl<'a> Orbits<'a> {
    /// At step 0, where each node is `chosen` in some worlds.
    pub fn new(wiring: &'a Wiring<'a>, block: &'a Block, chosen: &[Mask]) -> Self {
        let (model, count) = (wiring.rules.model, wiring.rules.nodes());
        let (mut state, mut held) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (node, &chosen) in chosen.iter().enumerate() {
            let obeys = chosen & block.complies(node);
            let first = block
                .sources
                .get(node)
                .map_or(obeys, |&source| source & !obeys);
            state.push(first);
            held.push(
                (obeys & Mask::splat(model.protects())) | (first & Mask::splat(model.holds())),
            );
        }
        let calendar = (model.contacts.as_deref()).map(|own| Calendar::new(own, count));
        let marks = if calendar.is_some() { 0 } else { count };
        let mut orbits = Self {
            nodes: Nodes {
                wiring,
                block,
                state,
                held,
            },
            due: Vec::new(),
            is_due: vec![false; marks],
            moved: Vec::new(),
            has_moved: vec![false; marks],
            calendar,
            changes: Vec::new(),
            work: count as u64,
        };
        for node in 0..marks {
            if !orbits.nodes.state[node].is_empty() || wiring.rules.turn[node] <= 0 {
                orbits.wake(node);
            }
        }
        orbits
    }

    /// Runs to the end, and returns the targets that are won in each world. It gives up once it has touched `patience`
    /// arcs.
    pub fn won(&mut self, patience: u64) -> Result<Counts, Error> {
        let rules = self.nodes.wiring.rules;
        if rules.lasting || self.calendar.is_some() {
            self.run_out();
            return Ok(self.count());
        }
        let (deadline, mut won) = (rules.model.deadline(), self.count());
        // Brent's method: the state at the last power of two, and the counts since.
        let (mut mark, mut marked_at, mut history) = (self.nodes.state.clone(), 0, vec![won]);
        let (mut open, mut result) = (Mask::ALL, [0; LANES]);
        for now in 1.. {
            if deadline == Some(now - 1) {
                open.for_each(|lane| result[lane] = won[lane]);
                break;
            }
            if self.work > patience {
                return Err(has_not_repeated(now));
            }
            let moving = self.step(open);
            self.recount(&mut won);
            (open & !moving).for_each(|lane| result[lane] = won[lane]);
            open = open & moving;
            let differs = |node: &u32| self.nodes.state[*node as usize] ^ mark[*node as usize];
            let differs = self.moved.iter().map(differs).fold(Mask::NONE, Mask::bitor);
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
            open = open & differs;
            self.work += (self.moved.len() + history.len().min(64) * LANES) as u64;
            if now.is_power_of_two() {
                mark.clone_from(&self.nodes.state);
                marked_at = now;
                history.clear();
            }
            history.push(won);
            if open.is_empty() {
                break;
            }
        }
        Ok(result)
    }

    /// Runs to the end. Returns for each node the worlds in which it has the state that wins at the deadline, or without
    /// one all through the final cycle.
    pub fn kept(mut self, patience: u64) -> Result<Vec<Mask>, Error> {
        let rules = self.nodes.wiring.rules;
        if rules.lasting || self.calendar.is_some() {
            self.run_out();
            return Ok(self.winners());
        }
        let deadline = rules.model.deadline();
        let (mut mark, mut marked_at, mut last) = (self.nodes.state.clone(), 0, deadline);
        // The worlds in which each node has been won since the mark.
        let (mut kept, mut now) = (self.winners(), 0usize);
        while last != Some(now) && !self.step(Mask::ALL).is_empty() {
            now += 1;
            let mut is_back = true;
            for node in self.moved.iter().map(|&node| node as usize) {
                is_back &= self.nodes.state[node] == mark[node];
                kept[node] = kept[node] & self.nodes.wins(node);
            }
            self.work += self.moved.len() as u64;
            match deadline {
                _ if self.work > patience => return Err(has_not_repeated(now)),
                None if is_back => return Ok(kept),
                Some(p) if is_back => last = Some(now + (p - now) % (now - marked_at)),
                _ if now.is_power_of_two() => {
                    (mark, kept, marked_at) = (self.nodes.state.clone(), self.winners(), now)
                }
                _ => {}
            }
        }
        Ok(self.winners())
    }

    /// For each node, the worlds in which it has the state that wins now.
    pub fn winners(&self) -> Vec<Mask> {
        (0..self.nodes.state.len())
            .map(|node| self.nodes.wins(node))
            .collect()
    }

    /// Takes all steps of a dynamics that has no cycles.
    fn run_out(&mut self) {
        let model = self.nodes.wiring.rules.model;
        if let Some(last) = model.contact_steps() {
            while (self.calendar.as_mut()).is_some_and(|own| own.skip_idle(last) < last) {
                self.step(Mask::ALL);
            }
            return;
        }
        for _ in 0..model.deadline().unwrap_or(usize::MAX) {
            if self.step(Mask::ALL).is_empty() {
                break;
            }
        }
    }

    /// The targets that are won now.
    fn count(&self) -> Counts {
        let (model, mut won, mut tally) = (self.nodes.wiring.rules.model, [0; LANES], Tally::ZERO);
        let mut everywhere = 0;
        for node in (0..model.nodes()).filter(|&node| model.is_target(node)) {
            match self.nodes.wins(node) {
                Mask::ALL => everywhere += 1,
                Mask::NONE => {}
                worlds => tally.add(worlds),
            }
        }
        tally.drain(|lane, count| won[lane] += count);
        won.map(|won| won + everywhere)
    }

    /// Brings such counts from the step before up to date.
    fn recount(&self, won: &mut Counts) {
        let (model, [mut gained, mut lost]) = (self.nodes.wiring.rules.model, [Tally::ZERO; 2]);
        for &(node, change) in self.changes.iter().filter(|own| model.is_target(own.0)) {
            gained.add(change & self.nodes.wins(node));
            lost.add(change & !self.nodes.wins(node));
        }
        gained.drain(|lane, count| won[lane] += count);
        lost.drain(|lane, count| won[lane] -= count);
    }

    /// Makes `node` and its readers due.
    #[inline(always)]
    fn wake(&mut self, node: usize) {
        let readers = self.nodes.wiring.rules.readers(node).nodes;
        self.work += readers.len() as u64 / 4;
        for &reader in readers.iter().chain(&[node as u32]) {
            if !std::mem::replace(&mut self.is_due[reader as usize], true) {
                self.due.push(reader);
            }
        }
    }

    /// Takes a step in the `open` worlds, and returns those in which it has changed anything.
    fn step(&mut self, open: Mask) -> Mask {
        vectorised(
            self.nodes.wiring.isa,
            #[inline(always)]
            || {
                self.find_changes(open);
                self.make_changes()
            },
        )
    }

    #[inline(always)]
    fn find_changes(&mut self, open: Mask) {
        let (nodes, changes, work) = (&self.nodes, &mut self.changes, &mut self.work);
        let (wiring, carries, mut digits) = (nodes.wiring, &nodes.block.carries, [Mask::NONE; 64]);
        changes.clear();
        for node in self.due.drain(..).map(|node| node as usize) {
            self.is_due[node] = false;
            let inputs = wiring.rules.inputs(node).iter().enumerate();
            let inputs =
                inputs.map(
                    |(place, (input, weight))| match wiring.first_inputs.get(node) {
                        Some(first) => (
                            nodes.state[input] & carries[wiring.inputs[first + place]],
                            weight,
                        ),
                        None => (nodes.state[input], weight),
                    },
                );
            let change = nodes.change((node, node), open, inputs, (&mut digits, work));
            changes.extend((!change.is_empty()).then_some((node, change)));
        }
        if let Some(calendar) = &mut self.calendar {
            calendar.advance(
                #[inline(always)]
                |node, load, inputs| {
                    let inputs = inputs.iter().map(|input| {
                        let carries = carries.get(input.arc).copied().unwrap_or(Mask::ALL);
                        (nodes.state[input.from as usize] & carries, input.weight)
                    });
                    let change = nodes.change((node, load), open, inputs, (&mut digits, work));
                    changes.extend((!change.is_empty()).then_some((node, change)));
                },
            );
        }
    }

    #[inline(always)]
    fn make_changes(&mut self) -> Mask {
        let mut moving = Mask::NONE;
        for place in 0..self.changes.len() {
            let (node, change) = self.changes[place];
            (self.nodes.state[node], moving) = (self.nodes.state[node] ^ change, moving | change);
            if let Some(calendar) = &mut self.calendar {
                self.work += calendar.wake(node) as u64;
                continue;
            }
            if !std::mem::replace(&mut self.has_moved[node], true) {
                self.moved.push(node as u32);
            }
            self.wake(node);
        }
        self.work += 4 + self.changes.len() as u64;
        moving
    }
}

impl Nodes<'_> {
    /// The worlds in which `node` has the state that wins.
    #[inline(always)]
    fn wins(&self, node: usize) -> Mask {
        self.state[node] ^ Mask::splat(self.wiring.rules.model.protects())
    }

    /// Those of the `open` worlds in which a node changes, by the rule at this `place`. Each of its `inputs` is +1 in some
    /// worlds, and has a weight.
    #[inline(always)]
    fn change(
        &self,
        (node, place): (usize, usize),
        open: Mask,
        inputs: impl Iterator<Item = (Mask, i64)>,
        (digits, work): (&mut [Mask; 64], &mut u64),
    ) -> Mask {
        let (rules, own, lasts) = (
            self.wiring.rules,
            self.state[node],
            self.wiring.lasts(place),
        );
        let open = open & !self.held[node] & !(own & Mask::splat(lasts));
        *work += 1;
        if open.is_empty() {
            return open;
        }
        let counter = self.wiring.counters[place];
        let digits = &mut digits[..counter.digits.into()];
        (digits.iter_mut().zip(&self.block.lacks[counter.span()]))
            .for_each(|(to, from)| *to = *from);
        let mut next = match rules.own[place] {
            _ if rules.turn[place] <= 0 => Mask::ALL,
            _ if lasts => own,
            0 => Mask::NONE,
            weight => subtract(digits, counter.scale(weight), own),
        };
        for (worlds, weight) in inputs {
            next = next | subtract(digits, counter.scale(weight), worlds);
            *work += 1;
        }
        (next ^ own) & open
    }
}
