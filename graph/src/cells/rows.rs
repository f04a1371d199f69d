//! Text as rows of cells: CSV with any separator, or words between white space.
//!
//! A general CSV parser would not do: it knows no runs of spaces, and it takes an unclosed quote without a word.

use std::borrow::Cow;

use super::{brackets, separator};
use crate::error::{GraphError, Result, excerpt, truncated};

/// What opens a comment, unless the user says otherwise.
pub(crate) const COMMENT_MARKS: &str = "#%";

/// The longest name in brackets or single quotes that is looked for.
const LONGEST_SPAN: usize = 200;

/// The most cells in a row. A sample of rows ends once it has as many.
const MAX_CELLS: usize = 2_000_000;

/// The most comments that are examined for being rows.
const MAX_DOUBTFUL: usize = 1000;

/// One row that is neither empty nor a comment.
#[derive(Clone, Default)]
pub(crate) struct Row<'a> {
    pub line: usize,
    /// Its first line, trimmed.
    pub text: &'a str,
    pub cells: Vec<Cow<'a, str>>,
    /// The `{…}` in which networkx writes an edge's attributes.
    pub attributes: Option<&'a str>,
}

impl Row<'_> {
    /// The cell in `column`, which is empty if the row is shorter.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The column that this header calls `name`, in any case.
    pub fn place(&self, name: &str) -> Option<usize> {
        let name = name.to_lowercase();
        self.cells
            .iter()
            .position(|cell| cell.trim().to_lowercase() == name.trim())
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells
            .iter()
            .map(|cell| &**cell)
            .filter(|cell| !cell.is_empty())
    }

    /// The number of cells up to the last that is filled.
    pub fn width(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    /// The title and the value of each of networkx's attributes.
    pub fn entries(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        let text = self.attributes.unwrap_or_default().trim_matches(['{', '}']);
        let entries = text.split(',').filter_map(|entry| entry.split_once(':'));
        entries.map(|(title, value)| {
            (
                title.trim_matches([' ', '\'', '"']),
                brackets::plain(value.trim()),
            )
        })
    }

    /// The error that this row `is` something, or may be.
    pub fn fault(&self, is: &str) -> GraphError {
        GraphError::new(format!("{} {is}", excerpt(self.text))).at(self.line)
    }
}

#[derive(Clone)]
pub(crate) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    /// `None` for runs of white space.
    pub separator: Option<u8>,
    comments: &'a str,
    /// Whether a comment's mark opens a name where a letter or digit follows it, as in `#rust`.
    pub has_hashtags: bool,
    /// Tells whether a word goes on with the cell before it, as a time of day does with a date.
    pub joins: Option<fn(&str, &str) -> bool>,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: Option<u8>, comments: &'a str) -> Self {
        Self {
            rest: text,
            line: 1,
            separator,
            comments,
            has_hashtags: false,
            joins: None,
        }
    }

    /// The rows of `text`, split at `separator` or else as the text itself suggests.
    pub fn of(text: &'a str, separator: Option<char>, comments: &'a str) -> Result<Self> {
        let mut rows = Self::new(text, None, comments);
        // Excel's own note of the separator.
        let mut declared = None;
        if let Some((first, rest)) = text.split_once('\n')
            && let [b's', b'e', b'p', b'=', mark] = first.trim_matches(['"', '\r']).as_bytes()
        {
            (rows.rest, rows.line, declared) = (rest, 2, Some(char::from(*mark)));
        }
        rows.separator = match separator.or(declared) {
            Some(' ') => None,
            Some(mark) => Some(separator::check(mark)?),
            None => {
                let lines = rows.rest.lines();
                let data = lines
                    .clone()
                    .filter(|line| !rows.is_comment(line.trim_start()));
                if data.clone().any(|line| !line.trim().is_empty()) {
                    separator::guess(data)?
                } else {
                    separator::guess(lines.filter(|line| is_hashtag(line.trim_start())))?
                }
            }
        };
        Ok(rows)
    }

    /// The text that is left to read.
    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// The rows of another text, split in the same way.
    pub fn alike<'b>(&self, text: &'b str) -> Rows<'b>
    where
        'a: 'b,
    {
        Rows {
            rest: text,
            line: 1,
            ..self.clone()
        }
    }

    /// The comments above the next row, each with its line and without its marks.
    pub fn comments_above(&self) -> impl Iterator<Item = (usize, &'a str)> {
        (self.line..)
            .zip(self.rest.lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty())
            .take_while(|(_, line)| self.is_comment(line))
            .map(|(number, line)| {
                (
                    number,
                    line.trim_start_matches(|c| self.comments.contains(c)),
                )
            })
    }

    /// Each comment that is left which could be a row that opens with a hashtag, and its line.
    pub fn doubtful_comments(&self) -> Vec<(usize, &'a str)> {
        let (text, mut line, mut counted) = (self.rest, self.line, 0);
        let marks =
            memchr::memchr_iter(b'#', text.as_bytes()).filter(|_| self.comments.contains('#'));
        let opens_line = |&at: &usize| at == 0 || text.as_bytes()[at - 1] == b'\n';
        let comment = |at: usize| {
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..at]).count();
            counted = at;
            (line, text[at..].lines().next().unwrap_or_default())
        };
        let tags = marks
            .filter(opens_line)
            .filter(|&at| is_hashtag(&text[at..]));
        tags.take(MAX_DOUBTFUL).map(comment).collect()
    }

    /// The rows below the line numbered `line`.
    pub fn below(mut self, line: usize) -> Self {
        while self.line <= line && !self.rest.is_empty() {
            self.end_line();
        }
        self
    }

    /// Passes over `count` rows.
    pub fn skip(&mut self, count: usize) -> Result<()> {
        let mut row = Row::default();
        (0..count).try_for_each(|_| self.read(&mut row).map(drop))
    }

    /// The next `most` rows, which are left to be read again.
    pub fn peek(&self, most: usize) -> Result<Vec<Row<'a>>> {
        let (mut rows, mut row, mut sample) = (self.clone(), Row::default(), Vec::new());
        let mut cells = 0;
        while sample.len() < most && cells < MAX_CELLS && rows.read(&mut row)? {
            cells += row.cells.len();
            sample.push(row.clone());
        }
        Ok(sample)
    }

    /// Fills `row` with the next row, and tells whether there was one.
    pub fn read(&mut self, row: &mut Row<'a>) -> Result<bool> {
        while !self.rest.is_empty() {
            row.line = self.line;
            row.text = self.rest_of_line().trim();
            if self.is_comment(row.text) {
                self.end_line();
                continue;
            }
            self.split(row).map_err(|error| error.at(row.line))?;
            if row.filled().next().is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_comment(&self, line: &str) -> bool {
        if line.starts_with(|c: char| c.is_ascii_alphanumeric()) || self.comments.is_empty() {
            return false;
        }
        let is_marked = line.starts_with(|c| self.comments.contains(c));
        let is_name = self.has_hashtags && is_hashtag(line);
        (is_marked && !is_name) || line.starts_with("// ") || line.starts_with("```")
    }

    fn rest_of_line(&self) -> &'a str {
        match self.rest.as_bytes().first() {
            Some(b'\n') => "",
            _ => {
                &self.rest[..memchr::memchr(b'\n', self.rest.as_bytes()).unwrap_or(self.rest.len())]
            }
        }
    }

    fn end_line(&mut self) {
        self.rest = self
            .rest
            .get(self.rest_of_line().len() + 1..)
            .unwrap_or_default();
        self.line += 1;
    }

    fn split(&mut self, row: &mut Row<'a>) -> Result<()> {
        row.cells.clear();
        row.attributes = None;
        loop {
            self.rest = self.after_blanks(self.rest);
            match self.rest.as_bytes() {
                [b'{', ..] if row.cells.len() >= 2 && row.text.ends_with('}') => {
                    row.attributes = Some(self.rest_of_line().trim());
                    break;
                }
                [] | [b'\n', ..] if self.separator.is_none() => break,
                [mark @ (b'#' | b'%'), after @ ..]
                    if self.separator.is_none()
                        && self.comments.as_bytes().contains(mark)
                        && (row.cells.len() >= 2 && !self.has_hashtags
                            || after.first() == Some(&b' ')) =>
                {
                    break;
                }
                _ if row.cells.len() == MAX_CELLS => {
                    return Err(GraphError::new(format!(
                        "this row is past the limit of {MAX_CELLS} cells; write one edge a line"
                    )));
                }
                _ => row.cells.push(self.cell()?),
            }
            if let Some(separator) = self.separator {
                let Some(rest) = self.rest.strip_prefix(char::from(separator)) else {
                    break;
                };
                self.rest = rest;
            }
        }
        if let Some(joins) = self.joins {
            row.cells.dedup_by(|word, cell| {
                let goes_on = joins(cell, word);
                if goes_on {
                    *cell = format!("{cell} {word}").into();
                }
                goes_on
            });
        }
        self.end_line();
        Ok(())
    }

    fn after_blanks(&self, text: &'a str) -> &'a str {
        let is_blank =
            |byte: &u8| matches!(byte, b' ' | b'\t' | b'\r') && Some(*byte) != self.separator;
        &text[text.bytes().take_while(is_blank).count()..]
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == b'\n'
            || self
                .separator
                .map_or(matches!(byte, b' ' | b'\t' | b'\r'), |separator| {
                    byte == separator
                })
    }

    /// Moves on to `rest` if a cell can end there.
    fn close_at(&mut self, rest: &'a str) -> bool {
        let rest = if self.separator.is_some() {
            self.after_blanks(rest)
        } else {
            rest
        };
        let closes = rest.bytes().next().is_none_or(|byte| self.ends_cell(byte));
        if closes {
            self.rest = rest;
        }
        closes
    }

    fn cell(&mut self) -> Result<Cow<'a, str>> {
        let text = self.rest;
        match text.as_bytes().first() {
            Some(b'"') => {
                let end = closing_quote(text)
                    .ok_or_else(|| truncated("a quote that opens here is never closed"))?;
                if self.close_at(&text[end + 1..]) {
                    let content = &text[1..end];
                    self.line += content.matches('\n').count();
                    return Ok(if content.contains('"') {
                        content.replace("\"\"", "\"").into()
                    } else {
                        content.into()
                    });
                }
            }
            // Python's tuples, which name the nodes of a networkx lattice, and its strings.
            Some(&open @ (b'(' | b'\'')) if self.separator.is_none() || open == b'(' => {
                let close = if open == b'(' { b')' } else { open };
                // Only commas stand in a tuple, so any other separator ends the search.
                let separator = self.separator;
                let is_past = |byte| {
                    separator.is_some_and(|mark| byte == b'(' || (byte == mark && mark != b','))
                };
                let line = text
                    .bytes()
                    .enumerate()
                    .take(LONGEST_SPAN)
                    .skip(1)
                    .take_while(|&(_, byte)| byte != b'\n' && !is_past(byte));
                if let Some((end, _)) = line
                    .filter(|&(_, byte)| byte == close)
                    .find(|&(end, _)| self.close_at(&text[end + 1..]))
                {
                    return Ok(if open == b'(' {
                        &text[..=end]
                    } else {
                        &text[1..end]
                    }
                    .into());
                }
            }
            _ => {}
        }
        let (cell, rest) = text.split_at(
            text.bytes()
                .position(|byte| self.ends_cell(byte))
                .unwrap_or(text.len()),
        );
        self.rest = rest;
        Ok(trim(cell).into())
    }
}

/// Trims white space, and the marks that joined files and old editors leave.
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
        }),
    }
}

fn is_hashtag(line: &str) -> bool {
    line.strip_prefix('#')
        .is_some_and(|tag| tag.starts_with(char::is_alphanumeric))
}

/// Where the quote that opens `text` closes. Two quotes in a row stand for one.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}
