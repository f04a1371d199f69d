//! The users' files that a sweep reads, each read once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use takeover_graph::Network;
use takeover_shared::{
    GraphFile, Graphs, Incentives, Instance, Instances, NodeTable, Spec, graph_hash,
    implies_weights,
};

use crate::failure::{Failure, Result, say};
use crate::graphs::{ReadFlags, file_name, needs_a_file};
use crate::start::Start;
use crate::study_file::Draft;

pub(crate) const INCENTIVES_HELP: &str = "Offers with the columns node, boost and cost. One may be bought for a node, and adds to its +1 weight";

/// Graphs with their tables, and sets to start from, ready to be checked and sent.
#[derive(Default)]
pub struct Uploads {
    pub(crate) infos: Graphs,
    pub(crate) instances: Instances,
    pub(crate) files: Vec<(GraphFile, Arc<[u8]>)>,
    /// By path and by how they were read. Standard input can be read only once.
    networks: HashMap<(PathBuf, String), Network>,
    /// By the hash of the network alone, and the table's path.
    tables: HashMap<(String, PathBuf), NodeTable>,
    incentives: HashMap<(String, PathBuf), Incentives>,
}

impl Uploads {
    /// Reads the files of a study.
    pub(crate) fn read(&mut self, draft: Draft, flags: &ReadFlags) -> Result<Spec> {
        let is_stdin = |path: &PathBuf| path == Path::new("-");
        let files = [
            draft.start.as_slice(),
            &draft.graphs,
            &draft.tables,
            &draft.incentives,
        ];
        if files
            .iter()
            .filter(|paths| paths.iter().any(is_stdin))
            .count()
            > 1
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
        let files = spec.graphs.iter().map(|file| &self.instances[&file.hash]);
        let instance = start.read(spec, &files.collect::<Vec<_>>())?;
        spec.start = Some(self.insert(instance, GraphFile::new("", &start.name())));
        Ok(())
    }

    /// Returns each of a study's graphs with each of its tables.
    fn read_graphs(&mut self, draft: &Draft, flags: &ReadFlags) -> Result<Vec<GraphFile>> {
        let mut flags = flags.clone();
        flags.directed |= draft.directed;
        flags.weights = draft.weights.clone().or(flags.weights);
        flags.step = draft.step.clone().or(flags.step);
        flags.window = draft.window.clone().or(flags.window);
        flags.times = draft.times.clone().or(flags.times);
        let transmission = draft.spec.parameters.get("transmission");
        if transmission.is_some_and(|text| implies_weights(text)) {
            flags.weights.get_or_insert_default();
        }
        if draft.graphs.is_empty() {
            let asked = [
                (!draft.tables.is_empty(), "--nodes"),
                (!draft.incentives.is_empty(), "--incentives"),
                (draft.directed, "--directed"),
                (draft.weights.is_some(), "--weights"),
                (draft.step.is_some(), "--step"),
                (draft.window.is_some(), "--window"),
                (draft.times.is_some(), "--times"),
            ];
            if let Some((_, flag)) = asked.iter().find(|(is_asked, _)| *is_asked) {
                return Err(needs_a_file(flag));
            }
        }
        let mut tables = Vec::new();
        for table in each_or_none(&draft.tables) {
            tables.extend(each_or_none(&draft.incentives).map(|incentives| (table, incentives)));
        }
        let mut files: Vec<GraphFile> = Vec::new();
        for (graph, &tables) in draft
            .graphs
            .iter()
            .flat_map(|graph| tables.iter().map(move |tables| (graph, tables)))
        {
            let file = self.add(graph, tables, &flags)?;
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

    fn add(
        &mut self,
        graph: &Path,
        (table, incentives): (Option<&Path>, Option<&Path>),
        flags: &ReadFlags,
    ) -> Result<GraphFile> {
        let reading = (graph.to_owned(), format!("{flags:?}"));
        if !self.networks.contains_key(&reading) {
            self.networks.insert(reading.clone(), flags.read(graph)?);
        }
        let network = self.networks[&reading].clone();
        let nodes = read_once(&mut self.tables, table, &network, read_nodes)?;
        let offers = read_once(&mut self.incentives, incentives, &network, read_incentives)?;
        let names = GraphFile {
            nodes: table.map(file_name),
            incentives: incentives.map(file_name),
            step_length: flags.step.clone(),
            window: flags.window.clone(),
            ..GraphFile::new("", &file_name(graph))
        };
        Ok(self.insert(Instance::new(network, nodes).with_incentives(offers), names))
    }

    /// Adds a graph that is in memory, under these `names` and its own hash.
    pub fn insert(&mut self, instance: Instance, names: GraphFile) -> GraphFile {
        let bytes = instance.to_bytes();
        let info = instance.info(GraphFile {
            hash: graph_hash(&bytes),
            ..names
        });
        let file = info.file.clone();
        if !self.infos.contains_key(&file.hash) {
            self.infos.insert(file.hash.clone(), Arc::new(info));
            self.instances.insert(file.hash.clone(), instance);
            self.files.push((file.clone(), bytes.into()));
        }
        file
    }
}

fn each_or_none(paths: &[PathBuf]) -> impl Iterator<Item = Option<&Path>> {
    let paths = paths.iter().map(|path| Some(path.as_path()));
    paths.clone().chain((paths.len() == 0).then_some(None))
}

/// The table at `path`, unless it is `known` for this network. Without a path it is empty.
fn read_once<T: Clone + Default>(
    known: &mut HashMap<(String, PathBuf), T>,
    path: Option<&Path>,
    network: &Network,
    read: fn(&Path, &Network) -> Result<T>,
) -> Result<T> {
    let Some(path) = path else {
        return Ok(T::default());
    };
    let key = (graph_hash(&network.to_bytes()), path.to_owned());
    if !known.contains_key(&key) {
        known.insert(key.clone(), read(path, network)?);
    }
    Ok(known[&key].clone())
}

/// Reads incentives, and says on standard error what they held.
pub fn read_incentives(path: &Path, network: &Network) -> Result<Incentives> {
    let (incentives, notes) = Incentives::read(path, network)?;
    say(notes);
    Ok(incentives)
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
    let tables = [&file.nodes, &file.incentives].into_iter().flatten();
    tables.fold(file.name.clone(), |title, table| {
        format!("{title} with {table}")
    })
}
