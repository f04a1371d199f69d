//! The count on random regular graphs.

use super::point::Point;
use super::settings::{Attractor, Settings};
use crate::control::{Control, Cost, Error, converged};
use crate::messages::shape::Shape;
use crate::thresholds::activation::{Contagion, Count};
use crate::thresholds::ensemble::{Ensemble, FixedPoint};

/// A fixed m with a susceptibility below this is the end of its branch, which only an infinite λ reaches.
const FLAT: f64 = 1e-10;

/// What [`on_ensemble`] needs, or why it refuses.
pub fn cost(d: usize, settings: &Settings) -> Result<Cost, Error> {
    match contagion(d, settings) {
        Some(contagion) => contagion.cost(),
        None => Ensemble::cost(settings.class(d), &shape(d, settings)?),
    }
}

/// The count over activation times, if +1 lasts.
fn contagion(d: usize, settings: &Settings) -> Option<Contagion> {
    shape(d, &Settings { p: 1, ..*settings }).ok()?;
    Contagion::of(settings.class(d), settings.p)
        .filter(|_| settings.attractor == Attractor::Consensus)
}

fn shape(d: usize, settings: &Settings) -> Result<Shape, Error> {
    Ensemble::check_degree(d)?;
    let class = settings.class(d);
    Ok(Ensemble::widest(
        class,
        settings.shape([class].into_iter())?,
    ))
}

/// The replica symmetric count on large random `d`-regular graphs: the dominant one of the [`branches`].
pub fn on_ensemble(d: usize, settings: &Settings, control: &dyn Control) -> Result<Point, Error> {
    Ok(branches(d, settings, control)?[0])
}

/// Every solution that is found, of which there is at least one. The first is the dominant one: that with the largest
/// free entropy, or at a fixed magnetisation with the largest entropy.
pub fn branches(d: usize, settings: &Settings, control: &dyn Control) -> Result<Vec<Point>, Error> {
    let parameter = settings.parameter();
    if let Some(contagion) = contagion(d, settings) {
        // At m = ±1 all nodes are alike, and a state that lasts is settled after one step.
        if parameter.field().is_infinite() {
            return over_trajectories(d, &Settings { p: 1, ..*settings }, control);
        }
        let found = contagion.counts(parameter, control);
        if shape(d, settings).is_err() || converged(found.clone())?.is_some() {
            return Ok(found?
                .into_iter()
                .map(|count| of_count(count, settings))
                .collect());
        }
    }
    over_trajectories(d, settings, control)
}

fn of_count(count: Count, settings: &Settings) -> Point {
    let lambda = settings
        .magnetisation
        .map_or(settings.lambda, |_| count.lambda);
    Point {
        stability: count.stability,
        susceptibility: count.susceptibility,
        ..Point::of_consensus(lambda, count.m, count.entropy)
    }
}

pub(crate) fn over_trajectories(
    d: usize,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Vec<Point>, Error> {
    let ensemble = Ensemble::new(settings.class(d), shape(d, settings)?)?;
    let describe = |found: FixedPoint| {
        let susceptibility = found
            .lambda
            .is_finite()
            .then(|| ensemble.susceptibility(&found));
        let is_end = settings.magnetisation.is_some()
            && susceptibility.is_some_and(|rate| rate.abs() < FLAT);
        let lambda = if is_end {
            f64::INFINITY.copysign(found.lambda)
        } else {
            found.lambda
        };
        let in_cycle = ensemble.shape.in_cycle(&found.marginal);
        Point {
            m_attractor: in_cycle.m,
            energy: in_cycle.energy,
            flipping: in_cycle.flipping,
            stability: ensemble.stability(&found),
            susceptibility,
            ..Point::of_consensus(lambda, found.m, found.entropy)
        }
    };
    let found = ensemble.solutions(settings.parameter(), control)?;
    Ok(found.into_iter().map(describe).collect())
}
