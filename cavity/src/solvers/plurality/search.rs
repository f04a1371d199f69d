//! The methods of `search` over more than two states.

use std::time::Instant;

use super::local::{anneal, enumerate, prune, repair};
use super::messages::layout_of;
use super::orbit::Orbit;
use super::reinforced::ReinforcedMessages;
use super::run;
use crate::control::{Control, Cost, Error, require};
use crate::messages::vector::Isa;
use crate::model::objective::Objective;
use crate::model::plurality::{Plurality, check_size};
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::local::Warmth;
use crate::solvers::reinforcement::is_near;
use crate::solvers::search::passing::Passing;
use crate::solvers::search::request::{Needs, Request, Standing, Start};
use crate::solvers::search::{
    Method, Outline, Plan, Portfolio, Role, Score, Settings, Space, Task, course,
};

/// Up to so many starts, times the steps, are all tried, in about a second. The best can lie alone among starts that
/// lose many nodes, where annealing would not find it.
const FEW_STARTS: f64 = 4e6;

/// These sweeps take longer than the cost model says, and get only this share of its seconds.
const MESSAGES_SHARE: f64 = 0.72;

fn methods<'a>() -> Vec<&'a dyn Method<Plurality<'a>>> {
    vec![
        &Enumeration,
        &Given,
        &Pruning,
        &Messages,
        &Annealing(Warmth::Hot),
        &Annealing(Warmth::Cool),
    ]
}

/// What [`search`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
pub fn search_cost(
    states: usize,
    p: usize,
    degree_counts: &[(usize, usize)],
    settings: &Settings,
) -> Result<Cost, Error> {
    estimate_states(states, p, degree_counts, &(*settings).into()).map(|needs| needs.cost)
}

/// Searches on the current rayon pool. The result does not depend on the number of threads, and no single node of it
/// can leave state 0.
pub fn search(
    question: &Plurality,
    settings: &Settings,
    control: &dyn Control,
) -> Result<run::Run, Error> {
    let Standing {
        best,
        by_messages,
        iterations,
        ..
    } = run_states(question, &(*settings).into(), control)?;
    let best = match best {
        Some(Start::States(states)) => Some(run::Start {
            states,
            iteration: iterations,
        }),
        _ => None,
    };
    Ok(run::Run {
        best,
        iterations,
        by_messages,
        mended: 0,
    })
}

/// What [`run_states`] needs on a graph with these `(degree, number of nodes)`, or why it refuses.
pub fn estimate_states(
    states: usize,
    p: usize,
    degree_counts: &[(usize, usize)],
    request: &Request,
) -> Result<Needs, Error> {
    let outline = Outline::of_states(states, p, degree_counts, request);
    check_size(outline.nodes, states, p)?;
    require(states > 2, || {
        "two states are the majority rule; leave out `states`".into()
    })?;
    Ok(Portfolio::new(methods(), outline, request)?.needs())
}

/// Searches among more than two states.
pub fn run_states(
    question: &Plurality,
    request: &Request,
    control: &dyn Control,
) -> Result<Standing, Error> {
    let (Plurality { states, p, .. }, degree_counts) = (*question, question.graph.degree_counts());
    estimate_states(states, p, &degree_counts, request)?;
    let given = match &request.start {
        Some(Start::States(start)) => Some(question.replay(start).map(|_| start.clone())?),
        // The others take the opponents' states in turn.
        Some(Start::Set(set)) => {
            let state = |node: usize| {
                u8::from(set.get(node) != Some(&true)) * (1 + node % (states - 1)) as u8
            };
            Some((0..question.graph.node_count()).map(state).collect())
        }
        None => None,
    };
    let outline = Outline::of_states(states, p, &degree_counts, request);
    let portfolio = Portfolio::new(methods(), outline, request)?;
    course::search(question, &portfolio, given, (control, Instant::now()))
}

impl Space for Plurality<'_> {
    type State = u8;
    const BITS: usize = 3;

    fn state(code: u8) -> u8 {
        code
    }

    fn export(&self, start: &[u8]) -> Start {
        Start::States(start.to_vec())
    }

    fn judge(&self, start: &[u8]) -> Option<Score> {
        let counts = self.replay(start).ok()?;
        let (rank, won) = (
            Objective::All.rank(counts[0] as i64, start.len() - counts[self.p]),
            counts[self.p],
        );
        Some(Score {
            rank,
            won,
            steps: self.p,
        })
    }
}

fn bytes(outline: &Outline) -> usize {
    2 * Orbit::bytes(outline.nodes, outline.states, outline.short_steps())
}

/// Makes `start` an answer in which no node is to spare, and offers it.
fn complete(task: &mut Task<Plurality>, mut orbit: Orbit) -> Result<(), Error> {
    repair(&mut orbit, &mut task.rng, &task.allowance)?;
    let pruned = prune(&mut orbit, &mut task.rng, &task.allowance);
    task.offer(orbit.start());
    pruned
}

struct Enumeration;

impl Method<Plurality<'_>> for Enumeration {
    fn name(&self) -> &'static str {
        "enumeration"
    }

    fn plan(&self, outline: &Outline, _: f64) -> Option<Plan> {
        let starts = (outline.states as f64).powf(outline.nodes as f64) * outline.deadline? as f64;
        (starts <= FEW_STARTS)
            .then(|| Plan::new(Role::Opening, starts / FEW_STARTS, bytes(outline)))
    }

    fn run(&self, task: &mut Task<Plurality>) -> Result<(), Error> {
        let orbit = Orbit::new(*task.space, &vec![0; task.outline.nodes]);
        task.offer(&enumerate(orbit, &task.allowance)?);
        task.prove_optimal();
        Ok(())
    }
}

/// Repairs and prunes the user's start.
struct Given;

impl Method<Plurality<'_>> for Given {
    fn name(&self) -> &'static str {
        course::GIVEN
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let plan = Pruning
            .plan(outline, effort)
            .filter(|_| outline.has_start)?;
        Some(Plan {
            role: Role::Given,
            ..plan
        })
    }

    fn run(&self, task: &mut Task<Plurality>) -> Result<(), Error> {
        let start = task
            .start
            .map(|start| Orbit::new(*task.space, &start.states));
        start.map_or(Ok(()), |orbit| complete(task, orbit))
    }
}

/// Starts with every node in state 0, and takes out those that are not needed.
struct Pruning;

impl Method<Plurality<'_>> for Pruning {
    fn name(&self) -> &'static str {
        "pruning"
    }

    fn plan(&self, outline: &Outline, _: f64) -> Option<Plan> {
        let work = outline.tidying_work(outline.short_steps());
        Some(Plan::new(
            Role::Opening,
            work as f64 * WORK_SECONDS,
            bytes(outline),
        ))
    }

    fn run(&self, task: &mut Task<Plurality>) -> Result<(), Error> {
        let all = vec![0; task.outline.nodes];
        task.offer(&all);
        complete(task, Orbit::new(*task.space, &all))
    }
}

struct Annealing(Warmth);

impl Method<Plurality<'_>> for Annealing {
    fn name(&self) -> &'static str {
        self.0.method_name()
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let plan = self.0.plan(outline, effort * outline.tuning.states_share);
        let bytes = 2 * Orbit::bytes(outline.nodes, outline.states, outline.deadline?);
        Some(Plan {
            bytes: bytes as u64,
            ..plan
        })
    }

    fn run(&self, task: &mut Task<Plurality>) -> Result<(), Error> {
        let start = task.start.filter(|start| start.score.rank.is_answer());
        let all = vec![0; task.outline.nodes];
        let orbit = Orbit::new(*task.space, start.map_or(&all, |start| &start.states));
        let (allowance, mut rng) = (task.allowance, task.rng.clone());
        let best = anneal(orbit, self.0, allowance, &mut rng, &mut |start| {
            task.offer(start)
        })?;
        task.offer(&best);
        Ok(())
    }
}

struct Messages;

impl Method<Plurality<'_>> for Messages {
    fn name(&self) -> &'static str {
        "messages"
    }

    fn plan(&self, outline: &Outline, effort: f64) -> Option<Plan> {
        let plan = Passing::new(outline, effort)?.plan;
        Some(Plan {
            seconds: MESSAGES_SHARE * plan.seconds,
            ..plan
        })
    }

    fn run(&self, task: &mut Task<Plurality>) -> Result<(), Error> {
        let (question, nodes) = (*task.space, task.outline.nodes);
        let passing = Passing::of(task);
        let (layout, padded) = (layout_of(&question), passing.shape.clone().padded());
        let mut messages =
            ReinforcedMessages::new(question.states, (&layout, &padded), Isa::chosen()?)?;
        let sweeps = passing.run(task).pass(&mut messages, |messages, is_last| {
            let orbit = Orbit::new(question, &messages.likeliest(nodes));
            let is_worth_it = is_last || is_near(orbit.lost, nodes);
            if is_worth_it {
                complete(task, orbit)?;
            }
            Ok(is_worth_it)
        })?;
        task.count_sweeps(sweeps);
        Ok(())
    }
}
