//! Pajek: `*Vertices n` with optional labels, then sections of edges or arcs, as pairs, lists or a matrix.

use super::declared::{Labels, relabel};
use super::draft::{Direction, Draft};
use super::lines::{count, expected, is_nonzero, node_number, numbered_lines};
use super::options::ReadOptions;
use crate::error::{GraphError, Result, excerpt, truncated};
use crate::graph::check_size;

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Opening,
    Vertices,
    Pairs,
    Lists,
    Matrix,
    /// The partitions and vectors of a project file.
    Other,
}

#[derive(Default)]
struct Reader {
    draft: Draft,
    section: Section,
    nodes: usize,
    /// In a two-mode network, the nodes of the first mode: the rows of its matrix.
    first_mode: Option<usize>,
    labels: Labels,
    direction: Direction,
    has_edge_section: bool,
    entries: usize,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    options.check_unnamed_weights()?;
    let mut reader = Reader {
        draft: Draft::new(options),
        ..Reader::default()
    };
    for (number, line) in
        numbered_lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with(['%', '#']))
    {
        let outcome = if line.starts_with('*') {
            reader.open_section(line)
        } else {
            reader.add_line(line)
        };
        outcome.map_err(|error| error.at(number))?;
    }
    reader.close_section()?;
    if !reader.has_edge_section {
        return Err(truncated("it ends before *Edges or *Arcs"));
    }
    relabel(
        reader.draft.numbered(reader.nodes)?,
        &reader.labels,
        options.labels,
        true,
    )
}

impl Reader {
    fn open_section(&mut self, line: &str) -> Result<()> {
        self.close_section()?;
        let mut words = line.split_whitespace();
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        self.direction = match keyword.as_str() {
            "*arcs" | "*arcslist" => Direction::OneWay,
            "*edges" | "*edgeslist" => Direction::BothWays,
            _ => Direction::Unstated,
        };
        self.section = match (keyword.as_str(), self.section) {
            ("*network", Section::Opening) => Section::Opening,
            ("*description", section) if section != Section::Matrix => section,
            ("*vertices", Section::Opening) => {
                self.nodes = count(words.next(), "vertices")?;
                self.first_mode = words
                    .next()
                    .and_then(|word| word.parse().ok())
                    .filter(|&rows| rows < self.nodes);
                check_size(self.nodes, 0)?;
                Section::Vertices
            }
            (_, Section::Opening) => return Err(expected_vertices(line)),
            ("*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy", _)
            | ("*vertices", Section::Other) => Section::Other,
            ("*network" | "*vertices", _) => {
                return Err(GraphError::new(
                    "a second network starts here; save each in a file of its own",
                ));
            }
            ("*edges" | "*arcs" | "*links", _) => Section::Pairs,
            ("*edgeslist" | "*arcslist", _) => Section::Lists,
            ("*matrix", _) => Section::Matrix,
            _ => {
                return Err(GraphError::new(format!(
                    "{} is no section of a Pajek network; remove it",
                    excerpt(line)
                )));
            }
        };
        self.has_edge_section |= matches!(
            self.section,
            Section::Pairs | Section::Lists | Section::Matrix
        );
        Ok(())
    }

    /// The rows and columns of a matrix. The columns are the last nodes.
    fn shape(&self) -> (usize, usize) {
        self.first_mode
            .map_or((self.nodes, self.nodes), |rows| (rows, self.nodes - rows))
    }

    fn close_section(&mut self) -> Result<()> {
        let (rows, columns) = self.shape();
        if self.section == Section::Matrix && std::mem::take(&mut self.entries) < rows * columns {
            return Err(truncated("the matrix lacks entries"));
        }
        Ok(())
    }

    fn add_line(&mut self, line: &str) -> Result<()> {
        let mut words = match self.section {
            Section::Pairs | Section::Lists => without_relation(line),
            _ => line,
        }
        .split_ascii_whitespace();
        match self.section {
            Section::Opening => return Err(expected_vertices(line)),
            Section::Vertices => {
                let (number, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
                let node = node_number(Some(number), self.nodes)?;
                self.labels.set(node, &label(rest.trim_start())?)?;
            }
            Section::Pairs => {
                let mut node = || node_number(words.next(), self.nodes);
                let ends = (node()?, node()?);
                // What opens with a letter says how to draw the edge, and a bracket when it is there.
                let is_weight = |word: &&str| {
                    word.parse::<f64>().is_ok()
                        || !word.starts_with(|first: char| first.is_alphabetic() || first == '[')
                };
                let weight = words.next().filter(is_weight);
                self.draft.add_edge(ends, self.direction, weight)?;
            }
            Section::Lists => {
                let node = node_number(words.next(), self.nodes)?;
                for word in words {
                    let other = node_number(Some(word), self.nodes)?;
                    self.draft.add_edge((node, other), self.direction, None)?;
                }
            }
            Section::Matrix => words.try_for_each(|word| self.add_entry(word))?,
            Section::Other => {}
        }
        Ok(())
    }

    fn add_entry(&mut self, word: &str) -> Result<()> {
        let (rows, columns) = self.shape();
        if self.entries == rows * columns {
            return Err(GraphError::new(
                "the matrix has too many entries; correct the number of vertices",
            ));
        }
        if is_nonzero(word)? {
            let (row, column) = (self.entries / columns, self.entries % columns);
            let ends = (row as u32, (self.nodes - columns + column) as u32);
            self.draft.add_edge(ends, self.direction, Some(word))?;
        }
        self.entries += 1;
        Ok(())
    }
}

/// `line` without the number of its relation, as in `2: 1 3`. An edge of any is an edge of the graph.
fn without_relation(line: &str) -> &str {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit());
    rest.trim_start().strip_prefix(':').unwrap_or(line)
}

fn expected_vertices(line: &str) -> GraphError {
    expected("`*Vertices N`", line)
}

/// The label at the start of `text`. networkx leaves a quote within it as it is, and igraph writes `&#34;`.
fn label(text: &str) -> Result<String> {
    let Some(quoted) = text.strip_prefix('"') else {
        return Ok(text.split_whitespace().next().unwrap_or_default().into());
    };
    let mut quotes = quoted.match_indices('"').map(|(at, _)| at).enumerate();
    let closes = |&(before, at): &(usize, usize)| {
        before.is_multiple_of(2)
            && quoted[at + 1..]
                .chars()
                .next()
                .is_none_or(char::is_whitespace)
    };
    let end = quotes
        .find(closes)
        .map(|(_, at)| at)
        .or_else(|| quoted.rfind('"'));
    Ok(
        quoted[..end.ok_or_else(|| truncated("a label's quote is not closed"))?]
            .replace("&#34;", "\""),
    )
}
