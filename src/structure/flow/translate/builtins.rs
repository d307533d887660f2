//! FlatZinc's own constraints on integers and Booleans.

use super::{Translator, nodes};
use crate::model::{Comparison, Condition, Constraint, Literal, Operation, VarId};
use crate::structure::flow::draft::Row;
use crate::structure::flow::formula::{Formula, Outer, Sum};

impl<'a> Translator<'a, '_> {
    pub(super) fn constraint(&mut self, constraint: &'a Constraint) {
        match *constraint {
            Constraint::Holds(Condition::Table(ref columns, ref rows)) => self.table(columns, rows),
            Constraint::Holds(ref condition) => self.require(None, condition),
            Constraint::Implies(guard, ref condition) => self.require(Some(guard), condition),
            Constraint::Equivalent(literal, ref condition) => {
                let truth = self.test(condition).truth(literal.negated);
                self.draft.equate(literal.variable, truth);
            }
            Constraint::Arithmetic { operation, left, right, result } => {
                let formula = self.arithmetic(operation, left, right);
                self.draft.equate(result, formula);
            }
            Constraint::Absolute { operand, result } => {
                self.draft.equate(result, Sum::of(operand, 0).then(Outer::Outside(0)));
            }
            Constraint::Maximum { ref terms, result } => self.extremum(true, terms, result),
            Constraint::Minimum { ref terms, result } => self.extremum(false, terms, result),
            Constraint::Element { index, first, ref array, result } => {
                let entry = self.element(index, first, array);
                self.draft.equate(result, entry);
            }
            Constraint::Set(ref constraint) => self.set_constraint(constraint),
            Constraint::Global(ref global) => self.global(global),
            // Linear ones have been put in fixed point. Functions are left to the completion.
            Constraint::Float(_) => {}
        }
    }

    fn require(&mut self, guard: Option<Literal>, condition: &Condition) {
        let test = self.test(condition);
        let is_equation = test.comparison == Comparison::Equal;
        // A test of one value is cheap to keep up to date, and its distance means nothing.
        let is_value_test = is_equation && test.sum.terms.len() == 1;
        let row = if test.comparison == Comparison::NotEqual || is_value_test {
            Row::at_most_zero(Sum::of(self.draft.add(test.truth(true)), 0))
        } else {
            Row { is_equation, ..Row::at_most_zero(test.sum) }
        };
        self.draft.add_row(Row { guard, ..row });
    }

    fn arithmetic(&mut self, operation: Operation, left: VarId, right: VarId) -> Formula {
        let divides = matches!(operation, Operation::Divide | Operation::Remainder);
        if divides && self.draft.model.domain(right).contains(0) {
            self.draft.penalise(Sum::of(right, 0).then(Outer::IsZero));
        }
        match self.draft.formula(right).constant() {
            Some(right) => Sum::of(left, 0).then(Outer::By(operation, right)).into(),
            None => Formula::Arithmetic(operation, [left.into(), right.into()]),
        }
    }

    fn extremum(&mut self, is_maximum: bool, terms: &[VarId], result: VarId) {
        let constant = |variable: VarId| self.draft.formula(variable).constant();
        let with_constant = match *terms {
            [] => return self.draft.penalise(Sum::new([], 1)),
            [a, b] => constant(a).map(|it| (b, it)).or(constant(b).map(|it| (a, it))),
            _ => None,
        };
        let Some((term, constant)) = with_constant else {
            return self
                .draft
                .equate(result, Formula::Extremum { is_maximum, terms: nodes(terms) });
        };
        // As a function of a sum, `max(0, a − b)` can be fused into one node.
        let sign = if is_maximum { 1 } else { -1 };
        let excess = self.draft.add(Sum::of(term, -constant).times(sign).then(Outer::Positive));
        self.draft.equate(result, Sum::new([(sign, excess)], constant));
    }
}
