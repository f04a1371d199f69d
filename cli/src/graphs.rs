//! Graphs on the command line: how files are read, and the commands `graph` and `verify`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use takeover_graph::{Network, ReadOptions, random_regular};
use takeover_shared::{Problem, Row, Rule};

use crate::failure::{Failure, Result, say};
use crate::output::{Format, Sheet};

/// How a graph file is read. Its flags must be `global`, so that they may follow a study's name.
#[derive(Args)]
pub struct ReadFlags {}

impl ReadFlags {
    /// Reads a file, and says on standard error what it held.
    pub fn read(&self, path: &Path) -> Result<Network> {
        let (network, notes) = takeover_graph::read(path, &ReadOptions::default())?;
        say(notes);
        Ok(network)
    }
}

/// A graph from a file, or the random one of a job.
#[derive(Args)]
struct Source {
    /// A network of your own, or - for standard input
    #[arg(long, value_name = "FILE", required_unless_present = "d", conflicts_with_all = ["d", "n", "seed"])]
    graph: Option<PathBuf>,
    /// Degree of the random regular graph
    #[arg(short)]
    d: Option<usize>,
    /// Its nodes
    #[arg(short, default_value_t = 10_000)]
    n: usize,
    /// Its seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Source {
    fn network(&self) -> Result<Network> {
        match &self.graph {
            Some(path) => self.reading.read(path),
            None => Ok(Network::numbered(random_regular(self.d.unwrap_or_default(), self.n, self.seed)?)),
        }
    }
}

#[derive(Args)]
#[command(after_help = "Examples:\n  takeover graph -d 4 -n 1000 --seed 1\n  takeover graph --graph network.csv")]
pub struct Graph {
    #[command(flatten)]
    source: Source,
}

impl Graph {
    pub fn execute(self) -> Result<()> {
        let mut out = BufWriter::new(std::io::stdout().lock());
        self.source.network()?.write_edge_list(&mut out)?;
        Ok(out.flush()?)
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  takeover verify --graph network.txt --set sets/network-p3.txt -p 3
  takeover verify -d 4 -n 2000 --seed 1 --set sets/d4-n2000-seed1-p3.txt -p 3")]
pub struct Verify {
    #[command(flatten)]
    source: Source,
    /// The initial +1 nodes, one name a line
    #[arg(long, value_name = "FILE")]
    set: PathBuf,
    /// Steps to consensus
    #[arg(short, value_parser = clap::value_parser!(u32).range(0..=1000))]
    p: u32,
    /// Update rule
    #[arg(long, default_value = "majority")]
    rule: Rule,
    #[command(flatten)]
    format: Format,
}

impl Verify {
    pub fn execute(self) -> Result<()> {
        let network = self.source.network()?;
        let set = network.read_set(&self.set)?;
        let (nodes, p) = (network.graph().node_count(), self.p);
        let counts = Problem::new(network.graph(), self.rule, p as usize).replay(&set);
        let row = |(step, &positives): (usize, &usize)| {
            let m = (2.0 * positives as f64 - nodes as f64) / nodes as f64;
            Row::new().with("step", step).with("positives", positives).with("n", nodes).with("m", m)
        };
        self.format.print(&Sheet::of(counts.iter().enumerate().map(row).collect()))?;
        match nodes - counts[p as usize] {
            0 => Ok(say(format!("consensus: all {nodes} nodes are +1 at step {p}"))),
            left => Err(Failure::Failed(format!("no consensus: {left} of {nodes} nodes are −1 at step {p}"))),
        }
    }
}
