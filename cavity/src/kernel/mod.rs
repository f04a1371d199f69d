//! The message kernel: the sum over all neighbours' trajectories, in time polynomial in the degree.
//!
//! Fix the node's own trajectory. Each time step then allows some counts of +1 neighbours, and a small automaton
//! checks them while it reads the neighbours one by one. A pass forward over its levels and a pass backward give
//! every outgoing message. The kernel is that computation written out once, as a list of sums of products, for
//! each (rule, degree, shape). [`logs`] runs it on logarithms in `f64`, and `vector` on 16 nodes at once in `f32`.

mod counter;
mod logs;
#[cfg(test)]
pub(crate) mod tests;

use counter::{Level, Move, counter};
pub(crate) use logs::log_sum;

use crate::{
    Error, Rule, require,
    shape::{Shape, Table, times_of},
};

/// The largest degree that the kernel serves.
const MAX_DEGREE: usize = 2000;

/// The most multiply-adds for one node.
const MAX_TERMS: f64 = 2e7;

/// Which messages a kernel reads and writes. Each message has a slot of registers, and results replace inputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wiring {
    /// Every slot's incoming message is replaced by the outgoing one.
    All,
    /// The message to a last neighbour, from the slots of the others. It replaces slot 0.
    Cavity,
    /// As `Cavity`, where all neighbours send the one message in slot 0.
    Uniform,
}

/// `registers[target] = Σ registers[a] · registers[b]` over the next `terms` pairs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sum {
    pub target: u32,
    pub terms: u32,
}

/// An incoming entry `e` belongs in its slot's register `shape.entries[e].reverse`; an outgoing entry `e` is left in
/// register `e`. The result carries no field and is not normalised.
#[derive(Debug, Clone)]
pub(crate) struct Kernel {
    pub registers: usize,
    /// The register that must hold 1. The slots lie before it, and scratch space after.
    pub one: usize,
    pub sums: Vec<Sum>,
    pub terms: Vec<[u32; 2]>,
}

impl Kernel {
    pub fn check_degree(degree: usize) -> Result<(), Error> {
        require(degree <= MAX_DEGREE, || format!("a node of degree {degree} is past the limit of {MAX_DEGREE}"))
    }

    /// The multiply-adds for one node, without building anything large. Refuses what is past the limits.
    pub fn size(rule: Rule, degree: usize, shape: &Shape, wiring: Wiring) -> Result<f64, Error> {
        Self::check_degree(degree)?;
        let counters = Counters::new(rule, degree);
        let passes = |level: usize| match wiring {
            Wiring::All => 1 + usize::from(level > 0) + usize::from(level + 1 < degree),
            Wiring::Cavity | Wiring::Uniform => 1,
        };
        let mut terms = 0.0;
        for (table, first) in rows(shape) {
            let checks = counters.checks(shape, table, first);
            let moves = |level: usize| checks.iter().map(|check| check[level].moves.len() as f64).product::<f64>();
            terms += (0..degree).map(|level| passes(level) as f64 * moves(level)).sum::<f64>();
        }
        require(terms <= MAX_TERMS, || {
            format!(
                "the messages of a node of degree {degree} over {} time steps take {terms:.1e} multiply-adds, \
                 past the limit of {MAX_TERMS:.0e}; try a smaller -p or -d",
                shape.times()
            )
        })?;
        Ok(terms)
    }

    /// The kernel for a node of `degree` ≥ 1.
    pub fn new(rule: Rule, degree: usize, shape: &Shape, wiring: Wiring) -> Result<Self, Error> {
        let terms = Self::size(rule, degree, shape, wiring)?;
        let slots = match wiring {
            Wiring::All => degree,
            Wiring::Cavity => (degree - 1).max(1),
            Wiring::Uniform => 1,
        };
        let one = slots * shape.len();
        let mut kernel = Self { registers: one + 1, one, sums: Vec::new(), terms: Vec::with_capacity(terms as usize) };
        let counters = Counters::new(rule, degree);
        for (table, first) in rows(shape) {
            let checks = counters.checks(shape, table, first);
            let level = |level: usize| {
                checks.iter().enumerate().fold(Level::unit(), |all, (bit, check)| all.beside(&check[level], bit))
            };
            let levels: Vec<Level> = (0..degree).map(level).collect();
            let row = |slot: usize| (slot.min(slots - 1) * shape.len() + first) as u32;
            kernel.add_row(&levels, wiring, row, table.width() as u32);
        }
        Ok(kernel)
    }

    /// Adds the passes for one trajectory of the node, whose `width` entries in each slot start at `row(slot)`.
    fn add_row(&mut self, levels: &[Level], wiring: Wiring, row: impl Fn(usize) -> u32, width: u32) {
        let (one, last) = (self.one as u32, levels.len() - 1);
        let mut forward = vec![one];
        let mut free = one + 1;
        for (at, level) in levels[..last].iter().enumerate() {
            let (before, input) = (forward[at], row(at));
            self.add_pass(free, level.after, level, |m| (m.to, [before + m.from, input + m.read]));
            forward.push(free);
            free += level.after;
        }
        if wiring != Wiring::All {
            self.add_pass(row(0), width, &levels[last], |m| (m.read, [forward[last] + m.from, one]));
            return;
        }

        let widest = levels.iter().map(|level| level.before).max().unwrap_or(0);
        let mut backward = one;
        for (at, level) in levels.iter().enumerate().rev() {
            let (after, input) = (backward, row(at));
            if at > 0 {
                backward = free + widest * (at as u32 % 2);
                self.add_pass(backward, level.before, level, |m| (m.from, [input + m.read, after + m.to]));
            }
            self.add_pass(input, width, level, |m| (m.read, [forward[at] + m.from, after + m.to]));
        }
    }

    /// Adds `count` independent sums from register `first` on; `term` gives each move's sum and factors.
    fn add_pass(&mut self, first: u32, count: u32, level: &Level, term: impl Fn(&Move) -> (u32, [u32; 2])) {
        let mut lengths = vec![0; count as usize];
        let mut terms: Vec<_> = level.moves.iter().map(term).collect();
        terms.iter().for_each(|&(sum, _)| lengths[sum as usize] += 1);
        // Sums of one length stand together, so that the vector loop's branches are predictable.
        terms.sort_unstable_by_key(|&(sum, factors)| (lengths[sum as usize], sum, factors));
        let mut sums: Vec<_> = lengths.iter().zip(first..).map(|(&terms, target)| Sum { target, terms }).collect();
        sums.sort_by_key(|sum| sum.terms);
        self.sums.extend(sums);
        self.terms.extend(terms.iter().map(|&(_, factors)| factors));
        self.registers = self.registers.max((first + count) as usize);
    }

    /// Each sum's target register with its terms.
    pub fn steps(&self) -> impl Iterator<Item = (usize, &[[u32; 2]])> {
        let mut rest = self.terms.as_slice();
        self.sums.iter().map(move |sum| {
            let terms;
            (terms, rest) = rest.split_at(sum.terms as usize);
            (sum.target as usize, terms)
        })
    }
}

/// For each trajectory of the sender, its table and its first entry.
fn rows(shape: &Shape) -> impl Iterator<Item = (&Table, usize)> {
    shape.tables.iter().flat_map(|table| table.entries.clone().step_by(table.width()).map(move |first| (table, first)))
}

/// The automata for one time step, by the node's state at that step and at the next.
struct Counters([[Vec<Level>; 2]; 2]);

impl Counters {
    fn new(rule: Rule, degree: usize) -> Self {
        let states = [false, true];
        Self(states.map(|own| states.map(|next| counter(degree, |plus| rule.next(own, degree, plus) == next))))
    }

    /// The automaton of each time at which `table` reads the neighbours, for the sender's trajectory in `entry`.
    fn checks(&self, shape: &Shape, table: &Table, entry: usize) -> Vec<&[Level]> {
        let own = shape.entries[entry].own;
        let check = |time: usize| self.0[(own >> time & 1) as usize][usize::from(shape.after(own, time))].as_slice();
        times_of(table.other).map(check).collect()
    }
}
