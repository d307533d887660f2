//! Linear rows that some constraints imply, each with the constraint that it comes from.
//!
//! The search's own relaxation is of the presolved model, whose rows can't be traced to the user's. A
//! constraint that isn't a sum or a count gives no row, which only makes a shortfall harder to see.

use hashbrown::HashMap;

use crate::model::globals::{Amount, CountRelation, Counting, Global};
use crate::model::{
    Assignment, Comparison, Condition, Constraint, FloatConstraint, FloatTest, Guard, IntSet,
    Literal, Model, Number, Relation, VarId,
};

/// A variable with at most this many values can have a column for each, so that they can be counted.
const MOST_VALUES: u64 = 64;
const INFINITY: f64 = f64::INFINITY;

/// Columns with their coefficients.
type Terms = Vec<(usize, f64)>;

pub struct Row {
    /// `None` if it only ties columns together.
    pub source: Option<usize>,
    pub terms: Terms,
    pub bounds: (f64, f64),
}

pub struct Rows<'a> {
    model: &'a Model,
    /// By variable: values that include all that it may take.
    domains: &'a [IntSet],
    /// The bounds of each. The variables come first, and then whether one has a certain value.
    pub columns: Vec<(f64, f64)>,
    pub all: Vec<Row>,
    /// The column of a variable's least value. Those of the others follow it.
    first_indicators: HashMap<VarId, usize>,
    scratch: Assignment,
}

fn real_bounds(values: &IntSet, is_float: bool) -> (f64, f64) {
    let real = |end: i64| match Number::new(end, is_float).real() {
        it if end.abs() == IntSet::NO_UPPER || it.abs() >= f64::MAX => it.signum() * INFINITY,
        it => it,
    };
    values.bounds().map_or((-INFINITY, INFINITY), |(low, high)| (real(low), real(high)))
}

impl<'a> Rows<'a> {
    pub fn new(model: &'a Model, domains: &'a [IntSet], constraints: &[usize]) -> Self {
        let columns = model.variables().map(|it| real_bounds(model.domain(it), model.is_float(it)));
        let scratch =
            Assignment(model.domains.iter().map(|it| it.nearest(0).unwrap_or(0)).collect());
        let (all, first_indicators) = Default::default();
        let mut rows =
            Self { model, domains, columns: columns.collect(), all, first_indicators, scratch };
        // A domain is put in terms of the values' columns, if the other constraints have made any.
        let is_domain =
            |it: &usize| matches!(model.constraints[*it], Constraint::Holds(Condition::In(..)));
        let (last, first): (Vec<usize>, Vec<usize>) =
            constraints.iter().copied().partition(is_domain);
        first.into_iter().chain(last).for_each(|index| _ = rows.add_constraint(index));
        rows
    }

    /// Constants go into the bounds, where they count towards what the row needs or allows.
    fn add(&mut self, source: Option<usize>, mut terms: Terms, (mut low, mut high): (f64, f64)) {
        terms.retain(|&(column, factor)| {
            let (least, most) = self.columns[column];
            if least == most {
                (low, high) = (low - factor * least, high - factor * least);
            }
            least != most
        });
        self.all.push(Row { source, terms, bounds: (low, high) });
    }

    /// Columns that add up to whether the variable has one of the values that pass the test.
    fn indicators(
        &mut self,
        variable: VarId,
        passes: &mut dyn FnMut(i64) -> bool,
    ) -> Option<Terms> {
        let domain = Some(&self.domains[variable.index()]).filter(|it| it.size() <= MOST_VALUES)?;
        let first = *self.first_indicators.entry(variable).or_insert(self.columns.len());
        let numbered = || (first..).zip(domain.values());
        if first == self.columns.len() {
            self.columns.extend(domain.values().map(|_| (0.0, INFINITY)));
            self.add(None, numbered().map(|it| (it.0, 1.0)).collect(), (1.0, 1.0));
            let value = numbered().map(|(column, value)| (column, value as f64));
            self.add(None, value.chain([(variable.index(), -1.0)]).collect(), (0.0, 0.0));
        }
        Some(numbered().filter(|it| passes(it.1)).map(|it| (it.0, 1.0)).collect())
    }

    fn count(&mut self, variables: &[VarId], values: &IntSet) -> Option<Terms> {
        let each = variables.iter().map(|&it| self.indicators(it, &mut |it| values.contains(it)));
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    /// At least one of the literals is true.
    fn add_clause(&mut self, source: Option<usize>, literals: impl IntoIterator<Item = Literal>) {
        let terms = Vec::from_iter(
            literals
                .into_iter()
                .map(|it| (it.variable.index(), if it.negated { -1.0 } else { 1.0 })),
        );
        let negated = terms.iter().filter(|it| it.1 < 0.0).count();
        self.add(source, terms, (1.0 - negated as f64, INFINITY));
    }

    fn add_constraint(&mut self, index: usize) -> Option<()> {
        let (source, model) = (Some(index), self.model);
        match &model.constraints[index] {
            Constraint::Holds(Condition::Linear(linear))
                if linear.comparison != Comparison::NotEqual =>
            {
                let terms = linear.terms.iter().map(|it| (it.1.index(), it.0 as f64)).collect();
                let (bound, is_equal) =
                    (linear.bound as f64, linear.comparison == Comparison::Equal);
                self.add(source, terms, (if is_equal { bound } else { -INFINITY }, bound));
            }
            Constraint::Holds(Condition::Any(literals)) => {
                self.add_clause(source, literals.iter().copied())
            }
            Constraint::Holds(Condition::All(literals)) => {
                literals.iter().for_each(|&it| self.add_clause(source, [it]))
            }
            Constraint::Holds(Condition::In(variable, values))
                if self.first_indicators.contains_key(variable) =>
            {
                let outside = self.indicators(*variable, &mut |it| !values.contains(it))?;
                self.add(source, outside, (-INFINITY, 0.0));
            }
            Constraint::Holds(Condition::In(variable, values)) => {
                self.add(source, vec![(variable.index(), 1.0)], real_bounds(values, false));
            }
            Constraint::Equivalent(truth, Condition::Any(literals)) => {
                self.add_either(*truth, literals.iter().copied())
            }
            Constraint::Equivalent(truth, Condition::All(literals)) => {
                self.add_either(!*truth, literals.iter().map(|&it| !it))
            }
            constraint @ (Constraint::Equivalent(truth, condition)
            | Constraint::Implies(truth, condition)) => {
                let mut open = model.operands(&Constraint::Holds(condition.clone()));
                open.retain(|&it| model.domain(it).fixed().is_none());
                let [only] = open[..] else { return None };
                let mut scratch = std::mem::replace(&mut self.scratch, Assignment(Vec::new()));
                let terms = self.indicators(only, &mut |value| {
                    scratch.0[only.index()] = value;
                    condition.holds(model, &scratch)
                });
                self.scratch = scratch;
                let (factor, constant) = if truth.negated { (1.0, 1.0) } else { (-1.0, 0.0) };
                let high =
                    if matches!(constraint, Constraint::Implies(..)) { INFINITY } else { constant };
                self.add(
                    None,
                    [terms?, vec![(truth.variable.index(), factor)]].concat(),
                    (constant, high),
                );
            }
            Constraint::Maximum { terms, result } => {
                terms.iter().for_each(|it| {
                    self.add(None, vec![(result.index(), 1.0), (it.index(), -1.0)], (0.0, INFINITY))
                });
            }
            Constraint::Minimum { terms, result } => {
                terms.iter().for_each(|it| {
                    self.add(None, vec![(it.index(), 1.0), (result.index(), -1.0)], (0.0, INFINITY))
                });
            }
            Constraint::Global(global) => {
                let Global::Counting(counting) = &**global else { return None };
                self.add_counting(source, counting)?;
            }
            Constraint::Float(float) => match &**float {
                FloatConstraint::Test(Guard::Always, FloatTest::Sum(sum))
                    if sum.relation != Relation::NotEqual =>
                {
                    let low = if sum.relation == Relation::Equal { *sum.bound } else { -INFINITY };
                    self.add(
                        source,
                        sum.terms().map(|it| (it.1.index(), it.0)).collect(),
                        (low, *sum.bound),
                    );
                }
                FloatConstraint::Test(Guard::Always, FloatTest::In(variable, values)) => {
                    self.add(source, vec![(variable.index(), 1.0)], real_bounds(values, true));
                }
                _ => {}
            },
            _ => {}
        }
        Some(())
    }

    /// `truth` says whether any of the literals is true.
    fn add_either(&mut self, truth: Literal, literals: impl Iterator<Item = Literal> + Clone) {
        self.add_clause(None, literals.clone().chain([!truth]));
        literals.for_each(|it| self.add_clause(None, [!it, truth]));
    }

    fn add_counting(&mut self, source: Option<usize>, counting: &Counting) -> Option<()> {
        let mut add = |variables: &[VarId], values: &IntSet, limit: Option<VarId>, bounds| {
            let mut terms = self.count(variables, values)?;
            terms.extend(limit.map(|it| (it.index(), -1.0)));
            self.add(source, terms, bounds);
            Some(())
        };
        match counting {
            Counting::Among { variables, set, count } => {
                add(variables, set, Some(*count), (0.0, 0.0))
            }
            Counting::Count { variables, value, relation, limit } => {
                let bounds = match relation {
                    CountRelation::Equal => (0.0, 0.0),
                    CountRelation::AtMost => (-INFINITY, 0.0),
                    CountRelation::Less => (-INFINITY, -1.0),
                    CountRelation::AtLeast => (0.0, INFINITY),
                    CountRelation::Greater => (1.0, INFINITY),
                    CountRelation::NotEqual => return None,
                };
                let value = self.model.domain(*value).fixed()?;
                let mut terms = self.count(variables, &IntSet::single(value))?;
                terms.push((limit.index(), -1.0));
                self.add(source, terms, bounds);
                Some(())
            }
            Counting::Cardinality { variables, cover, .. } => {
                cover.iter().try_for_each(|&(value, amount)| {
                    let (limit, bounds) = match amount {
                        Amount::Exactly(count) => (Some(count), (0.0, 0.0)),
                        Amount::Between(low, high) => (None, (low as f64, high as f64)),
                    };
                    add(variables, &IntSet::single(value), limit, bounds)
                })
            }
            _ => None,
        }
    }
}

/// Checks that no row of a model cuts off one of its solutions. Returns how many rows there are.
#[cfg(test)]
pub fn check_rows(model: &Model, solutions: &[Assignment]) -> usize {
    let rows = Rows::new(model, &model.domains, &Vec::from_iter(0..model.constraints.len()));
    for solution in solutions {
        let mut point = Vec::from_iter(solution.0.iter().map(|&it| it as f64));
        point.resize(rows.columns.len(), 0.0);
        for (&variable, first) in &rows.first_indicators {
            let position = model.domain(variable).values().position(|it| it == solution[variable]);
            point[first + position.unwrap()] = 1.0;
        }
        for Row { source, terms, bounds: (low, high) } in &rows.all {
            let sum: f64 = terms.iter().map(|it| it.1 * point[it.0]).sum();
            assert!((low..=high).contains(&&sum), "row of {source:?} in {:?}", model.constraints);
        }
    }
    rows.all.len()
}
