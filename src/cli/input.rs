//! Reads the files that the flags name.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::flags::Flags;
use crate::flatzinc::{self, Problem, ReadError};
use crate::model::VarId;

/// The whole of the FlatZinc, for a run that needs it twice.
pub fn read_text(flags: &Flags) -> Result<Vec<u8>, String> {
    let mut text = Vec::new();
    let outcome = open(flags).and_then(|mut it| it.read_to_end(&mut text));
    outcome.map(|_| text).map_err(|error| format!("{}: {error}", name(flags)))
}

fn open(flags: &Flags) -> io::Result<Box<dyn Read>> {
    Ok(match flags.file() {
        Some(path) => Box::new(File::open(path)?),
        None => Box::new(io::stdin().lock()),
    })
}

fn name(flags: &Flags) -> String {
    flags.file().map_or("<stdin>".into(), |path| path.display().to_string())
}

/// Reads the `text`, or else the file that the flags name.
pub fn read_problem(flags: &Flags, text: Option<&[u8]>) -> Result<Problem, String> {
    let read = |source: &mut dyn Read| match () {
        () if flags.explain_unsat || flags.sensitivity => flatzinc::read_with_origins(source),
        () if flags.encode || flags.proof().is_some() => flatzinc::read_with_names(source),
        () => flatzinc::read(source),
    };
    let outcome = match text {
        Some(mut text) => read(&mut text),
        None => open(flags).map_err(ReadError::from).and_then(|mut it| read(&mut it)),
    };
    let as_asked = |mut problem: Problem| {
        problem.model.floats.precision = flags.precision();
        problem
    };
    outcome.map(as_asked).map_err(|error| {
        let name = name(flags);
        let files = match (flags.file().and_then(Path::extension), &error) {
            (_, ReadError::Io(_)) => None,
            (Some(extension), _) if extension == "mzn" => Some(name.clone()),
            (Some(extension), _) if extension == "dzn" => Some(format!("model.mzn {name}")),
            (_, ReadError::NotCompiled { .. }) => Some("model.mzn data.dzn".into()),
            _ => None,
        };
        let hint =
            files.map(|it| format!("\nMiniZinc has to compile it: minizinc --solver lazuli {it}"));
        format!("{name}: {error}{}", hint.unwrap_or_default())
    })
}

pub fn read_known_solution(path: &Path, problem: &Problem) -> Result<Vec<(VarId, i64)>, String> {
    let file = File::open(path).map_err(ReadError::from);
    let values = file.and_then(|file| flatzinc::read_solution(file, problem));
    values.map_err(|error| format!("{}: {error}", path.display()))
}
