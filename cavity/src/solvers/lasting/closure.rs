//! Where +1 lasts: all nodes that ever turn, as seeds are added and taken back in the reverse order.

use crate::model::inequalities::Inequalities;

/// Added to the lack of a node that is +1, so that one test finds the nodes that turn. It exceeds any weight.
const TURNED: i64 = 1 << 62;

/// The nodes whose rows are fetched together.
const BATCH: usize = 32;

/// Touches the rows of these `nodes`, so that they wait for the memory side by side and not in turn.
#[inline(always)]
fn fetch_rows(rules: &Inequalities, nodes: &[u32]) {
    let first = |&node: &u32| rules.readers(node as usize).nodes.first().copied();
    if rules.nodes() > CACHED_NODES {
        std::hint::black_box(nodes.iter().filter_map(first).fold(0, u32::wrapping_add));
    }
}

/// The rows of so many nodes stay in the caches.
const CACHED_NODES: usize = 20_000;

/// The lacks and the targets won when the trail had this `length`, and its first nodes had `spread`.
struct Snapshot {
    lacks: Vec<i64>,
    won: usize,
    length: usize,
    spread: usize,
}

pub(crate) struct Closure<'a> {
    rules: &'a Inequalities<'a>,
    /// The weight of +1 inputs that each node still lacks.
    lacks: Vec<i64>,
    /// The +1 nodes, each after those that turned it.
    trail: Vec<u32>,
    won: usize,
    /// Copies from early in each large avalanche, since to copy back is quicker than to retrace it.
    copies: Vec<Snapshot>,
    /// The work so far. An arc takes far less time here than in the other searches.
    pub work: u64,
}

impl<'a> Closure<'a> {
    /// What the nodes that must start at +1 bring about, if each +1 is taken to last.
    pub fn new(rules: &'a Inequalities<'a>) -> Self {
        let mut closure = Self {
            rules,
            lacks: rules.turn.clone(),
            trail: Vec::with_capacity(rules.nodes()),
            won: 0,
            copies: Vec::new(),
            work: 0,
        };
        let is_given =
            |&node: &usize| rules.model.start(node) == Some(true) || rules.turn[node] <= 0;
        closure.add((0..rules.nodes()).filter(is_given));
        closure
    }

    /// Seeds these nodes, and spreads breadth first.
    pub fn add(&mut self, seeds: impl IntoIterator<Item = usize>) {
        let first = self.seed(seeds);
        self.spread(first, None);
    }

    /// Whether these seeds turn all of the `watched` nodes. If so it stops there, and must be rewound to before them.
    pub fn turns(&mut self, seeds: impl IntoIterator<Item = usize>, watched: &[usize]) -> bool {
        let first = self.seed(seeds);
        self.spread(first, Some(watched))
    }

    /// Puts seeds on the trail, and returns the place of the first.
    fn seed(&mut self, seeds: impl IntoIterator<Item = usize>) -> usize {
        let first = self.trail.len();
        for seed in seeds {
            if !self.is_plus(seed) {
                self.lacks[seed] += TURNED;
                self.trail.push(seed as u32);
            }
        }
        first
    }

    fn spread(&mut self, mut next: usize, mut watched: Option<&[usize]>) -> bool {
        let (rules, lacks, trail) = (self.rules, self.lacks.as_mut_slice(), &mut self.trail);
        let mut copy_at = self.work + lacks.len() as u64 / 8;
        loop {
            if let Some(watched) = &mut watched {
                let turned = watched.iter().take_while(|&&node| lacks[node] > TURNED / 2);
                *watched = &watched[turned.count()..];
                if watched.is_empty() {
                    trail
                        .drain(next..)
                        .for_each(|node| lacks[node as usize] -= TURNED);
                    return true;
                }
            }
            if next == trail.len() {
                return false;
            }
            if self.work > copy_at {
                self.copies.push(Snapshot {
                    lacks: lacks.to_vec(),
                    won: self.won,
                    length: trail.len(),
                    spread: next,
                });
                (self.work, copy_at) = (self.work + lacks.len() as u64 / 32, u64::MAX);
            }
            let batch = next..trail.len().min(next + BATCH);
            fetch_rows(rules, &trail[batch.clone()]);
            next = batch.end;
            for place in batch {
                let node = trail[place] as usize;
                let readers = rules.readers(node);
                readers.for_each(|reader, weight| {
                    lacks[reader] -= weight;
                    if lacks[reader] <= 0 {
                        lacks[reader] += TURNED;
                        trail.push(reader as u32);
                    }
                });
                self.won += usize::from(rules.model.is_target(node));
                self.work += 2 + readers.len() as u64 / 5;
            }
        }
    }

    /// Goes back to when the [`trail`](Self::trail) had this length.
    pub fn rewind(&mut self, length: usize) {
        let later = self.copies.partition_point(|copy| copy.spread < length);
        if let Some(copy) = self.copies.drain(later..).next() {
            (self.lacks, self.won) = (copy.lacks, copy.won);
            self.trail.truncate(copy.length);
            self.trail
                .drain(copy.spread..)
                .for_each(|node| self.lacks[node as usize] -= TURNED);
        }
        let lacks = self.lacks.as_mut_slice();
        for batch in self.trail[length..].chunks(BATCH) {
            fetch_rows(self.rules, batch);
            for node in batch.iter().map(|&node| node as usize) {
                let readers = self.rules.readers(node);
                lacks[node] -= TURNED;
                readers.for_each(|reader, weight| lacks[reader] += weight);
                self.won -= usize::from(self.rules.model.is_target(node));
                self.work += 1 + readers.len() as u64 / 8;
            }
        }
        self.trail.truncate(length);
    }

    /// The +1 nodes, each after those that turned it.
    pub fn trail(&self) -> &[u32] {
        &self.trail
    }

    pub fn is_plus(&self, node: usize) -> bool {
        self.lacks[node] > TURNED / 2
    }

    /// The weight of +1 inputs that a −1 node lacks.
    pub fn lack(&self, node: usize) -> i64 {
        self.lacks[node]
    }

    /// The fewest further inputs that can turn a −1 node.
    pub fn inputs_needed(&self, node: usize) -> usize {
        let open = self
            .rules
            .inputs(node)
            .iter()
            .filter(|&(input, _)| !self.is_plus(input));
        let heaviest = open.map(|(_, weight)| weight).max().unwrap_or(1);
        ((self.lack(node) - 1) / heaviest + 1) as usize
    }

    /// The targets that are +1.
    pub fn won(&self) -> usize {
        self.won
    }
}
