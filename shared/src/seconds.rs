//! How long a job takes, and how spans of time are written.

use std::ops::RangeInclusive;
use std::time::Duration;

/// The spans of time that a user may give.
pub(crate) const SENSIBLE_SECONDS: RangeInclusive<f64> = 0.1..=366.0 * 86_400.0;
pub(crate) const SENSIBLE_IN_WORDS: &str = "0.1 s to a year, as in 90s, 10m, 1h30m or 12:00:00";

/// What a further thread adds, as a share of the first. Too high, and jobs outlast their allocation; too low, and
/// they wait for a longer one than they need.
const EFFICIENCY: f64 = 0.7;

/// The most threads that are counted on to shorten one job.
const MOST_THREADS: usize = 64;

/// How many times faster a job is expected to run on `threads` than on one.
pub fn speedup(threads: usize) -> f64 {
    1.0 + EFFICIENCY * (threads.clamp(1, MOST_THREADS) - 1) as f64
}

/// The wall time to ask of a scheduler for a job of `core_seconds`. It leaves a worker time to start and to stop, and
/// is rounded up to what [`span`] shows.
pub fn allocation_seconds(core_seconds: f64, threads: usize) -> f64 {
    let running = core_seconds / speedup(threads);
    let whole = running + (running / 4.0).min(300.0) + 10.0;
    let unit = match whole {
        ..3600.0 => 1.0,
        ..86_400.0 => 60.0,
        _ => 3600.0,
    };
    (whole / unit).ceil() * unit
}

/// A span of time to two units, such as `3m 20s`.
pub fn span(seconds: f64) -> String {
    let whole = Duration::from_secs(seconds.ceil().min(1e12) as u64);
    let words = humantime::format_duration(whole).to_string();
    words.split(' ').take(2).collect::<Vec<_>>().join(" ")
}

/// Reads `90`, `90s`, `10m`, `1h30m`, or a scheduler's `12:00:00` and `1-12:00:00`.
pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let with_units = match text.split(['-', ':']).collect::<Vec<_>>()[..] {
        [hours, minutes, seconds] if !text.contains('-') => {
            format!("{hours}h {minutes}m {seconds}s")
        }
        [days, hours, minutes, seconds] => format!("{days}d {hours}h {minutes}m {seconds}s"),
        _ => text.into(),
    };
    let duration = seconds.or_else(|| humantime::parse_duration(&with_units).ok());
    duration
        .filter(|duration| SENSIBLE_SECONDS.contains(&duration.as_secs_f64()))
        .ok_or(format!("give {SENSIBLE_IN_WORDS}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_duration_may_be_written_as_a_scheduler_does() {
        let seconds = [
            "90",
            "1h30m",
            "12:00:05",
            "1-00:10:00",
            "12:00",
            "1-2:3",
            "-5",
            "2.5m",
        ];
        let seconds = seconds.map(|text| duration(text).ok().map(|span| span.as_secs()));
        assert_eq!(
            seconds,
            [
                Some(90),
                Some(5400),
                Some(43_205),
                Some(87_000),
                None,
                None,
                None,
                Some(150)
            ]
        );
    }
}
