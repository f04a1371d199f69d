//! What the kinds that look for a set of initial +1 nodes have in common.

use takeover_cavity::{Error, Fault, Model, Replay};
use takeover_graph::{Graph, check_regular};

use crate::found::{Found, size};
use crate::row::{amount, winnings};
use crate::worlds::{self, WORLDS_SO_FAR, evaluate, on_one_thread, scored};
use crate::{Instance, Invalid, Outcome, Point, Question, Row, Set, Switch, states};

/// The summary's first columns.
pub(crate) const COLUMNS: &[&str] = &["d", "p", "n", "runs", "solved", "m", "m_sd", "m_best"];

pub(crate) const JOB_COLUMNS: &[&str] = &[
    "d",
    "p",
    "n",
    "edges",
    "seed",
    "m",
    "positives",
    "iterations",
    "seconds",
];

/// Above this degree the complete graph would slow planning, and a question with no answer fails as a job.
const MAX_VETTED_DEGREE: usize = 200;

/// Checks that the point's graph exists, and says how much memory making and holding it takes.
pub(crate) fn graph_bytes(point: &Point) -> Result<u64, Invalid> {
    if point.is_regular() {
        check_regular(point.count("d"), point.count("n"))?;
    }
    // Arcs are held by the network, by the model and on the way between the two. So is a table.
    let traits = point.traits();
    let per_edge = match point.law() {
        _ if traits.has_arcs() || traits.incentives > 0 || traits.steps > 0 => 96,
        Some(_) => 32,
        None => 16,
    };
    let per_node = if traits.table { 128 } else { 8 };
    // A search makes up to two nodes of each incentive.
    let incentives = 1000 * traits.incentives as u64;
    let contacts = 160 * traits.contacts as u64;
    Ok(per_edge * point.edges() as u64 + per_node * point.nodes() as u64 + incentives + contacts)
}

/// Refuses a question about random regular graphs that has no answer.
///
/// All nodes are alike there, so the smallest graph of the degree tells as much as a large one.
pub(crate) fn check_regular_question(point: &Point) -> Result<(), Error> {
    if !point.is_regular() || point.is_plain() || point.count("d") > MAX_VETTED_DEGREE {
        return Ok(());
    }
    let nodes = point.count("d") as u32 + 1;
    let pairs = (0..nodes).flat_map(|one| (0..one).map(move |other| (one, other)));
    let complete = Graph::from_edges(nodes as usize, &pairs.collect::<Vec<_>>());
    let complete = complete.map_err(|error| Error::Refused(error.to_string()))?;
    // Either every node can be won or none, whatever the share.
    let question = Question {
        cover: None,
        ..point.question()
    };
    question.compile(&complete, None).map(drop)
}

/// Calls `visit` with the point's graph: that of the user's `file`, or its random one.
pub(crate) fn with_graph<T, E: From<Error>>(
    point: &Point,
    file: Option<&Instance>,
    visit: impl FnOnce(&Graph) -> Result<T, E>,
) -> Result<T, E> {
    match (point.graph(), file) {
        (Some(_), Some(file)) => visit(file.network.graph()),
        (Some(info), None) => {
            Err(Error::Refused(format!("the graph {} is not at hand", info.file.name)).into())
        }
        (None, _) => visit(&*point.drawn_graph()?),
    }
}

/// The columns that follow from its replay.
fn worth(replay: &Replay) -> Row {
    Row::new()
        .with("cost", amount(replay.cost))
        .with("won", replay.won)
}

pub(crate) fn run(
    point: &Point,
    file: Option<&Instance>,
    switch: &Switch,
    solve: impl FnOnce(&Model) -> Result<Found, Error>,
) -> Result<Outcome, Error> {
    with_graph(point, file, |graph| {
        let model = point.question().compile(graph, file)?;
        let mut found = solve(&model)?;
        if let Some(set) = found.set.as_deref().filter(|_| !point.is_plain()) {
            let mut summary = found.outcome.summary;
            if model.is_sure() {
                summary = summary.and(worth(&model.replay(set)?));
            }
            if point.is_uncertain() {
                let rest = switch.part(switch.done().into(), 1.0);
                summary = scored(
                    summary,
                    &model,
                    &evaluate(&model, set, None, point.seed(), &rest)?,
                );
            }
            found.outcome.summary = summary;
        }
        Ok(found.packed(model.nodes()))
    })
}

/// A search knows only what its set wins on the worlds that chose it, which is too much.
pub(crate) fn scored_so_far(
    point: &Point,
    file: Option<&Instance>,
    mut outcome: Outcome,
) -> Result<Outcome, Error> {
    let set = outcome.detail.set.as_ref();
    let Some(set) = set.and_then(|set| set.unpack(point.choices())) else {
        return Ok(outcome);
    };
    with_graph(point, file, |graph| {
        let model = point.question().compile(graph, file)?;
        let evaluation =
            on_one_thread(|| evaluate(&model, &set, Some(WORLDS_SO_FAR), point.seed(), &()))?;
        outcome.summary = scored(outcome.summary, &model, &evaluation);
        Ok(outcome)
    })
}

/// A stored summary with the columns that a plain question leaves implied: each node costs 1, and all are won.
pub(crate) fn completed(point: &Point, mut summary: Row) -> Row {
    let positives = summary.count("positives");
    if !summary.has("cost") {
        summary.set("cost", positives);
        summary.set("won", positives.map(|_| point.nodes()));
    }
    if summary.has("lower_bound") && !summary.has("optimal") {
        summary.set(
            "optimal",
            positives.is_some() && positives <= summary.count("lower_bound"),
        );
    }
    summary
}

/// Checks that the claimed set answers the question, and that it has the claimed size, cost and effect.
pub(crate) fn replay(
    point: &Point,
    file: Option<&Instance>,
    outcome: &Outcome,
) -> Result<(), Invalid> {
    let refuse = |why: &str| Invalid(format!("the claimed {why}"));
    let unpack = |set: &Set| {
        set.unpack(point.choices())
            .ok_or(refuse("set does not fit the graph"))
    };
    let set = outcome.detail.set.as_ref().map(unpack).transpose()?;
    let claimed = completed(point, outcome.summary.clone());
    if differs(
        &claimed,
        &size(set.as_ref().map(|set| &set[..point.nodes()])),
    ) {
        return Err(refuse("size is not that of the claimed set"));
    }
    let Some(set) = set else {
        let has_worth = claimed.real("cost").or(winnings(&claimed)).is_some();
        return if has_worth {
            Err(refuse("cost comes with no set"))
        } else {
            Ok(())
        };
    };
    if point.has_many_states()? {
        return with_graph(point, file, |graph| {
            states::replay(&point.plurality(graph)?, &set, outcome)
        });
    }
    let flaw = with_graph(point, file, |graph| {
        let model = point.question().compile(graph, file)?;
        match model.is_sure() {
            true => Ok(flaw(point, &model.replay(&set)?, &claimed)),
            false => worlds::flaw(&model, &set, point.seed(), &claimed),
        }
    })?;
    flaw.map_or(Ok(()), |why| Err(refuse(why)))
}

fn differs(claimed: &Row, truth: &Row) -> bool {
    truth
        .cells()
        .any(|(column, value)| claimed.get(column) != value)
}

/// What is wrong with the `claimed` results of a set that has this replay, if anything is.
fn flaw(point: &Point, replay: &Replay, claimed: &Row) -> Option<&'static str> {
    Some(match replay.fault {
        Some(Fault::Start { .. }) => "set changes a fixed start",
        Some(Fault::Budget) => "set costs more than the budget",
        Some(Fault::Incentives { .. }) => "set buys two incentives for one node",
        Some(_) if point.is_plain() => "set does not reach consensus",
        Some(_) => "set does not win its targets",
        None if differs(claimed, &worth(replay))
            || winnings(claimed) != Some(replay.won as f64) =>
        {
            "cost or won is not that of the claimed set"
        }
        None if claimed.has("steps") && claimed.count("steps") != replay.steps => {
            "steps are not those of the claimed set"
        }
        None if claimed.real("lower_bound") > Some(replay.cost) => "bound lies above the cost",
        None if claimed
            .real("upper_bound")
            .is_some_and(|bound| bound < replay.won as f64) =>
        {
            "bound lies below what is won"
        }
        None => return None,
    })
}
