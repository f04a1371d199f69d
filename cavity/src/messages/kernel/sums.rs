//! Writes the passes of a node's automata out as sums of products.

use std::collections::BTreeMap;
use std::ops::Range;

use super::counter::{Level, Move, counter, counts_in};
use crate::control::{Error, require};
use crate::messages::shape::{Shape, Step, Table};
use crate::model::class::Class;

/// The largest degree that the kernel serves. Its automata take time in the square of the degree to build.
const MAX_DEGREE: usize = 2000;

/// The most multiply-adds for one node: about a gigabyte of machine code.
const MAX_TERMS: f64 = 2e7;

/// The most counts that one automaton may look at while it is built: some tenths of a second. Two states stay below it.
const MAX_COUNTS: f64 = 5e6;

/// Which messages a kernel reads and writes. Each message has a slot of registers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wiring {
    /// The messages to all neighbours, from the messages of all.
    All,
    /// The message to one neighbour, from those of the others.
    Cavity,
    /// As `Cavity`, where all neighbours send one and the same message.
    Uniform,
}

/// `registers[target] = Σ registers[a] · registers[b]` over the next `terms` pairs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sum {
    pub target: u32,
    pub terms: u32,
}

/// The registers hold the incoming messages, the outgoing ones, the number 1, and scratch space, in that order.
/// The outgoing messages carry no field and are not normalised.
#[derive(Debug, Clone)]
pub(crate) struct Kernel {
    pub registers: usize,
    /// The registers of the outgoing messages. The one after them must hold 1.
    pub outputs: Range<usize>,
    pub sums: Vec<Sum>,
    pub terms: Vec<[u32; 2]>,
}

impl Kernel {
    pub fn check_degree(degree: usize) -> Result<(), Error> {
        require(degree <= MAX_DEGREE, || {
            format!("a node of degree {degree} is past the limit of {MAX_DEGREE}")
        })
    }

    /// Refuses a graph with so many high degrees that even to size their kernels would take seconds.
    pub fn check_classes(counts: &[(Class, usize)]) -> Result<(), Error> {
        let degrees = || counts.iter().map(|(class, _)| class.degree);
        degrees().rev().try_for_each(Self::check_degree)?;
        let squares: usize = degrees().map(|degree| degree * degree).sum();
        require(squares <= MAX_DEGREE * MAX_DEGREE, || {
            format!(
                "the graph has too many hubs: the squares of its distinct degrees sum to over {MAX_DEGREE}²"
            )
        })
    }

    /// The multiply-adds for one node, without building anything large. Refuses what is past the limits.
    pub fn size(class: Class, shape: &Shape, wiring: Wiring) -> Result<f64, Error> {
        let degree = class.degree;
        Self::check_degree(degree)?;
        require(counts_in(degree, class.states) <= MAX_COUNTS, || {
            format!(
                "a node of degree {degree} is past the limit for messages over {} states",
                class.states
            )
        })?;
        let counters = Counters::new(class, shape);
        let passes = |level: usize| match wiring {
            Wiring::All => 1 + usize::from(level > 0) + usize::from(level + 1 < degree),
            Wiring::Cavity | Wiring::Uniform => 1,
        };
        let mut terms = 0.0;
        for (table, first) in shape
            .rows()
            .filter(|&(_, first)| may_start(class, shape, first))
        {
            let checks = counters.checks(table, first);
            let moves = |level: usize| {
                checks
                    .iter()
                    .map(|check| check[level].moves.len() as f64)
                    .product::<f64>()
            };
            terms += (0..degree)
                .map(|level| passes(level) as f64 * moves(level))
                .sum::<f64>();
        }
        require(terms <= MAX_TERMS, || {
            format!(
                "the messages of a node of degree {degree} over {} time steps take {terms:.1e} multiply-adds, \
                 past the limit of {MAX_TERMS:.0e}; try a smaller `p` or `d`",
                shape.times()
            )
        })?;
        Ok(terms)
    }

    /// The kernel for a class of degree 1 or more.
    pub fn new(class: Class, shape: &Shape, wiring: Wiring) -> Result<Self, Error> {
        let degree = class.degree;
        let terms = Self::size(class, shape, wiring)?;
        let (inputs, outputs) = match wiring {
            Wiring::All => (degree, degree),
            Wiring::Cavity => (degree - 1, 1),
            Wiring::Uniform => (1, 1),
        };
        let outputs = inputs * shape.len()..(inputs + outputs) * shape.len();
        let terms = Vec::with_capacity(terms as usize);
        let mut kernel = Self {
            registers: outputs.end + 1,
            outputs,
            sums: Vec::new(),
            terms,
        };
        let counters = Counters::new(class, shape);
        for (table, first) in shape.rows() {
            let checks = counters.checks(table, first);
            let level = |level: usize| {
                let beside = |all: Level, (digit, check): (usize, &&[Level])| {
                    all.beside(&check[level], class.states.pow(digit as u32) as u32)
                };
                let gate = Level::gate(may_start(class, shape, first));
                checks.iter().enumerate().fold(gate, beside)
            };
            let levels: Vec<Level> = (0..degree).map(level).collect();
            let start = kernel.outputs.start;
            let input = |slot: usize| {
                let slot = if wiring == Wiring::Uniform { 0 } else { slot };
                (slot * shape.len() + shape.entries[first].reverse) as u32
            };
            let output = |slot: usize| Targets {
                first: (start + slot * shape.len() + first) as u32,
                count: table.other.len() as u32,
                stride: table.width(),
            };
            kernel.add_row(&levels, wiring, input, output);
        }
        // Padding gets empty sums, so that it never holds what another kernel has left.
        let used = shape.tables.last().map_or(0, |table| table.entries.end);
        let padding = kernel.outputs.clone().filter(|at| at % shape.len() >= used);
        kernel.sums.extend(padding.map(|at| Sum {
            target: at as u32,
            terms: 0,
        }));
        Ok(kernel)
    }

    /// Adds the passes for one trajectory of the node. In each slot, `input` is the first of the incoming entries
    /// for that trajectory, and `output` are the outgoing ones.
    fn add_row(
        &mut self,
        levels: &[Level],
        wiring: Wiring,
        input: impl Fn(usize) -> u32,
        output: impl Fn(usize) -> Targets,
    ) {
        let (one, last) = (self.outputs.end as u32, levels.len() - 1);
        let scratch = |first, count| Targets {
            first,
            count,
            stride: 1,
        };
        let mut forward = vec![one];
        let mut free = one + 1;
        for (at, level) in levels[..last].iter().enumerate() {
            self.add_pass(scratch(free, level.after), level, |m| {
                (m.to, [forward[at] + m.from, input(at) + m.read])
            });
            forward.push(free);
            free += level.after;
        }
        if wiring != Wiring::All {
            self.add_pass(output(0), &levels[last], |m| {
                (m.read, [forward[last] + m.from, one])
            });
            return;
        }

        let widest = levels.iter().map(|level| level.before).max().unwrap_or(0);
        let mut after = one;
        for (at, level) in levels.iter().enumerate().rev() {
            self.add_pass(output(at), level, |m| {
                (m.read, [forward[at] + m.from, after + m.to])
            });
            if at > 0 {
                let backward = free + widest * (at as u32 % 2);
                self.add_pass(scratch(backward, level.before), level, |m| {
                    (m.from, [input(at) + m.read, after + m.to])
                });
                after = backward;
            }
        }
    }

    /// Adds one sum for each of `targets`; `term` gives each move's sum and factors.
    fn add_pass(
        &mut self,
        targets: Targets,
        level: &Level,
        term: impl Fn(&Move) -> (u32, [u32; 2]),
    ) {
        let mut lengths = vec![0; targets.count as usize];
        let mut terms: Vec<_> = level.moves.iter().map(term).collect();
        terms
            .iter()
            .for_each(|&(sum, _)| lengths[sum as usize] += 1);
        // Sums of one length stand together, so that an interpreter's branches are predictable.
        terms.sort_unstable_by_key(|&(sum, factors)| (lengths[sum as usize], sum, factors));
        let registers = (targets.first..).step_by(targets.stride);
        let mut sums: Vec<_> = lengths
            .iter()
            .zip(registers)
            .map(|(&terms, target)| Sum { target, terms })
            .collect();
        self.registers = sums.last().map_or(self.registers, |sum| {
            self.registers.max(sum.target as usize + 1)
        });
        sums.sort_by_key(|sum| sum.terms);
        self.sums.extend(sums);
        self.terms.extend(terms.iter().map(|&(_, factors)| factors));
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

/// Evenly spaced registers.
struct Targets {
    first: u32,
    count: u32,
    stride: usize,
}

/// Whether a node of `class` may start as the sender of `entry` does.
fn may_start(class: Class, shape: &Shape, entry: usize) -> bool {
    let spin = shape.entries[entry].spin;
    spin == 0 || class.start.is_none_or(|plus| plus == (spin > 0))
}

/// The automaton of each step that a node can take.
struct Counters<'a> {
    class: Class,
    shape: &'a Shape,
    of_step: BTreeMap<Step, Vec<Level>>,
}

impl<'a> Counters<'a> {
    fn new(class: Class, shape: &'a Shape) -> Self {
        let mut of_step = BTreeMap::new();
        for (table, first) in shape.rows() {
            for &time in table.other.times() {
                let step = shape.step(class, shape.entries[first].own, time);
                let allowed = |counts: &[usize]| step.follows_from(class, counts);
                of_step
                    .entry(step)
                    .or_insert_with(|| counter(class.degree, class.states, allowed));
            }
        }
        Self {
            class,
            shape,
            of_step,
        }
    }

    /// The automaton of each time at which `table` reads the neighbours, for the sender's trajectory in `entry`.
    fn checks(&self, table: &Table, entry: usize) -> Vec<&[Level]> {
        let own = self.shape.entries[entry].own;
        let check = |&time: &usize| &self.of_step[&self.shape.step(self.class, own, time)][..];
        table.other.times().iter().map(check).collect()
    }
}
