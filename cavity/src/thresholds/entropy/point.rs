//! The count and its observables.

/// The count and its observables, for each node, in nats.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The initial magnetisation.
    pub m: f64,
    /// The free entropy plus λ·m, with each spin in m weighed by its node's cost.
    pub entropy: f64,
    /// The logarithm of the weighted count.
    pub free_entropy: f64,
    /// The magnetisation in the attractor, averaged over its cycle.
    pub m_attractor: f64,
    /// The mean of −x_i·x_j over the edges in the attractor, averaged over its cycle. 0 without edges.
    pub energy: f64,
    /// The share of nodes that change their state within the cycle.
    pub flipping: f64,
    /// The mean cost of the initial +1 nodes, over the number of all nodes.
    pub cost: f64,
    /// The field. At a fixed magnetisation it is the one that gives it, and infinite at the end of a branch.
    pub lambda: f64,
    /// On random regular graphs, the Kesten–Stigum parameter. It is below 1 where the solution is locally stable.
    pub stability: Option<f64>,
    /// On random regular graphs, −dm/dλ along the solution's branch.
    pub susceptibility: Option<f64>,
}

impl Point {
    /// For nodes that all cost 1, and all end at +1.
    pub(super) fn of_consensus(lambda: f64, m: f64, entropy: f64) -> Self {
        Self {
            m,
            entropy,
            free_entropy: entropy - lambda * m,
            m_attractor: 1.0,
            energy: -1.0,
            flipping: 0.0,
            cost: 0.5 * (1.0 + m),
            lambda,
            stability: None,
            susceptibility: None,
        }
    }
}

/// A count on one graph, and each node's chance to start at +1.
pub type WithMarginals = (Point, Vec<f64>);
