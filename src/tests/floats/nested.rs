//! Nested functions of two variables, compared with a value that they take, or nearly take. The
//! oracle evaluates them to 180 digits.

use std::collections::BTreeSet;

use dashu::base::Abs;
use dashu::float::FBig;
use dashu::rational::RBig;
use fastrand::Rng;

use super::numbers::*;
use super::{MOST_CONFLICTS, random_options, run_within_budget};
use crate::model::*;
use crate::real::{Binary, Interval, Unary, to_ordinal};
use crate::search::Options;
use crate::sharing::Status;
use crate::tests::harness::seeds;

const BITS: usize = 600;
/// Values that agree in this many places are equal.
const PLACES: isize = 150;
/// Each variable has this many whole values.
const VALUES: i64 = 4;
/// A low limit, since no splitting can refute a tie that holds over a whole range, such as
/// `x / x > 1`.
const MOST_CONTINUOUS_CONFLICTS: u64 = 20;

enum Expression {
    Variable(usize),
    Sum([(RBig, Box<Expression>); 2], RBig),
    Unary(Unary, Box<Expression>),
    Binary(Binary, [Box<Expression>; 2]),
    Absolute(Box<Expression>),
    Maximum([Box<Expression>; 2]),
}

/// The simple fraction that an inexact value stands for, if there is one.
fn snapped(value: RBig) -> RBig {
    let simple = RBig::from((&value * RBig::from(720_000)).round()) / RBig::from(720_000);
    if (&value - &simple).abs() < power_of_ten(-PLACES) { simple } else { value }
}

impl Expression {
    fn random(depth: usize, rng: &mut Rng) -> Box<Self> {
        use Unary::*;
        if depth == 0 || rng.u8(..8) == 0 {
            return Box::new(Self::Variable(rng.usize(..2)));
        }
        let [left, right] = [depth - 1, rng.usize(..depth)].map(|it| Self::random(it, rng));
        let functions =
            [Unary::SQUARE, Unary::SQUARE_ROOT, Unary::SQUARE_ROOT, Exp, Ln, Ln, Log2, Sin, Cos];
        Box::new(match rng.u8(..10) {
            0 | 1 => Self::Sum(
                [left, right].map(|it| (coefficient(rng), it)),
                coefficient(rng) * RBig::from(rng.u8(..2)),
            ),
            2 => Self::Binary(Binary::Times, [left, right]),
            3 => Self::Binary(Binary::Divide, [left, right]),
            4 if rng.bool() => Self::Absolute(left),
            4 => Self::Maximum([left, right]),
            _ => Self::Unary(rng.choice(functions).unwrap(), left),
        })
    }

    /// `None` where it is undefined. Notes the largest magnitude that it meets.
    fn value(&self, point: &[RBig; 2], largest: &mut f64) -> Option<RBig> {
        let mut of = |part: &Self| part.value(point, largest);
        let value = snapped(match self {
            Self::Variable(index) => point[*index].clone(),
            Self::Sum([(a, x), (b, y)], constant) => a * of(x)? + b * of(y)? + constant,
            Self::Binary(Binary::Times, [x, y]) => of(x)? * of(y)?,
            Self::Binary(_, [x, y]) => of(x)? / of(y).filter(|it| !it.is_zero())?,
            Self::Absolute(x) => of(x)?.abs(),
            Self::Maximum([x, y]) => of(x)?.max(of(y)?),
            Self::Unary(function, x) if *function == Unary::SQUARE => of(x)?.sqr(),
            Self::Unary(function, x) => {
                let x = of(x)?;
                let wide: FBig = x.to_float(BITS).value();
                RBig::try_from(match function {
                    Unary::Exp if double(&x).abs() > 700.0 => {
                        *largest = f64::INFINITY;
                        return None;
                    }
                    Unary::Exp => wide.exp(),
                    Unary::Sin => wide.sin(),
                    Unary::Cos => wide.cos(),
                    _ if x < RBig::ZERO => return None,
                    Unary::Power(_) => wide.sqrt(),
                    _ if x.is_zero() => return None,
                    Unary::Ln => wide.ln(),
                    _ => wide.log2(),
                })
                .unwrap()
            }
        });
        *largest = largest.max(double(&value).abs());
        Some(value)
    }

    /// As the compiler flattens it, with a float for each part.
    fn post(&self, model: &mut Model) -> VarId {
        let result = model.add_float(ordinals(Interval::ALL));
        let equation = |terms: &[(f64, VarId)], constant: f64| {
            let sum =
                FloatSum::new([terms, &[(-1.0, result)]].concat(), Relation::Equal, -constant);
            FloatConstraint::Test(Guard::Always, FloatTest::Sum(sum))
        };
        let constraint = match self {
            Self::Variable(index) => equation(&[(1.0, VarId::new(*index))], 0.0),
            Self::Sum(terms, constant) => equation(
                &terms.each_ref().map(|(it, x)| (double(it), x.post(model))),
                double(constant),
            ),
            Self::Unary(function, x) => {
                FloatConstraint::Unary { function: *function, operand: x.post(model), result }
            }
            Self::Binary(operation, operands) => {
                let [left, right] = operands.each_ref().map(|it| it.post(model));
                FloatConstraint::Binary { operation: *operation, left, right, result }
            }
            Self::Absolute(x) => FloatConstraint::Absolute { operand: x.post(model), result },
            Self::Maximum(operands) => {
                let terms = operands.each_ref().map(|it| it.post(model)).into();
                FloatConstraint::Extremum { is_maximum: true, terms, result }
            }
        };
        model.constraints.push(constraint.into());
        result
    }
}

/// `sign · expression  relation  bound`, whose truth is the third variable.
struct Case {
    model: Model,
    expression: Box<Expression>,
    sign: RBig,
    relation: Relation,
    bound: RBig,
    /// The whole points at which the expression is defined, each with its excess over the bound.
    grid: Vec<([i64; 2], RBig)>,
}

impl Case {
    /// `None` if its numbers are too large for the tolerance to mean much.
    fn random(seed: u64, is_continuous: bool) -> Option<Self> {
        let rng = &mut Rng::with_seed(seed);
        let [first, second] = [(); 2].map(|()| rng.choice([-1, 0, 1, 1, 100_000]).unwrap());
        let expression = Expression::random(rng.usize(1..=3), rng);
        let (sign, mut largest) = (RBig::from(if rng.bool() { 1 } else { -1 }), 0.0);
        let points =
            (first..first + VALUES).flat_map(|x| (second..second + VALUES).map(move |y| [x, y]));
        let values = points.filter_map(|it| {
            Some((it, &sign * expression.value(&it.map(RBig::from), &mut largest)?))
        });
        let values = Vec::from_iter(values);
        let mut simple = Vec::from_iter(values.iter().map(|it| it.1.clone()).filter(is_writable));
        simple.sort();
        // A continuous variable reaches the least value only at a tie, if at all.
        let taken = if rng.bool() { simple.first() } else { rng.choice(&simple) }
            .cloned()
            .unwrap_or_default();
        let bound = Some(&taken + tiny(rng))
            .filter(|it| rng.u8(..3) == 0 && is_writable(it))
            .unwrap_or(taken);
        let relation = RELATIONS[rng.choice([0, 0, 0, 1, 2, 3]).unwrap()];

        let mut model = Model::default();
        match is_continuous {
            true => {
                model.add_float(ordinals(Interval::new(first as f64, (first + VALUES - 1) as f64)))
            }
            false => model.add_variable(IntSet::range(first, first + VALUES - 1)),
        };
        model.add_variable(IntSet::range(second, second + VALUES - 1));
        let truth =
            model.add_variable(if rng.bool() { IntSet::boolean() } else { IntSet::single(1) });
        model.outputs = model.variables().collect();
        let sum =
            FloatSum::new([(double(&sign), expression.post(&mut model))], relation, double(&bound));
        model.constraints.push(sum.guarded(Guard::Iff(truth.into())));
        let grid =
            values.into_iter().map(|(point, value)| (point, snapped(value - &bound))).collect();
        (largest < 1e7).then_some(Self { model, expression, sign, relation, bound, grid })
    }

    /// The second variable and the truth of each true solution on the grid, with the first variable.
    fn solutions(&self) -> impl Iterator<Item = [i64; 3]> {
        let solutions =
            self.grid.iter().map(|([x, y], excess)| [*x, *y, holds(self.relation, excess).into()]);
        solutions.filter(|it| self.model.domain(VarId::new(2)).contains(it[2]))
    }

    /// Evaluates the expression forwards from what is printed, or from the double or the simple
    /// fraction behind that.
    fn admits(&self, values: &Assignment) -> bool {
        // The oracle would take so small a value for zero.
        let first = self.model.real(VarId::new(0), values).abs();
        if 0.0 < first && first < 1e-30 {
            return true;
        }
        let fraction = |value: f64| RBig::simplest_from_f64(value).unwrap();
        let double = |value: f64| RBig::try_from(value).unwrap();
        [printed, double, fraction].into_iter().any(|read| {
            let point = [0, 1].map(|it| read(self.model.real(VarId::new(it), values)));
            let mut largest = 0.0;
            let value = self.expression.value(&point, &mut largest);
            // The oracle can't judge a value that is beyond the doubles.
            largest.is_infinite()
                || value.is_some_and(|value| {
                    let excess = snapped(&self.sign * value - &self.bound);
                    may_be(values.0[2] == 1, self.relation, &excess, 1e-6 + 1e-11 * largest)
                })
        })
    }
}

/// Returns how many models were tried, and how many of those got every solution that was due.
fn check_listings(is_continuous: bool) -> (u64, u64) {
    let (mut tried, mut complete) = (0, 0);
    for (seed, case) in seeds().filter_map(|seed| Some((seed, Case::random(seed, is_continuous)?)))
    {
        let options = Options { all_solutions: true, ..random_options(seed) };
        let mut model = case.model.clone();
        // With a continuous float among the outputs, no listing would claim to be complete.
        model.outputs.retain(|&it| !case.model.is_float(it));
        let context = format!("seed {seed}: {options:?}, {model:?}");
        let budget = if is_continuous { MOST_CONTINUOUS_CONFLICTS } else { MOST_CONFLICTS };
        let (status, run) = run_within_budget(&model, &options, &[], budget, &context);
        for values in &run.solutions {
            assert!(case.admits(values), "{values:?} is wrong, {context}");
        }
        let listed = BTreeSet::from_iter(
            run.solutions.iter().map(|it| Vec::from_iter(it.of(&model.outputs))),
        );
        let lost = case.solutions().find(|it| !listed.contains(&it[usize::from(is_continuous)..]));
        assert!(status != Status::Exhausted || lost.is_none(), "{lost:?} is lost, {context}");
        assert!(is_continuous || status == Status::Exhausted, "no answer, {context}");
        (tried, complete) = (tried + 1, complete + u64::from(lost.is_none()));
    }
    (tried, complete)
}

/// `ln(x - x)` has no value, however little the inner floats are moved.
#[test]
fn a_subexpression_that_uses_a_variable_twice_is_computed() {
    let mut model = Model::default();
    model.add_float(ordinals(Interval::new(-1.0, 2.0)));
    let terms = [1, -1].map(|sign| (RBig::from(sign), Box::new(Expression::Variable(0))));
    Expression::Unary(Unary::Ln, Box::new(Expression::Sum(terms, RBig::ZERO))).post(&mut model);
    // The variable, the logarithm, the difference, and its two terms.
    for last in [0.0, -1e-24] {
        let values = [0.0, 1e-24_f64.ln(), 1e-24, 0.0, last];
        let values = Assignment(values.map(to_ordinal).into());
        assert_eq!(model.check(&values), Ok(()));
        assert!(model.settle(&values).is_err());
    }
}

#[test]
fn functions_of_integers_have_exactly_the_true_solutions() {
    let (tried, complete) = check_listings(false);
    assert!(complete == tried && 2 * tried >= seeds().count() as u64, "{complete} of {tried}");
}

#[test]
fn functions_of_a_continuous_float_hold_at_the_printed_value() {
    let (tried, complete) = check_listings(true);
    assert!(
        10 * complete >= 9 * tried && 2 * tried >= seeds().count() as u64,
        "{complete} of {tried}"
    );
}
