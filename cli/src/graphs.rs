//! Graphs on the command line: how files are read, and the command `graph`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Args;
use takeover_graph::{DegreeLaw, Network, ReadOptions, Table, random_graph, random_regular};
use takeover_shared::{Instance, Isolated, Purpose, UserTable};

use crate::failure::{Failure, Result, say};

/// How a graph file is read. Its flags must be `global`, so that they may follow a study's name.
#[derive(Args, Clone, Debug)]
pub struct ReadFlags {
    /// An edge from a to b means that a influences b
    #[arg(long, global = true)]
    pub directed: bool,
    /// Weigh each neighbour by its edge, from this column or attribute [default: weight, or the column after the nodes]
    #[arg(long, global = true, value_name = "COLUMN", num_args = 0..=1, default_missing_value = "")]
    pub weights: Option<String>,
    /// Cut a list of contacts into steps of this length: 1h, or 3600 in the unit of the file's times
    #[arg(long, global = true, value_name = "LENGTH", allow_hyphen_values = true)]
    pub step: Option<String>,
    /// With --step, a contact counts for this long [default: in its own step]
    #[arg(long, global = true, value_name = "LENGTH", allow_hyphen_values = true)]
    pub window: Option<String>,
    /// The column or attribute with the times of the contacts, or two for a start and an end
    #[arg(long, global = true, value_name = "COLUMN", help_heading = READING)]
    times: Option<String>,
    /// Which columns of the table of nodes stand for what, by name or by number from 1: node=Id,cost=Price
    #[arg(long, global = true, value_name = "PAIRS", help_heading = READING)]
    node_columns: Option<String>,
    /// The same for the table of incentives
    #[arg(long, global = true, value_name = "PAIRS", help_heading = READING)]
    incentive_columns: Option<String>,
    /// What becomes of the rows of those tables whose nodes have no edge
    #[arg(long, global = true, value_name = "FATE", value_parser = ["keep", "skip"], help_heading = READING)]
    isolated: Option<String>,
    /// edgelist (also CSV), adjlist, matrix, incidence, mtx, metis, dimacs, pajek, gml, graphml, gexf, xgmml, json, sif
    /// or dl [default: by content and extension]
    #[arg(long, global = true, value_name = "FORMAT", help_heading = READING)]
    graph_format: Option<takeover_graph::Format>,
    /// What the first row of an edge list is
    #[arg(long, global = true, value_name = "KIND", value_parser = ["header", "counts", "edge"], help_heading = READING)]
    first_row: Option<String>,
    /// What stands between cells: tab, space or a punctuation mark
    #[arg(long, global = true, value_name = "MARK", help_heading = READING)]
    separator: Option<String>,
    /// What stands before the decimals in 1,250 or 1.200, where a column does not tell
    #[arg(long, global = true, value_name = "MARK", value_parser = ["point", "comma"], help_heading = READING)]
    decimal: Option<String>,
    /// The two columns that hold the nodes, by header name or by number from 1
    #[arg(long, global = true, value_name = "A,B", help_heading = READING)]
    columns: Option<String>,
    /// Lines at the top that are no part of the graph
    #[arg(long, global = true, value_name = "N", help_heading = READING)]
    skip_lines: Option<usize>,
    /// The characters that open a comment in a list; '' for none [default: #%]
    #[arg(long, global = true, value_name = "MARKS", help_heading = READING)]
    comments: Option<String>,
    /// What names the nodes, in a format that has both
    #[arg(long, global = true, value_name = "KIND", value_parser = ["id", "label"], help_heading = READING)]
    names: Option<String>,
    /// The file of an archive, or the sheet of a workbook, that holds the graph
    #[arg(long, global = true, value_name = "NAME", help_heading = READING)]
    member: Option<String>,
    /// What becomes of an edge of weight 0; by default it is dropped
    #[arg(long, global = true, value_name = "FATE", value_parser = ["drop", "keep"], help_heading = READING)]
    zero_weights: Option<String>,
}

const READING: &str = "Reading files (only where a message asks for it)";

impl ReadFlags {
    fn parser() -> clap::Command {
        let command = clap::Command::new("takeover").no_binary_name(true);
        Self::augment_args(command.disable_help_flag(true))
    }

    /// Whether one of the flags has this name, written with underscores.
    pub fn has_keyword(name: &str) -> bool {
        Self::parser()
            .get_arguments()
            .any(|flag| flag.get_id() == name)
    }

    /// The flags of these names, each with its value if it has one.
    pub fn from_keywords(keywords: &BTreeMap<String, Option<String>>) -> Result<Self> {
        let words = keywords.iter().map(|(name, value)| {
            let value = value.as_ref().map(|value| format!("={value}"));
            format!("--{}{}", name.replace('_', "-"), value.unwrap_or_default())
        });
        let matches = Self::parser().try_get_matches_from(words);
        let flags = matches.and_then(|matches| clap::FromArgMatches::from_arg_matches(&matches));
        flags.map_err(|error| {
            let words: Vec<_> = error
                .to_string()
                .split_whitespace()
                .skip(1)
                .map(String::from)
                .collect();
            Failure::Usage(words.join(" "))
        })
    }

    /// The flags that a study in a file may set as text, beside `directed` and `weights`.
    pub const TEXTS: [&str; 6] = [
        "step",
        "window",
        "times",
        "node_columns",
        "incentive_columns",
        "isolated",
    ];

    /// Their values, in that order.
    pub fn texts(&mut self) -> [&mut Option<String>; 6] {
        [
            &mut self.step,
            &mut self.window,
            &mut self.times,
            &mut self.node_columns,
            &mut self.incentive_columns,
            &mut self.isolated,
        ]
    }

    /// The columns that the user has named in a table with this `purpose`.
    fn named(&self, purpose: &Purpose) -> Option<&str> {
        match purpose.roles == Purpose::NODES.roles {
            true => self.node_columns.as_deref(),
            false => self.incentive_columns.as_deref(),
        }
    }

    /// Reads a table about nodes.
    pub fn load_table(&self, path: &Path, purpose: &Purpose) -> Result<Table> {
        let table = UserTable::load(path, purpose, self.named(purpose))?;
        Ok(table.under(&self.options()?))
    }

    /// Finds the columns of a `table` with its title, and fits the `network` to its rows.
    pub fn fit_table(
        &self,
        table: (&str, Table),
        purpose: &'static Purpose,
        network: &mut Network,
    ) -> Result<UserTable> {
        let isolated = match self.isolated.as_deref() {
            None => None,
            Some("keep") => Some(Isolated::Keep),
            Some("skip") => Some(Isolated::Skip),
            Some(other) => {
                return Err(Failure::Usage(format!(
                    "--isolated is keep or skip, not {other:?}"
                )));
            }
        };
        Ok(UserTable::new(
            table,
            (purpose, self.named(purpose)),
            network,
            isolated,
        )?)
    }

    /// `network` with its table of nodes and its incentives, each of which `load` reads from its path. Also a line for
    /// each on what it held.
    pub fn instance(
        &self,
        mut network: Network,
        paths: [Option<&Path>; 2],
        mut load: impl FnMut(&Path, &Purpose) -> Result<Table>,
    ) -> Result<(Instance, Vec<String>)> {
        let mut fit = |path: Option<&Path>, purpose| {
            let fit = |path: &Path| {
                self.fit_table(
                    (&path.display().to_string(), load(path, purpose)?),
                    purpose,
                    &mut network,
                )
            };
            path.map(fit).transpose()
        };
        let (nodes, incentives) = (
            fit(paths[0], &Purpose::NODES)?,
            fit(paths[1], &Purpose::INCENTIVES)?,
        );
        Ok(Instance::of_tables(
            network,
            nodes.as_ref(),
            incentives.as_ref(),
        )?)
    }

    /// What the flags ask of the reader.
    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.directed = self.directed;
        options.format = self.graph_format;
        options.skip_lines = self.skip_lines.unwrap_or(0);
        let worded = [
            ("weights", &self.weights),
            ("step", &self.step),
            ("window", &self.window),
            ("times", &self.times),
            ("first_row", &self.first_row),
            ("separator", &self.separator),
            ("decimal", &self.decimal),
            ("columns", &self.columns),
            ("comments", &self.comments),
            ("names", &self.names),
            ("member", &self.member),
            ("zero_weights", &self.zero_weights),
        ];
        for (option, value) in worded {
            let refusal =
                |error| Failure::Usage(format!("--{}: {error}", option.replace('_', "-")));
            if let Some(value) = value {
                options.set(option, value).map_err(refusal)?;
            }
        }
        Ok(options)
    }

    /// Refuses the flags that would be ignored where no graph is a file.
    pub fn refuse_without_a_file(&self) -> Result<()> {
        let asked = [
            (self.directed, "--directed"),
            (self.weights.is_some(), "--weights"),
            (self.step.is_some(), "--step"),
            (self.window.is_some(), "--window"),
            (self.times.is_some(), "--times"),
        ];
        (asked.iter().find(|(is_asked, _)| *is_asked))
            .map_or(Ok(()), |(_, flag)| Err(needs_a_file(flag)))
    }

    /// Reads a file, and says on standard error what it held.
    pub fn read(&self, path: &Path) -> Result<Network> {
        let (network, notes) = takeover_graph::read(path, &self.options()?)?;
        say(notes.worded(takeover_shared::as_flag));
        Ok(network)
    }
}

/// What rows call a file.
pub fn file_name(path: &Path) -> String {
    if path == Path::new("-") {
        "stdin".into()
    } else {
        path.file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }
}

/// The refusal of a `flag` that means nothing for a random graph.
pub fn needs_a_file(flag: &str) -> Failure {
    Failure::Usage(format!(
        "{flag} goes with --graph FILE; `takeover graph -d 4 -n 1000 > graph.txt` writes a random graph to a file"
    ))
}

/// A graph from a file, or the random one of a job.
#[derive(Args, Clone)]
pub struct Source {
    /// A network of your own, or - for standard input
    #[arg(long, value_name = "FILE", required_unless_present_any = ["d", "degrees"], conflicts_with_all = ["d", "degrees", "n", "seed"])]
    graph: Option<PathBuf>,
    /// Degree of the random regular graph
    #[arg(short)]
    d: Option<usize>,
    /// A law of degrees in the place of -d: poisson:2.5, power:EXPONENT:MIN:MAX, or shares such as 3=0.5/4=0.5
    #[arg(long, value_name = "LAW", conflicts_with = "d")]
    degrees: Option<DegreeLaw>,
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
    /// The user's file, if the graph is no random one.
    pub fn file(&self) -> Option<&Path> {
        self.graph.as_deref()
    }

    /// The seed of a random graph.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The same source, read with its weights if it is a file.
    pub fn with_weights(mut self) -> Self {
        if self.graph.is_some() {
            self.reading.weights.get_or_insert_default();
        }
        self
    }

    /// Reads or draws the graph. `degree` stands in for a missing `-d`.
    pub fn network(&self, degree: Option<usize>) -> Result<Network> {
        if let Some(path) = &self.graph {
            return self.reading.read(path);
        }
        self.reading.refuse_without_a_file()?;
        if let Some(law) = &self.degrees {
            return Ok(Network::numbered(random_graph(law, self.n, self.seed)?));
        }
        let d = self
            .d
            .or(degree)
            .ok_or(Failure::Usage("give --graph FILE or -d".into()))?;
        Ok(Network::numbered(random_regular(d, self.n, self.seed)?))
    }

    /// The same with its table of nodes and its incentives, at these `paths`.
    pub fn instance(&self, degree: Option<usize>, paths: [Option<&Path>; 2]) -> Result<Instance> {
        let load = |path: &Path, purpose: &Purpose| self.reading.load_table(path, purpose);
        let (instance, notes) = self.reading.instance(self.network(degree)?, paths, load)?;
        notes.into_iter().for_each(say);
        Ok(instance)
    }

    /// The flags that draw a random graph, with a space after them. For a file there are none.
    pub fn flags(&self) -> String {
        let law = self.degrees.as_ref().map(|law| format!("--degrees {law}"));
        let degrees = law.or(self.d.map(|d| format!("-d {d}")));
        degrees
            .map(|degrees| format!("{degrees} -n {} --seed {} ", self.n, self.seed))
            .unwrap_or_default()
    }
}

#[derive(Args)]
#[command(
    after_help = "Examples:\n  takeover graph -d 4 -n 1000 --seed 1\n  takeover graph network.csv",
    mut_arg("graph", |graph| graph.required_unless_present("file"))
)]
pub struct Graph {
    /// The same as --graph FILE
    #[arg(value_name = "FILE", conflicts_with_all = ["graph", "d", "degrees", "n", "seed"])]
    file: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

impl Graph {
    pub fn execute(mut self) -> Result<()> {
        self.source.graph = self.source.graph.or(self.file);
        Ok(self
            .source
            .network(None)?
            .write_edge_list(std::io::stdout().lock())?)
    }
}
