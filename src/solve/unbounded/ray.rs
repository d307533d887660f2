//! Showing that an objective has no optimum, by a direction in which a solution can move for ever.
//!
//! Each constraint keeps to the linear piece that the solution lies on. The operands of one that
//! has no such piece stay where they are.

use crate::model::{
    Assignment, Comparison, Condition, Constraint, FloatConstraint, FloatSum, FloatTest, Floats,
    Goal, Guard, IntSet, Linear, Model, Operation, Precision, Relation, VarId, ordinals,
};
use crate::real::{Interval, NOISE, ROOM};

/// No variable moves further than this in one step.
const LONGEST_STEP: i64 = 1 << 50;

/// A step counts if what it gains is at least this part of the numbers in each row. The rows may
/// be missed by a thousandth of that.
const LEAST_GAIN: f64 = 1e-9;

struct Directions<'a> {
    from: &'a Assignment,
    /// Its variables are the steps of the variables with their numbers.
    steps: Model,
}

/// A satisfaction problem of steps. Any multiple of one of its solutions, added to the `solution`,
/// gives a solution of the model, and a better one the larger it is.
pub fn directions(model: &Model, solution: &Assignment) -> Model {
    let room = |variable: VarId| {
        if model.is_float(variable) {
            let Interval { low, high } = model.interval(variable);
            let longest = |end: f64| if end.is_finite() { 0.0 } else { end };
            return ordinals(Interval::new(longest(low), longest(high)));
        }
        let is_endless = |end: i64| {
            let rest = IntSet::range(solution[variable].min(end), solution[variable].max(end));
            model.domain(variable).intersection(&rest) == rest
        };
        let longest = |end| if is_endless(end) { LONGEST_STEP } else { 0 };
        IntSet::range(-longest(IntSet::NO_LOWER), longest(IntSet::NO_UPPER))
    };
    // What a step misses a row by would add up.
    let floats = Floats {
        precision: Precision { tolerance: ROOM, ..model.floats.precision },
        ..model.floats.clone()
    };
    let steps =
        Model { domains: model.variables().map(room).collect(), floats, ..Model::default() };
    let mut directions = Directions { from: solution, steps };
    for constraint in &model.constraints {
        if directions.follow(constraint).is_none() {
            let still = &IntSet::single(0);
            model
                .operands(constraint)
                .into_iter()
                .for_each(|it| directions.steps.restrict(it, still));
        }
    }
    match model.goal {
        Goal::Minimize(objective) | Goal::Maximize(objective) if model.is_float(objective) => {
            let falls =
                FloatSum::new([(model.goal.sign() as f64, objective)], Relation::AtMost, -1.0);
            directions.steps.constraints.push(falls.guarded(Guard::Always));
        }
        Goal::Minimize(objective) => directions.require([(1, objective)], Comparison::AtMost, -1),
        Goal::Maximize(objective) => directions.require([(-1, objective)], Comparison::AtMost, -1),
        Goal::Satisfy => directions.require([], Comparison::AtMost, -1),
    }
    directions.steps
}

/// Whether a solution of the `steps` owes nothing to the room for rounding. Along an edge on which
/// the objective is level, a step of 2^50 can gain 1 within that room.
pub fn is_clear(model: &Model, steps: &Model, step: &Assignment) -> bool {
    let gain = model.goal.objective().map_or(0.0, |it| steps.real(it, step).abs());
    steps.float_constraints().all(|constraint| {
        let FloatConstraint::Test(_, FloatTest::Sum(row)) = constraint else { return false };
        let products = row.terms().map(|(weight, it)| weight * steps.real(it, step));
        let magnitude: f64 = products.clone().map(f64::abs).sum();
        let excess = products.sum::<f64>() - *row.bound;
        let miss = if row.relation == Relation::Equal { excess.abs() } else { excess };
        miss <= NOISE * magnitude && gain >= LEAST_GAIN * magnitude
    })
}

impl Directions<'_> {
    fn require(
        &mut self,
        terms: impl IntoIterator<Item = (i64, VarId)>,
        comparison: Comparison,
        bound: i64,
    ) {
        let row = Linear::new(Vec::from_iter(terms), comparison, bound);
        self.steps.constraints.push(Constraint::Holds(Condition::Linear(row)));
    }

    /// Keeps a constraint true. `None` if it has no linear piece.
    fn follow(&mut self, constraint: &Constraint) -> Option<()> {
        use Comparison::{AtMost, Equal};
        let from = self.from;
        match *constraint {
            Constraint::Implies(literal, _) if !from.is_true(literal) => {}
            Constraint::Holds(Condition::Linear(ref row))
            | Constraint::Implies(_, Condition::Linear(ref row))
            | Constraint::Equivalent(_, Condition::Linear(ref row)) => self.keep_side(row)?,
            Constraint::Arithmetic { operation: Operation::Times, left, right, result } => {
                let is_smaller = from[left].unsigned_abs() < from[right].unsigned_abs();
                let (still, moving) = if is_smaller { (left, right) } else { (right, left) };
                self.require([(1, still)], Equal, 0);
                self.require([(from[still], moving), (-1, result)], Equal, 0);
            }
            Constraint::Arithmetic {
                operation: operation @ (Operation::Divide | Operation::Remainder),
                left,
                right,
                result,
            } => {
                // The dividend moves away from zero, by whole multiples of the divisor.
                let mut quotient = result;
                if operation == Operation::Remainder {
                    quotient = self.steps.add_variable(IntSet::range(-LONGEST_STEP, LONGEST_STEP));
                    self.require([(1, result)], Equal, 0);
                }
                self.require([(1, right)], Equal, 0);
                self.require([(from[right], quotient), (-1, left)], Equal, 0);
                self.require([(if from[left] < 0 { 1 } else { -1 }, left)], AtMost, 0);
            }
            Constraint::Absolute { operand, result } => {
                let sign = if from[operand] < 0 { -1 } else { 1 };
                self.require([(sign, operand), (-1, result)], Equal, 0);
                self.require([(-1, result)], AtMost, 0);
            }
            Constraint::Maximum { ref terms, result }
            | Constraint::Minimum { ref terms, result } => {
                let sign = if matches!(constraint, Constraint::Maximum { .. }) { 1 } else { -1 };
                let &extreme = terms.iter().find(|&&term| from[term] == from[result])?;
                self.require([(1, extreme), (-1, result)], Equal, 0);
                terms.iter().for_each(|&it| self.require([(sign, it), (-sign, result)], AtMost, 0));
            }
            Constraint::Element { index, first, ref array, result } => {
                let &entry = array.get(usize::try_from(from[index].checked_sub(first)?).ok()?)?;
                self.require([(1, index)], Equal, 0);
                self.require([(1, entry), (-1, result)], Equal, 0);
            }
            Constraint::Float(ref constraint) => {
                let FloatConstraint::Test(guard, FloatTest::Sum(row)) = &**constraint else {
                    return None;
                };
                let row = match *guard {
                    Guard::If(literal) if !from.is_true(literal) => return Some(()),
                    Guard::Iff(literal) if !from.is_true(literal) => &row.negation(),
                    _ => row,
                };
                let relation =
                    if row.relation == Relation::Equal { row.relation } else { Relation::AtMost };
                self.steps
                    .constraints
                    .push(FloatSum::new(row.terms(), relation, 0.0).guarded(Guard::Always));
            }
            _ => return None,
        }
        Some(())
    }

    /// The sum stays on the side of its bound that decides the comparison, true or false.
    fn keep_side(&mut self, row: &Linear) -> Option<()> {
        let product = |&(weight, it): &(i64, VarId)| i128::from(weight) * i128::from(self.from[it]);
        let sum = row.terms.iter().map(product).try_fold(0, i128::checked_add)?;
        let (sign, comparison) = match sum.cmp(&row.bound.into()) {
            std::cmp::Ordering::Greater => (-1, Comparison::AtMost),
            std::cmp::Ordering::Equal if row.comparison != Comparison::AtMost => {
                (1, Comparison::Equal)
            }
            _ => (1, Comparison::AtMost),
        };
        let terms = row.terms.iter().map(|&(weight, it)| Some((weight.checked_mul(sign)?, it)));
        self.require(terms.collect::<Option<Vec<_>>>()?, comparison, 0);
        Some(())
    }
}
