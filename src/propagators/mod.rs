//! One file, or folder, for each constraint that is not just clauses.

mod differences;
mod element;
mod linear;
mod linear_not_equal;
mod maximum;
mod pace;
mod power;
mod product;

pub use differences::{Difference, Differences};
pub use element::Element;
pub use linear::{LinearAtMost, Term};
pub use linear_not_equal::LinearNotEqual;
pub use maximum::AtMostMaximum;
pub use power::Power;
pub use product::Product;
