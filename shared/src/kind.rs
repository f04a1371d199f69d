//! What a kind of study declares.

use std::sync::Arc;
use std::time::Duration;

use serde_json::Value;
use takeover_cavity::portfolio::{Needs, Standing};
use takeover_cavity::{Cost, Error, Model, Rule};
use takeover_graph::Graph;

use crate::found::Found;
use crate::origin::Origin;
use crate::parameter::Fallback;
use crate::point::NO_DEADLINE;
use crate::solver;
use crate::worlds::CONFIDENCE;
use crate::{
    GraphInfo, Instance, Invalid, OPTIONS, Outcome, Parameter, Point, Row, START_FROM, STEERING,
    Switch,
};

/// A kind of study, such as `rs` or `hpr`.
#[derive(Debug)]
pub struct Kind {
    /// The name on the command line.
    pub name: &'static str,
    /// One line for `--help`.
    pub about: &'static str,
    /// Parameters of a run that takes seconds, for `--help`.
    pub example: &'static str,
    /// Raised whenever the same parameters would give another result, and with it that of each search that plans it.
    pub version: u32,
    /// In the order of the grid: the last one varies fastest, apart from `seed`.
    pub parameters: &'static [Parameter],
    /// Whether `--graph` may take the place of `-d` and `-n`.
    pub reads_graphs: bool,
    /// The first columns of the summary, present in every row. Parameters and results not named here follow.
    pub columns: &'static [&'static str],
    /// The names that `--rows` takes. For a search in rounds, those of the kinds that it plans.
    pub row_sets: &'static [&'static str],
    pub(crate) method: Method,
    /// For a kind that reads graphs.
    pub(crate) vet: Option<Vet>,
}

/// Checks a point against the user's files, of which its [`Estimate`] knows only the degrees.
pub(crate) type Vet = fn(&Point, &Instance) -> Result<(), Error>;

/// Checks a job quickly and says what it needs. It must not depend on the seed.
pub(crate) type Estimate = fn(&Point) -> Result<Cost, Error>;

/// Runs a job on its graph, given the user's files.
pub(crate) type Trial =
    fn(&Point, &Graph, (Option<&Instance>, Origin), &Switch) -> Result<Outcome, Error>;

/// How a point of the grid is answered.
#[derive(Debug)]
pub(crate) enum Method {
    /// One job gives one row. `run` gets the user's graph, if there is one.
    Direct {
        cost: Estimate,
        run: fn(&Point, Option<&Instance>, &Switch) -> Result<Outcome, Error>,
    },
    /// One job looks for a set of initial +1 nodes on one graph, and the seeds of a point are averaged.
    Solver {
        cost: Estimate,
        solve: fn(&Point, &Model, &Switch) -> Result<Found, Error>,
    },
    /// A solver that has a best set at any time, and goes on from a checkpoint. `solve` is told how long the job has
    /// already spent on its graph and model, and `found` describes where it stands, at its end or on the way.
    Anytime {
        needs: fn(&Point) -> Result<Needs, Error>,
        solve: fn(&Point, &Model, Origin, Duration, &Switch) -> Result<Found, Error>,
        found: fn(&Standing) -> Found,
    },
    /// One job runs the dynamics on one graph, and `pool` sums up the results of a point's seeds.
    Trial {
        cost: Estimate,
        run: Trial,
        job_columns: &'static [&'static str],
        pool: fn(&[Row]) -> Row,
    },
    /// A search over jobs of other kinds. It runs from its start whenever a job has finished, asks the inquiry for
    /// each outcome that it wants, and returns `None` while it has to wait. Its row is the same in whatever order
    /// jobs finish, provided that it never goes on without an outcome that it asked for.
    Rounds(fn(&Point, &mut dyn Inquiry) -> Result<Option<Row>, Invalid>),
}

/// How a search in rounds gets at outcomes. Whatever it asks for and has not finished is planned.
pub(crate) trait Inquiry {
    /// Names a job like those of later rounds. If it would be refused, the study is, before its first round.
    fn foresee(&mut self, kind: &'static Kind, given: &Row) -> Result<(), Invalid>;

    /// The summary of the job of `kind` with the `given` parameters, or `None` while it has not finished.
    fn ask(&mut self, kind: &'static Kind, given: &Row) -> Result<Option<Row>, Invalid>;
}

impl Kind {
    /// Checks the `given` parameters and fills in the others. A `graph` takes the place of `d` and `n`.
    pub(crate) fn point(
        &self,
        given: &Row,
        graph: Option<Arc<GraphInfo>>,
    ) -> Result<Point, Invalid> {
        for (name, _) in given.cells() {
            self.parameter(name)?;
        }
        if graph.is_some() && !self.reads_graphs {
            return Err(Invalid(format!(
                "{} is about random regular graphs; give -d, not --graph",
                self.name
            )));
        }
        if given_rule(given).is_some_and(Rule::has_law) && self.parameter(CONFIDENCE.name).is_err()
        {
            let kind = self.name;
            return Err(Invalid(format!(
                "{kind} cannot serve a law in --rule; use search"
            )));
        }
        let mut point = Point::blank(self.parameters.iter().map(|own| own.name), graph);
        for parameter in self.parameters {
            let replacement = match parameter.name {
                "d" | "n" | "degrees" if point.graph().is_some() => Some("--graph"),
                "d" if given.has("degrees") => Some("--degrees"),
                "lambda" if given.has("magnetisation") => Some("--magnetisation"),
                "magnetisation" if given.has("set") => Some("--set"),
                _ => None,
            };
            let value = match (given.get(parameter.name), &parameter.default) {
                (Value::Null, _) if replacement.is_some() => Value::Null,
                (_, _) if let Some(replacement) = replacement => {
                    return Err(Invalid(format!(
                        "{replacement} takes the place of {}; give only one",
                        parameter.flag()
                    )));
                }
                (Value::Null, Fallback::Absent | Fallback::Neutral(_)) => Value::Null,
                (value, Fallback::Neutral(neutral)) => {
                    let (value, neutral) = (parameter.canonical(value)?, parameter.parse(neutral)?);
                    if value == neutral { Value::Null } else { value }
                }
                (Value::Null, Fallback::Fixed(text)) => parameter.parse(text)?,
                (Value::Null, Fallback::Derived(derive)) => match derive(&point) {
                    Value::Null => Value::Null,
                    value => parameter.canonical(&value)?,
                },
                (Value::Null, _) if parameter.name == "p" && point.traits().steps > 0 => {
                    point.traits().steps.into()
                }
                (Value::Null, Fallback::Required) => match table_degree(given) {
                    Some(degree) if parameter.name == "d" => parameter.canonical(&degree.into())?,
                    _ => return Err(self.missing(parameter)),
                },
                (value, _) => parameter.canonical(value)?,
            };
            point.set(parameter.name, value);
            if parameter.name == "n"
                && let Some(law) = point.law()
            {
                law.degree_counts(point.count("n"))?;
            }
        }
        if let Some((table, d)) = table_degree(given).zip(point.option("d").as_u64())
            && table as u64 != d
        {
            let rule = point.rule();
            return Err(Invalid(format!(
                "the rule {rule} is for degree {table}, not {d}; leave out -d"
            )));
        }
        Ok(point)
    }

    fn missing(&self, parameter: &Parameter) -> Invalid {
        let has_choice = self.reads_graphs && parameter.name == "d";
        let or = if has_choice { " or --graph" } else { "" };
        let (name, flag, example) = (self.name, parameter.flag(), self.example);
        Invalid(format!(
            "{name} needs {flag}{or}, as in: takeover run {name} {example}"
        ))
    }

    /// The parameter of this name.
    pub fn parameter(&self, name: &str) -> Result<&'static Parameter, Invalid> {
        self.parameters
            .iter()
            .find(|parameter| parameter.name == name)
            .ok_or_else(|| {
                if name == "degrees" {
                    return Invalid(format!(
                        "{} is about random regular graphs; give -d, not --degrees",
                        self.name
                    ));
                }
                if let Some(option) = OPTIONS
                    .iter()
                    .chain(&STEERING)
                    .find(|option| option.name == name)
                {
                    let (kind, flag) = (self.name, option.flag());
                    return Invalid(format!("{kind} cannot serve {flag}; use search"));
                }
                let names: Vec<_> = self
                    .parameters
                    .iter()
                    .filter(|parameter| !parameter.is_hidden())
                    .map(|parameter| parameter.name)
                    .collect();
                Invalid(format!(
                    "{} has no parameter {name:?}; it has {}",
                    self.name,
                    names.join(", ")
                ))
            })
    }

    /// Whether its jobs find sets of initial +1 nodes.
    pub fn finds_sets(&self) -> bool {
        matches!(self.method, Method::Solver { .. } | Method::Anytime { .. })
    }

    /// Whether each of its jobs has one graph, and its summary is over their seeds.
    pub fn pools_seeds(&self) -> bool {
        self.finds_sets() || matches!(self.method, Method::Trial { .. })
    }

    /// The parameter that names the set which its jobs start from.
    pub fn upload(&self) -> Result<&'static Parameter, Invalid> {
        let own = self
            .parameters
            .iter()
            .find(|parameter| parameter.is_upload());
        own.map_or_else(|| self.parameter(START_FROM.name), Ok)
    }

    /// Whether its jobs go on from a checkpoint after a stop.
    pub fn resumes(&self) -> bool {
        matches!(self.method, Method::Anytime { .. })
    }

    /// Whether it plans jobs of other kinds, in rounds.
    pub fn plans_in_rounds(&self) -> bool {
        matches!(self.method, Method::Rounds(_))
    }

    /// The first columns of a row for one job.
    pub fn job_columns(&self) -> &'static [&'static str] {
        match self.method {
            Method::Trial { job_columns, .. } => job_columns,
            _ if self.finds_sets() => solver::JOB_COLUMNS,
            _ => self.columns,
        }
    }

    /// The parameters of the job that a row of this kind comes from.
    pub fn parameters_in(&self, row: &Row) -> Row {
        let mut job = row
            .text("graph")
            .map_or_else(Row::new, |name| Row::new().with("graph", name));
        for name in self.parameters.iter().map(|parameter| parameter.name) {
            if name == "p" && row.get(name).is_null() {
                job.set(name, NO_DEADLINE);
            }
            let asked = format!("{name}_asked");
            let value = row.get(if row.has(&asked) { &asked } else { name });
            if !(value.is_null() || row.has("graph") && matches!(name, "d" | "n")) {
                job.set(name, value.clone());
            }
        }
        job
    }

    /// Those of `given` that are not at their defaults, apart from the ones that say which problem it is.
    pub fn settings_in(
        &self,
        given: &Row,
        graph: Option<&Arc<GraphInfo>>,
    ) -> Vec<&'static Parameter> {
        let is_set = |parameter: &&Parameter| {
            let mut others = given.clone();
            others.remove("graph");
            let Some(value) = others.remove(parameter.name) else {
                return false;
            };
            !self
                .point(&others, graph.cloned())
                .is_ok_and(|point| *point.value(parameter.name) == value)
        };
        let settings = self
            .parameters
            .iter()
            .filter(|parameter| !matches!(parameter.name, "d" | "degrees" | "p" | "n" | "seed"));
        settings.filter(is_set).collect()
    }
}

/// The degree that the `given` rule is written for, if it is a table.
fn table_degree(given: &Row) -> Option<usize> {
    given_rule(given)?.degree()
}

fn given_rule(given: &Row) -> Option<Rule> {
    given.text("rule")?.parse().ok()
}
