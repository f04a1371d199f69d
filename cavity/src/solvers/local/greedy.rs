//! The lazy greedy method of influence maximisation (Leskovec et al., 2007), for a budget or a cover.
//!
//! It adds the node that wins most for its cost, again and again. A node's last gain stands for its
//! present one until it comes to the top. Thresholds can also make a gain rise, so all are measured
//! afresh now and then.

use std::collections::BinaryHeap;

use super::deficit::Dynamics;
use crate::control::Cancelled;
use crate::solvers::allowance::Allowance;

/// Adds nodes to `state` until the budget is spent, the cover is met, or the allowance ends.
pub(crate) fn grow(state: &mut impl Dynamics, allowance: Allowance) -> Result<(), Cancelled> {
    let (tuning, begun) = (allowance.tuning, state.work());
    state.deficit().curvature = tuning.greedy_curvature;
    let (mut queue, mut added, mut refresh_at) = (BinaryHeap::new(), 0, 0);
    let wants_more = state.model().objective.budget().is_some();
    while state.missing() > 0 && (wants_more || !state.rank().is_answer()) {
        let done = allowance.spend(state.work() - begun)?;
        if done >= 1.0 {
            break;
        }
        // Past half of the work, old gains must do.
        if added >= refresh_at && (added == 0 || done < 0.5) {
            queue.clear();
            for node in 0..state.set().len() as u32 {
                if allowance.ends_at(state.work() - begun)? {
                    break;
                }
                queue.extend(offer(state, node));
            }
            refresh_at = added + 1 + added / tuning.greedy_refresh;
        }
        let Some((_, node)) = queue.pop() else { break };
        match offer(state, node) {
            Some(fresh) if queue.peek().is_some_and(|next| fresh.0 < next.0) => queue.push(fresh),
            Some(_) => {
                state.flip(node as usize);
                added += 1;
            }
            None => {}
        }
    }
    Ok(())
}

/// A node that can be added, with its gain for its cost as bits, which sort as the floats do.
fn offer(state: &mut impl Dynamics, node: u32) -> Option<(u32, u32)> {
    let (model, cost) = (state.model(), state.model().units(node as usize));
    let is_open = model.start(node as usize).is_none() && !state.set()[node as usize];
    (is_open && model.objective.affords(state.cost() + cost)).then(|| {
        let worth = state.gain(node as usize) / (cost as f32).max(1e-3);
        (if worth > 0.0 { worth.to_bits() } else { 0 }, node)
    })
}
