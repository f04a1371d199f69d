//! Incentives as further nodes, which are no targets.
//!
//! The n nodes keep their numbers, and offer k becomes node n + k. It is bought by making it a seed. Of a node's offers
//! only those count that are cheaper than all larger ones. Each has an arc with what it adds to the next smaller one,
//! and turns that one too. So buying two gives no more than the larger alone.
//!
//! That takes steps, which matters unless +1 lasts and there is no deadline. Otherwise the whole question is delayed by
//! one step, in which the choices reach the nodes: each offer turns a *level* node for itself and for every smaller
//! offer, and each seed is chosen through a node of its own that turns it.

use super::Reduction;
use super::step::{NONE, Step};
use crate::control::Error;
use crate::model::compiled::Model;
use crate::model::derived::{Derived, Member};
use crate::model::rule::Threshold;

/// For each node, the choices among its offers that are worth their cost, by ascending boost.
pub(crate) fn menus(model: &Model) -> Vec<Vec<usize>> {
    let offer = |choice: usize| model.offers[choice - model.nodes()];
    let mut choices = Vec::from_iter(model.nodes()..model.choices());
    choices.sort_by_key(|&choice| (-offer(choice).boost, model.units(choice)));
    let mut menus = vec![Vec::new(); model.nodes()];
    for choice in choices
        .into_iter()
        .filter(|&choice| offer(choice).boost > 0)
    {
        let menu = &mut menus[offer(choice).node];
        let is_cheaper = |&larger: &usize| model.units(choice) < model.units(larger);
        menu.extend(menu.last().is_none_or(is_cheaper).then_some(choice));
    }
    menus.iter_mut().for_each(|menu| menu.reverse());
    menus
}

struct Expansion {
    members: Vec<Member>,
    /// As (to, from, weight).
    arcs: Vec<(u32, u32, i64)>,
    origins: Vec<u32>,
}

impl Expansion {
    /// Adds a node that is no target, with this (turn, own), and returns its number. It is free if it stands for a
    /// choice, which comes with its cost.
    fn add(&mut self, (turn, own): (i64, i64), choice: Option<(usize, i64)>) -> usize {
        self.members.push(Member {
            rule: Threshold { turn, own },
            cost: choice.map_or(0, |(_, cost)| cost),
            start: choice.is_none().then_some(false),
            is_target: false,
        });
        self.origins
            .push(choice.map_or(NONE, |(choice, _)| choice as u32));
        self.members.len() - 1
    }

    fn link(&mut self, from: usize, to: usize, weight: i64) {
        self.arcs.push((to as u32, from as u32, weight));
    }
}

impl Reduction {
    /// The same question without incentives.
    pub fn expand(model: &Model) -> Result<Self, Error> {
        let (nodes, menus) = (model.nodes(), menus(model));
        let boost = |choice: usize| model.offers[choice - nodes].boost;
        let member = |node: usize| {
            let rule =
                model.boosted_threshold(node, menus[node].last().map_or(0, |&top| boost(top)));
            let Threshold { turn, own } = rule.expect("incentives go with monotone rules");
            Member {
                // Under monotone rules, to hold the seeds is to let every +1 last.
                rule: Threshold {
                    turn,
                    own: if model.holds() { turn } else { own },
                },
                cost: model.units(node),
                start: model.start(node),
                is_target: model.is_target(node),
            }
        };
        let inputs = |to: usize| {
            model
                .inputs(to)
                .map(move |(from, weight)| (to as u32, from as u32, weight))
        };
        let mut expansion = Expansion {
            members: (0..nodes).map(member).collect(),
            arcs: (0..nodes).flat_map(inputs).collect(),
            origins: (0..nodes as u32).collect(),
        };
        let lasts = expansion.members.iter().all(|member| member.rule.lasts());
        let is_delayed =
            !(lasts && model.deadline().is_none()) && menus.iter().any(|menu| menu.len() > 1);

        let mut heirs = Vec::from_iter(0..model.choices() as u32);
        for (choice, offer) in (nodes..).zip(model.offers.iter()) {
            let heir = menus[offer.node]
                .iter()
                .find(|&&other| boost(other) >= offer.boost);
            heirs[choice] = heir
                .filter(|_| offer.boost > 0)
                .map_or(NONE, |&heir| heir as u32);
            let is_kept = heirs[choice] == choice as u32;
            expansion.add((1, 1), is_kept.then(|| (choice, model.units(choice))));
        }
        for (node, menu) in menus.iter().enumerate() {
            for (rank, &choice) in menu.iter().enumerate() {
                let mut level = choice;
                if is_delayed {
                    level = expansion.add((1, 1), None);
                    menu[rank..]
                        .iter()
                        .for_each(|&larger| expansion.link(larger, level, 1));
                } else if let Some(&larger) = menu.get(rank + 1) {
                    expansion.link(larger, level, 1);
                }
                let below = rank.checked_sub(1).map_or(0, |rank| boost(menu[rank]));
                expansion.link(level, node, boost(choice) - below);
            }
        }
        if is_delayed {
            delay_seeds(&mut expansion, &mut heirs[..nodes], lasts);
        }
        let Expansion {
            members,
            arcs,
            origins,
        } = expansion;
        let deadline = model.deadline().map(|p| p + usize::from(is_delayed));
        Ok(Self {
            derived: Derived::new(model, &members, arcs, deadline)?,
            steps: vec![Step {
                origins,
                heirs,
                seeds: Vec::new(),
            }],
        })
    }
}

/// Lets all of the user's nodes start at −1, and have their true start one step later. `heirs` gets the nodes through
/// which they are chosen.
fn delay_seeds(expansion: &mut Expansion, heirs: &mut [u32], lasts: bool) {
    // It is +1 from the first step on. A node that would turn by itself waits for it.
    let clock = expansion.add((0, 0), None);
    for (node, heir) in heirs.iter_mut().enumerate() {
        let Member {
            rule, cost, start, ..
        } = expansion.members[node];
        let turn = rule.turn.max(1);
        if rule.turn <= 0 {
            expansion.link(clock, node, 1);
        }
        let member = &mut expansion.members[node];
        (member.rule.turn, member.cost, member.start) = (turn, 0, Some(false));
        member.rule.own = rule.own.max(turn - rule.turn);
        if start != Some(false) {
            // Where +1 can be lost, it is +1 at the start alone.
            let seed = expansion.add((1, i64::from(lasts)), Some((node, cost)));
            expansion.members[seed].start = start;
            expansion.link(seed, node, turn);
            *heir = seed as u32;
        }
    }
}
