//! What one solution over activation times says: about all sets, and about the clusters of the smallest.

/// Rounding may put an entropy so far above that of all initial states, for each unit of λ.
const ROUNDING: f64 = 1e-9;

/// A point of the entropy curve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Count {
    pub lambda: f64,
    pub m: f64,
    pub entropy: f64,
    pub stability: Option<f64>,
    pub susceptibility: Option<f64>,
    degree: f64,
    /// The logarithms of a message's normalisation z and of Z_node, where a seed weighs exp(−2λ) and the states of a
    /// seed's neighbour weigh 1 together.
    log_scale: f64,
    log_node: f64,
}

/// A solution of survey propagation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clusters {
    /// The field on a cluster's best sets.
    pub lambda: f64,
    /// −Ψ/λ, which no set's m is below.
    pub bound: f64,
    pub complexity: f64,
}

impl Count {
    /// At a solution Z_edge is Z_node over z, and Φ = λ + ln Z_node − d/2 · ln Z_edge.
    pub(super) fn new(degree: usize, lambda: f64, log_scale: f64, log_node: f64) -> Self {
        let (degree, seeds) = (degree as f64, (-2.0 * lambda - log_node).exp());
        Self {
            lambda,
            m: 2.0 * seeds - 1.0,
            entropy: log_node - 0.5 * degree * (log_node - log_scale) + 2.0 * lambda * seeds,
            stability: None,
            susceptibility: None,
            degree,
            log_scale,
            log_node,
        }
    }

    /// The count of all initial states, whose nodes are independent.
    pub(super) fn of_all(degree: usize, lambda: f64) -> Self {
        let (m, rarer) = (-lambda.tanh(), (-2.0 * lambda.abs()).exp());
        let log_total = rarer.ln_1p() + (-2.0 * lambda).max(0.0);
        Self {
            m,
            entropy: rarer.ln_1p() + 2.0 * lambda.abs() * rarer / (1.0 + rarer),
            stability: Some(0.0),
            susceptibility: Some(1.0 - m * m),
            ..Self::new(degree, lambda, log_total, log_total)
        }
    }

    /// The end of a curve, where λ is infinite.
    pub(super) fn at_the_end(self, m: f64) -> Self {
        Self {
            lambda: f64::INFINITY,
            m,
            stability: None,
            ..self
        }
    }

    pub fn free_entropy(self) -> f64 {
        self.entropy - self.lambda * self.m
    }

    /// How far its free entropy is below that of all initial states.
    pub(super) fn shortfall(self) -> f64 {
        Self::of_all(0, self.lambda).free_entropy() - self.free_entropy()
    }

    pub(super) fn is_possible(self) -> bool {
        self.m.abs() <= 1.0 + ROUNDING && self.entropy.is_finite()
    }

    /// The solution of survey propagation with the same messages, if its field is positive.
    ///
    /// A warning says either by which time its sender turns at no cost, or by which time it needs the receiver. If the
    /// other warnings leave no such time, the sender is a seed, and its cluster's weight falls by ε = exp(−2λ). The shares of
    /// these warnings obey the replica symmetric equations in which a seed weighs w = ε·(1 − z)/(1 − ε).
    pub fn clusters(self) -> Option<Clusters> {
        let (log_w, lack) = (-2.0 * self.lambda, -self.log_scale.exp_m1());
        // ln(w + 1 − z), and the logarithms of ε and of 1 − ε.
        let log_total = (lack + log_w.exp()).ln();
        let (log_cost, log_rest) = (log_w - log_total, lack.ln() - log_total);
        // With N and M the weights of a node and of an edge that cost nothing, Z = ε + (1 − ε)·N, and likewise for M.
        let seeds = 0.5 * (1.0 + self.m);
        let log_free = self.log_node + (-seeds).ln_1p();
        let log_site = log_cost + (log_rest + log_free - log_cost).exp().ln_1p();
        let log_edge = log_site - self.log_scale;
        let paid = |log_free: f64, log_z: f64| -log_free.exp_m1() * (log_cost - log_z).exp();
        let share = paid(log_free, log_site)
            - 0.5 * self.degree * paid(self.log_node - self.log_scale, log_edge);
        let potential = log_site - 0.5 * self.degree * log_edge;
        (lack > 0.0).then_some(Clusters {
            lambda: -0.5 * log_cost,
            bound: 2.0 * potential / log_cost - 1.0,
            complexity: potential - log_cost * share,
        })
    }
}
