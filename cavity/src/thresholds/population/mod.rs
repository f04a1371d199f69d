//! One-step replica symmetry breaking on random regular graphs, by population dynamics.
//!
//! Solutions may split into clusters, each a fixed point of the message equations. A population of messages stands
//! for their law over the clusters, which are weighted by their size to the power of the Parisi parameter r. The
//! complexity Σ is the entropy of clusters.
//!
//! These are equations (69) to (72) of Jankola, Behrens, Koller and Zdeborová.

mod background;
pub(super) mod dynamics;
pub(super) mod neighbours;
mod reweighting;
pub(crate) mod statistics;
mod tree;
mod update;

use background::Background;
use dynamics::{Dynamics, Observation, Sweep};
use reweighting::Reweighting;
use tree::Tree;

use crate::control::{Control, Cost, Error, Stage, require};
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::passing::threads_for;
use crate::messages::shape::{Ending, Shape};
use crate::model::rule::Rule;
use crate::thresholds::regular::Regular;
use crate::thresholds::rs;

/// A result is impossible if it passes a bound by so many of its errors, and by more than the rounding of `f32`.
const CLEAR_ERRORS: f64 = 4.0;
const ROUNDING: f64 = 1e-4;

/// Below this overlap all members are the RS message. A lower bound would only watch the collapse for longer.
const TRIVIAL: f64 = 1e-3;

/// Weights have degenerated when fewer than this share of the members carry them. The estimates are then biased by
/// more than their errors.
const DEGENERATE: f64 = 0.01;

/// A population has left its plateau when its overlap is below this share of the mean so far. A higher share would
/// take noise for that.
const PLATEAU: f64 = 0.8;

/// The largest |λ|. Beyond it, the weights of rare states leave the range of `f32`.
const MAX_LAMBDA: f64 = 50.0;

/// The most memory for the members, which are addressed by 32 bits in units of 8 bytes.
const MAX_BYTES: f64 = 32e9;

/// Measured seconds to renew a member: for each multiply-add, each message that is picked, and each of its weights.
const TERM_SECONDS: f64 = 3e-11;
const PICK_SECONDS: f64 = 6e-9;
const WEIGHT_SECONDS: f64 = 5e-10;

/// The populations that the search for a static r takes as a rule, and at most.
const TYPICAL_RUNS: f64 = 8.0;
const MAX_RUNS: u32 = 12;

/// The share by which that search lowers r at first, and at most. A small fall of r acts like a large fall of λ, and
/// soon ends the clusters.
const FIRST_FALL: f64 = 0.03;
const LONGEST_FALL: f64 = 0.15;

/// The fall grows by this factor while Σ stays negative, and is divided by this when it has ended the clusters.
const FALL_GROWTH: f64 = 1.5;
const FALL_RETREAT: f64 = 3.0;

/// How the Parisi parameter is set, and with it the method.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Parisi {
    /// r = 1, by reconstruction on a tree. It needs no weights, and so works at any d and p.
    Tree,
    /// This r in (0, 1], by the paper's reweighting.
    Reweighted(f64),
    /// The r of the clusters that hold most solutions: 1 while Σ ≥ 0 there, and else the r at which Σ = 0.
    Static,
}

/// The parameters of a run.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The field on the initial spins.
    pub lambda: f64,
    /// The Parisi parameter.
    pub r: Parisi,
    /// The size of the population.
    pub members: usize,
    /// How often each member is renewed. The second half of the sweeps is measured.
    pub sweeps: u32,
    /// Seeds every random choice.
    pub seed: u64,
}

impl Settings {
    /// 50 000 members and 500 sweeps, which place the thresholds to 0.002.
    pub fn new(lambda: f64, r: Parisi) -> Self {
        Self {
            lambda,
            r,
            members: 50_000,
            sweeps: 500,
            seed: 1,
        }
    }
}

/// What a population says. Entropies are for each node, in nats.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The Parisi parameter.
    pub r: f64,
    /// The initial magnetisation.
    pub m: f64,
    /// Its standard error, from blocks of sweeps. On the tree m is that of RS, and has none.
    pub m_err: f64,
    /// The entropy of all solutions: the complexity plus the entropy within a cluster.
    pub entropy: f64,
    /// Its standard error, likewise.
    pub entropy_err: f64,
    /// The entropy of clusters, Σ.
    pub complexity: f64,
    /// Its standard error, from blocks of sweeps.
    pub complexity_err: f64,
    /// Whether the population fell to the RS message: there are no clusters.
    pub trivial: bool,
    /// From 0 where all members are alike to 1 where each is certain of its edge's state.
    pub overlap: f64,
    /// The share of members that give one trajectory of their node a probability above 0.99.
    pub frozen: f64,
    /// The shares of those probabilities, over all trajectories, in equal bins from 0 to 1.
    pub histogram: Vec<f64>,
}

/// What [`solve`] needs, or why it refuses.
pub fn cost(rule: Rule, d: usize, p: usize, settings: &Settings) -> Result<Cost, Error> {
    cost_on(&Regular::new(rule, d, p), settings)
}

/// What [`solve_on`] needs, or why it refuses.
pub fn cost_on(regular: &Regular, settings: &Settings) -> Result<Cost, Error> {
    let (class, Regular { d, p, .. }) = (regular.class(), *regular);
    let Settings {
        lambda,
        r,
        members,
        sweeps,
        ..
    } = *settings;
    regular.refuse_states("a population")?;
    rs::check(class.rule, d)?;
    require(lambda.abs() <= MAX_LAMBDA, || {
        format!("lambda must lie within ±{MAX_LAMBDA}, not {lambda}")
    })?;
    require((1000..=100_000_000).contains(&members), || {
        format!("members must lie in 1000..100000000, not {members}")
    })?;
    require((40..=1_000_000).contains(&sweeps), || {
        format!("sweeps must lie in 40..1000000, not {sweeps}")
    })?;
    if let Parisi::Reweighted(r) = r {
        require(r > 0.0 && r <= 1.0, || {
            format!("r must lie in (0, 1], not {r}")
        })?;
    }
    let shape = Shape::full(p, Ending::Consensus)?;
    let choices = neighbours::Neighbours::count(d, p)?;
    let bytes = 8.0 * (members + 16 * shape.len()) as f64 * shape.len() as f64
        + choices * (8 + 2 * d) as f64;
    require(bytes <= MAX_BYTES, || {
        format!(
            "the population takes {:.0} GB, past the limit of 32 GB; try fewer `members`",
            bytes / 1e9
        )
    })?;
    let member = TERM_SECONDS * Kernel::size(class, &shape, Wiring::Cavity)?
        + d as f64 * (PICK_SECONDS + WEIGHT_SECONDS * shape.len() as f64);
    let runs = if r == Parisi::Static {
        TYPICAL_RUNS
    } else {
        1.0
    };
    let sweep = member * members as f64;
    Ok(Cost {
        bytes: bytes as u64,
        work: runs * sweep * f64::from(sweeps),
        threads: threads_for(sweep),
    })
}

/// Runs a population for degree `d` and `p` steps on the current rayon pool, starting from hard fields.
/// The result does not depend on the number of threads.
pub fn solve(
    rule: Rule,
    d: usize,
    p: usize,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Point, Error> {
    solve_on(&Regular::new(rule, d, p), settings, control)
}

/// As [`solve`], for any question on random regular graphs.
pub fn solve_on(
    regular: &Regular,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Point, Error> {
    cost_on(regular, settings)?;
    let background = Background::new(regular.class(), regular.p, settings.lambda, control)?;
    match settings.r {
        Parisi::Tree => at_one(&background, settings, control),
        Parisi::Reweighted(r) => reweighted(&background, r, settings, control),
        Parisi::Static => at_zero_complexity(&background, settings, control),
    }
}

fn at_one(
    background: &Background,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Point, Error> {
    run(
        &mut Tree::new(background, settings.members, settings.seed)?,
        background,
        1.0,
        settings.sweeps,
        control,
    )
}

fn reweighted(
    background: &Background,
    r: f64,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Point, Error> {
    run(
        &mut Reweighting::new(background, settings.members, r, settings.seed)?,
        background,
        r,
        settings.sweeps,
        control,
    )
}

/// Lowers r from 1 until Σ changes sign, and closes in on the zero until Σ is within its error of it.
fn at_zero_complexity(
    background: &Background,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Point, Error> {
    let stage = |run: u32| Stage {
        whole: control,
        from: f64::from(run) / f64::from(MAX_RUNS),
        to: f64::from(run + 1) / f64::from(MAX_RUNS),
    };
    let mut negative = at_one(background, settings, &stage(0))?;
    if negative.complexity >= 0.0 {
        return Ok(negative);
    }
    let (mut positive, mut step) = (None::<Point>, FIRST_FALL);
    for run in 1..MAX_RUNS {
        let r = positive
            .as_ref()
            .map_or(negative.r * (1.0 - step), |positive| {
                let share = positive.complexity / (positive.complexity - negative.complexity);
                positive.r + share * (negative.r - positive.r)
            });
        let point = reweighted(background, r, settings, &stage(run))?;
        if point.trivial {
            (positive, step) = (None, step / FALL_RETREAT);
        } else if point.complexity.abs() <= 2.0 * point.complexity_err {
            return Ok(point);
        } else if point.complexity > 0.0 {
            positive = Some(point);
        } else {
            (negative, step) = (point, (FALL_GROWTH * step).min(LONGEST_FALL));
        }
    }
    Err(Error::NotConverged(format!(
        "no r with a complexity of zero was found; it is {:.4} at r = {:.3}",
        negative.complexity, negative.r
    )))
}

fn run(
    dynamics: &mut dyn Dynamics,
    background: &Background,
    r: f64,
    sweeps: u32,
    control: &dyn Control,
) -> Result<Point, Error> {
    let (mut observations, mut overlaps) = (Vec::new(), Vec::new());
    let rs = &background.point;
    for sweep in 0..2 * sweeps {
        control.step((f64::from(sweep) / f64::from(sweeps)).min(1.0))?;
        let Sweep {
            overlap,
            observation,
        } = dynamics.sweep(sweep, sweep >= sweeps / 2);
        if overlap < TRIVIAL {
            let (frozen, histogram) = statistics::marginals(dynamics, background);
            let (complexity, complexity_err, entropy) = (0.0, 0.0, rs.entropy);
            return Ok(Point {
                r,
                m: rs.m,
                m_err: 0.0,
                entropy,
                entropy_err: 0.0,
                complexity,
                complexity_err,
                trivial: true,
                overlap: 0.0,
                frozen,
                histogram,
            });
        }
        overlaps.extend(observation.as_ref().map(|_| overlap));
        observations.extend(observation);
        // A population that has just left its plateau runs on until its fate is known.
        if sweep + 1 >= sweeps && overlap > PLATEAU * statistics::mean(&overlaps) {
            break;
        }
    }

    let series = |of: fn(&Observation) -> f64| observations.iter().map(of).collect::<Vec<_>>();
    let effective = statistics::mean(&series(|seen| seen.effective));
    if effective.is_nan() || effective < DEGENERATE {
        return Err(Error::NotConverged(format!(
            "the weights degenerated: {:.2}% of the members carry them; r = 1 on the tree needs no weights",
            100.0 * effective.max(0.0)
        )));
    }
    if observations.len() as u32 == 2 * sweeps - sweeps / 2 {
        return Err(Error::NotConverged(
            "the overlap is still falling; try more `sweeps`".into(),
        ));
    }
    let complexities = series(|seen| seen.complexity);
    let entropy = |seen: &Observation| {
        rs.free_entropy() + seen.internal + rs.lambda * seen.m + seen.complexity
    };
    let (ms, entropies) = (
        series(|seen| seen.m),
        observations.iter().map(entropy).collect::<Vec<_>>(),
    );
    let (frozen, histogram) = statistics::marginals(dynamics, background);
    possible(Point {
        r,
        m: statistics::mean(&ms),
        m_err: statistics::blocked_error(&ms),
        entropy: statistics::mean(&entropies),
        entropy_err: statistics::blocked_error(&entropies),
        complexity: statistics::mean(&complexities),
        complexity_err: statistics::blocked_error(&complexities),
        trivial: false,
        overlap: statistics::mean(&overlaps),
        frozen,
        histogram,
    })
}

/// Refuses a population that claims more initial states, or more clusters, than there are states with its m.
fn possible(point: Point) -> Result<Point, Error> {
    let share = |sign: f64| 0.5 * (1.0 + sign * point.m).max(f64::MIN_POSITIVE);
    let most: f64 = [1.0, -1.0]
        .map(|sign| -share(sign) * share(sign).ln())
        .iter()
        .sum();
    let fits = |value: f64, error: f64, most: f64| value - CLEAR_ERRORS * error <= most + ROUNDING;
    match fits(point.m.abs(), point.m_err, 1.0)
        && fits(point.entropy, point.entropy_err, most)
        && fits(point.complexity, point.complexity_err, most)
    {
        true => Ok(point),
        false => Err(Error::NotConverged(
            "the population settled on more states than there are at its m".into(),
        )),
    }
}
