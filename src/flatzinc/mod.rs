//! FlatZinc in and out.
//!
//! `text` and `json` turn their formats into the items of `syntax`, one at a time, and `translate`
//! makes a model of those. `output` writes its solutions, and `solution` reads one back.
//! `origins` has what a file tells of the user's model, and `mus` writes why there is no solution.

mod input;
mod json;
mod mus;
mod origins;
mod output;
mod solution;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod translate;

use std::io::{self, Read};

use hashbrown::HashMap;

pub use mus::{Assumption, one_line, write_core};
pub use origins::{Declared, Entry, Link, Origin, Origins};
pub use output::{
    Output, SOLUTION_END, SetValue, StatusLine, Values, string_literal, write_statistics,
};
pub use solution::read_solution;

use crate::model::{Model, VarId};
use translate::Builder;

/// All that a FlatZinc file says.
#[derive(Debug)]
pub struct Problem {
    pub model: Model,
    pub output: Output,
    /// The annotations that have no effect, each named once.
    pub ignored_annotations: Vec<String>,
    /// `None` without `assume`.
    pub assumptions: Option<Vec<Assumption>>,
    /// Empty, unless the problem comes from [`read_with_origins`].
    pub origins: Origins,
    /// What the file calls each variable. Empty, unless the problem comes from [`read_with_names`].
    pub names: HashMap<VarId, String>,
}

/// What is wrong with the input, in words for the user.
type Cause = String;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("line {line}: {cause}")]
    Invalid { line: usize, cause: Cause },
    #[error("line {line}: this is MiniZinc, not FlatZinc")]
    NotCompiled { line: usize },
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl ReadError {
    /// Returns a function that turns a cause into an error on this line.
    fn on(line: usize) -> impl Fn(Cause) -> Self {
        move |cause| Self::Invalid { line, cause }
    }
}

/// Reads FlatZinc text or FlatZinc JSON, whichever the content is.
pub fn read(source: impl Read) -> Result<Problem, ReadError> {
    read_into(Builder::default(), source)
}

/// Also keeps where in the user's model each constraint comes from.
pub fn read_with_origins(source: impl Read) -> Result<Problem, ReadError> {
    read_into(Builder::with_origins(), source)
}

/// Also keeps the names of the variables that aren't printed.
pub fn read_with_names(source: impl Read) -> Result<Problem, ReadError> {
    read_into(Builder::with_names(), source)
}

fn read_into(builder: Builder, source: impl Read) -> Result<Problem, ReadError> {
    let mut input = input::decode(source)?;
    let line = input::skip_blanks(&mut input)?;
    if input::starts_as_json(&mut input)? {
        json::read(input, line, builder)
    } else {
        text::read(input, line, builder)
    }
}
