//! Parameters as data. Flags, TOML keys, help and grids are all derived from these declarations.

use std::collections::BTreeMap;
use std::ops::{Bound, RangeBounds};

use serde_json::Value;
use takeover_cavity::{Rule, Transmission};
use takeover_graph::DegreeLaw;

use crate::invalid::flag;
use crate::point::NO_DEADLINE;
use crate::seconds::{SENSIBLE_IN_WORDS, SENSIBLE_SECONDS, duration};
use crate::{Invalid, Point};

/// The longest deadline of `search`, and so of a replay.
pub const MAX_DEADLINE: usize = 1_000_000;

/// One parameter of a kind.
#[derive(Debug)]
pub struct Parameter {
    /// The TOML key and the column. The flag is `-d` for one letter, else `--stop-at-first` for `stop_at_first`.
    pub name: &'static str,
    /// One line for `--help`.
    pub help: &'static str,
    pub(crate) domain: Domain,
    pub(crate) default: Fallback,
}

/// The values that a parameter may take.
#[derive(Debug)]
pub(crate) enum Domain {
    /// A whole number from the first to the second, both included.
    Count(u64, u64),
    /// A count of steps from 1 to this, or `inf` for no deadline.
    Deadline(u64),
    /// A share above 0 and up to 1, which may be written as a percentage.
    Share,
    /// The same, or 0.
    Chance,
    /// A chance, or a word that says where each arc's comes from.
    Transmission,
    /// A finite number between the bounds.
    Real(Bound<f64>, Bound<f64>),
    /// True or false. The bare flag means true.
    Flag,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// An update rule.
    Rule,
    /// A law of degrees.
    Law,
    /// A span of time, which is kept in seconds.
    Seconds,
    /// The hash of a file that was uploaded beside the study.
    Upload,
    /// Changes to a table of tuning.
    Tuning,
}

/// What a parameter is when the user gives none.
#[derive(Debug)]
pub(crate) enum Fallback {
    /// The user must give it.
    Required,
    /// This value, as the user would type it.
    Fixed(&'static str),
    /// A function of the graph and of the parameters declared before it, but never of the seed. It is hashed, so it
    /// must be the same on every machine: round whatever comes from `exp` or `ln`. Say what it is in the help.
    /// Where it gives null, the job goes without the parameter.
    Derived(fn(&Point) -> Value),
    /// The job goes without it.
    Absent,
    /// The job goes without it, also where it is given this value, which changes nothing.
    Neutral(&'static str),
}

impl Domain {
    pub(crate) const ANY_REAL: Self = Self::Real(Bound::Unbounded, Bound::Unbounded);

    /// Whether its values can be given as ranges.
    pub(crate) fn is_numeric(&self) -> bool {
        matches!(
            self,
            Self::Count(..)
                | Self::Deadline(_)
                | Self::Share
                | Self::Chance
                | Self::Transmission
                | Self::Real(..)
                | Self::Seconds
        )
    }
}

pub(crate) const D: Parameter = Parameter {
    name: "d",
    help: "Degree of every node",
    domain: Domain::Count(1, 100_000),
    default: Fallback::Required,
};

/// A law of degrees.
pub const DEGREES: Parameter = Parameter {
    name: "degrees",
    help: "A law of degrees in the place of -d: poisson:2.5, poisson:1..8:0.5, power:EXPONENT:MIN:MAX, or shares \
           such as 3=0.5/4=0.5",
    domain: Domain::Law,
    default: Fallback::Absent,
};

pub(crate) const P: Parameter = Parameter {
    name: "p",
    help: "Steps to consensus",
    domain: Domain::Count(1, 1000),
    default: Fallback::Required,
};

/// The same, for a method that also serves no deadline.
pub(crate) const P_OR_NONE: Parameter = Parameter {
    help: "Steps to consensus, or inf for no deadline where +1 lasts",
    domain: Domain::Deadline(1000),
    ..P
};

pub(crate) const MAGNETISATION: Parameter = Parameter {
    name: "magnetisation",
    help: "Hold the initial magnetisation at this value, in the place of a field",
    domain: Domain::Real(Bound::Included(-1.0), Bound::Included(1.0)),
    default: Fallback::Absent,
};

pub(crate) const N: Parameter = Parameter {
    name: "n",
    help: "Nodes of the random graph",
    domain: Domain::Count(2, takeover_graph::MAX_NODES as u64),
    default: Fallback::Fixed("10000"),
};

/// The limit is where JSON readers and spreadsheets start to round.
pub(crate) const SEED: Parameter = Parameter {
    name: "seed",
    help: "Seed of everything random, the graph included",
    domain: Domain::Count(0, 1 << 53),
    default: Fallback::Fixed("1"),
};

pub(crate) const RULE: Parameter = Parameter {
    name: "rule",
    help: "Update rule: majority, majority-change, minority, minority-change, stay, threshold:K or reversible:K \
           (K is a count, a share such as 40% or 2/3, or for search a law such as uniform:20%:60% or normal:40%:10%), a \
           table such as 00+11, or all tables of the degree",
    domain: Domain::Rule,
    default: Fallback::Fixed("majority"),
};

pub(crate) const MEND: Parameter = Parameter {
    name: "mend",
    help: "Add the few nodes that the last set may lack; false gives the paper's algorithm to the letter",
    domain: Domain::Flag,
    default: Fallback::Fixed("true"),
};

impl Parameter {
    /// The parameter as it is typed on the command line.
    pub fn flag(&self) -> String {
        flag(self.name)
    }

    /// Whether it may be given without a value.
    pub fn is_flag(&self) -> bool {
        matches!(self.domain, Domain::Flag)
    }

    /// Whether its value is a set of nodes, which is uploaded beside the study.
    pub fn is_upload(&self) -> bool {
        matches!(self.domain, Domain::Upload)
    }

    /// Whether it is for developers, and left out of help and of lists.
    pub fn is_hidden(&self) -> bool {
        matches!(self.domain, Domain::Tuning)
    }

    /// The default, where it is a constant.
    pub fn fixed_default(&self) -> Option<&'static str> {
        if let Fallback::Fixed(text) = self.default {
            Some(text)
        } else {
            None
        }
    }

    /// The values that it takes, in words.
    fn allowed(&self) -> String {
        match self.domain {
            Domain::Count(low, high) => format!("a whole number from {low} to {high}"),
            Domain::Deadline(high) => format!("a whole number from 1 to {high}, or {NO_DEADLINE}"),
            Domain::Share => "a share above 0 and up to 1, as in 0.9 or 90%".into(),
            Domain::Chance => "a chance from 0 to 1, as in 0.8 or 80%".into(),
            Domain::Transmission => "a chance from 0 to 1, 1/degree or weights".into(),
            Domain::Real(Bound::Unbounded, Bound::Unbounded) => "a finite number".into(),
            Domain::Real(low, high) => {
                let low = match low {
                    Bound::Included(low) => format!("[{low}"),
                    Bound::Excluded(low) => format!("({low}"),
                    Bound::Unbounded => "(-∞".into(),
                };
                match high {
                    Bound::Included(high) => format!("a number in {low}, {high}]"),
                    Bound::Excluded(high) => format!("a number in {low}, {high})"),
                    Bound::Unbounded => format!("a number in {low}, ∞)"),
                }
            }
            Domain::Flag => "true or false".into(),
            Domain::Choice(words) => format!("one of {}", words.join(", ")),
            Domain::Rule => "a rule".into(),
            Domain::Law => "a law of degrees".into(),
            Domain::Seconds => SENSIBLE_IN_WORDS.into(),
            Domain::Upload => "the hash of an uploaded file".into(),
            Domain::Tuning => "NAME=NUMBER/NAME=NUMBER, with each name once".into(),
        }
    }

    /// Reads one value, in canonical form.
    pub fn parse(&self, text: &str) -> Result<Value, Invalid> {
        let value = match self.domain {
            Domain::Deadline(_) if is_infinity(text) => NO_DEADLINE.into(),
            // Moving the decimal point keeps 70% the same number as 0.7.
            Domain::Share | Domain::Chance if text.ends_with('%') => {
                let share = format!("{}e-2", text.trim_end_matches('%').trim());
                share.parse::<f64>().map_or(Value::Null, Value::from)
            }
            Domain::Count(..)
            | Domain::Deadline(_)
            | Domain::Share
            | Domain::Chance
            | Domain::Real(..) => match text.parse::<u64>() {
                Ok(count) => Value::from(count),
                Err(_) => text.parse::<f64>().map_or(Value::Null, Value::from),
            },
            Domain::Flag => text
                .to_ascii_lowercase()
                .parse::<bool>()
                .map_or(Value::Null, Value::from),
            Domain::Seconds => duration(text).map_or(Value::Null, |span| span.as_secs_f64().into()),
            Domain::Choice(_)
            | Domain::Transmission
            | Domain::Rule
            | Domain::Law
            | Domain::Upload
            | Domain::Tuning => text.to_ascii_lowercase().into(),
        };
        self.admit(value, || format!("{text:?}"))
    }

    /// Reads and checks one value of a numeric parameter.
    pub fn real(&self, text: &str) -> Result<f64, Invalid> {
        Ok(self.parse(text)?.as_f64().unwrap_or(f64::NAN))
    }

    /// Checks one value and gives it its canonical form, so that `1`, `1.0` and `1e0` are one job.
    pub(crate) fn canonical(&self, value: &Value) -> Result<Value, Invalid> {
        self.admit(value.clone(), || value.to_string())
    }

    fn admit(&self, value: Value, shown: impl Fn() -> String) -> Result<Value, Invalid> {
        let admitted = match (&self.domain, &value) {
            (&Domain::Count(low, high), _) => count_within(&value, low, high),
            (Domain::Deadline(_), Value::String(word)) if word == NO_DEADLINE => Some(value),
            (&Domain::Deadline(high), _) => count_within(&value, 1, high),
            // Adding zero turns −0 into 0.
            (&Domain::Real(low, high), Value::Number(number)) => number
                .as_f64()
                .filter(|real| (low, high).contains(real))
                .map(|real| Value::from(real + 0.0)),
            (Domain::Share, Value::Number(number)) => {
                let share = number.as_f64().filter(|&share| share > 0.0 && share <= 1.0);
                share.map(Value::from)
            }
            (Domain::Chance | Domain::Transmission, Value::Number(number)) => {
                number.as_f64().and_then(chance)
            }
            (Domain::Transmission, Value::String(text)) => match text.parse() {
                Ok(Transmission::Chance(real)) => chance(real),
                word => word.ok().map(|word| word.to_string().into()),
            },
            (Domain::Seconds, Value::Number(number)) => {
                let seconds = number
                    .as_f64()
                    .filter(|seconds| SENSIBLE_SECONDS.contains(seconds));
                seconds.map(Value::from)
            }
            (Domain::Tuning, Value::String(text)) => canonical_tuning(text).map(Value::from),
            (Domain::Flag, Value::Bool(_)) | (Domain::Upload, Value::String(_)) => Some(value),
            (Domain::Choice(words), Value::String(word)) if words.contains(&word.as_str()) => {
                Some(value)
            }
            (Domain::Rule, Value::String(text)) => {
                let rule = text.parse::<Rule>().map_err(|error| {
                    Invalid(format!("{}: {}", self.flag(), Invalid::from(error)))
                })?;
                Some(rule.to_string().into())
            }
            (Domain::Law, Value::String(text)) => {
                let law = text
                    .parse::<DegreeLaw>()
                    .map_err(|error| Invalid(format!("{}: {error}", self.flag())))?;
                Some(law.to_string().into())
            }
            _ => None,
        };
        admitted.ok_or_else(|| {
            Invalid(format!(
                "{} must be {}, not {}",
                self.flag(),
                self.allowed(),
                shown()
            ))
        })
    }
}

/// Whether `text` is a way to write no deadline.
pub fn is_infinity(text: &str) -> bool {
    text == "∞" || (text.parse() == Ok(f64::INFINITY) && !text.contains(char::is_numeric))
}

fn chance(real: f64) -> Option<Value> {
    (0.0..=1.0).contains(&real).then(|| (real + 0.0).into())
}

fn count_within(value: &Value, low: u64, high: u64) -> Option<Value> {
    let real = value
        .as_f64()
        .filter(|real| real.fract() == 0.0 && *real >= 0.0);
    let count = value.as_u64().or(real.map(|real| real as u64))?;
    (low..=high).contains(&count).then(|| count.into())
}

/// Sorts the changes and spells their numbers in one way, so that one tuning is one job. The search checks the names.
fn canonical_tuning(text: &str) -> Option<String> {
    let mut changes = BTreeMap::new();
    for change in text.split('/') {
        let (name, value) = change.split_once('=')?;
        let value: f64 = value.trim().parse().ok()?;
        if !value.is_finite() || changes.insert(name.trim(), value + 0.0).is_some() {
            return None;
        }
    }
    let changes = changes
        .iter()
        .map(|(name, value)| format!("{name}={value}"));
    Some(changes.collect::<Vec<_>>().join("/"))
}
