//! The count on one graph over activation times, where +1 lasts and trajectories are too dear.

use super::point::{Point, WithMarginals};
use super::settings::{Attractor, Settings};
use super::steadying::Steadying;
use crate::control::{Control, Cost, Error, require};
use crate::messages::activation::Gates;
use crate::messages::activation::exact::{Cases, Update, sum_over_times};
use crate::model::class::Class;
use crate::model::compiled::Model;
use crate::model::influence::Influence;

/// The largest |λ| times a node's cost. The weights are no logarithms, and must stay within `f64`.
const MAX_FIELD: f64 = 100.0;

/// The most sweeps, and how many of them come before the times are steadied. Steadying stops the
/// swings of long deadlines, but slows the last digits.
const SWEEPS: (usize, usize) = (5000, 200);

/// The share of the new message in an update. More is faster, and less calms more oscillations.
const DAMPING: f64 = 0.6;

/// A sweep that moves no node's marginal by more than this ends the iteration.
const TOLERANCE: f64 = 1e-11;

/// The most seconds for one sweep, and the sweeps of a typical run.
const MAX_SWEEP_SECONDS: f64 = 6.0;
const TYPICAL_SWEEPS: f64 = 200.0;

/// What [`count`] needs on a graph with so many nodes of each class, or why it refuses. `None` if
/// this is no count over activation times.
pub(super) fn cost(counts: &[(Class, usize)], settings: &Settings) -> Option<Result<Cost, Error>> {
    let classes = counts.iter().map(|&(class, _)| class);
    Settings { p: 1, ..*settings }.shape(classes).ok()?;
    if settings.attractor != Attractor::Consensus || settings.p == 0 || counts.is_empty() {
        return None;
    }
    let (mut bytes, mut seconds) = (0.0, 0.0);
    for &(class, nodes) in counts {
        let (degree, threshold) = (class.degree as f64, class.lasting_threshold()? as f64);
        let times = nodes as f64 * (settings.p as f64 + 1.0);
        bytes += times * (size_of::<Cases>() as f64 * degree + size_of::<f64>() as f64);
        seconds += times * (1.0 + degree) * (2e-8 + 1e-8 * threshold);
    }
    let fits = require(seconds <= MAX_SWEEP_SECONDS, || {
        format!("one sweep over this graph takes about {seconds:.0} s; try a smaller `p`")
    });
    Some(fits.map(|()| Cost {
        bytes: bytes as u64,
        work: TYPICAL_SWEEPS * seconds,
        threads: 1,
    }))
}

/// The Bethe estimate of the initial states that reach consensus in the steps of `settings`.
pub(super) fn count(
    model: &Model,
    settings: &Settings,
    control: &dyn Control,
) -> Result<WithMarginals, Error> {
    let Settings { p, lambda, .. } = *settings;
    let gates =
        &Gates::of(model).ok_or_else(|| Error::Refused("+1 does not last in this model".into()))?;
    let graph = model.graph();
    let dearest = (0..model.nodes())
        .map(|node| model.cost(node))
        .fold(0.0, f64::max);
    require(lambda.abs() * dearest <= MAX_FIELD, || {
        format!(
            "at this `p`, `lambda` must lie within ±{}",
            MAX_FIELD / dearest
        )
    })?;
    let mut beliefs = Beliefs::new(model, gates, p, lambda);
    let components = Influence::of(graph).components();
    let order = || components.iter().flatten().map(|&node| node as usize);
    if graph.edge_count() + components.len() == graph.node_count() {
        // From the leaves to the roots and back makes every message exact.
        beliefs.sweep(order().rev().chain(order()), 1.0, control)?;
        return beliefs.measure();
    }

    let mut change = f64::INFINITY;
    for sweep in 0..SWEEPS.0 {
        let unrest = if sweep >= SWEEPS.1 {
            beliefs.steadying.settle() / model.nodes() as f64
        } else {
            0.0
        };
        change = beliefs.sweep(order(), DAMPING, control)?.max(unrest);
        if change < TOLERANCE {
            return beliefs.measure();
        }
    }
    let reason = format!(
        "after {} sweeps a marginal still moves by {change:.1e}",
        SWEEPS.0
    );
    Err(Error::NotConverged(reason))
}

struct Beliefs<'a> {
    model: &'a Model<'a>,
    gates: &'a Gates<'a>,
    times: usize,
    lambda: f64,
    /// For each half-edge and each time of its node, what arrives. It is 1 at the time 0.
    inboxes: Vec<Cases>,
    /// For each node, the probability of each time.
    marginals: Vec<f64>,
    steadying: Steadying,
    update: Update,
}

impl<'a> Beliefs<'a> {
    /// Every message starts as that of a seed.
    fn new(model: &'a Model, gates: &'a Gates, p: usize, lambda: f64) -> Self {
        let times = p + 1;
        let (mut sent, mut read) = (vec![[0.0; 3]; times], vec![[0.0; 3]; times]);
        sent[0] = [1.0; 3];
        sum_over_times(&sent, &mut read);
        Self {
            model,
            gates,
            times,
            lambda,
            inboxes: read.repeat(2 * model.graph().edge_count()),
            marginals: vec![0.0; model.nodes() * times],
            steadying: Steadying::new(times),
            update: Update::default(),
        }
    }

    /// A node's own weight for a time, over exp(λ·cost).
    fn prior(&self, node: usize, time: usize) -> f64 {
        let own = match (time, self.model.start(node)) {
            (0, Some(false)) | (1.., Some(true)) => 0.0,
            (0, _) => (-2.0 * self.lambda * self.model.cost(node)).exp(),
            _ => 1.0,
        };
        own * self.steadying.weight(time)
    }

    /// The weights of the times of `node`, and the messages that it sends, none normalised.
    fn outgoing(&mut self, node: usize) -> (Vec<f64>, Vec<Cases>) {
        let (times, edges) = (self.times, self.gates.half_edges(node));
        let (mut weights, mut sent) = (Vec::new(), vec![[0.0; 3]; edges.len() * times]);
        let mut cases = Vec::new();
        for time in 0..times {
            cases.clear();
            cases.extend(edges.clone().map(|edge| self.inboxes[edge * times + time]));
            let prior = self.prior(node, time);
            weights.push(
                prior
                    * self
                        .update
                        .apply(&mut cases, self.gates.threshold(node), time),
            );
            for (place, cases) in cases.iter().enumerate() {
                sent[place * times + time] = cases.map(|weight| prior * weight);
            }
        }
        let mut read = sent.clone();
        for (sent, read) in sent.chunks(times).zip(read.chunks_mut(times)) {
            sum_over_times(sent, read);
        }
        (weights, read)
    }

    /// Updates the messages from `nodes` in turn, and returns the largest change of a marginal.
    fn sweep(
        &mut self,
        nodes: impl Iterator<Item = usize>,
        damping: f64,
        control: &dyn Control,
    ) -> Result<f64, Error> {
        let (times, mut change) = (self.times, 0.0f64);
        for node in nodes {
            control.step(0.0)?;
            let (weights, messages) = self.outgoing(node);
            for (edge, message) in self.gates.half_edges(node).zip(messages.chunks(times)) {
                let scale = damping / usable(message[0][2])?;
                let inbox = &mut self.inboxes[self.gates.opposite(edge) * times..][..times];
                for (old, new) in inbox
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(message.as_flattened())
                {
                    *old = (1.0 - damping) * *old + scale * new;
                }
            }
            let total = usable(weights.iter().sum())?;
            let marginal = &mut self.marginals[node * times..][..times];
            for ((old, weight), sum) in marginal
                .iter_mut()
                .zip(weights)
                .zip(&mut self.steadying.profile)
            {
                let step = weight / total - *old;
                *old += step;
                *sum += step;
                change = change.max(step.abs());
            }
        }
        Ok(change)
    }

    /// n·Φ = Σ ln Z_node − Σ ln Z_edge. At a fixed point, Z_edge is either end's Z_node over the
    /// normalisation of the message that it sends.
    fn measure(&mut self) -> Result<WithMarginals, Error> {
        self.steadying.release();
        let mut marginals = Vec::new();
        let [mut entropy, mut seeds, mut cost, mut full_cost] = [0.0; 4];
        for node in 0..self.model.nodes() {
            let (weights, messages) = self.outgoing(node);
            let total = usable(weights.iter().sum())?;
            entropy += total.ln();
            for message in messages.chunks(self.times) {
                entropy -= 0.5 * (total.ln() - usable(message[0][2])?.ln());
            }
            seeds += weights[0] / total;
            marginals.push(weights[0] / total);
            cost += self.model.cost(node) * weights[0] / total;
            full_cost += self.model.cost(node);
        }
        let nodes = self.model.nodes() as f64;
        let entropy_per_node = (entropy + 2.0 * self.lambda * cost) / nodes;
        let point = Point {
            free_entropy: (entropy + self.lambda * full_cost) / nodes,
            energy: if self.inboxes.is_empty() { 0.0 } else { -1.0 },
            cost: cost / nodes,
            ..Point::of_consensus(self.lambda, 2.0 * seeds / nodes - 1.0, entropy_per_node)
        };
        Ok((point, marginals))
    }
}

/// A sum of weights that can be divided by.
fn usable(weight: f64) -> Result<f64, Error> {
    require(weight.is_normal(), || {
        "no initial state of this graph reaches consensus within p steps, or none with a weight \
         that a float can hold; try a larger `p`, or a `lambda` nearer to 0"
            .into()
    })?;
    Ok(weight)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::RngExt;
    use takeover_graph::random_regular;

    use super::*;
    use crate::control::stream;
    use crate::model::question::{Node, Question};
    use crate::model::rule::Rule;
    use crate::model::samples::{seeded, tree};
    use crate::thresholds::entropy::{on_ensemble, on_graph, on_model};

    const NODES: usize = 11;

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn the_count_on_a_tree_is_that_of_enumeration(p in 1..14usize, lambda in -3.0..6.0, seed: u64) {
            let (graph, mut rng) = (tree(NODES as u32, seed), stream(seed, 0));
            let mut nodes = vec![Node::default(); NODES];
            for node in &mut nodes {
                let rule = ["majority", "threshold:1", "threshold:2", "stay"][rng.random_range(0..4)];
                node.rule = Some(rule.parse().unwrap());
                node.cost = f64::from(rng.random_range(1..4)) / 2.0;
                node.start = rng.random_ratio(1, 8).then(|| rng.random());
            }
            let question = Question::new(&graph, Rule::default(), Some(p));
            let Ok(model) = question.nodes(nodes).hold(true).compile() else {
                return Ok(());
            };

            let full_cost: f64 = (0..NODES).map(|node| model.cost(node)).sum();
            let (mut total, mut cost, mut seeds) = (0.0, 0.0, 0.0);
            for bits in 0..1u32 << NODES {
                let set: Vec<bool> = (0..NODES).map(|node| bits >> node & 1 == 1).collect();
                let replay = model.replay(&set).unwrap();
                let weight = f64::from(replay.succeeds()) * f64::exp(lambda * (full_cost - 2.0 * replay.cost));
                total += weight;
                cost += weight * replay.cost;
                seeds += weight * f64::from(bits.count_ones());
            }
            let (settings, nodes) = (Settings::new(p, lambda), NODES as f64);
            let point = if p > 8 { on_model(&model, &settings, &()) } else { count(&model, &settings, &()).map(|found| found.0) };
            let point = point.unwrap();
            prop_assert!((point.free_entropy - total.ln() / nodes).abs() < 1e-10);
            prop_assert!((point.cost - cost / total / nodes).abs() < 1e-10);
            prop_assert!((point.m - (2.0 * seeds / total / nodes - 1.0)).abs() < 1e-10);
        }
    }

    #[test]
    fn a_regular_graph_gives_the_count_of_its_ensemble() {
        for (d, k, p, lambda) in [(3, 2, 10, 1.0), (4, 2, 12, 2.0), (4, 2, 100, 0.5)] {
            let rule = format!("threshold:{k}").parse().unwrap();
            let settings = Settings {
                rule,
                ..Settings::new(p, lambda)
            };
            let graph = random_regular(d, 100, 1).unwrap();
            let found = on_graph(&graph, &settings, &()).unwrap();
            let expected = on_ensemble(d, &settings, &()).unwrap();
            assert!(
                (found.m - expected.m).abs() < 1e-7,
                "{found:?} {expected:?}"
            );
            assert!(
                (found.entropy - expected.entropy).abs() < 1e-7,
                "{found:?} {expected:?}"
            );
        }
    }
}
