//! Tasks that share a resource.

mod energy;
mod profile;
mod sequencing;
pub mod soft;
mod task;
mod timetable;

pub use energy::TimetableEdgeFinding;
pub use sequencing::Sequencing;
pub use task::Task;
pub use timetable::Timetable;
