//! The search among sets of +1 nodes: how they are judged and crossed, and what its methods share.

use std::sync::{Arc, Mutex};

use rand_chacha::ChaCha8Rng;

use super::incumbent::Candidate;
use super::method::{Score, Space};
use super::methods;
use super::outline::{MOST_CELLS, Outline};
use super::portfolio;
use super::request::{Needs, Request, Standing, Start};
use crate::control::{Cancelled, Control, Error, require};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::objective::Objective;
use crate::model::question::check_deadline;
use crate::model::rule::Rule;
use crate::solvers::allowance::Allowance;
use crate::solvers::covering::Covering;
use crate::solvers::lasting::crossover;
use crate::solvers::local::SHORT;
use crate::solvers::local::cascade::{Cascade, most_steps};
use crate::solvers::local::deficit::Dynamics;
use crate::solvers::local::splice::splice;

/// The passes over the graph after which a set whose dynamics has not settled is given up. More
/// would accept slower sets, which only directed cycles and very long chains have.
const PATIENCE: u64 = 3000;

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
    let mut needs = portfolio::needs(&methods::all(), &plain, request)?;
    if !varied {
        degree_counts
            .iter()
            .try_for_each(|&(degree, _)| rule.check_consensus(degree))?;
        return Ok(needs);
    }
    // What else is asked is not known here, so it needs the most that any goal does, whether +1 lasts or not.
    for (objective, is_lasting) in [Objective::All, Objective::Cover { spare: 1 }]
        .into_iter()
        .flat_map(|goal| [(goal, false), (goal, true)])
    {
        let other = portfolio::needs(
            &methods::all(),
            &Outline {
                objective,
                is_lasting,
                ..plain.clone()
            },
            request,
        )?;
        needs.cost.bytes = needs.cost.bytes.max(other.cost.bytes);
        needs.cost.work = needs.cost.work.max(other.cost.work);
        needs.cost.threads = needs.cost.threads.max(other.cost.threads);
        needs.longest_round = needs.longest_round.max(other.longest_round);
    }
    Ok(needs)
}

/// Searches among two states, on the current rayon pool. Without a time limit the result does not depend on the number
/// of threads, nor on any stop.
pub fn run(model: &Model, request: &Request, control: &dyn Control) -> Result<Standing, Error> {
    require(model.deadline() != Some(0), || {
        "p must be at least 1".into()
    })?;
    check_deadline(model.deadline())?;
    let rules = &Inequalities::of(model);
    let outline = &Outline::of(rules, request);
    if model.is_plain() {
        outline
            .degree_counts
            .iter()
            .try_for_each(|&(degree, _)| outline.rule.check_consensus(degree))?;
    }
    let most = most_steps(model.nodes())
        .min(MOST_CELLS / model.nodes().max(1))
        .max(SHORT);
    require(outline.most_steps() <= most, || {
        format!(
            "under rules that are not monotone, a search on this graph takes at most {most} steps; try a smaller `p`"
        )
    })?;
    let given = match &request.start {
        Some(Start::Set(set)) => {
            let state = |node: usize| model.start(node).unwrap_or(set.get(node) == Some(&true));
            Some((0..model.nodes()).map(state).collect())
        }
        Some(Start::States(_)) => {
            return Err(Error::Refused(
                "the start has more than two states; give `states`".into(),
            ));
        }
        None => None,
    };
    let sets = Sets {
        rules,
        outline,
        covering: Mutex::default(),
    };
    portfolio::search(&sets, (&methods::all(), outline), given, request, control)
}

pub(crate) struct Sets<'a> {
    pub rules: &'a Inequalities<'a>,
    outline: &'a Outline,
    /// Solved by the first task that needs it.
    covering: Mutex<Option<Arc<Covering<'a>>>>,
}

impl<'a> Sets<'a> {
    /// The question as a covering program, which it must be, with its relaxation.
    pub fn covering(&self, allowance: Allowance) -> Result<Arc<Covering<'a>>, Cancelled> {
        let mut covering = self.covering.lock().expect("never poisoned");
        if covering.is_none() {
            *covering = Some(Arc::new(Covering::new(self.rules, allowance)?));
        }
        Ok(covering.clone().expect("it was solved"))
    }

    /// The score of `set`, and the work that its replay took.
    pub fn replay(&self, set: &[bool]) -> (Option<Score>, u64) {
        let (model, patience) = (self.rules.model, PATIENCE * self.rules.size() as u64);
        let replay = match model.deadline() {
            Some(p) if p as u64 <= PATIENCE => model.replay(set),
            _ if set == model.uniform_set(true) => model.replay(set),
            _ => model.replay_within(set, patience),
        };
        let Ok(replay) = replay else {
            return (None, patience);
        };
        let score = Score {
            rank: model
                .objective
                .rank(model.units_of(set), model.targets() - replay.won),
            won: replay.won,
            steps: replay.steps.unwrap_or(0),
        };
        let obeys =
            (0..set.len()).all(|node| model.start(node).is_none_or(|start| start == set[node]));
        (obeys.then_some(score), replay.work)
    }
}

impl Space for Sets<'_> {
    type State = bool;
    const BITS: usize = 1;

    fn state(code: u8) -> bool {
        code == 1
    }

    fn export(set: &[bool]) -> Start {
        Start::Set(set.to_vec())
    }

    fn judge(&self, set: &[bool]) -> Option<Score> {
        self.replay(set).0
    }

    fn amount(&self, units: i64) -> f64 {
        self.rules.model.currency.real(units)
    }

    fn node_value(&self) -> f64 {
        let model = self.rules.model;
        let all = model
            .objective
            .rank(model.units_of(&vec![true; model.nodes()]), model.targets());
        all.value as f64 / model.nodes().max(1) as f64
    }

    fn has_bounds(&self) -> bool {
        self.rules.model.objective.budget().is_none()
    }

    fn cross(
        &self,
        [better, worse]: [&Candidate<bool>; 2],
        allowance: Allowance,
        rng: &mut ChaCha8Rng,
    ) -> Result<Option<Vec<bool>>, Cancelled> {
        let steps = better
            .score
            .steps
            .max(worse.score.steps)
            .max(self.outline.short_steps());
        if !self.outline.requires_all() {
            Ok(None)
        } else if self.outline.is_endless() {
            let mut set = better.states.clone();
            crossover::cross(self.rules, &mut set, &worse.states, allowance, rng)?;
            Ok(Some(set))
        } else {
            allowance.step(0.0)?;
            let mut cascade = Cascade::new(
                self.rules,
                self.outline.horizon(steps),
                better.states.clone(),
            );
            let other = cascade.with_set(worse.states.clone());
            splice(&mut cascade, &other);
            Ok((cascade.missing() == 0).then_some(cascade.set))
        }
    }
}
