//! Files that hold a set of nodes, one name a line.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use crate::cells::{Row, Rows, trim, value};
use crate::error::{GraphError, excerpt};
use crate::file::{self, Wanted, decode_text};
use crate::network::Network;
use crate::table::{Table, parse_table};

/// For each node whether it is a seed, and the nodes that get a boost.
type Boosted = (Vec<bool>, Vec<(usize, f64)>);

/// The most unknown names that a message lists.
const LISTED: usize = 10;

/// Words that head a column of nodes.
const HEADERS: &[&str] = &[
    "node", "nodes", "name", "names", "id", "label", "vertex", "set", "seed", "seeds",
];

impl Network {
    /// Writes the name of each node that is in `set`, one a line and exactly as it is.
    pub fn write_set(&self, set: &[bool], writer: impl Write) -> io::Result<()> {
        let mut writer = io::BufWriter::new(writer);
        for (node, _) in set.iter().enumerate().filter(|(_, member)| **member) {
            writeln!(writer, "{}", self.name(node))?;
        }
        writer.flush()
    }

    /// Reads a file of names, one a line, and tells for each node whether it is named. `-` is standard input.
    pub fn read_set(&self, path: &Path) -> Result<Vec<bool>, GraphError> {
        file::load(path)
            .and_then(|bytes| self.parse_set(&bytes))
            .map_err(|error| error.within(&file::title(path)))
    }

    /// As [`read_set`](Self::read_set), but the file may be a table with the columns `node` and `boost`. A row with a
    /// number there names no seed, and is returned beside the set.
    pub fn read_boosted_set(&self, path: &Path) -> Result<Boosted, GraphError> {
        let parse = |bytes: &[u8]| {
            let table = parse_table(bytes, "", &["boost"]).ok();
            // A header alone may be the name of a node.
            let table =
                table.filter(|table| table.rows().len() > 0 || self.parse_set(bytes).is_err());
            let columns =
                |table: &Table| Some((header_column(table.columns())?, table.column("boost")?));
            match table
                .as_ref()
                .and_then(|table| Some((table, columns(table)?)))
            {
                Some((table, columns)) => self.boosted_set(table, columns),
                None => Ok((self.parse_set(bytes)?, Vec::new())),
            }
        };
        file::load(path)
            .and_then(|bytes| parse(&bytes))
            .map_err(|error| error.within(&file::title(path)))
    }

    fn boosted_set(
        &self,
        table: &Table,
        (names, boosts): (usize, usize),
    ) -> Result<Boosted, GraphError> {
        let nodes = self.graph().node_count();
        // A cell loses the spaces around it, and gains the apostrophes that keep it from being a formula.
        let bare = |name: &str| name.replace('\'', "").trim().to_owned();
        let by_bare_name = LazyCell::new(|| {
            HashMap::<_, _>::from_iter((0..nodes).map(|node| (bare(self.name(node)), node)))
        });
        let (mut seeds, mut boosted) = (vec![false; nodes], Vec::new());
        for row in table.rows() {
            let (name, boost) = (row.cell(names), row.decimal(boosts));
            let fault = |why: String| GraphError::new(why).at(row.line());
            let node = (self
                .find(name)
                .or_else(|| self.find(name.strip_suffix(".0")?)))
            .or_else(|| by_bare_name.get(&bare(name)).copied())
            .ok_or_else(|| {
                fault(format!(
                    "unknown node {}; write it as the graph spells it",
                    excerpt(name)
                ))
            })?;
            match boost.parse::<f64>() {
                _ if ["", "na", "nan"].contains(&boost.to_lowercase().as_str()) => {
                    seeds[node] = true
                }
                Ok(boost) => boosted.push((node, boost)),
                Err(_) => {
                    return Err(fault(format!(
                        "a boost is a number, or empty for a seed, not {}",
                        excerpt(&boost)
                    )));
                }
            }
        }
        Ok((seeds, boosted))
    }

    /// As [`read_set`](Self::read_set), from a file's content.
    ///
    /// A line that is exactly a node's name means that node. Any other may be quoted, padded, empty, a `#` comment, or
    /// a header such as `node` with titles above it. Further columns, such as notes, are ignored.
    pub fn parse_set(&self, bytes: &[u8]) -> Result<Vec<bool>, GraphError> {
        let content = file::unpack(bytes, "", Wanted::Nodes)?;
        let text = decode_text(&content.bytes)?;
        let mut set = vec![false; self.graph().node_count()];
        let (mut unknown, mut strangers, mut at_top) = (Vec::new(), 0, true);
        // The header's column of nodes, and the lines that say yes and no beside a node.
        let (mut column, mut verdicts) = (None, [None; 2]);
        for (number, line) in (1..).zip(text.lines()) {
            let whole = self.find(line).or_else(|| self.find(trim(line)));
            let cells = if whole.is_some() {
                Vec::new()
            } else {
                self.cells(line)
            };
            let name = self.name_among(&cells, column).unwrap_or(trim(line));
            if let Some(node) = whole.or_else(|| self.find(name)) {
                (set[node], at_top) = (true, false);
                let beside = cells
                    .get(column.unwrap_or(0) + 1)
                    .filter(|_| cells.len() == 2);
                if let Some(verdict) = beside.and_then(|cell| verdict(cell)) {
                    verdicts[usize::from(verdict)].get_or_insert(number);
                }
            } else if let Some(header) = header_column(&cells).filter(|_| at_top) {
                (unknown, strangers, at_top) = (Vec::new(), 0, false);
                column = Some(header);
            } else if !name.is_empty() && !self.is_comment(name) && !self.is_comment(trim(line)) {
                strangers += 1;
                if strangers <= LISTED {
                    unknown.push(format!("{} (line {number})", excerpt(name)));
                }
            }
        }
        if let [Some(line), Some(_)] = verdicts
            && set.iter().all(|&member| member)
        {
            let fault = "every node is listed, and the second column seems to say which are in \
                         the set; list only those";
            return Err(GraphError::new(fault).at(line));
        }
        if strangers == 0 {
            return Ok(set);
        }
        let more = if strangers > LISTED {
            format!(" and {} more", strangers - LISTED)
        } else {
            String::new()
        };
        Err(GraphError::new(format!(
            "unknown node{} {}{more}; write one name a line, as the graph spells it",
            if strangers == 1 { "" } else { "s" },
            unknown.join(", ")
        )))
    }

    /// Among hashtags, an unknown one is a slip and no comment.
    fn is_comment(&self, line: &str) -> bool {
        let is_tag = |name: &str| name.starts_with('#') && !name.contains(' ');
        line.starts_with('#') && !(is_tag(line) && self.any_name_starts_with("#"))
    }

    /// The cells of `line`, by the separator that gives a node, or else the most cells.
    fn cells(&self, line: &str) -> Vec<String> {
        let split = |separator| {
            let mut row = Row::default();
            Rows::new(line, Some(separator), "").read(&mut row).ok()?;
            Some(
                row.cells
                    .iter()
                    .map(|cell| cell.to_string())
                    .collect::<Vec<_>>(),
            )
        };
        let merit = |cells: &Vec<String>| {
            (
                cells.iter().any(|cell| self.find(cell).is_some()),
                cells.len(),
            )
        };
        b",;\t"
            .iter()
            .copied()
            .filter_map(split)
            .max_by_key(merit)
            .unwrap_or_default()
    }

    /// The cell that names the row's node. Without a header, a row of several nodes has none.
    fn name_among<'a>(&self, cells: &'a [String], column: Option<usize>) -> Option<&'a str> {
        let mut filled = cells.iter().filter(|cell| !cell.is_empty());
        let first = filled.next().map_or("", String::as_str);
        match (column, filled.next()) {
            (_, None) => Some(first),
            (Some(column), _) => cells.get(column).map(String::as_str),
            (None, Some(second)) => self.find(second).is_none().then_some(first),
        }
    }
}

/// The column that a header calls by the likeliest word for a node.
fn header_column(cells: &[String]) -> Option<usize> {
    let column = |word: &&str| {
        cells
            .iter()
            .position(|cell| cell.eq_ignore_ascii_case(word))
    };
    HEADERS.iter().find_map(column)
}

/// Whether `cell` says yes or no.
fn verdict(cell: &str) -> Option<bool> {
    let amount = value::amount(cell).filter(|amount| [-1.0, 0.0, 1.0].contains(amount));
    amount.map(|amount| amount > 0.0)
}
