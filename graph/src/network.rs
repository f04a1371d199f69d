//! A graph whose nodes have names.

use crate::arcs::{Arcs, Links, check_weight};
use crate::contacts::Contacts;
use crate::error::{GraphError, excerpt};
use crate::graph::{Graph, check_size};
use crate::memory;
use crate::names::{self, NameTable, Names};

/// Opens the byte form. A new layout gets a new number, and so new hashes.
const SIGNATURE: &[u8] = b"takeover network 1\n";

/// Opens the byte form of a network with directions or weights, which follow its names.
const SIGNATURE_WITH_ARCS: &[u8] = b"takeover network 2\n";

/// Opens the byte form of a network with times: that of the merged network, and then its contacts.
const SIGNATURE_WITH_TIMES: &[u8] = b"takeover network 3\n";

/// A graph with a name for each node, and with directions, weights and times if they were asked for.
///
/// Nodes are in the order of their names: whole numbers by value, then the rest by their bytes. So one network saved
/// in two ways is one `Network`, and a solver gives the same answer for both.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Network {
    graph: Graph,
    names: Names,
    arcs: Option<Arcs>,
    contacts: Option<Contacts>,
}

impl Network {
    /// Names the nodes `0`, `1`, `2` and so on.
    pub fn numbered(graph: Graph) -> Self {
        let mut names = Names::default();
        names
            .push_numbers("", 0..graph.node_count())
            .expect("there is memory for a name beside each node");
        Self {
            graph,
            names,
            arcs: None,
            contacts: None,
        }
    }

    /// Builds a network from `(from, to, weight)`, whose ends are places in `names`.
    ///
    /// The rules are those for a file. Self-loops are dropped. If `weighted`, a weight of 0 is no
    /// edge, and those of repeated edges add up as decimals. If not `directed`, `(b, a)` repeats
    /// `(a, b)`, unless every edge is listed both ways with the same weight.
    pub fn from_links(
        names: &[impl AsRef<str>],
        links: &[(u32, u32, f64)],
        directed: bool,
        weighted: bool,
    ) -> Result<Self, GraphError> {
        let (names, links) = Self::checked_links(names, links, directed, weighted)?;
        Ok(Self::build(names, links)?.0)
    }

    /// A program's names and links, without those of weight 0.
    pub(crate) fn checked_links(
        names: &[impl AsRef<str>],
        links: &[(u32, u32, f64)],
        directed: bool,
        weighted: bool,
    ) -> Result<(Names, Links), GraphError> {
        let mut table = NameTable::default();
        for (place, name) in names.iter().map(AsRef::as_ref).enumerate() {
            if table.node(name)? as usize != place {
                let fault = format!("two nodes are called {}; rename one", excerpt(name));
                return Err(GraphError::new(fault));
            }
        }
        for &(a, b, weight) in links {
            if a.max(b) as usize >= names.len() {
                let fault = format!(
                    "the edge ({a}, {b}) names a node outside 0..{}",
                    names.len()
                );
                return Err(GraphError::new(fault));
            }
            if weighted {
                let name = |node: u32| excerpt(names[node as usize].as_ref());
                check_weight(weight)
                    .map_err(|error| error.within(&format!("from {} to {}", name(a), name(b))))?;
            }
        }
        let kept = || links.iter().filter(|link| !weighted || link.2 != 0.0);
        let links = Links {
            ends: kept().map(|&(a, b, _)| (a, b)).collect(),
            weights: weighted.then(|| kept().map(|link| link.2).collect()),
            directed,
            schedule: None,
        };
        Ok((table.into_names(), links))
    }

    /// Puts the nodes in order. `links` holds places in `names`, which must all differ.
    ///
    /// It also tells whether the arcs, if any are wanted, were each listed both ways.
    pub(crate) fn build(mut names: Names, mut links: Links) -> Result<(Self, bool), GraphError> {
        if !names.iter().is_sorted_by_key(names::key) {
            let places;
            (names, places) = sorted(&names)?;
            for (a, b) in &mut links.ends {
                (*a, *b) = (places[*a as usize], places[*b as usize]);
            }
        }
        let graph = Graph::from_edges(names.len(), &links.ends)?;
        let has_arcs = links.directed || links.weights.is_some();
        let merged = has_arcs.then(|| Arcs::merge(&graph, &links)).transpose()?;
        let (arcs, is_symmetric) = merged.unzip();
        let merge = |schedule| Contacts::merge(&links, schedule);
        let contacts = links.schedule.as_ref().map(merge).transpose()?;
        let network = Self {
            graph,
            names,
            arcs,
            contacts,
        };
        Ok((network, is_symmetric == Some(true)))
    }

    /// Takes each edge of a weighted network for two arcs.
    pub(crate) fn direct(&mut self) {
        if let Some(arcs) = &mut self.arcs {
            arcs.directed = true;
        }
    }

    /// The step of the last contact, counted from 1, or `None` for a network without times.
    ///
    /// A window lets contacts count beyond it.
    pub fn steps(&self) -> Option<usize> {
        self.contacts
            .as_ref()
            .map(|contacts| contacts.steps as usize)
    }

    /// When each arc counts, as `(from, to, weight, first step, last step)` in ascending order of
    /// arc and step. An undirected contact gives two, and a network without times none.
    ///
    /// The spans of one arc are disjoint, and touch only where their weights differ. All other
    /// methods describe the merged network, which is what the same list gives without a step.
    pub fn contacts(&self) -> impl Iterator<Item = (u32, u32, f64, u32, u32)> + Clone + '_ {
        let list = self.contacts.as_ref().map(|contacts| &contacts.list[..]);
        list.unwrap_or_default().iter().copied()
    }

    /// The same with more nodes, which have no edge. Those that it has already are passed over.
    #[doc(hidden)]
    pub fn with_isolated(self, more: &[impl AsRef<str>]) -> Result<Self, GraphError> {
        let mut table = NameTable::default();
        for name in self.names.iter().chain(more.iter().map(AsRef::as_ref)) {
            table.node(name)?;
        }
        // The old nodes keep their order, and so do their arcs.
        let (names, places) = sorted(&table.into_names())?;
        let edges = self
            .graph
            .edges()
            .map(|(a, b)| (places[a as usize], places[b as usize]));
        let mut contacts = self.contacts;
        for (from, to, ..) in contacts.iter_mut().flat_map(|own| &mut own.list) {
            (*from, *to) = (places[*from as usize], places[*to as usize]);
        }
        Ok(Self {
            graph: Graph::from_edges(names.len(), &Vec::from_iter(edges))?,
            names,
            arcs: self.arcs,
            contacts,
        })
    }

    /// Whether an edge may lead one way only.
    pub fn is_directed(&self) -> bool {
        self.arcs.as_ref().is_some_and(|arcs| arcs.directed)
    }

    /// Whether a weight may differ from 1.
    pub fn is_weighted(&self) -> bool {
        self.arcs.as_ref().is_some_and(|arcs| arcs.weighted)
    }

    /// Every arc as `(from, to, weight)`, in ascending order. An undirected edge gives two.
    ///
    /// A weight is finite and positive. It is the number nearest to the decimal in the file, so it
    /// prints as that decimal.
    pub fn arcs(&self) -> impl Iterator<Item = (u32, u32, f64)> + Clone + '_ {
        let weight = |place: usize| self.arcs.as_ref().map_or(1.0, |arcs| arcs.weights[place]);
        let arcs = self.graph.half_edges().enumerate();
        arcs.map(move |(place, (from, to))| (from, to, weight(place)))
            .filter(|&(.., weight)| weight > 0.0)
    }

    /// The graph, on the nodes `0..n`. It has an edge wherever an arc leads either way.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The name of `node`, exactly as its file gave it.
    pub fn name(&self, node: usize) -> &str {
        self.names.get(node)
    }

    /// The node called `name`.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.first_from(name)
            .filter(|&node| self.name(node) == name)
    }

    /// The node whose name is `name` apart from case, Unicode form, kinds of spaces and the
    /// spelling of a number. It goes through all names, so it is meant for error messages.
    #[doc(hidden)]
    pub fn near(&self, name: &str) -> Option<usize> {
        let usual = names::usual_form(name);
        let lower = usual.to_lowercase();
        let forms = || self.names.iter().map(names::usual_form);
        self.find(name)
            .or_else(|| forms().position(|other| other == usual))
            .or_else(|| forms().position(|other| other.to_lowercase() == lower))
    }

    /// Whether a name starts with `mark`, which is no digit.
    pub(crate) fn any_name_starts_with(&self, mark: &str) -> bool {
        self.first_from(mark)
            .is_some_and(|node| self.name(node).starts_with(mark))
    }

    /// The first node whose name does not come before `name`.
    fn first_from(&self, name: &str) -> Option<usize> {
        let (mut low, mut high, key) = (0, self.names.len(), names::key(name));
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if names::key(self.name(middle)) < key {
                (middle + 1, high)
            } else {
                (low, middle)
            };
        }
        (low < self.names.len()).then_some(low)
    }

    /// A form to hash, store or send: equal networks give equal bytes, and different networks different ones.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        if self.contacts.is_some() {
            bytes.extend(SIGNATURE_WITH_TIMES);
        }
        bytes.extend(
            self.arcs
                .as_ref()
                .map_or(SIGNATURE, |_| SIGNATURE_WITH_ARCS),
        );
        bytes.extend((self.graph.node_count() as u32).to_le_bytes());
        bytes.extend((self.graph.edge_count() as u32).to_le_bytes());
        for node in 0..self.graph.node_count() {
            let row = self.graph.neighbours(node);
            let later = &row[row.partition_point(|&other| (other as usize) < node)..];
            bytes.extend((later.len() as u32).to_le_bytes());
            bytes.extend(later.iter().flat_map(|other| other.to_le_bytes()));
        }
        for name in self.names.iter() {
            bytes.extend(name.bytes().chain([b'\n']));
        }
        if let Some(arcs) = &self.arcs {
            arcs.encode(&self.graph, &mut bytes);
        }
        if let Some(contacts) = &self.contacts {
            contacts.encode(self.is_directed(), self.is_weighted(), &mut bytes);
        }
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote, and refuses all other bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, GraphError> {
        Self::decode(bytes).ok_or_else(|| {
            GraphError::new(
                "the stored network is damaged or of another version; submit its file again",
            )
        })
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let Some(rest) = bytes.strip_prefix(SIGNATURE_WITH_TIMES) else {
            return Self::decode_merged(bytes);
        };
        let (merged, records, steps) = Contacts::split(rest)?;
        let mut network = Self::decode_merged(merged)?;
        let kind = (network.is_directed(), network.is_weighted());
        let arcs = network.arcs().map(|(from, to, _)| (from, to));
        network.contacts = Some(Contacts::decode(records, steps, kind, arcs)?);
        Some(network)
    }

    fn decode_merged(bytes: &[u8]) -> Option<Self> {
        let word = |chunk: &[u8; 4]| u32::from_le_bytes(*chunk);
        let with_arcs = bytes.strip_prefix(SIGNATURE_WITH_ARCS);
        let (nodes, rest) = with_arcs
            .or(bytes.strip_prefix(SIGNATURE))?
            .split_first_chunk()?;
        let (edge_count, rest) = rest.split_first_chunk()?;
        let (nodes, edge_count) = (word(nodes) as usize, word(edge_count) as usize);
        check_size(nodes, edge_count).ok()?;
        let (rows, mut rest) = rest.split_at_checked(4 * (nodes + edge_count))?;

        let mut words = rows.as_chunks().0.iter().map(word);
        let mut edges = Vec::with_capacity(edge_count);
        for node in 0..nodes as u32 {
            let mut last = node;
            for _ in 0..words.next()? {
                last = words.next().filter(|&other| other > last)?;
                edges.push((node, last));
            }
        }

        let mut names = Names::default();
        let mut last = None;
        for _ in 0..nodes {
            let (line, after) = rest.split_at(memchr::memchr(b'\n', rest)?);
            let name = str::from_utf8(line).ok()?;
            names::check(name).ok()?;
            last = Some(Some(names::key(name)).filter(|&key| Some(key) > last)?);
            names.push(name).ok()?;
            rest = &after[1..];
        }
        let graph = Graph::from_edges(nodes, &edges).ok()?;
        let arcs = match with_arcs {
            Some(_) => Some(Arcs::decode(&graph, rest)?),
            None if rest.is_empty() => None,
            None => return None,
        };
        (edges.len() == edge_count).then_some(Self {
            graph,
            names,
            arcs,
            contacts: None,
        })
    }
}

/// `names` in order, and the new place of each.
fn sorted(names: &Names) -> Result<(Names, Vec<u32>), GraphError> {
    let mut order = Vec::new();
    memory::reserve(&mut order, names.len())?;
    order.extend(names.iter().map(names::key).zip(0..names.len()));
    order.sort_unstable();
    let (mut sorted, mut places) = (Names::default(), Vec::new());
    sorted.reserve(names.len(), names.bytes())?;
    memory::lengthen(&mut places, names.len(), 0)?;
    for (place, ((_, name), node)) in order.into_iter().enumerate() {
        sorted.push(name)?;
        places[node] = place as u32;
    }
    Ok((sorted, places))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn network(names: &[&str], edges: &[(u32, u32)]) -> Network {
        let links: Vec<_> = edges.iter().map(|&(a, b)| (a, b, 1.0)).collect();
        Network::from_links(names, &links, false, false).unwrap()
    }

    #[test]
    fn the_order_of_a_file_does_not_matter() {
        let one = network(&["b", "10", "007", "7"], &[(0, 1), (2, 3)]);
        let other = network(&["7", "007", "b", "10"], &[(0, 1), (3, 2)]);
        assert_eq!(one.to_bytes(), other.to_bytes());
        assert_eq!(
            [0, 1, 2, 3].map(|node| one.name(node)),
            ["7", "10", "007", "b"]
        );
        assert_eq!(
            ["7", "007", "b", "07"].map(|name| one.find(name)),
            [Some(0), Some(2), Some(3), None]
        );
    }

    #[test]
    fn a_name_in_another_spelling_is_near() {
        let network = network(&["0", "007", "100000", "Jos\u{e9}", "Ann Lee", "2.5"], &[]);
        for (given, near) in [
            ("0.0", Some("0")),
            ("7.0", Some("007")),
            ("1e+05", Some("100000")),
            ("JOSE\u{301}", Some("Jos\u{e9}")),
            ("ann\u{a0} lee", Some("Ann Lee")),
            ("2.50", Some("2.5")),
            ("70", None),
            ("Jose", None),
            ("", None),
        ] {
            assert_eq!(network.near(given).map(|node| network.name(node)), near);
        }
    }

    #[test]
    fn only_canonical_bytes_are_read() {
        let names = ["b", "10", "é", "7", "alone"];
        let links = [(0, 1, 0.5), (2, 3, 2.0), (0, 3, 1.0), (3, 0, 3.0)];
        for (directed, weighted) in [(false, false), (false, true), (true, false), (true, true)] {
            let original = Network::from_links(&names, &links, directed, weighted).unwrap();
            let bytes = original.to_bytes();
            assert_eq!(Network::from_bytes(&bytes), Ok(original));
            assert!(Network::from_bytes(&[&bytes[..], &[0]].concat()).is_err());
            for at in 0..bytes.len() {
                assert!(Network::from_bytes(&bytes[..at]).is_err());
                for byte in 0..=u8::MAX {
                    let mut changed = bytes.clone();
                    changed[at] = byte;
                    if let Ok(network) = Network::from_bytes(&changed) {
                        assert_eq!(network.to_bytes(), changed);
                    }
                }
            }
        }
    }
}
