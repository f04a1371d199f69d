//! Where +1 lasts: all nodes that ever turn, as seeds are added and taken back in the reverse order.

use crate::model::inequalities::Inequalities;

/// Added to the lack of a node that is +1, so that one test finds the nodes that turn. It exceeds any weight.
const TURNED: i64 = 1 << 62;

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
        let (mut next, lacks, trail) =
            (self.trail.len(), self.lacks.as_mut_slice(), &mut self.trail);
        for seed in seeds {
            if lacks[seed] < TURNED / 2 {
                lacks[seed] += TURNED;
                trail.push(seed as u32);
            }
        }
        let mut copy_at = self.work + lacks.len() as u64 / 8;
        while let Some(&node) = trail.get(next) {
            if self.work > copy_at {
                self.copies.push(Snapshot {
                    lacks: lacks.to_vec(),
                    won: self.won,
                    length: trail.len(),
                    spread: next,
                });
                (self.work, copy_at) = (self.work + lacks.len() as u64 / 32, u64::MAX);
            }
            let readers = self.rules.readers(node as usize);
            readers.for_each(|reader, weight| {
                lacks[reader] -= weight;
                if lacks[reader] <= 0 {
                    lacks[reader] += TURNED;
                    trail.push(reader as u32);
                }
            });
            self.won += usize::from(self.rules.model.is_target(node as usize));
            self.work += 2 + readers.len() as u64 / 5;
            next += 1;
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
        for node in self.trail.drain(length..).map(|node| node as usize) {
            let readers = self.rules.readers(node);
            lacks[node] -= TURNED;
            readers.for_each(|reader, weight| lacks[reader] += weight);
            self.won -= usize::from(self.rules.model.is_target(node));
            self.work += 1 + readers.len() as u64 / 8;
        }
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
