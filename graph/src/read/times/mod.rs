//! The times of contacts, from the texts of a file to the steps in which each link counts.
//!
//! A reader hands over what each edge says of its time. The texts are read only at the end, since
//! it takes all of them to tell 01/02/2024 from 02/01/2024.

mod arrays;
mod columns;
mod dates;
pub(super) mod gexf;
mod steps;

use std::borrow::Cow;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

pub use self::arrays::Times;
use self::columns::{MOST_COLUMNS, Role, SAMPLE, Table, role, usual_step};
pub(super) use self::columns::{TimeColumns, rejoined};
use self::dates::{Fault, Kind};
pub(crate) use self::steps::Length;
use self::steps::{Cut, Ending, ONE, Time};
use super::options::ReadOptions;
use crate::arcs::Schedule;
use crate::cells::Row;
use crate::cells::value::{is_epoch, is_gap};
use crate::error::{Advice, GraphError, Result, counted, excerpt};
use crate::memory;
use crate::names::Names;

/// The numbers that a spreadsheet keeps for the dates from 1982 to 2064, and for ten years.
const SHEET_DAYS: Range<Time> = 30_000 * ONE..60_000 * ONE;
const DECADE: Time = 3653 * ONE;

/// One time or interval of an edge.
struct Stamp {
    edge: u32,
    line: u32,
    /// Its place among the endings of the timeline, which are few and large.
    ending: u8,
    /// Whether it has a start and an end. It is open to the side that has none.
    is_bounded: [bool; 2],
}

/// An attribute of an edge that may be its time.
struct Attribute {
    edge: u32,
    line: u32,
    title: usize,
}

/// The first and the last time of a stamp, where it has them.
type Interval = [Option<Time>; 2];

/// What the edges of a file say of their times. Edges are numbered as the file lists them.
#[derive(Default)]
pub(super) struct Timeline {
    cut: Option<Cut>,
    /// The user's names for the times, and for the weights.
    names: Vec<String>,
    weight_name: Option<String>,
    /// The edge that is being read, and its line or else 0.
    edge: u32,
    pub line: usize,
    /// The unit that the title of the times names, as `time_ms` does.
    unit: Option<Time>,
    stamps: Vec<Stamp>,
    endings: Vec<Ending>,
    /// The start and the end of each stamp.
    texts: Names,
    /// The titles of attributes so far, and whether each may be that of a time.
    titles: Vec<(String, bool)>,
    attributes: Vec<Attribute>,
    values: Names,
    /// For each link that is kept, its edge.
    origins: Vec<u32>,
    /// The step to suggest, if there are times and they are not wanted.
    pub merged: Option<&'static str>,
    pub remarks: Vec<String>,
}

pub(super) fn no_times(cause: &str) -> GraphError {
    GraphError::new(format!(
        "{cause}; give each contact a time, or read the graph without a step"
    ))
}

/// Refuses the options that mean nothing without a step.
pub(super) fn check_options(options: &ReadOptions) -> Result<()> {
    let fault = match (options.step, options.window) {
        (None, Some(window)) => {
            GraphError::new("a window needs a step").advise("step", window, "or less")
        }
        (None, None) if !options.times.is_empty() => {
            GraphError::new("the times are named, but no step cuts them").advise("step", "1h", "")
        }
        _ => return Ok(()),
    };
    Err(fault)
}

/// Where three columns leave open which two hold the nodes, the third of each reading is the time.
pub(super) fn offer_times(error: GraphError, width: usize, options: &ReadOptions) -> GraphError {
    let third = |advice: &Advice| match (advice.option(), advice.value()) {
        ("columns", "2,3") => Some(1),
        ("columns", "1,3") => Some(2),
        ("columns", "1,2") => Some(3),
        _ => None,
    };
    let thirds: Option<Vec<_>> = error.advice().map(third).collect();
    match thirds.filter(|thirds| thirds.len() > 1) {
        Some(thirds) if width == 3 && options.step.is_some() && options.times.is_empty() => {
            let offer = |error: GraphError, at| error.advise("times", at, "");
            thirds.into_iter().fold(error, offer)
        }
        _ => error,
    }
}

/// Whether each contact is listed both ways with the same times. Sums of hashes spare it a sort.
fn is_mirrored(contacts: impl Iterator<Item = ((u32, u32), Interval)>) -> bool {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let signed = |((a, b), times): ((u32, u32), Interval)| {
        i128::from(hasher.hash_one((a.min(b), a.max(b), times))) * if a < b { 1 } else { -1 }
    };
    contacts.map(signed).sum::<i128>() == 0
}

impl TimeColumns {
    /// Gives the times in `row` to the next edge of `timeline`.
    #[inline]
    pub fn stamp(&self, row: &Row, timeline: &mut Timeline) -> Result<()> {
        timeline.line = row.line;
        timeline.merged = timeline.merged.or(self.merged);
        if !self.start.is_empty() {
            timeline.unit = self.unit;
            if timeline.remarks.is_empty() {
                timeline.remarks.extend(self.remark.clone());
            }
            let text = |parts: &[usize]| match *parts {
                [at] => Cow::Borrowed(row.cell(at)),
                _ if parts.iter().any(|&at| is_gap(row.cell(at))) => "".into(),
                _ => Vec::from_iter(parts.iter().map(|&at| row.cell(at)))
                    .join(" ")
                    .into(),
            };
            timeline.stamp(
                Some(&text(&self.start)),
                Some(&text(&self.end)),
                self.ending,
            )?;
        } else if row.attributes.is_some() {
            for (title, value) in row.entries() {
                timeline.attribute(title, value.trim_matches(['\'', '"']))?;
            }
        }
        timeline.end_edge();
        Ok(())
    }
}

impl Cut {
    fn of(options: &ReadOptions) -> Option<Self> {
        let window = options.window;
        options.step.map(|step| Self { step, window })
    }
}

impl Timeline {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            cut: Cut::of(options),
            names: options.times.clone(),
            weight_name: options.weight_name().map(Into::into),
            ..Self::default()
        }
    }

    pub fn is_wanted(&self) -> bool {
        self.cut.is_some()
    }

    /// Whether the reader has told of the times of any edge.
    pub fn is_kept(&self) -> bool {
        self.edge > 0
    }

    fn stamp(&mut self, start: Option<&str>, end: Option<&str>, ending: Ending) -> Result<()> {
        if !self.is_wanted() {
            self.merged = self.merged.or_else(|| start.or(end).map(usual_step));
            return Ok(());
        }
        if !self.endings.contains(&ending) {
            self.endings.push(ending);
        }
        let stamp = Stamp {
            edge: self.edge,
            line: self.line as u32,
            ending: self
                .endings
                .iter()
                .take_while(|&&one| one != ending)
                .count() as u8,
            is_bounded: [start.is_some(), end.is_some()],
        };
        self.texts.push(start.unwrap_or_default())?;
        self.texts.push(end.unwrap_or_default())?;
        memory::push(&mut self.stamps, stamp)
    }

    /// Takes any attribute of the edge that is being read.
    pub fn attribute(&mut self, title: &str, value: &str) -> Result<()> {
        let place = match self.titles.iter().position(|(known, _)| known == title) {
            Some(place) => place,
            None if self.titles.len() == MOST_COLUMNS => return Ok(()),
            None => {
                let is_it = |name: &String| name.eq_ignore_ascii_case(title);
                let is_time = match role(title) {
                    _ if self.names.iter().any(is_it) => true,
                    _ if self.weight_name.iter().any(is_it) => false,
                    Some(Role::Duration(_)) => self.is_wanted(),
                    role => role.is_some(),
                };
                self.titles.push((title.into(), is_time));
                self.titles.len() - 1
            }
        };
        if !self.titles[place].1 {
            return Ok(());
        }
        if !self.is_wanted() {
            self.merged = (self.merged).or_else(|| dates::kind(value).map(|_| usual_step(value)));
            return Ok(());
        }
        let attribute = Attribute {
            edge: self.edge,
            line: self.line as u32,
            title: place,
        };
        self.values.push(value)?;
        memory::push(&mut self.attributes, attribute)
    }

    /// Goes on to the next edge.
    #[inline]
    pub fn end_edge(&mut self) {
        self.edge = self.edge.saturating_add(1);
    }

    /// Notes that the next link comes of this edge.
    #[inline]
    pub fn add_link(&mut self, edge: usize) -> Result<()> {
        match self.cut {
            Some(_) => memory::push(&mut self.origins, edge as u32),
            None => Ok(()),
        }
    }

    /// Turns the attributes into stamps, as if they were the columns of a table.
    fn stamp_attributes(&mut self) -> Result<()> {
        let (titles, attributes) = (self.titles.clone(), std::mem::take(&mut self.attributes));
        let values = std::mem::take(&mut self.values);
        let row = |edge: u32| {
            let first = attributes.partition_point(|attribute| attribute.edge < edge);
            let mut row = Row {
                cells: vec!["".into(); titles.len()],
                ..Row::default()
            };
            for at in (first..attributes.len()).take_while(|&at| attributes[at].edge == edge) {
                row.cells[attributes[at].title] = values.get(at).into();
                row.line = attributes[at].line as usize;
            }
            row
        };
        let header = Row {
            cells: titles.iter().map(|(title, _)| title.into()).collect(),
            ..Row::default()
        };
        let edges = std::mem::take(&mut self.edge);
        let sample = (0..edges).step_by(1 + edges as usize / SAMPLE);
        let sample: Vec<_> = sample.map(row).collect();
        let others: Vec<_> = (0..titles.len()).filter(|&at| !titles[at].1).collect();
        let table = Table::new(Some(&header), &sample, &others);
        let columns = table.stated(&self.names)?.ok_or_else(|| {
            let fault = no_times("no attribute of the edges has the title of a time");
            let offer = |error: GraphError, &at: &usize| {
                error.advise("times", &titles[at].0, "if it is one")
            };
            others.iter().take(3).fold(fault, offer)
        })?;
        (0..edges).try_for_each(|edge| columns.stamp(&row(edge), self))
    }

    fn intervals(&self, cut: Cut) -> std::result::Result<(Vec<Interval>, Kind), Fault> {
        let ending = |place: usize| self.endings[usize::from(self.stamps[place].ending)];
        let is_time = |place: usize, side: usize| {
            self.stamps[place].is_bounded[side]
                && (side == 0 || matches!(ending(place), Ending::Before | Ending::At))
        };
        let texts = (0..self.texts.len()).filter(|at| is_time(at / 2, at % 2));
        let column = dates::column(texts.map(|at| (at / 2, self.texts.get(at))))?;

        let lasting = (0..self.stamps.len()).filter(|&at| matches!(ending(at), Ending::After(_)));
        dates::check_marks(lasting.map(|at| (at, self.texts.get(2 * at + 1))))?;

        let (mut times, mut intervals) = (column.times.into_iter(), Vec::new());
        memory::reserve(&mut intervals, self.stamps.len()).map_err(|error| (0, error))?;
        for place in 0..self.stamps.len() {
            let [start, end] = [0, 1].map(|side| is_time(place, side).then(|| times.next())?);
            let text = |side: usize| excerpt(self.texts.get(2 * place + side));
            let fault = |cause: String| (place, GraphError::new(cause));
            let end = match ending(place) {
                Ending::Instant => start,
                Ending::Before | Ending::At => end,
                Ending::After(unit) => {
                    let unit = unit.filter(|_| cut.has_unit());
                    let duration = dates::duration(self.texts.get(2 * place + 1), unit);
                    let duration = duration.ok_or_else(|| {
                        fault(format!(
                            "the duration {} is no length of time; mend it, or name the column of the starts \
                             alone for the times",
                            text(1)
                        ))
                    })?;
                    start.map(|start| start + duration)
                }
            };
            if start.zip(end).is_some_and(|(start, end)| end < start) {
                let (start, end) = (text(0), text(1));
                let cause =
                    format!("the contact ends at {end}, before it starts at {start}; mend it");
                return Err(fault(cause));
            }
            // The last time of a half-open interval is the smallest amount before its end.
            let is_half_open = ending(place) != Ending::At && start != end;
            intervals.push([start, end.map(|end| end - Time::from(is_half_open))]);
        }
        Ok((intervals, column.kind))
    }

    /// The steps of the links with these `ends`, if times are wanted. `names` are those of the nodes.
    pub fn schedule(&mut self, ends: &[(u32, u32)], names: &Names) -> Result<Option<Schedule>> {
        let Some(cut) = self.cut else {
            return Ok(None);
        };
        if self
            .stamps
            .iter()
            .all(|stamp| stamp.is_bounded == [false; 2])
        {
            (self.stamps, self.texts) = Default::default();
            self.stamp_attributes()?;
        }
        let (intervals, kind) = self.intervals(cut).map_err(|(place, error)| {
            let Stamp { edge, line, .. } = self.stamps[place];
            match self.origins.iter().rposition(|&origin| origin == edge) {
                _ if line > 0 => error.at(line as usize),
                Some(link) => {
                    let name = |node: u32| excerpt(names.get(node as usize));
                    let (from, to) = ends[link];
                    error.within(&format!("from {} to {}", name(from), name(to)))
                }
                None => error.within(&format!("edge {}", edge + 1)),
            }
        })?;
        if kind != Kind::Number {
            cut.check_units()?;
        } else if let Some(unit) = self.unit {
            cut.check_is_in(unit)?;
        }

        // Links and stamps are both in the order of their edges.
        let (mut contacts, mut first) = (Vec::new(), 0);
        for (link, &edge) in self.origins.iter().enumerate() {
            let is_before = |stamp: &&Stamp| stamp.edge < edge;
            first += self.stamps[first..].iter().take_while(is_before).count();
            let is_its_own = |&place: &usize| self.stamps[place].edge == edge;
            for place in (first..self.stamps.len()).take_while(is_its_own) {
                if ends[link].0 != ends[link].1 {
                    memory::push(&mut contacts, (link as u32, place))?;
                }
            }
        }
        let times = || {
            contacts
                .iter()
                .flat_map(|&(_, place)| intervals[place])
                .flatten()
        };
        let (origin, latest) = (times().min().zip(times().max()))
            .ok_or_else(|| no_times("no contact between two nodes has a time"))?;
        let (steps, extension) = (cut.steps(latest - origin)?, cut.extension()?);
        let starts = contacts.iter().filter_map(|&(_, at)| intervals[at][0]);
        let spread = starts.max().map_or(0, |last| last - origin);
        let may_be_days = SHEET_DAYS.contains(&origin) && (1..DECADE).contains(&spread);
        if kind == Kind::Number && cut.has_unit() && cut.step_at(spread) == 1 && may_be_days {
            let fault = "as seconds all contacts start in one step, and they look like the days that a \
                         spreadsheet counts";
            return Err(GraphError::new(fault).advise("step", 1, "for steps of one day"));
        }
        let mut spans = Vec::new();
        memory::reserve(&mut spans, contacts.len())?;
        spans.extend(contacts.iter().map(|&(link, place)| {
            let [first, last] = intervals[place].map(|time| Some(cut.step_at(time? - origin)));
            (link, first.unwrap_or(1), last.unwrap_or(steps) + extension)
        }));
        // The spells of one edge are one contact, whose weight counts once in a step.
        spans.sort_unstable();
        spans.dedup_by(|next, last| {
            let overlaps = next.0 == last.0 && next.1 <= last.2;
            if overlaps {
                last.2 = last.2.max(next.2);
            }
            overlaps
        });

        let mut summary = format!(
            "{} in {} of {}",
            counted(contacts.len(), "contact"),
            counted(steps as usize, "step"),
            cut.step
        );
        if cut.window.is_some() {
            summary += &format!(
                ", each kept for {}",
                counted(extension as usize + 1, "step")
            );
        }
        self.remarks.push(summary);
        let origin = (origin / ONE) as f64;
        let caution = match kind {
            Kind::Clock => Some("the times of day are taken to be of one day"),
            Kind::Number if !cut.has_unit() => None,
            Kind::Number if is_epoch(origin) && origin > 1e10 => {
                Some("the times are taken for seconds, though they look like fractions of one")
            }
            Kind::Number => Some("the times are taken for seconds"),
            _ => None,
        };
        self.remarks.extend(caution.map(Into::into));
        let timed = |&(link, place): &(u32, usize)| (ends[link as usize], intervals[place]);
        let has_mirrored_times = is_mirrored(contacts.iter().map(timed));
        Ok(Some(Schedule {
            steps,
            spans,
            has_mirrored_times,
        }))
    }
}
