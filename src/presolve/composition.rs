//! Tabulating arithmetic whose operands are all functions of one small variable.
//!
//! Models often look up several attributes of one choice, and then multiply or add them. Bounds
//! treat those as independent, and a table on the choice itself doesn't.

use hashbrown::HashSet;

use crate::model::{Assignment, Comparison, Condition, Constraint, IntSet, Model, VarId, position};

/// A source has at most so many values.
const MOST_VALUES: u64 = 64;
/// A function has at most so many operands.
const MOST_OPERANDS: usize = 256;
/// Chains of functions are followed so far.
const DEEPEST: usize = 32;
/// Values and coefficients stay below this, so no sum overflows.
const LARGEST_FACTOR: u64 = 1 << 56;
/// So many operands are evaluated in all.
const MOST_STEPS: usize = 5_000_000;

struct Functions<'a> {
    model: &'a Model,
    /// By variable: the number of the constraint that gives its value.
    definitions: Vec<Option<usize>>,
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
        let mut definitions = vec![None; model.domains.len()];
        // An equality may define any of its variables, so it takes one that nothing else does.
        for (number, constraint) in model.constraints.iter().enumerate() {
            if let Some(result) = result_of(constraint, model) {
                definitions[result.index()].get_or_insert(number);
            }
        }
        for (number, constraint) in model.constraints.iter().enumerate() {
            if let Constraint::Holds(Condition::Linear(sum)) = constraint
                && sum.comparison == Comparison::Equal
                && sum.terms.len() <= MOST_OPERANDS
                && sum.terms.iter().all(|it| it.0.unsigned_abs() < LARGEST_FACTOR)
                && let Some(last) = (sum.terms.iter().filter(|term| term.0 != 0).map(|term| term.1))
                    .filter(|it| definitions[it.index()].is_none())
                    .max()
            {
                definitions[last.index()] = Some(number);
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
        let (model, number) = (self.model, self.definitions[result.index()]?);
        // Tests and functions of one operand lose nothing as they are.
        let is_test = matches!(model.constraints[number], Constraint::Equivalent(..));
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
        Some((number, Constraint::Holds(Condition::Table([source, result].into(), rows.into()))))
    }

    /// The open operands of a variable's definition, but for itself. None if it has no definition.
    fn inputs(&mut self, variable: VarId) -> Vec<VarId> {
        let is_open = |it: VarId| self.model.domain(it).fixed().is_none();
        // A table would confine a variable without bounds to the values that fit in 64 bits.
        let is_function = is_open(variable) && is_modest(self.model.domain(variable));
        let Some(number) = self.definitions[variable.index()].filter(|_| is_function) else {
            return Vec::new();
        };
        let mut inputs = match &self.model.constraints[number] {
            // An index often reaches only a part of a long array.
            Constraint::Element { index, first, array, .. } => {
                let values = self.model.domain(*index).values();
                let entries = values.filter_map(|it| position(it, *first, array.len()));
                [*index].into_iter().chain(entries.map(|it| array[it])).collect()
            }
            definition => {
                let mut operands = self.model.operands(definition);
                let own = operands.iter().position(|&it| it == variable);
                operands.remove(own.expect("a definition has its result among its operands"));
                operands
            }
        };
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
        let number = self.definitions[variable.index()].expect("it lies beyond a source");
        let constraint = &self.model.constraints[number];
        let Some(value) = solve(constraint, variable, self.model, &self.values) else {
            return false;
        };
        self.values[variable] = value;
        self.model.domain(variable).contains(value) && constraint.holds(self.model, &self.values)
    }
}

fn is_modest(domain: &IntSet) -> bool {
    domain.magnitude().is_some_and(|it| it < LARGEST_FACTOR)
}

fn result_of(constraint: &Constraint, model: &Model) -> Option<VarId> {
    match constraint {
        Constraint::Equivalent(
            _,
            Condition::Member(..) | Condition::Sets(..) | Condition::Table(..),
        ) => None,
        Constraint::Equivalent(literal, _) => Some(literal.variable),
        Constraint::Arithmetic { result, .. } | Constraint::Absolute { result, .. } => {
            Some(*result)
        }
        Constraint::Maximum { terms, result } | Constraint::Minimum { terms, result } => {
            (terms.len() <= MOST_OPERANDS).then_some(*result)
        }
        Constraint::Element { index, result, .. } => {
            (model.domain(*index).size() <= MOST_OPERANDS as u64).then_some(*result)
        }
        _ => None,
    }
}

/// The only value that could satisfy a variable's definition.
fn solve(
    definition: &Constraint,
    variable: VarId,
    model: &Model,
    values: &Assignment,
) -> Option<i64> {
    match definition {
        Constraint::Equivalent(literal, condition) => {
            Some((condition.holds(model, values) != literal.negated).into())
        }
        Constraint::Arithmetic { operation, left, right, .. } => {
            operation.apply(values[*left], values[*right])
        }
        Constraint::Absolute { operand, .. } => values[*operand].checked_abs(),
        Constraint::Maximum { terms, .. } => values.of(terms).max(),
        Constraint::Minimum { terms, .. } => values.of(terms).min(),
        Constraint::Element { index, first, array, .. } => {
            Some(values[array[position(values[*index], *first, array.len())?]])
        }
        Constraint::Holds(Condition::Linear(sum)) => {
            let own = sum.terms.iter().find(|term| term.1 == variable)?.0;
            let others = sum.terms.iter().filter(|term| term.1 != variable);
            let taken: i128 = others.map(|it| i128::from(it.0) * i128::from(values[it.1])).sum();
            i64::try_from((i128::from(sum.bound) - taken).checked_div(own.into())?).ok()
        }
        _ => unreachable!("{definition:?} defines no variable"),
    }
}
