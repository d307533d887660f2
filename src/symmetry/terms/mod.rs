//! Rewrites constraints as *terms*: trees in which each operand has a role, and their order doesn't
//! matter.
//!
//! Two constraints with equal trees mean the same. A tree may miss a symmetry, by giving two
//! operands different roles, but it never has one that the constraint lacks.

mod ceiling;
mod conditions;
mod globals;
mod sets;

use smallvec::SmallVec;

pub(super) use ceiling::Ceiling;

use super::Budget;
use crate::model::globals::{Conditional, Extensional, Global};
use crate::model::{Condition, Constraint, IntSet, Literal, Model, Operation, VarId};

/// What an operand does in its term: a small number, a position or a coefficient.
pub(super) type Role = i128;
/// A sort groups the symbols and values within one constraint that are compared with each other. An
/// `element` has two: its index with the positions, and its result with the entries.
pub(super) type Sort = usize;

/// The roles of a reification's literal, which no coefficient can be.
const IF_TRUE: Role = Role::MAX;
const IF_FALSE: Role = Role::MAX - 1;
const EXACTLY_IF_TRUE: Role = Role::MAX - 2;

/// The work of making one operand, and later its edges.
const WORK_PER_OPERAND: usize = 40;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Label {
    Named(&'static str, SmallVec<[i128; 2]>),
    /// A constant, or a rigid variable's domain.
    Set(IntSet),
    /// A constraint with its variables blanked out.
    Shape(Box<Constraint>),
}

pub(super) struct Term {
    pub label: Label,
    pub operands: Vec<(Role, Operand)>,
}

pub(super) enum Operand {
    /// A variable whose values matter as numbers.
    Number(VarId),
    /// A variable whose values are only told apart, and so might be renamed.
    Symbol(Sort, VarId),
    Value(Sort, i64),
    Values(Sort, IntSet),
    Term(Term),
}

/// The terms of a whole model.
pub(super) struct Terms {
    pub constraints: Vec<Term>,
    /// The objective's ceiling, if it is one, with one of the variables below it.
    pub ceiling: Option<(Ceiling, VarId)>,
}

impl Term {
    fn new(name: &'static str) -> Self {
        Self::numbered(name, [])
    }

    fn numbered(name: &'static str, numbers: impl IntoIterator<Item = i128>) -> Self {
        Self { label: Label::Named(name, numbers.into_iter().collect()), operands: Vec::new() }
    }

    fn with(self, role: Role, operand: impl Into<Operand>) -> Self {
        self.with_all(role, [operand])
    }

    fn with_all(self, role: Role, operands: impl IntoIterator<Item: Into<Operand>>) -> Self {
        self.with_roles(operands.into_iter().map(|operand| (role, operand)))
    }

    /// Each operand's role is its position.
    fn in_order(self, operands: impl IntoIterator<Item: Into<Operand>>) -> Self {
        self.with_roles((0..).zip(operands))
    }

    fn with_roles<O: Into<Operand>>(mut self, all: impl IntoIterator<Item = (Role, O)>) -> Self {
        self.operands.extend(all.into_iter().map(|(role, operand)| (role, operand.into())));
        self
    }

    /// Calls `visit` on every operand that is no term itself.
    pub fn visit_leaves(&self, visit: &mut impl FnMut(&Operand)) {
        for (_, operand) in &self.operands {
            match operand {
                Operand::Term(term) => term.visit_leaves(visit),
                leaf => visit(leaf),
            }
        }
    }
}

impl From<Term> for Operand {
    fn from(term: Term) -> Self {
        Self::Term(term)
    }
}

impl From<VarId> for Operand {
    fn from(variable: VarId) -> Self {
        Self::Number(variable)
    }
}

impl From<&VarId> for Operand {
    fn from(variable: &VarId) -> Self {
        Self::Number(*variable)
    }
}

fn symbols(sort: Sort, variables: &[VarId]) -> impl Iterator<Item = Operand> {
    variables.iter().map(move |&variable| Operand::Symbol(sort, variable))
}

/// Ties an operand to a value, as an array ties an entry to its index.
fn entry(sort: Sort, value: i64, operand: impl Into<Operand>) -> Term {
    Term::new("entry").with(0, Operand::Value(sort, value)).with(1, operand)
}

/// The entries of an array whose indices start at `first`.
fn entries(
    sort: Sort,
    first: i64,
    operands: impl Iterator<Item = Operand>,
) -> impl Iterator<Item = Term> {
    (first..=i64::MAX).zip(operands).map(move |(index, operand)| entry(sort, index, operand))
}

/// `None` if the model is too large for the budget.
pub(super) fn of_model(model: &Model, budget: &mut Budget) -> Option<Terms> {
    // Most large models are turned away here, before any work is done.
    let least_work = WORK_PER_OPERAND * (model.domains.len() + 2 * model.constraints.len());
    if least_work >= budget.0 {
        return None;
    }
    budget.spend(WORK_PER_OPERAND * model.domains.len())?;
    let ceiling = ceiling::find(model);
    let mut constraints = Vec::with_capacity(model.constraints.len());
    for (position, constraint) in model.constraints.iter().enumerate() {
        if ceiling.as_ref().is_some_and(|(.., replaced)| replaced.binary_search(&position).is_ok())
        {
            continue;
        }
        let term = of_constraint(constraint, model).unwrap_or_else(|| opaque(constraint, model));
        let mut work = constants_in(constraint) / 4;
        term.visit_leaves(&mut |_| work += WORK_PER_OPERAND);
        budget.spend(work)?;
        constraints.push(term);
    }
    let ceiling = ceiling.and_then(|(ceiling, capped, _)| {
        constraints
            .push(Term::new("ceiling").with_all(0, symbols(0, &capped)).with(1, ceiling.top));
        Some((ceiling, capped.into_iter().find(|&it| model.domain(it).fixed().is_none())?))
    });
    Some(Terms { constraints, ceiling })
}

/// Returns `None` for a constraint whose own symmetries we don't know.
fn of_constraint(constraint: &Constraint, model: &Model) -> Option<Term> {
    Some(match constraint {
        Constraint::Holds(condition) => conditions::term(condition, false, model)?,
        Constraint::Implies(Literal { variable, negated }, condition) => {
            let role = if *negated { IF_FALSE } else { IF_TRUE };
            conditions::term(condition, false, model)?.with(role, variable)
        }
        Constraint::Equivalent(Literal { variable, negated }, condition) => {
            conditions::term(condition, *negated, model)?.with(EXACTLY_IF_TRUE, variable)
        }
        Constraint::Arithmetic { operation: Operation::Times, left, right, result } => {
            Term::new("product").with_all(0, [left, right]).with(1, result)
        }
        Constraint::Maximum { terms, result } => {
            Term::new("maximum").with_all(0, terms).with(1, result)
        }
        Constraint::Minimum { terms, result } => {
            Term::new("minimum").with_all(0, terms).with(1, result)
        }
        Constraint::Element { index, first, array, result } => Term::new("element")
            .with(0, Operand::Symbol(0, *index))
            .with(1, Operand::Symbol(1, *result))
            .with_all(2, entries(0, *first, symbols(1, array))),
        Constraint::Set(constraint) => sets::constraint(constraint, model)?,
        Constraint::Global(global) => globals::term(global)?,
        Constraint::Arithmetic { .. } | Constraint::Absolute { .. } | Constraint::Float(_) => {
            return None;
        }
    })
}

/// The fallback term, in which each operand's role is its position. It matches only the same
/// constraint on other variables.
fn opaque(constraint: &Constraint, model: &Model) -> Term {
    let mut shape = constraint.clone();
    shape.visit_variables(&mut |variable| *variable = VarId::new(0));
    Term { label: Label::Shape(Box::new(shape)), operands: Vec::new() }
        .in_order(model.operands(constraint))
}

/// How many constants a constraint's table has. The model may share one table among many
/// constraints, but each of their terms has to hash it.
fn constants_in(constraint: &Constraint) -> usize {
    match constraint {
        Constraint::Holds(Condition::Table(_, rows))
        | Constraint::Implies(_, Condition::Table(_, rows))
        | Constraint::Equivalent(_, Condition::Table(_, rows)) => rows.len(),
        Constraint::Global(global) => match &**global {
            Global::Extensional(Extensional::Regular { automaton, .. }) => {
                automaton.transitions.len()
            }
            Global::Conditional(Conditional::LevelTable { levels, .. }) => levels.len(),
            _ => 0,
        },
        _ => 0,
    }
}
