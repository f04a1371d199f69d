use super::*;
use crate::model::cases::{COUNTED, Case, Mix};

/// The least value of any set of `model` by its plain replay, with such a set.
fn optimum(model: &Model) -> Option<(i64, Vec<bool>)> {
    let free = Vec::from_iter(
        (0..model.nodes() as u32).filter(|&node| model.start(node as usize).is_none()),
    );
    let answer = |code: u32| {
        let seeds = (0..free.len()).filter(|bit| code >> bit & 1 == 1);
        let set = model.set_with(&Vec::from_iter(seeds.map(|bit| free[bit])));
        let lost = model.targets() - model.replay(&set).unwrap().won;
        let rank = model.objective.rank(model.units_of(&set), lost);
        rank.is_answer().then_some((rank.value, set))
    };
    (0..1 << free.len()).filter_map(answer).min()
}

/// Its best set lifts to a best set of the user's, and the user's answers project to answers that are no worse.
fn assert_faithful(case: &Case, model: &Model, reduction: &Reduction) {
    let derived = reduction.derived.model();
    let lifted = |set: &[bool]| {
        let mut set = reduction.lift(set);
        model.keep_largest_boosts(&mut set);
        set
    };
    let (value, best) = optimum(&derived).expect("it has an answer");
    assert_eq!(case.judge(&lifted(&best)), case.optimum(), "{case:?}");
    if model.objective.budget().is_none() {
        assert_eq!(
            model.units_of(&lifted(&best)),
            reduction.units(model) + value
        );
    }
    for set in (0..12).map(|seed| case.random_set(seed)) {
        let Some(before) = case.judge(&set) else {
            continue;
        };
        let after = case.judge(&lifted(&reduction.project(&set)));
        assert!(
            after.is_some_and(|after| after <= before),
            "{set:?} in {case:?}"
        );
    }
}

fn endless_case(seed: u64) -> Case {
    let case = Case::random(6 + seed as usize % 5, Mix::Lasting, seed).for_all();
    let mut case = match seed % 3 {
        0 => case,
        1 => case.with_rules(&COUNTED[..4], seed),
        _ => case.with_rules(&["threshold:all"], seed),
    };
    case.deadline = None;
    case
}

#[test]
fn each_rule_and_all_together_keep_a_best_set() {
    for list in RULES.chunks(1).chain([&RULES[..]]) {
        let mut reduced = 0;
        for case in (0..1500).map(endless_case) {
            let Ok(model) = case.compile() else { continue };
            if let Some(reduction) =
                Reduction::by(list, &Inequalities::of(&model), None, &()).unwrap()
            {
                assert_faithful(&case, &model, &reduction);
                reduced += 1;
            }
        }
        assert!(reduced > 30, "{reduced}");
    }
}

#[test]
fn any_monotone_question_keeps_a_best_set() {
    let mut reduced = 0;
    for case in (0..1500).map(|seed| Case::random(8, Mix::Monotone, seed)) {
        let Ok(model) = case.compile() else { continue };
        if let Some(reduction) = Reduction::of(&Inequalities::of(&model), &()).unwrap() {
            assert_faithful(&case, &model, &reduction);
            reduced += 1;
        }
    }
    assert!(reduced > 100, "{reduced}");
}

#[test]
fn incentives_as_nodes_give_the_same_answers() {
    for seed in 0..600 {
        let case = Case::random(5, [Mix::Lasting, Mix::Monotone][seed as usize % 2], seed);
        let case = if seed % 5 == 0 {
            case.with_rules(COUNTED, seed)
        } else {
            case
        };
        let case = case.with_offers(4, seed);
        match case.compile() {
            Ok(model) => assert_faithful(&case, &model, &Reduction::expand(&model).unwrap()),
            Err(error) => assert_eq!(case.optimum(), None, "{error}"),
        }
    }
}
