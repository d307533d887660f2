//! Exact bounds of the functions' results, from those of their operands.
//!
//! Sums pass bounds on in every direction, and functions only from their operands to their results.
//! So a float that the integers decide gets its exact value, and `sqrt(x) > 2` fails for `x <= 4`.

use dashu::rational::RBig;

use super::problem::{Bound, Clash, Failure, Grounds, Problem, Range};
use crate::propagators::Real;
use crate::real::{Ball, Binary, Function, Interval, Precise, Trouble, Unary, exactly, nearest};
use crate::relaxation::columns::unsigned;

/// Bounds may creep around a cycle for ever, so we stop after 30 sweeps. Each gets through at least
/// one level of nested functions. More would decide deeper nests, and creep for longer.
const MOST_SWEEPS: usize = 30;
/// The steps that are charged for a function such as `exp`, at the precision of [`Precise`]. A
/// square, a product or a quotient costs a twentieth of that.
const STEPS_PER_FUNCTION: u64 = 30_000;

/// A function on the problem's unknowns.
struct Application {
    function: Function,
    arguments: [usize; 3],
    /// The count of changes when it was last applied. It is skipped until an operand changes again.
    applied_at: Option<u64>,
}

struct Narrowing<'p, 'a> {
    problem: &'p mut Problem<'a>,
    /// How many bounds have been tightened so far, which serves as a clock.
    changes: u64,
    /// By unknown: that count when its range last changed.
    changed_at: Vec<u64>,
}

pub(super) fn narrow(
    problem: &mut Problem,
    functions: &[(Function, [Real; 3])],
) -> Result<(), Failure> {
    let mut applications = Vec::new();
    for &(function, reals) in functions {
        let [left, right, result] = reals.map(|real| argument(real, problem));
        let arguments = [left?, right?, result?];
        applications.push(Application { function, arguments, applied_at: None });
    }
    let changed_at = vec![0; problem.unknowns.len()];
    let mut narrowing = Narrowing { problem, changes: 0, changed_at };
    for _ in 0..MOST_SWEEPS {
        let changes = narrowing.changes;
        (0..narrowing.problem.sums.len()).try_for_each(|sum| narrowing.follow_sum(sum))?;
        applications.iter_mut().try_for_each(|it| narrowing.apply(it))?;
        if narrowing.changes == changes {
            break;
        }
    }
    applications.iter().for_each(|it| add_scaling(it, problem));
    Ok(())
}

/// The unknown for a function's operand or result. A negated float gets an unknown of its own, and
/// a row that ties it to the float.
fn argument(real: Real, problem: &mut Problem) -> Result<usize, Failure> {
    let (base, scale, _) = unsigned(real.int);
    let own = problem.unknown(real)?;
    if real.is_float && scale != 1 {
        let other = problem.unknown(Real { int: base.into(), ..real })?;
        problem.add_sum(
            vec![(own, RBig::ONE), (other, RBig::ONE)],
            point(Precise::default(), Grounds::default()),
        );
    }
    Ok(own)
}

fn point(value: Precise, grounds: Grounds) -> Range {
    [value.clone(), value.negated()]
        .map(|value| Some(Bound { value, is_strict: false, grounds: grounds.clone() }))
}

/// If a range is a single value, returns that with the grounds of both its bounds.
fn only_value(range: &Range) -> Option<(&Precise, Grounds)> {
    let [Some(low), Some(high)] = range else { return None };
    let is_point = low.value.compare(&high.value.negated()).is_eq();
    is_point.then(|| (&low.value, Grounds::of([&low.grounds, &high.grounds])))
}

/// A product with a fixed factor, or a quotient with a fixed divisor, is linear. This adds its row,
/// so that the tableau can use it.
fn add_scaling(
    &Application { function, arguments: [x, y, z], .. }: &Application,
    problem: &mut Problem,
) {
    let products = match function {
        Function::Binary(Binary::Times) => vec![[x, y, z], [y, x, z]],
        Function::Binary(Binary::Divide) => vec![[y, z, x]],
        _ => Vec::new(),
    };
    for [factor, other, product] in products {
        let fixed = only_value(&problem.unknowns[factor].range).filter(|it| it.0.is_exact());
        if let Some((factor, grounds)) = fixed {
            let terms = vec![(other, factor.value.clone()), (product, RBig::NEG_ONE)];
            problem.add_sum(terms, point(Precise::default(), grounds));
        }
    }
}

impl Narrowing<'_, '_> {
    /// Tightens a bound, if the new one is stronger: the lower at side 0, and the upper at side 1.
    fn raise(&mut self, unknown: usize, side: usize, bound: Bound) -> Result<(), Failure> {
        let old = &mut self.problem.unknowns[unknown].range[side];
        if bound.value.is_sharp() && old.as_ref().is_none_or(|old| bound.strength(old).is_gt()) {
            *old = Some(bound);
            self.changes += 1;
            self.changed_at[unknown] = self.changes;
        }
        self.problem.check(unknown)
    }

    /// Bounds each unknown of a sum by the sum's range and the other unknowns' bounds.
    fn follow_sum(&mut self, index: usize) -> Result<(), Failure> {
        for side in 0..2 {
            let (sum, unknowns) = (&self.problem.sums[index], &self.problem.unknowns);
            let Some(limit) = &sum.range[side] else { continue };
            // By term: the side of its unknown that counts upwards, its weight, and the most it adds.
            let terms = Vec::from_iter(sum.terms.iter().map(|(unknown, weight)| {
                let is_negative = *weight < RBig::ZERO;
                let (own, weight) = (side ^ usize::from(is_negative), weight * weight.signum());
                (*unknown, own, weight, unknowns[*unknown].range[own ^ 1].as_ref())
            }));
            let endless = terms.iter().filter(|term| term.3.is_none()).count();
            let known = || terms.iter().filter_map(|term| Some((&term.2, term.3?)));
            let rest = known().fold(limit.value.clone(), |rest, (weight, it)| {
                rest.plus(&it.value.scaled(weight))
            });
            let strict_bounds =
                known().filter(|it| it.1.is_strict).count() + usize::from(limit.is_strict);
            let mut raised = Vec::new();
            for (unknown, own, weight, opposite) in &terms {
                if endless > usize::from(opposite.is_none()) {
                    continue;
                }
                let value = rest.scaled(&(RBig::ONE / weight));
                let value = opposite.map_or(value.clone(), |it| value.minus(&it.value));
                let is_strict =
                    strict_bounds > usize::from(opposite.is_some_and(|it| it.is_strict));
                let bound = Bound { value, is_strict, grounds: Grounds::default() };
                if unknowns[*unknown].range[*own]
                    .as_ref()
                    .is_none_or(|old| bound.strength(old).is_gt())
                {
                    let others = terms.iter().filter(|it| it.0 != *unknown).filter_map(|it| it.3);
                    let grounds = Grounds::of(others.chain([limit]).map(|it| &it.grounds));
                    raised.push((*unknown, *own, Bound { grounds, ..bound }));
                }
            }
            let operations = terms.len() * (4 + raised.len() / 4);
            self.problem.spend_on(operations, &rest.value)?;
            raised
                .into_iter()
                .try_for_each(|(unknown, side, bound)| self.raise(unknown, side, bound))?;
        }
        Ok(())
    }

    fn apply(&mut self, application: &mut Application) -> Result<(), Failure> {
        let Application { function, arguments: [left, right, result], applied_at } = *application;
        if applied_at >= Some(self.changed_at[left].max(self.changed_at[right])) {
            return Ok(());
        }
        application.applied_at = Some(self.changes);
        let is_arithmetic = function == Function::Unary(Unary::SQUARE)
            || matches!(function, Function::Binary(Binary::Times | Binary::Divide));
        self.problem.spend(if is_arithmetic {
            STEPS_PER_FUNCTION / 20
        } else {
            STEPS_PER_FUNCTION
        })?;
        let [left, right] = [left, right].map(|it| &self.problem.unknowns[it].range);
        let range = match (only_value(left), only_value(right), function) {
            (Some((x, first)), Some((y, second)), _) => {
                let grounds = Grounds::of([&first, &second]);
                match Precise::apply(function, x, y) {
                    Ok(value) => point(value, grounds),
                    Err(Trouble::Doubt) => [None, None],
                    Err(Trouble::Undefined) => {
                        let is_tie = x.sign().is_ok_and(|it| it.is_eq())
                            || y.sign().is_ok_and(|it| it.is_eq());
                        return Err(Failure::Clash(Clash { grounds, is_tie }));
                    }
                }
            }
            (.., Function::Unary(function)) => image(function, left),
            (.., Function::Binary(Binary::Times)) => product(left, right),
            (.., Function::Binary(Binary::Divide)) => {
                product(left, &image(Unary::RECIPROCAL, right))
            }
            (.., Function::Binary(Binary::Power)) => [None, None],
        };
        let bounds = range.into_iter().enumerate().filter_map(|(side, it)| Some((side, it?)));
        bounds.into_iter().try_for_each(|(side, bound)| self.raise(result, side, bound))
    }
}

/// A candidate for an end of a function's range, and whether it is strict: approached but never
/// taken. `None` if it is unknown.
type Extreme = Option<(Precise, bool)>;

/// The least range that contains all the values. It is unbounded if any of them is unknown.
fn hull(values: &[Extreme], grounds: &Grounds) -> Range {
    [false, true].map(|is_negated| {
        let bound = |extreme: &Extreme| {
            let (value, is_strict) = extreme.clone().filter(|it| it.0.is_sharp())?;
            let value = if is_negated { value.negated() } else { value };
            Some(Bound { value, is_strict, grounds: grounds.clone() })
        };
        values.iter().map(bound).collect::<Option<Vec<_>>>()?.into_iter().min_by(Bound::strength)
    })
}

fn ends([low, high]: &Range) -> [Extreme; 2] {
    [
        low.as_ref().map(|it| (it.value.clone(), it.is_strict)),
        high.as_ref().map(|it| (it.value.negated(), it.is_strict)),
    ]
}

fn grounds_of<'a>(ranges: impl IntoIterator<Item = &'a Range>) -> Grounds {
    Grounds::of(ranges.into_iter().flatten().flatten().map(|it| &it.grounds))
}

fn product(left: &Range, right: &Range) -> Range {
    let is_zero = |value: &Precise| value.compare(&Precise::default()).is_eq();
    let corner = |x: &Extreme, y: &Extreme| {
        let ((x, x_is_strict), (y, y_is_strict)) = (x.as_ref()?, y.as_ref()?);
        // A factor that can be zero gives zero, however the other one falls short.
        let reaches_zero = (is_zero(x) && !x_is_strict) || (is_zero(y) && !y_is_strict);
        Some((x.times(y), (*x_is_strict || *y_is_strict) && !reaches_zero))
    };
    let corners = ends(left).map(|x| ends(right).map(|y| corner(&x, &y)));
    hull(corners.as_flattened(), &grounds_of([left, right]))
}

/// The range of a function over the range of its operand.
fn image(function: Unary, operand: &Range) -> Range {
    let below = |bound: &Option<Bound>| {
        bound.as_ref().map_or(f64::NEG_INFINITY, |it| match nearest(&it.value.value) {
            value if it.value.is_exact() && exactly(value) == it.value.value => value,
            value => value.next_down(),
        })
    };
    let span = Interval::new(below(&operand[0]), -below(&operand[1]));
    let grounds = grounds_of([operand]);
    let [at_low, at_high] = [0, 1].map(|end| match &ends(operand)[end] {
        Some((x, is_strict)) => Some((x.mapped(function).ok()?, *is_strict)),
        // The limits that are whole numbers, such as that of the exponential, are exact as doubles.
        None => Some(function.apply([span.low, span.high][end]))
            .filter(|limit| limit.fract() == 0.0)
            .map(|limit| (Precise::constant(limit), true)),
    });
    let (least, greatest) = match (function.is_rising_on(span), function) {
        (Some(true), _) => (at_low, at_high),
        (Some(false), _) => (at_high, at_low),
        (None, Unary::Sin | Unary::Cos) => {
            return hull(
                &[-1, 1].map(|it| Some((Precise::integer(it), false))),
                &Grounds::default(),
            );
        }
        (None, _) if function.is_least_at_zero() => {
            let at_zero = Precise::default().mapped(function).ok().map(|it| (it, false));
            let [_, greatest] = hull(&[at_low, at_high], &grounds);
            return [hull(&[at_zero], &Grounds::default())[0].take(), greatest];
        }
        (None, _) => (None, None),
    };
    [hull(&[least], &grounds)[0].take(), hull(&[greatest], &grounds)[1].take()]
}
