use super::*;
use crate::parameter::P;
use crate::{KINDS, PRESETS, Switch};

fn plan(kind: &str, parameters: &[(&str, &str)]) -> Result<Vec<Job>, Invalid> {
    let studies = check_sweep(&[Spec::new(kind, parameters)], &Graphs::new())?;
    studies[0]
        .plan(&Outcomes::default())
        .map(|planned| Ok(planned?.0))
        .collect()
}

#[test]
fn spellings_of_a_number_and_stated_defaults_are_one_job() {
    let hpr =
        |more: &[(&str, &str)]| plan("hpr", &[&[("d", "4"), ("p", "1")], more].concat()).unwrap();
    let typed = hpr(&[("damping", "0.3")])[0].key();
    assert_eq!(hpr(&[("damping", "0.30")])[0].key(), typed);
    assert_eq!(hpr(&[("damping", "0.1..1:0.1")])[2].key(), typed);
    assert_eq!(
        hpr(&[
            ("damping", "3e-1"),
            ("n", "1e4"),
            ("seed", "1"),
            ("rule", "majority")
        ])[0]
            .key(),
        typed
    );
    assert_ne!(hpr(&[("damping", "0.3"), ("seed", "2")])[0].key(), typed);

    let default = &hpr(&[])[0];
    assert_eq!(
        hpr(&[("lambda", &default.real("lambda").to_string())])[0].key(),
        default.key()
    );
    assert_eq!(
        Job::from_json(default.kind(), &default.to_json(), &Graphs::new())
            .unwrap()
            .key(),
        default.key()
    );
}

#[test]
fn the_seed_varies_fastest_and_the_first_parameter_slowest() {
    let jobs = plan("hpr", &[("d", "4,3"), ("p", "1..2"), ("seed", "7,8")]).unwrap();
    let points: Vec<_> = jobs
        .iter()
        .map(|job| 100 * job.count("d") + 10 * job.count("p") + job.count("seed"))
        .collect();
    assert_eq!(points, [417, 418, 427, 428, 317, 318, 327, 328]);
}

#[test]
fn one_bad_point_refuses_the_sweep() {
    let cases: [(&[_], _); 5] = [
        (&[("d", "2..4"), ("p", "1"), ("n", "101")], "try -n 100"),
        (&[("p", "1")], "needs -d or --graph"),
        (&[("d", "4"), ("p", "1"), ("damping", "0")], "(0, 1]"),
        (
            &[("d", "4"), ("p", "1"), ("dumping", "1")],
            "it has d, degrees, p",
        ),
        (
            &[("d", "3..5"), ("p", "1"), ("seed", "1..1000000")],
            "3000000 points",
        ),
    ];
    for (parameters, cause) in cases {
        let message = plan("hpr", parameters).unwrap_err().0;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn every_preset_and_every_example_is_valid() {
    for preset in PRESETS {
        check_sweep(&(preset.studies)(), &Graphs::new()).unwrap();
    }
    for kind in KINDS {
        let words: Vec<_> = kind.example.split(' ').collect();
        let names: Vec<_> = words
            .iter()
            .step_by(2)
            .map(|flag| flag.trim_start_matches('-').replace('-', "_"))
            .collect();
        let parameters: Vec<_> = names
            .iter()
            .map(String::as_str)
            .zip(words.iter().skip(1).step_by(2).copied())
            .collect();
        assert!(!plan(kind.name, &parameters).unwrap().is_empty());
    }
}

/// Finds the first degree from 4 on whose RS threshold is below 0.21, two degrees a round.
static FIRST_BELOW: Kind = Kind {
    name: "first-below",
    about: "",
    example: "",
    version: 1,
    parameters: &[P],
    reads_graphs: false,
    columns: &["p", "d"],
    row_sets: &[],
    vet: None,
    method: Method::Rounds(|point, inquiry| {
        for round in 2.. {
            let degrees = [2 * round, 2 * round + 1];
            let mut ask = |d| {
                inquiry.ask(
                    Kind::named("rs")?,
                    &Row::new().with("d", d).with("p", point.count("p")),
                )
            };
            let [Some(even), Some(odd)] = [ask(degrees[0])?, ask(degrees[1])?] else {
                break;
            };
            if let Some(at) = [even, odd]
                .iter()
                .position(|row| row.real("m") < Some(0.21))
            {
                return Ok(Some(Row::new().with("d", degrees[at])));
            }
        }
        Ok(None)
    }),
};

#[test]
fn a_search_in_rounds_has_one_answer_in_whatever_order_its_jobs_finish() {
    let axes = vec![("p", vec![1.into()])];
    let study = Study {
        start: Graphs::new(),
        kind: &FIRST_BELOW,
        label: String::new(),
        graphs: vec![None],
        axes,
        seeds: None,
        superseded: Versions::new(),
        all_rules: false,
    };
    for pick in [
        |jobs: Vec<Job>| jobs.first().cloned(),
        |jobs: Vec<Job>| jobs.last().cloned(),
    ] {
        let mut known = Outcomes::default();
        while let Some(job) = pick(
            study
                .plan(&known)
                .map(|planned| planned.unwrap().0)
                .collect(),
        ) {
            assert_eq!(study.answers(&known).count(), 0);
            known.insert(
                job.key(),
                job.run(None, &Switch::default()).unwrap().summary.to_json(),
                0.0,
            );
        }
        // The paper's Table 1 has 0.248, 0.261, 0.206 and 0.213 for d = 4 to 7.
        let rows: Vec<_> = FIRST_BELOW.summarise(study.answers(&known)).collect();
        assert_eq!(rows, [Row::new().with("p", 1).with("d", 6)]);
        assert_eq!(
            study
                .jobs(&known)
                .map(|(job, _)| job.count("d"))
                .collect::<Vec<_>>(),
            [4, 5, 6, 7]
        );
    }
}
