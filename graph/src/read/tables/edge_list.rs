//! Edge lists, CSV among them: one edge a row, or one isolated node.

use super::counts::Counts;
use super::first_row::{Rest, SHORT_LIST, Verdict};
use super::heading::{Evidence, Heading};
use super::plausibility;
use super::weights::Weights;
use crate::cells::value::{is_gap, is_numeric};
use crate::cells::{COMMENT_MARKS, Row, Rows};
use crate::error::{GraphError, Result, counted, empty, excerpt, truncated};
use crate::names::{NameTable, Names, number};
use crate::read::OWN_MARK_WITH_TIMES;
use crate::read::draft::{Direction, Draft};
use crate::read::format::Format;
use crate::read::options::{FirstRow, ReadOptions};
use crate::read::stated::{DirectionColumn, Preamble};

/// The rows that the heading is judged by.
const SAMPLE: usize = 200;

/// The edges whose names are looked up together.
const BATCH: usize = 256;

/// Reads a list that [`write_edge_list`](crate::Network::write_edge_list) wrote.
pub(super) fn read_own(text: &str, options: &ReadOptions) -> Result<Draft> {
    let has_header = text.starts_with(OWN_MARK_WITH_TIMES);
    let options = ReadOptions {
        format: Some(Format::EdgeList),
        first_row: Some(FirstRow::of(has_header)),
        columns: Some(["1".into(), "2".into()]),
        ..options.clone()
    };
    read(Rows::new(text, None, COMMENT_MARKS), &options)
}

pub(super) fn read(rows: Rows, options: &ReadOptions) -> Result<Draft> {
    let text = rows.rest();
    let sample = rows.peek(SAMPLE)?;
    if sample.is_empty() {
        return Err(empty());
    }
    let heading = Heading::of(&rows, &sample, options)?;
    let preamble = Preamble::of(text);
    let mut list = List::new(&heading, options, &preamble, &rows)?;

    // The nodes on one line and the edges on the next, as in Sedgewick and Wayne's files.
    let below = &sample[heading.titles.len() + 1..];
    let is_lone_number = |row: &Row| row.filled().count() == 1 && Counts::parse(row).is_some();
    let second = below.first().filter(|second| {
        options.first_row != Some(FirstRow::Edge)
            && is_lone_number(heading.first)
            && is_lone_number(second)
            && below[1..].iter().all(|row| row.filled().count() > 1)
    });
    let mut rows = rows.clone();
    rows.skip(heading.titles.len() + 1 + usize::from(second.is_some()))?;
    let (mut row, mut last) = (Row::default(), heading.first.clone());
    while rows.read(&mut row)? {
        // Files that were joined end to end repeat their header.
        if heading.evidence == Evidence::None || row.cells != heading.first.cells {
            list.add(&row)?;
        }
        std::mem::swap(&mut row, &mut last);
    }
    list.flush()?;
    let Preamble { nodes, edges, .. } = preamble;
    let mut counts = list.settle_first_row()?.unwrap_or(Counts { nodes, edges });
    counts.edges = second
        .and_then(Counts::parse)
        .map_or(counts.edges, |second| second.nodes);
    if options.format.is_none() {
        list.check_ending(text, &last, counts)?;
    }
    if options.format.is_none() && options.columns.is_none() {
        plausibility::check_result(&heading, list.draft.edges(), &list.table)?;
    }
    let remark = counts.add_isolated(&mut list.table, preamble.is_konect)?;
    list.draft.remarks.extend(remark);
    list.finish()
}

struct List<'a> {
    heading: &'a Heading<'a>,
    options: &'a ReadOptions,
    preamble: &'a Preamble,
    weights: Weights<'a>,
    directions: Option<DirectionColumn>,
    is_delimited: bool,
    /// A column of whole numbers that pandas wrote as `7.0`, because it has a gap.
    widened: [bool; 2],
    table: NameTable,
    /// The ends of edges that are read but not yet looked up, and what else their rows say.
    pending: Names,
    pending_rows: Vec<(usize, Direction, Option<f64>)>,
    draft: Draft,
    /// The line and the number of cells of the first edge.
    shape: Option<(usize, usize)>,
    has_further_columns: bool,
    /// Whether a row may have a weight or a time that others lack.
    has_optional_weights: bool,
    lone_nodes: usize,
    /// The edges with fewer cells than the first.
    short_rows: usize,
}

impl<'a> List<'a> {
    fn new(
        heading: &'a Heading<'a>,
        options: &'a ReadOptions,
        preamble: &'a Preamble,
        rows: &Rows<'a>,
    ) -> Result<Self> {
        // No adjacency list has fractions, or a node that opens two rows.
        let body = &heading.survey.rows;
        let has_fraction = body
            .iter()
            .any(|row| row.filled().skip(2).any(|cell| cell.contains(['.', ','])));
        let sources = heading.survey.column(0);
        let is_first_again = sources.counts.contains_key(heading.first.cell(0))
            && body[0].text != heading.first.text;
        let has_repeats = !sources.is_unique() || is_first_again;
        let has_optional_weights =
            body.iter().all(is_short_and_numeric) && (has_fraction || has_repeats);
        let are_numbers = |column: usize, ending: &str| {
            let mut cells = heading.survey.cells(column).filter(|cell| !is_gap(cell));
            body.len() > 1 && cells.all(|cell| cell.strip_suffix(ending).and_then(number).is_some())
        };
        let [a, b] = heading.columns;
        let directions = DirectionColumn::find(heading.names.as_ref(), body, heading.columns);
        let taken = directions.map(|column| column.place);
        Ok(Self {
            heading,
            options,
            preamble,
            weights: Weights::of(heading, options, rows, taken, preamble.is_konect)?,
            directions,
            is_delimited: rows.separator.is_some(),
            widened: [[a, b], [b, a]]
                .map(|[one, other]| are_numbers(one, ".0") && are_numbers(other, "")),
            table: NameTable::default(),
            pending: Names::default(),
            pending_rows: Vec::new(),
            draft: Draft::new(options),
            shape: None,
            has_further_columns: false,
            has_optional_weights,
            lone_nodes: 0,
            short_rows: 0,
        })
    }

    fn ends<'r>(&self, row: &'r Row) -> [&'r str; 2] {
        [0, 1].map(|end| match row.cell(self.heading.columns[end]) {
            name if self.widened[end] => name.strip_suffix(".0").unwrap_or(name),
            name => name,
        })
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        let checked = self.options.format.is_none();
        match self.ends(row) {
            ["", ""] => return Err(row.fault("names no node; remove it, or check the columns")),
            [name, ""] | ["", name] => {
                let is_divided = |c: char| c.is_whitespace() || ",;|".contains(c);
                let is_bare = row.cells.len() == 1 && !row.text.starts_with(['"', '(']);
                if checked
                    && (row.filled().count()
                        > 1 + self.heading.columns[0].min(self.heading.columns[1])
                        || (is_bare && name.contains(is_divided)))
                {
                    let fault =
                        row.fault("may be a note, a broken edge or an isolated node; mend it");
                    return Err(self.advise_on_one_cell(fault, row));
                }
                self.table.node(name).map_err(|error| error.at(row.line))?;
                self.lone_nodes += 1;
            }
            [a, b] => {
                if checked && self.options.columns.is_none() {
                    self.check_width(row)?;
                }
                self.add_edge([a, b], row)?;
                let used = 2 + usize::from(self.directions.is_some());
                self.has_further_columns |= row.cells.len() > used && row.filled().count() > used;
                self.has_further_columns |=
                    row.attributes.is_some_and(|attributes| attributes != "{}");
            }
        }
        Ok(())
    }

    /// Offers to take a row for a node, unless it looks like an edge with another separator.
    fn advise_on_one_cell(&self, fault: GraphError, row: &Row) -> GraphError {
        let is_node = |part: &str| {
            is_numeric(part)
                || self.pending.iter().any(|name| name == part)
                || self.table.find(part).is_some()
        };
        let is_edge =
            row.cells.len() == 1 && row.text.split([' ', '\t', ',', ';', '|']).any(is_node);
        match is_edge || row.filled().count() > 1 {
            true => fault,
            false => fault.advise("graph_format", "edgelist", "to take it for a node"),
        }
    }

    fn add_edge(&mut self, ends: [&str; 2], row: &Row) -> Result<()> {
        let word = self.weights.word(row)?;
        let weight = self
            .draft
            .weigh(word.as_deref())
            .map_err(|error| error.at(row.line))?;
        let mut ends = [("left:", ends[0]), ("right:", ends[1])];
        let direction = match self.directions.map(|column| column.orient(row, &mut ends)) {
            Some(Err(error)) if self.options.directed => return Err(error),
            Some(Ok(Some(direction))) => direction,
            _ => self.preamble.direction,
        };
        for (side, name) in ends {
            if self.preamble.bipartite {
                self.pending.push(&format!("{side}{name}"))?;
            } else {
                self.pending.push(name)?;
            }
        }
        self.heading.times.stamp(row, &mut self.draft.times)?;
        self.pending_rows.push((row.line, direction, weight));
        if self.pending_rows.len() == BATCH {
            self.flush()?;
        }
        Ok(())
    }

    /// Turns the pending names into edges.
    fn flush(&mut self) -> Result<()> {
        let known = self.table.find_all(&self.pending);
        for (edge, (line, direction, weight)) in self.pending_rows.drain(..).enumerate() {
            let mut node = |at: usize| match known[at] {
                Some(node) => Ok(node),
                None => self
                    .table
                    .node(self.pending.get(at))
                    .map_err(|error| error.at(line)),
            };
            let ends = (node(2 * edge)?, node(2 * edge + 1)?);
            self.draft.add_weighed(ends, direction, weight)?;
        }
        self.pending.clear();
        Ok(())
    }

    /// Rows of different lengths are a sign of names with unquoted separators, or of an adjacency list.
    fn check_width(&mut self, row: &Row) -> Result<()> {
        let header = self
            .heading
            .names
            .as_ref()
            .filter(|_| self.heading.evidence == Evidence::Certain);
        let has_header = header.is_some();
        let first_edge = *self.shape.get_or_insert((row.line, row.cells.len()));
        let (line, width) = header.map_or(first_edge, |header| (header.line, header.cells.len()));
        let cells = row.cells.len();
        self.short_rows += usize::from(cells < first_edge.1);
        if cells == width
            || (has_header && cells < width)
            || self.has_optional_weights && is_short_and_numeric(row)
        {
            return Ok(());
        }
        if row.cells.len() > width && row.cells[width..].iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let fault = row.fault(&format!(
            "has {cells} cells, but line {line} has {width}; quote names that hold a separator"
        ));
        Err(plausibility::advise_on_width(self.heading, fault, row))
    }

    /// Takes the first row for a header, for counts or for an edge.
    fn settle_first_row(&mut self) -> Result<Option<Counts>> {
        let Heading {
            first,
            titles,
            columns,
            ..
        } = *self.heading;
        let rest = Rest {
            heading: self.heading,
            table: &self.table,
            edges: self.draft.edges(),
            rows: self.draft.listed(),
            width: self.shape.map_or(2, |(_, width)| width),
            lone_nodes: self.lone_nodes,
            is_delimited: self.is_delimited,
        };
        let verdict = rest.judge(self.options.first_row)?;
        let remarks = &mut self.draft.remarks;
        if !titles.is_empty() {
            remarks.push(format!("{} skipped", counted(titles.len(), "title line")));
        }
        let names = self.heading.names.as_ref();
        let names =
            names.filter(|names| matches!(verdict, Verdict::Header) || names.line != first.line);
        let title = |column: usize| {
            names.map_or(format!("column {}", column + 1), |names| {
                excerpt(names.cell(column))
            })
        };
        let source = format!("nodes from {} and {}", title(columns[0]), title(columns[1]));
        match verdict {
            Verdict::Header => remarks.push(format!("header skipped, {source}")),
            _ if columns != [0, 1] => remarks.push(source),
            _ => {}
        }
        let weights = self.weights.column.filter(|_| self.weights.are_wanted);
        remarks.extend(weights.map(|at| format!("weights from {}", title(at))));
        let directions = (self.directions).filter(|_| self.options.directed && names.is_some());
        remarks.extend(directions.map(|at| format!("directions from {}", title(at.place))));
        match verdict {
            Verdict::Header => Ok(titles
                .iter()
                .find_map(Counts::parse)
                .filter(|counts| counts.edges.is_some())),
            Verdict::Counts(counts) => {
                remarks.push(format!("line {} taken for counts", first.line));
                Ok(Some(counts))
            }
            Verdict::Edge => {
                self.add(first)?;
                self.flush().map(|()| None)
            }
        }
    }

    fn check_ending(&self, text: &str, last: &Row, counts: Counts) -> Result<()> {
        let rows = self.draft.listed();
        if let Some(edges) = counts.edges.filter(|&edges| edges > rows) {
            return Err(truncated(format!(
                "it declares {edges} edges and holds {rows}"
            )));
        }
        if rows == 0 && self.lone_nodes == 0 {
            return Err(empty());
        }
        if rows == 0 && self.options.columns.is_none() {
            let fault = GraphError::new("no line holds two names, as an edge does");
            let names = || self.table.names().iter().take(SAMPLE);
            let divides = |mark: &char| names().all(|name| name.matches(*mark).count() == 1);
            return Err(match ":->=/~&".chars().find(divides) {
                Some(mark) => fault.advise("separator", mark, ""),
                None => fault,
            });
        }
        // A download that broke off leaves the only short row of the file, with no line end.
        let is_cut = match self.ends(last) {
            [name, ""] => {
                let edges = self.draft.edges();
                let has_edge = |node| edges.iter().any(|&(a, b)| a == node || b == node);
                self.lone_nodes == 1
                    && (rows >= SHORT_LIST || self.table.find(name).is_some_and(has_edge))
            }
            _ => self.short_rows == 1 && last.cells.len() < self.shape.map_or(0, |shape| shape.1),
        };
        if is_cut && !last.text.is_empty() && text.ends_with(last.text) {
            let fault = format!(
                "it ends in the middle of an edge, at {}",
                excerpt(last.text)
            );
            return Err(truncated(fault).at(last.line));
        }
        Ok(())
    }

    fn finish(self) -> Result<Draft> {
        let mut draft = self.draft;

        let are_used = draft.wants_weights() || draft.times.is_wanted();
        if self.preamble.bipartite {
            (draft.remarks).push("bipartite, so nodes are left:N and right:N".into());
        }
        if self.has_further_columns && !are_used {
            (draft.remarks).push("weights and other columns ignored".into());
        }
        match self.weights.absence.filter(|_| draft.lacks_weights()) {
            Some(error) if !self.weights.counts_repeats => return Err(error),
            error => draft.unless_repeated = error,
        }
        draft.weighted = false;
        draft.names = self.table.into_names();
        Ok(draft)
    }
}

/// Whether `row` has no more than a weight and a time after its first two cells.
fn is_short_and_numeric(row: &Row) -> bool {
    row.cells.len() <= 4 && row.filled().skip(2).all(is_numeric)
}
