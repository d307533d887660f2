//! The set builtins.

use super::{Arguments, Cause, Row};
use crate::flatzinc::translate::scope::{VALUE_RANGE, is_out_of_range};
use crate::model::SetComparison::{self, Equal, Less, LessOrEqual, NotEqual, Subset};
use crate::model::{Condition, Constraint, IntSet, SetConstraint, SetOperation};

pub(super) const ROWS: &[Row] = &[
    Row::Condition("set_in", 2, membership),
    Row::Condition("set_eq", 2, |args| compare(args, 0, Equal, 1)),
    Row::Condition("set_ne", 2, |args| compare(args, 0, NotEqual, 1)),
    Row::Condition("set_subset", 2, |args| compare(args, 0, Subset, 1)),
    Row::Condition("set_superset", 2, |args| compare(args, 1, Subset, 0)),
    Row::Condition("set_lt", 2, |args| compare(args, 0, Less, 1)),
    Row::Condition("set_le", 2, |args| compare(args, 0, LessOrEqual, 1)),
    Row::Constraint("set_union", 3, |args| combine(args, SetOperation::Union)),
    Row::Constraint("set_intersect", 3, |args| combine(args, SetOperation::Intersection)),
    Row::Constraint("set_diff", 3, |args| combine(args, SetOperation::Difference)),
    Row::Constraint("set_symdiff", 3, |args| combine(args, SetOperation::SymmetricDifference)),
    Row::Constraint("set_card", 2, cardinality),
    Row::Constraint("array_set_element", 3, element),
    Row::Constraint("array_var_set_element", 3, element),
    Row::Constraint("array_var_set_element_nonshifted", 3, element),
];

fn membership(args: &mut Arguments) -> Result<Condition, Cause> {
    let variable = args.variable(0)?;
    if !args.is_constant_set(1) {
        return Ok(Condition::Member(variable, args.set(1)?));
    }
    match args.constant_set(1)? {
        set if is_out_of_range(&set) => Err(format!("an element is out of range: {VALUE_RANGE}")),
        set => Ok(Condition::In(variable, set)),
    }
}

fn compare(
    args: &mut Arguments,
    left: usize,
    comparison: SetComparison,
    right: usize,
) -> Result<Condition, Cause> {
    Ok(Condition::Sets(args.set(left)?, comparison, args.set(right)?))
}

fn combine(args: &mut Arguments, operation: SetOperation) -> Result<Constraint, Cause> {
    let (left, right, result) = (args.set(0)?, args.set(1)?, args.set(2)?);
    Ok(Constraint::Set(SetConstraint::Combine { operation, left, right, result }))
}

/// A constant set is counted right here, because a large one may be clipped when it becomes an
/// operand.
fn cardinality(args: &mut Arguments) -> Result<Constraint, Cause> {
    let size = args.variable(1)?;
    if !args.is_constant_set(0) {
        return Ok(Constraint::Set(SetConstraint::Cardinality { set: args.set(0)?, size }));
    }
    let count = i64::try_from(args.constant_set(0)?.size()).ok().filter(|&n| n < IntSet::NO_UPPER);
    let count = count.ok_or("the size of the set does not fit in 64 bits")?;
    Ok(Constraint::Holds(Condition::In(size, IntSet::single(count))))
}

fn element(args: &mut Arguments) -> Result<Constraint, Cause> {
    let (index, array, result) = (args.variable(0)?, args.sets(1)?, args.set(2)?);
    Ok(Constraint::Set(SetConstraint::Element { index, first: 1, array, result }))
}
