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
pub static PRESETS: &[Preset] = &[Preset {
    name: "quick",
    about: "A first look, in under a minute: RS thresholds, and HPR runs in which a minority takes over",
    studies: || {
        vec![
            Spec::new("rs", &[("d", "3..8"), ("p", "1..3")]),
            Spec::new("hpr", &[("d", "4,6"), ("p", "3"), ("n", "2000"), ("seed", "1..2")]),
        ]
    },
}];
