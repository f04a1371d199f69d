//! The set that a search improves on, or that a simulation starts from.

use std::path::PathBuf;

use takeover_graph::{Graph, Network};
use takeover_shared::{Instance, Kind, Spec};

use crate::failure::{Failure, Result, say};
use crate::graphs::file_name;
use crate::states;

/// A set to start from, as the user gave it.
#[derive(Debug, Clone)]
pub enum Start {
    /// A file as `--out` writes it and `verify` reads it.
    File(PathBuf),
    /// Nodes by their numbers, each with its state. With two states, 0 is +1, and a node that is left out is −1.
    /// Incentives are numbered after the nodes.
    Nodes(Vec<(usize, u8)>),
}

impl Start {
    /// What rows call it.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => file_name(path),
            Self::Nodes(_) => "set".into(),
        }
    }

    /// Reads it for the study's `files`, or if there is none for its random graphs.
    pub fn read(&self, spec: &Spec, files: &[&Instance]) -> Result<Instance> {
        let kind = Kind::named(&spec.kind)?;
        let flag = &kind.upload()?.flag();
        let states = match kind.parameter("states") {
            Ok(_) => only_count(kind, spec, "states")?.unwrap_or(2),
            Err(_) => 2,
        };
        let start = match files {
            [] => {
                let nodes = only_count(kind, spec, "n")?.unwrap_or_default();
                self.states_on(
                    &Network::numbered(Graph::from_edges(nodes, &[])?).into(),
                    states,
                    flag,
                )?
            }
            [first, others @ ..] if others.iter().all(|other| has_same_nodes(first, other)) => {
                self.states_on(first, states, flag)?
            }
            _ => {
                let why = "names the nodes of one graph, and these graphs have different nodes or incentives; give one";
                return Err(Failure::Usage(format!("{flag} {why}")));
            }
        };
        // A failed export leaves an empty file, which would else pass unnoticed.
        if matches!(self, Self::File(_)) && states == 2 && !start.contains(&0) {
            say(format!(
                "{} names no node, so {} starts from the empty set",
                self.name(),
                if kind.finds_sets() {
                    "the search"
                } else {
                    "the run"
                }
            ));
        }
        Ok(Instance::of_start(start)?)
    }

    fn states_on(&self, file: &Instance, states: usize, flag: &str) -> Result<Vec<u8>> {
        match self {
            Self::File(path) if states > 2 => states::read(path, &file.network, states),
            Self::File(path) => Ok(file
                .read_set(path)?
                .iter()
                .map(|&is_plus| u8::from(!is_plus))
                .collect()),
            Self::Nodes(nodes) => each_state(nodes, file.choices(), states)
                .map_err(|why| Failure::Usage(format!("{flag} {why}"))),
        }
    }
}

/// The one value of a parameter that says what a start looks like.
fn only_count(kind: &Kind, spec: &Spec, name: &str) -> Result<Option<usize>> {
    let parameter = kind.parameter(name)?;
    let given = spec.parameters.get(name).map(String::as_str);
    if given.is_some_and(|text| text.contains(',') || text.contains("..")) {
        return Err(Failure::Usage(format!(
            "{} fits only one value of {}; make a study for each",
            kind.upload()?.flag(),
            parameter.flag()
        )));
    }
    let value = given
        .or(parameter.fixed_default())
        .map(|text| parameter.real(text.trim()));
    Ok(value.transpose()?.map(|count| count as usize))
}

fn has_same_nodes(one: &Instance, other: &Instance) -> bool {
    let nodes = one.network.graph().node_count();
    nodes == other.network.graph().node_count()
        && (0..nodes).all(|node| one.network.name(node) == other.network.name(node))
        && one.incentives() == other.incentives()
}

/// The state of each of `count` nodes, or the rest of a sentence that says what is wrong with the `given` ones.
fn each_state(given: &[(usize, u8)], count: usize, states: usize) -> Result<Vec<u8>, String> {
    let mut start = vec![(states == 2).then_some(1); count];
    for &(node, state) in given {
        if usize::from(state) >= states {
            return Err(format!(
                "has the state {state}, and the last is {}",
                states - 1
            ));
        }
        let missing = || format!("names {node}, and the graph has {count} nodes");
        *start.get_mut(node).ok_or_else(missing)? = Some(state);
    }
    let start: Option<_> = start.into_iter().collect();
    start.ok_or_else(|| format!("must give each node one of the {states} states"))
}
