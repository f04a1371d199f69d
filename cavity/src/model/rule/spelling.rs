//! How rules are written and read.

use std::{fmt, str::FromStr};

use super::{DEFINITIONS, Definition, Form, Law, Quorum, Rule};
use crate::control::{Error, require};
use crate::model::decimal::Decimal;

/// A table's characters, by the next state of a −1 node (bit 0) and of a +1 node (bit 1).
const SYMBOLS: [char; 4] = ['0', '-', '+', '1'];

/// The highest degree of a table, whose counts are the bits of a `u64`.
const MAX_TABLE_DEGREE: usize = 63;

impl FromStr for Quorum {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let word = text.to_ascii_lowercase().replace(' ', "");
        if let Some(rest) = word.strip_prefix("all") {
            let count = match rest {
                "" => Some(Decimal::default()),
                _ => rest.strip_prefix(['-', '−']).and_then(Decimal::parse),
            };
            return count.map(Self::AllBut).ok_or_else(|| {
                Error::Refused(format!(
                    "{text:?} is not a threshold; write all, or all-2 for all neighbours but two"
                ))
            });
        }
        if Law::is_meant(text) {
            let law: Law = text.parse()?;
            return Ok(law.sure_share().map_or(Self::Law(law), Self::Share));
        }
        let percent = text.strip_suffix('%').map(str::trim_end);
        let number = Decimal::parse(percent.unwrap_or(text));
        let number = number.map(|number| number.shifted(if percent.is_some() { -2 } else { 0 }));
        let fraction = match text.split_once('/') {
            Some((top, bottom)) => top.trim().parse().ok().zip(bottom.trim().parse().ok()),
            None => number.and_then(Decimal::rounded_from),
        };
        let quorum = match (fraction.filter(|&(_, bottom)| bottom > 0), number) {
            (Some(fraction), None) => Self::share(fraction),
            (Some(fraction), _) if fraction.0 < fraction.1 || percent.is_some() => {
                Self::share(fraction)
            }
            (_, None) => None,
            (fraction, Some(number)) => {
                match fraction.and_then(Decimal::of_fraction).unwrap_or(number) {
                    share if percent.is_some() => {
                        (share.is_below_one() || share.is_one()).then_some(Self::Share(share))
                    }
                    share if share.is_below_one() && !share.is_zero() => Some(Self::Share(share)),
                    one if one.is_one() && text.contains('.') => {
                        return Err(Error::Refused(format!(
                            "the threshold {text} could be one neighbour or all of them; write 1 or 100%"
                        )));
                    }
                    count => Some(Self::Count(count)),
                }
            }
        };
        quorum.ok_or_else(|| {
            Error::Refused(format!(
                "{text:?} is not a threshold; use a count, a share such as 40%, 0.4 or 2/3, all, or all-K"
            ))
        })
    }
}

impl Quorum {
    /// The share that a fraction is, unless that is above 1. Each has one spelling.
    fn share((top, bottom): (u64, u64)) -> Option<Self> {
        let (mut common, mut rest) = (bottom, top);
        while rest > 0 {
            (common, rest) = (rest, common % rest);
        }
        let lowest = u32::try_from(top / common)
            .ok()
            .zip(u32::try_from(bottom / common).ok());
        let (top, bottom) = lowest.filter(|(top, bottom)| top <= bottom)?;
        let decimal = Decimal::of_fraction((top.into(), bottom.into()));
        Some(decimal.map_or(Self::Fraction(top, bottom), Self::Share))
    }
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_ascii_lowercase();
        let table = lower
            .strip_prefix("table:")
            .unwrap_or(&lower)
            .trim()
            .replace('−', "-");
        let symbol = |character| SYMBOLS.iter().position(|&symbol| symbol == character);
        if let Some(symbols) = table.chars().map(symbol).collect::<Option<Vec<_>>>()
            && symbols.len() >= 2
        {
            require(symbols.len() <= MAX_TABLE_DEGREE + 1, || {
                format!(
                    "a table's degree is at most {MAX_TABLE_DEGREE}, not {}",
                    symbols.len() - 1
                )
            })?;
            return Ok(Self::table(symbols.into_iter()));
        }

        let (name, quorum) = match lower.split_once(':') {
            Some((name, quorum)) => (name, Some(quorum)),
            None => (lower.as_str(), None),
        };
        let name = name.strip_suffix("-stay").unwrap_or(name);
        let is_meant =
            |rule: &Definition| rule.name == name && rule.takes_quorum == quorum.is_some();
        let Some(row) = DEFINITIONS.iter().position(is_meant) else {
            let spelling = |rule: &Definition| {
                format!("{}{}", rule.name, if rule.takes_quorum { ":K" } else { "" })
            };
            let names: Vec<_> = DEFINITIONS.iter().map(spelling).collect();
            return Err(Error::Refused(format!(
                "{text:?} is not a rule; use one of {}, where K is a count or a share such as 40%, \
                 or a table of 0, 1, + and - such as 00+11",
                names.join(", ")
            )));
        };
        let quorum = quorum.map(str::parse).transpose()?;
        Ok(Self {
            form: Form::Named { row, quorum },
            held: false,
        })
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.form {
            Form::Named { row, quorum } => {
                let name = DEFINITIONS[row].name;
                match quorum {
                    None => f.write_str(name),
                    Some(Quorum::Count(count)) => write!(f, "{name}:{count}"),
                    Some(Quorum::Share(share)) => write!(f, "{name}:{}%", share.shifted(2)),
                    Some(Quorum::Fraction(top, bottom)) => write!(f, "{name}:{top}/{bottom}"),
                    Some(Quorum::AllBut(count)) if count.is_zero() => write!(f, "{name}:all"),
                    Some(Quorum::AllBut(count)) => write!(f, "{name}:all-{count}"),
                    Some(Quorum::Law(law)) => write!(f, "{name}:{law}"),
                }
            }
            Form::Inequality(rule) => write!(f, "{}·x + inputs ≥ {}", rule.own, rule.turn),
            Form::Table { degree, next } => {
                let index = |plus| (next[0] >> plus & 1 | (next[1] >> plus & 1) << 1) as usize;
                let symbols: String = (0..=degree).map(|plus| SYMBOLS[index(plus)]).collect();
                write!(f, "table:{symbols}")
            }
        }
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
