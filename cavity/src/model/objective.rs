//! The compiled [`Goal`](crate::Goal), which ranks what sets achieve.

use serde::{Deserialize, Serialize};

/// The longest deadline. A replay keeps a count for each step.
pub(super) const MAX_DEADLINE: usize = 1_000_000;

/// A goal, in whole numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Objective {
    /// Win every target, at the least cost.
    All,
    /// Lose at most `spare` targets, at the least cost.
    Cover { spare: usize },
    /// Spend at most so many `units`, and lose the fewest targets.
    Budget { units: i64 },
}

/// How good a set is. The least is the best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Rank {
    /// How far it is from being an answer: units over the budget, or targets too few.
    excess: i64,
    /// What the goal minimises: the cost, or under a budget the targets that are lost.
    pub value: i64,
    /// In whole units.
    pub cost: i64,
}

impl Rank {
    /// That of no set at all.
    pub const WORST: Self = Self {
        excess: i64::MAX,
        value: i64::MAX,
        cost: i64::MAX,
    };

    /// By how much it is better than `other`: in its distance from an answer, or else in its value.
    pub fn lead_over(self, other: Self) -> i64 {
        match other.excess - self.excess {
            0 => other.value - self.value,
            lead => lead,
        }
    }

    pub fn is_answer(self) -> bool {
        self.excess == 0
    }

    /// Whether it is an answer whose value meets a lower `bound`.
    pub fn meets(self, bound: i64) -> bool {
        self.is_answer() && self.value <= bound
    }
}

impl Objective {
    /// The rank of a set that has this cost, and loses so many targets.
    #[inline]
    pub fn rank(self, cost: i64, lost: usize) -> Rank {
        let (excess, value) = match self {
            Self::All => (lost as i64, cost),
            Self::Cover { spare } => (lost.saturating_sub(spare) as i64, cost),
            Self::Budget { units } => ((cost - units).max(0), lost as i64),
        };
        Rank {
            excess,
            value,
            cost,
        }
    }

    /// The most that a set may cost.
    pub fn budget(self) -> Option<i64> {
        match self {
            Self::Budget { units } => Some(units),
            Self::All | Self::Cover { .. } => None,
        }
    }

    /// Whether a set may cost so much.
    pub fn affords(self, cost: i64) -> bool {
        self.budget().is_none_or(|units| cost <= units)
    }

    /// How many of so many `targets` must be won.
    pub fn required(self, targets: usize) -> usize {
        match self {
            Self::All => targets,
            Self::Cover { spare } => targets - spare,
            Self::Budget { .. } => 0,
        }
    }
}

/// When the targets are judged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Horizon {
    pub steps: usize,
    /// Whether a target must be +1 one step earlier too, as in a cycle of two steps it must be to
    /// stay won. Only for monotone rules.
    pub twice: bool,
}

impl Horizon {
    pub fn at(steps: usize) -> Self {
        Self {
            steps,
            twice: false,
        }
    }
}
