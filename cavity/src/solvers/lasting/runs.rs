//! Independent runs that each anneal an order, from the most promising of several first orders.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::closure::Closure;
use super::order::Order;
use super::ordering::{self, Cooling, sweep_work};
use super::pruning::prune;
use super::{exchange, growth};
use crate::control::{Cancelled, Control, stages};
use crate::model::inequalities::Inequalities;
use crate::solvers::local::Allowance;
use crate::solvers::local::chains::run_chains;
use crate::solvers::local::deficit::typical_cost;

/// The shares of a run's work for choosing its first order, annealing, pruning and exchange.
const RUN_SHARES: [f64; 4] = [0.12, 0.68, 0.13, 0.07];

/// The same where seeds are so few that exchange can be thorough, and is then the stronger method.
const THOROUGH_RUN_SHARES: [f64; 4] = [0.03, 0.3, 0.02, 0.65];

/// How work is divided among runs.
pub(super) struct Series {
    /// The sweeps of one run, where the work allows two such. Longer runs find finer orders, and more
    /// runs give the crossover more to choose from.
    sweeps: u64,
    /// The first temperatures of the runs, in turn, times the root of the mean degree. The low ones keep
    /// the shape of the first order. The high ones melt it, which only small graphs have the time for.
    temperatures: &'static [f32],
    /// The first and the last α. Near 1 the order forgets most of its shape, and near 0 hardly anything moves.
    alpha: (f32, f32),
}

/// Runs that look for a good way to set the cascade off.
pub(super) const EXPLORING: Series = Series {
    sweeps: 2000,
    temperatures: &[0.35, 0.5, 0.7, 1.0, 0.7, 1.0],
    alpha: (1.0, 0.15),
};

/// Runs that go on from a set of an earlier one.
pub(super) const REFINING: Series = Series {
    sweeps: 4000,
    temperatures: &[0.65, 0.45],
    alpha: (0.7, 0.05),
};

/// The most runs. With more work than they need, they get longer.
const MOST_RUNS: u64 = 24;

/// A run's last temperature, over its first. Heat that is left at the end freezes into small lacks.
const COOLING: f32 = 0.65;

/// The sweeps at α = 1 after which first orders are compared. Fewer would try more of them, and
/// judge each before it has settled.
const TRIAL_SWEEPS: u64 = 48;

/// The most first orders that a run tries.
const MOST_TRIALS: u64 = 12;

/// The set of each run. One of each run's first orders is that in which `known` turns the nodes.
pub(super) fn sets(
    rules: &Inequalities,
    known: &[bool],
    series: &Series,
    allowance: Allowance,
    control: &dyn Control,
) -> Result<Vec<Vec<bool>>, Cancelled> {
    let runs = (allowance.work / (series.sweeps * sweep_work(rules))).clamp(1, MOST_RUNS) as usize;
    let is_thorough = exchange::is_thorough(rules, known, allowance.work);
    let mean_degree = (rules.size() as f32 / rules.nodes() as f32 - 1.0).max(1.0);
    run_chains(runs, allowance.seed, control, |index, rng, control| {
        let temperature =
            series.temperatures[index % series.temperatures.len()] / mean_degree.sqrt();
        run(
            rules,
            known,
            (temperature, series.alpha, is_thorough),
            allowance.share(1.0 / runs as f64, 0),
            rng,
            control,
        )
    })
}

fn run(
    rules: &Inequalities,
    known: &[bool],
    (temperature, alpha, is_thorough): (f32, (f32, f32), bool),
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
    control: &dyn Control,
) -> Result<Vec<bool>, Cancelled> {
    let shares = if is_thorough {
        THOROUGH_RUN_SHARES
    } else {
        RUN_SHARES
    };
    let [trials, cooling, pruning, mut exchange] = shares.map(|share| allowance.share(share, 0));
    let stages = stages(control, shares);
    let typical = typical_cost(rules.model, known);
    let mut closure = Closure::new(rules);
    closure.add((0..known.len()).filter(|&node| known[node]));
    let mut order = Order::new(rules, closure.trail(), typical);

    let work = TRIAL_SWEEPS * sweep_work(rules);
    let trial = Cooling {
        temperature: (temperature, COOLING * temperature),
        alpha: (1.0, 1.0),
        work,
    };
    let count = (trials.work / work).min(MOST_TRIALS);
    if count >= 2 {
        ordering::anneal(&mut order, trial, rng, &stages[0])?;
    }
    for _ in 1..count {
        let sequence = growth::grow(rules, rng.random_range(0..rules.nodes()));
        let mut rival = Order::new(rules, &sequence, typical);
        ordering::anneal(&mut rival, trial, rng, &stages[0])?;
        if rival.energy() < order.energy() {
            order = rival;
        }
    }

    let cooling = Cooling {
        alpha,
        work: cooling.work,
        ..trial
    };
    ordering::anneal(&mut order, cooling, rng, &stages[1])?;
    let (set, spent) = prune(
        rules,
        &order.seeds(),
        rules.model.targets(),
        pruning.work,
        rng,
        &stages[2],
    )?;
    exchange.work += pruning.work.saturating_sub(spent);
    exchange::anneal(rules, set, exchange, is_thorough, rng, &stages[3])
}
