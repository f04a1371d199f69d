//! The question for one step as a covering program, and its linear relaxation.
//!
//! Minimise Σ cost·x, where each target's row asks that Σ w·x reach its threshold. The relaxation is
//! solved by the primal-dual method of Chambolle and Pock, with diagonal steps.

use crate::control::{Cancelled, Control};
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::local::deficit::typical_cost;
use crate::solvers::tuning::Tuning;

/// The iterations for a small program, and for a huge one.
const ITERATIONS: (usize, usize) = (2000, 150);

/// They end once no share and no dual moves by more than this, which is a few roundings.
const AT_REST: f32 = 3e-7;

/// The primal step over the dual one, at a mean row length of 1. Duals shrink as rows get longer, so
/// it grows with the root of that length.
const BALANCE: f32 = 1.5;

/// The most iterations on a program of so many `entries`.
pub(crate) fn iterations(entries: usize, tuning: &Tuning) -> usize {
    (tuning.covering_work / entries.max(1)).clamp(ITERATIONS.1, ITERATIONS.0)
}

/// What a target needs from the free nodes.
pub(super) struct Row {
    /// Each with its weight, which is at most `need`.
    pub entries: Vec<(u32, i64)>,
    pub need: i64,
    /// The weight that counts as one neighbour.
    pub unit: f64,
    /// The price of one neighbour in the relaxation, in typical costs.
    pub dual: f32,
}

pub(super) struct Program {
    /// Those of the targets that the fixed nodes do not win.
    pub rows: Vec<Row>,
    pub typical_cost: f32,
    /// How far the relaxation buys each node.
    pub shares: Vec<f32>,
    /// Each node's cost less its worth at the duals, in typical costs.
    pub reduced_costs: Vec<f32>,
}

impl Program {
    pub fn solve(rules: &Inequalities, allowance: Allowance) -> Result<Self, Cancelled> {
        let model = rules.model;
        let targets = (0..model.nodes()).filter(|&node| model.is_target(node));
        let mut rows: Vec<Row> = targets.filter_map(|node| Row::of(rules, node)).collect();
        let typical_cost = typical_cost(model, &model.uniform_set(true));
        let costs: Vec<f32> = (0..model.nodes())
            .map(|node| model.units(node) as f32 / typical_cost)
            .collect();

        // The entries in neighbours, row after row, and the sums of each row and column.
        let (mut entries, mut heights) = (Vec::new(), vec![0.0; model.nodes()]);
        let mut spans = Vec::new();
        for row in &rows {
            let first = entries.len();
            entries.extend(
                row.entries
                    .iter()
                    .map(|&(node, weight)| (node, (weight as f64 / row.unit) as f32)),
            );
            entries[first..]
                .iter()
                .for_each(|&(node, weight)| heights[node as usize] += weight);
            let width: f32 = entries[first..].iter().map(|&(_, weight)| weight).sum();
            spans.push((
                first..entries.len(),
                width,
                (row.need as f64 / row.unit) as f32,
            ));
        }
        let balance = BALANCE * (entries.len() as f32 / rows.len().max(1) as f32).sqrt();

        let iterations = iterations(entries.len(), allowance.tuning);
        let mut shares: Vec<f32> = heights
            .iter()
            .map(|&height| if height > 0.0 { 0.5 } else { 0.0 })
            .collect();
        let (mut ahead, mut reduced_costs) = (shares.clone(), costs.clone());
        for _ in 0..iterations {
            allowance.step(0.0)?;
            reduced_costs.copy_from_slice(&costs);
            let mut is_moving = false;
            for (row, (span, width, need)) in rows.iter_mut().zip(&spans) {
                let entries = &entries[span.clone()];
                let held: f32 = entries
                    .iter()
                    .map(|&(node, weight)| weight * ahead[node as usize])
                    .sum();
                let dual = (row.dual + (need - held) / (balance * width)).max(0.0);
                is_moving |= (dual - row.dual).abs() > AT_REST;
                row.dual = dual;
                if row.dual > 0.0 {
                    entries.iter().for_each(|&(node, weight)| {
                        reduced_costs[node as usize] -= weight * row.dual
                    });
                }
            }
            for node in (0..shares.len()).filter(|&node| heights[node] > 0.0) {
                let share =
                    (shares[node] - balance * reduced_costs[node] / heights[node]).clamp(0.0, 1.0);
                is_moving |= (share - shares[node]).abs() > AT_REST;
                (ahead[node], shares[node]) = (2.0 * share - shares[node], share);
            }
            if !is_moving {
                break;
            }
        }
        Ok(Self {
            rows,
            typical_cost,
            shares,
            reduced_costs,
        })
    }
}

impl Row {
    fn of(rules: &Inequalities, target: usize) -> Option<Self> {
        let starting = |state| {
            rules
                .terms(target)
                .filter(move |&(node, _)| rules.model.start(node) == state)
        };
        let need = rules.turn[target] - starting(Some(true)).map(|(_, weight)| weight).sum::<i64>();
        let entries = starting(None).map(|(node, weight)| (node as u32, weight.min(need)));
        let unit = rules.mean_weight(target).min(need as f64);
        (need > 0).then(|| Self {
            entries: entries.collect(),
            need,
            unit,
            dual: 0.0,
        })
    }
}
