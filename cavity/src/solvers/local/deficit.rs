//! What local search minimises beside the cost: how far the targets that are not won are from it.

use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::objective::Rank;

/// With weights, even the least shortfall counts as this share of a neighbour. At 0 a near miss
/// would be almost free, and at 1 the size of a miss would hardly matter.
const LEAST: f32 = 0.5;

/// Measures a node's shortfall in neighbours, whatever their weights.
#[derive(Clone)]
pub(crate) struct Deficit {
    /// For each node, the neighbours that one unit of weight counts as. Empty without weights.
    slopes: Vec<f32>,
    /// At 0 the deficit is the number of neighbours that are lacking. As this grows it levels off,
    /// until it only counts the nodes that lack any.
    pub curvature: f32,
}

impl Deficit {
    pub fn new(rules: &Inequalities) -> Self {
        let slope = |node| (1.0 - LEAST) / rules.mean_weight(node) as f32;
        let weighted = if rules.model.influence.is_weighted() {
            rules.nodes()
        } else {
            0
        };
        Self {
            slopes: (0..weighted).map(slope).collect(),
            curvature: 0.0,
        }
    }

    /// The deficit of a node that has `margin` to spare: 0 unless that is negative.
    #[inline(always)]
    pub fn of(&self, node: usize, margin: i64) -> f32 {
        if margin >= 0 {
            return 0.0;
        }
        let lack = -margin as f32;
        let lack = self
            .slopes
            .get(node)
            .map_or(lack, |slope| LEAST + slope * lack);
        if self.curvature == 0.0 {
            return lack;
        }
        lack * (1.0 + self.curvature) / (1.0 + self.curvature * lack)
    }
}

/// An initial set with all that follows from it, kept up to date as single nodes enter and leave.
pub(crate) trait Dynamics: Clone + Send + Sync {
    fn model(&self) -> &Model<'_>;

    fn set(&self) -> &[bool];

    /// The cost of the set, in whole units.
    fn cost(&self) -> i64;

    /// The number of targets that are not won.
    fn missing(&self) -> usize;

    /// The arcs touched so far: the clock that budgets run on.
    fn work(&self) -> u64;

    fn deficit(&mut self) -> &mut Deficit;

    /// By how much flipping `node` would lower the deficit of all targets.
    fn gain(&mut self, node: usize) -> f32;

    /// Flips `node` if that raises the deficit of all targets by no more than `allowance`.
    fn flip_within(&mut self, node: usize, allowance: f32) -> bool;

    fn flip(&mut self, node: usize) {
        self.flip_within(node, f32::INFINITY);
    }

    fn rank(&self) -> Rank {
        self.model().objective.rank(self.cost(), self.missing())
    }
}

/// The cost in which temperatures are measured: the mean over the members of `set` that are ours to
/// choose and cost anything, or else over all such nodes.
pub(crate) fn typical_cost(model: &Model, set: &[bool]) -> f32 {
    let mean = |members_only: bool| {
        let counts = |&node: &usize| model.start(node).is_none() && (set[node] || !members_only);
        let costs = (0..set.len()).filter(counts).map(|node| model.units(node));
        let add = |(count, sum), cost| (count + i64::from(cost > 0), sum + cost);
        let (count, sum) = costs.fold((0, 0), add);
        (count > 0).then(|| (sum as f64 / count as f64) as f32)
    };
    mean(true).or_else(|| mean(false)).unwrap_or(1.0)
}
