//! `takeover._native`, on which the Python package in `takeover/` is built. `_native.pyi` there lists what it offers.
//!
//! Parameters arrive as the text that the command line would get, and rows leave as JSON. So nothing here knows a kind.

#![cfg(feature = "extension")]

mod explanations;
mod graphs;
mod questions;
mod start;
mod states;
mod studies;
mod waiting;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `takeover` command, which `program` starts again, and returns its exit status.
#[pyfunction]
fn command(py: Python, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| takeover::main(program, arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::explanations::explain;
    #[pymodule_export]
    use super::graphs::{Graph, is_reading_option};
    #[pymodule_export]
    use super::questions::{Replay, evaluate, is_rule, replay, solve};
    #[pymodule_export]
    use super::studies::{Coordinators, Request, kinds, run};
    #[pymodule_export]
    use super::waiting::Refused;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
