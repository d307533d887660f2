//! Tasks that share a resource.

mod energy;
mod on_demand;
mod parts;
mod profile;
mod rectangles;
mod sequencing;
pub mod soft;
mod task;
mod timetable;

pub use energy::TimetableEdgeFinding;
pub use on_demand::OnDemandTimetable;
pub use rectangles::Rectangles;
pub use sequencing::Sequencing;
pub use task::Task;
pub use timetable::Timetable;
