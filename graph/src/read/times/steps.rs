//! Times as exact decimals, and the steps into which they are cut.

use std::fmt;

use crate::contacts::MAX_STEPS;
use crate::error::{GraphError, Result, excerpt};

/// A time or a length with 18 decimal places. Dates are seconds since 1970.
pub(super) type Time = i128;

const PLACES: i32 = 18;
pub(super) const ONE: Time = 10i128.pow(PLACES as u32);
pub(super) const DAY: Time = 86_400 * ONE;

/// It holds nanoseconds since 1970, and three such times add up without an overflow.
pub(super) const LARGEST: Time = 50 * ONE * ONE;

/// The words for each unit, the short one first.
const UNITS: [(&str, Time); 6] = [
    ("ms msec msecs millisecond milliseconds", ONE / 1000),
    ("s sec secs second seconds", ONE),
    ("min m mins minute minutes", 60 * ONE),
    ("h hr hrs hour hours", 3600 * ONE),
    ("d day days", DAY),
    ("w wk week weeks", 7 * DAY),
];

pub(super) fn unit(word: &str) -> Option<Time> {
    let is_meant = |words: &str| words.split(' ').any(|one| one.eq_ignore_ascii_case(word));
    let found = UNITS.iter().find(|(words, _)| is_meant(words));
    found.map(|&(_, length)| length)
}

/// The number in `text`, with a decimal point or comma. Places past the last are cut off.
pub(super) fn decimal(text: &str) -> Option<Time> {
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (figures, exponent) = match text.split_once(['e', 'E']) {
        Some((figures, exponent)) => (figures, exponent.parse::<i16>().ok()?),
        None => (text, 0),
    };
    let (whole, fraction) = figures.split_once(['.', ',']).unwrap_or((figures, ""));
    let digits = whole.bytes().chain(fraction.bytes());
    digits.clone().next()?;
    // The digits that are still to come before the last place.
    let mut left = i32::try_from(whole.len().min(1 << 20)).ok()? + i32::from(exponent) + PLACES;
    let mut value: Time = 0;
    for byte in digits {
        let digit = char::from(byte).to_digit(10)?;
        if left > 0 {
            value = value.checked_mul(10)?.checked_add(digit.into())?;
            left -= 1;
        }
    }
    let value = value.checked_mul(10i128.checked_pow(left.max(0) as u32)?)?;
    (value <= LARGEST).then_some(sign * value)
}

/// `count` times `unit`, which is whole milliseconds.
pub(super) fn scaled(count: Time, unit: Time) -> Option<Time> {
    let length = match unit % ONE {
        0 => count.checked_mul(unit / ONE)?,
        _ => count / (ONE / unit),
    };
    (length.abs() <= LARGEST).then_some(length)
}

/// What the second text of a stamp says.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Ending {
    /// Nothing.
    #[default]
    Instant,
    /// The first time at which the contact is over.
    Before,
    /// The last time at which it holds.
    At,
    /// How long it lasts, perhaps in a unit of its own.
    After(Option<Time>),
}

/// The length of a step or of a window.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Length {
    value: Time,
    has_unit: bool,
}

impl Length {
    pub(super) const UNIT: Self = Self {
        value: ONE,
        has_unit: false,
    };

    pub(in crate::read) fn parse(text: &str) -> Result<Self> {
        let expected = |what| GraphError::new(format!("expected {what}, found {}", excerpt(text)));
        let figures = text.trim().trim_end_matches(char::is_alphabetic);
        let word = &text.trim()[figures.len()..];
        let count = match figures.trim() {
            "" if word.len() > 2 => Some(ONE),
            figures if figures.contains(',') => None,
            figures => decimal(figures),
        };
        let value = match word {
            "" => count,
            // It stands for months as often as for minutes.
            "M" => None,
            _ => count.and_then(|count| scaled(count, unit(word)?)),
        };
        let value = value.ok_or_else(|| {
            expected("a length of time such as 3600, 0.5 or 1h (with ms, s, min, h, d or w)")
        })?;
        let has_unit = !word.is_empty();
        match value > 0 {
            true => Ok(Self { value, has_unit }),
            false => Err(expected("a length of time above 0")),
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fits = |(_, unit): &&(&str, Time)| self.has_unit && self.value % unit == 0;
        if let Some((words, unit)) = UNITS.iter().rfind(fits) {
            let word = words.split(' ').next().unwrap_or_default();
            return write!(formatter, "{}{word}", self.value / unit);
        }
        let figures = format!("{}.{:018}", self.value / ONE, self.value % ONE);
        let figures = figures.trim_end_matches('0').trim_end_matches('.');
        write!(
            formatter,
            "{figures}{}",
            if self.has_unit { "s" } else { "" }
        )
    }
}

/// How times become steps.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub step: Length,
    pub window: Option<Length>,
}

impl Cut {
    /// Whether numbers are seconds.
    pub fn has_unit(&self) -> bool {
        self.step.has_unit || self.window.is_some_and(|window| window.has_unit)
    }

    /// Dates have no unit of their own.
    pub fn check_units(&self) -> Result<()> {
        for (option, length) in [("step", Some(self.step)), ("window", self.window)] {
            if let Some(length) = length.filter(|length| !length.has_unit) {
                let fault = format!("the times are dates, so the {option} {length} needs a unit");
                return Err(GraphError::new(fault)
                    .advise(option, format!("{length}s"), "for seconds")
                    .advise(option, format!("{length}h"), "for hours")
                    .advise(option, format!("{length}d"), "for days"));
            }
        }
        Ok(())
    }

    /// Refuses to take numbers for seconds whose title gives them another `unit`.
    pub fn check_is_in(&self, unit: Time) -> Result<()> {
        if unit == ONE || !self.has_unit() {
            return Ok(());
        }
        let bare = |length: Length| Length {
            value: match length.has_unit {
                true if unit < ONE => length.value.saturating_mul(ONE / unit),
                true => length.value / (unit / ONE),
                false => length.value,
            },
            has_unit: false,
        };
        let fault = GraphError::new(
            "a unit means that the times are seconds, but their title names another; give the \
             step and any window as plain numbers",
        );
        Err(fault.advise("step", bare(self.step), ""))
    }

    /// The step of what happens `elapsed` after the first contact, if that is within the limit.
    pub fn step_at(&self, elapsed: Time) -> u32 {
        (elapsed / self.step.value) as u32 + 1
    }

    /// The steps of contacts that last until `elapsed` after the first.
    pub fn steps(&self, elapsed: Time) -> Result<u32> {
        let limit = Time::from(MAX_STEPS);
        if elapsed / self.step.value < limit {
            return Ok(self.step_at(elapsed));
        }
        let has_unit = self.step.has_unit;
        let usual = [1, 10, 60, 600, 3600, 6 * 3600, 86_400, 7 * 86_400].map(|count| count * ONE);
        let round = (0..38).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i128.pow(power)));
        let mut lengths = usual.into_iter().filter(|_| has_unit).chain(round);
        let value = lengths.find(|length| elapsed / length < limit);
        let enough = Length {
            value: value.unwrap_or(LARGEST),
            has_unit,
        };
        let fault = format!(
            "steps of {} cut the contacts into {} steps, past the limit of {MAX_STEPS}",
            self.step,
            elapsed / self.step.value + 1
        );
        Err(GraphError::new(fault).advise("step", enough, "or more"))
    }

    /// The steps in which a contact still counts after its last.
    pub fn extension(&self) -> Result<u32> {
        let Some(window) = self.window else {
            return Ok(0);
        };
        let steps = u32::try_from((window.value - 1) / self.step.value).ok();
        steps.filter(|&steps| steps < MAX_STEPS).ok_or_else(|| {
            GraphError::new(format!(
                "the window {window} is past the limit of {MAX_STEPS} steps of {}; shorten it",
                self.step
            ))
        })
    }
}
