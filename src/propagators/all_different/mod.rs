//! No two variables take the same value, at three strengths.

mod bounds;
mod domain;
mod value;

pub use bounds::DifferentBounds;
pub use domain::DifferentDomains;
pub use value::DifferentValues;
