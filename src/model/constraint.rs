//! The constraints of a model, and what each one means.

use std::cmp::Ordering;
use std::sync::Arc;

use super::globals::Global;
use super::{
    Assignment, FloatConstraint, IntSet, Literal, Model, SetComparison, SetConstraint, SetId, VarId,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    Holds(Condition),
    /// If the literal is true, the condition holds.
    Implies(Literal, Condition),
    /// The literal is true exactly if the condition holds.
    Equivalent(Literal, Condition),
    /// `result = left operation right`.
    Arithmetic {
        operation: Operation,
        left: VarId,
        right: VarId,
        result: VarId,
    },
    /// `result = |operand|`.
    Absolute {
        operand: VarId,
        result: VarId,
    },
    /// `result = max(terms)`; false without terms.
    Maximum {
        terms: Box<[VarId]>,
        result: VarId,
    },
    /// `result = min(terms)`; false without terms.
    Minimum {
        terms: Box<[VarId]>,
        result: VarId,
    },
    /// `result = array[index]`, where the array's indices start at `first`.
    Element {
        index: VarId,
        first: i64,
        array: Arc<[VarId]>,
        result: VarId,
    },
    Set(SetConstraint),
    Global(Box<Global>),
    /// No other constraint has a float among its operands.
    Float(Box<FloatConstraint>),
}

/// A constraint that can be reified.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Linear(Linear),
    /// At least one literal is true.
    Any(Box<[Literal]>),
    /// Every literal is true.
    All(Box<[Literal]>),
    /// An odd number of the literals is true.
    Odd(Box<[Literal]>),
    /// The variable takes a value of a constant set.
    In(VarId, IntSet),
    /// The variable takes a value of a set variable.
    Member(VarId, SetId),
    Sets(SetId, SetComparison, SetId),
    /// The variables, of which there is at least one, equal one of the rows, given end to end.
    Table(Box<[VarId]>, Arc<[i64]>),
}

/// `Σ coefficient · variable  comparison  bound`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    pub terms: Box<[(i64, VarId)]>,
    pub comparison: Comparison,
    pub bound: i64,
    /// The model asks for domain propagation.
    pub on_domains: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    AtMost,
    Equal,
    NotEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Times,
    /// Rounds towards zero; false for a zero divisor.
    Divide,
    /// Takes the dividend's sign; false for a zero divisor.
    Remainder,
    /// A negative exponent gives `1 div` the positive power, so it is false for a zero base.
    Power,
}

impl Constraint {
    pub fn holds(&self, model: &Model, values: &Assignment) -> bool {
        match self {
            Self::Holds(condition) => condition.holds(model, values),
            Self::Implies(literal, condition) => {
                !values.is_true(*literal) || condition.holds(model, values)
            }
            Self::Equivalent(literal, condition) => {
                values.is_true(*literal) == condition.holds(model, values)
            }
            Self::Arithmetic { operation, left, right, result } => {
                operation.apply(values[*left], values[*right]) == Some(values[*result])
            }
            Self::Absolute { operand, result } => {
                values[*operand].checked_abs() == Some(values[*result])
            }
            Self::Maximum { terms, result } => {
                terms.iter().map(|&term| values[term]).max() == Some(values[*result])
            }
            Self::Minimum { terms, result } => {
                terms.iter().map(|&term| values[term]).min() == Some(values[*result])
            }
            Self::Element { index, first, array, result } => entry(array, *first, values[*index])
                .is_some_and(|&chosen| values[chosen] == values[*result]),
            Self::Set(constraint) => constraint.holds(model, values),
            Self::Global(global) => global.family().holds(values),
            Self::Float(constraint) => constraint.holds(model, values),
        }
    }

    /// Calls `visit` on every variable operand. The members of set operands are not visited.
    pub fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Holds(condition) => condition.visit_variables(visit),
            Self::Implies(literal, condition) | Self::Equivalent(literal, condition) => {
                visit(&mut literal.variable);
                condition.visit_variables(visit);
            }
            Self::Arithmetic { left, right, result, .. } => {
                [left, right, result].into_iter().for_each(visit);
            }
            Self::Absolute { operand, result } => [operand, result].into_iter().for_each(visit),
            Self::Maximum { terms, result } | Self::Minimum { terms, result } => {
                terms.iter_mut().chain([result]).for_each(visit);
            }
            Self::Element { index, array, result, .. } => {
                visit_shared(array, visit);
                [index, result].into_iter().for_each(visit);
            }
            Self::Set(constraint) => constraint.visit_variables(visit),
            Self::Global(global) => global.family_mut().visit_variables(visit),
            Self::Float(constraint) => constraint.visit_variables(visit),
        }
    }

    /// The linear equation that it is, if it is one and is not reified.
    pub fn as_equation(&self) -> Option<&Linear> {
        let Self::Holds(Condition::Linear(linear)) = self else { return None };
        (linear.comparison == Comparison::Equal).then_some(linear)
    }

    /// The set operands.
    pub fn sets(&self) -> Vec<SetId> {
        match self {
            Self::Holds(condition)
            | Self::Implies(_, condition)
            | Self::Equivalent(_, condition) => match *condition {
                Condition::Member(_, set) => vec![set],
                Condition::Sets(left, _, right) => vec![left, right],
                _ => Vec::new(),
            },
            Self::Set(constraint) => constraint.sets(),
            _ => Vec::new(),
        }
    }
}

impl Condition {
    pub fn holds(&self, model: &Model, values: &Assignment) -> bool {
        let is_true = |literal: &Literal| values.is_true(*literal);
        match self {
            Self::Linear(linear) => linear.holds(values),
            Self::Any(literals) => literals.iter().any(is_true),
            Self::All(literals) => literals.iter().all(is_true),
            Self::Odd(literals) => literals.iter().filter(|&each| is_true(each)).count() % 2 == 1,
            Self::In(variable, set) => set.contains(values[*variable]),
            Self::Member(variable, set) => {
                model.set(*set).member(values[*variable]).is_some_and(|member| values[member] != 0)
            }
            Self::Table(variables, rows) => {
                rows.chunks(variables.len()).any(|row| values.of(variables).eq(row.iter().copied()))
            }
            Self::Sets(left, comparison, right) => {
                comparison.holds(&model.set(*left).value(values), &model.set(*right).value(values))
            }
        }
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Linear(linear) => linear.terms.iter_mut().for_each(|term| visit(&mut term.1)),
            Self::Any(literals) | Self::All(literals) | Self::Odd(literals) => {
                literals.iter_mut().for_each(|literal| visit(&mut literal.variable));
            }
            Self::In(variable, _) | Self::Member(variable, _) => visit(variable),
            Self::Table(variables, _) => variables.iter_mut().for_each(visit),
            Self::Sets(..) => {}
        }
    }
}

impl Linear {
    pub fn new(terms: impl Into<Box<[(i64, VarId)]>>, comparison: Comparison, bound: i64) -> Self {
        Self { terms: terms.into(), comparison, bound, on_domains: false }
    }

    /// The two variables, in order, if it says just that they are equal or differ; and which.
    pub fn compared_pair(&self) -> Option<([VarId; 2], bool)> {
        let &[(a @ (1 | -1), x), (b, y)] = &self.terms[..] else { return None };
        let is_pair = b == -a && x != y && self.bound == 0 && self.comparison != Comparison::AtMost;
        is_pair.then_some(([x.min(y), x.max(y)], self.comparison == Comparison::Equal))
    }

    /// Two different variables `[x, y]`, if it says just that `x − y` is at most its bound.
    pub fn bounded_difference(&self) -> Option<[VarId; 2]> {
        let ([(1, x), (-1, y)] | [(-1, y), (1, x)]) = self.terms[..] else { return None };
        (self.comparison == Comparison::AtMost && x != y).then_some([x, y])
    }

    fn holds(&self, values: &Assignment) -> bool {
        // Counting the carries keeps the sum exact even beyond 128 bits.
        let (mut excess, mut carries) = (-i128::from(self.bound), 0);
        for &(coefficient, variable) in &self.terms {
            let product = i128::from(coefficient) * i128::from(values[variable]);
            let (sum, carried) = excess.overflowing_add(product);
            excess = sum;
            if carried {
                carries += product.signum();
            }
        }
        let order = (carries, excess).cmp(&(0, 0));
        match self.comparison {
            Comparison::AtMost => order != Ordering::Greater,
            Comparison::Equal => order == Ordering::Equal,
            Comparison::NotEqual => order != Ordering::Equal,
        }
    }
}

impl Operation {
    /// `None` where the result is undefined or beyond 64 bits.
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Times => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
            Self::Power => match (left, right) {
                (_, 0) | (1, _) => Some(1),
                (-1, _) => Some(if right % 2 == 0 { 1 } else { -1 }),
                (0, _) => (right > 0).then_some(0),
                (_, ..0) => Some(0),
                _ => left.checked_pow(u32::try_from(right).ok()?),
            },
        }
    }
}

/// The entry at `index` of an array whose indices start at `first`.
pub(super) fn entry<T>(array: &[T], first: i64, index: i64) -> Option<&T> {
    position(index, first, array.len()).map(|position| &array[position])
}

/// The position that `index` names among `length` indices from `first` on.
pub fn position(index: i64, first: i64, length: usize) -> Option<usize> {
    usize::try_from(index.checked_sub(first)?).ok().filter(|&position| position < length)
}

/// Visits an array that other constraints may share, and copies it only if it changes.
pub(super) fn visit_shared(array: &mut Arc<[VarId]>, visit: &mut dyn FnMut(&mut VarId)) {
    for position in 0..array.len() {
        let mut variable = array[position];
        visit(&mut variable);
        if variable != array[position] {
            Arc::make_mut(array)[position] = variable;
        }
    }
}
