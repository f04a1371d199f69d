//! How few nodes must start at +1 for every node to be +1 after p steps, and which ones?

pub mod anneal;
mod control;
mod ensemble;
pub mod entropy;
pub mod hpr;
mod kernel;
mod layout;
mod local;
mod passing;
pub mod population;
mod problem;
mod root;
pub mod rs;
pub mod rsb;
mod rule;
pub mod sample;
pub mod search;
mod shape;
mod vector;

pub use control::{Cancelled, Control, Cost, Error};
pub(crate) use control::{require, stream};
pub use local::{baseline, lower_bound};
pub use problem::{Problem, Solution};
pub use rule::Rule;
#[doc(hidden)]
pub use vector::Rates;
