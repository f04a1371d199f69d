//! The equations (19) to (22).
//!
//! The unknowns are the logarithms of the message's entries. An entry without weight is −∞, and the others are the
//! message's *support*.

use crate::control::{Cost, Error, require};
use crate::messages::kernel::{Kernel, Wiring, log_sum};
use crate::messages::shape::{Ending, Shape};
use crate::model::class::Class;
use crate::thresholds::krylov::dot;

/// The derivatives that one run of the kernel carries.
const LANES: usize = 4;

/// A sum of weights below this may have lost digits to underflow.
const LEAST_WEIGHT: f64 = 1e-280;

/// A kernel of so many multiply-adds can be explored within seconds.
const CHEAP_TERMS: f64 = 5e4;

/// Measured costs: seconds and bytes for a multiply-add, and bytes of GMRES's basis for an entry.
const TERM_SECONDS: f64 = 4e-9;
const TERM_BYTES: f64 = 32.0;
const ENTRY_BYTES: u64 = 4000;

/// The runs of the kernel that it takes to follow one solution, and to look for all, roughly.
const RUNS_TO_FOLLOW: f64 = 1000.0;
const RUNS_TO_EXPLORE: f64 = 10_000.0;

/// What is given when the equations are solved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Parameter {
    Lambda(f64),
    /// The initial magnetisation. λ is then a function of the message.
    M(f64),
}

impl Parameter {
    /// Its value on a scale without ends.
    pub fn field(self) -> f64 {
        match self {
            Self::Lambda(lambda) => lambda,
            Self::M(m) => m.atanh(),
        }
    }

    /// The same parameter at another value of that scale.
    pub fn at(self, field: f64) -> Self {
        match self {
            Self::Lambda(_) => Self::Lambda(field),
            Self::M(_) => Self::M(field.tanh()),
        }
    }
}

impl std::fmt::Display for Parameter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Lambda(lambda) => write!(formatter, "λ = {lambda:.4}"),
            Self::M(m) => write!(formatter, "m = {m:.4}"),
        }
    }
}

pub(crate) struct Ensemble {
    pub class: Class,
    pub shape: Shape,
    kernel: Kernel,
    /// The uniform message on all entries that any trajectories can use, if there are some.
    pub(super) uniform: Option<Vec<f64>>,
    /// The logarithm of a further factor on each entry of the outgoing message. Only a survey sets any.
    pub fields: Vec<f64>,
}

impl Ensemble {
    /// Refuses a degree that no ensemble has, before anything is done once for each neighbour.
    pub fn check_degree(degree: usize) -> Result<(), Error> {
        require(degree >= 1, || "d must be at least 1".into())?;
        Kernel::check_degree(degree)
    }

    /// The shape in which to look for every solution. The split form has only those that are products, so where there
    /// may be several, `smallest` is kept only if one table would be dear.
    pub fn widest(class: Class, smallest: Shape) -> Shape {
        let is_cheap = |full: &Shape| {
            Kernel::size(class, full, Wiring::Uniform).is_ok_and(|terms| terms <= CHEAP_TERMS)
        };
        match smallest.is_split() && !has_one_branch(class, &smallest) {
            true => Shape::full(smallest.p, smallest.ending)
                .ok()
                .filter(is_cheap)
                .unwrap_or(smallest),
            false => smallest,
        }
    }

    /// What it takes to solve the equations. Refuses what is past the limits.
    pub fn cost(class: Class, shape: &Shape) -> Result<Cost, Error> {
        let terms = Kernel::size(class, shape, Wiring::Uniform)?;
        let runs = match has_one_branch(class, shape) {
            true => RUNS_TO_FOLLOW,
            false => RUNS_TO_EXPLORE,
        };
        Ok(Cost {
            bytes: (TERM_BYTES * terms) as u64
                + (ENTRY_BYTES + 8 * Jacobian::width(shape) as u64) * shape.len() as u64,
            work: TERM_SECONDS * terms * runs,
            threads: 1,
        })
    }

    pub fn new(class: Class, shape: Shape) -> Result<Self, Error> {
        let mut ensemble = Self {
            kernel: Kernel::new(class, &shape, Wiring::Uniform)?,
            fields: vec![0.0; shape.len()],
            uniform: None,
            class,
            shape,
        };
        ensemble.uniform = ensemble.support(vec![0.0; ensemble.shape.len()]);
        Ok(ensemble)
    }

    /// Whether `logs` has the largest support that there is.
    pub(super) fn is_whole(&self, logs: &[f64]) -> bool {
        let mut pairs = self.uniform.iter().flatten().zip(logs);
        pairs.all(|(uniform, log)| uniform.is_finite() == log.is_finite())
    }

    pub fn has_one_branch(&self) -> bool {
        has_one_branch(self.class, &self.shape)
    }

    pub(super) fn degree(&self) -> f64 {
        self.class.degree as f64
    }

    pub(super) fn reverse(&self, entry: usize) -> usize {
        self.shape.entries[entry].reverse
    }

    pub(super) fn spin(&self, entry: usize) -> f64 {
        self.shape.entries[entry].spin.into()
    }

    /// Sets to −∞ each entry that the finite ones cannot feed, or whose reverse they cannot. `None` if none is left.
    pub(super) fn support(&self, mut logs: Vec<f64>) -> Option<Vec<f64>> {
        loop {
            // Only the support counts here, and equal weights are safest from underflow.
            let level = |log: &f64| if log.is_finite() { 0.0 } else { *log };
            let sums = self.sums(&Vec::from_iter(logs.iter().map(level)), None);
            let is_dead = |e: usize| !(sums[e] + logs[e]).is_finite();
            let dies = |&e: &usize| logs[e].is_finite() && (is_dead(e) || is_dead(self.reverse(e)));
            let dying = Vec::from_iter((0..logs.len()).filter(dies));
            if dying.is_empty() {
                return logs.iter().any(|log| log.is_finite()).then_some(logs);
            }
            dying.into_iter().for_each(|e| logs[e] = f64::NEG_INFINITY);
        }
    }

    /// The outgoing message without λ's field, when every neighbour sends `logs`. Outside their support it may be lost to
    /// underflow. `shares` gets what [`Self::jacobian`] needs.
    pub fn sums(&self, logs: &[f64], mut shares: Option<&mut Vec<f64>>) -> Vec<f64> {
        // A trajectory of the node reads one row of the message. Scaled to a sum of 1, no weight can overflow.
        let (mut scaled, mut sums) = (logs.to_vec(), self.fields.clone());
        for (table, first) in self.shape.rows().filter(|_| self.class.degree > 1) {
            let row = &mut scaled[self.reverse(first)..][..table.other.len()];
            let total = log_sum(row.iter().copied());
            row.iter_mut()
                .filter(|log| log.is_finite())
                .for_each(|log| *log -= total);
            let outputs = sums[first..table.entries.end]
                .iter_mut()
                .step_by(table.width());
            outputs.for_each(|sum| *sum += (self.degree() - 1.0) * total);
        }
        let weights = Vec::from_iter(scaled.iter().map(|log| log.exp()));
        let mut outputs = self.through_kernel(&weights, |registers| {
            self.kernel.run_weights(registers, shares.as_deref_mut())
        });
        let is_lost = |e: usize| outputs[e] < LEAST_WEIGHT && logs[e].is_finite();
        if (0..logs.len()).any(is_lost) {
            outputs = self.through_kernel(&scaled, |registers| match shares {
                Some(shares) => self.kernel.linearise(registers, shares),
                None => self.kernel.run_logs(registers),
            });
        } else {
            outputs.iter_mut().for_each(|weight| *weight = weight.ln());
        }
        sums.iter_mut()
            .zip(outputs)
            .for_each(|(sum, log)| *sum += log);
        sums
    }

    /// The derivative of [`Self::sums`] at the message that gave `shares`. The rows of a message do not meet in the kernel,
    /// so one run serves some entries of every row.
    pub(super) fn jacobian(&self, shares: &[f64]) -> Jacobian<'_> {
        let (shape, width) = (&self.shape, Jacobian::width(&self.shape));
        let mut slopes = vec![0.0; shape.len() * width];
        for first_place in (0..width).step_by(LANES) {
            let mut changes = vec![[0.0; LANES]; shape.len()];
            for (table, first) in shape.rows() {
                let row = &mut changes[self.reverse(first)..][..table.other.len()];
                let lanes = row.iter_mut().skip(first_place).take(LANES).enumerate();
                lanes.for_each(|(lane, change)| change[lane] = 1.0);
            }
            let run = |registers: &mut _| self.kernel.run_changes(shares, registers);
            for (slopes, lanes) in slopes
                .chunks_mut(width)
                .zip(self.through_kernel(&changes, run))
            {
                slopes[first_place..][..LANES].copy_from_slice(&lanes);
            }
        }
        Jacobian { shape, slopes }
    }

    fn through_kernel<T: Copy>(&self, message: &[T], run: impl FnOnce(&mut [T])) -> Vec<T> {
        let mut registers = message.to_vec();
        registers.resize(self.kernel.registers, message[0]);
        run(&mut registers);
        registers[self.kernel.outputs.clone()].to_vec()
    }

    /// The λ that `parameter` means for a message and its sums.
    pub(super) fn lambda(&self, parameter: Parameter, logs: &[f64], sums: &[f64]) -> f64 {
        let total = |spin: i8| {
            let entries = (0..logs.len()).filter(|&e| self.shape.entries[e].spin == spin);
            log_sum(entries.map(|e| sums[e] + logs[self.reverse(e)]))
        };
        match parameter {
            Parameter::Lambda(lambda) => lambda,
            Parameter::M(m) => 0.5 * (total(1) - total(-1)) - m.atanh(),
        }
    }
}

/// For each outgoing entry, its slope by each incoming entry of its row.
pub(super) struct Jacobian<'a> {
    shape: &'a Shape,
    slopes: Vec<f64>,
}

impl Jacobian<'_> {
    fn width(shape: &Shape) -> usize {
        shape.tables[0].width().next_multiple_of(LANES)
    }

    pub fn apply(&self, change: &[f64]) -> Vec<f64> {
        let (mut image, width) = (vec![0.0; self.shape.len()], Self::width(self.shape));
        for (table, first) in self.shape.rows() {
            let row = &change[self.shape.entries[first].reverse..][..table.other.len()];
            for e in (first..table.entries.end).step_by(table.width()) {
                image[e] = dot(&self.slopes[e * width..], row);
            }
        }
        image
    }
}

/// Under a monotone rule the solutions that end in consensus lie on one curve, which starts at m = 1. That is no theorem,
/// and a test holds it against many starts.
fn has_one_branch(class: Class, shape: &Shape) -> bool {
    shape.ending == Ending::Consensus && class.rule.is_monotone()
}
