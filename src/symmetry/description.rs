//! Describes the symmetries that were found, in the user's names.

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
    let members = class.len() + 1;
    let names = |all: &BTreeSet<VarId>| list(all.iter().map(|&it| name(it)), all.len());

    // Each swap of a class exchanges its first member with another, so the first member is whatever
    // the first and the last swap both move.
    let pairs = || first.pairs.iter().filter(|(from, _)| is_named(from.0));
    let values: BTreeSet<i64> = pairs().map(|(from, _)| from.1).collect();
    if values.len() == 2
        && pairs().all(|(from, to)| from.0 == to.0)
        && let Some((&pair, _)) = pairs().find(|(from, _)| last.pairs.contains_key(from))
    {
        let values = std::iter::once(pair).chain(class.iter().map(|swap| swap.of_pair(pair)));
        let values = list(values.map(|pair| pair.1.to_string()), members);
        let variables = names(&pairs().map(|(from, _)| from.0).collect());
        return format!("interchangeable values {values} of {variables}");
    }
    let shared: Vec<VarId> =
        touched.iter().copied().filter(|it| last.variables.contains_key(it)).collect();
    let width = touched.len() / 2;
    match shared.first() {
        Some(&leader)
            if values.is_empty() && is_swap(first) && (members == 2 || shared.len() == width) =>
        {
            let leaders =
                std::iter::once(leader).chain(class.iter().map(|it| it.of_variable(leader)));
            let leaders = list(leaders.map(&name), members);
            match width {
                0 | 1 => format!("interchangeable variables {leaders}"),
                _ => format!(
                    "interchangeable rows or columns of {width} variables, led by {leaders}"
                ),
            }
        }
        _ if members == 2 => format!("a symmetry of {}", names(&touched)),
        _ => format!("{} symmetries, the first of {}", class.len(), names(&touched)),
    }
}

fn is_swap(permutation: &Permutation) -> bool {
    permutation.variables.iter().all(|(&from, &to)| permutation.of_variable(to) == from)
}

fn list(items: impl Iterator<Item = String>, count: usize) -> String {
    let listed = items.take(MOST_LISTED).collect::<Vec<_>>().join(", ");
    if count > MOST_LISTED { format!("{listed} and {} more", count - MOST_LISTED) } else { listed }
}
