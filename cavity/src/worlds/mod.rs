//! The dynamics of a monotone question in 256 worlds at once.
//!
//! A node's state in all of them is one [`Mask`](mask::Mask), with a bit for each world. What it still lacks is a
//! counter whose binary digits are masks too. To pass influence over an arc is then a subtraction with a few vector
//! operations for each digit, however many worlds take part.

pub(crate) mod block;
mod cells;
pub(crate) mod evaluation;
pub(crate) mod follower;
pub(crate) mod mask;
mod orbits;
pub(crate) mod spread;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod wiring;
