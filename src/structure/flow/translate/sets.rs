//! Constraints on sets, element by element.

use std::collections::BTreeSet;

use super::{Translator, measured};
use crate::model::globals::{Mapping, MappingKind};
use crate::model::{Operation, SetComparison, SetConstraint, SetId, SetOperation, VarId};
use crate::structure::flow::formula::{Formula, Node, Outer, Sum};
use crate::structure::flow::measures::SetOrder;

impl Translator<'_, '_> {
    /// The elements that any of the sets may hold.
    fn universe(&self, sets: &[SetId]) -> BTreeSet<i64> {
        sets.iter().flat_map(|&set| &self.draft.model.set(set).members).map(|it| it.0).collect()
    }

    /// Whether the set holds the element.
    fn holds(&mut self, set: SetId, element: i64) -> Node {
        let member = self.draft.model.set(set).member(element);
        member.map_or_else(|| self.draft.constant(0), Node::from)
    }

    /// A sum that is at most 0 if the comparison holds.
    pub(super) fn compare_sets(
        &mut self,
        left: SetId,
        comparison: SetComparison,
        right: SetId,
    ) -> Sum {
        let universe = self.universe(&[left, right]).into_iter();
        let pairs =
            Vec::from_iter(universe.map(|it| [self.holds(left, it), self.holds(right, it)]));
        let mut count = |outer: Outer| {
            let differences = pairs.iter().map(|&[a, b]| Sum::difference(a, b).then(outer.clone()));
            Sum::total(differences.map(|it| self.draft.add(it)))
        };
        match comparison {
            SetComparison::Equal => count(Outer::IsNotZero),
            SetComparison::NotEqual => count(Outer::IsNotZero).times(-1).plus(1),
            SetComparison::Subset => count(Outer::Positive),
            SetComparison::Less | SetComparison::LessOrEqual => {
                let measure = SetOrder { is_strict: comparison == SetComparison::Less };
                Sum::of(self.draft.add(measured(measure, pairs.as_flattened())), 0)
            }
        }
    }

    pub(super) fn set_constraint(&mut self, constraint: &SetConstraint) {
        match *constraint {
            SetConstraint::Combine { operation, left, right, result } => {
                for element in self.universe(&[left, right, result]) {
                    let [a, b, result] = [left, right, result].map(|it| self.holds(it, element));
                    let kept = match operation {
                        SetOperation::Union => Sum::total([a, b]).then(Outer::IsNotZero),
                        SetOperation::Intersection => {
                            Sum::total([a, b]).plus(-1).then(Outer::Positive)
                        }
                        SetOperation::Difference => Sum::difference(a, b).then(Outer::Positive),
                        SetOperation::SymmetricDifference => {
                            Sum::difference(a, b).then(Outer::IsNotZero)
                        }
                    };
                    self.draft.equate(result, kept);
                }
            }
            SetConstraint::Cardinality { set, size } => {
                let members = self.draft.model.set(set).members.iter().map(|it| it.1.into());
                self.draft.equate(size, Sum::total(members));
            }
            SetConstraint::Element { index, first, ref array, result } => {
                self.require_index(index, first, array.len());
                for element in self.universe(&[array, &[result][..]].concat()) {
                    if !self.afford(0) {
                        return;
                    }
                    let entries = array.iter().map(|&set| self.holds(set, element)).collect();
                    let chosen = self.lookup(index.into(), first, entries);
                    let result = self.holds(result, element);
                    self.draft.equate(result, chosen);
                }
            }
        }
    }

    pub(super) fn mapping(&mut self, Mapping { sources, targets, kind }: &Mapping) {
        if !self.afford(sources.len() * targets.len() / 4) {
            return;
        }
        if *kind == MappingKind::Roots {
            for &(variable, is_in) in sources {
                let is_target = self.member(variable, targets);
                self.draft.equate(is_in, is_target);
            }
            return;
        }
        // A source is tallied under 0 if it is left out, under 1 if its value is no target, and from
        // 2 on under its target.
        let key = |&(variable, is_in): &(VarId, VarId)| {
            let number = self.number_among(variable, targets.iter().map(|it| it.0));
            let operands = [self.draft.add(Sum::of(number, 1)), is_in.into()];
            (1, self.draft.add(Formula::Arithmetic(Operation::Times, operands)))
        };
        let keys = sources.iter().map(key).collect();
        let tally = self.draft.add(Formula::Tally(keys));
        self.draft.penalise(Formula::Count { tally, value: 1 });
        for (&(_, is_in), value) in targets.iter().zip(2..) {
            let count = self.draft.add(Formula::Count { tally, value });
            self.draft.equate(is_in, Sum::of(count, 0).then(Outer::IsNotZero));
        }
    }
}
