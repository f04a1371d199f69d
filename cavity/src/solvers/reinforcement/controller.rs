//! A proportional-integral controller, which chooses the reinforcement g so that the polarisation follows a slow ramp.

#[derive(Debug, Clone, Copy)]
pub(super) struct Controller {
    /// The polarisation that is aimed for, at the start of a run and at its end.
    pub ramp: (f64, f64),
    /// It rises with this power of the time.
    pub haste: f64,
    pub gain: f64,
    /// For each sweep.
    pub integral_gain: f64,
    pub integral: f64,
    /// The least integral term and the least g. Below 0 they push a node away from what it favours.
    pub least: (f64, f64),
    /// The last share of a run, in which the undecided nodes are made to decide, and the factor by which g then grows.
    pub closing: (f64, f64),
}

/// While a run closes, g grows from at least this. With the growth it must be enough to freeze any node.
const CLOSING_LEAST: f64 = 0.01;

impl Controller {
    /// The next sweep's g, when this share of the run is `done` and the last sweep left this `polarisation`.
    pub fn steer(&mut self, done: f64, polarisation: f64) -> f64 {
        let (first, last) = self.ramp;
        let shortfall = first + (last - first) * done.powf(self.haste) - polarisation;
        self.integral = (self.integral + self.integral_gain * shortfall).clamp(self.least.0, 1.0);
        let reinforcement = (self.integral + self.gain * shortfall).max(self.least.1);
        match 1.0 - (1.0 - done) / self.closing.0 {
            ..=0.0 => reinforcement,
            closed => reinforcement.max(CLOSING_LEAST) * self.closing.1.powf(closed),
        }
    }
}
