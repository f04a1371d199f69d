//! Sets the parameters of each sweep. A proportional-integral controller chooses the reinforcement g, so that the
//! polarisation follows a slow ramp.

/// λ over that of the RS threshold, at the start of a run and at its end. A higher λ asks for a smaller set, and leaves
/// more constraints broken.
const LAMBDA: (f64, f64) = (1.3, 1.15);

/// The polarisation that is aimed for, likewise. Below the first the messages decide nothing.
const POLARISATION: (f64, f64) = (0.2, 1.0);

/// It rises with this power of the time. At 1 a short run lingers where little is decided.
const HASTE: f64 = 0.7;

/// The proportional gain, and the integral gain for each sweep. Higher gains follow the ramp more closely, and ring.
const PROPORTIONAL_GAIN: f64 = 2.0;
const INTEGRAL_GAIN: f64 = 0.002;

/// The integral term at first, and its bounds. Wider bounds serve more graphs, and take longer to unwind.
const FIRST_INTEGRAL: f64 = 0.1;
const INTEGRAL_BOUNDS: (f64, f64) = (-0.5, 1.0);

/// Random fields of up to the first size break the symmetry. They fade to the second, which breaks ties and is too weak
/// to choose the set.
const NOISE: (f64, f64) = (2.0, 0.01);

/// They fade over these many sweeps, or over this share of a short run. A slower fade takes time from the search.
const FADE_SWEEPS: f64 = 100.0;
const FADE_SHARE: f64 = 0.2;

/// Over this last share of a run the undecided nodes are made to decide. A longer closing is gentler, and takes time
/// from the search.
const CLOSING: f64 = 0.03;

/// For that, g grows by this factor from at least this value. They must be enough to freeze any node.
const CLOSING_GROWTH: f64 = 100.0;
const CLOSING_LEAST: f64 = 0.01;

/// The parameters of one sweep.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parameters {
    pub lambda: f32,
    /// g: the field that reinforcement adds, as a share of the node's log-odds without it.
    pub reinforcement: f32,
    /// The scale of each node's fixed random field.
    pub noise: f32,
    /// ε: the share of the fresh message's logarithm in an update.
    pub damping: f32,
}

pub(crate) struct Controller {
    /// That of the RS threshold.
    lambda: f64,
    damping: f64,
    sweeps: f64,
    integral: f64,
    /// As last measured: the mean square of the free nodes' mean initial spins.
    pub polarisation: f64,
}

impl Controller {
    pub fn new(lambda: f64, damping: f64, sweeps: u32) -> Self {
        Self {
            lambda,
            damping,
            sweeps: sweeps.into(),
            integral: FIRST_INTEGRAL,
            polarisation: POLARISATION.0,
        }
    }

    /// The parameters of the next sweep, which has this number.
    pub fn steer(&mut self, sweep: u32) -> Parameters {
        let done = f64::from(sweep) / self.sweeps;
        let along = |(start, end): (f64, f64), done: f64| start + (end - start) * done;

        let shortfall = along(POLARISATION, done.powf(HASTE)) - self.polarisation;
        let (least, most) = INTEGRAL_BOUNDS;
        self.integral = (self.integral + INTEGRAL_GAIN * shortfall).clamp(least, most);
        let mut reinforcement = self.integral + PROPORTIONAL_GAIN * shortfall;
        let closing = 1.0 - (1.0 - done) / CLOSING;
        if closing > 0.0 {
            reinforcement = reinforcement.max(CLOSING_LEAST) * CLOSING_GROWTH.powf(closing);
        }

        let faded = f64::from(sweep) / FADE_SWEEPS.min(FADE_SHARE * self.sweeps);
        Parameters {
            lambda: (self.lambda * along(LAMBDA, done)) as f32,
            reinforcement: reinforcement as f32,
            noise: (NOISE.0 * (1.0 - faded)).max(NOISE.1) as f32,
            damping: self.damping as f32,
        }
    }
}
