//! A run that anneals an order, from the most promising of several first orders, and makes a set of it.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::closure::Closure;
use super::order::Order;
use super::ordering::{self, Cooling, sweep_work_of};
use super::pruning::prune;
use super::{exchange, growth};
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::local::deficit::typical_cost;

/// The shares of a run's work for its order and for pruning. Exchange gets the rest.
const SHARES: [f64; 2] = [0.83, 0.1];

/// The same where seeds are so few that exchange can be thorough, and is then the stronger method.
const THOROUGH_SHARES: [f64; 2] = [0.33, 0.02];

/// The most first orders that a run tries.
const MOST_TRIALS: u64 = 24;

/// How a run anneals.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    /// The first temperature, times the root of the mean degree.
    pub temperature: f32,
    /// The first and the last α.
    pub alpha: (f32, f32),
    /// Whether orders that grow from random nodes compete with the known one.
    pub explores: bool,
}

impl Run {
    /// A set that wins every target in the end, if any does. The first order is that in which `known` turns the nodes.
    pub fn from(
        self,
        rules: &Inequalities,
        known: &[bool],
        allowance: Allowance,
        rng: &mut ChaCha8Rng,
    ) -> Result<Option<Vec<bool>>, Cancelled> {
        let (tuning, is_thorough) = (
            allowance.tuning,
            exchange::is_thorough(rules, known, allowance),
        );
        let [cooling, pruning] = if is_thorough { THOROUGH_SHARES } else { SHARES };
        let typical = typical_cost(rules.model, known);
        let mut closure = Closure::new(rules);
        closure.add((0..known.len()).filter(|&node| known[node]));
        if closure.won() < rules.model.targets() {
            let merits = rules.merits();
            let mut free = Vec::from_iter(rules.free_nodes());
            free.sort_by(|&a, &b| merits[b].total_cmp(&merits[a]));
            free.into_iter().for_each(|node| closure.add([node]));
        }
        if closure.won() < rules.model.targets() {
            return Ok(None);
        }
        let mut order = Order::new(rules, closure.trail(), typical);

        let mean_degree = (rules.size() as f32 / rules.nodes() as f32 - 1.0).max(1.0);
        let temperature = self.temperature / mean_degree.sqrt();
        let with_alpha = |alpha| Cooling {
            temperature: (temperature, tuning.ordering_cooling * temperature),
            alpha,
        };
        let (trial, work) = (
            with_alpha((1.0, 1.0)),
            tuning.ordering_trial_sweeps * sweep_work_of(rules),
        );
        let trials =
            (allowance.share(cooling * tuning.ordering_choice).work / work).min(MOST_TRIALS);
        if self.explores && trials >= 2 {
            ordering::anneal(&mut order, trial, allowance.part(work), rng)?;
            for _ in 1..trials {
                let sequence = growth::grow(rules, rng.random_range(0..rules.nodes()));
                let mut rival = Order::new(rules, &sequence, typical);
                ordering::anneal(&mut rival, trial, allowance.part(work), rng)?;
                if rival.energy() < order.energy() {
                    order = rival;
                }
            }
        }

        let cooling = allowance
            .share(cooling)
            .work
            .saturating_sub(allowance.spent());
        ordering::anneal(
            &mut order,
            with_alpha(self.alpha),
            allowance.part(cooling),
            rng,
        )?;
        let set = prune(
            rules,
            &order.seeds(),
            rules.model.targets(),
            allowance.share(pruning),
            rng,
        )?;
        exchange::anneal(rules, set, allowance.rest(), is_thorough, rng).map(Some)
    }
}
