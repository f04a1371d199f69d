//! The search under doubt: what it refuses, what it needs, and the worlds on which it judges its sets.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::method::Score;
use super::methods;
use super::outline::Outline;
use super::portfolio::Portfolio;
use super::request::{Needs, Request};
use crate::control::{Error, require};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::objective::Objective;
use crate::model::question::check_deadline;
use crate::model::rule::Rule;
use crate::solvers::allowance::WORK_SECONDS;
use crate::worlds::evaluation::{CLEAR, Purpose, Sample, Sums, default_worlds};
use crate::worlds::mask::LANES;
use crate::worlds::wiring::Wiring;

/// The chance that no set wins more on average than an upper bound says.
pub const BOUND_CONFIDENCE: f64 = 0.99;

/// The seconds for each node and arc in a block of worlds, where cascades are large.
const BLOCK_SECONDS: f64 = 150e-9;

/// The passes over the graph after which a set whose worlds have not all settled is given up.
const PATIENCE: u64 = 3000;

/// The fewest and the most blocks of a jury.
const BLOCKS: (usize, usize) = (1, 128);

/// A jury has enough worlds for a goal to be missed in so many of them, while its blocks times the nodes and arcs are
/// at most `MOST_WORK`: some seconds for each set.
const MISSES: f64 = 25.0;
const MOST_WORK: usize = 20_000_000;

/// The fixed worlds on which all sets of one search are compared. The methods draw their own.
pub(crate) struct Jury<'a> {
    wiring: Wiring<'a>,
    sample: Sample,
    /// The worlds in which an answer may miss the goal. The margin makes it likely to hold in fresh ones.
    spare: usize,
    /// The nanoseconds that its last block took. They steer nothing but a time limit.
    pace: AtomicU64,
}

impl<'a> Jury<'a> {
    /// Refuses a goal that no set meets often enough.
    pub fn new(rules: &'a Inequalities<'a>, seed: u64, work: f64) -> Result<Self, Error> {
        let (model, confidence) = (rules.model, rules.model.confidence());
        let mut blocks = (work / rules.size().max(1) as f64) as usize;
        if model.objective.budget().is_none() {
            let wanted = (MISSES / (1.0 - confidence) / LANES as f64).ceil() as usize;
            blocks = blocks.max(wanted.min(MOST_WORK / rules.size().max(1)));
        }
        let worlds = LANES * blocks.clamp(BLOCKS.0, BLOCKS.1);
        let missed = worlds as f64 * (1.0 - confidence);
        let mut jury = Self {
            pace: AtomicU64::new(0),
            wiring: Wiring::exact(rules)?,
            sample: Sample {
                purpose: Purpose::Judging,
                seed,
                worlds,
            },
            spare: (missed - CLEAR * (missed * confidence).sqrt()).max(0.5 * missed) as usize,
        };
        if model.objective.budget().is_none() {
            let utmost = jury.sums(&model.uniform_set(true), worlds, u64::MAX >> 32)?;
            require(utmost.met > 0 && !utmost.falls_short(confidence), || {
                out_of_reach(model, utmost)
            })?;
            jury.spare = jury.spare.max(worlds - utmost.met as usize);
        }
        Ok(jury)
    }

    pub fn worlds(&self) -> usize {
        self.sample.worlds
    }

    /// About those that it takes to judge a last set, and the caller to evaluate the result.
    pub fn closing_seconds(&self) -> f64 {
        let fresh = (default_worlds(self.wiring.rules.size()) / LANES)
            .div_ceil(rayon::current_num_threads());
        1e-9 * self.pace.load(Relaxed) as f64 * (self.worlds() / LANES + fresh) as f64
    }

    /// About that of judging a set.
    pub fn work(&self) -> u64 {
        (BLOCK_SECONDS / WORK_SECONDS) as u64
            * (self.wiring.rules.size() * self.worlds() / LANES) as u64
    }

    /// The share of the worlds in which an answer meets the goal.
    pub fn chance(&self) -> f64 {
        1.0 - self.spare as f64 / self.worlds() as f64
    }

    /// It stops once the goal has been missed in more than `spare` worlds.
    fn sums(&self, set: &[bool], spare: usize, patience: u64) -> Result<Sums, Error> {
        let mut sums = Sums::default();
        for index in 0..self.worlds() / LANES {
            let began = Instant::now();
            sums = sums.plus(
                self.sample
                    .score_block(index, &self.wiring, &[set], patience, &())?[0],
            );
            self.pace.store(began.elapsed().as_nanos() as u64, Relaxed);
            if sums.worlds - sums.met > spare as u64 {
                break;
            }
        }
        Ok(sums)
    }

    /// Under a budget, the rank's value is the targets lost in all worlds together.
    pub fn score(&self, set: &[bool]) -> Option<Score> {
        let (model, worlds) = (self.wiring.rules.model, self.worlds());
        let patience = (PATIENCE * self.wiring.rules.size() as u64).max(1 << 27);
        let spare = model.objective.budget().map_or(self.spare, |_| worlds);
        let (sums, cost) = (self.sums(set, spare, patience).ok()?, model.units_of(set));
        let rank = match model.objective {
            Objective::Budget { .. } => model
                .objective
                .rank(cost, model.targets() * worlds - sums.won as usize),
            _ => Objective::Cover { spare }.rank(
                cost,
                worlds - worlds * sums.met as usize / sums.worlds as usize,
            ),
        };
        Some(Score {
            rank,
            won: sums.mean().round() as usize,
            steps: 0,
        })
    }
}

fn out_of_reach(model: &Model, utmost: Sums) -> String {
    let goal = match model.requires_all() {
        true => "all targets".into(),
        false => format!("{} targets", model.required()),
    };
    format!(
        "no set wins {goal} in the share {} of the worlds: the best chance is {:.4}, with every node that may be \
         chosen ({} of {} worlds, and {:.1} targets on average); try a lower `confidence` or `cover`, or a `budget`",
        model.confidence(),
        utmost.chance(),
        utmost.met,
        utmost.worlds,
        utmost.mean(),
    )
}

/// The sure question that asks the same, if the goal must be met in all worlds, and one of them is the worst.
pub(super) fn worst_world<'a>(model: &Model<'a>) -> Option<Model<'a>> {
    let is_bounded = |node: usize| {
        model
            .rule(node)
            .law()
            .is_none_or(|law| law.most().is_some())
    };
    let has_worst = !model.protects()
        && model.all_arcs_carry()
        && model.all_comply()
        && (0..model.nodes()).all(is_bounded);
    let worst = (!model.is_sure() && model.confidence() == 1.0 && has_worst)
        .then(|| model.made_sure(|rule| rule.settled(|law| law.high(1.0))))?;
    worst
        .replay(&worst.uniform_set(true))
        .ok()?
        .succeeds()
        .then_some(worst)
}

/// Refuses a goal that no set meets in enough of the worlds, and names the best chance there is.
pub fn check(model: &Model) -> Result<(), Error> {
    if !model.is_sure() && model.objective.budget().is_none() {
        Jury::new(&Inequalities::of(model), 1, 1e6)?;
    }
    Ok(())
}

/// What a search under doubt needs on a graph with these `(degree, number of nodes)`, or why it refuses.
pub fn estimate_worlds(
    rule: Rule,
    deadline: Option<usize>,
    degree_counts: &[(usize, usize)],
    request: &Request,
) -> Result<Needs, Error> {
    require(deadline != Some(0), || "p must be at least 1".into())?;
    check_deadline(deadline)?;
    let plain = Outline {
        is_lasting: rule.lasting_threshold(rule.degree().unwrap_or(2)).is_some(),
        ..Outline::plain(rule, deadline, degree_counts, request)
    };
    // The goal is not known here, so it needs the most that any does.
    let needs = |(objective, is_submodular)| {
        let outline = Outline {
            objective,
            is_sure: false,
            is_submodular,
            ..plain.clone()
        };
        Portfolio::new(methods::of(&outline), outline, request).map(|all| all.needs())
    };
    let budget = Objective::Budget { units: 1 };
    Ok(needs((Objective::All, false))?
        .most(needs((budget, false))?)
        .most(needs((budget, true))?))
}
