//! What a cell holds, if not a name: a number, a truth value, a date, or the mark of a gap.

use std::ops::RangeInclusive;

/// What programs and people write for a missing value.
const GAPS: &[&str] = &[
    "", "-", "–", "—", ".", "na", "<na>", "n/a", "#n/a", "nan", "null", "none",
];

/// Seconds since 1970, from 1995 to 2039.
const EPOCHS: RangeInclusive<f64> = 8e8..=2.2e9;

fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

pub(crate) fn is_gap(cell: &str) -> bool {
    is_among(cell, GAPS)
}

/// The number in `cell`, with a decimal point or comma.
pub(crate) fn number(cell: &str) -> Option<f64> {
    if !cell.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    cell.parse().ok().or_else(|| {
        let is_odd = cell.contains([',', '−']);
        is_odd.then(|| {
            cell.replacen(',', ".", 1)
                .replacen('−', "-", 1)
                .parse()
                .ok()
        })?
    })
}

pub(crate) fn is_numeric(cell: &str) -> bool {
    number(cell).is_some()
}

pub(crate) fn truth(cell: &str) -> Option<bool> {
    let is_true = is_among(cell, &["true", "yes", "wahr", "vrai"]);
    (is_true || is_among(cell, &["false", "no", "falsch", "faux"])).then_some(is_true)
}

/// A number, or a truth value as 1 or 0.
pub(crate) fn amount(cell: &str) -> Option<f64> {
    number(cell).or_else(|| truth(cell).map(f64::from))
}

/// Whether `cell` is an amount of 0. Most cells are told by their first digit, without parsing.
pub(crate) fn is_zero(cell: &str) -> bool {
    let first = cell.bytes().find(|byte| !b"0.,+-".contains(byte));
    !matches!(first, Some(b'1'..=b'9')) && amount(cell) == Some(0.0)
}

/// Whether `cell` is such as `1,250`, whose comma may mark thousands or decimals.
pub(crate) fn may_group_thousands(cell: &str) -> bool {
    cell.split_once(',').is_some_and(|(high, low)| {
        (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3
    })
}

/// Whether `number` may be the time since 1970, in seconds or in a fraction of one.
pub(crate) fn is_epoch(number: f64) -> bool {
    [1.0, 1e3, 1e6, 1e9]
        .iter()
        .any(|unit| EPOCHS.contains(&(number / unit)))
}

/// Whether `cell` opens with a date in figures or a time of day.
pub(crate) fn is_date(cell: &str) -> bool {
    let start = cell.split([' ', 'T']).next().unwrap_or(cell);
    let digits = |mark: char| -> Option<Vec<usize>> {
        let length = |part: &str| {
            let part = if mark == ':' {
                part.split('.').next()?
            } else {
                part
            };
            part.bytes()
                .all(|byte| byte.is_ascii_digit())
                .then_some(part.len())
        };
        start.split(mark).take(4).map(length).collect()
    };
    let is_day = |mark| match digits(mark).as_deref() {
        Some([4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4]) => true,
        Some([1 | 2, 1 | 2, 2]) => mark == '/',
        _ => false,
    };
    cell.starts_with(|first: char| first.is_ascii_digit())
        && (['-', '/', '.'].into_iter().any(is_day)
            || matches!(digits(':').as_deref(), Some([1 | 2, 2] | [1 | 2, 2, 2])))
}
