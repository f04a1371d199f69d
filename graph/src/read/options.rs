//! What a user can say about a file.

use super::format::Format;
use super::times::Length;
use crate::cells::{COMMENT_MARKS, Mark};
use crate::error::{GraphError, Result, excerpt};

/// What a file leaves open. The default works it all out from the file, and refuses to guess where it cannot.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format. Naming [`Format::EdgeList`] also turns off the checks for truncation and for ragged rows.
    pub format: Option<Format>,
    /// What the first row of an edge list is.
    pub first_row: Option<FirstRow>,
    /// The ASCII character between cells. A space stands for any run of spaces and tabs.
    pub separator: Option<char>,
    /// The two columns of an edge list that hold the nodes: names in its header, or numbers from 1.
    pub columns: Option<[String; 2]>,
    /// How many lines at the top are no part of the graph.
    pub skip_lines: usize,
    /// The characters that open a comment line in a list. The default is `#` and `%`.
    pub comments: Option<String>,
    /// Whether labels name the nodes, or else ids, in a format that has both.
    pub labels: Option<bool>,
    /// The file of an archive, or the sheet of a workbook, that holds the graph.
    pub member: Option<String>,
    /// Whether an edge of weight 0 is kept. By default it is no edge, and with weights it never is.
    pub keep_zeros: Option<bool>,
    /// Whether to keep directions. An edge that the file calls undirected then leads both ways.
    pub directed: bool,
    /// The weights to keep, if any.
    pub weights: Option<Weights>,
    /// The step, the window and the columns of the times, which only [`set`](Self::set) gives.
    pub(crate) step: Option<Length>,
    pub(crate) window: Option<Length>,
    pub(crate) times: Vec<String>,
    /// What stands before the decimals of the weights in a table.
    pub(crate) decimal: Option<Mark>,
    /// Whether the table was made from a source in which `1.250` is a decimal, such as a workbook.
    pub(crate) has_plain_points: bool,
}

/// Where a file has its weights.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// Where its format puts them: the column after the nodes, or what is called `weight`.
    Usual,
    /// In the column or attribute of this name, or in the column of this number from 1.
    Column(String),
}

/// What the first row of an edge list is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FirstRow {
    /// The names of the columns.
    Header,
    /// The number of nodes, and that of edges.
    Counts,
    /// A row like the others.
    Edge,
}

impl FirstRow {
    pub(super) fn of(is_header: bool) -> Self {
        if is_header { Self::Header } else { Self::Edge }
    }
}

impl ReadOptions {
    /// Sets an option from text, in the words of [`Advice`](crate::Advice).
    ///
    /// | `option` | `value` |
    /// |---|---|
    /// | `graph_format` | The name of a [`Format`], such as `edgelist` |
    /// | `first_row` | `header`, `counts` or `edge` |
    /// | `separator` | `tab`, `space` or one character |
    /// | `columns` | Two names or numbers, such as `2,3` |
    /// | `skip_lines` | A number |
    /// | `comments` | The characters that open a comment |
    /// | `names` | `id` or `label` |
    /// | `member` | A file of the archive, or a sheet |
    /// | `zero_weights` | `drop` or `keep` |
    /// | `weights` | A column or attribute, or nothing for the usual one |
    /// | `decimal` | `point` or `comma`, whichever stands before the decimals of the weights in a table |
    /// | `step` | The length of a step, which keeps the times: `3600` in the file's unit, or such as `1h` |
    /// | `window` | How long a contact counts, in the same way |
    /// | `times` | The column or attribute of the times, or two for a start and an end |
    pub fn set(&mut self, option: &str, value: &str) -> Result<()> {
        let expected = |what| GraphError::new(format!("expected {what}, found {}", excerpt(value)));
        match (option, value) {
            ("graph_format", _) => self.format = Some(value.parse()?),
            ("first_row", "header") => self.first_row = Some(FirstRow::Header),
            ("first_row", "counts") => self.first_row = Some(FirstRow::Counts),
            ("first_row", "edge") => self.first_row = Some(FirstRow::Edge),
            ("first_row", _) => return Err(expected("header, counts or edge")),
            ("separator", "tab" | "\\t") => self.separator = Some('\t'),
            ("separator", "space") => self.separator = Some(' '),
            ("separator", _) => {
                let mark = value
                    .parse()
                    .map_err(|_| expected("tab, space or one character"))?;
                self.separator = Some(mark);
            }
            ("columns", _) => {
                let names: Vec<_> = value
                    .split(',')
                    .map(|name| name.trim().to_owned())
                    .collect();
                let two = names
                    .try_into()
                    .map_err(|_| expected("two columns, as in 2,3 or caller,callee"))?;
                self.columns = Some(two);
            }
            ("skip_lines", _) => {
                self.skip_lines = value.parse().map_err(|_| expected("a number of lines"))?
            }
            ("comments", _) => self.comments = Some(value.into()),
            ("names", "id" | "label") => self.labels = Some(value == "label"),
            ("names", _) => return Err(expected("id or label")),
            ("member", _) => self.member = Some(value.into()),
            ("zero_weights", "drop" | "keep") => self.keep_zeros = Some(value == "keep"),
            ("zero_weights", _) => return Err(expected("drop or keep")),
            ("weights", "") => self.weights = Some(Weights::Usual),
            ("weights", _) => self.weights = Some(Weights::Column(value.into())),
            ("decimal", "point" | ".") => self.decimal = Some(Mark::Point),
            ("decimal", "comma" | ",") => self.decimal = Some(Mark::Comma),
            ("decimal", _) => return Err(expected("point or comma")),
            ("step", _) => self.step = Some(Length::parse(value)?),
            ("window", _) => self.window = Some(Length::parse(value)?),
            ("times", _) => {
                let names: Vec<_> = value.split(',').map(|name| name.trim().into()).collect();
                if names.len() > 2 || names.iter().any(String::is_empty) {
                    return Err(expected("one column or two, as in time or start,end"));
                }
                self.times = names;
            }
            _ => {
                return Err(GraphError::new(format!(
                    "{} is no option for reading a graph",
                    excerpt(option)
                )));
            }
        }
        Ok(())
    }

    pub(super) fn with_format(&self, format: Option<Format>) -> Self {
        Self {
            format,
            ..self.clone()
        }
    }

    pub(super) fn comment_marks(&self) -> &str {
        self.comments.as_deref().unwrap_or(COMMENT_MARKS)
    }

    /// The column or attribute that the user names for the weights.
    pub(super) fn weight_name(&self) -> Option<&str> {
        match &self.weights {
            Some(Weights::Column(name)) => Some(name),
            _ => None,
        }
    }

    /// How well an attribute called `name` fits the weights: the lower the better.
    pub(super) fn weight_rank(&self, name: &str) -> Option<usize> {
        match self.weight_name() {
            Some(wanted) => wanted.eq_ignore_ascii_case(name).then_some(0),
            None => ["weight", "value"]
                .iter()
                .position(|usual| usual.eq_ignore_ascii_case(name)),
        }
    }

    /// Refuses a name for the weights in a format that has no names for them.
    pub(super) fn check_unnamed_weights(&self) -> Result<()> {
        match self
            .weight_name()
            .filter(|name| !name.eq_ignore_ascii_case("weight"))
        {
            Some(name) => Err(GraphError::new(format!(
                "this format has no column {}; ask for its weights without a name",
                excerpt(name)
            ))),
            None => Ok(()),
        }
    }
}
