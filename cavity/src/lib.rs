//! How few nodes must start at +1 for every node to be +1 after p steps, and which ones?

#![allow(dead_code)]

mod control;
mod local;
mod problem;
mod rule;

pub use control::{Cancelled, Control, Cost, Error};
pub(crate) use control::{require, stream};
pub use local::{baseline, lower_bound};
pub use problem::{Problem, Solution};
pub use rule::Rule;
