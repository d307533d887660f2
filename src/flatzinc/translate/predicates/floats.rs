//! The float builtins.

use std::sync::Arc;

use super::integers::pair_up;
use super::{Arguments, Cause, Row};
use crate::flatzinc::syntax::written_float_set;
use crate::model::Relation::{self, AtMost, Equal, Less, NotEqual};
use crate::model::{Constraint, FloatConstraint, FloatSum, FloatTest, IntSet, Rounding, VarId};
use crate::real::{Binary, Unary, from_ordinal};

pub(super) const ROWS: &[Row] = &[
    Row::FloatTest("float_eq", 2, |args| difference(args, [0, 1], Equal)),
    Row::FloatTest("float_ne", 2, |args| difference(args, [0, 1], NotEqual)),
    Row::FloatTest("float_le", 2, |args| difference(args, [0, 1], AtMost)),
    Row::FloatTest("float_lt", 2, |args| difference(args, [0, 1], Less)),
    Row::FloatTest("float_ge", 2, |args| difference(args, [1, 0], AtMost)),
    Row::FloatTest("float_gt", 2, |args| difference(args, [1, 0], Less)),
    Row::FloatTest("float_lin_eq", 3, |args| weighted_sum(args, Equal)),
    Row::FloatTest("float_lin_ne", 3, |args| weighted_sum(args, NotEqual)),
    Row::FloatTest("float_lin_le", 3, |args| weighted_sum(args, AtMost)),
    Row::FloatTest("float_lin_lt", 3, |args| weighted_sum(args, Less)),
    Row::FloatTest("float_plus", 3, |args| {
        let [left, right, result] = three_floats(args)?;
        Ok(balance([(1.0, left), (1.0, right), (-1.0, result)], Equal))
    }),
    Row::FloatTest("int2float", 2, |args| {
        Ok(balance([(1.0, args.variable(0)?), (-1.0, args.float_variable(1)?)], Equal))
    }),
    Row::FloatTest("float_in", 3, |args| {
        let range = between(&[[args.float_bound(1)?, args.float_bound(2)?]]);
        Ok(FloatTest::In(args.float_variable(0)?, range))
    }),
    Row::FloatTest("float_set_in", 2, |args| {
        Ok(FloatTest::In(args.float_variable(0)?, args.float_set(1)?))
    }),
    Row::FloatTest("float_dom", 2, ranges),
    Row::FloatTest("lazuli_float_dom", 2, ranges),
    Row::Constraint("float_times", 3, |args| binary(args, Binary::Times)),
    Row::Constraint("float_div", 3, |args| binary(args, Binary::Divide)),
    Row::Constraint("float_pow", 3, |args| binary(args, Binary::Power)),
    Row::Constraint("float_sqrt", 2, |args| unary(args, Unary::SQUARE_ROOT)),
    Row::Constraint("float_exp", 2, |args| unary(args, Unary::Exp)),
    Row::Constraint("float_ln", 2, |args| unary(args, Unary::Ln)),
    Row::Constraint("float_log2", 2, |args| unary(args, Unary::Log2)),
    Row::Constraint("float_log10", 2, |args| unary(args, Unary::Log10)),
    Row::Constraint("float_sin", 2, |args| unary(args, Unary::Sin)),
    Row::Constraint("float_cos", 2, |args| unary(args, Unary::Cos)),
    Row::Constraint("float_tan", 2, |args| unary(args, Unary::Tan)),
    Row::Constraint("float_asin", 2, |args| unary(args, Unary::Asin)),
    Row::Constraint("float_acos", 2, |args| unary(args, Unary::Acos)),
    Row::Constraint("float_atan", 2, |args| unary(args, Unary::Atan)),
    Row::Constraint("float_sinh", 2, |args| unary(args, Unary::Sinh)),
    Row::Constraint("float_cosh", 2, |args| unary(args, Unary::Cosh)),
    Row::Constraint("float_tanh", 2, |args| unary(args, Unary::Tanh)),
    Row::Constraint("float_asinh", 2, |args| unary(args, Unary::Asinh)),
    Row::Constraint("float_acosh", 2, |args| unary(args, Unary::Acosh)),
    Row::Constraint("float_atanh", 2, |args| unary(args, Unary::Atanh)),
    Row::Constraint("float_abs", 2, |args| {
        let (operand, result) = (args.float_variable(0)?, args.float_variable(1)?);
        Ok(FloatConstraint::Absolute { operand, result }.into())
    }),
    Row::Constraint("float_max", 3, |args| extremum_of_two(args, true)),
    Row::Constraint("float_min", 3, |args| extremum_of_two(args, false)),
    Row::Constraint("array_float_maximum", 2, |args| extremum(args, true)),
    Row::Constraint("array_float_minimum", 2, |args| extremum(args, false)),
    Row::Constraint("array_float_element", 3, element),
    Row::Constraint("array_var_float_element", 3, element),
    Row::Constraint("array_var_float_element_nonshifted", 3, element),
    Row::Constraint("float_floor", 2, |args| rounding(args, Rounding::Down)),
    Row::Constraint("float_ceil", 2, |args| rounding(args, Rounding::Up)),
    Row::Constraint("float_round", 2, |args| rounding(args, Rounding::Nearest)),
];

/// Compares a sum with zero.
fn balance(terms: impl IntoIterator<Item = (f64, VarId)>, relation: Relation) -> FloatTest {
    FloatTest::Sum(FloatSum::new(terms, relation, 0.0))
}

fn difference(
    args: &mut Arguments,
    [left, right]: [usize; 2],
    relation: Relation,
) -> Result<FloatTest, Cause> {
    Ok(balance([(1.0, args.float_variable(left)?), (-1.0, args.float_variable(right)?)], relation))
}

fn weighted_sum(args: &mut Arguments, relation: Relation) -> Result<FloatTest, Cause> {
    let (coefficients, variables) = (args.floats(0)?, args.float_variables(1)?);
    let terms = pair_up(&coefficients, &variables)?;
    Ok(FloatTest::Sum(FloatSum::new(terms, relation, args.float(2)?)))
}

/// The ends of the ranges come in one array.
fn ranges(args: &mut Arguments) -> Result<FloatTest, Cause> {
    let ends = args.float_bounds(1)?;
    let (ranges, []) = ends.as_chunks() else { return Err("a range lacks its end".into()) };
    Ok(FloatTest::In(args.float_variable(0)?, between(ranges)))
}

fn between(ends: &[[i64; 2]]) -> IntSet {
    written_float_set(ends.iter().map(|&[low, high]| (from_ordinal(low), from_ordinal(high))))
}

fn three_floats(args: &mut Arguments) -> Result<[VarId; 3], Cause> {
    Ok([args.float_variable(0)?, args.float_variable(1)?, args.float_variable(2)?])
}

fn unary(args: &mut Arguments, function: Unary) -> Result<Constraint, Cause> {
    let (operand, result) = (args.float_variable(0)?, args.float_variable(1)?);
    Ok(FloatConstraint::Unary { function, operand, result }.into())
}

fn binary(args: &mut Arguments, operation: Binary) -> Result<Constraint, Cause> {
    let [left, right, result] = three_floats(args)?;
    Ok(FloatConstraint::Binary { operation, left, right, result }.into())
}

fn extremum_of_two(args: &mut Arguments, is_maximum: bool) -> Result<Constraint, Cause> {
    let [left, right, result] = three_floats(args)?;
    Ok(FloatConstraint::Extremum { is_maximum, terms: Arc::new([left, right]), result }.into())
}

fn extremum(args: &mut Arguments, is_maximum: bool) -> Result<Constraint, Cause> {
    let (result, terms) = (args.float_variable(0)?, args.float_variables(1)?);
    Ok(FloatConstraint::Extremum { is_maximum, terms, result }.into())
}

fn element(args: &mut Arguments) -> Result<Constraint, Cause> {
    let (index, array, result) =
        (args.variable(0)?, args.float_variables(1)?, args.float_variable(2)?);
    Ok(FloatConstraint::Element { index, array, result }.into())
}

fn rounding(args: &mut Arguments, mode: Rounding) -> Result<Constraint, Cause> {
    let (operand, result) = (args.float_variable(0)?, args.variable(1)?);
    Ok(FloatConstraint::Rounding { mode, operand, result }.into())
}
