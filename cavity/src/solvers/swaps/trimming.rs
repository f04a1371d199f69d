//! Trims a set that wins more than is asked, or costs more than is allowed, by dropping the seeds that it misses least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::worlds::Worlds;
use crate::control::Cancelled;
use crate::solvers::allowance::Allowance;
use crate::worlds::mask::{Counts, LANES, Mask};

/// A round drops this share of the excess, before all losses are measured again.
const ROUND_SHARE: f64 = 0.5;

/// A seed stays for the round if its loss has grown by more than this factor, since it stands in for one that is gone.
const GROWTH: f64 = 1.5;

/// The targets won in each lane, where the seed at each of these `places` is left out in the lanes that it is `absent`
/// from, by its offset among them.
fn won_without(
    worlds: &mut Worlds,
    seeds: &[u32],
    places: std::ops::Range<usize>,
    absent: impl Fn(usize) -> Mask,
) -> Counts {
    worlds.mark();
    worlds.add(&[&seeds[..places.start], &seeds[places.end..]].concat());
    let present = seeds[places]
        .iter()
        .enumerate()
        .map(|(offset, &node)| (node as usize, !absent(offset)));
    let won = worlds.trial(0, present);
    worlds.rewind();
    won
}

/// What is left of the `seeds` once they are within the budget, or have none to spare for the cover. If the work ends
/// before, they may still have either fault. The question is sure, so each lane can leave out other seeds. `worlds` has
/// been drawn.
pub(crate) fn trim(
    worlds: &mut Worlds,
    mut seeds: Vec<u32>,
    allowance: Allowance,
) -> Result<Vec<u32>, Cancelled> {
    let (model, begun) = (worlds.model, worlds.work());
    let (units, required) = (
        |node: u32| model.units(node as usize),
        model.required() as u32,
    );
    // How far a set is from where trimming ends: in cost under a budget, and otherwise in targets.
    let excess = |cost: i64, won: u32| {
        model
            .objective
            .budget()
            .map_or(i64::from(won) - i64::from(required), |budget| cost - budget)
    };
    let mut cost = model.units_of(&model.set_with(&seeds));
    let mut won = won_without(worlds, &seeds, 0..0, |_| Mask::NONE)[0];
    while model.objective.budget().is_none() || excess(cost, won) > 0 {
        let mut losses = Vec::new();
        for first in (0..seeds.len()).step_by(LANES) {
            if allowance.ends_at(worlds.work() - begun)? {
                return Ok(seeds);
            }
            let places = first..seeds.len().min(first + LANES);
            let left = won_without(worlds, &seeds, places.clone(), Mask::only);
            losses.extend(
                places.map(|place| (seeds[place], won.saturating_sub(left[place - first]))),
            );
        }
        let rate = |&(node, loss): &(u32, u32)| {
            if won - loss < required {
                f64::INFINITY
            } else {
                f64::from(loss) / units(node) as f64
            }
        };
        losses.sort_by(|a, b| rate(a).abs().total_cmp(&rate(b).abs()));
        let mut open = losses
            .iter()
            .take_while(|seed| rate(seed).is_finite())
            .count();
        seeds = losses.iter().map(|&(node, _)| node).collect();
        if open == 0 {
            break;
        }
        // Each lane drops one seed more than the lane before. Those before `next` have had their turn, and stay.
        let (aim, mut next) = (((1.0 - ROUND_SHARE) * excess(cost, won) as f64) as i64, 0);
        let goes_on = |cost, won, loss| excess(cost, won) > aim || loss == 0;
        while next < open
            && goes_on(cost, won, losses[next].1)
            && !allowance.ends_at(worlds.work() - begun)?
        {
            let count = LANES.min(open - next);
            let left = won_without(worlds, &seeds, next..next + count, |offset| {
                Mask::ALL.filter(|lane| lane >= offset)
            });
            let mut dropped = 0;
            while let Some(&(node, loss)) = losses[next..next + count].get(dropped)
                && goes_on(cost, won, loss)
                && left[dropped] >= required
                && f64::from(won.saturating_sub(left[dropped])) <= GROWTH * f64::from(loss)
            {
                (cost, won, dropped) = (cost - units(node), left[dropped], dropped + 1);
            }
            seeds.drain(next..next + dropped);
            losses.drain(next..next + dropped);
            (open, next) = (open - dropped, next + usize::from(dropped < count));
        }
    }
    Ok(seeds)
}

/// The same over many `worlds`, which were [drawn with](Worlds::draw_with) the `seeds`. A goal must still be met with
/// this `chance`. Losses mostly grow as other seeds go, so only the least of them is measured again.
pub(crate) fn trim_under_doubt(
    worlds: &mut Worlds,
    mut seeds: Vec<u32>,
    chance: f64,
    allowance: Allowance,
) -> Result<Vec<u32>, Cancelled> {
    let (model, begun) = (worlds.model, worlds.work());
    let (budget, mut cost) = (
        model.objective.budget(),
        model.units_of(&model.set_with(&seeds)),
    );
    // The loss for each unit of cost, whose bits sort as it does, unless the goal cannot spare the seed.
    let measure = |worlds: &mut Worlds, value: f64, node: u32| {
        worlds.mark();
        worlds.remove(node);
        let rate =
            (value - worlds.value()).max(0.0) / (model.units(node as usize) as f64).max(1e-3);
        let is_spare = budget.is_some() || worlds.chance() >= chance;
        worlds.rewind();
        is_spare.then_some(rate.to_bits())
    };
    // Each seed comes with the number of those that had gone when it was measured. Of equals the latest goes first.
    let unmeasured = seeds
        .iter()
        .enumerate()
        .map(|(place, _)| (Reverse(0), place, None));
    let (mut queue, mut gone) = (BinaryHeap::from_iter(unmeasured), Vec::new());
    let mut value = worlds.value();
    while budget.is_none_or(|budget| cost > budget) {
        if allowance.ends_at(worlds.work() - begun)? {
            break;
        }
        let Some((_, place, measured)) = queue.pop() else {
            break;
        };
        if measured == Some(gone.len()) {
            worlds.remove(seeds[place]);
            (value, cost) = (worlds.value(), cost - model.units(seeds[place] as usize));
            gone.push(place);
        } else if let Some(rate) = measure(worlds, value, seeds[place]) {
            queue.push((Reverse(rate), place, Some(gone.len())));
        }
    }
    // The last to go may have made room for cheaper ones.
    let mut stays = vec![true; seeds.len()];
    for &place in gone.iter().rev() {
        let more = cost + model.units(seeds[place] as usize);
        stays[place] = budget.is_some_and(|budget| more <= budget);
        cost = if stays[place] { more } else { cost };
    }
    let mut stays = stays.into_iter();
    seeds.retain(|_| stays.next() == Some(true));
    Ok(seeds)
}
