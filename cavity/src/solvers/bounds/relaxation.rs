//! The linear relaxation, in which a node may be partly +1.
//!
//! A state is at most the concave envelope of its threshold function, and every fort holds a whole
//! +1. Primal and dual steps alternate. Each round's multipliers sum valid inequalities into one, and
//! so does the mean of the rounds: how far the iteration has come decides how tight the result is,
//! never whether it holds.

use super::forts::Forts;
use super::inequality::Inequality;
use crate::control::{Cancelled, Control};
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::local::deficit::typical_cost;
use crate::solvers::tuning::Tuning;

/// The rounds that a small problem gets, and that a huge one does.
const ROUNDS: (usize, usize) = (1500, 20);

/// A lower effort takes less work, down to this share.
const LEAST_EFFORT: f64 = 0.2;

/// How often new forts are looked for. One search takes as long as a dozen rounds.
const FORT_SEARCHES: usize = 20;

/// After one in so many rounds, but no fewer than the second number, the cost of the relaxed states
/// shows what the relaxation can reach.
const TRIAL: (usize, usize) = (10, 100);

/// That is this multiple of it: without forts a hair less, since it swings, and more with them, since
/// further ones raise it.
const PROSPECT: (f64, f64) = (0.995, 1.15);

/// How far every free node is +1 at first.
const FIRST_STATE: f64 = 0.3;

/// A target that lacks no more than this is won, but for rounding.
const ROUNDING: f64 = 1e-9;

/// A round counts in the mean by this power of its number: late ones are nearer to the optimum.
const LATENESS: i32 = 6;

/// The rounds for so many terms in a `pass`.
pub(crate) fn rounds(pass: usize, effort: f64, tuning: &Tuning) -> usize {
    let work = tuning.relaxation_work * effort.clamp(LEAST_EFFORT, 1.0);
    (work as usize / pass.max(1)).clamp(ROUNDS.1, ROUNDS.0)
}

/// One inequality that is about as strong as the whole relaxation over `p` steps. The rules must be
/// monotone, and every target must be won. It gives up early if it cannot beat the `known` cost of
/// the free nodes.
pub(super) fn solve(
    rules: &Inequalities,
    (p, effort): (usize, f64),
    known: i64,
    allowance: Allowance,
) -> Result<Inequality, Cancelled> {
    let tuning = allowance.tuning;
    if is_met_evenly(rules, p, known, tuning) {
        return Ok(Inequality::trivial(rules.nodes()));
    }
    let rounds = rounds(rules.size() * p, effort, tuning);
    let mut relaxation = Relaxation::new(rules, p, FIRST_STATE);
    let mut mean = Inequality::trivial(rules.nodes());
    for round in 0..rounds {
        allowance.step(0.0)?;
        relaxation.advance();
        if round.is_multiple_of((rounds / FORT_SEARCHES).max(10)) && 4 * round < 3 * rounds {
            relaxation.forts.search(rules, &relaxation.states, tuning);
        }
        let row = relaxation.weigh(tuning.relaxation_step);
        relaxation.descend(&row.worth, tuning.relaxation_step);
        let share = (round as f64 / rounds as f64).powi(LATENESS);
        for node in 0..rules.nodes() {
            mean.worth[node] += share * row.worth[node];
            mean.demand[node] += share * row.demand[node];
        }
        if round == (rounds / TRIAL.0).max(TRIAL.1) && relaxation.prospect() <= known as f64 {
            break;
        }
    }
    Ok(mean)
}

/// Whether the relaxation is content when this `cost` buys the same share of every free node. It
/// then cannot prove more. On regular graphs that is the rule, and saves all rounds.
fn is_met_evenly(rules: &Inequalities, p: usize, cost: i64, tuning: &Tuning) -> bool {
    let all: i64 = rules.free_nodes().map(|node| rules.model.units(node)).sum();
    let share = cost as f64 / all.max(1) as f64;
    let mut relaxation = Relaxation::new(rules, p, share);
    relaxation.advance();
    let is_won = |node: usize| relaxation.support(node) + ROUNDING >= rules.turn[node] as f64;
    let mut targets = (0..rules.nodes()).filter(|&node| rules.model.is_target(node));
    if !targets.all(is_won) {
        return false;
    }
    relaxation.forts.search(rules, &relaxation.states, tuning);
    relaxation.forts.rows.is_empty()
}

struct Relaxation<'a> {
    rules: &'a Inequalities<'a>,
    /// How far each node is +1 at each step before the last.
    states: Vec<Vec<f64>>,
    /// The facet that gave `states[t + 1]`.
    facets: Vec<Vec<Facet>>,
    /// One for each target's threshold in the last step.
    multipliers: Vec<f64>,
    /// For each node, one over the mean weight of its inputs, and over the weight of all its terms.
    scales: Vec<(f64, f64)>,
    typical_cost: f64,
    forts: Forts,
}

/// A bound on a node's next state: the inputs above `cut` are granted, and the others must give the
/// `needed` rest. With nothing needed, the bound is 1.
#[derive(Clone, Copy, Default)]
struct Facet {
    cut: f64,
    needed: i64,
}

impl Facet {
    /// What an input counts for. One that is enough alone cannot be granted.
    fn coefficient(self, state: f64, weight: i64, turn: i64) -> f64 {
        if weight < turn && state > self.cut {
            0.0
        } else {
            weight.min(self.needed) as f64
        }
    }

    /// The lowest facet at `states`, and its value.
    fn lowest(rules: &Inequalities, node: usize, states: &[f64]) -> (Self, f64) {
        let turn = rules.turn[node];
        let mut facet = Self {
            cut: f64::INFINITY,
            needed: turn,
        };
        while facet.needed > 0 {
            let term = |(at, weight): (usize, i64)| {
                states[at] * facet.coefficient(states[at], weight, turn)
            };
            let value = rules.terms(node).map(term).sum::<f64>() / facet.needed as f64;
            if value >= 1.0 {
                break;
            }
            let granted = rules
                .terms(node)
                .filter(|&(at, weight)| weight < turn && states[at] > value);
            let needed = turn - granted.map(|(_, weight)| weight).sum::<i64>();
            if needed <= 0 || needed >= facet.needed {
                return (facet, value);
            }
            facet = Self { cut: value, needed };
        }
        (Self::default(), 1.0)
    }
}

impl<'a> Relaxation<'a> {
    /// Every free node starts at +1 by this `share`.
    fn new(rules: &'a Inequalities<'a>, p: usize, share: f64) -> Self {
        let (model, nodes) = (rules.model, rules.nodes());
        let first = |node: usize| model.start(node).map_or(share, f64::from);
        let scales = |node: usize| {
            let all = (rules.slack(node) + rules.turn[node]).max(1);
            (1.0 / rules.mean_weight(node), 1.0 / all as f64)
        };
        Self {
            rules,
            states: vec![(0..nodes).map(first).collect(); p],
            facets: vec![vec![Facet::default(); nodes]; p - 1],
            multipliers: vec![0.0; nodes],
            scales: (0..nodes).map(scales).collect(),
            typical_cost: f64::from(typical_cost(model, &vec![true; nodes])),
            forts: Forts::new(nodes),
        }
    }

    /// About the most that the bound can become.
    fn prospect(&self) -> f64 {
        let cost = |node: usize| self.rules.model.units(node) as f64 * self.states[0][node];
        let factor = if self.forts.rows.is_empty() {
            PROSPECT.0
        } else {
            PROSPECT.1
        };
        factor * self.rules.free_nodes().map(cost).sum::<f64>()
    }

    /// Runs the relaxed dynamics from the initial states.
    fn advance(&mut self) {
        for t in 0..self.facets.len() {
            for node in 0..self.rules.nodes() {
                (self.facets[t][node], self.states[t + 1][node]) =
                    Facet::lowest(self.rules, node, &self.states[t]);
            }
        }
    }

    /// The weight of a node's +1 inputs in the last step.
    fn support(&self, node: usize) -> f64 {
        let last = &self.states[self.facets.len()];
        let terms = self.rules.terms(node);
        terms.map(|(at, weight)| weight as f64 * last[at]).sum()
    }

    /// Moves the multipliers, and carries the sum of their inequalities back to the initial states.
    fn weigh(&mut self, step: f64) -> Inequality {
        let (rules, nodes) = (self.rules, self.rules.nodes());
        let Inequality {
            mut worth,
            mut demand,
        } = Inequality::trivial(nodes);
        for node in (0..nodes).filter(|&node| rules.model.is_target(node)) {
            let (turn, (per_input, per_all)) = (rules.turn[node] as f64, self.scales[node]);
            let support = self.support(node);
            let multiplier = per_input
                * ascend(
                    &mut self.multipliers[node],
                    (turn - support) * per_all,
                    step,
                );
            demand[node] = multiplier * turn;
            rules
                .terms(node)
                .for_each(|(at, weight)| worth[at] += multiplier * weight as f64);
        }
        for t in (0..self.facets.len()).rev() {
            let later = std::mem::replace(&mut worth, vec![0.0; nodes]);
            for (node, &facet) in self.facets[t]
                .iter()
                .enumerate()
                .filter(|&(node, _)| later[node] > 0.0)
            {
                if facet.needed == 0 {
                    demand[node] -= later[node];
                    continue;
                }
                let each = later[node] / facet.needed as f64;
                rules.terms(node).for_each(|(at, weight)| {
                    worth[at] +=
                        each * facet.coefficient(self.states[t][at], weight, rules.turn[node]);
                });
            }
        }
        for (fort, multiplier) in &mut self.forts.rows {
            let held: f64 = fort.iter().map(|&node| self.states[0][node as usize]).sum();
            let multiplier = ascend(multiplier, (1.0 - held) / fort.len() as f64, step);
            demand[fort[0] as usize] += multiplier;
            fort.iter()
                .for_each(|&node| worth[node as usize] += multiplier);
        }
        Inequality { worth, demand }
    }

    /// Raises the initial states that are worth more than they cost, and lowers the others.
    fn descend(&mut self, worth: &[f64], step: f64) {
        for node in self.rules.free_nodes() {
            let terms = self.rules.readers(node).len() + 1 + self.forts.memberships[node] as usize;
            let profit = worth[node] - self.rules.model.units(node) as f64 / self.typical_cost;
            let state = &mut self.states[0][node];
            *state = (*state + step * profit / terms as f64).clamp(0.0, 1.0);
        }
    }
}

/// Moves a multiplier by its inequality's shortfall, and returns it ten steps further on, which
/// damps the orbit around the saddle point.
fn ascend(multiplier: &mut f64, shortfall: f64, step: f64) -> f64 {
    *multiplier = (*multiplier + step * shortfall).max(0.0);
    (*multiplier + shortfall).max(0.0)
}
