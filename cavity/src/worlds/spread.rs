//! What follows from a set in a block of worlds, as seeds are added and taken back in the reverse order.
//!
//! Under monotone rules a seed only ever turns nodes to +1. Where +1 lasts and there is no deadline, each node has one
//! *cell*. Otherwise it has one for each step, and a cell passes its influence to those of the next step.

use super::block::Block;
use super::mask::{Counts, LANES, Mask, Tally, subtract, vectorised};
use super::wiring::Wiring;
use crate::solvers::local::cascade::Horizon;

/// Where a cell's masks are: first the worlds in which it is +1, and then the digits of its counter.
#[derive(Clone, Copy)]
struct Head {
    first: u32,
    /// The last mark since which its masks have been saved.
    saved_at: u32,
    digits: u8,
    shift: u8,
}

struct Mark {
    log: usize,
    won: [Counts; 2],
}

/// The cells, with all that is needed to go back.
struct Cells {
    heads: Vec<Head>,
    masks: Vec<Mask>,
    /// The cells that have changed, each with its former `saved_at`, and their former masks.
    log: Vec<(u32, u32)>,
    saved: Vec<Mask>,
    /// The number of open marks.
    mark: u32,
    /// For each cell, the worlds in which it has turned and not yet told its readers. It is queued if there are any.
    news: Vec<Mask>,
    queue: Vec<u32>,
}

impl Cells {
    /// Gives `cell` an input of this `weight` in these `worlds`. Without a weight it turns at once.
    #[inline(always)]
    fn reach(&mut self, cell: usize, weight: Option<i64>, worlds: Mask) {
        let head = &mut self.heads[cell];
        let masks = &mut self.masks[head.first as usize..][..=usize::from(head.digits)];
        let open = worlds & !masks[0];
        if open.is_empty() {
            return;
        }
        if head.saved_at != self.mark {
            self.log.push((cell as u32, head.saved_at));
            self.saved.extend(masks.iter().copied());
            head.saved_at = self.mark;
        }
        let turned = match weight {
            Some(weight) => subtract(
                &mut masks[1..],
                ((weight - 1) as u64 >> head.shift) + 1,
                open,
            ),
            None => open,
        };
        if !turned.is_empty() {
            masks[0] = masks[0] | turned;
            let news = &mut self.news[cell];
            if news.is_empty() {
                self.queue.push(cell as u32);
            }
            *news = *news | turned;
        }
    }
}

pub(crate) struct Spread<'a> {
    wiring: &'a Wiring<'a>,
    /// The steps that have cells of their own, if any do.
    horizon: Option<Horizon>,
    block: Block,
    cells: Cells,
    marks: Vec<Mark>,
    /// The targets at +1 in the last step, and in the one before it.
    won: [Counts; 2],
    tallies: Box<[Tally; 2]>,
    /// The arcs that have been touched.
    pub arcs: u64,
}

impl<'a> Spread<'a> {
    /// With the nodes that must start at +1, and no others. Without a `horizon`, each +1 is taken to last.
    pub fn new(wiring: &'a Wiring<'a>, horizon: Option<Horizon>, block: Block) -> Self {
        let (nodes, steps) = (
            wiring.counters.len(),
            horizon.map_or(0, |horizon| horizon.steps),
        );
        let (mut heads, mut masks) = (Vec::with_capacity(nodes * (steps + 1)), Vec::new());
        masks.reserve_exact(heads.capacity() + wiring.digits() * steps.max(1));
        for step in 0..=steps {
            for counter in &wiring.counters {
                // Nothing reaches the first step's cells but the set.
                let digits = if step == 0 && horizon.is_some() {
                    0
                } else {
                    counter.digits
                };
                heads.push(Head {
                    first: masks
                        .len()
                        .try_into()
                        .expect("a horizon is short on a large graph"),
                    saved_at: 0,
                    digits,
                    shift: counter.shift,
                });
                masks.push(Mask::NONE);
                masks.extend(&block.lacks[counter.span()][..digits.into()]);
            }
        }
        let mut spread = Self {
            wiring,
            horizon,
            arcs: masks.len() as u64,
            cells: Cells {
                news: vec![Mask::NONE; heads.len()],
                heads,
                masks,
                log: Vec::new(),
                saved: Vec::new(),
                mark: 0,
                queue: Vec::new(),
            },
            block: Block {
                lacks: Vec::new(),
                ..block
            },
            marks: Vec::new(),
            won: [[0; LANES]; 2],
            tallies: Box::new([Tally::ZERO; 2]),
        };
        for node in wiring.spontaneous() {
            (steps.min(1)..=steps)
                .for_each(|step| spread.cells.reach(step * nodes + node, None, Mask::ALL));
        }
        let fixed = (0..nodes).filter(|&node| wiring.rules.model.start(node) == Some(true));
        spread.add(fixed.map(|node| (node, Mask::ALL)));
        spread
    }

    /// Puts each node into the set in some worlds.
    pub fn add(&mut self, seeds: impl IntoIterator<Item = (usize, Mask)>) {
        for (node, worlds) in seeds {
            self.cells
                .reach(node, None, worlds & self.block.complies(node));
        }
        let has_arcs =
            self.wiring.rules.model.influence.is_weighted() || !self.block.carries.is_empty();
        vectorised(
            self.wiring.isa,
            #[inline(always)]
            || match has_arcs {
                true => self.spread::<true>(),
                false => self.spread::<false>(),
            },
        );
    }

    /// Passes all news on. `VARIED` arcs may have weights, or fail.
    #[inline(always)]
    fn spread<const VARIED: bool>(&mut self) {
        let (rules, cells, nodes) = (
            self.wiring.rules,
            &mut self.cells,
            self.wiring.counters.len(),
        );
        let (last, twice) = self
            .horizon
            .map_or((0, false), |horizon| (horizon.steps, horizon.twice));
        let mut next = 0;
        while let Some(cell) = cells.queue.get(next).map(|&cell| cell as usize) {
            next += 1;
            let news = std::mem::replace(&mut cells.news[cell], Mask::NONE);
            let (step, node) = if cell < nodes {
                (0, cell)
            } else {
                (cell / nodes, cell % nodes)
            };
            if step + usize::from(twice) >= last && rules.model.is_target(node) {
                self.tallies[last - step].add(news);
            }
            let later = match self.horizon {
                None => 0,
                Some(_) if step == last => continue,
                Some(_) => {
                    if self.wiring.lasts(node) {
                        cells.reach(cell + nodes, None, news);
                    } else if rules.own[node] > 0 {
                        cells.reach(cell + nodes, Some(rules.own[node]), news);
                    }
                    cell - node + nodes
                }
            };
            let readers = rules.readers(node);
            self.arcs += 4 + readers.len() as u64;
            let carries = match self.wiring.first_arcs.get(node) {
                Some(&first) if VARIED => &self.block.carries[first..],
                _ => &[],
            };
            for (place, &reader) in readers.nodes.iter().enumerate() {
                let (weight, worlds) = match VARIED {
                    true => (
                        readers.weight(place),
                        carries.get(place).map_or(news, |&carries| carries & news),
                    ),
                    false => (1, news),
                };
                cells.reach(later + reader as usize, Some(weight), worlds);
            }
        }
        cells.queue.clear();
        for (tally, won) in self.tallies.iter_mut().zip(&mut self.won) {
            tally.drain(|lane, count| won[lane] += count);
        }
    }

    /// Notes the present state, to [`rewind`](Self::rewind) to.
    pub fn mark(&mut self) {
        self.marks.push(Mark {
            log: self.cells.log.len(),
            won: self.won,
        });
        // A cell forgets a mark when that is rewound, so only the open ones need differ.
        self.cells.mark = self.marks.len() as u32;
    }

    /// Goes back to the last mark, and forgets it.
    pub fn rewind(&mut self) {
        let (mark, cells) = (self.marks.pop().expect("there is a mark"), &mut self.cells);
        vectorised(
            self.wiring.isa,
            #[inline(always)]
            || {
                let mut end = cells.saved.len();
                for (cell, saved_at) in cells.log.drain(mark.log..).rev() {
                    let head = &mut cells.heads[cell as usize];
                    let masks =
                        &mut cells.masks[head.first as usize..][..=usize::from(head.digits)];
                    end -= masks.len();
                    masks.copy_from_slice(&cells.saved[end..][..masks.len()]);
                    head.saved_at = saved_at;
                }
                cells.saved.truncate(end);
            },
        );
        (cells.mark, self.won) = (self.marks.len() as u32, mark.won);
    }

    /// The targets that are won in each world.
    pub fn won(&self) -> Counts {
        match self.horizon {
            Some(Horizon { twice: true, .. }) => {
                std::array::from_fn(|lane| self.won[0][lane].min(self.won[1][lane]))
            }
            _ => self.won[0],
        }
    }

    /// The worlds in which it changes nothing to put `node` into the set.
    pub fn is_needless(&self, node: usize) -> Mask {
        self.plus(node) | !self.block.complies(node)
    }

    /// The worlds in which `node` is +1 at the end.
    pub fn is_won(&self, node: usize) -> Mask {
        self.plus(self.cells.heads.len() - self.wiring.counters.len() + node)
    }

    fn plus(&self, cell: usize) -> Mask {
        self.cells.masks[self.cells.heads[cell].first as usize]
    }
}
