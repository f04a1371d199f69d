//! The methods for one question, with their plans, and what a search with them needs.

use super::method::{Method, Plan, Role, Space, Spread};
use super::methods::REDUCTIONS;
use super::outline::Outline;
use super::request::{Needs, Request};
use super::scheduler::{Run, Scheduler, Tally, seconds_of};
use crate::control::{Cost, Error};
use crate::solvers::tuning::Tuning;

/// Under a time limit there is a task for each thread, up to so many, while they take no more memory than this.
const MOST_THREADS: (u64, u64) = (256, 1 << 30);

/// The memory that the rules, the incumbent and its replays take for each node.
const NODE_BYTES: u64 = 64;

pub(crate) struct Portfolio<'a, S> {
    pub methods: Vec<&'a dyn Method<S>>,
    pub outline: Outline,
    pub request: &'a Request,
    /// The seconds for each unit of effort, without those of the methods that run once.
    pub pace: f64,
}

impl<'a, S: Space> Portfolio<'a, S> {
    pub fn new(
        methods: Vec<&'a dyn Method<S>>,
        mut outline: Outline,
        request: &'a Request,
    ) -> Result<Self, Error> {
        request.settings.check()?;
        let names = Vec::from_iter(methods.iter().map(|method| method.name()));
        outline.tuning = Tuning::parse(&request.tuning, &names)?;
        if outline.is_endless() && outline.requires_all() && outline.is_huge() {
            (outline.tuning.rounds, outline.tuning.fewest_tasks) = (1, 1);
        }
        let mut portfolio = Self {
            methods,
            outline,
            request,
            pace: 0.0,
        };
        let mut runs = portfolio.first_cycle(1.0).concat();
        runs.retain(|run| {
            matches!(
                run.plan.role,
                Role::Building | Role::Improving | Role::Proving
            )
        });
        portfolio.pace = seconds_of(&runs).max(1e-3);
        Ok(portfolio)
    }

    /// Each method's plan at this effort, unless its shortest run takes more than `most` seconds.
    pub fn plans(&self, effort: f64, most: f64) -> Vec<Option<Plan>> {
        let plan = |method: &&dyn Method<S>| {
            let is_needed = self.outline.nodes > 0 || method.name() == REDUCTIONS;
            let is_on = is_needed && !self.outline.tuning.off.contains(&method.name());
            let plan = is_on.then(|| method.plan(&self.outline, effort))?;
            plan.filter(|plan| plan.shortest <= most)
        };
        self.methods.iter().map(plan).collect()
    }

    /// The rounds that are expected of a first cycle at this effort.
    fn first_cycle(&self, effort: f64) -> Vec<Vec<Run>> {
        let (mut tally, tuning) = (Tally::new(self.methods.len()), &self.outline.tuning);
        tally.begin_cycle(effort, tuning);
        let plans = self.plans(effort, f64::INFINITY);
        Scheduler::new(&tally, &plans, tuning, 0.0).forecast()
    }

    pub fn needs(&self) -> Needs {
        let (tuning, limit) = (&self.outline.tuning, self.request.seconds());
        let effort = limit.map_or(self.request.settings.effort, |limit| limit / self.pace);
        // The largest cycle needs the most. Any method that builds may be its leader.
        let largest = effort.clamp(1e-3, tuning.cycle_effort);
        let mut rounds = self.first_cycle(largest);
        let work = seconds_of(&rounds.concat()) + self.pace * (effort - largest).max(0.0);
        let plans = self.plans(largest, f64::INFINITY).into_iter().flatten();
        let builders = plans.filter(|plan| plan.role == Role::Building);
        rounds.extend(builders.map(|plan| vec![Run::new((0, plan), plan.seconds, tuning)]));

        let (mut bytes, mut threads, mut longest, mut task_bytes) = (0, 1, 0f64, 1);
        for runs in &rounds {
            let of_tasks = |run: &Run| run.plan.bytes * run.tasks as u64;
            bytes = bytes.max(runs.iter().map(of_tasks).sum());
            longest = longest.max(seconds_of(runs));
            for run in runs {
                match run.plan.spread {
                    Spread::Threads(own) => threads = threads.max(own),
                    Spread::Tasks(_) => {
                        (threads, task_bytes) =
                            (threads.max(run.tasks), task_bytes.max(run.plan.bytes))
                    }
                }
            }
        }
        if limit.is_some() {
            threads = threads.max((MOST_THREADS.1 / task_bytes).min(MOST_THREADS.0) as usize);
            bytes = bytes.max(task_bytes * threads as u64);
        }
        Needs {
            cost: Cost {
                bytes: bytes + NODE_BYTES * self.outline.nodes as u64,
                work: limit.unwrap_or(work),
                threads,
            },
            longest_round: longest.min(limit.unwrap_or(f64::INFINITY)),
        }
    }
}
