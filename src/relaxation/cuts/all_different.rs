//! The sum inequalities of `all_different` (Williams and Yan, *Representations of the all_different
//! Predicate of Constraint Satisfaction in Integer Programming*).
//!
//! Three distinct integers in `1..9` add up to at least 1 + 2 + 3 and at most 9 + 8 + 7. Every
//! subset of the operands has such a pair of inequalities. We sort the operands by their LP values,
//! and try the prefixes of that order.

use std::collections::BTreeMap;

use super::inequality::Inequality;
use super::prefixes::promising_lengths;
use super::{Found, Point, Separator};
use crate::relaxation::row::Affine;

pub struct DistinctSums {
    /// All of these differ. The forms that except a value such as zero don't get these cuts.
    pub operands: Vec<Affine>,
}

impl Separator for DistinctSums {
    fn separate(&mut self, point: &Point, found: &mut Found) {
        let deadline = found.deadline();
        for sign in [1, -1] {
            let value = |operand: &Affine| sign as f64 * operand.value(point.values);
            self.operands.sort_by(|a, b| value(a).total_cmp(&value(b)));
            let mut rest = &self.operands[..];
            while !rest.is_empty() && found.ticks < deadline {
                found.spend(rest.len());
                let values = least_values(rest, sign, point);
                let mut violation = 0.0;
                let efficacies =
                    rest.iter().zip(&values).zip(1..).map(|((operand, &least), count)| {
                        violation += least as f64 - value(operand);
                        violation / f64::from(count).sqrt()
                    });
                let lengths = promising_lengths(efficacies);
                for &length in &lengths {
                    let terms = rest[..length].iter().map(|&operand| (-sign, operand));
                    let upper =
                        values[..length].iter().try_fold(0, |sum: i128, &it| sum.checked_sub(it));
                    found.offer(upper.and_then(|upper| Inequality::new(terms, upper)), point);
                }
                rest = lengths.last().map_or(&[], |&length| &rest[length..]);
            }
        }
    }
}

/// Gives each operand in turn, multiplied by `sign`, the least value from its lower bound on that
/// no earlier operand has taken. The set of values taken doesn't depend on the order, so the first
/// `k` results add up to the least sum that the first `k` operands can have.
fn least_values(operands: &[Affine], sign: i128, point: &Point) -> Vec<i128> {
    // The values taken so far, as ranges: each first value maps to one past the last.
    let mut runs: BTreeMap<i128, i128> = BTreeMap::new();
    let take = |operand: &Affine| {
        let (lower, upper) = operand.range(point.bounds);
        let lower = (sign * lower).min(sign * upper);
        let run = runs.range(..=lower).next_back().filter(|run| *run.1 >= lower);
        let (first, taken) = run.map_or((lower, lower), |(&first, &end)| (first, end));
        let end = runs.remove(&(taken + 1)).unwrap_or(taken + 1);
        runs.insert(first, end);
        taken
    };
    operands.iter().map(take).collect()
}
