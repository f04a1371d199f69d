//! A hold on a running job.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use takeover_cavity::portfolio::Standing;
use takeover_cavity::{Cancelled, Control};

use crate::found::Found;
use crate::{Best, Job, Outcome, Row, UNFINISHED, amount};

/// Stops a running job from another thread, and tells how far it has come.
#[derive(Debug, Default)]
pub struct Switch {
    stopped: AtomicBool,
    thousandths: AtomicU32,
    search: OnceLock<Box<Search>>,
    /// It becomes an outcome only when somebody asks, since a search may improve many times a second.
    standing: Mutex<Option<Arc<Standing>>>,
    changes: AtomicU64,
}

/// The job that runs under a switch, if it is a search.
#[derive(Debug)]
struct Search {
    job: Job,
    began: Instant,
    /// How its kind describes a standing.
    found: fn(&Standing) -> Found,
}

/// What a search would leave behind if it stopped now.
#[derive(Debug)]
pub struct Checkpoint<'a> {
    /// The job that runs.
    pub job: &'a Job,
    /// Its best set so far, marked as unfinished.
    pub outcome: Outcome,
    /// All that is needed to go on from its last finished round, as JSON, once it has finished one.
    pub state: Option<String>,
    /// How many of the outcome's seconds were spent before this run of the job.
    pub earlier_seconds: f64,
}

impl Switch {
    /// Makes the job return at its next step.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    /// The share of the job that is done.
    pub fn done(&self) -> f32 {
        self.thousandths.load(Ordering::Relaxed) as f32 / 1000.0
    }

    /// How often the checkpoint has changed. It stays 0 for a job that has none.
    pub fn changes(&self) -> u64 {
        self.changes.load(Ordering::Acquire)
    }

    /// What the best set so far is worth, if the job is a search that has one.
    pub fn best(&self) -> Option<Best> {
        Best::of(&self.search.get()?.job.row(), &worth(&*self.standing()?))
    }

    /// Where the job stands, if it is a search that has told.
    pub fn checkpoint(&self) -> Option<Checkpoint<'_>> {
        let (Search { job, began, found }, standing) = (&**self.search.get()?, self.standing()?);
        let mut outcome = found(&standing).packed(job.nodes());
        outcome.summary = outcome.summary.and(worth(&standing)).with(UNFINISHED, true);
        outcome.seconds += began.elapsed().as_secs_f64();
        Some(Checkpoint {
            job,
            outcome,
            state: standing.checkpoint.clone(),
            earlier_seconds: standing.earlier_seconds,
        })
    }

    /// A control for one part of the job, which fills the span `from..to` of its progress.
    pub fn part(&self, from: f64, to: f64) -> impl Control {
        Part {
            whole: self,
            from,
            to,
        }
    }

    /// Names the search that runs under this switch.
    pub(crate) fn follow(&self, job: &Job, began: Instant, found: fn(&Standing) -> Found) {
        let job = job.clone();
        self.search
            .get_or_init(|| Box::new(Search { job, began, found }));
    }

    fn standing(&self) -> Option<Arc<Standing>> {
        self.standing.lock().expect("never poisoned").clone()
    }
}

struct Part<'a> {
    whole: &'a Switch,
    from: f64,
    to: f64,
}

impl Control for Part<'_> {
    fn step(&self, done: f64) -> Result<(), Cancelled> {
        self.whole.step(self.from + (self.to - self.from) * done)
    }
}

/// The search's own word for what its best set is worth, since only the job's thread has the model for a replay.
/// Whoever shows it as a result has it [scored](Job::scored_so_far) first.
fn worth(standing: &Standing) -> Row {
    let latest = standing.best.as_ref().and(standing.progress.last());
    Row::new()
        .with("cost", latest.map(|latest| amount(latest.cost)))
        .with("won", latest.map(|latest| latest.won))
        .with("lower_bound", standing.lower_bound.map(amount))
}

impl Control for Switch {
    fn step(&self, done: f64) -> Result<(), Cancelled> {
        self.thousandths
            .store((1000.0 * done) as u32, Ordering::Relaxed);
        if self.stopped.load(Ordering::Relaxed) {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }

    fn reached(&self, standing: &Standing) {
        let standing = Arc::new(standing.clone());
        *self.standing.lock().expect("never poisoned") = Some(standing);
        self.changes.fetch_add(1, Ordering::Release);
    }
}
