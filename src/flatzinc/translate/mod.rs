//! Makes a model of FlatZinc items, whichever format they came in.

mod annotations;
mod arguments;
mod declarations;
mod diversity;
mod objectives;
mod origins;
mod paths;
mod predicates;
mod scope;
mod search;
mod sets;
mod shapes;
mod symbols;
mod symmetry;

use hashbrown::HashSet;

use super::mus::Assumption;
use super::output::Output;
use super::syntax::{ConstraintItem, Method, SolveItem};
use super::{Cause, Problem, ReadError};
use crate::model::Goal;
use annotations::Ignored;
use origins::Tracer;
use predicates::Predicates;
use scope::Scope;

#[derive(Default)]
pub struct Builder {
    scope: Scope,
    predicates: Predicates,
    output: Output,
    /// The names in `output`.
    printed: HashSet<String>,
    ignored: Ignored,
    tracer: Option<Tracer>,
    keeps_names: bool,
}

impl Builder {
    pub fn with_origins() -> Self {
        Self { tracer: Some(Tracer::default()), ..Self::default() }
    }

    pub fn with_names() -> Self {
        Self { keeps_names: true, ..Self::default() }
    }

    pub fn constrain(&mut self, item: &ConstraintItem, line: usize) -> Result<(), ReadError> {
        if let Some(tracer) = &mut self.tracer
            && tracer.take_note(item, &mut self.scope).map_err(ReadError::on(line))?
        {
            return Ok(());
        }
        self.ignored.note_unknown(&item.annotations);
        self.scope.sets.line = line;
        self.predicates.read(item, &mut self.scope).map_err(ReadError::on(line))?;
        if let Some(tracer) = &mut self.tracer {
            tracer.note_constraint(item, &self.scope);
        }
        Ok(())
    }

    pub fn finish(mut self, solve: &SolveItem, line: usize) -> Result<Problem, ReadError> {
        self.scope.create_set_members()?;
        let goal = self.goal(&solve.method).map_err(|cause| format!("the objective: {cause}"));
        self.scope.model.goal = goal.map_err(ReadError::on(line))?;
        let search = search::plan(&solve.annotations, &mut self.scope, &mut self.ignored);
        self.scope.model.search = search.map_err(ReadError::on(line))?;
        let assumptions = self.assumptions();
        let names = if self.keeps_names { self.scope.symbols.names() } else { Default::default() };
        let mut model = self.scope.model;
        let origins = self.tracer.map(|it| it.finish(&self.output)).unwrap_or_default();
        model.outputs = self.output.variables(&model);
        let ignored_annotations = self.ignored.into_names();
        Ok(Problem { model, output: self.output, ignored_annotations, assumptions, origins, names })
    }

    fn assumptions(&self) -> Option<Vec<Assumption>> {
        let (assumed, names) = (self.scope.assumptions.as_ref()?, self.scope.symbols.names());
        let named = |&(constraint, variable)| {
            let name = match (names.get(&variable), self.scope.model.domain(variable).fixed()) {
                (Some(name), None) => name.clone(),
                (_, value) => (value != Some(0)).to_string(),
            };
            Assumption { name, constraint }
        };
        Some(assumed.iter().map(named).collect())
    }

    fn goal(&mut self, method: &Method) -> Result<Goal, Cause> {
        let mut variable =
            |objective| self.scope.variable(objective, self.scope.kind_of(objective));
        Ok(match method {
            Method::Satisfy => Goal::Satisfy,
            Method::Minimize(objective) => Goal::Minimize(variable(objective)?),
            Method::Maximize(objective) => Goal::Maximize(variable(objective)?),
        })
    }
}
