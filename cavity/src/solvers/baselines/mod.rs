//! The obvious answers to a question. Each takes the nodes in some order, until the goal is met or the budget is spent.

mod rankings;

use rand::seq::SliceRandom;

use super::allowance::{Allowance, Meter};
use super::lasting::timetable::Timetable;
use super::local::{self, SHORT, cascade::Cascade, deficit::Dynamics};
use super::search::{Outline, Settings};
use super::swaps::{greedy, worlds::Worlds};
use crate::control::{Control, Error, require, stream};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::worlds::wiring::Wiring;

/// The worlds on which it is judged how many nodes a goal needs.
const WORLDS: usize = 1024;

/// The work of greedy for each node and arc, and at the most. Where all must be won it gets a quarter.
const GREEDY_WORK: (u64, u64) = (20_000, 100_000_000);

/// What a baseline has found.
#[derive(Debug, Clone)]
pub struct Answer {
    /// It buys no incentive.
    pub set: Vec<bool>,
    /// Whether its order was too dear to get exactly: betweenness is sampled, or greedy has gone on by degree.
    pub is_rough: bool,
}

/// An order of the nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Baseline {
    /// By the nodes that each influences.
    Degree,
    /// The same, counted again without each node that has been taken.
    AdaptiveDegree,
    /// By PageRank, against the arcs.
    PageRank,
    /// By the innermost k-core that holds each.
    Core,
    /// By the shortest paths through each.
    Betweenness,
    /// The node that wins most, again and again. When its work is spent, by degree.
    Greedy,
    /// By lot.
    Random,
}

impl Baseline {
    /// Those for a question that `protects` or not, in the order in which rows show them.
    pub fn all(protects: bool) -> Vec<Self> {
        use Baseline::*;
        let mut all = vec![
            Degree,
            AdaptiveDegree,
            PageRank,
            Core,
            Betweenness,
            Greedy,
            Random,
        ];
        all.retain(|&own| protects || own != AdaptiveDegree);
        all
    }

    /// What rows call it.
    pub fn name(self) -> &'static str {
        [
            "degree",
            "adaptive degree",
            "pagerank",
            "k-core",
            "betweenness",
            "greedy",
            "random",
        ][self as usize]
    }

    /// Its answer, if it has one.
    pub fn answer(
        self,
        model: &Model,
        seed: u64,
        control: &dyn Control,
    ) -> Result<Option<Answer>, Error> {
        self.answer_below(i64::MAX, model, seed, control)
    }

    /// The same, but without a budget it may give none in the place of one that costs so many `units` or more.
    pub(crate) fn answer_below(
        self,
        units: i64,
        model: &Model,
        seed: u64,
        control: &dyn Control,
    ) -> Result<Option<Answer>, Error> {
        let (order, is_rough) = self.order(model, seed, control)?;
        let answer = |seeds: &[u32]| {
            Some(Answer {
                set: model.set_with(seeds),
                is_rough,
            })
        };
        let mut cost = model.units_of(&model.uniform_set(false));
        if model.objective.budget().is_some() {
            let fits = |&node: &u32| {
                let more = cost + model.units(node as usize);
                model.objective.affords(more).then(|| cost = more).is_some()
            };
            return Ok(answer(&Vec::from_iter(order.into_iter().filter(fits))));
        }
        let is_cheap = |&&node: &&u32| {
            cost += model.units(node as usize);
            cost < units
        };
        let is_enough = |count: usize| -> Result<bool, Error> {
            let score = model.evaluate(
                &[model.set_with(&order[..count])],
                Some(WORLDS),
                seed,
                control,
            )?[0];
            Ok(score.fault.is_none() && score.chance >= model.confidence())
        };
        let most = if model.is_monotone() {
            order.iter().take_while(is_cheap).count()
        } else {
            order.len()
        };
        if !is_enough(most)? {
            return Ok(None);
        }
        let (mut fewest, mut enough) = (0, most);
        while fewest < enough {
            let middle = fewest.midpoint(enough);
            (fewest, enough) = if is_enough(middle)? {
                (fewest, middle)
            } else {
                (middle + 1, enough)
            };
        }
        Ok(answer(&order[..enough]))
    }

    /// The free nodes, by falling score for their cost. Of equals, that of higher degree is first. Also whether that is rough.
    fn order(
        self,
        model: &Model,
        seed: u64,
        control: &dyn Control,
    ) -> Result<(Vec<u32>, bool), Error> {
        let (influence, mut order) = (&model.influence, model.seeds_of(&vec![true; model.nodes()]));
        let degrees = rankings::degree(influence);
        let mut scores = match self {
            Self::Degree | Self::Greedy => degrees.clone(),
            Self::PageRank => rankings::pagerank(influence, control)?,
            Self::Core => rankings::cores(model.graph()),
            Self::Betweenness => rankings::betweenness(influence, control)?,
            Self::AdaptiveDegree => return Ok((rankings::adaptive_degree(model, order), false)),
            Self::Random => {
                order.shuffle(&mut stream(seed, 0));
                return Ok((order, false));
            }
        };
        for (node, score) in scores.iter_mut().enumerate() {
            *score /= (model.units(node) as f64).max(1e-9);
        }
        let mut is_rough = self == Self::Betweenness && rankings::is_sampled(influence);
        if self == Self::Greedy {
            let meter = Meter::new(
                control,
                greedy_work(model.size(), model.requires_all()),
                None,
            );
            let chosen = by_gain(model, seed, meter.allowance())?.into_iter().rev();
            is_rough = meter.allowance().rest().work == 1;
            (1..)
                .zip(chosen)
                .for_each(|(rank, node)| scores[node as usize] = 1e100 * f64::from(rank));
        }
        let falling =
            |values: &[f64], a: u32, b: u32| values[b as usize].total_cmp(&values[a as usize]);
        order.sort_by(|&a, &b| falling(&scores, a, b).then(falling(&degrees, a, b)));
        Ok((order, is_rough))
    }
}

/// The work of greedy for a question of this `size`.
pub(crate) fn greedy_work(size: usize, requires_all: bool) -> u64 {
    (GREEDY_WORK.0 * size as u64).min(GREEDY_WORK.1) / if requires_all { 4 } else { 1 }
}

/// The nodes that greedy takes.
fn by_gain(model: &Model, seed: u64, allowance: Allowance) -> Result<Vec<u32>, Error> {
    let rules = Inequalities::of(model);
    require(rules.monotone, || "greedy needs monotone rules".into())?;
    let outline = Outline::of(&rules, &Settings::new(1.0).into());
    if !model.is_sure() || !model.requires_all() || !model.is_basic() {
        let wiring = Wiring::for_search(&rules)?;
        let mut worlds = Worlds::new(&wiring, outline.worlds_horizon());
        worlds.draw(1, &mut stream(seed, 1));
        return Ok(greedy::grow(&mut worlds, allowance)?);
    }
    // To win all takes so many seeds that only a lazy greedy gets there. It also counts the targets that it brings nearer.
    let none = model.uniform_set(false);
    match outline.is_endless() {
        true => lazily(Timetable::new(&rules, none), allowance),
        false if model.deadline() == Some(0) => Ok(Vec::new()),
        false => lazily(
            Cascade::new(&rules, outline.horizon(SHORT), none),
            allowance,
        ),
    }
}

fn lazily(mut state: impl Dynamics, allowance: Allowance) -> Result<Vec<u32>, Error> {
    local::greedy::grow(&mut state, allowance)?;
    Ok(state.model().seeds_of(state.set()))
}
