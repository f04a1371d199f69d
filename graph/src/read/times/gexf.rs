//! The lifetime of an edge or a spell in GEXF.
//!
//! `start` and `end` both belong to the interval. Version 1.2 also has `startopen` and `endopen`,
//! which do not, and version 1.3 has timestamps and lists.

use std::borrow::Cow;

use super::{Ending, Timeline};
use crate::error::{GraphError, Result, excerpt};

pub const LIFETIME: [&str; 7] = [
    "start",
    "startopen",
    "end",
    "endopen",
    "timestamp",
    "timestamps",
    "intervals",
];

/// A bound of an interval, unless it is infinite.
fn finite(time: &str) -> Option<&str> {
    let word = time.trim().trim_start_matches(['+', '-']);
    let is_infinite = ["", "inf", "infinity"]
        .iter()
        .any(|other| other.eq_ignore_ascii_case(word));
    (!is_infinite).then_some(time)
}

impl Timeline {
    /// Takes the values that an element has for [`LIFETIME`].
    pub fn add_lifetime(&mut self, values: &[Option<Cow<str>>; 7]) -> Result<()> {
        let [
            start,
            start_open,
            end,
            end_open,
            instant,
            instants,
            intervals,
        ] = values.each_ref().map(Option::as_deref);
        if start.or(start_open).or(end).or(end_open).is_some() {
            let ending = end.map_or(Ending::Before, |_| Ending::At);
            let [start, end] = [start.or(start_open), end.or(end_open)];
            self.stamp(start.and_then(finite), end.and_then(finite), ending)?;
        }
        let is_bracket = |c: char| c.is_whitespace() || "<>[]".contains(c);
        let instants = instants.into_iter().flat_map(|list| list.split([',', ';']));
        for time in instants
            .map(|time| time.trim_matches(is_bracket))
            .chain(instant)
        {
            self.stamp(Some(time), None, Ending::Instant)?;
        }
        for interval in intervals.into_iter().flat_map(|list| list.split(';')) {
            let interval = interval.trim_matches([' ', '<', '>']);
            let ending = match interval.ends_with(')') {
                true => Ending::Before,
                false => Ending::At,
            };
            match interval.trim_matches(['[', ']', '(', ')']).split_once(',') {
                Some((start, end)) => self.stamp(finite(start), finite(end), ending)?,
                None if self.is_wanted() => {
                    return Err(GraphError::new(format!(
                        "expected an interval such as [1, 2], found {}; mend it",
                        excerpt(interval)
                    )));
                }
                None => {}
            }
        }
        Ok(())
    }

    /// Goes on to the next edge. One without a lifetime is always there.
    pub fn end_lifetime(&mut self) -> Result<()> {
        if self.stamps.last().is_none_or(|last| last.edge != self.edge) {
            self.stamp(None, None, Ending::At)?;
        }
        self.end_edge();
        Ok(())
    }
}
