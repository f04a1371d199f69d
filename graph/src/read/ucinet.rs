//! UCINET's DL: `dl n=5 format=edgelist1`, perhaps labels, and `data:` as a matrix or as lists.

use super::draft::{Direction, Draft};
use super::lines::{count, expected, is_nonzero, line_at, node_number};
use super::options::ReadOptions;
use crate::cells::value::is_gap;
use crate::error::{GraphError, Result, excerpt, truncated};
use crate::graph::check_size;
use crate::memory;
use crate::names::NameTable;

#[derive(Clone, Copy, Default, PartialEq)]
enum Layout {
    #[default]
    FullMatrix,
    UpperHalf,
    LowerHalf,
    EdgeList,
    NodeList,
}

/// The rows or the columns.
#[derive(Default)]
struct Side {
    size: usize,
    labels: NameTable,
    /// Whether the data name the nodes, where they would else number them.
    is_embedded: bool,
    /// The labels in lower case, if their case does not count.
    folded: Option<NameTable>,
    has_two_spellings: bool,
}

#[derive(Default)]
struct Header {
    layout: Layout,
    sides: [Side; 2],
    is_two_mode: bool,
    lacks_diagonal: bool,
    /// Each matrix is a relation, and an edge of any is an edge of the graph.
    matrices: usize,
}

/// The words of `text`, between spaces, commas and equals signs. Quotes hold a word together.
fn words(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    let is_gap = |c: char| c.is_whitespace() || matches!(c, ',' | '=');
    std::iter::from_fn(move || {
        text = text.trim_start_matches(is_gap);
        let quoted = text.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let word;
        (word, text) = quoted
            .or_else(|| text.split_once(is_gap))
            .unwrap_or((text, &text[text.len()..]));
        (quoted.is_some() || !word.is_empty()).then_some(word)
    })
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    options.check_unnamed_weights()?;
    // UCINET ignores the case of labels, but other programs do not. It counts where it gives just
    // the nodes that are declared.
    let (header, mut draft) = match read_data(text, options, false) {
        Ok((header, draft)) if header.sides.iter().all(Side::is_settled) => (header, draft),
        exact => read_data(text, options, true).or(exact)?,
    };
    if header.sides.iter().any(|side| side.has_two_spellings) {
        draft
            .remarks
            .push("labels that differ only in case are one node".into());
    }
    header.name(draft, options)
}

fn read_data(text: &str, options: &ReadOptions, ignores_case: bool) -> Result<(Header, Draft)> {
    let start = text
        .as_bytes()
        .windows(5)
        .position(|word| word.eq_ignore_ascii_case(b"data:"));
    let start = start.ok_or_else(|| truncated("it ends before `data:`"))?;
    let mut header = Header::parse(&text[..start])?;
    if ignores_case {
        header.sides.iter_mut().try_for_each(Side::ignore_case)?;
    }
    let mut draft = Draft::new(options);
    let data = &text[start + 5..];
    if matches!(header.layout, Layout::EdgeList | Layout::NodeList) {
        for (number, line) in (line_at(text, start)..).zip(data.lines()) {
            header
                .add_line(line, &mut draft)
                .map_err(|error| error.at(number))?;
        }
    } else {
        let (mut words, mut offset) = (words(data), 0);
        let mut next = || {
            let word = words.next()?;
            offset = word.as_ptr() as usize - text.as_ptr() as usize;
            Some(word)
        };
        let outcome =
            (0..header.matrices).try_for_each(|_| header.add_matrix(&mut next, &mut draft));
        let outcome = outcome.and_then(|()| {
            next().map_or(Ok(()), |word| Err(expected("the end of the matrix", word)))
        });
        outcome.map_err(|error| error.at(line_at(text, offset)))?;
        draft.lists_both_ways = true;
    }
    Ok((header, draft))
}

impl Side {
    /// Whether the data have named all its nodes, or none.
    fn is_settled(&self) -> bool {
        [0, self.size].contains(&self.labels.names().len())
    }

    fn ignore_case(&mut self) -> Result<()> {
        let mut folded = NameTable::default();
        for label in self.labels.names().iter() {
            folded.node(&label.to_lowercase())?;
        }
        // A header that lists both spellings means two nodes.
        self.folded = (folded.names().len() == self.labels.names().len()).then_some(folded);
        Ok(())
    }

    fn node(&mut self, word: &str) -> Result<u32> {
        if !self.is_embedded {
            return node_number(Some(word), self.size);
        }
        if let Some(folded) = &mut self.folded {
            let node = folded.node(&word.to_lowercase())?;
            if (node as usize) < self.labels.names().len() {
                self.has_two_spellings |= self.labels.names().get(node as usize) != word;
                return Ok(node);
            }
        }
        let node = self.labels.node(word)?;
        if node as usize >= self.size {
            return Err(GraphError::new(format!(
                "{} is one more than the {} nodes that are declared; correct the count",
                excerpt(word),
                self.size
            )));
        }
        Ok(node)
    }
}

impl Header {
    fn parse(text: &str) -> Result<Self> {
        let mut header = Self {
            matrices: 1,
            ..Self::default()
        };
        let mut words = words(text).peekable();
        // The sides that the next `labels` are of.
        let mut sides = 0..2;
        while let Some(word) = words.next() {
            match word.to_ascii_lowercase().trim_end_matches(':') {
                "dl" | "format" | "diagonal" | "present" | "" => {}
                "n" => {
                    let nodes = count(words.next(), "nodes")?;
                    header.sides.iter_mut().for_each(|side| side.size = nodes);
                }
                "nr" => header.sides[0].size = count(words.next(), "rows")?,
                "nc" => {
                    header.sides[1].size = count(words.next(), "columns")?;
                    header.is_two_mode = true;
                }
                "nm" => header.matrices = count(words.next(), "matrices")?.max(1),
                "absent" => header.lacks_diagonal = true,
                "fullmatrix" | "fm" => header.layout = Layout::FullMatrix,
                "upperhalf" | "uh" => header.layout = Layout::UpperHalf,
                "lowerhalf" | "lh" => header.layout = Layout::LowerHalf,
                "edgelist1" | "el1" | "edgelist2" | "el2" | "edgelist" => {
                    header.layout = Layout::EdgeList
                }
                "nodelist1" | "nl1" | "nodelist2" | "nl2" | "nodelist" => {
                    header.layout = Layout::NodeList
                }
                "row" => sides = 0..1,
                "column" | "col" => sides = 1..2,
                "matrix" | "level" => sides = 0..0,
                "labels" => {
                    words.next_if_eq(&":");
                    let sides = &mut header.sides[std::mem::replace(&mut sides, 0..2)];
                    let is_embedded =
                        |word: &&str| word.trim_end_matches(':').eq_ignore_ascii_case("embedded");
                    if words.next_if(is_embedded).is_some() {
                        sides.iter_mut().for_each(|side| side.is_embedded = true);
                        continue;
                    }
                    for place in 0..sides.first().map_or(header.matrices, |side| side.size) {
                        let label = words
                            .next()
                            .ok_or_else(|| truncated("labels are missing"))?;
                        for side in sides.iter_mut() {
                            if side.labels.node(label)? as usize != place {
                                return Err(expected("a label that no other node has", label));
                            }
                        }
                    }
                }
                _ => return Err(expected("a keyword of DL", word)),
            }
        }
        let [rows, columns] = &header.sides;
        check_size(rows.size.max(columns.size), 0)?;
        if rows.size == 0 || columns.size == 0 {
            return Err(expected("`dl n=NODES`", text.trim()));
        }
        // UCINET gives a square matrix a number of rows and one of columns too.
        let are_alike =
            rows.labels.names() == columns.labels.names() && rows.labels.names().len() > 0;
        header.is_two_mode = rows.size != columns.size || (header.is_two_mode && !are_alike);
        Ok(header)
    }

    /// The node of the column that `word` names.
    fn column(&mut self, word: &str) -> Result<u32> {
        let node = self.sides[usize::from(self.is_two_mode)].node(word)?;
        Ok(self.first_column() + node)
    }

    fn first_column(&self) -> u32 {
        if self.is_two_mode {
            self.sides[0].size as u32
        } else {
            0
        }
    }

    fn add_line(&mut self, line: &str, draft: &mut Draft) -> Result<()> {
        let mut words = words(line);
        // `!` ends a relation.
        let Some(first) = words.next().filter(|&word| word != "!") else {
            return Ok(());
        };
        let row = self.sides[0].node(first)?;
        while let Some(word) = words.next() {
            let weight = words
                .clone()
                .next()
                .filter(|_| self.layout == Layout::EdgeList);
            draft.add_edge((row, self.column(word)?), Direction::OneWay, weight)?;
            if self.layout == Layout::EdgeList {
                break;
            }
        }
        Ok(())
    }

    fn add_matrix<'a>(
        &mut self,
        words: &mut impl FnMut() -> Option<&'a str>,
        draft: &mut Draft,
    ) -> Result<()> {
        let mut next = || words().ok_or_else(|| truncated("the matrix lacks entries"));
        let width = self.sides[1].size;
        let mut columns = Vec::new();
        for place in 0..width as u32 {
            let column = if self.sides[1].is_embedded {
                self.column(next()?)?
            } else {
                self.first_column() + place
            };
            memory::push(&mut columns, column)?;
        }
        for place in 0..self.sides[0].size {
            let row = if self.sides[0].is_embedded {
                self.sides[0].node(next()?)?
            } else {
                place as u32
            };
            let (span, direction) = match self.layout {
                Layout::UpperHalf => (place..width, Direction::BothWays),
                Layout::LowerHalf => (0..width.min(place + 1), Direction::BothWays),
                _ => (0..width, Direction::Unstated),
            };
            for column in span.filter(|&column| column != place || !self.lacks_diagonal) {
                let entry = next()?;
                if !is_gap(entry) && is_nonzero(entry)? {
                    draft.add_edge((row, columns[column]), direction, Some(entry))?;
                }
            }
        }
        Ok(())
    }

    /// Names each node by its label, or else by its number.
    fn name(self, mut draft: Draft, options: &ReadOptions) -> Result<Draft> {
        let [rows, columns] = &self.sides;
        let has_labels =
            |side: &Side| side.labels.names().len() > 0 && options.labels != Some(false);
        let sides = match (self.is_two_mode, has_labels(rows), has_labels(columns)) {
            (false, false, false) => return draft.numbered(rows.size),
            (true, false, false) => return draft.numbered_by_side([rows.size, columns.size], 1),
            (false, true, _) => vec![(rows, "")],
            (false, false, true) => vec![(columns, "")],
            (true, ..) => vec![(rows, "left:"), (columns, "right:")],
        };
        let share_a_label = rows
            .labels
            .names()
            .iter()
            .any(|label| columns.labels.find(label).is_some());
        let mut table = NameTable::default();
        for (side, prefix) in sides {
            let labels = side.labels.names();
            let mut numbers = labels.len() + 1..;
            for place in 0..side.size {
                if place < labels.len() {
                    table.node(
                        &[if share_a_label { prefix } else { "" }, labels.get(place)].concat(),
                    )?;
                    continue;
                }
                let mut names = numbers.by_ref().map(|number| format!("{prefix}{number}"));
                let is_free = |name: &String| {
                    table.find(name).is_none() && columns.labels.find(name).is_none()
                };
                let name = names.find(is_free).unwrap_or_default();
                table.node(&name)?;
            }
        }
        draft.names = table.into_names();
        let nodes = self.first_column() as usize + columns.size;
        if draft.names.len() != nodes {
            return Err(GraphError::new(
                "two nodes have one label; give each its own",
            ));
        }
        Ok(draft)
    }
}
