//! Passes a document's entries to the builder so that each name is declared before it is used,
//! whatever the order of the keys.
//!
//! In the order that the compiler writes, only the output list and the solve item have to be held
//! back.

use std::mem::take;

use hashbrown::HashMap;

use super::entries::{Array, Constraint, Solve, Variable};
use crate::flatzinc::syntax::{ConstraintItem, Declaration, Expr, SolveItem};
use crate::flatzinc::translate::Builder;
use crate::flatzinc::{Problem, ReadError};

/// Each entry that is held back keeps its line number, for error messages.
#[derive(Default)]
pub struct InOrder {
    builder: Builder,
    has_variables: bool,
    has_arrays: bool,
    /// Variables that are defined as another one, which may come later.
    aliases: Vec<Option<(Declaration<'static>, usize)>>,
    arrays: Vec<(String, Array, usize)>,
    constraints: Vec<(ConstraintItem<'static>, usize)>,
    outputs: Vec<(String, usize)>,
    solve: Option<(SolveItem<'static>, usize)>,
}

impl InOrder {
    pub fn new(builder: Builder) -> Self {
        Self { builder, ..Self::default() }
    }

    pub fn variable(
        &mut self,
        name: String,
        entry: Variable,
        line: usize,
    ) -> Result<(), ReadError> {
        let declaration = entry.named(name).map_err(ReadError::on(line))?;
        if let Some(Expr::Name(_)) = declaration.value {
            self.aliases.push(Some((declaration, line)));
            return Ok(());
        }
        self.builder.declare(&declaration, line)
    }

    pub fn array(&mut self, name: String, entry: Array, line: usize) -> Result<(), ReadError> {
        self.arrays.push((name, entry, line));
        self.release()
    }

    pub fn constraint(&mut self, entry: Constraint, line: usize) -> Result<(), ReadError> {
        self.constraints.push((entry.into(), line));
        self.release()
    }

    pub fn output(&mut self, name: String, line: usize) -> Result<(), ReadError> {
        self.outputs.push((name, line));
        Ok(())
    }

    pub fn solve(&mut self, entry: Solve, line: usize) -> Result<(), ReadError> {
        match self.solve.replace((entry.try_into().map_err(ReadError::on(line))?, line)) {
            Some(_) => Err(ReadError::on(line)("there is a second solve item".into())),
            None => Ok(()),
        }
    }

    pub fn end_variables(&mut self) -> Result<(), ReadError> {
        self.declare_aliases()?;
        self.has_variables = true;
        self.release()
    }

    pub fn end_arrays(&mut self) -> Result<(), ReadError> {
        self.has_arrays = true;
        self.release()
    }

    pub fn finish(mut self, last_line: usize) -> Result<Problem, ReadError> {
        (self.has_variables, self.has_arrays) = (true, true);
        self.release()?;
        for (name, line) in &self.outputs {
            self.builder.print(name, *line)?;
        }
        let missing = || ReadError::on(last_line)("the input ends without a solve item".into());
        let (solve, line) = self.solve.ok_or_else(missing)?;
        self.builder.finish(&solve, line)
    }

    /// Passes on the entries whose names have all been declared by now.
    fn release(&mut self) -> Result<(), ReadError> {
        if !self.has_variables {
            return Ok(());
        }
        for (name, Array { elements, annotations }, line) in self.arrays.drain(..) {
            self.builder.declare_untyped_array(name.into(), elements, annotations, line)?;
        }
        if self.has_arrays {
            for (constraint, line) in self.constraints.drain(..) {
                self.builder.constrain(&constraint, line)?;
            }
        }
        Ok(())
    }

    /// Declares the aliases. Each chain of them is followed to its end and declared from there
    /// back, so that each one's target exists.
    fn declare_aliases(&mut self) -> Result<(), ReadError> {
        let mut aliases = take(&mut self.aliases);
        let names = aliases.iter().flatten().map(|(alias, _)| alias.name.to_string());
        let positions: HashMap<String, usize> = names.zip(0..).collect();
        for start in 0..aliases.len() {
            let (mut chain, mut next) = (Vec::new(), Some(start));
            while let Some((alias, line)) = next.and_then(|position| aliases[position].take()) {
                next = match &alias.value {
                    Some(Expr::Name(target)) => positions.get(&**target).copied(),
                    _ => None,
                };
                chain.push((alias, line));
            }
            chain.iter().rev().try_for_each(|(alias, line)| self.builder.declare(alias, *line))?;
        }
        Ok(())
    }
}
