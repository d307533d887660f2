//! Explanations of linear models with floats, against exact elimination.
//!
//! Rows pass through one of two points, so most of them tie with each other. That is where a strict
//! row or a `!=` decides, and where the tolerance could hide that it does.

use fastrand::Rng;

use super::Trial;
use crate::explain::mus::Definitions;
use crate::model::Relation::{AtMost, Equal, Less, NotEqual};
use crate::model::*;
use crate::real::{Fraction, Interval, widened};
use crate::tests::elimination::{Cases, VARIABLES, cases, has_solution};
use crate::tests::harness::seeds;

/// A model that still has a solution with this many constraints is drawn anew.
const MOST_CONSTRAINTS: usize = 12;
/// The points' coordinates, and all bounds, lie between 0 and this.
const GREATEST: i64 = 6;
/// A row may miss its point by one over this, which is less than the tolerance.
const NEAR_MISS: i128 = 10_000_000;

#[derive(Clone, Copy)]
struct Row {
    coefficients: [i128; VARIABLES],
    relation: Relation,
    bound: Fraction,
}

impl Row {
    fn on(variable: usize, sign: i128, relation: Relation, bound: i64) -> Self {
        let coefficients = std::array::from_fn(|it| if it == variable { sign } else { 0 });
        Self { coefficients, relation, bound: (sign * i128::from(bound)).into() }
    }

    /// The ways in which it is true, or false.
    fn cases(self, truth: bool) -> Cases {
        cases(&self.coefficients.map(Into::into), self.relation, &widened(self.bound), truth)
    }
}

/// A model in the solver's terms and in the oracle's, side by side.
struct Draft<'a> {
    rng: &'a mut Rng,
    model: Model,
    definitions: Definitions,
    /// Of the variables in the rows, which come first.
    count: usize,
    points: [[Fraction; VARIABLES]; 2],
    has_near_misses: bool,
    /// What the domains say.
    domains: Vec<Cases>,
    /// Each constraint that isn't a definition, with its position in the model.
    stated: Vec<(usize, Cases)>,
}

impl<'a> Draft<'a> {
    fn new(rng: &'a mut Rng) -> Self {
        let (count, has_near_misses) = (rng.usize(2..=VARIABLES), rng.u8(..4) == 0);
        let (model, definitions, points, domains, stated) = Default::default();
        let mut draft =
            Self { rng, model, definitions, count, points, has_near_misses, domains, stated };
        (0..count).for_each(|variable| draft.declare(variable));
        draft
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn declare(&mut self, variable: usize) {
        let is_integer = variable > 0 && self.rng.u8(..4) == 0;
        let steps = if is_integer { 1 } else { 2 };
        for point in &mut self.points {
            point[variable] = Fraction::new(self.rng.i128(0..=steps * i128::from(GREATEST)), steps);
        }
        if is_integer {
            self.model.add_variable(IntSet::range(0, GREATEST));
            let values = (0..=GREATEST).flat_map(|it| Row::on(variable, 1, Equal, it).cases(true));
            return self.domains.push(values.collect());
        }
        let float = self.model.add_float(ordinals(Interval::ALL));
        let sides = [
            (Row::on(variable, -1, AtMost, 0), Interval::at_least(0.0)),
            (Row::on(variable, 1, AtMost, GREATEST), Interval::at_most(GREATEST as f64)),
        ];
        for (row, interval) in sides {
            match self.rng.u8(..5) {
                0 | 1 => {}
                // An explanation takes the bounds out of the domains in this form.
                2 => {
                    let bound = self.model.membership(Guard::Always, float, ordinals(interval));
                    self.state(bound, row.cases(true));
                }
                _ => {
                    self.model.restrict(float, &ordinals(interval));
                    self.domains.push(row.cases(true));
                }
            }
        }
    }

    /// The solver gets a decimal multiple of the row, whose terms may repeat or be zero.
    fn row(&mut self) -> (Row, FloatSum) {
        let term =
            |_| (self.pick(&[-3, -2, -1, -1, 0, 1, 1, 1, 2, 2]), self.rng.usize(..self.count));
        let mut terms: Vec<(i128, usize)> = (0..3).map(term).collect();
        terms.truncate(self.pick(&[1, 2, 2, 3]));
        let mut coefficients = [0; VARIABLES];
        terms.iter().for_each(|&(factor, variable)| coefficients[variable] += factor);
        let point = self.points[self.pick(&[0, 0, 0, 1])];
        let mut bound: Fraction = terms.iter().map(|&(factor, it)| point[it] * factor).sum();
        bound += self.pick(&[0, 0, 0, 0, 0, 0, -1, 1]);
        if self.has_near_misses {
            bound += Fraction::new(self.pick(&[0, 0, -1, 1]), NEAR_MISS);
        }
        let relation = self.pick(&[AtMost, AtMost, Less, Less, Equal, Equal, NotEqual, NotEqual]);
        let scale = Fraction::new(self.pick(&[10, 10, 10, 5, 1, 3, 1000]), 10);
        let scaled = |it: Fraction| *(it * scale).numer() as f64 / *(it * scale).denom() as f64;
        let terms = terms.iter().map(|&(factor, it)| (scaled(factor.into()), VarId::new(it)));
        (Row { coefficients, relation, bound }, FloatSum::new(terms, relation, scaled(bound)))
    }

    /// A literal with a definition, and the ways in which it is false and true.
    fn test(&mut self) -> (Literal, [Cases; 2]) {
        let ((row, sum), variable) = (self.row(), self.model.add_variable(IntSet::boolean()));
        self.definitions.insert(variable, self.model.constraints.len());
        self.model.constraints.push(sum.guarded(Guard::Iff(variable.into())));
        let negated = self.rng.bool();
        (Literal { variable, negated }, [row.cases(negated), row.cases(!negated)])
    }

    fn add_constraint(&mut self) {
        if self.rng.u8(..5) > 0 {
            let (row, sum) = self.row();
            return self.state(sum.guarded(Guard::Always), row.cases(true));
        }
        let [(p, [not_p, is_p]), (q, [not_q, is_q])] = [(); 2].map(|()| self.test());
        let (condition, cases) = match self.rng.bool() {
            true => (Condition::Any([p, q].into()), [is_p, is_q]),
            false => (Condition::Odd([p, q].into()), [both(&is_p, &not_q), both(&not_p, &is_q)]),
        };
        self.state(Constraint::Holds(condition), cases.concat());
    }

    fn state(&mut self, constraint: Constraint, cases: Cases) {
        self.stated.push((self.model.constraints.len(), cases));
        self.model.constraints.push(constraint);
    }

    /// Adds constraints until there is no solution. Returns false if that takes too many.
    fn overconstrain(&mut self) -> bool {
        while has_solution(&Vec::from_iter(self.stated.iter().map(|it| &it.1).chain(&self.domains)))
        {
            if self.stated.len() == MOST_CONSTRAINTS {
                return false;
            }
            self.add_constraint();
        }
        // A row that fails by itself would be the whole conflict.
        self.stated.last().is_some_and(|last| has_solution(&[&last.1]))
    }

    fn into_trial(self, seed: u64) -> Trial {
        let Self { rng, model, definitions, domains, stated, has_near_misses, .. } = self;
        let (mut groups, mut held) = (Vec::<Vec<usize>>::new(), Vec::new());
        for &(position, _) in &stated {
            match (rng.u8(..10), groups.last_mut()) {
                (0, _) => held.push(position),
                (1, Some(group)) => group.push(position),
                _ => groups.push(vec![position]),
            }
        }
        rng.shuffle(&mut groups);
        let oracle = Box::new(move |positions: &[usize]| {
            let present = stated.iter().filter(|it| positions.contains(&it.0)).map(|it| &it.1);
            has_solution(&Vec::from_iter(present.chain(&domains)))
        });
        let intervals = Vec::from_iter(model.variables().map(|it| model.interval(it)));
        let label = format!(
            "seed {seed}, groups {groups:?}, held {held:?}, floats {:?}, domains {intervals:?}, {:?}",
            model.floats.variables, model.constraints
        );
        Trial { label, model, definitions, groups, held, oracle, is_delicate: has_near_misses }
    }
}

fn both(left: &Cases, right: &Cases) -> Cases {
    left.iter().flat_map(|one| right.iter().map(move |other| [&one[..], other].concat())).collect()
}

fn draw(seed: u64) -> Trial {
    let mut rng = Rng::with_seed(seed);
    loop {
        let mut draft = Draft::new(&mut rng);
        if draft.overconstrain() {
            return draft.into_trial(seed);
        }
    }
}

#[test]
fn every_conflict_is_unsatisfiable_and_the_last_is_minimal() {
    assert!(seeds().map(|seed| draw(seed).check_conflict()).max() > Some(3));
}

#[test]
fn a_correction_leaves_a_solution_and_is_minimal() {
    assert!(seeds().map(|seed| draw(seed).check_correction()).max() > Some(1));
}
