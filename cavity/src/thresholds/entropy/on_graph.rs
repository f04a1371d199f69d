//! The count on one graph, by belief propagation. It is exact on a forest.

use takeover_graph::Graph;

use super::beliefs::Beliefs;
use super::over_times;
use super::point::{Point, WithMarginals};
use super::settings::{Attractor, Settings};
use crate::control::{Control, Cost, Error, require};
use crate::messages::kernel::{Kernel, Wiring};
use crate::model::class::{Class, Classes};
use crate::model::compiled::Model;
use crate::model::influence::Influence;
use crate::model::question::Question;
use crate::model::rule::Rule;
use crate::thresholds::root;

/// The most sweeps. Messages that have not settled by then mostly never do.
const MAX_SWEEPS: usize = 2000;

/// The share of the new message's logarithm in an update, in the first quarter of those sweeps and after it. More is
/// faster, and less calms more oscillations.
const DAMPINGS: [f64; 2] = [0.6, 0.2];

/// The most multiply-adds in one sweep: some seconds.
const MAX_SWEEP_TERMS: f64 = 1e9;

/// A sweep that moves no edge's marginal by more than this ends the iteration. It is below the digits that are shown,
/// and above those of rounding.
const TOLERANCE: f64 = 1e-11;

/// A fixed magnetisation is sought among the λ up to this size, and to this accuracy in λ.
const MAX_LAMBDA: f64 = 100.0;
const LAMBDA_TOLERANCE: f64 = 1e-9;

/// An m this near to it counts as met. At the end of its range m only tends to it.
const M_TOLERANCE: f64 = 1e-8;

/// The counts that this search takes, roughly.
const COUNTS_FOR_M: f64 = 10.0;

/// The sweeps of a typical run, and the measured seconds and bytes for a multiply-add.
const TYPICAL_SWEEPS: f64 = 200.0;
const TERM_SECONDS: f64 = 6e-9;
const TERM_BYTES: f64 = 16.0;

/// What [`on_graph`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
pub fn graph_cost(degree_counts: &[(usize, usize)], settings: &Settings) -> Result<Cost, Error> {
    let class = |&(degree, count): &(usize, usize)| (settings.class(degree), count);
    let counts: Vec<_> = degree_counts.iter().map(class).collect();
    cost_of_classes(&counts, settings)
}

/// About what [`on_model`] needs, from the degrees alone. `varied` says that nodes may differ from the rule of
/// `settings`. [`check_model`] then has the last word.
pub fn graph_estimate(
    degree_counts: &[(usize, usize)],
    varied: bool,
    settings: &Settings,
) -> Result<Cost, Error> {
    // No rule with one threshold has a larger kernel than the majority rule.
    let rule = if varied {
        Rule::default()
    } else {
        settings.rule
    };
    let estimate = graph_cost(degree_counts, &Settings { rule, ..*settings });
    // The nodes' own rules may let +1 last.
    estimate.or_else(|refusal| match varied {
        true => graph_cost(
            degree_counts,
            &Settings {
                rule,
                hold: true,
                ..*settings
            },
        ),
        false => Err(refusal),
    })
}

/// What [`on_model`] needs, or why it refuses.
pub fn check_model(model: &Model, settings: &Settings) -> Result<Cost, Error> {
    cost_of_classes(classes_of(model, settings)?.counts(), settings)
}

fn classes_of(model: &Model, settings: &Settings) -> Result<Classes, Error> {
    model.refuse_doubt("entropy")?;
    model.refuse_arcs("entropy")?;
    require(settings.states == 2, || {
        "a model has two `states`, and no more".into()
    })?;
    if settings.attractor == Attractor::Consensus {
        model.refuse_partial_goals("entropy")?;
    }
    Ok(Classes::of(model))
}

/// Activation times serve where trajectories are refused.
fn cost_of_classes(counts: &[(Class, usize)], settings: &Settings) -> Result<Cost, Error> {
    let mut cost = cost_of_trajectories(counts, settings)
        .or_else(|refusal| over_times::cost(counts, settings).unwrap_or(Err(refusal)))?;
    cost.work *= settings.magnetisation.map_or(1.0, |_| COUNTS_FOR_M);
    Ok(cost)
}

fn cost_of_trajectories(counts: &[(Class, usize)], settings: &Settings) -> Result<Cost, Error> {
    require(!counts.is_empty(), || "the graph has no nodes".into())?;
    Kernel::check_classes(counts)?;
    let shape = settings.shape(counts.iter().map(|&(class, _)| class))?;
    let (mut bytes, mut terms) = (0.0, 0.0);
    for &(class, count) in counts.iter().rev() {
        let size = Kernel::size(class, &shape, Wiring::All)?;
        let inbox = size_of::<f64>() * (class.degree * shape.len() + 4);
        bytes += TERM_BYTES * size + count as f64 * inbox as f64;
        terms += size * count as f64;
        require(terms <= MAX_SWEEP_TERMS, || {
            format!(
                "one sweep over this graph takes over {MAX_SWEEP_TERMS:.0e} multiply-adds; \
                 try a smaller `p` or `c`"
            )
        })?;
    }
    Ok(Cost {
        bytes: bytes as u64,
        work: TYPICAL_SWEEPS * TERM_SECONDS * terms,
        threads: 1,
    })
}

/// The Bethe estimate of the count on `graph`.
pub fn on_graph(graph: &Graph, settings: &Settings, control: &dyn Control) -> Result<Point, Error> {
    Ok(marginals_on_graph(graph, settings, control)?.0)
}

/// As [`on_graph`], with the rules, costs, fixed starts and `hold` of `model`. An initial spin x of cost c weighs
/// exp(−λ·c·x).
///
/// The steps are those of `settings`. With [`Attractor::Any`] the model's targets and goal have no part.
pub fn on_model(model: &Model, settings: &Settings, control: &dyn Control) -> Result<Point, Error> {
    Ok(marginals_on_model(model, settings, control)?.0)
}

/// [`on_graph`], and each node's chance to start at +1.
pub fn marginals_on_graph(
    graph: &Graph,
    settings: &Settings,
    control: &dyn Control,
) -> Result<WithMarginals, Error> {
    graph_cost(&graph.degree_counts(), settings)?;
    at_parameter(settings, &|settings| {
        let classes = Classes::from_fn(graph.node_count(), |node| {
            settings.class(graph.degree(node))
        });
        if cost_of_trajectories(classes.counts(), settings).is_err() {
            let question = Question::new(graph, settings.rule, Some(settings.p));
            return over_times::count(&question.hold(settings.hold).compile()?, settings, control);
        }
        let costs = vec![1.0; graph.node_count()];
        propagate(Beliefs::uniform(graph, classes, costs, settings)?, control)
    })
}

/// [`on_model`], and each node's chance to start at +1.
pub fn marginals_on_model(
    model: &Model,
    settings: &Settings,
    control: &dyn Control,
) -> Result<WithMarginals, Error> {
    check_model(model, settings)?;
    at_parameter(settings, &|settings| {
        let classes = Classes::of(model);
        if cost_of_trajectories(classes.counts(), settings).is_err() {
            return over_times::count(model, settings, control);
        }
        let costs = (0..model.nodes()).map(|node| model.cost(node)).collect();
        propagate(
            Beliefs::uniform(model.graph(), classes, costs, settings)?,
            control,
        )
    })
}

/// The `count` at the λ of `settings`, or at the one that gives their magnetisation.
fn at_parameter(
    settings: &Settings,
    count: &dyn Fn(&Settings) -> Result<WithMarginals, Error>,
) -> Result<WithMarginals, Error> {
    let Some(m) = settings.magnetisation else {
        return count(settings);
    };
    let mut latest = count(&settings.at(0.0))?;
    let mut near = (0f64, latest.0.m - m);
    let mut excess = |lambda: f64| {
        latest = count(&settings.at(lambda))?;
        Ok(latest.0.m - m)
    };
    while near.1.abs() > M_TOLERANCE && near.0.abs() < MAX_LAMBDA {
        let lambda = (1.5 * near.0 + 0.5 * near.1.signum()).clamp(-MAX_LAMBDA, MAX_LAMBDA);
        let far = (lambda, excess(lambda)?);
        if far.1 * near.1 < 0.0 {
            root::refine(near, far, LAMBDA_TOLERANCE, &mut excess)?;
            break;
        }
        near = far;
    }
    match (latest.0.m - m).abs() <= M_TOLERANCE {
        true => Ok(latest),
        false => Err(Error::NotConverged(format!(
            "no λ gives m = {m}: it is {:.4} at λ = {:.2}",
            latest.0.m, latest.0.lambda
        ))),
    }
}

fn propagate(mut beliefs: Beliefs, control: &dyn Control) -> Result<WithMarginals, Error> {
    let graph = beliefs.graph;
    let components = Influence::of(graph).components();
    let order = || components.iter().flatten().map(|&node| node as usize);
    if graph.edge_count() + components.len() == graph.node_count() {
        // From the leaves to the roots and back makes every message exact.
        beliefs.sweep(order().rev().chain(order()), 1.0, control)?;
        return beliefs.measure();
    }
    let mut change = f64::INFINITY;
    for sweep in 0..MAX_SWEEPS {
        let damping = DAMPINGS[usize::from(sweep >= MAX_SWEEPS / 4)];
        change = beliefs.sweep(order(), damping, control)?;
        if change < TOLERANCE {
            return beliefs.measure();
        }
    }
    Err(Error::NotConverged(format!(
        "after {MAX_SWEEPS} sweeps a marginal still moves by {change:.1e}"
    )))
}
