//! Exchange: take a seed out, and put back whatever wins the lost nodes again at no higher cost.
//!
//! This is ruin and recreate, under the Metropolis rule. Most moves swap one seed for another. The
//! set wanders among its equals in this way until some seed has become needless.
//!
//! A good set is critical: without almost any one of its seeds the whole cascade stalls. On a large
//! graph a removal is therefore cut short, and a nearby node is seeded before it is tried again.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::timetable::Timetable;
use crate::control::Cancelled;
use crate::model::compiled::positives;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::{self, Chain, heat, linear};
use crate::solvers::local::deficit::{Dynamics, typical_cost};

/// The nodes that are always tried for one place, before the search is held to the removal's work.
const FEWEST_TRIALS: usize = 6;

/// The nodes that are tried for the place of a seed whose removal was cut short.
const BLIND_TRIALS: usize = 2;

/// What drawing a node costs, in arcs touched.
const DRAW_WORK: u64 = 4;

/// Whether an allowance is enough to follow every removal to its end, many times over.
pub(super) fn is_thorough(rules: &Inequalities, set: &[bool], allowance: Allowance) -> bool {
    allowance.work / rules.size() as u64
        >= allowance.tuning.exchange_thorough * positives(set) as u64
}

struct Exchange<'a> {
    state: Timetable<'a>,
    /// The seeds at the start of the sweep.
    seeds: Vec<usize>,
    best: Vec<bool>,
    best_cost: i64,
    typical: f32,
    reach: f32,
    allowance: Allowance<'a>,
}

/// The cheapest set on the way from `start`, which wins every target.
pub(super) fn anneal(
    rules: &Inequalities,
    start: Vec<bool>,
    allowance: Allowance,
    is_thorough: bool,
    rng: &mut ChaCha8Rng,
) -> Result<Vec<bool>, Cancelled> {
    let mut chain = Exchange {
        state: Timetable::new(rules, start.clone()),
        seeds: Vec::new(),
        best_cost: rules.model.units_of(&start),
        typical: typical_cost(rules.model, &start),
        best: start,
        reach: match is_thorough {
            true => f32::INFINITY,
            false => allowance.tuning.exchange_reach * rules.size() as f32 / rules.nodes() as f32,
        },
        allowance,
    };
    annealer::anneal(&mut chain, allowance, rng, |_| ())?;
    // An equal set that has wandered is likelier to have a seed that pruning can drop.
    let has_wandered = chain.state.cost() == chain.best_cost;
    Ok(if has_wandered {
        chain.state.set().to_vec()
    } else {
        chain.best
    })
}

impl Chain for Exchange<'_> {
    fn begin_sweep(&mut self, _done: f32) -> Option<usize> {
        let state = &mut self.state;
        self.seeds.clear();
        self.seeds
            .extend(state.rules.free_nodes().filter(|&node| state.set()[node]));
        state.work += (state.rules.nodes() / 4 + 1) as u64;
        (self.best_cost > self.allowance.bound).then_some(self.seeds.len())
    }

    fn temperature(&self, done: f32) -> f32 {
        let tuning = self.allowance.tuning;
        linear(tuning.exchange_hot, tuning.exchange_frozen, done)
    }

    fn step(&mut self, number: usize, temperature: f32, rng: &mut ChaCha8Rng) {
        let (state, seed) = (&mut self.state, self.seeds[number]);
        if !state.set()[seed] {
            return;
        }
        let ceiling = state.cost() + (self.typical * heat(temperature, rng)) as i64;
        let reach = (self.reach / (1.0 - rng.random::<f32>()).sqrt()) as u64;
        let takes_two = rng.random_bool(self.allowance.tuning.exchange_pairs);
        Move {
            state,
            seed,
            ceiling,
            reach,
            rng,
        }
        .make(takes_two);
        if state.cost() < self.best_cost {
            self.best.copy_from_slice(state.set());
            self.best_cost = state.cost();
            state.work += (self.best.len() / 64) as u64;
        }
    }

    fn work(&self) -> u64 {
        self.state.work
    }
}

/// An attempt to do without one seed.
struct Move<'a, 'b> {
    state: &'a mut Timetable<'b>,
    seed: usize,
    /// The highest cost that is accepted.
    ceiling: i64,
    /// The work after which a removal is cut short.
    reach: u64,
    rng: &'a mut ChaCha8Rng,
}

impl Move<'_, '_> {
    /// It is taken back unless it wins every target within the ceiling. If it `takes_two`, a second seed
    /// nearby goes as well.
    fn make(mut self, takes_two: bool) {
        let (mark, began) = (self.state.mark(), self.state.work);
        let mut is_whole = self.state.toggle_within(self.seed, self.reach);
        if is_whole
            && self.state.missing() > 0
            && takes_two
            && let Some(second) = self.seed_nearby()
        {
            is_whole = self.state.toggle_within(second, self.reach);
        }
        let lost = self.state.lapsed.clone();
        if !is_whole {
            self.state.rewind(mark);
            self.replace_blindly(&lost);
        } else if !self.repair(lost, self.state.work - began) {
            self.state.rewind(mark);
        }
        self.state.commit();
    }

    /// Adds nodes until every target is won. It looks for each of them for about `patience` work.
    fn repair(&mut self, mut lost: Vec<u32>, patience: u64) -> bool {
        while self.state.missing() > 0 {
            lost.retain(|&node| !self.state.is_plus(node as usize));
            let (end, mut best) = (self.state.work + patience, None::<(f32, usize)>);
            for tried in 0..lost.len() {
                if tried >= FEWEST_TRIALS && self.state.work > end {
                    break;
                }
                let place = self.rng.random_range(tried..lost.len());
                lost.swap(tried, place);
                let node = self.or_its_input(lost[tried] as usize);
                self.state.work += DRAW_WORK;
                if !self.may_seed(node, self.state.cost()) {
                    continue;
                }
                let mark = self.state.mark();
                self.state.shortfall = 0.0;
                self.state.toggle(node);
                if self.state.missing() == 0 {
                    return true;
                }
                let worth = -self.state.shortfall / (self.units(node) as f32).max(1e-3);
                best = best.filter(|best| best.0 >= worth).or(Some((worth, node)));
                self.state.rewind(mark);
            }
            match best {
                Some((_, node)) if self.state.cost() + self.units(node) < self.ceiling => {
                    self.state.toggle(node)
                }
                _ => return false,
            }
        }
        true
    }

    /// Seeds one of the nodes that `lapsed` soonest, and only then takes the seed out.
    fn replace_blindly(&mut self, lapsed: &[u32]) {
        for _ in 0..BLIND_TRIALS {
            // Each doubling of the distance down the list is as likely as the one before.
            let place = (lapsed.len() as f32).powf(self.rng.random()) as usize;
            let Some(&node) = lapsed.get(place) else {
                continue;
            };
            if self.may_seed(node as usize, self.state.cost() - self.units(self.seed)) {
                let mark = self.state.mark();
                self.state.toggle(node as usize);
                if self.state.toggle_within(self.seed, self.reach) && self.state.missing() == 0 {
                    return;
                }
                self.state.rewind(mark);
            }
        }
    }

    fn units(&self, node: usize) -> i64 {
        self.state.model().units(node)
    }

    /// Whether `node` may join a set that costs so much without it.
    fn may_seed(&self, node: usize, cost: i64) -> bool {
        let is_free = self.state.model().start(node).is_none() && !self.state.set()[node];
        is_free && node != self.seed && cost + self.units(node) <= self.ceiling
    }

    /// A seed that is an input of a node which has just been lost.
    fn seed_nearby(&mut self) -> Option<usize> {
        let state = &mut *self.state;
        for _ in 0..FEWEST_TRIALS {
            let node = *state.lapsed.choose(self.rng)? as usize;
            if state.is_plus(node) {
                continue;
            }
            let inputs = state.rules.inputs(node).nodes;
            state.work += inputs.len() as u64;
            let (early, late) = inputs.split_at(self.rng.random_range(0..=inputs.len()));
            let mut around = late.iter().chain(early).map(|&input| input as usize);
            let found =
                around.find(|&input| state.set()[input] && state.model().start(input).is_none());
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// The lost `node`, or by chance a −1 input of it. Where not all nodes are targets, that may be
    /// one which has never turned.
    fn or_its_input(&mut self, node: usize) -> usize {
        if self.state.model().requires_consensus() || self.rng.random() {
            return node;
        }
        let input = self
            .state
            .rules
            .inputs(node)
            .nodes
            .choose(self.rng)
            .map(|&input| input as usize);
        input
            .filter(|&input| !self.state.is_plus(input))
            .unwrap_or(node)
    }
}
