//! What follows from a set in a block of worlds, as seeds are added and taken back in the reverse order.
//!
//! Under monotone rules a seed only ever turns nodes to +1. Where +1 lasts and there is no deadline, each node has one
//! *cell*. Otherwise it has one for each step, and a cell passes its influence to those of the next step.
//!
//! Under protection it is to take a node out of the set that only ever turns nodes to +1. A protected node's cells turn
//! like any others, but tell nobody until it is exposed.

use std::iter::once;

use super::block::Block;
use super::cells::{Cells, DECISIVE};
use super::mask::{Counts, LANES, Mask, Tally, vectorised};
use super::wiring::Wiring;
use crate::model::objective::Horizon;

/// Signals are delivered when so many are waiting. More make fewer loops, and fewer stay in the nearest cache.
const SIGNALS: usize = 48;

/// To make a cell, or to take it from the queue and count it, takes as long as so many arcs.
const CELL_ARCS: usize = 9;

pub(crate) struct Spread<'a> {
    wiring: &'a Wiring<'a>,
    /// The steps that have cells of their own, if any do.
    horizon: Option<Horizon>,
    block: Block,
    cells: Cells,
    /// The targets at +1 in the last step and in the one before it, now and at each mark.
    won: [Counts; 2],
    won_at_marks: Vec<[Counts; 2]>,
    /// Under protection, the worlds in which each node is protected, and the nodes that were exposed since each mark.
    shields: Vec<Mask>,
    exposed: Vec<Vec<usize>>,
    tallies: Box<[Tally; 2]>,
    /// The arcs that have been touched, and some more for each cell.
    pub arcs: u64,
}

impl<'a> Spread<'a> {
    /// With the nodes that must start at +1, and no others. Without a `horizon`, each +1 is taken to last.
    pub fn new(wiring: &'a Wiring<'a>, horizon: Option<Horizon>, block: Block) -> Self {
        let (model, mut spread) = (wiring.rules.model, Self::blank(wiring, horizon, block));
        let fixed = (0..model.nodes()).filter(|&node| model.start(node) == Some(true));
        spread.add(fixed.map(|node| (node, Mask::ALL)));
        spread
    }

    /// The harm where these `seeds` are protected.
    pub fn protecting(
        wiring: &'a Wiring<'a>,
        horizon: Option<Horizon>,
        block: Block,
        seeds: &[u32],
    ) -> Self {
        let mut spread = Self::blank(wiring, horizon, block);
        spread.shields = vec![Mask::NONE; wiring.counters.len()];
        for node in seeds.iter().map(|&node| node as usize) {
            spread.shields[node] = spread.block.complies(node);
        }
        let sources = spread.block.sources.iter().enumerate();
        spread
            .cells
            .send(sources.map(|(node, &worlds)| (node, DECISIVE, worlds)));
        spread.cells.deliver::<false>();
        spread.spread();
        spread
    }

    pub fn protects(&self) -> bool {
        !self.shields.is_empty()
    }

    /// Takes a protected node out of the set.
    pub fn expose(&mut self, node: usize) {
        let worlds = std::mem::replace(&mut self.shields[node], Mask::NONE);
        self.exposed
            .last_mut()
            .into_iter()
            .for_each(|since| since.push(node));
        for cell in (node..self.cells.len()).step_by(self.shields.len()) {
            self.cells.repeat_news(cell, worlds);
        }
        self.spread();
    }

    /// Its spontaneous nodes have turned, and have yet to tell.
    fn blank(wiring: &'a Wiring<'a>, horizon: Option<Horizon>, mut block: Block) -> Self {
        let (nodes, steps) = (
            wiring.counters.len(),
            horizon.map_or(0, |horizon| horizon.steps),
        );
        let lacks = std::mem::take(&mut block.lacks);
        let counters = (0..=steps).flat_map(|_| &wiring.counters);
        let mut cells = Cells::new(counters.map(|counter| (&lacks[counter.span()], counter.shift)));
        for node in wiring.spontaneous() {
            cells.send(
                (steps.min(1)..steps + 1).map(|step| (step * nodes + node, DECISIVE, Mask::ALL)),
            );
            cells.deliver::<false>();
        }
        Self {
            wiring,
            horizon,
            block,
            arcs: (CELL_ARCS * cells.len()) as u64,
            cells,
            won: [[0; LANES]; 2],
            won_at_marks: Vec::new(),
            shields: Vec::new(),
            exposed: Vec::new(),
            tallies: Box::new([Tally::ZERO; 2]),
        }
    }

    /// Puts each node into the set in some worlds.
    pub fn add(&mut self, seeds: impl IntoIterator<Item = (usize, Mask)>) {
        for (node, worlds) in seeds {
            if self
                .cells
                .send(once((node, DECISIVE, worlds & self.block.complies(node))))
                >= SIGNALS
            {
                self.cells.deliver::<false>();
            }
        }
        self.cells.deliver::<false>();
        self.spread();
    }

    fn spread(&mut self) {
        let is_weighted = self.wiring.rules.model.influence.is_weighted();
        vectorised(
            self.wiring.isa,
            #[inline(always)]
            || match is_weighted || self.horizon.is_some() {
                true => self.pass_news::<false>(),
                false => self.pass_news::<true>(),
            },
        );
    }

    /// Passes all news on. `EVEN` promises that there are no weights and no steps.
    #[inline(always)]
    fn pass_news<const EVEN: bool>(&mut self) {
        let (rules, cells, nodes) = (
            self.wiring.rules,
            &mut self.cells,
            self.wiring.counters.len(),
        );
        let horizon = self.horizon.filter(|_| !EVEN);
        let (last, twice) = horizon.map_or((0, false), |horizon| (horizon.steps, horizon.twice));
        let mut waiting = 0;
        loop {
            let Some((cell, news)) = (waiting < SIGNALS).then(|| cells.pop()).flatten() else {
                if std::mem::take(&mut waiting) == 0 {
                    break;
                }
                cells.deliver::<EVEN>();
                continue;
            };
            let (step, node) = horizon.map_or((0, cell), |_| (cell / nodes, cell % nodes));
            let news = match self.shields.get(node) {
                Some(&shield) if (news & !shield).is_empty() => continue,
                Some(&shield) => news & !shield,
                None => news,
            };
            if step + usize::from(twice) >= last && rules.model.is_target(node) {
                self.tallies[last - step].add(news);
            }
            let later = match horizon {
                None => 0,
                Some(_) if step == last => continue,
                Some(_) => {
                    let own = if self.wiring.lasts(node) {
                        DECISIVE
                    } else {
                        rules.own[node]
                    };
                    cells.send(once((cell + nodes, own, news & Mask::splat(own > 0))));
                    cell - node + nodes
                }
            };
            let readers = rules.readers(node);
            self.arcs += (CELL_ARCS + readers.len()) as u64 * if EVEN { 1 } else { 2 };
            let arcs = readers.nodes.iter().enumerate();
            let arcs = arcs.map(|(place, &reader)| {
                (
                    later + reader as usize,
                    if EVEN { 1 } else { readers.weight(place) },
                )
            });
            waiting = match self.wiring.first_arcs.get(node) {
                None => cells.send(arcs.map(|(cell, weight)| (cell, weight, news))),
                Some(&first) => {
                    let arcs = arcs.zip(&self.block.carries[first..]);
                    cells
                        .send(arcs.map(|((cell, weight), &carries)| (cell, weight, news & carries)))
                }
            };
        }
        for (tally, won) in self.tallies.iter_mut().zip(&mut self.won) {
            tally.drain(|lane, count| won[lane] += count);
        }
    }

    /// Notes the present state, to [`rewind`](Self::rewind) to.
    pub fn mark(&mut self) {
        self.cells.mark();
        self.won_at_marks.push(self.won);
        self.exposed.push(Vec::new());
    }

    /// Goes back to the last mark, and forgets it.
    pub fn rewind(&mut self) {
        self.cells.rewind();
        self.won = self.won_at_marks.pop().expect("there is a mark");
        for node in self.exposed.pop().into_iter().flatten() {
            self.shields[node] = self.block.complies(node);
        }
    }

    /// The targets that are won in each world.
    pub fn won(&self) -> Counts {
        let model = self.wiring.rules.model;
        match self.horizon {
            _ if model.protects() => self.won[0].map(|harmed| model.targets() as u32 - harmed),
            Some(Horizon { twice: true, .. }) => {
                std::array::from_fn(|lane| self.won[0][lane].min(self.won[1][lane]))
            }
            _ => self.won[0],
        }
    }

    /// The worlds in which it changes nothing to put `node` into the set.
    pub fn is_needless(&self, node: usize) -> Mask {
        self.cells.plus(node) | !self.block.complies(node)
    }

    /// The worlds in which `node` has the state that wins at the end.
    pub fn is_won(&self, node: usize) -> Mask {
        let plus = self
            .cells
            .plus(self.cells.len() - self.wiring.counters.len() + node);
        self.shields
            .get(node)
            .map_or(plus, |&shield| shield | !plus)
    }
}
