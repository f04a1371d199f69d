//! The sampling threshold: the magnetisation above which a random initial state typically reaches consensus.
//!
//! There the entropy of consensus overtakes that of the mixed attractors at the same magnetisation. At fixed λ the
//! mixed solution is unstable, so it is followed in m, from 0 up to the crossing, and nothing is extrapolated.
//!
//! This is m*_sample of Jankola, Behrens, Koller and Zdeborová, from their equations (19) to (22).

use crate::control::{Control, Cost, Error, require};
use crate::messages::shape::{Ending, Shape};
use crate::model::rule::Rule;
use crate::thresholds::curve::Curve;
use crate::thresholds::ensemble::{Ensemble, OnSupport, Parameter};
use crate::thresholds::regular::Regular;
use crate::thresholds::{root, rs};

/// The spacing of the magnetisations that are tried. A wider one is faster, and oversteps the mixed solution's end.
const STEP: f64 = 0.02;

/// There the spacing is halved, down to this. A crossing that is still not found is not on this solution.
const SMALLEST_STEP: f64 = STEP / 1000.0;

/// How closely the crossing is located. It is below the digits that are shown, and above those of rounding.
const TOLERANCE: f64 = 1e-8;

/// The most by which the two entropies may differ there.
const MOST_GAP: f64 = 1e-6;

/// What it takes to follow the mixed solution, over what it takes to look for all solutions at one m.
const FOLLOWING_SHARE: f64 = 0.2;

/// An attractor whose magnetisation is this near to 1 is consensus.
const CONSENSUS: f64 = 1e-6;

/// Where consensus becomes typical.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Threshold {
    /// The initial magnetisation.
    pub m: f64,
    /// The entropy that both attractors have there.
    pub entropy: f64,
    /// (m, entropy) of the mixed attractors, from m = 0 up to the threshold.
    pub mixed: Vec<(f64, f64)>,
}

/// What [`threshold`] needs, or why it refuses.
pub fn cost(rule: Rule, d: usize, p: usize) -> Result<Cost, Error> {
    cost_on(&Regular::new(rule, d, p))
}

/// What [`threshold_on`] needs, or why it refuses.
pub fn cost_on(regular: &Regular) -> Result<Cost, Error> {
    rs::cost_over_trajectories(regular)?;
    let cost = Ensemble::cost(regular.class(), &mixed_shape(regular)?)?;
    let scale = if regular.rule.is_monotone() {
        FOLLOWING_SHARE
    } else {
        1.0 / STEP
    };
    Ok(Cost {
        work: scale * cost.work,
        ..cost
    })
}

fn mixed_shape(regular: &Regular) -> Result<Shape, Error> {
    let Regular {
        rule, d, p, hold, ..
    } = *regular;
    regular.refuse_states("sample")?;
    require(!hold, || {
        "sample cannot serve `hold`: it favours +1, so there is no mixed phase at m = 0 to start from".into()
    })?;
    require(rule.is_symmetric(d), || {
        format!(
            "the rule {rule} favours one state, so it has no mixed phase at m = 0 to start from; try `rule` majority"
        )
    })?;
    // Cycles are at most 2 long. Where a tie keeps a node's state, those of length 2 add nothing to the entropy.
    let c = if rule.is_monotone() && !rule.ignores_own_state(d) {
        1
    } else {
        2
    };
    Shape::of_classes(p, Ending::Cycle(c), [regular.class()].into_iter())
}

/// The threshold on large random `d`-regular graphs, for paths of `p` steps.
pub fn threshold(
    rule: Rule,
    d: usize,
    p: usize,
    control: &dyn Control,
) -> Result<Threshold, Error> {
    threshold_on(&Regular::new(rule, d, p), control)
}

/// As [`threshold`]. It refuses every question that treats +1 and −1 differently.
pub fn threshold_on(regular: &Regular, control: &dyn Control) -> Result<Threshold, Error> {
    let to_consensus = Ensemble::new(regular.class(), rs::shape(regular)?)?;
    let to_any = Ensemble::new(regular.class(), mixed_shape(regular)?)?;
    let least = to_consensus.least(control)?.point;
    let lowest = least.m;
    let (mut consensus, mut mixed) = (Rival::All(&to_consensus), Rival::All(&to_any));
    if to_consensus.has_one_branch() && lowest.abs() < 1.0 {
        let middle = to_any.ascend(
            vec![0.0; to_any.shape.len()],
            (Parameter::M(0.0), true),
            control,
        )?;
        let middle = middle.ok_or_else(|| no_mixed_solution(0.0))?;
        consensus = Rival::One(
            to_consensus
                .curve(&least.logs, (Parameter::M(lowest), 1.0), control)?
                .into(),
        );
        mixed = Rival::One(
            to_any
                .curve(&middle.logs, (Parameter::M(0.0), 1.0), control)?
                .into(),
        );
    }

    // The lead of consensus over the mixed attractors. Below the RS threshold consensus has no entropy.
    let mut lead = |m: f64| -> Result<(f64, f64), Error> {
        let entropy = mixed.entropy(m, control)?;
        Ok((
            if m > lowest {
                consensus.entropy(m, control)?
            } else {
                0.0
            } - entropy,
            entropy,
        ))
    };
    let (first, entropy) = lead(0.0)?;
    let (mut below, mut curve) = ((0.0, first), vec![(0.0, entropy)]);
    let mut step = STEP;
    while below.0 + step < 1.0 && below.1 < 0.0 {
        let m = below.0 + step;
        let (here, entropy) = match lead(m) {
            // The mixed solution ends soon after the crossing.
            Err(Error::NotConverged(_)) if step > SMALLEST_STEP => {
                step /= 2.0;
                continue;
            }
            other => other?,
        };
        if here >= 0.0 {
            let m = root::refine(below, (m, here), TOLERANCE, |m| Ok(lead(m)?.0))?;
            let (gap, entropy) = lead(m)?;
            // The root of a jump is no crossing, and below zero neither has any initial state.
            if gap.abs() > MOST_GAP || entropy < 0.0 {
                break;
            }
            curve.push((m, entropy));
            return Ok(Threshold {
                m,
                entropy,
                mixed: curve,
            });
        }
        below = (m, here);
        curve.push((m, entropy));
    }
    Err(Error::NotConverged(
        "the entropies of consensus and of the mixed attractors do not cross".into(),
    ))
}

/// Consensus, or the other attractors.
enum Rival<'a> {
    /// Under a monotone rule each has one solution that matters.
    One(Box<Curve<'a, OnSupport<'a>>>),
    /// Otherwise the dominant one is sought at each m.
    All(&'a Ensemble),
}

impl Rival<'_> {
    fn entropy(&mut self, m: f64, control: &dyn Control) -> Result<f64, Error> {
        match self {
            Self::One(curve) => {
                // If it is lost on the way, it stays where it was.
                let mut moved = curve.clone();
                let entropy = moved.go_straight_to(Parameter::M(m).field())?.entropy;
                *curve = moved;
                Ok(entropy)
            }
            Self::All(ensemble) => {
                let shape = &ensemble.shape;
                let mut found = ensemble.solutions(Parameter::M(m), control)?.into_iter();
                let own = found.find(|point| {
                    shape.ending == Ending::Consensus
                        || shape.in_cycle(&point.marginal).m < 1.0 - CONSENSUS
                });
                own.map(|point| point.entropy)
                    .ok_or_else(|| no_mixed_solution(m))
            }
        }
    }
}

fn no_mixed_solution(m: f64) -> Error {
    Error::NotConverged(format!("no mixed attractors were found at m = {m:.4}"))
}
