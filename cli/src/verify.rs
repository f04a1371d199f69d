//! The command `verify`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::Resettable;
use takeover_shared::{
    EXPLANATION_SECONDS, EXPLANATIONS, Evaluation, Fault, Instance, Invalid, Kind, MAX_DEADLINE,
    Model, Plurality, Question, Replay, Row, Rule, Subject, Transmission, WORLDS, amount, evaluate,
    is_infinity, score, transmission_in,
};

use crate::export::Export;
use crate::failure::{Failure, Result, say};
use crate::graphs::Source;
use crate::output::{Format, Sheet, counted};
use crate::states;
use crate::uploads::{INCENTIVES_HELP, one_standard_input};

/// Up to this step, each has its row. A later one has a row only if it tells something new.
const ALL_STEPS_UP_TO: usize = 1000;

/// One question about one graph, as `verify` and `model` take it.
#[derive(Args)]
#[command(mut_arg("graph", |graph| graph.required_unless_present("rule")))]
pub struct Asked {
    #[command(flatten)]
    source: Source,
    /// A table with a column of the nodes' names, and any of rule, threshold, cost, start, target and compliance
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    #[arg(long, value_name = "FILE", help = INCENTIVES_HELP)]
    incentives: Option<PathBuf>,
    /// Steps to consensus, or inf for no deadline [default: with --step, the last step]
    #[arg(short, value_parser = deadline, required_unless_present = "step")]
    p: Option<Deadline>,
    /// Update rule, such as majority, threshold:40% or threshold:normal:40%:10%
    #[arg(long, default_value = "majority", value_parser = rule, allow_hyphen_values = true)]
    rule: Rule,
    /// The chosen nodes stay +1 whatever their neighbours do
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true")]
    hold: Option<bool>,
    /// +1 is a harm, which spreads from the nodes whose start is +1. A chosen node stays −1, and a target is won at −1
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true")]
    protect: Option<bool>,
    /// Under --protect, the harm starts from each node that has no start of its own with this chance
    #[arg(long, value_name = "CHANCE", value_parser = |text: &str| real("outbreak", text), allow_hyphen_values = true)]
    outbreak: Option<f64>,
    /// It is enough to win this share of the targets
    #[arg(long, value_name = "SHARE", value_parser = |text: &str| real("cover", text))]
    cover: Option<f64>,
    /// The most that the set may cost; it then need not win every target
    #[arg(long, value_name = "COST", value_parser = |text: &str| real("budget", text), allow_hyphen_values = true)]
    budget: Option<f64>,
    /// Each arc carries influence with this chance: a number, 1/degree (the receiver's), or weights (the file's)
    #[arg(long, value_name = "CHANCE", value_parser = transmission, allow_hyphen_values = true)]
    transmission: Option<Transmission>,
    /// A chosen node does as it is asked with this chance
    #[arg(long, value_name = "CHANCE", value_parser = |text: &str| real("compliance", text), allow_hyphen_values = true)]
    compliance: Option<f64>,
    /// Without a budget, the goal must be met in this share of the worlds [default: 0.9]
    #[arg(long, value_name = "SHARE", value_parser = |text: &str| real("confidence", text), allow_hyphen_values = true)]
    confidence: Option<f64>,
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

fn transmission(text: &str) -> Result<Transmission, Invalid> {
    let value = Kind::named("search")?
        .parameter("transmission")?
        .parse(text)?;
    Ok(transmission_in(&value).expect("the parameter has checked it"))
}

impl Asked {
    /// What is asked of the `instance`.
    pub fn question(&self, instance: &Instance) -> Question {
        Question {
            rule: self.rule,
            deadline: self.p.map_or(instance.network.steps(), |p| p.0),
            protect: self.protect == Some(true),
            outbreak: self.outbreak,
            hold: self.hold == Some(true),
            cover: self.cover.filter(|&share| share < 1.0),
            budget: self.budget,
            transmission: self.transmission,
            compliance: self.compliance,
            confidence: self.confidence,
        }
    }

    /// Reads the graph and its tables. `also` is one more file that the command reads.
    pub fn instance(&self, also: Option<&Path>) -> Result<Instance> {
        let files = [
            self.source.file(),
            self.nodes.as_deref(),
            self.incentives.as_deref(),
            also,
        ];
        if files
            .iter()
            .filter(|file| **file == Some(Path::new("-")))
            .count()
            > 1
        {
            return Err(one_standard_input());
        }
        let source = match self.transmission {
            Some(Transmission::Weights) => self.source.clone().with_weights(),
            _ => self.source.clone(),
        };
        source.instance(
            self.rule.degree(),
            [self.nodes.as_deref(), self.incentives.as_deref()],
        )
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  takeover verify --graph network.txt --set sets/network-p3.txt -p 3
  takeover verify --graph network.txt --nodes costs.csv --rule threshold:50% -p inf --set chosen.txt
  takeover verify --graph network.txt --rule threshold:normal:50%:5% -p inf --cover 90% --set chosen.txt --worlds 10000
  takeover verify --graph network.txt --set chosen.txt -p 3 --export graphml > network.graphml
  takeover verify -d 4 -n 2000 --seed 1 --set sets/d4-n2000-seed1-p3.txt -p 3")]
// The seed also draws the worlds, and so goes with a file too.
#[command(
    mut_arg("graph", |graph| graph.conflicts_with(Resettable::Reset).conflicts_with_all(["d", "degrees", "n"])),
    mut_arg("seed", |seed| seed.help("Seed of the random graph and of the worlds"))
)]
pub struct Verify {
    #[command(flatten)]
    asked: Asked,
    /// The chosen nodes, one name a line, or - for standard input. With incentives, a table of node and boost
    #[arg(long, value_name = "FILE")]
    set: PathBuf,
    /// States of a node. With more than 2, the set has a line name,state for every node, and state 0 is to win
    #[arg(long, value_name = "Q", default_value = "2", value_parser = |text: &str| real("states", text).map(|states| states as usize))]
    states: usize,
    #[arg(long, value_name = "N", help = WORLDS.help, value_parser = |text: &str| WORLDS.real(text).map(|worlds| worlds as usize))]
    worlds: Option<usize>,
    /// Explain the set, in the place of its steps
    #[arg(long, value_name = "NAME", value_parser = EXPLANATIONS)]
    rows: Option<String>,
    /// Print the graph, with the columns of --rows nodes as attributes
    #[arg(long, value_name = "FORMAT", conflicts_with = "rows")]
    export: Option<Export>,
    #[command(flatten)]
    format: Format,
}

impl Verify {
    pub fn execute(self) -> Result<()> {
        let instance = self.asked.instance(Some(&self.set))?;
        if self.states > 2 {
            return self.with_many_states(&instance);
        }
        let set = instance.read_set(&self.set)?;
        let explain = |error| instance.explain(error);
        let question = self.asked.question(&instance);
        let model = question.dynamics(&instance).map_err(explain)?;
        let seed = self.asked.source.seed();
        let evaluation = || evaluate(&model, &set, self.worlds, seed, &()).map_err(explain);
        let (rows, fault, verdict) = if model.is_sure() {
            let replay = model.replay(&set).map_err(explain)?;
            let mut last = worth(replay.cost, Some(&replay));
            if question.has_chance() || instance.traits().chance || self.worlds.is_some() {
                last = last.and(score(&evaluation()?));
            }
            let mut rows = steps(&replay.counts, model.nodes());
            let last = rows.pop().unwrap_or_default().and(last);
            rows.push(last);
            (rows, replay.fault, self.verdict(&replay, &model, &instance))
        } else {
            let evaluation = evaluation()?;
            let positives = set.iter().filter(|&&is_chosen| is_chosen).count();
            let row = size(positives, model.nodes()).and(worth(evaluation.cost, None));
            let verdict = self.verdict_over_worlds(&evaluation, &model, &instance);
            (vec![row.and(score(&evaluation))], evaluation.fault, verdict)
        };
        let subject = Subject {
            instance: &instance,
            question,
            set: &set,
            method: "given",
            seed,
            worlds: self.worlds,
        };
        self.show(subject, rows)?;
        if fault.is_some() {
            return Err(Failure::Failed(verdict));
        }
        say(verdict);
        Ok(())
    }

    /// Prints what explains the set, if that is asked, and else the `usual` rows.
    fn show(&self, subject: Subject, usual: Vec<Row>) -> Result<()> {
        let Some(name) = self.rows.as_deref().or(self.export.and(Some("nodes"))) else {
            return self.format.print(&Sheet::of(usual));
        };
        let (network, explained) = (
            &subject.instance.network,
            subject.explain(name, EXPLANATION_SECONDS, &())?,
        );
        explained.left_out.iter().for_each(say);
        let rows = explained.named(network);
        let Some(export) = self.export else {
            return self.format.print(&Sheet::of(rows));
        };
        let mut out = BufWriter::new(std::io::stdout().lock());
        export.write(network, &rows, &mut out)?;
        Ok(out.flush()?)
    }

    fn with_many_states(&self, instance: &Instance) -> Result<()> {
        let (question, network) = (self.asked.question(instance), &instance.network);
        let sure = question.refuse_chance(instance, "`states` above 2", "leave out one of the two");
        sure.map_err(|error| instance.explain(error))?;
        if self.worlds.is_some() || self.rows.is_some() || self.export.is_some() {
            let why = "--states above 2 cannot serve --worlds, --rows or --export; leave out one of the two";
            return Err(Failure::Usage(why.into()));
        }
        let is_plain =
            question.is_plain() && question.rule == Rule::default() && instance.traits().is_plain();
        let Some(p) = question.deadline.filter(|_| is_plain) else {
            return Err(Failure::Usage(
                "--states above 2 cannot be combined with --rule, --hold, --cover, --budget, --nodes, \
                 --incentives, --directed, --weights, --step, --protect or -p inf; leave out one of the two".into(),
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
        let question = self.asked.question(instance);
        let (nodes, targets, won) = (model.nodes(), model.targets(), replay.won);
        let cost = amount(replay.cost);
        let when = match (question.deadline, replay.steps) {
            (Some(p), _) => format!("at step {p}"),
            (None, Some(steps)) if !question.protect => format!("from step {steps} on"),
            (None, _) => "in the end".into(),
        };
        if let Some(why) = not_allowed(replay.fault, replay.cost, model, instance) {
            return why;
        }
        let wants_all =
            targets == nodes && question.cover.or(question.budget).is_none() && !question.protect;
        let state = if question.protect { "−1" } else { "+1" };
        // A flag left at its default is the commonest cause of a failure.
        let setting = format!("with {}--rule {}", self.asked.source.flags(), question.rule);
        match replay.fault {
            None if wants_all && instance.table().is_none() && instance.choices() == nodes => {
                format!("consensus: all {nodes} nodes are +1 {when}")
            }
            None => {
                format!(
                    "success: {won} of {targets} targets are {state} {when}, at a cost of {cost}"
                )
            }
            Some(_) if wants_all => format!(
                "no consensus: {} of {nodes} nodes are −1 {when}, {setting}",
                nodes - won
            ),
            Some(_) => format!(
                "no success: {won} of {targets} targets are {state} {when}, and {} must be, {setting}",
                model.required()
            ),
        }
    }

    fn verdict_over_worlds(
        &self,
        evaluation: &Evaluation,
        model: &Model,
        instance: &Instance,
    ) -> String {
        let &Evaluation {
            cost,
            won_mean,
            chance,
            worlds,
            fault,
            ..
        } = evaluation;
        if let Some(why) = not_allowed(fault, cost, model, instance) {
            return why;
        }
        let (targets, worlds) = (model.targets(), counted(worlds as u64, "world"));
        if self.asked.budget.is_some() {
            let cost = amount(cost);
            return format!(
                "success: {won_mean:.2} of {targets} targets are won on average over {worlds}, at a cost of {cost}"
            );
        }
        let (required, confidence) = (model.required(), model.confidence());
        let (word, relation) = match fault {
            Some(_) => ("no success", "below"),
            None if chance < confidence => ("success", "within the sampling error of"),
            None => ("success", "no less than"),
        };
        format!(
            "{word}: the chance to win {required} of {targets} targets is {chance:.4} over {worlds}, which is \
             {relation} --confidence {confidence}"
        )
    }
}

/// Why a set is no answer, whatever it wins.
fn not_allowed(
    fault: Option<Fault>,
    cost: f64,
    model: &Model,
    instance: &Instance,
) -> Option<String> {
    let why = match fault? {
        Fault::Start { node } if model.protects() => format!(
            "the node {:?} is a source of the harm, and cannot be chosen",
            instance.network.name(node)
        ),
        Fault::Start { node } => {
            let fixed = if model.start(node) == Some(true) {
                "+1, and the set lacks it"
            } else {
                "−1, and the set has it"
            };
            format!(
                "the node {:?} must start at {fixed}",
                instance.network.name(node)
            )
        }
        Fault::Incentives { node } => {
            format!(
                "the set buys two incentives for the node {:?}",
                instance.network.name(node)
            )
        }
        Fault::Budget => format!(
            "the set costs {}, which is more than the budget",
            amount(cost)
        ),
        _ => return None,
    };
    Some(format!("not allowed: {why}"))
}

fn size(positives: usize, nodes: usize) -> Row {
    let m = (2.0 * positives as f64 - nodes as f64) / nodes as f64;
    Row::new()
        .with("positives", positives)
        .with("n", nodes)
        .with("m", m)
}

/// What a set costs and, where one replay tells, what it wins and how soon.
fn worth(cost: f64, replay: Option<&Replay>) -> Row {
    Row::new()
        .with("cost", amount(cost))
        .with("won", replay.map(|replay| replay.won))
        .with("steps", replay.and_then(|replay| replay.steps))
}

/// One row for each step's count of +1 nodes, less the late ones that only repeat the count of two steps before.
fn steps(counts: &[usize], nodes: usize) -> Vec<Row> {
    let row = |(step, &positives): (usize, &usize)| {
        Row::new().with("step", step).and(size(positives, nodes))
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
