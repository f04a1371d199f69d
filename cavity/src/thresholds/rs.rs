//! The replica symmetric threshold: the magnetisation at which the entropy of initial states that reach consensus
//! falls to zero, on large random regular graphs. No smaller set exists on a typical such graph.
//!
//! This is m*_RS, equation (17) of Jankola, Behrens, Koller and Zdeborová.

use crate::control::{Control, Cost, Error, converged, require};
use crate::messages::shape::{Ending, Shape};
use crate::model::rule::Rule;
use crate::thresholds::activation::Contagion;
use crate::thresholds::ensemble::Ensemble;
use crate::thresholds::regular::Regular;

/// The least m at which the replica symmetric entropy is not negative.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Threshold {
    /// The field on the initial spins, whose weight is exp(−λ·x). It is infinite where the entropy does not fall through
    /// zero: at m = ±1, and where `m` comes within 10⁻⁷ of a counting bound first, as it can at a long deadline.
    pub lambda: f64,
    /// The initial magnetisation.
    pub m: f64,
    /// The Kesten–Stigum parameter, which is below 1 where the solution is locally stable. It needs a finite λ and a
    /// deadline.
    pub stability: Option<f64>,
}

/// What [`threshold`] needs, or why it refuses.
pub fn cost(rule: Rule, d: usize, p: usize) -> Result<Cost, Error> {
    cost_on(&Regular::new(rule, d, p))
}

/// What [`threshold_on`] needs, or why it refuses.
pub fn cost_on(regular: &Regular) -> Result<Cost, Error> {
    match contagion(regular)? {
        Some(contagion) => contagion.cost(),
        None => cost_over_trajectories(regular),
    }
}

pub(crate) fn cost_over_trajectories(regular: &Regular) -> Result<Cost, Error> {
    Ensemble::cost(
        regular.class(),
        &Ensemble::widest(regular.class(), shape(regular)?),
    )
}

/// The question over activation times, if +1 lasts.
pub(crate) fn contagion(regular: &Regular) -> Result<Option<Contagion>, Error> {
    shape(&Regular {
        p: regular.p.min(1),
        ..*regular
    })?;
    let contagion = Contagion::of(regular.class(), regular.p);
    require(
        contagion.is_some() || regular.p != Regular::NO_DEADLINE,
        || {
            "with no deadline the cavity method needs a monotone rule under which +1 lasts; \
         try `hold`, a rule such as threshold:50%, or a finite `p`"
                .into()
        },
    )?;
    Ok(contagion)
}

/// The threshold for degree `d` and `p` steps.
pub fn threshold(
    rule: Rule,
    d: usize,
    p: usize,
    control: &dyn Control,
) -> Result<Threshold, Error> {
    threshold_on(&Regular::new(rule, d, p), control)
}

/// The threshold of any question on random regular graphs.
pub fn threshold_on(regular: &Regular, control: &dyn Control) -> Result<Threshold, Error> {
    if let Some(contagion) = contagion(regular)? {
        let found = contagion.zero_entropy(control);
        if shape(regular).is_err() || converged(found.clone())?.is_some() {
            return found.map(|count| Threshold {
                lambda: count.lambda,
                m: count.m,
                stability: count.stability,
            });
        }
    }
    let ensemble = Ensemble::new(
        regular.class(),
        Ensemble::widest(regular.class(), shape(regular)?),
    )?;
    let least = ensemble.least(control)?;
    Ok(Threshold {
        lambda: least.lambda(),
        m: least.point.m,
        stability: least
            .lambda()
            .is_finite()
            .then(|| ensemble.stability(&least.point))
            .flatten(),
    })
}

/// Refuses an ensemble that has no threshold below m = 1.
pub(crate) fn check(rule: Rule, d: usize) -> Result<(), Error> {
    check_consensus(rule, d)?;
    require((0..=d).any(|plus| rule.next(false, d, plus)), || {
        format!(
            "under the rule {rule} no node of degree {d} ever turns to +1; try a smaller k or a larger `d`"
        )
    })
}

fn check_consensus(rule: Rule, d: usize) -> Result<(), Error> {
    require(d >= 3, || {
        format!(
            "a threshold needs d of at least 3, not {d}: below that the graph is a set of rings or pairs"
        )
    })?;
    Ensemble::check_degree(d)?;
    rule.check_consensus(d)
}

/// The smallest form of a message on the way to consensus.
pub(crate) fn shape(regular: &Regular) -> Result<Shape, Error> {
    let class = regular.class();
    class.check_states()?;
    // A name under which no node turns is a slip, but a table is meant.
    match class.rule.degree() {
        Some(_) => check_consensus(class.rule, class.degree)?,
        None => check(class.rule, class.degree)?,
    }
    Shape::of_classes(regular.p, Ending::Consensus, [class].into_iter())
}
