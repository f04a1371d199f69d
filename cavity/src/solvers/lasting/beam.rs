//! Beam search over cascades, for a small question with incentives in which every node must be won.
//!
//! A stalled cascade goes on when one node buys the cheapest choice that turns it. Of the cascades of about one cost,
//! only those go on that have come furthest. That finds the narrow ways which annealing passes by.

use std::collections::{BTreeMap, HashSet};

use super::bribing::{Remedy, remedies};
use crate::control::Cancelled;
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;
use crate::solvers::exact::small::{Nodes, bits};

/// The costs up to the limit fall into so many levels.
pub(crate) const LEVELS: usize = 256;

/// What a node that has all but turned counts, beside 1 for one that has.
const NEARLY: f32 = 0.8;

#[derive(Clone, Copy)]
struct Stall {
    plus: Nodes,
    cost: f32,
    progress: f32,
    /// Its last choice, and the place of the stall that it came from among those that went on.
    last: Option<(usize, usize)>,
}

struct Beam<'a> {
    asked: &'a Model<'a>,
    turn: &'a [i64],
    remedies: Vec<Vec<Remedy>>,
    work: u64,
}

impl Beam<'_> {
    fn remedy(&self, node: usize, lack: i64) -> Remedy {
        let own = &self.remedies[node];
        own[own.partition_point(|remedy| remedy.boost < lack)]
    }

    fn worth(&self, node: usize, lack: i64) -> f32 {
        NEARLY * (1.0 - lack as f32 / self.turn[node].max(1) as f32).powi(2)
    }

    /// Turns `node` and all that follows, and keeps the `lacks` up to date.
    fn spread(&mut self, stall: &mut Stall, lacks: &mut [i64], node: usize) {
        let mut due: Nodes = 1 << node;
        while let Some(node) = bits(due).next() {
            (due, stall.plus) = (due ^ 1 << node, stall.plus | 1 << node);
            stall.progress += 1.0 - self.worth(node, lacks[node]);
            let readers = self.asked.influence.readers(node);
            self.work += 2 + readers.len() as u64 / 2;
            for (reader, weight) in readers
                .iter()
                .filter(|(reader, _)| stall.plus >> reader & 1 == 0)
            {
                stall.progress -= self.worth(reader, lacks[reader]);
                lacks[reader] -= weight;
                stall.progress += self.worth(reader, lacks[reader]);
                due |= Nodes::from(lacks[reader] <= 0) << reader;
            }
        }
    }
}

/// The cheapest set below the `limit` that a beam of this `width` finds. `rules` are those of the expansion of the
/// question that was `asked`.
pub(crate) fn search(
    (asked, rules): (&Model, &Inequalities),
    (width, mut limit): (usize, f32),
    allowance: Allowance,
) -> Result<Option<Vec<bool>>, Cancelled> {
    let (nodes, level) = (asked.nodes(), limit / LEVELS as f32);
    let turn = &rules.turn[..nodes];
    let mut beam = Beam {
        asked,
        turn,
        remedies: remedies(asked),
        work: 0,
    };
    let (mut first, mut lacks) = (
        Stall {
            plus: 0,
            cost: 0.0,
            progress: 0.0,
            last: None,
        },
        turn.to_vec(),
    );
    for node in (0..nodes).filter(|&node| turn[node] <= 0 || asked.start(node) == Some(true)) {
        if first.plus >> node & 1 == 0 {
            beam.spread(&mut first, &mut lacks, node);
        }
    }
    let (mut levels, mut seen) = (BTreeMap::from([(0, vec![first])]), HashSet::new());
    let (mut gone_on, mut best) = (Vec::<Stall>::new(), None);
    while let Some((number, mut stalls)) = levels.pop_first() {
        stalls.sort_by(|a, b| b.progress.total_cmp(&a.progress));
        for stall in stalls
            .into_iter()
            .filter(|stall| seen.insert(stall.plus))
            .take(width)
        {
            if stall.cost >= limit || allowance.ends_at(beam.work)? {
                continue;
            }
            let mut before = turn.to_vec();
            for node in bits(stall.plus) {
                (asked.influence.readers(node)).for_each(|reader, weight| before[reader] -= weight);
            }
            for node in (0..nodes).filter(|node| stall.plus >> node & 1 == 0) {
                let Remedy { price, choice, .. } = beam.remedy(node, before[node]);
                let Some(choice) = choice.filter(|_| stall.cost + price < limit) else {
                    continue;
                };
                let mut next = Stall {
                    cost: stall.cost + price,
                    last: Some((choice, gone_on.len())),
                    ..stall
                };
                lacks.copy_from_slice(&before);
                beam.spread(&mut next, &mut lacks, node);
                beam.work += 8;
                if next.plus.count_ones() as usize == nodes {
                    (best, limit) = (Some(next), next.cost);
                } else {
                    levels
                        .entry(((next.cost / level) as usize).max(number + 1))
                        .or_default()
                        .push(next);
                }
            }
            gone_on.push(stall);
        }
    }
    Ok(best.map(|best| {
        let way = std::iter::successors(best.last, |&(_, place)| gone_on[place].last);
        rules
            .model
            .set_with(&Vec::from_iter(way.map(|(choice, _)| choice as u32)))
    }))
}
