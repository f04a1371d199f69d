//! The incumbent and the scheduler's tally between two rounds, as JSON.

use serde::{Deserialize, Serialize};

use super::incumbent::{Incumbent, Ledger};
use super::method::{Candidate, Space};
use super::scheduler::Tally;

/// States are packed into letters of so many bits, from this letter on.
const LETTER: (usize, u8) = (6, b'0');

#[derive(Serialize, Deserialize)]
struct Checkpoint {
    /// Those that the reductions have left.
    nodes: usize,
    seconds: f64,
    tally: Tally,
    ledger: Ledger,
    /// The best set and the challenger, each with its method and whether it came by messages.
    sets: [Option<(String, String, bool)>; 2],
}

pub(super) fn write<S: Space>(
    incumbent: &Incumbent<S::State>,
    tally: &Tally,
    (nodes, seconds): (usize, f64),
) -> String {
    let letter = |states: &[S::State]| {
        let bits = states
            .iter()
            .rev()
            .fold(0, |bits, &state| bits << S::BITS | state.into());
        char::from(LETTER.1 + bits)
    };
    let pack = |set: &Candidate<S::State>| {
        let letters = set.states.chunks(LETTER.0 / S::BITS).map(letter).collect();
        (letters, set.method.clone(), set.by_messages)
    };
    let checkpoint = Checkpoint {
        nodes,
        seconds,
        tally: tally.clone(),
        ledger: incumbent.ledger.clone(),
        sets: [&incumbent.best, &incumbent.challenger].map(|set| set.as_ref().map(pack)),
    };
    serde_json::to_string(&checkpoint).expect("it is plain data")
}

/// The incumbent, the tally and the seconds, unless `json` is no checkpoint on so many `nodes`. The sets are replayed.
pub(super) fn read<S: Space>(
    space: &S,
    nodes: usize,
    json: &str,
) -> Option<(Incumbent<S::State>, Tally, f64)> {
    let Checkpoint {
        seconds,
        tally,
        ledger,
        sets,
        ..
    } = serde_json::from_str(json)
        .ok()
        .filter(|saved: &Checkpoint| saved.nodes == nodes)?;
    let each = LETTER.0 / S::BITS;
    let unpack = |(letters, method, by_messages): (String, String, bool)| {
        let letters =
            Some(letters.as_bytes()).filter(|letters| letters.len() == nodes.div_ceil(each))?;
        let bits =
            |node: usize| letters[node / each].wrapping_sub(LETTER.1) >> (node % each * S::BITS);
        let states = Vec::from_iter((0..nodes).map(|node| S::state(bits(node) % (1 << S::BITS))));
        Candidate::new(space, states, &method, by_messages)
    };
    let [best, challenger] = sets.map(|set| set.map_or(Some(None), |set| unpack(set).map(Some)));
    Some((
        Incumbent {
            best: best?,
            challenger: challenger?,
            ledger,
        },
        tally,
        seconds,
    ))
}
