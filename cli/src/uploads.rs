//! The users' files that a sweep reads, each read once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use takeover_graph::Network;
use takeover_shared::{
    GraphFile, Graphs, Instance, Instances, NodeTable, Spec, graph_hash, implies_weights,
};

use crate::failure::{Failure, Result, say};
use crate::graphs::{ReadFlags, file_name, needs_a_file};
use crate::start::Start;
use crate::study_file::Draft;

/// Graphs with their tables of nodes, and sets to start from, ready to be checked and sent.
#[derive(Default)]
pub struct Uploads {
    pub(crate) infos: Graphs,
    pub(crate) instances: Instances,
    pub(crate) files: Vec<(GraphFile, Arc<[u8]>)>,
    /// By path and by how directions and weights were read. Standard input can be read only once.
    networks: HashMap<(PathBuf, String), Network>,
    /// By the hash of the network alone, and the table's path.
    tables: HashMap<(String, PathBuf), NodeTable>,
}

impl Uploads {
    /// Reads the files of a study.
    pub(crate) fn read(&mut self, draft: Draft, flags: &ReadFlags) -> Result<Spec> {
        let is_stdin = |path: &PathBuf| path == Path::new("-");
        if draft.start.iter().any(is_stdin)
            && draft.graphs.iter().chain(&draft.tables).any(is_stdin)
        {
            return Err(one_standard_input());
        }
        let mut spec = Spec {
            graphs: self.read_graphs(&draft, flags)?,
            ..draft.spec
        };
        if let Some(path) = draft.start {
            self.add_start(&mut spec, &Start::File(path))?;
        }
        Ok(spec)
    }

    /// Gives a study, whose graphs have been added, a set to start from.
    pub fn add_start(&mut self, spec: &mut Spec, start: &Start) -> Result<()> {
        let networks = spec
            .graphs
            .iter()
            .map(|file| &self.instances[&file.hash].network);
        let instance = start.read(spec, &networks.collect::<Vec<_>>())?;
        spec.start = Some(self.insert(instance, start.name(), None));
        Ok(())
    }

    /// Returns each of a study's graphs with each of its tables.
    fn read_graphs(&mut self, draft: &Draft, flags: &ReadFlags) -> Result<Vec<GraphFile>> {
        let mut flags = flags.clone();
        flags.directed |= draft.directed;
        flags.weights = draft.weights.clone().or(flags.weights);
        let transmission = draft.spec.parameters.get("transmission");
        if transmission.is_some_and(|text| implies_weights(text)) {
            flags.weights.get_or_insert_default();
        }
        if draft.graphs.is_empty() {
            let asked = [
                (!draft.tables.is_empty(), "--nodes"),
                (draft.directed, "--directed"),
                (draft.weights.is_some(), "--weights"),
            ];
            if let Some((_, flag)) = asked.iter().find(|(is_asked, _)| *is_asked) {
                return Err(needs_a_file(flag));
            }
        }
        let mut tables: Vec<_> = draft
            .tables
            .iter()
            .map(|path| Some(path.as_path()))
            .collect();
        if tables.is_empty() {
            tables.push(None);
        }
        let mut files: Vec<GraphFile> = Vec::new();
        for (graph, &table) in draft
            .graphs
            .iter()
            .flat_map(|graph| tables.iter().map(move |table| (graph, table)))
        {
            let file = self.add(graph, table, &flags)?;
            match files.iter().find(|earlier| earlier.hash == file.hash) {
                Some(earlier) => say(format!(
                    "{} is the same graph as {}, and is left out",
                    title(&file),
                    title(earlier)
                )),
                None => files.push(file),
            }
        }
        Ok(files)
    }

    fn add(&mut self, graph: &Path, table: Option<&Path>, flags: &ReadFlags) -> Result<GraphFile> {
        let reading = (
            graph.to_owned(),
            format!("{} {:?}", flags.directed, flags.weights),
        );
        if !self.networks.contains_key(&reading) {
            self.networks.insert(reading.clone(), flags.read(graph)?);
        }
        let network = self.networks[&reading].clone();
        let instance = match table {
            None => network.into(),
            Some(path) => {
                let key = (graph_hash(&network.to_bytes()), path.to_owned());
                if !self.tables.contains_key(&key) {
                    self.tables.insert(key.clone(), read_nodes(path, &network)?);
                }
                Instance::new(network, self.tables[&key].clone())
            }
        };
        Ok(self.insert(instance, file_name(graph), table.map(file_name)))
    }

    /// Adds a graph that is in memory, under its name and that of its table of nodes.
    pub fn insert(&mut self, instance: Instance, name: String, table: Option<String>) -> GraphFile {
        let bytes = instance.to_bytes();
        let file = GraphFile {
            hash: graph_hash(&bytes),
            name,
            nodes: instance.table().and(table),
        };
        if !self.infos.contains_key(&file.hash) {
            self.infos
                .insert(file.hash.clone(), Arc::new(instance.info(file.clone())));
            self.instances.insert(file.hash.clone(), instance);
            self.files.push((file.clone(), bytes.into()));
        }
        file
    }
}

/// Reads a table of nodes, and says on standard error what it held.
pub fn read_nodes(path: &Path, network: &Network) -> Result<NodeTable> {
    let (table, notes) = NodeTable::read(path, network)?;
    say(notes);
    Ok(table)
}

/// The refusal of a command that would read standard input twice.
pub fn one_standard_input() -> Failure {
    Failure::Usage("only one file can be standard input; save the others".into())
}

fn title(file: &GraphFile) -> String {
    match &file.nodes {
        Some(table) => format!("{} with {table}", file.name),
        None => file.name.clone(),
    }
}
