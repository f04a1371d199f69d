//! Population dynamics for the replica symmetric solution, where degrees differ.
//!
//! A message of equation (8) then depends on the tree behind it, and the solution is a law of
//! messages. A pool of them stands for that law (Mézard and Parisi, "The Bethe lattice spin glass
//! revisited", section 3). A node of random degree takes its incoming messages from the pool, and
//! leaves its outgoing ones in their places. Renewing a few at a time damps the oscillations that
//! renewing all at once would have.
//!
//! The entropy is measured in Bethe's local form, that of the node's star less half that of each
//! of its edges. Its terms are of order 1, where those of the free entropy grow with λ.

pub(super) mod run;
mod times;
mod trajectories;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

pub(super) use self::times::Times;
pub(super) use self::trajectories::Trajectories;
use crate::control::{Error, stream};

/// Means over the nodes that have neighbours. `energy` is one over their edges.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Means {
    pub m: f64,
    pub entropy: f64,
    pub m_attractor: f64,
    pub energy: f64,
    pub flipping: f64,
}

/// One form of messages. The nodes of one degree are a *stratum*.
pub(super) trait Messages {
    /// The message that all start as.
    fn first(&self) -> Vec<f64>;

    /// Passes the messages at these places of the pool through one node, which is this `share` of a sweep. Returns what
    /// the node sees.
    fn renew(
        &mut self,
        stratum: usize,
        messages: (&mut [f64], &[usize]),
        lambda: f64,
        share: f64,
    ) -> Result<Means, Error>;

    fn end_sweep(&mut self) {}

    /// Notes that a sweep now has so many `times` as many nodes.
    fn grow(&mut self, _times: usize) {}
}

pub(super) struct Pool {
    messages: Box<dyn Messages>,
    /// For each stratum its degree, and the share of the nodes with neighbours that have at most that.
    strata: Vec<(usize, f64)>,
    /// The nodes of a sweep, which renews each message once on average.
    nodes: usize,
    /// The messages, one after another, and the length of one.
    values: Vec<f64>,
    length: usize,
    rng: ChaCha8Rng,
}

impl Pool {
    /// For sweeps of `nodes`, whose `(degree, share)` leave out the degree 0.
    pub fn new(shares: &[(usize, f64)], messages: Box<dyn Messages>, nodes: usize) -> Self {
        let total: f64 = shares.iter().map(|(_, share)| share).sum();
        let (mut strata, mut up_to, mut mean_degree) = (Vec::new(), 0.0, 0.0);
        for &(degree, share) in shares {
            up_to += share / total;
            mean_degree += degree as f64 * share / total;
            strata.push((degree, up_to));
        }
        let first = messages.first();
        Self {
            messages,
            strata,
            nodes,
            values: first.repeat((mean_degree * nodes as f64) as usize),
            length: first.len(),
            rng: stream(1, 0),
        }
    }

    /// Repeats each message `times`.
    pub fn grow(&mut self, times: usize) {
        self.values = self.values.repeat(times);
        self.nodes *= times;
        self.messages.grow(times);
    }

    /// Renews the pool once. Each degree gets its share of the nodes, which spares their noise.
    pub fn sweep(&mut self, lambda: f64) -> Result<Means, Error> {
        let (offset, nodes): (f64, _) = (self.rng.random(), self.nodes as f64);
        let stratum = |node: usize| {
            let quantile = (node as f64 + offset) / nodes;
            let place = self.strata.partition_point(|&(_, up_to)| up_to < quantile);
            place.min(self.strata.len() - 1)
        };
        let mut order: Vec<_> = (0..self.nodes).map(stratum).collect();
        order.shuffle(&mut self.rng);
        let ends: usize = order.iter().map(|&stratum| self.strata[stratum].0).sum();
        let (mut means, count) = (Means::default(), (self.values.len() / self.length) as u32);
        for stratum in order {
            let place = |_| self.rng.random_range(0..count) as usize * self.length;
            let places: Vec<_> = (0..self.strata[stratum].0).map(place).collect();
            let own =
                self.messages
                    .renew(stratum, (&mut self.values, &places), lambda, nodes.recip())?;
            means.m += own.m / nodes;
            means.entropy += own.entropy / nodes;
            means.m_attractor += own.m_attractor / nodes;
            means.energy += own.energy * places.len() as f64 / ends as f64;
            means.flipping += own.flipping / nodes;
        }
        self.messages.end_sweep();
        Ok(means)
    }
}
