//! What other programs may use. Every release keeps it working, so it stays small.

mod options;
mod solution;

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;
use std::{fmt, panic, thread};

pub use options::{Cancel, Options};
pub use solution::{Solution, Value};

use crate::flatzinc::{self, ReadError};
use crate::model::Assignment;
use crate::sharing::{Observer, SolveError, Statistics, Status};
use crate::solve;

/// A FlatZinc problem. It can be solved any number of times, also by several threads at once.
#[derive(Debug)]
pub struct Problem(flatzinc::Problem);

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The last solution is optimal, or all solutions were found.
    Complete,
    /// There is no solution.
    Unsatisfiable,
    /// The objective improves without end.
    Unbounded,
    /// Nothing is proved: the search was stopped, or found the one solution that was asked for.
    Stopped,
}

/// Why a problem could not be read or solved, in words for the user.
#[derive(Debug)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl Problem {
    /// Reads FlatZinc text or JSON, whichever the content is.
    pub fn read(source: impl Read) -> Result<Self, Error> {
        flatzinc::read(source).map(Self).map_err(|error| Error(error.to_string()))
    }

    /// Reads a file, which an error then names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let problem = File::open(&path).map_err(ReadError::from).and_then(flatzinc::read);
        problem.map(Self).map_err(|error| Error(format!("{}: {error}", path.as_ref().display())))
    }

    /// Searches, and returns once all of the search's threads have ended.
    ///
    /// `on_solution` gets each new solution, or each better one if there are objectives, or each
    /// point of a Pareto front; after an early stop, the last of those may still be dominated. It
    /// stops the search by returning `Break`. It is called on the search's threads, by one at a
    /// time, and its panic is resumed here.
    pub fn solve(
        &self,
        options: &Options,
        on_solution: impl FnMut(&Solution) -> ControlFlow<()> + Send,
    ) -> Result<Outcome, Error> {
        let out_of_range = || Error("`float_tolerance` and `float_gap` must be from 0 to 1".into());
        let (precision, mut model) =
            (options.precision().ok_or_else(out_of_range)?, Cow::Borrowed(&self.0.model));
        if model.has_floats() && model.floats.precision != precision {
            model.to_mut().floats.precision = precision;
        }
        let mut callback = Callback {
            problem: &self.0,
            options,
            started: Instant::now(),
            on_solution,
            held: None,
            has_solution: false,
        };
        let solve = || solve::solve(&model, &options.for_search(), &mut callback);
        let status = thread::scope(|scope| {
            let thread =
                thread::Builder::new().stack_size(solve::STACK_BYTES).spawn_scoped(scope, solve);
            let thread = thread.map_err(|error| SolveError::NoThread(error.to_string()))?;
            thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
        });
        // A search that is cut short may have been on its way to a point.
        let _ = callback.keep_latest();
        Ok(match status.map_err(|error| Error(error.to_string()))? {
            Status::Exhausted if callback.has_solution => Outcome::Complete,
            Status::Exhausted => Outcome::Unsatisfiable,
            Status::Unbounded => Outcome::Unbounded,
            Status::Incomplete => Outcome::Stopped,
        })
    }
}

/// Hands solutions to the caller's function, and stops the search at the caller's limits.
struct Callback<'a, F> {
    problem: &'a flatzinc::Problem,
    options: &'a Options,
    started: Instant,
    on_solution: F,
    /// The best solution on the way to one of several answers.
    held: Option<Assignment>,
    has_solution: bool,
}

impl<F: FnMut(&Solution) -> ControlFlow<()> + Send> Observer for Callback<'_, F> {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        self.has_solution = true;
        match self.problem.model.has_several_answers() {
            true => self.held = Some(values.clone()),
            false => (self.on_solution)(&Solution { problem: self.problem, values })?,
        }
        self.progress(statistics)
    }

    fn progress(&mut self, _: &Statistics) -> ControlFlow<()> {
        let is_late = self.options.time_limit.is_some_and(|limit| self.started.elapsed() >= limit);
        match is_late || self.options.cancel.is_cancelled() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn keep_latest(&mut self) -> ControlFlow<()> {
        match &self.held.take() {
            Some(values) => (self.on_solution)(&Solution { problem: self.problem, values }),
            None => ControlFlow::Continue(()),
        }
    }
}
