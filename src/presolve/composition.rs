//! Tabulating arithmetic whose operands are all functions of one small variable.
//!
//! Models often look up several attributes of one choice, and then multiply or add them. Bounds
//! treat those as independent, and a table on the choice itself doesn't.

use hashbrown::HashSet;

use crate::model::{Assignment, Condition, Constraint, IntSet, Linear, Model, VarId};
use crate::structure::{Definition, numbered};

/// The most values of a **source**, the one variable that all operands depend on. The table gets a
/// row, and the source a literal, for each. A higher limit tabulates more, in larger tables.
const MOST_VALUES: u64 = 64;
/// Definitions with more operands are not followed, since each is evaluated for every value.
const MOST_OPERANDS: usize = 256;
/// The most definitions between a source and a result. It bounds the depth of the recursion.
const DEEPEST: usize = 32;
/// Values and coefficients stay below this, so no sum overflows.
const LARGEST_FACTOR: u64 = 1 << 56;
/// The pass stops once it has evaluated 5 million operands. More would tabulate more of a huge
/// model, and delay its search.
const MOST_STEPS: usize = 5_000_000;

struct Functions<'a> {
    model: &'a Model,
    /// By variable: the one definition that this pass follows.
    definitions: Vec<Option<Definition<'a>>>,
    /// By variable, once known: the one that decides it alone, which may be itself.
    sources: Vec<Option<VarId>>,
    /// By variable: how many functions lie between it and its source, at most.
    distances: Vec<usize>,
    /// Has the constants. The other values are scratch.
    values: Assignment,
    steps: usize,
}

/// Returns whether it has replaced any constraint.
pub(super) fn tabulate(model: &mut Model) -> bool {
    let mut functions = Functions::new(model);
    let tables: Vec<_> = model.variables().filter_map(|it| functions.table_for(it)).collect();
    let has_replaced = !tables.is_empty();
    tables.into_iter().for_each(|(number, table)| model.constraints[number] = table);
    has_replaced
}

impl<'a> Functions<'a> {
    fn new(model: &'a Model) -> Self {
        let mut definitions: Vec<Option<Definition>> = vec![None; model.domains.len()];
        for definition in Definition::all(model).filter(|it| is_small_function(it, model)) {
            definitions[definition.variable.index()].get_or_insert(definition);
        }
        // An equation could define any of its variables. It gets the last one that nothing else
        // defines, since the compiler declares a result after its operands.
        for (id, constraint) in numbered(model).filter(|it| is_small_equation(it.1)) {
            let free = Definition::by(id, constraint)
                .filter(|it| definitions[it.variable.index()].is_none());
            if let Some(last) = free.max_by_key(|it| it.variable) {
                definitions[last.variable.index()] = Some(last);
            }
        }
        let values = Assignment(model.domains.iter().map(|it| it.fixed().unwrap_or(0)).collect());
        Self {
            model,
            sources: vec![None; definitions.len()],
            distances: vec![0; definitions.len()],
            definitions,
            values,
            steps: 0,
        }
    }

    /// A table that says what the variable's definition does, with the number of that.
    fn table_for(&mut self, result: VarId) -> Option<(usize, Constraint)> {
        let (model, Definition { id, constraint, .. }) =
            (self.model, self.definitions[result.index()]?);
        // Tests and functions of one operand lose nothing as they are.
        let is_test = matches!(constraint, Constraint::Equivalent(..));
        if is_test || self.steps > MOST_STEPS || self.inputs(result).len() < 2 {
            return None;
        }
        let source = Some(self.source(result, 0)).filter(|&it| it != result)?;
        let mut order = Vec::new();
        self.list_between(source, result, &mut HashSet::new(), &mut order);
        let mut rows = Vec::new();
        for value in model.domain(source).values() {
            self.values[source] = value;
            if order.iter().all(|&variable| self.evaluate(variable)) {
                rows.extend([value, self.values[result]]);
            }
        }
        Some((
            id.index(),
            Constraint::Holds(Condition::Table([source, result].into(), rows.into())),
        ))
    }

    /// The open operands of a variable's definition, but for itself. None if it has no definition.
    fn inputs(&mut self, variable: VarId) -> Vec<VarId> {
        let is_open = |it: VarId| self.model.domain(it).fixed().is_none();
        // A table would confine a variable without bounds to the values that fit in 64 bits.
        let is_function = is_open(variable) && is_modest(self.model.domain(variable));
        let Some(definition) = self.definitions[variable.index()].filter(|_| is_function) else {
            return Vec::new();
        };
        let mut inputs = definition.inputs(self.model);
        self.steps += inputs.len();
        inputs.retain(|&it| is_open(it));
        if inputs.contains(&variable) { Vec::new() } else { inputs }
    }

    fn source(&mut self, variable: VarId, depth: usize) -> VarId {
        if let Some(source) = self.sources[variable.index()] {
            return source;
        }
        // A cycle of definitions ends here.
        self.sources[variable.index()] = Some(variable);
        let inputs = if depth < DEEPEST { self.inputs(variable) } else { Vec::new() };
        let Some((&first, rest)) = inputs.split_first() else { return variable };
        let source = self.source(first, depth + 1);
        let domain = self.model.domain(source);
        if domain.size() > MOST_VALUES
            || !is_modest(domain)
            || rest.iter().any(|&it| self.source(it, depth + 1) != source)
        {
            return variable;
        }
        let distance = 1 + inputs.iter().map(|it| self.distances[it.index()]).max().unwrap_or(0);
        if distance > DEEPEST {
            return variable;
        }
        (self.sources[variable.index()], self.distances[variable.index()]) =
            (Some(source), distance);
        source
    }

    /// Lists the functions that lead from the source to the variable, each after its inputs.
    fn list_between(
        &mut self,
        source: VarId,
        variable: VarId,
        seen: &mut HashSet<VarId>,
        order: &mut Vec<VarId>,
    ) {
        if variable != source && seen.insert(variable) {
            let inputs = self.inputs(variable);
            self.steps += inputs.len() * self.model.domain(source).size() as usize;
            inputs.into_iter().for_each(|it| self.list_between(source, it, seen, order));
            order.push(variable);
        }
    }

    /// Sets a variable by its definition. Returns whether that has a value for it.
    fn evaluate(&mut self, variable: VarId) -> bool {
        let definition = self.definitions[variable.index()].expect("it lies beyond a source");
        let Some(value) = definition.evaluate(self.model, &self.values) else { return false };
        self.values[variable] = value;
        self.model.domain(variable).contains(value)
    }
}

fn is_modest(domain: &IntSet) -> bool {
    domain.magnitude().is_some_and(|it| it < LARGEST_FACTOR)
}

/// Whether a definition, other than an equation, is cheap to evaluate.
fn is_small_function(definition: &Definition, model: &Model) -> bool {
    match definition.constraint {
        Constraint::Equivalent(_, condition) => {
            !matches!(condition, Condition::Member(..) | Condition::Sets(..) | Condition::Table(..))
        }
        Constraint::Arithmetic { .. } | Constraint::Absolute { .. } => true,
        Constraint::Maximum { terms, .. } | Constraint::Minimum { terms, .. } => {
            terms.len() <= MOST_OPERANDS
        }
        Constraint::Element { index, .. } => model.domain(*index).size() <= MOST_OPERANDS as u64,
        _ => false,
    }
}

fn is_small_equation(constraint: &Constraint) -> bool {
    constraint.as_equation().is_some_and(|Linear { terms, .. }| {
        terms.len() <= MOST_OPERANDS && terms.iter().all(|it| it.0.unsigned_abs() < LARGEST_FACTOR)
    })
}
