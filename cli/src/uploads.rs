//! The users' files that a sweep reads, each read once.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use takeover_graph::{Network, Table};
use takeover_shared::{
    GraphFile, Graphs, Instance, Instances, Purpose, Spec, graph_hash, implies_weights,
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
    /// By path.
    tables: HashMap<PathBuf, Table>,
    /// What has been said of them.
    said: HashSet<String>,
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
        for (flag, own) in flags.texts().into_iter().zip(draft.texts.clone()) {
            *flag = own.or(flag.take());
        }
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
            ];
            if let Some((_, flag)) = asked.iter().find(|(is_asked, _)| *is_asked) {
                return Err(needs_a_file(flag));
            }
            if let Some(place) = draft.texts.iter().position(Option::is_some) {
                return Err(needs_a_file(ReadFlags::TEXTS[place]));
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
        let load = |path: &Path, purpose: &Purpose| {
            Ok(match self.tables.entry(path.into()) {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(place) => place.insert(flags.load_table(path, purpose)?).clone(),
            })
        };
        let (instance, notes) = flags.instance(network, [table, incentives], load)?;
        (notes
            .into_iter()
            .filter(|line| self.said.insert(line.clone())))
        .for_each(say);
        let names = GraphFile {
            nodes: table.map(file_name),
            incentives: incentives.map(file_name),
            step_length: flags.step.clone(),
            window: flags.window.clone(),
            ..GraphFile::new("", &file_name(graph))
        };
        Ok(self.insert(instance, names))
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
