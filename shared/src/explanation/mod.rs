//! The rows that explain a set: who, why, who else, and how much better it is than the obvious choice.
//!
//! They are computed from the stored set by whoever asks for them, so they need no search and no worker.

mod fragility;

use std::time::{Duration, Instant};

use serde_json::Value;
use takeover_cavity::explain::{self, Answer, Baseline};
use takeover_cavity::{Cancelled, Control, Error, Evaluation, Model};
use takeover_graph::Network;

use crate::summary::is_better;
use crate::worlds::on_one_thread;
use crate::{Instance, Invalid, Job, Kind, OPTIONS, Question, READING, Row, Set, amount};

/// The names of the row sets.
pub const EXPLANATIONS: [&str; 3] = ["nodes", "baselines", "fragility"];

/// The seconds after which an explanation leaves out the rest. Reading a large graph and printing its rows take more.
pub const EXPLANATION_SECONDS: f64 = 30.0;

/// A set, and the question that it is to answer.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    /// The network with its tables.
    pub instance: &'a Instance,
    /// What is asked of it.
    pub question: Question,
    /// A flag for each of the instance's choices.
    pub set: &'a [bool],
    /// What rows call the set's method.
    pub method: &'a str,
    /// It draws the worlds, the changed networks and the random order.
    pub seed: u64,
    /// The worlds of a chance or a score, if not the usual number.
    pub worlds: Option<usize>,
}

/// One of the row sets.
#[derive(Debug, Clone, Default)]
pub struct Explained {
    /// `node` and `substitutes` hold numbers of nodes, and a baseline's `set` is packed.
    pub rows: Vec<Row>,
    /// What there was no time for, or what cannot be had.
    pub left_out: Option<String>,
}

/// Stops when its time is up, or when the `caller` does.
struct Until<'a> {
    caller: &'a dyn Control,
    end: Instant,
}

impl<'a> Until<'a> {
    fn new(caller: &'a dyn Control, seconds: f64) -> Self {
        Self {
            caller,
            end: Instant::now() + Duration::from_secs_f64(seconds),
        }
    }
}

impl Control for Until<'_> {
    fn step(&self, _done: f64) -> Result<(), Cancelled> {
        self.caller.step(0.0)?;
        (Instant::now() < self.end).then_some(()).ok_or(Cancelled)
    }
}

impl Subject<'_> {
    /// The row set of this `name`, within about so many `seconds`.
    pub fn explain(
        &self,
        name: &str,
        seconds: f64,
        control: &dyn Control,
    ) -> Result<Explained, Invalid> {
        let explained = on_one_thread(|| {
            let model = self.question.dynamics(self.instance)?;
            let until = Until::new(control, seconds);
            let explained = match name {
                "nodes" => self.nodes(&model, &until)?,
                "baselines" => self.baselines(&model, &until)?,
                _ => self.fragility(
                    &self.baselines(&model, &Until::new(control, seconds / 2.0))?,
                    &until,
                )?,
            };
            control.step(1.0)?;
            Ok(explained)
        });
        explained.map_err(|error| self.instance.explain(error))
    }

    /// The rows `fragility`, where the `baselines` are at hand.
    pub fn explain_beside(
        &self,
        baselines: &Explained,
        seconds: f64,
    ) -> Result<Explained, Invalid> {
        on_one_thread(|| self.fragility(baselines, &Until::new(&(), seconds)))
            .map_err(|error| self.instance.explain(error))
    }

    /// For each node of a sure question, the step from which it stays +1.
    pub fn steps(&self) -> Result<Vec<Option<usize>>, Error> {
        explain::steps(&self.question.dynamics(self.instance)?, self.set)
    }

    fn nodes(&self, model: &Model, until: &Until) -> Result<Explained, Error> {
        let (mut steps, mut chances) = (vec![None; model.nodes()], Vec::new());
        match model.is_sure() {
            true => steps = explain::steps(model, self.set)?,
            false => {
                chances = explain::chances(model, self.set, self.worlds, self.seed, until.caller)?
            }
        }
        let row = |node: usize| {
            let mut row = Row::new().with("node", node).with("chosen", self.set[node]);
            if model.choices() > model.nodes() {
                row.set("boost", Value::Null);
            }
            row = row
                .with("cost", amount(model.cost(node)))
                .with("step", steps[node]);
            if let Some(&chance) = chances.get(node) {
                row.set("chance", chance);
            }
            row.with("loss", Value::Null)
                .with("substitutes", Value::Null)
        };
        let mut rows = Vec::from_iter((0..model.nodes()).map(row));
        let offers = self
            .instance
            .incentives()
            .offers()
            .iter()
            .zip(&self.set[model.nodes()..]);
        for (&(node, boost, cost), _) in offers.filter(|(_, is_bought)| **is_bought) {
            let (node, row) = (node as usize, &mut rows[node as usize]);
            row.set("chosen", true);
            row.set("boost", amount(boost));
            row.set(
                "cost",
                amount(
                    cost + if self.set[node] {
                        model.cost(node)
                    } else {
                        0.0
                    },
                ),
            );
        }
        let parts = explain::parts(model, self.set, self.seed, until)?;
        let losses = parts.iter().filter(|part| part.loss.is_none()).count();
        let substitutes = parts
            .iter()
            .filter(|part| part.substitutes.is_none())
            .count();
        let left_out = (substitutes > 0).then(|| {
            let all = parts.len();
            format!("of the {all} chosen nodes, there was no time for the loss of {losses} and the substitutes of {substitutes}")
        });
        for part in parts {
            rows[part.node].set(
                "loss",
                part.loss.map(|loss| {
                    if model.is_sure() {
                        Value::from(loss as i64)
                    } else {
                        loss.into()
                    }
                }),
            );
            rows[part.node].set("substitutes", part.substitutes);
        }
        Ok(Explained { rows, left_out })
    }

    fn baselines(&self, model: &Model, until: &Until) -> Result<Explained, Error> {
        let row = |method: &str, set: &[bool], control: &dyn Control| -> Result<Row, Error> {
            let Evaluation {
                cost,
                won_mean,
                won_err,
                chance,
                ..
            } = crate::evaluate(model, set, self.worlds, self.seed, control)?;
            let seeds = set.iter().take(model.nodes()).filter(|&&plus| plus).count();
            let mut row = Row::new().with("method", method).with("positives", seeds);
            row = row.with("cost", amount(cost)).with("won", amount(won_mean));
            if !model.is_sure() {
                row = row.with("won_err", won_err).with("chance", chance);
            }
            let mut set = set.to_vec();
            set.resize(model.choices(), false);
            Ok(row.with("set", Set::pack(&set).0))
        };
        let (mut rows, mut late) = (vec![row(self.method, self.set, until.caller)?], Vec::new());
        for baseline in Baseline::all(model.protects()) {
            let (name, answer) = (baseline.name(), baseline.answer(model, self.seed, until));
            let blank = |why: String| Row::new().with("method", name).with("note", why);
            let scored = |Answer { set, is_rough }| {
                Ok(row(name, &set, until)?.with("approximate", is_rough))
            };
            rows.push(
                match answer.and_then(|answer| answer.map(scored).transpose()) {
                    Ok(Some(row)) => row,
                    Ok(None) => blank("all nodes together do not meet the goal".into()),
                    Err(Error::Cancelled) => {
                        late.push(name);
                        blank("there was no time for it".into())
                    }
                    Err(error) => blank(self.instance.explain(error).0),
                },
            );
        }
        let left_out = (!late.is_empty())
            .then(|| format!("there was no time for the baselines {}", late.join(", ")));
        Ok(Explained { rows, left_out })
    }

    fn fragility(&self, baselines: &Explained, until: &Until) -> Result<Explained, Error> {
        let mut sets = vec![(self.method, self.set.to_vec())];
        let best = baselines.best_rival(self.question.budget.is_some());
        sets.extend(best.and_then(|best| {
            Some((
                best.text("method")?,
                Set(best.text("set")?.into()).unpack(self.set.len())?,
            ))
        }));
        let mut explained = self.fragility_of(&sets, until)?;
        let reasons = Vec::from_iter(
            [baselines.left_out.clone(), explained.left_out]
                .into_iter()
                .flatten(),
        );
        explained.left_out = (!reasons.is_empty()).then(|| reasons.join("; "));
        Ok(explained)
    }
}

impl Explained {
    /// The row of the best baseline.
    pub fn best_rival(&self, has_budget: bool) -> Option<&Row> {
        let rivals = self.rows.iter().skip(1).filter(|row| row.has("set"));
        rivals.reduce(|best, row| {
            if is_better(row, best, has_budget) {
                row
            } else {
                best
            }
        })
    }

    /// The rows as a user sees them: nodes go by their names in `network`, and there is no packed set.
    pub fn named(mut self, network: &Network) -> Vec<Row> {
        let name =
            |node: &Value| Value::from(node.as_u64().map(|node| network.name(node as usize)));
        for row in &mut self.rows {
            row.remove("set");
            if row.has("node") {
                row.set("node", name(row.get("node")));
            }
            if let Some(nodes) = row.get("substitutes").as_array() {
                row.set("substitutes", Value::from_iter(nodes.iter().map(name)));
            }
        }
        self.rows
    }
}

/// A row of the view `sets`, read back.
pub struct StoredSet {
    /// The columns that say which question it answers.
    pub heading: Row,
    question: Question,
    set: Vec<bool>,
    method: &'static str,
    seed: u64,
}

impl StoredSet {
    /// The random graph that `row` is about, if it names no file.
    pub fn random_graph(row: &Row) -> Result<Instance, Invalid> {
        let recipe = ["d", "degrees", "n", "seed"]
            .into_iter()
            .filter(|name| !row.get(name).is_null());
        let given = recipe.fold(Row::new().with("p", 1), |given, name| {
            given.with(name, row.get(name).clone())
        });
        let graph = Job::new(Kind::named("search")?, &given, None)?.drawn_graph()?;
        Ok(Network::numbered((*graph).clone()).into())
    }

    /// Reads `row`, which is about `instance`.
    pub fn of(row: &Row, instance: &Instance) -> Result<Self, Invalid> {
        let question = Question::in_row(row).ok_or(Invalid(
            "a set with more than two states cannot be explained".into(),
        ))?;
        let set = row
            .text("set")
            .and_then(|set| Set(set.into()).unpack(instance.choices()));
        let place = match row.has("graph") {
            true => [&["graph"][..], &READING.map(|own| own.0), &["graph_hash"]].concat(),
            false => vec!["d", "degrees", "n", "seed"],
        };
        let columns = place
            .into_iter()
            .chain(["p", "rule"])
            .chain(OPTIONS.map(|option| option.name));
        let columns = columns.filter(|&name| name == "p" || !row.get(name).is_null());
        Ok(Self {
            heading: columns.fold(Row::new(), |heading, name| {
                heading.with(name, row.get(name).clone())
            }),
            question,
            set: set.ok_or(Invalid("the database holds a damaged set".into()))?,
            // Each solver has a setting that the others lack.
            method: [("gamma", "hpr"), ("alpha", "anneal")]
                .iter()
                .find(|own| row.has(own.0))
                .map_or("search", |own| own.1),
            seed: row.get("seed").as_u64().unwrap_or(1),
        })
    }

    /// The set on its `instance`.
    pub fn on<'a>(&'a self, instance: &'a Instance) -> Subject<'a> {
        let Self {
            question,
            method,
            seed,
            ..
        } = *self;
        Subject {
            instance,
            question,
            set: &self.set,
            method,
            seed,
            worlds: None,
        }
    }
}
