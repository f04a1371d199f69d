//! Turns the user's question into the one that the methods search: without incentives, and smaller where that loses no
//! best set. The methods never know.

mod bypass;
mod components;
mod edit;
pub(crate) mod expansion;
mod mutual;
mod settled;
mod step;
#[cfg(test)]
mod tests;

use self::edit::Edit;
use self::step::{Step, mapped};
use crate::control::{Control, Error};
use crate::model::compiled::Model;
use crate::model::derived::Derived;
use crate::model::inequalities::Inequalities;

/// The nodes and arcs of all questions that are built on the way: so many, or so many times those of the first.
const MOST_BUILT: (usize, usize) = (12_000_000, 5);

/// The seconds that it takes to build one of them.
const BUILD_SECONDS: f64 = 1e-7;

/// A rule says how to make a question smaller.
type Rule = fn(&Inequalities, &mut Edit);

/// They serve where +1 lasts, there is no deadline, and every target must be won. The first serves all monotone rules.
const RULES: [Rule; 6] = [
    settled::drop_idle_nodes,
    settled::grant_certain_nodes,
    components::grant_earlier_components,
    bypass::bypass_dominated_nodes,
    mutual::seed_dominating_nodes,
    mutual::grant_arcs_on_no_open_cycle,
];

/// A derived question, and the way between its sets and the user's.
pub(crate) struct Reduction {
    pub derived: Derived,
    steps: Vec<Step>,
}

/// The most seconds that reducing a question of this `size` takes.
pub(crate) fn seconds(size: usize) -> f64 {
    BUILD_SECONDS * MOST_BUILT.0.min(40 * size).max(MOST_BUILT.1 * size) as f64
}

impl Reduction {
    /// Applies the rules to a question without incentives, unless none of them changes it.
    pub fn of(rules: &Inequalities, control: &dyn Control) -> Result<Option<Self>, Error> {
        let model = rules.model;
        if !rules.monotone || !model.is_sure() {
            return Ok(None);
        }
        let deadline = rules.binding_deadline();
        let is_endless = rules.lasting && deadline.is_none() && model.requires_all();
        let list = if is_endless { &RULES[..] } else { &RULES[..1] };
        Self::by(list, rules, deadline, control)
    }

    fn by(
        list: &[Rule],
        rules: &Inequalities,
        deadline: Option<usize>,
        control: &dyn Control,
    ) -> Result<Option<Self>, Error> {
        let most = MOST_BUILT.0.max(MOST_BUILT.1 * rules.size());
        let (mut reduction, mut next, mut built) = (None::<Self>, 0, 0);
        while built < most {
            let model = reduction.as_ref().map(|so_far| so_far.derived.model());
            let derived = model.as_ref().map(Inequalities::of);
            let now = derived.as_ref().unwrap_or(rules);
            let mut edit = Edit::new(now);
            for _ in list {
                control.step(0.0)?;
                if edit.is_empty() {
                    list[next % list.len()](now, &mut edit);
                    next += 1;
                }
            }
            if edit.is_empty() {
                break;
            }
            built += now.size();
            let (derived, step) = edit.apply(now, deadline)?;
            let mut steps = reduction.map_or_else(Vec::new, |so_far| so_far.steps);
            steps.push(step);
            reduction = Some(Self { derived, steps });
        }
        Ok(reduction)
    }

    /// The user's set for one of the derived question.
    pub fn lift(&self, set: &[bool]) -> Vec<bool> {
        (self.steps.iter().rev()).fold(set.to_vec(), |set, step| {
            let mut lifted = mapped(&set, &step.origins, step.heirs.len());
            step.seeds.iter().for_each(|&(seed, _)| lifted[seed] = true);
            lifted
        })
    }

    /// A set of the derived question. If the user's `set` is an answer, it is one too, and lifts to no dearer one.
    pub fn project(&self, set: &[bool]) -> Vec<bool> {
        let set = self.steps.iter().fold(set.to_vec(), |mut set, step| {
            for &(seed, spare) in &step.seeds {
                if !std::mem::replace(&mut set[seed], true) {
                    spare.into_iter().for_each(|spare| set[spare] = false);
                }
            }
            mapped(&set, &step.heirs, step.origins.len())
        });
        let model = self.derived.model();
        (0..set.len())
            .map(|node| model.start(node).unwrap_or(set[node]))
            .collect()
    }

    /// The cost of the seeds that it has chosen, in the units of the user's `model`.
    pub fn units(&self, model: &Model) -> i64 {
        model.units_of(&self.lift(&[]))
    }
}
