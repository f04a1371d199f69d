//! GML: keys with values, where a value is a number, a string or a bracketed list of more keys.

use std::borrow::Cow;

use super::declared::{Declared, flagged_direction};
use super::draft::{Direction, Draft};
use super::lines::{LineCounter, line_at};
use super::options::ReadOptions;
use crate::error::{GraphError, MAX_DEPTH, Result, excerpt, too_deep, truncated};

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let mut parser = Parser {
        rest: text,
        length: text.len(),
        lines: LineCounter::new(text),
        depth: 0,
        graphs: 0,
        graph: Declared::new(options),
    };
    parser
        .read_file()
        .map_err(|error| error.at(line_at(text, text.len() - parser.rest.len())))?;
    if parser.graphs == 0 {
        return Err(GraphError::new(
            "there is no `graph [` in this file; check its format",
        ));
    }
    parser.graph.finish(options.labels, true)
}

struct Parser<'a> {
    rest: &'a str,
    length: usize,
    lines: LineCounter<'a>,
    depth: usize,
    graphs: usize,
    graph: Declared,
}

/// A key and its value. `None` opens a list.
type Entry<'a> = (&'a str, Option<Cow<'a, str>>);

impl<'a> Parser<'a> {
    fn read_file(&mut self) -> Result<()> {
        while let Some(entry) = self.entry()? {
            match entry {
                (key, None) if key.eq_ignore_ascii_case("graph") => self.read_graph()?,
                (_, None) => self.skip_list()?,
                _ => {}
            }
        }
        Ok(())
    }

    fn read_graph(&mut self) -> Result<()> {
        self.graphs += 1;
        if self.graphs > 1 {
            return Err(GraphError::new(
                "a second graph starts here; save each in a file of its own",
            ));
        }
        let missing = |what| GraphError::new(format!("this {what}; add it"));
        // `directed` may come after the edges.
        let mut is_directed = false;
        while let Some(entry) = self.entry()? {
            match entry {
                ("node", None) => {
                    let [id, label, name] = self.values(["id", "label", "name"], false)?;
                    let node = self
                        .graph
                        .add_node(&id.ok_or_else(|| missing("node has no id"))?)?;
                    // igraph keeps a node's name under `name`.
                    if let Some(label) = label.or(name) {
                        self.graph.set_label(node, &label)?;
                    }
                }
                ("edge", None) => {
                    let line = self.lines.at(self.length - self.rest.len());
                    self.graph.draft.times.line = line;
                    let [source, target, directed] =
                        self.values(["source", "target", "directed"], true)?;
                    self.graph.draft.times.end_edge();
                    let (source, target) = source
                        .zip(target)
                        .ok_or_else(|| missing("edge lacks its source or target"))?;
                    let ends = self.graph.ends(&source, &target)?;
                    // Gephi writes the direction of each edge of a mixed graph.
                    let direction = directed.as_deref().and_then(flagged_direction);
                    let Declared { draft, edges, .. } = &mut self.graph;
                    edges.end_edge(draft, ends, direction.unwrap_or_default(), |fault| {
                        fault.at(line)
                    })?;
                }
                ("directed", Some(flag)) => {
                    is_directed = flagged_direction(&flag) != Some(Direction::BothWays);
                }
                (_, None) => self.skip_list()?,
                _ => {}
            }
        }
        self.graph.edges.direct(Direction::of(is_directed));
        Ok(())
    }

    /// Reads the open list to its end, and returns the values that it has for `keys`. The other
    /// values of an edge may be its weight and its times.
    fn values<const N: usize>(
        &mut self,
        keys: [&str; N],
        is_edge: bool,
    ) -> Result<[Option<Cow<'a, str>>; N]> {
        let mut values = [const { None }; N];
        while let Some((key, value)) = self.entry()? {
            match (keys.iter().position(|&wanted| wanted == key), value) {
                (_, None) => self.skip_list()?,
                (Some(place), value) => values[place] = value,
                (None, Some(value)) if is_edge => {
                    self.graph.edges.offer(key, &value);
                    self.graph.draft.times.attribute(key, &value)?;
                }
                (None, _) => {}
            }
        }
        Ok(values)
    }

    fn skip_list(&mut self) -> Result<()> {
        self.values([], false).map(drop)
    }

    /// The next entry of the open list, or `None` at its end.
    fn entry(&mut self) -> Result<Option<Entry<'a>>> {
        let unclosed = || truncated("it ends before its last `]`");
        let key = match self.token()? {
            None if self.depth == 0 => return Ok(None),
            None => return Err(unclosed()),
            Some("]") if self.depth > 0 => {
                self.depth -= 1;
                return Ok(None);
            }
            Some(key) if key.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                key
            }
            Some(other) => {
                return Err(GraphError::new(format!(
                    "expected a GML key, found {}; mend it",
                    excerpt(other)
                )));
            }
        };
        let value = match self.token()?.ok_or_else(unclosed)? {
            "]" => {
                return Err(GraphError::new(format!(
                    "the key {} has no value; give it one",
                    excerpt(key)
                )));
            }
            "[" if self.depth == MAX_DEPTH => return Err(too_deep()),
            "[" => None,
            quoted if quoted.starts_with('"') => Some(html_escape::decode_html_entities(
                &quoted[1..quoted.len() - 1],
            )),
            bare => Some(bare.into()),
        };
        self.depth += usize::from(value.is_none());
        Ok(Some((key, value)))
    }

    fn token(&mut self) -> Result<Option<&'a str>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self
                .rest
                .split_once('\n')
                .map_or("", |(_, rest)| rest.trim_start());
        }
        let length = match self.rest.as_bytes().first() {
            None => return Ok(None),
            Some(b'[' | b']') => 1,
            Some(b'"') => {
                2 + self.rest[1..]
                    .find('"')
                    .ok_or_else(|| truncated("a string is not closed"))?
            }
            Some(_) => self
                .rest
                .find(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"'))
                .unwrap_or(self.rest.len()),
        };
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(Some(token))
    }
}
