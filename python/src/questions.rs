//! One question on one graph, answered, replayed or scored here, with no queue and no file.

use std::collections::BTreeMap;
use std::sync::Arc;

use pyo3::prelude::*;
use takeover::{Failure, Size, say};
use takeover_cavity::Control;
use takeover_shared::{
    Bytes, Error, Fault, GraphFile, Graphs, Instance, Job, Kind, Origin, Plurality, Question, Row,
    Rule, Spec, Study, WORLDS, amount, score,
};

use crate::graphs::Graph;
use crate::start::Start;
use crate::states;
use crate::waiting::{attend, attend_anytime, raise};

/// The one job that `spec` names on `instance`, from a `start` with its name.
fn only_job(
    mut spec: Spec,
    instance: &Instance,
    start: Option<&(Instance, String)>,
) -> Result<Job, Failure> {
    // Nothing is stored, so any two words will do as hashes.
    let mut known = Graphs::new();
    let mut add = |instance: &Instance, hash: &str, name: &str| {
        let file = GraphFile::new(hash, name);
        known.insert(hash.into(), Arc::new(instance.info(file.clone())));
        file
    };
    spec.graphs = vec![add(instance, "", "")];
    spec.start = start.map(|(start, name)| add(start, "start", name));
    Study::new(&spec, &known)?.only_point()?.ok_or_else(|| {
        let why = "give each parameter one value; takeover.run takes lists and ranges";
        Failure::Usage(why.into())
    })
}

/// A job's row and the rows of its progress, as JSON. If it found a set, the places of its nodes follow, its
/// replay if there is one world, and with more than two states the state at each place.
type Solved = (String, Option<Vec<usize>>, Option<Replay>, Option<Vec<u8>>);

/// Sets are scored in batches of about so many flags, one for each set and node. Each batch meets the same worlds.
const BATCH_FLAGS: usize = 1 << 27;

const TOO_FEW: &str = "too few targets are won";

fn pool(threads: usize) -> Result<rayon::ThreadPool, Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|why| Failure::Failed(why.to_string()))
}

/// The job of `search` with these parameters, which say what is asked of a set.
pub fn job_of_search(graph: &Graph, parameters: BTreeMap<String, String>) -> Result<Job, Failure> {
    let spec = Spec {
        parameters,
        ..Spec::new("search", &[])
    };
    only_job(spec, &graph.instance, None)
}

/// Runs one job of a solver.
#[pyfunction]
pub fn solve(
    graph: Graph,
    kind: String,
    parameters: BTreeMap<String, String>,
    start: Option<Start>,
    size: (Option<u16>, Option<String>),
    progress: &Bound<PyAny>,
) -> PyResult<Solved> {
    attend_anytime(progress, move |watch| {
        let instance = &*graph.instance;
        if !Kind::named(&kind)?.finds_sets() {
            let why = format!("{kind} looks for no set; takeover.run computes it");
            return Err(Failure::Usage(why));
        }
        let spec = Spec {
            parameters,
            ..Spec::new(&kind, &[])
        };
        let start = match start.map(|start| start.on(Some(&graph))) {
            Some(start) => Some((start.read(&spec, &[instance])?, start.name())),
            None => None,
        };
        let job = only_job(spec, instance, start.as_ref())?;
        job.warning(instance).into_iter().for_each(say);
        let resources = Size::new(size.0, size.1.as_deref())?.settings().resources;
        let cost = job.cost()?;
        let (needs, limit) = (Bytes(cost.bytes).reserved(), Bytes(resources.bytes));
        if needs > limit {
            return Err(Failure::Usage(format!(
                "it needs {needs} of memory, past the limit of {limit} here; raise --memory"
            )));
        }
        let pool = pool(resources.cores.min(cost.threads.max(1)))?;
        let origin = Origin {
            start: start.as_ref().map(|(start, _)| start),
            state: None,
        };
        let outcome = match pool.install(|| job.run_from(origin, Some(instance), &watch.switch)) {
            Err(Error::Cancelled) if let Some(so_far) = watch.switch.checkpoint() => {
                job.scored_so_far(Some(instance), so_far.outcome)?
            }
            outcome => outcome.map_err(|error| instance.explain(error))?,
        };
        job.check(Some(instance), &outcome)
            .map_err(|why| Failure::Failed(why.0))?;

        let set = outcome
            .detail
            .set
            .as_ref()
            .and_then(|set| set.unpack(job.choices()));
        let places = set.as_ref().map(|set| graph.places(set));
        let digits = outcome.detail.start.as_ref();
        let start = digits.map(|digits| Vec::from_iter(digits.bytes().map(|digit| digit - b'0')));
        let states = start.as_ref().map(|start| {
            let nodes = (0..start.len()).map(|place| graph.choice_at(place));
            nodes.map(|node| start[node]).collect()
        });
        let progress = outcome.detail.rows.get("progress").cloned();
        let row = job.finished_row(outcome);
        let set = set.filter(|_| row.count("won").is_some());
        // The best set so far is replayed after Ctrl-C too, so nothing stops this.
        let replay = set.map(|set| match start {
            Some(start) => Replay::of_states(graph.clone(), &job, start, &()),
            None => Replay::new(graph.clone(), job.question(), set, &()),
        });
        let rows = (row, progress.unwrap_or_default());
        let rows = serde_json::to_string(&rows).expect("the keys are strings");
        Ok((rows, places, replay.transpose()?, states))
    })
}

/// Replays the nodes at `places`, or with more than two states the `states` at all places, under the parameters of `search`.
#[pyfunction]
pub fn replay(
    py: Python,
    graph: Graph,
    parameters: BTreeMap<String, String>,
    places: Vec<usize>,
    states: Option<Vec<u8>>,
) -> PyResult<Replay> {
    attend(py, None, move |watch| {
        let job = job_of_search(&graph, parameters)?;
        if job.value("states").is_null() {
            let set = graph.marks(&places);
            return Replay::new(graph, job.question(), set, &watch.switch);
        }
        // The estimate refuses whatever else is asked and is defined for two states alone.
        job.cost()?;
        let Some(states) = states.filter(|states| states.len() == job.nodes()) else {
            let why = "with --states above 2 the set alone does not say what happens; \
                       give what search returned, or a dict from every node to its state";
            return Err(Failure::Usage(why.into()));
        };
        let places = graph.place_of_each_node();
        let start = places.iter().map(|&place| states[place]).collect();
        Replay::of_states(graph, &job, start, &watch.switch)
    })
}

/// Scores each of `sets`, given by the places of its nodes, under the parameters of `search`. Returns rows as JSON.
#[pyfunction]
pub fn evaluate(
    graph: Graph,
    parameters: BTreeMap<String, String>,
    sets: Vec<Vec<usize>>,
    worlds: Option<String>,
    threads: Option<u16>,
    progress: &Bound<PyAny>,
) -> PyResult<String> {
    attend(progress.py(), Some(progress), move |watch| {
        let explain = |error| graph.instance.explain(error);
        let worlds = worlds.map(|text| WORLDS.real(&text)).transpose()?;
        let worlds = worlds.map(|worlds| worlds as usize);
        let job = job_of_search(&graph, parameters)?;
        if !job.value("states").is_null() {
            return Err(Failure::Usage(
                "evaluate cannot serve --states above 2".into(),
            ));
        }
        let model = job.question().dynamics(&graph.instance).map_err(explain)?;
        let pool = pool(Size::new(threads, None)?.settings().resources.cores)?;
        let share = |done: usize| done as f64 / sets.len() as f64;
        let mut rows = Vec::new();
        for batch in sets.chunks(BATCH_FLAGS.div_ceil(model.nodes().max(1))) {
            let part = watch
                .switch
                .part(share(rows.len()), share(rows.len() + batch.len()));
            let batch: Vec<_> = batch.iter().map(|places| graph.marks(places)).collect();
            let scores = pool.install(|| model.evaluate(&batch, worlds, job.seed(), &part));
            rows.extend(scores.map_err(explain)?.iter().map(|evaluation| {
                score(evaluation)
                    .with("cost", amount(evaluation.cost))
                    .with("fault", evaluation.fault.map(in_words))
            }));
        }
        Ok(serde_json::to_string(&rows).expect("the keys are strings"))
    })
}

fn in_words(fault: Fault) -> &'static str {
    match fault {
        Fault::Start { .. } => "the set disobeys a fixed start",
        Fault::Incentives { .. } => "the set buys two incentives for one node",
        Fault::Budget => "the set costs more than the budget",
        Fault::Chance => "the goal is met in too few worlds",
        _ => TOO_FEW,
    }
}

#[pyfunction]
pub fn is_rule(text: &str) -> bool {
    text.parse::<Rule>().is_ok()
}

/// A set, and what becomes of it.
#[pyclass(frozen)]
#[derive(Clone)]
pub struct Replay {
    graph: Graph,
    question: Question,
    set: Arc<[bool]>,
    /// With more than two states, that of each node at the start. State 0 then stands for +1.
    states: Option<Arc<[u8]>>,
    /// How many nodes are +1 at each step that is shown.
    #[pyo3(get)]
    counts: Vec<usize>,
    /// `cost`, `won`, `steps` and `fault`, as JSON.
    #[pyo3(get)]
    verdict: String,
}

impl Replay {
    fn new(
        graph: Graph,
        question: Question,
        set: Vec<bool>,
        control: &dyn Control,
    ) -> Result<Self, Failure> {
        let explain = |error| graph.instance.explain(error);
        let model = question.dynamics(&graph.instance).map_err(explain)?;
        if !model.is_sure() {
            let fix = "takeover.evaluate scores a set over many worlds";
            question
                .refuse_chance(&graph.instance, "replay", fix)
                .map_err(explain)?;
        }
        let mut replay = model.replay_under(&set, control).map_err(explain)?;
        let verdict = Row::new()
            .with("cost", amount(replay.cost))
            .with("won", replay.won)
            .with("steps", replay.steps)
            .with("fault", replay.fault.map(in_words));
        replay.counts.truncate(question.last_shown(&replay) + 1);
        drop(model);
        Ok(Self {
            graph,
            question,
            set: set.into(),
            states: None,
            counts: replay.counts,
            verdict: verdict.to_json(),
        })
    }

    /// What becomes of the states at the `start`, in the question of a `job` with more than two.
    fn of_states(
        graph: Graph,
        job: &Job,
        start: Vec<u8>,
        control: &dyn Control,
    ) -> Result<Self, Failure> {
        let explain = |error| graph.instance.explain(error);
        let (question, ties) = (job.question(), graph.instance.network.graph());
        let states = job.value("states").as_u64().unwrap_or_default() as usize;
        let p = question.deadline.unwrap_or_default();
        // One step is enough to refuse a start that does not fit.
        Plurality::new(ties, states, 1)
            .and_then(|first| first.replay(&start))
            .map_err(explain)?;
        let counts = states::counts(ties, &start, p, control).map_err(explain)?;
        let steps = counts.iter().position(|&count| count == start.len());
        let verdict = Row::new()
            .with("cost", counts[0])
            .with("won", counts[p])
            .with("steps", steps)
            .with("fault", steps.is_none().then_some(TOO_FEW));
        Ok(Self {
            graph,
            question,
            set: start.iter().map(|&state| state == 0).collect(),
            states: Some(start.into()),
            counts,
            verdict: verdict.to_json(),
        })
    }
}

#[pymethods]
impl Replay {
    /// For each step from the start, the places of the nodes that change, from none at +1. All states at once might not fit in memory.
    fn changes(&self, py: Python) -> PyResult<Vec<Vec<usize>>> {
        let this = self.clone();
        attend(py, None, move |watch| {
            let explain = |error: Error| this.graph.instance.explain(error);
            let instance = &this.graph.instance;
            let model;
            let history: Box<dyn Iterator<Item = Vec<bool>>> = match &this.states {
                Some(start) => Box::new(states::history(instance.network.graph(), start)),
                None => {
                    model = this.question.dynamics(instance).map_err(explain)?;
                    Box::new(model.history(&this.set))
                }
            };
            let places = this.graph.place_of_each_node();
            let (mut before, mut changes) = (vec![false; places.len()], Vec::new());
            for state in history.take(this.counts.len()) {
                watch
                    .switch
                    .step(0.0)
                    .map_err(|stop| explain(stop.into()))?;
                let changed = (0..state.len()).filter(|&node| state[node] != before[node]);
                changes.push(changed.map(|node| places[node]).collect());
                before = state;
            }
            Ok(changes)
        })
    }

    /// The figure that the report would show.
    fn svg(&self, py: Python) -> PyResult<String> {
        let this = self.clone();
        let drawn = attend(py, None, move |_| {
            if let Some(start) = &this.states {
                let network = &this.graph.instance.network;
                let history = states::history(network.graph(), start);
                return Ok(takeover_report::history_svg(network, history, &this.counts));
            }
            Ok(takeover_report::takeover_svg(
                &this.graph.instance,
                this.question,
                &this.set,
                &this.counts,
            ))
        });
        drawn?.ok_or_else(|| raise(Failure::Failed("there is nothing to draw".into())))
    }
}
