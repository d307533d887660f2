//! Finding the tables of costs that an objective adds up, for the propagator that bounds their sum.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::cells::is_constant;
use super::{Lean, Lowering};
use crate::model::{Comparison, Condition, Constraint, Linear, Model, VarId, position};
use crate::propagators::{CostNetwork, CostNode, CostTable};

/// With fewer tables on two variables, search needs no help.
const LEAST_TABLES: u64 = 10;
/// Each run visits all entries, and each variable gets a literal for each value.
const MOST_ENTRIES: usize = 500_000;
const MOST_VALUES: u64 = 128;

/// A value for some assignments of two variables.
type Entries = Vec<([i64; 2], i64)>;

/// A variable's least value for each assignment of one or two others that allows it any, after
/// multiplying by its weight.
struct Function {
    /// Ascending. With one variable, that is there twice.
    scope: [VarId; 2],
    costs: HashMap<[i64; 2], i128>,
}

/// Which constraints tell of each variable.
struct Definitions<'a> {
    model: &'a Model,
    /// The element constraints with it as their result, and the short tables with it as a column.
    lookups: HashMap<VarId, SmallVec<[&'a Constraint; 1]>>,
    /// The equality of three terms in which it has the most values.
    indices: HashMap<VarId, &'a Linear>,
}

fn equalities(model: &Model) -> impl Iterator<Item = &Linear> {
    model.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::Holds(Condition::Linear(it)) if it.comparison == Comparison::Equal => Some(it),
        _ => None,
    })
}

impl<'a> Definitions<'a> {
    fn new(model: &'a Model) -> Self {
        let mut lookups: HashMap<VarId, SmallVec<_>> = HashMap::new();
        for constraint in &model.constraints {
            let results = match constraint {
                Constraint::Element { result, .. } => std::slice::from_ref(result),
                Constraint::Holds(Condition::Table(columns, _))
                    if (2..=3).contains(&columns.len()) =>
                {
                    columns
                }
                _ => &[],
            };
            results.iter().for_each(|&it| lookups.entry(it).or_default().push(constraint));
        }
        let indices = equalities(model).filter(|it| it.terms.len() == 3).filter_map(|linear| {
            let &(factor, widest) =
                linear.terms.iter().max_by_key(|it| model.domain(it.1).size())?;
            (factor.unsigned_abs() == 1).then_some((widest, linear))
        });
        Self { model, lookups, indices: indices.collect() }
    }

    fn function(&self, weight: i128, variable: VarId) -> Option<Function> {
        let mut entries: Entries = Vec::new();
        let scope = match **self.lookups.get(&variable).filter(|it| it.len() == 1)?.first()? {
            Constraint::Element { index, first, ref array, .. } => {
                let (scope, positions) =
                    self.index_values(index).filter(|_| is_constant(array, self.model))?;
                let entry =
                    |value| self.model.domain(array[position(value, first, array.len())?]).fixed();
                entries.extend(
                    positions.into_iter().filter_map(|(key, value)| Some((key, entry(value)?))),
                );
                scope
            }
            Constraint::Holds(Condition::Table(ref columns, ref rows)) => {
                let own = columns.iter().position(|&it| it == variable)?;
                let mut others = (0..columns.len()).filter(|&it| it != own);
                let key = [others.clone().next()?, others.next_back()?];
                entries.extend(
                    rows.chunks(columns.len()).map(|row| (key.map(|it| row[it]), row[own])),
                );
                key.map(|it| columns[it])
            }
            _ => return None,
        };
        if scope.iter().any(|&it| self.model.domain(it).size() > MOST_VALUES) {
            return None;
        }
        let (is_reversed, mut costs) = (scope[0] > scope[1], HashMap::new());
        for ([a, b], value) in
            entries.into_iter().filter(|it| self.model.domain(variable).contains(it.1))
        {
            let cost = costs.entry(if is_reversed { [b, a] } else { [a, b] }).or_insert(i128::MAX);
            *cost = (weight * i128::from(value)).min(*cost);
        }
        Some(Function { scope: [scope[0].min(scope[1]), scope[0].max(scope[1])], costs })
    }

    /// The variables that decide an index, and its value for each of their assignments.
    fn index_values(&self, index: VarId) -> Option<([VarId; 2], Entries)> {
        let values = |it: VarId| {
            Some(self.model.domain(it)).filter(|it| it.size() <= MOST_VALUES).map(|it| it.values())
        };
        let Some(linear) = self.indices.get(&index) else {
            return Some(([index; 2], values(index)?.map(|it| ([it; 2], it)).collect()));
        };
        let (own, others): (Vec<_>, Vec<_>) =
            linear.terms.iter().copied().partition(|term| term.1 == index);
        let (&[(sign, _)], &[(p, x), (q, y)]) = (&own[..], &others[..]) else { return None };
        let columns = values(y)?;
        let pairs = values(x)?.flat_map(|a| columns.clone().map(move |b| [a, b]));
        let with_index = |[a, b]: [i64; 2]| {
            let rest = i128::from(linear.bound)
                - i128::from(p) * i128::from(a)
                - i128::from(q) * i128::from(b);
            let value = i64::try_from(rest * i128::from(sign)).ok()?;
            self.model.domain(index).contains(value).then_some(([a, b], value))
        };
        Some(([x, y], pairs.filter_map(with_index).collect()))
    }
}

impl Lowering<'_> {
    pub(super) fn post_cost_network(&mut self) {
        if let Some(network) = self.cost_network() {
            self.lean.insert(Lean::CostNetwork);
            self.engine.post(network);
        }
    }

    fn cost_network(&mut self) -> Option<CostNetwork> {
        let (model, sign) = (self.model, self.model.goal.sign());
        let objective = model.goal.objective()?;
        let factor = |it: &Linear| match it
            .terms
            .iter()
            .filter(|term| term.1 == objective)
            .collect::<Vec<_>>()[..]
        {
            [&(factor @ (1 | -1), _)] => Some(i128::from(factor * sign)),
            _ => None,
        };
        let sums = equalities(model).filter_map(|sum| Some((sum, factor(sum)?)));
        let (sum, factor) = sums.max_by_key(|it| it.0.terms.len())?;
        let is_enough = |count: usize| {
            count > 0 && self.settings.encodings.is_large(count as u64, LEAST_TABLES)
        };
        let definitions = is_enough(sum.terms.len()).then(|| Definitions::new(model))?;

        let (constant, mut entries) = (factor * i128::from(sum.bound), 0);
        let (mut functions, mut terms) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        let (mut magnitude, mut spread) = (constant.abs(), 1);
        for &(coefficient, variable) in sum.terms.iter().filter(|it| it.1 != objective && it.0 != 0)
        {
            let (weight, int) = (-factor * i128::from(coefficient), self.int(variable));
            let (low, high) = self.bounds(int);
            let reach = weight.abs() * i128::from(low.abs().max(high.abs()).max(1));
            magnitude =
                Some(magnitude + reach).filter(|&it| it <= CostNetwork::LARGEST_MAGNITUDE)?;
            spread += weight.abs() * i128::from(high - low);
            match definitions.function(weight, variable) {
                Some(Function { scope, costs }) => {
                    let [first, second] = scope.map(|it| model.domain(it).size() as usize);
                    // A table is stored whole, however few of its pairs are allowed.
                    entries += if scope[0] == scope[1] { first } else { first * second };
                    functions.entry(scope).or_default().push((costs, reach));
                }
                None => terms.push((weight.abs() as i64, if weight > 0 { int } else { -int })),
            }
            if entries > MOST_ENTRIES {
                return None;
            }
        }
        let count: usize = functions.values().map(Vec::len).sum();
        let fits = 2 * magnitude + spread * count as i128 <= CostNetwork::LARGEST_MAGNITUDE;
        if !fits || !is_enough(functions.keys().filter(|scope| scope[0] != scope[1]).count()) {
            return None;
        }

        let (mut numbers, mut nodes, mut tables) = (HashMap::new(), Vec::new(), Vec::new());
        for (scope, functions) in functions {
            // What no solution has may cost anything, and so costs more than any solution does.
            let cost = |key: [i64; 2]| -> i64 {
                let costs = functions.iter().map(|(costs, reach)| {
                    costs.get(&key).map_or(reach + spread, |&it| it.clamp(-reach, *reach))
                });
                costs.sum::<i128>() as i64
            };
            let values = scope.map(|it| self.values(self.int(it)));
            let ends = [0, 1].map(|end| {
                *numbers.entry(scope[end]).or_insert_with(|| {
                    let int = self.int(scope[end]);
                    let lits =
                        values[end].iter().map(|&it| self.engine.literal(int.equals(it))).collect();
                    nodes.push(CostNode { int, lits, costs: vec![0; values[end].len()] });
                    nodes.len() - 1
                })
            });
            if ends[0] == ends[1] {
                nodes[ends[0]].costs = values[0].iter().map(|&value| cost([value; 2])).collect();
            } else {
                let pairs = values[0].iter().flat_map(|&a| values[1].iter().map(move |&b| [a, b]));
                tables.push(CostTable { nodes: ends, costs: pairs.map(cost).collect() });
            }
        }
        log::info!("the objective adds up {} tables of costs", tables.len());
        let cost = if sign > 0 { self.int(objective) } else { -self.int(objective) };
        Some(CostNetwork::new(cost, constant as i64, terms.into(), nodes, tables))
    }
}
