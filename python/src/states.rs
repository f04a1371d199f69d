//! The dynamics of more than two states.

use takeover_cavity::Control;
use takeover_graph::Graph;
use takeover_shared::{Error, Plurality};

/// For each step from `start` on, which nodes are in state 0.
pub fn history<'a>(graph: &'a Graph, start: &[u8]) -> impl Iterator<Item = Vec<bool>> + use<'a> {
    // A step is the same for any number of states that has room for those in use.
    let plurality = Plurality::new(graph, 8, 1).ok();
    let next = move |state: &Vec<u8>| Some(plurality?.step(state));
    std::iter::successors(Some(start.to_vec()), next)
        .map(|state| state.iter().map(|&own| own == 0).collect())
}

/// How many nodes are in state 0 at the start and after each of `p` steps.
pub fn counts(
    graph: &Graph,
    start: &[u8],
    p: usize,
    control: &dyn Control,
) -> Result<Vec<usize>, Error> {
    let mut counts = Vec::new();
    for winners in history(graph, start).take(p + 1) {
        control.step(0.0)?;
        counts.push(winners.iter().filter(|&&is_won| is_won).count());
        // Consensus lasts.
        if !winners.contains(&false) {
            counts.resize(p + 1, start.len());
            break;
        }
    }
    Ok(counts)
}
