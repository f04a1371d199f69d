//! The command `model`: a question as an integer program, in the LP format of CPLEX.
//!
//! The variable `xI_T` may be 1 only if node I is +1 at step T. Under monotone rules nothing has to force it to 1,
//! since a 0 in its place never helps. So each node and step takes one inequality. The variable `bK` buys incentive K.
//!
//! Under protection the states are mirrored: `xI_T` may be 1 only if node I is −1, and `cI` chooses it. With contacts
//! in time a node has a variable only for the steps in which it meets somebody.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use clap::{Args, ValueEnum};
use indexmap::IndexMap;
use takeover_shared::{Goal, Instance, Model};

use crate::failure::{Failure, Result, say};
use crate::output::counted;
use crate::small_weights::{Inequality, Reducer};
use crate::verify::Asked;

/// The program has a variable for each node and step, and no solver would get through more.
const MAX_STEPS: usize = 1000;

/// Few enough terms that no line passes the 255 characters that some solvers read.
const TERMS_IN_A_LINE: usize = 5;

/// The most bytes of a node's name in a comment, for the same reason.
const LONGEST_NAME: usize = 200;

/// An inequality that cannot do without larger whole numbers is scaled down, since solvers refuse huge ones.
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
    mut_arg("outbreak", |flag| flag.hide(true)),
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
        let instance = self.asked.instance(None)?;
        let question = self.asked.question(&instance);
        let p = match question.deadline {
            // Then only the contacts count.
            _ if instance.network.steps().is_some() => 0,
            Some(p @ ..=MAX_STEPS) => p,
            Some(p) => {
                let why = format!("an integer program takes -p up to {MAX_STEPS}, not {p}");
                return Err(Failure::Usage(why));
            }
            None => {
                let why = "an integer program needs a deadline; give a finite -p";
                return Err(Failure::Usage(why.into()));
            }
        };
        let fix = "an integer program is about one world, so use `takeover run search`";
        let sure = question.refuse_chance(&instance, "model", fix);
        sure.map_err(|error| instance.explain(error))?;
        let network = &instance.network;
        let model = question.compile(network.graph(), Some(&instance));
        let model = model.map_err(|error| instance.explain(error))?;
        if let Some(node) = (0..model.nodes()).find(|&node| !model.is_monotone_at(node)) {
            return Err(Failure::Usage(format!(
                "the node {:?} has the rule {}, which is not monotone; only monotone rules can be written",
                network.name(node),
                model.rule(node)
            )));
        }
        let mut out = BufWriter::new(io::stdout().lock());
        let doubtful = match self.format {
            Format::Lp => write(&model, p, &instance, &mut out)?,
        };
        out.flush()?;
        if let Some(first) = doubtful.first() {
            say(format!(
                "warning: the numbers have too many digits for a solver in {}, first in {first}, so it may take a near \
                 tie for a tie; round the weights or costs, or check its set with `takeover verify`",
                counted(doubtful.len() as u64, "row")
            ));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variable {
    /// A node and a step.
    State(usize, usize),
    Incentive(usize),
    Protected(usize),
}

use Variable::{Incentive, Protected, State};

impl Display for Variable {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            State(node, step) => write!(formatter, "x{node}_{step}"),
            Incentive(number) => write!(formatter, "b{number}"),
            Protected(node) => write!(formatter, "c{node}"),
        }
    }
}

/// A variable after its coefficient.
type Term = (f64, Variable);

/// Returns the names of the rows that a solver may not keep exactly.
fn write(
    model: &Model,
    p: usize,
    instance: &Instance,
    out: &mut impl Write,
) -> io::Result<Vec<String>> {
    let (mut reducer, mut doubtful) = (Reducer::new(), Vec::new());
    let (nodes, network) = (|| 0..model.nodes(), &instance.network);
    let legend = match model.protects() {
        true => "-1 at step T. The set is the nodes with cI = 1.",
        false => "+1 at step T. The set is the nodes with xI_0 = 1.",
    };
    writeln!(out, "\\ xI_T = 1 says that node I is {legend}")?;
    for node in nodes() {
        let name = format!("{:?}", network.name(node));
        let name = &name[..name.floor_char_boundary(LONGEST_NAME)];
        writeln!(out, "\\ {} {name}", choice(model, node))?;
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
        .map(|node| choice(model, node))
        .chain((0..offers.len()).map(Incentive));
    let cost: Vec<Term> = (0..model.choices())
        .map(|choice| model.cost(choice))
        .zip(choices)
        .collect();
    let meetings = meetings(model);
    // The steps from 1 on at which a node has a variable, and the last of them up to a step.
    let steps = |node: usize| (1..=p).chain(meetings[node].iter().map(|meeting| meeting.0));
    let state = |node: usize, step: usize| {
        let met = meetings[node].partition_point(|meeting| meeting.0 <= step);
        State(
            node,
            met.checked_sub(1)
                .map_or(step.min(p), |last| meetings[node][last].0),
        )
    };
    let won: Vec<Term> = nodes()
        .map(|node| (model.is_target(node).into(), state(node, usize::MAX)))
        .collect();
    if let Goal::Budget(budget) = model.goal() {
        writeln!(out, "Maximize")?;
        write_row("won", &won, "", out)?;
        writeln!(out, "Subject To")?;
        let (cost, budget) = within_budget(&cost, budget, &mut reducer).unwrap_or_else(|| {
            doubtful.push("cost".into());
            (cost, budget)
        });
        write_row("cost", &cost, format!(" <= {budget:?}"), out)?;
    } else {
        writeln!(out, "Minimize")?;
        write_row("cost", &cost, "", out)?;
        writeln!(out, "Subject To")?;
        write_row("won", &won, format!(" >= {}", model.required()), out)?;
    }
    for node in nodes() {
        if let Some(start) = model.start(node) {
            writeln!(
                out,
                " start{node}: {} = {}",
                choice(model, node),
                u8::from(start)
            )?;
        }
        if model.protects() {
            writeln!(
                out,
                " source{node}: x{node}_0 = {}",
                1.0 - model.outbreak(node)
            )?;
        }
        if menus[node].len() > 1 {
            let bought = Vec::from_iter(menus[node].iter().map(|&(offer, _)| (1.0, offer)));
            write_row(format!("one{node}"), &bought, " <= 1", out)?;
        }
        let lasting = Vec::from_iter(model.inputs(node));
        for (place, step) in steps(node).enumerate() {
            let inputs = meetings[node]
                .get(place)
                .map_or(&lasting, |meeting| &meeting.1);
            let inputs = inputs
                .iter()
                .map(|&(other, weight)| (state(other, step - 1), weight));
            let (weights, turn) = update(model, node, state(node, step - 1), inputs, &menus[node]);
            let row = reducer.reduce(Inequality {
                // No term needs more weight than is enough alone. That tightens the relaxation.
                weights: weights.values().map(|&weight| weight.min(turn)).collect(),
                bound: turn,
            });
            let scale = (row.bound as f64 / LARGEST_WHOLE as f64).max(1.0);
            let coefficients = row.weights.iter().copied().chain([-row.bound]);
            let variables = weights.into_keys().chain([State(node, step)]);
            let terms = Vec::from_iter(coefficients.map(|own| own as f64 / scale).zip(variables));
            let name = format!("rule{node}_{step}");
            write_row(&name, &terms, " >= 0", out)?;
            doubtful.extend((!row.is_small()).then_some(name));
        }
    }

    writeln!(out, "Binary")?;
    for node in nodes() {
        let states = [0]
            .into_iter()
            .chain(steps(node))
            .map(|step| State(node, step));
        (states.chain(model.protects().then_some(Protected(node))))
            .try_for_each(|own| writeln!(out, " {own}"))?;
    }
    (0..offers.len()).try_for_each(|number| writeln!(out, " b{number}"))?;
    writeln!(out, "End")?;
    Ok(doubtful)
}

/// The terms and the limit of `cost ≤ budget` in numbers that a solver keeps exactly, if such are found.
fn within_budget(cost: &[Term], budget: f64, reducer: &mut Reducer) -> Option<(Vec<Term>, f64)> {
    let affordable = cost.iter().map(|term| term.0).filter(|&own| own <= budget);
    let decimals = |real: f64| real.to_string().split('.').nth(1).map_or(0, str::len);
    let places = affordable.chain([budget]).map(decimals).max()?;
    let units = |real: f64| {
        let text = real.to_string();
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let units = format!("{whole}{fraction:0<places$}").parse::<i64>().ok();
        units.filter(|&units| units < i64::MAX / 4)
    };
    // The sets that cost too much are the solutions of this inequality.
    let bound = units(budget)? + 1;
    let weights = cost.iter().map(|term| match term.0 <= budget {
        true => units(term.0),
        false => Some(bound),
    });
    let weights = weights.collect::<Option<Vec<_>>>()?;
    let total = weights
        .iter()
        .fold(0i64, |sum, &own| sum.saturating_add(own));
    if bound <= LARGEST_WHOLE || total < bound {
        return Some((cost.to_vec(), budget));
    }
    let row = reducer.reduce(Inequality { weights, bound });
    let terms = row
        .weights
        .iter()
        .zip(cost)
        .map(|(&weight, term)| (weight as f64, term.1));
    (row.bound <= LARGEST_WHOLE).then(|| (terms.collect(), (row.bound - 1) as f64))
}

/// The variable that puts `node` into the set.
fn choice(model: &Model, node: usize) -> Variable {
    if model.protects() {
        Protected(node)
    } else {
        State(node, 0)
    }
}

/// A step in which a node meets others, and those others with their weights.
type Meeting = (usize, Vec<(usize, i64)>);

/// Those of each node. Without contacts in time it has none.
fn meetings(model: &Model) -> Vec<Vec<Meeting>> {
    let mut meetings = vec![Vec::new(); model.nodes()];
    for (step, contacts) in (1..).zip(model.contacts().into_iter().flatten()) {
        for inputs in contacts.chunk_by(|a, b| a.0 == b.0) {
            let others = inputs.iter().map(|&(_, from, weight)| (from, weight));
            meetings[inputs[0].0].push((step, others.collect()));
        }
    }
    meetings
}

/// The weights and the `turn` of `own·x_i + Σ w·x_j ≥ turn·x'_i`, where x' is a node at a step and x_i is it `before`.
/// The boosts on the node's `menu` are among the weights, and so is a choice that holds it.
fn update(
    model: &Model,
    node: usize,
    before: Variable,
    inputs: impl Iterator<Item = (Variable, i64)> + Clone,
    menu: &[(Variable, i64)],
) -> (IndexMap<Variable, i64>, i64) {
    let total = inputs.clone().map(|input| input.1).sum();
    let rule = match menu.iter().map(|offer| offer.1).max() {
        Some(boost) => model.boosted_threshold(node, boost),
        None => model.threshold_of(node, total),
    };
    let rule = rule.expect("the rules are monotone");
    let is_held_source = model.holds() && model.outbreak(node) == 1.0;
    let turn = match model.protects() {
        _ if is_held_source => return (IndexMap::new(), 1),
        // The weight at −1 that leaves too little at +1.
        true => (total + rule.own - rule.turn + 1).max(0),
        false => rule.turn.max(0),
    };
    let (mut terms, holder) = (IndexMap::new(), choice(model, node));
    let held = (model.protects() || model.holds()).then_some((holder, turn));
    for (variable, weight) in inputs
        .chain([(before, rule.own)])
        .chain(held)
        .chain(menu.iter().copied())
    {
        *terms.entry(variable).or_insert(0) += weight;
    }
    (terms, turn)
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
