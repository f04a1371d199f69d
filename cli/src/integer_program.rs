//! The command `model`: a question as an integer program, in the LP format of CPLEX.
//!
//! The variable `xI_T` may be 1 only if node I is +1 at step T. Under monotone rules nothing has to force it to 1,
//! since a 0 in its place never helps. So each node and step takes one inequality. The variable `bK` buys incentive K.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use clap::{Args, ValueEnum};
use takeover_shared::{Goal, Instance, Model};

use crate::failure::{Failure, Result};
use crate::verify::Asked;

/// The program has a variable for each node and step, and no solver would get through more.
const MAX_STEPS: usize = 1000;

/// Few enough terms that no line passes the 255 characters that some solvers read.
const TERMS_IN_A_LINE: usize = 5;

/// The most bytes of a node's name in a comment, for the same reason.
const LONGEST_NAME: usize = 200;

/// An inequality with larger whole numbers is scaled down, since solvers lose their precision on it.
const LARGEST_WHOLE: i64 = 1_000_000;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// What Gurobi, CPLEX, HiGHS and SCIP read from a file called NAME.lp
    Lp,
}

#[derive(Args)]
#[command(after_help = "Examples:
  takeover model --graph network.txt -p 2 --format lp > network.lp
  takeover model --graph network.txt --nodes costs.csv --rule threshold:50% -p 3 --budget 20 > network.lp")]
// They are read all the same, so that the refusal can say what serves them.
#[command(
    mut_arg("transmission", |flag| flag.hide(true)),
    mut_arg("compliance", |flag| flag.hide(true)),
    mut_arg("confidence", |flag| flag.hide(true))
)]
pub struct IntegerProgram {
    #[command(flatten)]
    asked: Asked,
    /// The form of the program
    #[arg(long, default_value = "lp")]
    format: Format,
}

impl IntegerProgram {
    pub fn execute(self) -> Result<()> {
        let question = self.asked.question();
        let Some(p) = question.deadline else {
            return Err(Failure::Usage(
                "an integer program needs a deadline; give a finite -p".into(),
            ));
        };
        if p > MAX_STEPS {
            let why = format!("an integer program takes -p up to {MAX_STEPS}, not {p}");
            return Err(Failure::Usage(why));
        }
        let instance = self.asked.instance(None)?;
        let fix = "an integer program is about one world, so use `takeover run search`";
        let sure = question.refuse_chance(&instance, "model", fix);
        sure.map_err(|error| instance.explain(error))?;
        let network = &instance.network;
        let model = question.compile(network.graph(), Some(&instance));
        let model = model.map_err(|error| instance.explain(error))?;
        let is_monotone = |&node: &usize| model.threshold(node).is_some_and(|rule| rule.own >= 0);
        if let Some(node) = (0..model.nodes()).find(|node| !is_monotone(node)) {
            return Err(Failure::Usage(format!(
                "the node {:?} has the rule {}, which is not monotone; only monotone rules can be written",
                network.name(node),
                model.rule(node)
            )));
        }
        let mut out = BufWriter::new(io::stdout().lock());
        match self.format {
            Format::Lp => write(&model, p, &instance, &mut out)?,
        }
        Ok(out.flush()?)
    }
}

#[derive(Clone, Copy)]
enum Variable {
    /// A node and a step.
    State(usize, usize),
    Incentive(usize),
}

use Variable::{Incentive, State};

impl Display for Variable {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            State(node, step) => write!(formatter, "x{node}_{step}"),
            Incentive(number) => write!(formatter, "b{number}"),
        }
    }
}

/// A variable after its coefficient.
type Term = (f64, Variable);

fn write(model: &Model, p: usize, instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    let (nodes, network) = (|| 0..model.nodes(), &instance.network);
    writeln!(
        out,
        "\\ xI_T = 1 says that node I is +1 at step T. The set is the nodes with xI_0 = 1."
    )?;
    for node in nodes() {
        let name = format!("{:?}", network.name(node));
        writeln!(
            out,
            "\\ x{node}_0 {}",
            &name[..name.floor_char_boundary(LONGEST_NAME)]
        )?;
    }

    let offers = instance.incentives().offers();
    for (number, (node, boost, _)) in offers.iter().enumerate() {
        writeln!(
            out,
            "\\ b{number} = 1 buys a boost of {boost:?} for node {node}"
        )?;
    }
    let mut menus = vec![Vec::new(); model.nodes()];
    for (number, (node, boost)) in model.incentives().enumerate() {
        menus[node].push((Incentive(number), boost));
    }

    let choices = nodes()
        .map(|node| State(node, 0))
        .chain((0..offers.len()).map(Incentive));
    let cost: Vec<Term> = (0..model.choices())
        .map(|choice| model.cost(choice))
        .zip(choices)
        .collect();
    let won: Vec<Term> = nodes()
        .map(|node| (model.is_target(node).into(), State(node, p)))
        .collect();
    if let Goal::Budget(budget) = model.goal() {
        writeln!(out, "Maximize")?;
        write_row("won", &won, "", out)?;
        writeln!(out, "Subject To")?;
        write_row("cost", &cost, format!(" <= {budget:?}"), out)?;
    } else {
        writeln!(out, "Minimize")?;
        write_row("cost", &cost, "", out)?;
        writeln!(out, "Subject To")?;
        write_row("won", &won, format!(" >= {}", model.required()), out)?;
    }
    for node in nodes() {
        if let Some(start) = model.start(node) {
            writeln!(out, " start{node}: x{node}_0 = {}", u8::from(start))?;
        }
        if menus[node].len() > 1 {
            let bought = Vec::from_iter(menus[node].iter().map(|&(offer, _)| (1.0, offer)));
            write_row(format!("one{node}"), &bought, " <= 1", out)?;
        }
        for step in 1..=p {
            write_row(
                format!("rule{node}_{step}"),
                &update(model, node, &menus[node], step),
                " >= 0",
                out,
            )?;
        }
    }

    writeln!(out, "Binary")?;
    for node in nodes() {
        (0..=p).try_for_each(|step| writeln!(out, " x{node}_{step}"))?;
    }
    (0..offers.len()).try_for_each(|number| writeln!(out, " b{number}"))?;
    writeln!(out, "End")
}

/// The terms of `own·x_i + Σ w·x_j − turn·x'_i ≥ 0`, where x is the step before x'. The boosts on the node's
/// `menu` are among the weights.
fn update(model: &Model, node: usize, menu: &[(Variable, i64)], step: usize) -> Vec<Term> {
    let boost = menu.iter().map(|offer| offer.1).max().unwrap_or(0);
    let rule = model
        .boosted_threshold(node, boost)
        .expect("the rules are monotone");
    let turn = rule.turn.max(0);
    // Under monotone rules, to hold the chosen nodes is to let every +1 last.
    let own = if model.holds() { turn } else { rule.own };
    let scale = if turn > LARGEST_WHOLE {
        turn as f64 / LARGEST_WHOLE as f64
    } else {
        1.0
    };
    // No term needs more weight than is enough alone. That tightens the relaxation.
    let term = |(variable, weight): (Variable, i64)| (weight.min(turn) as f64 / scale, variable);
    let before = model
        .inputs(node)
        .chain([(node, own)])
        .map(|(other, weight)| (State(other, step - 1), weight));
    let terms = before.chain(menu.iter().copied()).map(term);
    terms
        .chain([(-turn as f64 / scale, State(node, step))])
        .collect()
}

fn write_row(
    name: impl Display,
    terms: &[Term],
    relation: impl Display,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, " {name}:")?;
    let mut written = 0;
    for &(coefficient, variable) in terms.iter().filter(|(coefficient, ..)| *coefficient != 0.0) {
        if written > 0 && written % TERMS_IN_A_LINE == 0 {
            write!(out, "\n ")?;
        }
        let sign = if coefficient < 0.0 { '-' } else { '+' };
        let size = format!("{:?}", coefficient.abs());
        write!(out, " {sign} {} {variable}", size.trim_end_matches(".0"))?;
        written += 1;
    }
    // A row must have a variable.
    if written == 0 {
        write!(out, " 0 x0_0")?;
    }
    writeln!(out, "{relation}")
}
