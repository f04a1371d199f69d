//! The local search against enumeration and against the plain dynamics.

use rand::RngExt;
use takeover_graph::{Graph, random_regular};

use super::*;
use crate::control::stream;
use crate::model::cases::{Case, Mix, ragged_graph};
use crate::model::objective::Horizon;
use crate::model::problem::Problem;
use crate::model::rule::Rule;
use crate::model::rule::tests::rules;
use crate::solvers::bounds::least_cost;

fn lower_bound(problem: &Problem, control: &dyn Control) -> Result<usize, Cancelled> {
    let (model, meter, mut best) = (Model::of(problem), Meter::unlimited(control), 0);
    least_cost(
        &Inequalities::of(&model),
        1.0,
        meter.allowance(),
        &mut |bound| best = bound,
    )?;
    Ok(best as usize)
}

/// Runs `check` on every rule under which consensus lasts, for p = 1 to 4.
fn for_each_problem(graph: &Graph, mut check: impl FnMut(&Problem)) {
    let degrees = graph.degree_counts();
    let lasts = |rule: &Rule| {
        degrees
            .iter()
            .all(|&(degree, _)| rule.check_consensus(degree).is_ok())
    };
    for rule in rules().into_iter().filter(lasts) {
        (1..=4).for_each(|p| check(&Problem::new(graph, rule, p)));
    }
}

/// What one chain finds with so many passes over the margins.
fn improved(
    problem: &Problem,
    start: Option<Vec<bool>>,
    (passes, seed): (u64, u64),
    control: &dyn Control,
) -> Result<Vec<bool>, Cancelled> {
    let model = Model::of(problem);
    let rules = Inequalities::of(&model);
    let meter = Meter::new(control, passes * (rules.size() * problem.p) as u64, None);
    let start = (
        start.unwrap_or_else(|| model.uniform_set(false)),
        Horizon::at(problem.p),
    );
    anneal(
        &rules,
        start,
        Warmth::Hot,
        meter.allowance(),
        &mut local_stream(seed),
        &mut |_| (),
    )
}

fn optimum(problem: &Problem) -> usize {
    let nodes = problem.graph.node_count();
    let mut masks: Vec<u32> = (0..1 << nodes).collect();
    masks.sort_by_key(|mask| mask.count_ones());
    let works = |mask: &u32| {
        problem.reaches_consensus(&Vec::from_iter(
            (0..nodes).map(|node| mask >> node & 1 == 1),
        ))
    };
    masks.into_iter().find(works).unwrap().count_ones() as usize
}

fn assert_minimal_solution(problem: &Problem, mut set: Vec<bool>) {
    assert!(problem.reaches_consensus(&set), "{problem:?}");
    for node in 0..set.len() {
        if problem.rule.is_monotone() && std::mem::take(&mut set[node]) {
            assert!(
                !problem.reaches_consensus(&set),
                "node {node} is not needed in {problem:?}"
            );
            set[node] = true;
        }
    }
}

#[test]
fn a_cascade_follows_the_dynamics_through_flips_and_refusals() {
    for seed in 0..500 {
        let case = Case::random(16, [Mix::Monotone, Mix::Any][seed as usize % 2], seed);
        let Ok(model) = case.compile() else { continue };
        let (rules, mut rng) = (Inequalities::of(&model), stream(seed, 3));
        let horizon = Horizon {
            steps: rng.random_range(2..6),
            twice: rules.monotone && rng.random(),
        };
        let mut cascade = Cascade::new(&rules, horizon, case.random_set(seed));
        for _ in 0..30 {
            cascade.flip_within(rng.random_range(0..16), rng.random_range(-1.0..3.0));
            let states: Vec<_> = model
                .history(&cascade.set)
                .take(horizon.steps + 1)
                .collect();
            for (t, state) in states.iter().enumerate() {
                assert_eq!(
                    *state,
                    Vec::from_iter((0..16).map(|node| cascade.is_plus(node, t))),
                    "{case:?}"
                );
            }
            let judged = &states[horizon.steps - usize::from(horizon.twice)..];
            let is_lost =
                |&node: &usize| model.is_target(node) && judged.iter().any(|state| !state[node]);
            assert_eq!(cascade.missing(), (0..16).filter(is_lost).count());
            assert_eq!(cascade.cost(), model.units_of(&cascade.set));
        }
    }
}

#[test]
fn any_set_is_completed_to_a_minimal_solution() {
    for seed in 0..20 {
        let mut rng = stream(seed, 1);
        for_each_problem(&ragged_graph(40, seed), |problem| {
            let set = (0..40).map(|_| rng.random()).collect();
            let (model, meter) = (Model::of(problem), Meter::unlimited(&()));
            let (rules, horizon) = (Inequalities::of(&model), Horizon::at(problem.p));
            let completed = complete(&rules, horizon, set, meter.allowance(), &mut rng);
            assert_minimal_solution(problem, completed.unwrap().set);
        });
    }
}

#[test]
fn the_search_finds_the_optimum_and_the_bound_never_passes_it() {
    let regular =
        [(2, 9), (3, 10), (4, 10), (5, 10), (7, 8)].map(|(d, n)| random_regular(d, n, 1).unwrap());
    let (mut bounds, mut optima) = (0, 0);
    for graph in (0..25)
        .map(|seed| ragged_graph(6 + seed as u32 % 5, seed))
        .chain(regular)
    {
        for_each_problem(&graph, |problem| {
            let (best, bound) = (optimum(problem), lower_bound(problem, &()).unwrap());
            assert!(bound <= best, "{bound} > {best} in {problem:?}");
            let passes = if problem.rule.is_monotone() {
                2000
            } else {
                100_000
            };
            let chains =
                (1..=8).map(|seed| improved(problem, None, (passes / 8, seed), &()).unwrap());
            let set = chains.min_by_key(|set| positives(set)).unwrap();
            assert_eq!(positives(&set), best, "{problem:?}");
            assert_minimal_solution(problem, set);
            (bounds, optima) = (bounds + bound, optima + best);
        });
    }
    assert!(bounds as f64 > 0.85 * optima as f64, "{bounds} of {optima}");
}

#[test]
fn the_bound_shows_that_no_minority_takes_over_a_cubic_graph() {
    let graph = random_regular(3, 210, 1).unwrap();
    // The −1 nodes are at most (2^p − 1) / (2^(p + 1) − 1) of all.
    for (p, least) in [(1, 140), (2, 120), (3, 112), (12, 106)] {
        assert!(
            lower_bound(&Problem::new(&graph, Rule::default(), p), &()).unwrap() >= least,
            "p = {p}"
        );
    }
}

#[test]
fn a_ring_is_solved_exactly() {
    // Two −1 neighbours hold each other for ever, and at p = 1 a +1 node needs a +1 neighbour: ++− repeats.
    let ring = Graph::from_edges(
        300,
        &Vec::from_iter((0..300).map(|node| (node, (node + 1) % 300))),
    )
    .unwrap();
    let problem = Problem::new(&ring, Rule::default(), 1);
    assert_eq!(lower_bound(&problem, &()), Ok(200));
    assert_eq!(
        positives(&improved(&problem, None, (10_000, 1), &()).unwrap()),
        200
    );
}

#[test]
fn a_splice_takes_the_better_side_of_each_component() {
    let two_stars =
        Graph::from_edges(8, &[(0, 1), (0, 2), (0, 3), (4, 5), (4, 6), (4, 7)]).unwrap();
    let model = Model::of(&Problem::new(&two_stars, "threshold:1".parse().unwrap(), 1));
    let rules = Inequalities::of(&model);
    let cascade = |members: &[usize]| {
        Cascade::new(
            &rules,
            Horizon::at(1),
            (0..8).map(|node| members.contains(&node)).collect(),
        )
    };
    for other in [&[1, 2, 3, 4][..], &[4]] {
        let mut best = cascade(&[0, 5, 6, 7]);
        splice::splice(&mut best, &cascade(other));
        assert_eq!(best.set, cascade(&[0, 4]).set);
    }
}

#[test]
fn a_splice_never_loses_a_target_nor_raises_the_cost() {
    let mut gains = 0;
    for seed in 0..800 {
        let case = Case::random(30, [Mix::Monotone, Mix::Any][seed as usize % 2], seed).for_all();
        let Ok(model) = case.compile() else { continue };
        let rules = Inequalities::of(&model);
        let horizon = Horizon {
            steps: 2 + seed as usize % 3,
            twice: rules.monotone && seed % 4 == 0,
        };
        let mut best = Cascade::new(&rules, horizon, model.uniform_set(true));
        for other in 0..6 {
            let (before, other) = (best.rank(), best.with_set(case.random_set(seed + other)));
            splice::splice(&mut best, &other);
            let after = best.with_set(best.set.clone()).rank();
            assert!(after <= before, "{case:?}");
            gains += usize::from(after < before && !other.rank().is_answer());
        }
    }
    assert!(gains > 100, "{gains}");
}

#[test]
fn the_result_beats_the_greedy_set_and_is_never_worse_than_its_start() {
    let graph = ragged_graph(300, 3);
    let problem = Problem::new(&graph, Rule::default(), 3);
    let good = improved(&problem, None, (1500, 1), &()).unwrap();
    let hasty = improved(&problem, Some(good.clone()), (0, 1), &()).unwrap();
    assert!(positives(&hasty) <= positives(&good));
    let greedy = improved(&problem, None, (0, 1), &()).unwrap();
    assert!(problem.reaches_consensus(&greedy) && positives(&good) < positives(&greedy));
}

#[test]
fn a_search_can_be_cancelled() {
    struct StopEarly;
    impl Control for StopEarly {
        fn step(&self, done: f64) -> Result<(), Cancelled> {
            if done > 0.1 { Err(Cancelled) } else { Ok(()) }
        }
    }
    let graph = ragged_graph(100, 1);
    let problem = Problem::new(&graph, Rule::default(), 2);
    assert_eq!(
        improved(&problem, None, (5000, 1), &StopEarly),
        Err(Cancelled)
    );
    struct StopAtOnce;
    impl Control for StopAtOnce {
        fn step(&self, _done: f64) -> Result<(), Cancelled> {
            Err(Cancelled)
        }
    }
    assert_eq!(lower_bound(&problem, &StopAtOnce), Err(Cancelled));
}
