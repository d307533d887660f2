//! Constraints on sets, each of which is a Boolean for every element that it may hold.

use std::collections::BTreeSet;

use super::encoder::Encoder;
use super::sum::{Lit, Sum, Var};
use crate::model::globals::{Mapping, MappingKind};
use crate::model::{SetComparison, SetConstraint, SetId, SetOperation, VarId};

impl Encoder<'_> {
    /// For each element that any of the sets may hold, in ascending order: whether each has it.
    fn aligned<const N: usize>(&self, sets: [SetId; N]) -> Vec<[Lit; N]> {
        let sets = sets.map(|it| self.model.set(it));
        let elements = BTreeSet::from_iter(sets.iter().flat_map(|it| &it.members).map(|it| it.0));
        let have =
            |element| sets.map(|it| it.member(element).map_or(Lit::FALSE, |it| self.lit(it)));
        elements.into_iter().map(have).collect()
    }

    /// Under the guard, whether the variable's value is in a set is `holds`.
    pub fn member(&mut self, guard: Lit, var: Var, members: &[(i64, VarId)], holds: bool) {
        if holds {
            self.confine(guard, var, &members.iter().map(|it| it.0).collect());
        }
        for &(element, member) in members {
            self.clause(guard, [!self.takes(var, element), self.lit(member).negated_if(!holds)]);
        }
    }

    pub fn compare_sets(&mut self, guard: Lit, sets: [SetId; 2], how: SetComparison, holds: bool) {
        let pairs = self.aligned(sets).into_iter();
        let truth = match how {
            SetComparison::Equal | SetComparison::NotEqual => {
                let differences = Vec::from_iter(pairs.map(|[left, right]| self.xor(left, right)));
                self.any(differences).negated_if(how == SetComparison::Equal)
            }
            SetComparison::Subset => {
                let strays = Vec::from_iter(pairs.map(|[left, right]| self.all([left, !right])));
                !self.any(strays)
            }
            // The least element that only one set has decides. That set comes first, unless the other has
            // no element after it.
            SetComparison::Less | SetComparison::LessOrEqual => {
                let mut is_less = Lit::constant(how == SetComparison::LessOrEqual);
                let mut go_on = [Lit::FALSE; 2];
                for [left, right] in pairs.rev() {
                    let are_alike = !self.xor(left, right);
                    let cases = [
                        self.all([are_alike, is_less]),
                        self.all([left, !right, go_on[1]]),
                        self.all([!left, right, !go_on[0]]),
                    ];
                    is_less = self.any(cases);
                    go_on = [self.any([go_on[0], left]), self.any([go_on[1], right])];
                }
                is_less
            }
        };
        self.clause(guard, [truth.negated_if(!holds)]);
    }

    pub fn set_constraint(&mut self, constraint: &SetConstraint) {
        match *constraint {
            SetConstraint::Combine { operation, left, right, result } => {
                for [left, right, result] in self.aligned([left, right, result]) {
                    let is_kept = match operation {
                        SetOperation::Union => self.any([left, right]),
                        SetOperation::Intersection => self.all([left, right]),
                        SetOperation::Difference => self.all([left, !right]),
                        SetOperation::SymmetricDifference => self.xor(left, right),
                    };
                    self.agree(Lit::TRUE, is_kept, result);
                }
            }
            SetConstraint::Cardinality { set, size } => {
                self.equal(Lit::TRUE, Sum::of(self.aligned([set]).concat()), size);
            }
            SetConstraint::Element { index, first, ref array, result } => {
                for (is_chosen, &set) in
                    self.places(index, first, array.len()).into_iter().zip(array)
                {
                    for [entry, result] in self.aligned([set, result]) {
                        self.agree(is_chosen, entry, result);
                    }
                }
            }
        }
    }

    pub fn mapping(&mut self, Mapping { sources, targets, kind }: &Mapping) {
        for &(variable, is_in) in sources {
            self.member(self.lit(is_in), variable.into(), targets, true);
            if *kind == MappingKind::Roots {
                self.member(!self.lit(is_in), variable.into(), targets, false);
            }
        }
        for &(value, is_in) in targets.iter().filter(|_| *kind == MappingKind::Range) {
            let takers =
                sources.iter().map(|it| self.all([self.takes(it.0, value), self.lit(it.1)]));
            let takers = Vec::from_iter(takers);
            self.clause(self.lit(is_in), takers);
        }
    }
}
