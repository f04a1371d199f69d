//! The cheapest nodes that cut every path from a source of the harm to a target. No set that saves all targets is cheaper
//! where one neighbour is enough to pass the harm on, and it has all the time that it needs. Elsewhere it is a first set.

use super::by_replay;
use crate::control::Error;
use crate::solvers::flow::{Flow, UNCUT};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};
use crate::solvers::swaps::{trimming::trim, worlds::Worlds};
use crate::worlds::wiring::Wiring;

pub(super) struct MinimumCut;

impl Method<Sets<'_>> for MinimumCut {
    fn name(&self) -> &'static str {
        "minimum cut"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let seconds = outline.tuning.supply_share * effort.max(0.1) * outline.worlds_seconds();
        let plan = Plan::new(
            Role::Opening,
            seconds,
            outline.block_bytes() + 100 * outline.size,
        );
        (outline.protects && outline.is_sure && outline.is_monotone).then_some(plan)
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (rules, model) = (task.space.rules, task.space.rules.model);
        if model.contacts.is_some() {
            return Ok(());
        }
        // The harm enters a node at one vertex and leaves it at the next, and the arc between them costs what the node does.
        let (source, sink) = (2 * rules.nodes(), 2 * rules.nodes() + 1);
        let (mut flow, mut one_is_enough) = (Flow::new(sink + 1), true);
        for node in 0..rules.nodes() {
            let (inputs, turn) = (rules.inputs(node), rules.turn[node]);
            if model.outbreak(node) == 1.0 {
                flow.add(source, 2 * node + 1, UNCUT);
                continue;
            }
            flow.add(2 * node, 2 * node + 1, model.units(node));
            if model.is_target(node) {
                flow.add(2 * node + 1, sink, UNCUT);
            }
            if turn <= 0 {
                flow.add(source, 2 * node, UNCUT);
            } else if turn <= inputs.total() {
                inputs.for_each(|input, _| flow.add(2 * input + 1, 2 * node, UNCUT));
                one_is_enough &= inputs.iter().all(|(_, weight)| weight >= turn);
            }
        }
        let Some(is_reached) = flow.cut(source, sink, task.allowance)? else {
            return Ok(());
        };
        let is_cut =
            |&node: &u32| is_reached[2 * node as usize] && !is_reached[2 * node as usize + 1];
        let seeds = Vec::from_iter((0..rules.nodes() as u32).filter(is_cut));
        if model.requires_all()
            && one_is_enough
            && rules.lasting
            && rules.binding_deadline().is_none()
        {
            task.offer(&model.set_with(&seeds));
            task.prove_optimal();
            return Ok(());
        }
        let wiring = Wiring::for_search(rules)?;
        let mut worlds = Worlds::new(&wiring, None);
        worlds.draw(1, &mut task.rng);
        let seeds = trim(&mut worlds, seeds, task.allowance.rest())?;
        by_replay::offer_tidied(task, model.set_with(&seeds))
    }
}
