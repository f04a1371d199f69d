//! Prints the manual's tables of `search`, in Markdown.
//!
//! `cargo bench -p takeover-cavity --bench search -- [--networks FOLDER] [--tune CHANGES] [TABLE]...`
//!
//! Without a table's name it prints them all, which takes about an hour of one core. Each search runs on one thread,
//! and its set is replayed. A public network is the file in FOLDER whose name, without its ending, is that of its row.

mod budgets;
mod families;
mod specialists;
mod tables;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use takeover_cavity::portfolio::{self, Request, Standing, Start};
use takeover_cavity::{Model, Question, search::Settings};
use takeover_graph::Graph;

type Fallible<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// What all searches of a run share.
#[derive(Clone)]
struct Bench {
    networks: Option<PathBuf>,
    tuning: String,
    threads: usize,
    settings: Settings,
}

struct Measured {
    cost: f64,
    m: f64,
    seconds: f64,
    standing: Standing,
}

impl Bench {
    fn with(&self, effort: f64, seed: u64) -> Self {
        let mut bench = self.clone();
        (bench.settings.effort, bench.settings.seed) = (effort, seed);
        bench
    }

    /// The files of the networks, each after its name.
    fn files(&self) -> Fallible<BTreeMap<String, PathBuf>> {
        let folder = self
            .networks
            .as_ref()
            .ok_or("this table needs --networks FOLDER")?;
        let named = |path: PathBuf| {
            let file = path.file_name().unwrap_or_default().to_string_lossy();
            let name = file.trim_end_matches(".gz");
            (
                name.rsplit_once('.')
                    .map_or(name, |(stem, _)| stem)
                    .to_owned(),
                path.clone(),
            )
        };
        std::fs::read_dir(folder)?
            .map(|entry| Ok(named(entry?.path())))
            .collect()
    }

    fn names(&self) -> Fallible<Vec<String>> {
        Ok(self.files()?.into_keys().collect())
    }

    fn file(&self, name: &str) -> Fallible<PathBuf> {
        Ok(self
            .files()?
            .remove(name)
            .ok_or(format!("the folder has no file for {name}"))?)
    }

    fn network(&self, name: &str) -> Fallible<Graph> {
        let (network, _) = takeover_graph::read(&self.file(name)?, &Default::default())?;
        Ok(network.graph().clone())
    }

    /// The best set, how the search ended, and its seconds.
    fn run(&self, model: &Model) -> Fallible<(Vec<bool>, Standing, f64)> {
        let request = Request {
            tuning: self.tuning.clone(),
            ..self.settings.into()
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build()?;
        let began = Instant::now();
        let standing = pool.install(|| portfolio::run(model, &request, &()))?;
        let seconds = began.elapsed().as_secs_f64();
        match standing.best.clone() {
            Some(Start::Set(set)) => Ok((set, standing, seconds)),
            _ => Err("a search found no set".into()),
        }
    }

    fn search(&self, graph: &Graph, rule: &str, deadline: Option<usize>) -> Fallible<Measured> {
        let model = Question::new(graph, rule.parse()?, deadline).compile()?;
        let (set, standing, seconds) = self.run(&model)?;
        let replay = model.replay(&set)?;
        assert!(replay.succeeds());
        let m = 2.0 * replay.cost / graph.node_count() as f64 - 1.0;
        Ok(Measured {
            cost: replay.cost,
            m,
            seconds,
            standing,
        })
    }
}

fn main() -> Fallible {
    let mut bench = Bench {
        networks: None,
        tuning: String::new(),
        threads: 1,
        settings: Settings::new(1.0),
    };
    let (mut words, mut chosen) = (std::env::args().skip(1), Vec::new());
    while let Some(word) = words.next() {
        match word.as_str() {
            "--bench" => {}
            "--networks" => bench.networks = words.next().map(PathBuf::from),
            "--tune" => bench.tuning = words.next().unwrap_or_default(),
            name => {
                let names = tables::ALL.map(|(name, _)| name).join(", ");
                let table = tables::ALL.into_iter().find(|&(own, _)| own == name);
                chosen
                    .push(table.ok_or_else(|| format!("{name:?} is no table; they are {names}"))?);
            }
        }
    }
    for (name, print) in if chosen.is_empty() {
        tables::ALL.into()
    } else {
        chosen
    } {
        println!("\n## {name}\n");
        print(&bench)?;
    }
    Ok(())
}
