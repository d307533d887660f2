//! Using groups of Booleans, of which at most one is true, in linear constraints.
//!
//! A sum counts every open term towards its bounds. Once a group's terms are one variable, looked
//! up by which member is true, only the group's extreme weight counts.

use std::collections::BTreeMap;

use super::LARGEST_VALUE;
use crate::model::{
    CaseDefinition, Comparison, Condition, Constraint, IntSet, Linear, Literal, Model, VarId,
};

/// Fewer members of a group in one sum aren't worth a variable.
const FEWEST_MEMBERS: usize = 3;
/// A lookup may have up to 4 entries for each term that it replaces, which keeps the model's size
/// linear. A higher limit also joins terms that cover few of a variable's values, with longer
/// arrays.
const MOST_ENTRIES_PER_MEMBER: u64 = 4;

/// A Boolean that is true exactly if `chooser` takes `value`.
#[derive(Clone, Copy)]
struct Member {
    chooser: Chooser,
    value: i64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Chooser {
    Variable(VarId),
    /// The index of a stated group, whose variable is made when it is first needed.
    Group(usize),
}

/// A constraint that at most one, or exactly one, of some Booleans is true.
struct Group {
    booleans: Vec<VarId>,
    is_exact: bool,
    chooser: Option<VarId>,
}

impl Group {
    /// Defines a variable by its value for each member's number, and for 0, which means none.
    fn define(&self, variable: VarId, value_at: impl Fn(i64) -> i64) -> CaseDefinition {
        let cases = self.booleans.iter().zip(1..).map(|(&it, number)| ((it, 1), value_at(number)));
        let otherwise = (!self.is_exact).then(|| value_at(0));
        CaseDefinition { variable, cases: cases.collect(), otherwise }
    }
}

/// Returns the definitions of the variables that it adds.
pub(super) fn group_exclusive_terms(model: &mut Model) -> Vec<CaseDefinition> {
    let (members, mut groups) = find_groups(model);
    let mut definitions = Vec::new();
    for index in 0..model.constraints.len() {
        let Constraint::Holds(Condition::Linear(linear)) = &model.constraints[index] else {
            continue;
        };
        if linear.comparison == Comparison::NotEqual || stated_group(linear, model).is_some() {
            continue;
        }
        let mut by_chooser: BTreeMap<Chooser, Vec<(i64, VarId)>> = BTreeMap::new();
        for &term in &linear.terms {
            if let Some(member) = members.get(term.1.index()).copied().flatten() {
                by_chooser.entry(member.chooser).or_default().push(term);
            }
        }
        by_chooser
            .retain(|_, terms| terms.len() >= FEWEST_MEMBERS && gains(terms, linear.comparison));
        if by_chooser.is_empty() {
            continue;
        }
        let mut linear = linear.clone();
        let (mut replaced, mut totals) = (hashbrown::HashSet::new(), Vec::new());
        for (chooser, terms) in by_chooser {
            let weight_of =
                |&(weight, it): &(i64, VarId)| Some((members[it.index()]?.value, weight));
            let weights: Vec<_> = terms.iter().filter_map(weight_of).collect();
            if let Some(total) = look_up(chooser, &weights, &mut groups, model) {
                replaced.extend(terms.iter().map(|term| term.1));
                totals.push((1, total.variable));
                definitions.push(total);
            }
        }
        let kept = linear.terms.iter().copied().filter(|term| !replaced.contains(&term.1));
        linear.terms = kept.chain(totals).collect();
        model.constraints[index] = Constraint::Holds(Condition::Linear(linear));
    }
    let choosers = groups.iter().filter_map(|it| Some(it.define(it.chooser?, |number| number)));
    definitions.extend(choosers);
    definitions
}

/// Whether joining the terms tightens a bound that the constraint uses.
fn gains(terms: &[(i64, VarId)], comparison: Comparison) -> bool {
    comparison == Comparison::Equal || terms.iter().any(|term| term.0 != terms[0].0 || term.0 < 0)
}

/// By variable: the group that it is a member of. And the groups that constraints state.
fn find_groups(model: &Model) -> (Vec<Option<Member>>, Vec<Group>) {
    let (mut members, mut groups) = (vec![None; model.domains.len()], Vec::new());
    for constraint in &model.constraints {
        if let Constraint::Equivalent(Literal { variable, negated: false }, Condition::Linear(test)) =
            constraint
            && let (&[(1, chooser)], Comparison::Equal) = (&test.terms[..], test.comparison)
        {
            members[variable.index()] =
                Some(Member { chooser: Chooser::Variable(chooser), value: test.bound });
        }
    }
    for constraint in &model.constraints {
        if let Constraint::Holds(Condition::Linear(linear)) = constraint
            && let Some(group) = stated_group(linear, model)
            && group.booleans.iter().all(|boolean| members[boolean.index()].is_none())
        {
            for (boolean, value) in group.booleans.iter().zip(1..) {
                members[boolean.index()] =
                    Some(Member { chooser: Chooser::Group(groups.len()), value });
            }
            groups.push(group);
        }
    }
    (members, groups)
}

fn stated_group(linear: &Linear, model: &Model) -> Option<Group> {
    let is_boolean =
        |&(factor, it): &(i64, VarId)| factor == 1 && model.domain(it).bounds() == Some((0, 1));
    let is_group = linear.bound == 1
        && linear.comparison != Comparison::NotEqual
        && linear.terms.iter().all(is_boolean)
        && linear.terms.is_sorted_by(|a, b| a.1 < b.1);
    let booleans = || linear.terms.iter().map(|term| term.1).collect();
    is_group.then(|| Group {
        booleans: booleans(),
        is_exact: linear.comparison == Comparison::Equal,
        chooser: None,
    })
}

/// A new variable for the weight of the chooser's value, which is 0 for a value without one.
fn look_up(
    chooser: Chooser,
    weights: &[(i64, i64)],
    groups: &mut [Group],
    model: &mut Model,
) -> Option<CaseDefinition> {
    let (first, last) = match chooser {
        Chooser::Variable(variable) => model.domain(variable).bounds()?,
        Chooser::Group(group) => {
            (groups[group].is_exact.into(), groups[group].booleans.len() as i64)
        }
    };
    if last.abs_diff(first) >= MOST_ENTRIES_PER_MEMBER * weights.len() as u64 {
        return None;
    }
    let mut entries = vec![0_i64; last.abs_diff(first) as usize + 1];
    for &(value, weight) in weights.iter().filter(|it| (first..=last).contains(&it.0)) {
        let entry = &mut entries[(value - first) as usize];
        *entry = entry.checked_add(weight).filter(|it| it.unsigned_abs() < LARGEST_VALUE)?;
    }
    let index = match chooser {
        Chooser::Variable(variable) => variable,
        Chooser::Group(group) => chooser_of(&mut groups[group], IntSet::range(first, last), model),
    };
    let result = model.add_variable(entries.iter().copied().collect());
    let array = entries.iter().map(|&weight| model.add_variable(IntSet::single(weight))).collect();
    model.constraints.push(Constraint::Element { index, first, array, result });
    let entry = |value: i64| entries[(value - first) as usize];
    Some(match chooser {
        Chooser::Group(group) => groups[group].define(result, entry),
        Chooser::Variable(variable) => {
            let cases = model.domain(variable).values().map(|it| ((variable, it), entry(it)));
            CaseDefinition { variable: result, cases: cases.collect(), otherwise: None }
        }
    })
}

fn chooser_of(group: &mut Group, domain: IntSet, model: &mut Model) -> VarId {
    *group.chooser.get_or_insert_with(|| {
        let chooser = model.add_variable(domain);
        for (&boolean, value) in group.booleans.iter().zip(1..) {
            let test = Linear::new([(1, chooser)], Comparison::Equal, value);
            model.constraints.push(Constraint::Equivalent(boolean.into(), Condition::Linear(test)));
        }
        chooser
    })
}
