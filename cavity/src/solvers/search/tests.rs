mod reruns;

use rand::RngExt;
use takeover_graph::{Graph, random_regular};

use super::request::Request;
use super::*;
use crate::control::stream;
use crate::model::cases::{COUNTED, Case, Mix};
use crate::model::compiled::Goal;
use crate::model::question::Question;
use crate::solvers::local::SHORT;

fn run(graph: &Graph, rule: &str, p: usize, effort: f64) -> Run {
    let problem = Problem::new(graph, rule.parse().unwrap(), p);
    let run = solve(&problem, &Settings { effort, seed: 1 }, &()).unwrap();
    assert!(problem.reaches_consensus(&run.best.set));
    run
}

fn erdos_renyi(nodes: u32, edges: usize) -> Graph {
    let mut rng = stream(1, 0);
    let edges: Vec<_> = (0..edges)
        .map(|_| (rng.random_range(0..nodes), rng.random_range(0..nodes)))
        .collect();
    Graph::from_edges(nodes as usize, &edges).unwrap()
}

#[test]
fn it_beats_the_published_hpr_even_where_plain_messages_oscillate() {
    for (d, p, published) in [
        (4, 1, 0.2622),
        (4, 2, 0.0846),
        (5, 3, -0.005),
        (9, 2, 0.036),
        (3, 5, 0.1195),
    ] {
        let found = run(&random_regular(d, 1000, 1).unwrap(), "majority", p, 0.05);
        assert!(
            found.by_messages && found.best.m() < published,
            "({d}, {p}): {}",
            found.best.m()
        );
    }
}

#[test]
fn at_high_degrees_messages_stay_steady_and_come_near_the_rs_bound() {
    // Local search alone is 0.07 or more above these.
    for (d, p, rs) in [(13, 2, -0.0398), (21, 2, -0.0556), (9, 3, -0.106)] {
        let found = run(&random_regular(d, 1000, 1).unwrap(), "majority", p, 0.1);
        assert!(
            found.by_messages && found.best.m() < rs + 0.04,
            "({d}, {p}): {}",
            found.best.m()
        );
    }
}

#[test]
fn a_minority_takes_over_in_two_steps() {
    assert!(
        run(&random_regular(11, 1000, 1).unwrap(), "majority", 2, 0.05)
            .best
            .m()
            < 0.0
    );
}

#[test]
fn under_the_threshold_rule_it_comes_near_the_rs_bound_from_above() {
    let m = run(&random_regular(3, 4000, 1).unwrap(), "threshold:2", 2, 0.05)
        .best
        .m();
    assert!((-0.3485160..-0.33).contains(&m), "{m}");
}

#[test]
fn no_node_can_be_dropped() {
    let graph = erdos_renyi(400, 800);
    for rule in ["majority", "threshold:2"] {
        let (problem, mut set) = (
            Problem::new(&graph, rule.parse().unwrap(), 2),
            run(&graph, rule, 2, 0.02).best.set,
        );
        for node in 0..set.len() {
            let was = std::mem::replace(&mut set[node], false);
            assert!(!was || !problem.reaches_consensus(&set), "{rule}: {node}");
            set[node] = was;
        }
    }
}

#[test]
fn it_finds_a_set_under_a_rule_that_is_not_monotone_and_at_depths_beyond_messages() {
    let graph = random_regular(4, 300, 1).unwrap();
    assert!(run(&graph, "majority-change", 2, 0.02).best.m() < 0.3);
    assert!(
        run(&random_regular(20, 200, 1).unwrap(), "majority", 30, 0.002)
            .best
            .m()
            < 0.0
    );
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let graph = erdos_renyi(3000, 6000);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| run(&graph, "majority", 2, 0.02))
    };
    let alone = on(1);
    assert!(alone.by_messages);
    assert_eq!(alone, on(3));
}

#[test]
fn what_cannot_be_served_is_refused() {
    let settings = Settings::new(1.0);
    assert!(cost("minority".parse().unwrap(), 2, &[(4, 100)], &settings).is_err());
    assert!(cost(Rule::default(), 0, &[(4, 100)], &settings).is_err());
    assert!(cost(Rule::default(), usize::MAX, &[(4, 100)], &settings).is_err());
}

/// Checks an answer against the best of all sets, and says whether the bound meets it.
fn assert_optimal(case: &Case, optimum: Option<i64>, answer: &Answer) -> bool {
    assert_eq!(
        answer.set.as_ref().and_then(|set| case.judge(set)),
        optimum,
        "{case:?}"
    );
    let Some((bound, optimum)) = answer.lower_bound.zip(optimum) else {
        return false;
    };
    assert!(
        bound <= optimum as f64 / 10.0,
        "{bound} > {optimum} tenths in {case:?}"
    );
    assert_eq!(answer.optimal, bound == optimum as f64 / 10.0, "{case:?}");
    answer.optimal
}

#[test]
fn every_combination_of_options_agrees_with_enumeration() {
    let (mut asked, mut proven) = (0, 0);
    for seed in 0..600 {
        let nodes = if seed % 20 == 0 {
            14
        } else {
            6 + seed as usize % 6
        };
        let mix = [Mix::Lasting, Mix::Monotone, Mix::Any][seed as usize % 3];
        let case = Case::random(nodes, mix, seed);
        let Ok(model) = case.compile() else { continue };
        let optimum = case.optimum();
        match answer(&model, &Settings::new(1.0), &()) {
            Ok(answer) => _ = assert_optimal(&case, optimum, &answer),
            // The paper's question is not asked under a rule in which consensus does not last.
            Err(error) if model.is_plain() => {
                assert!(error.to_string().contains("consensus is impossible"))
            }
            Err(error) => assert_eq!(optimum, None, "{error}"),
        }
        // The methods for large graphs must find it too.
        let request = Request {
            tuning: "enumeration=0/branch_and_bound=0".into(),
            ..Settings::new(0.03).into()
        };
        let searched = match two_states::run(&model, &request, &()) {
            Err(error)
                if model.is_plain() && error.to_string().contains("consensus is impossible") =>
            {
                continue;
            }
            standing => Answer::of(standing.unwrap()),
        };
        proven += usize::from(assert_optimal(&case, optimum, &searched));
        asked += usize::from(model.requires_all());
    }
    assert!(asked > 200 && 2 * proven > asked, "{proven} of {asked}");
}

fn tuned(model: &Model, effort: f64, tuning: &str) -> Result<Answer, Error> {
    let request = Request {
        tuning: tuning.into(),
        ..Settings::new(effort).into()
    };
    two_states::run(model, &request, &()).map(Answer::of)
}

#[test]
fn branch_and_bound_agrees_with_enumeration_and_proves_it() {
    for seed in 0..900 {
        let mix = [Mix::Lasting, Mix::Monotone, Mix::Any][seed as usize % 3];
        let mut case = Case::random(6 + seed as usize % 5, mix, 1000 + seed);
        if mix != Mix::Any && seed % 4 == 0 {
            case = case.with_rules(COUNTED, seed);
        }
        if mix != Mix::Any && seed % 5 < 2 {
            case = case.with_offers(4, seed);
        }
        let Ok(model) = case.compile() else { continue };
        let optimum = case.optimum();
        match tuned(&model, 1.0, "enumeration=0") {
            Ok(answer) => {
                assert_optimal(&case, optimum, &answer);
                assert!(answer.optimal, "{case:?}");
            }
            Err(error) => assert!(optimum.is_none() || model.is_plain(), "{error}"),
        }
    }
}

#[test]
fn most_questions_of_up_to_sixty_nodes_are_proven_and_no_other_method_beats_a_proof() {
    let (mut asked, mut proven) = (0, 0);
    for seed in 0..90 {
        let mix = [Mix::Lasting, Mix::Monotone, Mix::Any][seed as usize % 3];
        let case = Case::random(17 + seed as usize % 44, mix, seed);
        let Ok(model) = case.compile() else { continue };
        let value = |answer: &Answer| answer.set.as_ref().map(|set| case.judge(set).unwrap());
        let other = tuned(
            &model,
            0.01,
            "enumeration=0/branch_and_bound=0/reductions=0",
        );
        let other = other.ok().and_then(|other| value(&other));
        match answer(&model, &Settings::new(0.3), &()) {
            Ok(exact) if exact.optimal => assert!(
                other.is_none_or(|other| Some(other) >= value(&exact)),
                "{case:?}"
            ),
            Ok(_) => proven -= 1,
            Err(error) => assert_eq!(other, None, "{error}"),
        }
        (asked, proven) = (asked + 1, proven + 1);
    }
    assert!(
        asked > 60 && 10 * proven >= 9 * asked,
        "{proven} of {asked}"
    );
}

#[test]
fn the_beam_finds_the_best_incentives_by_itself() {
    let mut by_beam = 0;
    for seed in 0..200 {
        let mut case = Case::random(8, Mix::Lasting, seed)
            .for_all()
            .with_offers(6, seed);
        case.deadline = None;
        let Some(model) = case.compile().ok().filter(Model::requires_consensus) else {
            continue;
        };
        let others = "enumeration=0/branch_and_bound=0/greedy=0/bribing=0/exchange=0/baselines=0";
        let found = tuned(&model, 0.1, others).unwrap();
        assert_optimal(&case, case.optimum(), &found);
        by_beam += usize::from(found.method.as_deref() == Some("beam"));
    }
    assert!(by_beam > 50, "{by_beam}");
}

#[test]
fn a_budget_of_two_nodes_is_proven_on_a_network_of_hundreds() {
    let graph = erdos_renyi(400, 900);
    for rule in ["threshold:30%", "majority"] {
        let question = Question::new(&graph, rule.parse().unwrap(), None).goal(Goal::Budget(2.0));
        let model = question.compile().unwrap();
        let found = answer(&model, &Settings::new(1.0), &()).unwrap();
        let won = model.replay(&found.set.unwrap()).unwrap().won as f64;
        assert_eq!((found.optimal, found.upper_bound), (true, Some(won)));
    }
}

#[test]
fn tipping_saves_seeds_where_hubs_decide() {
    let mut rng = stream(1, 0);
    let mut end = || (3000.0 * rng.random::<f64>().powi(3)) as u32;
    let edges = Vec::from_iter((0..15_000).map(|_| (end(), end())));
    let graph = Graph::from_edges(3000, &edges).unwrap();
    let model = Question::new(&graph, "threshold:50%".parse().unwrap(), None)
        .compile()
        .unwrap();
    let [greedy, tipped] = ["/tipping=0", ""].map(|more| {
        let tuning = format!("ordering=0/reordering=0/exchange=0{more}");
        model
            .replay(&tuned(&model, 0.1, &tuning).unwrap().set.unwrap())
            .unwrap()
    });
    assert!(
        tipped.fault.is_none() && tipped.cost < greedy.cost,
        "{} {}",
        tipped.cost,
        greedy.cost
    );
}

#[test]
fn it_goes_below_the_dynamical_1rsb_threshold() {
    // The lower ends of brackets on m*_dRSB from tree reconstruction. The paper has 0.075 and −0.005.
    for (d, p, dynamical) in [(4, 2, 0.0721), (4, 3, -0.0100)] {
        let m = run(&random_regular(d, 10_000, 1).unwrap(), "majority", p, 0.15)
            .best
            .m();
        assert!(m < dynamical, "({d}, {p}): {m}");
    }
}

/// The cost of what the search finds for all nodes, after a replay.
fn cost_of(graph: &Graph, rule: &str, deadline: Option<usize>, effort: f64) -> (f64, Answer) {
    let model = Question::new(graph, rule.parse().unwrap(), deadline)
        .compile()
        .unwrap();
    let answer = answer(&model, &Settings::new(effort), &()).unwrap();
    let replay = model.replay(answer.set.as_ref().unwrap()).unwrap();
    assert!(replay.succeeds() && answer.lower_bound.unwrap() <= replay.cost);
    (replay.cost, answer)
}

#[test]
fn a_longer_deadline_never_costs_more() {
    let graph = crate::model::cases::ragged_graph(400, 2);
    // Where +1 lasts, the last three deadlines are worth the same, and a lower effort ends a node above that by chance.
    for (rule, effort) in [("majority", 0.02), ("threshold:50%", 0.25)] {
        let deadlines = [2, 4, 7, 9, 12, 30, 100, 5000]
            .map(Some)
            .into_iter()
            .chain([None]);
        let costs: Vec<f64> = deadlines
            .map(|deadline| cost_of(&graph, rule, deadline, effort).0)
            .collect();
        assert!(
            costs.is_sorted_by(|a, b| a >= b) && costs[2] > costs[8],
            "{rule}: {costs:?}"
        );
    }
}

#[test]
fn the_first_long_deadline_costs_no_more_than_the_last_short_one() {
    // On a path no node can simply be dropped, so the rungs gain little on a poor start.
    let edges = Vec::from_iter((0..3000).map(|node| (node, node + 1)));
    let path = Graph::from_edges(3001, &edges).unwrap();
    let [short, long] = [SHORT, SHORT + 1].map(|p| cost_of(&path, "majority", Some(p), 0.02).0);
    assert!(long <= short, "{short} and then {long}");
}

#[test]
fn with_no_deadline_it_comes_near_the_counting_bound_on_regular_graphs() {
    // Guggiola and Semerjian conjecture that a quarter and a third of the nodes are enough.
    for (d, rule, share) in [(3, "threshold:2", 0.25), (4, "threshold:3", 1.0 / 3.0)] {
        let (cost, answer) = cost_of(&random_regular(d, 1500, 1).unwrap(), rule, None, 0.1);
        assert!(
            answer.lower_bound.unwrap() >= share * 1500.0 && cost / 1500.0 < share + 0.005,
            "d = {d}: {cost}"
        );
    }
}

#[test]
fn with_no_deadline_a_smaller_minority_takes_over() {
    let (cost, _) = cost_of(&random_regular(5, 1000, 1).unwrap(), "majority", None, 0.1);
    assert!(2.0 * cost / 1000.0 - 1.0 < -0.13, "{cost}");
}

#[test]
fn cliques_in_a_ring_are_solved_and_bounded_clique_by_clique() {
    // A clique of 12 with one outer edge at each of two nodes needs 6 seeds, or 5 if an outer neighbour is +1.
    // Each clique can put one of its five at the edge to the next, so five suffice all round.
    let inner = |clique: u32| {
        (0..12).flat_map(move |a| (0..a).map(move |b| (12 * clique + a, 12 * clique + b)))
    };
    let outer = (0..20).map(|clique| (12 * clique, (12 * clique + 13) % 240));
    let graph =
        Graph::from_edges(240, &Vec::from_iter((0..20).flat_map(inner).chain(outer))).unwrap();
    let (cost, answer) = cost_of(&graph, "threshold:50%", None, 0.1);
    assert_eq!((cost, answer.lower_bound), (100.0, Some(100.0)));
}

#[test]
fn each_step_of_a_deadline_beyond_six_gains() {
    let graph = random_regular(3, 2000, 1).unwrap();
    let costs = [6, 7, 9].map(|p| cost_of(&graph, "majority", Some(p), 0.1).0);
    assert!(
        costs.is_sorted_by(|shorter, longer| shorter > longer),
        "{costs:?}"
    );
}

#[test]
fn the_longest_deadline_is_served() {
    let graph = crate::model::cases::ragged_graph(60, 1);
    for rule in ["majority", "threshold:50%", "majority-change"] {
        let [short, long] = [2, 1_000_000].map(|p| cost_of(&graph, rule, Some(p), 0.01).0);
        assert!(long < short, "{rule}: {short} and then {long}");
    }
}

#[test]
fn a_budget_that_is_far_too_large_is_not_spent() {
    let graph = crate::model::cases::ragged_graph(200, 1);
    for (rule, deadline) in [("majority", Some(3)), ("threshold:50%", None)] {
        let question = Question::new(&graph, rule.parse().unwrap(), deadline);
        let model = question.goal(crate::Goal::Budget(200.0)).compile().unwrap();
        let answer = answer(&model, &Settings::new(0.1), &()).unwrap();
        let replay = model.replay(&answer.set.unwrap()).unwrap();
        assert!(
            answer.optimal && replay.won == 200 && replay.cost < 130.0,
            "{rule}: {}",
            replay.cost
        );
    }
}
