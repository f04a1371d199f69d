//! Leads a pool through the values of λ. A small one scouts, and a larger one then measures.

use takeover_graph::Graph;

use super::{Means, Pool};
use crate::control::{Control, Error};
use crate::thresholds::entropy::on_graph::on_graph;
use crate::thresholds::entropy::settings::Settings;
use crate::thresholds::population::statistics::{blocked_error, mean};

/// The pool that measures has so many times the nodes of the one that scouts. A pool's bias is about the inverse of its
/// size, and a larger one takes longer to settle.
pub(in crate::thresholds::entropy) const GROWTH: usize = 5;

/// The sweeps before it measures.
const SETTLING_SWEEPS: usize = 30;

/// Measuring stops at this error of m, within these sweeps. Half the error takes four times as long.
const WANTED_ERROR: f64 = 8e-4;
const MEASURED_SWEEPS: [usize; 2] = [96, 320];

/// An m that swings by more than this from sweep to sweep belongs to no fixed point. Noise alone gives about 0.01.
const MAX_SWING: f64 = 0.04;

/// λ moves by at least this much, and under a fixed m by at most this much in a sweep.
const LEAST_STEP: f64 = 0.5;
const MOST_CORRECTION: f64 = 0.3;

/// How fast a pool can be led.
#[derive(Clone, Copy)]
pub(in crate::thresholds::entropy) struct Pace {
    /// Those of a sweep of the pool that scouts.
    pub nodes: usize,
    /// The sweeps at the first λ, and at each further one, of which the later half are measured. Fewer would let the
    /// messages lag behind.
    pub sweeps: (usize, usize),
    /// The first λ, and the one that counts as infinite. Beyond it messages settle ever more slowly.
    pub span: (f64, f64),
    /// λ moves by this share of itself. Longer steps are fewer, and locate the entropy's zero less well.
    step: f64,
    /// Under a fixed m, the change of λ in a sweep for each unit by which m is missed, and the sweeps of that.
    steering: (f64, usize),
}

impl Pace {
    pub const OF_TRAJECTORIES: Self = Self {
        nodes: 2000,
        sweeps: (20, 20),
        span: (0.0, 12.0),
        step: 0.25,
        steering: (0.3, 160),
    };

    /// The shares of the activation times settle by diffusion, in about p² sweeps, and no sooner at a low λ.
    pub fn of_times(p: usize) -> Self {
        let sweeps = (200 + 2 * p * p, 100 + p * p);
        Self {
            nodes: 1000,
            sweeps,
            span: (3.0, 30.0),
            step: 0.5,
            steering: ((4.0 / (p * p) as f64).min(0.1), 3 * sweeps.0),
        }
    }

    /// The values of λ on the way up.
    pub fn lambdas(self) -> impl Iterator<Item = f64> {
        std::iter::successors(Some(self.span.0), move |&lambda| {
            (lambda < self.span.1)
                .then(|| self.span.1.min(lambda + LEAST_STEP.max(self.step * lambda)))
        })
    }
}

pub(in crate::thresholds::entropy) struct Run<'a> {
    pub pool: Pool,
    pub pace: Pace,
    /// The share of nodes without neighbours, which are counted exactly under these settings.
    pub isolated: (f64, Settings),
    pub control: &'a dyn Control,
}

impl Run<'_> {
    /// One sweep, with its means over all nodes.
    fn sweep(&mut self, lambda: f64, progress: f64) -> Result<Means, Error> {
        self.control.step(progress)?;
        let (linked, (share, settings)) = (self.pool.sweep(lambda)?, self.isolated);
        if share == 0.0 {
            return Ok(linked);
        }
        let node = Graph::from_edges(1, &[]).expect("one node is within the limits");
        let alone = on_graph(&node, &settings.at(lambda), &())?;
        let mix = |linked: f64, alone: f64| linked + share * (alone - linked);
        Ok(Means {
            m: mix(linked.m, alone.m),
            entropy: mix(linked.entropy, alone.entropy),
            m_attractor: mix(linked.m_attractor, alone.m_attractor),
            energy: linked.energy,
            flipping: mix(linked.flipping, alone.flipping),
        })
    }

    /// Brings the small pool to `lambda`. Returns a rough entropy, and whether m has been calm.
    pub fn scout(&mut self, lambda: f64) -> Result<(f64, bool), Error> {
        let Pace {
            sweeps: (sweeps, next),
            ..
        } = self.pace;
        self.pace.sweeps.0 = next;
        let series: Vec<Means> = (0..sweeps)
            .map(|_| self.sweep(lambda, 0.0))
            .collect::<Result<_, _>>()?;
        let settled =
            |value: fn(&Means) -> f64| Vec::from_iter(series[sweeps / 2..].iter().map(value));
        Ok((
            mean(&settled(|means| means.entropy)),
            swing(&settled(|means| means.m)) < MAX_SWING / 2.0,
        ))
    }

    /// Brings the small pool to the λ within ±`most` at which its magnetisation is about `m`.
    pub fn steer(&mut self, m: f64, most: f64) -> Result<f64, Error> {
        let (gain, sweeps) = self.pace.steering;
        let (mut lambda, mut lambdas) = (-m.atanh().clamp(-most, most), Vec::new());
        for _ in 0..sweeps {
            // At a large λ, m hardly answers.
            let correction = gain * (lambda * lambda).max(1.0) * (self.sweep(lambda, 0.0)?.m - m);
            lambda =
                (lambda + correction.clamp(-MOST_CORRECTION, MOST_CORRECTION)).clamp(-most, most);
            lambdas.push(lambda);
        }
        self.pace.sweeps.0 = self.pace.sweeps.1;
        Ok(mean(&lambdas[sweeps - sweeps / 3..]))
    }

    /// The sweeps of the large pool at `lambda`, until the mean of `watched` is known well enough.
    pub fn measure(
        &mut self,
        lambda: f64,
        watched: impl Fn(&Means) -> f64,
    ) -> Result<Vec<Means>, Error> {
        self.scout(lambda)?;
        self.pool.grow(GROWTH);
        for _ in 0..SETTLING_SWEEPS {
            self.sweep(lambda, 0.0)?;
        }
        let [least, most] = MEASURED_SWEEPS;
        let (mut series, mut values) = (Vec::new(), Vec::new());
        while series.len() < least || (series.len() < most && blocked_error(&values) > WANTED_ERROR)
        {
            let means = self.sweep(lambda, series.len() as f64 / most as f64)?;
            values.push(watched(&means));
            series.push(means);
        }
        match swing(&values) {
            ..=MAX_SWING => Ok(series),
            swing => Err(Error::NotConverged(format!(
                "at λ = {lambda:.2} the population's m still swings by {swing:.2}"
            ))),
        }
    }
}

/// The standard deviation.
fn swing(values: &[f64]) -> f64 {
    let centre = mean(values);
    mean(&Vec::from_iter(
        values.iter().map(|value| (value - centre).powi(2)),
    ))
    .sqrt()
}
