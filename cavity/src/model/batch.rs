//! The dynamics of 64 sets at once: bit k of a node's word is its state in run k.
//!
//! The counts of +1 neighbours are added up in binary, with one word for each digit. This is multi-spin coding.

use rayon::prelude::*;
use takeover_graph::Graph;

use crate::model::class::{Class, Classes};

/// One node's state in each run.
pub(crate) type Word = u64;

/// The runs in a batch.
pub(crate) const RUNS: usize = Word::BITS as usize;

/// The nodes that one thread takes at a time. More even out the threads' loads less, and fewer wake them more often.
const CHUNK: usize = 2048;

/// A step skips the nodes that have no news, if the step before changed under one in so many nodes.
const QUIET: usize = 8;

/// The word with `bit` in every run.
pub(crate) fn in_all(bit: bool) -> Word {
    Word::from(bit).wrapping_neg()
}

/// A node's next state against its count of +1 neighbours: the state at 0, and the counts at which it changes.
struct Switches {
    first: bool,
    at: Vec<usize>,
}

impl Switches {
    fn new(class: Class, own: bool) -> Self {
        let next = |plus| class.rule.next(own, class.degree, plus);
        let changes = |&plus: &usize| next(plus) != next(plus - 1);
        Self {
            first: next(0),
            at: (1..=class.degree).filter(changes).collect(),
        }
    }

    /// `digits` are the binary digits of each run's count, lowest first.
    #[inline(always)]
    fn next<const DIGITS: usize>(&self, digits: &[Word; DIGITS]) -> Word {
        let at_least = |count: usize| {
            let compare = |so_far: Word, (place, &digit): (usize, &Word)| {
                let needed = in_all(count >> place & 1 == 1);
                (digit & so_far) | (!needed & (digit | so_far))
            };
            digits.iter().enumerate().fold(Word::MAX, compare)
        };
        let switch = |state: Word, &count: &usize| state ^ at_least(count);
        self.at.iter().fold(in_all(self.first), switch)
    }
}

/// A class's rule, in the form that words need.
struct Table {
    from_minus: Switches,
    from_plus: Switches,
    /// All ones if a node that starts at +1 is held there.
    hold: Word,
}

/// Replays batches of sets on a graph without directions or weights.
pub(crate) struct Batch<'a> {
    graph: &'a Graph,
    classes: &'a Classes,
    tables: Vec<Table>,
    highest_degree: usize,
    states: [Vec<Word>; 2],
    /// Whether a node or a neighbour differs from two steps before. Empty if that may be true of any.
    has_news: Vec<bool>,
}

/// What a step did to some nodes, in the runs that are open.
struct Outcome {
    /// The runs in which all are +1.
    unanimous: Word,
    /// The runs in which any differs from two steps before.
    moving: Word,
    /// Those nodes, unless they are many.
    movers: Option<Vec<u32>>,
}

impl<'a> Batch<'a> {
    pub fn new(graph: &'a Graph, classes: &'a Classes) -> Self {
        let table = |class: Class| Table {
            from_minus: Switches::new(class, false),
            from_plus: Switches::new(class, true),
            hold: in_all(class.hold),
        };
        let degrees = classes.list().map(|class| class.degree);
        Self {
            graph,
            classes,
            tables: classes.list().map(table).collect(),
            highest_degree: degrees.max().unwrap_or(0),
            states: [(); 2].map(|()| vec![0; graph.node_count()]),
            has_news: Vec::new(),
        }
    }

    /// For the first `runs` sets in `start`, the first step at which all nodes are +1, if it is at most `steps`.
    pub fn times_to_consensus(
        &mut self,
        start: &[Word],
        runs: usize,
        steps: usize,
    ) -> [Option<usize>; RUNS] {
        let mut times = [None; RUNS];
        let [mut now, mut next] = std::mem::take(&mut self.states);
        now.copy_from_slice(start);
        self.has_news.clear();
        let mut open = Word::MAX.unbounded_shr((RUNS - runs) as u32);
        let mut unanimous = now.iter().fold(Word::MAX, |so_far, word| so_far & word);
        for time in 0..=steps {
            for run in (0..RUNS).filter(|run| (open & unanimous) >> run & 1 == 1) {
                times[run] = Some(time);
            }
            open &= !unanimous;
            if open == 0 || time == steps {
                break;
            }
            let outcomes = match self.highest_degree {
                ..8 => self.step::<3>(open, start, &now, &mut next),
                8..32 => self.step::<5>(open, start, &now, &mut next),
                32..4096 => self.step::<12>(open, start, &now, &mut next),
                _ => self.step::<32>(open, start, &now, &mut next),
            };
            unanimous = outcomes
                .iter()
                .fold(Word::MAX, |all, each| all & each.unanimous);
            if time > 0 {
                // A run that is back where it was two steps ago will never arrive.
                open &= outcomes.iter().fold(0, |any, each| any | each.moving);
                self.spread_news(&outcomes);
            }
            std::mem::swap(&mut now, &mut next);
        }
        self.states = [now, next];
        times
    }

    fn spread_news(&mut self, outcomes: &[Outcome]) {
        self.has_news.clear();
        let lists = outcomes.iter().map(|outcome| outcome.movers.as_ref());
        let Some(lists) = lists.collect::<Option<Vec<_>>>() else {
            return;
        };
        self.has_news.resize(self.graph.node_count(), false);
        for &mover in lists.into_iter().flatten() {
            self.has_news[mover as usize] = true;
            for &other in self.graph.neighbours(mover as usize) {
                self.has_news[other as usize] = true;
            }
        }
    }

    /// One step of the `open` runs. `next` holds the states of the step before `now`, which a node without news repeats.
    fn step<const DIGITS: usize>(
        &self,
        open: Word,
        start: &[Word],
        now: &[Word],
        next: &mut [Word],
    ) -> Vec<Outcome> {
        let chunk = |(chunk, next): (usize, &mut [Word])| {
            let (mut unanimous, mut moving) = (Word::MAX, 0);
            let (mut movers, mut count) = ([0; CHUNK / QUIET + 1], 0);
            // In a loop of their own, many fetches from memory are under way at once.
            let mut heard = Vec::new();
            let has_news = |node: &usize| self.has_news.get(*node) != Some(&false);
            for node in (chunk * CHUNK..).take(next.len()).filter(has_news) {
                let others = self.graph.neighbours(node).iter();
                heard.extend(others.map(|&other| now[other as usize]));
            }
            let mut heard = &heard[..];
            for (node, next) in (chunk * CHUNK..).zip(next) {
                if !has_news(&node) {
                    unanimous &= *next;
                    continue;
                }
                let neighbours;
                (neighbours, heard) = heard.split_at(self.graph.degree(node));
                let digits = digits::<DIGITS>(neighbours);
                let table = &self.tables[self.classes.index(node)];
                let state = (now[node] & table.from_plus.next(&digits))
                    | (!now[node] & table.from_minus.next(&digits))
                    | (start[node] & table.hold);
                unanimous &= state;
                moving |= state ^ *next;
                movers[count.min(CHUNK / QUIET)] = node as u32;
                count += usize::from((state ^ *next) & open != 0);
                *next = state;
            }
            Outcome {
                unanimous,
                moving,
                movers: (count <= CHUNK / QUIET).then(|| movers[..count].to_vec()),
            }
        };
        let chunks = next.par_chunks_mut(CHUNK).with_max_len(1);
        chunks.enumerate().map(chunk).collect()
    }
}

/// The binary digits of each run's count of +1 among some `states`, lowest first.
#[inline(always)]
fn digits<const DIGITS: usize>(states: &[Word]) -> [Word; DIGITS] {
    let mut digits = [0; DIGITS];
    for &(mut carry) in states {
        for digit in &mut digits {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
    }
    digits
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::RngExt;
    use takeover_graph::random_regular;

    use super::*;
    use crate::control::stream;
    use crate::model::samples::{seeded, varied_model};

    const NODES: usize = 60;
    const STEPS: usize = 12;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn a_batch_equals_the_plain_replay(d in 2..40usize, runs in 1..=RUNS, seed: u64) {
            let graph = random_regular(d, NODES, seed).unwrap();
            let model = varied_model(&graph, 2, seed);
            let classes = Classes::of(&model);
            let mut rng = stream(seed, 1);
            // Run k starts with a share of about k / 64 at −1.
            let mut word = |_| (0..RUNS).map(|run| Word::from(rng.random_range(0..RUNS) >= run) << run).sum();
            let words: Vec<Word> = (0..NODES).map(&mut word).collect();
            let times = Batch::new(&graph, &classes).times_to_consensus(&words, runs, STEPS);
            for (run, time) in times.into_iter().enumerate() {
                let set: Vec<bool> = words.iter().map(|word| word >> run & 1 == 1).collect();
                let expected = model.history(&set).take(STEPS + 1).position(|state| !state.contains(&false));
                prop_assert_eq!(time, expected.filter(|_| run < runs));
            }
        }
    }
}
