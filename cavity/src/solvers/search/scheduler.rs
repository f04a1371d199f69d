//! Decides which methods run in each round, and for how long. It knows their plans and their results, and no set.
//!
//! A search goes in cycles of growing effort. In each, one long run builds a new set, and then rounds of growing length
//! improve it. The first cycle opens with quick sets, the bound, and a trial of each method that could do the building.
//! That cycle is the whole of a search at effort 1, so a much higher effort cannot do worse.

use serde::{Deserialize, Serialize};

use super::method::{Plan, Role, Spread};
use crate::model::objective::Rank;
use crate::solvers::tuning::Tuning;

/// The most tasks of one run, unless a time limit makes them as many as the threads.
const MOST_TASKS: usize = 16;

/// A bound of fewer seconds is not kept waiting for the trials, which it may make needless.
const QUICK_BOUND: f64 = 0.1;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Stage {
    #[default]
    Opening,
    Trials,
    Leader,
    RunnerUp,
    Improving(u32),
    Proof,
}

/// How a method has done.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
struct Record {
    /// The best set that it has built. One that has not run is given the benefit of the doubt.
    built: Option<Rank>,
    /// Its gain for each second, in its recent rounds.
    pace: Option<f64>,
}

/// All that the scheduler remembers.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    /// The rounds that have ended.
    pub rounds: u64,
    /// The share of the search that is done.
    pub done: f64,
    /// The cycles that have begun.
    cycles: u32,
    /// The next one of the cycle, if it has one.
    stage: Option<Stage>,
    /// That of the cycle, and that of all cycles so far with it.
    pub effort: f64,
    effort_given: f64,
    /// Under a time limit, the seconds at which the cycle ends.
    pub cycle_ends: f64,
    /// The method that has built this cycle's set.
    leader: Option<usize>,
    /// For each method.
    records: Vec<Record>,
}

/// One method's part in a round.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Run {
    pub method: usize,
    pub plan: Plan,
    /// On one core, for all of its tasks together.
    pub seconds: f64,
    pub tasks: usize,
}

impl Run {
    pub fn new((method, plan): (usize, Plan), seconds: f64, tuning: &Tuning) -> Self {
        let seconds = seconds.max(1e-6);
        let tasks = match plan.spread {
            Spread::Threads(_) => 1,
            // A power of two keeps 2, 4 or 8 cores busy to the end.
            Spread::Tasks(each) => (1 << ((seconds / each) as usize).clamp(1, MOST_TASKS).ilog2())
                .max(tuning.fewest_tasks),
        };
        Self {
            method,
            plan,
            seconds,
            tasks,
        }
    }
}

pub(super) fn seconds_of(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.seconds).sum()
}

/// The effort of the cycle with this number, when so much is `left`. No cycle is much shorter than the one before.
fn cycle_effort(number: u32, left: f64, tuning: &Tuning) -> f64 {
    let most = tuning.cycle_effort;
    let wanted = tuning.cycle_growth.powf(number.into()).min(most);
    if left >= 3.0 * wanted {
        wanted
    } else {
        left / (left / most).ceil()
    }
}

impl Tally {
    pub fn new(methods: usize) -> Self {
        Self {
            records: vec![Record::default(); methods],
            ..Self::default()
        }
    }

    pub fn fits(&self, methods: usize) -> bool {
        self.records.len() == methods
            && self.effort > 0.0
            && self.leader.is_none_or(|leader| leader < methods)
    }

    pub fn is_between_cycles(&self) -> bool {
        self.stage.is_none()
    }

    /// What is left of the `whole` effort for the cycles that have not begun.
    pub fn effort_left(&self, whole: f64) -> f64 {
        Some(whole - self.effort_given)
            .filter(|&left| left > 1e-9 * whole)
            .unwrap_or(0.0)
    }

    /// Begins a cycle with a part of the effort that is `left`.
    pub fn begin_cycle(&mut self, left: f64, tuning: &Tuning) {
        self.effort = cycle_effort(self.cycles, left, tuning);
        self.effort_given += self.effort;
        self.stage = Some(if self.cycles == 0 {
            Stage::Opening
        } else {
            Stage::Leader
        });
        self.cycles += 1;
    }

    /// Notes, for each task of a `run`, the set that it started from and the best that it found.
    pub fn record(&mut self, run: &Run, tasks: impl Iterator<Item = (Option<Rank>, Option<Rank>)>) {
        let (record, mut gain) = (&mut self.records[run.method], 0);
        let is_first = record.built.is_none();
        // A trial that gives no set leaves the doubt.
        let is_trial = self.stage == Some(Stage::Trials);
        for (from, found) in tasks.filter(|(_, found)| found.is_some() || !is_trial) {
            let lead = from
                .zip(found)
                .map_or(0, |(from, found)| found.lead_over(from).max(0));
            gain += lead;
            // A method that merely keeps the set of another gets no credit for it.
            if is_first || lead > 0 {
                record.built = Some(
                    found
                        .unwrap_or(Rank::WORST)
                        .min(record.built.unwrap_or(Rank::WORST)),
                );
            }
        }
        let pace = gain as f64 / run.seconds;
        record.pace = Some((record.pace.unwrap_or(pace) + 3.0 * pace) / 4.0);
        if self.stage == Some(Stage::Leader) {
            self.leader = Some(run.method);
        }
    }

    /// Moves on to the next round, which may have no runs.
    pub fn advance(&mut self, tuning: &Tuning) {
        self.rounds += 1;
        self.stage = self.stage.and_then(|stage| stage.next(tuning));
    }
}

impl Stage {
    fn next(self, tuning: &Tuning) -> Option<Self> {
        match self {
            Self::Opening => Some(Self::Trials),
            Self::Trials => Some(Self::Leader),
            Self::Leader => Some(Self::RunnerUp),
            Self::RunnerUp => Some(Self::Improving(0)),
            Self::Improving(round) if round + 1 < tuning.rounds => Some(Self::Improving(round + 1)),
            Self::Improving(_) => Some(Self::Proof),
            Self::Proof => None,
        }
    }
}

/// The rounds of one cycle.
pub(super) struct Scheduler<'a> {
    tally: &'a Tally,
    /// For each method, at the cycle's effort.
    plans: &'a [Option<Plan>],
    tuning: &'a Tuning,
    /// How far the runner-up may be behind, in the value of a rank.
    margin: f64,
}

impl<'a> Scheduler<'a> {
    pub fn new(
        tally: &'a Tally,
        plans: &'a [Option<Plan>],
        tuning: &'a Tuning,
        margin: f64,
    ) -> Self {
        Self {
            tally,
            plans,
            tuning,
            margin,
        }
    }

    /// The next round and those that are expected to follow it in this cycle.
    pub fn forecast(&self) -> Vec<Vec<Run>> {
        let stages = std::iter::successors(self.tally.stage, |stage| stage.next(self.tuning));
        // Until the leader has run, nothing says that the runner-up will.
        let is_expected =
            |&stage: &Stage| stage != Stage::RunnerUp || self.tally.stage == Some(stage);
        stages
            .filter(is_expected)
            .map(|stage| self.runs(stage))
            .collect()
    }

    fn with_role(&self, roles: &[Role]) -> Vec<(usize, Plan)> {
        let planned =
            (0..self.plans.len()).filter_map(|method| Some((method, self.plans[method]?)));
        planned
            .filter(|(_, plan)| roles.contains(&plan.role))
            .collect()
    }

    fn runs(&self, stage: Stage) -> Vec<Run> {
        let (tuning, records) = (self.tuning, &self.tally.records);
        let mut builders = self.with_role(&[Role::Building]);
        builders.sort_by_key(|&(method, _)| records[method].built);
        let longest = builders
            .iter()
            .map(|(_, plan)| plan.seconds)
            .fold(0.0, f64::max);
        let is_quick = |(_, plan): &(usize, Plan)| plan.seconds < QUICK_BOUND || builders.len() < 2;
        let (quick, slow) = self
            .with_role(&[Role::Bound])
            .into_iter()
            .partition(is_quick);
        let mut chosen = match stage {
            Stage::Opening => [self.with_role(&[Role::Opening, Role::Given]), quick].concat(),
            Stage::Trials => slow,
            Stage::Proof if self.tally.cycles == 1 => {
                self.with_role(&[Role::Proving, Role::Closing])
            }
            Stage::Proof => self.with_role(&[Role::Proving]),
            Stage::Leader => Vec::from_iter(builders.first().copied()),
            Stage::RunnerUp => return Vec::from_iter(self.runner_up(&builders, longest)),
            Stage::Improving(round) => {
                let leader = self
                    .tally
                    .leader
                    .or(builders.first().map(|&(method, _)| method));
                let plan = leader.and_then(|leader| self.plans[leader]);
                return self.improving(round, plan.map_or(1.0, |plan| plan.leaves));
            }
        };
        if stage == Stage::Trials && builders.len() > 1 {
            builders.retain(|(_, plan)| plan.shortest <= tuning.trial_limit * longest);
            for (_, plan) in &mut builders {
                plan.seconds = plan.shortest.max(tuning.trial_share * plan.seconds);
            }
            chosen.extend(builders);
        }
        let run = |planned: (usize, Plan)| Run::new(planned, planned.1.seconds, tuning);
        chosen.into_iter().map(run).collect()
    }

    /// A run for the best of the other `builders`, if it may overtake the leader.
    fn runner_up(&self, builders: &[(usize, Plan)], longest: f64) -> Option<Run> {
        let (records, leader) = (&self.tally.records, self.tally.leader?);
        let &(method, plan) = builders.iter().find(|&&(method, _)| method != leader)?;
        let (ahead, spent) = (records[leader].built?, self.plans[leader]?.seconds);
        let seconds = match records[method].built {
            Some(behind) if behind < ahead => plan.seconds,
            Some(behind)
                if behind.is_answer() != ahead.is_answer()
                    || ahead.lead_over(behind) as f64 > self.margin =>
            {
                return None;
            }
            _ => (longest - spent)
                .max(self.tuning.runner_up_share * longest)
                .min(plan.seconds),
        };
        (seconds >= plan.shortest).then(|| Run::new((method, plan), seconds, self.tuning))
    }

    /// The improving methods share this `share` of the time of the longest of them, by how fast they gain.
    fn improving(&self, round: u32, share: f64) -> Vec<Run> {
        let (tuning, pace) = (self.tuning, |method: usize| self.tally.records[method].pace);
        let active = self.with_role(&[Role::Improving]);
        let size = |round: u32| tuning.round_growth.powf(round.into());
        let longest = active
            .iter()
            .map(|(_, plan)| plan.seconds)
            .fold(0.0, f64::max);
        let seconds = share * longest * size(round) / (0..tuning.rounds).map(size).sum::<f64>();
        let fastest = active
            .iter()
            .filter_map(|&(method, _)| pace(method))
            .fold(0.0, f64::max);
        let weight = |&(method, plan): &(usize, Plan)| {
            let merit = pace(method)
                .filter(|_| fastest > 0.0)
                .map_or(1.0, |pace| pace / fastest);
            plan.seconds * merit.max(tuning.least_weight)
        };
        let total: f64 = active.iter().map(weight).sum();
        active
            .iter()
            .map(|planned| Run::new(*planned, seconds * weight(planned) / total, tuning))
            .collect()
    }
}
