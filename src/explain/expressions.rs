//! What kind of expression a constraint defines its variable as.

use crate::model::{
    Comparison, Condition, Constraint, FloatConstraint, FloatTest, Guard, Model, Operation,
    Relation, SetConstraint, VarId,
};
use crate::real::Binary;

/// Whether some value of the variable satisfies the constraint, whatever the other operands are.
/// A division or an array access says something of its operands too.
pub fn is_total(constraint: &Constraint, variable: VarId, model: &Model) -> bool {
    let is_result = match *constraint {
        Constraint::Equivalent(literal, _) | Constraint::Implies(literal, _) => {
            literal.variable == variable
        }
        Constraint::Holds(Condition::Odd(_)) => true,
        Constraint::Holds(Condition::Linear(ref linear)) => {
            let is_unit =
                |&(factor, it): &(i64, VarId)| it == variable && factor.unsigned_abs() == 1;
            linear.comparison == Comparison::Equal && linear.terms.iter().any(is_unit)
        }
        Constraint::Arithmetic { operation: Operation::Times, result, .. }
        | Constraint::Absolute { result, .. }
        | Constraint::Maximum { result, .. }
        | Constraint::Minimum { result, .. }
        | Constraint::Set(SetConstraint::Cardinality { size: result, .. }) => result == variable,
        Constraint::Float(ref float) => match **float {
            FloatConstraint::Test(Guard::If(literal) | Guard::Iff(literal), _) => {
                literal.variable == variable
            }
            FloatConstraint::Test(_, FloatTest::Sum(ref sum)) => {
                let is_term = sum.terms().any(|(factor, it)| it == variable && factor != 0.0);
                sum.relation == Relation::Equal && is_term && model.is_float(variable)
            }
            FloatConstraint::Binary { operation: Binary::Times, result, .. }
            | FloatConstraint::Absolute { result, .. }
            | FloatConstraint::Extremum { result, .. }
            | FloatConstraint::Rounding { result, .. } => result == variable,
            _ => false,
        },
        _ => false,
    };
    is_result && model.operands(constraint).iter().filter(|&&it| it == variable).count() == 1
}
