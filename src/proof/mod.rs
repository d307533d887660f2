//! A model as pseudo-Boolean constraints.

mod encoding;

pub use encoding::{Encoding, Refusal, opb, with_bounds};
