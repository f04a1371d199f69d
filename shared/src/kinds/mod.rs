//! The kinds of study, one a file.

mod anneal;
mod entropy;
mod hpr;
mod population;
mod rs;
mod rsb;
mod sample;
mod search;

use crate::Kind;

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
];
