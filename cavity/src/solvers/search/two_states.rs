//! The search among two states: what it refuses, what it needs, and how it starts.

use std::time::Instant;

use super::outline::{MOST_CELLS, Outline};
use super::portfolio::Portfolio;
use super::request::{Needs, Request, Standing, Start};
use super::sets::Sets;
use super::uncertain::{Jury, worst_world};
use super::{course, methods};
use crate::control::{Control, Error, require};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::objective::Objective;
use crate::model::question::check_deadline;
use crate::model::rule::Rule;
use crate::solvers::local::{SHORT, cascade::most_steps};
use crate::solvers::reduction::{self, Reduction};
use crate::solvers::tuning::Tuning;

/// The reductions are left out if they might take more than this share of a time limit.
const REDUCTION_SHARE: f64 = 0.4;

/// What [`run`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
/// `varied` says that the question has more to it than this rule and deadline.
pub fn estimate(
    rule: Rule,
    deadline: Option<usize>,
    degree_counts: &[(usize, usize)],
    varied: bool,
    request: &Request,
) -> Result<Needs, Error> {
    require(deadline != Some(0), || "p must be at least 1".into())?;
    check_deadline(deadline)?;
    let plain = Outline::plain(rule, deadline, degree_counts, request);
    let needs_of =
        |outline| Portfolio::new(methods::all(), outline, request).map(|all| all.needs());
    let mut needs = needs_of(plain.clone())?;
    if !varied {
        degree_counts
            .iter()
            .try_for_each(|&(degree, _)| rule.check_consensus(degree))?;
        return Ok(needs);
    }
    // What else is asked is not known here, so it needs the most that any goal does, whether +1 lasts or not.
    for objective in [
        Objective::All,
        Objective::Cover { spare: 1 },
        Objective::Budget { units: 1 },
    ] {
        for is_lasting in [false, true] {
            needs = needs.most(needs_of(Outline {
                objective,
                is_lasting,
                ..plain.clone()
            })?);
        }
    }
    Ok(needs)
}

/// The same for a question that `protects`, or has so many `contacts` in time, or both.
pub fn estimate_reruns(
    (rule, deadline): (Rule, Option<usize>),
    degree_counts: &[(usize, usize)],
    (protects, contacts, is_sure): (bool, usize, bool),
    request: &Request,
) -> Result<Needs, Error> {
    require(deadline != Some(0), || "p must be at least 1".into())?;
    check_deadline(deadline)?;
    let plain = Outline::plain(rule, deadline, degree_counts, request);
    let outline = Outline {
        size: plain.size.max(plain.nodes + 2 * contacts),
        objective: Objective::Budget { units: 1 },
        is_monotone: true,
        is_lasting: true,
        is_basic: false,
        protects,
        is_sure,
        ..plain
    };
    Ok(Portfolio::new(methods::of(&outline), outline, request)?.needs())
}

/// Searches among two states, on the current rayon pool. Without a time limit the result does not depend on the number
/// of threads, nor on any stop.
pub fn run(model: &Model, request: &Request, control: &dyn Control) -> Result<Standing, Error> {
    require(model.deadline() != Some(0), || {
        "p must be at least 1".into()
    })?;
    check_deadline(model.deadline())?;
    if let Some(worst) = worst_world(model) {
        return run(&worst, request, control);
    }
    let began = Instant::now();
    if model.is_plain() {
        let (rule, degrees) = (model.common_rule(), model.graph().degree_counts());
        let mut degrees = rule
            .into_iter()
            .flat_map(|rule| degrees.iter().map(move |count| (rule, count.0)));
        degrees.try_for_each(|(rule, degree)| rule.check_consensus(degree))?;
    }
    let (asked, reduction) = (model, reduce(model, request, control)?);
    let derived = reduction
        .as_ref()
        .map(|reduction| reduction.derived.model());
    let model = derived.as_ref().unwrap_or(asked);
    let rules = &Inequalities::of(model);
    let mut outline = Outline::of(rules, request);
    if reduction.is_some() {
        let is_endless = rules.lasting && model.deadline().is_none();
        let has_bribes = !asked.offers.is_empty() && is_endless && asked.requires_consensus();
        outline.bribed_nodes = has_bribes.then_some(asked.nodes());
        outline.rule = asked.rule(0);
    }
    let outline = &outline;
    let most = most_steps(model.nodes())
        .min(MOST_CELLS / model.nodes().max(1))
        .max(SHORT);
    require(outline.most_steps() <= most || !outline.is_basic, || {
        format!(
            "under rules that are not monotone, a search on this graph takes at most {most} steps; try a smaller `p`"
        )
    })?;
    let given = match &request.start {
        Some(Start::Set(set)) => {
            let mut set = set.clone();
            set.resize(asked.choices(), false);
            (0..asked.nodes()).for_each(|node| set[node] = asked.start(node).unwrap_or(set[node]));
            Some(
                reduction
                    .as_ref()
                    .map(|reduction| reduction.project(&set))
                    .unwrap_or(set),
            )
        }
        Some(Start::States(_)) => {
            return Err(Error::Refused(
                "the start has more than two states; give `states`".into(),
            ));
        }
        None => None,
    };
    let portfolio = Portfolio::new(methods::of(outline), outline.clone(), request)?;
    let mut jury = None;
    if !outline.is_sure {
        let effort = request
            .seconds()
            .map_or(request.settings.effort, |limit| limit / portfolio.pace);
        jury = Some(Jury::new(
            rules,
            request.settings.seed,
            outline.tuning.jury_work * effort,
        )?);
    }
    let sets = Sets {
        asked,
        reduction: reduction.as_ref(),
        chosen: reduction
            .as_ref()
            .map_or(0, |reduction| reduction.units(asked)),
        rules,
        outline,
        request,
        jury,
        covering: Default::default(),
    };
    course::search(&sets, &portfolio, given, (control, began))
}

/// The question that the methods search, if it is not the user's.
fn reduce(
    model: &Model,
    request: &Request,
    control: &dyn Control,
) -> Result<Option<Reduction>, Error> {
    if !model.offers.is_empty() {
        return Reduction::expand(model).map(Some);
    }
    let needed = reduction::seconds(model.influence.size());
    let has_time = request
        .seconds()
        .is_none_or(|limit| needed < REDUCTION_SHARE * limit);
    if !has_time || !model.is_sure() || !model.is_basic() {
        return Ok(None);
    }
    let names = Vec::from_iter(methods::all().iter().map(|method| method.name()));
    match Tuning::parse(&request.tuning, &names)?
        .off
        .contains(&methods::REDUCTIONS)
    {
        true => Ok(None),
        false => Reduction::of(&Inequalities::of(model), control),
    }
}
