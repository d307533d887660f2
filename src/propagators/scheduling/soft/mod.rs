//! A resource whose overloads have a cost (De Clercq, *A Soft Constraint for Cumulative Problems
//! with Over-loads of Resource*). Lowering keeps the tasks within the periods, leaves the capacity
//! and the highest overloads to the ordinary time-table, and sees that no energy can overflow.

mod budget;
mod edge_finding;
mod energy;
mod excess;
mod lean;
mod periods;
mod reach;
mod timetable;

pub use edge_finding::SoftEdgeFinding;
pub use energy::OverloadEnergy;
pub use lean::LeanOverloads;
pub use periods::{Period, SoftResource};
pub use reach::OverloadReach;
pub use timetable::OverloadTimetable;
