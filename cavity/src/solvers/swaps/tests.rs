//! Budgets and covers against plain greedy and the highest degrees, and uncertain questions against enumeration.

use takeover_graph::Graph;

use crate::model::cases::ragged_graph;
use crate::model::compiled::{Goal, Model, positives};
use crate::model::question::Question;
use crate::solvers::search::request::{Request, Standing, Start};
use crate::solvers::search::{Settings, two_states};
use crate::worlds::tests::{ANY, Doubtful};

fn search(model: &Model, request: impl Into<Request>) -> (Vec<bool>, Standing) {
    let standing = two_states::run(model, &request.into(), &()).unwrap();
    let Some(Start::Set(set)) = standing.best.clone() else {
        panic!("no set");
    };
    (set, standing)
}

/// Adds the node with the highest `score`, the first of equals, until the budget is spent or the cover is met.
fn baseline(model: &Model, score: impl Fn(&[bool], usize) -> usize) -> Vec<bool> {
    let mut set = vec![false; model.nodes()];
    while match model.goal() {
        Goal::Budget(budget) => positives(&set) < budget as usize,
        _ => !model.replay(&set).unwrap().succeeds(),
    } {
        let open = (0..set.len()).rev().filter(|&node| !set[node]);
        let best = open.max_by_key(|&node| score(&set, node)).unwrap();
        set[best] = true;
    }
    set
}

#[test]
fn a_budget_or_a_cover_is_never_worse_than_plain_greedy_or_the_highest_degrees() {
    for seed in 0..24 {
        let graph = ragged_graph(120, seed);
        let rule = ["threshold:40%", "threshold:2", "majority"][seed as usize % 3];
        let deadline = [None, Some(2), Some(9), None][seed as usize / 3 % 4];
        let goal = [Goal::Budget(6.0), Goal::Cover(0.6)][seed as usize / 12];
        let model = Question::new(&graph, rule.parse().unwrap(), deadline)
            .goal(goal)
            .compile()
            .unwrap();
        let rank = |set: &[bool]| {
            let lost = model.targets() - model.replay(set).unwrap().won;
            model.objective.rank(model.units_of(set), lost).value
        };
        let won_with = |set: &[bool], node: usize| {
            let mut set = set.to_vec();
            set[node] = true;
            model.replay(&set).unwrap().won
        };
        // Without the methods that would hide a fault in those two.
        let request = Request {
            tuning: "annealing=0/polishing=0/ordering=0/swapping=0/reswapping=0/flips=0".into(),
            ..Settings::new(0.1).into()
        };
        let ours = rank(&search(&model, request).0);
        assert!(ours <= rank(&baseline(&model, won_with)), "{seed}");
        assert!(
            ours <= rank(&baseline(&model, |_, node| graph.degree(node))),
            "{seed}"
        );
    }
}

#[test]
fn a_budget_finds_the_set_whose_gain_is_a_cycle() {
    // Four of the six turn the sixty, which turn the six, and so on for ever.
    let edges = Vec::from_iter((0..6).flat_map(|few| (6..66).map(move |many| (few, many))));
    let graph = Graph::from_edges(66, &edges).unwrap();
    let model = Question::new(&graph, Default::default(), None)
        .goal(Goal::Budget(4.0))
        .compile()
        .unwrap();
    assert_eq!(
        model
            .replay(&search(&model, Settings::new(0.05)).0)
            .unwrap()
            .won,
        6
    );
}

#[test]
fn swaps_tip_a_community_that_no_single_seed_hints_at() {
    // Stars lure greedy and the degrees, for 75 nodes. But five seeds in the clique tip it, and it turns a long tail.
    let clique = (0..12).flat_map(|a| (0..a).map(move |b| (a, b)));
    let tail = (12..100).map(|node| (node - 1, node));
    let stars =
        (0..8).flat_map(|star| (1..15).map(move |leaf| (100 + 15 * star, 100 + 15 * star + leaf)));
    let graph = Graph::from_edges(220, &Vec::from_iter(clique.chain(tail).chain(stars))).unwrap();
    let question = Question::new(&graph, "threshold:uniform:30%:45%".parse().unwrap(), None);
    let mut nodes = vec![crate::Node::default(); 220];
    nodes[12..100]
        .iter_mut()
        .for_each(|node| node.start = Some(false));
    let model = question
        .nodes(nodes)
        .goal(Goal::Budget(5.0))
        .compile()
        .unwrap();
    let (set, _) = search(&model, Settings::new(0.05));
    assert!(model.evaluate(&[set], None, 1, &()).unwrap()[0].won_mean >= 100.0);
}

#[test]
fn under_doubt_it_finds_what_an_enumeration_of_sets_and_worlds_finds() {
    let (mut budgets, mut answers, mut refusals) = (0, 0, 0);
    for seed in 0..70 {
        let case = Doubtful::random(ANY, seed);
        let Some(model) = case.compile() else {
            continue;
        };
        let affordable = case
            .sets()
            .into_iter()
            .filter(|set| model.objective.affords(model.units_of(set)));
        let scores = Vec::from_iter(affordable.map(|set| (model.units_of(&set), case.exact(&set))));
        let most = |of: fn((f64, f64, f64)) -> f64| {
            scores
                .iter()
                .map(|&(_, exact)| of(exact))
                .fold(0.0, f64::max)
        };
        let request = Settings::new(0.3).into();
        if let Err(refusal) = two_states::run(&model, &request, &()) {
            let best = refusal
                .to_string()
                .split("the best chance is ")
                .nth(1)
                .unwrap()[..6]
                .parse::<f64>()
                .unwrap();
            assert!(
                most(|exact| exact.2) < 0.9 && (best - most(|exact| exact.2)).abs() < 0.012,
                "{case:?} {refusal}"
            );
            refusals += 1;
            continue;
        }
        let (set, standing) = search(&model, request);
        let ((mean, _, chance), cost) = (case.exact(&set), model.units_of(&set));
        assert!(!standing.optimal && model.fault_at_start(&set).is_none());
        if let Goal::Budget(_) = case.goal {
            assert!(mean > most(|exact| exact.0) - 0.03, "{case:?} {set:?}");
            budgets += 1;
        } else {
            let cheapest = scores
                .iter()
                .filter(|(_, exact)| exact.2 > 0.915)
                .map(|&(cost, _)| cost)
                .min();
            assert!(
                chance > 0.895 && cheapest.is_none_or(|cheapest| cost <= cheapest),
                "{case:?} {set:?}"
            );
            assert!(standing.lower_bound.unwrap() <= cost as f64);
            answers += 1;
        }
    }
    assert!(
        budgets > 10 && answers > 10 && refusals > 3,
        "{budgets} {answers} {refusals}"
    );
}

#[test]
fn a_robust_set_holds_where_the_sure_one_collapses() {
    let graph = takeover_graph::random_regular(10, 300, 1).unwrap();
    let question = |rule: &str| Question::new(&graph, rule.parse().unwrap(), None);
    let doubtful = question("threshold:uniform:25%:45%");
    let models = [
        question("threshold:30%"),
        doubtful.clone(),
        doubtful.confidence(1.0),
    ]
    .map(|question| question.compile().unwrap());
    let sets = models
        .each_ref()
        .map(|model| search(model, Settings::new(0.05)).0);
    let scores = models[1].evaluate(&sets, None, 1, &()).unwrap();
    assert!(
        scores[0].chance < 0.1 && scores[1].chance >= 0.9 && scores[1].fault.is_none(),
        "{scores:?}"
    );
    // A confidence of 1 is the sure question with the highest thresholds.
    assert!(scores[2].cost > scores[1].cost);
    assert!(
        question("threshold:45%")
            .compile()
            .unwrap()
            .replay(&sets[2])
            .unwrap()
            .succeeds()
    );
}

#[test]
fn under_doubt_the_result_does_not_depend_on_the_threads_and_a_start_is_kept() {
    let graph = ragged_graph(150, 3);
    for goal in [Goal::Budget(8.0), Goal::Cover(0.5)] {
        let question = Question::new(&graph, "threshold:normal:40%:10%".parse().unwrap(), None);
        let model = question.compliance(0.9).goal(goal).compile().unwrap();
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| search(&model, Settings::new(0.05)).0)
        };
        let set = on(1);
        assert_eq!(set, on(3));
        let request = Request {
            start: Some(Start::Set(set.clone())),
            ..Settings::new(0.001).into()
        };
        let scores = model
            .evaluate(&[set, search(&model, request).0], None, 1, &())
            .unwrap();
        assert!(
            scores[1].fault.is_none() && scores[1].cost <= scores[0].cost + 1.0,
            "{scores:?}"
        );
        assert!(
            goal != Goal::Budget(8.0) || scores[1].won_mean > 0.98 * scores[0].won_mean,
            "{scores:?}"
        );
    }
}
