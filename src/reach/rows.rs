//! A constraint as linear inequalities on its open operands.
//!
//! Once the other operands have values, most constraints are a choice between systems of linear
//! inequalities. Only the sizes of those matter here.

use super::bounds::{Bounds, LARGEST_EXPONENT};
use super::constants::largest_constant;
use crate::model::{Condition, Constraint, Linear, Model, Operation, VarId};

/// Limits on each of a constraint's systems.
#[derive(Clone, Copy)]
pub struct Rows {
    /// Neither the positive nor the negative coefficients of a row add up to more.
    pub weight: i128,
    /// How many independent rows may weigh more than 1.
    pub heavy: u32,
    /// The largest magnitude of a right-hand side.
    pub constant: i128,
    /// How many variables the rows need besides the operands.
    pub auxiliaries: u32,
}

/// `None` if the constraint isn't piecewise linear in its open operands.
pub fn rows(
    constraint: &Constraint,
    model: &Model,
    bounds: &Bounds,
    is_open: &[bool],
) -> Option<Rows> {
    let is_open = |variable: VarId| is_open[variable.index()];
    let size = |variable: VarId| bounds.of(variable).magnitude();
    let operands = model.operands(constraint);
    let closed = operands.iter().filter(|&&it| !is_open(it)).map(|&it| size(it));
    let own = largest_constant(constraint, model);
    // Comparisons of an operand with a constant or with another operand.
    let constant = closed.clone().fold(own, i128::max).saturating_add(1);
    let plain = Rows { weight: 1, heavy: 1, constant, auxiliaries: 0 };
    Some(match *constraint {
        Constraint::Holds(Condition::Linear(ref linear))
        | Constraint::Implies(_, Condition::Linear(ref linear))
        | Constraint::Equivalent(_, Condition::Linear(ref linear)) => {
            linear_row(linear, is_open, size)
        }
        Constraint::Absolute { .. } => Rows { weight: 2, ..plain },
        Constraint::Arithmetic { operation, left, right, result } => {
            match (operation, is_open(left), is_open(right)) {
                (Operation::Power, ..) if !is_open(result) => {
                    // The exponent's parity takes a variable of its own.
                    let constant = constant.max(LARGEST_EXPONENT);
                    Rows { weight: 2, constant, auxiliaries: 1, ..plain }
                }
                (Operation::Times, ..) if !is_open(result) => plain,
                (_, false, false) => Rows { constant: size(result), ..plain },
                (Operation::Times, false, true) => Rows { weight: size(left) + 1, ..plain },
                (Operation::Times | Operation::Divide, true, false) => {
                    Rows { weight: size(right) + 1, ..plain }
                }
                (Operation::Remainder, true, false) => {
                    Rows { weight: size(right) + 2, auxiliaries: 1, ..plain }
                }
                (Operation::Divide | Operation::Remainder, false, true) => plain,
                (Operation::Power, ..) | (_, true, true) => return None,
            }
        }
        Constraint::Global(ref global) => {
            let Some(added) = global.family().added_operands() else { return Some(plain) };
            let amounts = added.into_iter().filter(|&it| is_open(it));
            let (weight, constant) = (amounts.count() as i128 + 1, closed.sum::<i128>() + own);
            Rows { weight, heavy: operands.len() as u32, constant, auxiliaries: 0 }
        }
        Constraint::Float(_) => return None,
        _ => plain,
    })
}

fn linear_row(
    linear: &Linear,
    is_open: impl Fn(VarId) -> bool,
    size: impl Fn(VarId) -> i128,
) -> Rows {
    // Strict inequalities stand for a negation.
    let (mut by_sign, mut open, mut constant) = ([0, 0], 0, i128::from(linear.bound).abs() + 1);
    for &(coefficient, variable) in &linear.terms {
        let magnitude = i128::from(coefficient).abs();
        if is_open(variable) {
            by_sign[usize::from(coefficient < 0)] += magnitude;
            open += 1;
        } else {
            constant = constant.saturating_add(magnitude * size(variable));
        }
    }
    let weight = by_sign[0].max(by_sign[1]).max(1);
    match open {
        1 => Rows {
            weight: 1,
            heavy: 0,
            constant: (constant / weight).saturating_add(1),
            auxiliaries: 0,
        },
        _ => Rows { weight, heavy: 1, constant, auxiliaries: 0 },
    }
}
