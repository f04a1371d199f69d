//! Which columns of a table hold the times: by the user's word, by their titles or by their content.

use super::dates::{Kind, follows_a_clock, kind};
use super::steps::{Ending, Time, unit};
use crate::cells::value::{is_epoch, is_gap, number};
use crate::cells::{Row, Rows, words};
use crate::error::{GraphError, Result, excerpt};
use crate::read::options::ReadOptions;

/// The most columns that are searched, and the rows that show what each holds.
pub(super) const MOST_COLUMNS: usize = 100;
pub(super) const SAMPLE: usize = 200;

/// The most columns that a message offers.
const OFFERED: usize = 6;

const INSTANTS: &str = "t ts time times timestamp datetime date when timestep unixtime epoch \
    created sent day week month year hour minute step frame round snapshot period wave zeit \
    uhrzeit zeitpunkt datum fecha hora heure";
const STARTS: &str = "start started starts starttime startdate tstart begin beginning onset first \
    firstseen since beginn";
const ENDS: &str = "end ended ends endtime enddate tend stop finish terminus last lastseen until \
    ende";
const DURATIONS: &str = "duration dur dauer";

/// Words that may stand beside those, as in `contact_time` and `last seen (UTC)`.
const OTHERS: &str = "contact event call message interaction meeting edge seen at on in of unix \
    utc gmt local iso stamp";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Instant,
    Start,
    End,
    /// In the unit that its title gives.
    Duration(Option<Time>),
}

/// What a column or an attribute of this title says of a contact.
pub(super) fn role(title: &str) -> Option<Role> {
    let words = words(title);
    let is_among = |word: &str, list: &str| list.split(' ').any(|other| other == word);
    let has = |list: &str| words.iter().any(|word| is_among(word, list));
    let is_known = |word: &String| {
        let lists = [INSTANTS, STARTS, ENDS, DURATIONS, OTHERS];
        unit(word).is_some() || lists.iter().any(|list| is_among(word, list))
    };
    // Alone, these name the two ends of an edge or the parts of a name.
    if !words.iter().all(is_known) || has("first last") && !has("seen contact") && !has(INSTANTS) {
        None
    } else if has(DURATIONS) {
        Some(Role::Duration(unit_of(title)))
    } else if has(STARTS) {
        Some(Role::Start)
    } else if has(ENDS) {
        Some(Role::End)
    } else {
        has(INSTANTS).then_some(Role::Instant)
    }
}

fn unit_of(title: &str) -> Option<Time> {
    words(title).iter().find_map(|word| unit(word))
}

/// Where the times of a list are. A date and its time of day may be in several columns.
#[derive(Clone, Default)]
pub(in crate::read) struct TimeColumns {
    pub(super) start: Vec<usize>,
    pub(super) end: Vec<usize>,
    pub(super) ending: Ending,
    /// The unit that the title of the start names.
    pub(super) unit: Option<Time>,
    /// The step to suggest, where the times are there but not wanted.
    pub(super) merged: Option<&'static str>,
    pub(super) remark: Option<String>,
}

/// A table's titles, and rows that show what its columns hold.
pub(super) struct Table<'a> {
    titles: Option<&'a Row<'a>>,
    rows: Vec<&'a Row<'a>>,
    /// The columns that are not known to hold the nodes or the weights.
    free: Vec<usize>,
}

impl<'a> Table<'a> {
    pub fn new(titles: Option<&'a Row>, rows: &'a [Row], taken: &[usize]) -> Self {
        let rows: Vec<_> = rows.iter().step_by(1 + rows.len() / SAMPLE).collect();
        let widths = rows.iter().copied().chain(titles).map(Row::width);
        let columns = 0..widths.max().unwrap_or(0).min(MOST_COLUMNS);
        let free = columns.filter(|at| !taken.contains(at)).collect();
        Self { titles, rows, free }
    }

    /// Sets aside the columns that the user names for something else.
    fn without_named(mut self, options: &ReadOptions) -> Self {
        let nodes = options.columns.iter().flatten().map(String::as_str);
        let names = nodes.chain(options.weight_name());
        let taken: Vec<_> = names.filter_map(|name| self.place(name)).collect();
        self.free.retain(|at| !taken.contains(at));
        self
    }

    fn title(&self, at: usize) -> &str {
        self.titles.map_or("", |titles| titles.cell(at))
    }

    /// What an option calls the column.
    fn name(&self, at: usize) -> String {
        match self.title(at) {
            title if title.is_empty() || title.contains(',') => (at + 1).to_string(),
            title => title.into(),
        }
    }

    fn place(&self, name: &str) -> Option<usize> {
        let titled = self.titles.and_then(|titles| titles.place(name));
        titled.or_else(|| name.parse::<usize>().ok()?.checked_sub(1))
    }

    fn cells(&self, at: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.rows.iter().map(move |row| row.cell(at));
        cells.filter(|cell| !is_gap(cell))
    }

    /// Whether most cells are so. The others get an error with their line when they are read.
    fn are_most(&self, at: usize, is_so: impl Fn(&str) -> bool) -> bool {
        2 * self.cells(at).filter(|cell| is_so(cell)).count() > self.cells(at).count()
    }

    fn holds(&self, at: usize, wanted: Kind) -> bool {
        self.free.contains(&at) && self.are_most(at, |cell| kind(cell) == Some(wanted))
    }

    fn holds_times(&self, at: usize) -> bool {
        self.are_most(at, |cell| kind(cell).is_some())
    }

    fn holds_epochs(&self, at: usize) -> bool {
        self.are_most(at, |cell| number(cell).is_some_and(is_epoch))
    }

    fn holds_dates(&self, at: usize) -> bool {
        self.are_most(at, |cell| {
            kind(cell).is_some_and(|kind| kind != Kind::Number)
        })
    }

    /// Whether the column rises in multiples of some seconds, as the clock of a sensor does.
    fn ticks(&self, at: usize) -> bool {
        let numbers = self.cells(at).map(|cell| cell.parse::<u64>().ok());
        let numbers = numbers.collect::<Option<Vec<_>>>().unwrap_or_default();
        let is_tick = |tick: u64| {
            numbers
                .iter()
                .all(|number| number % tick == numbers[0] % tick)
        };
        numbers.is_sorted() && numbers.chunk_by(u64::eq).count() > 2 && (5..=60).any(is_tick)
    }

    /// The columns that make up the time in `at`: a time of day takes the date beside it.
    fn parts(&self, at: usize) -> Vec<usize> {
        let is_untitled = |at: usize| self.title(at).is_empty();
        let (day, clock) = if self.holds(at, Kind::Clock) {
            let is_its_day = |&other: &usize| {
                (other + 1 == at && is_untitled(other) || role(self.title(other)).is_some())
                    && self.holds(other, Kind::Day)
            };
            let days = self.free.iter().copied().filter(is_its_day);
            let is_alike = |other: usize| role(self.title(other)) == role(self.title(at));
            let nearest = days.min_by_key(|&other| (!is_alike(other), other.abs_diff(at)));
            (nearest, at)
        } else if self.holds(at, Kind::Day)
            && self.holds(at + 1, Kind::Clock)
            && is_untitled(at + 1)
        {
            (Some(at), at + 1)
        } else {
            return vec![at];
        };
        let goes_on = |&at: &usize| {
            self.free.contains(&at) && is_untitled(at) && self.are_most(at, follows_a_clock)
        };
        let further = (clock + 1..clock + 3).take_while(goes_on);
        day.into_iter().chain([clock]).chain(further).collect()
    }

    /// `columns` without those that are a part of another.
    fn wholes(&self, columns: impl Iterator<Item = usize>) -> Vec<usize> {
        let all: Vec<_> = columns.map(|at| (at, self.parts(at))).collect();
        let is_part = |at: usize| {
            let has_it = |(other, parts): &(usize, Vec<usize>)| *other != at && parts[0] == at;
            all.iter().any(has_it)
        };
        let places = all.iter().map(|&(at, _)| at);
        places.filter(|&at| !is_part(at)).collect()
    }

    fn take(&self, start: usize, end: Option<usize>) -> TimeColumns {
        let end = end.filter(|end| !self.parts(start).contains(end));
        let mut columns = TimeColumns {
            start: self.parts(start),
            unit: role(self.title(start)).and_then(|_| unit_of(self.title(start))),
            ..TimeColumns::default()
        };
        match end.map(|end| (end, role(self.title(end)))) {
            Some((end, Some(Role::Duration(unit)))) => {
                (columns.end, columns.ending) = (vec![end], Ending::After(unit));
            }
            Some((end, _)) if self.parts(end)[0] == start => columns.start = self.parts(end),
            Some((end, _)) => (columns.end, columns.ending) = (self.parts(end), Ending::Before),
            None => {}
        }
        let shown = |parts: &[usize]| {
            let title = |&at: &usize| match self.title(at) {
                "" => format!("column {}", at + 1),
                title => excerpt(title),
            };
            parts.iter().map(title).collect::<Vec<_>>().join(" with ")
        };
        let (start, end) = (shown(&columns.start), shown(&columns.end));
        columns.remark = Some(match columns.ending {
            Ending::Instant => format!("times from {start}"),
            _ => format!("intervals from {start} and {end}"),
        });
        columns
    }

    /// Offers each of `columns` for the times.
    fn refusal(&self, cause: &str, columns: &[usize]) -> GraphError {
        let offer = |error: GraphError, &at| error.advise("times", self.name(at), "");
        let error = (columns.iter().take(OFFERED)).fold(GraphError::new(cause), offer);
        let is_before =
            |start: usize, end: usize, row: &Row| number(row.cell(start)) <= number(row.cell(end));
        match *columns {
            [.., start, end] if self.rows.iter().all(|row| is_before(start, end, row)) => {
                let both = format!("{},{}", self.name(start), self.name(end));
                error.advise("times", both, "for a start and an end")
            }
            _ => error,
        }
    }

    fn candidates(&self) -> Vec<usize> {
        self.wholes(self.free.iter().copied().filter(|&at| self.holds_times(at)))
    }

    /// The columns that the user names, or else those that their titles do.
    pub fn stated(&self, names: &[String]) -> Result<Option<TimeColumns>> {
        let place = |name: &String| {
            let place = self.place(name).filter(|at| self.free.contains(at));
            place.ok_or_else(|| {
                let cause = format!("there is no column {} for the times", excerpt(name));
                self.refusal(&cause, &self.candidates())
            })
        };
        if let Some(start) = names.first() {
            let end = names.get(1).map(place).transpose()?;
            return Ok(Some(self.take(place(start)?, end)));
        }
        let titled = self.wholes(self.titled().into_iter());
        let with = |is_meant: fn(Role) -> bool| -> Vec<usize> {
            let is_meant = |&at: &usize| role(self.title(at)).is_some_and(is_meant);
            titled.iter().copied().filter(is_meant).collect()
        };
        let starts = with(|role| matches!(role, Role::Instant | Role::Start));
        let ends = with(|role| role == Role::End);
        let durations = with(|role| matches!(role, Role::Duration(_)));
        match (&starts[..], &ends[..]) {
            ([], _) => Ok(None),
            (&[start], &[end]) => Ok(Some(self.take(start, Some(end)))),
            (&[start], []) if durations.len() < 2 => {
                Ok(Some(self.take(start, durations.first().copied())))
            }
            _ => Err(self.refusal(
                "several columns may hold the times",
                &[starts, ends].concat(),
            )),
        }
    }

    /// The columns with the title of a time. Under `start` and `end` there may be names instead.
    fn titled(&self) -> Vec<usize> {
        let is_sound = |at: usize| self.holds_times(at) || self.cells(at).next().is_none();
        let is_name = |&at: &usize| role(self.title(at)) == Some(Role::Start) && !is_sound(at);
        let has_names = self.free.iter().any(is_name);
        let is_one = |&at: &usize| match role(self.title(at)) {
            Some(Role::Instant | Role::Duration(_)) => true,
            Some(Role::End) if !has_names => true,
            Some(_) => is_sound(at),
            None => false,
        };
        self.free.iter().copied().filter(is_one).collect()
    }

    /// The columns that hold dates, or the only one that may be meant in a list without a header.
    pub fn guessed(&self, nodes: Option<[usize; 2]>, is_konect: bool) -> Result<TimeColumns> {
        let mut candidates = self.candidates();
        // KONECT's third column is a weight.
        candidates.retain(|&at| !is_konect || at == 3 || self.holds_epochs(at));
        let is_plain = |&at: &usize| self.holds_dates(at) || self.holds_epochs(at);
        let plain: Vec<_> = candidates.iter().copied().filter(is_plain).collect();
        let is_bare = self.titles.is_none();
        match (&plain[..], &candidates[..]) {
            (&[at], _) => Ok(self.take(at, None)),
            ([], &[at]) if is_bare => Ok(self.take(at, None)),
            ([], [0, ..]) if is_bare && nodes == Some([1, 2]) && self.ticks(0) => {
                Ok(self.take(0, None))
            }
            (_, []) => Err(super::no_times("no column holds the times of the contacts")),
            ([], _) if !is_bare => {
                Err(self.refusal("no column has the title of a time", &candidates))
            }
            ([], _) => Err(self.refusal("several columns may hold the times", &candidates)),
            _ => Err(self.refusal("several columns may hold the times", &plain)),
        }
    }

    /// Refuses three numbers that are as good a `t i j` as an `i j t`.
    fn check_is_not_time_first(&self) -> Result<()> {
        let firsts: Option<Vec<_>> = self.cells(0).map(number).collect();
        let is_node = |cell: &str| self.cells(1).any(|other| other == cell);
        if firsts.is_some_and(|firsts| firsts.is_sorted())
            && self.rows.iter().all(|row| row.cell(1) != row.cell(2))
            && self.cells(2).any(is_node)
        {
            return Err(
                GraphError::new("the times may come before the nodes or after them")
                    .advise("times", 1, "")
                    .advise("times", 3, ""),
            );
        }
        Ok(())
    }

    /// The step to suggest, if a column plainly holds times.
    fn merged(&self, nodes: [usize; 2], is_konect: bool) -> Option<&'static str> {
        let is_plain = |&at: &usize| match self.titles {
            _ if self.holds_dates(at) => true,
            Some(_) => {
                matches!(role(self.title(at)), Some(Role::Instant | Role::Start))
                    && self.holds_times(at)
            }
            None => {
                self.holds_epochs(at)
                    || is_konect && at == 3 && self.holds_times(at)
                    || nodes == [1, 2] && at == 0 && self.ticks(at)
            }
        };
        let at = self.free.iter().copied().rfind(is_plain)?;
        Some(match self.ticks(at) && self.titles.is_none() {
            true => "1h",
            false => usual_step(self.cells(at).next()?),
        })
    }
}

/// Whether there are edges, and they do not keep their values in networkx's braces.
fn has_columns(rows: &[Row]) -> bool {
    !rows.is_empty() && rows.iter().all(|row| row.attributes.is_none())
}

/// A step that suits times such as this one.
pub(super) fn usual_step(time: &str) -> &'static str {
    match kind(time) {
        Some(Kind::Day) => "1d",
        Some(Kind::Clock | Kind::Date) => "1h",
        _ if number(time).is_some_and(|number| is_epoch(number) && number < 1e10) => "1h",
        _ => "1",
    }
}

impl TimeColumns {
    /// Whether `row` holds no time, but the title of one.
    pub fn is_header(row: &Row, options: &ReadOptions) -> bool {
        let is_title = |cell: &str| {
            role(cell).is_some()
                || options
                    .times
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(cell))
        };
        options.step.is_some()
            && row.filled().count() > 2
            && row.filled().take(MOST_COLUMNS).any(is_title)
            && row.filled().all(|cell| kind(cell).is_none())
    }

    /// The times that are wanted, and are known before the nodes are. They are emptied in `rows`,
    /// so that they are taken neither for nodes nor for weights.
    pub fn before_nodes(
        titles: Option<&Row>,
        rows: &mut [Row],
        options: &ReadOptions,
    ) -> Result<Self> {
        if options.step.is_none() || !has_columns(rows) {
            return Ok(Self::default());
        }
        let table = Table::new(titles, rows, &[]).without_named(options);
        // In `s,t,weight` and `start,end,time`, such titles are those of the nodes.
        let is_other = |&&at: &&usize| {
            role(table.title(at)).is_none() && options.weight_rank(table.title(at)).is_none()
        };
        let has_nodes = options.columns.is_some() || table.free.iter().filter(is_other).count() > 1;
        let stated = match has_nodes || !options.times.is_empty() {
            true => table.stated(&options.times)?,
            false => None,
        };
        let has_dates = || table.free.iter().any(|&at| table.holds_dates(at));
        let columns = match stated {
            None if has_nodes && has_dates() => table.guessed(None, false)?,
            stated => stated.unwrap_or_default(),
        };
        columns.empty(rows);
        Ok(columns)
    }

    /// Settles the times once the `nodes` are known.
    pub fn after_nodes(
        self,
        titles: Option<&Row>,
        rows: &mut [Row],
        (nodes, is_konect): ([usize; 2], bool),
        options: &ReadOptions,
    ) -> Result<Self> {
        if self.all().any(|at| nodes.contains(&at)) {
            return Err(GraphError::new(
                "one column would hold both nodes and times; a contact needs two nodes and a time",
            ));
        }
        if !self.start.is_empty() {
            return Ok(self);
        }
        let table = Table::new(titles, rows, &nodes).without_named(options);
        if options.step.is_none() {
            let merged = table.merged(nodes, is_konect);
            return Ok(Self { merged, ..self });
        }
        if !has_columns(rows) {
            return Ok(self);
        }
        let columns = match table.stated(&options.times)? {
            Some(columns) => columns,
            None => table.guessed(Some(nodes), is_konect)?,
        };
        if titles.is_none() && options.columns.is_none() && nodes == [0, 1] && columns.start == [2]
        {
            table.check_is_not_time_first()?;
        }
        columns.empty(rows);
        Ok(columns)
    }

    fn all(&self) -> impl Iterator<Item = usize> {
        self.start.iter().chain(&self.end).copied()
    }

    fn empty(&self, rows: &mut [Row]) {
        for row in rows {
            for at in self.all().filter(|&at| at < MOST_COLUMNS) {
                if let Some(cell) = row.cells.get_mut(at) {
                    *cell = "".into();
                }
            }
        }
    }
}

/// Joins each date to its time of day, where spaces divide them under one title for both.
pub(in crate::read) fn rejoined<'a>(rows: Rows<'a>, options: &ReadOptions) -> Result<Rows<'a>> {
    if options.step.is_none() || rows.separator.is_some() {
        return Ok(rows);
    }
    let mut joined = rows.clone();
    joined.joins = Some(goes_on);
    let (parts, wholes) = (rows.peek(SAMPLE)?, joined.peek(SAMPLE)?);
    let is_header = |row: &Row| TimeColumns::is_header(row, options);
    let fits = |at: usize| wholes.get(at + 1).map(Row::width) == Some(parts[at].width());
    let is_split = |at: usize| parts.get(at + 1).map(Row::width) > Some(parts[at].width());
    Ok(match parts.iter().position(is_header) {
        Some(at) if fits(at) && is_split(at) => joined,
        _ => rows,
    })
}

/// Whether `word` goes on with the date or the time of day in `cell`.
fn goes_on(cell: &str, word: &str) -> bool {
    match kind(cell) {
        Some(Kind::Day) => kind(word) == Some(Kind::Clock),
        Some(Kind::Date | Kind::Clock) => follows_a_clock(word),
        _ => false,
    }
}
