//! The solvers against published values, independent programs and enumeration.

mod branches;
mod entropy;
mod laws;
mod population;
mod rs;
mod sample;
mod states;
mod survey;
mod tables;
