//! Rows that meet in one point, or miss it by a tiny constant, in boxes up to 10^12 wide. The oracle
//! is elimination on exact fractions.

use dashu::rational::RBig;
use fastrand::Rng;

use super::numbers::*;
use super::{MOST_CONFLICTS, random_options, run_within_budget};
use crate::model::*;
use crate::real::{Interval, to_ordinal};
use crate::search::Options;
use crate::sharing::Status;
use crate::tests::elimination::{VARIABLES, cases, has_solution};
use crate::tests::harness::{record, seeds};

/// The floats come first, and the last variable is an integer.
const INTEGER: usize = VARIABLES - 1;
const INTEGER_VALUES: std::ops::RangeInclusive<i64> = 0..=2;

#[derive(Clone)]
struct Row {
    coefficients: [RBig; VARIABLES],
    relation: Relation,
    bound: RBig,
    /// A Boolean that is true exactly if the row holds, or else only if it does.
    guard: Guard,
}

struct Case {
    model: Model,
    boxes: Vec<[Option<RBig>; 2]>,
    rows: Vec<Row>,
    /// One of these has to be true, if there are any.
    literals: Vec<Literal>,
    /// Of what is minimised.
    costs: Option<[RBig; VARIABLES]>,
    has_tiny_constants: bool,
    /// Where the rows meet, or nearly meet.
    point: Vec<RBig>,
}

fn dot(coefficients: &[RBig], point: &[RBig]) -> RBig {
    coefficients.iter().zip(point).fold(RBig::ZERO, |sum, (a, b)| sum + a * b)
}

fn unit(variable: usize) -> [RBig; VARIABLES] {
    std::array::from_fn(|it| u8::from(it == variable).into())
}

fn sum_of(coefficients: &[RBig], relation: Relation, bound: &RBig) -> FloatSum {
    let terms = coefficients.iter().enumerate().filter(|it| !it.1.is_zero());
    FloatSum::new(terms.map(|(at, it)| (double(it), VarId::new(at))), relation, double(bound))
}

impl Case {
    fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (mut model, mut boxes, mut point) = (Model::default(), Vec::new(), Vec::new());
        let size = power_of_ten(rng.choice([0, 1, 3, 6, 6, 9, 12]).unwrap());
        let has_goal = rng.bool();
        for _ in 0..INTEGER {
            let ends = [if rng.bool() { -size.clone() } else { RBig::ZERO }, size.clone()];
            let inside = [RBig::ZERO, ratio(rng.i64(0..10), 10), ends[0].clone(), size.clone()];
            point.push(rng.choice(inside).unwrap());
            let ends = ends.map(|end| Some(end).filter(|_| has_goal || rng.u8(..6) > 0));
            let [low, high] =
                [0, 1].map(|at| ends[at].as_ref().map_or([-1.0, 1.0][at] * f64::INFINITY, double));
            model.add_float(ordinals(Interval::new(low, high)));
            boxes.push(ends);
        }
        model.add_variable(IntSet::range(*INTEGER_VALUES.start(), *INTEGER_VALUES.end()));
        point.push(rng.i64(INTEGER_VALUES).into());
        // Only a row through the origin has the digits for the tiniest constants.
        if rng.bool() {
            point.fill(RBig::ZERO);
        }
        let (rows, literals) = Default::default();
        let mut this = Self {
            model,
            boxes,
            rows,
            literals,
            costs: None,
            has_tiny_constants: false,
            point: point.clone(),
        };
        let wants_tiny_constants = rng.u8(..3) > 0;
        for _ in 0..rng.usize(2..=5) {
            this.add_row(&point, wants_tiny_constants, rng);
        }
        let Self { model, literals, .. } = &mut this;
        if !literals.is_empty() {
            model.constraints.push(Constraint::Holds(Condition::Any(literals[..].into())));
        }
        model.outputs =
            model.variables().filter(|it| it.index() < VARIABLES || rng.bool()).collect();
        if has_goal {
            let costs = std::array::from_fn(|_| coefficient(rng) * RBig::from(rng.u8(..2)));
            let objective = model.add_float(ordinals(Interval::ALL));
            let terms = Vec::from_iter(sum_of(&costs, Relation::Equal, &RBig::ZERO).terms());
            let definition =
                FloatSum::new([&terms[..], &[(-1.0, objective)]].concat(), Relation::Equal, 0.0);
            model.constraints.push(definition.guarded(Guard::Always));
            (model.goal, this.costs) = (Goal::Minimize(objective), Some(costs));
        }
        this
    }

    /// Often one that faces an earlier row, or the sum of two.
    fn add_row(&mut self, point: &[RBig], wants_tiny_constants: bool, rng: &mut Rng) {
        let mut earlier = || rng.choice(&self.rows).map(|it| it.coefficients.clone());
        let coefficients = match (earlier(), earlier(), rng.u8(..6)) {
            (Some(row), _, 0..=2) => {
                let factor = ratio(-rng.choice([10, 10, 20, 1]).unwrap(), 10);
                row.map(|it| it * &factor)
            }
            (Some(first), Some(second), 3) => std::array::from_fn(|at| -&first[at] - &second[at]),
            _ => std::array::from_fn(|_| coefficient(rng) * RBig::from(rng.u8(..2))),
        };
        let offset = match rng.u8(..8) {
            0 => RBig::ONE,
            1..=5 if wants_tiny_constants => tiny(rng),
            _ => RBig::ZERO,
        };
        let through_point = dot(&coefficients, point);
        let bounds = [&through_point + &offset, through_point, offset.clone()];
        let bound = bounds.into_iter().find(is_writable).unwrap();
        if !coefficients.iter().all(is_writable) {
            return;
        }
        self.has_tiny_constants |= !offset.is_int();
        let relation = RELATIONS[rng.choice([0, 0, 0, 1, 1, 2, 3]).unwrap()];
        let guard = match rng.u8(..8) {
            kind @ 0..=2 => {
                let literal = Literal::from(self.model.add_variable(IntSet::boolean()));
                self.literals.push(if kind == 1 { !literal } else { literal });
                if kind == 0 { Guard::If(literal) } else { Guard::Iff(literal) }
            }
            _ => Guard::Always,
        };
        self.model.constraints.push(sum_of(&coefficients, relation, &bound).guarded(guard));
        self.rows.push(Row { coefficients, relation, bound, guard });
    }

    /// Whether there is a solution, and one that costs less than a `limit` if that is given.
    fn is_satisfiable(&self, limit: Option<f64>) -> bool {
        let mut constraints = Vec::new();
        for (variable, ends) in self.boxes.iter().enumerate() {
            let sides = ends.iter().zip([(Relation::Less, false), (Relation::AtMost, true)]);
            constraints.extend(sides.filter_map(|(end, (relation, truth))| {
                Some(cases(&unit(variable), relation, end.as_ref()?, truth))
            }));
        }
        let value = |it: i64| cases(&unit(INTEGER), Relation::Equal, &it.into(), true);
        constraints.push(INTEGER_VALUES.flat_map(value).collect());
        let cheaper = self.costs.as_ref().zip(limit);
        constraints.extend(
            cheaper.map(|(costs, limit)| cases(costs, Relation::Less, &printed(limit), true)),
        );
        let mut choices = Vec::new();
        for Row { coefficients, relation, bound, guard } in &self.rows {
            match guard {
                Guard::Always => constraints.push(cases(coefficients, *relation, bound, true)),
                Guard::If(literal) | Guard::Iff(literal) => {
                    choices.extend(cases(
                        coefficients,
                        *relation,
                        bound,
                        self.literals.contains(literal),
                    ));
                }
            }
        }
        constraints.extend((!self.literals.is_empty()).then_some(choices));
        has_solution(&Vec::from_iter(&constraints))
    }

    /// The values of all variables at the point, if that is a solution.
    fn witness(&self) -> Option<Vec<Pair>> {
        let float = |value: &RBig| to_ordinal(double(value));
        let mut values = Vec::from_iter(self.point[..INTEGER].iter().map(float));
        values.push(double(&self.point[INTEGER]) as i64);
        for row in &self.rows {
            let truth = holds(row.relation, &(dot(&row.coefficients, &self.point) - &row.bound));
            match row.guard {
                Guard::Always if !truth => return None,
                Guard::Always => {}
                Guard::If(_) | Guard::Iff(_) => values.push(truth.into()),
            }
        }
        values.extend(self.costs.iter().map(|costs| float(&dot(costs, &self.point))));
        let values = Assignment(values);
        let is_solution =
            self.literals.is_empty() || self.literals.iter().any(|&it| values.is_true(it));
        is_solution.then(|| self.model.variables().zip(values.0).collect())
    }

    /// Judges the printed decimals. A float that an equation gives may be off in its last digit.
    fn admits(&self, values: &Assignment) -> bool {
        let reals = (0..VARIABLES).map(|it| self.model.real(VarId::new(it), values));
        let point = Vec::from_iter(reals.clone().map(printed));
        let has_equations =
            self.rows.iter().any(|it| matches!(it.relation, Relation::Equal | Relation::NotEqual));
        self.rows.iter().all(|Row { coefficients, relation, bound, guard }| {
            let truth = match *guard {
                Guard::If(literal) if !values.is_true(literal) => return true,
                Guard::Iff(literal) => values.is_true(literal),
                _ => true,
            };
            let excess = dot(coefficients, &point) - bound;
            let magnitude: f64 =
                coefficients.iter().zip(reals.clone()).map(|(a, b)| (double(a) * b).abs()).sum();
            let digits = if has_equations { 1e-12 } else { f64::EPSILON };
            let is_rounded = double(&excess).abs() < digits * magnitude
                && reals.clone().any(|it| !is_writable(&printed(it)) || has_equations);
            is_rounded || may_be(truth, *relation, &excess, 1e-6 + 1e-11 * magnitude)
        })
    }
}

#[test]
fn ties_and_tiny_gaps_are_decided_as_fractions_decide_them() {
    let mut open = 0;
    for seed in seeds() {
        let case = Case::random(seed);
        let (model, options) = (&case.model, random_options(seed));
        let context = format!("seed {seed}: {options:?}, {model:?}");
        let (status, run) = run_within_budget(model, &options, &[], MOST_CONFLICTS, &context);
        let is_satisfiable = case.is_satisfiable(None);
        let is_refuted = status == Status::Exhausted && run.solutions.is_empty();
        assert!(!(is_satisfiable && is_refuted), "a false refutation, {context}");
        assert!(status != Status::Unbounded, "a false ray, {context}");
        // Only a tiny constant can leave a model within the tolerance of having a solution.
        let may_be_near = case.has_tiny_constants
            || case.boxes.iter().flatten().flatten().any(|it| double(it) > 1e6);
        assert!(
            is_satisfiable || may_be_near || run.solutions.is_empty(),
            "a tie is missed, {context}"
        );
        for values in &run.solutions {
            assert!(case.admits(values), "{values:?} is wrong, {context}");
        }
        let cost = |ordinal: i64| Number::new(ordinal, true).real();
        let best = model.goal.objective().zip(run.solutions.last()).map(|(it, values)| values[it]);
        let claims = run
            .bounds
            .iter()
            .copied()
            .max()
            .into_iter()
            .chain(best.filter(|_| status == Status::Exhausted));
        for claim in claims.map(cost) {
            let limit = claim - 1.2 * model.floats.precision.gap_at(claim);
            assert!(!case.is_satisfiable(Some(limit)), "{claim} is a false bound, {context}");
        }
        let is_answered = status == Status::Exhausted
            || (model.goal == Goal::Satisfy && !run.solutions.is_empty());
        assert!(is_answered || may_be_near, "no answer, {context}");
        open += u64::from(!is_answered);
    }
    assert!(50 * open <= seeds().end, "{open} models are left open");
}

#[test]
fn no_inference_cuts_off_the_point_where_rows_meet() {
    let mut audited = 0;
    // In the model of this seed, a node is passed over undecided.
    for seed in seeds().chain([18_781]) {
        let case = Case::random(seed);
        let Some(witness) = case.witness() else { continue };
        let (model, options) = (&case.model, random_options(seed));
        let context = format!("seed {seed}: {options:?}, {model:?}, {witness:?}");
        run_within_budget(model, &options, &[witness], MOST_CONFLICTS, &context);
        audited += 1;
    }
    assert!(10 * audited >= seeds().count(), "only {audited} points are solutions");
}

#[test]
fn large_integers_that_cancel_are_compared_with_a_tiny_constant_exactly() {
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let coefficients = [(); 2].map(|()| coefficient(rng));
        // The sum is zero at these values.
        let size = power_of_ten(rng.isize(0..=8)) * RBig::from(60 * rng.u16(1..10));
        let centres =
            [&coefficients[1] * &size, -&coefficients[0] * &size].map(|it| double(&it) as i64);
        let domains = centres.map(|it| IntSet::range(it - 3, it + 3)).into();
        let mut model = Model { domains, ..Model::default() };
        let (relation, bound) = (rng.choice(RELATIONS).unwrap(), tiny(rng));
        let truth = model.add_variable(IntSet::boolean());
        model.outputs = model.variables().collect();
        let floats = [0, 1].map(|integer| {
            let float = model.add_float(ordinals(Interval::ALL));
            let same =
                FloatSum::new([(1.0, VarId::new(integer)), (-1.0, float)], Relation::Equal, 0.0);
            model.constraints.push(same.guarded(Guard::Always));
            (double(&coefficients[integer]), float)
        });
        model.constraints.push(
            FloatSum::new(floats, relation, double(&bound)).guarded(Guard::Iff(truth.into())),
        );

        let (status, run) =
            record(&model, &Options { all_solutions: true, ..random_options(seed) });
        assert_eq!(
            (status, run.solutions.len()),
            (Status::Exhausted, 49),
            "seed {seed}: {model:?}"
        );
        for values in run.solutions {
            let excess = dot(&coefficients, &[0, 1].map(|it| values.0[it].into())) - &bound;
            assert_eq!(values[truth] == 1, holds(relation, &excess), "seed {seed}: {model:?}");
        }
    }
}
