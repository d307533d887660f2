//! Which unknowns a set of equations and functions leaves a single value.

use hashbrown::{HashMap, HashSet};

use crate::model::VarId;

/// Dense elimination is cubic, so a larger system counts as undecided.
const MOST_UNKNOWNS: usize = 400;
/// A smaller part of a row may be all that rounding has left of a zero, so it is no pivot.
const LEAST_PIVOT: f64 = 1e-9;
/// A coefficient that cancels to this part of itself is gone.
const CANCELLED: f64 = 1e-14;

/// The terms add up to something known, or else they are the operands of a function.
pub(super) struct Rule {
    /// In an equation, each variable occurs once.
    pub terms: Vec<(f64, VarId)>,
    /// Of the function.
    pub result: Option<VarId>,
}

impl Rule {
    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.terms.iter().map(|term| term.1).chain(self.result)
    }
}

/// Whether the rules, all of whose variables are unknown, decide the `wanted` ones.
pub(super) fn decide<'a>(rules: impl Iterator<Item = &'a Rule>, wanted: &[VarId]) -> bool {
    let rules: Vec<&Rule> = rules.collect();
    let mut users: HashMap<VarId, Vec<usize>> = HashMap::new();
    for (index, rule) in rules.iter().enumerate() {
        rule.terms.iter().for_each(|term| users.entry(term.1).or_default().push(index));
    }
    // By rule: how many of its terms are unknown.
    let mut missing: Vec<usize> = rules.iter().map(|rule| rule.terms.len()).collect();
    let mut known = HashSet::new();
    let conclusion = |rule: &Rule, missing: usize, known: &HashSet<VarId>| match rule.result {
        Some(result) => (missing == 0).then_some(result),
        None if missing == 1 => rule.variables().find(|it| !known.contains(it)),
        None => None,
    };
    let mut found: Vec<VarId> =
        rules.iter().filter_map(|rule| conclusion(rule, rule.terms.len(), &known)).collect();
    loop {
        while let Some(variable) = found.pop() {
            known.insert(variable);
            for index in users.remove(&variable).unwrap_or_default() {
                missing[index] -= 1;
                found.extend(conclusion(rules[index], missing[index], &known));
            }
        }
        if wanted.iter().all(|it| known.contains(it)) {
            return true;
        }
        let open = rules.iter().zip(&missing).filter(|it| it.0.result.is_none() && *it.1 > 1);
        found = eliminate(&Vec::from_iter(open.map(|it| *it.0)), &known);
        if found.is_empty() {
            return false;
        }
    }
}

/// The unknowns that Gauss-Jordan elimination leaves alone in a row.
fn eliminate(equations: &[&Rule], known: &HashSet<VarId>) -> Vec<VarId> {
    let variables = equations.iter().flat_map(|it| it.variables());
    let mut unknowns: Vec<VarId> = variables.filter(|it| !known.contains(it)).collect();
    unknowns.sort_unstable();
    unknowns.dedup();
    if unknowns.len() > MOST_UNKNOWNS {
        return Vec::new();
    }
    let cancel = |row: &mut [f64], (pivot, other): &(usize, Vec<f64>)| {
        let factor = row[*pivot];
        for (entry, part) in row.iter_mut().zip(other).filter(|_| factor != 0.0) {
            let rest = *entry - factor * part;
            *entry = if rest.abs() <= CANCELLED * entry.abs() { 0.0 } else { rest };
        }
    };
    // Each has a 1 in its pivot's column, where the others have a 0.
    let mut reduced: Vec<(usize, Vec<f64>)> = Vec::new();
    for equation in equations {
        let mut row = vec![0.0; unknowns.len()];
        for &(weight, variable) in &equation.terms {
            unknowns.binary_search(&variable).into_iter().for_each(|column| row[column] = weight);
        }
        let size = row.iter().fold(0.0, |most, it: &f64| it.abs().max(most));
        reduced.iter().for_each(|other| cancel(&mut row, other));
        let largest = (0..row.len()).max_by(|&a, &b| row[a].abs().total_cmp(&row[b].abs()));
        if let Some(pivot) = largest.filter(|&it| row[it].abs() > LEAST_PIVOT * size) {
            let new = (pivot, row.iter().map(|entry| entry / row[pivot]).collect());
            reduced.iter_mut().for_each(|other| cancel(&mut other.1, &new));
            reduced.push(new);
        }
    }
    let alone = reduced.iter().filter(|it| it.1.iter().filter(|&&it| it != 0.0).count() == 1);
    alone.map(|it| unknowns[it.0]).collect()
}
