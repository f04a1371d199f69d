//! The typical dynamics: any rule on any graph, from a random start or a given one, with updates that may be left out or
//! turned round.
//!
//! ```
//! use takeover_cavity::{Question, Rule, simulate};
//!
//! let graph = takeover_graph::random_regular(5, 1000, 1)?;
//! let question = Question::new(&graph, Rule::default(), None);
//! let run = simulate::run(question, &simulate::Settings::new(0.5), None, &())?;
//! assert!(run.consensus && run.period == Some(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::collections::HashMap;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::compiled::{Model, magnetisation};
use super::orbit::Orbit;
use super::question::Question;
use crate::control::{Control, Cost, Error, require, stream};

/// With no deadline a run is given up after so many steps, or once it has touched so many arcs and a hundred times all.
const MOST_STEPS: usize = 100_000;
const PATIENCE: u64 = 1_000_000_000;

/// The measured seconds for a node or an arc in a step, and the steps after which a run has mostly come to rest.
const ARC_SECONDS: f64 = 5e-9;
const TYPICAL_STEPS: usize = 30;

/// The bytes for each node and for each step.
const NODE_BYTES: u64 = 64;
const STEP_BYTES: u64 = 100;

/// How a run starts, and how its nodes update.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// That of a random start, which has the nearest whole number of +1 nodes that the fixed starts allow.
    pub magnetisation: f64,
    /// The chance that a node updates in a step.
    pub activity: f64,
    /// The chance that an update gives the opposite of what the rule says.
    pub noise: f64,
    /// Seeds every random choice.
    pub seed: u64,
}

impl Settings {
    /// All nodes update in each step, without noise. The seed is 1.
    pub fn new(magnetisation: f64) -> Self {
        Self {
            magnetisation,
            activity: 1.0,
            noise: 0.0,
            seed: 1,
        }
    }

    fn is_deterministic(&self) -> bool {
        self.activity == 1.0 && self.noise == 0.0
    }
}

/// What became of one start.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The magnetisation at each step from 0: up to the deadline, or with none until a state comes again.
    pub trace: Vec<f64>,
    /// Whether all nodes are +1 at the last of those steps.
    pub consensus: bool,
    /// The first step that lies on the final cycle, or the last step if none was found.
    pub steps: usize,
    /// The length of that cycle. Random updates have one only where no node would change.
    pub period: Option<usize>,
}

/// What [`run`] needs on a graph of so many `nodes` and `edges`, or why it refuses.
pub fn cost(
    nodes: usize,
    edges: usize,
    deadline: Option<usize>,
    settings: &Settings,
) -> Result<Cost, Error> {
    let Settings {
        magnetisation,
        activity,
        noise,
        ..
    } = *settings;
    require(nodes > 0, || "the graph has no nodes".into())?;
    require(magnetisation.abs() <= 1.0, || {
        format!("`magnetisation` must lie within ±1, not {magnetisation}")
    })?;
    require(activity > 0.0 && activity <= 1.0, || {
        format!("`activity` must lie in (0, 1], not {activity}")
    })?;
    require((0.0..=1.0).contains(&noise), || {
        format!("`noise` must lie in [0, 1], not {noise}")
    })?;
    require(noise == 0.0 || deadline.is_some(), || {
        "with `noise` the dynamics never comes to rest; give a finite `p`".into()
    })?;
    let most = deadline.unwrap_or(MOST_STEPS);
    let steps = if noise > 0.0 {
        most
    } else {
        most.min(TYPICAL_STEPS)
    };
    Ok(Cost {
        bytes: NODE_BYTES * nodes as u64 + STEP_BYTES * most as u64,
        work: ARC_SECONDS * (nodes + 2 * edges) as f64 * steps as f64,
        threads: 1,
    })
}

/// Refuses a question whose dynamics is not defined, or which leaves its rules to chance.
pub fn check(question: Question) -> Result<(), Error> {
    dynamics(question).map(drop)
}

fn dynamics(question: Question<'_>) -> Result<Model<'_>, Error> {
    let model = question.without_answer()?;
    model.refuse_doubt("simulate")?;
    model.refuse_incentives("simulate")?;
    model.require_basic("simulate")?;
    Ok(model)
}

/// Runs the dynamics of `question` from `set`, or from a random start. Its targets, costs and goal have no part, and a
/// fixed start overrules the set.
pub fn run(
    question: Question,
    settings: &Settings,
    set: Option<&[bool]>,
    control: &dyn Control,
) -> Result<Run, Error> {
    let model = &dynamics(question)?;
    let (nodes, deadline, rng) = (
        model.nodes(),
        model.deadline(),
        &mut stream(settings.seed, 0),
    );
    cost(nodes, model.graph().edge_count(), deadline, settings)?;
    let start = match set {
        Some(set) => (0..nodes)
            .map(|node| model.start(node).unwrap_or(set.get(node) == Some(&true)))
            .collect(),
        None => random_start(model, settings.magnetisation, rng),
    };
    let (mut orbit, mut seen) = (Orbit::new(model, &start), Seen::new(nodes, settings));
    let patience = PATIENCE + 100 * model.influence.size() as u64;
    let cycle = loop {
        control.step(deadline.map_or(0.0, |p| orbit.now() as f64 / p as f64))?;
        if let Some(first) = seen.note(&orbit) {
            break Some((first, orbit.now() - first));
        }
        orbit.find_changes();
        if orbit.changed.is_empty() && settings.noise == 0.0 {
            break Some((orbit.now(), 1));
        }
        if deadline.map_or(orbit.now() == MOST_STEPS || orbit.work > patience, |p| {
            orbit.now() == p
        }) {
            break None;
        }
        if !settings.is_deterministic() {
            disturb(&mut orbit, settings, rng);
        }
        orbit.make_changes();
    };
    let mut counts = orbit.counts();
    if let Some(((_, period), p)) = cycle.zip(deadline) {
        (counts.len()..=p).for_each(|step| counts.push(counts[step - period]));
    }
    Ok(Run {
        consensus: counts.last() == Some(&nodes),
        steps: cycle.map_or(orbit.now(), |(first, _)| first),
        period: cycle.map(|(_, period)| period),
        trace: counts
            .iter()
            .map(|&count| magnetisation(count, nodes))
            .collect(),
    })
}

fn random_start(model: &Model, magnetisation: f64, rng: &mut ChaCha8Rng) -> Vec<bool> {
    let mut start = model.uniform_set(false);
    let mut free = Vec::from_iter((0..start.len()).filter(|&node| model.start(node).is_none()));
    let wanted = (0.5 * (1.0 + magnetisation) * start.len() as f64).round() as usize;
    let lacking = wanted.saturating_sub(start.iter().filter(|&&plus| plus).count());
    free.shuffle(rng);
    free.iter()
        .take(lacking)
        .for_each(|&node| start[node] = true);
    start
}

/// Turns the changes that the rules ask for into those that happen.
fn disturb(orbit: &mut Orbit, settings: &Settings, rng: &mut ChaCha8Rng) {
    let asked = std::mem::take(&mut orbit.changed);
    // Whichever does not change now is still to.
    asked.iter().for_each(|&node| orbit.make_due(node as usize));
    if settings.noise > 0.0 {
        for node in 0..orbit.nodes() {
            if !orbit.is_due(node)
                && !orbit.is_held(node)
                && rng.random_bool(settings.activity * settings.noise)
            {
                orbit.changed.push(node as u32);
            }
        }
        orbit.work += orbit.nodes() as u64;
    }
    let obeys = settings.activity * (1.0 - settings.noise);
    orbit
        .changed
        .extend(asked.into_iter().filter(|_| rng.random_bool(obeys)));
}

/// The states of a deterministic run so far. Each is known by the XOR of a random key for each node that differs from
/// the start, which has too many bits for two states to share one.
struct Seen {
    keys: Vec<u128>,
    now: u128,
    steps: HashMap<u128, usize>,
}

impl Seen {
    fn new(nodes: usize, settings: &Settings) -> Self {
        let (nodes, mut rng) = (
            if settings.is_deterministic() {
                nodes
            } else {
                0
            },
            stream(0, 1),
        );
        Self {
            keys: (0..nodes).map(|_| rng.random()).collect(),
            now: 0,
            steps: HashMap::new(),
        }
    }

    /// Notes the state after a step, and returns the step that had it before.
    fn note(&mut self, orbit: &Orbit) -> Option<usize> {
        for &node in &orbit.changed {
            self.now ^= self.keys.get(node as usize)?;
        }
        self.keys.first()?;
        self.steps.insert(self.now, orbit.now())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use takeover_graph::{Graph, random_regular};

    use super::*;
    use crate::model::compiled::positives;
    use crate::model::rule::Rule;
    use crate::model::samples::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_run_is_the_plain_dynamics_up_to_its_first_repeat(
            table in 0..256usize, p in proptest::option::of(1..40usize), hold: bool, set: [bool; 12], seed: u64,
        ) {
            let graph = random_regular(3, 12, seed).unwrap();
            let question = || Question::new(&graph, Rule::tables(3).nth(table).unwrap(), p).hold(hold);
            let found = run(question(), &Settings::new(0.0), Some(&set), &()).unwrap();

            let model = dynamics(question()).unwrap();
            let (mut history, mut states) = (model.history(&set), Vec::new());
            let first = loop {
                let state = history.next().unwrap();
                match states.iter().position(|earlier| *earlier == state) {
                    Some(first) => break first,
                    None => states.push(state),
                }
            };
            let period = states.len() - first;
            let is_known = p.is_none_or(|p| p >= states.len() - usize::from(period == 1));
            let expected = if is_known { (first, Some(period)) } else { (p.unwrap(), None) };
            prop_assert_eq!((found.steps, found.period), expected);
            let trace = model.history(&set).take(found.trace.len());
            prop_assert_eq!(&found.trace, &Vec::from_iter(trace.map(|state| magnetisation(positives(&state), 12))));
            prop_assert!(p.is_none_or(|p| found.trace.len() == p + 1));
        }
    }

    /// Without edges each node is a Markov chain of two states.
    #[test]
    fn activity_and_noise_have_the_means_of_their_chain() {
        let graph = Graph::from_edges(100_000, &[]).unwrap();
        let settings = Settings {
            activity: 0.5,
            noise: 0.1,
            ..Settings::new(0.6)
        };
        // A node that stays flips with the chance a·q, and one that changes with a·(1 − q).
        for (rule, factor) in [("stay", 0.9f64), ("majority-change", 0.1)] {
            let found = run(
                Question::new(&graph, rule.parse().unwrap(), Some(6)),
                &settings,
                None,
                &(),
            )
            .unwrap();
            assert_eq!((found.trace[0], found.steps, found.period), (0.6, 6, None));
            for (step, m) in (0..).zip(found.trace) {
                assert!(
                    (m - 0.6 * factor.powi(step)).abs() < 0.01,
                    "{rule} {step}: {m}"
                );
            }
        }
    }

    #[test]
    fn a_pair_that_swaps_for_ever_comes_to_rest_once_its_nodes_take_turns() {
        let pair = Graph::from_edges(2, &[(0, 1)]).unwrap();
        let ends = |activity| {
            let settings = Settings {
                activity,
                ..Settings::new(0.0)
            };
            let found = run(
                Question::new(&pair, Rule::default(), None),
                &settings,
                None,
                &(),
            )
            .unwrap();
            (found.period, found.trace[found.steps].abs())
        };
        assert_eq!([ends(1.0), ends(0.5)], [(Some(2), 0.0), (Some(1), 1.0)]);
    }
}
