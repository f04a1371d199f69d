//! What a method may spend. Work is counted in arcs touched, so that a seed gives one result on any machine. Under a
//! time limit the clock counts in their place, and each method ends on time without knowing the difference.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use rand_chacha::ChaCha8Rng;

use super::tuning::Tuning;
use crate::control::{Cancelled, Control, stream};

/// The seconds that one unit of work stands for. A recent core is somewhat faster.
pub(crate) const WORK_SECONDS: f64 = 12e-9;

/// The work between two calls of the [`Control`]: under a millisecond.
pub(crate) const STRIDE: u64 = 1 << 16;

/// The random stream of local search, apart from those of the messages.
pub(crate) fn local_stream(seed: u64) -> ChaCha8Rng {
    stream(seed, 1 << 48)
}

/// Counts the work of one task, and tells the [`Control`] its share of the `whole`.
pub(crate) struct Meter<'a> {
    control: &'a dyn Control,
    whole: u64,
    /// If the clock counts: when the task began, and the reading at which the search's time is up.
    clock: Option<(Instant, u64)>,
    reading: AtomicU64,
    /// The reading at the last call of the control.
    told: AtomicU64,
}

impl<'a> Meter<'a> {
    /// The clock counts if the search has only so many `seconds_left`.
    pub fn new(control: &'a dyn Control, whole: u64, seconds_left: Option<f64>) -> Self {
        Self {
            control,
            whole: whole.max(1),
            clock: seconds_left.map(|left| (Instant::now(), (left / WORK_SECONDS) as u64)),
            reading: AtomicU64::new(0),
            told: AtomicU64::new(0),
        }
    }

    /// For work that has no limit.
    pub fn unlimited(control: &'a dyn Control) -> Self {
        Self::new(control, u64::MAX, None)
    }

    /// All of its work, under the default tuning and with no bound.
    pub fn allowance(&self) -> Allowance<'_> {
        Allowance {
            work: self.whole,
            bound: 0,
            tuning: const { &Tuning::DEFAULT },
            meter: self,
            begun: 0,
        }
    }

    fn read(&self) -> u64 {
        match self.clock {
            Some((began, _)) => (began.elapsed().as_secs_f64() / WORK_SECONDS) as u64,
            None => self.reading.load(Relaxed),
        }
    }

    fn tell(&self, reading: u64) -> Result<(), Cancelled> {
        self.told.store(reading, Relaxed);
        self.control
            .step((reading as f64 / self.whole as f64).min(1.0))
    }
}

/// A part of a task's work. It counts from the moment at which it is made.
#[derive(Clone, Copy)]
pub(crate) struct Allowance<'a> {
    pub work: u64,
    /// No answer has a lower [value](crate::model::objective::Rank::value), so a method that reaches it may stop.
    pub bound: i64,
    pub tuning: &'a Tuning,
    meter: &'a Meter<'a>,
    begun: u64,
}

impl<'a> Allowance<'a> {
    pub fn with(self, bound: i64, tuning: &'a Tuning) -> Self {
        Self {
            bound,
            tuning,
            ..self
        }
    }

    /// So much work, from now on.
    pub fn part(self, work: u64) -> Self {
        Self {
            work: work.max(1),
            begun: self.meter.read(),
            ..self
        }
    }

    /// This share of the work, from now on.
    pub fn share(self, share: f64) -> Self {
        self.part((self.work as f64 * share) as u64)
    }

    /// What is left.
    pub fn rest(self) -> Self {
        self.part(self.work.saturating_sub(self.spent()))
    }

    /// No less than this, unless the time is up before.
    pub fn at_least(self, work: u64) -> Self {
        let most = self
            .meter
            .clock
            .map_or(work, |(_, last)| last.saturating_sub(self.begun));
        Self {
            work: self.work.max(work.min(most)),
            ..self
        }
    }

    /// The work so far, with that of its parts.
    pub fn spent(&self) -> u64 {
        self.meter.read() - self.begun
    }

    /// Notes that `work` has been done since it was made, and returns the share that is spent, which may pass 1.
    pub fn spend(&self, work: u64) -> Result<f64, Cancelled> {
        let meter = self.meter;
        meter
            .reading
            .store(meter.reading.load(Relaxed).max(self.begun + work), Relaxed);
        let reading = meter.read();
        if reading >= meter.told.load(Relaxed) + STRIDE {
            meter.tell(reading)?;
        }
        Ok((reading - self.begun) as f64 / self.work as f64)
    }

    /// As [`spend`](Self::spend), but it says whether all is spent.
    pub fn ends_at(&self, work: u64) -> Result<bool, Cancelled> {
        Ok(self.spend(work)? >= 1.0)
    }
}

/// For code that counts no work, and only needs to be stopped.
impl Control for Allowance<'_> {
    fn step(&self, _done: f64) -> Result<(), Cancelled> {
        self.meter.tell(self.meter.read())
    }
}
