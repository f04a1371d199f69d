//! What follows from a set in a block of worlds, as a search changes the set and goes back.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::block::Block;
use super::mask::{Counts, LANES, Mask};
use super::orbits::Orbits;
use super::spread::Spread;
use super::wiring::Wiring;
use crate::model::objective::Horizon;

/// The passes over the graph after which a run whose worlds have not all repeated is taken to win nothing.
const PATIENCE: u64 = 3000;

/// The arcs of a spread that one of a rerun takes as long as, and one among long contacts.
const ARC_WORK: (u64, u64) = (2, 4);

pub(crate) enum Follower<'a> {
    /// It follows only what changes, and serves the changes that turn nodes to +1.
    Spread(Box<Spread<'a>>),
    /// It serves any change, of any monotone question.
    Rerun(Box<Rerun<'a>>),
}

/// Runs the whole dynamics again, when a set that has changed is asked about.
pub(crate) struct Rerun<'a> {
    wiring: &'a Wiring<'a>,
    block: Block,
    chosen: Vec<Mask>,
    /// The nodes that have changed, each with the worlds in which it was chosen before.
    log: Vec<(usize, Mask)>,
    /// The length of the log and the ending at each mark.
    marks: Vec<(usize, OnceCell<Rc<Ending>>)>,
    ending: OnceCell<Rc<Ending>>,
    arcs: Cell<u64>,
}

struct Ending {
    won: Counts,
    winners: Vec<Mask>,
}

impl<'a> Follower<'a> {
    /// With the nodes that every set holds, ready for more to be [added](Self::add).
    pub fn growing(wiring: &'a Wiring<'a>, horizon: Option<Horizon>, block: Block) -> Self {
        match wiring.rules.model.is_basic() {
            true => Self::Spread(Box::new(Spread::new(wiring, horizon, block))),
            false => Self::rerun(wiring, block, &[]),
        }
    }

    /// With these `seeds` too, ready for them to be [removed](Self::remove).
    pub fn shrinking(
        wiring: &'a Wiring<'a>,
        horizon: Option<Horizon>,
        block: Block,
        seeds: &[u32],
    ) -> Self {
        let model = wiring.rules.model;
        match model.protects() && model.contacts.is_none() && wiring.rules.lasting {
            true => Self::Spread(Box::new(Spread::protecting(wiring, horizon, block, seeds))),
            false => Self::rerun(wiring, block, seeds),
        }
    }

    fn rerun(wiring: &'a Wiring<'a>, block: Block, seeds: &[u32]) -> Self {
        Self::Rerun(Box::new(Rerun {
            wiring,
            block,
            chosen: super::orbits::everywhere(&wiring.rules.model.set_with(seeds)),
            log: Vec::new(),
            marks: Vec::new(),
            ending: OnceCell::new(),
            arcs: Cell::new(0),
        }))
    }

    /// Puts each node into the set in some worlds.
    pub fn add(&mut self, seeds: impl IntoIterator<Item = (usize, Mask)>) {
        match self {
            Self::Spread(spread) => spread.add(seeds),
            Self::Rerun(rerun) => (seeds.into_iter())
                .for_each(|(node, worlds)| rerun.choose(node, rerun.chosen[node] | worlds)),
        }
    }

    pub fn remove(&mut self, node: usize) {
        match self {
            Self::Spread(spread) => spread.expose(node),
            Self::Rerun(rerun) => rerun.choose(node, Mask::NONE),
        }
    }

    /// Notes the present set, to [`rewind`](Self::rewind) to.
    pub fn mark(&mut self) {
        match self {
            Self::Spread(spread) => spread.mark(),
            Self::Rerun(rerun) => rerun.marks.push((rerun.log.len(), rerun.ending.clone())),
        }
    }

    /// Goes back to the last mark, and forgets it.
    pub fn rewind(&mut self) {
        match self {
            Self::Spread(spread) => spread.rewind(),
            Self::Rerun(rerun) => {
                let length;
                (length, rerun.ending) = rerun.marks.pop().expect("there is a mark");
                for (node, worlds) in rerun.log.drain(length..).rev() {
                    rerun.chosen[node] = worlds;
                }
            }
        }
    }

    /// The targets that are won in each world.
    pub fn won(&self) -> Counts {
        match self {
            Self::Spread(spread) => spread.won(),
            Self::Rerun(rerun) => rerun.ending().won,
        }
    }

    /// The worlds in which `node` has the state that wins at the end.
    pub fn is_won(&self, node: usize) -> Mask {
        match self {
            Self::Spread(spread) => spread.is_won(node),
            Self::Rerun(rerun) => rerun.ending().winners[node],
        }
    }

    /// Worlds in which it changes nothing to put `node` into the set.
    pub fn is_needless(&self, node: usize) -> Mask {
        match self {
            Self::Spread(spread) => spread.is_needless(node),
            Self::Rerun(rerun) => {
                let rules = rerun.wiring.rules;
                let is_unharmed =
                    Mask::splat(rules.model.protects() && rules.lasting) & self.is_won(node);
                rerun.chosen[node] | !rerun.block.complies(node) | is_unharmed
            }
        }
    }

    /// The arcs that have been touched.
    pub fn arcs(&self) -> u64 {
        match self {
            // Its trials jump from block to block, and find little in the caches.
            Self::Spread(spread) if spread.protects() => 2 * spread.arcs,
            Self::Spread(spread) => spread.arcs,
            Self::Rerun(rerun) => rerun.arcs.get(),
        }
    }
}

impl Rerun<'_> {
    fn choose(&mut self, node: usize, worlds: Mask) {
        self.log
            .push((node, std::mem::replace(&mut self.chosen[node], worlds)));
        self.ending.take();
    }

    fn ending(&self) -> &Ending {
        self.ending.get_or_init(|| {
            let mut orbits = Orbits::new(self.wiring, &self.block, &self.chosen);
            let won = orbits.won(PATIENCE * (self.wiring.rules.size() + LANES) as u64);
            let contacts = self.wiring.rules.model.contacts.as_ref();
            let pace = if contacts.is_none_or(|own| own.are_brief) {
                ARC_WORK.0
            } else {
                ARC_WORK.1
            };
            let work = pace * orbits.work + (self.chosen.len() + LANES) as u64;
            self.arcs.set(self.arcs.get() + work);
            Rc::new(Ending {
                won: won.unwrap_or([0; LANES]),
                winners: orbits.winners(),
            })
        })
    }
}
