//! Set constraints, element by element on the members' literals.

use super::encoder::{Encoder, Encoding, Posted};
use super::set_tests::{PendingSets, within_hull};
use crate::engine::{Atom, Int, Lit};
use crate::model::{IntSet, Model, SetComparison, SetConstraint, SetId, SetOperation};
use crate::propagators::Membership;

pub(super) struct Sets<'a> {
    model: &'a Model,
    /// The lean tests, which are posted together at the end.
    pending: PendingSets,
}

impl<'a> Sets<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, pending: PendingSets::default() }
    }

    pub fn finish(self, encoder: &mut Encoder) {
        self.pending.post(encoder, self.model);
    }

    pub fn post(
        &mut self,
        encoder: &mut Encoder,
        encoding: Encoding,
        constraint: &SetConstraint,
    ) -> Posted {
        match *constraint {
            SetConstraint::Combine { operation, left, right, result } => {
                for [a, b, r] in aligned(encoder, self.model, [left, right, result]) {
                    match operation {
                        SetOperation::Union => encoder.define_all(!r, &[!a, !b])?,
                        SetOperation::Intersection => encoder.define_all(r, &[a, b])?,
                        SetOperation::Difference => encoder.define_all(r, &[a, !b])?,
                        SetOperation::SymmetricDifference => {
                            encoder.agree_if(r, a, !b)?;
                            encoder.agree_if(!r, a, b)?;
                        }
                    }
                }
                Ok(())
            }
            SetConstraint::Cardinality { set, size } => {
                let members = self.model.set(set).members.iter();
                let terms = members.map(|&(_, member)| (1, encoder.int(member)));
                encoder.equal(Lit::TRUE, encoder.sum(terms.chain([(-1, encoder.int(size))]), 0)?)
            }
            SetConstraint::Element { index, first, ref array, result } => {
                let positions = encoder.positions(encoder.int(index), first, array.len())?;
                let entries: Vec<_> = positions.iter().map(|it| (it.0, array[it.1])).collect();
                self.element(encoder, encoding, encoder.int(index), &entries, result)
            }
        }
    }

    /// If the test's condition is true, its integer is in the set, or is not, as the test says.
    pub fn member(
        &mut self,
        encoder: &mut Encoder,
        encoding: Encoding,
        set: SetId,
        test: Membership,
    ) -> Posted {
        let Membership { condition, int, is_in: holds } = test;
        let members = &self.model.set(set).members;
        if encoding.is_lean() {
            self.pending.add_membership(set, test);
            return if holds { within_hull(encoder, condition, int, members) } else { Ok(()) };
        }
        if holds {
            encoder.within(condition, int, &members.iter().map(|it| it.0).collect::<IntSet>())?;
        }
        for &(element, member) in members {
            let wanted = encoder.lit(member).negated_if(!holds);
            encoder.clause([(!condition).into(), int.differs_from(element), Atom::from(wanted)])?;
        }
        Ok(())
    }

    /// The lean form of `condition → comparison` if it `holds`, or else of its negation.
    pub fn compare_later(
        &mut self,
        condition: Lit,
        sets: (SetId, SetComparison, SetId),
        holds: bool,
    ) {
        self.pending.add_comparison(condition, sets, holds);
    }

    /// A literal for the truth of a comparison.
    pub fn compare(
        &self,
        encoder: &mut Encoder,
        left: SetId,
        comparison: SetComparison,
        right: SetId,
    ) -> Posted<Lit> {
        let pairs = aligned(encoder, self.model, [left, right]);
        let offence = |[a, b]: [Lit; 2]| match comparison {
            SetComparison::Subset => encoder.all(&[a, !b]),
            _ => encoder.xor(a, b),
        };
        match comparison {
            SetComparison::Less => is_set_before(encoder, &pairs, Lit::FALSE),
            SetComparison::LessOrEqual => is_set_before(encoder, &pairs, Lit::TRUE),
            _ => {
                let offences = pairs.into_iter().map(offence).collect::<Posted<Vec<_>>>()?;
                Ok(encoder.any(&offences)?.negated_if(comparison != SetComparison::NotEqual))
            }
        }
    }

    /// `result` is the set that is listed beside the value of `index`.
    fn element(
        &mut self,
        encoder: &mut Encoder,
        encoding: Encoding,
        index: Int,
        entries: &[(i64, SetId)],
        result: SetId,
    ) -> Posted {
        for &(value, entry) in entries {
            let selector = encoder.takes(index, value);
            if encoding.is_lean() {
                let equality = (entry, SetComparison::Equal, result);
                self.pending.add_comparison(selector, equality, true);
                continue;
            }
            for [in_entry, in_result] in aligned(encoder, self.model, [entry, result]) {
                encoder.agree_if(selector, in_entry, in_result)?;
            }
        }
        if encoding.is_lean() {
            return Ok(());
        }
        // An element of the result needs an entry that may hold it, and likewise a missing one.
        for &(element, member) in &self.model.set(result).members {
            for present in [true, false] {
                let mut supports = vec![Atom::from(encoder.lit(member).negated_if(present))];
                for &(value, entry) in entries {
                    if has(encoder, self.model, entry, element) != Lit::constant(!present) {
                        supports.push(index.equals(value));
                    }
                }
                if supports.len() <= entries.len() {
                    encoder.clause(supports)?;
                }
            }
        }
        Ok(())
    }
}

/// The first element on which the sets differ decides: the set that has it comes first,
/// unless the other set has ended.
fn is_set_before(encoder: &mut Encoder, pairs: &[[Lit; 2]], if_equal: Lit) -> Posted<Lit> {
    let (mut is_before, mut left_goes_on, mut right_goes_on) = (if_equal, Lit::FALSE, Lit::FALSE);
    for &[in_left, in_right] in pairs.iter().rev() {
        let if_in_left = encoder.if_then_else(in_right, is_before, right_goes_on)?;
        let if_not_in_left = encoder.if_then_else(in_right, !left_goes_on, is_before)?;
        is_before = encoder.if_then_else(in_left, if_in_left, if_not_in_left)?;
        left_goes_on = encoder.any(&[left_goes_on, in_left])?;
        right_goes_on = encoder.any(&[right_goes_on, in_right])?;
    }
    Ok(is_before)
}

pub(super) fn has(encoder: &mut Encoder, model: &Model, set: SetId, element: i64) -> Lit {
    model.set(set).member(element).map_or(Lit::FALSE, |member| encoder.lit(member))
}

/// For each element that any of the sets may hold, in ascending order, its literal in each.
pub(super) fn aligned<const N: usize>(
    encoder: &mut Encoder,
    model: &Model,
    sets: [SetId; N],
) -> Vec<[Lit; N]> {
    let members = sets.iter().flat_map(|&set| &model.set(set).members);
    let elements: IntSet = members.map(|member| member.0).collect();
    elements.values().map(|element| sets.map(|set| has(encoder, model, set, element))).collect()
}
