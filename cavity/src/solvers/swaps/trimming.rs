//! Trims a set that wins more than is asked, or costs more than is allowed, by dropping the seeds that it misses least.
//! The question is sure, so each lane can leave out other seeds.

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
/// before, they may still have either fault. `worlds` has been drawn.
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
            losses.extend(places.map(|place| (seeds[place], won - left[place - first])));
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
                && f64::from(won - left[dropped]) <= GROWTH * f64::from(loss)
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
