//! Times as people write them: numbers, dates and times of day.
//!
//! A date library reads a format that it is given. Here the format is not known, so the text is
//! cut into its parts, and the library only checks the day and counts it.

use time::{Date, Month};

use super::steps::{self, DAY, LARGEST, ONE, Time, decimal, scaled};
use crate::cells::value::{is_gap, may_group_thousands};
use crate::error::{GraphError, excerpt};
use crate::memory;

/// The Julian day of 1 January 1970.
const EPOCH: i32 = 2_440_588;

const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
const FILLERS: &str = "t at of st nd rd th";

/// The zones of RFC 2822 and of central Europe, with their hours ahead of UTC.
const ZONES: [(&str, Time); 8] = [
    ("z ut utc gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("edt", -4),
    ("est cdt", -5),
    ("cst mdt", -6),
    ("mst pdt", -7),
    ("pst", -8),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    /// A date without a time of day.
    Day,
    Clock,
    Date,
}

/// What may come first in a date such as 01/02/03.
const ORDERS: [&str; 3] = ["day", "month", "year"];

/// What one text says.
struct Moment {
    kind: Kind,
    /// Its time under each of the `ORDERS` that can read it.
    readings: [Option<Time>; 3],
    offset: Option<Time>,
}

pub(super) fn kind(text: &str) -> Option<Kind> {
    moment(text).map(|moment| moment.kind)
}

/// Whether `word` goes on with a time of day, as `PM` and `+01:00` do.
pub(super) fn follows_a_clock(word: &str) -> bool {
    let is_offset = !word.starts_with(['+', '-']) || word.len() >= 5;
    let opens_well = word.starts_with(|first: char| first.is_alphabetic() || "+-".contains(first));
    opens_well && is_offset && kind(&format!("1:00 {word}")) == Some(Kind::Clock)
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|one| one.eq_ignore_ascii_case(word))
}

/// The place among `names` of the one that `word` abbreviates.
fn abbreviated(word: &str, names: &str) -> Option<usize> {
    let is_meant = |name: &str| {
        let start = name.get(..word.len());
        word.len() >= 3 && start.is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    names.split(' ').position(is_meant)
}

/// The run of characters of one sort that opens `text`, and the rest.
fn leading(text: &str, is_part: impl Fn(&u8) -> bool) -> (&str, &str) {
    text.split_at(text.bytes().take_while(is_part).count())
}

fn moment(text: &str) -> Option<Moment> {
    let text = text.trim();
    if let Some(number) = decimal(text) {
        return Some(Moment {
            kind: Kind::Number,
            readings: [Some(number); 3],
            offset: None,
        });
    }
    if !text.is_ascii() {
        let plain = text.replace(['\u{a0}', '\u{202f}'], " ");
        return plain.is_ascii().then(|| moment(&plain))?;
    }
    if let Some((day, clock)) = text.split_once('T').filter(|(day, _)| day.len() == 8)
        && let (figures, zone) = leading(clock, u8::is_ascii_digit)
        && let Some(date) = spelled_out(&format!("{day}{figures}"))
        && figures.len() >= 4
    {
        return moment(&(date + zone));
    }
    let opens_clock = |(colon, _): (usize, &str)| {
        let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        (1..=2)
            .contains(&(colon - before.len()))
            .then_some(before.len())
    };
    let Some(start) = text.match_indices(':').find_map(opens_clock) else {
        return Some(Moment {
            kind: Kind::Day,
            readings: day(text, "")?,
            offset: None,
        });
    };
    let (clock, rest) = clock(&text[start..])?;
    let (offset, rest) = zone(rest)?;
    let (kind, days) = match (start, rest) {
        (0, "") => (Kind::Clock, [Some(0); 3]),
        _ if clock > DAY => return None,
        _ => (Kind::Date, day(&text[..start], rest)?),
    };
    Some(Moment {
        kind,
        readings: days.map(|day| Some(day? + clock - offset.unwrap_or(0))),
        offset,
    })
}

/// `20240301`, `202403011405` or `20240301140500` with its marks.
fn spelled_out(figures: &str) -> Option<String> {
    let is_one = matches!(figures.len(), 8 | 12 | 14)
        && figures.bytes().all(|byte| byte.is_ascii_digit())
        && (figures.starts_with("19") || figures.starts_with("20"));
    let mut text = figures.get(..4).filter(|_| is_one)?.to_owned();
    for (at, mark) in (4..figures.len()).step_by(2).zip("-- ::".chars()) {
        text.push(mark);
        text += &figures[at..at + 2];
    }
    Some(text)
}

/// The time of day that opens `text`, and the rest.
fn clock(text: &str) -> Option<(Time, &str)> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, mut rest) = leading(rest, u8::is_ascii_digit);
    let mut seconds = "00";
    if let Some(after) = rest.strip_prefix(':') {
        (seconds, rest) = leading(after, |byte| byte.is_ascii_digit() || b".,".contains(byte));
    }
    let (mut hours, seconds) = (hours.parse::<Time>().ok()?, decimal(seconds)?);
    let minutes = Some(minutes).filter(|minutes| minutes.len() == 2)?;
    let minutes: Time = minutes.parse().ok()?;
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'.';
    let (word, after) = leading(rest.trim_start(), is_letter);
    if is_among(word, "am a.m. pm p.m.") {
        let half = if word.starts_with(['p', 'P']) { 12 } else { 0 };
        hours = Some(hours).filter(|&hours| hours <= 12)? % 12 + half;
        rest = after;
    }
    (minutes < 60 && seconds < 61 * ONE)
        .then(|| ((hours * 60 + minutes) * 60 * ONE + seconds, rest))
}

/// How far the zone that opens `text` is ahead of UTC, if there is one, and the rest.
fn zone(text: &str) -> Option<(Option<Time>, &str)> {
    let (word, after) = leading(text.trim_start(), u8::is_ascii_alphabetic);
    let named = ZONES.iter().find(|(names, _)| is_among(word, names));
    let rest = named.map_or(text, |_| after).trim_start();
    let Some(unsigned) = rest.strip_prefix(['+', '-']) else {
        return Some((named.map(|(_, hours)| hours * 3600 * ONE), rest));
    };
    let (figures, after) = leading(unsigned, |byte| byte.is_ascii_digit() || *byte == b':');
    let (hours, minutes) = match figures.split_once(':') {
        Some(parts) => parts,
        None if figures.len() == 4 => figures.split_at(2),
        None => (figures, "0"),
    };
    let hours = hours.parse::<u8>().ok().filter(|&hours| hours < 24)?;
    let minutes = minutes.parse::<u8>().ok().filter(|&minutes| minutes < 60)?;
    let sign = if rest.starts_with('-') { -1 } else { 1 };
    let offset = sign * (Time::from(hours) * 60 + Time::from(minutes)) * 60 * ONE;
    // The zone's name may follow its offset in brackets.
    let after = after.split(['(', '[']).next().unwrap_or(after);
    Some((Some(offset), after.trim()))
}

/// The midnight of the date that stands `before` and `after` a time of day, under each order.
fn day(before: &str, after: &str) -> Option<[Option<Time>; 3]> {
    let (mut numbers, mut count, mut month) = ([""; 3], 0, None);
    for mut rest in [before, after] {
        loop {
            rest = rest.trim_start_matches([' ', '-', '/', '.', ',', ':']);
            let part;
            (part, rest) = match rest.bytes().next() {
                None => break,
                Some(b'0'..=b'9') => leading(rest, u8::is_ascii_digit),
                Some(_) => leading(rest, u8::is_ascii_alphabetic),
            };
            if part.starts_with(|first: char| first.is_ascii_digit()) {
                *numbers.get_mut(count)? = part;
                count += 1;
            } else if is_among(part, FILLERS) {
                continue;
            } else if let Some(place) = abbreviated(part, MONTHS).filter(|_| month.is_none()) {
                month = Some(place as u8 + 1);
            } else {
                abbreviated(part, WEEKDAYS)?;
            }
        }
    }
    let midnight = |year: &str, month: Option<u8>, day: &str| {
        let year = match (year.len(), year.parse::<i32>().ok()?) {
            (4, year) => year,
            // As POSIX has it.
            (2, year) => year + if year < 69 { 2000 } else { 1900 },
            _ => return None,
        };
        let month = Month::try_from(month?).ok()?;
        let date = Date::from_calendar_date(year, month, day.parse().ok()?).ok()?;
        Some(Time::from(date.to_julian_day() - EPOCH) * DAY)
    };
    let figures = |year, month: &str, day| midnight(year, month.parse().ok(), day);
    let readings = match (&numbers[..count], month) {
        (&[year, day], Some(_)) if year.len() == 4 => [midnight(year, month, day); 3],
        (&[day, year], Some(_)) => [midnight(year, month, day); 3],
        (&[year], Some(_)) if year.len() == 4 => [midnight(year, month, "1"); 3],
        (&[day], None) if day.len() == 8 => [figures(&day[..4], &day[4..6], &day[6..]); 3],
        (&[year, month], None) if year.len() == 4 && month.len() == 2 => {
            [figures(year, month, "1"); 3]
        }
        (&[year, month, day], None) if year.len() == 4 => [figures(year, month, day); 3],
        (&[a, b, c], None) => [
            figures(c, b, a),
            figures(c, a, b),
            figures(a, b, c).filter(|_| c.len() <= 2),
        ],
        _ => return None,
    };
    readings.iter().any(Option::is_some).then_some(readings)
}

/// The times of a whole column.
pub(super) struct Column {
    pub times: Vec<Time>,
    /// Days count as dates.
    pub kind: Kind,
}

/// What is wrong, and at which place of a column.
pub(super) type Fault = (usize, GraphError);

fn fault(place: usize, text: &str, is: &str) -> Fault {
    let cause = format!("the time {} {is}", excerpt(text));
    (place, GraphError::new(cause))
}

/// Reads `texts`, each with its place. All must be of one kind, and write their dates in one order.
///
/// A column of nothing but numbers such as 20240301 holds dates.
pub(super) fn column<'a>(
    texts: impl Iterator<Item = (usize, &'a str)> + Clone,
) -> Result<Column, Fault> {
    let compact = |text| moment(&spelled_out(text)?);
    let is_compact = texts.clone().all(|(_, text)| compact(text).is_some());
    let read = |text| {
        if is_compact {
            compact(text)
        } else {
            moment(text)
        }
    };

    let (mut times, mut kind, mut is_possible) = (Vec::new(), None, [true; 3]);
    let (mut has_offset, mut unzoned) = (false, None);
    for (place, text) in texts.clone() {
        let moment = read(text).ok_or_else(|| match is_gap(text) || text == "NaT" {
            true => (
                place,
                GraphError::new("a time is missing; give the contact one, or remove it"),
            ),
            false => fault(
                place,
                text,
                "is neither a number nor a date; write it as in 3600 or 2024-03-01 14:05",
            ),
        })?;
        let own = match moment.kind {
            Kind::Day => Kind::Date,
            other => other,
        };
        if *kind.get_or_insert(own) != own {
            let is = "is unlike the others; write all as numbers, as dates or as times of day";
            return Err(fault(place, text, is));
        }
        is_possible = [0, 1, 2].map(|at| is_possible[at] && moment.readings[at].is_some());
        if is_possible == [false; 3] {
            let is = "has its day and month in another order than other dates; write all as in \
                      2024-03-01";
            return Err(fault(place, text, is));
        }
        has_offset |= moment.offset.is_some_and(|offset| offset != 0);
        unzoned = unzoned.or(moment.offset.is_none().then_some((place, text)));
        memory::push(&mut times, moment.readings[0].unwrap_or(0))
            .map_err(|error| (place, error))?;
    }
    if let Some((place, text)) = unzoned.filter(|_| has_offset) {
        let is = "has no zone, though others have; give one to all or to none";
        return Err(fault(place, text, is));
    }
    let kind = kind.unwrap_or(Kind::Number);
    if kind == Kind::Number {
        check_marks(texts)?;
    } else if is_possible != [true, false, false] {
        settle_order(texts, &mut times, is_possible)?;
    }
    Ok(Column { times, kind })
}

/// Refuses numbers whose comma or point may mark thousands.
pub(super) fn check_marks<'a>(
    texts: impl Iterator<Item = (usize, &'a str)> + Clone,
) -> Result<(), Fault> {
    let with = |mark: char| texts.clone().filter(move |(_, text)| text.contains(mark));
    let may_group = |(_, text): (usize, &str)| may_group_thousands(&text.replace('.', ","));
    // A program that fills its decimals with zeros does so in every number.
    let is_filled_unevenly = || {
        with('.').any(|(_, text)| text.ends_with('0')) && with('.').count() < texts.clone().count()
    };
    let (mark, (place, text)) = match (with(',').next(), with('.').next()) {
        (Some(first), _) if with(',').all(may_group) => ("comma", first),
        (comma, Some(first))
            if with('.').all(may_group) && (comma.is_some() || is_filled_unevenly()) =>
        {
            ("point", first)
        }
        _ => return Ok(()),
    };
    let is = format!("has a {mark} that may mark thousands or decimals; write it without one");
    Err(fault(place, text, &is))
}

/// Reads the dates in the order that suits them all, unless another does too and gives other days.
fn settle_order<'a>(
    texts: impl Iterator<Item = (usize, &'a str)>,
    times: &mut [Time],
    is_possible: [bool; 3],
) -> Result<(), Fault> {
    for ((place, text), time) in texts.zip(times) {
        let (first, rest) = leading(text.trim(), u8::is_ascii_digit);
        if first.len() >= 4 {
            continue;
        }
        // Those who write points put the day first.
        let is_settled = rest.starts_with('.') && is_possible[0];
        let readings = moment(text).map_or([None; 3], |moment| moment.readings);
        let mut possible = (0..3).filter(|&at| is_possible[at]);
        let chosen = possible.next().unwrap_or(0);
        if let Some(other) = possible.find(|&at| !is_settled && readings[at] != readings[chosen]) {
            let [one, other] = [chosen, other].map(|at| ORDERS[at]);
            let is = format!(
                "may have its {one} or its {other} first, and no other date tells which; write \
                 the dates as year-month-day, as in 2024-03-01"
            );
            return Err(fault(place, text, &is));
        }
        *time = readings[chosen].unwrap_or(*time);
    }
    Ok(())
}

/// A length such as `90` in the given `unit`, or such as `0:01:30`, `1h 30min` and `2 days 01:00:00`.
pub(super) fn duration(text: &str, unit: Option<Time>) -> Option<Time> {
    let (count, rest) = leading(text.trim(), |byte| byte.is_ascii_digit() || *byte == b'.');
    let (word, rest) = leading(rest.trim_start(), u8::is_ascii_alphabetic);
    if let Some(named) = steps::unit(word).filter(|_| word != "M" && text.len() < 100) {
        let rest = match rest.trim_start_matches([',', ' ']) {
            "" => 0,
            rest if decimal(rest).is_some() => return None,
            rest => duration(rest, None)?,
        };
        return scaled(decimal(count)?, named)?
            .checked_add(rest)
            .filter(|&sum| sum <= LARGEST);
    }
    let moment = moment(text)?;
    let length = moment.readings[0].filter(|&length| length >= 0)?;
    match moment.kind {
        Kind::Number => scaled(length, unit.unwrap_or(ONE)),
        // With one colon it may be hours and minutes, or minutes and seconds.
        Kind::Clock if text.matches(':').count() == 2 => Some(length),
        _ => None,
    }
}
