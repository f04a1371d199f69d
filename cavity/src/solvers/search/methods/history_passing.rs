//! The paper's algorithm, where rules are not monotone. No set can be repaired there by adding nodes, so the other
//! methods may find none, and the best λ differs widely from rule to rule.

use crate::control::Error;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::hpr::{self, Settings};
use crate::solvers::search::passing::MAX_BYTES;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Spread, Task};

/// The λ that are tried after the paper's own.
const LAMBDAS: [f64; 4] = [4.0, 2.0, 1.0, 0.5];
const RUNS: f64 = (1 + LAMBDAS.len()) as f64;

/// Fewer iterations find nothing.
const FEWEST_ITERATIONS: f64 = 100.0;

pub(super) struct HistoryPassing;

fn defaults(outline: &Outline, p: usize) -> Settings {
    let mean_degree = (outline.size - outline.nodes) as f64 / outline.nodes.max(1) as f64;
    Settings::defaults(mean_degree, p, outline.nodes)
}

impl HistoryPassing {
    /// The plan for the paper's iterations, if they are affordable.
    fn in_full(outline: &Outline) -> Option<Plan> {
        let applies = !outline.is_monotone && outline.requires_all() && !outline.classes.is_empty();
        let p = outline.deadline.filter(|_| applies)?;
        let cost = hpr::cost_of_classes(&outline.classes, p, &defaults(outline, p)).ok()?;
        let most = outline.tuning.hpr_seconds * outline.stretch() * outline.effort.max(1.0);
        (RUNS * cost.work <= most && cost.bytes <= MAX_BYTES).then(|| Plan {
            spread: Spread::Threads(cost.threads),
            ..Plan::new(Role::Opening, RUNS * cost.work, cost.bytes as usize)
        })
    }
}

impl Method<Sets<'_>> for HistoryPassing {
    fn name(&self) -> &'static str {
        "hpr"
    }

    fn plan(&self, outline: &Outline, _: f64) -> Option<Plan> {
        let plan = Self::in_full(outline)?;
        let seconds = plan.seconds * outline.effort.min(1.0);
        Some(Plan { seconds, ..plan })
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (model, outline) = (task.space.rules.model, task.outline);
        let (Some(full), Some(p), true) = (
            Self::in_full(outline),
            outline.deadline,
            model.requires_consensus(),
        ) else {
            return Ok(());
        };
        let mut settings = defaults(outline, p);
        let share = task.allowance.work as f64 * WORK_SECONDS / full.seconds;
        settings.iterations = (share * f64::from(settings.iterations))
            .round()
            .max(FEWEST_ITERATIONS) as u32;
        settings.seed = task.space.request.settings.seed;
        for lambda in [settings.lambda].into_iter().chain(LAMBDAS) {
            let run = hpr::answer(model, &Settings { lambda, ..settings }, &task.allowance)?;
            task.count_sweeps(run.iterations.into());
            run.best.iter().for_each(|best| task.offer(&best.set));
        }
        Ok(())
    }
}
