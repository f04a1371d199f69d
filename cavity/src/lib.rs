//! How few nodes must start at +1 for every node to be +1 after p steps, and which ones?

#![allow(dead_code)]

mod control;
mod ensemble;
pub mod hpr;
mod kernel;
mod layout;
mod local;
mod passing;
mod problem;
mod root;
pub mod rs;
mod rule;
mod shape;
mod vector;

pub use control::{Cancelled, Control, Cost, Error};
pub(crate) use control::{require, stream};
pub use local::{baseline, lower_bound};
pub use problem::{Problem, Solution};
pub use rule::Rule;
#[doc(hidden)]
pub use vector::Rates;
