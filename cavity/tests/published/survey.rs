//! The ground state against survey propagation in closed form, and between the thresholds around it.

use takeover_cavity::survey::{GroundState, Settings, ground_state};
use takeover_cavity::{Regular, rs};

fn small(rule: &str, d: usize, p: usize) -> GroundState {
    let mut settings = Settings::default();
    (settings.members, settings.sweeps) = (10_000, 240);
    ground_state(&Regular::new(rule.parse().unwrap(), d, p), &settings, &()).unwrap()
}

#[test]
fn vertex_covers_match_the_closed_form() {
    for (d, m) in [(3, 0.098281), (4, 0.177611), (5, 0.241464)] {
        let covers = Regular::new(format!("threshold:{d}").parse().unwrap(), d, 1);
        let found = ground_state(&covers, &Settings::default(), &())
            .unwrap()
            .best;
        assert!(
            found.m_err == 0.0 && (found.m - m).abs() < 1e-6,
            "{d}: {found:?}"
        );
    }
}

#[test]
fn under_majority_it_lies_between_the_rs_threshold_and_the_sets_that_are_known() {
    // The means of `search` on 10⁴ nodes.
    for (d, p, found_by_search) in [(3, 1, 0.3740), (4, 1, 0.2537), (3, 2, 0.1935)] {
        let found = small("majority", d, p).best;
        let rs = rs::threshold(Default::default(), d, p, &()).unwrap().m;
        assert!(
            rs < found.m && found.m < found_by_search && found.m_err < 5e-4,
            "{found:?}"
        );
    }
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| small("majority", 3, 1))
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn where_a_state_lasts_it_falls_with_the_deadline_and_stays_above_the_rs_threshold() {
    for (rule, d) in [
        ("threshold:2", 3),
        ("threshold:3", 5),
        ("threshold:6", 7),
        ("threshold:1", 4),
    ] {
        let mut shorter = 1.0;
        for p in [1, 3, 12, 60, Regular::NO_DEADLINE] {
            let (found, rs) = (
                small(rule, d, p).best.m,
                rs::threshold(rule.parse().unwrap(), d, p, &()).unwrap().m,
            );
            assert!(
                found <= shorter && (rs..rs + 0.01).contains(&found),
                "{rule} {p}: {found} {rs}"
            );
            shorter = found;
        }
    }
}
