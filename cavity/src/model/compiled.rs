//! The compiled question, and the one definition of its dynamics: [`Model::step`].

use std::sync::Arc;

use takeover_graph::Graph;

use super::contacts::Contacts;
use super::decimal::Unit;
use super::doubt::Doubt;
use super::influence::Influence;
use super::objective::Objective;
use super::per_node::PerNode;
use super::rule::{Rule, Threshold};
use crate::control::{Error, require};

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
    /// With contacts in time, they are all merged in it.
    pub(crate) influence: Influence<'a>,
    pub(crate) contacts: Option<Arc<Contacts>>,
    /// Under protection, the chance that the harm starts from each node.
    pub(super) sources: Option<PerNode<f64>>,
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
            contacts: None,
            sources: None,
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

    /// The same question, but every target must be won.
    pub(crate) fn for_all(&self) -> Self {
        Self {
            goal: Goal::All,
            objective: Objective::All,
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

    /// Whether `node` is in every set or in none, where that is not ours to choose. Without protection that is its
    /// initial state.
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
            && self.is_basic()
    }

    /// Whether the set is the initial state and the arcs stay as they are, as most methods assume.
    pub(crate) fn is_basic(&self) -> bool {
        self.contacts.is_none() && !self.protects()
    }

    /// Refuses any other question, in the name of a `method`.
    pub(crate) fn require_basic(&self, method: &str) -> Result<(), Error> {
        let what = if self.protects() {
            "`protect`"
        } else {
            "`step`"
        };
        require(self.is_basic(), || {
            format!("{method} cannot go with {what}; leave out one of the two")
        })
    }

    /// Nodes plus arcs: the work of one step. With contacts in time, that of all steps.
    pub(crate) fn size(&self) -> usize {
        match &self.contacts {
            Some(contacts) => self.nodes() + contacts.size,
            None => self.influence.size(),
        }
    }

    /// Each node with the total weight of its inputs. With contacts in time a node comes once for each total that it
    /// has in some step.
    pub(crate) fn loads(&self) -> impl Iterator<Item = (usize, i64)> {
        let count = self
            .contacts
            .as_ref()
            .map_or(self.nodes(), |own| own.loads.len());
        (0..count).map(|place| match &self.contacts {
            Some(contacts) => (contacts.loads[place].0 as usize, contacts.loads[place].1),
            None => (place, self.influence.inputs(place).total()),
        })
    }

    /// With contacts in time, the steps that a run takes: none after the deadline or the last contact.
    pub(crate) fn contact_steps(&self) -> Option<usize> {
        let end = self.contacts.as_ref()?.end();
        Some(end.min(self.deadline.unwrap_or(end)))
    }

    /// With contacts in time, those of each such step as (to, from, weight in the unit of the
    /// [`inputs`](Self::inputs)), in ascending order.
    pub fn contacts(&self) -> Option<impl Iterator<Item = Vec<(usize, usize, i64)>>> {
        Some(
            self.contacts
                .as_ref()?
                .by_step()
                .take(self.contact_steps()?),
        )
    }

    /// Whether directions or weights make the inputs differ from the graph's edges.
    pub fn has_arcs(&self) -> bool {
        self.influence.has_arcs()
    }

    /// The nodes that `node` counts, with their weights in whole numbers of one common unit. Contacts in time are
    /// merged.
    pub fn inputs(&self, node: usize) -> impl Iterator<Item = (usize, i64)> {
        self.influence.inputs(node).iter()
    }

    /// The rule of `node` as one inequality over its [`inputs`](Self::inputs), unless a +1 input can
    /// count against +1. A node that is held is +1 whatever this says.
    pub fn threshold(&self, node: usize) -> Option<Threshold> {
        self.threshold_of(node, self.influence.inputs(node).total())
    }

    /// The same in a step in which its inputs have this `total` weight.
    pub fn threshold_of(&self, node: usize, total: i64) -> Option<Threshold> {
        self.rule(node).threshold(total, self.influence.unit)
    }

    /// Whether more +1 nodes at the start never give fewer at a later step.
    pub fn is_monotone(&self) -> bool {
        (0..self.nodes()).all(|node| self.is_monotone_at(node))
    }

    /// Whether that is true of the rule of `node`, with the inputs that it has.
    pub fn is_monotone_at(&self, node: usize) -> bool {
        let is_monotone = |total| {
            self.threshold_of(node, total)
                .is_some_and(|rule| rule.own >= 0)
        };
        match &self.contacts {
            Some(contacts) => contacts.totals(node).all(is_monotone),
            None => is_monotone(self.influence.inputs(node).total()),
        }
    }

    /// The next state of `node` by its rule, when `plus` of its inputs' `total` weight is at +1.
    #[inline]
    pub(crate) fn next(&self, node: usize, own: bool, total: i64, plus: i64) -> bool {
        self.rule(node).weigh(own, total, plus, self.influence.unit)
    }

    /// The states one step after `state`, when `set` is chosen. With contacts in time, the step's are `met`.
    ///
    /// This is the definition of the dynamics. Every faster form is tested against it.
    pub(crate) fn step(
        &self,
        set: &[bool],
        state: &[bool],
        met: Option<&[(usize, usize, i64)]>,
    ) -> Vec<bool> {
        let boosts = self.boosts(set);
        let next = |node: usize, total: i64, plus: i64| match self.is_held(set, node) {
            true => self.first_state(set, node),
            false => self.next(
                node,
                state[node],
                total,
                plus + boosts.get(node).unwrap_or(&0),
            ),
        };
        let Some(met) = met else {
            let inputs = (0..state.len()).map(|node| (node, self.influence.inputs(node)));
            return Vec::from_iter(
                inputs.map(|(node, own)| next(node, own.total(), own.plus(state))),
            );
        };
        // A node that meets nobody stays as it is.
        let mut after = state.to_vec();
        for inputs in met.chunk_by(|a, b| a.0 == b.0) {
            let total = inputs.iter().map(|&(.., weight)| weight).sum();
            let plus = inputs
                .iter()
                .filter(|input| state[input.1])
                .map(|input| input.2);
            after[inputs[0].0] = next(inputs[0].0, total, plus.sum());
        }
        after
    }

    /// The states at steps 0, 1, 2 and so on without end. Nodes beyond the end of `set` are not chosen.
    /// If the question is not [sure](Self::is_sure), they are those of the world in which the thresholds are lowest, all
    /// arcs carry, all nodes comply, and only sure sources start a harm.
    pub fn history(&self, set: &[bool]) -> impl Iterator<Item = Vec<bool>> + use<'_, 'a> {
        let mut set = set.to_vec();
        set.resize(self.choices(), false);
        let mut contacts = self.contacts.as_ref().map(|contacts| contacts.by_step());
        let mut state: Option<Vec<bool>> = None;
        std::iter::from_fn(move || {
            state = Some(match &state {
                None => Vec::from_iter((0..self.nodes()).map(|node| self.first_state(&set, node))),
                Some(state) => {
                    let met = contacts.as_mut().and_then(Iterator::next);
                    self.step(&set, state, met.as_deref())
                }
            });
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
