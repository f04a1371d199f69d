//! What a method must know of a question in order to plan. It follows from a model, or from a graph's degrees alone.

use super::request::Request;
use crate::model::class::{Class, Classes, by_degree};
use crate::model::inequalities::Inequalities;
use crate::model::objective::Horizon;
use crate::model::objective::Objective;
use crate::model::rule::Rule;
use crate::solvers::allowance::WORK_SECONDS;
use crate::solvers::exact;
use crate::solvers::local::{SHORT, tidying_work};
use crate::solvers::reverse::is_submodular;
use crate::solvers::tuning::Tuning;

/// The edges up to which a search takes no longer than a fixed time.
const EDGES: f64 = 1e5;

/// Local search follows the dynamics for at most so many steps, unless nothing else can judge a set.
const MOST_STEPS: usize = 100;

/// It holds at most so many (node, step) cells, unless six steps have more.
pub(super) const MOST_CELLS: usize = 10_000_000;

/// And so many terms in all margins. Beyond them the work allows too few flips.
const MOST_TERMS: usize = 50_000_000;

/// A block of worlds has at most so many (node, step) cells, unless two steps have more.
const BLOCK_CELLS: usize = 1_000_000;

/// It follows a deadline of up to so many steps, and without one takes so many where +1 can be lost.
const BLOCK_STEPS: (usize, usize) = (40, 12);

/// A task has no more blocks than these, nor more than fit into so many bytes.
const MOST_BLOCKS: (usize, usize) = (64, 200 << 20);

#[derive(Clone)]
pub(crate) struct Outline {
    pub tuning: Tuning,
    pub states: usize,
    pub nodes: usize,
    /// Those whose start is ours to choose.
    pub free: usize,
    /// The most of them that a set can hold.
    pub most_seeds: usize,
    /// If every component is small enough for an exact search, the free nodes of the largest.
    pub small_parts: Option<usize>,
    /// Nodes plus arcs, or plus contacts in time.
    pub size: usize,
    pub degree_counts: Vec<(usize, usize)>,
    /// Each with its number of nodes. With directions or weights there are none.
    pub classes: Vec<(Class, usize)>,
    /// Where the nodes' rules differ, this one stands for them.
    pub rule: Rule,
    pub deadline: Option<usize>,
    pub objective: Objective,
    pub is_weighted: bool,
    pub is_monotone: bool,
    /// Whether +1 lasts.
    pub is_lasting: bool,
    /// Whether the goal stays met, so that a set for one deadline serves for all longer ones.
    pub goal_lasts: bool,
    /// Whether the answers are the sets that break every cycle.
    pub is_feedback_set: bool,
    /// The user's nodes, if it stands for a question with incentives in which +1 lasts, and all must be won with no
    /// deadline.
    pub bribed_nodes: Option<usize>,
    /// Whether the set is the initial state and the arcs stay as they are, and whether it protects from a harm.
    pub is_basic: bool,
    pub protects: bool,
    /// Whether there is one world.
    pub is_sure: bool,
    /// Whether there are many, of the independent cascade or the linear threshold model.
    pub is_submodular: bool,
    /// Whether the user has given a start.
    pub has_start: bool,
    /// That of the whole search.
    pub effort: f64,
}

impl Outline {
    /// The paper's question.
    pub fn plain(
        rule: Rule,
        deadline: Option<usize>,
        degree_counts: &[(usize, usize)],
        request: &Request,
    ) -> Self {
        let sum = |of: fn(usize) -> usize| {
            degree_counts
                .iter()
                .map(|&(degree, count)| of(degree) * count)
                .sum()
        };
        let lasts =
            |&(degree, _): &(usize, usize)| Class::new(rule, degree).lasting_threshold().is_some();
        Self {
            tuning: Tuning::DEFAULT,
            states: 2,
            nodes: sum(|_| 1),
            free: sum(|_| 1),
            most_seeds: sum(|_| 1),
            small_parts: Some(sum(|_| 1)).filter(|&nodes| nodes <= exact::small::MOST_NODES),
            size: sum(|degree| degree + 1),
            degree_counts: degree_counts.to_vec(),
            classes: by_degree(rule, degree_counts),
            rule,
            deadline,
            objective: Objective::All,
            is_weighted: false,
            is_monotone: rule.is_monotone(),
            is_lasting: degree_counts.iter().all(lasts),
            goal_lasts: true,
            is_feedback_set: false,
            bribed_nodes: None,
            is_basic: true,
            protects: false,
            is_sure: true,
            is_submodular: false,
            has_start: request.start.is_some(),
            effort: request.settings.effort,
        }
    }

    pub fn of_states(
        states: usize,
        p: usize,
        degree_counts: &[(usize, usize)],
        request: &Request,
    ) -> Self {
        let class = |&(degree, count): &(usize, usize)| (Class::of_states(states, degree), count);
        Self {
            states,
            classes: degree_counts.iter().map(class).collect(),
            is_lasting: false,
            ..Self::plain(Rule::default(), Some(p), degree_counts, request)
        }
    }

    pub fn of(rules: &Inequalities, request: &Request) -> Self {
        let model = rules.model;
        let stays = |node: usize| {
            let total = rules.inputs(node).total();
            model.next(node, true, total, total)
        };
        let rule = if model.nodes() > 0 {
            model.rule(0)
        } else {
            Rule::default()
        };
        let mut costs = Vec::from_iter(rules.free_nodes().map(|node| model.units(node)));
        costs.sort_unstable();
        let mut spent = model.units_of(&model.uniform_set(false));
        let is_affordable = |cost: &&i64| {
            spent += **cost;
            model.objective.affords(spent)
        };
        let free_in = |part: &Vec<u32>| {
            part.iter()
                .filter(|&&node| model.start(node as usize).is_none())
                .count()
        };
        // With arcs both ways, a node turns at once or never.
        let has_time = model.deadline().is_none() || model.influence.is_symmetric();
        let any = Self {
            free: costs.len(),
            most_seeds: costs.iter().take_while(is_affordable).count(),
            small_parts: None,
            size: rules.size(),
            classes: Vec::new(),
            objective: model.objective,
            is_weighted: model.influence.is_weighted(),
            is_monotone: rules.monotone,
            is_lasting: rules.lasting,
            is_basic: model.is_basic(),
            protects: model.protects(),
            is_sure: model.is_sure(),
            goal_lasts: false,
            ..Self::plain(
                rule,
                model.deadline(),
                &model.graph().degree_counts(),
                request,
            )
        };
        if !model.is_basic() {
            return any;
        }
        Self {
            small_parts: exact::parts(rules).and_then(|parts| parts.iter().map(free_in).max()),
            is_feedback_set: has_time && model.is_sure() && rules.is_feedback_set(),
            classes: if model.has_arcs() {
                Vec::new()
            } else {
                Classes::of(model).counts().to_vec()
            },
            is_submodular: !model.is_sure() && is_submodular(rules),
            goal_lasts: rules.lasting
                || (model.requires_consensus() && (0..model.nodes()).all(stays)),
            ..any
        }
    }

    pub fn requires_all(&self) -> bool {
        self.objective == Objective::All
    }

    /// The nodes that have a neighbour, and their mean degree.
    pub fn connected(&self) -> (usize, f64) {
        let connected = self.degree_counts.iter().filter(|&&(degree, _)| degree > 0);
        let (nodes, ends) = connected.fold((0, 0), |(nodes, ends), &(degree, count)| {
            (nodes + count, ends + degree * count)
        });
        (nodes, ends as f64 / nodes.max(1) as f64)
    }

    /// Hubs make messages dear, and come with the short loops on which messages do poorly.
    pub fn has_hubs(&self) -> bool {
        let most = 3.0 * self.connected().1 + 6.0;
        self.degree_counts
            .iter()
            .any(|&(degree, _)| degree as f64 > most)
    }

    /// How many times as long as on a small graph a method may take on this one.
    pub fn stretch(&self) -> f64 {
        let (nodes, degree) = self.connected();
        (nodes as f64 * degree / 2.0 / EDGES).max(1.0)
    }

    /// The deadline, or [`SHORT`] if that is less.
    pub fn short_steps(&self) -> usize {
        self.deadline.map_or(SHORT, |p| p.min(SHORT))
    }

    /// The most steps for which local search follows the dynamics.
    pub fn most_steps(&self) -> usize {
        let affordable = (MOST_CELLS / self.nodes.max(1)).min(MOST_TERMS / self.size.max(1));
        match self.deadline {
            Some(p) if !self.goal_lasts && !self.is_monotone => p,
            deadline => affordable
                .clamp(SHORT, MOST_STEPS)
                .min(deadline.unwrap_or(usize::MAX)),
        }
    }

    /// Whether the deadline lies beyond those steps.
    pub fn is_far(&self) -> bool {
        self.deadline != Some(self.most_steps())
    }

    /// Whether +1 lasts and the deadline is so far that it is mostly met without a thought.
    pub fn is_endless(&self) -> bool {
        self.is_lasting && self.is_far() && self.is_basic
    }

    /// The horizon nearest to so many `steps` whose sets are answers, or come near.
    pub fn horizon(&self, steps: usize) -> Horizon {
        match self.goal_lasts || self.is_far() {
            true => Horizon {
                steps: steps.min(self.most_steps()),
                twice: !self.goal_lasts,
            },
            false => Horizon::at(self.most_steps()),
        }
    }

    pub fn tidying_work(&self, steps: usize) -> u64 {
        tidying_work(self.size, steps, &self.tuning)
    }

    /// The seconds of local search at effort 1. A deadline beyond [`SHORT`] gets no more.
    pub fn local_seconds(&self) -> f64 {
        let (tuning, pass) = (&self.tuning, (self.size * self.short_steps()) as f64);
        let work = (tuning.work_scale * pass.sqrt()).clamp(tuning.least_work, tuning.most_work);
        WORK_SECONDS * work.clamp(tuning.fewest_passes * pass, tuning.most_passes * pass)
    }

    /// The same for the methods that ignore the deadline.
    pub fn endless_seconds(&self) -> f64 {
        let (tuning, pass) = (&self.tuning, self.size as f64);
        let work = (tuning.work_scale * pass.sqrt())
            .min(tuning.most_work)
            .min(tuning.most_passes * pass);
        let long = (tuning.endless_passes * pass).min(tuning.most_endless_work);
        WORK_SECONDS
            * (tuning.endless_factor * work)
                .max(long)
                .max(tuning.fewest_endless_passes * pass)
    }

    /// Whether that time allows only a few passes.
    pub fn is_huge(&self) -> bool {
        self.endless_seconds() < WORK_SECONDS * self.tuning.scarce_passes * self.size as f64
    }

    /// The seconds of the methods that run worlds side by side.
    pub fn worlds_seconds(&self) -> f64 {
        let (tuning, pass) = (&self.tuning, self.size as f64);
        let work = (tuning.worlds_scale * pass.sqrt()).min(tuning.most_worlds_work);
        WORK_SECONDS
            * work.min(tuning.most_worlds_passes * pass).max(
                if self.is_basic {
                    tuning.worlds_passes
                } else {
                    tuning.rerun_passes
                } * pass,
            )
    }

    /// The steps that they follow, unless they take each +1 to last and ignore the deadline.
    pub fn worlds_horizon(&self) -> Option<Horizon> {
        let most = (BLOCK_CELLS / self.nodes.max(1)).clamp(2, BLOCK_STEPS.0);
        let far = most.min(BLOCK_STEPS.1);
        match self.deadline {
            Some(p) if p <= most => Some(Horizon::at(p)),
            Some(p) if self.is_lasting => (p <= SHORT).then_some(Horizon::at(most)),
            None if self.is_lasting => None,
            // Most cycles have two steps.
            Some(p) => Some(Horizon::at(far + (p - far) % 2)),
            None => Some(Horizon {
                steps: far,
                twice: true,
            }),
        }
    }

    /// The memory of a block of worlds, with what it keeps in order to go back.
    pub fn block_bytes(&self) -> usize {
        let digits = |&(degree, count): &(usize, usize)| {
            count
                * if self.is_weighted {
                    14
                } else {
                    (degree + 1).ilog2() as usize + 1
                }
        };
        let masks = 2 * self.nodes + self.degree_counts.iter().map(digits).sum::<usize>();
        let has_steps = self.is_basic || (self.protects && self.is_lasting && !self.is_sure);
        let steps = self
            .worlds_horizon()
            .filter(|_| has_steps)
            .map_or(1, |horizon| horizon.steps + 1);
        32 * (3 * masks * steps + if self.is_sure { 0 } else { self.size })
    }

    /// The most blocks that one task may hold.
    pub fn most_blocks(&self) -> usize {
        let most = if self.is_sure { 1 } else { MOST_BLOCKS.0 };
        (MOST_BLOCKS.1 / self.block_bytes().max(1)).clamp(1, most)
    }

    /// The memory of one task of local search over so many `steps`.
    pub fn local_bytes(&self, steps: usize) -> usize {
        // At a long deadline one flip can move most margins, and each move is kept to be taken back.
        let moves = (self.size * steps.saturating_sub(SHORT)).min(MOST_TERMS);
        (44 * steps + 64) * self.nodes + 4 * moves + 4 * self.size
    }
}
