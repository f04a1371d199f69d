//! A weight for each activation time, which resists any quick change in the share of the nodes that turn then.
//! [`Profile`](crate::messages::activation::Profile) says why. It returns to 1 where that share settles.

/// A time weighs its resting share over its present one to this power, and in each sweep the resting share follows this
/// far. Stiffer or slower stops more swings, and settles later.
const STIFFNESS: i32 = 8;
const FOLLOWING: f64 = 0.4;

/// In a pool it follows this far, and moves on by this share of its mean step in the last sweeps, of which it remembers
/// so many for each time. The shares drift slowly, and that about halves the sweeps.
const FOLLOWING_IN_A_POOL: f64 = 0.3;
const MOMENTUM: f64 = 0.9;
const MEMORY: f64 = 2.0;

pub(super) struct Steadying {
    /// For each time, 1 plus the sum of the nodes' marginals.
    pub profile: Vec<f64>,
    /// Its running mean, once the times are steadied.
    resting: Option<Vec<f64>>,
    /// The mean steps of its logarithm.
    drift: Vec<f64>,
}

impl Steadying {
    pub fn new(times: usize) -> Self {
        Self {
            profile: vec![1.0; times],
            resting: None,
            drift: vec![0.0; times],
        }
    }

    pub fn weight(&self, time: usize) -> f64 {
        let weight = |resting: &Vec<f64>| (resting[time] / self.profile[time]).powi(STIFFNESS);
        self.resting.as_ref().map_or(1.0, weight)
    }

    /// Lets the resting profile follow. Returns how far it was behind.
    pub fn settle(&mut self) -> f64 {
        let resting = self.resting.get_or_insert_with(|| self.profile.clone());
        let mut behind = 0.0f64;
        for (resting, now) in resting.iter_mut().zip(&self.profile) {
            behind = behind.max((now - *resting).abs());
            *resting += FOLLOWING * (now - *resting);
        }
        behind
    }

    /// As [`Self::settle`], with momentum. It never comes to rest as closely, which a pool's noise forbids anyway.
    pub fn hasten(&mut self) {
        let (total, memory) = (
            self.profile.iter().sum::<f64>(),
            MEMORY * self.drift.len() as f64,
        );
        let resting = self.resting.get_or_insert_with(|| self.profile.clone());
        for ((resting, drift), now) in resting.iter_mut().zip(&mut self.drift).zip(&self.profile) {
            let step = FOLLOWING_IN_A_POOL * (now / *resting).ln() + MOMENTUM * *drift;
            *drift += (step - *drift) / memory;
            *resting *= step.exp();
        }
        let scale = total / resting.iter().sum::<f64>();
        resting.iter_mut().for_each(|resting| *resting *= scale);
    }

    /// For so many times as many nodes.
    pub fn scale(&mut self, factor: f64) {
        let sums = self
            .profile
            .iter_mut()
            .chain(self.resting.iter_mut().flatten());
        sums.for_each(|sum| *sum = 1.0 + factor * (*sum - 1.0).max(0.0));
    }

    pub fn release(&mut self) {
        self.resting = None;
    }
}
