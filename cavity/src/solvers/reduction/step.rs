//! One step from a question to the next.

/// The place of a node that has no counterpart.
pub(super) const NONE: u32 = u32::MAX;

/// The way between the sets of one question and those of the next.
pub(super) struct Step {
    /// For each node of the next, the choice that it stands for.
    pub origins: Vec<u32>,
    /// For each choice, the node of the next that serves at least as well.
    pub heirs: Vec<u32>,
    /// The choices that join every set. A set that lacks one can spare the other for it.
    pub seeds: Vec<(usize, Option<usize>)>,
}

/// A set of so many flags, with the members of `set` at their `places`.
pub(super) fn mapped(set: &[bool], places: &[u32], flags: usize) -> Vec<bool> {
    let mut mapped = vec![false; flags];
    for (&place, _) in places
        .iter()
        .zip(set)
        .filter(|&(&place, &plus)| plus && place != NONE)
    {
        mapped[place as usize] = true;
    }
    mapped
}
