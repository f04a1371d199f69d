//! How much work local search gets at effort 1, in arcs touched. These numbers decide the result, so
//! they belong to the method's version.

use crate::control::Cost;
use crate::model::inequalities::Inequalities;
use crate::solvers::local::MAX_CHAINS;

/// The longest deadline that is searched directly. Up to here one more step gains far more than
/// luck does. Longer deadlines build on each other, so that they never do worse.
pub(super) const SHORT: usize = 6;

/// The work on a problem of s margins is this times √s: small problems are cheap to get right, and
/// on large ones a smaller share of mistakes matters.
const SCALE: f64 = 4e6;

/// It is at least this, where the passes allow: what a hard problem on 100 nodes needs.
const LEAST: f64 = 2e8;

/// It is at most this, so that no graph of up to 10⁵ edges takes a minute.
const MOST: f64 = 1e9;

/// It lies between so many passes over the margins: the fewest that annealing needs, and the most
/// that a tiny problem can use.
const PASSES: (f64, f64) = (300.0, 1e5);

/// Without a deadline, the fewest passes over the graph. An order needs more of them.
const ENDLESS_PASSES: f64 = 6000.0;

/// Without a deadline, [`SCALE`] and [`MOST`] are so many times as large.
const ENDLESS: f64 = 2.0;

/// The edges up to which a search takes no longer than a fixed time.
const EDGES: f64 = 1e5;

/// A pilot's share of its method's full time. A longer one chooses better, and is mostly wasted.
pub(super) const PILOT: f64 = 0.06;

/// The seconds for one unit of work, roughly.
const SECONDS: f64 = 12e-9;

/// The most (node, step) cells of a long deadline's rung, unless six steps have more.
pub(super) const MOST_CELLS: usize = 10_000_000;

/// The most terms in all margins of such a rung. Beyond it the work allows too few flips.
pub(super) const MOST_MARGINS: usize = 50_000_000;

/// The size of a graph.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub nodes: usize,
    /// Nodes plus arcs.
    pass: usize,
}

impl Size {
    pub fn of(rules: &Inequalities) -> Self {
        Self {
            nodes: rules.nodes(),
            pass: rules.size(),
        }
    }

    pub fn of_degrees(degree_counts: &[(usize, usize)]) -> Self {
        let nodes = degree_counts.iter().map(|&(_, count)| count).sum();
        Self {
            nodes,
            pass: degree_counts
                .iter()
                .map(|&(degree, count)| (degree + 1) * count)
                .sum(),
        }
    }

    pub fn mean_degree(self) -> f64 {
        (self.pass - self.nodes) as f64 / self.nodes as f64
    }

    /// How many times as long as on a small graph a method may take on this one.
    pub fn stretch(self) -> f64 {
        ((self.pass - self.nodes) as f64 / 2.0 / EDGES).max(1.0)
    }

    /// For a search over `steps`. A longer deadline than [`SHORT`] gets no more.
    pub fn work(self, steps: usize, effort: f64) -> u64 {
        let margins = (self.pass * steps.min(SHORT)) as f64;
        let work = (SCALE * margins.sqrt()).clamp(LEAST, MOST);
        (effort * work.clamp(PASSES.0 * margins, PASSES.1 * margins)) as u64
    }

    /// For a search with no deadline, where +1 lasts.
    pub fn endless_work(self, effort: f64) -> u64 {
        let pass = self.pass as f64;
        let work = ENDLESS * (SCALE * pass.sqrt()).min(MOST);
        (effort * work.clamp(ENDLESS_PASSES * pass, ENDLESS * PASSES.1 * pass)) as u64
    }

    /// What local search and the bound need.
    pub fn cost(self, deadline: Option<usize>, effort: f64) -> Cost {
        let (work, cells) = match deadline {
            Some(p) if p <= SHORT => (self.work(p, effort), self.nodes * p),
            _ => {
                let cells = (self.nodes * deadline.unwrap_or(usize::MAX).min(1000)).min(MOST_CELLS);
                (
                    self.work(SHORT, effort) + self.endless_work(effort),
                    cells.max(self.nodes * SHORT),
                )
            }
        };
        // At a long deadline one flip can move most margins, and each move is kept to be taken back.
        let moves =
            (self.pass * (cells / self.nodes.max(1)).saturating_sub(SHORT)).min(MOST_MARGINS);
        let chain = 36 * cells + 48 * self.nodes + 4 * moves;
        let bytes = (MAX_CHAINS.min(2 + 600_000 / self.pass.max(1)) + 1) * chain + 16 * self.pass;
        Cost {
            bytes: bytes as u64,
            work: work as f64 * SECONDS,
            threads: 2,
        }
    }
}
