//! One step under monotone rules, where every target must be won: a covering program.
//!
//! Its linear relaxation gives a bound, and settles most nodes: those whose reduced cost is far from
//! 0. The others are the *core*. It falls into parts that share no row, and each is searched alone.
//! Then the core is widened, in case a settled node was settled wrongly.

mod crossover;
mod program;
mod weighting;

use rand_chacha::ChaCha8Rng;

pub(crate) use self::program::iterations;
use self::program::{Program, Row};
use self::weighting::Search;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::bounds::inequality::Inequality;
use crate::solvers::disjoint::DisjointSets;

/// The share of the work for the last core, which holds every node.
const LAST_SHARE: f64 = 0.1;

/// A share between this and 1 less this is a fraction, and puts its node in the core.
const FRACTION: f32 = 0.01;

/// The most work for a part of the core, over its columns squared and its entries. Tiny parts are
/// solved long before their share of the work is spent.
const EXHAUSTIVE: u64 = 20;

pub(crate) struct Covering<'a> {
    rules: &'a Inequalities<'a>,
    program: Program,
}

/// Rows of the core that share no node with others. Their entries are indices into `nodes`.
#[derive(Default)]
struct Part {
    nodes: Vec<usize>,
    rows: Vec<Row>,
}

impl Part {
    fn entries(&self) -> u64 {
        self.rows.iter().map(|row| row.entries.len() as u64).sum()
    }
}

impl<'a> Covering<'a> {
    /// Solves the relaxation.
    pub fn new(rules: &'a Inequalities<'a>, allowance: Allowance) -> Result<Self, Cancelled> {
        Program::solve(rules, allowance).map(|program| Self { rules, program })
    }

    /// No answer costs fewer units.
    pub fn bound(&self) -> i64 {
        let model = self.rules.model;
        let mut sum = Inequality::trivial(model.nodes());
        self.program
            .rows
            .iter()
            .for_each(|row| row.add_to(&mut sum, |node| node as usize));
        // The rows have counted the fixed nodes already, and give them no worth.
        let components = model.influence.components();
        let free: i64 = components
            .iter()
            .map(|component| sum.least_cost(model, component))
            .sum();
        free + model.units_of(&model.uniform_set(false))
    }

    /// Searches ever wider cores, and `offer`s the set after each. It wins every target.
    pub fn search(
        &self,
        allowance: Allowance,
        rng: &mut ChaCha8Rng,
        offer: &mut dyn FnMut(&[bool]),
    ) -> Result<(), Cancelled> {
        let (model, Program { shares, .. }, tuning) =
            (self.rules.model, &self.program, allowance.tuning);
        let rounded = |node: usize| model.start(node).unwrap_or(shares[node] > tuning.rounding);
        let mut set: Vec<bool> = (0..model.nodes()).map(rounded).collect();
        let mut sum = Inequality::trivial(model.nodes());
        for (reach, share) in [
            (tuning.core_narrow, tuning.core_narrow_share),
            (
                tuning.core_wide,
                1.0 - LAST_SHARE - tuning.core_narrow_share,
            ),
            (f32::INFINITY, LAST_SHARE),
        ] {
            let mut parts = self.parts(reach, &mut set);
            parts.sort_by_key(Part::entries);
            let entries: u64 = parts.iter().map(Part::entries).sum();
            for part in &parts {
                let size = part.entries() as f64 / entries as f64;
                let most =
                    (EXHAUSTIVE * part.entries()).saturating_mul(part.nodes.len().pow(2) as u64);
                let work = allowance.share(share * size).work.min(most);
                part.nodes
                    .iter()
                    .for_each(|&node| (sum.worth[node], sum.demand[node]) = (0.0, 0.0));
                part.rows
                    .iter()
                    .for_each(|row| row.add_to(&mut sum, |column| part.nodes[column as usize]));
                let bound = sum.least_cost(
                    model,
                    &Vec::from_iter(part.nodes.iter().map(|&node| node as u32)),
                );

                let costs = part.nodes.iter().map(|&node| model.units(node)).collect();
                let start: Vec<bool> = part.nodes.iter().map(|&node| set[node]).collect();
                let search = Search::new(&part.rows, costs, tuning);
                let best = search.run(&start, allowance.part(work).with(bound, tuning), rng)?;
                part.nodes
                    .iter()
                    .zip(best)
                    .for_each(|(&node, state)| set[node] = state);
            }
            offer(&set);
            if model.units_of(&set) <= allowance.bound {
                break;
            }
        }
        Ok(())
    }

    /// The parts of the core within `reach`. The other nodes stay as they are in `set`, and a node of
    /// the core that no row needs leaves it.
    fn parts(&self, reach: f32, set: &mut [bool]) -> Vec<Part> {
        let (
            model,
            Program {
                rows,
                shares,
                reduced_costs,
                typical_cost,
            },
        ) = (self.rules.model, &self.program);
        let is_open = |node: usize| {
            let cost = (model.units(node) as f32 / typical_cost).max(f32::MIN_POSITIVE);
            let is_fraction = (FRACTION..1.0 - FRACTION).contains(&shares[node]);
            model.start(node).is_none()
                && (is_fraction || reduced_costs[node].abs() <= reach * cost)
        };
        let mut is_core: Vec<bool> = (0..set.len()).map(is_open).collect();
        let weight = |row: &Row, counts: &dyn Fn(usize) -> bool| -> i64 {
            row.entries
                .iter()
                .filter(|&&(node, _)| counts(node as usize))
                .map(|&(_, weight)| weight)
                .sum()
        };
        // The relaxation is not solved to the end, so it may have settled too many nodes of a row.
        for row in rows {
            if weight(row, &|node| is_core[node] || set[node]) < row.need {
                row.entries
                    .iter()
                    .for_each(|&(node, _)| is_core[node as usize] = true);
            }
        }

        let (mut open_rows, mut groups) = (Vec::new(), DisjointSets::new(set.len()));
        for row in rows {
            let need = row.need - weight(row, &|node| !is_core[node] && set[node]);
            let open = row
                .entries
                .iter()
                .filter(|&&(node, _)| is_core[node as usize] && need > 0);
            let entries: Vec<_> = open
                .map(|&(node, weight)| (node, weight.min(need)))
                .collect();
            entries
                .iter()
                .for_each(|&(node, _)| groups.join(entries[0].0 as usize, node as usize));
            open_rows.extend((need > 0).then_some(Row {
                entries,
                need,
                ..*row
            }));
        }
        let (mut parts, mut places) = (Vec::<Part>::new(), vec![None; set.len()]);
        let mut columns = vec![None; set.len()];
        for mut row in open_rows {
            let place = *places[groups.root(row.entries[0].0 as usize)].get_or_insert(parts.len());
            parts.resize_with(parts.len().max(place + 1), Part::default);
            let part = &mut parts[place];
            for (node, _) in &mut row.entries {
                *node = *columns[*node as usize].get_or_insert_with(|| {
                    part.nodes.push(*node as usize);
                    part.nodes.len() as u32 - 1
                });
            }
            part.rows.push(row);
        }
        (0..set.len())
            .filter(|&node| is_core[node] && columns[node].is_none())
            .for_each(|node| set[node] = false);
        parts
    }
}

impl Row {
    /// Adds this row, times its dual, to `sum`. `node_of` says which node an entry stands for.
    fn add_to(&self, sum: &mut Inequality, node_of: impl Fn(u32) -> usize) {
        let price = f64::from(self.dual) / self.unit;
        self.entries
            .iter()
            .for_each(|&(entry, weight)| sum.worth[node_of(entry)] += price * weight as f64);
        sum.demand[node_of(self.entries[0].0)] += price * self.need as f64;
    }
}
