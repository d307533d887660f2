//! Turns a symmetry annotation into the permutations that it claims are symmetries.

use super::families::{MOST_PAIRS, MOST_VALUES};
use super::permutation::{Class, Permutation, bijection};
use crate::model::{Claim, IntSet, Model, Pair, VarId};

/// Returns `None` if the domains alone refute the claim, or if it renames too many values.
pub(super) fn permutations(claim: &Claim, model: &Model) -> Option<Class> {
    match claim {
        Claim::Rows(rows) => {
            rows.iter().skip(1).map(|row| swap_rows(&rows[0], row, model)).collect()
        }
        Claim::Values { variables, values } => swap_values(variables, values, model),
        Claim::Pairs(pairs) => Some(vec![of_pairs(pairs.iter().copied(), model)?]),
    }
}

fn swap_rows(first: &[VarId], second: &[VarId], model: &Model) -> Option<Permutation> {
    let facing = first.iter().copied().zip(second.iter().copied());
    if facing.clone().any(|(a, b)| model.domain(a) != model.domain(b)) {
        return None;
    }
    let open = facing.filter(|&(a, _)| model.domain(a).fixed().is_none());
    let variables = bijection(open.flat_map(|(a, b)| [(a, b), (b, a)]))?;
    Some(Permutation { variables, ..Permutation::default() })
}

/// Values that none of the variables can take are left out.
fn swap_values(variables: &[VarId], values: &IntSet, model: &Model) -> Option<Class> {
    let domains = variables.iter().flat_map(|&it| model.domain(it).ranges().iter().copied());
    let values = values.intersection(&IntSet::from_ranges(domains));
    if values.size() > MOST_VALUES.min(MOST_PAIRS / variables.len().max(1) as u64) {
        return None;
    }
    let values: Vec<i64> = values.values().collect();
    let swap = |&other: &i64| {
        let both_ways =
            |&it: &VarId| [((it, values[0]), (it, other)), ((it, other), (it, values[0]))];
        of_pairs(variables.iter().flat_map(both_ways), model)
    };
    values.iter().skip(1).map(swap).collect()
}

fn of_pairs(pairs: impl Iterator<Item = (Pair, Pair)>, model: &Model) -> Option<Permutation> {
    let is_possible = |(variable, value): Pair| model.domain(variable).contains(value);
    let is_constant = |(variable, value): Pair| model.domain(variable).fixed() == Some(value);
    let mut listed = Vec::new();
    for (from, to) in pairs {
        if is_possible(from) != is_possible(to) || is_constant(from) != is_constant(to) {
            return None;
        }
        listed.extend((is_possible(from) && !is_constant(from)).then_some((from, to)));
    }
    Some(Permutation { pairs: bijection(listed)?, ..Permutation::default() })
}
