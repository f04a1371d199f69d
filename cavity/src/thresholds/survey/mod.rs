//! The ground state under one-step replica symmetry breaking: the least m for which sets exist, on large random
//! regular graphs.
//!
//! This is survey propagation, the limit of the paper's equations (69) to (72) in which λ grows and r falls while their
//! product, here again called λ, stays. A cluster then counts with the weight exp(−λ·Σx) of its best sets alone. Each
//! λ gives a bound m ≥ −Ψ(λ)/λ, and the best of them lies where the complexity is zero.

mod peak;
mod population;
mod warnings;

pub use peak::Bound;
use peak::{interpolate, next_lambda};
use population::Survey;

use crate::control::{Control, Cost, Error, Stage};
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::passing::threads_for;
use crate::messages::shape::{Ending, Shape};
use crate::thresholds::activation::{Clusters, Contagion, Count};
use crate::thresholds::ensemble::{Ensemble, Parameter};
use crate::thresholds::population::statistics::{blocked_error, mean};
use crate::thresholds::population::{self as dynamics, Parisi};
use crate::thresholds::regular::Regular;
use crate::thresholds::rs;

/// The values of λ that share the sweeps as a rule, and the most that are tried.
const TYPICAL_PROBES: u32 = 4;
const MAX_PROBES: usize = 16;

/// The fewest sweeps for each. In fewer, the population would not settle, and its blocks would give no error.
const FEWEST_SWEEPS: u32 = 40;

/// A population swings when its steps' squares are so many times those of its double steps. Noise alone gives 1.
const SWING: f64 = 5.0;

/// It then renews half as many members in a sweep, but no fewer than this share. Fewer would not settle in time.
const LEAST_RENEWAL: f64 = 0.1;

/// Measured seconds to renew a member: for each multiply-add, and for each weight of a message that is read.
const TERM_SECONDS: f64 = 1e-10;
const WEIGHT_SECONDS: f64 = 3e-9;

/// The parameters of a run.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The size of the population.
    pub members: usize,
    /// About how often each member is renewed, over all λ together.
    pub sweeps: u32,
    /// Seeds every random choice.
    pub seed: u64,
}

impl Default for Settings {
    /// 50 000 members and 500 sweeps.
    fn default() -> Self {
        Self {
            members: 50_000,
            sweeps: 500,
            seed: 1,
        }
    }
}

/// The best bound, and those that it was interpolated from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GroundState {
    /// Its m is the least for which sets exist. Its error includes that of the interpolation.
    pub best: Bound,
    /// By ascending λ.
    pub probes: Vec<Bound>,
}

/// What [`ground_state`] needs, or why it refuses.
pub fn cost(regular: &Regular, settings: &Settings) -> Result<Cost, Error> {
    regular.refuse_states("a survey")?;
    if let Some(contagion) = rs::contagion(regular)? {
        return contagion.cost();
    }
    // The limits and the memory are those of a population at r = 1.
    let mut on_tree = dynamics::Settings::new(0.0, Parisi::Tree);
    (on_tree.members, on_tree.sweeps) = (settings.members, settings.sweeps);
    let Cost { bytes, .. } = dynamics::cost_on(regular, &on_tree)?;
    let shape = Shape::full(regular.p, Ending::Consensus)?;
    let terms = Kernel::size(regular.class(), &shape, Wiring::Cavity)?;
    let member = TERM_SECONDS * terms + WEIGHT_SECONDS * ((regular.d + 2) * shape.len()) as f64;
    let sweep = member * settings.members as f64;
    Ok(Cost {
        bytes,
        work: sweep * f64::from(settings.sweeps),
        threads: threads_for(sweep),
    })
}

/// The ground state, on the current rayon pool. The result does not depend on the number of threads.
///
/// Where +1 lasts it needs no population, and has no error.
pub fn ground_state(
    regular: &Regular,
    settings: &Settings,
    control: &dyn Control,
) -> Result<GroundState, Error> {
    cost(regular, settings)?;
    match rs::contagion(regular)? {
        Some(contagion) => over_times(contagion, control),
        None => by_population(regular, settings, control),
    }
}

impl GroundState {
    fn exactly(lambda: f64, m: f64, probes: Vec<Bound>) -> Self {
        let best = Bound {
            lambda,
            m,
            m_err: 0.0,
        };
        Self { best, probes }
    }
}

fn over_times(contagion: Contagion, control: &dyn Control) -> Result<GroundState, Error> {
    let mut probes = Vec::new();
    let visit = &mut |count: &Count| {
        let bound = |found: Clusters| Bound {
            lambda: found.lambda,
            m: found.bound,
            m_err: 0.0,
        };
        probes.extend(count.clusters().map(bound));
    };
    let complexity = |count: &Count| count.clusters().map_or(1.0, |found| found.complexity);
    let zero = contagion.zero_of(complexity, control, visit)?;
    let rs = contagion.zero_entropy(control)?.m;
    let (lambda, m) = match zero.clusters().filter(|_| zero.lambda.is_finite()) {
        Some(found) => (found.lambda, found.bound),
        None => (f64::INFINITY, zero.m),
    };
    // Bounds far below the best say nothing.
    probes.retain(|probe| probe.m >= -1.0);
    probes.sort_by(|a, b| a.lambda.total_cmp(&b.lambda));
    Ok(GroundState::exactly(lambda, m.max(rs), probes))
}

fn by_population(
    regular: &Regular,
    settings: &Settings,
    control: &dyn Control,
) -> Result<GroundState, Error> {
    let (class, shape) = (regular.class(), Shape::full(regular.p, Ending::Consensus)?);
    let ensemble = Ensemble::new(class, shape.clone())?;
    let least = ensemble.least(control)?;
    if least.point.m.abs() == 1.0 {
        return Ok(GroundState::exactly(
            f64::INFINITY,
            least.point.m,
            Vec::new(),
        ));
    }
    let threshold = least.with_scale().ok_or_else(|| {
        Error::NotConverged("the RS entropy does not fall through zero, so λ has no scale".into())
    })?;
    let mut rs = ensemble.curve(
        &threshold.logs,
        (Parameter::Lambda(threshold.lambda), 1.0),
        control,
    )?;
    let (lambda_rs, m_rs) = (threshold.lambda, threshold.m);
    let mut survey = Survey::new(class, &shape, threshold, settings.members, settings.seed)?;

    let sweeps = (settings.sweeps / TYPICAL_PROBES).max(FEWEST_SWEEPS);
    let mut probes: Vec<Bound> = Vec::new();
    let mut next = Some(lambda_rs);
    while let Some(lambda) = next {
        if probes.len() == MAX_PROBES {
            let why = format!("the bound on m still rises at λ = {lambda:.2}");
            return Err(Error::NotConverged(why));
        }
        let done = |probes: usize| (probes as f64 / f64::from(TYPICAL_PROBES)).min(1.0);
        let stage = Stage {
            whole: control,
            from: done(probes.len()),
            to: done(probes.len() + 1),
        };
        probes.push(probe(&mut survey, lambda, sweeps, &stage)?);
        probes.sort_by(|a, b| a.lambda.total_cmp(&b.lambda));
        next = next_lambda(&probes);
    }
    let mut best = interpolate(&probes, |lambda| Ok(rs.go_to(lambda)?.free_entropy()))?;
    // The RS threshold is a bound too.
    best.m = best.m.max(m_rs);
    if best.m > 1.0 {
        let why = "the survey's bound lies above m = 1, where a set exists";
        return Err(Error::NotConverged(why.into()));
    }
    Ok(GroundState { best, probes })
}

/// The bound at one λ, from the second half of `sweeps`.
fn probe(
    survey: &mut Survey,
    lambda: f64,
    sweeps: u32,
    control: &dyn Control,
) -> Result<Bound, Error> {
    survey.go_to(lambda, control)?;
    let mut bounds = Vec::new();
    for sweep in 0..sweeps {
        let done = f64::from(sweep) / f64::from(sweeps);
        let pause = Stage {
            whole: control,
            from: done,
            to: done,
        };
        pause.step(0.0)?;
        bounds.push(-survey.sweep(&pause)? / lambda);
    }
    let settled = &bounds[bounds.len() / 2..];
    if swings(settled) {
        survey.renewal /= 2.0;
        if survey.renewal < LEAST_RENEWAL {
            return Err(Error::NotConverged(format!(
                "the survey at λ = {lambda:.2} oscillates"
            )));
        }
        return probe(survey, lambda, sweeps, control);
    }
    let (m, m_err) = (mean(settled), blocked_error(settled));
    if !m.is_finite() {
        return Err(Error::NotConverged(format!(
            "the survey at λ = {lambda:.2} lost all its weight"
        )));
    }
    Ok(Bound { lambda, m, m_err })
}

/// Whether a series goes up and down in turn by far more than it moves in two steps.
fn swings(series: &[f64]) -> bool {
    let change = |lag: usize| {
        let squares = series
            .windows(lag + 1)
            .map(|window| (window[lag] - window[0]).powi(2));
        squares.sum::<f64>()
    };
    change(1) > SWING * change(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_a_state_lasts_the_population_agrees_with_the_closed_form() {
        for (d, threshold, p) in [(3, 3, 1), (4, 4, 1), (5, 5, 1)] {
            let regular = Regular::new(format!("threshold:{threshold}").parse().unwrap(), d, p);
            let exact = ground_state(&regular, &Settings::default(), &())
                .unwrap()
                .best;
            let settings = Settings {
                members: 30_000,
                sweeps: 300,
                seed: 1,
            };
            let found = by_population(&regular, &settings, &()).unwrap().best;
            assert!(
                found.m_err < 5e-4 && (found.m - exact.m).abs() < 1e-3,
                "{found:?} {exact:?}"
            );
        }
    }
}
