//! Runs the tasks of one round side by side. Their findings come back in a fixed order, whatever the threads do.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use rayon::prelude::*;

use super::incumbent::Incumbent;
use super::method::{Candidate, Findings, Role, Space, Spread, Task};
use super::portfolio::Portfolio;
use super::scheduler::{Run, seconds_of};
use crate::control::{Cancelled, Control, Error, stream};
use crate::solvers::allowance::{Meter, WORK_SECONDS};

/// Under a time limit, the share of it that a first set or a bound may take.
const OPENING_SHARE: f64 = 0.25;

/// The seconds of a search, through its stops.
pub(super) struct Clock<'a> {
    pub control: &'a dyn Control,
    began: Instant,
    /// Those before it was resumed.
    pub earlier: f64,
    pub limit: Option<f64>,
    /// Those that are kept back from the limit.
    pub kept: f64,
    /// Whether the caller has stopped the search.
    is_stopped: AtomicBool,
}

impl<'a> Clock<'a> {
    pub fn new(control: &'a dyn Control, began: Instant, limit: Option<f64>) -> Self {
        Self {
            control,
            began,
            earlier: 0.0,
            limit,
            kept: 0.0,
            is_stopped: false.into(),
        }
    }

    pub fn seconds_left(&self) -> Option<f64> {
        self.limit.map(|limit| limit - self.kept - self.seconds())
    }

    pub fn seconds(&self) -> f64 {
        self.earlier + self.began.elapsed().as_secs_f64()
    }

    /// Fails if the caller has stopped any part of the search.
    pub fn check(&self) -> Result<(), Cancelled> {
        if self.is_stopped.load(Relaxed) {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }
}

/// It also stops whatever runs on past the limit. The last round is planned to end there, and gets a moment to finish.
impl Control for Clock<'_> {
    fn step(&self, done: f64) -> Result<(), Cancelled> {
        let done = self.limit.map_or(done, |limit| self.seconds() / limit);
        self.control
            .step(done.min(1.0))
            .inspect_err(|_| self.is_stopped.store(true, Relaxed))?;
        match self.limit {
            Some(limit) if self.seconds() > limit + (0.01 * limit).max(0.2) => Err(Cancelled),
            _ => Ok(()),
        }
    }
}

pub(super) struct Round<'a, S: Space> {
    pub space: &'a S,
    pub portfolio: &'a Portfolio<'a, S>,
    pub incumbent: &'a Incumbent<S::State>,
    pub runs: &'a [Run],
    pub effort: f64,
    /// The search's seed, and the round's number.
    pub seed: (u64, u64),
    pub clock: &'a Clock<'a>,
    /// Under a time limit, the seconds that it is to take.
    pub seconds: Option<f64>,
    /// The share of the search that is done before it, and after.
    pub span: (f64, f64),
    /// Is shown each set and bound that is the best so far.
    pub show: &'a (dyn Fn(&Incumbent<S::State>) + Sync),
}

/// One task of a run.
#[derive(Clone, Copy)]
struct Slot {
    /// Its run's place in the round.
    run: usize,
    /// Its own place in the run, and the run's tasks.
    index: (usize, usize),
    seconds: f64,
}

/// What the tasks of a round share. Nothing in it changes their findings, but it may make them needless.
struct Board<T> {
    /// The incumbent with all that has been offered so far.
    latest: Mutex<Incumbent<T>>,
    /// The first task after which no other is needed.
    last_needed: AtomicUsize,
    /// The round's progress, in millionths.
    done: AtomicU64,
}

impl<S: Space> Round<'_, S> {
    /// The findings of each task, up to the first whose set meets the bound.
    pub fn run(&self) -> Result<Vec<Findings<S::State>>, Error> {
        let (slots, threads) = (self.slots(), rayon::current_num_threads());
        let board = Board {
            latest: Mutex::new(self.incumbent.clone()),
            last_needed: AtomicUsize::new(usize::MAX),
            done: AtomicU64::new(0),
        };
        let run = |number: usize| (number, self.run_task(number, slots[number], &board));
        // A task with threads of its own runs alone, or they would be taken up by others for long.
        let is_wide = |&number: &usize| {
            matches!(
                self.runs[slots[number].run].plan.spread,
                Spread::Threads(2..)
            )
        };
        let (wide, narrow): (Vec<_>, Vec<_>) = (0..slots.len()).partition(is_wide);
        let next = AtomicUsize::new(0);
        let queue = || std::iter::from_fn(|| narrow.get(next.fetch_add(1, Relaxed)).copied());
        let workers = (0..threads.min(narrow.len()))
            .into_par_iter()
            .with_max_len(1);
        let mut ended: Vec<_> = workers.flat_map_iter(|_| queue().map(run)).collect();
        ended.extend(wide.into_iter().map(run));
        self.clock.check()?;
        let last = if self.seconds.is_some() {
            usize::MAX
        } else {
            board.last_needed.into_inner()
        };
        ended.retain(|&(number, _)| number <= last);
        ended.sort_by_key(|&(number, _)| number);
        ended.into_iter().map(|(_, findings)| findings).collect()
    }

    fn slots(&self) -> Vec<Slot> {
        let (whole, threads) = (seconds_of(self.runs), rayon::current_num_threads());
        let of_run = |(place, run): (usize, &Run)| {
            let (tasks, seconds) = match (
                self.seconds.zip(self.clock.limit),
                run.plan.role,
                run.plan.spread,
            ) {
                (None, ..) => (run.tasks, run.seconds / run.tasks as f64),
                (Some((_, limit)), Role::Opening | Role::Given, _) => {
                    (1, run.seconds.min(OPENING_SHARE * limit))
                }
                (Some((_, limit)), Role::Bound, _) => (1, OPENING_SHARE * limit),
                (Some((wall, _)), _, Spread::Threads(_)) => (1, wall * run.seconds / whole),
                (Some((wall, _)), _, Spread::Tasks(_)) => {
                    let turns = run.tasks.div_ceil(threads);
                    (turns * threads, wall * run.seconds / whole / turns as f64)
                }
            };
            (0..tasks).map(move |index| Slot {
                run: place,
                index: (index, tasks),
                seconds,
            })
        };
        self.runs.iter().enumerate().flat_map(of_run).collect()
    }

    /// The set that a task starts from, and whether its findings go to the challenger.
    fn start_of(&self, slot: Slot) -> (Option<&Candidate<S::State>>, bool) {
        let Incumbent {
            best, challenger, ..
        } = self.incumbent;
        match self.runs[slot.run].plan.role {
            Role::Given | Role::Proving | Role::Closing => (best.as_ref(), false),
            Role::Opening | Role::Bound => (None, true),
            Role::Improving if challenger.is_none() || slot.index.0.is_multiple_of(2) => {
                (best.as_ref(), false)
            }
            Role::Building | Role::Improving => (challenger.as_ref().or(best.as_ref()), true),
        }
    }

    fn run_task(
        &self,
        number: usize,
        slot: Slot,
        board: &Board<S::State>,
    ) -> Result<Findings<S::State>, Error> {
        let (run, bound, is_timed) = (
            &self.runs[slot.run],
            self.incumbent.ledger.bound,
            self.seconds.is_some(),
        );
        let (method, (start, challenges)) =
            (self.portfolio.methods[run.method], self.start_of(slot));
        let watch = Watch {
            round: self,
            board,
            number,
            weight: run.seconds / slot.index.1 as f64 / seconds_of(self.runs),
            done: AtomicU64::new(0),
            // A bound counts no work, so it cannot end on time by itself.
            ends: (is_timed && run.plan.role == Role::Bound)
                .then(|| self.clock.seconds() + slot.seconds),
        };
        let show = |findings: &mut Findings<S::State>| {
            let score = findings.best.as_ref().map(|best| best.score);
            findings
                .trail
                .push((self.clock.seconds(), score, findings.bound));
            let mut latest = board.latest.lock().expect("never poisoned");
            if latest.glimpse(self.space, findings) {
                (self.show)(&latest);
            }
            if is_timed && latest.is_proven() {
                board.last_needed.store(0, Relaxed);
            } else if score.is_some_and(|score| score.rank.meets(findings.bound)) {
                board.last_needed.fetch_min(number, Relaxed);
            }
        };
        let (outline, work) = (&self.portfolio.outline, slot.seconds / WORK_SECONDS);
        let meter = Meter::new(&watch, work as u64, self.clock.seconds_left());
        let mut task = Task {
            space: self.space,
            outline,
            effort: self.effort,
            start,
            allowance: meter.allowance().with(bound, &outline.tuning),
            rng: stream(
                self.seed.0,
                self.seed.1 << 24 | (run.method << 16 | slot.index.0) as u64,
            ),
            place: slot.index.0 as f32 / (slot.index.1 - 1).max(1) as f32,
            findings: Findings {
                run: slot.run,
                from: start.map(|start| start.score.rank),
                method: method.name(),
                by_messages: start.is_some_and(|start| start.by_messages),
                challenges,
                best: None,
                bound,
                sweeps: 0,
                trail: Vec::new(),
            },
            show: &show,
        };
        // However late it is, a search must have a first set.
        let may_begin = if self.incumbent.best.is_none() && number == 0 {
            Ok(())
        } else {
            watch.step(0.0)
        };
        match may_begin
            .map_err(Error::from)
            .and_then(|()| method.run(&mut task))
        {
            // Unless the caller has stopped the search, the task was only late or needless.
            Ok(()) | Err(Error::Cancelled) => _ = watch.step(1.0),
            Err(error) => return Err(error),
        }
        Ok(task.findings)
    }
}

/// One task's part in the progress, and the reasons to stop it.
struct Watch<'a, S: Space> {
    round: &'a Round<'a, S>,
    board: &'a Board<S::State>,
    number: usize,
    /// Its share of the round, and the millionths of the round that it has done.
    weight: f64,
    done: AtomicU64,
    ends: Option<f64>,
}

impl<S: Space> Control for Watch<'_, S> {
    fn step(&self, done: f64) -> Result<(), Cancelled> {
        let (Round { clock, span, .. }, own) = (self.round, (1e6 * self.weight * done) as u64);
        let more = own.saturating_sub(self.done.fetch_max(own, Relaxed));
        let all = (self.board.done.fetch_add(more, Relaxed) + more) as f64 / 1e6;
        clock.step(span.0 + (span.1 - span.0) * all)?;
        let is_late = self.ends.is_some_and(|ends| clock.seconds() > ends);
        if is_late || self.number > self.board.last_needed.load(Relaxed) {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }
}
