//! Symmetries in words.

use std::collections::BTreeSet;

use super::permutation::{Class, Permutation};
use crate::model::VarId;

const MOST_LISTED: usize = 6;

/// `is_named` holds for the variables that the user knows, and `name` gives their names.
pub(super) fn describe(
    class: &Class,
    is_named: impl Fn(VarId) -> bool,
    name: impl Fn(VarId) -> String,
) -> String {
    let (first, last) = (&class[0], &class[class.len() - 1]);
    let touched: BTreeSet<VarId> =
        first.links().map(|link| link.0).filter(|&it| is_named(it)).collect();
    if touched.is_empty() {
        return format!("{} symmetries of variables that aren't printed", class.len());
    }
    let variables = list(touched.iter().map(|&variable| name(variable)), touched.len());
    let stays = |variable: &VarId| first.of_variable(*variable) == *variable;
    let mut pairs = first.pairs.iter().filter(|(from, _)| is_named(from.0));
    let members = class.len() + 1;

    // The first member is the one that every swap moves.
    let renames_two = touched.iter().all(stays)
        && pairs.clone().all(|(from, to)| from.0 == to.0)
        && pairs.clone().map(|(from, _)| from.1).collect::<BTreeSet<_>>().len() == 2;
    if renames_two && let Some((&pair, _)) = pairs.find(|(from, _)| last.pairs.contains_key(from)) {
        let values = std::iter::once(pair).chain(class.iter().map(|swap| swap.of_pair(pair)));
        let values = list(values.map(|pair| pair.1.to_string()), members);
        return format!("interchangeable values {values} of {variables}");
    }
    let leader = touched.iter().find(|&variable| last.variables.contains_key(variable));
    match leader.filter(|_| first.pairs.is_empty() && is_swap(first)) {
        Some(&leader) => {
            let leaders =
                std::iter::once(leader).chain(class.iter().map(|it| it.of_variable(leader)));
            let leaders = list(leaders.map(name), members);
            match touched.len() / 2 {
                0 | 1 => format!("interchangeable variables {leaders}"),
                width => format!("interchangeable rows of {width} variables, led by {leaders}"),
            }
        }
        None if class.len() == 1 => format!("a symmetry of {variables}"),
        None => format!("{members} interchangeable parts, two of which hold {variables}"),
    }
}

fn is_swap(permutation: &Permutation) -> bool {
    permutation.variables.iter().all(|(&from, &to)| permutation.of_variable(to) == from)
}

fn list(items: impl Iterator<Item = String>, count: usize) -> String {
    let listed = items.take(MOST_LISTED).collect::<Vec<_>>().join(", ");
    if count > MOST_LISTED { format!("{listed} and {} more", count - MOST_LISTED) } else { listed }
}
