//! The course of a search: rounds run until the best set is proven, or the effort or the time is spent.

use std::time::Instant;

use super::checkpoint;
use super::incumbent::Incumbent;
use super::method::{Candidate, Plan, Space};
use super::portfolio::Portfolio;
use super::request::Standing;
use super::round::{Clock, Round};
use super::scheduler::{Run, Scheduler, Tally, seconds_of};
use crate::control::{Control, Error, Stage, stream};
use crate::solvers::allowance::{Meter, WORK_SECONDS};

/// What the column `method` calls the user's set.
pub(crate) const GIVEN: &str = "start";

/// Searches `space` on the current rayon pool, from the user's start if one is `given`. A time limit counts from when
/// the search `began`.
pub(crate) fn search<S: Space>(
    space: &S,
    portfolio: &Portfolio<S>,
    given: Option<Vec<S::State>>,
    (control, began): (&dyn Control, Instant),
) -> Result<Standing, Error> {
    let mut search = Search::new(
        space,
        portfolio,
        given,
        Clock::new(control, began, portfolio.request.seconds()),
    );
    control.reached(&search.standing(&search.incumbent));
    while let Some(forecast) = search.forecast()? {
        search.run_round(&forecast)?;
        control.reached(&search.standing(&search.incumbent));
    }
    Ok(search.standing(&search.incumbent))
}

struct Search<'a, S: Space> {
    space: &'a S,
    portfolio: &'a Portfolio<'a, S>,
    seed: u64,
    clock: Clock<'a>,
    incumbent: Incumbent<S::State>,
    tally: Tally,
    /// Those of the present cycle, once they are made.
    plans: Vec<Option<Plan>>,
    checkpoint: Option<String>,
}

impl<'a, S: Space> Search<'a, S> {
    /// It stands at the request's checkpoint, if that fits.
    fn new(
        space: &'a S,
        portfolio: &'a Portfolio<'a, S>,
        given: Option<Vec<S::State>>,
        mut clock: Clock<'a>,
    ) -> Self {
        let (request, methods) = (portfolio.request, portfolio.methods.len());
        // A search from yesterday's set should not make yesterday's choices again.
        let mix = |seed: u64, &state: &S::State| {
            (seed ^ u64::from(state.into())).wrapping_mul(0x0100_0000_01b3)
        };
        let seed = given.iter().flatten().fold(request.settings.seed, mix);
        let read = |json: &String| checkpoint::read(space, portfolio.outline.nodes, json);
        let resumed = request.checkpoint.as_ref().and_then(read);
        let (incumbent, tally, checkpoint) = match resumed {
            Some((incumbent, tally, seconds)) if tally.fits(methods) => {
                clock.earlier = seconds;
                (incumbent, tally, request.checkpoint.clone())
            }
            _ => {
                let given = given.and_then(|states| Candidate::new(space, states, GIVEN, false));
                (Incumbent::new(space, given), Tally::new(methods), None)
            }
        };
        Self {
            space,
            portfolio,
            seed,
            clock,
            incumbent,
            tally,
            plans: Vec::new(),
            checkpoint,
        }
    }

    fn standing(&self, incumbent: &Incumbent<S::State>) -> Standing {
        incumbent.standing(self.space, self.clock.earlier, self.checkpoint.clone())
    }

    /// The effort for the cycles that have not begun. Under a time limit it follows from the time that is left.
    fn effort_left(&self) -> f64 {
        match self.clock.seconds_left() {
            // However late it is, there is a first round.
            Some(left) if self.tally.rounds == 0 => left.max(1e-3) * speed() / self.portfolio.pace,
            Some(left) => left * speed() / self.portfolio.pace,
            None => self
                .tally
                .effort_left(self.portfolio.request.settings.effort),
        }
    }

    /// The next round that has any runs, and the rounds that are expected after it in its cycle.
    fn forecast(&mut self) -> Result<Option<Vec<Vec<Run>>>, Error> {
        let (outline, tuning) = (&self.portfolio.outline, &self.portfolio.outline.tuning);
        // For a cover or a budget a trial says little, since a longer run may tip one more community.
        let margin = match outline.requires_all() {
            true => tuning.runner_up_margin * outline.nodes as f64 * self.space.node_value(),
            false => f64::INFINITY,
        };
        self.clock.kept = self.space.closing_seconds();
        loop {
            let (left, is_timed) = (self.effort_left(), self.clock.limit.is_some());
            if self.incumbent.is_proven()
                || (left <= 0.0 && (is_timed || self.tally.is_between_cycles()))
            {
                return Ok(None);
            }
            let now = self.clock.seconds();
            if self.tally.is_between_cycles() {
                _ = self.clock.step(self.tally.done);
                self.clock.check()?;
                self.tally.begin_cycle(left, tuning);
                self.tally.cycle_ends =
                    now + self.clock.seconds_left().unwrap_or(0.0) * self.tally.effort / left;
                (self.incumbent.challenger, self.plans) = (None, Vec::new());
            }
            if let Some(left) = self.clock.seconds_left().filter(|_| self.clock.kept > 0.0) {
                self.tally.cycle_ends = self.tally.cycle_ends.min(now + left);
            }
            if self.plans.is_empty() {
                let most = if is_timed {
                    (self.tally.cycle_ends - now).max(0.0) * speed()
                } else {
                    f64::INFINITY
                };
                self.plans = self.portfolio.plans(self.tally.effort, most);
            }
            let forecast = Scheduler::new(&self.tally, &self.plans, tuning, margin).forecast();
            if !forecast[0].is_empty() {
                return Ok(Some(forecast));
            }
            self.tally.advance(tuning);
        }
    }

    /// Runs the first round of the `forecast`, takes in its findings, and writes a checkpoint.
    fn run_round(&mut self, forecast: &[Vec<Run>]) -> Result<(), Error> {
        let (runs, tuning, clock) = (&forecast[0], &self.portfolio.outline.tuning, &self.clock);
        let (planned, in_cycle) = (seconds_of(runs), seconds_of(&forecast.concat()));
        let in_all = in_cycle + self.portfolio.pace * self.effort_left().max(0.0);
        let done = self.tally.done + (1.0 - self.tally.done) * planned / in_all;
        let cycle_left = (self.tally.cycle_ends - clock.seconds()).max(0.0);
        let round = Round {
            space: self.space,
            portfolio: self.portfolio,
            incumbent: &self.incumbent,
            runs,
            effort: self.tally.effort,
            seed: (self.seed, self.tally.rounds),
            clock,
            seconds: clock.limit.map(|_| cycle_left * planned / in_cycle),
            span: (self.tally.done, done),
            show: &|latest| clock.control.reached(&self.standing(latest)),
        };
        let ended = round.run()?;
        for (place, run) in runs.iter().enumerate() {
            let tasks = ended.iter().filter(|findings| findings.run == place);
            self.tally
                .record(run, tasks.map(|findings| findings.ranks()));
        }

        let (pause, crossing) = (
            Stage::at(clock, done),
            tuning.crossover_share * planned / WORK_SECONDS,
        );
        let meter = Meter::new(&pause, crossing as u64 / ended.len() as u64, None);
        let allowance = meter.allowance().with(self.incumbent.ledger.bound, tuning);
        let rng = &mut stream(self.seed, !self.tally.rounds);
        self.incumbent
            .merge(self.space, ended, (allowance, rng), || clock.seconds());
        clock.check()?;
        self.tally.done = done;
        self.tally.advance(tuning);
        self.checkpoint = Some(checkpoint::write::<S>(
            &self.incumbent,
            &self.tally,
            (self.portfolio.outline.nodes, clock.seconds()),
        ));
        Ok(())
    }
}

/// How many times as fast as one thread a run gets. A second thread halves its time, and further ones add tasks to it.
fn speed() -> f64 {
    rayon::current_num_threads().min(2) as f64
}

#[cfg(test)]
mod tests;
