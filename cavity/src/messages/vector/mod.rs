//! Vector arithmetic, the one sweep over messages, and all `unsafe`. Nothing here knows an algorithm: each supplies
//! an [`Update`] from its own folder.
//!
//! A vector holds one value for each of 16 nodes, so every lane does the same work. The instruction set is chosen at
//! run time. Functions and closures that handle vectors are `#[inline(always)]`: they get their instructions by being
//! inlined into [`Isa::run`].

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod compiler;
mod floor;
pub(crate) mod form;
mod interpreter;
mod isa;
mod lanes;
mod members;
mod network;
pub(crate) mod packing;
mod program;
mod store;
mod sweep;
#[cfg(test)]
mod tests;
mod transpose;

pub use floor::Floor;
pub(crate) use form::Form;
pub use isa::instructions;
pub(crate) use isa::{Isa, Task};
pub(crate) use lanes::{
    CEILING, FLOOR, Indices, Register, TINY, Vector, exp, geometric_mean, ln_ratio, look_up,
    prefetch, prefetch_at, rough_inverse, totals,
};
pub(crate) use members::{Members, Recursion};
pub(crate) use network::{Network, Schedule};
pub(crate) use store::Weigh;
pub(crate) use sweep::{Update, Visit};
