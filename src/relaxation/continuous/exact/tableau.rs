//! A simplex in fractions, which finds a point or a clash (Dutertre and de Moura, *A Fast
//! Linear-Arithmetic Solver for DPLL(T)*).
//!
//! `x > 3` is treated as `x ≥ 3 + δ`, for an infinitesimal δ that we call a **step**. So each
//! number is a real part plus a multiple of δ. Only once a point is found does δ get a size.

use std::cmp::Ordering;

use dashu::rational::RBig;

use super::problem::{Bound, Clash, Failure, Grounds, Problem, Range, gather};
use crate::real::{Ball, Precise, as_printed, exactly, nearest, to_digits};

/// The starting point is rounded to 13 digits. Fewer give shorter fractions, which are faster and
/// more often exactly on a bound, but move the point further from the simplex's.
const START_DIGITS: usize = 13;

#[derive(Clone, Default)]
struct Number {
    real: Precise,
    steps: RBig,
}

impl Number {
    /// The value at a bound: a range's lower end at side 0, and its upper end at side 1.
    fn at(bound: &Bound, side: usize) -> Self {
        let sign = if side == 0 { RBig::ONE } else { RBig::NEG_ONE };
        Self {
            real: bound.value.scaled(&sign),
            steps: if bound.is_strict { sign } else { RBig::ZERO },
        }
    }

    fn add(&mut self, factor: &RBig, other: &Self) {
        self.real = self.real.plus(&other.real.scaled(factor));
        self.steps += factor * &other.steps;
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.real.compare(&other.real).then_with(|| self.steps.cmp(&other.steps))
    }
}

/// An unknown of the problem, or one of its sums.
struct Variable {
    value: Number,
    /// Its lower and its upper bound, each with its grounds.
    limits: [Option<(Number, Grounds)>; 2],
}

impl Variable {
    fn new(value: Number, range: &Range) -> Self {
        let limit =
            |side: usize| range[side].as_ref().map(|it| (Number::at(it, side), it.grounds.clone()));
        Self { value, limits: [0, 1].map(limit) }
    }

    /// Greater if the value is beyond the limit on a side, and less if it has room there.
    fn against(&self, side: usize) -> Ordering {
        self.limits[side].as_ref().map_or(Ordering::Less, |(limit, _)| match side {
            0 => limit.compare(&self.value),
            _ => self.value.compare(limit),
        })
    }

    /// The side on which it is out of its range, with the limit there.
    fn breach(&self) -> Option<(usize, &(Number, Grounds))> {
        let side = (0..2).find(|&side| self.against(side).is_gt())?;
        Some((side, self.limits[side].as_ref()?))
    }

    /// The largest size of δ at which its value stays within its limits.
    fn longest_step(&self) -> f64 {
        let step = |(limit, _): &(Number, Grounds)| {
            let rate = &limit.steps - &self.value.steps;
            let is_apart = !rate.is_zero() && self.value.real.compare(&limit.real).is_ne();
            let step =
                is_apart.then(|| nearest(&((&self.value.real.value - &limit.real.value) / rate)));
            step.filter(|&it| it > 0.0)
        };
        self.limits.iter().flatten().filter_map(step).fold(f64::INFINITY, f64::min)
    }
}

/// A basic variable as a sum of the others, ascending by variable.
struct Row {
    basic: usize,
    terms: Vec<(usize, RBig)>,
}

struct Tableau {
    variables: Vec<Variable>,
    rows: Vec<Row>,
}

/// Finds a point, as a value for each float's column. δ becomes `margin`, or less if the strict
/// bounds leave no room for that.
pub(super) fn solve(problem: &mut Problem, margin: f64) -> Result<Vec<(usize, f64)>, Failure> {
    let mut tableau = Tableau::new(problem);
    while tableau.mend(problem)? {}
    let longest =
        tableau.variables.iter().map(Variable::longest_step).fold(f64::INFINITY, f64::min);
    let step = exactly(margin.min(longest / 2.0));
    let values = problem.unknowns.iter().zip(tableau.variables).filter_map(|(unknown, it)| {
        Some((unknown.column?, nearest(&(it.value.real.value + it.value.steps * &step))))
    });
    Ok(values.collect())
}

impl Tableau {
    fn new(problem: &Problem) -> Self {
        let (mut variables, mut rows) = (Vec::new(), Vec::new());
        for unknown in &problem.unknowns {
            let start = Some(to_digits(unknown.start, START_DIGITS)).filter(|it| it.is_finite());
            let value = Number { real: as_printed(start.unwrap_or(0.0)).into(), steps: RBig::ZERO };
            let mut variable = Variable::new(value, &unknown.range);
            if let Some((_, (limit, _))) = variable.breach() {
                variable.value = limit.clone();
            }
            variables.push(variable);
        }
        for sum in &problem.sums {
            let mut value = Number::default();
            sum.terms.iter().for_each(|(it, weight)| value.add(weight, &variables[*it].value));
            rows.push(Row { basic: variables.len(), terms: sum.terms.clone() });
            variables.push(Variable::new(value, &sum.range));
        }
        Self { variables, rows }
    }

    /// Brings one basic variable into its range. Returns whether any was out. Taking the first
    /// candidate each time is Bland's rule, which never cycles.
    fn mend(&mut self, problem: &mut Problem) -> Result<bool, Failure> {
        let Self { variables, rows } = &*self;
        problem.spend_on(rows.len(), &RBig::ONE)?;
        let breaches = rows
            .iter()
            .enumerate()
            .filter_map(|(at, row)| Some((at, variables[row.basic].breach()?)));
        let Some((at, (side, (limit, grounds)))) = breaches.min_by_key(|it| rows[it.0].basic)
        else {
            return Ok(false);
        };
        // The side towards which a term's variable would have to move.
        let towards = |weight: &RBig| side ^ usize::from(*weight > RBig::ZERO);
        let Row { basic, terms } = &rows[at];
        let Some(place) =
            terms.iter().position(|(it, weight)| variables[*it].against(towards(weight)).is_lt())
        else {
            let blocking = terms
                .iter()
                .filter_map(|(it, weight)| variables[*it].limits[towards(weight)].as_ref());
            let grounds = Grounds::of(blocking.map(|it| &it.1).chain([grounds]));
            let value = &variables[*basic].value.real;
            let clash = Clash { grounds, is_tie: value.compare(&limit.real).is_eq() };
            return Err(if value.is_sharp() { Failure::Clash(clash) } else { Failure::OutOfReach });
        };
        self.pivot(at, place, limit.clone(), problem).map(|()| true)
    }

    /// Moves a row's basic variable to a `target`, and swaps it with the term at a place.
    fn pivot(
        &mut self,
        at: usize,
        place: usize,
        target: Number,
        problem: &mut Problem,
    ) -> Result<(), Failure> {
        let Row { basic: leaving, mut terms } = self.rows.swap_remove(at);
        let (entering, weight) = terms.remove(place);
        let inverse = RBig::ONE / weight;
        let mut shift = Number::default();
        shift.add(&inverse, &target);
        shift.add(&-&inverse, &self.variables[leaving].value);
        self.variables[leaving].value = target;
        self.variables[entering].value.add(&RBig::ONE, &shift);
        terms.iter_mut().for_each(|term| term.1 *= -&inverse);
        terms.insert(terms.partition_point(|term| term.0 < leaving), (leaving, inverse));
        for row in &mut self.rows {
            let Ok(place) = row.terms.binary_search_by_key(&entering, |term| term.0) else {
                continue;
            };
            let (_, factor) = row.terms.remove(place);
            problem.spend_on(4 + 2 * terms.len() + row.terms.len() / 4, &factor)?;
            self.variables[row.basic].value.add(&factor, &shift);
            row.terms.extend(terms.iter().map(|(it, weight)| (*it, weight * &factor)));
            gather(&mut row.terms);
        }
        self.rows.push(Row { basic: entering, terms });
        Ok(())
    }
}
