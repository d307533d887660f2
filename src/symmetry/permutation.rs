//! One symmetry, in the model's terms.

use std::collections::BTreeMap;

use crate::model::{Pair, VarId};

/// A permutation of variables and values, which lists only what it moves.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Permutation {
    /// Each variable's image. Its values go there unchanged, except for those listed in `pairs`.
    pub variables: BTreeMap<VarId, VarId>,
    pub pairs: BTreeMap<Pair, Pair>,
    /// The renaming of the values that the objective is a ceiling on.
    pub levels: BTreeMap<i64, i64>,
}

/// A class of interchangeable things, given by the swaps of the first with each of the others.
/// Those generate every permutation of the things. Any other symmetry is a class by itself.
pub(super) type Class = Vec<Permutation>;

impl Permutation {
    pub fn of_variable(&self, variable: VarId) -> VarId {
        self.variables.get(&variable).copied().unwrap_or(variable)
    }

    pub fn of_pair(&self, pair: Pair) -> Pair {
        self.pairs.get(&pair).copied().unwrap_or((self.of_variable(pair.0), pair.1))
    }

    /// Each variable that it touches, with one that takes over some of its values.
    pub fn links(&self) -> impl Iterator<Item = (VarId, VarId)> {
        let of_pairs = self.pairs.iter().map(|(from, to)| (from.0, to.0));
        self.variables.iter().map(|(&from, &to)| (from, to)).chain(of_pairs)
    }
}

/// The map without its fixed points, if it is a permutation of the things that it lists.
pub(super) fn bijection<T: Ord + Copy>(
    images: impl IntoIterator<Item = (T, T)>,
) -> Option<BTreeMap<T, T>> {
    let mut map = BTreeMap::new();
    for (from, to) in images {
        if map.insert(from, to).is_some_and(|earlier| earlier != to) {
            return None;
        }
    }
    let mut targets: Vec<&T> = map.values().collect();
    targets.sort_unstable();
    let is_onto = targets.into_iter().eq(map.keys());
    map.retain(|from, to| from != to);
    is_onto.then_some(map)
}
