//! Incentives: offers that add a boost to one node's incoming +1 weight at every step.
//!
//! A set has a flag for each node, and then one for each offer. It may buy one offer for a node.

use super::compiled::{Model, Offer};
use super::decimal::Decimal;
use super::rule::Threshold;
use crate::control::{Error, require};

/// Refuses offers of (node, boost, cost) that do not fit so many `nodes`.
pub(super) fn check_offers(nodes: usize, offers: &[(u32, f64, f64)]) -> Result<(), Error> {
    let mut total = 0.0;
    for &(node, boost, cost) in offers {
        let node = node as usize;
        require(node < nodes, || {
            format!("an incentive is for node {node}, and the graph has {nodes} nodes")
        })?;
        total += boost + cost;
        if !(boost >= 0.0 && cost >= 0.0 && total.is_finite()) {
            let reason = format!(
                "has an incentive with the boost {boost} and the cost {cost}; both must be finite and not negative"
            );
            return Err(Error::Node { node, reason });
        }
    }
    Ok(())
}

impl Model<'_> {
    pub(super) fn set_offers(&mut self, offers: &[(u32, f64, f64)]) {
        let offer = |&(node, boost, _): &(u32, f64, f64)| Offer {
            node: node as usize,
            boost: self.influence.unit.up(Decimal::of(boost)),
        };
        self.offers = offers.iter().map(offer).collect();
    }

    /// The flags of a set: one for each node, and then one for each [incentive](crate::Question::incentives).
    pub fn choices(&self) -> usize {
        self.nodes() + self.offers.len()
    }

    /// The node of each incentive, and its boost in the unit of the [`inputs`](Self::inputs). The cost of the k-th is
    /// [`cost`](Self::cost) at the number of nodes plus k.
    pub fn incentives(&self) -> impl ExactSizeIterator<Item = (usize, i64)> {
        self.offers.iter().map(|offer| (offer.node, offer.boost))
    }

    /// The offers that `set` buys.
    pub(crate) fn bought(&self, set: &[bool]) -> impl Iterator<Item = Offer> {
        let flags = set.iter().skip(self.nodes());
        let offers = self.offers.iter().zip(flags);
        offers.filter_map(|(&offer, &is_bought)| is_bought.then_some(offer))
    }

    /// What `set` adds to each node's +1 weight. Without incentives it is empty.
    pub(super) fn boosts(&self, set: &[bool]) -> Vec<i64> {
        let mut boosts = vec![
            0;
            if self.offers.is_empty() {
                0
            } else {
                self.nodes()
            }
        ];
        for Offer { node, boost } in self.bought(set) {
            boosts[node] = boosts[node].max(boost);
        }
        boosts
    }

    /// The set that buys every node that may start at +1, and every offer. It wins most under monotone rules.
    pub(crate) fn fullest_set(&self) -> Vec<bool> {
        let mut set = self.uniform_set(true);
        set.resize(self.choices(), true);
        self.keep_largest_boosts(&mut set);
        set
    }

    /// Leaves in `set` only the largest of each node's offers, and of equals the cheapest.
    pub(crate) fn keep_largest_boosts(&self, set: &mut [bool]) {
        let offer = |choice: usize| self.offers[choice - self.nodes()];
        let mut bought = Vec::from_iter((self.nodes()..set.len()).filter(|&choice| set[choice]));
        bought
            .sort_by_key(|&choice| (offer(choice).node, -offer(choice).boost, self.units(choice)));
        for pair in bought.windows(2) {
            set[pair[1]] = offer(pair[0]).node != offer(pair[1]).node;
        }
    }

    /// A node for which `set` buys two offers.
    pub(super) fn boosted_twice(&self, set: &[bool]) -> Option<usize> {
        let mut nodes = Vec::from_iter(self.bought(set).map(|offer| offer.node));
        nodes.sort_unstable();
        let twice = nodes.windows(2).find(|pair| pair[0] == pair[1]);
        twice.map(|pair| pair[0])
    }

    /// As [`threshold`](Self::threshold), for a node that may get this `boost`. It differs only where the inputs
    /// alone are not enough.
    pub fn boosted_threshold(&self, node: usize, boost: i64) -> Option<Threshold> {
        let total = self.influence.inputs(node).total();
        (self.rule(node)).threshold_up_to(total + boost, total, self.influence.unit)
    }

    /// Refuses incentives, in the name of a `method` that has none.
    pub(crate) fn refuse_incentives(&self, method: &str) -> Result<(), Error> {
        require(self.offers.is_empty(), || {
            format!("{method} cannot serve `incentives`, but search can")
        })
    }

    /// Refuses incentives together with what they are not defined for.
    pub(super) fn check_incentives(&self) -> Result<(), Error> {
        if self.offers.is_empty() {
            return Ok(());
        }
        self.require_basic("`incentives`")?;
        if let Some(doubt) = self.doubt() {
            return Err(Error::Refused(format!(
                "`incentives` cannot go with {doubt}; leave out one of the two"
            )));
        }
        let boosts = self.boosts(&vec![true; self.choices()]);
        for (node, boost) in boosts.into_iter().enumerate() {
            let rule = self.rule(node);
            let why = match self.boosted_threshold(node, boost) {
                _ if boost > 0 && rule.degree().is_some() => "counts neighbours",
                Some(threshold) if threshold.own >= 0 => continue,
                _ => "is not monotone",
            };
            let reason =
                format!("has the rule {rule}, which {why} and so cannot go with `incentives`");
            return Err(Error::Node { node, reason });
        }
        Ok(())
    }
}
