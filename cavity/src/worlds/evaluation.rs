//! Scores sets on a sample of worlds, which follows from a seed and a purpose.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::block::Block;
use super::mask::{Counts, LANES, Mask};
use super::orbits::{Orbits, everywhere};
use super::spread::Spread;
use super::wiring::Wiring;
use crate::control::{Control, Error, Stage, require, stream};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::replay::{Fault, PATIENCE};

/// The most worlds of one evaluation.
const MOST_WORLDS: usize = 1_000_000_000;

/// By default the blocks times the nodes and arcs are about this, which mostly takes under a second, within these limits.
const DEFAULT_WORK: usize = 2_500_000;
const DEFAULT_BLOCKS: (usize, usize) = (1, 128);

/// A chance is clearly below another if it is so by so many standard errors.
pub(crate) const CLEAR: f64 = 3.0;

/// What follows from one set, over many worlds.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The cost of the set, whoever complies.
    pub cost: f64,
    /// The mean of the targets that are won.
    pub won_mean: f64,
    /// Its standard error.
    pub won_err: f64,
    /// Their standard deviation from world to world.
    pub won_sd: f64,
    /// The share of the worlds in which the goal is met. Under a budget, in which all targets are won.
    pub chance: f64,
    /// The number of worlds. A sure question has one.
    pub worlds: usize,
    /// Why the set is no answer, if it is none.
    pub fault: Option<Fault>,
}

/// What a worker says of its set, from [`Model::evaluate`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Claim {
    /// The mean of the targets that are won.
    pub won_mean: f64,
    /// Its standard error.
    pub won_err: f64,
    /// That of the goal.
    pub chance: f64,
    /// The number of worlds.
    pub worlds: usize,
}

/// Who looks at the worlds. The two never see the same.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    /// The search, to compare its sets.
    Judging = 2,
    /// The user.
    Reporting = 3,
}

/// Sums over worlds. They are whole numbers, so the order in which threads add them does not matter.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sums {
    pub worlds: u64,
    pub won: u64,
    squares: u128,
    /// The worlds in which the goal is met.
    pub met: u64,
}

impl Sums {
    fn of(won: &[u32], goal: usize) -> Self {
        Self {
            worlds: won.len() as u64,
            won: won.iter().map(|&won| u64::from(won)).sum(),
            squares: won.iter().map(|&won| u128::from(won).pow(2)).sum(),
            met: won.iter().filter(|&&won| won as usize >= goal).count() as u64,
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            worlds: self.worlds + other.worlds,
            won: self.won + other.won,
            squares: self.squares + other.squares,
            met: self.met + other.met,
        }
    }

    pub fn mean(self) -> f64 {
        self.won as f64 / self.worlds as f64
    }

    pub fn chance(self) -> f64 {
        self.met as f64 / self.worlds as f64
    }

    fn deviation(self) -> f64 {
        let spread = u128::from(self.worlds) * self.squares - u128::from(self.won).pow(2);
        (spread as f64 / (self.worlds * (self.worlds - 1).max(1)) as f64).sqrt()
    }

    /// Whether the chance is clearly below `confidence`.
    pub fn falls_short(self, confidence: f64) -> bool {
        let error = (confidence * (1.0 - confidence) / self.worlds as f64).sqrt();
        self.chance() < confidence - CLEAR * error
    }
}

/// The worlds of an evaluation that asks for no number, on so many nodes and arcs.
pub(crate) fn default_worlds(size: usize) -> usize {
    LANES * (DEFAULT_WORK / size.max(1)).clamp(DEFAULT_BLOCKS.0, DEFAULT_BLOCKS.1)
}

/// The first `worlds` of a seed for a purpose.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub purpose: Purpose,
    pub seed: u64,
    pub worlds: usize,
}

impl Sample {
    /// The sums of each set, on the current rayon pool.
    fn score(
        self,
        wiring: &Wiring,
        sets: &[&[bool]],
        control: &dyn Control,
    ) -> Result<Vec<Sums>, Error> {
        let (blocks, patience) = (
            self.worlds.div_ceil(LANES),
            PATIENCE + 100 * wiring.rules.size() as u64,
        );
        let begun = AtomicUsize::new(0);
        let score = |index: usize| {
            let stage = Stage::at(control, begun.fetch_add(1, Relaxed) as f64 / blocks as f64);
            self.score_block(index, wiring, sets, patience, &stage)
        };
        let add =
            |a: Vec<Sums>, b: Vec<Sums>| Ok(a.into_iter().zip(b).map(|(a, b)| a.plus(b)).collect());
        (0..blocks)
            .into_par_iter()
            .map(score)
            .try_reduce(|| vec![Sums::default(); sets.len()], add)
    }

    fn block(self, index: usize, wiring: &Wiring) -> Block {
        Block::draw(
            wiring,
            &mut stream(self.seed, (self.purpose as u64) << 56 | index as u64),
        )
    }

    /// The sums of each set in the block with this `index`. A set that touches more than `patience` arcs in it fails.
    pub fn score_block(
        self,
        index: usize,
        wiring: &Wiring,
        sets: &[&[bool]],
        patience: u64,
        control: &dyn Control,
    ) -> Result<Vec<Sums>, Error> {
        let (model, lanes) = (wiring.rules.model, LANES.min(self.worlds - index * LANES));
        let each = |won: &mut dyn FnMut(&[bool]) -> Result<Counts, Error>| {
            let sums = |set: &&[bool]| {
                control.step(0.0)?;
                Ok(Sums::of(&won(set)?[..lanes], model.counted_goal()))
            };
            sets.iter().map(sums).collect()
        };
        let block = self.block(index, wiring);
        if !wiring.rules.lasting || wiring.rules.binding_deadline().is_some() || !model.is_basic() {
            return each(&mut |set| Orbits::new(wiring, &block, &everywhere(set)).won(patience));
        }
        let mut spread = Spread::new(wiring, None, block);
        each(&mut |set| {
            // To go back takes memory and time, which a single set need not pay.
            if sets.len() > 1 {
                spread.mark();
            }
            spread.add(
                (0..set.len())
                    .filter(|&node| set[node])
                    .map(|node| (node, Mask::ALL)),
            );
            let won = spread.won();
            if sets.len() > 1 {
                spread.rewind();
            }
            Ok(won)
        })
    }
}

impl Model<'_> {
    /// Scores `sets` on the same `worlds`, drawn from `seed`, on the current rayon pool. No search sees these worlds.
    /// By default there are 256 to 32,768 of them, by the size of the graph. Nodes beyond the end of a set start at −1.
    ///
    /// ```
    /// use takeover_cavity::{Question, Transmission};
    ///
    /// let pair = takeover_graph::Graph::from_edges(2, &[(0, 1)])?;
    /// let question = Question::new(&pair, "threshold:1".parse()?, None);
    /// let model = question.transmission(Transmission::Chance(0.25)).compile()?;
    /// let score = model.evaluate(&[vec![true, false]], None, 1, &())?[0];
    /// assert!((score.won_mean - 1.25).abs() < 4.0 * score.won_err);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn evaluate(
        &self,
        sets: &[Vec<bool>],
        worlds: Option<usize>,
        seed: u64,
        control: &dyn Control,
    ) -> Result<Vec<Evaluation>, Error> {
        let worlds = worlds.unwrap_or(default_worlds(self.size()));
        require((1..=MOST_WORLDS).contains(&worlds), || {
            format!("`worlds` must lie in 1..{MOST_WORLDS}, not {worlds}")
        })?;
        if self.is_sure() {
            let replay = |(place, set): (usize, &Vec<bool>)| {
                control.step(place as f64 / sets.len() as f64)?;
                self.evaluate_one_world(set, &Stage::at(control, place as f64 / sets.len() as f64))
            };
            return sets.iter().enumerate().map(replay).collect();
        }
        let whole = |set: &Vec<bool>| {
            Vec::from_iter((0..self.nodes()).map(|node| set.get(node) == Some(&true)))
        };
        let sets = Vec::from_iter(sets.iter().map(whole));
        let sample = Sample {
            purpose: Purpose::Reporting,
            seed,
            worlds,
        };
        // A set that leaves out a fixed +1 is at fault, but its figures are still its own.
        let free = self.without_fixed_starts();
        let rules = Inequalities::of(&free);
        let sums = sample.score(
            &Wiring::exact(&rules)?,
            &Vec::from_iter(sets.iter().map(Vec::as_slice)),
            control,
        )?;
        let evaluation = |(set, sums): (&Vec<bool>, Sums)| {
            let falls_short =
                self.objective.budget().is_none() && sums.falls_short(self.confidence());
            Evaluation {
                cost: self.currency.real(self.units_of(set)),
                won_mean: sums.mean(),
                won_err: sums.deviation() / (worlds as f64).sqrt(),
                won_sd: sums.deviation(),
                chance: sums.chance(),
                worlds,
                fault: self
                    .fault_at_start(set)
                    .or(falls_short.then_some(Fault::Chance)),
            }
        };
        Ok(sets.iter().zip(sums).map(evaluation).collect())
    }

    /// The targets that a world must win to count towards the chance.
    pub(crate) fn counted_goal(&self) -> usize {
        self.objective
            .budget()
            .map_or(self.required(), |_| self.targets())
    }

    fn evaluate_one_world(&self, set: &[bool], control: &dyn Control) -> Result<Evaluation, Error> {
        let replay = self.replay_under(set, control)?;
        Ok(Evaluation {
            cost: replay.cost,
            won_mean: replay.won as f64,
            won_err: 0.0,
            won_sd: 0.0,
            chance: f64::from(replay.won >= self.counted_goal()),
            worlds: 1,
            fault: replay.fault,
        })
    }
}

/// For each node, the share of the worlds in which `set` leaves it in the state that wins. They are those of
/// [`Model::evaluate`].
pub fn chances(
    model: &Model,
    set: &[bool],
    worlds: Option<usize>,
    seed: u64,
    control: &dyn Control,
) -> Result<Vec<f64>, Error> {
    let worlds = worlds.unwrap_or(default_worlds(model.size()));
    let free = model.without_fixed_starts();
    let rules = Inequalities::of(&free);
    let (wiring, purpose) = (Wiring::exact(&rules)?, Purpose::Reporting);
    let mut counts = vec![0; model.nodes()];
    for index in 0..worlds.div_ceil(LANES) {
        control.step(0.0)?;
        let block = Sample {
            purpose,
            seed,
            worlds,
        }
        .block(index, &wiring);
        let masks = if rules.lasting && model.deadline().is_none() && model.is_basic() {
            let mut spread = Spread::new(&wiring, None, block);
            spread.add(
                (0..model.nodes())
                    .filter(|&node| set[node])
                    .map(|node| (node, Mask::ALL)),
            );
            (0..model.nodes()).map(|node| spread.is_won(node)).collect()
        } else {
            Orbits::new(&wiring, &block, &everywhere(set))
                .kept(PATIENCE + 100 * rules.size() as u64)?
        };
        let drawn = Mask::ALL.filter(|lane| index * LANES + lane < worlds);
        counts
            .iter_mut()
            .zip(masks)
            .for_each(|(count, mask)| *count += (mask & drawn).count());
    }
    Ok(counts
        .into_iter()
        .map(|count| count as f64 / worlds as f64)
        .collect())
}

/// Whether `claim` can come from an evaluation of `set` with this `seed`, by the first block of its worlds alone.
/// A true claim fails with a chance of under 10⁻⁸.
pub fn is_credible(model: &Model, set: &[bool], seed: u64, claim: Claim) -> bool {
    let (few, all) = (claim.worlds.min(LANES), claim.worlds as f64);
    let Ok(seen) = model
        .evaluate(&[set.to_vec()], Some(few), seed, &())
        .map(|seen| seen[0])
    else {
        return false;
    };
    // The logarithm of one over the chance of each false alarm.
    let (surprise, few) = (22f64, seen.worlds as f64);
    let gap = (seen.won_mean - claim.won_mean).abs();
    // These worlds are among the claim's, so their squared distances from its mean are a part of its variance.
    let fits_variance = gap * gap * few <= (claim.won_err * all).powi(2) * (1.0 + 1e-9) + 1e-9;
    // The empirical Bernstein inequality, which needs nothing from the claim.
    let fits_sample = gap
        <= seen.won_err * (2.0 * surprise).sqrt()
            + 7.0 / 3.0 * surprise * model.targets() as f64 / few;
    // Hoeffding's.
    let leeway = (surprise / 2.0 / few).sqrt();
    let fits_chance = (seen.chance - claim.chance).abs() <= leeway;
    let is_answer = match seen.fault {
        Some(Fault::Chance) => seen.chance + leeway >= model.confidence(),
        fault => fault.is_none(),
    };
    fits_variance && fits_sample && fits_chance && is_answer
}
