//! What a model itself says about the size of its solutions, where variables have no bounds.

mod bounds;
mod constants;
mod floats;
mod interval;
mod rows;
mod survey;

pub use bounds::Bounds;
pub use survey::{Reach, Survey};
