//! History-passing reinforcement over more than two states: the paper's Algorithm 1, generalised as it suggests.

use super::biased::{BiasedMessages, SCHEDULE};
use super::local::repair;
use super::messages::{layout_of, sweep_cost};
use super::orbit::Orbit;
use super::run::{Run, Start};
use crate::control::{Control, Cost, Error, Stage, require, stream};
use crate::messages::shape::Shape;
use crate::messages::vector::Isa;
use crate::model::plurality::{Plurality, check_size};
use crate::solvers::hpr::{Settings, mend_percent};

/// The random stream of the mending, apart from that of the messages.
const MEND_STREAM: u64 = 1;

/// The bytes of biases for each node, and of marginals for each edge.
const NODE_BYTES: usize = 48;
const EDGE_BYTES: usize = 64;

/// The default (λ, ε, π). A stronger field, such as the paper's for two states, leaves more nodes to be mended, and a
/// weaker one gives larger sets.
const DEFAULTS: (f64, f64, f64) = (5.0, 0.2, 0.3);

/// Settings for more than two states, for which the paper has none.
pub fn hpr_defaults() -> Settings {
    let (lambda, damping, pi) = DEFAULTS;
    Settings {
        lambda,
        damping,
        pi,
        ..Settings::defaults(3.0, 1, 0)
    }
}

/// What [`hpr`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
pub fn hpr_cost(
    states: usize,
    p: usize,
    degree_counts: &[(usize, usize)],
    settings: &Settings,
) -> Result<Cost, Error> {
    settings.check()?;
    let nodes: usize = degree_counts.iter().map(|&(_, count)| count).sum();
    let ends: usize = degree_counts
        .iter()
        .map(|&(degree, count)| degree * count)
        .sum();
    check_size(nodes, states, p)?;
    require(states > 2, || {
        "two states are the majority rule; leave out `states`".into()
    })?;
    let sweep = sweep_cost(states, p, degree_counts, SCHEDULE).map_err(|error| {
        Error::Refused(format!("hpr cannot afford this, but search can: {error}"))
    })?;
    let beside = NODE_BYTES * nodes + EDGE_BYTES * ends / 2 + Orbit::bytes(nodes, states, p);
    Ok(Cost {
        bytes: sweep.bytes + beside as u64,
        work: sweep.work * f64::from(settings.iterations),
        ..sweep
    })
}

/// Runs HPR on the current rayon pool. The result does not depend on the number of threads.
pub fn hpr(question: &Plurality, settings: &Settings, control: &dyn Control) -> Result<Run, Error> {
    let Plurality { graph, states, p } = *question;
    hpr_cost(states, p, &graph.degree_counts(), settings)?;
    let (layout, shape) = (layout_of(question), Shape::of_states(p, states)?.padded());
    let mut beliefs =
        BiasedMessages::random(*question, (&layout, &shape), settings, Isa::chosen()?)?;
    let mut trial = Orbit::new(*question, &beliefs.trial().collect::<Vec<_>>());
    let mut run = Run {
        best: None,
        iterations: 0,
        by_messages: true,
        mended: 0,
    };
    for done in 0..settings.iterations {
        control.step(f64::from(done) / f64::from(settings.iterations))?;
        let change = beliefs.pass_messages();
        beliefs.compute_marginals();
        let were_at_odds = beliefs.reinforce(done);
        for (node, state) in beliefs.trial().enumerate() {
            if trial.state(0, node) != state {
                trial.set(node, state);
            }
        }
        run.iterations += 1;
        consider(&mut run, &trial);
        if settings.stop_at_first && run.best.is_some() {
            return Ok(run);
        }
        // If no weight changed by a bit and no bias would, every later iteration repeats this one.
        if change == 0.0 && !were_at_odds {
            break;
        }
    }

    let (nodes, before) = (graph.node_count(), trial.winners);
    let best = run.best.as_ref().map(|best| best.winners() as i64);
    let percent = mend_percent(best, before as i64, nodes as i64);
    if settings.mend && (1..(percent * nodes).div_ceil(100)).contains(&trial.lost) {
        let end = Stage::at(control, 1.0);
        repair(&mut trial, &mut stream(settings.seed, MEND_STREAM), &end)?;
        if consider(&mut run, &trial) {
            run.mended = trial.winners - before;
        }
    }
    Ok(run)
}

/// Keeps the `trial` if it reaches consensus from fewer winners than the best so far, and says whether it did.
fn consider(run: &mut Run, trial: &Orbit) -> bool {
    let is_better = |best: &Start| trial.winners < best.winners();
    let is_best = trial.lost == 0 && run.best.as_ref().is_none_or(is_better);
    if is_best {
        run.best = Some(Start {
            states: trial.start().to_vec(),
            iteration: run.iterations,
        });
    }
    is_best
}
