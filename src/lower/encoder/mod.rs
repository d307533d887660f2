//! The clauses and sums that all encodings are made of.

pub mod equality;
mod linear;
mod logic;
pub mod sum;

use super::{Failure, Lowering, Posted};
