//! Messages over trajectories, and the sweep that passes them on a graph. Nothing here knows an algorithm.
//!
//! Equations, tables and algorithms that this crate cites by number alone are those of Jankola, Behrens, Koller and
//! Zdeborová, "Minority Takeover in Majority Dynamics: Searching for Rare Initializations via the History Passing
//! Algorithm".

pub(crate) mod activation;
pub(crate) mod cycle;
pub(crate) mod kernel;
pub(crate) mod layout;
pub(crate) mod passing;
pub(crate) mod shape;
pub(crate) mod trajectory;
pub(crate) mod vector;
