//! Real numbers: doubles with their order, intervals and functions, and the fractions that decide ties.

mod ball;
mod function;
mod interval;
mod narrowing;
mod ordinal;
mod precise;
mod reading;
#[cfg(test)]
mod tests;
mod unary;

pub use ball::{Ball, Rounded, Trouble};
pub use function::Function;
pub use interval::Interval;
pub use narrowing::{Binary, SumLimits};
pub use ordinal::{from_ordinal, to_ordinal};
pub use precise::Precise;
pub use reading::{
    Fraction, ROUNDING_DRIFT, Reading, as_printed, exactly, is_whole, nearest, recover_fraction,
    to_digits, to_real, widened,
};
pub use unary::Unary;

/// Every inference on floats is loosened by this fraction of the numbers in it. That covers its own
/// rounding and that of the model's constants, which were decimals or computed by the compiler. A
/// larger value prunes less, and a smaller one risks cutting off solutions.
pub const ROOM: f64 = 1.0 / (1_u64 << 40) as f64;

/// A bound on the relative error of a short computation in doubles. If two results are nearer than
/// this, only [`Precise`] numbers can say which is less.
pub const NOISE: f64 = 1.0 / (1_u64 << 46) as f64;

/// The default tolerance of a constraint, and the default gap of an optimum.
pub const DEFAULT_TOLERANCE: f64 = 1e-6;
