//! The kinds of study, one a file.

mod hpr;
mod rs;

use crate::Kind;

/// Every kind, in the order of `--help`.
pub static KINDS: &[&Kind] = &[&rs::KIND, &hpr::KIND];
