//! How MiniZinc's compiler says that a float differs from a value, and what it means by that.
//!
//! It excludes the value by naming the doubles next to it. Taken at their word, those would leave a
//! gap that any tolerance closes, so they are read as the strict comparisons that they stand for.

use super::{FloatSum, IntSet, Model, Relation, VarId};
use crate::real::from_ordinal;

/// MiniZinc says `x != 0.0` as `x <= -4.9e-324 \/ x >= 4.9e-324`. Numbers up to this come of that.
const NEXT_TO_ZERO: f64 = 1e-320;

impl FloatSum {
    /// An inequality whose constant is next to zero, as the comparison with zero that it stands for.
    pub fn sharpened(&self, model: &Model) -> Option<Self> {
        let is_order = matches!(self.relation, Relation::AtMost | Relation::Less);
        if !is_order || self.bound.abs() > NEXT_TO_ZERO {
            return None;
        }
        let constant = |it: VarId| model.fixed_real(it).filter(|&value| is_next_to_zero(value));
        let shift: f64 = self.terms().filter_map(|(weight, it)| Some(weight * constant(it)?)).sum();
        let bound = Some(*self.bound - shift).filter(|&it| is_next_to_zero(it))?;
        let relation = if bound < 0.0 { Relation::Less } else { Relation::AtMost };
        Some(Self::new(self.terms().filter(|it| constant(it.1).is_none()), relation, 0.0))
    }
}

fn is_next_to_zero(value: f64) -> bool {
    value != 0.0 && value.abs() <= NEXT_TO_ZERO
}

/// The single values that a set of floats leaves out, which is how MiniZinc says `!=` in a domain.
pub fn excluded_points(ordinals: &IntSet) -> Vec<f64> {
    let ranges = ordinals.ranges();
    let gaps = ranges.windows(2).filter(|pair| pair[0].1 + 2 == pair[1].0);
    let mut points: Vec<f64> = gaps.map(|pair| from_ordinal(pair[0].1 + 1)).collect();
    let borders_zero = |&(low, high): &(i64, i64)| {
        low < high && [low, high].map(from_ordinal).into_iter().any(is_next_to_zero)
    };
    if ranges.iter().any(borders_zero) && !ordinals.contains(0) && !points.contains(&0.0) {
        points.push(0.0);
    }
    points
}
