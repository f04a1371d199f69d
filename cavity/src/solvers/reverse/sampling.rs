//! Draws reverse-reachable sets.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::Exp1;

use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// The nodes in all sets of a sample, and two for each set, are about so many at most.
pub(crate) const MOST_ENTRIES: usize = 30_000_000;

/// The share of the work for a pilot. It fixes the size of the sample beforehand, as the bound requires.
const PILOT_SHARE: f64 = 0.03;

/// How a node's live inputs are drawn.
#[derive(Clone, Copy)]
enum Trigger {
    /// Any one input turns it. None has a chance above `most`, and `gap` is −1/ln(1 − most).
    Cascade { most: f64, gap: f64 },
    /// Its threshold is uniform, so one input is live, by its share of this total weight.
    Linear { total: i64 },
    /// No input turns it.
    Deaf,
}

fn trigger(rules: &Inequalities, node: usize) -> Option<Trigger> {
    let (model, inputs, turn) = (rules.model, rules.inputs(node), rules.turn[node]);
    let total = inputs.total();
    match model.rule(node).law() {
        _ if turn > total => Some(Trigger::Deaf),
        Some(law) => law.is_linear().then_some(Trigger::Linear { total }),
        None => (turn > 0 && inputs.iter().all(|(_, weight)| weight >= turn)).then(|| {
            let most = (0..inputs.len())
                .map(|place| model.transmission(node, place))
                .fold(0.0, f64::max);
            Trigger::Cascade {
                most,
                gap: -1.0 / (-most).ln_1p(),
            }
        }),
    }
}

/// Whether every node follows one of the two models.
pub(crate) fn is_submodular(rules: &Inequalities) -> bool {
    rules.lasting && (0..rules.nodes()).all(|node| trigger(rules, node).is_some())
}

/// Sets of free nodes, of which each complies in its set's world.
pub(super) struct Sample {
    /// Where each set begins among the nodes, and where the last one ends.
    starts: Vec<u32>,
    pub nodes: Vec<u32>,
    /// The further sets that hold a node which must start at +1, and so are met by any seeds.
    pub met: usize,
}

impl Sample {
    pub fn sets(&self) -> usize {
        self.starts.len() - 1
    }

    /// With those that are always met.
    pub fn count(&self) -> usize {
        self.sets() + self.met
    }

    #[inline]
    pub fn set(&self, set: usize) -> &[u32] {
        &self.nodes[self.starts[set] as usize..self.starts[set + 1] as usize]
    }
}

struct Sampler<'a> {
    rules: &'a Inequalities<'a>,
    triggers: Vec<Trigger>,
    /// The number of the last set in which each node was reached.
    reached_in: Vec<u32>,
    drawn: u32,
    queue: Vec<u32>,
    rng: Xoshiro256PlusPlus,
    work: u64,
}

/// As many sets as the `allowance` affords. There must be a target.
pub(super) fn sample(
    rules: &Inequalities,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<Sample, Cancelled> {
    let mut targets =
        Vec::from_iter((0..rules.nodes()).filter(|&node| rules.model.is_target(node)));
    let mut sampler = Sampler {
        rules,
        triggers: (0..rules.nodes())
            .map(|node| trigger(rules, node).expect("it is submodular"))
            .collect(),
        reached_in: vec![0; rules.nodes()],
        drawn: 0,
        queue: Vec::new(),
        rng: Xoshiro256PlusPlus::from_rng(rng),
        work: 0,
    };
    // The targets take turns, which lowers the variance, and keeps the bound.
    let mut draw = |allowance: Allowance, wanted: Option<usize>| {
        let (mut sample, begun) = (
            Sample {
                starts: vec![0],
                nodes: Vec::new(),
                met: 0,
            },
            sampler.work,
        );
        for turn in 0..wanted.unwrap_or(MOST_ENTRIES / 2) {
            if turn % targets.len() == 0 {
                targets.shuffle(&mut sampler.rng);
            }
            sampler.draw(targets[turn % targets.len()], &mut sample);
            let is_spent = turn % 16 == 15 && allowance.ends_at(sampler.work - begun)?;
            // Only a freak could fill the memory after the pilot has said that it will not.
            if (is_spent && wanted.is_none()) || sample.nodes.len() > 4 * MOST_ENTRIES {
                break;
            }
        }
        Ok((sample, allowance.spent()))
    };
    let (pilot, work) = draw(allowance.share(PILOT_SHARE), None)?;
    let by_work = allowance.rest().work as f64 / work.max(1) as f64;
    let by_memory = MOST_ENTRIES as f64 / (pilot.nodes.len() + 2 * pilot.count()) as f64;
    let wanted = (by_work.min(by_memory) * pilot.count() as f64) as usize;
    Ok(draw(allowance.rest(), Some(wanted.max(16)))?.0)
}

impl Sampler<'_> {
    fn draw(&mut self, target: usize, sample: &mut Sample) {
        let model = self.rules.model;
        self.drawn += 1;
        self.queue.clear();
        self.reach(target as u32);
        let mut next = 0;
        for _ in 0..model.deadline().unwrap_or(usize::MAX) {
            let level = next..self.queue.len();
            if level.is_empty() {
                break;
            }
            next = level.end;
            level.for_each(|place| self.reach_inputs(self.queue[place] as usize));
        }
        self.work += 2 + 3 * self.queue.len() as u64;
        if self
            .queue
            .iter()
            .any(|&node| model.start(node as usize) == Some(true))
        {
            sample.met += 1;
            return;
        }
        let complies = |&&node: &&u32| {
            let chance = model.compliance(node as usize);
            model.start(node as usize).is_none()
                && (chance >= 1.0 || self.rng.random::<f64>() < chance)
        };
        sample.nodes.extend(self.queue.iter().filter(complies));
        sample.starts.push(sample.nodes.len() as u32);
    }

    #[inline]
    fn reach(&mut self, node: u32) {
        if std::mem::replace(&mut self.reached_in[node as usize], self.drawn) != self.drawn {
            self.queue.push(node);
        }
    }

    #[inline]
    fn reach_inputs(&mut self, node: usize) {
        let (model, inputs) = (self.rules.model, self.rules.inputs(node));
        let try_input = |sampler: &mut Self, place: usize, most: f64| {
            let chance = model.transmission(node, place);
            if chance >= most || sampler.rng.random::<f64>() * most < chance {
                sampler.reach(inputs.nodes[place]);
            }
        };
        match self.triggers[node] {
            Trigger::Cascade { most, gap } if most > 0.0 => {
                // The gaps between live arcs are geometric, so that the dead ones take no time.
                let mut place = 0usize;
                loop {
                    place = place.saturating_add((gap * self.rng.sample::<f64, _>(Exp1)) as usize);
                    if place >= inputs.len() {
                        break;
                    }
                    try_input(self, place, most);
                    (place, self.work) = (place + 1, self.work + 1);
                }
            }
            Trigger::Linear { total } => {
                let mut point = self.rng.random_range(0..total);
                let place = match total == inputs.len() as i64 {
                    true => point as usize,
                    false => inputs
                        .iter()
                        .take_while(|&(_, weight)| {
                            (point, self.work) =
                                (point - weight, self.work + u64::from(point % 8 == 0));
                            point >= 0
                        })
                        .count(),
                };
                try_input(self, place, 1.0);
            }
            _ => {}
        }
    }
}
