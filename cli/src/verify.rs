//! The command `verify`.

use std::path::{Path, PathBuf};

use clap::Args;
use takeover_shared::{
    Fault, Instance, Invalid, Kind, MAX_DEADLINE, Model, Plurality, Question, Replay, Row, Rule,
    amount, is_infinity,
};

use crate::failure::{Failure, Result, say};
use crate::graphs::Source;
use crate::output::{Format, Sheet};
use crate::states;
use crate::uploads::{one_standard_input, read_nodes};

/// Up to this step, each has its row. A later one has a row only if it tells something new.
const ALL_STEPS_UP_TO: usize = 1000;

/// One question about one graph, as `verify` and `model` take it.
#[derive(Args)]
#[command(mut_arg("graph", |graph| graph.required_unless_present("rule")))]
pub struct Asked {
    #[command(flatten)]
    source: Source,
    /// A table with the column node, and any of rule, threshold, cost, start and target
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    /// Steps to consensus, or inf for no deadline
    #[arg(short, value_parser = deadline)]
    p: Deadline,
    /// Update rule
    #[arg(long, default_value = "majority", value_parser = rule, allow_hyphen_values = true)]
    rule: Rule,
    /// The chosen nodes stay +1 whatever their neighbours do
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true")]
    hold: Option<bool>,
    /// It is enough to win this share of the targets
    #[arg(long, value_name = "SHARE", value_parser = |text: &str| real("cover", text))]
    cover: Option<f64>,
    /// The most that the set may cost; it then need not win every target
    #[arg(long, value_name = "COST", value_parser = |text: &str| real("budget", text), allow_hyphen_values = true)]
    budget: Option<f64>,
}

#[derive(Clone, Copy)]
struct Deadline(Option<usize>);

fn deadline(text: &str) -> Result<Deadline, String> {
    match text.parse() {
        Ok(p @ ..=MAX_DEADLINE) => Ok(Deadline(Some(p))),
        _ if is_infinity(text) => Ok(Deadline(None)),
        _ => Err(format!(
            "give a whole number from 0 to {MAX_DEADLINE}, or inf"
        )),
    }
}

fn rule(text: &str) -> Result<Rule, Invalid> {
    Ok(text.parse::<Rule>()?)
}

fn real(parameter: &str, text: &str) -> Result<f64, Invalid> {
    Kind::named("search")?.parameter(parameter)?.real(text)
}

impl Asked {
    pub fn question(&self) -> Question {
        Question {
            rule: self.rule,
            deadline: self.p.0,
            hold: self.hold == Some(true),
            cover: self.cover.filter(|&share| share < 1.0),
            budget: self.budget,
        }
    }

    /// Reads the graph and its table. `also` is one more file that the command reads.
    pub fn instance(&self, also: Option<&Path>) -> Result<Instance> {
        let files = [self.source.file(), self.nodes.as_deref(), also];
        if files
            .iter()
            .filter(|file| **file == Some(Path::new("-")))
            .count()
            > 1
        {
            return Err(one_standard_input());
        }
        let network = self.source.network(self.rule.degree())?;
        let table = self.nodes.as_deref().map(|path| read_nodes(path, &network));
        Ok(Instance::new(
            network,
            table.transpose()?.unwrap_or_default(),
        ))
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  takeover verify --graph network.txt --set sets/network-p3.txt -p 3
  takeover verify --graph network.txt --nodes costs.csv --rule threshold:50% -p inf --set chosen.txt
  takeover verify -d 4 -n 2000 --seed 1 --set sets/d4-n2000-seed1-p3.txt -p 3")]
pub struct Verify {
    #[command(flatten)]
    asked: Asked,
    /// The initial +1 nodes, one name a line, or - for standard input
    #[arg(long, value_name = "FILE")]
    set: PathBuf,
    /// States of a node. With more than 2, the set has a line name,state for every node, and state 0 is to win
    #[arg(long, value_name = "Q", default_value = "2", value_parser = |text: &str| real("states", text).map(|states| states as usize))]
    states: usize,
    #[command(flatten)]
    format: Format,
}

impl Verify {
    pub fn execute(self) -> Result<()> {
        let instance = self.asked.instance(Some(&self.set))?;
        if self.states > 2 {
            return self.with_many_states(&instance);
        }
        let set = instance.network.read_set(&self.set)?;
        let explain = |error| instance.explain(error);
        let model = self.asked.question().dynamics(&instance).map_err(explain)?;
        let replay = model.replay(&set).map_err(explain)?;
        self.format.print(&Sheet::of(rows(&replay, &model)))?;
        let verdict = self.verdict(&replay, &model, &instance);
        if !replay.succeeds() {
            return Err(Failure::Failed(verdict));
        }
        say(verdict);
        Ok(())
    }

    fn with_many_states(&self, instance: &Instance) -> Result<()> {
        let (question, network) = (self.asked.question(), &instance.network);
        let is_plain =
            question.is_plain() && question.rule == Rule::default() && instance.traits().is_plain();
        let Some(p) = question.deadline.filter(|_| is_plain) else {
            return Err(Failure::Usage(
                "--states above 2 cannot be combined with --rule, --hold, --cover, --budget, --nodes, \
                 --directed, --weights or -p inf; leave out one of the two".into(),
            ));
        };
        let start = states::read(&self.set, network, self.states)?;
        let plurality = Plurality::new(network.graph(), self.states, p);
        let counts = plurality.and_then(|plurality| plurality.replay(&start));
        let counts = counts.map_err(|error| instance.explain(error))?;
        let nodes = start.len();
        self.format.print(&Sheet::of(steps(&counts, nodes)))?;
        match nodes - counts[p] {
            0 => say(format!(
                "consensus: all {nodes} nodes are in state 0 at step {p}"
            )),
            lost => {
                let verdict =
                    format!("no consensus: {lost} of {nodes} nodes are not in state 0 at step {p}");
                return Err(Failure::Failed(verdict));
            }
        }
        Ok(())
    }

    fn verdict(&self, replay: &Replay, model: &Model, instance: &Instance) -> String {
        let question = self.asked.question();
        let (nodes, targets, won) = (model.nodes(), model.targets(), replay.won);
        let cost = amount(replay.cost);
        let when = match (question.deadline, replay.steps) {
            (Some(p), _) => format!("at step {p}"),
            (None, Some(steps)) => format!("from step {steps} on"),
            (None, None) => "in the end".into(),
        };
        let name = |node| instance.network.name(node);
        let wants_all = targets == nodes && question.cover.or(question.budget).is_none();
        // A flag left at its default is the commonest cause of a failure.
        let setting = format!("with {}--rule {}", self.asked.source.flags(), question.rule);
        match replay.fault {
            None if wants_all && instance.table().is_none() => {
                format!("consensus: all {nodes} nodes are +1 {when}")
            }
            None => {
                format!("success: {won} of {targets} targets are +1 {when}, at a cost of {cost}")
            }
            Some(Fault::Start { node }) => {
                let fixed = if model.start(node) == Some(true) {
                    "+1, and the set lacks it"
                } else {
                    "−1, and the set has it"
                };
                format!(
                    "not allowed: the node {:?} must start at {fixed}",
                    name(node)
                )
            }
            Some(Fault::Budget) => {
                format!("not allowed: the set costs {cost}, which is more than the budget")
            }
            Some(_) if wants_all => format!(
                "no consensus: {} of {nodes} nodes are −1 {when}, {setting}",
                nodes - won
            ),
            Some(_) => format!(
                "no success: {won} of {targets} targets are +1 {when}, and {} must be, {setting}",
                model.required()
            ),
        }
    }
}

/// One row for each step's count of +1 nodes, less the late ones that only repeat the count of two steps before.
fn steps(counts: &[usize], nodes: usize) -> Vec<Row> {
    let row = |(step, &positives): (usize, &usize)| {
        let m = (2.0 * positives as f64 - nodes as f64) / nodes as f64;
        Row::new()
            .with("step", step)
            .with("positives", positives)
            .with("n", nodes)
            .with("m", m)
    };
    let is_shown = |&(step, _): &(usize, &usize)| {
        step <= ALL_STEPS_UP_TO || step + 1 == counts.len() || counts[step] != counts[step - 2]
    };
    counts
        .iter()
        .enumerate()
        .filter(is_shown)
        .map(row)
        .collect()
}

/// One row for each step. The last also says what the set costs and wins, and how soon.
fn rows(replay: &Replay, model: &Model) -> Vec<Row> {
    let mut rows = steps(&replay.counts, model.nodes());
    if let Some(last) = rows.last_mut() {
        last.set("cost", amount(replay.cost));
        last.set("won", replay.won);
        last.set("steps", replay.steps);
    }
    rows
}
