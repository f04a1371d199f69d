use super::*;
use crate::control::stream;
use crate::model::compiled::Goal;
use crate::model::question::Question;
use crate::solvers::allowance::Meter;
use crate::worlds::tests::{Doubtful, SUBMODULAR};

#[test]
fn the_sample_gives_the_exact_means_and_no_set_beats_the_bound() {
    let (mut compared, mut tight) = (0, 0);
    for seed in 0..120 {
        let mut case = Doubtful::random(SUBMODULAR, seed);
        case.goal = Goal::Budget(2.0);
        let Some(model) = case.compile().filter(|model| model.targets() > 0) else {
            continue;
        };
        let (rules, meter) = (Inequalities::of(&model), Meter::new(&(), 1_000_000, None));
        assert!(is_submodular(&rules));
        let sample = sampling::sample(&rules, meter.allowance(), &mut stream(seed, 0)).unwrap();
        let mut best = 0f64;
        for set in case.sets().iter().filter(|set| model.units_of(set) <= 2) {
            let is_met = |&place: &usize| sample.set(place).iter().any(|&node| set[node as usize]);
            let share = (sample.met + (0..sample.sets()).filter(is_met).count()) as f64
                / sample.count() as f64;
            let mean = case.exact(set).0;
            assert!(
                (share * model.targets() as f64 - mean).abs() < 0.04,
                "{case:?} {set:?}"
            );
            best = best.max(mean);
        }
        let (mut found, allowance) = (0.0, meter.allowance().share(1.0));
        let offer = &mut |seeds: &[u32]| found = case.exact(&model.set_with(seeds)).0;
        let bound = solve(&rules, (2, 0.999), allowance, &mut stream(seed, 1), offer).unwrap();
        assert!(
            bound >= best - 1e-9 && found <= best + 1e-9,
            "{case:?} {bound} {best}"
        );
        (compared, tight) = (compared + 1, tight + i32::from(bound < 1.05 * found));
    }
    assert!(
        compared > 80 && 10 * tight > 8 * compared,
        "{tight} of {compared}"
    );
}

#[test]
fn other_thresholds_get_no_bound() {
    let graph = takeover_graph::random_regular(4, 20, 1).unwrap();
    for rule in [
        "threshold:2",
        "threshold:uniform:0%:90%",
        "threshold:uniform:1%:100%",
        "reversible:1",
        "majority",
    ] {
        let model = Question::new(&graph, rule.parse().unwrap(), None)
            .compliance(0.5)
            .compile()
            .unwrap();
        assert!(!is_submodular(&Inequalities::of(&model)), "{rule}");
    }
}
