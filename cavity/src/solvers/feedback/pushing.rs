//! A move that makes room in the order: a seed goes just after its last input, and pushes along those of its earlier
//! readers from which no path leads back to it. Only the others become seeds. The same works backwards, from its first
//! reader.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{END, Insertion, NEAR, Pushing};
use crate::solvers::annealer::heat;

impl<'a> Insertion<'a> {
    /// Tries the seed with this `number`.
    pub(super) fn push_in(&mut self, number: usize, temperature: f32, rng: &mut ChaCha8Rng) {
        let (model, node, began) = (self.rules.model, self.seeds[number] as usize, self.work);
        let (forward, (last, first)) = (rng.random(), self.window(node));
        let allowed = model.units(node) + (self.typical * heat(temperature, rng)) as i64;
        let anchor = if forward { last } else { first };
        if let Some(evicted) = self.evicted(node, (forward, anchor), allowed) {
            self.shift(number, (forward, anchor), &evicted, rng);
        }
        self.pushing.work += self.work - began;
    }

    fn ahead(&self, node: usize, forward: bool) -> &'a [u32] {
        match forward {
            true => self.rules.readers(node).nodes,
            false => self.rules.inputs(node).nodes,
        }
    }

    /// The neighbours that must become seeds if `node` passes the time `anchor`, unless they cost more than is `allowed`.
    fn evicted(
        &mut self,
        node: usize,
        (forward, anchor): (bool, u64),
        mut allowed: i64,
    ) -> Option<Vec<u32>> {
        let (low, high) = if forward { (1, anchor) } else { (anchor, END) };
        let is_passed = |other: u32| (low..=high).contains(&self.times[other as usize]);
        let (behind, ahead) = (self.ahead(node, !forward), self.ahead(node, forward));
        let (
            rules,
            Pushing {
                marks,
                stamp,
                pushed,
                ..
            },
        ) = (self.rules, &mut self.pushing);
        *stamp += 2;
        let (safe, closing) = (*stamp, *stamp + 1);
        behind
            .iter()
            .for_each(|&other| marks[other as usize] = closing);
        pushed.clear();
        self.work += 8 + (behind.len() + ahead.len()) as u64 / 2;
        let (mut evicted, mut patience) = (Vec::new(), self.allowance.tuning.pushing_nodes);
        for &neighbour in ahead.iter().filter(|&&other| is_passed(other)) {
            if marks[neighbour as usize] == safe {
                continue;
            }
            let (first, mut closes) = (pushed.len(), marks[neighbour as usize] == closing);
            marks[neighbour as usize] = safe;
            pushed.push(neighbour);
            let mut next = first;
            while let Some(&other) = pushed.get(next).filter(|_| !closes) {
                let row = if forward {
                    rules.readers(other as usize)
                } else {
                    rules.inputs(other as usize)
                };
                (next, patience) = (next + 1, patience.saturating_sub(1));
                self.work += 2 + row.len() as u64 / 4;
                closes = patience == 0;
                for &third in row.nodes.iter().filter(|&&third| is_passed(third)) {
                    if marks[third as usize] < safe {
                        marks[third as usize] = safe;
                        pushed.push(third);
                    } else if marks[third as usize] == closing {
                        closes |= !evicted.contains(&third);
                    }
                }
            }
            if closes {
                pushed
                    .drain(first..)
                    .for_each(|other| marks[other as usize] = 0);
                marks[neighbour as usize] = closing;
                evicted.push(neighbour);
                allowed -= rules.model.units(neighbour as usize);
                if allowed < 0 {
                    return None;
                }
            }
        }
        Some(evicted)
    }

    /// Puts the seed with this `number` just past the `anchor`, and then all that it pushes, if there is room.
    fn shift(
        &mut self,
        number: usize,
        (forward, anchor): (bool, u64),
        evicted: &[u32],
        rng: &mut ChaCha8Rng,
    ) {
        let (node, mut pushed) = (self.seeds[number], std::mem::take(&mut self.pushing.pushed));
        // Times are counted from the anchor, in the direction of the move. Those before it wrap round.
        let past = |time: u64| {
            if forward {
                time.wrapping_sub(anchor)
            } else {
                anchor.wrapping_sub(time)
            }
        };
        pushed.sort_unstable_by_key(|&other| past(self.times[other as usize]).wrapping_sub(1));
        let rows = pushed
            .iter()
            .chain([&node])
            .flat_map(|&other| self.ahead(other as usize, forward));
        let times = rows
            .map(|&third| self.times[third as usize])
            .filter(|&time| time > 0);
        let room = times
            .map(past)
            .filter(|&gap| gap > 0)
            .fold(END / NEAR / self.times.len() as u64, u64::min);
        let room = room.min(past(if forward { END } else { 0 }));
        match room / (pushed.len() as u64 + 2) {
            0 => self.respace(),
            widest => {
                if self.cost < self.best.0 && !evicted.is_empty() {
                    self.note_best();
                }
                self.seeds.swap_remove(number);
                self.seeds.extend(evicted);
                evicted
                    .iter()
                    .for_each(|&other| self.set_time(other as usize, 0));
                let step = rng.random_range(widest.div_ceil(2)..=widest);
                let time = |place: u64| {
                    if forward {
                        anchor + place * step
                    } else {
                        anchor - place * step
                    }
                };
                self.set_time(node as usize, time(1));
                for (place, &other) in (2..).zip(&pushed) {
                    self.times[other as usize] = time(place);
                    self.forget_rises_near(other as usize);
                }
                self.moves += 1 + pushed.len();
            }
        }
        self.pushing.pushed = pushed;
    }
}
