//! Lines, and the counts and node numbers on them.

use std::cmp::Ordering;

use crate::cells::value;
use crate::error::{GraphError, Result, excerpt, truncated};

/// The number of the line in which `text[offset]` stands.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

/// Gives the lines of ascending offsets, in one pass over the text.
pub(super) struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text: text.as_bytes(),
            offset: 0,
            line: 1,
        }
    }

    pub fn at(&mut self, offset: usize) -> usize {
        let passed = self.text.get(self.offset..offset).unwrap_or_default();
        self.line += memchr::memchr_iter(b'\n', passed).count();
        self.offset += passed.len();
        self.line
    }
}

/// Each line with its number, trimmed.
pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim))
}

/// The error for a word that the format does not allow here.
pub(super) fn expected(what: &str, found: &str) -> GraphError {
    GraphError::new(format!(
        "expected {what}, found {}; check the file and its format",
        excerpt(found)
    ))
}

/// A count that a file declares.
pub(super) fn count(word: Option<&str>, what: &str) -> Result<usize> {
    let word = word.unwrap_or_default();
    word.parse().map_err(|_| {
        if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
            return expected(&format!("the number of {what}"), word);
        }
        GraphError::new(format!(
            "{} {what} are past the limit; use a smaller graph",
            excerpt(word)
        ))
    })
}

/// The node that `word` numbers from 1 to `nodes`.
pub(super) fn node_number(word: Option<&str>, nodes: usize) -> Result<u32> {
    let word = word.ok_or_else(|| truncated("a node is missing from this line"))?;
    let node = word
        .parse::<u32>()
        .ok()
        .filter(|&node| (1..=nodes).contains(&(node as usize)));
    node.map(|node| node - 1)
        .ok_or_else(|| expected(&format!("a node from 1 to {nodes}"), word))
}

/// Whether a matrix entry stands for an edge.
pub(super) fn is_nonzero(word: &str) -> Result<bool> {
    value::number(word)
        .map(|value| value != 0.0)
        .ok_or_else(|| not_an_entry(word))
}

pub(super) fn not_an_entry(word: &str) -> GraphError {
    GraphError::new(format!(
        "expected a number in the matrix, found {}; write 0 where there is no edge",
        excerpt(word)
    ))
}

/// Refuses a file that holds more or fewer `what` than it declares.
pub(super) fn check_count(found: usize, declared: usize, what: &str) -> Result<()> {
    let evidence = || format!("it declares {declared} {what} and holds {found}");
    match found.cmp(&declared) {
        Ordering::Less => Err(truncated(evidence())),
        Ordering::Equal => Ok(()),
        Ordering::Greater => Err(GraphError::new(format!(
            "{}; correct the count",
            evidence()
        ))),
    }
}
