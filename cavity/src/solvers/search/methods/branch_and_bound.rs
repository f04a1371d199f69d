//! An exact search, where every component is small. A short one opens the search, and mostly ends it. A long one
//! follows each cycle, with the best set to beat.

use crate::control::{Control, Error};
use crate::solvers::exact;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

/// With more free nodes in one component than this it seldom ends, and gets only the second number's share of its time.
const HOPEFUL: (usize, f64) = (72, 0.15);

pub(super) struct BranchAndBound(pub Role);

impl Method<Sets<'_>> for BranchAndBound {
    fn name(&self) -> &'static str {
        "branch and bound"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let share = if outline.small_parts? <= HOPEFUL.0 {
            1.0
        } else {
            HOPEFUL.1
        };
        let seconds = match self.0 {
            Role::Opening => outline.tuning.exact_opening * effort.min(1.0),
            _ => outline.tuning.exact_seconds * effort,
        };
        Some(Plan::new(self.0, share * seconds, 8 << 20))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (rules, allowance) = (task.space.rules, task.allowance);
        let Some(parts) = exact::parts(rules) else {
            return Ok(());
        };
        let known = task.start.filter(|start| start.score.rank.is_answer());
        let known = known.map(|start| (&start.states[..], start.score.rank));
        if exact::solve(rules, &parts, known, allowance, &mut |set| task.offer(set)).is_err() {
            return Ok(allowance.step(0.0)?);
        }
        let ranks = task.best().into_iter().chain(known.map(|known| known.1));
        let best = ranks.filter(|rank| rank.is_answer()).min();
        task.prove(best.ok_or_else(no_answer)?.value);
        Ok(())
    }
}

pub(super) fn no_answer() -> Error {
    Error::Refused("the question has no answer: all sets were tried or ruled out".into())
}
