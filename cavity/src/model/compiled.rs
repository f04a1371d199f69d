//! The compiled question, and the one definition of its dynamics: [`Model::step`].

use std::sync::Arc;

use takeover_graph::Graph;

use super::decimal::Unit;
use super::doubt::Doubt;
use super::influence::Influence;
use super::objective::Objective;
use super::per_node::PerNode;
use super::rule::{Rule, Threshold};

/// What counts as an answer.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// Win every target, at the least cost.
    #[default]
    All,
    /// Win this share of the targets, rounded up, at the least cost.
    Cover(f64),
    /// Spend at most this, and win as many targets as possible.
    Budget(f64),
}

/// An incentive.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Offer {
    pub node: usize,
    /// In the unit of the weights.
    pub boost: i64,
}

/// A [`Question`](crate::Question), compiled and checked. A clone is cheap.
#[derive(Debug, Clone)]
pub struct Model<'a> {
    pub(crate) influence: Influence<'a>,
    pub(super) deadline: Option<usize>,
    /// The distinct rules, and each node's place among them.
    pub(super) rules: Vec<Rule>,
    pub(super) classes: PerNode<u32>,
    pub(crate) offers: Arc<[Offer]>,
    /// Those of the nodes and then of the offers, in whole numbers of `currency`.
    pub(super) costs: PerNode<i64>,
    pub(crate) currency: Unit,
    pub(super) starts: PerNode<Option<bool>>,
    pub(super) is_target: PerNode<bool>,
    pub(super) holds: bool,
    pub(super) goal: Goal,
    pub(super) targets: usize,
    pub(crate) objective: Objective,
    pub(super) doubt: Doubt,
}

impl<'a> Model<'a> {
    /// One rule everywhere, every node equally dear, and all to be won.
    pub(crate) fn plain(graph: &'a Graph, rule: Rule, deadline: Option<usize>) -> Self {
        Self {
            influence: Influence::of(graph),
            deadline,
            rules: vec![rule],
            classes: PerNode::Same(0),
            offers: Arc::default(),
            costs: PerNode::Same(1),
            currency: Unit::default(),
            starts: PerNode::Same(None),
            is_target: PerNode::Same(true),
            holds: false,
            goal: Goal::All,
            targets: graph.node_count(),
            objective: Objective::All,
            doubt: Doubt::default(),
        }
    }

    /// The same question with another deadline. It may have no answer.
    pub(crate) fn with_deadline(&self, deadline: Option<usize>) -> Self {
        Self {
            deadline,
            ..self.clone()
        }
    }

    /// The same question, but every start is ours to choose.
    pub(crate) fn without_fixed_starts(&self) -> Self {
        Self {
            starts: PerNode::Same(None),
            ..self.clone()
        }
    }

    /// The network, without directions or weights.
    pub fn graph(&self) -> &'a Graph {
        self.influence.graph
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.graph().node_count()
    }

    /// The steps allowed. Without a deadline, the goal must be reached at some step, and last.
    pub fn deadline(&self) -> Option<usize> {
        self.deadline
    }

    /// What counts as an answer.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// Whether the nodes that start at +1 stay so, whatever their neighbours do.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// How `node` updates.
    pub fn rule(&self, node: usize) -> Rule {
        self.rules[self.classes.get(node) as usize]
    }

    /// The rule of all nodes, if they have the same.
    pub(crate) fn common_rule(&self) -> Option<Rule> {
        (self.rules.len() == 1).then(|| self.rules[0])
    }

    /// What it costs to start `node` at +1.
    pub fn cost(&self, node: usize) -> f64 {
        self.currency.real(self.units(node))
    }

    /// The same, exactly, in whole numbers of the currency.
    #[inline(always)]
    pub(crate) fn units(&self, node: usize) -> i64 {
        self.costs.get(node)
    }

    /// The cost of the +1 nodes of `set`, in whole numbers of the currency.
    pub(crate) fn units_of(&self, set: &[bool]) -> i64 {
        (0..set.len())
            .filter(|&node| set[node])
            .map(|node| self.units(node))
            .sum()
    }

    /// Whether all nodes cost the same.
    pub(crate) fn has_equal_costs(&self) -> bool {
        matches!(self.costs, PerNode::Same(_))
    }

    /// The initial state of `node`, where that is not ours to choose.
    #[inline(always)]
    pub fn start(&self, node: usize) -> Option<bool> {
        self.starts.get(node)
    }

    /// The set in which every node whose start is ours to choose has `state`.
    pub(crate) fn uniform_set(&self, state: bool) -> Vec<bool> {
        (0..self.nodes())
            .map(|node| self.start(node).unwrap_or(state))
            .collect()
    }

    /// The set of the `seeds`, and of the nodes that must start at +1.
    pub(crate) fn set_with(&self, seeds: &[u32]) -> Vec<bool> {
        let mut set = self.uniform_set(false);
        seeds.iter().for_each(|&node| set[node as usize] = true);
        set
    }

    /// The members of `set` that are ours to choose.
    pub(crate) fn seeds_of(&self, set: &[bool]) -> Vec<u32> {
        let is_seed = |&node: &usize| set[node] && self.start(node).is_none();
        (0..set.len())
            .filter(is_seed)
            .map(|node| node as u32)
            .collect()
    }

    /// Whether `node` counts towards the goal.
    #[inline(always)]
    pub fn is_target(&self, node: usize) -> bool {
        self.is_target.get(node)
    }

    /// The number of targets.
    pub fn targets(&self) -> usize {
        self.targets
    }

    /// The number of targets that must be won: 0 under a budget.
    pub fn required(&self) -> usize {
        self.objective.required(self.targets)
    }

    /// Whether every single target must be won.
    pub(crate) fn requires_all(&self) -> bool {
        self.objective == Objective::All
    }

    /// Whether every node must be won.
    pub(crate) fn requires_consensus(&self) -> bool {
        self.requires_all() && self.targets == self.nodes()
    }

    /// Whether a [`Problem`](crate::Problem) could ask the same.
    pub fn is_plain(&self) -> bool {
        let nodes_are_alike = self.common_rule().is_some()
            && self.costs.is(1)
            && self.currency == Unit::default()
            && self.starts.is(None);
        nodes_are_alike
            && self.requires_consensus()
            && self.deadline.is_some()
            && !self.holds
            && !self.has_arcs()
            && self.offers.is_empty()
            && self.is_sure()
    }

    /// Whether directions or weights make the inputs differ from the graph's edges.
    pub fn has_arcs(&self) -> bool {
        self.influence.has_arcs()
    }

    /// The nodes that `node` counts, with their weights in whole numbers of one common unit.
    pub fn inputs(&self, node: usize) -> impl Iterator<Item = (usize, i64)> {
        self.influence.inputs(node).iter()
    }

    /// The rule of `node` as one inequality over its [`inputs`](Self::inputs), unless a +1 input can
    /// count against +1. A node that is held is +1 whatever this says.
    pub fn threshold(&self, node: usize) -> Option<Threshold> {
        self.rule(node)
            .threshold(self.influence.inputs(node).total(), self.influence.unit)
    }

    /// Whether more +1 nodes at the start never give fewer at a later step.
    pub fn is_monotone(&self) -> bool {
        (0..self.nodes()).all(|node| self.is_monotone_at(node))
    }

    pub(super) fn is_monotone_at(&self, node: usize) -> bool {
        self.threshold(node)
            .is_some_and(|threshold| threshold.own >= 0)
    }

    /// The next state of `node` by its rule, when `plus` of its inputs' `total` weight is at +1.
    #[inline]
    pub(crate) fn next(&self, node: usize, own: bool, total: i64, plus: i64) -> bool {
        self.rule(node).weigh(own, total, plus, self.influence.unit)
    }

    /// The states one step after `state`, in a run that started from `set`.
    ///
    /// This is the definition of the dynamics. Every faster form is tested against it.
    pub(crate) fn step(&self, set: &[bool], state: &[bool]) -> Vec<bool> {
        let boosts = self.boosts(set);
        let next = |node: usize| {
            let inputs = self.influence.inputs(node);
            let is_held = self.holds && set[node];
            let plus = inputs.plus(state) + boosts.get(node).unwrap_or(&0);
            is_held || self.next(node, state[node], inputs.total(), plus)
        };
        (0..state.len()).map(next).collect()
    }

    /// The states at steps 0, 1, 2 and so on without end. Nodes beyond the end of `set` start at −1.
    /// If the question is not [sure](Self::is_sure), they are those of its most favourable world.
    pub fn history(&self, set: &[bool]) -> impl Iterator<Item = Vec<bool>> + use<'_, 'a> {
        let mut set = set.to_vec();
        set.resize(self.choices(), false);
        let mut state: Option<Vec<bool>> = None;
        std::iter::from_fn(move || {
            state = Some(state.as_ref().map_or_else(
                || set[..self.nodes()].to_vec(),
                |state| self.step(&set, state),
            ));
            state.clone()
        })
    }
}

/// The number of +1 nodes.
pub(crate) fn positives(set: &[bool]) -> usize {
    set.iter().filter(|&&plus| plus).count()
}

/// The mean spin.
pub(crate) fn magnetisation(positives: usize, nodes: usize) -> f64 {
    (2.0 * positives as f64 - nodes as f64) / nodes as f64
}
