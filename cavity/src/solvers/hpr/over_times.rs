//! The state of a run over activation times, where +1 lasts and trajectories are too dear.
//!
//! The biases and their reinforcement are the paper's. The nodes are updated one after another, and
//! a node's marginal is that of belief propagation, without its own bias.

use fearless_simd::prelude::*;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::settings::Settings;
use super::state::State;
use crate::control::{Cost, Error, require, stream};
use crate::messages::activation::{Gates, Network, Prior, Profile, SEED_FIELD, Times};
use crate::messages::vector::{Isa, Register, Task};
use crate::model::class::Class;
use crate::model::compiled::Model;

/// The most seconds for one iteration, as over trajectories.
const MAX_SWEEP_SECONDS: f64 = 60.0;

/// What one iteration needs on a graph with so many nodes of each class, or why it is refused.
/// `None` unless +1 lasts.
pub(super) fn sweep_cost(counts: &[(Class, usize)], p: usize) -> Option<Result<Cost, Error>> {
    let times = Times::up_to(p.min(u32::MAX as usize));
    let (mut work, mut bytes) = (0.0, 0.0);
    for &(class, nodes) in counts {
        work += nodes as f64 * Network::seconds(times, class.degree, class.lasting_threshold()?);
        bytes += nodes as f64 * (Network::bytes(times, class.degree) + Profile::bytes(times));
    }
    let fits = require(work <= MAX_SWEEP_SECONDS, || {
        format!("one iteration takes about {work:.0} s, past the limit of {MAX_SWEEP_SECONDS} s")
    });
    Some(fits.map(|()| Cost {
        bytes: bytes as u64,
        work,
        threads: 1,
    }))
}

/// One node's share of the state.
struct Node {
    /// The logarithm of its weight as a seed, without the bias.
    field: f32,
    /// b(+1).
    bias: f32,
    /// Whether the trial set holds it, and whether its marginal would.
    is_plus: bool,
    favours_plus: bool,
    is_free: bool,
}

pub(super) struct OverTimes<'a> {
    settings: Settings,
    isa: Isa,
    times: Times,
    network: Network<'a>,
    profile: Profile,
    nodes: Vec<Node>,
    rng: ChaCha8Rng,
}

impl<'a> OverTimes<'a> {
    /// Uniformly random biases. A node whose start is fixed is certain of it.
    pub fn random(
        model: &Model,
        gates: &'a Gates,
        p: usize,
        settings: &Settings,
        isa: Isa,
    ) -> Self {
        let (relative_cost, mut rng) = (model.relative_costs(), stream(settings.seed, 0));
        let node = |node: usize| {
            let bias = model.start(node).map_or_else(|| rng.random(), f32::from);
            Node {
                field: (-2.0 * settings.lambda * relative_cost(node)) as f32,
                bias,
                is_plus: bias >= 0.5,
                favours_plus: bias >= 0.5,
                is_free: model.start(node).is_none(),
            }
        };
        let (nodes, times) = ((0..model.nodes()).map(node).collect(), Times::up_to(p));
        Self {
            settings: *settings,
            isa,
            times,
            network: Network::new(gates, times),
            profile: Profile::new(times, model.nodes()),
            nodes,
            rng,
        }
    }
}

impl Node {
    /// The bias that follows the marginal.
    fn agreed_bias(&self, pi: f64) -> f32 {
        (if self.favours_plus { 1.0 - pi } else { pi }) as f32
    }
}

impl State for OverTimes<'_> {
    fn trial(&self, _: &Model) -> Vec<bool> {
        self.nodes.iter().map(|node| node.is_plus).collect()
    }

    fn pass(&mut self, measure: bool) -> Option<f64> {
        let isa = self.isa;
        let change = isa.run_plain(self);
        measure.then_some(change.into())
    }

    fn are_agreed(&self) -> bool {
        let agrees = |node: &Node| {
            node.bias == node.agreed_bias(self.settings.pi) && node.is_plus == node.favours_plus
        };
        self.nodes.iter().filter(|node| node.is_free).all(agrees)
    }

    fn reinforce(&mut self, iteration: u32, flip: &mut dyn FnMut(usize)) {
        let chance = 1.0 - (1.0 + f64::from(iteration)).powf(-self.settings.gamma);
        for (at, node) in self.nodes.iter_mut().enumerate() {
            if node.is_free && self.rng.random_bool(chance) {
                node.bias = node.agreed_bias(self.settings.pi);
                if std::mem::replace(&mut node.is_plus, node.favours_plus) != node.favours_plus {
                    flip(at);
                }
            }
        }
    }
}

/// One sweep. It gives the largest change of a node's probability of being a seed.
impl Task for &mut OverTimes<'_> {
    type Output = f32;

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) -> f32 {
        let weight = |field: f32| field.clamp(SEED_FIELD.0, SEED_FIELD.1).exp();
        let mut turning = vec![Register::default(); self.times.rows];
        let (mut marginal, mut change) = (turning.clone(), 0.0f32);
        self.profile.settle(simd);
        let (mut network, all) = (self.network.whole(), 0..self.nodes.len());
        let mut profile = self.profile.parts(std::slice::from_ref(&all)).remove(0);
        for (at, node) in self.nodes.iter_mut().enumerate() {
            let steadying = profile.weigh(simd, &mut turning);
            let seed = steadying * weight(node.field + (node.bias / (1.0 - node.bias)).ln());
            let (prior, damping) = (
                Prior {
                    seed,
                    turning: &turning,
                },
                self.settings.damping as f32,
            );
            network.visit(simd, at, &prior, damping, &mut marginal);

            let before = profile.seed_chance(at);
            let others = profile.record(simd, at, seed, &mut marginal);
            node.favours_plus = steadying * weight(node.field) > others;
            change = change.max((profile.seed_chance(at) - before).abs());
        }
        change
    }
}

#[cfg(test)]
mod tests {
    use takeover_graph::random_regular;

    use crate::model::question::{Node, Question};
    use crate::model::rule::Rule;
    use crate::solvers::hpr::{Settings, answer, cost};

    /// The bounds lie a little above the replica symmetric thresholds, and far below what random seeds need.
    #[test]
    fn long_deadlines_give_small_sets() {
        for (d, rule, p, most) in [(4, "threshold:2", 10, 0.11), (5, "majority", 40, 0.21)] {
            let graph = random_regular(d, 600, 1).unwrap();
            let mut nodes = vec![Node::default(); 600];
            (nodes[0].start, nodes[1].start) = (Some(true), Some(false));
            let question = Question::new(&graph, rule.parse().unwrap(), Some(p));
            let model = question.nodes(nodes).hold(true).compile().unwrap();
            let settings = Settings {
                iterations: 1000,
                ..Settings::defaults(d as f64, p, 600)
            };
            let best = answer(&model, &settings, &()).unwrap().best.unwrap();
            assert!(model.replay(&best.set).unwrap().succeeds());
            assert!(
                (best.positives() as f64) < most * 600.0,
                "{}",
                best.positives()
            );
        }
    }

    #[test]
    fn the_cost_is_linear_in_p_where_a_state_lasts() {
        let work =
            |rule: Rule, p| cost(rule, p, &[(4, 10_000)], &Settings::defaults(4.0, p, 10_000));
        let lasting = "threshold:2".parse().unwrap();
        assert!(work(lasting, 1000).unwrap().work < 11.0 * work(lasting, 100).unwrap().work);
        assert!(work(Rule::default(), 100).is_err());
    }
}
