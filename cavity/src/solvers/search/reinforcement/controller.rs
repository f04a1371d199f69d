//! Sets the parameters of each sweep. A proportional-integral controller chooses the reinforcement g, so that the
//! polarisation follows a slow ramp.

use crate::model::class::Class;

/// The settings that trade smaller sets against the risk that all messages swing together.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Course {
    /// ε.
    damping: f64,
    /// λ over that of the RS threshold, at the start of a run and at its end. A higher λ asks for a smaller set, and
    /// leaves more constraints broken.
    lambda: (f64, f64),
    /// The polarisation that is aimed for at the start. It ends at 1.
    polarisation: f64,
    /// The proportional gain. A higher one follows the ramp more closely, and rings.
    gain: f64,
}

const STEADY: Course = Course {
    damping: 0.9,
    lambda: (1.3, 0.8),
    polarisation: 0.33,
    gain: 0.5,
};

/// It gains as much as twice the sweeps would. At a λ of 1.7 the messages fail.
const BOLD: Course = Course {
    damping: 0.94,
    lambda: (1.3, 1.15),
    polarisation: 0.2,
    gain: 2.0,
};

/// The highest degree and the fewest nodes for [`BOLD`]. Swings grow with the degree, and the noise of a small graph
/// sets them off.
const BOLD_LIMITS: (usize, usize) = (6, 5000);

/// The dampings that follow where the messages swing under [`STEADY`].
const LOWER_DAMPINGS: [f64; 4] = [0.5, 0.25, 0.15, 0.08];

/// The polarisation rises with this power of the time. At 1 a short run lingers where little is decided.
const HASTE: f64 = 0.75;

/// The integral gain for each sweep.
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

impl Course {
    /// Those for so many `nodes` of about this `class`. Each is tried when the one before lets the messages swing.
    pub fn in_turn(class: Class, nodes: usize) -> Vec<Self> {
        let is_calm = class.states == 2 && class.degree <= BOLD_LIMITS.0 && nodes >= BOLD_LIMITS.1;
        let damped = LOWER_DAMPINGS.map(|damping| Self { damping, ..STEADY });
        let first = is_calm.then_some(BOLD).into_iter();
        first.chain([STEADY]).chain(damped).collect()
    }
}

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
    course: Course,
    sweeps: f64,
    integral: f64,
    /// As last measured: the mean square of the free nodes' mean initial spins.
    pub polarisation: f64,
}

impl Controller {
    pub fn new(lambda: f64, course: Course, sweeps: u32) -> Self {
        Self {
            lambda,
            course,
            sweeps: sweeps.into(),
            integral: FIRST_INTEGRAL,
            polarisation: course.polarisation,
        }
    }

    /// The parameters of the next sweep, which has this number.
    pub fn steer(&mut self, sweep: u32) -> Parameters {
        let done = f64::from(sweep) / self.sweeps;
        let along = |(start, end): (f64, f64), done: f64| start + (end - start) * done;

        let shortfall =
            along((self.course.polarisation, 1.0), done.powf(HASTE)) - self.polarisation;
        let (least, most) = INTEGRAL_BOUNDS;
        self.integral = (self.integral + INTEGRAL_GAIN * shortfall).clamp(least, most);
        let mut reinforcement = self.integral + self.course.gain * shortfall;
        let closing = 1.0 - (1.0 - done) / CLOSING;
        if closing > 0.0 {
            reinforcement = reinforcement.max(CLOSING_LEAST) * CLOSING_GROWTH.powf(closing);
        }

        let faded = f64::from(sweep) / FADE_SWEEPS.min(FADE_SHARE * self.sweeps);
        Parameters {
            lambda: (self.lambda * along(self.course.lambda, done)) as f32,
            reinforcement: reinforcement as f32,
            noise: (NOISE.0 * (1.0 - faded)).max(NOISE.1) as f32,
            damping: self.course.damping as f32,
        }
    }
}
