//! One inequality that every answer obeys, and the least cost that meets it.

use crate::model::compiled::Model;

/// The share of an inequality's terms by which it is eased, so that rounding never lifts a bound.
const ROUNDING: f64 = 1e-8;

/// In each component, the `worth` of the initial +1 nodes adds up to at least the `demand` of all.
#[derive(Clone)]
pub(crate) struct Inequality {
    pub worth: Vec<f64>,
    pub demand: Vec<f64>,
}

impl Inequality {
    pub fn trivial(nodes: usize) -> Self {
        Self {
            worth: vec![0.0; nodes],
            demand: vec![0.0; nodes],
        }
    }

    /// The least that the free nodes of `component` cost if they meet its demand: a knapsack problem,
    /// in which the last node is bought in part unless all cost the same.
    pub fn least_cost(&self, model: &Model, component: &[u32]) -> i64 {
        let (mut unmet, mut size, mut offers) = (0.0, 0.0, Vec::new());
        for node in component.iter().map(|&node| node as usize) {
            let worth = self.worth[node];
            unmet += self.demand[node];
            size += self.demand[node].abs() + worth.abs();
            match model.start(node) {
                Some(true) => unmet -= worth,
                None if worth > 0.0 => offers.push((worth, model.units(node))),
                _ => {}
            }
        }
        unmet -= ROUNDING * size;
        let value = |&(worth, cost): &(f64, i64)| worth / cost as f64;
        offers.sort_unstable_by(|a, b| value(b).total_cmp(&value(a)));
        let mut total = 0;
        for (worth, cost) in offers {
            if unmet <= 0.0 {
                break;
            }
            let is_whole = unmet >= worth || model.has_equal_costs();
            total += if is_whole {
                cost
            } else {
                (cost as f64 * unmet / worth).ceil() as i64
            };
            unmet -= worth;
        }
        total
    }
}
