//! Random questions of every kind, and a judge for them that shares no code with the model.

use rand::RngExt;
use rand::seq::IndexedRandom;
use takeover_graph::Graph;

use super::compiled::{Goal, Model};
use super::question::{Node, Question};
use crate::control::{Error, stream};

/// The rules that a [`Case`] draws from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Mix {
    /// Those under which +1 lasts.
    Lasting,
    Monotone,
    Any,
}

/// Rules whose threshold may be none of a node's neighbours, or all. Under all but the last, +1 lasts.
pub(crate) const COUNTED: &[&str] = &[
    "threshold:0",
    "threshold:1",
    "threshold:all",
    "threshold:all-1",
    "reversible:all-1",
];

/// A question, with weights, costs and shares in whole tenths.
#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub graph: Graph,
    arcs: Vec<(usize, usize, i64)>,
    /// With contacts in time, the first and the last step of each arc.
    spans: Option<Vec<(u32, u32)>>,
    /// Under protection, the sources of the harm.
    sources: Option<Vec<bool>>,
    rules: Vec<String>,
    /// Each with its node and its boost.
    offers: Vec<(usize, i64)>,
    /// Those of the nodes, and then of the offers.
    costs: Vec<i64>,
    starts: Vec<Option<bool>>,
    pub targets: Vec<bool>,
    hold: bool,
    pub deadline: Option<usize>,
    cover: Option<usize>,
    pub budget: Option<i64>,
}

/// A graph with a hub, and by chance leaves, isolated nodes, triangles and several components.
pub(crate) fn ragged_graph(nodes: u32, seed: u64) -> Graph {
    let mut rng = stream(seed, 0);
    let mut edges = Vec::new();
    for _ in 0..rng.random_range(nodes / 2..3 * nodes) {
        let a = if rng.random_bool(0.2) {
            0
        } else {
            rng.random_range(0..nodes)
        };
        edges.push((a, rng.random_range(0..nodes)));
    }
    Graph::from_edges(nodes as usize, &edges).unwrap()
}

impl Case {
    /// Each option is on or off by chance, so that all combinations occur.
    pub fn random(nodes: usize, mix: Mix, seed: u64) -> Self {
        let (graph, mut rng) = (ragged_graph(nodes as u32, seed), stream(seed, 1));
        let [directed, weighted, mixed, priced, fixed, partial, hold] =
            [(); 7].map(|()| rng.random_bool(0.3));
        let mut arcs = Vec::new();
        for (a, b) in graph.edges().map(|(a, b)| (a as usize, b as usize)) {
            let weight = if weighted {
                rng.random_range(1..30)
            } else {
                10
            };
            let ways = if directed { rng.random_range(1..4) } else { 3 };
            arcs.extend((ways & 1 != 0).then_some((a, b, weight)));
            arcs.extend((ways & 2 != 0).then_some((b, a, weight)));
        }
        let names = [
            "threshold:2",
            "threshold:30%",
            "threshold:50%",
            "stay",
            "majority",
            "majority",
            "reversible:1",
            "reversible:50%",
            "majority-change",
            "minority",
            "minority-change",
            "table",
        ];
        let names = match mix {
            Mix::Lasting => &names[..4],
            Mix::Monotone => &names[..8],
            Mix::Any => &names[..if weighted { 11 } else { 12 }],
        };
        let common = *names.choose(&mut rng).unwrap();
        let mut rule = |node: usize| match if mixed {
            *names.choose(&mut rng).unwrap()
        } else {
            common
        } {
            "table" => match arcs.iter().filter(|arc| arc.1 == node).count() {
                0 => "stay".into(),
                degree => (0..=degree)
                    .map(|_| *['0', '1', '1', '+', '-'].choose(&mut rng).unwrap())
                    .collect(),
            },
            name => name.to_owned(),
        };
        let rules = (0..nodes).map(&mut rule).collect();
        let costs: Vec<i64> = (0..nodes)
            .map(|_| if priced { rng.random_range(0..40) } else { 10 })
            .collect();
        let deadlines = [
            Some(1),
            Some(2),
            Some(3),
            Some(4),
            Some(9),
            Some(150),
            None,
            None,
        ];
        let goal = rng.random_range(0..4);
        Self {
            starts: (0..nodes)
                .map(|_| (fixed && rng.random_bool(0.25)).then(|| rng.random()))
                .collect(),
            targets: (0..nodes)
                .map(|_| !partial || rng.random_bool(0.6))
                .collect(),
            deadline: *deadlines[..if mix == Mix::Any { 5 } else { 8 }]
                .choose(&mut rng)
                .unwrap(),
            cover: (goal == 0).then(|| rng.random_range(3..=10)),
            budget: (goal == 1).then(|| rng.random_range(0..=costs.iter().sum::<i64>() / 2)),
            offers: Vec::new(),
            spans: None,
            sources: None,
            graph,
            arcs,
            rules,
            costs,
            hold,
        }
    }

    /// The same question with so many incentives.
    pub fn with_offers(mut self, count: usize, seed: u64) -> Self {
        let mut rng = stream(seed, 3);
        let tenths = if rng.random() { 10 } else { 1 };
        for _ in 0..count {
            let node = rng.random_range(0..self.rules.len().min(count.div_ceil(2)));
            self.offers
                .push((node, tenths * rng.random_range(0..=40 / tenths)));
            self.costs.push(rng.random_range(0..12));
        }
        self
    }

    /// The same question, where all nodes or some have one of these `rules`.
    pub fn with_rules(mut self, rules: &[&str], seed: u64) -> Self {
        let mut rng = stream(seed, 4);
        let (common, share) = (rules.choose(&mut rng).unwrap(), rng.random_range(0..3));
        for rule in &mut self.rules {
            match share {
                0 if rng.random() => *rule = (*rules.choose(&mut rng).unwrap()).into(),
                0 => {}
                _ => *rule = (*common).into(),
            }
        }
        self
    }

    /// The same question over contacts in time. Each arc counts a few times, briefly or for long, and they may overlap.
    pub fn in_time(self, seed: u64) -> Self {
        let mut rng = stream(seed, 5);
        let mut case = self.always_meeting(1);
        let repeats = |&arc: &(usize, usize, i64)| vec![arc; rng.random_range(1..3)];
        case.arcs = case.arcs.iter().flat_map(repeats).collect();
        // At a slower pace there are steps in which nothing happens.
        let pace = if seed.is_multiple_of(5) { 4 } else { 1 };
        let span = |_| {
            let first = 1 + pace * (rng.random_range(1..8) - 1);
            (first, first + pace * [0, 0, 1, 4].choose(&mut rng).unwrap())
        };
        case.spans = Some(case.arcs.iter().map(span).collect());
        case
    }

    /// The same question, whose arcs are contacts that count in all of so many `steps`.
    pub fn always_meeting(mut self, steps: u32) -> Self {
        let is_table = |rule: &&mut String| !rule.starts_with(char::is_alphabetic);
        (self.rules.iter_mut().filter(is_table)).for_each(|rule| *rule = "minority".into());
        self.spans = Some(vec![(1, steps); self.arcs.len()]);
        self
    }

    /// The same with lasting arcs, where a node that has no inputs stays as it is.
    pub fn merged(mut self) -> Self {
        for (node, rule) in self.rules.iter_mut().enumerate() {
            if self.arcs.iter().all(|arc| arc.1 != node) {
                *rule = "stay".into();
            }
        }
        self.spans = None;
        self
    }

    /// The same question turned round, with some sources of a harm.
    pub fn protecting(mut self, seed: u64) -> Self {
        let (mut rng, nodes) = (stream(seed, 6), self.rules.len());
        let sources = Vec::from_iter((0..nodes).map(|node| node == 0 || rng.random_bool(0.25)));
        self.starts = sources
            .iter()
            .map(|source| source.then_some(false))
            .collect();
        (0..nodes).for_each(|node| self.targets[node] &= !sources[node]);
        self.budget = self.budget.map(|budget| budget / 2);
        self.sources = Some(sources);
        self
    }

    /// Contacts in time, protection or both, by the `seed`.
    pub fn beyond_the_basic(nodes: usize, mix: Mix, seed: u64) -> Self {
        let case = match seed % 7 {
            0 => Self::random(nodes, mix, seed).with_rules(COUNTED, seed),
            _ => Self::random(nodes, mix, seed),
        };
        match seed / 2 % 3 {
            0 => case.in_time(seed),
            1 => case.protecting(seed),
            _ => case.in_time(seed).protecting(seed),
        }
    }

    /// The same question, but every target must be won.
    pub fn for_all(self) -> Self {
        Self {
            cover: None,
            budget: None,
            ..self
        }
    }

    pub fn compile(&self) -> Result<Model<'_>, Error> {
        let tenths = |tenths: i64| tenths as f64 / 10.0;
        let node = |node: usize| Node {
            rule: Some(self.rules[node].parse().unwrap()),
            cost: tenths(self.costs[node]),
            start: (self.sources.as_ref())
                .map_or(self.starts[node], |own| own[node].then_some(true)),
            target: self.targets[node],
            ..Node::default()
        };
        let goal = match (self.cover, self.budget) {
            (Some(cover), _) => Goal::Cover(tenths(cover as i64)),
            (_, Some(budget)) => Goal::Budget(tenths(budget)),
            _ => Goal::All,
        };
        let arcs =
            (self.arcs.iter()).map(|&(from, to, weight)| (from as u32, to as u32, tenths(weight)));
        let question = Question::new(&self.graph, Default::default(), self.deadline);
        let question = match &self.spans {
            Some(spans) => question.contacts(
                arcs.zip(spans)
                    .map(|(arc, span)| (arc.0, arc.1, arc.2, span.0, span.1)),
            ),
            None => question.arcs(arcs),
        };
        question
            .protect(self.sources.is_some())
            .nodes((0..self.rules.len()).map(node).collect())
            .incentives(
                self.offers
                    .iter()
                    .zip(&self.costs[self.rules.len()..])
                    .map(|(&(node, boost), &cost)| (node as u32, tenths(boost), tenths(cost))),
            )
            .hold(self.hold)
            .goal(goal)
            .compile()
    }

    fn bought(&self, set: &[bool]) -> impl Iterator<Item = (usize, i64)> {
        let offers = self.offers.iter().zip(&set[self.rules.len()..]);
        offers
            .filter(|(_, is_bought)| **is_bought)
            .map(|(offer, _)| *offer)
    }

    fn first_state(&self, set: &[bool]) -> Vec<bool> {
        let first =
            |node: usize| (self.sources.as_ref()).map_or(set[node], |own| own[node] && !set[node]);
        (0..self.rules.len()).map(first).collect()
    }

    /// The states at step `now`.
    pub fn step(&self, set: &[bool], state: &[bool], now: usize) -> Vec<bool> {
        let (mut sums, first) = (vec![(0, 0); state.len()], self.first_state(set));
        for (arc, &(from, to, weight)) in self.arcs.iter().enumerate() {
            if (self.spans.as_ref())
                .is_some_and(|own| !(own[arc].0..=own[arc].1).contains(&(now as u32)))
            {
                continue;
            }
            sums[to] = (
                sums[to].0 + weight * i64::from(state[from]),
                sums[to].1 + weight,
            );
        }
        self.bought(set)
            .for_each(|(node, boost)| sums[node].0 += boost);
        let next = |node: usize| {
            let (own, (plus, total)) = (state[node], sums[node]);
            let has_share = |percent: i64| plus > 0 && 100 * plus >= percent * total;
            let next = match self.rules[node].as_str() {
                _ if self.sources.is_some() && set[node] => false,
                _ if self.spans.is_some() && total == 0 => own,
                "threshold:2" => own || plus >= 20,
                "threshold:30%" => own || has_share(30),
                "threshold:50%" => own || has_share(50),
                "threshold:0" => true,
                "threshold:1" => own || plus >= 10,
                "threshold:all" => own || plus >= total,
                "threshold:all-1" => own || plus >= total - 10,
                "reversible:all-1" => plus >= total - 10,
                "stay" => own,
                "reversible:1" => plus >= 10,
                "reversible:50%" => has_share(50),
                "majority" => 2 * plus + i64::from(own) > total,
                "majority-change" => 2 * plus + i64::from(!own) > total,
                "minority" => 2 * plus - i64::from(own) < total,
                "minority-change" => 2 * plus - i64::from(!own) < total,
                table => match table.as_bytes()[plus as usize / 10] {
                    b'+' => own,
                    b'-' => !own,
                    symbol => symbol == b'1',
                },
            };
            next || (self.hold && first[node])
        };
        (0..state.len()).map(next).collect()
    }

    /// The targets that are won at the deadline, or the fewest in the final cycle.
    pub fn won(&self, set: &[bool]) -> usize {
        let won = |state: &Vec<bool>| {
            state
                .iter()
                .zip(&self.targets)
                .filter(|&(&x, &target)| x == self.sources.is_none() && target)
                .count()
        };
        let mut states = vec![self.first_state(set)];
        if let Some(spans) = &self.spans {
            let end = spans.iter().map(|span| span.1 as usize).max().unwrap_or(0);
            let steps = 1..=end.min(self.deadline.unwrap_or(end));
            return won(&steps.fold(states.remove(0), |state, now| self.step(set, &state, now)));
        }
        let first = loop {
            let next = self.step(set, states.last().unwrap(), 0);
            match states.iter().position(|state| *state == next) {
                Some(first) => break first,
                None if self.deadline == Some(states.len()) => return won(&next),
                None => states.push(next),
            }
        };
        match self.deadline {
            Some(p) => won(&states[first + (p - first) % (states.len() - first)]),
            None => states[first..].iter().map(won).min().unwrap(),
        }
    }

    pub fn cost(&self, set: &[bool]) -> i64 {
        set.iter()
            .zip(&self.costs)
            .map(|(&plus, cost)| i64::from(plus) * cost)
            .sum()
    }

    /// What the question minimises, if `set` is an answer: tenths of cost, or under a budget the
    /// targets that are lost.
    pub fn judge(&self, set: &[bool]) -> Option<i64> {
        let obeys = set
            .iter()
            .zip(&self.starts)
            .all(|(&plus, start)| start.is_none_or(|start| start == plus));
        let boosted =
            std::collections::HashSet::<_>::from_iter(self.bought(set).map(|offer| offer.0));
        let obeys = obeys && boosted.len() == self.bought(set).count();
        if !obeys || self.budget.is_some_and(|budget| self.cost(set) > budget) {
            return None;
        }
        let (targets, won) = (
            self.targets.iter().filter(|&&target| target).count(),
            self.won(set),
        );
        match self.budget {
            Some(_) => Some((targets - won) as i64),
            None => (10 * won >= self.cover.unwrap_or(10) * targets).then(|| self.cost(set)),
        }
    }

    /// The least that [`judge`](Self::judge) gives for any set.
    pub fn optimum(&self) -> Option<i64> {
        let nodes = self.costs.len();
        let mut best = None;
        for code in 0..1u32 << nodes {
            let set: Vec<bool> = (0..nodes).map(|node| code >> node & 1 == 1).collect();
            if self.budget.is_some() || best.is_none_or(|best| self.cost(&set) < best) {
                best = self.judge(&set).into_iter().chain(best).min();
            }
        }
        best
    }

    /// A random set that obeys the fixed starts.
    pub fn random_set(&self, seed: u64) -> Vec<bool> {
        let mut rng = stream(seed, 2);
        let share = rng.random_range(0.1..0.9);
        let starts = self.starts.iter();
        let mut set = Vec::from_iter(starts.map(|start| start.unwrap_or(rng.random_bool(share))));
        for &(node, _) in &self.offers {
            let is_boosted = self.bought(&set).any(|offer| offer.0 == node);
            set.push(!is_boosted && rng.random());
        }
        set
    }
}
