//! What a set does, node by node. It is for the `takeover` binary alone, and changes with it.

use std::collections::{HashSet, VecDeque};

use crate::control::{Control, Error};
use crate::model::compiled::Model;
use crate::model::inequalities::Inequalities;
use crate::model::objective::Horizon;
use crate::model::question::Question;
pub use crate::solvers::baselines::{Answer, Baseline};
use crate::solvers::lasting::{closure::Closure, timetable::Timetable};
use crate::solvers::local::cascade::{Cascade, most_steps};
use crate::solvers::local::deficit::Dynamics;
pub use crate::worlds::evaluation::chances;
use crate::worlds::evaluation::default_worlds;

/// The most worlds on which a loss is measured.
const LOSS_WORLDS: usize = 2048;

/// The most (node, step) cells of a dynamics that is kept up to date.
const MOST_CELLS: usize = 20_000_000;

/// The most substitutes of one node.
const SUBSTITUTES: usize = 3;

/// The nearest nodes that are tried as substitutes: in one world, and in many.
const CANDIDATES: (usize, usize) = (200, 20);

/// The model of `question`, whether or not it has an answer.
pub fn dynamics(question: Question<'_>) -> Result<Model<'_>, Error> {
    question.without_answer()
}

/// For each node of a sure question, the step from which it stays +1.
pub fn steps(model: &Model, set: &[bool]) -> Result<Vec<Option<usize>>, Error> {
    model.settling(set)
}

/// What the set owes to one chosen node.
#[derive(Debug, Clone, Default)]
pub struct Part {
    /// That node.
    pub node: usize,
    /// The targets that are lost if it alone refuses, on average if there are many worlds.
    pub loss: Option<f64>,
    /// The nearest nodes with which in its place no fewer are won, within any budget.
    pub substitutes: Option<Vec<usize>>,
}

/// The part of each node that is a seed or gets an incentive. If `control` stops it, some values are missing: first the
/// substitutes, and then the losses of the nodes of least degree.
pub fn parts(
    model: &Model,
    set: &[bool],
    seed: u64,
    control: &dyn Control,
) -> Result<Vec<Part>, Error> {
    let mut bought = vec![Vec::new(); model.nodes()];
    let owners = (0..model.nodes()).chain(model.incentives().map(|offer| offer.0));
    for (choice, node) in owners.enumerate().filter(|&(choice, _)| set[choice]) {
        bought[node].push(choice);
    }
    let chosen = (0..model.nodes()).filter(|&node| !bought[node].is_empty());
    let mut parts = Vec::from_iter(chosen.map(|node| Part {
        node,
        ..Part::default()
    }));
    parts.sort_by_key(|part| std::cmp::Reverse(model.influence.readers(part.node).len()));

    let free = model.without_fixed_starts();
    let rules = Inequalities::of(&free);
    let mut trial = Trial::new(&rules, set, seed);
    let mut fill = || -> Result<(), Error> {
        let (won, cost) = (trial.won_with(&[], control)?, model.units_of(set));
        if matches!(trial, Trial::Endless(_)) {
            by_halves(&mut Closure::new(&rules), &mut parts, won, control)?;
        }
        for part in parts.iter_mut().filter(|part| part.loss.is_none()) {
            part.loss = Some(won - trial.won_with(&bought[part.node], control)?);
        }
        for part in &mut parts {
            let (node, mut found) = (part.node, Vec::new());
            let without = cost
                - bought[node]
                    .iter()
                    .map(|&choice| model.units(choice))
                    .sum::<i64>();
            let may_join = |other: usize| {
                !set[other]
                    && model.start(other).is_none()
                    && model.objective.affords(without + model.units(other))
            };
            let most = match model.start(node) {
                Some(true) => 0,
                _ if model.is_sure() => CANDIDATES.0,
                _ => CANDIDATES.1,
            };
            trial.flip(&bought[node]);
            for other in nearest(model, node)
                .filter(|&other| may_join(other))
                .take(most)
            {
                found.extend((trial.won_with(&[other], control)? >= won).then_some(other));
                if found.len() == SUBSTITUTES {
                    break;
                }
            }
            trial.flip(&bought[node]);
            part.substitutes = Some(found);
        }
        Ok(())
    };
    match fill() {
        Ok(()) | Err(Error::Cancelled) => Ok(parts),
        Err(error) => Err(error),
    }
}

/// Finds the losses of seeds that together have `won` so many, where the `closure` has all other seeds. A good set is
/// critical, so to take each seed out alone would undo most of the cascade each time.
fn by_halves(
    closure: &mut Closure,
    parts: &mut [Part],
    won: f64,
    control: &dyn Control,
) -> Result<(), Error> {
    control.step(0.0)?;
    if parts.len() <= 1 {
        (parts.iter_mut()).for_each(|part| part.loss = Some(won - closure.won() as f64));
        return Ok(());
    }
    let ((first, second), length) = (parts.split_at_mut(parts.len() / 2), closure.trail().len());
    closure.add(second.iter().map(|part| part.node));
    by_halves(closure, first, won, control)?;
    closure.rewind(length);
    closure.add(first.iter().map(|part| part.node));
    by_halves(closure, second, won, control)
}

/// The other nodes of its component, by their distance from `node`.
fn nearest<'a>(model: &'a Model, node: usize) -> impl Iterator<Item = usize> + 'a {
    let (mut seen, mut queue) = (HashSet::from([node]), VecDeque::new());
    let mut row = model.graph().neighbours(node).iter();
    std::iter::from_fn(move || {
        loop {
            match row.next().map(|&other| other as usize) {
                Some(other) if seen.insert(other) => {
                    queue.push_back(other);
                    return Some(other);
                }
                Some(_) => {}
                None => row = model.graph().neighbours(queue.pop_front()?).iter(),
            }
        }
    })
}

/// A set whose choices can be flipped, in the quickest form that is exact for its question.
enum Trial<'a> {
    Endless(Box<Timetable<'a>>),
    Timed(Box<Cascade<'a>>),
    /// With the seed of its worlds.
    Replayed(&'a Model<'a>, Vec<bool>, u64),
}

impl<'a> Trial<'a> {
    fn new(rules: &'a Inequalities<'a>, set: &[bool], seed: u64) -> Self {
        let (model, set) = (rules.model, set.to_vec());
        let most = most_steps(model.nodes()).min(MOST_CELLS / model.nodes().max(1));
        match rules.binding_deadline() {
            _ if !model.is_sure() || !model.offers.is_empty() || !model.is_basic() => {
                Self::Replayed(model, set, seed)
            }
            None if rules.lasting => Self::Endless(Box::new(Timetable::new(rules, set))),
            Some(p) if (1..=most).contains(&p) => {
                Self::Timed(Box::new(Cascade::new(rules, Horizon::at(p), set)))
            }
            _ => Self::Replayed(model, set, seed),
        }
    }

    fn flip(&mut self, choices: &[usize]) {
        for &choice in choices {
            match self {
                Self::Endless(timetable) => {
                    timetable.toggle(choice);
                    timetable.commit();
                }
                Self::Timed(cascade) => cascade.flip(choice),
                Self::Replayed(_, set, _) => set[choice] ^= true,
            }
        }
    }

    /// The targets that would be won with these `choices` flipped.
    fn won_with(&mut self, choices: &[usize], control: &dyn Control) -> Result<f64, Error> {
        control.step(0.0)?;
        if let Self::Endless(timetable) = self {
            let mark = timetable.mark();
            choices.iter().for_each(|&node| timetable.toggle(node));
            let won = timetable.model().targets() - timetable.missing();
            timetable.rewind(mark);
            timetable.commit();
            return Ok(won as f64);
        }
        self.flip(choices);
        let won = match &*self {
            Self::Timed(cascade) => (cascade.model().targets() - cascade.missing()) as f64,
            Self::Replayed(model, set, seed) => {
                let worlds = default_worlds(model.size()).min(LOSS_WORLDS);
                model.evaluate(std::slice::from_ref(set), Some(worlds), *seed, control)?[0].won_mean
            }
            Self::Endless(_) => unreachable!("it has returned"),
        };
        self.flip(choices);
        Ok(won)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::cases::{Case, Mix};
    use crate::search::{Settings, answer};

    fn cases(nodes: usize, count: u64) -> impl Iterator<Item = (u64, Case)> {
        (0..count).map(move |seed| {
            let mix = [Mix::Lasting, Mix::Monotone, Mix::Any][seed as usize % 3];
            let case = Case::random(nodes, mix, seed);
            if seed % 5 == 3 {
                return (seed, Case::beyond_the_basic(nodes, mix, seed));
            }
            (
                seed,
                if mix != Mix::Any && seed % 4 == 0 {
                    case.with_offers(4, seed)
                } else {
                    case
                },
            )
        })
    }

    #[test]
    fn losses_and_substitutes_are_those_of_the_plain_judge() {
        let mut substitutes = 0;
        for (seed, case) in cases(12, 400) {
            let Ok(model) = case.compile() else { continue };
            let mut set = case.random_set(seed);
            model.keep_largest_boosts(&mut set);
            let owners = Vec::from_iter((0..12).chain(model.incentives().map(|offer| offer.0)));
            for part in parts(&model, &set, 1, &()).unwrap() {
                let mut without = Vec::from_iter(
                    set.iter()
                        .zip(&owners)
                        .map(|(&plus, &node)| plus && node != part.node),
                );
                assert_eq!(
                    part.loss,
                    Some(case.won(&set) as f64 - case.won(&without) as f64),
                    "{case:?}"
                );
                for other in part.substitutes.unwrap() {
                    without[other] = true;
                    assert!(
                        !set[other] && case.won(&without) >= case.won(&set),
                        "{case:?}"
                    );
                    (without[other], substitutes) = (false, substitutes + 1);
                }
            }
        }
        assert!(substitutes > 500, "{substitutes}");
    }

    #[test]
    fn a_node_stays_plus_from_its_step_on_and_no_sooner() {
        for (seed, case) in cases(10, 600) {
            let Ok(model) = case.compile() else { continue };
            let set = case.random_set(seed);
            let last = model.deadline().unwrap_or(400);
            let history = Vec::from_iter(model.history(&set).take(last + 1));
            let step = |node: usize| {
                let first = history
                    .iter()
                    .rposition(|state| !state[node])
                    .map_or(0, |step| step + 1);
                (first <= model.deadline().unwrap_or(200)).then_some(first)
            };
            assert_eq!(
                steps(&model, &set).unwrap(),
                Vec::from_iter((0..10).map(step)),
                "{case:?}"
            );
        }
    }

    #[test]
    fn the_chances_of_the_targets_add_up_to_the_mean() {
        let graph = crate::model::cases::ragged_graph(30, 3);
        let set = Vec::from_iter((0..30).map(|node| node % 3 == 0));
        for rule in ["threshold:uniform:20%:60%", "reversible:uniform:20%:60%"] {
            for deadline in [Some(2), Some(1001), None] {
                let model = dynamics(
                    Question::new(&graph, rule.parse().unwrap(), deadline).compliance(0.8),
                )
                .unwrap();
                let sum: f64 = chances(&model, &set, Some(700), 5, &())
                    .unwrap()
                    .iter()
                    .sum();
                let mean = model
                    .evaluate(std::slice::from_ref(&set), Some(700), 5, &())
                    .unwrap()[0]
                    .won_mean;
                // With no deadline, a cycle's fewest targets may include some that do not stay.
                let is_exact = deadline.is_some() || rule.starts_with("threshold");
                assert!(
                    sum < mean + 1e-9 && (!is_exact || sum > mean - 1e-9),
                    "{rule} {deadline:?}: {sum} {mean}"
                );
            }
        }
    }

    #[test]
    fn a_baseline_gives_an_answer_and_the_least_search_is_no_worse() {
        let mut answers = 0;
        for (_, case) in cases(140, 45) {
            let Ok(model) = case.compile() else { continue };
            let found = answer(&model, &Settings::new(0.001), &())
                .ok()
                .and_then(|found| found.set);
            let found = found.and_then(|set| case.judge(&set));
            for baseline in Baseline::all(model.protects()) {
                let Ok(Some(Answer { mut set, .. })) = baseline.answer(&model, 1, &()) else {
                    continue;
                };
                set.resize(model.choices(), false);
                let value = case.judge(&set).expect("it is an answer");
                assert!(
                    found.is_some_and(|found| found <= value),
                    "{baseline:?} {found:?} {value}"
                );
                answers += 1;
            }
        }
        assert!(answers > 80, "{answers}");
    }
}
