//! The search itself: methods run in rounds until the best set is proven, or the effort or the time is spent.

use std::time::Instant;

use super::checkpoint;
use super::incumbent::Incumbent;
use super::method::{Candidate, Method, Plan, Role, Space, Spread};
use super::outline::Outline;
use super::request::{Needs, Request, Standing};
use super::round::{Clock, Round};
use super::scheduler::{Run, Scheduler, Tally, seconds_of};
use crate::control::{Control, Cost, Error, Stage, stream};
use crate::solvers::allowance::{Meter, WORK_SECONDS};
use crate::solvers::tuning::Tuning;

/// What the column `method` calls the user's set.
pub(crate) const GIVEN: &str = "start";

/// Under a time limit there is a task for each thread, up to so many, while they take no more memory than this.
const MOST_THREADS: (u64, u64) = (256, 1 << 30);

/// The memory that the rules, the incumbent and its replays take for each node.
const NODE_BYTES: u64 = 64;

/// The methods for one question.
struct Portfolio<'a, S> {
    methods: &'a [&'a dyn Method<S>],
    outline: Outline,
}

impl<'a, S: Space> Portfolio<'a, S> {
    fn new(
        methods: &'a [&'a dyn Method<S>],
        outline: &Outline,
        request: &Request,
    ) -> Result<Self, Error> {
        request.settings.check()?;
        let names = Vec::from_iter(methods.iter().map(|method| method.name()));
        let tuning = Tuning::parse(&request.tuning, &names)?;
        Ok(Self {
            methods,
            outline: Outline {
                tuning,
                ..outline.clone()
            },
        })
    }

    /// Each method's plan at this effort, unless its shortest run takes more than `most` seconds.
    fn plans(&self, effort: f64, most: f64) -> Vec<Option<Plan>> {
        let plan = |method: &&dyn Method<S>| {
            let is_on = !self.outline.tuning.off.contains(&method.name());
            is_on
                .then(|| method.plan(&self.outline, effort))?
                .filter(|plan| plan.shortest <= most)
        };
        self.methods.iter().map(plan).collect()
    }

    /// The rounds that are expected of a first cycle at this effort.
    fn first_cycle(&self, effort: f64) -> Vec<Vec<Run>> {
        let (mut tally, tuning) = (Tally::new(self.methods.len()), &self.outline.tuning);
        tally.begin_cycle(effort, tuning);
        let plans = &self.plans(effort, f64::INFINITY);
        Scheduler {
            tally: &tally,
            plans,
            tuning,
            margin: 0.0,
        }
        .forecast()
    }

    /// The seconds for each unit of effort, without those of the methods that run once.
    fn pace(&self) -> f64 {
        let runs = self.first_cycle(1.0).into_iter().flatten();
        let repeated = runs.filter(|run| matches!(run.plan.role, Role::Building | Role::Improving));
        repeated.map(|run| run.seconds).sum::<f64>().max(1e-3)
    }
}

/// What a search with these `methods` needs.
pub(crate) fn needs<S: Space>(
    methods: &[&dyn Method<S>],
    outline: &Outline,
    request: &Request,
) -> Result<Needs, Error> {
    let portfolio = Portfolio::new(methods, outline, request)?;
    let (tuning, pace) = (&portfolio.outline.tuning, portfolio.pace());
    let limit = request.time_limit.map(|limit| limit.as_secs_f64());
    let effort = limit.map_or(request.settings.effort, |limit| limit / pace);
    // The largest cycle needs the most. Any method that builds may be its leader.
    let largest = effort.clamp(1e-3, tuning.cycle_effort);
    let mut rounds = portfolio.first_cycle(largest);
    let work = rounds.iter().map(|runs| seconds_of(runs)).sum::<f64>()
        + pace * (effort - largest).max(0.0);
    let builders = portfolio
        .plans(largest, f64::INFINITY)
        .into_iter()
        .flatten();
    let builders = builders.filter(|plan| plan.role == Role::Building);
    rounds.extend(builders.map(|plan| vec![Run::new((0, plan), plan.seconds, tuning)]));

    let (mut bytes, mut threads, mut longest) = (0, 1, 0f64);
    for runs in &rounds {
        let width = |run: &Run| match run.plan.spread {
            Spread::Threads(threads) => threads,
            Spread::Tasks(_) => run.tasks,
        };
        bytes = bytes.max(
            runs.iter()
                .map(|run| run.plan.bytes * run.tasks as u64)
                .sum(),
        );
        threads = runs.iter().map(width).fold(threads, usize::max);
        longest = longest.max(seconds_of(runs));
    }
    let split = rounds
        .iter()
        .flatten()
        .filter(|run| matches!(run.plan.spread, Spread::Tasks(_)));
    if let Some(each) = split
        .map(|run| run.plan.bytes.max(1))
        .max()
        .filter(|_| limit.is_some())
    {
        threads = threads.max((MOST_THREADS.1 / each).min(MOST_THREADS.0) as usize);
        bytes = bytes.max(each * threads as u64);
    }
    Ok(Needs {
        cost: Cost {
            bytes: bytes + NODE_BYTES * outline.nodes as u64,
            work: limit.unwrap_or(work),
            threads,
        },
        longest_round: longest.min(limit.unwrap_or(f64::INFINITY)),
    })
}

/// Searches `space` on the current rayon pool, from the user's start if one is `given`.
pub(crate) fn search<S: Space>(
    space: &S,
    (methods, outline): (&[&dyn Method<S>], &Outline),
    given: Option<Vec<S::State>>,
    request: &Request,
    control: &dyn Control,
) -> Result<Standing, Error> {
    let began = Instant::now();
    let portfolio = Portfolio::new(methods, outline, request)?;
    let (outline, tuning, pace) = (
        &portfolio.outline,
        &portfolio.outline.tuning,
        portfolio.pace(),
    );
    // A search from yesterday's set should not make yesterday's choices again.
    let mix = |seed: u64, &state: &S::State| {
        (seed ^ u64::from(state.into())).wrapping_mul(0x0100_0000_01b3)
    };
    let seed = given.iter().flatten().fold(request.settings.seed, mix);
    let resumed = request
        .checkpoint
        .as_ref()
        .and_then(|json| checkpoint::read(space, outline.nodes, json));
    let resumed = resumed.filter(|(_, tally, _)| tally.fits(methods.len()));
    let mut saved = resumed.as_ref().and(request.checkpoint.clone());
    let (mut incumbent, mut tally, earlier) = resumed.unwrap_or_else(|| {
        let given = given.and_then(|states| {
            Some(Candidate {
                score: space.judge(&states)?,
                states,
                method: GIVEN.into(),
                by_messages: false,
            })
        });
        (Incumbent::new(space, given), Tally::new(methods.len()), 0.0)
    });
    let limit = request.time_limit.map(|limit| limit.as_secs_f64());
    let clock = &Clock {
        control,
        began,
        earlier,
        limit,
        is_stopped: false.into(),
    };
    control.reached(&incumbent.standing(space, earlier, saved.clone()));

    // A second thread halves the time of any run, and further ones mostly add tasks to it.
    let speed = rayon::current_num_threads().min(2) as f64;
    let mut plans = None;
    while !incumbent.is_proven() {
        let time_left = limit.map(|limit| limit - clock.seconds());
        if time_left.is_some_and(|left| left <= 0.0) && tally.rounds > 0 {
            break;
        }
        if tally.is_between_cycles() {
            let left = time_left.map_or(tally.effort_left(request.settings.effort), |left| {
                left.max(1e-3) * speed / pace
            });
            if left <= 0.0 {
                break;
            }
            tally.begin_cycle(left, tuning);
            tally.cycle_ends = clock.seconds() + time_left.unwrap_or(0.0) * tally.effort / left;
            (incumbent.challenger, plans) = (None, None);
        }
        let most = limit.map_or(f64::INFINITY, |_| {
            (tally.cycle_ends - clock.seconds()) * speed
        });
        let scheduler = Scheduler {
            tally: &tally,
            plans: plans.get_or_insert_with(|| portfolio.plans(tally.effort, most)),
            tuning,
            margin: tuning.runner_up_margin * outline.nodes as f64 * space.node_value(),
        };
        let forecast = scheduler.forecast();
        let (runs, planned) = (&forecast[0], seconds_of(&forecast[0]));
        if runs.is_empty() {
            tally.advance(tuning);
            continue;
        }
        let in_cycle: f64 = forecast.iter().map(|runs| seconds_of(runs)).sum();
        let in_all = in_cycle + pace * tally.effort_left(request.settings.effort);
        let span = (
            tally.done,
            tally.done + (1.0 - tally.done) * planned / in_all,
        );
        let round = Round {
            space,
            outline,
            methods,
            incumbent: &incumbent,
            runs,
            effort: tally.effort,
            seed: (seed, tally.rounds),
            clock,
            seconds: limit
                .map(|_| (tally.cycle_ends - clock.seconds()).max(0.0) * planned / in_cycle),
            span,
            show: &|latest| control.reached(&latest.standing(space, earlier, saved.clone())),
        };
        let ended = round.run()?;
        for (place, run) in runs.iter().enumerate() {
            let tasks = ended.iter().filter(|(slot, _)| slot.run == place);
            let rank = |set: Option<&Candidate<S::State>>| set.map(|set| set.score.rank);
            tally.record(
                run,
                tasks.map(|(slot, found)| {
                    (rank(round.start_of(*slot).0), rank(found.best.as_ref()))
                }),
            );
        }

        let pause = Stage::at(clock, span.1);
        let crossing = tuning.crossover_share * planned / WORK_SECONDS / ended.len() as f64;
        let meter = Meter::new(&pause, crossing as u64, None);
        let allowance = meter.allowance().with(incumbent.ledger.bound, tuning);
        let findings = ended.into_iter().map(|(_, findings)| findings).collect();
        incumbent.merge(
            space,
            findings,
            (allowance, &mut stream(seed, !tally.rounds)),
            || clock.seconds(),
        );
        clock.check()?;
        tally.done = span.1;
        tally.advance(tuning);
        saved = Some(checkpoint::write::<S>(&incumbent, &tally, clock.seconds()));
        control.reached(&incumbent.standing(space, earlier, saved.clone()));
    }
    Ok(incumbent.standing(space, earlier, saved))
}

#[cfg(test)]
mod tests;
