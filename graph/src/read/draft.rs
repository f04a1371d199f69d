//! A graph as its file gives it, and the account of what makes it simple.

use std::collections::HashMap;

use super::options::ReadOptions;
use super::times::Timeline;
use crate::arcs::{Links, check_weight};
use crate::cells::value;
use crate::error::{GraphError, Result, counted, empty, excerpt};
use crate::graph::check_size;
use crate::memory;
use crate::names::{Names, usual_form};
use crate::network::Network;

/// What programs and surveys write for a missing value, words that head a column, and arrows.
const UNLIKELY_NAMES: &[&str] = &[
    "NA", "NaN", "nan", "N/A", "#N/A", "NULL", "null", "None", "-", "-9", "-99", "-999", "Source",
    "source", "->", "<-", "-+",
];

/// What stands for an edge that has no weight. A dash may as well mean that there is no edge.
const NO_WEIGHT: [&str; 6] = ["na", "n/a", "#n/a", "<na>", "nan", "null"];

/// The most names in an unusual form that are remembered in the search for two that look alike.
const SPELLINGS: usize = 100_000;

/// What a file says of an edge's direction.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Direction {
    /// Nothing, so it leads from the first node to the second if the user asks for directions.
    #[default]
    Unstated,
    OneWay,
    BothWays,
}

impl Direction {
    pub fn of(is_directed: bool) -> Self {
        if is_directed {
            Self::OneWay
        } else {
            Self::BothWays
        }
    }
}

#[derive(Default)]
pub(super) struct Draft {
    pub names: Names,
    links: Links,
    pub times: Box<Timeline>,
    keeps_zeros: bool,
    /// The edges in the file, of which some have the weight 0, none, or no direction.
    listed: usize,
    zeros: usize,
    weightless: usize,
    undirected: usize,
    /// Whether the file has directions, and weights.
    pub directed: bool,
    pub weighted: bool,
    /// Whether an edge under both its nodes is the format's custom, and no repeat.
    pub lists_both_ways: bool,
    /// For a list without weights whose repeats can stand in for them, the error if it has none.
    pub unless_repeated: Option<GraphError>,
    /// Whatever else the user should know of how the file was read.
    pub remarks: Vec<String>,
}

impl Draft {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            links: Links {
                ends: Vec::new(),
                weights: options.weights.as_ref().map(|_| Vec::new()),
                directed: options.directed,
                schedule: None,
            },
            times: Box::new(Timeline::new(options)),
            keeps_zeros: options.keep_zeros == Some(true) && options.weights.is_none(),
            ..Self::default()
        }
    }

    pub fn wants_weights(&self) -> bool {
        self.links.weights.is_some()
    }

    /// The number of edges in the file so far.
    pub fn listed(&self) -> usize {
        self.listed
    }

    /// The edges that are kept.
    pub fn edges(&self) -> &[(u32, u32)] {
        &self.links.ends
    }

    /// The weight in `word`. If weights are not wanted, only a 0 is worth knowing.
    pub fn weigh(&mut self, word: Option<&str>) -> Result<Option<f64>> {
        let Some(word) = word else {
            return Ok(None);
        };
        if !self.wants_weights() {
            self.weighted |= !matches!(word, "1" | "1.0");
            return Ok(value::is_zero(word).then_some(0.0));
        }
        if NO_WEIGHT.iter().any(|gap| gap.eq_ignore_ascii_case(word)) {
            return Ok(None);
        }
        let weight = value::amount(word).ok_or_else(|| {
            GraphError::new(format!(
                "the weight {} is not a number; give the edge one, or 0 to leave it out",
                excerpt(word)
            ))
        })?;
        check_weight(weight).map(|()| Some(weight))
    }

    /// Adds an edge with the weight in `word`.
    pub fn add_edge(
        &mut self,
        ends: (u32, u32),
        direction: Direction,
        word: Option<&str>,
    ) -> Result<()> {
        let weight = self.weigh(word)?;
        self.add_weighed(ends, direction, weight)
    }

    #[inline]
    pub fn add_weighed(
        &mut self,
        (a, b): (u32, u32),
        direction: Direction,
        weight: Option<f64>,
    ) -> Result<()> {
        self.listed += 1;
        self.weightless += usize::from(weight.is_none());
        self.directed |= direction == Direction::OneWay;
        if weight == Some(0.0) && !self.keeps_zeros {
            self.zeros += 1;
            return Ok(());
        }
        let weight = weight.unwrap_or(1.0);
        if direction == Direction::BothWays && self.links.directed && a != b {
            self.undirected += 1;
            self.push((b, a), weight)?;
        }
        self.push((a, b), weight)
    }

    #[inline]
    fn push(&mut self, ends: (u32, u32), weight: f64) -> Result<()> {
        check_size(0, self.links.ends.len() + 1)?;
        if let Some(weights) = &mut self.links.weights {
            check_weight(weight)?;
            memory::push(weights, weight)?;
        }
        self.times.add_link(self.listed - 1)?;
        memory::push(&mut self.links.ends, ends)
    }

    /// Names the nodes 1 to `nodes`.
    pub fn numbered(mut self, nodes: usize) -> Result<Self> {
        self.names.push_numbers("", 1..nodes + 1)?;
        Ok(self)
    }

    /// Names the nodes of a two-mode table by their side and their number from `first`.
    pub fn numbered_by_side(mut self, [rows, columns]: [usize; 2], first: usize) -> Result<Self> {
        check_size(rows.saturating_add(columns), 0)?;
        self.names.push_numbers("left:", first..first + rows)?;
        self.names.push_numbers("right:", first..first + columns)?;
        self.remarks
            .push("rows are the nodes left:N, and columns right:N".into());
        Ok(self)
    }

    pub fn lacks_weights(&self) -> bool {
        self.listed > 0 && self.wants_weights() && self.weightless == self.listed
    }

    /// Takes back the second arc of each edge, which leaves the edges as the file lists them.
    fn undirect(&mut self) {
        let Links { ends, weights, .. } = &mut self.links;
        let (mut kept, mut is_copy) = (0, false);
        for place in 0..ends.len() {
            is_copy = !is_copy && ends[place].0 != ends[place].1;
            if !is_copy {
                ends[kept] = ends[place];
                weights.iter_mut().for_each(|all| all[kept] = all[place]);
                kept += 1;
            }
        }
        ends.truncate(kept);
        weights.iter_mut().for_each(|all| all.truncate(kept));
        self.links.directed = false;
    }

    fn check(&self) -> Result<()> {
        if self.names.len() == 0 {
            return Err(empty());
        }
        if self.lacks_weights() && self.unless_repeated.is_none() {
            return Err(GraphError::new(
                "no edge has the weights that were asked for; check their name, or read the graph \
                 without weights",
            ));
        }
        if self.listed > 0 && !self.wants_weights() && self.zeros == self.listed {
            let fault = GraphError::new("every edge has the weight 0, which stands for no edge");
            return Err(fault.advise("zero_weights", "keep", ""));
        }
        Ok(())
    }

    /// The network, and its size with all that was changed.
    pub fn finish(mut self) -> Result<(Network, String)> {
        self.check()?;
        self.links.schedule = self.times.schedule(&self.links.ends, &self.names)?;
        let is_static = self.links.schedule.is_none();
        let loops = self.edges().iter().filter(|(a, b)| a == b).count();
        let mut kept = self.edges().len() - loops;
        let lacks_weights = self.lacks_weights();
        // A file that calls all its edges undirected has the same weights with directions as without.
        let is_undirected =
            is_static && self.wants_weights() && kept > 0 && kept == 2 * self.undirected;
        if is_undirected {
            self.undirect();
        }
        let (mut network, is_symmetric) = Network::build(self.names, self.links)?;
        if is_undirected {
            network.direct();
            kept /= 1 + usize::from(is_symmetric);
        }
        let (directed, weighted) = (network.is_directed(), network.is_weighted());
        let graph = network.graph();
        let isolated = (0..graph.node_count())
            .filter(|&node| graph.degree(node) == 0)
            .count();
        let arcs = if directed {
            network.arcs().count()
        } else {
            graph.edge_count()
        };
        let is_mirrored = is_static && is_symmetric && !directed && arcs > 0;
        let repeats = match (is_mirrored, self.lists_both_ways && !directed && !weighted) {
            _ if !is_static => 0,
            (true, _) => kept - 2 * arcs,
            (_, true) => 0,
            _ => kept - arcs,
        };
        let has_repeats = repeats > 0 || !is_static && kept > arcs;
        if let Some(error) = self
            .unless_repeated
            .filter(|_| lacks_weights && !has_repeats)
        {
            return Err(error);
        }

        let mut summary = counted(graph.node_count(), "node");
        if isolated > 0 {
            summary += &format!(" ({isolated} isolated)");
        }
        summary += &format!(", {}", counted(graph.edge_count(), "edge"));
        let tally = |count: usize, noun: &str, fate: &str| {
            (count > 0).then(|| format!("{} {fate}", counted(count, noun)))
        };
        let changes = [
            (self.directed && !directed).then(|| "directions ignored".into()),
            (self.weighted && !weighted).then(|| "weights ignored".into()),
            directed.then(|| counted(arcs, "arc")),
            tally(self.undirected, "undirected edge", "taken both ways"),
            (is_mirrored && !self.lists_both_ways)
                .then(|| "each edge is listed both ways, and counts once".into()),
            tally(
                if weighted { self.weightless } else { 0 },
                "edge",
                "without a weight given 1",
            ),
            tally(self.zeros, "edge", "of weight 0 dropped"),
            tally(
                repeats,
                "repeated edge",
                if weighted { "added up" } else { "merged" },
            ),
            tally(loops, "self-loop", "dropped"),
            unlikely_name(&network),
            names_alike(&network),
        ];
        for remark in self
            .remarks
            .into_iter()
            .chain(self.times.remarks)
            .chain(changes.into_iter().flatten())
        {
            summary += &format!("; {remark}");
        }
        Ok((network, summary))
    }
}

/// A warning of a name that an export may have made up.
fn unlikely_name(network: &Network) -> Option<String> {
    let is_node = |name: &&&str| network.find(name).is_some();
    let name = UNLIKELY_NAMES.iter().find(is_node)?;
    Some(format!("{name:?} is taken for a node"))
}

/// A warning of two names that differ only in Unicode form, in spaces or in a number's spelling.
fn names_alike(network: &Network) -> Option<String> {
    let mut spellings = HashMap::new();
    let nodes = (0..network.graph().node_count()).rev();
    nodes.map(|node| network.name(node)).find_map(|name| {
        let usual = Some(usual_form(name)).filter(|usual| usual != name)?;
        let twin = network.find(&usual).map(|node| network.name(node));
        let twin = twin.or_else(|| spellings.get(&usual).copied());
        if spellings.len() < SPELLINGS {
            spellings.insert(usual, name);
        }
        // An excerpt spells out combining accents and odd spaces, so the two can be told apart.
        let [twin, name] = [twin?, name].map(excerpt);
        Some(format!("{twin} and {name} are different nodes"))
    })
}
