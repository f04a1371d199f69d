//! The solvers against published values, independent programs and enumeration.

mod rs;
