//! Set constraints, element by element on the members' literals.

use super::{Lowering, Posted};
use crate::engine::{Atom, Int, Lit};
use crate::model::{IntSet, SetComparison, SetConstraint, SetId, SetOperation};
use crate::propagators::Membership;

impl Lowering<'_> {
    pub(super) fn set_constraint(&mut self, constraint: &SetConstraint) -> Posted {
        match *constraint {
            SetConstraint::Combine { operation, left, right, result } => {
                for [a, b, r] in self.aligned([left, right, result]) {
                    match operation {
                        SetOperation::Union => self.define_all(!r, &[!a, !b])?,
                        SetOperation::Intersection => self.define_all(r, &[a, b])?,
                        SetOperation::Difference => self.define_all(r, &[a, !b])?,
                        SetOperation::SymmetricDifference => {
                            self.agree_if(r, a, !b)?;
                            self.agree_if(!r, a, b)?;
                        }
                    }
                }
                Ok(())
            }
            SetConstraint::Cardinality { set, size } => {
                let members = self.model.set(set).members.iter();
                let terms = members.map(|&(_, member)| (1, self.int(member)));
                self.equal(Lit::TRUE, self.sum(terms.chain([(-1, self.int(size))]), 0)?)
            }
            SetConstraint::Element { index, first, ref array, result } => {
                self.set_element(self.int(index), first, array, result)
            }
        }
    }

    /// `condition → int ∈ set` if `holds`, and else `condition → int ∉ set`.
    pub(super) fn member(&mut self, condition: Lit, int: Int, set: SetId, holds: bool) -> Posted {
        let members = &self.model.set(set).members;
        if self.is_lean {
            self.pending_sets.add_membership(set, Membership { condition, int, is_in: holds });
            return if holds { self.within_hull(condition, int, members) } else { Ok(()) };
        }
        if holds {
            self.within(condition, int, &members.iter().map(|it| it.0).collect::<IntSet>())?;
        }
        for &(element, member) in members {
            let wanted = self.lit(member).negated_if(!holds);
            self.clause([(!condition).into(), int.differs_from(element), Atom::from(wanted)])?;
        }
        Ok(())
    }

    /// A literal for the truth of a comparison.
    pub(super) fn compare_sets(
        &mut self,
        left: SetId,
        comparison: SetComparison,
        right: SetId,
    ) -> Posted<Lit> {
        let pairs = self.aligned([left, right]);
        let offence = |[a, b]: [Lit; 2]| match comparison {
            SetComparison::Subset => self.all(&[a, !b]),
            _ => self.xor(a, b),
        };
        match comparison {
            SetComparison::Less => self.is_set_before(&pairs, Lit::FALSE),
            SetComparison::LessOrEqual => self.is_set_before(&pairs, Lit::TRUE),
            _ => {
                let offences = pairs.into_iter().map(offence).collect::<Posted<Vec<_>>>()?;
                Ok(self.any(&offences)?.negated_if(comparison != SetComparison::NotEqual))
            }
        }
    }

    /// The first element on which the sets differ decides: the set that has it comes first,
    /// unless the other set has ended.
    fn is_set_before(&mut self, pairs: &[[Lit; 2]], if_equal: Lit) -> Posted<Lit> {
        let (mut is_before, mut left_goes_on, mut right_goes_on) =
            (if_equal, Lit::FALSE, Lit::FALSE);
        for &[in_left, in_right] in pairs.iter().rev() {
            let if_in_left = self.if_then_else(in_right, is_before, right_goes_on)?;
            let if_not_in_left = self.if_then_else(in_right, !left_goes_on, is_before)?;
            is_before = self.if_then_else(in_left, if_in_left, if_not_in_left)?;
            left_goes_on = self.any(&[left_goes_on, in_left])?;
            right_goes_on = self.any(&[right_goes_on, in_right])?;
        }
        Ok(is_before)
    }

    fn set_element(&mut self, index: Int, first: i64, array: &[SetId], result: SetId) -> Posted {
        let positions = self.positions(index, first, array.len())?;
        for &(value, position) in &positions {
            let selector = self.engine.literal(index.equals(value));
            if self.is_lean {
                let equality = (array[position], SetComparison::Equal, result);
                self.pending_sets.add_comparison(selector, equality, true);
                continue;
            }
            for [in_entry, in_result] in self.aligned([array[position], result]) {
                self.agree_if(selector, in_entry, in_result)?;
            }
        }
        if self.is_lean {
            return Ok(());
        }
        // An element of the result needs an entry that may hold it, and likewise a missing one.
        for &(element, member) in &self.model.set(result).members {
            for present in [true, false] {
                let mut supports = vec![Atom::from(self.lit(member).negated_if(present))];
                for &(value, position) in &positions {
                    if self.has(array[position], element) != Lit::constant(!present) {
                        supports.push(index.equals(value));
                    }
                }
                if supports.len() <= positions.len() {
                    self.clause(supports)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn has(&mut self, set: SetId, element: i64) -> Lit {
        self.model.set(set).member(element).map_or(Lit::FALSE, |member| self.lit(member))
    }

    /// For each element that any of the sets may hold, in ascending order, its literal in each.
    pub(super) fn aligned<const N: usize>(&mut self, sets: [SetId; N]) -> Vec<[Lit; N]> {
        let members = sets.iter().flat_map(|&set| &self.model.set(set).members);
        let elements: IntSet = members.map(|member| member.0).collect();
        elements.values().map(|element| sets.map(|set| self.has(set, element))).collect()
    }
}
