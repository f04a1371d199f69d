//! Where the reductions leave no node, their set is the answer. To switch this method off is to switch them off.

use crate::control::Error;
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

pub(crate) const REDUCTIONS: &str = "reductions";

pub(super) struct Reductions;

impl Method<Sets<'_>> for Reductions {
    fn name(&self) -> &'static str {
        REDUCTIONS
    }

    fn plan(&self, outline: &Outline, _: f64) -> Option<Plan> {
        (outline.nodes == 0).then(|| Plan::new(Role::Opening, 0.0, 0))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        task.offer(&[]);
        task.prove_optimal();
        Ok(())
    }
}
