//! The best set of a small question, with a proof. Each component is searched alone.

pub(crate) mod branching;
pub(crate) mod small;

use self::branching::{Branching, Exhausted};
use self::small::{Nodes, Small, bits};
use crate::model::inequalities::Inequalities;
use crate::model::objective::{Objective, Rank};
use crate::solvers::allowance::Allowance;

/// Under a cover or a budget, the most nodes of all components together.
const MOST_COMBINED: usize = 300;

/// The parts that can be searched alone, with the largest last, if all are small enough.
pub(crate) fn parts(rules: &Inequalities) -> Option<Vec<Vec<u32>>> {
    let model = rules.model;
    if !model.requires_all() && rules.nodes() > MOST_COMBINED {
        return None;
    }
    // The fewest targets in the final cycle are not the sum of each component's fewest.
    let mut parts = match model.requires_all() || rules.lasting || model.deadline().is_some() {
        true => model.influence.components(),
        false => vec![Vec::from_iter(0..rules.nodes() as u32)],
    };
    parts.sort_by_key(Vec::len);
    (parts.last()?.len() <= small::MOST_NODES).then_some(parts)
}

/// Searches these `parts` for better answers than the `known` one, and `offer`s them. If it gets to its end, the last of
/// them is the best that there is, or else the known one.
pub(crate) fn solve(
    rules: &Inequalities,
    parts: &[Vec<u32>],
    known: Option<(&[bool], Rank)>,
    allowance: Allowance,
    offer: &mut dyn FnMut(&[bool]),
) -> Result<(), Exhausted> {
    match rules.model.requires_all() {
        true => win_each_part(rules, parts, known.map(|known| known.0), allowance, offer),
        false => share_out(rules, parts, known.map(|known| known.1), allowance, offer),
    }
}

fn win_each_part(
    rules: &Inequalities,
    parts: &[Vec<u32>],
    known: Option<&[bool]>,
    allowance: Allowance,
    offer: &mut dyn FnMut(&[bool]),
) -> Result<(), Exhausted> {
    let mut set = known.map_or_else(|| rules.model.uniform_set(false), <[bool]>::to_vec);
    for (place, part) in parts.iter().enumerate() {
        let (small, is_last) = (Small::new(rules, part), place + 1 == parts.len());
        let mut branching = Branching::new(&small, allowance.rest());
        let seeds = bits(small.free).filter(|&bit| set[small.nodes[bit]]);
        let mut cost = known.map(|_| seeds.map(|bit| small.costs[bit]).sum::<i64>());
        let need = small.won(small.all());
        while let Some(seeds) = branching.find(need, cost.map_or(i64::MAX / 2, |cost| cost - 1))? {
            bits(small.free).for_each(|bit| set[small.nodes[bit]] = seeds >> bit & 1 == 1);
            cost = Some(small.cost(seeds));
            if is_last {
                offer(&set);
            }
        }
        if cost.is_none() {
            return Ok(());
        }
    }
    offer(&set);
    Ok(())
}

/// Seeds in some parts, with what they cost and win there.
#[derive(Clone, Default)]
struct Choice {
    cost: i64,
    won: usize,
    seeds: Vec<u32>,
}

impl Choice {
    fn with(&self, small: &Small, set: Nodes, won: usize) -> Self {
        let more = bits(set).map(|bit| small.nodes[bit] as u32);
        Self {
            cost: self.cost + small.cost(set),
            won: self.won + won,
            seeds: self.seeds.iter().copied().chain(more).collect(),
        }
    }
}

/// For a cover or a budget: finds the least cost of each gain in the smaller parts, and asks the largest for the rest.
fn share_out(
    rules: &Inequalities,
    parts: &[Vec<u32>],
    known: Option<Rank>,
    allowance: Allowance,
    offer: &mut dyn FnMut(&[bool]),
) -> Result<(), Exhausted> {
    let (model, targets) = (rules.model, rules.model.targets());
    // What an answer must win, and may cost, in order to beat one of this rank.
    let to_beat = |best: Option<Rank>| match model.objective {
        Objective::Budget { units } => (
            best.map_or(0, |best| targets + 1 - best.value as usize),
            units,
        ),
        _ => (
            model.required(),
            best.map_or(i64::MAX / 2, |best| best.cost - 1),
        ),
    };
    let (mut need, mut limit) = to_beat(known);
    let mut choices = vec![Choice {
        cost: model.units_of(&model.uniform_set(false)),
        ..Choice::default()
    }];
    let (largest, others) = parts.split_last().expect("there is a node");
    for part in others {
        let small = Small::new(rules, part);
        let mut branching = Branching::new(&small, allowance.rest());
        let (mut least, mut longer) = (
            (need + small.won(small.all())).saturating_sub(targets),
            Vec::new(),
        );
        while let Some(set) = branching.cheapest(least, limit)? {
            let won = branching.won(set)?;
            longer.extend(choices.iter().map(|choice| choice.with(&small, set, won)));
            least = won + 1;
        }
        longer.sort_by_key(|choice| (usize::MAX - choice.won, choice.cost));
        longer.dedup_by(|less, more| less.cost >= more.cost);
        choices = longer;
    }

    let small = Small::new(rules, largest);
    let mut branching = Branching::new(&small, allowance.rest());
    for choice in choices {
        while let Some(set) =
            branching.find(need.saturating_sub(choice.won), limit - choice.cost)?
        {
            let whole = choice.with(&small, set, branching.won(set)?);
            offer(&model.set_with(&whole.seeds));
            (need, limit) = to_beat(Some(model.objective.rank(whole.cost, targets - whole.won)));
        }
    }
    Ok(())
}
