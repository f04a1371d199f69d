//! The kinds of study, one a file.

mod anneal;
mod entropy;
mod hpr;
mod population;
mod rs;
mod rsb;
mod sample;
mod search;
mod simulate;
mod survey;

use crate::invalid::find;
use crate::{Invalid, Kind};

/// Every kind, in the order of `--help`.
pub static KINDS: &[&Kind] = &[
    &search::KIND,
    &hpr::KIND,
    &anneal::KIND,
    &rs::KIND,
    &rsb::KIND,
    &sample::KIND,
    &entropy::KIND,
    &population::KIND,
    &survey::KIND,
    &simulate::KIND,
];

impl Kind {
    /// The kind of this name.
    pub fn named(name: &str) -> Result<&'static Self, Invalid> {
        find("kind of study", name, KINDS, |kind| kind.name)
    }
}
