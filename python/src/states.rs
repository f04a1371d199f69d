//! The dynamics of more than two states.

use takeover_cavity::Control;
use takeover_graph::Graph;
use takeover_shared::Error;

/// For each step from `start` on, which nodes are in state 0.
pub fn history<'a>(graph: &'a Graph, start: &[u8]) -> impl Iterator<Item = Vec<bool>> + use<'a> {
    let next = move |state: &Vec<u8>| Some(step(graph, state));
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

/// A node takes the state that more of its neighbours have than any other, and keeps its own if there is none.
fn step(graph: &Graph, state: &[u8]) -> Vec<u8> {
    let next = |(node, &own): (usize, &u8)| {
        let mut counts = [0usize; 8];
        for &other in graph.neighbours(node) {
            counts[usize::from(state[other as usize])] += 1;
        }
        let most = counts.iter().max();
        let mut leaders = (0..).zip(&counts).filter(|(_, count)| Some(*count) == most);
        match (leaders.next(), leaders.next()) {
            (Some((leader, _)), None) => leader,
            _ => own,
        }
    };
    state.iter().enumerate().map(next).collect()
}
