//! Networks from Python's arrays or from files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use takeover::{Failure, ReadFlags};
use takeover_graph::{MAX_NODES, Network, Table, Times, stated_directions};
use takeover_shared::{Incentives, Instance, NodeTable, Purpose, as_flag};

use crate::waiting::{attend, raise};

/// The keywords `step`, `window` and `times`, the columns that may hold the times, and the links in each snapshot.
type Timing = (
    BTreeMap<String, Option<String>>,
    Vec<(String, Vec<String>)>,
    Option<Vec<usize>>,
);

/// A graph that has been fitted to a frame, the names of the nodes that this has added, the column of each role, each
/// row with the place of its node, and what is worth saying of it.
type Fitted = (
    Graph,
    Vec<String>,
    BTreeMap<&'static str, usize>,
    Vec<(usize, usize)>,
    Option<String>,
);

/// A network with its table of nodes.
///
/// A network puts its nodes in the order of their names, so that it is the same however it was given. Python knows a
/// node by its place in the order in which it gave them. The places after the last node's are those of the incentives.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Graph {
    pub instance: Arc<Instance>,
    /// For each of Python's places, the network's node.
    nodes: Arc<[usize]>,
}

impl Graph {
    /// The places of the nodes and incentives that are marked, in ascending order.
    pub fn places(&self, is_marked: &[bool]) -> Vec<usize> {
        let places = 0..is_marked.len();
        places
            .filter(|&place| is_marked[self.choice_at(place)])
            .collect()
    }

    /// The network's node, or the incentive, at one of Python's places.
    pub fn choice_at(&self, place: usize) -> usize {
        self.nodes.get(place).copied().unwrap_or(place)
    }

    /// For each of the network's nodes, Python's place.
    pub fn place_of_each_node(&self) -> Vec<usize> {
        let mut places = vec![0; self.nodes.len()];
        for (place, &node) in self.nodes.iter().enumerate() {
            places[node] = place;
        }
        places
    }

    /// The set of what is at `places`.
    pub fn marks(&self, places: &[usize]) -> Vec<bool> {
        let mut is_marked = vec![false; self.instance.choices()];
        places
            .iter()
            .for_each(|&place| is_marked[self.choice_at(place)] = true);
        is_marked
    }

    /// An `instance` that has the same nodes and maybe more, which take the next places. Also the names of those.
    fn grown_to(&self, instance: Instance) -> (Self, Vec<String>) {
        let (old, new) = (&self.instance.network, &instance.network);
        let kept = self
            .nodes
            .iter()
            .filter_map(|&node| new.find(old.name(node)));
        let added =
            (0..new.graph().node_count()).filter(|&node| old.find(new.name(node)).is_none());
        let names = added.clone().map(|node| new.name(node).into()).collect();
        let nodes = kept.chain(added).collect();
        (
            Self {
                instance: Arc::new(instance),
                nodes,
            },
            names,
        )
    }

    fn with(&self, table: NodeTable) -> Self {
        Self {
            instance: Arc::new(self.instance.with_table(table)),
            nodes: self.nodes.clone(),
        }
    }

    fn offering(&self, incentives: Incentives) -> Self {
        Self {
            instance: Arc::new((*self.instance).clone().with_incentives(incentives)),
            nodes: self.nodes.clone(),
        }
    }
}

#[pymethods]
impl Graph {
    /// `ends` holds the places of sources and of targets as native `u32`, and `weights` holds `f64`. Without `names`, the `count`
    /// nodes are numbered. Without `timing`, the network is static.
    #[staticmethod]
    fn from_links(
        py: Python,
        count: usize,
        names: Option<Vec<String>>,
        ends: (Bound<PyBytes>, Bound<PyBytes>),
        weights: Option<&[u8]>,
        directed: bool,
        timing: Option<Timing>,
    ) -> PyResult<Self> {
        let places = |bytes: &Bound<PyBytes>| -> Vec<u32> {
            let words = bytes.as_bytes().as_chunks().0.iter();
            words.map(|&word| u32::from_ne_bytes(word)).collect()
        };
        let (sources, targets) = (places(&ends.0), places(&ends.1));
        let weights: Option<Vec<f64>> = weights.map(|bytes| {
            let words = bytes.as_chunks().0.iter();
            words.map(|&word| f64::from_ne_bytes(word)).collect()
        });
        attend(py, None, move |_| {
            if count > MAX_NODES {
                let why = format!("{count} nodes are past the limit of {MAX_NODES}");
                return Err(Failure::Usage(why));
            }
            let is_weighted = weights.is_some();
            let weights = weights.into_iter().flatten().chain(std::iter::repeat(1.0));
            let ends = sources.into_iter().zip(targets);
            let links: Vec<_> = ends.zip(weights).map(|((a, b), w)| (a, b, w)).collect();
            let is_numbered = names.is_none();
            let names = names.unwrap_or_else(|| (0..count).map(|node| node.to_string()).collect());
            let network = match &timing {
                None => Network::from_links(&names, &links, directed, is_weighted)?,
                Some((keywords, columns, snapshots)) => {
                    let options = ReadFlags::from_keywords(keywords)?.options()?;
                    let times = snapshots
                        .as_deref()
                        .map_or(Times::Columns(columns), Times::Snapshots);
                    Network::from_contacts(&names, &links, times, directed, is_weighted, &options)?
                }
            };
            let node = |(place, name): (usize, &String)| match is_numbered {
                true => place,
                false => network.find(name).expect("every name is a node"),
            };
            Ok(Self {
                nodes: names.iter().enumerate().map(node).collect(),
                instance: Arc::new(network.into()),
            })
        })
    }

    /// Whether a column or an attribute of this name may hold times.
    #[staticmethod]
    fn is_time_title(title: &str) -> bool {
        Times::is_title(title)
    }

    /// Whether each of a column's `cells` leads forth and back, if it is a column of directions.
    #[staticmethod]
    fn stated_directions(title: &str, cells: Vec<String>) -> PyResult<Option<Vec<[bool; 2]>>> {
        stated_directions(title, &cells).map_err(|error| raise(Failure::from(error)))
    }

    /// Reads a file under the command line's flags. It also returns the nodes' names, and what the file held.
    #[staticmethod]
    fn read(
        py: Python,
        path: PathBuf,
        options: BTreeMap<String, Option<String>>,
    ) -> PyResult<(Self, Vec<String>, String)> {
        attend(py, None, move |_| {
            let options = ReadFlags::from_keywords(&options)?.options()?;
            let (network, notes) = takeover_graph::read(&path, &options)?;
            let nodes = 0..network.graph().node_count();
            let names = nodes
                .clone()
                .map(|node| network.name(node).into())
                .collect();
            let graph = Self {
                instance: Arc::new(network.into()),
                nodes: nodes.collect(),
            };
            Ok((graph, names, notes.worded(as_flag)))
        })
    }

    /// What a pickle holds: the bytes that a database would, and the node at each place.
    fn to_parts(&self) -> (Vec<u8>, Vec<usize>) {
        (self.instance.to_bytes(), self.nodes.to_vec())
    }

    #[staticmethod]
    fn from_parts(bytes: &[u8], nodes: Vec<usize>) -> PyResult<Self> {
        let instance = Instance::from_bytes(bytes).map_err(|why| raise(Failure::from(why)))?;
        Ok(Self {
            instance: Arc::new(instance),
            nodes: nodes.into(),
        })
    }

    /// The graph with its table of nodes and its incentives from files, under the command line's flags. It also returns
    /// the names of the nodes that they add, and what they held.
    fn with_files(
        &self,
        py: Python,
        paths: [Option<PathBuf>; 2],
        options: BTreeMap<String, Option<String>>,
    ) -> PyResult<(Self, Vec<String>, Vec<String>)> {
        let this = self.clone();
        attend(py, None, move |_| {
            let (flags, paths) = (
                ReadFlags::from_keywords(&options)?,
                paths.each_ref().map(Option::as_deref),
            );
            let load = |path: &Path, purpose: &Purpose| flags.load_table(path, purpose);
            let (instance, notes) = flags.instance(this.instance.network.clone(), paths, load)?;
            let (graph, added) = this.grown_to(instance);
            Ok((graph, added, notes))
        })
    }

    /// Finds the columns of a frame of nodes, or of `incentives`, whose cells are given as text.
    fn fit_frame(
        &self,
        py: Python,
        columns: Vec<(String, Vec<String>)>,
        incentives: bool,
        options: BTreeMap<String, Option<String>>,
    ) -> PyResult<Fitted> {
        let this = self.clone();
        attend(py, None, move |_| {
            let (title, purpose) = match incentives {
                true => ("incentives=", &Purpose::INCENTIVES),
                false => ("nodes=", &Purpose::NODES),
            };
            let (flags, mut network) = (
                ReadFlags::from_keywords(&options)?,
                this.instance.network.clone(),
            );
            let table =
                flags.fit_table((title, Table::of_columns(&columns)?), purpose, &mut network)?;
            let (graph, added) = this.grown_to(network.into());
            let places = graph.place_of_each_node();
            let rows = table.rows(&graph.instance.network);
            let rows = Vec::from_iter(
                rows.filter_map(|(row, node)| Some((row.line() - 1, places[node?]))),
            );
            let roles = purpose.roles.iter().zip(table.columns());
            let roles = roles
                .filter_map(|(&role, &column)| Some((role, column?)))
                .collect();
            let notes = table
                .has_remarks()
                .then(|| table.notes(format!("{} rows", rows.len())));
            Ok((graph, added, roles, rows, notes))
        })
    }

    /// The graph with a table, whose `columns` each have a name and a cell for each place.
    fn with_table(&self, py: Python, mut columns: Vec<(String, Vec<String>)>) -> PyResult<Self> {
        let this = self.clone();
        attend(py, None, move |_| {
            // Numbers spare the names a journey through text.
            columns.push((
                "node".into(),
                this.nodes.iter().map(usize::to_string).collect(),
            ));
            let numbered = Network::numbered(this.instance.network.graph().clone());
            Ok(this.with(NodeTable::from_table(
                Table::of_columns(&columns)?,
                &numbered,
            )?))
        })
    }

    /// The graph with offers of (place, boost, cost).
    fn with_incentives(&self, offers: Vec<(usize, f64, f64)>) -> Self {
        let offer = |(place, boost, cost)| (self.choice_at(place) as u32, boost, cost);
        self.offering(Incentives::new(offers.into_iter().map(offer).collect()))
    }

    /// For each incentive, the place of its node and its boost.
    fn incentives(&self) -> Vec<(usize, f64)> {
        let (places, offers) = (
            self.place_of_each_node(),
            self.instance.incentives().offers(),
        );
        offers
            .iter()
            .map(|&(node, boost, _)| (places[node as usize], boost))
            .collect()
    }

    /// The place of the incentive that gives the node at `place` this `boost`.
    fn place_of_boost(&self, place: usize, boost: f64) -> PyResult<usize> {
        (self.instance.choice_of(self.choice_at(place), boost))
            .map_err(|why| raise(Failure::from(why)))
    }
}

/// Whether a keyword says how to read a file.
#[pyfunction]
pub fn is_reading_option(name: &str) -> bool {
    ReadFlags::has_keyword(name)
}
