//! The dates of a workbook, which are numbers of days that only their style tells from others.

use time::Date;

/// The Julian days from which a workbook counts: 30 December 1899, or 1 January 1904.
const EPOCHS: [i32; 2] = [2_415_019, 2_416_481];

const MILLISECONDS: i64 = 86_400_000;

/// What a format shows of a number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shown {
    Number,
    Date,
    Clock,
}

impl Shown {
    /// For the format with this `id`, and with this `code` unless it is built in.
    pub fn of(id: &str, code: Option<&str>) -> Self {
        let Some(code) = code else {
            return match id.parse().unwrap_or(0) {
                14..=17 | 22 | 27..=31 | 36 | 50..=58 => Self::Date,
                18..=21 | 32..=35 | 45..=47 => Self::Clock,
                _ => Self::Number,
            };
        };
        // Letters in quotes, in brackets and after a backslash stand for no part of a date.
        let (mut letters, mut rest) = (String::new(), code.chars());
        while let Some(mark) = rest.next() {
            match mark {
                '"' => _ = rest.find(|&mark| mark == '"'),
                '[' => _ = rest.find(|&mark| mark == ']'),
                '\\' | '_' | '*' => _ = rest.next(),
                _ => letters.push(mark.to_ascii_lowercase()),
            }
        }
        if letters.contains(['d', 'y']) {
            Self::Date
        } else if letters.contains(['h', 'm', 's']) {
            Self::Clock
        } else {
            Self::Number
        }
    }
}

/// How a workbook shows its numbers. By default none is a date.
#[derive(Default)]
pub(super) struct Styles {
    pub shown: Vec<Shown>,
    pub counts_from_1904: bool,
}

impl Styles {
    /// The `number` in a cell of this `style` as ISO 8601 writes it, if it is a date or a time of day.
    pub fn date(&self, style: usize, number: &str) -> Option<String> {
        let shown = *self
            .shown
            .get(style)
            .filter(|&&shown| shown != Shown::Number)?;
        let days = number.parse().ok().filter(|days| (0.0..3e6).contains(days));
        let total = days.map(|days: f64| (days * MILLISECONDS as f64).round() as i64)?;
        let clock = |time: i64| {
            let (minutes, seconds) = (time / 60_000, time % 60_000);
            let (hours, minutes) = (minutes / 60, minutes % 60);
            format!(
                "{hours:02}:{minutes:02}:{:02}.{:03}",
                seconds / 1000,
                seconds % 1000
            )
        };
        // A format may hide the date of a cell that has one.
        if shown == Shown::Clock && total < 4 * MILLISECONDS {
            return Some(clock(total));
        }
        let day = EPOCHS[usize::from(self.counts_from_1904)] + (total / MILLISECONDS) as i32;
        let (year, month, day) = Date::from_julian_day(day).ok()?.to_calendar_date();
        let date = format!("{year}-{:02}-{day:02}", u8::from(month));
        Some(match total % MILLISECONDS {
            0 => date,
            time => format!("{date} {}", clock(time)),
        })
    }
}
