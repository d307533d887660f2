//! Finds the *families*: groups of variables whose values are only labels, and so might be renamed.

use std::collections::BTreeMap;

use super::terms::{Operand, Sort, Term};
use crate::graph::UnionFind;
use crate::model::{IntSet, Model, VarId};

/// The most values that a family may have. A bound on one of its variables is mapped value by
/// value, so a higher limit allows longer images.
pub(super) const MOST_VALUES: u64 = 256;

/// The most pairs of a variable and a value in all families together. Each pair may become a point
/// of the group, so memory grows with this.
pub(super) const MOST_PAIRS: u64 = 1 << 18;

/// Variables that are compared with each other, and whose values never matter as numbers.
pub(super) struct Family {
    pub members: Vec<VarId>,
    /// The members' values, and the constants that they are compared with.
    pub values: IntSet,
}

pub(super) struct Families {
    pub all: Vec<Family>,
    /// By variable: its family. One that has none is *rigid*, and its values are never renamed.
    of: Vec<Option<usize>>,
}

impl Families {
    pub fn new(model: &Model, constraints: &[Term]) -> Self {
        let mut related = UnionFind::new(model.domains.len());
        let (mut numbers, mut symbols) = (Vec::from_iter(model.goal.objective()), Vec::new());
        for term in constraints {
            let anchors = anchors(term, model);
            term.visit_leaves(&mut |leaf| match *leaf {
                Operand::Number(variable) => numbers.push(variable),
                Operand::Symbol(sort, variable) => {
                    if let Some(&Some(anchor)) = anchors.get(sort) {
                        symbols.push((anchor, variable));
                        if model.domain(variable).fixed().is_none() {
                            related.join(anchor.index(), variable.index());
                        }
                    }
                }
                _ => {}
            });
        }
        let mut is_rigid = vec![false; model.domains.len()];
        numbers.iter().for_each(|variable| is_rigid[related.find(variable.index())] = true);
        let mut operands: BTreeMap<usize, Vec<VarId>> = BTreeMap::new();
        for (anchor, variable) in symbols {
            let root = related.find(anchor.index());
            if !is_rigid[root] {
                operands.entry(root).or_default().push(variable);
            }
        }

        let mut families = Self { all: Vec::new(), of: vec![None; model.domains.len()] };
        let mut pairs_left = MOST_PAIRS;
        for mut members in operands.into_values() {
            members.sort_unstable();
            members.dedup();
            let ranges = members.iter().flat_map(|&it| model.domain(it).ranges().iter().copied());
            let values = IntSet::from_ranges(ranges);
            if values.size() <= MOST_VALUES.min(pairs_left / members.len() as u64) {
                pairs_left -= values.size() * members.len() as u64;
                members.retain(|&it| model.domain(it).fixed().is_none());
                members.iter().for_each(|it| families.of[it.index()] = Some(families.all.len()));
                families.all.push(Family { members, values });
            }
        }
        families
    }

    pub fn of(&self, variable: VarId) -> Option<usize> {
        self.of[variable.index()]
    }
}

/// For each sort of a constraint: the first variable of that sort that isn't fixed. It stands for
/// all the others when families are joined.
pub(super) fn anchors(term: &Term, model: &Model) -> Vec<Option<VarId>> {
    let mut anchors: Vec<Option<VarId>> = Vec::new();
    let mut offer = |sort: Sort, variable: VarId| {
        anchors.resize(anchors.len().max(sort + 1), None);
        anchors[sort].get_or_insert(variable);
    };
    term.visit_leaves(&mut |leaf| match *leaf {
        Operand::Symbol(sort, it) if model.domain(it).fixed().is_none() => offer(sort, it),
        _ => {}
    });
    anchors
}
