//! Classes of nodes. Nodes of one class obey the same constraint, and so share one kernel and one table of their rule.

use std::collections::HashMap;

use crate::control::{Error, require};
use crate::model::compiled::{Goal, Model};
use crate::model::plurality::{check_states, plurality};
use crate::model::rule::Rule;

/// What binds a node's trajectory to those of its neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Class {
    pub rule: Rule,
    pub degree: usize,
    /// With more than two states, the plurality rule takes the place of `rule`.
    pub states: usize,
    /// Whether a node that starts at +1 stays there, whatever its neighbours do.
    pub hold: bool,
    /// The initial state, where that is not ours to choose.
    pub start: Option<bool>,
    /// Whether the node must be +1 at the deadline.
    pub target: bool,
}

impl Class {
    /// The paper's node: free at the start, and to be won.
    pub fn new(rule: Rule, degree: usize) -> Self {
        Self {
            rule,
            degree,
            states: 2,
            hold: false,
            start: None,
            target: true,
        }
    }

    /// A free node under the plurality rule.
    pub fn of_states(states: usize, degree: usize) -> Self {
        Self {
            states,
            ..Self::new(Rule::default(), degree)
        }
    }

    /// The next state of a node whose neighbours have each state so many times. Of two states, 1 is +1.
    pub fn next(self, own: usize, counts: &[usize]) -> usize {
        match *counts {
            [_, plus] => self.rule.next(own == 1, self.degree, plus).into(),
            _ => plurality(own, counts),
        }
    }

    /// Refuses more than two states together with anything that is defined for two alone.
    pub fn check_states(self) -> Result<(), Error> {
        check_states(self.states)?;
        require(
            self.states == 2 || self == Self::of_states(self.states, self.degree),
            || {
                "more than two `states` follow the plurality rule, and take no other `rule` and no `hold`".into()
            },
        )
    }

    /// This class with `hold`, on a graph whose nodes all follow its rule.
    ///
    /// Under a monotone rule the +1 nodes then only ever grow in number, so that every +1 lasts.
    pub fn holding(self, hold: bool) -> Self {
        if hold && self.rule.is_monotone() {
            let rule = self.rule.held();
            return Self { rule, ..self };
        }
        Self { hold, ..self }
    }

    /// Whether the next state follows from the neighbours alone.
    pub fn ignores_own_state(self) -> bool {
        self.states == 2 && !self.hold && self.rule.ignores_own_state(self.degree)
    }

    /// Whether +1 and −1 are treated alike.
    pub fn is_symmetric(self) -> bool {
        self.states == 2
            && !self.hold
            && self.start.is_none()
            && self.rule.is_symmetric(self.degree)
    }

    /// The same for all classes that behave alike, as `threshold:2` and `threshold:40%` do at degree 5.
    fn behaviour(self) -> (Self, Vec<[bool; 2]>) {
        let next = |plus| [false, true].map(|own| self.rule.next(own, self.degree, plus));
        let rule = Rule::default();
        (Self { rule, ..self }, (0..=self.degree).map(next).collect())
    }
}

/// The classes of plain nodes with these `(degree, number of nodes)`, each with its number.
pub(crate) fn by_degree(rule: Rule, degree_counts: &[(usize, usize)]) -> Vec<(Class, usize)> {
    let class = |&(degree, count): &(usize, usize)| (Class::new(rule, degree), count);
    degree_counts.iter().map(class).collect()
}

/// What the methods that pass messages ask of a model.
impl Model<'_> {
    /// Refuses directions, weights and incentives, in the name of a `method` that cannot serve them.
    pub(crate) fn refuse_arcs(&self, method: &str) -> Result<(), Error> {
        self.refuse_incentives(method)?;
        self.require_basic(method)?;
        require(!self.has_arcs(), || {
            format!("{method} cannot serve `directed` or `weights`, but search can")
        })
    }

    /// Refuses any goal but consensus, in the name of a `method` that has no other.
    pub(crate) fn refuse_partial_goals(&self, method: &str) -> Result<(), Error> {
        let asked = match self.goal() {
            _ if self.requires_consensus() => return Ok(()),
            Goal::Budget(_) => "a `budget`",
            Goal::Cover(_) if !self.requires_all() => "`cover`",
            _ => "a node that is no target",
        };
        Err(Error::Refused(format!(
            "{method} must win every node, and cannot serve {asked}, but search can"
        )))
    }

    /// Each node's cost over the mean cost of the nodes whose start is free, so that one λ suits any currency.
    pub(crate) fn relative_costs(&self) -> impl Fn(usize) -> f64 {
        let free = || (0..self.nodes()).filter(|&node| self.start(node).is_none());
        let total: i64 = free().map(|node| self.units(node)).sum();
        let mean = total as f64 / free().count() as f64;
        move |node| {
            if self.has_equal_costs() || total == 0 {
                1.0
            } else {
                self.units(node) as f64 / mean
            }
        }
    }

    /// The set of all nodes that may start at +1, but for those among `minus` that need not.
    pub(crate) fn set_without(&self, minus: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut set = self.uniform_set(true);
        minus.for_each(|node| set[node] = self.start(node).unwrap_or(false));
        set
    }
}

/// The class of each node of a graph.
#[derive(Debug, Clone)]
pub(crate) struct Classes {
    /// Each class with its number of nodes, by ascending degree.
    counts: Vec<(Class, usize)>,
    /// Each node's place in that list.
    of_node: Vec<u32>,
}

impl Classes {
    /// The classes of a model without arcs.
    pub fn of(model: &Model) -> Self {
        let graph = model.graph();
        let is_monotone = model.is_monotone();
        Self::from_fn(graph.node_count(), |node| {
            let class = Class {
                start: model.start(node),
                target: model.is_target(node),
                ..Class::new(model.rule(node), graph.degree(node))
            };
            let hold = model.holds();
            if is_monotone {
                class.holding(hold)
            } else {
                Class { hold, ..class }
            }
        })
    }

    pub fn from_fn(nodes: usize, class_of: impl Fn(usize) -> Class) -> Self {
        let mut counts: Vec<(Class, usize)> = Vec::new();
        let (mut known, mut behaviours) = (HashMap::new(), HashMap::new());
        let mut place_of = |node: usize| {
            let class = class_of(node);
            let place = *known.entry(class).or_insert_with(|| {
                *behaviours.entry(class.behaviour()).or_insert_with(|| {
                    counts.push((class, 0));
                    counts.len() - 1
                })
            });
            counts[place].1 += 1;
            place as u32
        };
        let mut of_node: Vec<u32> = (0..nodes).map(&mut place_of).collect();

        let mut order: Vec<usize> = (0..counts.len()).collect();
        order.sort_by_key(|&place| counts[place].0.degree);
        let mut ranks = vec![0; order.len()];
        for (rank, &place) in order.iter().enumerate() {
            ranks[place] = rank as u32;
        }
        for place in &mut of_node {
            *place = ranks[*place as usize];
        }
        Self {
            counts: order.iter().map(|&place| counts[place]).collect(),
            of_node,
        }
    }

    /// Each class with its number of nodes, by ascending degree.
    pub fn counts(&self) -> &[(Class, usize)] {
        &self.counts
    }

    /// The classes, in that order.
    pub fn list(&self) -> impl Iterator<Item = Class> + Clone {
        self.counts.iter().map(|&(class, _)| class)
    }

    /// The place of a node's class in [`Self::list`].
    #[inline]
    pub fn index(&self, node: usize) -> usize {
        self.of_node[node] as usize
    }

    pub fn class(&self, node: usize) -> Class {
        self.counts[self.index(node)].0
    }
}
