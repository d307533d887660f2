//! The result of an if-then-else, which the compiler leaves as one clause for each branch.
//!
//! `y = if c then a else b endif` arrives as `¬c ∨ y = a` and `c ∨ y = b`. Left like that, `y` would
//! be a decision that every move of `c` has to drag along. The same goes for the copy of an index that
//! the compiler makes when a lookup might be out of range. A lookup of floats has one case for each
//! value of its index.

use hashbrown::HashMap;

use super::draft::{Draft, Row, Source};
use super::formula::{Formula, Node, Outer, Sum};
use super::range::Range;
use crate::model::IntSet;

/// We try all values of the conditions to see that exactly one branch applies, so there may be at
/// most 8. Each more doubles that work.
const MOST_CONDITIONS: usize = 8;
/// A longer equation would be copied for each of its variables.
const MOST_TERMS: usize = 8;
/// An index must have at least a quarter of the values in its range, since each gets an entry.
const SPARSEST: u64 = 4;

/// One row: if all conditions have these values, the sum is 0.
struct Case {
    row: usize,
    conditions: Vec<(Node, bool)>,
    equation: Sum,
}

/// Defines each variable that has one equation for every outcome of some conditions.
pub fn define_by_cases(draft: &mut Draft) {
    let mut cases: HashMap<Node, Vec<Case>> = HashMap::new();
    for (number, row) in draft.rows.iter().enumerate() {
        for (variable, case) in cases_of(number, row, draft) {
            cases.entry(variable).or_default().push(case);
        }
    }
    // The compiler's results come after the variables that they are computed from.
    let mut cases = Vec::from_iter(cases);
    cases.sort_unstable_by_key(|it| std::cmp::Reverse(it.0));
    let mut arrays = HashMap::new();
    for (variable, cases) in cases {
        if cases.iter().any(|it| draft.rows[it.row].is_implied) {
            continue;
        }
        let Some((index, positions)) =
            by_value(&cases, draft).or_else(|| by_conditions(&cases, draft))
        else {
            continue;
        };
        // A value that the index can't take needs an entry too.
        let mut entries = vec![None; positions.iter().max().map_or(0, |it| it + 1)];
        for (case, position) in cases.into_iter().zip(positions) {
            entries[position] = Some(branch(variable, case, draft));
        }
        let any = entries.iter().flatten().next().copied();
        let entries: Box<[Node]> = entries.into_iter().filter_map(|it| it.or(any)).collect();
        let array =
            *arrays.entry(entries.clone()).or_insert_with(|| draft.add(Formula::Array(entries)));
        let (index, first) = match index.terms[..] {
            [(1, node)] => (node, -index.constant),
            _ => (draft.add(index), 0),
        };
        draft.define(variable, Formula::Lookup { array, index, first }, Source::Function);
    }
    draft.rows.retain(|row| !row.is_implied);
}

/// The ways to read a row as a case, each with the variable that it would define.
fn cases_of(number: usize, row: &Row, draft: &Draft) -> Vec<(Node, Case)> {
    let Sum { terms, constant, .. } = &row.sum;
    if let Some(guard) = row.guard.filter(|_| row.is_equation) {
        return solved(number, vec![(guard.variable.into(), !guard.negated)], &row.sum, draft);
    }
    let is_literal = |&(weight, node): &(i64, Node)| {
        weight.unsigned_abs() == 1 && draft.range(node) == Range::new(0, 1)
    };
    let negations = terms.iter().filter(|term| term.0 > 0).count() as i64;
    if row.guard.is_some()
        || row.is_equation
        || !(2..=MOST_CONDITIONS + 1).contains(&terms.len())
        || *constant != 1 - negations
        || !terms.iter().all(is_literal)
    {
        return Vec::new();
    }
    let mut found = Vec::new();
    for &(weight, literal) in terms {
        let equation = match (weight, draft.formula(literal)) {
            (-1, Formula::Sum(sum @ Sum { outer: Outer::IsZero, .. }))
            | (1, Formula::Sum(sum @ Sum { outer: Outer::IsNotZero, .. })) => sum.clone().joined(),
            _ => continue,
        };
        let others = terms.iter().filter(|term| term.1 != literal);
        let conditions = Vec::from_iter(others.map(|term| (term.1, term.0 > 0)));
        found.extend(solved(number, conditions, &equation, draft));
    }
    found
}

/// A case for each variable that the equation could define.
fn solved(
    row: usize,
    conditions: Vec<(Node, bool)>,
    equation: &Sum,
    draft: &Draft,
) -> Vec<(Node, Case)> {
    let may_define = |&&(weight, variable): &&(i64, Node)| {
        let mut tested = conditions.iter().flat_map(|it| draft.formula(it.0).inputs());
        weight.unsigned_abs() == 1
            && equation.terms.len() <= MOST_TERMS
            && draft.is_free(variable)
            && !draft.variables[variable.index()].is_successor
            && tested.all(|it| it != variable)
    };
    let case = || Case { row, conditions: conditions.clone(), equation: equation.clone() };
    equation.terms.iter().filter(may_define).map(|it| (it.1, case())).collect()
}

/// The position of the case that applies, and each case's own, if there is one for each value of an index.
fn by_value(cases: &[Case], draft: &Draft) -> Option<(Sum, Vec<usize>)> {
    let test = |case: &Case| {
        let [(condition, wanted)] = case.conditions[..] else { return None };
        let Formula::Sum(Sum { terms, constant, outer }) = draft.formula(condition) else {
            return None;
        };
        let [(sign @ (1 | -1), index)] = terms[..] else { return None };
        let is_equal = *outer == if wanted { Outer::IsZero } else { Outer::IsNotZero };
        is_equal.then_some((index, constant.checked_mul(-sign)?))
    };
    let tests: Vec<(Node, i64)> = cases.iter().map(test).collect::<Option<_>>()?;
    let (index, range) = (tests[0].0, draft.range(tests[0].0));
    let values = IntSet::from_iter(tests.iter().filter(|it| it.0 == index).map(|it| it.1));
    let is_whole = values.size() == cases.len() as u64
        && draft.model.domains.get(index.index()) == Some(&values);
    let positions = tests.iter().map(|it| it.1.abs_diff(range.low) as usize);
    (is_whole && range.width() < SPARSEST * values.size())
        .then(|| (Sum::of(index, -range.low), positions.collect()))
}

/// The same, if exactly one case applies whatever the conditions' values.
fn by_conditions(cases: &[Case], draft: &mut Draft) -> Option<(Sum, Vec<usize>)> {
    let position = |(case, position): (&Case, i64)| {
        let unmet = case.conditions.iter().fold(Sum::default(), |sum, &(node, wanted)| {
            sum.with(if wanted { -1 } else { 1 }, node).plus(wanted.into())
        });
        (position, draft.add(unmet.then(Outer::IsAtMostZero)))
    };
    let positions = is_partition(cases).then(|| cases.iter().zip(0..).skip(1).map(position))?;
    Some((Sum::new(positions, 0), (0..cases.len()).collect()))
}

fn is_partition(cases: &[Case]) -> bool {
    let mut conditions = Vec::from_iter(cases.iter().flat_map(|it| &it.conditions).map(|it| it.0));
    conditions.sort_unstable();
    conditions.dedup();
    let applies = |case: &Case, values: u32| {
        let value = |node: Node| values >> conditions.partition_point(|&it| it < node) & 1 == 1;
        case.conditions.iter().all(|&(node, wanted)| value(node) == wanted)
    };
    conditions.len() <= MOST_CONDITIONS
        && (0..1 << conditions.len())
            .all(|values| cases.iter().filter(|it| applies(it, values)).count() == 1)
}

/// The value that a case gives the variable. Its row then needs no penalty.
fn branch(variable: Node, Case { row, mut equation, .. }: Case, draft: &mut Draft) -> Node {
    draft.rows[row].is_implied = true;
    let own = equation.terms.iter().position(|it| it.1 == variable).expect("it is a term");
    let weight = equation.terms.remove(own).0;
    let value = equation.times(-weight).then(Outer::Identity);
    match value.terms[..] {
        [(1, node)] if value.constant == 0 => node,
        _ => draft.add(value),
    }
}
