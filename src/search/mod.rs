//! One worker's search: branching, runs and strategies.
//!
//! A worker is given a `job`, and has a `solver`, which is an engine with its `branching`. It drives
//! that in `runs`: as the model's annotation says, by `cut_levels`, or with a `portfolio` of
//! strategies.

mod branching;
pub mod cut_levels;
mod job;
mod lp;
pub mod on_restart;
mod options;
mod portfolio;
mod restarts;
mod runs;
mod tuning;
mod worker;

pub use crate::propagators::ForwardCost;
pub use branching::Brancher;
pub use job::Job;
pub use options::{CutLevels, CutMode, LpMode, Options, Sbds};
pub use portfolio::{ConstraintGraph, Family, Portfolio, Strategy, describe};
pub use runs::Runs;
pub use tuning::Tuning;
pub use worker::{Outcome, Run, Worker, lower_job};
