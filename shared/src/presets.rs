//! Sweeps that have a name.

use crate::Spec;

/// A sweep that `takeover run NAME` starts.
#[derive(Debug)]
pub struct Preset {
    /// The name on the command line.
    pub name: &'static str,
    /// One line for `--help`.
    pub about: &'static str,
    /// Its studies.
    pub studies: fn() -> Vec<Spec>,
}

/// Every preset.
pub static PRESETS: &[Preset] = &[
    Preset {
        name: "quick",
        about: "A first look, in under a minute: RS thresholds, and HPR runs in which a minority takes over",
        studies: quick,
    },
    Preset {
        name: "paper",
        about: "The paper's Tables 1 to 3 at its sizes, with search beside them, and the data of its figures",
        studies: paper,
    },
    Preset {
        name: "beyond",
        about: "The paper's open questions: Poisson graphs, and more than two states",
        studies: beyond,
    },
];

fn quick() -> Vec<Spec> {
    vec![
        Spec::new("rs", &[("d", "3..8"), ("p", "1..3")]),
        Spec::new(
            "hpr",
            &[
                ("d", "4,6"),
                ("p", "3"),
                ("n", "2000"),
                ("seed", "1..2"),
                ("iterations", "4000"),
            ],
        ),
    ]
}

fn paper() -> Vec<Spec> {
    let cells = [("d", "3..6"), ("p", "1..3")];
    let on_cells = |kind, more: &[(&str, &str)]| Spec::new(kind, &[&cells, more].concat());
    vec![
        Spec::new("rs", &[("d", "3..12"), ("p", "1..3")]),
        Spec::new("rs", &[("d", "3"), ("p", "4..12")]),
        Spec::new("rs", &[("d", "4..6"), ("p", "4")]),
        Spec::new(
            "rs",
            &[("d", "15,16,24,25,48,49,99,100,248,249"), ("p", "1")],
        ),
        on_cells("entropy", &[("lambda", "-3..6:0.25")]),
        on_cells("sample", &[]),
        on_cells("rsb", &[]),
        on_cells("search", &[("n", "10000"), ("seed", "1..10")]),
        on_cells("hpr", &[("n", "10000"), ("seed", "1..10")]),
        Spec::new(
            "anneal",
            &[("d", "3..6"), ("p", "3"), ("n", "3000"), ("seed", "1..10")],
        ),
    ]
}

fn beyond() -> Vec<Spec> {
    // The finer means lie where a minority first takes over in two and in three steps.
    let laws = [
        ("poisson:1..8", "1,2"),
        ("poisson:3.25,poisson:3.5", "2"),
        ("poisson:2..3:0.5", "3"),
    ];
    let on_poisson = laws.into_iter().flat_map(|(degrees, p)| {
        let study = |kind, more: &[(&str, &str)]| {
            Spec::new(kind, &[&[("degrees", degrees), ("p", p)], more].concat())
        };
        [
            study("rs", &[]),
            study("search", &[("n", "10000"), ("effort", "0.3")]),
            study("hpr", &[("n", "10000"), ("iterations", "4000")]),
        ]
    });
    let opponents = [("2..4", "3..5", "1"), ("2,3", "3,4", "2")];
    let against_opponents = opponents.into_iter().flat_map(|(states, d, p)| {
        let cells = [("states", states), ("d", d), ("p", p)];
        [Spec::new("rs", &cells), Spec::new("search", &cells)]
    });
    on_poisson.chain(against_opponents).collect()
}
