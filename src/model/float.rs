//! Floats, the constraints on them, and what it means for one of those to hold.
//!
//! A float is a variable whose values are the [ordinals](to_ordinal) of doubles. An operand of a
//! constraint here may be a float or an integer.

use std::fmt;
use std::sync::Arc;

use ordered_float::OrderedFloat;

use super::constraint::{entry, visit_shared};
use super::{Assignment, Constraint, IntSet, Literal, Model, Precision, VarId};
use crate::real::{Binary, Function, Interval, ROOM, Unary, from_ordinal, to_ordinal};

/// A model's floats, and how exact its answers have to be.
#[derive(Clone, Debug, Default)]
pub struct Floats {
    /// Ascending.
    pub variables: Vec<VarId>,
    pub precision: Precision,
}

/// A variable's value, as the user sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Float(f64),
}

impl Number {
    pub fn new(value: i64, is_float: bool) -> Self {
        if is_float { Self::Float(from_ordinal(value)) } else { Self::Int(value) }
    }

    pub fn real(self) -> f64 {
        match self {
            Self::Int(value) => value as f64,
            Self::Float(value) => value,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Int(value) => write!(formatter, "{value}"),
            // This form has a point or an exponent, and the fewest digits that read back the same.
            Self::Float(value) => write!(formatter, "{value:?}"),
        }
    }
}

/// When a test has to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    Always,
    If(Literal),
    Iff(Literal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    AtMost,
    Less,
    Equal,
    NotEqual,
}

/// `Σ coefficient · variable  relation  bound`, all of whose constants are finite.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FloatSum {
    pub terms: Box<[(OrderedFloat<f64>, VarId)]>,
    pub relation: Relation,
    pub bound: OrderedFloat<f64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FloatTest {
    Sum(FloatSum),
    /// A float is in a set of ordinals.
    In(VarId, IntSet),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    Down,
    Up,
    /// Halves go away from zero.
    Nearest,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FloatConstraint {
    Test(Guard, FloatTest),
    Unary {
        function: Unary,
        operand: VarId,
        result: VarId,
    },
    Binary {
        operation: Binary,
        left: VarId,
        right: VarId,
        result: VarId,
    },
    Absolute {
        operand: VarId,
        result: VarId,
    },
    /// False without terms.
    Extremum {
        is_maximum: bool,
        terms: Arc<[VarId]>,
        result: VarId,
    },
    /// The array's indices start at 1.
    Element {
        index: VarId,
        array: Arc<[VarId]>,
        result: VarId,
    },
    Rounding {
        mode: Rounding,
        operand: VarId,
        result: VarId,
    },
}

impl From<FloatConstraint> for Constraint {
    fn from(constraint: FloatConstraint) -> Self {
        Self::Float(Box::new(constraint))
    }
}

impl FloatSum {
    pub fn new(
        terms: impl IntoIterator<Item = (f64, VarId)>,
        relation: Relation,
        bound: f64,
    ) -> Self {
        let terms = terms.into_iter().map(|(coefficient, it)| (coefficient.into(), it)).collect();
        Self { terms, relation, bound: bound.into() }
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (f64, VarId)> + Clone {
        self.terms.iter().map(|&(coefficient, variable)| (*coefficient, variable))
    }

    pub fn guarded(self, guard: Guard) -> Constraint {
        FloatConstraint::Test(guard, FloatTest::Sum(self)).into()
    }

    /// The same sum and bound with the opposite signs, in a new relation.
    pub fn mirrored(&self, relation: Relation) -> Self {
        Self::new(self.terms().map(|(coefficient, it)| (-coefficient, it)), relation, -*self.bound)
    }

    pub fn negation(&self) -> Self {
        match self.relation {
            Relation::AtMost => self.mirrored(Relation::Less),
            Relation::Less => self.mirrored(Relation::AtMost),
            Relation::Equal => Self { relation: Relation::NotEqual, ..self.clone() },
            Relation::NotEqual => Self { relation: Relation::Equal, ..self.clone() },
        }
    }

    /// How far the sum is above its bound, and the magnitude of all its numbers.
    pub(super) fn excess(&self, model: &Model, values: &Assignment) -> (f64, f64) {
        let products = self.terms().map(|(coefficient, it)| coefficient * model.real(it, values));
        let (sum, size) = products.fold((0.0, 0.0), |(sum, size), it| (sum + it, size + it.abs()));
        (sum - *self.bound, size + self.bound.abs())
    }

    /// A strict relation gets no tolerance, but doubles can't decide one that is all but a tie.
    fn holds(&self, model: &Model, values: &Assignment) -> bool {
        let (excess, magnitude) = self.excess(model, values);
        let may_tie = excess.abs() < 4.0 * ROOM * magnitude;
        match self.relation {
            _ if !magnitude.is_finite() => false,
            Relation::AtMost => excess <= model.allowance(magnitude),
            Relation::Equal => excess.abs() <= model.allowance(magnitude),
            Relation::Less => excess < 0.0 || may_tie,
            Relation::NotEqual => excess != 0.0 || may_tie,
        }
    }
}

impl FloatTest {
    /// Within the tolerance, a test may pass for true and for false.
    fn may_be(&self, truth: bool, model: &Model, values: &Assignment) -> bool {
        match (self, truth) {
            (Self::Sum(sum), true) => sum.holds(model, values),
            (Self::Sum(sum), false) => sum.negation().holds(model, values),
            (Self::In(variable, set), true) => model.is_near(values[*variable], set),
            (Self::In(variable, set), false) => model.is_near(values[*variable], &set.complement()),
        }
    }
}

impl FloatConstraint {
    pub(super) fn holds(&self, model: &Model, values: &Assignment) -> bool {
        let real = |variable: VarId| model.real(variable, values);
        let gives = |result: VarId, exact: f64| {
            exact.is_finite() && (real(result) - exact).abs() <= model.allowance(exact.abs())
        };
        match *self {
            Self::Test(Guard::If(literal), _) if !values.is_true(literal) => true,
            Self::Test(Guard::Iff(literal), ref test) => {
                test.may_be(values.is_true(literal), model, values)
            }
            Self::Test(_, ref test) => test.may_be(true, model, values),
            Self::Unary { function, operand, result } => {
                gives(result, function.apply(real(operand)))
            }
            Self::Binary { operation, left, right, result } => {
                gives(result, operation.apply(real(left), real(right)))
            }
            Self::Absolute { operand, result } => gives(result, real(operand).abs()),
            Self::Extremum { is_maximum, ref terms, result } => {
                let extreme = if is_maximum { f64::max } else { f64::min };
                terms.iter().map(|&it| real(it)).reduce(extreme).is_some_and(|it| gives(result, it))
            }
            Self::Element { index, ref array, result } => {
                entry(array, 1, values[index]).is_some_and(|&it| gives(result, real(it)))
            }
            Self::Rounding { mode, operand, result } => {
                let round = match mode {
                    Rounding::Down => f64::floor,
                    Rounding::Up => f64::ceil,
                    Rounding::Nearest => f64::round,
                };
                let (value, room) = (real(operand), model.allowance(real(operand).abs()));
                (round(value - room)..=round(value + room)).contains(&real(result))
            }
        }
    }

    /// For a reified sum whose literal is false: whether true would be the safer value. A sum near
    /// its bound takes the side that isn't strict, which still holds if its last digits change.
    pub fn leans_to_true(&self, model: &Model, values: &Assignment) -> bool {
        let Self::Test(Guard::Iff(_), FloatTest::Sum(sum)) = self else { return false };
        let (excess, magnitude) = sum.excess(model, values);
        let near = model.allowance(magnitude) / 2.0;
        match sum.relation {
            Relation::AtMost => excess <= near,
            Relation::Less => excess < -near,
            Relation::Equal => excess.abs() <= near,
            Relation::NotEqual => excess.abs() > near,
        }
    }

    /// A function, with its arguments.
    pub fn as_function(&self) -> Option<(Function, [VarId; 3])> {
        match *self {
            Self::Unary { function, operand, result } => {
                Some((Function::Unary(function), [operand, operand, result]))
            }
            Self::Binary { operation, left, right, result } => {
                Some((Function::Binary(operation), [left, right, result]))
            }
            _ => None,
        }
    }

    pub fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Test(guard, test) => {
                if let Guard::If(literal) | Guard::Iff(literal) = guard {
                    visit(&mut literal.variable);
                }
                match test {
                    FloatTest::Sum(sum) => sum.terms.iter_mut().for_each(|term| visit(&mut term.1)),
                    FloatTest::In(variable, _) => visit(variable),
                }
            }
            Self::Unary { operand, result, .. }
            | Self::Absolute { operand, result }
            | Self::Rounding { operand, result, .. } => {
                [operand, result].into_iter().for_each(visit)
            }
            Self::Binary { left, right, result, .. } => {
                [left, right, result].into_iter().for_each(visit)
            }
            Self::Extremum { terms, result, .. } => {
                visit_shared(terms, visit);
                visit(result);
            }
            Self::Element { index, array, result } => {
                visit_shared(array, visit);
                [index, result].into_iter().for_each(visit);
            }
        }
    }
}

/// The ordinals of the doubles in an interval.
pub fn ordinals(interval: Interval) -> IntSet {
    IntSet::range(to_ordinal(interval.low), to_ordinal(interval.high))
}

impl Model {
    pub fn add_float(&mut self, ordinals: IntSet) -> VarId {
        let variable = self.add_variable(ordinals);
        self.floats.variables.push(variable);
        variable
    }

    pub fn has_floats(&self) -> bool {
        !self.floats.variables.is_empty()
    }

    pub fn is_float(&self, variable: VarId) -> bool {
        self.float_position(variable).is_some()
    }

    /// Where a variable is in the list of floats.
    pub(super) fn float_position(&self, variable: VarId) -> Option<usize> {
        // Only the integers before a float put its position below its number. Every term of every
        // check comes here, and with few integers there is next to nothing to search.
        let floats = &self.floats.variables;
        let first = variable.index().saturating_sub(self.domains.len() - floats.len());
        let window = floats.get(first..floats.len().min(variable.index() + 1))?;
        window.binary_search(&variable).ok().map(|at| first + at)
    }

    /// The domain that a float or an integer has when nothing restricts it.
    pub fn all_values(&self, variable: VarId) -> IntSet {
        if self.is_float(variable) { ordinals(Interval::ALL) } else { IntSet::unbounded() }
    }

    pub fn has_float_objective(&self) -> bool {
        self.goal.objective().is_some_and(|objective| self.is_float(objective))
    }

    pub fn real(&self, variable: VarId, values: &Assignment) -> f64 {
        Number::new(values[variable], self.is_float(variable)).real()
    }

    /// Around the domain of a float or of an integer.
    pub fn interval(&self, variable: VarId) -> Interval {
        let real = |end: i64| match end.abs() {
            IntSet::NO_UPPER => from_ordinal(end),
            _ => Number::new(end, self.is_float(variable)).real(),
        };
        let bounds = self.domain(variable).bounds();
        bounds.map_or(Interval::EMPTY, |(low, high)| Interval::new(real(low), real(high)))
    }

    /// The value of a float or an integer that has only one.
    pub fn fixed_real(&self, variable: VarId) -> Option<f64> {
        self.domain(variable)
            .fixed()
            .map(|value| Number::new(value, self.is_float(variable)).real())
    }

    pub fn float_constraints(&self) -> impl Iterator<Item = &FloatConstraint> {
        self.constraints.iter().filter_map(|constraint| match constraint {
            Constraint::Float(constraint) => Some(&**constraint),
            _ => None,
        })
    }

    /// Whether a finite float is in a set, or within the tolerance of it.
    pub(super) fn is_near(&self, ordinal: i64, set: &IntSet) -> bool {
        let value = from_ordinal(ordinal);
        let room = self.allowance(value.abs());
        value.is_finite()
            && !set.intersection(&ordinals(Interval::new(value - room, value + room))).is_empty()
    }

    /// The tolerance, and the last digits of numbers that are too large for it.
    pub(super) fn allowance(&self, magnitude: f64) -> f64 {
        self.floats.precision.tolerance + 4.0 * ROOM * magnitude
    }
}
