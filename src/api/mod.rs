//! What other programs may use. Every release keeps it working, so it stays small.

mod callback;
mod hints;
mod options;
mod progress;
mod solution;
mod transcript;

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::{fmt, panic, thread};

pub use options::{Cancel, Options};
pub use progress::Progress;
pub use solution::{Solution, Value};

use crate::explain::{Searched, Wanted, explain};
use crate::flatzinc::{self, ReadError};
use crate::model::{Model, SearchStep};
use crate::sharing::{Observer, SolveError, Status};
use crate::solve;
use callback::Callback;
use transcript::Transcript;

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
    /// diverse solution or point of a Pareto front; after an early stop, the last of those may still be dominated. It
    /// stops the search by returning `Break`. It is called on the search's threads, by one at a
    /// time, and its panic is resumed here.
    pub fn solve(
        &self,
        options: &Options,
        on_solution: impl FnMut(&Solution) -> ControlFlow<()> + Send,
    ) -> Result<Outcome, Error> {
        self.solve_with_progress(options, on_solution, |_| ControlFlow::Continue(()))
    }

    /// The same, and `on_progress` is called after each solution, every few milliseconds of search, and
    /// when the search ends. It too can stop the search.
    pub fn solve_with_progress(
        &self,
        options: &Options,
        on_solution: impl FnMut(&Solution) -> ControlFlow<()> + Send,
        on_progress: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Outcome, Error> {
        let model = self.prepared(options)?;
        let mut callback = Callback::new(&self.0, options, on_solution, on_progress);
        let status = on_large_stack(|| solve::solve(&model, &options.for_search(), &mut callback));
        // A search that is cut short may have been on its way to one of several answers.
        let _ = callback.keep_latest();
        Ok(match status? {
            Status::Exhausted if callback.progress.solutions > 0 => Outcome::Complete,
            Status::Exhausted => Outcome::Unsatisfiable,
            Status::Unbounded => Outcome::Unbounded,
            Status::Incomplete => Outcome::Stopped,
        })
    }

    /// Says why some FlatZinc has no solution, as `--explain-unsat` does. It has the model's names and
    /// lines if MiniZinc has compiled it with `-g --keep-paths`.
    ///
    /// `None` if there is a solution, or the search is stopped before it knows. If it is stopped later,
    /// the text says less.
    pub fn explain(source: impl Read, options: &Options) -> Result<Option<String>, Error> {
        let mut problem =
            Self(flatzinc::read_with_origins(source).map_err(|it| Error(it.to_string()))?);
        problem.0.model = problem.prepared(options)?.into_owned();
        let (problem, search) = (&problem.0, &options.for_search());
        let mut callback = Callback::new(
            problem,
            options,
            |_| ControlFlow::Break(()),
            |_| ControlFlow::Continue(()),
        );
        on_large_stack(|| {
            let status = solve::solve(&problem.model, search, &mut callback)?;
            if status != Status::Exhausted || callback.progress.solutions > 0 {
                return Ok(None);
            }
            let Callback { statistics, reports, .. } = callback;
            let (wanted, transcript) =
                (Wanted { core_as_statistic: false, conflict: true }, Transcript::default());
            explain(
                Searched { problem, options: search, statistics, reports },
                wanted,
                &transcript,
                &mut callback,
            )?;
            Ok(transcript.explanation())
        })
    }

    /// The model with the precision and the warm start of the options.
    fn prepared(&self, options: &Options) -> Result<Cow<'_, Model>, Error> {
        let (precision, mut model) = (options.checked_precision()?, Cow::Borrowed(&self.0.model));
        if model.has_floats() && model.floats.precision != precision {
            model.to_mut().floats.precision = precision;
        }
        if !options.warm_start.is_empty() {
            let hints = hints::hints(&self.0, &options.warm_start)?;
            model.to_mut().search.steps.insert(0, SearchStep::WarmStart(hints));
        }
        Ok(model)
    }
}

fn on_large_stack<T: Send>(
    work: impl FnOnce() -> Result<T, SolveError> + Send,
) -> Result<T, Error> {
    let outcome = thread::scope(|scope| {
        let thread =
            thread::Builder::new().stack_size(solve::STACK_BYTES).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| SolveError::NoThread(error.to_string()))?;
        thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    });
    outcome.map_err(|error| Error(error.to_string()))
}
