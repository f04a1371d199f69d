//! The vocabulary that takeover's command line, coordinator and workers share.
//!
//! A [`Spec`] is a study as the user wrote it. Checked, it is a [`Study`]: a grid of points of one [`Kind`], which
//! plans [`Job`]s and turns their [`Outcome`]s into [`Row`]s. This crate serves the `takeover` binary and changes
//! with it; the libraries for other programs are `takeover-graph` and `takeover-cavity`.

mod best;
mod budgets;
mod bytes;
mod drawn;
mod execution;
mod explanation;
mod found;
mod grid;
mod incentives;
mod instance;
mod invalid;
mod job;
mod kind;
mod kinds;
mod network;
mod node_file;
mod node_table;
mod origin;
mod outcome;
mod outcomes;
mod parameter;
mod point;
mod presets;
mod question;
mod row;
mod seconds;
mod set_file;
mod solver;
mod spreadsheet;
mod states;
mod steering;
mod study;
mod summary;
mod switch;
mod tables;
mod user_table;
mod view;
mod workload;
mod worlds;

pub use best::Best;
pub use budgets::Lenders;
pub use bytes::Bytes;
pub use explanation::{EXPLANATION_SECONDS, EXPLANATIONS, Explained, StoredSet, Subject};
pub use incentives::Incentives;
pub use instance::Instance;
pub use invalid::{Invalid, as_flag};
pub use job::{Job, Key};
pub use kind::Kind;
pub use kinds::KINDS;
pub use network::{GraphFile, GraphInfo, Graphs, READING, Traits, graph_hash};
pub use node_table::NodeTable;
pub use origin::Origin;
pub use outcome::{Detail, Outcome, Set, UNFINISHED};
pub use outcomes::Outcomes;
pub use parameter::{DEGREES, MAX_DEADLINE, Parameter, is_infinity};
pub use point::Point;
pub use presets::{PRESETS, Preset};
pub use question::{OPTIONS, Question};
pub use row::{Row, amount};
pub use seconds::{allocation_seconds, duration, span, speedup};
pub use spreadsheet::{listed, write_csv};
pub use steering::{START_FROM, STEERING};
pub use study::{Instances, Spec, Study, Versions, check_sweep, check_sweep_within};
pub use summary::{best_runs, is_better};
pub use switch::{Checkpoint, Switch};
pub use tables::{Archive, TABLES, Table, representative};
pub use takeover_cavity::plurality::Plurality;
pub use takeover_cavity::{
    Cost, Error, Evaluation, Fault, Goal, Model, Replay, Rule, Transmission, instructions,
};
pub use user_table::{Isolated, Purpose, UserTable};
pub use view::View;
pub use workload::Workload;
pub use worlds::{WORLDS, evaluate, implies_weights, score, transmission_in};
