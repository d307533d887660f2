//! FlatZinc text, one statement at a time.
//!
//! `statements` cuts the input up. `grammar` parses a statement with the `flatzinc` crate, once
//! `respell` has put it in the part of the language that the crate knows. `plain` is a short cut
//! for the few shapes that make up nearly all of the compiler's output.

mod grammar;
mod plain;
mod respell;
mod statements;
mod tokens;

use std::io::BufRead;

use super::syntax::{Expr, Item, Name, name_length};
use super::translate::Builder;
use super::{Cause, Problem, ReadError};
use statements::Statements;

/// A mistake in a statement, at `offset` bytes from its start.
#[derive(Debug)]
struct SyntaxError {
    offset: usize,
    cause: Cause,
}

pub fn read(
    input: impl BufRead,
    first_line: usize,
    mut builder: Builder,
) -> Result<Problem, ReadError> {
    let mut statements = Statements::new(input, first_line);
    let problem = loop {
        let Some(statement) = statements.next()? else {
            return Err(statements.error("the input ends without a solve item"));
        };
        let (text, line) = (&*statement.text, statement.line);
        if is_predicate_declaration(text) {
            continue;
        }
        let item = plain::item(text).map_or_else(|| grammar::item(text), Ok);
        let refusal = |error| match is_minizinc(text) {
            true => ReadError::NotCompiled { line },
            false => statement.locate(error),
        };
        match item.map_err(refusal)? {
            Item::Declaration(declaration) => builder.declare(&declaration, line)?,
            Item::Constraint(constraint) => builder.constrain(&constraint, line)?,
            Item::Solve(solve) => break builder.finish(&solve, line)?,
        }
    };
    match statements.next()? {
        Some(extra) => Err(ReadError::on(extra.line)("nothing may follow the solve item".into())),
        None => Ok(problem),
    }
}

/// Calls `visit` on each `name = value;` of the input.
pub fn read_assignments(
    input: impl BufRead,
    first_line: usize,
    mut visit: impl FnMut(&Name, &Expr) -> Result<(), Cause>,
) -> Result<(), ReadError> {
    let mut statements = Statements::new(input, first_line);
    while let Some(statement) = statements.next()? {
        let (name, value) =
            grammar::assignment(&statement.text).map_err(|error| statement.locate(error))?;
        visit(&name, &value).map_err(ReadError::on(statement.line))?;
    }
    Ok(())
}

/// These only repeat the solver's own library, so they are skipped unparsed.
fn is_predicate_declaration(statement: &str) -> bool {
    statement.strip_prefix("predicate").is_some_and(|rest| name_length(rest.as_bytes()) == 0)
}

/// Whether a statement begins as only those of a MiniZinc model or its data do.
fn is_minizinc(statement: &str) -> bool {
    let (word, rest) = statement.split_at(name_length(statement.as_bytes()));
    matches!(word, "include" | "output" | "enum" | "function" | "annotation")
        || (!word.is_empty() && rest.trim_start().starts_with('='))
}
