//! Inferences from integer rows, in exact arithmetic.

pub(super) mod bounds;
pub(super) mod combination;
pub(super) mod consequence;
