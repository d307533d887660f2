//! An objective that adds up lookups in tables, each by one or two small variables.
//!
//! This is a cost function network, or weighted CSP. In a quadratic assignment, for example, each
//! term is `distance[place[i], place[j]]`. The compiler writes that as an equation for the index
//! and a lookup, and both are followed back to the two variables here.

use hashbrown::HashMap;

use super::definitions::{Definition, DefinitionGraph};
use crate::model::{Condition, Constraint, Model, VarId, position};

/// The tables may have 500,000 entries together. The propagator that bounds their sum visits every
/// entry in each run, so a higher limit admits larger objectives at more time for each run.
const MOST_ENTRIES: u64 = 500_000;
/// The most values of a variable that indexes a table. The propagator needs a literal for each
/// value. A term with a wider variable counts only by its bounds.
const MOST_VALUES: u64 = 128;

/// The cost, which is the objective or its negation, as `constant + Σ weight · variable`.
pub struct CostSum {
    pub constant: i128,
    /// Each weight and variable, with the function that gives the variable its value, if any does.
    pub terms: Vec<(i128, VarId, Option<CostFunction>)>,
}

/// A term's variable as a table on one or two others.
pub struct CostFunction {
    /// In ascending order. A function of one variable has that variable twice.
    pub scope: [VarId; 2],
    /// For each assignment of the scope that the table allows: the value that costs least.
    pub cheapest: HashMap<[i64; 2], i64>,
}

/// A scope, and a value for some of its assignments.
type Entries = ([VarId; 2], Vec<([i64; 2], i64)>);

impl CostSum {
    /// `None` unless the objective's longest equation has a function of two variables.
    pub(super) fn find(model: &Model, definitions: &DefinitionGraph) -> Option<Self> {
        let objective = model.goal.objective()?;
        let equations = definitions.of(objective, model).filter_map(Definition::equation);
        let solvable = equations.filter(|(own, sum)| {
            own.unsigned_abs() == 1 && sum.terms.iter().filter(|it| it.1 == objective).count() == 1
        });
        let (own, sum) = solvable.max_by_key(|it| it.1.terms.len())?;
        let (factor, mut terms, mut entries) = (i128::from(own * model.goal.sign()), Vec::new(), 0);
        for &(coefficient, variable) in sum.terms.iter().filter(|it| it.1 != objective && it.0 != 0)
        {
            let weight = -factor * i128::from(coefficient);
            let function = CostFunction::find(weight, variable, model, definitions);
            entries += function.as_ref().map_or(0, |it| it.size(model));
            if entries > MOST_ENTRIES {
                return None;
            }
            terms.push((weight, variable, function));
        }
        Some(Self { constant: factor * i128::from(sum.bound), terms })
            .filter(|it| it.pair_count() > 0)
    }

    /// How many different pairs of variables have a function.
    pub fn pair_count(&self) -> usize {
        let scopes = self.terms.iter().filter_map(|term| Some(term.2.as_ref()?.scope));
        scopes.filter(|[a, b]| a != b).collect::<hashbrown::HashSet<_>>().len()
    }
}

impl CostFunction {
    /// `None` unless the variable is defined by exactly one lookup or table.
    fn find(weight: i128, variable: VarId, model: &Model, graph: &DefinitionGraph) -> Option<Self> {
        use Constraint::{Element, Holds};
        let mut lookups = (graph.of(variable, model))
            .filter(|it| matches!(it.constraint, Element { .. } | Holds(Condition::Table(..))));
        let (Some(lookup), None) = (lookups.next(), lookups.next()) else { return None };
        let (scope, entries) = entries(lookup, model, graph)?;
        if scope.iter().any(|&it| model.domain(it).size() > MOST_VALUES) {
            return None;
        }
        let (is_reversed, mut cheapest) = (scope[0] > scope[1], HashMap::new());
        for ([a, b], value) in entries {
            let row = [(scope[0], a), (scope[1], b), (variable, value)];
            if row.iter().all(|&(it, value)| model.domain(it).contains(value)) {
                let best =
                    cheapest.entry(if is_reversed { [b, a] } else { [a, b] }).or_insert(value);
                *best = if weight > 0 { value.min(*best) } else { value.max(*best) };
            }
        }
        Some(Self { scope: [scope[0].min(scope[1]), scope[0].max(scope[1])], cheapest })
    }

    /// The entries of the whole table, however few of them are allowed.
    fn size(&self, model: &Model) -> u64 {
        let [first, second] = self.scope.map(|it| model.domain(it).size());
        if self.scope[0] == self.scope[1] { first } else { first * second }
    }
}

/// The values that a table, or a lookup among constants, gives its variable.
fn entries(lookup: Definition, model: &Model, graph: &DefinitionGraph) -> Option<Entries> {
    match *lookup.constraint {
        Constraint::Element { index, first, ref array, .. } => {
            let (scope, indices) =
                index_values(index, model, graph).filter(|_| model.are_fixed(array))?;
            let entry = |value| model.domain(array[position(value, first, array.len())?]).fixed();
            let entries = indices.into_iter().filter_map(|(key, value)| Some((key, entry(value)?)));
            Some((scope, entries.collect()))
        }
        Constraint::Holds(Condition::Table(ref columns, ref rows)) => {
            let mut others = (0..columns.len()).filter(|&it| it != lookup.place);
            let key = [others.clone().next()?, others.next_back()?];
            let entry = |row: &[i64]| (key.map(|it| row[it]), row[lookup.place]);
            Some((key.map(|it| columns[it]), rows.chunks(columns.len()).map(entry).collect()))
        }
        _ => None,
    }
}

/// The variables that decide an index, and its value for each of their assignments. The index of a
/// matrix is `width · row + column`: an equation of three terms, in which it has the most values.
fn index_values(index: VarId, model: &Model, graph: &DefinitionGraph) -> Option<Entries> {
    let size = |it: VarId| model.domain(it).size();
    let values = |it: VarId| (size(it) <= MOST_VALUES).then(|| model.domain(it).values());
    let flattenings = graph.of(index, model).filter_map(|it| {
        let (sign, linear) = it.equation().filter(|it| it.1.terms.len() == 3)?;
        let widest = (0..3).max_by_key(|&place| size(linear.terms[place].1));
        (sign.unsigned_abs() == 1 && widest == Some(it.place)).then_some((sign, linear))
    });
    let Some((sign, linear)) = flattenings.last() else {
        return Some(([index; 2], values(index)?.map(|it| ([it; 2], it)).collect()));
    };
    let others: Vec<_> = linear.terms.iter().copied().filter(|term| term.1 != index).collect();
    let [(p, x), (q, y)] = others[..] else { return None };
    let columns = values(y)?;
    let pairs = values(x)?.flat_map(|a| columns.clone().map(move |b| [a, b]));
    let with_index = |[a, b]: [i64; 2]| {
        let taken = i128::from(p) * i128::from(a) + i128::from(q) * i128::from(b);
        let value = i64::try_from((i128::from(linear.bound) - taken) * i128::from(sign)).ok()?;
        model.domain(index).contains(value).then_some(([a, b], value))
    };
    Some(([x, y], pairs.filter_map(with_index).collect()))
}
