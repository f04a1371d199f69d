//! The states and counters of nodes in a block of worlds, with the means to go back.
//!
//! A cell that changes after a mark moves to the end of an arena, and its old masks stay where they were. To go back is
//! then only to point at those again. Whether an arc finds its reader open, or turns it, is close to a coin's toss, so
//! the inner loops do the same work either way and have no branch on it.

use super::mask::{Mask, subtract};

/// Four masks of a cell. Its first mask has the worlds in which it is +1, and the others are its counter's digits.
type Quad = [Mask; 4];

#[derive(Clone, Copy)]
struct Head {
    /// Its place in the arena.
    first: u32,
    quads: u8,
    /// The lowest bits of weights, which its counter ignores.
    shift: u8,
}

/// Influence that has been sent, and has yet to arrive.
#[derive(Clone, Copy)]
struct Signal {
    worlds: Mask,
    cell: u32,
    weight: i64,
}

/// A list that can be written to beyond its length, so that a push can be made void without a branch.
struct Buffer<T> {
    items: Vec<T>,
    length: usize,
}

impl<T: Copy> Buffer<T> {
    fn new(items: Vec<T>) -> Self {
        Self {
            length: items.len(),
            items,
        }
    }

    /// All items, with room for so many `more` after the length.
    #[inline(always)]
    fn reserve(&mut self, more: usize, filler: T) -> &mut [T] {
        if self.items.len() < self.length + more {
            self.items.resize(self.length + more + 256, filler);
        }
        &mut self.items
    }
}

/// The weight that turns any cell.
pub(super) const DECISIVE: i64 = i64::MAX;

pub(super) struct Cells {
    heads: Vec<Head>,
    most_quads: usize,
    arena: Buffer<Quad>,
    /// The cells that have moved, each with its former place.
    log: Buffer<(u32, u32)>,
    /// The lengths of the arena and of the log at each mark.
    marks: Vec<(usize, usize)>,
    signals: Buffer<Signal>,
    /// For each cell, the worlds in which it has turned and not yet told its readers. It is queued if there are any.
    news: Vec<Mask>,
    queue: Buffer<u32>,
    next: usize,
}

impl Cells {
    /// Cells at −1, each with the digits and the shift of its counter.
    pub fn new<'a>(counters: impl Iterator<Item = (&'a [Mask], u8)>) -> Self {
        let (mut heads, mut arena) = (Vec::new(), Vec::new());
        for (digits, shift) in counters {
            let (first, quads) = (arena.len(), digits.len() / 4 + 1);
            arena.resize(first + quads, [Mask::NONE; 4]);
            arena[first..].as_flattened_mut()[1..=digits.len()].copy_from_slice(digits);
            heads.push(Head {
                first: first as u32,
                quads: quads as u8,
                shift,
            });
        }
        Self {
            most_quads: heads
                .iter()
                .map(|head| head.quads.into())
                .max()
                .unwrap_or(1),
            news: vec![Mask::NONE; heads.len()],
            heads,
            arena: Buffer::new(arena),
            log: Buffer::new(Vec::new()),
            marks: Vec::new(),
            signals: Buffer::new(Vec::new()),
            queue: Buffer::new(Vec::new()),
            next: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    /// The worlds in which `cell` is +1.
    #[inline(always)]
    pub fn plus(&self, cell: usize) -> Mask {
        self.arena.items[self.heads[cell].first as usize][0]
    }

    /// Sends each cell a weight in some worlds, and returns how many signals are waiting.
    #[inline(always)]
    pub fn send(&mut self, signals: impl ExactSizeIterator<Item = (usize, i64, Mask)>) -> usize {
        let mut length = self.signals.length;
        let waiting = self.signals.reserve(
            signals.len(),
            Signal {
                worlds: Mask::NONE,
                cell: 0,
                weight: 0,
            },
        );
        let (heads, arena) = (&self.heads[..], &self.arena.items[..]);
        for (cell, weight, worlds) in signals {
            waiting[length] = Signal {
                worlds,
                cell: cell as u32,
                weight,
            };
            length += usize::from(!(worlds & !arena[heads[cell].first as usize][0]).is_empty());
        }
        self.signals.length = length;
        length
    }

    /// Lets the waiting signals arrive. `EVEN` promises that each has the weight 1.
    #[inline(always)]
    pub fn deliver<const EVEN: bool>(&mut self) {
        let count = std::mem::take(&mut self.signals.length);
        let floor = self.marks.last().map_or(0, |mark| mark.0);
        let (mut top, mut logged, mut queued) =
            (self.arena.length, self.log.length, self.queue.length);
        let arena = self.arena.reserve(count * self.most_quads, [Mask::NONE; 4]);
        let (log, queue) = (
            self.log.reserve(count, (0, 0)),
            self.queue.reserve(count, 0),
        );
        let (heads, news) = (&mut self.heads[..], &mut self.news[..]);
        for &Signal {
            worlds,
            cell,
            weight,
        } in &self.signals.items[..count]
        {
            let head = &mut heads[cell as usize];
            let (from, quads) = (head.first as usize, usize::from(head.quads));
            let moves = from < floor;
            let to = std::hint::select_unpredictable(moves, top, from);
            log[logged] = (cell, head.first);
            (head.first, logged, top) = (
                to as u32,
                logged + usize::from(moves),
                top + quads * usize::from(moves),
            );

            let mut quad = arena[from];
            let open = worlds & !quad[0];
            let turned = if EVEN {
                let mut borrow = subtract(&mut quad[1..], 1, open);
                arena[to] = quad;
                for later in 1..quads {
                    let mut digits = arena[from + later];
                    borrow = subtract(&mut digits, 1, borrow);
                    arena[to + later] = digits;
                }
                borrow
            } else {
                (0..quads).for_each(|place| arena[to + place] = arena[from + place]);
                let digits = &mut arena[to..to + quads].as_flattened_mut()[1..];
                match weight {
                    DECISIVE => open,
                    _ => subtract(digits, ((weight - 1) as u64 >> head.shift) + 1, open),
                }
            };
            arena[to][0] = quad[0] | turned;

            let news = &mut news[cell as usize];
            queue[queued] = cell;
            queued += usize::from(news.is_empty() & !turned.is_empty());
            *news = *news | turned;
        }
        (self.arena.length, self.log.length, self.queue.length) = (top, logged, queued);
    }

    /// Queues a `cell` that has no news, as if it had just turned in those of these `worlds` in which it is +1.
    pub fn repeat_news(&mut self, cell: usize, worlds: Mask) {
        self.news[cell] = worlds & self.plus(cell);
        let length = self.queue.length;
        self.queue.reserve(1, 0)[length] = cell as u32;
        self.queue.length += usize::from(!self.news[cell].is_empty());
    }

    /// The next cell that has turned in some worlds, and those worlds.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<(usize, Mask)> {
        // A cell may come many times, so the queue sheds its spent part.
        if self.next == self.queue.length || self.next > self.heads.len() {
            self.queue
                .items
                .copy_within(self.next..self.queue.length, 0);
            self.queue.length -= std::mem::take(&mut self.next);
        }
        let cell = *self.queue.items[..self.queue.length].get(self.next)? as usize;
        self.next += 1;
        Some((cell, std::mem::replace(&mut self.news[cell], Mask::NONE)))
    }

    /// Notes the present state, to [`rewind`](Self::rewind) to.
    pub fn mark(&mut self) {
        self.marks.push((self.arena.length, self.log.length));
    }

    /// Goes back to the last mark, and forgets it.
    pub fn rewind(&mut self) {
        let (top, logged) = self.marks.pop().expect("there is a mark");
        for &(cell, first) in &self.log.items[logged..self.log.length] {
            self.heads[cell as usize].first = first;
        }
        (self.arena.length, self.log.length) = (top, logged);
    }
}
