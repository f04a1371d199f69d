//! Bounds for a cover or a budget. Each argument gives the least cost at which some number of targets can be won.

use super::counting::each_edge_once;
use super::inequality::Inequality;
use crate::control::{Cancelled, Control};
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::disjoint::DisjointSets;
use crate::solvers::lasting::closure::Closure;
use crate::solvers::local::deficit::typical_cost;

/// The prices of a lost target that are tried: from so many typical costs down, by this factor, so many times.
const PRICES: (f64, f64, i32) = (4.0, 0.7, 30);

/// The longest deadline at which the tangents say anything.
const TANGENT_STEPS: usize = 4;

/// Their rounds times the terms of a pass, and the most rounds.
const TANGENT_WORK: (usize, usize) = (30_000_000, 300);

/// The least cost of a cover, or the fewest targets that a set within the budget loses.
pub(super) fn least_value(rules: &Inequalities, allowance: Allowance) -> Result<i64, Cancelled> {
    let (model, targets) = (rules.model, rules.model.targets());
    let (fixed, whole) = (
        model.units_of(&model.uniform_set(false)),
        Vec::from_iter(0..rules.nodes() as u32),
    );
    let (ignition, forts) = (Ignition::of(rules), fort_values(rules, allowance)?);
    let tangent = tangent(rules, fixed, allowance)?;
    let least_cost = |required: usize| {
        let edges = model
            .influence
            .is_symmetric()
            .then(|| each_edge_once(rules, required));
        let reach = tangent.clone().map(|mut row| {
            row.demand[0] += required as f64;
            row
        });
        let rows = edges
            .into_iter()
            .chain(reach)
            .map(|row| row.least_cost(model, &whole));
        let spare = (targets - required) as f64;
        let by_forts = forts
            .iter()
            .map(|(price, value)| (value * (1.0 - 1e-9) - price * spare).ceil() as i64);
        fixed
            + rows
                .chain(by_forts)
                .fold(ignition.least_cost(required), i64::max)
    };
    let Some(budget) = model.objective.budget() else {
        return Ok(least_cost(model.required()));
    };
    let (mut enough, mut too_many) = (0, targets + 1);
    while too_many - enough > 1 {
        allowance.step(0.0)?;
        let middle = enough.midpoint(too_many);
        *(if least_cost(middle) <= budget {
            &mut enough
        } else {
            &mut too_many
        }) = middle;
    }
    Ok((targets - enough) as i64)
}

/// The k-th node to turn has at most the seeds and k − 1 others before it.
struct Ignition {
    /// The targets that need no seed.
    given: usize,
    /// The further inputs that each other node needs, and the costs of the free nodes, both in ascending order.
    needs: Vec<usize>,
    costs: Vec<i64>,
}

impl Ignition {
    fn of(rules: &Inequalities) -> Self {
        let closure = Closure::new(rules);
        let open = (0..rules.nodes()).filter(|&node| !closure.is_plus(node));
        let mut needs = Vec::from_iter(open.map(|node| closure.inputs_needed(node)));
        let mut costs = Vec::from_iter(rules.free_nodes().map(|node| rules.model.units(node)));
        needs.sort_unstable();
        costs.sort_unstable();
        Self {
            given: closure.won(),
            needs,
            costs,
        }
    }

    fn least_cost(&self, required: usize) -> i64 {
        let seeds = super::clusters::fewest_seeds(&self.needs, required.saturating_sub(self.given));
        self.costs.iter().take(seeds).sum()
    }
}

/// For each of some prices of a lost target, the least that the seeds and the losses come to together.
///
/// Nodes are given away from the highest degree down. Each part of what is then left is a fort, which loses all of its
/// targets unless it holds a seed. These forts nest, and one that is seeded still pays for the forts within it.
fn fort_values(rules: &Inequalities, allowance: Allowance) -> Result<Vec<(f64, f64)>, Cancelled> {
    let (model, mut closure) = (rules.model, Closure::new(rules));
    let mut gifts = Vec::from_iter(0..rules.nodes());
    gifts.sort_by_key(|&node| std::cmp::Reverse(rules.readers(node).len()));
    let mut ends = vec![closure.trail().len()];
    for node in gifts {
        closure.add([node]);
        ends.push(closure.trail().len());
    }
    ends.dedup();

    // Backwards, the forts join. Each has the fort around it, its targets, and the cost of its cheapest seed.
    let mut forts: Vec<(Option<usize>, f64, f64)> = Vec::new();
    let (mut groups, mut fort_of) = (
        DisjointSets::new(rules.nodes()),
        vec![None::<usize>; rules.nodes()],
    );
    for span in ends.windows(2).rev() {
        let avalanche = Vec::from_iter(
            closure.trail()[span[0]..span[1]]
                .iter()
                .map(|&node| node as usize),
        );
        let (place, mut targets, mut cheapest) = (forts.len(), 0.0, f64::INFINITY);
        for &node in &avalanche {
            targets += f64::from(model.is_target(node));
            if model.start(node).is_none() {
                cheapest = cheapest.min(model.units(node) as f64);
            }
            for other in model.influence.neighbours(node) {
                let Some(inner) = fort_of[groups.root(other)].filter(|&inner| inner < place) else {
                    continue;
                };
                let (outer, more, cost) = &mut forts[inner];
                if outer.replace(place).is_none() {
                    (targets, cheapest) = (targets + *more, cheapest.min(*cost));
                }
                groups.join(avalanche[0], other);
                fort_of[groups.root(other)] = Some(place);
            }
            groups.join(avalanche[0], node);
            fort_of[groups.root(node)] = Some(place);
        }
        forts.push((None, targets, cheapest));
    }

    let typical = f64::from(typical_cost(model, &model.uniform_set(true)));
    let mut values = Vec::new();
    for price in (0..PRICES.2).map(|step| typical * PRICES.0 * PRICES.1.powi(step)) {
        allowance.step(0.0)?;
        let (mut within, mut total) = (vec![0.0; forts.len()], 0.0);
        for (place, &(outer, targets, cheapest)) in forts.iter().enumerate() {
            let value = cheapest.max(within[place]).min(price * targets);
            *outer.map_or(&mut total, |outer| &mut within[outer]) += value;
        }
        values.push((price, total));
    }
    Ok(values)
}

/// Under a short deadline: a row that every set meets once the targets that it wins are added to its demand.
///
/// A node's next state is at most 1, and at most its support over its threshold. That bounds the targets won by a concave
/// function of the start, and so by each of its tangents and by their mean. They are taken along the way to the best
/// start, by the method of Frank and Wolfe.
fn tangent(
    rules: &Inequalities,
    fixed: i64,
    allowance: Allowance,
) -> Result<Option<Inequality>, Cancelled> {
    let (model, nodes) = (rules.model, rules.nodes());
    let Some(p) = model
        .deadline()
        .filter(|&p| p <= TANGENT_STEPS && nodes > 0)
    else {
        return Ok(None);
    };
    let shares = |node: usize| {
        let turn = rules.turn[node];
        rules
            .terms(node)
            .map(move |(at, weight)| (at, weight.min(turn) as f64 / turn as f64))
    };
    let first = Vec::from_iter(model.uniform_set(false).into_iter().map(f64::from));
    let (mut states, mut mean) = (vec![first.clone(); p + 1], Inequality::trivial(nodes));
    let mut free = Vec::from_iter(rules.free_nodes());
    for round in 0..(TANGENT_WORK.0 / (rules.size() * p)).clamp(2, TANGENT_WORK.1) {
        allowance.step(0.0)?;
        for (t, node) in (0..p).flat_map(|t| (0..nodes).map(move |node| (t, node))) {
            let support = || {
                shares(node)
                    .map(|(at, share)| share * states[t][at])
                    .sum::<f64>()
            };
            states[t + 1][node] = if rules.turn[node] > 0 {
                support().min(1.0)
            } else {
                1.0
            };
        }
        let mut slopes = Vec::from_iter((0..nodes).map(|node| f64::from(model.is_target(node))));
        let mut constant = 0.0;
        for state in states[1..].iter().rev() {
            let later = std::mem::replace(&mut slopes, vec![0.0; nodes]);
            for (node, slope) in later.into_iter().enumerate() {
                match state[node] < 1.0 {
                    true => shares(node).for_each(|(at, share)| slopes[at] += slope * share),
                    false => constant += slope,
                }
            }
        }
        let step = 2.0 / (round + 2) as f64;
        mean.demand[0] += step * (-constant - mean.demand[0]);
        (mean.worth.iter_mut().zip(&slopes))
            .for_each(|(mean, slope)| *mean += step * (slope - *mean));

        // The start moves towards the best one for the mean tangent.
        let bargain = |node: usize| mean.worth[node] / (model.units(node) as f64).max(1e-9);
        free.sort_by(|&a, &b| bargain(b).total_cmp(&bargain(a)));
        let given: f64 = first
            .iter()
            .zip(&mean.worth)
            .map(|(state, worth)| state * worth)
            .sum();
        let mut left = match model.objective.budget() {
            Some(budget) => (budget - fixed) as f64,
            None => model.required() as f64 + mean.demand[0] - given,
        };
        for &node in &free {
            let size = match model.objective.budget() {
                Some(_) => model.units(node) as f64,
                None => mean.worth[node],
            };
            let bought = (left / size.max(1e-9)).clamp(0.0, 1.0);
            left -= bought * size;
            states[0][node] += step * (bought - states[0][node]);
        }
    }
    Ok(Some(mean))
}
