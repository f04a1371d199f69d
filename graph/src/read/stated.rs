//! What a list of edges states of itself: in the comments at its top, and in a column of directions.

use super::draft::Direction;
use crate::cells::arrow::{self, Arrow};
use crate::cells::value::{amount, is_gap};
use crate::cells::{Row, words};
use crate::error::{GraphError, Result, excerpt};

/// The most columns that are searched.
const MOST_COLUMNS: usize = 100;

/// What the comments above a SNAP or KONECT file say.
#[derive(Default)]
pub(super) struct Preamble {
    pub nodes: Option<usize>,
    pub edges: Option<usize>,
    pub direction: Direction,
    /// Each column numbers its nodes on its own.
    pub bipartite: bool,
    /// KONECT numbers nodes from 1, and its third column may be a rating of 0.
    pub is_konect: bool,
}

impl Preamble {
    pub fn of(text: &str) -> Self {
        let comments = text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty())
            .take(50);
        let mut preamble = Self::default();
        for (index, line) in comments
            .map_while(|line| line.strip_prefix(['#', '%']))
            .enumerate()
        {
            match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
                ["Nodes:", nodes, "Edges:", edges] => {
                    (preamble.nodes, preamble.edges) = (nodes.parse().ok(), edges.parse().ok());
                }
                ["Directed", "graph" | "graph:", ..] => preamble.direction = Direction::OneWay,
                ["Undirected", "graph" | "graph:", ..] => preamble.direction = Direction::BothWays,
                [kind @ ("sym" | "asym" | "bip"), ..] if index == 0 => {
                    (preamble.direction, preamble.bipartite) =
                        (Direction::of(kind == "asym"), kind == "bip");
                    preamble.is_konect = true;
                }
                [edges, nodes, others] if index == 1 && preamble.is_konect => {
                    let nodes = nodes
                        .parse()
                        .ok()
                        .filter(|_| nodes == others && !preamble.bipartite);
                    (preamble.nodes, preamble.edges) = (nodes, edges.parse().ok());
                }
                _ => {}
            }
        }
        preamble
    }
}

/// What a column called `title` says of directions, for a caller that holds a list of edges in memory: for each of the
/// `cells`, whether its edge leads forth and whether it leads back. `None` if the column says nothing of them.
#[doc(hidden)]
pub fn stated_directions(title: &str, cells: &[String]) -> Result<Option<Vec<[bool; 2]>>> {
    fn row(cell: &str) -> Row<'_> {
        let cells = vec!["".into(), "".into(), cell.into()];
        Row {
            cells,
            ..Row::default()
        }
    }
    let rows = Vec::from_iter(cells.iter().map(|cell| row(cell)));
    let ways = |column: DirectionColumn| {
        let ways = |cell: &String| {
            let arrow = column.stated(cell)?.unwrap_or(Arrow::Forth);
            Ok([arrow != Arrow::Back, arrow != Arrow::Forth])
        };
        cells.iter().map(ways).collect()
    };
    DirectionColumn::find(Some(&row(title)), &rows, [0, 1])
        .map(ways)
        .transpose()
}

/// A column that gives each edge its direction: Gephi's `Type`, a flag called `directed`, or arrows.
#[derive(Clone, Copy)]
pub(super) struct DirectionColumn {
    pub place: usize,
    /// For a column of truth values, the one that means one way.
    one_way: Option<bool>,
}

impl DirectionColumn {
    /// The first such column beside the `nodes`, as `rows` from all over the list show it.
    pub fn find(titles: Option<&Row>, rows: &[Row], nodes: [usize; 2]) -> Option<Self> {
        let width = rows.iter().map(Row::width).max()?.min(MOST_COLUMNS);
        (0..width)
            .filter(|at| !nodes.contains(at))
            .find_map(|place| {
                let title = words(titles.map_or("", |titles| titles.cell(place))).concat();
                let title = title.trim_start_matches("is").trim_start_matches("edge");
                let one_way = match title {
                    "directed" | "oneway" => Some(true),
                    "undirected" | "bidirectional" | "twoway" => Some(false),
                    _ => None,
                };
                let column = Self { place, one_way };
                let cells = || {
                    rows.iter()
                        .map(|row| row.cell(place))
                        .filter(|cell| !is_gap(cell))
                };
                let is_gephis = |cell: &str| {
                    ["directed", "undirected"]
                        .iter()
                        .any(|word| word.eq_ignore_ascii_case(cell))
                };
                let is_between = (nodes[0] < place) == (place < nodes[1]);
                let is_telling = |cell: &str| {
                    is_gephis(cell)
                        || Arrow::of(cell).is_some() && (is_between || arrow::is_plain(cell))
                };
                let is_known = |cell: &str| column.arrow(cell).is_some();
                let is_one = match title {
                    _ if one_way.is_some() || title.starts_with("dir") => cells().any(is_known),
                    "type" => cells().any(is_telling),
                    _ => cells().all(is_known) && cells().any(is_telling),
                };
                is_one.then_some(column)
            })
    }

    fn arrow(self, cell: &str) -> Option<Arrow> {
        match self
            .one_way
            .and_then(|one_way| Some((one_way, amount(cell)?)))
        {
            Some((one_way, flag)) if one_way == (flag != 0.0) => Some(Arrow::Forth),
            Some(_) => Some(Arrow::Both),
            None => Arrow::of(cell).or_else(|| Arrow::called(cell)),
        }
    }

    /// The arrow in `cell`, which has to be one unless it is a gap.
    fn stated(self, cell: &str) -> Result<Option<Arrow>> {
        let arrow = self.arrow(cell);
        if arrow.is_none() && !is_gap(cell) {
            let fault = format!(
                "{} stands among directions; write Directed or Undirected in its place",
                excerpt(cell)
            );
            return Err(GraphError::new(fault));
        }
        Ok(arrow)
    }

    /// The direction of the edge in `row`, if it has one. Its `ends` are put in that order.
    pub fn orient(self, row: &Row, ends: &mut [(&str, &str); 2]) -> Result<Option<Direction>> {
        let arrow = self
            .stated(row.cell(self.place))
            .map_err(|error| error.at(row.line))?;
        if arrow == Some(Arrow::Back) {
            ends.reverse();
        }
        Ok(arrow.map(|arrow| Direction::of(arrow != Arrow::Both)))
    }
}
