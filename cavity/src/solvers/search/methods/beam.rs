//! With incentives on a small network: beams of several widths, each followed by an exchange of seeds.

use super::exchange::endless_bytes;
use crate::control::Error;
use crate::solvers::exact::small::MOST_NODES;
use crate::solvers::lasting::{self, beam};
use crate::solvers::search::{Method, Outline, Plan, Role, Sets, Task};

const WIDTHS: [usize; 5] = [8, 16, 32, 64, 128];

/// A beam's set may be so many times as dear as the best, since the exchange takes some off.
const SLACK: f32 = 1.15;

pub(super) struct Beam;

impl Method<Sets<'_>> for Beam {
    fn name(&self) -> &'static str {
        "beam"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let seconds = outline.tuning.beam_share * effort.min(1.0) * outline.endless_seconds();
        let bytes =
            endless_bytes(outline) + 64 * MOST_NODES * beam::LEVELS * WIDTHS[WIDTHS.len() - 1] / 4;
        (outline.bribed_nodes? <= MOST_NODES).then(|| Plan::new(Role::Closing, seconds, bytes))
    }

    fn run(&self, task: &mut Task<Sets>) -> Result<(), Error> {
        let (sets, allowance) = (task.space, task.allowance);
        let Some(limit) = task.start.map(|start| SLACK * start.score.rank.cost as f32) else {
            return Ok(());
        };
        for width in WIDTHS {
            if let Some(set) =
                beam::search((sets.asked, sets.rules), (width, limit), allowance.rest())?
            {
                let set = lasting::exchange_and_prune(
                    sets.rules,
                    set,
                    allowance.share(0.08),
                    &mut task.rng,
                )?;
                task.offer(&set);
            }
        }
        Ok(())
    }
}
