//! Reading a network from a file.
//!
//! A file that announces its format goes to that format's reader. Any other is a table of some
//! kind, and [`tables`] works out which.

mod declared;
mod detect;
mod dimacs;
mod draft;
mod format;
mod gml;
mod json;
mod lines;
mod matrix_market;
mod metis;
mod numbers;
mod options;
mod pajek;
mod stated;
mod tables;
mod times;
mod ucinet;
mod xml;

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

pub(crate) use self::detect::{OWN_MARK, OWN_MARK_WITH_TIMES};
use self::draft::Draft;
pub use self::format::Format;
use self::json::Json;
pub use self::options::{FirstRow, ReadOptions, Weights};
pub use self::stated::stated_directions;
pub use self::times::Times;
use crate::error::{Advice, GraphError, Result, empty};
use crate::file::{self, Wanted};
use crate::memory;
use crate::network::Network;

/// What was read, and what was changed. It displays as one line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Notes(GraphError);

impl Notes {
    /// The line, with each piece of advice in the words that `word` gives it.
    pub fn worded(&self, word: impl Fn(&Advice) -> String) -> String {
        self.0.worded(word)
    }
}

impl fmt::Display for Notes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// Reads the network in the file at `path`, in any [`Format`]. `-` is standard input.
///
/// The file may be compressed, an archive that holds the graph, or an `.xlsx` workbook.
pub fn read(path: &Path, options: &ReadOptions) -> Result<(Network, Notes)> {
    let title = file::title(path);
    let bytes = file::load(path).map_err(|error| error.within(&title))?;
    parse(&bytes, &title, options)
}

/// Reads the network in `bytes`, the content of a file called `name`. Messages use the name, and
/// its extension helps to tell the format.
pub fn parse(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<(Network, Notes)> {
    let (network, notes) =
        parse_content(bytes, name, options).map_err(|error| error.within(name))?;
    Ok((network, Notes(notes.0.within(name))))
}

fn parse_content(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<(Network, Notes)> {
    times::check_options(options)?;
    let wanted = Wanted::Graph(options.member.as_deref());
    let content = file::unpack_with(bytes, name, wanted, options.step.is_some())?;
    let (text, encoding) = file::decode(&content.bytes)?;
    let text = without_lines(text, options.skip_lines)?;
    if text.trim().is_empty() {
        return Err(empty());
    }
    let mut options = options.clone();
    options.has_plain_points = content.separator.is_some();
    options.separator = content.separator.or(options.separator);
    let (format, draft) = match detect::format(&text, &content.name, &options)? {
        Some(format) => read_as(format, &text, &options)?,
        None => tables::read(&text, &options)?,
    };
    if draft.times.is_wanted() && !draft.times.is_kept() {
        return Err(times::no_times(&format!(
            "this file is read as {format}, and holds no times"
        )));
    }
    let encoding = match encoding.name() {
        "UTF-8" => String::new(),
        other => format!(" in {other}"),
    };
    let merged = draft.times.merged;
    let (network, summary) = draft.finish()?;
    let line = format!("{format}{encoding}{}, {summary}", content.wrapping);
    let notes = match merged {
        Some(step) => GraphError::new(line + "; the times were merged into one graph").advise(
            "step",
            step,
            "to keep them",
        ),
        None => GraphError::new(line),
    };
    Ok((network, Notes(notes)))
}

/// Empties the first `count` lines. They stay, so that messages count lines as an editor does.
fn without_lines(text: Cow<str>, count: usize) -> Result<Cow<str>> {
    if count == 0 {
        return Ok(text);
    }
    memory::check(text.len())?;
    let skipped = || text.split_inclusive('\n').take(count);
    let rest = &text[skipped().map(str::len).sum()..];
    Ok(["\n".repeat(skipped().count()).as_str(), rest]
        .concat()
        .into())
}

fn read_as(format: Format, text: &str, options: &ReadOptions) -> Result<(Format, Draft)> {
    let draft = match format {
        Format::MatrixMarket => matrix_market::read(text, options)?,
        Format::Metis => metis::read(text, options)?,
        Format::Dimacs => dimacs::read(text, options)?,
        Format::Pajek => pajek::read(text, options)?,
        Format::Gml => gml::read(text, options)?,
        Format::GraphMl | Format::Gexf | Format::Xgmml => xml::read(text, format, options)?,
        Format::Dl => ucinet::read(text, options)?,
        Format::Json => match json::read(text, options)? {
            Json::Graph(draft) => draft,
            Json::Records(table) => return tables::read_records(&table, options),
            Json::Rows => return tables::read(text, &options.with_format(None)),
        },
        Format::EdgeList
        | Format::AdjacencyList
        | Format::AdjacencyMatrix
        | Format::Incidence
        | Format::Sif => return tables::read(text, &options.with_format(Some(format))),
    };
    Ok((format, draft))
}
