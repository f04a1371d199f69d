//! What a user asks, and the compiler that checks it and turns it into a [`Model`].

use std::collections::HashMap;
use std::sync::Arc;

use takeover_graph::Graph;

use super::compiled::{Goal, Model};
use super::contacts::{self, Contacts};
use super::decimal::{Decimal, Unit, share_of};
use super::doubt::{Carrying, Transmission, check_chance};
use super::incentives::check_offers;
use super::influence::Influence;
pub use super::node::Node;
use super::objective::{MAX_DEADLINE, Objective};
use super::per_node::PerNode;
use super::protection::{refuse_sources, take_sources};
use super::replay::Fault;
use super::rule::Rule;
use crate::control::{Error, require};

/// Which nodes should start at +1, with the user's own rules, costs, weights and goal?
///
/// ```
/// use takeover_cavity::{Goal, Question, search};
///
/// let path = takeover_graph::Graph::from_edges(5, &[(0, 1), (1, 2), (2, 3), (3, 4)])?;
/// let question = Question::new(&path, "threshold:50%".parse()?, Some(1));
/// let model = question.goal(Goal::Budget(1.0)).compile()?;
/// let answer = search::answer(&model, &search::Settings::new(1.0), &())?;
/// assert_eq!(model.replay(&answer.set.unwrap())?.won, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Question<'a> {
    graph: &'a Graph,
    rule: Rule,
    deadline: Option<usize>,
    arcs: Option<Vec<(u32, u32, f64)>>,
    contacts: Option<Vec<contacts::Given>>,
    nodes: Option<Vec<Node>>,
    offers: Vec<(u32, f64, f64)>,
    hold: bool,
    protect: bool,
    outbreak: Option<f64>,
    goal: Goal,
    transmission: Transmission,
    compliance: f64,
    confidence: Option<f64>,
}

impl<'a> Question<'a> {
    /// How few nodes must start at +1 for all to be +1 after `deadline` steps, or from some step on?
    pub fn new(graph: &'a Graph, rule: Rule, deadline: Option<usize>) -> Self {
        Self {
            graph,
            rule,
            deadline,
            arcs: None,
            contacts: None,
            nodes: None,
            offers: Vec::new(),
            hold: false,
            protect: false,
            outbreak: None,
            goal: Goal::All,
            transmission: Transmission::Chance(1.0),
            compliance: 1.0,
            confidence: None,
        }
    }

    /// Directions and weights, as (from, to, weight), in the place of the graph's edges. An arc
    /// means that `from` influences `to`, so an undirected edge is two arcs. Repeats add up.
    pub fn arcs(self, arcs: impl IntoIterator<Item = (u32, u32, f64)>) -> Self {
        Self {
            arcs: Some(arcs.into_iter().collect()),
            ..self
        }
    }

    /// Contacts in time, as (from, to, weight, first step, last step), in the place of edges and arcs. Step 1 follows
    /// the start. In a step a node's inputs are the contacts that count in it, and a node that has none stays as it is.
    /// Whether a pair's contacts carry influence is drawn once for all of them.
    pub fn contacts(self, contacts: impl IntoIterator<Item = (u32, u32, f64, u32, u32)>) -> Self {
        Self {
            contacts: Some(contacts.into_iter().collect()),
            ..self
        }
    }

    /// Whether +1 is a harm. It spreads from the nodes whose [`start`](Node::start) is +1, which cannot be chosen and are
    /// no targets. A chosen node stays −1 for good, and a target is won if it is −1 in the end.
    pub fn protect(self, protect: bool) -> Self {
        Self { protect, ..self }
    }

    /// Under protection, the chance that the harm starts from a node that has no start and is not chosen.
    pub fn outbreak(self, chance: f64) -> Self {
        Self {
            outbreak: Some(chance),
            ..self
        }
    }

    /// One entry for each node of the graph.
    pub fn nodes(self, nodes: Vec<Node>) -> Self {
        Self {
            nodes: Some(nodes),
            ..self
        }
    }

    /// Offers of (node, boost, cost). At most one may be bought for a node, and adds its boost to that node's incoming
    /// +1 weight at every step. A set then has one more flag for each offer, after those of the nodes.
    pub fn incentives(self, offers: impl IntoIterator<Item = (u32, f64, f64)>) -> Self {
        Self {
            offers: offers.into_iter().collect(),
            ..self
        }
    }

    /// Whether the nodes that start at +1 stay so, whatever their neighbours do.
    pub fn hold(self, hold: bool) -> Self {
        Self { hold, ..self }
    }

    /// What counts as an answer.
    pub fn goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// The chance that an arc carries influence. A share is still of all the node's inputs.
    pub fn transmission(self, transmission: Transmission) -> Self {
        Self {
            transmission,
            ..self
        }
    }

    /// The chance that a chosen node starts at +1. It costs the same either way.
    pub fn compliance(self, compliance: f64) -> Self {
        Self { compliance, ..self }
    }

    /// The share of the worlds in which the goal must be met, by default 0.9. A budget takes none.
    pub fn confidence(self, confidence: f64) -> Self {
        Self {
            confidence: Some(confidence),
            ..self
        }
    }

    /// Refuses bad input, and a sure question that can be seen to have no answer. Under monotone
    /// rules that is every sure question without one.
    pub fn compile(self) -> Result<Model<'a>, Error> {
        let model = self.unchecked()?;
        model.check_incentives()?;
        check_rules(&model, model.deadline.is_none() && model.contacts.is_none())?;
        check_budget(&model)?;
        check_targets(&model)?;
        Ok(model)
    }

    /// The model for running the dynamics, whether or not the question has an answer.
    pub(crate) fn without_answer(self) -> Result<Model<'a>, Error> {
        let model = self.unchecked()?;
        model.check_incentives()?;
        check_rules(&model, false)?;
        Ok(model)
    }

    fn unchecked(mut self) -> Result<Model<'a>, Error> {
        check_deadline(self.deadline)?;
        let mut model = Model::plain(self.graph, self.rule, self.deadline);
        model.holds = self.hold;
        if let Some(given) = &mut self.contacts {
            contacts::check(given)?;
            self.arcs = Some(match self.transmission {
                Transmission::Weights => contacts::take_chances(given)?,
                _ => Vec::from_iter(
                    given
                        .iter()
                        .map(|&(from, to, weight, ..)| (from, to, weight)),
                ),
            });
        }
        model.doubt.carrying = Carrying::new(self.transmission, model.nodes(), self.arcs.as_mut())?;
        check_chance("compliance", self.compliance)?;
        model.doubt.compliance = PerNode::Same(self.compliance);
        check_offers(model.nodes(), &self.offers)?;
        if !self.offers.is_empty() {
            let both_ways = |(a, b)| [(a, b, 1.0), (b, a, 1.0)];
            (self.arcs).get_or_insert_with(|| self.graph.edges().flat_map(both_ways).collect());
            (self.nodes).get_or_insert_with(|| vec![Node::default(); model.nodes()]);
        }
        if let Some(arcs) = self.arcs {
            let boosts = Vec::from_iter(self.offers.iter().map(|offer| offer.1));
            model.influence = Influence::new(self.graph, arcs, &boosts)?;
        }
        let timed = |given| Arc::new(Contacts::new(&model.influence, given));
        model.contacts = self.contacts.map(timed);
        if self.protect {
            let nodes = (self.nodes).get_or_insert_with(|| vec![Node::default(); model.nodes()]);
            model.sources = Some(take_sources(nodes, self.outbreak)?);
        } else {
            refuse_sources(self.nodes.as_deref().unwrap_or_default(), self.outbreak)?;
        }
        let mut rounded = Vec::new();
        if let Some(nodes) = &self.nodes {
            describe_nodes(&mut model, nodes, self.rule)?;
            rounded = set_costs(&mut model, nodes, &self.offers)?;
            set_compliance(&mut model, nodes, self.compliance)?;
        }
        model.set_offers(&self.offers);
        set_goal(&mut model, self.goal, rounded)?;
        if let Some(confidence) = self.confidence {
            set_confidence(&mut model, confidence)?;
        }
        Ok(model)
    }
}

/// Refuses a deadline that is past the limit.
pub(crate) fn check_deadline(deadline: Option<usize>) -> Result<(), Error> {
    require(deadline.is_none_or(|p| p <= MAX_DEADLINE), || {
        format!("a deadline is at most {MAX_DEADLINE} steps; try `p` inf")
    })
}

fn refuse<T>(node: usize, reason: String) -> Result<T, Error> {
    Err(Error::Node { node, reason })
}

fn describe_nodes(model: &mut Model, nodes: &[Node], default: Rule) -> Result<(), Error> {
    require(nodes.len() == model.nodes(), || {
        format!(
            "{} nodes are described, but the graph has {}",
            nodes.len(),
            model.nodes()
        )
    })?;
    let (mut rules, mut places) = (Vec::new(), HashMap::new());
    let class = |node: &Node| {
        let rule = node.rule.unwrap_or(default);
        *places.entry(rule).or_insert_with(|| {
            rules.push(rule);
            rules.len() as u32 - 1
        })
    };
    let classes: Vec<u32> = nodes.iter().map(class).collect();
    model.classes = PerNode::new(classes.iter().copied(), 0);
    if !rules.is_empty() {
        model.rules = rules;
    }

    model.starts = PerNode::new(nodes.iter().map(|node| node.start), None);
    model.is_target = PerNode::new(nodes.iter().map(|node| node.target), true);
    model.targets = nodes.iter().filter(|node| node.target).count();
    Ok(())
}

/// Returns the costs that had to be rounded up, in units.
fn set_costs(
    model: &mut Model,
    nodes: &[Node],
    offers: &[(u32, f64, f64)],
) -> Result<Vec<i64>, Error> {
    let of_offers = offers.iter().map(|offer| offer.2);
    let mut total: f64 = of_offers.clone().sum();
    for (node, &Node { cost, .. }) in nodes.iter().enumerate() {
        total += cost;
        if !(cost >= 0.0 && total.is_finite()) {
            return refuse(
                node,
                format!("costs {cost}; costs must be finite and not negative"),
            );
        }
    }
    let costs = nodes.iter().map(|node| node.cost).chain(of_offers);
    let currency = Unit::common(costs.clone(), total);
    if !currency.suits(costs.clone()) {
        let of_offers = offers.iter().map(|offer| (offer.0 as usize, offer.2));
        let owners = nodes
            .iter()
            .map(|node| node.cost)
            .enumerate()
            .chain(of_offers);
        let (node, cost) = owners
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .expect("some cost does not suit");
        let never = match model.protects() {
            true => "round the costs",
            false => "round the costs, or give a node that must never be chosen the start -1",
        };
        return refuse(
            node,
            format!(
                "has a cost of {cost:e}, beside which the others would be rounded, since their sum has 17 digits at most; {never}"
            ),
        );
    }
    let costs = costs.map(Decimal::of);
    let units = |cost| currency.up(cost);
    (model.costs, model.currency) = (PerNode::new(costs.clone().map(units), 1), currency);
    let rounded = costs.filter(|&cost| units(cost) > currency.down(cost));
    Ok(rounded.map(units).collect())
}

fn set_compliance(model: &mut Model, nodes: &[Node], default: f64) -> Result<(), Error> {
    for (node, chance) in nodes.iter().map(|node| node.compliance).enumerate() {
        if let Some(chance) = chance.filter(|chance| !(0.0..=1.0).contains(chance)) {
            return refuse(
                node,
                format!("has the compliance {chance}, which is no chance from 0 to 1"),
            );
        }
    }
    let chance = |node: &Node| match node.start {
        Some(_) => 1.0,
        None => node.compliance.unwrap_or(default),
    };
    model.doubt.compliance = PerNode::new(nodes.iter().map(chance), 1.0);
    Ok(())
}

fn set_confidence(model: &mut Model, confidence: f64) -> Result<(), Error> {
    require(confidence > 0.0 && confidence <= 1.0, || {
        format!("`confidence` is a share of the worlds, above 0 and at most 1, not {confidence}")
    })?;
    require(model.objective.budget().is_none(), || {
        "a `budget` wins the most targets on average, and takes no `confidence`".into()
    })?;
    model.doubt.confidence = confidence;
    Ok(())
}

fn set_goal(model: &mut Model, goal: Goal, mut rounded: Vec<i64>) -> Result<(), Error> {
    model.goal = goal;
    model.objective = match goal {
        Goal::All => Objective::All,
        Goal::Cover(share) => {
            require(share > 0.0 && share <= 1.0, || {
                format!("`cover` is a share of the targets, above 0 and at most 1, not {share}")
            })?;
            let (share, targets) = (Decimal::of(share), model.targets as i64);
            let required = (share.rounded_from()).map_or(share.times_up(targets), |fraction| {
                share_of(fraction, targets)
            });
            match model.targets - required as usize {
                0 => Objective::All,
                spare => Objective::Cover { spare },
            }
        }
        Goal::Budget(budget) => {
            require(budget >= 0.0 && budget.is_finite(), || {
                format!("`budget` must be finite and not negative, not {budget}")
            })?;
            let units = model.currency.down(Decimal::of(budget));
            // A set that fits must still fit, so the budget grows by a unit for each rounded cost that it can buy.
            rounded.sort_unstable();
            let mut left = units;
            let bought = rounded.iter().take_while(|&&cost| {
                left -= cost - 1;
                left >= 0
            });
            Objective::Budget {
                units: units.saturating_add(bought.count() as i64),
            }
        }
    };
    Ok(())
}

fn check_rules(model: &Model, must_last: bool) -> Result<(), Error> {
    let doubt = model.doubt();
    for node in 0..model.nodes() {
        let (rule, inputs) = (model.rule(node), model.influence.inputs(node).len());
        match rule.degree() {
            Some(_) if model.contacts.is_some() => {
                let reason = format!(
                    "has the rule {rule}, which is for one degree and cannot go with `step`"
                );
                return refuse(node, reason);
            }
            Some(_) if model.influence.is_weighted() => {
                let reason =
                    format!("has the rule {rule}, which counts neighbours and cannot take weights");
                return refuse(node, reason);
            }
            Some(degree) if degree != inputs => {
                let reason =
                    format!("has degree {inputs}, but its rule {rule} is for degree {degree}");
                return refuse(node, reason);
            }
            _ if let Some(doubt) = &doubt
                && !model.is_monotone_at(node) =>
            {
                let reason = format!(
                    "has the rule {rule}, which is not monotone and so cannot go with {doubt}"
                );
                return refuse(node, reason);
            }
            _ if must_last && !model.is_monotone_at(node) => {
                let reason = format!(
                    "has the rule {rule}, which is not monotone and so needs a deadline; try a finite `p`"
                );
                return refuse(node, reason);
            }
            _ => {}
        }
    }
    Ok(())
}

fn check_budget(model: &Model) -> Result<(), Error> {
    let Some(budget) = model.objective.budget() else {
        return Ok(());
    };
    let fixed = model.uniform_set(false);
    let members = (0..model.nodes()).filter(|&node| fixed[node]);
    match members.min_by_key(|&node| -model.units(node)) {
        Some(dearest) if model.units_of(&fixed) > budget => refuse(
            dearest,
            format!(
                "must start at +1, and all such nodes cost {} together, which is over the budget; \
                 try a larger `budget`",
                model.currency.real(model.units_of(&fixed))
            ),
        ),
        _ => Ok(()),
    }
}

/// Refuses a goal that no set reaches. Under doubt that is left to the search, since any set may still be scored.
fn check_targets(model: &Model) -> Result<(), Error> {
    let is_open = model.protects() || (model.contacts.is_some() && !model.is_monotone());
    if model.required() == 0 || !model.is_sure() || is_open {
        return Ok(());
    }
    let (lost, winnable, why) = if model.is_monotone() {
        let replay = model.replay(&model.fullest_set())?;
        let Some(Fault::Goal { node }) = replay.fault else {
            return Ok(());
        };
        (node, replay.won, why_lost(model, node))
    } else {
        let is_lost = |&node: &usize| model.is_target(node) && !can_be_plus(model, node);
        let lost: Vec<usize> = (0..model.nodes()).filter(is_lost).collect();
        if model.targets - lost.len() >= model.required() {
            return Ok(());
        }
        (
            lost[0],
            model.targets - lost.len(),
            why_lost(model, lost[0]),
        )
    };
    let tally = match model.requires_all() {
        true => String::new(),
        false => format!(
            "; at most {winnable} targets can be won, and {} must be",
            model.required()
        ),
    };
    refuse(
        lost,
        format!("is a target, but can never be won: {why}{tally}"),
    )
}

/// Whether any states of its inputs make `node` +1 at the end.
fn can_be_plus(model: &Model, node: usize) -> bool {
    let total = model.influence.inputs(node).total();
    let may_start = model.start(node) != Some(false);
    let next_can_be_plus = |own: bool| match model.rule(node).degree() {
        Some(_) => (0..=total).any(|plus| model.next(node, own, total, plus)),
        None => [0, total]
            .into_iter()
            .any(|plus| model.next(node, own, total, plus)),
    };
    let is_given = model.holds || model.deadline == Some(0);
    next_can_be_plus(false) || (may_start && (is_given || next_can_be_plus(true)))
}

fn why_lost(model: &Model, node: usize) -> String {
    let (rule, inputs) = (model.rule(node), model.influence.inputs(node).len());
    let fixed = if model.start(node) == Some(false) {
        "it must start at -1, and "
    } else {
        ""
    };
    if model.contacts.is_none() && !can_be_plus(model, node) {
        let neighbours = match inputs {
            0 => "no neighbour that influences it".into(),
            1 => "only 1 neighbour that influences it".into(),
            _ => format!("only {inputs} neighbours that influence it"),
        };
        return format!(
            "{fixed}under the rule {rule} it is never +1 after a step, with {neighbours}"
        );
    }
    let when = match model.deadline {
        Some(p) => format!("is -1 at step {p}"),
        None => "does not stay +1".into(),
    };
    format!("{fixed}it {when} even if every node that may start at +1 does")
}
