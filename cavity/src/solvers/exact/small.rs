//! A question on so few nodes that a state fits into one word.

use crate::model::inequalities::Inequalities;

/// A set of its nodes, one bit for each.
pub(crate) type Nodes = u128;

pub(crate) const MOST_NODES: usize = Nodes::BITS as usize;

/// The looks at a node that count as one unit of work.
const LOOKS: u64 = 3;

pub(crate) fn bits(mut nodes: Nodes) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (nodes != 0).then(|| nodes.trailing_zeros() as usize);
        nodes &= nodes.wrapping_sub(1);
        bit
    })
}

pub(crate) struct Small {
    /// The model's node for each bit.
    pub nodes: Vec<usize>,
    pub costs: Vec<i64>,
    pub targets: Nodes,
    pub free: Nodes,
    pub is_monotone: bool,
    /// Those that must start at +1.
    fixed: Nodes,
    members: Vec<Member>,
    deadline: Option<usize>,
    lasts: bool,
    holds: bool,
}

struct Member {
    inputs: Nodes,
    readers: Nodes,
    /// The weight of each member as an input. Empty without weights.
    weights: Vec<i64>,
    /// For its own state: the +1 weight that makes it +1.
    needs: [i64; 2],
    /// For a rule that is no inequality, and its own state: the next state at no +1 weight, and the weights at which
    /// that changes.
    switches: Option<[(bool, Vec<i64>); 2]>,
}

impl Member {
    #[inline(always)]
    fn support(&self, state: Nodes) -> i64 {
        match self.weights.as_slice() {
            [] => (self.inputs & state).count_ones().into(),
            weights => bits(self.inputs & state).map(|input| weights[input]).sum(),
        }
    }

    /// The least and the most that its next state can be, from its `own` and a +1 weight from `low` to `high`.
    fn next(&self, own: bool, low: i64, high: i64) -> (bool, bool) {
        let Some(switches) = &self.switches else {
            let need = self.needs[usize::from(own)];
            return (low >= need, high >= need);
        };
        let (first, at) = &switches[usize::from(own)];
        let [before, after] = [low, high].map(|plus| at.partition_point(|&at| at <= plus));
        let state = first ^ (before % 2 == 1);
        (state && before == after, state || before != after)
    }
}

impl Small {
    /// These `nodes` of a question, which must hold all of their inputs.
    pub fn new(rules: &Inequalities, nodes: &[u32]) -> Self {
        let model = rules.model;
        // Forts are shrunk by adding nodes in this order, and hubs shrink them most.
        let mut nodes = Vec::from_iter(nodes.iter().map(|&node| node as usize));
        nodes.sort_by_key(|&node| std::cmp::Reverse(rules.readers(node).len()));
        let mask = |has: &dyn Fn(usize) -> bool| {
            let members = (0..nodes.len()).filter(|&bit| has(nodes[bit]));
            members.fold(0, |mask, bit| mask | 1 << bit)
        };
        let member = |&node: &usize| {
            let inputs = rules.inputs(node);
            let weight = |&from: &usize| {
                let place = inputs.nodes.binary_search(&(from as u32));
                place.map_or(0, |place| inputs.weight(place))
            };
            let weighted = if model.influence.is_weighted() {
                &nodes[..]
            } else {
                &[]
            };
            Member {
                inputs: mask(&|other| inputs.contains(other)),
                readers: 0,
                weights: weighted.iter().map(weight).collect(),
                needs: [rules.turn[node], rules.turn[node] - rules.own[node]],
                switches: rules.contrary[node]
                    .then(|| [false, true].map(|own| switches(rules, node, own))),
            }
        };
        let mut members = Vec::from_iter(nodes.iter().map(member));
        for reader in 0..members.len() {
            bits(members[reader].inputs).for_each(|input| members[input].readers |= 1 << reader);
        }
        Self {
            costs: nodes.iter().map(|&node| model.units(node)).collect(),
            targets: mask(&|node| model.is_target(node)),
            free: mask(&|node| model.start(node).is_none()),
            fixed: mask(&|node| model.start(node) == Some(true)),
            is_monotone: rules.monotone,
            deadline: model
                .deadline()
                .filter(|&p| !rules.lasting || p < nodes.len()),
            lasts: rules.lasting,
            holds: rules.holds,
            members,
            nodes,
        }
    }

    /// The question where +1 lasts, there is no deadline, and each node needs what it `lacks`. Its other inputs are
    /// then of no account.
    pub fn lacking(mut self, lacks: impl Fn(usize) -> i64) -> Self {
        for (member, &node) in self.members.iter_mut().zip(&self.nodes) {
            member.needs[0] = lacks(node);
        }
        (self.deadline, self.lasts, self.is_monotone) = (None, true, true);
        self
    }

    pub fn all(&self) -> Nodes {
        Nodes::MAX.unbounded_shr((MOST_NODES - self.nodes.len()) as u32)
    }

    pub fn cost(&self, set: Nodes) -> i64 {
        bits(set).map(|bit| self.costs[bit]).sum()
    }

    /// No set that holds `low` and lies within `high` wins more targets. It is exact for one set, and under monotone
    /// rules. It is `None` if the dynamics does not settle before the `work` has reached its `end`.
    pub fn most_won(&self, low: Nodes, high: Nodes, work: &mut u64, end: u64) -> Option<usize> {
        match self.lasts {
            true => Some(self.won(self.spread(high | self.fixed, self.all(), work))),
            false => self.follow([low | self.fixed, high | self.fixed], work, end),
        }
    }

    /// The targets in `state`.
    pub fn won(&self, state: Nodes) -> usize {
        (state & self.targets).count_ones() as usize
    }

    /// Where +1 lasts and there is no deadline: all that `set` turns. To seed those too changes nothing.
    pub fn closure(&self, set: Nodes, work: &mut u64) -> Option<Nodes> {
        (self.lasts && self.deadline.is_none())
            .then(|| self.spread(set | self.fixed, self.all(), work))
    }

    /// The same for a `closure` and one more node.
    pub fn closure_with(&self, closure: Nodes, node: usize, work: &mut u64) -> Nodes {
        self.spread(closure | 1 << node, self.members[node].readers, work)
    }

    /// The last state where +1 lasts. Only the nodes that are `due` can turn in the first step.
    fn spread(&self, mut plus: Nodes, mut due: Nodes, work: &mut u64) -> Nodes {
        let mut looks = LOOKS;
        for _ in 0..self.deadline.unwrap_or(MOST_NODES) {
            let before = plus;
            for node in bits(std::mem::take(&mut due) & !plus) {
                let member = &self.members[node];
                looks += 1 + 2 * u64::from(!member.weights.is_empty());
                if member.support(before) >= member.needs[0] {
                    plus |= 1 << node;
                    due |= member.readers;
                }
            }
            if plus == before {
                break;
            }
        }
        *work += looks / LOOKS;
        plus
    }

    /// The targets that may be won, from the least and the most that each node can be at the start.
    fn follow(&self, start: [Nodes; 2], work: &mut u64, end: u64) -> Option<usize> {
        let (mut state, mut due, mut time) = (start, self.all(), 0);
        // Cycles are found by Brent's method. `fewest` is the least that was won since the mark.
        let (mut mark, mut marked_at, mut fewest) = (start, 0, usize::MAX);
        let mut deadline = self.deadline;
        while deadline != Some(time) && due != 0 {
            (state, due) = self.step(start, state, due, work);
            (time, fewest) = (time + 1, fewest.min(self.won(state[1])));
            if state == mark {
                let Some(p) = deadline else {
                    return Some(fewest);
                };
                deadline = Some(time + (p - time) % (time - marked_at));
            } else if time.is_power_of_two() {
                (mark, marked_at, fewest) = (state, time, usize::MAX);
                if *work > end && time > MOST_NODES {
                    return None;
                }
            }
        }
        Some(self.won(state[1]))
    }

    /// The next state, and the nodes that may change after it.
    fn step(
        &self,
        start: [Nodes; 2],
        [low, high]: [Nodes; 2],
        due: Nodes,
        work: &mut u64,
    ) -> ([Nodes; 2], Nodes) {
        let mut next = [low & !due, high & !due];
        for node in bits(due) {
            let (member, own) = (&self.members[node], |state: Nodes| state >> node & 1 == 1);
            let most = member.support(high);
            if self.is_monotone {
                next[1] |= Nodes::from(most >= member.needs[usize::from(own(high))]) << node;
                continue;
            }
            let least = member.support(low);
            let [one, other] = [low, high].map(|state| member.next(own(state), least, most));
            next[0] |= Nodes::from(one.0 && other.0) << node;
            next[1] |= Nodes::from(one.1 || other.1) << node;
        }
        if self.is_monotone {
            next[0] = next[1];
        } else if self.holds {
            next = [next[0] | start[0], next[1] | start[1]];
        }
        *work += 1 + u64::from(due.count_ones()) * if self.is_monotone { 2 } else { 4 } / LOOKS;
        let changed = (next[0] ^ low) | (next[1] ^ high);
        (
            next,
            bits(changed).fold(changed, |due, node| due | self.members[node].readers),
        )
    }
}

fn switches(rules: &Inequalities, node: usize, own: bool) -> (bool, Vec<i64>) {
    let (model, total) = (rules.model, rules.inputs(node).total());
    let next = |plus: i64| model.next(node, own, total, plus);
    let at = match model.rule(node).degree() {
        Some(_) => (1..=total)
            .filter(|&plus| next(plus) != next(plus - 1))
            .collect(),
        // A named rule changes at most once.
        None => {
            let (mut low, mut high) = (1, total + 1);
            while low < high {
                let middle = low.midpoint(high);
                (low, high) = if next(middle) == next(0) {
                    (middle + 1, high)
                } else {
                    (low, middle)
                };
            }
            vec![low]
        }
    };
    (next(0), at)
}
