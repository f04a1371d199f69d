//! Every node's rule as one inequality, worked out once for local search and the bounds.

use super::compiled::Model;
use super::influence::Row;

/// Node i is +1 next if `own[i]·x_i + Σ w·x_j ≥ turn[i]`, where x is 1 at +1 and 0 at −1.
///
/// There is one for each of the model's [loads](Model::loads). So with contacts in time they do not go by the nodes.
#[derive(Clone)]
pub(crate) struct Inequalities<'a> {
    pub model: &'a Model<'a>,
    pub turn: Vec<i64>,
    pub own: Vec<i64>,
    /// The nodes whose rule is no inequality, such as `minority`. Their `turn` is 0 and their `own`
    /// exceeds their inputs' total, so that the left side tells both the state and the inputs.
    pub contrary: Vec<bool>,
    /// Whether more +1 nodes at the start never give fewer at a later step.
    pub monotone: bool,
    /// Whether the rules are monotone and +1 lasts, so that each node turns at most once.
    pub lasting: bool,
    /// Whether the nodes that start at +1 are held there, and the inequalities do not say so.
    pub holds: bool,
}

impl<'a> Inequalities<'a> {
    pub fn of(model: &'a Model<'a>) -> Self {
        let (mut turn, mut own, mut contrary) = (Vec::new(), Vec::new(), Vec::new());
        for (node, total) in model.loads() {
            let threshold = model.threshold_of(node, total);
            turn.push(threshold.map_or(0, |threshold| threshold.turn));
            own.push(threshold.map_or(total + 1, |threshold| threshold.own));
            contrary.push(threshold.is_none());
        }
        let monotone = !contrary.contains(&true) && own.iter().all(|&own| own >= 0);
        let is_as_if_lasting = monotone && model.holds() && model.contacts.is_none();
        if is_as_if_lasting {
            // The first step loses no +1, and so by monotonicity no later one does.
            own.clone_from(&turn);
        }
        let lasting = monotone && own.iter().zip(&turn).all(|(own, turn)| own >= turn);
        Self {
            model,
            turn,
            own,
            contrary,
            monotone,
            lasting,
            holds: model.holds() && !is_as_if_lasting,
        }
    }

    /// Monotone rules that give +1 wherever these do.
    pub fn relaxed(&self) -> Self {
        let own = |node: usize| match self.contrary[node] {
            true => 0,
            false if self.holds => self.turn[node],
            // Where its own +1 counts against a node, `turn` is the lower of its two thresholds.
            false => self.own[node].max(0),
        };
        Self {
            own: (0..self.nodes()).map(own).collect(),
            contrary: vec![false; self.nodes()],
            monotone: true,
            holds: false,
            ..self.clone()
        }
    }

    pub fn nodes(&self) -> usize {
        self.model.nodes()
    }

    pub fn size(&self) -> usize {
        self.model.size()
    }

    #[inline(always)]
    pub fn inputs(&self, node: usize) -> Row<'a> {
        self.model.influence.inputs(node)
    }

    #[inline(always)]
    pub fn readers(&self, node: usize) -> Row<'a> {
        self.model.influence.readers(node)
    }

    /// The terms of a node's inequality: its inputs, and itself.
    #[inline(always)]
    pub fn terms(&self, node: usize) -> impl Iterator<Item = (usize, i64)> + Clone + use<'a> {
        self.inputs(node).iter().chain(self.own_term(node))
    }

    /// The inequalities in which a node is a term.
    #[inline(always)]
    pub fn uses(&self, node: usize) -> impl Iterator<Item = (usize, i64)> + use<'a> {
        self.readers(node).iter().chain(self.own_term(node))
    }

    #[inline(always)]
    fn own_term(&self, node: usize) -> Option<(usize, i64)> {
        Some((node, self.own[node])).filter(|&(_, weight)| weight != 0)
    }

    /// The weight of −1 terms that a node can bear.
    pub fn slack(&self, node: usize) -> i64 {
        self.inputs(node).total() + self.own[node] - self.turn[node]
    }

    /// Whether `node` turns with all of its inputs, and with no fewer.
    pub fn needs_all(&self, node: usize) -> bool {
        self.inputs(node).total() == self.turn[node]
    }

    /// Whether +1 lasts and every node is free, needs all of its inputs and must be won. With no deadline the answers
    /// are then the sets that break every cycle.
    pub fn is_feedback_set(&self) -> bool {
        let fits = |node: usize| self.model.start(node).is_none() && self.needs_all(node);
        self.lasting && self.model.requires_consensus() && (0..self.nodes()).all(fits)
    }

    /// The mean weight of a node's inputs, or 1 if it has none.
    pub fn mean_weight(&self, node: usize) -> f64 {
        let inputs = self.inputs(node);
        (inputs.total() as f64 / inputs.len().max(1) as f64).max(1.0)
    }

    /// How much a node does for its cost: its weight with each reader, in that reader's mean
    /// weights. With equal weights and costs this orders nodes by their degree.
    pub fn merits(&self) -> Vec<f32> {
        let means: Vec<f64> = (0..self.nodes())
            .map(|node| self.mean_weight(node))
            .collect();
        let merit = |node: usize| {
            let shares = self
                .readers(node)
                .iter()
                .map(|(reader, weight)| weight as f64 / means[reader]);
            ((1.0 + shares.sum::<f64>()) / self.model.units(node) as f64) as f32
        };
        (0..self.nodes()).map(merit).collect()
    }

    /// The deadline, unless +1 lasts and has spread as far as it can by then.
    pub fn binding_deadline(&self) -> Option<usize> {
        (self.model.deadline()).filter(|&p| !self.lasting || p < self.nodes())
    }

    /// The nodes whose start is ours to choose.
    pub fn free_nodes(&self) -> impl Iterator<Item = usize> + use<'a> {
        let model = self.model;
        (0..model.nodes()).filter(move |&node| model.start(node).is_none())
    }
}
