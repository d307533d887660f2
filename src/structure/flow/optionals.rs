//! Optional times that the compiler writes as one integer, which is 0 while it is absent.
//!
//! It does so whenever 0 is no value of the time itself. Whether it occurs is then no decision that a
//! search could move, or that could join a choice. So we make two decisions of it again.

use hashbrown::HashSet;

use super::draft::{Draft, Source};
use super::formula::{Formula, Node, Outer, Sum};
use super::range::Range;
use crate::model::{IntSet, Operation, VarId};

/// Does nothing in a model without resources, where 0 is more likely to be a value like any other.
pub fn split_optional_times(draft: &mut Draft) {
    let demands = draft.resources.iter().flat_map(|it| &it.demands);
    let tasks = HashSet::<[Node; 2]>::from_iter(demands.map(|it| [it.start, it.present]));
    for test in draft.model.variables().map(Node::from).filter(|_| !tasks.is_empty()) {
        let Formula::Sum(sum @ Sum { terms, constant, outer }) = draft.formula(test) else {
            continue;
        };
        let [(weight, time)] = terms[..] else { continue };
        let is_test = *outer == Outer::IsAtMostZero
            || (*constant == 0 && matches!(outer, Outer::IsZero | Outer::IsNotZero));
        if !is_test
            || weight.unsigned_abs() != 1
            || !draft.is_free(time)
            || draft.range(time).low != 0
        {
            continue;
        }
        let (variable, at) =
            (VarId::new(time.index()), |value: i64| sum.outer.apply(sum.inner(|_| value)));
        let values = draft.model.domain(variable).intersection(&IntSet::range(1, i64::MAX >> 2));
        let Range { low, high } = Range::of(&values);
        let (if_absent, has_gap) = (at(0), low > 1 && values.size() > 2);
        if (has_gap || tasks.contains(&[time, test]))
            && at(low) != if_absent
            && at(low) == at(high)
            && high == draft.range(time).high
        {
            let value = draft.add(Formula::Decision);
            let occurs = draft.add(Sum::new([(1 - 2 * if_absent, test)], if_absent));
            draft.ranges[value.index()] = Range::new(low, high);
            (draft.formulas[test.index()], draft.variables[test.index()].source) =
                (Formula::Decision, None);
            draft.define(
                time,
                Formula::Arithmetic(Operation::Times, [occurs, value]),
                Source::Function,
            );
            draft.variables[time.index()].keeps_domain = true;
            draft.optionals.push((variable, value, values));
        }
    }
}
