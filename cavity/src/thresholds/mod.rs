//! What holds on large random graphs, by the cavity method.

pub(crate) mod activation;
mod curve;
pub(crate) mod ensemble;
pub mod entropy;
mod krylov;
pub mod population;
pub(crate) mod regular;
pub(crate) mod root;
pub mod rs;
pub mod rsb;
pub mod sample;
mod stability;
pub mod survey;
