//! A program for each release of `takeover-cavity` and `takeover-graph`, which uses every public item that it added.

mod v0_1_0;
mod v0_2_0;
