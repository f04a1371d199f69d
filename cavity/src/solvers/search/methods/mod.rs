//! The methods for two states. A new one is a file here, and a line in [`all`].

mod activation_times;
mod annealing;
mod baselines;
mod beam;
mod bounding;
mod branch_and_bound;
mod bribing;
mod by_replay;
mod enumeration;
mod exchange;
mod greedy;
mod history_passing;
mod insertion;
mod minimum_cut;
mod ordering;
mod plain_greedy;
mod reductions;
mod reverse_greedy;
mod reverse_sampling;
mod row_weighting;
mod shorter_deadline;
mod swaps;
#[cfg(test)]
mod tests;
mod tipping;
mod trajectories;

pub(super) use self::reductions::REDUCTIONS;
use super::method::{Method, Role};
use super::outline::Outline;
use super::sets::Sets;
use crate::solvers::local::Warmth;

/// Those for a question of this kind.
pub(super) fn of<'a>(outline: &Outline) -> Vec<&'a dyn Method<Sets<'a>>> {
    match (outline.is_basic, outline.is_sure) {
        (true, true) => all(),
        (true, false) => under_doubt(),
        (false, _) => by_reruns(),
    }
}

/// Of equal sets, that of the earlier method is credited. Of two that have had no trial, the earlier one leads.
pub(super) fn all<'a>() -> Vec<&'a dyn Method<Sets<'a>>> {
    vec![
        &reductions::Reductions,
        &branch_and_bound::BranchAndBound(Role::Opening),
        &enumeration::Enumeration,
        &greedy::Given,
        &by_replay::Degree,
        &greedy::Greedy,
        &bounding::Bounds,
        &bounding::Relaxation,
        &insertion::Insertion(Warmth::Hot),
        &insertion::Insertion(Warmth::Cool),
        &bribing::Bribing,
        &activation_times::ActivationTimes,
        &trajectories::Messages,
        &row_weighting::RowWeighting,
        &annealing::Annealing(Warmth::Hot),
        &ordering::Ordering(Warmth::Hot),
        &annealing::Annealing(Warmth::Cool),
        &ordering::Ordering(Warmth::Cool),
        &exchange::Exchange,
        &tipping::Tipping,
        &by_replay::Flips,
        &plain_greedy::PlainGreedy,
        &swaps::Swaps(Warmth::Hot),
        &swaps::Swaps(Warmth::Cool),
        &shorter_deadline::ShorterDeadline,
        &history_passing::HistoryPassing,
        &branch_and_bound::BranchAndBound(Role::Proving),
        &baselines::Baselines,
        &beam::Beam,
    ]
}

/// The same for a question that has many worlds.
fn under_doubt<'a>() -> Vec<&'a dyn Method<Sets<'a>>> {
    vec![
        &greedy::Given,
        &by_replay::Degree,
        &bounding::Bounds,
        &plain_greedy::PlainGreedy,
        &reverse_sampling::ReverseSampling,
        &swaps::Swaps(Warmth::Hot),
        &swaps::Swaps(Warmth::Cool),
        &baselines::Baselines,
    ]
}

/// The same for protection and for contacts in time. They ask only what the dynamics makes of a set.
fn by_reruns<'a>() -> Vec<&'a dyn Method<Sets<'a>>> {
    vec![
        &enumeration::Enumeration,
        &greedy::Given,
        &by_replay::Degree,
        &minimum_cut::MinimumCut,
        &reverse_greedy::ReverseGreedy(Role::Opening),
        &plain_greedy::PlainGreedy,
        &reverse_greedy::ReverseGreedy(Role::Building),
        &swaps::Swaps(Warmth::Hot),
        &reverse_greedy::ReverseGreedy(Role::Improving),
        &swaps::Swaps(Warmth::Cool),
        &by_replay::Flips,
        &baselines::Baselines,
    ]
}
