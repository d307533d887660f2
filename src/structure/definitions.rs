//! Which constraints can give a variable its value, and from which other variables.
//!
//! A **definition** is a constraint read as a way to compute one of its operands from the others,
//! its **inputs**. These constraints can be read so:
//!
//! | Constraint | Defines |
//! | --- | --- |
//! | A full reification | its Boolean |
//! | Arithmetic, an absolute value, a maximum, a minimum, an array lookup | its result |
//! | A linear equation | any of its variables |
//! | A table of two or three columns, as a lookup by one or two indices | any of its columns |
//!
//! Definitions are inferred from the constraints alone, since the compiler often leaves out its
//! `defines_var` hints. A variable may have several, and they may form cycles: `x + y = z` defines
//! all three. No one choice among them suits every purpose, so the graph keeps them all, and each
//! reader picks those that it can use.

use smallvec::SmallVec;

use super::numbering::{ConstraintId, numbered};
use crate::model::{Assignment, Condition, Constraint, Linear, Model, VarId, position};

/// One way to compute `variable` from the other operands of `constraint`.
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub variable: VarId,
    pub id: ConstraintId,
    pub constraint: &'a Constraint,
    /// Which term of an equation, or which column of a table, the variable is. Otherwise 0.
    pub place: usize,
}

impl<'a> Definition<'a> {
    /// All definitions of a model, in the order of its constraints.
    pub fn all(model: &'a Model) -> impl Iterator<Item = Self> {
        numbered(model).flat_map(|(id, constraint)| Self::by(id, constraint))
    }

    /// The definitions that one constraint offers.
    pub fn by(id: ConstraintId, constraint: &'a Constraint) -> impl Iterator<Item = Self> {
        let at = move |place: usize| {
            Some(Self { variable: output(constraint, place)?, id, constraint, place })
        };
        (0..).map_while(at).filter(|it| !matches!(it.equation(), Some((0, _))))
    }

    /// If the constraint is a linear equation: the variable's coefficient, and the equation.
    pub fn equation(self) -> Option<(i64, &'a Linear)> {
        self.constraint.as_equation().map(|linear| (linear.terms[self.place].0, linear))
    }

    /// The variables that the value is computed from, constants included. They may repeat, and the
    /// defined variable is among them if it occurs twice in the constraint.
    pub fn inputs(self, model: &Model) -> Vec<VarId> {
        // An index often reaches only a part of a long array.
        if let Constraint::Element { index, first, ref array, .. } = *self.constraint {
            let values = model.domain(index).values();
            let entries = values.filter_map(|it| position(it, first, array.len()));
            return [index].into_iter().chain(entries.map(|it| array[it])).collect();
        }
        let mut operands = model.operands(self.constraint);
        let own = operands.iter().position(|&it| it == self.variable);
        operands.remove(own.expect("a definition has its variable among its operands"));
        operands
    }

    /// The value that the inputs' `values` give the variable. `None` if there is none, as for a
    /// division by zero. It is also `None` for a table, whose rows may leave a choice. The value may
    /// lie outside the domain.
    pub fn evaluate(self, model: &Model, values: &Assignment) -> Option<i64> {
        match self.constraint {
            Constraint::Equivalent(literal, condition) => {
                Some((condition.holds(model, values) != literal.negated).into())
            }
            Constraint::Arithmetic { operation, left, right, .. } => {
                operation.apply(values[*left], values[*right])
            }
            Constraint::Absolute { operand, .. } => values[*operand].checked_abs(),
            Constraint::Maximum { terms, .. } => values.of(terms).max(),
            Constraint::Minimum { terms, .. } => values.of(terms).min(),
            Constraint::Element { index, first, array, .. } => {
                Some(values[array[position(values[*index], *first, array.len())?]])
            }
            _ => {
                let (own, linear) = self.equation()?;
                let mut others = linear.terms.iter().filter(|term| term.1 != self.variable);
                let rest = others.try_fold(i128::from(linear.bound), |rest, &(factor, it)| {
                    rest.checked_sub(i128::from(factor) * i128::from(values[it]))
                })?;
                let is_exact = rest.checked_rem(own.into())? == 0;
                i64::try_from(rest / i128::from(own)).ok().filter(|_| is_exact)
            }
        }
    }
}

/// The variables that a constraint can define are numbered from 0 without gaps. This is one of them.
fn output(constraint: &Constraint, place: usize) -> Option<VarId> {
    match *constraint {
        Constraint::Equivalent(literal, _) => (place == 0).then_some(literal.variable),
        Constraint::Arithmetic { result, .. }
        | Constraint::Absolute { result, .. }
        | Constraint::Maximum { result, .. }
        | Constraint::Minimum { result, .. }
        | Constraint::Element { result, .. } => (place == 0).then_some(result),
        Constraint::Holds(Condition::Table(ref columns, _)) if matches!(columns.len(), 2 | 3) => {
            columns.get(place).copied()
        }
        _ => Some(constraint.as_equation()?.terms.get(place)?.1),
    }
}

/// Leads from each variable to its definitions, whose [inputs](Definition::inputs) lead on to other
/// variables. It holds numbers only, so it is read together with the model that it was built from.
pub struct DefinitionGraph {
    /// By variable: the constraint and the place of each definition.
    edges: Vec<SmallVec<[(ConstraintId, u32); 2]>>,
}

impl DefinitionGraph {
    pub fn new(model: &Model) -> Self {
        let mut edges = vec![SmallVec::new(); model.domains.len()];
        for Definition { variable, id, place, .. } in Definition::all(model) {
            edges[variable.index()].push((id, place as u32));
        }
        Self { edges }
    }

    pub(super) fn defined_count(&self) -> usize {
        self.edges.iter().filter(|edges| !edges.is_empty()).count()
    }

    /// A variable's definitions, in the order of the model's constraints.
    pub fn of<'a>(
        &self,
        variable: VarId,
        model: &'a Model,
    ) -> impl Iterator<Item = Definition<'a>> {
        self.edges[variable.index()].iter().map(move |&(id, place)| Definition {
            variable,
            id,
            constraint: id.of(model),
            place: place as usize,
        })
    }
}
