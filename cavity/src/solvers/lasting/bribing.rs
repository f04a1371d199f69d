//! Annealing the order in which the nodes turn, where incentives can make up for what a node lacks.
//!
//! In a given order each node buys the cheapest choice that is enough, so the order alone decides the cost. A move is a
//! heat bath for one node, over the gaps between its neighbours.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::closure::Closure;
use crate::control::Cancelled;
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::annealer::{self, Chain, geometric};
use crate::solvers::reduction::expansion::menus;

/// A node that nothing can turn in its place costs so many times the dearest choice.
const FORBIDDEN: f32 = 3.0;

/// One way for a node to make up for a lack.
#[derive(Clone, Copy)]
pub(super) struct Remedy {
    pub boost: i64,
    pub price: f32,
    /// What must be bought for it.
    pub choice: Option<usize>,
}

struct Bribing<'a> {
    asked: &'a Model<'a>,
    remedies: Vec<Vec<Remedy>>,
    times: Vec<f64>,
    lacks: Vec<i64>,
    energy: f64,
    best: (f64, Vec<i64>),
    temperatures: (f32, f32),
    /// Room for a move: each neighbour's time, the weight that comes from it, and what it pays more without the node.
    passings: Vec<(f64, i64, f32)>,
    gaps: Vec<f32>,
    work: u64,
}

/// The cheapest set on the way from the order in which `start` turns the nodes. `rules` are those of the expansion of
/// the question that was `asked`, in which every node must be won. The `temperatures` are in the mean price of a
/// node's cheapest remedy.
pub(crate) fn anneal(
    (asked, rules): (&Model, &Inequalities),
    start: &[bool],
    temperatures: (f32, f32),
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<Vec<bool>, Cancelled> {
    let (nodes, remedies) = (asked.nodes(), remedies(asked));
    let cheapest = Vec::from_iter(
        remedies
            .iter()
            .map(|own| own[1].price)
            .filter(|&price| price > 0.0),
    );
    let typical = (cheapest.iter().sum::<f32>() / cheapest.len().max(1) as f32).max(1.0);
    let mut closure = Closure::new(rules);
    closure.add((0..start.len()).filter(|&node| start[node]));
    closure.add(0..nodes);
    let mut times = vec![0.0; nodes];
    for (rank, &node) in closure
        .trail()
        .iter()
        .enumerate()
        .filter(|(_, node)| (**node as usize) < nodes)
    {
        times[node as usize] = rank as f64;
    }
    let lack = |node: usize| {
        let earlier = asked
            .inputs(node)
            .filter(|&(input, _)| times[input] < times[node]);
        rules.turn[node] - earlier.map(|(_, weight)| weight).sum::<i64>()
    };
    let lacks = Vec::from_iter((0..nodes).map(lack));
    let mut chain = Bribing {
        asked,
        remedies,
        times,
        best: (0.0, lacks.clone()),
        lacks,
        energy: 0.0,
        temperatures: (typical * temperatures.0, typical * temperatures.1),
        passings: Vec::new(),
        gaps: Vec::new(),
        work: 0,
    };
    annealer::anneal(&mut chain, allowance, rng, |_| ())?;
    chain.begin_sweep(1.0);
    let mut set = rules.model.uniform_set(false);
    for (node, &lack) in chain.best.1.iter().enumerate() {
        (chain.remedy(node, lack).choice.into_iter()).for_each(|choice| set[choice] = true);
    }
    Ok(set)
}

/// For each node, by ascending boost and price. The first is to buy nothing, and the last is always enough.
pub(super) fn remedies(model: &Model) -> Vec<Vec<Remedy>> {
    let price = |choice: usize| model.units(choice) as f32;
    let dearest = (0..model.choices()).map(price).fold(1.0, f32::max);
    let of_node = |(node, menu): (usize, Vec<usize>)| {
        let remedy = |boost, price, choice| Remedy {
            boost,
            price,
            choice,
        };
        let last = match model.start(node) {
            None => remedy(i64::MAX, price(node), Some(node)),
            Some(true) => remedy(i64::MAX, 0.0, None),
            Some(false) => remedy(i64::MAX, FORBIDDEN * dearest, None),
        };
        let boost = |choice: usize| model.offers[choice - model.nodes()].boost;
        let offers = menu
            .into_iter()
            .filter(|&choice| price(choice) < last.price);
        let offers = offers.map(|choice| remedy(boost(choice), price(choice), Some(choice)));
        [remedy(0, 0.0, None)]
            .into_iter()
            .chain(offers)
            .chain([last])
            .collect()
    };
    menus(model).into_iter().enumerate().map(of_node).collect()
}

impl Bribing<'_> {
    #[inline(always)]
    fn remedy(&self, node: usize, lack: i64) -> Remedy {
        let own = &self.remedies[node];
        own[own.partition_point(|remedy| remedy.boost < lack)]
    }
}

impl Chain for Bribing<'_> {
    /// It also spaces the times evenly again, since moves crowd them.
    fn begin_sweep(&mut self, _done: f32) -> Option<usize> {
        if self.energy <= self.best.0 {
            self.best.0 = self.energy;
            self.best.1.clone_from(&self.lacks);
        }
        let mut order = Vec::from_iter(0..self.times.len());
        order.sort_unstable_by(|&a, &b| self.times[a].total_cmp(&self.times[b]));
        (0..)
            .zip(order)
            .for_each(|(rank, node)| self.times[node] = f64::from(rank));
        self.work += 4 * self.times.len() as u64;
        Some(self.times.len())
    }

    fn temperature(&self, done: f32) -> f32 {
        geometric(self.temperatures.0, self.temperatures.1, done)
    }

    fn step(&mut self, node: usize, temperature: f32, rng: &mut ChaCha8Rng) {
        let (influence, now) = (&self.asked.influence, self.times[node]);
        let (mut passings, mut gaps) = (
            std::mem::take(&mut self.passings),
            std::mem::take(&mut self.gaps),
        );
        let mut alone = self.lacks[node];
        passings.clear();
        for (input, weight) in influence.inputs(node).iter() {
            alone += weight * i64::from(self.times[input] < now);
            passings.push((self.times[input], weight, 0.0));
        }
        for (reader, weight) in influence.readers(node).iter() {
            let lack = self.lacks[reader] + weight * i64::from(now < self.times[reader]);
            let more = self.remedy(reader, lack).price - self.remedy(reader, lack - weight).price;
            passings.extend((more > 0.0).then_some((self.times[reader], 0, more)));
        }
        passings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        passings.dedup_by(|repeat, first| {
            let is_repeat = repeat.0 == first.0;
            if is_repeat {
                (first.1, first.2) = (first.1 + repeat.1, first.2 + repeat.2);
            }
            is_repeat
        });

        // Gap k ends at passing k. Each is weighed by its length, so that all orders count alike.
        let edge = |gap: usize| match gap.checked_sub(1) {
            None => -1.0,
            Some(place) => passings
                .get(place)
                .map_or(self.times.len() as f64, |passing| passing.0),
        };
        let (mut lack, mut others) = (alone, 0.0);
        gaps.clear();
        gaps.push(self.remedy(node, lack).price);
        for &(_, weight, more) in &passings {
            (lack, others) = (lack - weight, others + more);
            gaps.push(others + self.remedy(node, lack).price);
        }
        let least = gaps.iter().copied().fold(f32::INFINITY, f32::min);
        let (mut total, mut chosen) = (0.0, 0);
        for (gap, energy) in gaps
            .iter()
            .enumerate()
            .filter(|(_, energy)| **energy - least < 12.0 * temperature)
        {
            let weight =
                (edge(gap + 1) - edge(gap)) as f32 * ((least - energy) / temperature).exp();
            total += weight;
            if rng.random::<f32>() * total <= weight {
                chosen = gap;
            }
        }
        let time = edge(chosen) + (edge(chosen + 1) - edge(chosen)) * rng.random_range(0.01..0.99);

        self.energy +=
            f64::from(gaps[chosen] - gaps[passings.partition_point(|passing| passing.0 < now)]);
        self.lacks[node] = alone
            - passings[..chosen]
                .iter()
                .map(|passing| passing.1)
                .sum::<i64>();
        for (reader, weight) in influence.readers(node).iter() {
            let other = self.times[reader];
            self.lacks[reader] += weight * (i64::from(now < other) - i64::from(time < other));
        }
        self.times[node] = time;
        self.work += 6 + 2 * (influence.inputs(node).len() + influence.readers(node).len()) as u64;
        (self.passings, self.gaps) = (passings, gaps);
    }

    fn work(&self) -> u64 {
        self.work
    }
}
