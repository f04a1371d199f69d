//! A grid of points of one kind: which jobs it still needs, and which it has.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::grid::MAX_JOBS;
use crate::kind::{Inquiry, Method};
use crate::{
    Bytes, GraphFile, GraphInfo, Graphs, Instance, Invalid, Job, Kind, Outcome, Outcomes, Row,
    Workload, grid,
};

/// The most studies in one sweep.
const MAX_STUDIES: usize = 1000;

/// A study as the user wrote it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spec {
    /// The kind's name.
    pub kind: String,
    /// What the `study` column calls it, if not by its kind.
    pub name: Option<String>,
    /// A value, a list or a range for each parameter that is not left at its default.
    pub parameters: BTreeMap<String, String>,
    /// The user's graphs, in the place of `d` and `n`.
    pub graphs: Vec<GraphFile>,
    /// The uploaded set that its searches start from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<GraphFile>,
}

impl Spec {
    /// A study of `kind` with these parameters.
    pub fn new(kind: &str, parameters: &[(&str, &str)]) -> Self {
        let parameters = parameters
            .iter()
            .map(|&(name, values)| (name.to_owned(), values.to_owned()))
            .collect();
        Self {
            kind: kind.to_owned(),
            parameters,
            ..Self::default()
        }
    }

    /// What the `study` column calls it.
    pub fn label(&self) -> &str {
        self.name
            .as_deref()
            .filter(|name| !name.is_empty())
            .unwrap_or(&self.kind)
    }
}

/// The version of each kind's method, by the kind's name.
pub type Versions = BTreeMap<String, u32>;

/// A study whose axes are valid.
#[derive(Debug)]
pub struct Study {
    kind: &'static Kind,
    label: String,
    graphs: Vec<Option<Arc<GraphInfo>>>,
    /// The set to start from, if there is one, under its hash.
    start: Graphs,
    axes: Vec<(&'static str, Vec<Value>)>,
    /// Apart from the other axes, since defaults and costs are worked out once for all seeds.
    seeds: Option<Vec<Value>>,
    /// The methods that had another version when the study was submitted.
    superseded: Versions,
    /// Whether the rules are all tables of their degrees.
    all_rules: bool,
}

/// Reads the studies of a sweep, and checks their size and every one of their points.
pub fn check_sweep(specs: &[Spec], graphs: &Graphs) -> Result<Vec<Study>, Invalid> {
    check_sweep_within(specs, graphs, Bytes(u64::MAX), &Instances::new())
}

/// The user's files that are in memory, by hash.
pub type Instances = HashMap<String, Instance>;

/// Like [`check_sweep`], for a machine with this much `memory`. It also refuses questions with no answer on `files`.
pub fn check_sweep_within(
    specs: &[Spec],
    graphs: &Graphs,
    memory: Bytes,
    files: &Instances,
) -> Result<Vec<Study>, Invalid> {
    if !(1..=MAX_STUDIES).contains(&specs.len()) {
        return Err(Invalid(format!(
            "a sweep holds 1 to {MAX_STUDIES} studies, not {}",
            specs.len()
        )));
    }
    let mut studies = Vec::new();
    let mut points = 0.0;
    for spec in specs {
        let study = Study::new(spec, graphs)?;
        points += study.size();
        if points > MAX_JOBS as f64 {
            let fix = "use a coarser grid, or split it into several sweeps";
            return Err(Invalid(format!(
                "{points} points are past the limit of {MAX_JOBS} in a sweep; {fix}"
            )));
        }
        studies.push(study);
    }
    studies
        .iter()
        .try_for_each(|study| study.check(memory, files))?;
    Ok(studies)
}

impl Study {
    /// Reads the axes of `spec`. Only [`check_sweep`] looks at each point.
    pub fn new(spec: &Spec, known: &Graphs) -> Result<Self, Invalid> {
        let kind = Kind::named(&spec.kind)?;
        for name in spec.parameters.keys() {
            kind.parameter(name)?;
        }
        if kind
            .upload()
            .is_ok_and(|upload| spec.parameters.contains_key(upload.name))
        {
            let why =
                "a set to start from is no value; upload it, and name it as the study's `start`";
            return Err(Invalid(why.into()));
        }
        let all_rules = spec
            .parameters
            .get("rule")
            .is_some_and(|text| text.trim().eq_ignore_ascii_case("all"));
        let mut axes: Vec<(_, Vec<Value>)> = Vec::new();
        for parameter in kind.parameters {
            let values = match spec.parameters.get(parameter.name) {
                None => continue,
                Some(_) if all_rules && parameter.name == "rule" => {
                    // Each table sets its own degree.
                    let degrees = axes.iter().position(|(name, _)| *name == "d");
                    grid::all_rules(degrees.map(|index| axes.remove(index).1))?
                }
                Some(text) => grid::axis(parameter, text)?,
            };
            axes.push((parameter.name, values));
        }
        let seeds = axes
            .iter()
            .position(|(name, _)| *name == "seed")
            .map(|index| axes.remove(index).1);

        let uploaded = |file: &GraphFile| {
            let missing = || {
                Invalid(format!(
                    "the graph {:?} has not been uploaded; upload it first",
                    file.name
                ))
            };
            let mut info = GraphInfo::clone(known.get(&file.hash).ok_or_else(missing)?);
            info.file = file.clone();
            Ok::<_, Invalid>(Arc::new(info))
        };
        let mut start = Graphs::new();
        if let Some(file) = &spec.start {
            let name = kind.upload()?.name;
            axes.push((name, vec![file.hash.as_str().into()]));
            start.insert(file.hash.clone(), uploaded(file)?);
        }
        let mut seen = HashSet::new();
        let mut graphs = Vec::new();
        for file in spec.graphs.iter().filter(|file| seen.insert(&file.hash)) {
            graphs.push(Some(uploaded(file)?));
        }
        if graphs.is_empty() {
            graphs.push(None);
        }
        Ok(Self {
            kind,
            label: spec.label().to_owned(),
            graphs,
            start,
            axes,
            seeds,
            superseded: Versions::new(),
            all_rules,
        })
    }

    /// The study with the jobs that it meant under these versions. It is for reading results, not for planning.
    #[must_use]
    pub fn under(self, versions: &Versions) -> Self {
        let mut superseded = versions.clone();
        superseded
            .retain(|name, version| Kind::named(name).is_ok_and(|kind| kind.version != *version));
        Self { superseded, ..self }
    }

    /// The study's kind.
    pub fn kind(&self) -> &'static Kind {
        self.kind
    }

    /// What the `study` column calls it.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Whether its points have budgets.
    pub fn has_budgets(&self) -> bool {
        self.axes.iter().any(|(name, _)| *name == "budget")
    }

    /// The jobs that the study needs next, with their costs. Jobs that are queued or running are among them.
    pub fn plan<'a>(
        &'a self,
        known: &'a Outcomes,
    ) -> Box<dyn Iterator<Item = Result<(Job, Workload), Invalid>> + 'a> {
        if self.kind.plans_in_rounds() {
            let needed = self.asked(known).filter(|job| known.get(job).is_none());
            return Box::new(needed.map(|job| job.cost().map(|cost| (job, cost))));
        }
        Box::new(self.cells().flat_map(move |cell| {
            let cost = cell.cost();
            let needed = self.seeded(cell).filter(|job| known.get(job).is_none());
            needed.map(move |job| Ok((job, cost.clone()?)))
        }))
    }

    /// The finished jobs, in the order of the grid.
    pub fn jobs<'a>(&'a self, known: &'a Outcomes) -> impl Iterator<Item = (Job, Outcome)> + 'a {
        self.asked(known)
            .filter_map(|job| known.get(&job).map(|outcome| (job, outcome)))
    }

    /// The points that have their answer, in the order of the grid: what [`Kind::summarise`] takes.
    pub fn answers<'a>(&'a self, known: &'a Outcomes) -> impl Iterator<Item = (Job, Outcome)> + 'a {
        self.points().filter_map(|point| {
            let answer = self
                .inquire(&point, known)
                .1
                .unwrap_or_else(|why| Some(Outcome::new(Row::new().with("note", why.0))));
            answer.map(|outcome| (point, outcome))
        })
    }

    /// What a user should know of its questions on these `files`, once for each graph and rule.
    pub fn warnings(&self, files: &Instances) -> Vec<String> {
        let (mut seen, cells) = (
            HashSet::new(),
            self.cell_count() * usize::from(self.kind.finds_sets()),
        );
        let warning = |cell: Job| {
            let file = &cell.graph()?.file;
            seen.insert((file.hash.clone(), cell.option("rule").to_string()))
                .then_some(())?;
            Some(format!(
                "{}: {}",
                file.name,
                cell.warning(files.get(&file.hash)?)?
            ))
        };
        (0..cells)
            .flat_map(|index| self.cell(index))
            .filter_map(warning)
            .collect()
    }

    /// As a float, since a product of axes can overflow any integer.
    fn size(&self) -> f64 {
        let axes = self
            .axes
            .iter()
            .map(|(_, values)| values)
            .chain(&self.seeds);
        axes.map(|values| values.len() as f64).product::<f64>() * self.graphs.len() as f64
    }

    /// Checks the jobs of the first plan, and those that it foresees, for one seed.
    fn check(&self, memory: Bytes, files: &Instances) -> Result<(), Invalid> {
        // Steps of a large prime reach every cell, and meet a bad value early on whichever axis it stands.
        let count = self.cell_count() as u64;
        let (mut answerable, mut refusals) = (HashSet::new(), Vec::new());
        for index in (0..count).map(|step| (step * 2_654_435_761 % count) as usize) {
            let cell = self.cell(index)?;
            // A model takes long to compile, and does not depend on a method's settings.
            let question = format!("{:?} {}", cell.question(), cell.option("attractor"));
            let hash = cell.graph().map(|graph| graph.file.hash.clone());
            if let Some(file) = hash.as_ref().and_then(|hash| files.get(hash))
                && answerable.insert((hash, question))
            {
                cell.vet(file)?;
            }
            let first = match self.first_jobs(cell) {
                Err(why) if self.all_rules => {
                    refusals.push(why);
                    continue;
                }
                other => other?,
            };
            for (job, cost) in first {
                let needs = Bytes(cost.bytes).reserved();
                if needs > memory {
                    let fix = "use a smaller one, raise --memory, or submit it to a larger machine";
                    return Err(Invalid(format!(
                        "{job} needs {needs} of memory, past the limit of {memory} here; {fix}"
                    )));
                }
            }
        }
        match refusals.last() {
            Some(why) if refusals.len() as u64 == count => {
                Err(Invalid(format!("no rule is allowed here. {why}")))
            }
            _ => Ok(()),
        }
    }

    /// The jobs with which a cell starts and those that it foresees, with their costs, or why it is refused.
    fn first_jobs(&self, cell: Job) -> Result<Vec<(Job, Workload)>, Invalid> {
        let none = Outcomes::default();
        let (requests, answer) = self.inquire(&cell, &none);
        answer?;
        let jobs = match self.kind.plans_in_rounds() {
            true => [requests.foreseen, requests.asked].concat(),
            false => vec![cell],
        };
        let costed = jobs
            .into_iter()
            .map(|job| job.cost().map(|cost| (job, cost)));
        costed.collect()
    }

    fn cell_count(&self) -> usize {
        self.axes
            .iter()
            .map(|(_, values)| values.len())
            .product::<usize>()
            * self.graphs.len()
    }

    /// A point of the grid without its seed.
    fn cell(&self, mut index: usize) -> Result<Job, Invalid> {
        let mut given = Row::new();
        for (name, values) in self.axes.iter().rev() {
            given.set(name, values[index % values.len()].clone());
            index /= values.len();
        }
        let job = Job::new(self.kind, &given, self.graphs[index].clone())?;
        let job = job.with_start_among(&self.start);
        Ok(job.of_version(self.superseded.get(self.kind.name).copied()))
    }

    /// Under `--rule all`, those that the kind refuses are left out.
    fn cells(&self) -> impl Iterator<Item = Job> {
        let cells = (0..self.cell_count()).flat_map(|index| self.cell(index));
        cells.filter(|cell| !self.all_rules || self.first_jobs(cell.clone()).is_ok())
    }

    fn seeded(&self, cell: Job) -> impl Iterator<Item = Job> {
        let count = self.seeds.as_ref().map_or(1, Vec::len);
        (0..count).map(move |at| {
            self.seeds.as_ref().map_or_else(
                || cell.clone(),
                |seeds| cell.with("seed", seeds[at].clone()),
            )
        })
    }

    /// The grid's point, if it has just one.
    pub fn only_point(&self) -> Result<Option<Job>, Invalid> {
        self.cell(0)?;
        Ok(self.points().next().filter(|_| self.size() == 1.0))
    }

    /// Every point of the grid.
    pub fn points(&self) -> impl Iterator<Item = Job> {
        self.cells().flat_map(|cell| self.seeded(cell))
    }

    /// Every job that the study has asked for so far, once.
    fn asked<'a>(&'a self, known: &'a Outcomes) -> Box<dyn Iterator<Item = Job> + 'a> {
        if !self.kind.plans_in_rounds() {
            return Box::new(self.points());
        }
        let mut seen = HashSet::new();
        Box::new(
            self.points()
                .flat_map(|point| self.inquire(&point, known).0.asked)
                .filter(move |job| seen.insert(job.key())),
        )
    }

    /// The jobs that a point's search asks for, and the point's answer if it has one by now.
    fn inquire<'a>(
        &'a self,
        point: &Job,
        known: &'a Outcomes,
    ) -> (Requests<'a>, Result<Option<Outcome>, Invalid>) {
        let mut requests = Requests {
            known,
            superseded: &self.superseded,
            asked: Vec::new(),
            foreseen: Vec::new(),
        };
        let Method::Rounds(search) = self.kind.method else {
            return (requests, Ok(known.get(point)));
        };
        let answer = search(point, &mut requests).map(|row| row.map(Outcome::new));
        match point.stored_version() {
            // This build's search might answer otherwise than the one that ran.
            Some(_) => (requests, Ok(known.get(point))),
            None => (requests, answer),
        }
    }
}

/// The jobs that a search in rounds has named.
struct Requests<'a> {
    known: &'a Outcomes,
    superseded: &'a Versions,
    asked: Vec<Job>,
    foreseen: Vec<Job>,
}

impl Inquiry for Requests<'_> {
    fn foresee(&mut self, kind: &'static Kind, given: &Row) -> Result<(), Invalid> {
        self.foreseen.push(Job::new(kind, given, None)?);
        Ok(())
    }

    fn ask(&mut self, kind: &'static Kind, given: &Row) -> Result<Option<Row>, Invalid> {
        let job = Job::new(kind, given, None)?.of_version(self.superseded.get(kind.name).copied());
        let outcome = self.known.get(&job);
        if outcome.is_none() {
            job.cost()?;
        }
        self.asked.push(job);
        Ok(outcome.map(|outcome| outcome.summary))
    }
}

#[cfg(test)]
mod tests;
