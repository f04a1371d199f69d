//! Simulated annealing, Algorithm 3 of Jankola et al.: single flips of the initial state, under the
//! energy a·Σx(start) − b·Σx(after p steps), while a and b grow.

use rand::RngExt;

use crate::control::{Control, Cost, Error, require, stream};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::objective::Horizon;
use crate::model::problem::{Problem, Solution};
use crate::model::rule::Rule;
use crate::solvers::local;
use crate::solvers::local::cascade::{Cascade, most_steps};
use crate::solvers::local::deficit::{Dynamics, typical_cost};

/// The steps between two calls of the [`Control`].
const STRIDE: u64 = 1 << 12;

/// The longest deadline. A flip's time grows with it, and the budget counts flips.
const MAX_STEPS: usize = 100;

/// A rise in the energy whose Boltzmann weight is below the resolution of a random number.
const NEVER_ACCEPTED: f64 = 40.0;

/// The parameters of Algorithm 3.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The first and the last weight of the initial magnetisation.
    pub a: (f64, f64),
    /// The first and the last weight of the final magnetisation.
    pub b: (f64, f64),
    /// The factor by which both grow at each step.
    pub alpha: f64,
    /// The budget: the most flips to try. The paper's, 2n³, is none in practice.
    pub steps: u64,
    /// Whether to add the few nodes that the state may lack when the budget ends. This step is not in the paper.
    pub mend: bool,
    /// Seeds the first state and every random choice.
    pub seed: u64,
}

impl Settings {
    /// The paper's settings for the nearest degree, and a budget of 20 000 steps for each of `n` nodes.
    pub fn defaults(mean_degree: f64, n: usize) -> Self {
        let (a, b) = if mean_degree.round() >= 6.0 {
            (4.5, 5.0)
        } else {
            (4.0, 6.0)
        };
        Self {
            a: (0.015, a),
            b: (0.01, b),
            alpha: 1.0005,
            steps: 20_000 * n as u64,
            mend: true,
            seed: 1,
        }
    }
}

/// What a run found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The first state that reached consensus, or the last one mended.
    pub best: Option<Solution>,
    /// The nodes that [`Settings::mend`] added to make it.
    pub mended: usize,
    /// The steps taken.
    pub steps: u64,
}

/// What [`solve`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
pub fn cost(
    rule: Rule,
    p: usize,
    degree_counts: &[(usize, usize)],
    settings: &Settings,
) -> Result<Cost, Error> {
    estimate(rule, p, degree_counts, false, settings)
}

/// What [`answer`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
/// `varied` says that the question has more to it than this rule and deadline.
pub fn estimate(
    rule: Rule,
    p: usize,
    degree_counts: &[(usize, usize)],
    varied: bool,
    settings: &Settings,
) -> Result<Cost, Error> {
    let Settings {
        a, b, alpha, steps, ..
    } = *settings;
    for (name, value) in [("a", a.0), ("a", a.1), ("b", b.0), ("b", b.1)] {
        require(value > 0.0 && value <= 1e3, || {
            format!("the weight {name} must lie in (0, 1000], not {value}")
        })?;
    }
    require((1.0..=2.0).contains(&alpha), || {
        format!("alpha must lie in [1, 2], not {alpha}; try 1.0005")
    })?;
    require(steps >= 1, || "the budget must be at least 1 step".into())?;
    if !varied {
        degree_counts
            .iter()
            .try_for_each(|&(degree, _)| rule.check_consensus(degree))?;
    }
    let nodes: f64 = degree_counts.iter().map(|&(_, count)| count as f64).sum();
    require(nodes >= 1.0, || "the graph has no nodes".into())?;
    let most = most_steps(nodes as usize).min(MAX_STEPS);
    require((1..=most).contains(&p), || {
        format!("p must lie in 1..{most}, not {p}")
    })?;
    let arcs: f64 = degree_counts
        .iter()
        .map(|&(degree, count)| degree as f64 * count as f64)
        .sum();
    let step = 2e-8 + 1e-8 * (arcs / nodes) * (p * p) as f64;
    Ok(Cost {
        bytes: (nodes * (16 * p + 48) as f64) as u64,
        work: step * steps as f64,
        threads: 1,
    })
}

/// Anneals until the state reaches consensus or the budget ends.
pub fn solve(problem: &Problem, settings: &Settings, control: &dyn Control) -> Result<Run, Error> {
    answer(&Model::of(problem), settings, control)
}

/// What [`answer`] needs for this model, or why it refuses.
pub fn check(model: &Model, settings: &Settings) -> Result<Cost, Error> {
    model.refuse_doubt("anneal")?;
    let refusal = |what: &str| format!("anneal {what}; search can");
    require(model.objective.budget().is_none(), || {
        refusal("cannot take a `budget`")
    })?;
    require(model.requires_all(), || refusal("cannot take a `cover`"))?;
    let p = model
        .deadline()
        .ok_or_else(|| Error::Refused(refusal("cannot do without a deadline")))?;
    let (rule, degree_counts) = (
        model.common_rule().unwrap_or_default(),
        model.graph().degree_counts(),
    );
    estimate(rule, p, &degree_counts, !model.is_plain(), settings)
}

/// Anneals until every target is won or the budget ends. In the energy, a node's initial state counts
/// by its cost over the mean cost, and only targets count at the end.
pub fn answer(model: &Model, settings: &Settings, control: &dyn Control) -> Result<Run, Error> {
    check(model, settings)?;
    let (rules, mut rng) = (Inequalities::of(model), stream(settings.seed, 0));
    let start = (0..model.nodes())
        .map(|node| model.start(node).unwrap_or(rng.random()))
        .collect();
    let horizon = Horizon::at(model.deadline().expect("it was checked"));
    let mut state = Cascade::new(&rules, horizon, start);
    let free: Vec<usize> = rules.free_nodes().collect();
    let mean_cost = f64::from(typical_cost(model, &model.uniform_set(true)));
    let (mut a, mut b, mut step) = (settings.a.0, settings.b.0, 0);
    while state.missing() > 0 && step < settings.steps && !free.is_empty() {
        if step.is_multiple_of(STRIDE) {
            control.step(step as f64 / settings.steps as f64)?;
        }
        let node = free[rng.random_range(0..free.len() as u32) as usize];
        let sign = if state.set[node] { -1.0 } else { 1.0 };
        let spent = sign * model.units(node) as f64 / mean_cost;
        state.flip_if(node, |lost| {
            let change = 2.0 * (a * spent + b * lost as f64);
            change <= 0.0 || (change <= NEVER_ACCEPTED && rng.random::<f64>() <= (-change).exp())
        });
        a *= if a < settings.a.1 {
            settings.alpha
        } else {
            1.0
        };
        b *= if b < settings.b.1 {
            settings.alpha
        } else {
            1.0
        };
        step += 1;
    }
    // The paper's b cannot pay for a node that costs far more than the mean, so mending must.
    let percent = if model.has_equal_costs() { 1 } else { 100 };
    let found = match state.missing() {
        0 => Some((state.set, 0)),
        _ if settings.mend => local::mend(model, state.set, percent, settings.seed, control)?,
        _ => None,
    };
    let mended = found.as_ref().map_or(0, |&(_, added)| added);
    Ok(Run {
        best: found.map(|(set, _)| Solution {
            set,
            iteration: step,
        }),
        mended,
        steps: step,
    })
}

#[cfg(test)]
mod tests {
    use takeover_graph::random_regular;

    use super::*;
    use crate::model::cases::{Case, Mix};

    #[test]
    fn it_answers_varied_questions_or_refuses_them_by_name() {
        let mut solved = 0;
        for case in (0..150).map(|seed| Case::random(12, Mix::Monotone, seed)) {
            let is_in_reach = |_: &Model| case.deadline.is_none_or(|p| p <= MAX_STEPS);
            let Some(model) = case.compile().ok().filter(is_in_reach) else {
                continue;
            };
            match answer(&model, &Settings::defaults(3.0, 1), &()) {
                Ok(Run {
                    best: Some(best), ..
                }) => {
                    assert!(case.judge(&best.set).is_some(), "{case:?}");
                    solved += 1;
                }
                Ok(_) => {}
                Err(error) => {
                    assert!(error.to_string().starts_with("anneal cannot"), "{error}");
                    assert!(
                        !model.requires_all() || model.deadline().is_none(),
                        "{case:?}"
                    );
                }
            }
        }
        assert!(solved >= 20, "{solved}");
    }

    #[test]
    fn it_finds_the_published_m_and_respects_its_budget() {
        let graph = random_regular(3, 3000, 1).unwrap();
        let (problem, settings) = (
            Problem::new(&graph, Rule::default(), 3),
            Settings::defaults(3.0, 3000),
        );
        let best = solve(&problem, &settings, &()).unwrap().best.unwrap();
        assert!(
            problem.reaches_consensus(&best.set) && (best.m() - 0.17).abs() < 0.02,
            "{}",
            best.m()
        );
        assert_eq!(
            solve(
                &problem,
                &Settings {
                    steps: 10,
                    ..settings
                },
                &()
            )
            .unwrap(),
            Run {
                best: None,
                mended: 0,
                steps: 10
            }
        );
    }
}
