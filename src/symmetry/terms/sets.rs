//! The terms of set constraints, element by element.

use std::collections::BTreeSet;

use super::{Operand, Role, Term};
use crate::model::{Model, SetComparison, SetConstraint, SetId, SetOperation};

pub(super) fn comparison(
    left: SetId,
    comparison: SetComparison,
    right: SetId,
    model: &Model,
) -> Option<Term> {
    let (name, second_role) = match comparison {
        SetComparison::Equal => ("equal sets", 0),
        SetComparison::NotEqual => ("different sets", 0),
        SetComparison::Subset => ("subset", 1),
        SetComparison::Less | SetComparison::LessOrEqual => return None,
    };
    Some(by_element(Term::new(name), &[(0, left), (second_role, right)], model))
}

pub(super) fn constraint(constraint: &SetConstraint, model: &Model) -> Option<Term> {
    match *constraint {
        SetConstraint::Combine { operation, left, right, result } => {
            let second_role = (operation == SetOperation::Difference).into();
            let term = Term::numbered("combine", [operation as i128]);
            Some(by_element(term, &[(0, left), (second_role, right), (2, result)], model))
        }
        SetConstraint::Cardinality { set, size } => {
            let members = model.set(set).members.iter().map(|member| member.1);
            Some(Term::new("size").with_all(0, members).with(1, size))
        }
        SetConstraint::Element { .. } => None,
    }
}

/// Adds an operand for each element: the Booleans of the sets that may hold it.
fn by_element(term: Term, sets: &[(Role, SetId)], model: &Model) -> Term {
    let members = sets.iter().flat_map(|&(_, set)| &model.set(set).members);
    let elements: BTreeSet<i64> = members.map(|member| member.0).collect();
    let booleans = |element: i64| {
        let of_set = |&(role, set)| Some((role, Operand::Number(model.set(set).member(element)?)));
        Term::new("members").with_roles(sets.iter().filter_map(of_set))
    };
    term.with_all(0, elements.into_iter().map(booleans))
}
