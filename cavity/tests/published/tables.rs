//! `search` under rules that are not monotone, against `hpr` and against itself.

use takeover_cavity::{Problem, hpr, search};
use takeover_graph::random_regular;

#[test]
fn it_is_as_good_as_hpr_and_as_itself_at_a_shorter_deadline() {
    const EFFORT: f64 = 0.05;
    for table in ["+1-1", "01+1", "0-+1", "-0+1", "001+1", "0+1-+"] {
        let (graph, mut shorter) = (random_regular(table.len() - 1, 300, 1).unwrap(), usize::MAX);
        for p in 1..=3 {
            let problem = Problem::new(&graph, table.parse().unwrap(), p);
            let found = search::solve(&problem, &search::Settings::new(EFFORT), &())
                .unwrap()
                .best;
            let mut settings = hpr::Settings::defaults((table.len() - 1) as f64, p, 300);
            settings.iterations = (EFFORT * f64::from(settings.iterations)) as u32;
            for lambda in [settings.lambda, 2.0] {
                settings.lambda = lambda;
                let rival = hpr::solve(&problem, &settings, &()).unwrap().best;
                assert!(
                    rival.is_none_or(|rival| found.positives() <= rival.positives()),
                    "{table} {p} {lambda}"
                );
            }
            assert!(
                problem.reaches_consensus(&found.set) && found.positives() <= shorter,
                "{table} {p}"
            );
            shorter = found.positives();
        }
    }
}
