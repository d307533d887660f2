//! A row of the LP in either arithmetic, so that one pool can rank and select both kinds.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use super::float_row::FloatRow;
use super::row::Row;

pub enum AnyRow {
    /// A row on integers stays exact even in a model with floats, so that cuts can be derived from
    /// it without rounding.
    Integer(Rc<Row>),
    Float(Box<FloatRow>),
}

impl From<Row> for AnyRow {
    fn from(row: Row) -> Self {
        Self::Integer(Rc::new(row))
    }
}

impl AnyRow {
    pub fn as_integer(&self) -> Option<&Row> {
        match self {
            Self::Integer(row) => Some(row),
            Self::Float(_) => None,
        }
    }

    pub fn nonzeros(&self) -> usize {
        match self {
            Self::Integer(row) => row.terms.len(),
            Self::Float(row) => row.terms.len(),
        }
    }

    pub fn is_equation(&self) -> bool {
        match self {
            Self::Integer(row) => row.lower == row.upper,
            Self::Float(row) => row.is_equation(),
        }
    }

    pub fn activity(&self, values: &[f64]) -> f64 {
        match self {
            Self::Integer(row) => row.activity(values),
            Self::Float(row) => row.activity(values),
        }
    }

    /// How far the activity lies beyond a bound. It is zero or less if the row holds.
    pub fn violation(&self, values: &[f64]) -> f64 {
        match self {
            Self::Integer(row) => row.violation(values),
            Self::Float(row) => row.violation(values),
        }
    }

    /// The coefficients' Euclidean norm. A row without terms counts as 1, so that this can divide.
    pub fn norm(&self) -> f64 {
        match self {
            _ if self.nonzeros() == 0 => 1.0,
            Self::Integer(row) => row.norm(),
            Self::Float(row) => row.norm(),
        }
    }

    /// Calls `visit` with each column and its coefficient.
    pub fn for_each_term(&self, mut visit: impl FnMut(usize, f64)) {
        match self {
            Self::Integer(row) => row.terms.iter().for_each(|it| visit(it.0 as usize, it.1 as f64)),
            Self::Float(row) => row.terms.iter().for_each(|it| visit(it.0 as usize, it.1)),
        }
    }

    /// A hash that is the same in every process, so that seeded runs repeat.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        match self {
            Self::Integer(row) => row.hash(&mut hasher),
            Self::Float(row) => {
                row.terms.iter().for_each(|it| (it.0, it.1.to_bits()).hash(&mut hasher));
                [row.range.low, row.range.high].map(f64::to_bits).hash(&mut hasher);
            }
        }
        hasher.finish()
    }
}
