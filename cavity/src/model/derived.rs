//! A question that the search makes from the user's: a smaller one, or one without incentives.

use std::sync::Arc;

use indexmap::IndexSet;
use takeover_graph::Graph;

use super::compiled::{Goal, Model};
use super::decimal::Unit;
use super::inequalities::Inequalities;
use super::influence::{Arcs, Influence};
use super::objective::Objective;
use super::per_node::PerNode;
use super::rule::{Rule, Threshold};
use crate::control::Error;

/// All that a derived question says of one node. Its rule is monotone.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Member {
    pub rule: Threshold,
    pub cost: i64,
    pub start: Option<bool>,
    pub is_target: bool,
}

impl Member {
    pub fn of(rules: &Inequalities, node: usize) -> Self {
        Self {
            rule: Threshold {
                turn: rules.turn[node],
                own: rules.own[node],
            },
            cost: rules.model.units(node),
            start: rules.model.start(node),
            is_target: rules.model.is_target(node),
        }
    }
}

/// The parts of a [`Model`], with the graph that it borrows.
pub(crate) struct Derived {
    graph: Graph,
    arcs: Option<Arc<Arcs>>,
    rules: Vec<Rule>,
    classes: PerNode<u32>,
    costs: PerNode<i64>,
    starts: PerNode<Option<bool>>,
    is_target: PerNode<bool>,
    targets: usize,
    deadline: Option<usize>,
    currency: Unit,
    goal: (Goal, Objective),
}

impl Derived {
    /// It has the goal and the currency of `source`. The `arcs` are (to, from, weight).
    pub fn new(
        source: &Model,
        members: &[Member],
        arcs: Vec<(u32, u32, i64)>,
        deadline: Option<usize>,
    ) -> Result<Self, Error> {
        let ends = Vec::from_iter(arcs.iter().map(|&(to, from, _)| (to, from)));
        let graph = Graph::from_edges(members.len(), &ends)
            .map_err(|error| Error::Refused(error.to_string()))?;
        drop(ends);
        let mut rules = IndexSet::new();
        let class = |member: &Member| rules.insert_full(member.rule).0 as u32;
        let classes = Vec::from_iter(members.iter().map(class));
        Ok(Self {
            arcs: Influence::whole(&graph, arcs, Unit::default()).arcs,
            graph,
            rules: rules.into_iter().map(Rule::of).collect(),
            classes: PerNode::new(classes.iter().copied(), 0),
            costs: PerNode::new(members.iter().map(|member| member.cost), 1),
            starts: PerNode::new(members.iter().map(|member| member.start), None),
            is_target: PerNode::new(members.iter().map(|member| member.is_target), true),
            targets: members.iter().filter(|member| member.is_target).count(),
            deadline,
            currency: source.currency,
            goal: (source.goal, source.objective),
        })
    }

    pub fn model(&self) -> Model<'_> {
        let mut model = Model {
            rules: self.rules.clone(),
            classes: self.classes.clone(),
            costs: self.costs.clone(),
            currency: self.currency,
            starts: self.starts.clone(),
            is_target: self.is_target.clone(),
            goal: self.goal.0,
            targets: self.targets,
            objective: self.goal.1,
            ..Model::plain(&self.graph, Rule::default(), self.deadline)
        };
        model.influence.arcs.clone_from(&self.arcs);
        model
    }
}
