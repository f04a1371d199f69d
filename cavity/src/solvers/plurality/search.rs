//! The best start that we can find over more than two states: soft reinforcement where its messages are affordable,
//! and local search beside it.

use super::local::{COOL, HOT, anneal, enumerate, prune, repair};
use super::messages::{layout_of, sweep_cost};
use super::orbit::Orbit;
use super::reinforced::{ReinforcedMessages, SCHEDULE};
use super::run::{Run, Start};
use crate::control::{Control, Cost, Error, Stage, require, stream};
use crate::messages::shape::Shape;
use crate::messages::vector::Isa;
use crate::model::class::Class;
use crate::model::plurality::{Plurality, check_size, winners};
use crate::solvers::search::Settings;
use crate::solvers::search::pace::Size;
use crate::solvers::search::reinforcement::{Annealing, is_near};

/// Up to so many starts, times the steps, are all tried, in about a second. The best can lie alone among starts that
/// lose many nodes, where annealing would not find it.
const FEW_STARTS: f64 = 4e6;

/// On fewer nodes, local search is as good as messages, and quicker.
const FEWEST_NODES: usize = 200;

/// The most seconds of a sweep for each node, and the most memory. Dearer messages are passed for fewer steps, whose
/// start serves for more. Small graphs may spend what these many nodes would.
const NODE_SECONDS: f64 = 5e-6;
const MAX_BYTES: u64 = 8 << 30;
const SMALL_GRAPH: usize = 10_000;

/// At effort 1 the sweeps take so many seconds, but are no fewer and no more than these. More give smaller sets.
const SWEEP_SECONDS: f64 = 12.0;
const SWEEPS: (f64, f64) = (1000.0, 10_000.0);

/// Nor do they take more seconds than these for each 10⁵ edges, or for any smaller graph.
const MOST_SECONDS: f64 = 14.0;

/// At any effort they are at least so many. Fewer would leave no time to polarise.
const FEWEST_SWEEPS: f64 = 100.0;

/// At effort 1 local search touches so many counts, or makes so many passes over the graph if that is between those
/// bounds' work. More give smaller sets.
const WORK: f64 = 1e8;
const PASSES: (f64, f64) = (100.0, 50_000.0);

/// The measured seconds for each count that it touches.
const COUNT_SECONDS: f64 = 2e-8;

/// The share of that work which polishes the messages' start. It gains little, and more would gain no more.
const POLISH: f64 = 0.1;

/// The random streams of local search and of the candidates' completion, apart from those of the messages.
const LOCAL_STREAM: u64 = 1 << 48;
const CANDIDATE_STREAM: u64 = LOCAL_STREAM + 1;

/// How messages are passed.
struct Passing {
    /// The steps asked, or as many as are affordable.
    steps: usize,
    /// The degree whose RS threshold sets the scale of λ.
    degree: usize,
    sweeps: u32,
    sweep: Cost,
}

impl Passing {
    fn new(states: usize, p: usize, degree_counts: &[(usize, usize)], effort: f64) -> Option<Self> {
        let (nodes, ends) = totals(degree_counts);
        let affordable = |steps: usize| {
            let sweep = sweep_cost(states, steps, degree_counts, SCHEDULE).ok()?;
            let is_cheap = sweep.work <= NODE_SECONDS * nodes.max(SMALL_GRAPH) as f64;
            (nodes >= FEWEST_NODES && is_cheap && sweep.bytes <= MAX_BYTES)
                .then_some((steps, sweep))
        };
        let degrees = degree_counts.iter().map(|&(degree, _)| degree);
        // Below degree 3 there is no threshold.
        let degree = degrees
            .filter(|&degree| degree >= 3)
            .min_by_key(|&degree| ends.abs_diff(degree * nodes))?;
        let (steps, sweep) = (1..=p).map_while(affordable).last()?;
        let wanted = (SWEEP_SECONDS / sweep.work).clamp(SWEEPS.0, SWEEPS.1);
        let most = MOST_SECONDS * Size::of_degrees(degree_counts).stretch() / sweep.work;
        let sweeps = (effort * wanted.min(most)).max(FEWEST_SWEEPS) as u32;
        Some(Self {
            steps,
            degree,
            sweeps,
            sweep,
        })
    }
}

/// The nodes, and the ends of edges.
fn totals(degree_counts: &[(usize, usize)]) -> (usize, usize) {
    let add =
        |(nodes, ends), &(degree, count): &(usize, usize)| (nodes + count, ends + degree * count);
    degree_counts.iter().fold((0, 0), add)
}

/// The counts that local search may touch.
fn local_work(degree_counts: &[(usize, usize)], effort: f64) -> f64 {
    let (nodes, ends) = totals(degree_counts);
    let size = (nodes + ends) as f64;
    effort * WORK.clamp(PASSES.0 * size, PASSES.1 * size)
}

/// What [`search`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
pub fn search_cost(
    states: usize,
    p: usize,
    degree_counts: &[(usize, usize)],
    settings: &Settings,
) -> Result<Cost, Error> {
    settings.check()?;
    let (nodes, _) = totals(degree_counts);
    check_size(nodes, states, p)?;
    require(states > 2, || {
        "two states are the majority rule; leave out `states`".into()
    })?;
    let mut cost = Cost {
        bytes: Orbit::bytes(nodes, states, p) as u64,
        work: COUNT_SECONDS * local_work(degree_counts, settings.effort),
        threads: 1,
    };
    if let Some(Passing { sweeps, sweep, .. }) =
        Passing::new(states, p, degree_counts, settings.effort)
    {
        cost.bytes += sweep.bytes;
        cost.work += sweep.work * f64::from(sweeps);
        cost.threads = sweep.threads;
    }
    Ok(cost)
}

/// Searches on the current rayon pool. The result does not depend on the number of threads, and no single node of it
/// can leave state 0.
pub fn search(
    question: &Plurality,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Run, Error> {
    let (Plurality { graph, states, p }, degree_counts) =
        (*question, question.graph.degree_counts());
    search_cost(states, p, &degree_counts, settings)?;
    let stage = |from, to| Stage {
        whole: control,
        from,
        to,
    };
    let work = local_work(&degree_counts, settings.effort);
    let mut rng = stream(settings.seed, LOCAL_STREAM);
    let mut improve = |start: &[u8], beta: f64, work: f64, stage: Stage| -> Result<_, Error> {
        let mut orbit = Orbit::new(*question, start);
        anneal(&mut orbit, beta, work as u64, &mut rng, &stage)?;
        prune(&mut orbit, &mut rng, &stage)?;
        Ok(orbit.start().to_vec())
    };

    let all_winners = vec![0; graph.node_count()];
    let by_search = if (states as f64).powf(all_winners.len() as f64) * p as f64 <= FEW_STARTS {
        enumerate(Orbit::new(*question, &all_winners), control)?
    } else {
        improve(&all_winners, HOT, work, stage(0.0, 0.3))?
    };
    let (mut by_messages, iterations) =
        match Passing::new(states, p, &degree_counts, settings.effort) {
            Some(passing) => pass_messages(question, &passing, settings.seed, &stage(0.3, 0.95))?,
            None => (None, 0),
        };
    if let Some(start) = by_messages.take() {
        let polished = improve(&start, COOL, POLISH * work, stage(0.95, 1.0))?;
        by_messages = Some(std::cmp::min_by_key(start, polished, |start| {
            winners(start)
        }));
    }
    let by_messages = by_messages.filter(|start| winners(start) <= winners(&by_search));
    Ok(Run {
        by_messages: by_messages.is_some(),
        best: Some(Start {
            states: by_messages.unwrap_or(by_search),
            iteration: iterations,
        }),
        iterations,
        mended: 0,
    })
}

/// The best start of one run of the messages, if they give any, and its sweeps.
fn pass_messages(
    question: &Plurality,
    passing: &Passing,
    seed: u64,
    control: &dyn Control,
) -> Result<(Option<Vec<u8>>, u64), Error> {
    let (nodes, states) = (question.graph.node_count(), question.states);
    let shape = Shape::of_states(passing.steps, states)?;
    let (layout, padded) = (layout_of(question), shape.clone().padded());
    let beliefs = ReinforcedMessages::new(states, (&layout, &padded), Isa::chosen()?)?;
    let class = Class::of_states(states, passing.degree);
    let mut annealing = match Annealing::new(beliefs, (class, shape), seed, control) {
        // Without an RS threshold there is no scale for λ.
        Err(Error::NotConverged(_)) => return Ok((None, 0)),
        other => other?,
    };
    let candidate = |beliefs: &ReinforcedMessages, is_last: bool, control: &dyn Control| {
        let mut orbit = Orbit::new(*question, &beliefs.likeliest(nodes));
        if !is_last && !is_near(orbit.lost, nodes) {
            return Ok(None);
        }
        let mut rng = stream(seed, CANDIDATE_STREAM);
        repair(&mut orbit, &mut rng, control)?;
        prune(&mut orbit, &mut rng, control)?;
        Ok(Some((orbit.winners as i64, orbit.start().to_vec())))
    };
    let best = annealing.run(passing.sweeps, candidate, control)?;
    Ok((best, annealing.sweeps))
}
