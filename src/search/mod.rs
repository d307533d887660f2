//! One thread's search: branching, runs and strategies.
//!
//! A `worker` is given a `job`, and has an engine with its `branching` and its `lp`. Something
//! drives it in `runs`, each from the root: the model's annotation, its `on_restart` method,
//! `cut_levels`, or a `portfolio` of strategies that take turns.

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
pub use portfolio::{ConstraintGraph, Family, Portfolio, Strategy, describe, head_start};
pub use runs::Runs;
pub use tuning::Tuning;
pub use worker::{Outcome, Run, Worker, lower_job};
