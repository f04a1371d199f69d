//! A user's network with its tables of nodes and of incentives. They are hashed, stored and sent as one. A set to
//! start from travels in the same way.

use serde::Serialize;
use serde::de::DeserializeOwned;
use takeover_cavity::Error;
use takeover_graph::{Graph, Network};

use crate::{GraphFile, GraphInfo, Incentives, Invalid, NodeTable, Traits, UserTable};

/// Opens the bytes of a network that has a table. The table follows as one line of JSON, and then the network.
const SIGNATURE: &[u8] = b"takeover nodes 1\n";

/// The same for incentives, which come before any table.
const INCENTIVES_SIGNATURE: &[u8] = b"takeover incentives 1\n";

/// Opens the bytes of a start. One byte for each node follows, and then one for each incentive.
const START_SIGNATURE: &[u8] = b"takeover start 1\n";

/// All that a job reads from the user's files.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    /// The nodes and edges, with any directions and weights.
    pub network: Network,
    table: Option<NodeTable>,
    incentives: Incentives,
    start: Option<Vec<u8>>,
}

impl From<Network> for Instance {
    fn from(network: Network) -> Self {
        Self {
            network,
            table: None,
            incentives: Incentives::default(),
            start: None,
        }
    }
}

impl Instance {
    /// `network` with a table that was read for it. One that leaves every node at its defaults is as good as none.
    pub fn new(network: Network, table: NodeTable) -> Self {
        let table = Some(table).filter(|table| *table != NodeTable::default());
        Self {
            table,
            ..network.into()
        }
    }

    /// The `network`, which has been fitted to both tables, with what they say. Also a line for each on what it held.
    pub fn of_tables(
        network: Network,
        nodes: Option<&UserTable>,
        incentives: Option<&UserTable>,
    ) -> Result<(Self, Vec<String>), Invalid> {
        let (table, first) = nodes
            .map(|own| NodeTable::of(own, &network))
            .transpose()?
            .unzip();
        let (offers, second) = incentives
            .map(|own| Incentives::of(own, &network))
            .transpose()?
            .unzip();
        let instance = Self::new(network, table.unwrap_or_default())
            .with_incentives(offers.unwrap_or_default());
        Ok((instance, first.into_iter().chain(second).collect()))
    }

    /// The same with incentives that were read for its network.
    pub fn with_incentives(self, incentives: Incentives) -> Self {
        Self { incentives, ..self }
    }

    /// The same with another table of nodes.
    pub fn with_table(&self, table: NodeTable) -> Self {
        Self::new(self.network.clone(), table).with_incentives(self.incentives.clone())
    }

    /// A start for a search: each node's initial state, of which 0 is to win. With two states, 0 is +1 and 1 is −1.
    ///
    /// It stands apart from its graph, so that the graph keeps its hash and may be a random one. Its own network has
    /// as many nodes, and no edge.
    pub fn of_start(states: Vec<u8>) -> Result<Self, Invalid> {
        let network = Network::numbered(Graph::from_edges(states.len(), &[])?);
        Ok(Self {
            start: Some(states),
            ..network.into()
        })
    }

    /// Each node's state, if it is a start.
    pub fn start(&self) -> Option<&[u8]> {
        self.start.as_deref()
    }

    /// Its table of nodes.
    pub fn table(&self) -> Option<&NodeTable> {
        self.table.as_ref()
    }

    /// Its incentives, which may be none.
    pub fn incentives(&self) -> &Incentives {
        &self.incentives
    }

    /// What it has beside its edges.
    pub fn traits(&self) -> Traits {
        Traits {
            directed: self.network.is_directed(),
            weights: self.network.is_weighted(),
            table: self.table.is_some(),
            targets: self.table().is_some_and(|table| !table.target.is_empty()),
            chance: self.table().is_some_and(NodeTable::has_chance),
            incentives: self.incentives.offers().len(),
            steps: self.network.steps().unwrap_or(0),
            contacts: self.network.contacts().count(),
        }
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> u64 {
        let (graph, traits) = (self.network.graph(), self.traits());
        let per_edge = if traits.has_arcs() { 24 } else { 8 };
        let per_node = if traits.table { 48 } else { 32 };
        (per_edge * graph.edge_count()
            + per_node * graph.node_count()
            + 24 * (traits.incentives + traits.contacts)) as u64
    }

    /// What planning needs to know of it.
    pub fn info(&self, file: GraphFile) -> GraphInfo {
        GraphInfo {
            file: file.fitted(self.traits()),
            degree_counts: self.network.graph().degree_counts(),
            traits: self.traits(),
        }
    }

    /// A form to hash, store or send. Without a table it is that of the network.
    pub fn to_bytes(&self) -> Vec<u8> {
        if let Some(states) = self.start() {
            return [START_SIGNATURE, states].concat();
        }
        let incentives = Some(&self.incentives).filter(|all| !all.offers().is_empty());
        let mut bytes = [
            part(INCENTIVES_SIGNATURE, incentives),
            part(SIGNATURE, self.table()),
        ]
        .concat();
        bytes.extend(self.network.to_bytes());
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, Invalid> {
        if let Some(states) = bytes.strip_prefix(START_SIGNATURE) {
            return Self::of_start(states.to_vec());
        }
        let damaged = |what| {
            Invalid(format!(
                "the stored table of {what} is damaged; submit its file again"
            ))
        };
        let offers: Vec<(u32, f64, f64)> =
            take_part(INCENTIVES_SIGNATURE, &mut bytes).ok_or_else(|| damaged("incentives"))?;
        let table: NodeTable = take_part(SIGNATURE, &mut bytes).ok_or_else(|| damaged("nodes"))?;
        let network = Network::from_bytes(bytes)?;
        let nodes = network.graph().node_count();
        if !table.fits(nodes) {
            return Err(damaged("nodes"));
        }
        if offers.iter().any(|offer| offer.0 as usize >= nodes) {
            return Err(damaged("incentives"));
        }
        Ok(Self::new(network, table).with_incentives(Incentives::new(offers)))
    }

    /// An error of the library, with the node that it speaks of called by its name.
    pub fn explain(&self, error: Error) -> Invalid {
        match error {
            Error::Node { node, reason } => {
                let reason = Invalid::from(Error::Refused(reason));
                Invalid(format!("the node {:?} {reason}", self.network.name(node)))
            }
            other => other.into(),
        }
    }
}

/// The `signature` and a line of JSON, if there is a `table`.
fn part(signature: &[u8], table: Option<&impl Serialize>) -> Vec<u8> {
    let json = table.map(|table| serde_json::to_vec(table).expect("a table is plain data"));
    json.map_or_else(Vec::new, |json| [signature, &json, b"\n"].concat())
}

/// Takes such a part off the front of `bytes`. One that is not there is empty, and one that is damaged is `None`.
fn take_part<T: Default + DeserializeOwned>(signature: &[u8], bytes: &mut &[u8]) -> Option<T> {
    let Some(rest) = bytes.strip_prefix(signature) else {
        return Some(T::default());
    };
    let end = rest.iter().position(|&byte| byte == b'\n')?;
    *bytes = &rest[end + 1..];
    serde_json::from_slice(&rest[..end]).ok()
}
