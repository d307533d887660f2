//! Deciding in fractions what doubles leave in doubt.
//!
//! `x < y` and `y <= x` have no solution, but `x < y + 1e-12` and `y <= x` have one. Near a
//! million, doubles can't tell the two apart. So the simplex only suggests which rows to look at,
//! and those are stated again as a `problem`, in the numbers that the model wrote. `ranges` passes
//! bounds through the functions, and `tableau` then finds a point or a **clash**: bounds that can't
//! all hold.
//!
//! A constant is **uncertain** if we can't tell which number its double stands for. A clash that
//! rests on one may be only the compiler's rounding. That constant is then **widened** by its
//! possible error, and the problem is solved again.

mod problem;
mod ranges;
mod tableau;

use super::consequence::Consequence;
use super::program::Program;
use crate::engine::{Atom, State};
use crate::propagators::Real;
use crate::real::Function;
use problem::{Clash, Failure, Problem};

/// After this many clashes that the compiler's rounding may have caused, all uncertain constants
/// get room at once. More rounds would leave more of them as they are, and take longer.
const MOST_WIDENINGS: usize = 3;

pub enum Answer {
    Refuted(Consequence),
    /// By column: values that satisfy the rows exactly, rounded to doubles.
    Point(Vec<f64>),
    /// The budget ran out, or a function's value wasn't precise enough to decide.
    Unknown,
}

/// Some of a program's constraints, within the engine's present bounds.
pub struct Question<'a> {
    /// Rows of the system, whose conditions hold.
    pub rows: &'a [usize],
    /// Functions whose bounds may help to refute the rows. A point needn't satisfy them.
    pub functions: &'a [(Function, [Real; 3])],
    /// By column: the values from which a point should move as little as it can.
    pub start: &'a [f64],
    /// How far from a strict bound a point should be, if there is room.
    pub margin: f64,
    /// The steps that it may take.
    pub budget: u64,
}

impl Question<'_> {
    pub fn decide(&self, program: &mut Program, state: &State) -> Answer {
        let (mut widened, mut spent) = (Some(Vec::new()), 0);
        let mut clashes = 0;
        let answer = loop {
            let budget = self.budget.saturating_sub(spent);
            let mut problem = Problem::new(program, self.start, widened.as_deref(), budget, state);
            let outcome = self.solve(&mut problem);
            spent += problem.steps;
            let Clash { grounds, is_tie } = match outcome {
                Ok(values) => break Answer::Point(values),
                Err(Failure::OutOfReach) => break Answer::Unknown,
                Err(Failure::Clash(clash)) => clash,
            };
            let uncertain = problem.uncertain(&grounds);
            if is_tie || uncertain.is_empty() {
                let failure = vec![(Atom::FALSE, 0.0)];
                break Answer::Refuted(Consequence::new(
                    problem.atoms(&grounds),
                    Vec::new(),
                    failure,
                ));
            }
            clashes += 1;
            widened =
                widened.filter(|_| clashes < MOST_WIDENINGS).map(|it| [it, uncertain].concat());
        };
        program.exact_steps += spent;
        answer
    }

    fn solve(&self, problem: &mut Problem) -> Result<Vec<f64>, Failure> {
        self.rows.iter().try_for_each(|&row| problem.add_row(row))?;
        if !self.functions.is_empty() {
            ranges::narrow(problem, self.functions)?;
        }
        let mut values = self.start.to_vec();
        for (column, value) in tableau::solve(problem, self.margin)? {
            values[column] = value;
        }
        Ok(values)
    }
}
