//! Laws that stand in the place of a share. Each node draws its own share, once for a world.

use std::{fmt, str::FromStr};

use crate::control::{Error, require};
use crate::model::decimal::Decimal;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Law {
    Uniform {
        low: Decimal,
        high: Decimal,
    },
    /// It is not truncated, so a node that draws more than 100% never turns.
    Normal {
        mean: Decimal,
        deviation: Decimal,
    },
}

impl Law {
    /// Whether `text` is meant as a law, rightly spelt or not.
    pub(super) fn is_meant(text: &str) -> bool {
        text.contains(':') || text.starts_with(char::is_alphabetic)
    }

    /// The one share that it gives, if it has no spread.
    pub(super) fn sure_share(self) -> Option<Decimal> {
        match self {
            Self::Uniform { low, high } => (low == high).then_some(low),
            Self::Normal { mean, deviation } => deviation.is_zero().then_some(mean),
        }
    }

    /// No draw is lower.
    pub(super) fn least(self) -> Decimal {
        match self {
            Self::Uniform { low, .. } => low,
            Self::Normal { .. } => Decimal::default(),
        }
    }

    /// No draw is higher.
    pub fn most(self) -> Option<Decimal> {
        match self {
            Self::Uniform { high, .. } => Some(high),
            Self::Normal { .. } => None,
        }
    }

    /// A share that few draws exceed: about one in ten at a `caution` of 0, and next to none at 1.
    pub fn high(self, caution: f64) -> Decimal {
        let [first, second] = self.parameters();
        match self {
            Self::Uniform { high, .. } if caution >= 1.0 => high,
            Self::Uniform { .. } => Decimal::of(first + (second - first) * (0.9 + 0.1 * caution)),
            Self::Normal { .. } => Decimal::of(first + second * (1.3 + 2.0 * caution)),
        }
    }

    /// Its two numbers, in the order in which they are written.
    pub fn parameters(self) -> [f64; 2] {
        match self {
            Self::Uniform { low, high } => [low.real(), high.real()],
            Self::Normal { mean, deviation } => [mean.real(), deviation.real()],
        }
    }

    /// Whether it is the law of the linear threshold model.
    pub fn is_linear(self) -> bool {
        matches!(self, Self::Uniform { low, high } if low.is_zero() && high.is_one())
    }
}

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let share = |part: &str| {
            let share = match part.strip_suffix('%') {
                Some(percent) => Decimal::parse(percent.trim_end()).map(|share| share.shifted(-2)),
                None => Decimal::parse(part),
            };
            share
                .filter(|share| share.is_below_one() || share.is_one())
                .ok_or_else(|| {
                    Error::Refused(format!(
                        "a law takes shares from 0% to 100%, and {part:?} in {text:?} is none"
                    ))
                })
        };
        let lower = text.to_ascii_lowercase();
        match Vec::from_iter(lower.split(':').map(str::trim))[..] {
            ["uniform", low, high] => {
                let (low, high) = (share(low)?, share(high)?);
                require(low.real() <= high.real(), || {
                    format!("the law {text:?} must give its lower share first")
                })?;
                Ok(Self::Uniform { low, high })
            }
            ["normal", mean, deviation] => Ok(Self::Normal {
                mean: share(mean)?,
                deviation: share(deviation)?,
            }),
            _ => Err(Error::Refused(format!(
                "{text:?} is not a threshold; use a count, a share such as 40%, all, all-K, or a law such as \
                 uniform:20%:60% or normal:40%:10% (mean and deviation)"
            ))),
        }
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (name, first, second) = match *self {
            Self::Uniform { low, high } => ("uniform", low, high),
            Self::Normal { mean, deviation } => ("normal", mean, deviation),
        };
        write!(f, "{name}:{}%:{}%", first.shifted(2), second.shifted(2))
    }
}
