//! Where few nodes are free, or a budget buys few, every set is tried, and the best is proven to be so. For a cover,
//! trying all sets of one or two nodes gives a bound.

use super::branch_and_bound::no_answer;
use crate::control::{Cancelled, Error};
use crate::model::objective::Rank;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::lasting::closure::Closure;
use crate::solvers::local::{cascade::Cascade, deficit::Dynamics};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};
use crate::solvers::swaps::worlds::Worlds;
use crate::worlds::mask::{LANES, Mask};
use crate::worlds::wiring::Wiring;

/// The most sets that are tried: those of 21 nodes, or the pairs of 2000.
const MOST_SETS: f64 = (1 << 21) as f64;

/// The most seconds at effort 1, and those where no other method could prove or even find the answer.
const SECONDS: (f64, f64) = (1.5, 20.0);

/// The sets of at most `size` of so many `nodes`, or more than [`MOST_SETS`].
fn sets(nodes: usize, size: usize) -> f64 {
    let next = |exactly: &mut f64, k: usize| {
        *exactly *= (nodes - k) as f64 / (k + 1) as f64;
        Some(*exactly)
    };
    1.0 + (0..size.min(nodes).min(32)).scan(1.0, next).sum::<f64>()
}

/// The most nodes of the sets that are tried.
fn depth(outline: &Outline) -> Option<usize> {
    let bounds_a_cover =
        (!outline.requires_all() || !outline.is_basic) && outline.objective.budget().is_none();
    let sizes = [outline.most_seeds, 2, 1];
    let sizes = &sizes[..if bounds_a_cover { 3 } else { 1 }];
    sizes
        .iter()
        .copied()
        .find(|&size| sets(outline.free, size) <= MOST_SETS)
}

pub(super) struct Enumeration;

impl Method<Sets<'_>> for Enumeration {
    fn name(&self) -> &'static str {
        "enumeration"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let depth = depth(outline).filter(|_| outline.is_sure)?;
        let is_needed = depth == outline.most_seeds && (depth <= 2 || !outline.is_monotone);
        let most = effort.clamp(0.1, 10.0) * if is_needed { SECONDS.1 } else { SECONDS.0 };
        let steps = if outline.is_basic {
            outline.most_steps()
        } else {
            outline.short_steps()
        };
        let seconds =
            4.0 * sets(outline.free, depth) * (outline.size * steps) as f64 * WORK_SECONDS;
        Some(Plan::new(
            Role::Opening,
            seconds.min(most),
            outline.local_bytes(steps),
        ))
    }

    /// It gives up if its allowance ends, and refuses a question that has no answer.
    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (rules, outline, model) = (task.space.rules, task.outline, task.space.rules.model);
        let (set, depth) = (model.uniform_set(false), depth(outline).unwrap_or(0));
        let mut free = Vec::from_iter(rules.free_nodes());
        free.sort_by_key(|&node| model.units(node));
        let fixed = model.units_of(&set);
        let wiring = (!outline.is_basic && rules.monotone)
            .then(|| Wiring::exact(rules))
            .transpose()?;
        let mut walk = Walk {
            sight: match outline.is_far() {
                _ if let Some(wiring) = &wiring => {
                    let mut worlds = Worlds::new(wiring, None);
                    worlds.draw(1, &mut task.rng);
                    Sight::Lanes(Box::new(worlds), Vec::new())
                }
                _ if !outline.is_basic => Sight::Blind,
                true => Sight::Closure(Closure::new(rules)),
                false => Sight::Cascade(Box::new(Cascade::new(
                    rules,
                    outline.horizon(usize::MAX),
                    set.clone(),
                ))),
            },
            task,
            set,
            seeds: Vec::new(),
            best: None,
            work: 0,
        };
        let is_whole = depth == outline.most_seeds;
        for size in if is_whole {
            depth
        } else {
            usize::from(outline.is_basic)
        }..=depth
        {
            let has_ended = walk.extend(&free, size, fixed)?;
            walk.run_lanes();
            if let Some((_, set)) = &walk.best {
                walk.task.offer(set);
            }
            if !has_ended {
                return Ok(());
            }
            let best = walk.best.as_ref().map(|(rank, _)| rank.value);
            let larger = fixed
                + free
                    .iter()
                    .take(size + 1)
                    .map(|&node| model.units(node))
                    .sum::<i64>();
            walk.task.prove(match is_whole {
                true => best.ok_or_else(no_answer)?,
                false => best.unwrap_or(larger).min(larger),
            });
        }
        Ok(())
    }
}

/// What follows from the set in hand.
enum Sight<'a> {
    /// Exactly.
    Cascade(Box<Cascade<'a>>),
    /// At the most, were each +1 to last.
    Closure(Closure<'a>),
    /// Exactly, once there are enough sets to fill the lanes. Each waits with its cost.
    Lanes(Box<Worlds<'a>>, Vec<(Vec<u32>, i64)>),
    /// Only a replay tells.
    Blind,
}

struct Walk<'a, 'b, 'c> {
    task: &'a mut Task<'b, Sets<'c>>,
    sight: Sight<'a>,
    /// The set in hand, and those of its members that were chosen.
    set: Vec<bool>,
    seeds: Vec<u32>,
    best: Option<(Rank, Vec<bool>)>,
    work: u64,
}

impl Walk<'_, '_, '_> {
    fn is_best(&self, rank: Rank) -> bool {
        rank.is_answer() && self.best.as_ref().is_none_or(|(best, _)| rank < *best)
    }

    /// Tries the sets that wait.
    fn run_lanes(&mut self) {
        let (model, Sight::Lanes(worlds, waiting)) = (self.task.space.rules.model, &mut self.sight)
        else {
            return;
        };
        let (waiting, mut members) = (std::mem::take(waiting), Vec::new());
        for (lane, (seeds, _)) in waiting.iter().enumerate() {
            members.extend(seeds.iter().map(|&node| (node as usize, Mask::only(lane))));
        }
        for ((seeds, cost), won) in waiting.into_iter().zip(worlds.trial(0, members)) {
            let rank = model.objective.rank(cost, model.targets() - won as usize);
            if self.is_best(rank) {
                self.best = Some((rank, model.set_with(&seeds)));
            }
        }
    }

    /// Tries the set in hand, which has this `cost`, and each with up to `size` more of the `free` nodes. It says whether
    /// it has got through them.
    fn extend(&mut self, free: &[usize], size: usize, cost: i64) -> Result<bool, Cancelled> {
        let (sets, model) = (self.task.space, self.task.space.rules.model);
        let (lost, work) = match &self.sight {
            Sight::Cascade(cascade) => (cascade.missing(), cascade.work()),
            Sight::Closure(closure) => (model.targets() - closure.won(), closure.work),
            Sight::Lanes(worlds, _) => (0, worlds.work()),
            Sight::Blind => (0, 0),
        };
        self.work += 3;
        if self.task.allowance.ends_at(self.work + work)? {
            return Ok(false);
        }
        if let Sight::Lanes(_, waiting) = &mut self.sight {
            waiting.push((self.seeds.clone(), cost));
            if waiting.len() == LANES {
                self.run_lanes();
            }
        } else if self.is_best(model.objective.rank(cost, lost)) {
            let (score, spent) = sets.replay(&self.set);
            self.work += spent;
            match score.map(|score| score.rank) {
                Some(rank) if self.is_best(rank) => self.best = Some((rank, self.set.clone())),
                Some(_) => {}
                None => return Ok(false),
            }
        }
        for (place, &node) in free.iter().enumerate().take_while(|_| size > 0) {
            let cost = cost + model.units(node);
            if !self.is_best(model.objective.rank(cost, 0)) {
                break;
            }
            let mark = self.flip(node, None);
            let has_ended = self.extend(&free[place + 1..], size - 1, cost)?;
            self.flip(node, Some(mark));
            if !has_ended {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds `node` and returns a mark, or takes it out again with that `mark`.
    fn flip(&mut self, node: usize, mark: Option<usize>) -> usize {
        self.set[node] ^= true;
        match mark {
            Some(_) => _ = self.seeds.pop(),
            None => self.seeds.push(node as u32),
        }
        match (&mut self.sight, mark) {
            (Sight::Lanes(..) | Sight::Blind, _) => {}
            (Sight::Cascade(cascade), _) => cascade.flip(node),
            (Sight::Closure(closure), Some(mark)) => closure.rewind(mark),
            (Sight::Closure(closure), None) => {
                let mark = closure.trail().len();
                closure.add([node]);
                return mark;
            }
        }
        0
    }
}
