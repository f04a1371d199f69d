//! The layout of a message χ[x_i, x_j] of equation (8): one weight for each pair of trajectories.
//!
//! Under consensus the last step is known and is left out. Where no node looks at its own state, its even times meet
//! only its neighbours' odd times, and the reverse. A message is then the product of two small tables, the *split
//! form*; otherwise it is one table.

use std::ops::Range;

use crate::control::{Error, require};
use crate::messages::trajectory::{PLUS, State, Trajectories, Trajectory};
use crate::model::class::Class;

/// The most weights that a message may hold. Its index fits 16 bits, and its kernel is past the limit soon after.
const MAX_ENTRIES: usize = 1 << 16;

/// What follows the `p` steps of the path.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// All targets are +1.
    Consensus,
    /// Any cycle whose length divides this one.
    Cycle(usize),
}

/// One factor of a message. Its entries run over the receiver's trajectories `other`, and within those over the
/// sender's `own`. With two states, the odd entries of the first table are so those whose sender starts at +1.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub own: Trajectories,
    pub other: Trajectories,
    pub entries: Range<usize>,
}

impl Table {
    /// The number of the sender's trajectories, and so of entries that share one trajectory of the receiver.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.own.len()
    }
}

/// One weight of a message.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    /// The sender's trajectory, at the times of the entry's table.
    pub own: Trajectory,
    /// The receiver's.
    pub other: Trajectory,
    /// The entry of the opposite message that holds the same pair.
    pub reverse: usize,
    /// The sender's initial spin, or 0 where the table does not hold it.
    pub spin: i8,
}

/// One step of a node's trajectory, which its neighbours' states at that time must bring about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Step {
    /// Whether the node is held at +1, and so heeds no neighbour.
    is_held: bool,
    from: State,
    /// `None` where any state will do.
    to: Option<State>,
}

impl Step {
    /// Whether a node of `class` takes this step when its neighbours have each state so many times.
    pub fn follows_from(self, class: Class, counts: &[usize]) -> bool {
        let next = if self.is_held {
            PLUS
        } else {
            class.next(self.from, counts)
        };
        self.to.is_none_or(|to| to == next)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Shape {
    pub p: usize,
    pub ending: Ending,
    /// The first holds the sender's initial state.
    pub tables: Vec<Table>,
    pub entries: Vec<Entry>,
}

impl Shape {
    /// One table over whole trajectories.
    pub fn full(p: usize, ending: Ending) -> Result<Self, Error> {
        Self::new(p, ending, 2, false)
    }

    /// One table over whole trajectories of any number of states, on their way to consensus.
    pub fn of_states(p: usize, states: usize) -> Result<Self, Error> {
        Self::new(p, Ending::Consensus, states, false)
    }

    /// With entries after the tables that mean nothing, up to the power of two that vectors need.
    pub fn padded(mut self) -> Self {
        for reverse in self.len()..self.len().next_power_of_two() {
            self.entries.push(Entry {
                reverse,
                spin: 0,
                ..self.entries[0]
            });
        }
        self
    }

    /// The split form where all of `classes` allow it, else the full one.
    pub fn of_classes(
        p: usize,
        ending: Ending,
        mut classes: impl Iterator<Item = Class> + Clone,
    ) -> Result<Self, Error> {
        let keeps_parity = !matches!(ending, Ending::Cycle(c) if c % 2 == 1);
        let splits = |class: Class| class.degree == 0 || class.ignores_own_state();
        let states = classes.clone().next().map_or(2, |class| class.states);
        Self::new(
            p,
            ending,
            states,
            states == 2 && keeps_parity && classes.all(splits),
        )
    }

    fn new(p: usize, ending: Ending, states: usize, split: bool) -> Result<Self, Error> {
        let times = match ending {
            Ending::Consensus => require(p >= 1, || "p must be at least 1".into()).map(|()| p),
            Ending::Cycle(c) => {
                require(c >= 1, || "c must be at least 1".into()).map(|()| p.saturating_add(c))
            }
        }?;
        let digits = if split {
            times.saturating_add(1)
        } else {
            times.saturating_mul(2)
        };
        require(digits <= MAX_ENTRIES.ilog(states) as usize, || {
            format!(
                "a message over {times} time steps holds {states}^{digits} weights, \
                 past the limit of {MAX_ENTRIES}; try a smaller `p`"
            )
        })?;

        let every = |first, stride| Trajectories::new(states, (first..times).step_by(stride));
        let pairs = if split {
            vec![(every(0, 2), every(1, 2)), (every(1, 2), every(0, 2))]
        } else {
            vec![(every(0, 1), every(0, 1))]
        };
        let table = |(at, (own, other)): (usize, (Trajectories, Trajectories))| {
            let size = own.len() * other.len();
            Table {
                own,
                other,
                entries: at * size..(at + 1) * size,
            }
        };
        let tables: Vec<Table> = pairs.into_iter().enumerate().map(table).collect();
        let partners = tables.iter().zip(tables.iter().rev());
        let entries = partners.flat_map(entries_of).collect();
        Ok(Self {
            p,
            ending,
            tables,
            entries,
        })
    }

    /// The number of weights in a message.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_split(&self) -> bool {
        self.tables.len() == 2
    }

    /// For each trajectory of the sender in each table, that table and its first entry.
    pub fn rows(&self) -> impl Iterator<Item = (&Table, usize)> {
        self.tables.iter().flat_map(|table| {
            let firsts = table.entries.clone().take(table.width());
            firsts.map(move |first| (table, first))
        })
    }

    /// The number of time steps that a trajectory holds.
    pub fn times(&self) -> usize {
        match self.ending {
            Ending::Consensus => self.p,
            Ending::Cycle(c) => self.p + c,
        }
    }

    /// The mean initial spin of the sender, from a probability for each entry.
    pub fn magnetisation(&self, marginal: &[f64]) -> f64 {
        self.entries
            .iter()
            .zip(marginal)
            .map(|(entry, share)| f64::from(entry.spin) * share)
            .sum()
    }

    /// The entry that holds the opposite of each spin in `entry`.
    pub fn mirror(&self, entry: usize) -> usize {
        entry ^ (self.tables[0].entries.len() - 1)
    }

    /// The step that a node of `class` on the trajectory `own` takes from `time` to the next.
    pub fn step(&self, class: Class, own: Trajectory, time: usize) -> Step {
        let to = match self.ending {
            _ if time + 1 < self.times() => Some(own.state(time + 1)),
            Ending::Consensus => class.target.then_some(PLUS),
            Ending::Cycle(_) => Some(own.state(self.p)),
        };
        Step {
            is_held: class.hold && own.is_plus(0),
            from: own.state(time),
            to,
        }
    }
}

/// The entries of `table`, whose reverses lie in `partner`.
fn entries_of<'a>((table, partner): (&'a Table, &'a Table)) -> impl Iterator<Item = Entry> + 'a {
    (0..table.entries.len()).map(move |at| {
        let (x, y) = (at % table.width(), at / table.width());
        let own = table.own.get(x);
        let spin = if own.is_plus(0) { 1 } else { -1 };
        Entry {
            own,
            other: table.other.get(y),
            reverse: partner.entries.start + x * partner.width() + y,
            spin: if table.own.hold(0) { spin } else { 0 },
        }
    })
}
