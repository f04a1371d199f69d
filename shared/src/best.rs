//! How far a running search has come, in a few numbers.

use std::fmt;

use crate::row::winnings;
use crate::{Row, amount};

/// What the best set of a running search is worth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Best {
    /// What it costs.
    pub cost: f64,
    /// No answer costs less.
    pub lower_bound: Option<f64>,
    /// The targets that it wins, under a budget. Over many worlds it is their rounded mean.
    pub won: Option<u64>,
}

impl Best {
    /// From a job's `parameters` and the `results` that it has so far, if those have a set.
    pub fn of(parameters: &Row, results: &Row) -> Option<Self> {
        Some(Self {
            cost: results.real("cost")?,
            lower_bound: results.real("lower_bound"),
            won: parameters
                .real("budget")
                .and(winnings(results))
                .map(|won| won.round() as u64),
        })
    }
}

impl fmt::Display for Best {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // A sum of costs such as 0.1 has a long tail of digits.
        let short = |cost: f64| amount((cost * 1e6).round() / 1e6);
        write!(formatter, "best cost {}", short(self.cost))?;
        if let Some(bound) = self.lower_bound {
            write!(formatter, ", bound {}", short(bound))?;
        }
        self.won
            .map_or(Ok(()), |won| write!(formatter, ", won {won}"))
    }
}
