//! Constraints on sets as clauses, element by element. A set is a Boolean for each possible member.

use super::encoder::{Encoder, Posted};
use crate::engine::{Atom, Lit};
use crate::model::{IntSet, Model, SetComparison, SetConstraint, SetId, SetOperation};
use crate::propagators::Membership;

pub fn post(encoder: &mut Encoder, model: &Model, constraint: &SetConstraint) -> Posted {
    match *constraint {
        SetConstraint::Combine { operation, left, right, result } => {
            for [a, b, r] in aligned(encoder, model, [left, right, result]) {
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
            let terms = model.set(set).members.iter().map(|&(_, member)| (1, encoder.int(member)));
            encoder.equal(Lit::TRUE, encoder.sum(terms.chain([(-1, encoder.int(size))]), 0)?)
        }
        SetConstraint::Element { index, first, ref array, result } => {
            let index = encoder.int(index);
            let positions = encoder.positions(index, first, array.len())?;
            let mut entries = Vec::new();
            for (value, position) in positions {
                let selector = encoder.takes(index, value);
                for [in_entry, in_result] in aligned(encoder, model, [array[position], result]) {
                    encoder.agree_if(selector, in_entry, in_result)?;
                }
                entries.push((index.equals(value), array[position]));
            }
            need_entry(encoder, model, result, &entries)
        }
    }
}

/// An element of a lookup's result needs an entry that may hold it, and a missing element needs one
/// that may lack it. Each entry comes with the atom that selects it.
fn need_entry(
    encoder: &mut Encoder,
    model: &Model,
    set: SetId,
    entries: &[(Atom, SetId)],
) -> Posted {
    for &(element, member) in &model.set(set).members {
        for present in [true, false] {
            let mut supports = vec![Atom::from(encoder.lit(member).negated_if(present))];
            for &(is_selected, entry) in entries {
                if has(encoder, model, entry, element) != Lit::constant(!present) {
                    supports.push(is_selected);
                }
            }
            if supports.len() <= entries.len() {
                encoder.clause(supports)?;
            }
        }
    }
    Ok(())
}

/// If the test's condition is true, its integer is in the set or outside it, as the test says.
pub fn member(encoder: &mut Encoder, model: &Model, set: SetId, test: Membership) -> Posted {
    let (Membership { condition, int, is_in }, members) = (test, &model.set(set).members);
    if is_in {
        encoder.within(condition, int, &members.iter().map(|it| it.0).collect::<IntSet>())?;
    }
    members.iter().try_for_each(|&(element, member)| {
        let wanted = encoder.lit(member).negated_if(!is_in);
        encoder.clause([(!condition).into(), int.differs_from(element), Atom::from(wanted)])
    })
}

/// A literal for the truth of a comparison.
pub fn compare(
    encoder: &mut Encoder,
    model: &Model,
    sets: [SetId; 2],
    comparison: SetComparison,
) -> Posted<Lit> {
    let pairs = aligned(encoder, model, sets);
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

/// A literal for MiniZinc's order on sets, which compares their sorted lists of elements. The first
/// element on which they differ decides: the set that has it comes first, unless the other set has
/// no later element.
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

/// The literal that says whether a set has an element.
pub fn has(encoder: &mut Encoder, model: &Model, set: SetId, element: i64) -> Lit {
    model.set(set).member(element).map_or(Lit::FALSE, |member| encoder.lit(member))
}

/// For each element that any of the sets may hold, in ascending order, its literal in each.
pub fn aligned<const N: usize>(
    encoder: &mut Encoder,
    model: &Model,
    sets: [SetId; N],
) -> Vec<[Lit; N]> {
    let members = sets.iter().flat_map(|&set| &model.set(set).members);
    let elements: IntSet = members.map(|member| member.0).collect();
    elements.values().map(|element| sets.map(|set| has(encoder, model, set, element))).collect()
}
