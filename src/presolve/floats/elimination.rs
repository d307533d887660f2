//! Which unknowns a set of equations and functions leaves a single value.

use dashu::integer::IBig;
use hashbrown::{HashMap, HashSet};

use crate::model::VarId;
use crate::real::Reading;

/// Dense elimination is cubic, so a larger system counts as undecided.
const MOST_UNKNOWNS: usize = 400;
/// Elimination is exact in the remainders of this prime, and its numbers never grow. A fraction
/// that isn't zero passes for it once in 10^18 times.
const PRIME: u64 = (1 << 61) - 1;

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
    let cancel = |row: &mut [u64], (pivot, other): &(usize, Vec<u64>)| {
        let factor = row[*pivot];
        for (entry, &part) in row.iter_mut().zip(other).filter(|_| factor != 0) {
            *entry = (*entry + PRIME - times(factor, part)) % PRIME;
        }
    };
    let row_of = |equation: &&Rule| {
        let mut row = vec![0; unknowns.len()];
        for &(weight, variable) in &equation.terms {
            if let Ok(column) = unknowns.binary_search(&variable) {
                row[column] = remainder(weight)?;
            }
        }
        Some(row)
    };
    // Each has a 1 in its pivot's column, where the others have a 0.
    let mut reduced: Vec<(usize, Vec<u64>)> = Vec::new();
    for mut row in equations.iter().filter_map(row_of) {
        reduced.iter().for_each(|other| cancel(&mut row, other));
        if let Some(pivot) = row.iter().position(|&it| it != 0) {
            let factor = inverse(row[pivot]);
            let new = (pivot, row.iter().map(|&entry| times(entry, factor)).collect());
            reduced.iter_mut().for_each(|other| cancel(&mut other.1, &new));
            reduced.push(new);
        }
    }
    let alone = reduced.iter().filter(|it| it.1.iter().filter(|&&it| it != 0).count() == 1);
    alone.map(|it| unknowns[it.0]).collect()
}

/// `None` for an uncertain constant, whose last digits might make its equation look independent.
fn remainder(constant: f64) -> Option<u64> {
    let Reading { value, is_certain: true } = Reading::of(constant) else { return None };
    let reduce =
        |whole: IBig| u64::try_from((whole % IBig::from(PRIME) + PRIME) % IBig::from(PRIME)).ok();
    let (numerator, denominator) = value.into_parts();
    Some(times(reduce(numerator)?, inverse(reduce(denominator.into())?)))
}

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

/// By Fermat's little theorem, it is the power `PRIME - 2`.
fn inverse(value: u64) -> u64 {
    (0..u64::BITS).rev().fold(1, |power, bit| {
        let squared = times(power, power);
        if (PRIME - 2) >> bit & 1 == 1 { times(squared, value) } else { squared }
    })
}
