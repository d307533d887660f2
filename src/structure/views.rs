//! Variables that are simple functions of one other, and so need no domain of their own.
//!
//! `y = 3x + 1` makes `y` a **view** of its **source** `x`, and so does `y ↔ x ≤ 5`.

use super::definitions::{Definition, DefinitionGraph};
use crate::model::{Comparison, Condition, Constraint, IntSet, Linear, Model, VarId};

#[derive(Clone, Copy)]
pub struct View {
    pub source: VarId,
    pub transform: Transform,
}

/// What a view makes of its source's value.
#[derive(Clone, Copy)]
pub enum Transform {
    Affine { factor: i64, addend: i64 },
    AtMost { value: i64, negated: bool },
    Equals { value: i64, negated: bool },
}

/// At most one view for each variable. They form no cycle.
pub struct Views {
    by_variable: Vec<Option<View>>,
    order: Vec<VarId>,
}

impl Views {
    pub(super) fn new(model: &Model, definitions: &DefinitionGraph) -> Self {
        let mut unvisited = candidates(model, definitions);
        let mut views = Self { by_variable: vec![None; unvisited.len()], order: Vec::new() };
        let (mut is_listed, mut path) = (vec![false; unvisited.len()], Vec::new());
        for mut variable in model.variables() {
            // Each view is taken as it is followed, so a cycle ends where it began. That variable
            // is listed first, as one without a view.
            while let Some(view) = unvisited[variable.index()].take() {
                path.push((variable, Some(view)));
                variable = view.source;
            }
            path.push((variable, None));
            for (variable, view) in path.drain(..).rev() {
                if !std::mem::replace(&mut is_listed[variable.index()], true) {
                    views.by_variable[variable.index()] = view;
                    views.order.push(variable);
                }
            }
        }
        views
    }

    /// Every variable of the model, with its view if it has one. A source comes before its views.
    pub fn in_order(&self) -> impl Iterator<Item = (VarId, Option<View>)> {
        self.order.iter().map(|&variable| (variable, self.by_variable[variable.index()]))
    }

    pub(super) fn count(&self) -> usize {
        self.by_variable.iter().flatten().count()
    }
}

/// By variable: the view that it could be. These may still form cycles.
fn candidates(model: &Model, definitions: &DefinitionGraph) -> Vec<Option<View>> {
    let is_open = |variable: VarId| model.domain(variable).fixed().is_none();
    // Tests go first. An equation can define either of its variables, and a test only its Boolean.
    let as_test = |definition: Definition| match definition.constraint {
        Constraint::Equivalent(literal, condition) => test(model, condition, literal.negated),
        _ => None,
    };
    let first_test =
        |it: VarId| is_open(it).then(|| definitions.of(it, model).find_map(as_test))?;
    let mut views: Vec<Option<View>> = model.variables().map(first_test).collect();
    for linear in model.constraints.iter().filter_map(Constraint::as_equation) {
        let Some((mut terms, bound)) = open_terms::<2>(model, linear) else { continue };
        terms.sort_unstable_by_key(|&(_, variable)| variable);
        let [earlier, later] = terms;
        for ((sign, defined), (coefficient, source)) in [(later, earlier), (earlier, later)] {
            if sign.unsigned_abs() == 1
                && views[defined.index()].is_none()
                && let Some(factor) = coefficient.checked_mul(-sign)
                && let Some(addend) = bound.checked_mul(sign)
            {
                let transform = Transform::Affine { factor, addend };
                views[defined.index()] = Some(View { source, transform });
                break;
            }
        }
    }
    views
}

/// The truth of a condition, or of its negation, as a view of the one variable that it tests.
fn test(model: &Model, condition: &Condition, negated: bool) -> Option<View> {
    use Transform::{AtMost, Equals};
    let (source, transform) = match condition {
        Condition::Linear(linear) => {
            let ([(sign, source)], bound) = open_terms::<1>(model, linear)?;
            let value = bound.checked_mul(sign).filter(|_| sign.unsigned_abs() == 1)?;
            let transform = match linear.comparison {
                Comparison::AtMost if sign == 1 => AtMost { value, negated },
                Comparison::AtMost => AtMost { value: value.checked_sub(1)?, negated: !negated },
                Comparison::Equal => Equals { value, negated },
                Comparison::NotEqual => Equals { value, negated: !negated },
            };
            (source, transform)
        }
        Condition::In(source, set) => {
            let (low, high) = model.domain(*source).bounds()?;
            let transform = match *set.intersection(&IntSet::range(low, high)).ranges() {
                [(from, value)] if from == low => AtMost { value, negated },
                [(from, to)] if to == high => AtMost { value: from - 1, negated: !negated },
                [(value, to)] if to == value => Equals { value, negated },
                _ => return None,
            };
            (*source, transform)
        }
        Condition::Any(literals) | Condition::All(literals) | Condition::Odd(literals) => {
            let [literal] = literals[..] else { return None };
            (literal.variable, AtMost { value: 0, negated: literal.negated == negated })
        }
        _ => return None,
    };
    Some(View { source, transform })
}

/// If exactly `N` terms aren't constant: those terms, and the bound minus the constant ones.
fn open_terms<const N: usize>(model: &Model, linear: &Linear) -> Option<([(i64, VarId); N], i64)> {
    let (mut open, mut count, mut bound) = ([(0, VarId::new(0)); N], 0, linear.bound);
    for &(coefficient, variable) in &linear.terms {
        match model.domain(variable).fixed() {
            Some(value) => bound = bound.checked_sub(coefficient.checked_mul(value)?)?,
            None => {
                *open.get_mut(count)? = (coefficient, variable);
                count += 1;
            }
        }
    }
    (count == N).then_some((open, bound))
}
