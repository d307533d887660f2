//! Tasks that share a resource.

mod energy;
mod lean;
mod parts;
mod precedence_graph;
mod profile;
mod rectangles;
mod sequencing;
pub mod soft;
mod task;
mod theta_tree;
mod timetable;

pub use energy::TimetableEdgeFinding;
pub use lean::LeanTimetable;
pub use precedence_graph::PrecedenceGraph;
pub use rectangles::Rectangles;
pub use sequencing::Sequencing;
pub use task::Task;
pub use timetable::Timetable;
