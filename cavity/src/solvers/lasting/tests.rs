//! The fast forms of the dynamics where +1 lasts, against the replay.

use rand::RngExt;

use super::closure::Closure;
use super::hastening::hasten;
use super::order::Order;
use super::ordering::Cooling;
use super::timetable::Timetable;
use super::*;
use crate::control::stream;
use crate::model::cases::{Case, Mix};
use crate::model::compiled::{Model, positives};
use crate::model::question::Question;
use crate::solvers::allowance::Meter;
use crate::solvers::local::deficit::Dynamics;

/// Runs `check` on random questions with no deadline in which every target must be won.
fn for_each_model(nodes: usize, mut check: impl FnMut(&Case, &Model, u64)) {
    let mut checked = 0;
    for seed in 0..200 {
        let mut case = Case::random(nodes, Mix::Lasting, seed).for_all();
        case.deadline = None;
        if let Ok(model) = case.compile() {
            check(&case, &model, seed);
            checked += 1;
        }
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn a_timetable_and_a_closure_follow_the_replay_through_flips_and_refusals() {
    for_each_model(25, |case, model, seed| {
        let (rules, mut rng) = (Inequalities::of(model), stream(seed, 3));
        let free: Vec<usize> = rules.free_nodes().collect();
        let mut timetable = Timetable::new(&rules, case.random_set(seed));
        let mut closure = Closure::new(&rules);
        let fixed = closure.trail().len();
        for _ in 0..60 {
            timetable.flip_within(
                free[rng.random_range(0..free.len())],
                rng.random_range(-1.0..4.0),
            );
            closure.rewind(fixed);
            closure.add((0..25).filter(|&node| timetable.set()[node]));
            let replay = model.replay(timetable.set()).unwrap();
            assert_eq!(
                replay.state,
                Vec::from_iter((0..25).map(|node| timetable.is_plus(node))),
                "{case:?}"
            );
            assert_eq!(
                replay.state,
                Vec::from_iter((0..25).map(|node| closure.is_plus(node))),
                "{case:?}"
            );
            assert_eq!(
                (model.targets() - timetable.missing(), closure.won()),
                (replay.won, replay.won)
            );
        }
    });
}

#[test]
fn pruning_leaves_no_seed_to_spare() {
    for_each_model(40, |case, model, seed| {
        let rules = Inequalities::of(model);
        let mut set = prune(
            &rules,
            &case.random_set(seed),
            model.targets(),
            Meter::unlimited(&()).allowance(),
            &mut stream(seed, 3),
        )
        .unwrap();
        assert!(case.judge(&set).is_some(), "{case:?}");
        for node in rules.free_nodes() {
            let was = std::mem::replace(&mut set[node], false);
            assert!(
                !was || case.judge(&set).is_none(),
                "node {node} in {case:?}"
            );
            set[node] = was;
        }
    });
}

#[test]
fn the_seeds_of_an_annealed_order_win_every_target() {
    for_each_model(40, |_, model, seed| {
        let rules = Inequalities::of(model);
        let mut order = Order::new(&rules, &growth::grow(&rules, 0), 1.0);
        let cooling = Cooling {
            temperature: (0.3, 0.05),
            alpha: (1.0, 0.2),
        };
        let meter = Meter::new(&(), 50_000, None);
        ordering::anneal(&mut order, cooling, meter.allowance(), &mut stream(seed, 3)).unwrap();
        let mut set = order.seeds();
        (0..40).for_each(|node| set[node] |= model.start(node) == Some(true));
        assert_eq!(model.replay(&set).unwrap().won, model.targets());
    });
}

#[test]
fn a_path_is_hastened_with_at_most_twice_the_seeds_that_it_needs() {
    let edges = Vec::from_iter((1..3000).map(|node| (node - 1, node)));
    let path = takeover_graph::Graph::from_edges(3000, &edges).unwrap();
    let mut fewer = 0;
    for deadline in [1500, 700, 300, 101, 20] {
        let model = Question::new(&path, "threshold:1".parse().unwrap(), Some(deadline))
            .compile()
            .unwrap();
        let mut set = Vec::from_iter((0..3000).map(|node| node == 0));
        hasten(
            &Inequalities::of(&model),
            &mut set,
            deadline,
            Meter::unlimited(&()).allowance(),
        )
        .unwrap();
        assert!(model.replay(&set).unwrap().succeeds());
        let least = 3000usize.div_ceil(2 * deadline + 1);
        assert!(
            (fewer..=2 * least + 1).contains(&positives(&set)),
            "{} for {least}",
            positives(&set)
        );
        fewer = positives(&set);
    }
}
