//! The check of a solution with floats, which works forwards from its decisions.
//!
//! If each constraint were checked alone, an inner float could use the tolerance to make `4 > 4`
//! true. So results are computed, and strict comparisons are decided on those. Doubles do that
//! where they can, and precise numbers where they are in doubt.

use std::cmp::Ordering;

use super::constraint::entry;
use super::derivation::{Step, derive};
use super::exclusions::excluded_points;
use super::{
    Assignment, Constraint, FloatConstraint, FloatSum, FloatTest, Guard, IntSet, Model, Relation,
    Rounding, VarId, Violation,
};
use crate::real::{Ball, Precise, ROOM, Rounded, Trouble, from_ordinal, to_ordinal};

/// A solution's value is kept if it is within this many times the error of the computed one. It is
/// often the shorter decimal.
const KEPT_ERRORS: f64 = 2.0;
/// Up to this many equations in a row are always followed. More might magnify a decision's rounding
/// beyond the tolerance, and fewer would let a short expression be chosen.
const SHORT_CHAIN: usize = 6;

struct Evaluation<'a, B> {
    model: &'a Model,
    /// With the floats that have been computed so far.
    values: Assignment,
    /// By float, in the model's order.
    balls: Vec<Option<B>>,
}

impl Model {
    /// With only `<=` and `=` on its floats, a model is judged as well by [`Model::check`].
    pub fn needs_settling(&self) -> bool {
        let is_weak = |constraint: &FloatConstraint| match constraint {
            FloatConstraint::Test(Guard::Always | Guard::If(_), FloatTest::Sum(sum)) => {
                matches!(sum.relation, Relation::AtMost | Relation::Equal)
                    && sum.sharpened(self).is_none()
            }
            _ => false,
        };
        let has_gaps = |&float: &VarId| !excluded_points(self.domain(float)).is_empty();
        !self.float_constraints().all(is_weak) || self.floats.variables.iter().any(has_gaps)
    }

    /// The same solution with each result computed from its operands, if that passes every check.
    pub fn settle(&self, values: &Assignment) -> Result<Assignment, Violation> {
        let is_finite = |it: &&VarId| self.real(**it, values).is_finite();
        if let Some(&overflowed) = self.floats.variables.iter().find(|it| !is_finite(it)) {
            return Err(Violation::Domain(overflowed));
        }
        let mut steps = derive(self, values);
        let mut fast = Evaluation::<Rounded>::new(self, values);
        let is_clear = fast.follow_while_accurate(&mut steps);
        let settled = match is_clear.then(|| fast.check()) {
            Some(Ok(())) => fast.values,
            Some(Err((violation, Trouble::Undefined))) => return Err(violation),
            None | Some(Err((_, Trouble::Doubt))) => {
                let mut slow = Evaluation::<Precise>::new(self, values);
                steps.iter().try_for_each(|&step| slow.follow(step))?;
                slow.check().map_err(|failure| failure.0)?;
                slow.values
            }
        };
        self.check(&settled).map(|()| settled)
    }
}

impl Evaluation<'_, Rounded> {
    /// Returns whether nothing was in doubt. A long chain of equations that magnifies the
    /// rounding of the decisions gives no value worth having, so its step becomes a decision too.
    fn follow_while_accurate(&mut self, steps: &mut [Step]) -> bool {
        let mut is_clear = true;
        for step in steps {
            let Step::Compute { float, constraint, depth } = *step else { continue };
            let allowed = |ball: &Rounded| self.model.allowance(ball.value.abs()) / 4.0;
            match (self.result(float, constraint), constraint) {
                (Ok(ball), FloatConstraint::Test(_, FloatTest::Sum(sum)))
                    if depth > SHORT_CHAIN && ball.error > ROOM * self.scale(float, sum) =>
                {
                    *step = Step::Decide;
                }
                (Ok(ball), _) if ball.error <= allowed(&ball) && ball.value.is_finite() => {
                    self.set(float, ball);
                }
                _ => is_clear = false,
            }
        }
        is_clear
    }

    /// The magnitude of an equation's numbers, in units of one of its floats.
    fn scale(&self, float: VarId, sum: &FloatSum) -> f64 {
        let coefficient = sum.terms().find(|term| term.1 == float && term.0 != 0.0);
        sum.excess(self.model, &self.values).1 / coefficient.map_or(1.0, |term| term.0.abs())
    }
}

impl<'a, B: Ball> Evaluation<'a, B> {
    fn new(model: &'a Model, values: &Assignment) -> Self {
        Self { model, values: values.clone(), balls: vec![None; model.floats.variables.len()] }
    }

    fn ball(&self, variable: VarId) -> B {
        let value = self.values[variable];
        match self.model.float_position(variable) {
            None => B::integer(value),
            Some(at) => self.balls[at].clone().unwrap_or_else(|| {
                match self.model.domain(variable).fixed() {
                    Some(constant) => B::constant(from_ordinal(constant)),
                    None => B::printed(from_ordinal(value)),
                }
            }),
        }
    }

    fn set(&mut self, float: VarId, ball: B) {
        let Rounded { value, error } = ball.rounded();
        if (from_ordinal(self.values[float]) - value).abs() > KEPT_ERRORS * error {
            self.values[float] = to_ordinal(self.model.interval(float).clamp(value));
        }
        if let Some(at) = self.model.float_position(float) {
            self.balls[at] = Some(ball);
        }
    }

    fn follow(&mut self, step: Step) -> Result<(), Violation> {
        if let Step::Compute { float, constraint, .. } = step {
            let ball = self.result(float, constraint).ok();
            let ball = ball.filter(|it| it.rounded().value.is_finite());
            self.set(float, ball.ok_or(Violation::Domain(float))?);
        }
        Ok(())
    }

    /// What a function or an equation makes of one of its floats.
    fn result(&self, float: VarId, constraint: &FloatConstraint) -> Result<B, Trouble> {
        match *constraint {
            FloatConstraint::Test(_, FloatTest::Sum(ref sum)) => {
                let (own, others): (Vec<_>, Vec<_>) =
                    sum.terms().filter(|term| term.0 != 0.0).partition(|term| term.1 == float);
                self.excess(others, *sum.bound).negated().over(&B::constant(own[0].0))
            }
            FloatConstraint::Unary { .. } | FloatConstraint::Binary { .. } => {
                let (function, [left, right, _]) =
                    constraint.as_function().ok_or(Trouble::Undefined)?;
                B::apply(function, &self.ball(left), &self.ball(right))
            }
            FloatConstraint::Absolute { operand, .. } => {
                Ok(self.ball(operand).larger(&self.ball(operand).negated()))
            }
            FloatConstraint::Extremum { is_maximum, ref terms, .. } => {
                let signed = |ball: B| if is_maximum { ball } else { ball.negated() };
                let balls = terms.iter().map(|&it| signed(self.ball(it)));
                balls.reduce(|a, b| a.larger(&b)).map(signed).ok_or(Trouble::Undefined)
            }
            FloatConstraint::Element { index, ref array, .. } => {
                let chosen = entry(array, 1, self.values[index]).ok_or(Trouble::Undefined)?;
                Ok(self.ball(*chosen))
            }
            FloatConstraint::Test(..) | FloatConstraint::Rounding { .. } => Ok(self.ball(float)),
        }
    }

    /// How far a sum is above its bound.
    fn excess(&self, terms: impl IntoIterator<Item = (f64, VarId)>, bound: f64) -> B {
        let products =
            terms.into_iter().map(|(weight, it)| B::constant(weight).times(&self.ball(it)));
        products.fold(B::constant(-bound), |sum, product| sum.plus(&product))
    }

    fn compare(&self, float: VarId, constant: f64) -> Result<Ordering, Trouble> {
        self.excess([(1.0, float)], constant).sign()
    }

    /// All that no tolerance applies to. A part that is false comes with [`Trouble::Undefined`].
    fn check(&self) -> Result<(), (Violation, Trouble)> {
        let require = |holds: Result<bool, Trouble>, violation| match holds {
            Ok(true) => Ok(()),
            Ok(false) => Err((violation, Trouble::Undefined)),
            Err(trouble) => Err((violation, trouble)),
        };
        for &float in &self.model.floats.variables {
            require(self.avoids_gaps(float, self.model.domain(float)), Violation::Domain(float))?;
        }
        for (index, constraint) in self.model.constraints.iter().enumerate() {
            if let Constraint::Float(constraint) = constraint {
                require(self.holds(constraint), Violation::Constraint(index))?;
            }
        }
        Ok(())
    }

    fn holds(&self, constraint: &FloatConstraint) -> Result<bool, Trouble> {
        match *constraint {
            FloatConstraint::Test(guard, ref test) => {
                let truth = match guard {
                    Guard::If(literal) if !self.values.is_true(literal) => return Ok(true),
                    Guard::Iff(literal) => self.values.is_true(literal),
                    _ => true,
                };
                match (test, truth) {
                    (FloatTest::Sum(sum), true) => self.sum_holds(sum),
                    (FloatTest::Sum(sum), false) => self.sum_holds(&sum.negation()),
                    (&FloatTest::In(float, ref set), true) => self.avoids_gaps(float, set),
                    (&FloatTest::In(float, ref set), false) => self.is_outside(float, set),
                }
            }
            FloatConstraint::Unary { result, .. } | FloatConstraint::Binary { result, .. } => {
                let computed = self.result(result, constraint)?;
                let miss = computed.minus(&self.ball(result)).rounded();
                let allowed = self.model.allowance(computed.rounded().value.abs());
                match miss.value.abs() {
                    miss_by if miss_by <= allowed && miss.error <= allowed => Ok(true),
                    miss_by if miss_by - miss.error > allowed => Ok(false),
                    _ => Err(Trouble::Doubt),
                }
            }
            FloatConstraint::Rounding { mode, operand, result } => {
                self.rounds_to(mode, operand, result)
            }
            _ => Ok(true),
        }
    }

    fn sum_holds(&self, sum: &FloatSum) -> Result<bool, Trouble> {
        let sharpened = sum.sharpened(self.model);
        let sum = sharpened.as_ref().unwrap_or(sum);
        Ok(match sum.relation {
            Relation::Less => self.excess(sum.terms(), *sum.bound).sign()?.is_lt(),
            Relation::NotEqual => self.excess(sum.terms(), *sum.bound).sign()?.is_ne(),
            Relation::AtMost | Relation::Equal => true,
        })
    }

    fn avoids_gaps(&self, float: VarId, ordinals: &IntSet) -> Result<bool, Trouble> {
        let mut points = excluded_points(ordinals).into_iter();
        points.try_fold(true, |avoids, point| Ok(avoids && self.compare(float, point)?.is_ne()))
    }

    fn is_outside(&self, float: VarId, ordinals: &IntSet) -> Result<bool, Trouble> {
        for point in excluded_points(ordinals) {
            if self.compare(float, point)?.is_eq() {
                return Ok(true);
            }
        }
        let is_beyond = |end: i64, side: Ordering| match from_ordinal(end) {
            end if end.is_finite() => Ok(self.compare(float, end)? == side),
            _ => Ok(false),
        };
        ordinals.ranges().iter().try_fold(true, |is_outside, &(low, high)| {
            Ok(is_outside
                && (is_beyond(low, Ordering::Less)? || is_beyond(high, Ordering::Greater)?))
        })
    }

    /// The operand stays short of the next step. The last digits of a decision may leave it short
    /// of its own step too, since no double may give that exactly.
    fn rounds_to(&self, mode: Rounding, operand: VarId, result: VarId) -> Result<bool, Trouble> {
        let (operand, result) = (self.ball(operand), self.ball(result));
        let (goes_down, reach) = match mode {
            Rounding::Down => (true, 0.0),
            Rounding::Up => (false, 0.0),
            Rounding::Nearest => (operand.rounded().value >= 0.0, 0.5),
        };
        let beyond = if goes_down { operand.minus(&result) } else { result.minus(&operand) };
        let Rounded { value, error } = beyond.rounded();
        let room = 4.0 * ROOM * operand.rounded().value.abs().max(1.0);
        Ok(value + error >= -reach - room
            && beyond.minus(&B::constant(1.0 - reach)).sign()?.is_lt())
    }
}
